"""The outer iteration over properties, heater, losses and mass flow, which every model shares."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array
from simulator.errors import ModelFailure, SolveError
from simulator.models.profile import Profile
from simulator.physics.limits import require_single_phase
from simulator.physics.settings import Settings

TOLERANCE = 1e-6
ENERGY_TOLERANCE = 1e-7
MAX_SWEEPS = 100
_MEMORY = 5
_RATE_SAFETY = 10


class Sweep(NamedTuple):
    """One solve with frozen coefficients. `rise` is T − T_in everywhere, and `wetted` the part in the fluid.

    It is exact if the coefficients turn out to be the same at the new temperatures.
    """

    rise: Array
    wetted: Array
    T_out: float
    profile: Callable[[], Profile]
    is_final: bool = True
    is_exact: bool = False


def converge(settings: Settings, rise: Array, sweep: Callable[[Array, Settings], Sweep]) -> Profile:
    """Repeat `sweep` until the temperatures and the mass flow stand still and the energy balance closes."""
    run, T_in = settings.run, settings.run.flow.inlet_temperature
    mixer, wetted = _Anderson(), np.array([0, settings.T_out - T_in])
    changes: list[float] = []
    for _ in range(MAX_SWEEPS):
        try:
            result = sweep(rise, settings)
        except SolveError:
            # A model that breaks down far out of range was asked for something that it cannot give.
            require_single_phase(run, T_in + wetted)
            raise
        wetted = result.wetted
        if not math.isfinite(scale := float(np.abs(result.rise).max(initial=1e-6))):
            raise ModelFailure(run.place, "the solution is not finite", "Check the case for an extreme value")
        wanted = settings.with_outlet(result.T_out, is_from_this_flow=True)
        step, flow_step = (result.rise - rise).ravel() / scale, math.log(wanted.mass_flow / settings.mass_flow)
        largest_step = float(np.abs(step).max())
        change = max(largest_step, abs(flow_step))
        # What is left is about this change times the rate at which the changes shrink.
        left = change * min(_RATE_SAFETY * change / changes[-1], 1) if changes and changes[-1] else change
        left = abs(flow_step) if result.is_exact else left
        changes.append(change)
        # Very small cells in a very conductive wall leave round-off above the tolerance.
        has_stalled = len(changes) > 12 and change < 100 * TOLERANCE and min(changes[-8:]) > min(changes[:-8]) / 2
        is_still = result.is_final and (left < TOLERANCE or has_stalled)
        if is_still and (profile := result.profile()).imbalance < ENERGY_TOLERANCE:
            return profile
        if change < 0.02:
            # Far out of range there is no point in going on.
            require_single_phase(run, T_in + wetted, slack=0.2 * scale)
        iterate = np.concatenate([result.rise.ravel(), [math.log(wanted.mass_flow)]])
        mixed = mixer.next(iterate, np.concatenate([step, [flow_step * math.sqrt(step.size)]]))
        if largest_step > 0.3:
            # Far from the answer the history misleads.
            mixer = _Anderson()
        rise = mixed[:-1].reshape(rise.shape)
        factor = math.exp(min(max(mixed[-1] - math.log(wanted.mass_flow), -0.3), 0.3))
        settings = replace(wanted, mass_flow=wanted.mass_flow * factor, Re=wanted.Re * factor)
    require_single_phase(run, T_in + wetted)
    held = " or give flow.mass_flow in place of flow.reynolds" if run.flow.reynolds else ""
    cause = f"no steady state after {MAX_SWEEPS} sweeps (last change {change:.1e})"
    raise ModelFailure(run.place, cause, f"The heating may be running away: lower it{held}")


class _Anderson:
    """Anderson mixing: the blend of recent iterates whose blended step is smallest."""

    def __init__(self) -> None:
        self._iterates: list[Array] = []
        self._steps: list[Array] = []

    def next(self, iterate: Array, step: Array) -> Array:
        iterates, steps = self._iterates[-_MEMORY:], self._steps[-_MEMORY:]
        self._iterates, self._steps = [*iterates, iterate], [*steps, step]
        if not steps:
            return iterate
        # By the normal equations, which are a few rows where the steps have thousands.
        changes = step - np.array(steps)
        products = changes @ changes.T
        products.flat[:: len(products) + 1] += 1e-14 * products.trace() + 1e-300
        return iterate - np.linalg.solve(products, changes @ step) @ (iterate - np.array(iterates))
