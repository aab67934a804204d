"""From the fast model's plan to a design that the resolved models confirm."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
import tomlkit

from simulator.case.load import case_from
from simulator.case.schema import Case, Source
from simulator.correlations.entrance import meyer_everts_entrance
from simulator.errors import SolveError
from simulator.models.transient.settling import Settling, settle_quietly
from simulator.notices import Notice
from simulator.studies.design.goals import Goals
from simulator.studies.design.plans import ENTRANCE_STATIONS, Hardware, Plan, document_of
from simulator.studies.design.ranges import instrument_ranges
from simulator.studies.design.trials import COARSE, FAST, FULL, Trial, run_perfectly
from simulator.studies.design.tuning import Memory, Tuner

_SETTINGS = ["run", "model", "basis", "regime", "Re", "mass_flow", "Q_electric", "voltage", "current", "resistance"]
_OUTCOMES = ["T_out", "T_wall_max", "dp"]


@dataclass(frozen=True, eq=False)
class Finalist:
    trial: Trial
    case: Case
    points: pd.DataFrame
    instruments: pd.DataFrame
    settling: Settling
    warnings: tuple[Notice, ...]


def screen(goals: Goals, hardware: Hardware) -> tuple[Trial, Memory]:
    tuner = Tuner(goals, FAST)
    return tuner.best_plan(hardware), tuner.memory


def confirm(goals: Goals, plan: Plan) -> tuple[Trial, Memory]:
    """Tunes the plan afresh, since `1d` is some way off just where buoyancy begins to matter and the entrance ends."""
    tuner = Tuner(goals, COARSE)
    return at_full_size(goals, tuner.best_plan(plan.hardware, near=plan)), tuner.memory


def at_full_size(goals: Goals, coarse: Trial) -> Trial:
    # A finer grid and the runs between the ends move a figure by little, so only a near miss is tuned again.
    usage = Tuner(goals, COARSE).usage(coarse)
    tuner = Tuner(goals, FULL, enough=1.0 if usage < 1.15 else float("inf"))
    return tuner.best_flux(*coarse.plan)


def write_up(goals: Goals, trial: Trial) -> Finalist:
    """Everything here comes from the text of the case file, which is what the user is given."""
    if trial.failure:
        raise SolveError(f"{goals.source.label}: no rig on offer can be solved. With {trial.plan}, {trial.failure}")
    heading = "# Made by `tubesim design`. Its figures are synthetic: they come from the virtual rig.\n"
    text = heading + tomlkit.dumps(document_of(goals, trial.plan))
    case = case_from(Source(goals.source.label, None, text))
    solution, reduced = run_perfectly(case)
    settling = settle_quietly(solution)
    points = solution.runs[_SETTINGS + _OUTCOMES].assign(
        Nu=reduced.runs["Nu"],
        uncertainty_Nu=100 * trial.measures["uncertainty_Nu"],
        uncertainty_f=100 * trial.measures["uncertainty_f"],
        t_settle=settling.runs["t_settle"],
        slowest=settling.runs["slowest"],
    )
    return Finalist(trial, case, points, instrument_ranges(solution), settling, (*settling.warnings, *reduced.warnings))


def cautions(goals: Goals, best: Finalist) -> Iterator[Notice]:
    points, case = best.points, best.case
    for run in points["run"][points["model"] == "1d"]:
        yield Notice(
            int(run), "unconfirmed", "the design rests on 1d's correlations, and no resolved model confirms it."
        )
    if goals.regime.developed_length and goals.regime.convection == "forced":
        start = case.stations.positions[len(ENTRANCE_STATIONS)]
        for point in points[points["regime"] == "laminar"][::-1].itertuples():
            Pr = case.fluid.properties.at((goals.flow.inlet_temperature + point.T_out) / 2).Pr
            if (measured := float(meyer_everts_entrance(point.Re, Pr)) * case.tube.inner_diameter) > start:
                message = f"the measuring length starts at {start:g} m. The model's flow is judged there, but Meyer and"
                yield Notice(
                    point.run,
                    "measured-entrance",
                    f"{message} Everts's measured entrance length, 0.12 Re Pr D, would be {measured:.2g} m.",
                )
