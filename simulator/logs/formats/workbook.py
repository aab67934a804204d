"""Excel workbooks. Each sheet that holds readings is a table of its own."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from simulator.errors import InputError
from simulator.logs import limits
from simulator.logs.formats.grid import Block, Grid, block_of
from simulator.logs.layouts.tables import tables_in
from simulator.logs.tables.headings import Vocabulary
from simulator.logs.tables.sheet import Sheet, shown

_BLOCK_ROWS = 1000
_CHUNK = 1 << 22
_SMALL_BYTES = 10_000_000
_COLUMN = re.compile(rb""" r=["']([A-Z]{1,3})\d""")
_ROW = re.compile(rb""" r=["'](\d+)""")
_EMPTY_CELL, _EMPTY_ROW = (re.compile(rb"<%b [^<>]*(?:/>|></%b>)" % (tag, tag)) for tag in (b"c", b"row"))


def read_workbook(path: Path, vocabulary: Vocabulary) -> list[Sheet]:
    try:
        if zipfile.is_zipfile(path):
            _check_size(path)
        with path.open("rb") as file:
            tables, skipped = _tables(str(path), CalamineWorkbook.from_filelike(file), vocabulary)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{path}: cannot be opened as a workbook ({shown(error)}). Save it as xlsx with no password, or as CSV"
        ) from None
    if not tables:
        raise InputError(
            f"{path}: has no visible sheet with a header above rows of numbers. "
            "Give a row of column names, and then a row for each sample"
        )
    return [replace(tables[0], notes=skipped + tables[0].notes), *tables[1:]]


def _tables(label: str, book: CalamineWorkbook, vocabulary: Vocabulary) -> tuple[list[Sheet], list[str]]:
    """Return the tables, and a note on each sheet that was not read."""
    tables, skipped = [], {}
    for sheet in book.sheets_metadata:
        if sheet.visible != SheetVisibleEnum.Visible:
            skipped[sheet.name] = "is hidden"
        elif (cells := book.get_sheet_by_name(sheet.name)).start is not None:
            name = f"{label}, sheet {shown(sheet.name)}" if len(book.sheet_names) > 1 else label
            grid = Grid(name, _blocks(cells.iter_rows()))
            try:
                tables += tables_in(grid, vocabulary, decimal=".")
            except InputError:
                skipped[sheet.name] = "has no table"
    return tables, [f'{label}: the sheet "{shown(name)}" {why}, and was not read.' for name, why in skipped.items()]


def _blocks(rows: Iterator[Sequence[object]]) -> Iterator[Block]:
    done = 0
    while batch := [list(map(str, row)) for row in islice(rows, _BLOCK_ROWS)]:
        yield block_of(batch, range(done + 1, done + len(batch) + 1))
        done += len(batch)


def _check_size(path: Path) -> None:
    """Raise `InputError` for a workbook that would take too much memory to open."""
    with zipfile.ZipFile(path) as archive:
        members, label = archive.infolist(), str(path)
        if not any(member.filename.lower().endswith("workbook.xml") for member in members):
            raise InputError(f"{path}: is an archive, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV")
        size, mend = sum(member.file_size for member in members), "Save the readings as CSV, or split them"
        limits.require_within(label, size, limits.MAX_UNPACKED_BYTES, "bytes once unpacked", mend)
        if size > _SMALL_BYTES:
            ratio = size // path.stat().st_size
            limits.require_within(label, ratio, limits.MAX_COMPRESSION, "bytes packed into each byte", mend)
        cells = 0
        for member in members:
            with archive.open(member) as stream:
                cells += _cell_count(stream)
        # The reader lays out the whole rectangle, however little of it is filled.
        mend = "Delete any stray cell far from the table, or save the readings as CSV"
        limits.require_within(label, cells, limits.MAX_WORKBOOK_CELLS, "cells from A1 to its last ones", mend)


def _cell_count(stream: IO[bytes]) -> int:
    """Return the number of cells from A1 to the last filled row and column of a sheet's XML."""
    columns: set[bytes] = set()
    last_row, tail = 0, b""
    while text := tail + stream.read(_CHUNK):
        cut = text.rfind(b"<row ")
        text, tail = (text[:cut], text[cut:]) if cut > 0 else (text, b"")
        # Cells that have a format and no value take no room.
        if b"/>" in text or b'"></c>' in text:
            text = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", text))
        columns.update(_COLUMN.findall(text))
        last_row = max([last_row, *map(int, _ROW.findall(text))])
    widest = max(columns, key=lambda letters: (len(letters), letters), default=b"")
    return last_row * sum((letter - 64) * 26**power for power, letter in enumerate(reversed(widest)))
