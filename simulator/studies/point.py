"""Simulate, measure and reduce the points of a batch. A run that fails gets a row that says why."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from simulator.case.files.load import case_from
from simulator.case.schema import BOUNDARIES, Case, CaseSource, Run
from simulator.case.stated import toleranced
from simulator.case.tables.flow import Flow
from simulator.errors import InputError, SolveError
from simulator.models.solution import RunTruth, Solution, truths_of
from simulator.reduction.procedures.catalogue import PROCEDURES
from simulator.studies.comparison import Row, compare_with_truth
from simulator.studies.plan import Point

# A reduction learns these from the readings alone.
_OPERATING_KEYS = {
    "seed",
    *(f"flow.{name}" for name in ("inlet_temperature", *Flow.alternatives)),
    *(f"{kind.table}.{name}" for kind in BOUNDARIES.values() for name in kind.operating_keys),
}
# Longer logs gain little, and a group of them would fill the memory.
_MOST_SAMPLES = 1000


class _SolvedPoint(NamedTuple):
    """A simulated point, with a row for each run. Rows with no status yet are the runs of `solution`."""

    rows: list[Row]
    solution: Solution | None


def run_points(points: list[Point], source: CaseSource, is_sweep: bool) -> list[Row]:
    """Return a row for each run of each point. A sweep's rows hold the bias, and a data set's the readings."""
    base = case_from(source) if len(points) > 1 else None
    cases = [_case_or_error(point, source, base) for point in points]
    truths = truths_of([run for case in cases if isinstance(case, Case) for run in case.runs])
    solved_points = [
        _with_rows(point, case, truths, source, "point" if is_sweep else "sample")
        for point, case in zip(points, cases, strict=True)
    ]
    groups: dict[Any, list[_SolvedPoint]] = {}
    for point, solved in zip(points, solved_points, strict=True):
        if solved.solution:
            groups.setdefault(reduction_group(point, solved.solution.case), []).append(solved)
    for group in groups.values():
        _reduce_group(group, source, is_sweep)
    return [row for solved in solved_points for row in solved.rows]


def _case_or_error(point: Point, source: CaseSource, base: Case | None) -> Case | InputError:
    try:
        return point.case(source, base)
    except InputError as error:
        return error


def _with_rows(
    point: Point, case: Case | InputError, truths: Iterator[RunTruth | Exception], source: CaseSource, counter: str
) -> _SolvedPoint:
    """Start the point's rows, and take the truths of its runs from `truths`."""
    head: dict[str, Any] = {counter: point.number, "run": 1, "synthetic": 1}
    head |= {key: setting.shown for key, setting in point.settings.items()}
    if isinstance(case, InputError):
        return _SolvedPoint([Row(head | _failure(case, source, 1), {}, [])], None)
    runs, rows, solved = case.runs, [], []
    for run, keys in zip(runs, _campaign_keys(runs), strict=True):
        rows.append(Row(head | {"run": run.number} | keys, {}, []))
        if isinstance(truth := next(truths), Exception):
            rows[-1].values.update(_failure(truth, source, run.number))
        else:
            solved.append(truth)
    return _SolvedPoint(rows, Solution(case, tuple(solved)) if solved else None)


def _reduce_group(group: list[_SolvedPoint], source: CaseSource, is_sweep: bool) -> None:
    """Reduce these points together, and fill in their rows. If that fails, reduce each one alone."""
    rows = [row for solved in group for row in solved.rows if "status" not in row.values]
    try:
        found = compare_with_truth([solved.solution for solved in group if solved.solution], with_bias=is_sweep)
    except Exception as error:
        if len(group) > 1:
            for solved in group:
                _reduce_group([solved], source, is_sweep)
            return
        found = [Row(_failure(error, source, row.values["run"]), {}, []) for row in rows]
    for row, result in zip(rows, found, strict=True):
        row.values.update(result.values)
        row.local.update(result.local)
        row.notices.extend(result.notices)


def _failure(error: Exception, source: CaseSource, run: int) -> dict[str, str]:
    lines = (line.removeprefix(f"{source.label}: ").removeprefix(f"run {run}: ") for line in str(error).splitlines())
    reason = "; ".join(lines).replace(" (as overridden)", "")
    is_explained = isinstance(error, InputError | SolveError)
    return {"status": "failed", "reason": reason if is_explained else f"{type(error).__name__}: {reason}"}


def _campaign_keys(runs: list[Run]) -> list[dict[str, Any]]:
    """Return, for each run, its values of the keys that differ between runs."""
    found: list[dict[str, Any]] = [{} for _ in runs]
    for parts in ([run.flow for run in runs], [run.boundary for run in runs]) if len(runs) > 1 else ():
        table = getattr(parts[0], "table", "flow")
        for name in dict(parts[0]):
            values = [getattr(part, name) for part in parts]
            for keys, value in zip(found, values, strict=True) if len(set(values)) > 1 else ():
                keys[f"{table}.{name}"] = value if isinstance(value, float | str) else str(value)
    return found


def reduction_group(point: Point, case: Case) -> Hashable:
    """Return a key that is equal for points that can be reduced as one log, which is ten times as fast."""
    runs = case.runs
    is_alone = len(runs) > 1 or PROCEDURES[case.procedure].couples_runs or case.instruments.samples > _MOST_SAMPLES
    # With tolerances, each seed has its own idea of the rig.
    if is_alone or any(toleranced(case)):
        return point.number
    # The inlet's temperature decides whether a CoolProp fluid is a liquid or a gas.
    phases = case.fluid.phase, *(stream.fluid.phase for stream in case.boundary.streams)
    rig = (each.shown for key, each in point.settings.items() if key not in _OPERATING_KEYS)
    return runs[0].is_heated, phases, *rig
