"""Score the correlations against simulations of the published test matrices."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from simulator.analysis.points import Points, points_of
from simulator.analysis.regimes import regimes_of
from simulator.analysis.scores import Comparison, compare
from simulator.case.files.load import load_case
from simulator.correlations.groups import MEANINGS, Groups
from simulator.correlations.library import all_correlations, correlation
from simulator.models.solution import simulate
from simulator.validate.check import Check, figures, worst_pair
from simulator.validate.ideal import developed_turbulence

# A correlation is said to hold if the simulation is on average this close to it, in %.
_HOLDS = 10
_LENGTH_HOLDS = 35
_on_matrices = partial(Check, "correlations", "test matrices")
_FORCED = "A forced-convection correlation, on rigs in which buoyancy matters."
_CAUSES = {"meyer-everts-friction": "Fitted to the 11.5 mm tube, it overshoots at the 4 mm tubes' Grashof numbers."}


def series_to_run(quick: bool) -> list[dict[str, Any]]:
    series = figures("matrices")["series"]
    if quick:
        return [each | {"laminar": each["laminar"][1:2], "above": each["above"][-2:]} for each in series[1::2]]
    return series


class Matrix:
    """Collects the simulated points of every test series, and then scores the correlations on them."""

    def __init__(self) -> None:
        self._parts: list[Points] = []
        self._lengths: list[pd.DataFrame] = []
        self.comparisons: list[Comparison] = []

    def add(self, series: dict[str, Any]) -> list[Check]:
        settings = {"heating.heat_flux": series["heat_flux"], "flow.reynolds": series["laminar"] + series["above"]}
        solution = simulate(load_case(series["rig"], settings))
        points = points_of(solution)
        self._parts.append(points)
        self._lengths.append(regimes_of(solution, points).runs.merge(points.mean, on="run"))
        return []

    def checks(self) -> Iterator[Check]:
        if not self._parts:
            return
        local, mean = (pd.concat([getattr(part, name) for part in self._parts]) for name in ("local", "mean"))
        yield from _mixed_convection(local)
        self.comparisons = list(compare(Points(self._parts[0].case, local, mean), all_correlations()))
        for comparison in self.comparisons:
            if comparison.in_range.any():
                yield _score(comparison)
        yield from _entrance_lengths(pd.concat(self._lengths))


def _mixed_convection(local: pd.DataFrame) -> Iterator[Check]:
    """Check laminar Nu against Meyer and Everts's Eq. 31. It must pass, since that fits 5,680 measured points."""
    entry, points = correlation("meyer-everts-local-flux"), local.query("regime == 'laminar' and x_over_D >= 10")
    Nu, published = points["Nu"].to_numpy(), entry.value(Groups(points[["Gz", "Pr", "Gr_star"]].to_dict("series")))
    quantity, mean = f"laminar local Nu against Eq. 31, {len(Nu)} points", 100 * np.abs(Nu / published - 1).mean()
    yield _on_matrices(f"{quantity}, on average", published.mean(), Nu.mean(), 5, entry.source, mean)
    yield _on_matrices(f"{quantity}, at worst", *worst_pair(Nu, published), 12, entry.source)


def _score(comparison: Comparison) -> Check:
    row, rows, entry = comparison.row(), comparison.in_range, comparison.correlation
    is_forced = (entry.quantity, entry.regimes, entry.orientation) == ("Nu", ("laminar",), "any")
    return _on_matrices(
        f"{entry.name}: {row['quantity']}, {row['points_in_range']} points, {row['within_10']:.0f} % within 10 %",
        float(comparison.predicted[rows].mean()),
        float(comparison.observed[rows].mean()),
        _HOLDS,
        row["source"],
        error=row["mean_deviation"],
        independent=comparison.independent,
        required=False,
        cause=_FORCED if is_forced else _CAUSES.get(entry.name.removesuffix("-flux"), ""),
    )


def _entrance_lengths(runs: pd.DataFrame) -> Iterator[Check]:
    for column, names in (
        ("x_mixed", ("meyer-everts-mixed-start", "meyer-everts-mixed-start-flux")),
        ("x_developed", ("meyer-everts-developed", "meyer-everts-developed-flux")),
    ):
        mixed = runs[(runs["convection"] == "mixed") & runs[column].notna()]
        found = (mixed[column] - mixed["start"]) / mixed["D"]
        for entry in map(correlation, names if len(mixed) else ()):
            published = entry.value(Groups({name: mixed[name] for name in mixed if name in MEANINGS}))
            yield _on_matrices(
                f"{entry.name}: x/D, {len(mixed)} runs",
                float(published.mean()),
                float(found.mean()),
                _LENGTH_HOLDS,
                entry.source,
                error=float(100 * np.abs(found / published - 1).mean()),
                required=False,
                cause="Nu is nearly level there, so the place depends on the criterion. The paper read it from plots.",
            )


def turbulent_nusselt() -> Iterator[Check]:
    Re = np.array([4e3, 1e4, 5e4])
    for Pr in (0.7, 3, 7, 50):
        Nu = [developed_turbulence(each, Pr).Nu for each in Re]
        for entry in map(correlation, ("gnielinski", "meyer-turbulent")):
            pair, is_required = worst_pair(Nu, entry.formula(Re, Pr)), entry.name == "gnielinski" and Pr > 1
            quantity = f"{entry.name}: developed Nu at Pr {Pr}, Re 4,000 to 50,000, at worst"
            yield Check("correlations", "ideal tube", quantity, *pair, 12, entry.source, required=is_required)
