"""What the commands print."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TimeRemainingColumn
from rich.table import Table

from simulator.report.text_table import TextTable

_SECONDS_BETWEEN_LINES = 2.0


def console(*, stderr: bool = False) -> Console:
    """Return a console that never reads users' text as markup, and leaves lines whole for the terminal to wrap."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = ()) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index in left else "right", no_wrap=True)
    for row in rows:
        table.add_row(*row)
    out = console()
    out.width = 200  # A figure cut short is worse than a wrapped line.
    out.print(table)


def print_tables(title: str, tables: Iterable[TextTable], biases: Sequence[str] = (), most_rows: int = 20) -> None:
    """Print the top of a summary. A table of more than `most_rows` loses its middle, and a title is not repeated."""
    out, half, previous = console(), most_rows // 2, ""
    out.print(title, style="bold")
    print_warnings(biases, "bold yellow")
    out.print(end="\n" * bool(biases))
    for headings, rows, caption, left in (table for table in tables if table.rows):
        if caption not in ("", previous):
            out.print(caption, style="bold")
        previous = caption
        print_table(headings, rows if len(rows) <= most_rows else [*rows[:half], ("...",), *rows[-half:]], left)
        out.print()


def print_warnings(lines: Iterable[str], style: str = "yellow") -> None:
    for line in lines:
        console().print(f"Warning. {line}", style=style)


def print_summary(
    title: str,
    biases: Sequence[str],
    tables: Iterable[TextTable],
    notes: Sequence[str],
    warnings: Sequence[str],
    folder: Path,
) -> None:
    """Print a command's results. A bias that spoils them comes first, and every other warning last."""
    print_tables(title, tables, biases)
    for note in notes:
        console().print(note)
    print_warnings(warnings)
    console().print(f"Report: {folder / 'report.html'}")


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[int, int], None]]:
    """A live bar on a terminal; in a log, a line every few seconds."""
    err = console(stderr=True)
    if err.is_terminal:
        columns = (SpinnerColumn(), label, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
        with Progress(*columns, console=err, transient=True) as bar:
            task = bar.add_task(label, total=total)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if done < total and time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            err.print(f"{label} {done}/{total}")
            last = time.monotonic()

    yield report
