"""The whole way through: simulate, measure, reduce, and compare with the truth."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from simulator.analysis.findings import Findings, findings_of
from simulator.case.schema import Case
from simulator.instruments.measurement import measure
from simulator.models.solution import Solution, simulate
from simulator.notices import Notice, RigWarning
from simulator.reduction.reduced import Reduced, reduce_quietly
from simulator.reduction.rig import Rig
from simulator.reduction.station_average import window_mean


@dataclass(frozen=True, eq=False)
class Experiment:
    """`stations` and `runs` set the true Nu beside the reduced one, and beside what perfect sensors would give."""

    solution: Solution
    readings: pd.DataFrame
    reduced: Reduced
    stations: pd.DataFrame
    runs: pd.DataFrame

    @property
    def case(self) -> Case:
        return self.solution.case

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return self.solution.warnings + self.reduced.warnings

    @cached_property
    def findings(self) -> dict[str, Findings]:
        return {"true": findings_of(self.solution), "reduced": findings_of(self.reduced, self.solution)}

    @property
    def averaged_over(self) -> str:
        """What the mean Nu in `runs` is a mean of."""
        if self.reduced.procedure != "station-average":
            return "the tube" if self.case.annuli else "the heated length"
        first, last = self.case.reduction.window or (1, len(self.case.station_positions))
        return f"stations {first} to {last}"


def run_experiment(case: Case, progress: Callable[[int, int], None] | None = None) -> Experiment:
    with warnings.catch_warnings(action="ignore", category=RigWarning):
        solution = simulate(case, progress=progress)
    readings = measure(solution)
    reduced = reduce_quietly(readings, case)
    ideal = reduce_quietly(measure(solution, ideal=True), case, uncertainty=False)
    true_means = _window_means(solution) if reduced.procedure == "station-average" else solution.runs["Nu"]
    stations = _compare(
        solution.stations[["run", "station", "x"]], solution.stations["Nu"], ideal.stations, reduced.stations
    )
    return Experiment(
        solution, readings, reduced, stations, _compare(solution.runs[["run"]], true_means, ideal.runs, reduced.runs)
    )


def _window_means(solution: Solution) -> pd.Series:
    runs = solution.case.runs
    windows = np.array(
        [Rig(run.case, run.heating.method if run.heating else None, *run.heated_span).in_window for run in runs]
    )
    return pd.Series(window_mean(solution.by_station("Nu"), windows)[:, 0])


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
