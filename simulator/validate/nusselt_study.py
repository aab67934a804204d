"""Why most measured Nusselt numbers lie below the simulated ones: each experiment again, with one thing changed."""

from functools import partial
from typing import Any

import pandas as pd
from scipy.optimize import newton

from simulator.case.files.load import load_case
from simulator.instruments.measurement import measure
from simulator.models.solution import Solution, simulate
from simulator.reduction.reduced import reduce_quietly
from simulator.validate.against_measurement import settings_of, value_of
from simulator.validate.check import Check, figures
from simulator.validate.verification import Task

_FINER: dict[str, Any] = {"label": "a grid twice as fine", "settings": {"model.refinement": 2}}


class NusseltStudy:
    """Runs the trials of validation/figures/nusselt.toml. They explain the misses, and are not checks."""

    def __init__(self, quick: bool) -> None:
        self._quick = quick
        self._rows: list[list[Any]] = []

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows, columns=["rig", "label", "trial", "Nu", "error_percent"])

    def tasks(self) -> list[Task]:
        return [partial(self._add, study) for study in figures("nusselt")["study"]]

    def _add(self, study: dict[str, Any]) -> list[Check]:
        rig, label, sensor = study["rig"], study["label"], study["sensor"]
        experiment = next(e for e in figures("measured")["experiment"] if (e["rig"], e["label"]) == (rig, label))
        figure = next(each for each in experiment["figures"] if each["evidence"] == "independent")
        published = simulate(load_case(rig, settings_of(experiment)))
        values = {"as published": _reduced_value(figure, published)}
        values["the true Nu, with no reduction"] = value_of(study.get("truth", figure), published)
        for trial in (_FINER, *study.get("trials", ())):
            read_as = trial if "measure" in trial else figure
            if "settings" not in trial:
                values[trial["label"]] = _reduced_value(read_as, published)
            elif not self._quick:
                changed = simulate(load_case(rig, settings_of(experiment) | settings_of(trial)))
                values[trial["label"]] = _reduced_value(read_as, changed)

        shifted = partial(_reduced_value, figure, published, sensor["channels"])
        closing = newton(lambda offset: 1 / shifted(offset) - 1 / figure["reference"], 0.0, x1=0.01, tol=1e-4)
        for offset, why in ((sensor["accuracy"], "the paper's stated accuracy"), (closing, "what would close the gap")):
            values[f"{sensor['name']} high by {offset:.2g} K, which is {why}"] = shifted(offset)
        self._rows += [[rig, label, trial, Nu, 100 * (Nu / figure["reference"] - 1)] for trial, Nu in values.items()]
        return []


def _reduced_value(figure: dict[str, Any], solution: Solution, channels: str = "T_wall", offset: float = 0) -> float:
    """Return the figure as reduced from perfect readings, with `offset` added to channels of this prefix."""
    readings = measure(solution, ideal=True)
    readings.loc[:, readings.columns.str.startswith(channels)] += offset
    return value_of(figure, reduce_quietly(readings, solution.case, uncertainty=False))


def findings(trials: pd.DataFrame) -> list[tuple[str, str, list[dict[str, Any]]]]:
    """Return each study's title, its finding and its trials."""
    said = {(study["rig"], study["label"]): study["finding"] for study in figures("nusselt")["study"]}
    return [
        (", ".join(key), " ".join(said[key].split()), rows.to_dict("records"))
        for key, rows in trials.groupby(["rig", "label"], sort=False)
    ]
