"""A tube-in-tube rig as one lump, by the ε-NTU method: enough to choose a model, size its grid and start it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array, Real
from simulator.case.schema import Run
from simulator.correlations.laminar import meyer_everts_closure
from simulator.correlations.turbulent import gnielinski
from simulator.dimensionless import modified_grashof, reynolds
from simulator.physics.annulus import annulus_film, annulus_mass_flow

COOLED_ONSET, COOLED_END = 2100.0, 3000.0


class Exchange(NamedTuple):
    """`decay` is ln of the two streams' difference at the tube's inlet over that at its outlet."""

    rise: float
    annulus_rise: float
    decay: float
    transfer_units: float
    """Of the tube's own film."""
    flux: float
    """The mean, into the tube's fluid."""
    annulus_length: float = math.inf
    """In which the annulus's stream would reach the wall's temperature."""

    def share(self, along: Array) -> Array:
        """Of the heat, up to each share of the length."""
        decay = math.copysign(min(max(abs(self.decay), 1e-6), 500), self.decay)
        return np.expm1(-decay * along) / math.expm1(-decay)

    @property
    def mean_share(self) -> float:
        return float(self.share((np.arange(50) + 0.5) / 50).mean())

    @property
    def wall_uniformity(self) -> float:
        """1 if the flux decays as it would from an isothermal wall, and 0 if it is uniform."""
        return min(max(self.decay / self.transfer_units, 0), 1)


def lumped_exchange(run: Run, mass_flow_at: Callable[[Real], Real]) -> Exchange:
    """`mass_flow_at` gives the tube's flow from its viscosity at the mean temperature."""
    assert run.annulus is not None
    annulus, tube, fluid, T_in = run.annulus, run.case.tube, run.case.fluid.properties, run.flow.inlet_temperature
    outer_flow, difference = annulus_mass_flow(annulus), annulus.inlet_temperature - T_in
    lump = Exchange(difference / 2, 0.0, 0.0, 1.0, 0.0)
    for _ in range(8):
        mass_flow = float(mass_flow_at(fluid.at(T_in + lump.rise / 2).viscosity))
        inner = fluid.at(T_in + lump.mean_share * lump.rise)
        T_outer = annulus.inlet_temperature + lump.annulus_rise / 2
        outer = annulus.fluid.properties.at(T_outer)
        Re, Gr_star = (
            reynolds(mass_flow, tube.inner_diameter, inner),
            modified_grashof(lump.flux, tube.inner_diameter, inner, run.case.model.gravity),
        )
        laminar = meyer_everts_closure(3 * Re * inner.Pr * tube.inner_diameter / tube.length, inner.Pr, np.abs(Gr_star))
        weight = {"laminar": 0, "turbulent": 1}.get(
            run.case.model.regime, np.interp(Re, (COOLED_ONSET, COOLED_END), (0, 1))
        )
        Nu = (1 - weight) * laminar + weight * gnielinski(np.maximum(Re, 1500), inner.Pr)
        film = float(math.pi * Nu * inner.conductivity)
        outer_film = float(annulus_film(run, outer_flow, outer, T_outer)[0]) * math.pi * tube.outer_diameter
        UA = tube.length / (1 / film + tube.wall_resistance + 1 / outer_film)
        capacity, outer_capacity = mass_flow * float(inner.specific_heat), outer_flow * float(outer.specific_heat)
        decay = UA * (1 / capacity + (-1 if annulus.is_counterflow else 1) / outer_capacity)
        # The mean difference, over that at the end where it is largest.
        mean = -math.expm1(-max(abs(decay), 1e-9)) / max(abs(decay), 1e-9)
        larger = max(capacity, outer_capacity) if annulus.is_counterflow else math.inf
        Q = difference / (1 / (UA * mean) + 1 / larger)
        lump = Exchange(
            Q / capacity,
            -Q / outer_capacity,
            decay,
            film * tube.length / capacity,
            Q / (tube.perimeter * tube.length),
            outer_capacity / outer_film,
        )
    return lump
