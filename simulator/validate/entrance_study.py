"""Why the experiment finds an entrance length of 0.12 Re Pr D, where forced convection has 0.043.

The paper's test is applied to its own rig, with one real effect added at a time: the length is where four points in
five lie within 5 % of 4.36.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from simulator.arrays import Array
from simulator.case.files.load import load_case
from simulator.correlations.library import correlation
from simulator.instruments.measurement import measure
from simulator.models.solution import Solution, simulate
from simulator.reduction.reduced import reduce_quietly
from simulator.validate.check import Check
from simulator.validate.ideal import graetz_nusselt

THEORY, MEASURED = 0.043, 0.12
PLACES = np.arange(0.02, 0.2, 0.002)
_WINDOW, _BAND, _SHARE = 0.01, 0.05, 0.8


class Stage(NamedTuple):
    """The result with one more effect added. `shares` is the fraction of points within 5 % near each of `PLACES`."""

    label: str
    shares: Array
    mean_Nu: Array

    @property
    def length(self) -> float:
        """The entrance length over Re Pr D, or NaN if the paper's test is never met."""
        return float(PLACES[self.shares >= _SHARE][0]) if (self.shares >= _SHARE).any() else np.nan

    def at(self, values: Array, place: float) -> float:
        return float(np.interp(place, PLACES, values))


class EntranceStudy:
    def __init__(self, quick: bool) -> None:
        self._reynolds, self.rigs = ([1000, 1900], 10) if quick else ([1000, 1300, 1600, 1900], 60)
        self.stages: list[Stage] = []

    def _simulate(self, **settings: Any) -> Solution:
        campaign = {"heating.heat_flux": [500, 1000], "flow.reynolds": self._reynolds, "instruments.samples": 1}
        stations = {"stations.positions": np.linspace(0.2, 5.5, 107), "instruments.thermocouple.noise": 0}
        return simulate(load_case("steel-4mm", campaign | stations | settings))

    def checks(self) -> Iterator[Check]:
        water = {"density": 997, "viscosity": 9e-4, "conductivity": 0.607, "specific_heat": 4180}
        plain, real = self._simulate(fluid=water, insulation=None, model={"level": "2d"}), self._simulate()
        reduced = [
            reduce_quietly(measure(real, seed), real.case, uncertainty=False).stations for seed in range(self.rigs)
        ]
        self.stages = [
            _stage("forced convection, uniform inlet", plain.stations),
            _stage("+ real water and losses", self._simulate(model={"level": "2d"}).stations),
            _stage("+ buoyancy", real.stations),
            _stage("+ the reduction", reduce_quietly(measure(real, ideal=True), real.case, uncertainty=False).stations),
            _stage("+ the sensors' errors", pd.concat(reduced)),
        ]
        return _lengths(self.stages[0].length)


def _lengths(forced: float) -> Iterator[Check]:
    """Set the simulated length of forced convection beside the exact one, two fits and the experiment."""
    places, edge = np.linspace(0.02, 0.2, 1801), (1 + _BAND) * 48 / 11
    check, label = partial(Check, "correlations", "steel-4mm"), "entrance length over Re Pr D"
    source = "Siegel et al., as quoted by Meyer and Everts (2018)"
    yield check(f"{label}: the Graetz solution", 0.0425, places[(graetz_nusselt(places) > edge).sum()], 10, source)
    label, check = f"{label}: forced convection against", partial(check, required=False)
    for entry in map(correlation, ("shah-london", "churchill-ozoe")):
        published = places[(entry.formula(Gz=1 / places, Pr=6) > edge).sum()]
        cause = "The fit approaches 4.364 more slowly than the solution that it fits."
        yield check(f"{label} {entry.name}", published, forced, 10, entry.source, cause=cause)
    source, cause = correlation("meyer-everts-entrance").source, "See the study of the entrance length."
    yield check(f"{label} the experiment", MEASURED, forced, 10, source, cause=cause)


def _stage(label: str, stations: pd.DataFrame) -> Stage:
    place, Nu = 1 / stations["Gz"].to_numpy(), stations["Nu"].to_numpy()
    near = [Nu[np.abs(place - each) < _WINDOW / 2] for each in PLACES]
    shares = [np.mean(np.abs(values / 4.36 - 1) <= _BAND) if values.size else np.nan for values in near]
    return Stage(label, np.array(shares), np.array([values.mean() if values.size else np.nan for values in near]))
