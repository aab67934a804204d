"""`corrected`: a heated tube reduced with its losses, its local Joule heat and its wall's conduction."""

import numpy as np

from simulator.arrays import Array
from simulator.case.sensor_errors import COVERAGE
from simulator.dimensionless import ratio
from simulator.physics.surroundings import outside_wall
from simulator.reduction.axial_fit import Fin, fitted
from simulator.reduction.common import Columns, Outcome, fill_gaps, heat_balance, length_average, running_integral
from simulator.reduction.linear_bulk import linear_bulk
from simulator.reduction.measured import Measured
from simulator.reduction.rig import Rig

_ANGLES = {"h_top": 0, "h_side": 90, "h_bottom": 180}
_LEAST_STATIONS, _NEGLIGIBLE = 2, 0.02


def corrected(measured: Measured, rig: Rig) -> Outcome:
    """The probes fix how much heat the fluid gained, and the rig's description and the wall's readings fix where."""
    if rig.method is None:
        return linear_bulk(measured, rig)
    wall, fluid = _Wall(measured, rig), rig.case.fluid.properties
    capacity = measured.mass_flow * rig.stated.get("specific_heat", 1.0)
    H_in = fluid.at(measured.T_in).enthalpy
    Q_fluid = capacity * (fluid.at(measured.T_out).enthalpy - H_in)
    Q_loss = wall.lost_upstream[:, -1:] + wall.leaks[0] + wall.leaks[1]
    released, released_upstream = wall.released(Q_fluid + Q_loss)
    net_upstream = (released_upstream - wall.lost_upstream)[:, :-1]

    def bulk(Q_upstream: Array) -> Array:
        guess = measured.T_in + (measured.T_out - measured.T_in) * ratio(Q_upstream, Q_fluid, Q_fluid != 0)
        state = fluid.at(guess := np.where(np.isnan(guess), measured.T_in, guess))
        # c_p varies so little that one Newton step from here is exact to a microkelvin.
        return guess + (H_in + Q_upstream / capacity - state.enthalpy) / state.specific_heat

    excess = measured.T_wall - wall.drop(released, 0.0) - bulk(net_upstream)
    source = (Q_fluid + wall.leaks[0] + wall.leaks[1]) / rig.heated_length
    conducted, conducted_upstream, is_doubtful = _along_the_wall(measured, rig, wall, excess, source)
    T_bulk, T_inner = bulk(net_upstream + conducted_upstream), measured.T_wall - wall.drop(released, conducted)
    q = (released - wall.loss + conducted) / (np.pi * rig.diameter) * rig.is_heated
    local = {"T_bulk": T_bulk, "T_wall_inner": T_inner, "q_inner": q}
    local |= rig.groups(measured.mass_flow, rig.x, T_bulk, q, T_inner - T_bulk) | wall.around(q, T_inner - T_bulk)
    mean = length_average(measured, rig, local, (measured.T_in + measured.T_out) / 2, Q_fluid)
    Q_electric = measured.voltage * measured.current
    balance = heat_balance(Q_electric, Q_fluid + Q_loss, Q_electric, rig)
    return Outcome(local, mean | balance | {"Q_fluid": Q_fluid, "Q_loss": Q_loss}, doubtful=is_doubtful)


class _Wall:
    """Heat rates are per metre, at the stations."""

    def __init__(self, measured: Measured, rig: Rig) -> None:
        self._measured, self._rig, case = measured, rig, rig.case
        self._T = fill_gaps(measured.T_wall, rig)
        factor = rig.stated.get("heat_loss", 1.0)
        self.loss = factor * outside_wall(case).loss(self._T)[0]
        # The unheated ends lose heat as their nearest stations do.
        self.lost_upstream = running_integral(self.loss, rig) + self.loss[:, :1] * rig.start
        self.lost_upstream[:, -1:] += self.loss[:, -1:] * (case.tube.length - rig.end)
        ends = (case.ends.inlet_conductance, self._T[:, :1]), (case.ends.outlet_conductance, self._T[:, -1:])
        self.leaks = [factor * conductance * (T - case.ambient.temperature) for conductance, T in ends]
        per_station = np.mean([len(pattern) for pattern in case.stations.angles])
        error = 0 if case.instruments.ideal else case.instruments.thermocouple.fixed_error.absolute
        self.scatter = float(error / COVERAGE / np.sqrt(per_station))

    def released(self, total: Array) -> tuple[Array, Array]:
        """The heat released at each station, and upstream of each station and of the outlet."""
        rig = self._rig
        shape = rig.case.tube.material.resistivity_at(self._T) if rig.method == "joule" else np.ones_like(self._T)
        upstream = running_integral(np.asarray(shape), rig)
        return total * shape / upstream[:, -1:] * rig.is_heated, total * upstream / upstream[:, -1:]

    def drop(self, released: Array, conducted: Array | float) -> Array:
        """From the junction to the inner surface. Heat that is made or arrives within the wall crosses less of it."""
        rig, outer = self._rig, self._rig.case.tube.outer_diameter
        within = conducted + released * (rig.method == "joule")
        from_outside = released + conducted - within - self.loss
        log = np.log(rig.junction_diameter / rig.diameter)
        spread = (outer**2 * log - (rig.junction_diameter**2 - rig.diameter**2) / 2) / (outer**2 - rig.diameter**2)
        return (from_outside * log + within * spread) / (2 * np.pi * rig.wall_conductivity)

    def around(self, q: Array, excess: Array) -> Columns:
        """h from the local flux and temperature. In the wall, order m goes as cos mθ cosh(m ln r_o/r)."""
        rig, outer = self._rig, self._rig.case.tube.outer_diameter
        across, to_junction = np.log(outer / rig.diameter), np.log(outer / rig.junction_diameter)
        fluxes, excesses = [q], [excess]
        for order, amplitude in enumerate((self._measured.T_cos, self._measured.T_cos2), start=1):
            gain = (
                -2
                * order
                * rig.wall_conductivity
                / rig.diameter
                * np.sinh(order * across)
                / np.cosh(order * to_junction)
            )
            # Wiener's filter: where the sensors' error would pass for more flux than can be there, the order fades.
            trust = ratio(q**2, q**2 + 2 * (order * gain * self.scatter) ** 2, q != 0)
            fluxes.append(trust * gain * amplitude)
            excesses.append(trust * amplitude * np.cosh(order * across) / np.cosh(order * to_junction))
        columns = {}
        for name, angle in _ANGLES.items():
            cosines = np.cos(np.radians(angle) * np.arange(3))
            flux, difference = (sum(map(np.multiply, cosines, series)) for series in (fluxes, excesses))
            columns[name] = ratio(flux, difference, difference * q > 0)
        return columns


def _along_the_wall(measured: Measured, rig: Rig, wall: _Wall, excess: Array, source: Array) -> tuple[Array, ...]:
    """Each run is fitted once, for a source of 1 W/m. Its other draws follow that fit, scaled to their own source."""
    tube, x, runs = rig.case.tube, rig.nominal_x, len(excess) // rig.draws
    conducted, upstream, is_doubtful = np.zeros_like(excess), np.zeros_like(excess), np.ones(runs, dtype=bool)
    capacity = measured.mass_flow * rig.fluid_at((measured.T_in + measured.T_out) / 2).specific_heat
    conduction = rig.wall_conductivity * np.pi / 4 * (tube.outer_diameter**2 - rig.diameter**2) + 0 * source
    thickness, excess = (tube.outer_diameter - tube.inner_diameter) / 2, ratio(excess, source, source != 0)
    for run in range(runs):
        rows, known = slice(run, None, runs), np.isfinite(excess[run]) & rig.is_heated
        if known.sum() < _LEAST_STATIONS or excess[run, known].max() <= 0:
            continue
        leaks = wall.leaks[0][run, 0] / source[run, 0], wall.leaks[1][run, 0] / source[run, 0]
        fin = Fin(tube.length, rig.start, rig.end, thickness, conduction[run, 0], capacity[run, 0], leaks)
        fit = fitted(fin, tuple(x[known]), tuple(excess[run, known]), wall.scatter / abs(source[run, 0]))
        shares = fit.conducted(x, excess[rows][:, known])
        conducted[rows], upstream[rows] = (part * source[rows] * conduction[rows] / conduction[run] for part in shares)
        # A poor fit matters only where there is something to correct.
        is_doubtful[run] = not fit.is_sound and np.abs(shares[0][0, known]).max() > _NEGLIGIBLE
    return conducted, upstream, is_doubtful
