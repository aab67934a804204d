"""Conduction along the wall, found from its thermocouples.

Second differences of the readings would be mostly noise. Instead the wall is solved as a fin, with the fluid's answer
to a step in heat flux as the unknown (Duhamel's superposition). That answer is fitted to the readings as a curve that
is smooth in logarithms. No correlation is used.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array

_CELLS, _KNOTS, _TABLE, _MOST_STEPS = 110, 12, 400, 25
# How far the curve's logarithm may bend for each unit of ln x, and how well a fin can stand for the real wall.
_BENDING, _MODEL_ERROR = 0.05, 0.003
# In standard deviations.
_WORST_MISFIT = 4


class Fin(NamedTuple):
    """One run's wall, in SI. Each heated metre releases 1 W, and `leaks` leave through the two ends."""

    length: float
    start: float
    end: float
    thickness: float
    conduction: float
    capacity: float
    leaks: tuple[float, float]

    def faces(self) -> Array:
        """Crowded toward the ends of the tube and of the heating."""
        edges, parts = np.unique([0, self.start, self.end, self.length]), [np.zeros(1)]
        for low, high in pairwise(edges):
            reach = np.log1p((high - low) / self.thickness)
            count = _CELLS // 2 if low == self.start else _CELLS // 8
            half = self.thickness / 2 * np.expm1(np.linspace(0, reach, count + 1))
            parts += [low + half[1:], high - half[-2::-1]]
        return np.concatenate(parts)


class AxialFit:
    """`excess` is the inner wall at `x`, above the bulk temperature that the fluid would have with no conduction."""

    def __init__(self, fin: Fin, x: Array, excess: Array, scatter: float) -> None:
        self._fin, self._x, self._excess = fin, x, excess
        self._errors = np.hypot(scatter, _MODEL_ERROR * np.maximum(excess, excess.max() / 10))
        self._lay_out()
        # Lévêque's cube root is only where the search starts.
        self._logs = np.log(excess.max()) + np.minimum(self._knots - np.log(fin.length / 4), 0) / 3
        for _ in range(_MOST_STEPS):
            step = self._linearise()
            if np.abs(step).max() < 1e-5:
                break
            self._logs = self._logs + step / max(1, np.abs(step).max())
        self.is_sound = np.abs(step).max() < 1e-2 and np.sqrt(np.mean(self._misfit**2)) < _WORST_MISFIT

    def _lay_out(self) -> None:
        from scipy.interpolate import CubicSpline  # A fifth of a second, which other procedures should not pay.

        fin, self._faces = self._fin, self._fin.faces()
        self._centres, self._widths = (self._faces[1:] + self._faces[:-1]) / 2, np.diff(self._faces)
        self._heat = self._widths * ((fin.start < self._centres) & (self._centres < fin.end))
        self._cells, self._steps = np.tril_indices(len(self._centres))
        distances = np.log(self._centres[self._cells] - self._faces[self._steps])
        table = np.linspace(distances.min(), distances.max() + 1e-9, _TABLE)
        self._fractions, entries = np.modf((distances - table[0]) / (table[1] - table[0]))
        self._entries, self._knots = entries.astype(int), np.linspace(table[0], table[-1], _KNOTS)
        self._basis = CubicSpline(self._knots, np.eye(_KNOTS), bc_type="natural")(table)
        self._bending = np.diff(np.eye(_KNOTS), 2, axis=0) / (_BENDING * np.diff(self._knots)[0] ** 1.5)
        differences = np.diff(np.eye(len(self._centres)), axis=0)
        self._stiffness = differences.T @ (fin.conduction / np.diff(self._centres)[:, None] * differences)
        self._warming = (np.tri(len(self._centres)) - np.eye(len(self._centres)) / 2) / fin.capacity

    def _linearise(self) -> Array:
        """Solve for the flux, with its derivatives by the knots' values, and give the Gauss–Newton step."""
        count, logs = len(self._centres), self._basis @ self._logs
        answers = np.zeros((count, count + 1))
        along = np.exp(logs[self._entries] + self._fractions * np.diff(logs)[self._entries])
        answers[self._cells, self._steps] = along
        wall_by_flux = -np.diff(answers, axis=1) + self._warming * self._widths
        solve = np.linalg.inv(np.diag(self._widths) + self._stiffness @ wall_by_flux)
        flux = solve @ self._heat - solve[:, [0, -1]] @ self._fin.leaks

        parts, slots = along * np.diff(flux, prepend=0)[self._steps], self._cells * _TABLE + self._entries
        by_entry = np.bincount(slots, parts * (1 - self._fractions), count * _TABLE)
        by_entry += np.bincount(slots + 1, parts * self._fractions, count * _TABLE)
        wall_by_knot = by_entry.reshape(count, _TABLE) @ self._basis
        fluxes = np.column_stack([flux, -solve @ (self._stiffness @ wall_by_knot)])
        walls = wall_by_flux @ fluxes + np.column_stack([-self._warming @ self._heat, wall_by_knot])
        fluxes[:, 0] -= self._heat / self._widths
        self._added = fluxes

        at_stations = _at(self._x, self._centres, walls)
        inverse = np.linalg.pinv(np.vstack([at_stations[:, 1:] / self._errors[:, None], self._bending]))
        self._gain = inverse[:, : len(self._x)] / self._errors
        self._misfit = (self._excess - at_stations[:, 0]) / self._errors
        return inverse @ np.concatenate([self._misfit, -self._bending @ self._logs])

    def conducted(self, x: Array, excess: Array) -> tuple[Array, Array]:
        """What the wall's conduction adds to the fluid at `x`, per metre, and has added upstream of `x`.

        Rows of `excess` that differ from the fitted one are followed to first order.
        """
        weights = np.column_stack([np.ones(len(excess)), (excess - self._excess) @ self._gain.T])
        upstream = np.vstack([np.zeros(_KNOTS + 1), np.cumsum(self._added * self._widths[:, None], axis=0)])
        return weights @ _at(x, self._centres, self._added).T, weights @ _at(x, self._faces, upstream).T


@lru_cache(maxsize=64)
def fitted(fin: Fin, x: tuple[float, ...], excess: tuple[float, ...], scatter: float) -> AxialFit:
    """Kept, since every batch of draws starts from the same fit."""
    return AxialFit(fin, np.array(x), np.array(excess), scatter)


def _at(x: Array, known: Array, values: Array) -> Array:
    return np.column_stack([np.interp(x, known, column) for column in values.T])
