"""Liquid water by Popiel and Wojtkowiak (1998), 0 to 150 °C."""

from functools import lru_cache

import numpy as np

from simulator.arrays import Array
from simulator.properties.fluid import ATMOSPHERE, Fluid, State
from simulator.properties.tabulated import boiling_point

_T_MAX = 150.0

# Each formula as {power of T: coefficient}.
_DENSITY = {0: 999.79684, 1: 0.068317355, 2: -0.010740248, 2.5: 0.00082140905, 3: -2.3030988e-5}
_FLUIDITY: dict[float, float] = {0: 557.82468, 1: 19.408782, 2: 0.1360459, 3: -3.1160832e-4}
_CONDUCTIVITY = {0: 0.5650285, 0.5: -0.0009412945, 1: 0.0026363895, 1.5: -0.00012516934, 2: -1.5154918e-6}
_SPECIFIC_HEAT = {0: 4217.4356, 1: -5.6181625, 1.5: 1.2992528, 2: -0.11535353, 2.5: 4.14964e-3}
_EXPANSION = {0: -6.8785895e-5, 1: 2.1687942e-5, 1.5: -2.1236686e-6, 2: 7.7200882e-8}
_ENTHALPY = {power + 1: coefficient / (power + 1) for power, coefficient in _SPECIFIC_HEAT.items()}

_FORMULAS = (_DENSITY, _FLUIDITY, _CONDUCTIVITY, _SPECIFIC_HEAT, _EXPANSION, _ENTHALPY)
_COEFFICIENTS = np.array([[formula.get(half / 2, 0.0) for half in range(8)] for formula in _FORMULAS])


def _evaluate(T: Array) -> State:
    # All six are polynomials in √T, so one matrix product gives them all.
    powers = np.empty((8, T.size))
    powers[0], powers[2] = 1, T.ravel()
    np.sqrt(powers[2], powers[1])
    np.multiply(powers[1:3], powers[2], powers[3:5])
    np.multiply(powers[1:4], powers[4], powers[5:])
    found = _COEFFICIENTS.dot(powers).reshape(6, *T.shape)
    return State(found[0], 1 / found[1], found[2], found[3], found[4], found[5])


@lru_cache(maxsize=64)
def water(pressure: float = ATMOSPHERE) -> Fluid:
    """Return liquid water. The absolute pressure sets the boiling point and nothing else."""
    boils_at = boiling_point(pressure)
    if boils_at > _T_MAX:
        return Fluid("water", _evaluate, 0.0, _T_MAX, below_range="freeze")
    return Fluid("water", _evaluate, 0.0, boils_at, below_range="freeze", above_range="boil")
