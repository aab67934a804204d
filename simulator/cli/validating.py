"""`validate`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli import common
from simulator.cli.common import PlotsOption, exit_status, output_option
from simulator.cli.terminal import console, print_table, progress
from simulator.results.folder import check_writable, staged


def validate(
    quick: Annotated[bool, typer.Option("--quick", help="Every measured figure, but fewer grids and sweeps.")] = False,
    plots: PlotsOption = "",
    output: Annotated[Path | None, output_option("validation-results")] = None,
) -> None:
    """Check the models against exact solutions and measurement, and score the correlations."""
    from simulator.report.validation_page import write_validation_report
    from simulator.validate import suite

    with exit_status():
        folder, formats = output or Path("validation-results"), common.plot_formats(plots)
        check_writable(folder, ("validation.csv", "report.html"))
        with progress("Validating", 1) as report:
            result = suite.validate(quick, report)
        with staged(folder) as stage:
            result.table.to_csv(stage / "validation.csv", index=False, lineterminator="\n")
            write_validation_report(result, stage, formats)

    table, statuses = result.table, ("passed", "known", "disagrees", "FAILED")
    counts = [
        [group, *(str((rows["status"] == s).sum()) for s in statuses)]
        for group, rows in table.groupby("group", sort=False)
    ]
    print_table(("", "passed", "known disagreements", "correlations that miss", "FAILED"), counts)
    for row in table[table["status"].isin(("known", "FAILED"))].itertuples():
        line = f"{row.rig}, {row.quantity}: {row.value:.4g} against {row.reference:.4g} ({row.error_percent:+.1f} %)."
        label, colour = ("Known", "yellow") if row.status == "known" else ("FAILED", "red")
        console().print(f"{label}. {line} {row.cause}", style=colour)
    console().print(f"Report: {folder / 'report.html'}")
    if len(result.failures):
        raise typer.Exit(1)
