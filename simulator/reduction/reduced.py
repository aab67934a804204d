"""One call that reduces a log, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from simulator.arrays import Array
from simulator.case.consistency import procedure_problem
from simulator.case.fields import pick
from simulator.case.schema import Case
from simulator.case.stated import toleranced
from simulator.columns import header
from simulator.errors import InputError
from simulator.notices import Notice, announce
from simulator.reduction.averaging import Averages, average_by_run
from simulator.reduction.checks import reduction_notices, without_saturated
from simulator.reduction.common import Columns, h_ratio_column
from simulator.reduction.measured import Layout
from simulator.reduction.procedures import PROCEDURES, Reduction
from simulator.reduction.propagation import first_order
from simulator.reduction.rig import Rig, Shell
from simulator.reduction.sources import sources_of


@dataclass(frozen=True, eq=False)
class Reduced:
    """The reduced tables: `stations` has a row for each run and station, and `runs` one for each run."""

    case: Case = field(repr=False)
    procedure: str
    stations: pd.DataFrame
    runs: pd.DataFrame
    warnings: tuple[Notice, ...]
    parts: tuple[Reduction, ...] = field(default=(), repr=False)


def reduce(readings: pd.DataFrame, case: Case, procedure: str | None = None) -> Reduced:
    """Reduce a log with the case's nominal rig, by `procedure` or else by the case's own.

    Readings are in SI and °C, under the standard channel names or those of the case's [channels].
    """
    reduced = reduce_quietly(readings, case, procedure)
    announce(reduced.warnings)
    return reduced


def reduce_quietly(
    readings: pd.DataFrame,
    case: Case,
    procedure: str | None = None,
    *,
    uncertainty: bool = True,
    scatter_from: pd.DataFrame | None = None,
) -> Reduced:
    """`scatter_from` is another log of the same runs and channels, whose samples give the precision error."""
    try:
        name = pick(procedure or case.procedure, PROCEDURES)
    except ValueError as error:
        raise InputError(f"procedure: {error}") from None
    if problem := procedure_problem(case, name):
        raise InputError(f"procedure: {problem}")
    method = PROCEDURES[name]
    needs_wall = bool(case.heatings or case.annuli) and method.needs_wall
    averages, notices = average_by_run(readings, case, needs_wall)
    if scatter_from is not None:
        averages = averages._replace(scatter=average_by_run(scatter_from, case, needs_wall)[0].scatter)
    averages, saturated = without_saturated(averages, case)
    parts = _reductions(averages, _stated(readings, case), case, name, uncertainty)
    stations, runs = [], []
    for part in parts:
        outcome, run, x = part.outcome(), part.measured.run, part.rig.nominal_x
        U = first_order(part, outcome) if uncertainty else None
        notices += reduction_notices(part.measured, part.rig, outcome, U, method.gives_h)
        keys = {"run": run, "station": np.arange(1, len(x) + 1), "x": x}
        stations.append(keys | outcome.stations | h_ratio_column(part.measured, outcome) | _as_U(U and U.stations))
        runs.append({"run": run} | outcome.runs | _as_U(U and U.runs))
    is_synthetic = "synthetic" in readings and bool(readings["synthetic"].any())
    ordered = tuple(sorted(saturated + notices, key=lambda notice: notice.run))
    return Reduced(case, name, _table(stations, is_synthetic), _table(runs, is_synthetic), ordered, parts)


def _as_U(columns: Columns | None) -> Columns:
    return {f"U_{name}": values for name, values in (columns or {}).items()}


def _reductions(
    averages: Averages, stated: dict[str, Array], case: Case, name: str, with_sources: bool
) -> tuple[Reduction, ...]:
    layout = Layout(averages, case, PROCEDURES[name].fits_series)
    measured, sources = layout.gather(), tuple(sources_of(layout, case)) if with_sources else ()
    by_run = {key: np.tile(values, (len(averages.runs), 1)) for key, values in stated.items()}
    return tuple(
        Reduction(PROCEDURES[name], measured, replace(rig, stated=by_run), sources).rows(rows)
        for rig, rows in _rigs(case, averages.runs)
    )


def _stated(readings: pd.DataFrame, case: Case) -> dict[str, Array]:
    """The log's own value of each dimension and property that has a tolerance, or else the case's."""
    stated = {}
    for each in toleranced(case):
        stated[each.name] = values = each.nominal.astype(float)
        for index, column in enumerate(each.columns):
            if found := next((name for name in (column, header(column)) if name in readings), None):
                values[index] = pd.to_numeric(readings[found].iloc[0], errors="coerce")
                if not np.isfinite(values[index]):
                    raise InputError(f"readings: {found} is not a number in row 1. Give one, or remove the column")
    return stated


def _rigs(case: Case, runs: Array) -> Iterator[tuple[Rig, Array]]:
    """Each arrangement of the heater or the annulus in the campaign, with the rows that had it."""
    setups: list[tuple[str | None, float, float, Shell | None]] = [
        *((h.method if h.is_on else None, *case.heated_span(h), None) for h in case.heatings),
        *(
            ("annulus", *case.heated_span(None), Shell(a.shell_diameter, a.is_counterflow, a.fluid))
            for a in case.annuli
        ),
    ]
    distinct = list(dict.fromkeys(setups)) or [(None, *case.heated_span(None), None)]
    which = np.zeros(len(runs), dtype=int)
    if len(distinct) > 1:
        count = len(case.flows) * len(setups)
        if runs.min() < 1 or runs.max() > count:
            raise InputError(f"readings: the case's rig differs between runs, so number the runs from 1 to {count}")
        which = np.array([distinct.index(setup) for setup in setups])[(runs - 1) % len(setups)]
    for index in np.unique(which):
        yield Rig(case, *distinct[index]), which == index


def _table(parts: list[Columns], is_synthetic: bool) -> pd.DataFrame:
    columns, zeros = {}, [np.zeros_like(part["run"] + part.get("station", 0)) for part in parts]
    for name in dict.fromkeys(name for part in parts for name in part):
        blocks = [part.get(name, np.nan) + zero for part, zero in zip(parts, zeros, strict=True)]
        columns[name] = np.concatenate(blocks).ravel()
    if len(parts) > 1:
        order = np.argsort(columns["run"], kind="stable")
        columns = {name: values[order] for name, values in columns.items()}
    return pd.DataFrame(columns | {"synthetic": np.full(len(columns["run"]), int(is_synthetic))}, copy=False)
