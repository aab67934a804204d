"""Properties between closely spaced temperatures."""

from collections.abc import Callable

import numpy as np

from simulator.arrays import Array, running_total
from simulator.properties.fluid import State


def interpolator(T: Array, properties: Array) -> Callable[[Array], State]:
    """Return a function from temperature to a `State`, given `properties` as [field of `State` but enthalpy, T].

    Each is linear between the points, and the enthalpy is the exact integral of that specific heat.
    """
    steps, cp = np.diff(T), properties[3]
    enthalpy = running_total(steps * (cp[1:] + cp[:-1]) / 2)
    pieces = np.vstack([properties[:, :-1], np.diff(properties) / steps, enthalpy[:-1], T[:-1]])
    inner = T[1:-1]

    def evaluate(at: Array) -> State:
        piece = pieces.take(inner.searchsorted(at), axis=1)
        past = at - piece[11]
        density, viscosity, conductivity, specific_heat, expansion = piece[:5] + piece[5:10] * past
        gain = past * (piece[3] + specific_heat) / 2
        return State(density, viscosity, conductivity, specific_heat, expansion, piece[10] + gain)

    return evaluate
