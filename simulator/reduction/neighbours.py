"""Thermocouples whose means are far from their neighbours'.

Buoyancy makes the top of a tube much warmer than the bottom, but that difference changes smoothly along it. So a
thermocouple is judged by how it differs from the others at its station, against the same differences at the stations on
either side. A whole station, or a lone thermocouple, is judged along the tube.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array
from simulator.case.channels import annulus_station_channels
from simulator.case.schema import Case

_LEAST_KELVIN = 1.0
_FIXED_ERRORS = 5
_STANDARD_ERRORS = 8
_MOST_MATES = 4
_REACH = 4


class _Layout(NamedTuple):
    """Columns of the means, with -1 where there is none."""

    wall: Array
    """[station, place]"""
    pairs: Array
    """[this or its mate, here or upstream or downstream, thermocouple, mate]"""


def far_from_neighbours(means: Array, errors: Array, names: list[str], case: Case) -> Array:
    """A mask over `means[run, channel]`, whose standard errors are `errors`."""
    T = np.column_stack([means, np.full(len(means), np.nan)])
    is_far, position = np.zeros(T.shape, dtype=bool), {name: index for index, name in enumerate(names)}
    x = case.station_positions
    layout = _layout(case.stations.angles, len(x), tuple(names))
    fixed = case.instruments.thermocouple.fixed_error
    noise = np.fmax.reduce(np.append(errors, np.zeros((len(T), 1)), axis=1)[:, [-1, *layout.pairs[0, 0, :, 0]]], axis=1)
    least = np.maximum(_FIXED_ERRORS * (fixed.absolute + 100 * fixed.share), _STANDARD_ERRORS * noise)
    least = np.maximum(least, _LEAST_KELVIN)[:, None]
    probes = T[:, [position.get(name, -1) for name in ("T_in", "T_out", "T_annulus_in", "T_annulus_out")]]

    def leave_out(columns: Array, mask: Array) -> None:
        if mask.any():
            is_far[:, columns] |= mask
            T[is_far] = np.nan

    if (wall := layout.pairs[0, 0, :, 0]).size:
        leave_out(wall, _beyond_the_rig(T[:, wall], probes, least))
        leave_out(wall, _odd_at_its_station(T, layout.pairs, least))
        spans = np.array([case.heated_span(heating) for heating in case.heatings or (None,)])
        inside = (spans[:, 0].max() <= x) & (x <= spans[:, 1].min())
        levels = _median(T[:, layout.wall[inside]])
        trend = 0 if case.annuli else probes[:, :1] + (probes[:, 1:2] - probes[:, :1]) * x[inside] / case.tube.length
        odd = _odd_along_the_tube(levels - trend, least, 0.0 if case.annuli else 0.5)
        leave_out(layout.wall[inside].ravel(), np.repeat(odd, layout.wall.shape[1], axis=1))
    if jacket := [position[name] for name in annulus_station_channels(case) if name in position]:
        low, high = probes[:, 2:].min(axis=1, keepdims=True), probes[:, 2:].max(axis=1, keepdims=True)
        is_outside = _outside(T[:, jacket], low, high) > 2 * least + (high - low) / 2
        # If most of them are, it is the probes that are in doubt.
        is_outside &= is_outside.mean(axis=1, keepdims=True) < 0.5
        leave_out(np.array(jacket), is_outside | _odd_along_the_tube(T[:, jacket], least, 0.0))
    return is_far[:, :-1] & np.isfinite(means)


def _outside(values: Array, one: Array, other: Array) -> Array:
    return np.maximum(np.maximum(values - np.maximum(one, other), np.minimum(one, other) - values), 0)


def _median(values: Array) -> Array:
    """Along the last axis, of the values that there are."""
    ordered, count = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    return np.take_along_axis(ordered, np.concatenate([(count - 1) // 2, count // 2], axis=-1), axis=-1).mean(axis=-1)


def _beyond_the_rig(wall: Array, probes: Array, least: Array) -> Array:
    known = np.column_stack([probes, _median(wall)])
    low, high = np.fmin.reduce(known, axis=1, keepdims=True), np.fmax.reduce(known, axis=1, keepdims=True)
    return (wall > high + 4 * (high - low) + 5 * least) | (wall < low - (high - low) / 2 - 5 * least)


def _odd_at_its_station(T: Array, pairs: Array, least: Array) -> Array:
    own, mates = T[:, pairs[0]], T[:, pairs[1]]
    here, upstream, downstream = np.moveaxis(own - mates, 1, 0)
    # With a neighbour on one side only, the difference may vanish, or grow as those among its mates have.
    is_end = np.isnan(upstream + downstream)
    upstream, downstream = np.nan_to_num(upstream), np.nan_to_num(downstream)
    among_mates = (np.fmax.reduce(mates[:, 0], axis=-1) - np.fmin.reduce(mates[:, 0], axis=-1))[..., None]
    allowed = least[..., None] + np.maximum(np.abs(upstream), np.abs(downstream)) / 2 + 3 * is_end * among_mates
    is_odd, count = _outside(here, upstream, downstream) > allowed, np.isfinite(here).sum(axis=-1)
    is_odd = (is_odd.sum(axis=-1) == count) & (count > 0) & (np.abs(np.nansum(np.sign(here - upstream), -1)) == count)
    if not is_odd.any():
        return is_odd
    # Of two that disagree with each other, the one to blame is the one that also breaks the run of its own line.
    kinks = [np.abs(2 * line[:, 0] - line[:, 1] - line[:, 2]) for line in (own, mates)]
    return is_odd & ((count > 1) | (kinks[0] > 2 * kinks[1]).any(axis=-1))


def _odd_along_the_tube(values: Array, least: Array, share: float) -> Array:
    """Above or below both its neighbours, by more than `share` of their size."""
    is_odd, before, after = np.zeros(values.shape, dtype=bool), values[:, :-2], values[:, 2:]
    excess = _outside(values[:, 1:-1], before, after) - 2 * least - share * np.maximum(np.abs(before), np.abs(after))
    is_odd[:, 1:-1] = excess > 0
    if is_odd.any():
        # A bad station can make the next one look like a peak. It is the one further from the rest.
        distance = np.pad(np.where(is_odd, np.abs(values - _median(values)[:, None]), 0), ((0, 0), (1, 1)))
        is_odd &= distance[:, 1:-1] >= np.maximum(distance[:, :-2], distance[:, 2:])
    return is_odd


@lru_cache(maxsize=16)
def _layout(patterns: tuple[tuple[float, ...], ...], count: int, names: tuple[str, ...]) -> _Layout:
    position = {name: index for index, name in enumerate(names)}
    stations = [
        {
            angle: position[name]
            for angle in patterns[n % len(patterns)]
            if (name := f"T_wall_{n + 1}_{angle:g}") in position
        }
        for n in range(count)
    ]

    def nearest(others: list[dict[float, int]], *angles: float) -> list[int]:
        """The same pair at the nearest station that has it. The tube's two sides are alike."""
        for station in others:
            found = [station.get(angle, station.get(360 - angle, -1)) for angle in angles]
            if -1 not in found:
                return found
        return [-1, -1]

    wall = np.full((count, max(1, *map(len, stations))), -1)
    pairs = np.full((sum(map(len, stations)), max(1, min(wall.shape[1] - 1, _MOST_MATES)), 3, 2), -1)
    rows = iter(pairs)
    for n, station in enumerate(stations):
        wall[n, : len(station)] = list(station.values())
        sides = [station], stations[max(n - _REACH, 0) : n][::-1], stations[n + 1 : n + 1 + _REACH]
        for angle, row in zip(station, rows, strict=False):
            row[:, 0, 0] = station[angle]
            mates = sorted(station.keys() - {angle}, key=lambda mate: abs((mate - angle + 180) % 360 - 180))
            for index, mate in enumerate(mates[:_MOST_MATES]):
                row[index] = [nearest(side, angle, mate) for side in sides]
    return _Layout(wall, pairs.transpose(3, 2, 0, 1))
