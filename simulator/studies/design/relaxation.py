"""The ways to relax goals that no design meets, and the least change that lets a design meet them all."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from simulator.studies.design.criteria import MAX_USAGE, Criterion, criteria_of, usages, worst_usage
from simulator.studies.design.finalists import at_full_size
from simulator.studies.design.goals import MAX_SHARE, Goals
from simulator.studies.design.plans import Candidate, Hardware, crossing_of, longest_tube, rounded
from simulator.studies.design.reading import with_overrides
from simulator.studies.design.trials import COARSE, FAST, FULL, Trial, try_plan
from simulator.studies.design.tuning import TrialCache, Tuner

# A little margin is required, so that a new search with the relaxed goals finds the design too.
_ENOUGH = 0.98
_SHORTLIST = 3
_MOST_CONFIRMATIONS = 3
# Where the resolved entrance ends, 1d is still three times as far from developed. Elsewhere it is far nearer.
_ENTRANCE_DOUBT, _FAR_OFF = 4, 1.6

# How far a goal may be relaxed, and the ratio of one step to the next.
_MAX_LIMIT_FACTOR = 100.0
_MAX_BENCH_FACTOR = 4.0
_LEAST_DEVELOPED = 0.1
_HOTTEST = 2000.0
_STEP = 1.05
# The transition moves a little as the heat flux is tuned again.
_TRANSITION_MARGIN = 1.1


class Step(NamedTuple):
    """One relaxation. `changes` are overrides of the goals, and `factor` (1 or more) is how far they move a limit."""

    changes: dict[str, Any]
    factor: float


class Relaxation(NamedTuple):
    """A change to the goals, and a `trial` that meets the changed goals by the resolved models."""

    step: Step
    trial: Trial


def relax(goals: Goals, cache: TrialCache, steps: Sequence[Step]) -> Relaxation | None:
    """Return the first of `steps` that a design can meet, by bisection. `cache` holds the failed search's trials."""
    if not steps or not _would_help(goals, loosest := with_overrides(goals, steps[-1].changes), cache):
        return None
    cache = {rig: dict(trials) for rig, trials in cache.items()}
    if _is_far_off(loosest, cache):
        return None

    @lru_cache
    def adequate(index: int) -> Trial | None:
        trial = _best_trial(looser := with_overrides(goals, steps[index].changes), cache)
        return trial if worst_usage(looser, trial) <= _ENOUGH else None

    if not adequate(last := len(steps) - 1):
        return None
    first = bisect_left(range(last), True, key=lambda index: bool(adequate(index)))
    for index in [*range(first, last)[: _MOST_CONFIRMATIONS - 1], last]:
        looser = with_overrides(goals, steps[index].changes)
        if (coarse := adequate(index)) and worst_usage(looser, trial := at_full_size(looser, coarse)) <= 1:
            return Relaxation(steps[index], trial)
    return None


def relax_all_missed(goals: Goals, nearest: Trial) -> Relaxation | None:
    """Loosen every goal that the nearest design misses, to what that design achieves."""
    changes: dict[str, Any] = {}
    most = 1.0
    for criterion, used in zip(criteria := criteria_of(goals), usages(criteria, nearest), strict=True):
        if used > 1:
            share = max(2 - used, 1 / MAX_USAGE)
            step = _loosened(goals, criterion, 1.07 * (1 / share if criterion.at_least else used))
            changes, most = changes | step.changes, max(most, step.factor)
    looser = with_overrides(goals, changes)
    trial = try_plan(looser, nearest.plan, FULL)
    return Relaxation(Step(changes, most), trial) if worst_usage(looser, trial) <= 1 else None


def recheck_original_goals(goals: Goals, way: Relaxation) -> Trial | None:
    """Return the relaxation's design if it meets the original goals after all, and otherwise None."""
    plan = way.trial.plan
    fits = (goals.regime.developed_length or 0) < plan.length <= longest_tube(goals, plan.hardware)
    if not fits or worst_usage(goals, way.trial) > 1:
        return None
    return trial if worst_usage(goals, trial := try_plan(goals, plan, FULL)) <= 1 else None


def _would_help(goals: Goals, loosest: Goals, cache: TrialCache) -> bool:
    """Return False if the change only loosens a limit that has held no trial back."""
    before, after = criteria_of(goals), criteria_of(loosest)
    if [c.key for c in before] != [c.key for c in after] or [c.limit for c in before] == [c.limit for c in after]:
        return True
    trials = [trial for known in cache.values() for trial in known.values() if not trial.failure]
    return any(usages(after, trial).max() < usages(before, trial).max() > 1 for trial in trials)


def _is_far_off(goals: Goals, cache: TrialCache) -> bool:
    """Return whether `1d` misses the goals by more than its own error, so that no resolved run is worth making."""
    within = min(_ENTRANCE_DOUBT * goals.regime.developed_within, MAX_SHARE)
    lenient = Tuner(with_overrides(goals, {"regime.developed_within": f"{100 * within:g} %"}), FAST, cache, _FAR_OFF)
    return lenient.usage(_fast_trial(lenient)) > _FAR_OFF


def _best_trial(goals: Goals, cache: TrialCache) -> Trial:
    plan = _fast_trial(Tuner(goals, FAST, cache)).plan
    return Tuner(goals, COARSE, cache, _ENOUGH).best_plan(plan.hardware, near=plan)


def _fast_trial(fast: Tuner) -> Trial:
    """Return the best design by `1d`, among the few rigs that have done best so far."""
    promising: dict[Hardware, Trial] = {}
    for trial in sorted(fast.remembered(), key=fast.cost):
        promising.setdefault(trial.plan.hardware, trial)
    plans = [trial.plan for trial in promising.values()][:_SHORTLIST]
    return min((fast.best_plan(plan.hardware, near=plan) for plan in plans), key=fast.cost)


def relaxation_steps(goals: Goals, nearest: Candidate) -> Iterator[list[Step]]:
    """Yield a list of steps for each goal that can be relaxed, from the smallest change to the largest."""
    for criterion in criteria_of(goals):
        steps = (_loosened(goals, criterion, factor) for factor in _factors(_MAX_LIMIT_FACTOR))
        yield list({step.factor: step for step in steps if step.changes}.values())
    bench, developed = goals.limits.bench_length, goals.regime.developed_length
    yield _scaled("limits.bench_length", bench, _factors(_MAX_BENCH_FACTOR))
    if developed:
        yield _scaled("regime.developed_length", developed, 1 / _factors(1 / _LEAST_DEVELOPED))
    low, high = goals.flow.reynolds[0], goals.flow.reynolds[-1]
    if high > low:
        inside = [Re for Re in dict.fromkeys(rounded(low * f, 2) for f in _factors(high / low)) if low < Re < high]
        yield [Step({"flow.reynolds": [Re, high]}, Re / low) for Re in [*inside, high]]
        yield [Step({"flow.reynolds": [low, Re]}, high / Re) for Re in [*inside[::-1], low]]
    if goals.regime.transition_runs:
        first, *_, last = crossing_of(goals, nearest)
        wider = [min(low, rounded(first / _TRANSITION_MARGIN, 2)), max(high, rounded(last * _TRANSITION_MARGIN, 2))]
        if wider != [low, high]:
            yield [Step({"flow.reynolds": wider}, max(low / wider[0], wider[1] / high))]
    if goals.regime.convection != "any":
        yield [Step({"regime.convection": "any"}, np.inf)]


def _loosened(goals: Goals, criterion: Criterion, factor: float) -> Step:
    """Return the step that loosens this limit by about `factor`, within the range that a goals file accepts."""
    allowance = criterion.limit - criterion.zero
    if criterion.unit == "runs":
        return Step({criterion.key: None}, np.inf)
    if criterion.key.startswith("instruments."):
        ranges = getattr(goals.instruments, criterion.key.split(".")[1]).ranges
        larger = rounded(ranges[-1] * factor, 2)
        return Step({criterion.key: [*ranges, larger]} if larger > ranges[-1] else {}, larger / ranges[-1])
    wider = rounded(allowance / factor if criterion.at_least else allowance * factor, 2)
    hottest = min(goals.fluid.properties.T_max, _HOTTEST)
    most = {"%": MAX_SHARE, "°C": int(hottest - criterion.zero), "": 1e3}.get(criterion.unit, 1e6)
    wider = max(min(wider, most), 1e-5 if criterion.unit == "%" else 0)
    limit = criterion.zero + wider
    if (wider - allowance) * (-1 if criterion.at_least else 1) <= 0:
        return Step({}, 1.0)
    written = criterion.text(limit, 6) if criterion.unit else limit
    return Step({criterion.key: written}, max(wider / allowance, allowance / wider))


def _factors(most: float) -> np.ndarray:
    return np.geomspace(1, most, max(round(np.log(most) / np.log(_STEP)), 1) + 1)[1:]


def _scaled(key: str, length: float, factors: np.ndarray) -> list[Step]:
    lengths = dict.fromkeys(rounded(length * factor, 2) for factor in factors)
    way = 1 if factors[0] > 1 else -1
    return [Step({key: f"{new:g} m"}, (new / length) ** way) for new in lengths if way * (new - length) > 0]
