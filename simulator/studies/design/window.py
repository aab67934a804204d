"""One rig over a grid of Re and heat flux: where each goal holds, and which goals cannot hold together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from simulator.arrays import Array
from simulator.studies.design.criteria import Criterion, interpolate_usages, usages
from simulator.studies.design.goals import Goals
from simulator.studies.design.plans import CROSSING, Candidate, campaign, rounded, with_crossing
from simulator.studies.design.trials import COARSE, Trial, deciding_points, is_one_regime, join_trials, try_settings

STEPS = np.arange(-4, 5)


@dataclass(frozen=True, eq=False)
class Window:
    """A grid of trials, `trials[step][setting]`, at steps above and below each setting's own heat flux."""

    reynolds: Sequence[float]
    trials: Sequence[Sequence[Trial]]

    @property
    def fluxes(self) -> Array:
        """The heat fluxes tried, as [step, Re]."""
        return np.array([[trial.plan.heat_flux for trial in row[: len(self.reynolds)]] for row in self.trials])

    def columns(self, goals: Goals) -> dict[float, Sequence[Trial]]:
        """Return the trials of each setting that is in the campaign."""
        asked = with_crossing(goals, campaign(goals))
        columns = zip(with_crossing(goals, self.reynolds), zip(*self.trials, strict=True), strict=True)
        return {setting: column for setting, column in columns if setting in asked}

    def campaigns(self, goals: Goals) -> list[Trial]:
        """Return the campaign's trial at each step."""
        return [join_trials(step) for step in zip(*self.columns(goals).values(), strict=True)]


def window_reynolds(goals: Goals) -> Sequence[float]:
    points = sorted({*deciding_points(goals), *campaign(goals, 3 if is_one_regime(goals) else 5)})
    return points if len(points) > 1 else [rounded(0.75 * points[0]), points[0], rounded(1.25 * points[0])]


def scaled_plans(plan: Candidate, ratio: float) -> list[Candidate]:
    """Return the plan with all its heat fluxes multiplied by `ratio` to the power of each of `STEPS`."""
    return [plan._replace(heat_flux=rounded(plan.heat_flux * ratio**step)) for step in STEPS.tolist()]


def window_row(goals: Goals, plan: Candidate) -> list[Trial]:
    return [try_settings(goals, plan, COARSE, [each]) for each in with_crossing(goals, window_reynolds(goals))]


def conflicts(criteria: Sequence[Criterion], columns: dict[float, Sequence[Trial]]) -> dict[tuple[str, ...], str]:
    """Return the reason for each conflict, by the keys of its goals, at the first setting where it arises."""
    found: dict[tuple[str, ...], str] = {}
    for setting, column in columns.items():
        place = "across the transition" if setting == CROSSING else f"at Re {setting:g}"
        for keys, reason in _conflicts(criteria, [trial for trial in column if not trial.failure]):
            found.setdefault(keys, f"{reason}, {place}")
    return found


def _conflicts(criteria: Sequence[Criterion], trials: Sequence[Trial]) -> Iterator[tuple[tuple[str, ...], str]]:
    """Yield the conflicts among the trials of one setting.

    Each goal holds over one span of heat flux. So if no flux meets them all, one span is empty or two are apart.
    """
    if len(trials) < 2:
        return
    tried = np.array([trial.plan.heat_flux for trial in trials])
    fluxes = np.geomspace(tried[0], tried[-1], 2000)
    holds = interpolate_usages(tried, np.array([usages(criteria, trial) for trial in trials]), fluxes) <= 1
    spans = {}
    for criterion, is_met in zip(criteria, holds.T, strict=True):
        if is_met.any():
            spans[criterion] = fluxes[is_met][[0, -1]]
            continue
        best = criterion.worst(min(trials, key=lambda trial: usages([criterion], trial)[0]))
        reason = f"holds at no heat flux from {tried[0]:g} to {tried[-1]:g} W/m²: the best is {criterion.text(best)}"
        yield (criterion.key,), f"{criterion.label} {criterion.bound} {reason}"
    for more, less in permutations(spans, 2):
        if (least := spans[more][0]) > (most := spans[less][1]):
            needs = f"{more.label} {more.bound} needs {rounded(least):g} W/m² or more"
            yield (more.key, less.key), f"{needs}, but {less.label} {less.bound} needs {rounded(most):g} W/m² or less"
