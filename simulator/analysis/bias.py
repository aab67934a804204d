"""Reduced minus true Nu with perfect sensors, split by cause.

Nu is q D / k (T_wall − T_bulk), and a procedure gets each of q, T_wall and T_bulk a little wrong. The truth says how
much of each error comes from each cause. What that account misses is left as the remainder.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from simulator.arrays import Array
from simulator.dimensionless import ratio
from simulator.models.interpolation import cubic
from simulator.models.profile import Profile
from simulator.models.solution import Solution
from simulator.notices import Notice, named
from simulator.reduction.reduced import Reduced

CAUSES = {
    "insulation": "insulation loss",
    "axial_conduction": "axial conduction",
    "resistivity": "changing resistivity",
    "linear_bulk": "linear bulk temperature",
    "uniform_u": "uniform U",
    "wall_drop": "wall-drop formula",
    "periphery": "thermocouples' angles",
    "remainder": "remainder",
}
Table = dict[str, Array]


def bias_of(solution: Solution, ideal: Reduced) -> pd.DataFrame:
    """In % of the true Nu. `U_percent` is the error bar that the case's instruments would put on the same point."""
    T_wall = {
        int(row.run[0]): row.T_wall for part in ideal.parts for row in map(part.measured.rows, range(part.run_count))
    }
    parts = [
        _Split(profile, ideal.procedure, true, reduced, T_wall[profile.run.number])
        for profile, true, reduced in zip(solution.profiles, _by_run(solution), _by_run(ideal), strict=True)
    ]
    table = solution.stations[["run", "station", "x"]].assign(
        Nu_true=solution.stations["Nu"], Nu_ideal=ideal.stations["Nu"]
    )
    table["bias"] = 100 * (table["Nu_ideal"] / table["Nu_true"] - 1)
    causes = pd.concat([pd.DataFrame(part.shares()) for part in parts], ignore_index=True).fillna(0)
    causes["remainder"] = table["bias"] - causes.sum(axis=1)
    table = table.join(causes.where(table["bias"].notna(), axis=0).add_prefix("bias_"))
    U = 100 * ideal.stations["U_Nu"] / table["Nu_true"].abs()
    return table.assign(U_percent=U, exceeds_error_bar=table["bias"].abs() > U)


def _by_run(result: Solution | Reduced) -> Iterator[Table]:
    names = ["x", "q_inner", "T_wall_inner", "T_bulk"]
    for block in result.stations[names].to_numpy().reshape(len(result.runs), -1, len(names)):
        yield dict(zip(names, block.T, strict=True))


def bias_notices(bias: pd.DataFrame) -> Iterator[Notice]:
    for run, rows in bias[bias["exceeds_error_bar"] & (bias["U_percent"] > 0)].groupby("run"):
        worst = rows.loc[(rows["bias"].abs() - rows["U_percent"]).idxmax()]
        cause = worst.filter(like="bias_").astype(float).abs().idxmax().removeprefix("bias_")
        yield Notice(
            int(run),
            "bias-exceeds-uncertainty",
            f"the reduction's bias in Nu exceeds the error bar at {named('station', rows['station'])}. At station "
            f"{worst.station} it is {worst.bias:+.1f} % against ±{worst.U_percent:.1f} %, mostly from {CAUSES[cause]}.",
        )


class _Split:
    """One run. Each cause has errors in the flux, and in wall minus bulk."""

    def __init__(self, profile: Profile, procedure: str, true: Table, reduced: Table, T_wall: Array) -> None:
        self._profile, self._procedure, self._true, self._reduced = profile, procedure, true, reduced
        self._case, self._x, self._T_wall = profile.run.case, true["x"], T_wall

    def shares(self) -> Table:
        true, reduced = self._true, self._reduced
        excess, reduced_excess = (table["T_wall_inner"] - table["T_bulk"] for table in (true, reduced))
        q_ratio, excess_ratio = (
            ratio(reduced["q_inner"], true["q_inner"], true["q_inner"] != 0),
            ratio(reduced_excess, excess, excess != 0),
        )
        # With the mean of each ratio's two ends, the shares of a quotient add up exactly.
        inverse = ratio(1.0, excess_ratio, excess_ratio != 0)
        by_flux = ratio((1 + inverse) / 2, true["q_inner"], true["q_inner"] != 0)
        by_excess = -ratio((1 + q_ratio) / 2 * inverse, excess, excess != 0)
        return {name: 100 * (by_flux * q + by_excess * T) for name, q, T in self._errors()}

    def _errors(self) -> Iterator[tuple[str, Array | float, Array]]:
        profile, true, reduced = self._profile, self._true, self._reduced
        periphery = self._T_wall - profile.at(self._x, profile.mean_around(profile.T_sensor))[:, 0]
        wall, bulk = reduced["T_wall_inner"] - true["T_wall_inner"], reduced["T_bulk"] - true["T_bulk"]
        if self._procedure == "wilson-plot":
            yield "uniform_u", reduced["q_inner"] - true["q_inner"], wall - bulk
            return
        if profile.annulus:
            yield "uniform_u", reduced["q_inner"] - true["q_inner"], -bulk
        elif self._procedure != "corrected":
            yield from self._uneven_heat()
        yield "wall_drop", 0.0, wall - periphery
        yield "periphery", 0.0, periphery

    def _uneven_heat(self) -> Iterator[tuple[str, Array | float, Array]]:
        profile, axis, x, fluid = self._profile, self._profile.axis, self._x, self._case.fluid.properties
        (start, end), perimeter, heat = profile.run.heated_span, self._case.tube.perimeter, profile.heat
        heated, T_in = np.clip(x - start, 0, end - start), profile.run.flow.inlet_temperature
        even = heat.supply.power * np.diff(np.clip(axis.faces, start, end)) / (end - start)
        conducted = profile.q_inner * perimeter * axis.widths - heat.released + heat.insulation
        capacity = profile.mass_flow * fluid.at(self._true["T_bulk"]).specific_heat
        for name, cells in (
            ("insulation", -heat.insulation),
            ("axial_conduction", conducted),
            ("resistivity", heat.released - even),
        ):
            local, upstream = profile.at(x, cells / axis.widths), cubic(x, axis.faces, np.append(0, np.cumsum(cells)))
            if self._procedure == "electrical":
                # It follows the heat released, and nothing else.
                seen = (self._reduced["q_inner"] * perimeter - heat.supply.power / (end - start)) * (
                    name == "resistivity"
                )
            else:
                seen = cells.sum() / (end - start)
            yield name, (seen - local) / perimeter, (upstream - seen * heated) / capacity
        if self._procedure != "electrical":
            # Even with an even flux it is the enthalpy that rises in a line, and not the temperature.
            H_in, H_out, share = fluid.at(T_in).enthalpy, fluid.at(profile.T_out).enthalpy, heated / (end - start)
            line = T_in + (profile.T_out - T_in) * share
            yield "linear_bulk", 0.0, fluid.temperature(H_in + (H_out - H_in) * share, line) - line
