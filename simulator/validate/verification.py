"""Checks that the models solve their equations: exact solutions, orders of convergence and second methods."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from simulator.arrays import Array
from simulator.case.files.load import load_case
from simulator.case.schema import Case
from simulator.correlations.friction import blasius, shah_apparent
from simulator.models.solution import simulate
from simulator.validate.check import Check, figures, worst_pair
from simulator.validate.ideal import DIAMETER, HARD_CASES, developed_turbulence, graetz_nusselt, ideal_rig

Task = Callable[[], Iterable[Check]]
_RIGS = ("axial-conduction", "steel-4mm", "copper-4mm", "copper-11mm", "steel-8mm")


def verified(
    quantity: str, tolerance: float, source: str, values: Any, references: Any, rig: str = "ideal tube", **more: Any
) -> Check:
    """Return the check of a value against its reference, or of the worst among several."""
    return Check("verification", rig, quantity, *worst_pair(values, references), tolerance, source, **more)


calibrated = partial(verified, evidence="calibration", independent=False)


def station_nusselt(case: Case) -> Array:
    return simulate(case).stations["Nu"].to_numpy()


def _exact(name: str, quantity: str, tolerance: float, level: str, **settings: Any) -> Iterator[Check]:
    table = figures("exact")[name]
    Nu = station_nusselt(ideal_rig(table["x_star"], model__level=level, **settings))
    yield verified(f"{level}: {quantity}, at worst", tolerance, table["source"], Nu, table["values"])


def _entrance_friction() -> Iterator[Check]:
    z = np.geomspace(1e-4, 0.5, 30)
    drops = simulate(ideal_rig([0.1], tube__inlet="square-edged")).profiles[0].drop_to(z * DIAMETER * 1000)
    yield verified(
        "2d: apparent f·Re from a uniform inlet, at worst", 3, "Shah (1978)", drops / (5 * z), shah_apparent(z)
    )


def _convergence_order(level: str) -> Iterator[Check]:
    grids = (1, 2) if level == "3d" else (0.5, 1)
    errors = [
        station_nusselt(ideal_rig([0.05], Pr=700, model={"level": level, "refinement": n})) - graetz_nusselt([0.05])
        for n in grids
    ]
    order = float(np.log2(np.abs(errors[0] / errors[1]))[0])
    yield verified(f"{level}: order of convergence", 15, "The Graetz solution", order, 2)


def _second_methods(rig: str) -> Iterator[Check]:
    ours, fipy = (
        simulate(load_case(rig, {"tube.inlet": "fully-developed", "model.level": n})) for n in ("2d", "2d-fipy")
    )
    T_in, columns = ours.runs["T_in"][0], ["T_bulk", "T_wall_inner", "T_wall_top"]
    mine, theirs = (solution.stations[columns].to_numpy().ravel() - T_in for solution in (ours, fipy))
    at = np.abs(mine - theirs).argmax()
    share = 100 * (mine[at] - theirs[at]) / (ours.runs["T_out"][0] - T_in)
    quantity = "2d against 2d-fipy: K above the inlet, error as a share of the rise"
    yield verified(quantity, 0.5, "FiPy", mine[at], theirs[at], rig, error=share)
    flat, marched = (station_nusselt(load_case(rig, {"model": {"level": n, "gravity": 0}})) for n in ("2d", "3d"))
    yield verified("3d without gravity against 2d: Nu, at worst", 0.5, "2d", marched, flat, rig)


def _grid_and_energy(name: str) -> Iterator[Check]:
    rig, settings = HARD_CASES[name]
    usual, fine = (simulate(load_case(rig, settings | {"model.refinement": n})) for n in (1, 3))
    Nu, finer, run = usual.stations["Nu"], fine.stations["Nu"], usual.runs.iloc[0]
    yield verified("3d: Nu on the default grid, at worst", 1, "Three times the resolution", Nu, finer, name)
    yield verified("3d: heat accounted for, W", 1e-4, "Conservation", run.Q_fluid + run.Q_loss, run.Q_electric, name)


def _effectiveness() -> Iterator[Check]:
    fluid = {"density": 1000, "viscosity": 1e-3, "conductivity": 0.6, "specific_heat": 4200}
    annulus = {"shell_diameter": 0.02, "inlet_temperature": 60, "mass_flow": 0.005, "coefficient": 500, "fluid": fluid}
    settings: dict[str, Any] = {"flow": {"inlet_temperature": 20, "mass_flow": 0.005}, "model": {"level": "1d"}}
    for direction in ("counterflow", "parallel"):
        case = ideal_rig([0.05], heating=None, annulus=annulus | {"direction": direction}, **settings)
        run = simulate(case).profiles[0]
        # The method holds for the sum of the local UA.
        h = run.q_inner / (run.T_wall_inner - run.T_bulk)
        units = np.pi * DIAMETER * run.axis.widths @ (1 / (1 / h + 1 / 500 + 1e-4 * DIAMETER / 0.02)) / 21
        exact = units / (1 + units) if direction == "counterflow" else -np.expm1(-2 * units) / 2
        yield verified(f"1d: effectiveness, balanced {direction}", 0.1, "ε-NTU", (run.T_out - 20) / 40, exact)


def _turbulent_friction() -> Iterator[Check]:
    """Check turbulent f. It counts as calibration: the closure was fitted to other friction data at these Re."""
    dns = figures("exact")["dns_friction"]
    for Re, reference in zip(dns["Re"], dns["values"], strict=True):
        yield calibrated(f"2d: turbulent f at Re {Re}", 5, dns["source"], developed_turbulence(Re, 1).f, reference)
    Re = np.array([4e3, 1e4, 2e4, 5e4])
    f = [developed_turbulence(each, 1).f for each in Re]
    yield calibrated("2d: turbulent f from Re 4,000 to 50,000, at worst", 5, "Blasius", f, blasius(Re))


def tasks(quick: bool) -> list[Task]:
    jacket = {"shell_diameter": 0.012, "inlet_temperature": 30, "mass_flow": 1000, "coefficient": 1e9}
    isothermal = {"heating": None, "annulus": jacket, "tube__material": "copper"}
    levels = ("2d", "2d-fipy", "3d")
    return [
        *(partial(_exact, "graetz_flux", "Graetz Nu at uniform flux", 0.5, level) for level in levels),
        *(
            partial(_exact, "graetz_temperature", "Graetz Nu at uniform temperature", 0.5, n, **isothermal)
            for n in ("2d", "3d")
        ),
        partial(_exact, "simultaneous", "simultaneous development", 2, "2d", tube__inlet="square-edged"),
        _entrance_friction,
        *(partial(_convergence_order, level) for level in levels),
        *(partial(_second_methods, rig) for rig in _RIGS[: 1 if quick else None]),
        *(partial(_grid_and_energy, name) for name in list(HARD_CASES)[: 1 if quick else None]),
        _effectiveness,
        _turbulent_friction,
    ]
