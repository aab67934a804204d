"""Measure and reduce solutions, and tabulate the truth, reduced values, uncertainty and bias side by side."""

from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from simulator.analysis.reference import true_as_reduced
from simulator.arrays import Array
from simulator.instruments.measurement import synthetic_log
from simulator.models.solution import Solution
from simulator.notices import Notice
from simulator.reduction.reduced import Reduced, reduce_quietly
from simulator.studies.column_roles import LABELS

_KEYS = ("run", "station", "x", "time", "synthetic")
_UNSUFFIXED = {*_KEYS, *LABELS, "error_discretisation"}
_BIASED = ("Re", "h", "Nu", "j", "f", "Q_fluid", "UA", "h_annulus", "T_bulk", "T_wall_inner", "q_inner")


class Compared(NamedTuple):
    """The results of some runs, by column: `runs` as [run], and `stations` as [run, station]."""

    runs: dict[str, Array]
    stations: dict[str, Array]
    notices: list[list[Notice]]


class Results(NamedTuple):
    """A head for each run of each point, and the rest of those that did not fail, with their places among the heads."""

    heads: list[dict[str, Any]]
    compared: list[tuple[list[int], Compared]]


def compare_with_truth(group: list[Solution], *, with_bias: bool) -> Compared:
    """Cover each run of the solutions, with the bias if `with_bias`, or else the mean readings."""
    case, truths = group[0].case, [truth for solution in group for truth in solution.parts]
    joined, seeds = Solution(case, tuple(truths)), [solution.case.seed for solution in group]
    readings = _log_of(joined, seeds, ideal=False)
    reduce = partial(reduce_quietly, case=case, own_cases=[each.case for each in group] if len(group) > 1 else ())
    reduced = reduce(readings)
    overall, local = _columns_of(reduced)
    ideal, ideal_local, logged = dict[str, Array](), dict[str, Array](), dict[str, Array]()
    if with_bias:
        ideal, ideal_local = _columns_of(reduce(_log_of(joined, seeds, ideal=True), uncertainty=False))
    else:
        means = readings.to_numpy(dtype=float).reshape(len(truths), -1, readings.shape[1]).mean(axis=1)
        logged = {name: own for name, own in zip(readings.columns.tolist(), means.T, strict=True) if name not in _KEYS}
    notices = {number: [*truth.notices] for number, truth in zip(overall["run"].tolist(), truths, strict=True)}
    for notice in (notice for notice in reduced.warnings if notice.run in notices):
        notices[notice.run].append(notice)
    codes = [" ".join(dict.fromkeys(notice.code for notice in own)) or "none" for own in notices.values()]
    labels = {"status": ["ok"] * len(truths), "procedure": [reduced.procedure] * len(truths), "warnings": codes}
    rows = [truth.row | true_as_reduced(truth, reduced.procedure) for truth in truths]
    true = {name: np.array([row.get(name, np.nan) for row in rows]) for name in dict.fromkeys(chain(*rows))}
    true_local = {name: joined.by_station(name) for name in truths[0].local}
    return Compared(
        _side_by_side(true, overall, ideal) | {name: np.array(each) for name, each in labels.items()} | logged,
        _side_by_side(true_local, local, ideal_local),
        list(notices.values()),
    )


def _log_of(solution: Solution, seeds: list[int], *, ideal: bool) -> pd.DataFrame:
    columns, values = synthetic_log(solution, seeds, ideal=ideal)
    return pd.DataFrame(values, columns=columns, copy=False)


def _columns_of(reduced: Reduced) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return the runs' columns as [run], and the stations' as [run, station]."""
    runs, stations = reduced.runs, reduced.stations
    by_station = stations.to_numpy(dtype=float).T.reshape(stations.shape[1], len(runs), -1)
    return (
        dict(zip(runs.columns.tolist(), runs.to_numpy(dtype=float).T, strict=True)),
        dict(zip(stations.columns.tolist(), by_station, strict=True)),
    )


def _side_by_side(true: dict[str, Array], reduced: dict[str, Array], ideal: dict[str, Array]) -> dict[str, Array]:
    columns = {name if name in _UNSUFFIXED else f"{name}_true": value for name, value in true.items()}
    for name, value in reduced.items():
        if name not in _KEYS:
            columns[name if name.startswith("U_") else f"{name}_reduced"] = value
    return columns | {f"bias_{name}": ideal[name] - true[name] for name in _BIASED if name in ideal and name in true}
