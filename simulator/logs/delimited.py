"""CSV and its kin: commas, semicolons, tabs, bars or spaces, and the exports of Keysight's BenchLink."""

import csv
import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from simulator.errors import InputError
from simulator.logs import limits
from simulator.logs.encoding import encoding_of
from simulator.logs.grid import Grid, Row, find_header, is_number
from simulator.logs.headings import Vocabulary
from simulator.logs.lvm import is_lvm, read_lvm
from simulator.logs.sheet import Sheet

_DELIMITERS = "\t;,| "
_HEAD_CHARACTERS = 400_000
# A unit in brackets belongs to the word before it.
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: <[^>]*>)?(?: ?\[[^\]]*\]| ?\([^)]*\))?)')


def read_text(path: Path, vocabulary: Vocabulary) -> Sheet:
    label = str(path)
    with path.open(encoding=encoding_of(path, vocabulary), errors="replace") as file:
        head = list(islice(file.read(_HEAD_CHARACTERS).splitlines(keepends=True), limits.HEAD_ROWS))
        if not any(line.strip() for line in head):
            raise InputError(f"{label}: is empty. Give a row of column names, and then a row for each sample")
        file.seek(0)
        if is_lvm(head):
            return read_lvm(label, head, file)
        delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(head, delimiter, vocabulary))
        lines = array("q")
        grid = Grid(label, _rows(label, file, delimiter, lines))
    return grid.table(vocabulary, np.asarray(lines), usual_decimal="," if delimiter == ";" else None)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter != " ":
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return (_split_at_spaces(line) for line in lines)


def _split_at_spaces(line: str) -> Row:
    if re.search(r'["\[(#]', line):
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line.removeprefix("#"))]
    return line.split()


def _fit(head: list[str], delimiter: str, vocabulary: Vocabulary) -> tuple[bool, int, int]:
    """Whether the numbers line up under a header, how many channels it names, and how many numbers there are."""
    try:
        rows = list(_split(head, delimiter))
    except csv.Error:
        return False, 0, 0
    named, header = find_header(rows, vocabulary)
    if header is None:
        return False, 0, 0
    numbers = max((sum(map(is_number, row)) for row in rows[header + 1 : header + 20]), default=0)
    # Spaces also pad the cells between other delimiters.
    is_padding = delimiter == " " and any(mark in head[header] for mark in "\t;|")
    return numbers > 0 and len(rows[header]) > 1 and not is_padding, named, min(numbers, len(rows[header]))


def _rows(label: str, file: Iterable[str], delimiter: str, lines: "array[int]") -> Iterator[Row]:
    """Adds to `lines` the line on which each row starts."""
    reader, line = _split(file, delimiter), 0
    try:
        for row in reader:
            lines.append(line + 1)
            line = getattr(reader, "line_num", line + 1)
            # A quote that is never closed would swallow the rows below it.
            if line > lines[-1] and any(_holds_rows(cell, delimiter) for cell in row):
                raise csv.Error
            yield row
    except csv.Error:
        start = lines[-1] if lines and line > lines[-1] and _holds_rows("".join(row), delimiter) else line + 1
        raise InputError(
            f'{label}: row {start} has a quote (") that is not closed, or a cell too long to be a reading. Remove it'
        ) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return any(sum(map(is_number, line.split(delimiter))) > 1 for line in cell.split("\n")[1:])
