"""Natural convection outside a horizontal cylinder."""

import numpy as np

from simulator.arrays import Array, Real
from simulator.correlations.correlation import published


@published(
    "churchill-chu",
    "Churchill and Chu (1975)",
    channel="outside",
    scope="mean",
    boundary="temperature",
    ranges={"Ra": (1e-5, 1e12)},
)
def churchill_chu(Ra: Real, Pr: Real) -> Array:
    """Mean Nu = {0.60 + 0.387 Ra^(1/6) / [1 + (0.559/Pr)^(9/16)]^(8/27)}².

    >>> round(float(churchill_chu(Ra=1e6, Pr=0.7)), 1)
    14.5
    """
    return (0.60 + 0.387 * np.power(Ra, 1 / 6) / (1 + (0.559 / Pr) ** (9 / 16)) ** (8 / 27)) ** 2
