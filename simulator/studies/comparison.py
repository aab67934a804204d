"""Measure and reduce solutions, and tabulate the truth, reduced values, uncertainty and bias side by side."""

from collections.abc import Mapping
from typing import Any, NamedTuple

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


class Row(NamedTuple):
    """One run of one point. `local` holds its stations' columns."""

    values: dict[str, Any]
    local: dict[str, Array]
    notices: list[Notice]


def compare_with_truth(group: list[Solution], *, with_bias: bool) -> list[Row]:
    """Return a row for each run of the solutions, with the bias if `with_bias`, or else the mean readings."""
    case, truths = group[0].case, [truth for solution in group for truth in solution.parts]
    joined, seeds = Solution(case, tuple(truths)), [solution.case.seed for solution in group]
    readings = _log_of(joined, seeds, ideal=False)
    reduced = reduce_quietly(readings, case)
    ideal: list[tuple[dict[str, float], dict[str, Array]]] = [({}, {})] * len(truths)
    logged: list[dict[str, float]] = [{}] * len(truths)
    if with_bias:
        ideal = _by_run(reduce_quietly(_log_of(joined, seeds, ideal=True), case, uncertainty=False))
    else:
        means = readings.to_numpy(dtype=float).reshape(len(truths), -1, readings.shape[1]).mean(axis=1)
        channels = [(place, name) for place, name in enumerate(readings.columns.tolist()) if name not in _KEYS]
        logged = [{name: run[place] for place, name in channels} for run in means.tolist()]
    rows = []
    for truth, (overall, local), perfect, log in zip(truths, _by_run(reduced), ideal, logged, strict=True):
        notices = truth.notices + [notice for notice in reduced.warnings if notice.run == overall["run"]]
        values = _side_by_side(truth.row | true_as_reduced(truth, reduced.procedure), overall, perfect[0])
        codes = " ".join(dict.fromkeys(notice.code for notice in notices)) or "none"
        values |= {"status": "ok", "procedure": reduced.procedure, "warnings": codes} | log
        rows.append(Row(values, _side_by_side(truth.local, local, perfect[1]), notices))
    return rows


def _log_of(solution: Solution, seeds: list[int], *, ideal: bool) -> pd.DataFrame:
    columns, values = synthetic_log(solution, seeds, ideal=ideal)
    return pd.DataFrame(values, columns=columns, copy=False)


def _by_run(reduced: Reduced) -> list[tuple[dict[str, float], dict[str, Array]]]:
    """Return each run's overall values and its stations' columns."""
    runs = reduced.runs.to_numpy(dtype=float).tolist()
    stations = reduced.stations.to_numpy(dtype=float).reshape(len(runs), -1, reduced.stations.shape[1])
    names, local_names = reduced.runs.columns.tolist(), reduced.stations.columns.tolist()
    return [
        (dict(zip(names, run, strict=True)), dict(zip(local_names, local.T, strict=True)))
        for run, local in zip(runs, stations, strict=True)
    ]


def _side_by_side(true: Mapping[str, Any], reduced: Mapping[str, Any], ideal: Mapping[str, Any]) -> dict[str, Any]:
    columns = {name if name in _UNSUFFIXED else f"{name}_true": value for name, value in true.items()}
    for name, value in reduced.items():
        if name not in _KEYS:
            columns[name if name.startswith("U_") else f"{name}_reduced"] = value
    return columns | {f"bias_{name}": ideal[name] - true[name] for name in _BIASED if name in ideal and name in true}
