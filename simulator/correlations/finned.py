"""Turbulent flow in a tube with internal helical fins. Re, Nu and f are on the hydraulic diameter."""

from functools import partial

import numpy as np

from simulator.arrays import Array, Real
from simulator.correlations.correlation import REGISTRY, published

_RANGES = {"Re": (1e4, 1e5), "helix": (0, 30)}
_UNCHECKED = "On the hydraulic diameter. Not checked against the original."
_carnavos = partial(published, channel="finned tube", regimes=("turbulent",), note=_UNCHECKED)


@_carnavos("carnavos", "Carnavos (1980)", ranges=_RANGES | {"Pr": (0.7, 30)})
def carnavos_nusselt(Re: Real, Pr: Real, flow_over_core: Real, wetted_over_nominal: Real, helix: Real) -> Array:
    """Nu = 0.023 Re^0.8 Pr^0.4 (A_flow/A_core)^0.1 (S_nominal/S_actual)^0.5 sec³ α, with α in degrees."""
    geometry = np.power(flow_over_core, 0.1) / np.sqrt(wetted_over_nominal) / np.cos(np.radians(helix)) ** 3
    return 0.023 * np.power(Re, 0.8) * np.power(Pr, 0.4) * geometry


@_carnavos("carnavos-friction", "Carnavos's (1980) friction", quantity="f", ranges=_RANGES)
def carnavos_friction(Re: Real, flow_over_nominal: Real, helix: Real) -> Array:
    """Darcy's f = 0.184 Re^−0.2 (A_flow/A_nominal)^0.5 sec^0.75 α, with α in degrees.

    Not checked against the original. Of two secondary sources one divides by the geometric factor, which would make
    a steeper helix lower the friction.
    """
    return 0.184 * np.power(Re, -0.2) * np.sqrt(flow_over_nominal) / np.cos(np.radians(helix)) ** 0.75


CARNAVOS_NUSSELT, CARNAVOS_FRICTION = REGISTRY["carnavos"], REGISTRY["carnavos-friction"]
