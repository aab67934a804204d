"""The mass flow of a run. When a Reynolds number is given, it depends on the outlet temperature."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array, Real
from simulator.case.schema import Run
from simulator.dimensionless import modified_grashof, velocity_head
from simulator.physics.exchanger import Exchange, lumped_exchange
from simulator.physics.heater import supply_at
from simulator.physics.surroundings import outside_wall

_CANDIDATE_RISES = np.concatenate([[0], np.geomspace(0.1, 1e4, 120)])
# Crane's Technical Paper 410, for turbulent flow.
_ENTRANCE_HEADS = {"square-edged": 0.5, "re-entrant": 0.78, "bellmouth": 0.04, "fully-developed": 0.0}


class Throughflow(NamedTuple):
    """`Re` and `Pr` are at the mean of the inlet and outlet temperatures."""

    mass_flow: float
    T_out: float
    Re: float
    Pr: float
    exchange: Exchange | None = None
    """The estimate of a tube-in-tube rig."""


def estimate(run: Run) -> Throughflow:
    """From a lumped heat balance: enough to choose a model, size its grid and start it."""
    case, fluid, T_in = run.case, run.case.fluid.properties, run.flow.inlet_temperature
    if run.annulus:
        exchange = lumped_exchange(run, partial(_mass_flow, run))
        return settle(run, None, T_in + exchange.rise)._replace(exchange=exchange)
    loss, slope = outside_wall(case).loss(np.array([T_in]))
    gain = supply_at(run, T_in).power - loss[0] * case.tube.length
    # Candidates move away from the inlet temperature, so the first balance found is the one that a rig would reach.
    rises = math.copysign(1, gain) * _CANDIDATE_RISES
    mean = fluid.at(T_in + rises / 2)
    capacity = _mass_flow(run, mean.viscosity) * mean.specific_heat
    units = np.maximum(slope[0] * case.tube.length / capacity, 1e-12)
    shortfall = np.abs(gain) / capacity * -np.expm1(-units) / units - _CANDIDATE_RISES
    past = max(int(np.argmax(shortfall <= 0)), 1) if shortfall.min() <= 0 else len(rises) - 1
    rise = np.interp(0, -shortfall[past - 1 : past + 1], rises[past - 1 : past + 1])
    return settle(run, None, T_in + float(rise) * bool(gain))


def settle(run: Run, mass_flow: float | None, T_out: float) -> Throughflow:
    """The flow to use next, given that `mass_flow` led to `T_out`."""
    T_in = run.flow.inlet_temperature
    mean = run.case.fluid.properties.at(np.array([0, 0.01]) + (T_in + T_out) / 2)
    viscosity, warmer = mean.viscosity.tolist()
    target = float(_mass_flow(run, viscosity))
    if mass_flow is not None and run.flow.reynolds is not None:
        # A Newton step: less flow warms the fluid, which thins it, which asks for less flow still.
        feedback = 1 + math.log(warmer / viscosity) / 0.01 * (T_out - T_in) / 2
        target = mass_flow * (target / mass_flow) ** (1 / max(feedback, 0.4))
    Pr = viscosity * float(mean.specific_heat[0] / mean.conductivity[0])
    return Throughflow(target, T_out, 4 * target / (run.case.tube.perimeter * viscosity), Pr)


def restart(run: Run, estimate: Throughflow, T_out: float) -> Throughflow:
    """The estimate, bettered by an earlier solution's outlet temperature."""
    return settle(run, None, T_out)._replace(exchange=estimate.exchange)


def _mass_flow(run: Run, mean_viscosity: Real) -> Real:
    flow = run.flow
    if flow.reynolds is not None:
        return flow.reynolds * run.case.tube.perimeter * mean_viscosity / 4
    if flow.volume_flow is not None:
        return flow.volume_flow * float(run.case.fluid.properties.at(flow.inlet_temperature).density)
    assert flow.mass_flow is not None
    return flow.mass_flow


def buoyancy_of(run: Run, flow: Throughflow) -> tuple[float, float]:
    """The largest Gr* and the largest Gr*·Pr along the tube, from the estimate alone."""
    case, (start, end), T_in = run.case, run.heated_span, run.flow.inlet_temperature
    if flow.exchange:
        shares = flow.exchange.share(np.linspace(0, 1, 11))
        T, flux = T_in + flow.exchange.rise * (shares[:-1] + shares[1:]) / 2, flow.exchange.flux * 10 * np.diff(shares)
    else:
        T = np.linspace(T_in, flow.T_out, 3)
        supplied = supply_at(run, float(T[1])).power / (end - start)
        flux = (supplied - outside_wall(case).loss(T)[0]) / case.tube.perimeter
    fluid = case.fluid.properties.at(T)
    Gr_star = np.abs(modified_grashof(flux, case.tube.inner_diameter, fluid, case.model.gravity))
    return float(Gr_star.max()), float((Gr_star * fluid.Pr).max())


def modified_rayleigh_of(run: Run, flow: Throughflow) -> float:
    return buoyancy_of(run, flow)[1]


def acceleration_drop(run: Run, mass_flow: float, faces: Array, bulk_density: Array) -> Array:
    """The pressure spent in each cell on speeding up a fluid that expands."""
    mass_flux = 4 * mass_flow / (math.pi * run.case.tube.inner_diameter**2)
    centres = (faces[:-1] + faces[1:]) / 2
    return mass_flux**2 * np.diff(np.interp(faces, centres, 1 / bulk_density))


def entrance_loss(run: Run, mass_flow: float) -> float:
    """The total pressure lost on the way into the tube, upstream of every tap."""
    tube, density = run.case.tube, run.case.fluid.properties.at(run.flow.inlet_temperature).density
    return _ENTRANCE_HEADS[tube.inlet] * float(velocity_head(mass_flow, tube.inner_diameter, density))
