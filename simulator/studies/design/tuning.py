"""The best length and heat flux for one tube: those that leave the most margin on the tightest goal."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from simulator.arrays import Array
from simulator.correlations.turbulent import gnielinski
from simulator.studies.design.criteria import Criterion, between, criteria_of, strain, usages
from simulator.studies.design.goals import Goals
from simulator.studies.design.plans import Hardware, Plan, longest_tube, rounded, supply_limits
from simulator.studies.design.ranges import largest_ranges
from simulator.studies.design.trials import Trial, try_plan

Memory = dict[Hashable, dict[float, Trial]]
"""The trials made so far: for each rig and model, by heat flux."""

FLUXES = (1e-2, 1e8)
_FIRST_WALL_EXCESSES = (0.3, 1.5, 7.5)
# The same lengths for every bench, about 6 % apart, so that a longer bench loses none of a shorter one's designs.
_LENGTHS = tuple(dict.fromkeys(rounded(10 ** (step / 40), 2) for step in range(200, -160, -1)))
_STRIDE = 4
_MOST_TRIALS = 14
# The least gains worth having: in general, and where the answer cannot turn on them.
_FINE, _ROUGH = 0.01, 0.05
_NEAR_MISS = 1.5


@dataclass(frozen=True)
class Tuner:
    """With `enough`, it stops at the first trial that uses no more than that of any goal."""

    goals: Goals
    level: str
    memory: Memory = field(default_factory=dict)
    enough: float = -1.0

    @cached_property
    def criteria(self) -> list[Criterion]:
        return criteria_of(self.goals)

    def strain(self, trial: Trial) -> float:
        return float(strain(usages(self.criteria, trial)))

    def usage(self, trial: Trial) -> float:
        return float(usages(self.criteria, trial).max())

    def best_plan(self, hardware: Hardware, near: Plan | None = None) -> Trial:
        """Walks from the longest tube, or from the length of `near`, for as long as that helps."""
        lengths = self._lengths(hardware)
        start = lengths[int(np.abs(np.array(lengths) - near.length).argmin())] if near else lengths[0]
        best = self._walk(self.best_flux(hardware, start, near.heat_flux if near else None), lengths, _STRIDE)
        for stride in (2, 1):
            # What fits may lie between two strides.
            if self._is_near_miss(best):
                best = self._walk(best, lengths, stride)
        return best

    def _walk(self, best: Trial, lengths: list[float], stride: int) -> Trial:
        start = lengths.index(best.plan.length)
        for way in (lengths[start::stride][1:], lengths[start::-stride][1:] or lengths[:start][:1]):
            for length in way:
                if self.usage(best) <= self.enough:
                    return best
                trial = self.best_flux(best.plan.hardware, length, None if best.failure else best.plan.heat_flux)
                # A real entrance may be longer than the model's, so length is not given up for a small gain.
                worth = _FINE if self._is_near_miss(best) else _ROUGH
                if self.strain(trial) > (1 - worth) * self.strain(best) and not best.failure:
                    break
                best = trial
            if best.plan.length != lengths[start]:
                break
        return best

    def _is_near_miss(self, trial: Trial) -> bool:
        return (self.enough if self.enough > 0 else 1) < self.usage(trial) < _NEAR_MISS

    def best_flux(self, hardware: Hardware, length: float, guess: float | None) -> Trial:
        goals, known = self.goals, self.memory.setdefault((self.level, hardware, length, *self._shapes(hardware)), {})
        fluxes = [] if known else [guess] if guess else [self._flux_for(hardware, K) for K in _FIRST_WALL_EXCESSES]
        for _ in range(_MOST_TRIALS):
            known.update({flux: try_plan(goals, Plan(hardware, length, flux), self.level) for flux in fluxes})
            best = min(known.values(), key=self.strain)
            if self.usage(best) <= self.enough:
                break
            if not (fluxes := [flux for flux in self._next_fluxes(known, best) if flux not in known][:1]):
                break
        return best

    def _shapes(self, hardware: Hardware) -> tuple[Hashable, ...]:
        """The goals that a relaxation may change and that shape the case, where the others only judge it."""
        goals, meters = self.goals, tuple(largest_ranges(self.goals.instruments).items())
        return goals.flow, goals.regime.developed_length, meters, hardware.method == "wire" and supply_limits(goals)

    def _flux_for(self, hardware: Hardware, wall_excess: float) -> float:
        """About what puts the wall this far above the fluid at the highest flow."""
        fluid, Re = self.goals.fluid.properties.at(self.goals.flow.inlet_temperature), self.goals.flow.reynolds[-1]
        Nu = float(gnielinski(Re, fluid.Pr)) if Re > 2300 else 48 / 11
        return rounded(wall_excess * Nu * float(fluid.conductivity) / hardware.tube.inner_diameter, 2)

    def _next_fluxes(self, known: dict[float, Trial], best: Trial) -> list[float]:
        """The best of an interpolation between the trials, or else a step past them."""
        solved = np.array(sorted(flux for flux, trial in known.items() if not trial.failure))
        if not solved.size:
            return [flux for flux in [rounded(min(known) / 5)] if flux >= FLUXES[0]]
        used = np.array([usages(self.criteria, known[flux]) for flux in solved])
        wanted = np.unique([rounded(flux) for flux in np.geomspace(solved[0], solved[-1], 300)])
        strains = strain(between(solved, used, wanted))
        if strains.min() < (1 - (_FINE if self.usage(best) < _NEAR_MISS else _ROUGH)) * self.strain(best):
            return [float(wanted[strains.argmin()])]
        return self._past_the_end(known, solved, strain(used))

    def _past_the_end(self, known: dict[float, Trial], solved: Array, strains: Array) -> list[float]:
        steps = []
        for end, inward, way in ((0, 1, -1), (-1, -2, 1)):
            is_falling = len(solved) == 1 or strains[end] < (1 - _FINE / 10) * strains[inward]
            if strains[end] == strains.min() and is_falling:
                factor = min(max((solved[-1] / solved[0]) ** 1.5, 1.3), 5)
                # Toward a flux that failed, halve the gap.
                gaps = [(flux / solved[end]) ** (way / 2) for flux in known if way * (flux - solved[end]) > 0]
                if (factor := min([factor, *gaps])) > 1.04:
                    steps.append(rounded(solved[end] * factor**way))
        return [flux for flux in steps if FLUXES[0] <= flux <= FLUXES[1]]

    def _lengths(self, hardware: Hardware) -> list[float]:
        longest = longest_tube(self.goals, hardware)
        shortest = max(1.1 * (self.goals.regime.developed_length or 0), 20 * hardware.tube.inner_diameter)
        return [longest, *(length for length in _LENGTHS if shortest <= length < 0.99 * longest)]
