"""One rig over a grid of Re and heat flux: where each goal holds, and which goals cannot hold together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from simulator.arrays import Array
from simulator.studies.design.criteria import Criterion, between, usages
from simulator.studies.design.goals import Goals
from simulator.studies.design.plans import Plan, campaign, rounded
from simulator.studies.design.trials import COARSE, Trial, deciding_points, is_one_regime, try_plan

STEPS = np.arange(-4, 5)


@dataclass(frozen=True, eq=False)
class Window:
    """`trials[flux][Re]`, each of one run."""

    plan: Plan
    reynolds: Sequence[float]
    trials: Sequence[Sequence[Trial]]

    @property
    def fluxes(self) -> Array:
        return np.array([row[0].plan.heat_flux for row in self.trials])

    def campaigns(self, goals: Goals) -> list[Trial]:
        """Each heat flux over the campaign's own Re, where all of its runs can be made."""
        asked, whole = campaign(goals), []
        for row in self.trials:
            runs = [trial for Re, trial in zip(self.reynolds, row, strict=True) if Re in asked]
            if not any(trial.failure for trial in runs):
                measures = {name: np.concatenate([run.measures[name] for run in runs]) for name in runs[0].measures}
                whole.append(Trial(row[0].plan, measures))
        return whole


def window_reynolds(goals: Goals) -> Sequence[float]:
    points = sorted({*deciding_points(goals), *campaign(goals, 3 if is_one_regime(goals) else 5)})
    return points if len(points) > 1 else [rounded(0.75 * points[0]), points[0], rounded(1.25 * points[0])]


def neighbours(plan: Plan, ratio: float) -> list[Plan]:
    return [plan._replace(heat_flux=rounded(plan.heat_flux * ratio**step)) for step in STEPS.tolist()]


def window_row(goals: Goals, plan: Plan) -> list[Trial]:
    return [try_plan(goals, plan, COARSE, [Re]) for Re in window_reynolds(goals)]


def conflicts(criteria: Sequence[Criterion], campaigns: Sequence[Trial]) -> Iterator[tuple[tuple[str, ...], str]]:
    """The keys of the goals in each conflict, and the reason.

    Each goal holds over one span of heat flux. So if no flux meets them all, one span is empty or two are apart.
    """
    if len(campaigns) < 2:
        return
    tried = np.array([trial.plan.heat_flux for trial in campaigns])
    fluxes = np.geomspace(tried[0], tried[-1], 2000)
    holds = between(tried, np.array([usages(criteria, trial) for trial in campaigns]), fluxes) <= 1
    spans = {}
    for criterion, is_met in zip(criteria, holds.T, strict=True):
        if is_met.any():
            spans[criterion] = fluxes[is_met][[0, -1]]
            continue
        best = criterion.worst(min(campaigns, key=lambda trial: usages([criterion], trial)[0]))
        reason = f"holds at no heat flux from {tried[0]:g} to {tried[-1]:g} W/m²: the best is {criterion.text(best)}"
        yield (criterion.key,), f"{_stated(criterion)} {reason}"
    for more, less in permutations(spans, 2):
        if (least := spans[more][0]) > (most := spans[less][1]):
            needs = f"{_stated(more)} needs {rounded(least):g} W/m² or more"
            yield (more.key, less.key), f"{needs}, but {_stated(less)} needs {rounded(most):g} W/m² or less"


def _stated(criterion: Criterion) -> str:
    return f"{criterion.label} {'≥' if criterion.at_least else '≤'} {criterion.text(criterion.limit)}"
