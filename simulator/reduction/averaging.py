"""A log's samples, averaged by run."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from simulator.arrays import Array
from simulator.case.channels import (
    SUPPLY_CHANNELS,
    all_channels,
    annulus_station_channels,
    wall_channels,
)
from simulator.case.fields import suggestion
from simulator.case.schema import Case
from simulator.columns import header
from simulator.errors import InputError
from simulator.notices import Notice


class Averages(NamedTuple):
    """Arrays of [run, channel] for the channels that the log has. `scatter` is the standard deviation of one sample."""

    runs: Array
    names: list[str]
    means: Array
    scatter: Array
    counts: Array


def average_by_run(readings: pd.DataFrame, case: Case, needs_wall: bool) -> tuple[Averages, list[Notice]]:
    """A sample that is not finite is left out, and reported. A channel that is not needed may be absent."""
    stations = wall_channels(case)
    optional = [*annulus_station_channels(case), *(() if case.heatings else SUPPLY_CHANNELS)]
    optional += [name for station in stations for name in station if not needs_wall]
    (names, samples), labels = _samples(readings, case, set(optional)), _run_numbers(readings)
    order = np.argsort(labels, kind="stable")
    runs, starts, counts = np.unique(labels[order], return_index=True, return_counts=True)
    is_good = np.isfinite(samples[order])
    good = np.add.reduceat(is_good, starts, dtype=int)
    means = np.add.reduceat(np.where(is_good, samples[order], 0), starts) / np.where(good, good, np.nan)
    departures = np.where(is_good, samples[order] - np.repeat(means, counts, axis=0), 0)
    scatter = np.sqrt(np.add.reduceat(departures**2, starts) / np.where(good > 1, good - 1, np.nan))

    notices = []
    for row in np.flatnonzero((good < counts[:, None]).any(axis=1)):
        bad = ", ".join(names[column] for column in np.flatnonzero(good[row] < counts[row])[:8])
        notices.append(Notice(int(runs[row]), "bad-reading", f"empty or non-finite samples of {bad} were left out."))

    return Averages(runs, names, means, scatter, good), notices


def _samples(readings: pd.DataFrame, case: Case, optional: set[str]) -> tuple[list[str], Array]:
    if readings.empty:
        raise InputError("readings: has no rows. Give one row for each logged sample")
    present = {str(column): index for index, column in enumerate(readings.columns)}
    columns = {}
    for name in all_channels(case):
        spellings = (case.channels.get(name), name, header(name))
        found = next((present[spelling] for spelling in spellings if spelling in present), None)
        if found is not None:
            columns[name] = found
        elif name not in optional:
            wanted = case.channels.get(name, name)
            raise InputError(
                f'readings: has no column "{wanted}". Add it, or name yours under [channels]. '
                f"{suggestion(wanted, list(present))}"
            )
    chosen = readings.iloc[:, list(columns.values())]
    try:
        return list(columns), chosen.to_numpy(dtype=float)
    except (TypeError, ValueError):
        return list(columns), chosen.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float)


def _run_numbers(readings: pd.DataFrame) -> Array:
    if "run" not in readings:
        return np.ones(len(readings), dtype=int)
    numbers = pd.to_numeric(readings["run"], errors="coerce").to_numpy(dtype=float)
    if (bad := np.flatnonzero(~np.isfinite(numbers) | (numbers != np.round(numbers)))).size:
        raise InputError(f"readings: row {bad[0] + 1} has the run {readings['run'].iloc[bad[0]]}. Give a whole number")
    return numbers.astype(int)
