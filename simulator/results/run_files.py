"""The files that `tubesim run` writes."""

from collections.abc import Sequence
from functools import partial
from operator import attrgetter
from pathlib import Path

from simulator.analysis.experiment import Experiment
from simulator.analysis.findings import stacked_tables
from simulator.logs.formats.writing import write_readings
from simulator.report.second_core import beside
from simulator.results.folder import staged
from simulator.results.tables import write_case, write_tables

_TABLES = {
    "truth_stations.csv": attrgetter("solution.stations"),
    "truth_runs.csv": attrgetter("solution.runs"),
    "readings.csv": attrgetter("readings"),
    "reduced_stations.csv": attrgetter("reduced.stations"),
    "reduced_runs.csv": attrgetter("reduced.runs"),
    "comparison_stations.csv": attrgetter("stations"),
    "comparison_runs.csv": attrgetter("runs"),
    "bias_budget.csv": attrgetter("bias_budget"),
}
FILES = (*_TABLES, "case.toml", "report.html")


def write_run(experiment: Experiment, folder: Path, formats: Sequence[str], logs: Sequence[str] = ()) -> None:
    """Write a run's tables, case and report. `formats` are for the plots, and `logs` names more readings files."""
    from simulator.report.run.page import write_report  # Matplotlib takes half a second to import.

    case = experiment.case
    with staged(folder, keep=case.source.path) as stage:
        tables = {name: get(experiment) for name, get in _TABLES.items()} | stacked_tables(experiment.findings)
        for name in logs:
            write_readings(experiment.readings, stage / name, case.name)
        beside(
            partial(write_tables, tables, stage, synthetic=True),
            lambda: write_report(experiment, write_case(case, stage), stage, formats),
        )
