"""The whole way through: simulate, measure, reduce, and compare with the truth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from simulator.analysis.bias import true_bias
from simulator.analysis.findings import Findings, findings_of
from simulator.analysis.reference import true_as_reduced
from simulator.case.schema import Case
from simulator.display import Displayed
from simulator.instruments.measurement import measure
from simulator.models.solution import Solution, solution_of
from simulator.notices import Notice
from simulator.reduction.bias.verdict import bias_notices
from simulator.reduction.procedures.catalogue import PROCEDURES
from simulator.reduction.reduced import Reduced, reduce_quietly


@dataclass(frozen=True, eq=False)
class Experiment(Displayed):
    """`stations` and `runs` set the true Nu beside the reduced one, and beside what perfect sensors would give."""

    solution: Solution
    readings: pd.DataFrame
    reduced: Reduced
    stations: pd.DataFrame
    runs: pd.DataFrame
    bias_budget: pd.DataFrame

    @property
    def case(self) -> Case:
        return self.solution.case

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        return (*bias_notices(self.bias_budget, is_estimate=False), *self.solution.warnings, *self.reduced.warnings)

    @cached_property
    def findings(self) -> dict[str, Findings]:
        return {"true": findings_of(self.solution), "reduced": findings_of(self.reduced, self.solution)}

    @property
    def averaged_over(self) -> str:
        """What the mean Nu in `runs` is a mean of."""
        if not PROCEDURES[self.reduced.procedure].averages_stations:
            return "the tube" if self.case.boundary.streams else "the heated length"
        first, last = self.case.reduction.window or (1, len(self.case.station_positions))
        return f"stations {first} to {last}"


def run_experiment(case: Case, progress: Callable[[int, int], None] | None = None) -> Experiment:
    return experiment_on(solution_of(case, progress))


def experiment_on(solution: Solution) -> Experiment:
    case, readings = solution.case, measure(solution)
    reduced = reduce_quietly(readings, case, check_wall=True)
    ideal = reduce_quietly(measure(solution, ideal=True), case, uncertainty=False)
    truth = pd.DataFrame([part.row | true_as_reduced(part, reduced.procedure) for part in solution.parts])
    places = solution.stations[["run", "station", "x"]]
    stations = _compare(places, solution.stations["Nu"], ideal.stations, reduced.stations)
    runs = _compare(truth[["run"]], truth["Nu"], ideal.runs, reduced.runs)
    if "f_developed" in truth:
        f, developed = reduced.runs["f"], truth["f_developed"]
        runs = runs.assign(f_true=truth["f"], f_developed=developed, f_ideal=ideal.runs["f"], f_reduced=f)
        runs = runs.assign(U_f=reduced.runs["U_f"], error_f=100 * (f / developed - 1))
    return Experiment(solution, readings, reduced, stations, runs, true_bias(solution, ideal, reduced))


def _compare(keys: pd.DataFrame, true: pd.Series, ideal: pd.DataFrame, reduced: pd.DataFrame) -> pd.DataFrame:
    return keys.assign(
        Nu_true=true,
        Nu_ideal=ideal["Nu"],
        Nu_reduced=reduced["Nu"],
        U_Nu=reduced["U_Nu"],
        error_ideal=100 * (ideal["Nu"] / true - 1),
        error_reduced=100 * (reduced["Nu"] / true - 1),
        synthetic=1,
    )
