"""A rig's own log, reduced as far as its channels allow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from simulator.analysis.budgets import budget_of
from simulator.analysis.findings import Findings, findings_of
from simulator.case.boundaries.boundary import Boundary
from simulator.case.schema import Case
from simulator.logs.log import Log
from simulator.reduction.choose_procedure import ChosenProcedure, choose_procedure
from simulator.reduction.reduced import Reduced, reduce_quietly
from simulator.reduction.screening.averaging import Averages, average_by_run
from simulator.reduction.screening.faults import Fault, FaultNotice


@dataclass(frozen=True, eq=False)
class Logged:
    """`case` is the user's own. The reduction's may have lost the parts of the rig that the log says nothing of."""

    case: Case
    log: Log
    plan: ChosenProcedure
    reduced: Reduced

    @cached_property
    def averages(self) -> Averages:
        return average_by_run(self.log.readings, self.plan.case, needs_wall=False)[0]

    @cached_property
    def means(self) -> pd.DataFrame:
        """The mean readings, with a row for each run and a column for each channel."""
        return pd.DataFrame(self.averages.means, self.averages.runs, self.averages.names)

    @cached_property
    def budget(self) -> pd.DataFrame:
        return budget_of(self.reduced)

    @cached_property
    def findings(self) -> dict[str, Findings]:
        return {"reduced": findings_of(self.reduced)}

    @cached_property
    def power(self) -> pd.Series:
        """Each run's electrical power: metered, or else as the procedure found it. NaN if the log does not give it."""
        runs = self.reduced.runs.set_index("run")
        readings = [part.measured for part in self.reduced.parts]
        metered = [pd.Series((each.voltage * each.current)[:, 0], each.run[:, 0]) for each in readings]
        return pd.concat(metered).reindex(runs.index).fillna(runs.get("Q_electric", np.nan)).abs()

    def boundary_of(self, run: int) -> Boundary:
        """Return the case's boundary for this run, with the direction of flow that the log gives."""
        boundary, runs = self.plan.case.boundary_of(run), self.reduced.runs
        if "direction" not in runs:
            return boundary
        return boundary.model_copy(update={"direction": runs["direction"][runs["run"] == run].item()})

    @property
    def is_four_probe(self) -> bool:
        """Whether it is of an exchanger that has no thermocouples on its wall."""
        return bool(self.plan.case.boundary.streams) and not any(name.startswith("T_wall") for name in self.means)

    @property
    def stretches(self) -> pd.DataFrame:
        """The limits of each plateau, in a log that was split into some."""
        tables = [split.stretches.assign(file=split.label) for split in self.log.splits]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()

    @property
    def faults(self) -> list[Fault]:
        return [fault for notice in self.reduced.warnings if isinstance(notice, FaultNotice) for fault in notice.faults]

    @property
    def unsteady(self) -> set[int]:
        return {notice.run for notice in self.reduced.warnings if notice.code == "not-steady"}


def reduce_log(log: Log, case: Case, procedure: str | None) -> Logged:
    plan = choose_procedure({source.channel for source in log.sources}, case, procedure)
    reduced = reduce_quietly(log.readings, plan.case, plan.procedure, check_wall=True, estimate_bias=True)
    needed = tuple(notice for notice in reduced.warnings if notice.code not in plan.moot)
    return Logged(case, log, plan, replace(reduced, warnings=needed))
