"""Time steps for a departure from the steady state. It spans seconds to hours, so the step keeps doubling."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from scipy import sparse
from scipy.sparse.linalg import splu

from simulator.arrays import Array

if TYPE_CHECKING:
    from simulator.models.transient.equation import System

STEPS_PER_SIZE = 16
MAX_DOUBLINGS = 50

# Alexander's two-stage method: second order, L-stable, and both stages share one factorisation.
_GAMMA = 1 - 1 / math.sqrt(2)


def steady_state(system: "System") -> Array:
    return splu(system.conductance).solve(system.source)


def decay(system: "System", departures: Array, step: float, steps_per_size: int) -> Iterator[tuple[float, Array]]:
    """Each time, from 0, with `departures[unknown, start]` as they are then."""
    time, capacity = 0.0, system.capacity[:, None]
    yield time, departures
    for _ in range(MAX_DOUBLINGS):
        matrix = sparse.diags(system.capacity) + _GAMMA * step * system.conductance
        # The pattern is nearly symmetric, and this ordering halves the fill.
        solve = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A").solve
        for _ in range(steps_per_size):
            stage = solve(capacity * departures)
            departures = solve(capacity * (departures + (1 - _GAMMA) / _GAMMA * (stage - departures)))
            time += step
            yield time, departures
        step *= 2
