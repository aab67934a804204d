"""Does a design keep its promise? `python -m validation.design_promise [COUNT]`

Goals files are drawn from a seed. Each design's case file is then simulated and reduced as its owner would do it, and
set against the truth by code that the search does not use. All the data are synthetic.
"""

import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomlkit

import simulator as ts
from simulator.arrays import Array

SEED, COUNT, VIRTUAL_RIGS = 12, 20, 20
LEAST_COVERAGE = 0.95

_FLUIDS: list[dict[str, Any]] = [
    {"name": "water"},
    {"name": "air"},
    {"name": "ethylene-glycol", "mass_fraction": 0.3},
    {"name": "propylene-glycol", "mass_fraction": 0.5},
    {"density": 850, "viscosity": 4e-3, "conductivity": 0.14, "specific_heat": 2000, "expansion": 8e-4},
]
_RANGES = {"laminar": (500, 1800), "turbulent": (6000, 25000), "all": (1000, 10000), "transition": (1200, 5000)}


class Verdict(NamedTuple):
    """Errors are shares of the goal, at the worst run and station, for the worse of Nu and f.

    `promised` is the bias of perfect sensors plus the error bar. `first` is the error with the case's own seed, and
    `coverage` is the share of all values within the goal, over `VIRTUAL_RIGS` seeds.
    """

    promised: float
    first: float
    coverage: float
    has_transition_runs: bool

    @property
    def holds(self) -> bool:
        return self.promised <= 1 and self.coverage >= LEAST_COVERAGE and self.has_transition_runs


def drawn_goals(number: int) -> dict[str, Any]:
    """Twenty in a row give each fluid each range of Re."""
    random = np.random.default_rng([SEED, number])

    def one_of(*options: Any) -> Any:
        return options[random.integers(len(options))]

    fluid, span = _FLUIDS[number % len(_FLUIDS)], list(_RANGES)[number % len(_RANGES)]
    is_air, heating = fluid.get("name") == "air", one_of("wire", "joule")
    bore, wall = one_of(8, 12, 20) if is_air else one_of(3, 5, 8, 12), one_of(0.25, 0.5, 1, 2)
    walls = ["stainless-316L", "constantan"] + ["glass", "copper"] * (heating == "wire")
    return {
        "finalists": 1,
        "fluid": fluid,
        "flow": {"inlet_temperature": one_of(15, 20, 30), "reynolds": list(_RANGES[span]), "points": 3},
        "regime": {"transition_runs": 4} if span == "transition" else {},
        "uncertainty": {"Nu": one_of(0.08, 0.10, 0.15), "f": one_of(0.05, 0.08)},
        "limits": {"bench_length": one_of(2, 4, 6)},
        "offer": {
            "tubes": [{"inner_diameter": f"{bore} mm", "outer_diameter": f"{bore + 2 * wall} mm"}],
            "materials": [one_of(*walls)],
            "heating": heating,
            "inlet": one_of("square-edged", "re-entrant", "fully-developed"),
        },
        "insulation": {"thickness": one_of("20 mm", "50 mm", "100 mm"), "conductivity": 0.035},
        "instruments": {"thermocouple": {"fixed_error": one_of("0.1 K", "0.2 K")}},
    }


def verdict_on(case: ts.Case, goals: dict[str, Any]) -> Verdict:
    """`goals` gives its shares as plain numbers."""
    solution, taps = ts.simulate(case), case.pressure_taps.positions
    local, mean = solution.stations["Nu"].to_numpy(), solution.runs["Nu"].to_numpy()
    if case.procedure == "station-average":
        first, last = case.reduction.window
        mean = solution.by_station("Nu")[:, first - 1 : last].mean(axis=1)
    f = [profile.friction_between(taps[0], taps[-1]) for profile in solution.profiles]
    true, limits = np.concatenate([local, mean, f]), goals["uncertainty"]
    allowed = true * np.repeat([limits["Nu"], limits.get("f", np.inf)], [len(local) + len(mean), len(f)])

    def values(reduced: ts.Reduced, prefix: str = "") -> Array:
        return np.concatenate(
            [reduced.stations[f"{prefix}Nu"], reduced.runs[f"{prefix}Nu"], reduced.runs[f"{prefix}f"]]
        )

    perfect = ts.reduce(ts.measure(solution, ideal=True), case)
    promised = (np.abs(values(perfect) - true) + values(perfect, "U_")) / allowed
    logs = (ts.measure(solution, seed) for seed in range(case.seed, case.seed + VIRTUAL_RIGS))
    real = np.array([np.abs(values(ts.reduce(log, case)) - true) / allowed for log in logs])
    weights = solution.by_station("intermittency")
    inside = ((weights > 0) & (weights < 1)).all(axis=1).sum()
    wanted = goals.get("regime", {}).get("transition_runs", 0)
    return Verdict(promised.max(), real[0].max(), (real <= 1).mean(), bool(inside >= wanted))


def tried(goals: dict[str, Any], folder: Path) -> tuple[Any, Verdict | None]:
    """The design, and the verdict on its case file if it has one."""
    (folder / "goals.toml").write_text(tomlkit.dumps(goals), encoding="utf-8")
    found = ts.design(folder / "goals.toml", workers=1)
    if found.case is None:
        return found, None
    (folder / "case.toml").write_text(found.case.source.text, encoding="utf-8")
    return found, verdict_on(ts.load_case(folder / "case.toml"), goals)


def main(count: int) -> int:
    verdicts = []
    for number in range(count):
        with tempfile.TemporaryDirectory() as folder:
            found, verdict = tried(goals := drawn_goals(number), Path(folder))
        plan, asked = found.finalists[0].trial.plan, goals["uncertainty"]
        print(f"{number + 1}: {goals['fluid'].get('name', 'oil')}, Re {goals['flow']['reynolds']}, goals {asked}")
        print(f"    {plan}, by {plan.procedure}")
        if verdict is None:
            print(f"    infeasible: misses {found.designs['missed'][0]}", flush=True)
            continue
        verdicts.append(verdict)
        shares = f"bias plus uncertainty {verdict.promised:.2f}, error with its own seed {verdict.first:.2f}"
        outcome = "holds" if verdict.holds else "BROKEN"
        print(f"    {outcome}. Of the goal: {shares}. Values within it: {verdict.coverage:.1%}", flush=True)
    kept, lucky = sum(each.holds for each in verdicts), sum(each.first <= 1 for each in verdicts)
    print(f"{len(verdicts)} of {count} are feasible, and {kept} of those keep their promise.")
    print(f"With the case's own seed, {lucky} have every value within the goal.")
    return int(kept < len(verdicts) or not verdicts)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.RigWarning)
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else COUNT))
