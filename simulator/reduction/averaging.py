"""A log's samples, screened and averaged by run."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from simulator.arrays import Array
from simulator.case.schema import Case
from simulator.notices import Notice
from simulator.reduction.faults import Fault, fault_notices
from simulator.reduction.lopsided import lopsided_stations
from simulator.reduction.neighbours import far_from_neighbours
from simulator.reduction.samples import is_from_files, place_of, run_numbers, samples_of
from simulator.reduction.spikes import least_spike, spikes, unreadable
from simulator.reduction.steadiness import least_drift, may_be_unsteady, unsteadiness


class Averages(NamedTuple):
    """Arrays of [run, channel] for the channels that the log has. `scatter` is the standard deviation of one sample."""

    runs: Array
    names: list[str]
    means: Array
    scatter: Array
    counts: Array


def average_by_run(readings: pd.DataFrame, case: Case, needs_wall: bool) -> tuple[Averages, list[Notice]]:
    """Bad readings are left out, and reported, as is a run that drifts. A channel that is not needed may be absent."""
    log = _Log(readings, case, needs_wall)
    names, is_temperature = log.names, np.array([name.startswith("T_") for name in log.names])
    for reason, mask in unreadable(log.samples, is_temperature):
        log.leave_out(mask, reason)
    averages, reach = log.averages()

    # Only a run whose samples range widely is looked at closely, so that a sound one costs little.
    suspects = np.flatnonzero((reach > least_spike(averages.means, names, is_temperature) / 2).any(axis=1))
    if suspects.size:
        is_spike = np.zeros(log.samples.shape, dtype=bool)
        for rows in map(log.rows, suspects.tolist()):
            is_spike[rows] = spikes(log.samples[rows], names, is_temperature)
        if log.leave_out(is_spike, "spike"):
            averages, reach = log.averages()

    errors = averages.scatter / np.sqrt(np.maximum(averages.counts, 1))
    if (is_far := far_from_neighbours(averages.means, errors, names, case)).any():
        log.leave_out(np.repeat(is_far, log.sizes, axis=0) & np.isfinite(log.samples), "far from its neighbours")
        averages, reach = log.averages()

    notices: list[Notice] = [*fault_notices(log.faults), *lopsided_stations(log.runs, averages.means, names, case)]
    least = least_drift(averages.means, names, is_temperature)
    for index in np.flatnonzero(
        may_be_unsteady(log.samples, log.sizes, averages.means, averages.scatter, least)
    ).tolist():
        means = averages.means[index]
        notices += unsteadiness(int(log.runs[index]), log.samples[log.rows(index)] - means, means, least[index], names)
    return averages, notices


class _Log:
    """A copy of the samples, in order of run, with NaN for each one that has been left out."""

    def __init__(self, readings: pd.DataFrame, case: Case, needs_wall: bool) -> None:
        (self.names, samples), labels = samples_of(readings, case, needs_wall), run_numbers(readings)
        self._readings, self._order = readings, np.argsort(labels, kind="stable")
        self.runs, self._starts, self.sizes = np.unique(labels[self._order], return_index=True, return_counts=True)
        self.samples = samples[self._order]
        self.faults: list[Fault] = []

    def rows(self, index: int) -> slice:
        return slice(self._starts[index], self._starts[index] + self.sizes[index])

    def leave_out(self, mask: Array, reason: str) -> bool:
        found = np.argwhere(np.logical_or.reduceat(mask, self._starts)).tolist()
        for index, column in found:
            name, rows = self.names[column], self.rows(index)
            if name in self._readings or not is_from_files(self._readings):
                file, numbers = place_of(self._readings, self._order[rows][mask[rows, column]])
                self.faults.append(Fault(int(self.runs[index]), name, reason, file, numbers))
        self.samples[mask] = np.nan
        return bool(found)

    def averages(self) -> tuple[Averages, Array]:
        """And how far the furthest sample lies from each mean."""
        is_good, starts = np.isfinite(self.samples), self._starts
        good = np.add.reduceat(is_good, starts, dtype=int)
        means = np.add.reduceat(np.where(is_good, self.samples, 0), starts) / np.where(good, good, np.nan)
        squares = np.where(is_good, self.samples - np.repeat(means, self.sizes, axis=0), 0) ** 2
        scatter = np.sqrt(np.add.reduceat(squares, starts) / np.where(good > 1, good - 1, np.nan))
        return Averages(self.runs, self.names, means, scatter, good), np.sqrt(np.maximum.reduceat(squares, starts))
