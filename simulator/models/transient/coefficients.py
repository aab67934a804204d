"""The coefficients of the transient, frozen at the steady state that it approaches."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array
from simulator.correlations.turbulent import gnielinski
from simulator.dimensionless import reynolds
from simulator.models.profile import Profile
from simulator.models.transient.layers import Layers, layers_of
from simulator.physics.surroundings import end_conductances, room_coefficient
from simulator.physics.throughflow import estimate
from simulator.physics.transition import intermittency
from simulator.properties.fluid import Fluid

_CELLS = 120


class Stream(NamedTuple):
    """`capacity_rate` is in W/K, and negative toward the inlet. `film`, on the wall, and `heat_capacity`, in
    J/(m³ K), are by cell."""

    ring: int
    capacity_rate: float
    T_in: float
    conductivity: float
    film: Array
    heat_capacity: Array


@dataclass(frozen=True)
class Coefficients:
    """`released`, in W, and `to_room`, in W/K, are [cell, ring]. The first stream is the tube's."""

    faces: Array
    layers: Layers
    streams: tuple[Stream, ...]
    released: Array
    to_room: Array
    T_room: float
    calming_capacity: float

    @property
    def centres(self) -> Array:
        return (self.faces[:-1] + self.faces[1:]) / 2


def coefficients_of(profile: Profile) -> Coefficients:
    run, case, layers = profile.run, profile.run.case, layers_of(profile.run)
    faces = np.linspace(0, case.tube.length, round(_CELLS * case.model.refinement) + 1)

    def per_cell(amounts: Array) -> Array:
        """Amounts in the steady model's cells, shared out among ours."""
        return np.diff(np.interp(faces, profile.axis.faces, np.append(0, np.cumsum(amounts))))

    def mean(values: Array) -> Array:
        return per_cell(values * profile.axis.widths) / np.diff(faces)

    def stream(ring: int, fluid: Fluid, mass_flow: float, T_in: float, T: Array, film: Array) -> Stream:
        state = fluid.at(mean(T))
        capacity_rate = mass_flow * float(state.specific_heat.mean())
        conductivity = float(state.conductivity.mean())
        return Stream(ring, capacity_rate, T_in, conductivity, mean(film), state.density * state.specific_heat)

    fluid, T_in = case.fluid.properties, run.flow.inlet_temperature
    streams = [stream(0, fluid, profile.mass_flow, T_in, profile.T_bulk, _inner_film(profile))]
    T_surface = profile.mean_around(profile.T_outer)[:, 0]
    if run.annulus and (jacket := profile.annulus):
        flow, T_surface = jacket.mass_flow * (-1 if run.annulus.is_counterflow else 1), jacket.T
        outer_fluid, T_outer_in = run.annulus.fluid.properties, run.annulus.inlet_temperature
        streams.append(stream(layers.wall.stop, outer_fluid, flow, T_outer_in, jacket.T, jacket.h))

    released, to_room = np.zeros((2, len(faces) - 1, len(layers.areas)))
    wall_areas = layers.areas[layers.wall]
    is_joule = run.heating is not None and run.heating.method == "joule"
    shares = wall_areas / wall_areas.sum() if is_joule else np.eye(len(wall_areas))[-1]
    released[:, layers.wall] = np.outer(per_cell(profile.heat.released), shares)
    to_room[:, layers.wall] = end_conductances(case, faces, wall_areas)
    loss = per_cell(profile.heat.insulation) / np.diff(faces)
    to_room[:, -1] += _skin_conductance(profile, layers, mean(T_surface), loss) * np.diff(faces)
    calming = case.tube.calming_volume * float(fluid.at(T_in).density * fluid.at(T_in).specific_heat)
    return Coefficients(faces, layers, tuple(streams), released, to_room, case.ambient.temperature, calming)


def _inner_film(profile: Profile) -> Array:
    """The steady model's own h. Where no heat flows it has none, and that of developed flow stands in."""
    run, x, excess = profile.run, profile.axis.centres, profile.T_wall_inner - profile.T_bulk
    known = (np.abs(excess) > max(0.01 * np.abs(excess).max(), 1e-6)) & (excess * profile.q_inner > 0)
    if known.any():
        return np.interp(x, x[known], profile.q_inner[known] / excess[known])
    diameter, fluid = run.case.tube.inner_diameter, run.case.fluid.properties.at(profile.T_bulk)
    turbulent = intermittency(run, estimate(run)).at(x)
    stirred = np.maximum(gnielinski(np.maximum(reynolds(profile.mass_flow, diameter, fluid), 1500), fluid.Pr), 48 / 11)
    return ((1 - turbulent) * 48 / 11 + turbulent * stirred) * fluid.conductivity / diameter


def _skin_conductance(profile: Profile, layers: Layers, T_surface: Array, loss: Array) -> Array:
    """From the outermost ring to the room, per metre. `T_surface` is under the insulation."""
    insulation, T_room = profile.run.case.insulation, profile.run.case.ambient.temperature
    if insulation is None:
        return np.zeros_like(loss)
    thickness = np.diff(np.log(layers.faces[layers.insulation.start :]))
    T_skin = T_surface - loss * np.sum(thickness / (2 * np.pi * layers.conductivity[layers.insulation]))
    diameter = 2 * layers.faces[-1]
    h = insulation.surface_coefficient or room_coefficient(T_skin, T_room, diameter, insulation.emissivity)
    return np.full_like(loss, np.pi * diameter) / (1 / h + layers.half_resistances[-1])
