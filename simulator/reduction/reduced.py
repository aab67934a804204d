"""One call that reduces a log, and what it returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from simulator.arrays import Array
from simulator.case.consistency import procedure_problem
from simulator.case.fields import pick
from simulator.case.schema import Case
from simulator.errors import InputError
from simulator.notices import Notice, announce
from simulator.reduction.averaging import average_by_run
from simulator.reduction.checks import reduction_notices
from simulator.reduction.common import Columns, Outcome, friction_columns, h_ratio_column
from simulator.reduction.electrical import electrical
from simulator.reduction.linear_bulk import linear_bulk
from simulator.reduction.lmtd import lmtd
from simulator.reduction.measured import Measured, gather
from simulator.reduction.overall import overall
from simulator.reduction.rig import Rig, Shell
from simulator.reduction.station_average import station_average
from simulator.reduction.wilson_plot import wilson_plot

PROCEDURES: dict[str, Callable[[Measured, Rig], Outcome]] = {
    "linear-bulk": linear_bulk,
    "station-average": station_average,
    "electrical": electrical,
    "lmtd": lmtd,
    "wilson-plot": wilson_plot,
    "overall": overall,
}


@dataclass(frozen=True, eq=False)
class Reduced:
    """The reduced tables: `stations` has a row for each run and station, and `runs` one for each run."""

    case: Case = field(repr=False)
    procedure: str
    stations: pd.DataFrame
    runs: pd.DataFrame
    warnings: tuple[Notice, ...]


def reduce(readings: pd.DataFrame, case: Case, procedure: str | None = None) -> Reduced:
    """Reduce a log with the case's nominal rig, by `procedure` or else by the case's own.

    Readings are in SI and °C, under the standard channel names or those of the case's [channels].
    """
    reduced = reduce_quietly(readings, case, procedure)
    announce(reduced.warnings)
    return reduced


def reduce_quietly(readings: pd.DataFrame, case: Case, procedure: str | None = None) -> Reduced:
    try:
        name = pick(procedure or case.procedure, PROCEDURES)
    except ValueError as error:
        raise InputError(f"procedure: {error}") from None
    if problem := procedure_problem(case, name):
        raise InputError(f"procedure: {problem}")
    needs_wall = bool(case.heatings or case.annuli) and name not in ("wilson-plot", "overall")
    averages, notices = average_by_run(readings, case, needs_wall)
    measured = gather(averages, case)
    flows = {name: getattr(measured, name) for name in ("mass_flow", "annulus_mass_flow")}
    measured = measured._replace(**{name: np.where(flow > 0, flow, np.nan) for name, flow in flows.items()})
    stations, runs = [], []
    for rig, rows in _rigs(case, measured.run[:, 0]):
        part = measured.rows(rows)
        outcome = PROCEDURES[name](part, rig)
        notices += reduction_notices(part, rig, outcome, seeks_h=name != "overall")
        numbers = np.arange(1, len(rig.x) + 1)
        stations.append(
            {"run": part.run, "station": numbers, "x": rig.x, **outcome.stations, **h_ratio_column(part, outcome)}
        )
        terminals = {"run": part.run, "mass_flow": part.mass_flow, "T_in": part.T_in, "T_out": part.T_out}
        runs.append(terminals | outcome.runs | friction_columns(part, rig, outcome.runs.get("T_bulk")))
    is_synthetic = "synthetic" in readings and bool(readings["synthetic"].any())
    ordered = tuple(sorted(notices, key=lambda notice: notice.run))
    return Reduced(case, name, _table(stations, is_synthetic), _table(runs, is_synthetic), ordered)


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
    spread = [np.broadcast_arrays(*part.values()) for part in parts]
    columns = {name: np.concatenate([part[i].ravel() for part in spread]) for i, name in enumerate(parts[0])}
    order = np.argsort(columns["run"], kind="stable")
    columns["synthetic"] = np.full(len(order), int(is_synthetic))
    return pd.DataFrame({name: values[order] for name, values in columns.items()})
