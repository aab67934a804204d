"""One plan through the virtual rig, and the figures that the goals are judged on."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simulator.analysis.regimes import _RAYLEIGH_POWER, MIXED_GAIN
from simulator.arrays import Array
from simulator.case.schema import Case
from simulator.correlations.forced import churchill_ozoe, shah_local_flux
from simulator.errors import InputError, SolveError
from simulator.instruments.measurement import measure
from simulator.models.solution import Solution, simulate
from simulator.notices import RigWarning
from simulator.reduction.reduced import Reduced, reduce_quietly
from simulator.studies.design.goals import Goals
from simulator.studies.design.plans import ENTRANCE_STATIONS, Plan, campaign, case_of
from simulator.studies.design.ranges import true_readings

FAST, COARSE, FULL = "fast", "coarse", "full"
"""`1d`; the resolved models on half their grid; and the case exactly as it is handed over."""

_MEASURING = slice(len(ENTRANCE_STATIONS), None)
_TRANSITION = (2000, 4000)
_AROUND_TRANSITION = 4


class Trial(NamedTuple):
    """Each of `measures` has a value for every run. A plan that boils, or cannot be solved, has a `failure`."""

    plan: Plan
    measures: dict[str, Array]
    failure: str = ""


def try_plan(goals: Goals, plan: Plan, level: str, reynolds: Sequence[float] | None = None) -> Trial:
    changes = {}
    if level != FULL:
        cheaper = {"level": "1d"} if level == FAST else {"refinement": max(goals.model.refinement / 2, 0.25)}
        changes["model"] = goals.model.model_dump() | cheaper
        flows = list(reynolds or deciding_points(goals))
        changes["flow"] = {"inlet_temperature": goals.flow.inlet_temperature, "reynolds": flows}
    try:
        return Trial(plan, measures_of(*run_perfectly(case_of(goals, plan, changes))))
    except (InputError, SolveError) as error:
        return Trial(plan, {}, str(error).split(": ", 2)[-1].partition(". ")[0])


def deciding_points(goals: Goals) -> Sequence[float]:
    """Within one regime every figure is worst at one end of the range."""
    points = campaign(goals)
    places = {0, len(points) - 1}
    if not is_one_regime(goals):
        first, last = np.searchsorted(points, _TRANSITION) if _has_usual_transition(goals) else (0, len(points))
        places |= set(np.linspace(max(first - 1, 0), min(last, len(points) - 1), _AROUND_TRANSITION).round())
    return [points[int(place)] for place in sorted(places)]


def is_one_regime(goals: Goals) -> bool:
    low, high = goals.flow.reynolds[0], goals.flow.reynolds[-1]
    if _has_usual_transition(goals):
        return high <= _TRANSITION[0] or low >= _TRANSITION[1]
    return high <= min(goals.transition.onset if goals.transition else np.inf, _TRANSITION[0])


def _has_usual_transition(goals: Goals) -> bool:
    return goals.offer.inlet != "bellmouth" and not goals.transition


def run_perfectly(case: Case) -> tuple[Solution, Reduced]:
    """Error-free readings give the uncertainty to expect of the real instruments, with no luck in it."""
    with warnings.catch_warnings(action="ignore", category=RigWarning):
        solution = simulate(case)
    return solution, reduce_quietly(measure(solution, ideal=True), case)


def measures_of(solution: Solution, reduced: Reduced) -> dict[str, Array]:
    truth, count = solution.runs, len(solution.runs)
    local = reduced.stations["U_Nu"].to_numpy() / reduced.stations["Nu"].to_numpy()
    mean_Nu, mean_f = (reduced.runs[f"U_{name}"].to_numpy() / reduced.runs[name].to_numpy() for name in ("Nu", "f"))
    return {
        **{name: truth[name].to_numpy() for name in ("Re", "M", "T_wall_max", "voltage", "current", "dp")},
        "heat_loss": np.abs(truth["Q_loss"].to_numpy()) / truth["Q_electric"].to_numpy(),
        "uncertainty_Nu": np.maximum(local.reshape(count, -1).max(axis=1), mean_Nu),
        "uncertainty_f": mean_f,
        **{f"{name}_reading": np.abs(values).max(axis=1) for name, values in true_readings(solution).items()},
        **_regime_measures(solution),
    }


def _regime_measures(solution: Solution) -> dict[str, Array]:
    """Over the measuring length, by the rules of `find_regimes`, but as distances from each threshold."""
    is_laminar = solution.runs["regime"].to_numpy() == "laminar"
    Nu, Re, Pr, Gz, Gr_star = (solution.by_station(name)[:, _MEASURING] for name in ("Nu", "Re", "Pr", "Gz", "Gr_star"))
    over_forced = Nu / (shah_local_flux(Gz) if solution.case.tube.developed_inlet else churchill_ozoe(Gz, Pr))
    # Developed flow that is mixed or turbulent still follows the properties along the tube.
    trend = np.where(is_laminar[:, None], (np.abs(Gr_star) * Pr + 1) ** _RAYLEIGH_POWER, Re**0.8 * Pr**0.4)
    from_own = np.abs(Nu / trend / np.median((Nu / trend)[:, -3:], axis=1, keepdims=True) - 1).max(axis=1)
    from_forced = np.where(is_laminar, np.abs(Nu * 11 / 48 - 1).max(axis=1), from_own)
    is_mixed = np.median(over_forced[:, -3:], axis=1) > MIXED_GAIN
    return {
        "most_gain": np.where(is_laminar, over_forced.max(axis=1) - 1, 0),
        "least_gain": np.where(is_laminar, over_forced.min(axis=1) - 1, np.inf),
        "departure_forced": from_forced,
        "departure_mixed": from_own,
        "departure_any": np.where(is_mixed, from_own, from_forced),
    }
