"""Rows of text cells, and the table that lies somewhere among them."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa

from simulator.arrays import Array
from simulator.errors import InputError
from simulator.logs import limits
from simulator.logs.headings import Vocabulary
from simulator.logs.sheet import Sheet

Row = Sequence[str]

_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?\s*")
_UNIT = re.compile(r"\s*[\[(]?\s*(?:[°º℃℉].?|deg.{0,8}|[CFKVA]|[km]?Pa|m?bar|mmH2O|\w{1,3}/\w{1,3})\s*[\])]?\s*", re.I)
_BATCH = 2000


class Grid:
    """All the cells end to end in one Arrow array, which takes a tenth of the memory of Python's strings."""

    def __init__(self, label: str, rows: Iterable[Row]) -> None:
        cells, widths, remaining, count = [], [], iter(rows), 0
        while batch := list(islice(remaining, _BATCH)):
            lists = pa.array(batch, pa.list_(pa.string()))
            cells.append(lists.values)
            widths.append(np.diff(lists.offsets.to_numpy()))
            count += len(lists.values) + len(batch)
            limits.require_within(label, count, limits.MAX_CELLS, "cells or more")
        self.label, self.widths = label, np.concatenate([np.zeros(0, dtype=int), *widths])
        self._cells = pa.concat_arrays([*cells, pa.array([""])])
        self._starts = np.cumsum(self.widths) - self.widths

    def row(self, index: int) -> list[str]:
        return self._cells.slice(self._starts[index], self.widths[index]).to_pylist()

    def head(self) -> list[list[str]]:
        return [self.row(index) for index in range(min(len(self.widths), limits.HEAD_ROWS))]

    def column(self, index: int, rows: Array) -> pa.Array:
        return self._cells.take(np.where(index < self.widths[rows], self._starts[rows] + index, len(self._cells) - 1))

    def sheet(self, header: int, units: Row, rows: Array, numbers: Array, **known: str | None) -> Sheet:
        headings = self.row(header)
        return Sheet(
            self.label,
            headings,
            [*units, *[""] * len(headings)][: len(headings)],
            numbers[rows],
            lambda index: self.column(index, rows),
            decimal=known.get("decimal"),
            usual_decimal=known.get("usual_decimal"),
            widths=self.widths[rows],
        )

    def table(self, vocabulary: Vocabulary, numbers: Array, **known: str | None) -> Sheet:
        """The header, a row of units if there is one, and all that lies below. `numbers` are the rows' own."""
        head = self.head()
        if (header := find_header(head, vocabulary)[1]) is None:
            raise InputError(
                f"{self.label}: has no header above rows of numbers in its first {limits.HEAD_ROWS:,} rows. "
                "Give a row of column names, and then a row for each sample"
            )
        below = next((index for index in range(header + 1, len(head)) if any(head[index])), header)
        units, first = [], header + 1
        if _holds_units(head[below]):
            units, first = head[below], below + 1
        elif header and _holds_units(head[header - 1]) and len(head[header - 1]) == len(head[header]):
            units = head[header - 1]
        return self.sheet(header, units, first + np.flatnonzero(self.widths[first:]), numbers, **known)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _holds_units(row: Row) -> bool:
    return not any(is_number(cell) and cell.strip() != "1" for cell in row) and any(map(_UNIT.fullmatch, row))


def find_header(head: Sequence[Row], vocabulary: Vocabulary) -> tuple[int, int | None]:
    """How many channels the likeliest header names, and its index."""
    best: tuple[tuple[int, int], int | None] = (0, 0), None
    streak = 0
    for index, row in enumerate(head):
        filled = [cell for cell in row if cell.strip()]
        words = sum(not is_number(cell) for cell in filled)
        # Only the first of many rows of numbers can be a header, as when channels are numbered.
        streak = streak + 1 if 2 * words < len(filled) else 0
        if streak < 2 and filled:
            named = vocabulary.count(filled)
            has_data = any(is_number(cell) for later in head[index + 1 : index + 6] for cell in later)
            if (named, words * has_data) > best[0] and (named or not streak):
                best = (named, words * has_data), index
    return best[0][0], best[1]
