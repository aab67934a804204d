"""Split a study's points into batches, and pack each batch's results."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from simulator.studies.comparison import Row
from simulator.studies.keys import is_campaign_key
from simulator.studies.plan import BASE, Point, StudyPlan, first_valid_case

# A batch takes under a second: little to lose, and long beside the cost of sending it.
_1D_RUNS_A_BATCH = 64
# Resolved runs share the cost of a reduction too, once a study has so many batches that no worker is left idle.
_MOST_RESOLVED_RUNS, _FEWEST_BATCHES = 8, 32
_REPEATED_BY_STATION = ("point", "sample", "model", "basis", "regime", "synthetic")


class Batch(NamedTuple):
    """One batch's results, as they are sent from a worker and stored. The tables are Arrow IPC streams."""

    last: int
    """The number of its last point."""
    runs: bytes
    stations: bytes
    messages: dict[str, str]
    """The first message under each warning's code."""


def batch_size(plan: StudyPlan) -> int:
    case, has_one_model = first_valid_case(plan), "model.level" not in plan.keys
    if has_one_model and case.model.level == "1d":
        return max(_1D_RUNS_A_BATCH // len(case.runs), 1)
    return max(min(_MOST_RESOLVED_RUNS // len(case.runs), plan.size // _FEWEST_BATCHES), 1)


def batches_after(last: int | None, plan: StudyPlan) -> Iterator[list[Point]]:
    """Yield the batches of points that follow point `last`. A sweep's base case goes first, alone."""
    if last is None and plan.is_sweep:
        yield [Point(BASE, {})]
    points, size = islice(plan.points(), last or 0, None), batch_size(plan)
    while batch := list(islice(points, size)):
        yield batch


def pack_batch(points: list[Point], rows: list[Row], with_stations: bool) -> Batch:
    messages: dict[str, str] = {}
    for notice in (notice for row in rows for notice in row.notices):
        messages.setdefault(notice.code, notice.message)
    runs = _runs_table(rows)
    stations = _stations_table(rows, runs, points[0].settings) if with_stations else pa.table({})
    return Batch(points[-1].number, _pack_table(runs), _pack_table(stations), messages)


def _runs_table(rows: list[Row]) -> pa.Table:
    names = dict.fromkeys(name for row in rows for name in row.values)
    return pa.table({name: pa.array([row.values.get(name) for row in rows], from_pandas=True) for name in names})


def _stations_table(rows: list[Row], runs: pa.Table, varied: Iterable[str]) -> pa.Table:
    counts = [len(row.local.get("x", ())) for row in rows]
    repeated = [name for name in runs.column_names if name in (*_REPEATED_BY_STATION, *varied) or is_campaign_key(name)]
    columns = dict(zip(repeated, runs.select(repeated).take(np.repeat(range(len(rows)), counts)).columns, strict=True))
    solved = [row.local for row in rows if row.local]
    for name in dict.fromkeys(name for local in solved for name in local):
        parts = [local[name] if name in local else np.full(len(local["x"]), np.nan) for local in solved]
        columns[name] = pa.array(np.concatenate(parts), from_pandas=True)
    return pa.table(columns)


def _pack_table(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return sink.getvalue().to_pybytes()


def unpack_table(stream: bytes) -> pa.Table:
    return pa.ipc.open_stream(stream).read_all()
