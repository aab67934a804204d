"""A rig's own log, reduced as far as its channels allow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from simulator.analysis.budgets import budget_of
from simulator.analysis.findings import Findings, findings_of
from simulator.case.channels import SUPPLY_CHANNELS
from simulator.case.schema import Case
from simulator.logs.log import Log
from simulator.notices import Notice, condense
from simulator.reduction.averaging import Averages, average_by_run
from simulator.reduction.faults import Fault, FaultNotice
from simulator.reduction.reduced import Reduced, reduce_quietly
from simulator.reduction.samples import unit_of
from simulator.reduction.support import Plan, plan_for

_MOST_RUNS_NAMED = 5
_POOR_BALANCE = 20.0


@dataclass(frozen=True, eq=False)
class Logged:
    """`case` is the user's own. The reduction's may have lost the parts of the rig that the log says nothing of."""

    case: Case
    log: Log
    plan: Plan
    reduced: Reduced

    @cached_property
    def averages(self) -> Averages:
        return average_by_run(self.log.readings, self.plan.case, needs_wall=False)[0]

    @cached_property
    def means(self) -> pd.DataFrame:
        """By run, with a column for each channel."""
        return pd.DataFrame(self.averages.means, self.averages.runs, self.averages.names)

    @cached_property
    def budget(self) -> pd.DataFrame:
        return budget_of(self.reduced)

    @cached_property
    def findings(self) -> dict[str, Findings]:
        return {"reduced": findings_of(self.reduced)}

    @cached_property
    def power(self) -> pd.Series:
        """By run: from the meters, or else as the procedure found it. NaN if the log does not give it."""
        meters = self.means.reindex(columns=list(SUPPLY_CHANNELS)).prod(axis=1, skipna=False)
        return meters.fillna(self.reduced.runs.set_index("run").get("Q_electric", np.nan)).abs()

    @property
    def faults(self) -> list[Fault]:
        return [fault for notice in self.reduced.warnings if isinstance(notice, FaultNotice) for fault in notice.faults]

    @property
    def unsteady(self) -> set[int]:
        return {notice.run for notice in self.reduced.warnings if notice.code == "not-steady"}

    @property
    def warnings(self) -> list[str]:
        """Bad readings differ from run to run, so the first few runs' are each given in full."""
        notices = self.reduced.warnings
        faulty = [notice for notice in notices if isinstance(notice, FaultNotice)]
        lines = [line for notice in faulty[: _MOST_RUNS_NAMED - 1] for line in condense([notice])]
        lines += condense(faulty[_MOST_RUNS_NAMED - 1 :])
        return [*self.log.notes, *lines, *condense(n for n in notices if not isinstance(n, FaultNotice))]


def reduce_log(log: Log, case: Case, procedure: str | None) -> Logged:
    plan = plan_for({source.channel for source in log.sources}, case, procedure)
    reduced = reduce_quietly(log.readings, plan.case, plan.procedure)
    needed = tuple(notice for notice in reduced.warnings if notice.code not in plan.moot)
    return Logged(case, log, plan, replace(reduced, warnings=(*needed, *_poor_balances(reduced.runs))))


def _poor_balances(runs: pd.DataFrame) -> Iterator[Notice]:
    """On a real rig this is the first sign of a wrong unit or a swapped column."""
    for row in runs[runs["energy_balance"] > np.fmax(_POOR_BALANCE, 2 * runs["U_energy_balance"])].itertuples():
        message = (
            f"the heat rates differ by {row.energy_balance:.0f} %. Check the units, the probes and the insulation."
        )
        yield Notice(row.run, "poor-balance", message)


def by_run_and_channel(averages: Averages) -> pd.DataFrame:
    runs, names = averages.runs, averages.names
    return pd.DataFrame(
        {
            "run": np.repeat(runs, len(names)),
            "channel": np.tile(names, len(runs)),
            "mean": averages.means.ravel(),
            "scatter": averages.scatter.ravel(),
            "unit": np.tile([unit_of(name) for name in names], len(runs)),
            "samples": averages.counts.ravel(),
        }
    )
