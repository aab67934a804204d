"""`wilson-plot`: the two sides' resistances told apart by how UA changes with the flows, with no wall thermocouples."""

import numpy as np

from simulator.arrays import Array
from simulator.correlations.annulus import annulus_nusselt
from simulator.correlations.turbulent import gnielinski
from simulator.dimensionless import ratio, reynolds
from simulator.errors import InputError
from simulator.reduction.common import Outcome
from simulator.reduction.measured import Measured
from simulator.reduction.rig import Rig
from simulator.reduction.terminals import Terminals

_SAME_FLOW = 0.03
_LEAST_SPREAD = 1.2
_LEAST_TURBULENT_RE = 4000.0


def wilson_plot(measured: Measured, rig: Rig) -> Outcome:
    """Each side's resistance is its correlation's, times a factor that is fitted to all the runs.

    Only the annulus's factor is kept. Each run's inner resistance is then what is left of its own 1/UA.
    """
    assert rig.shell is not None
    ends, tube, shell = Terminals(measured, rig), rig.case.tube, rig.shell.diameter
    T_bulk = ends.mean_T_bulk
    inner, outer = rig.fluid_at(T_bulk), ends.annulus_fluid
    Re = reynolds(measured.mass_flow, rig.diameter, inner)
    Nu = gnielinski(np.maximum(Re, _LEAST_TURBULENT_RE), inner.Pr)
    inner_shape = 1 / (np.pi * Nu * inner.conductivity * rig.length)
    gap, outer_Re = (
        shell - tube.outer_diameter,
        reynolds(measured.annulus_mass_flow, shell + tube.outer_diameter, outer),
    )
    outer_Nu = annulus_nusselt(outer_Re, outer.Pr, tube.outer_diameter / shell)
    outer_shape = gap / (np.pi * tube.outer_diameter * rig.length * outer_Nu * outer.conductivity)

    both = 1 / ends.UA - ends.wall_resistance
    by_draw = [values.reshape(rig.draws, -1) for values in (both, inner_shape, outer_shape, measured.mass_flow, Re)]
    factors = _annulus_factors(by_draw[0], by_draw[1], by_draw[2], _series(*(values[0] for values in by_draw)))
    outer_resistance = (factors[:, None] * by_draw[2]).reshape(-1, 1)
    excess = ends.Q_fluid * ends.inner_resistance(outer_resistance)
    local_excess = excess * ends.flux(rig.x) * rig.heated_area / ends.Q_fluid_or_nan
    return ends.outcome(outer_resistance, T_bulk + excess, ends.T_bulk(rig.x) + local_excess)


def _series(both: Array, inner: Array, outer: Array, mass_flow: Array, Re: Array) -> list[Array]:
    """The sets of runs within which the tube's factor is one number."""
    usable = np.isfinite(both * inner * outer)
    series = _series_of_equal_flow(mass_flow, usable)
    varied = [rows for rows in series if rows.sum() > 1 and outer[rows].max() > _LEAST_SPREAD * outer[rows].min()]
    if not varied:
        # The tube's flow was varied instead, so its correlation must hold from run to run.
        rows = usable & (Re >= _LEAST_TURBULENT_RE)
        ratios = (inner / outer)[rows]
        varied = [rows] if rows.sum() > 1 and ratios.max() > _LEAST_SPREAD * ratios.min() else []
    if np.sum(varied) < len(varied) + 2:
        raise InputError(
            "wilson-plot: needs three or more sound runs that vary annulus.mass_flow at one flow in the tube, or vary "
            f"the tube's flow above Re {_LEAST_TURBULENT_RE:.0f}. Either must change a resistance by a fifth or more"
        )
    return varied


def _annulus_factors(both: Array, inner: Array, outer: Array, series: list[Array]) -> Array:
    """For each draw, by least squares in shares of `both`, with each series' own factor projected out."""
    overlap, size = np.zeros(len(both)), np.zeros(len(both))
    for rows in series:
        tube, annulus = inner[:, rows] / both[:, rows], outer[:, rows] / both[:, rows]
        apart = annulus - tube * ((tube * annulus).sum(axis=1) / (tube**2).sum(axis=1))[:, None]
        overlap, size = overlap + apart.sum(axis=1), size + (apart**2).sum(axis=1)
    return ratio(overlap, size, overlap > 0)


def _series_of_equal_flow(mass_flow: Array, usable: Array) -> list[Array]:
    series, left = [], usable.copy()
    while left.any():
        series.append(left & (mass_flow <= (1 + _SAME_FLOW) * mass_flow[left].min()))
        left &= ~series[-1]
    return series
