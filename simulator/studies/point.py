"""One point of a study: simulated, measured and reduced."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from simulator.arrays import Array
from simulator.case.schema import Case, Run, Source
from simulator.errors import InputError, SolveError
from simulator.instruments.measurement import measure
from simulator.models.solution import RunTruth, Solution, truth_of
from simulator.models.truth import friction_between
from simulator.notices import Notice
from simulator.reduction.reduced import Reduced, reduce_quietly
from simulator.reduction.rig import Rig
from simulator.reduction.station_average import window_mean
from simulator.studies.keys import CAMPAIGN_TABLES
from simulator.studies.layout import LABELS
from simulator.studies.plan import Point

_KEYS = ("run", "station", "x", "time", "synthetic")
_BIASED = ("Re", "h", "Nu", "j", "f", "Q_fluid", "UA", "h_annulus", "T_bulk", "T_wall_inner", "q_inner")
_WINDOWED = ("Gr", "Gr_star", "Ra", "h", "Nu", "j")


@dataclass(frozen=True)
class Row:
    """One run of one point. `local` holds its stations' columns."""

    values: dict[str, Any]
    local: dict[str, Array] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)


def rows_of(point: Point, source: Source, is_sweep: bool) -> list[Row]:
    """A sweep's rows hold the bias, and a data set's the readings. A run that fails gets a row that says why."""
    head: dict[str, Any] = {"point" if is_sweep else "sample": point.number, "run": 1, "synthetic": 1}
    head |= {key: setting.shown for key, setting in point.settings.items()}
    try:
        case = point.case(source)
    except InputError as error:
        return [_failed(head, error, source)]
    runs = case.runs
    heads = [head | {"run": run.number} | keys for run, keys in zip(runs, _campaign_keys(runs), strict=True)]
    rows: dict[int, Row] = {}
    solved: dict[int, RunTruth] = {}
    for place, run in enumerate(runs):
        try:
            solved[place] = truth_of(run)
        except Exception as error:  # Whatever one run does, the rest go on.
            rows[place] = _failed(heads[place], error, source)
    try:
        found = _measured(case, list(solved.values()), is_sweep) if solved else []
        for place, row in zip(solved, found, strict=True):
            rows[place] = Row(heads[place] | row.values, row.local, row.notices)
    except Exception as error:
        rows |= {place: _failed(heads[place], error, source) for place in solved}
    return [rows[place] for place in range(len(runs))]


def _failed(head: dict[str, Any], error: Exception, source: Source) -> Row:
    is_explained = isinstance(error, InputError | SolveError)
    lines = (line.removeprefix(f"{source.label}: ") for line in str(error).splitlines())
    reason = "; ".join(line.removeprefix(f"run {head['run']}: ").replace(" (as overridden)", "") for line in lines)
    return Row(head | {"status": "failed", "reason": reason if is_explained else f"{type(error).__name__}: {reason}"})


def _campaign_keys(runs: list[Run]) -> list[dict[str, Any]]:
    """For each run, its values of the keys that differ between runs."""
    found: list[dict[str, Any]] = [{} for _ in runs]
    for table in CAMPAIGN_TABLES if len(runs) > 1 else ():
        for name in dict(getattr(runs[0], table) or {}):
            values = [getattr(getattr(run, table), name) for run in runs]
            for keys, value in zip(found, values, strict=True) if len(set(values)) > 1 else ():
                keys[f"{table}.{name}"] = value if isinstance(value, float | str) else str(value)
    return found


def _measured(case: Case, truths: list[RunTruth], is_sweep: bool) -> list[Row]:
    solution = Solution(case, tuple(truths))
    readings = measure(solution)
    reduced = reduce_quietly(readings, case)
    ideal = _by_run(reduce_quietly(measure(solution, ideal=True), case)) if is_sweep else []
    means = readings.to_numpy(dtype=float).reshape(len(truths), -1, readings.shape[1]).mean(axis=1)
    rows = []
    for place, (truth, (overall, local)) in enumerate(zip(truths, _by_run(reduced), strict=True)):
        notices = truth.notices + [notice for notice in reduced.warnings if notice.run == truth.row["run"]]
        true = truth.row | _as_the_reduction_averages(truth, reduced.procedure)
        values = _side_by_side(true, overall, ideal[place][0] if ideal else {})
        codes = " ".join(dict.fromkeys(notice.code for notice in notices)) or "none"
        values |= {"status": "ok", "procedure": reduced.procedure, "warnings": codes}
        if not is_sweep:
            logged = zip(readings.columns.tolist(), means[place].tolist(), strict=True)
            values |= {name: mean for name, mean in logged if name not in _KEYS}
        rows.append(Row(values, _side_by_side(truth.local, local, ideal[place][1] if ideal else {}), notices))
    return rows


def _by_run(reduced: Reduced) -> list[tuple[dict[str, float], dict[str, Array]]]:
    runs = reduced.runs.to_numpy(dtype=float).tolist()
    stations = reduced.stations.to_numpy(dtype=float).reshape(len(runs), -1, reduced.stations.shape[1])
    names, local_names = reduced.runs.columns.tolist(), reduced.stations.columns.tolist()
    return [
        (dict(zip(names, run, strict=True)), dict(zip(local_names, local.T, strict=True)))
        for run, local in zip(runs, stations, strict=True)
    ]


def _as_the_reduction_averages(truth: RunTruth, procedure: str) -> dict[str, float]:
    """So that like is compared with like: f between the outer taps, and the groups over the window of stations."""
    run, found = truth.profile.run, {}
    if taps := run.case.pressure_taps.positions:
        found["f"] = friction_between(truth.profile, taps[0], taps[-1])
    if procedure == "station-average":
        window = Rig(run.case, run.heating.method if run.heating else None, *run.heated_span).in_window
        means = window_mean(np.array([truth.local[name] for name in _WINDOWED]), window)
        found |= dict(zip(_WINDOWED, means[:, 0].tolist(), strict=True))
    return found


def _side_by_side(true: Mapping[str, Any], reduced: Mapping[str, Any], ideal: Mapping[str, Any]) -> dict[str, Any]:
    kept = (*_KEYS, *LABELS, "error_discretisation")
    columns = {name if name in kept else f"{name}_true": value for name, value in true.items()}
    for name, value in reduced.items():
        if name not in _KEYS:
            columns[name if name.startswith("U_") else f"{name}_reduced"] = value
    return columns | {f"bias_{name}": ideal[name] - true[name] for name in _BIASED if name in ideal and name in true}
