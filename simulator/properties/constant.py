"""A fluid whose properties do not vary."""

from functools import lru_cache

import numpy as np

from simulator.arrays import Array
from simulator.properties.fluid import ABSOLUTE_ZERO, Fluid, State


@lru_cache(maxsize=64)
def constant_fluid(
    density: float, viscosity: float, conductivity: float, specific_heat: float, expansion: float
) -> Fluid:
    constants = np.array([[density], [viscosity], [conductivity], [specific_heat], [expansion]], dtype=float)

    def evaluate(T: Array) -> State:
        spread = constants.repeat(T.size, axis=1).reshape(5, *T.shape)
        return State(spread[0], spread[1], spread[2], spread[3], spread[4], specific_heat * T)

    return Fluid(
        "the constant-property fluid", evaluate, ABSOLUTE_ZERO, np.inf, has_fixed_density=True, is_constant=True
    )
