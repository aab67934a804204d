"""A log's means, as the procedures take them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array
from simulator.case.channels import (
    ANNULUS_CHANNELS,
    SUPPLY_CHANNELS,
    TUBE_CHANNELS,
    annulus_station_channels,
    pressure_channels,
    wall_channels,
)
from simulator.case.schema import Case
from simulator.reduction.averaging import Averages


class Measured(NamedTuple):
    """Columns of [run, 1], so that they broadcast against `T_wall[run, station]` and `dp[run, interval]`."""

    run: Array
    mass_flow: Array
    T_in: Array
    T_out: Array
    voltage: Array
    current: Array
    T_wall: Array
    T_top: Array
    T_bottom: Array
    dp: Array
    annulus_mass_flow: Array
    T_annulus_in: Array
    T_annulus_out: Array
    T_annulus: Array

    def rows(self, chosen: Array) -> "Measured":
        return Measured(*(values[chosen] for values in self))


def gather(averages: Averages, case: Case) -> Measured:
    stations, (runs, names, means, *_) = wall_channels(case), averages
    position, padded = {name: i for i, name in enumerate(names)}, np.column_stack([means, np.full(len(runs), np.nan)])

    def channels(wanted: Iterable[str]) -> Array:
        return padded[:, [position.get(name, -1) for name in wanted]]

    wall = channels(name for station in stations for name in station or [""])
    firsts = np.cumsum([0, *(max(len(station), 1) for station in stations[:-1])])
    working = np.add.reduceat(np.isfinite(wall), firsts, axis=1, dtype=int)
    return Measured(
        run=runs[:, None],
        **{name: channels([name]) for name in (*TUBE_CHANNELS, *ANNULUS_CHANNELS)},
        **{name: channels([name]) if name in position else np.zeros((len(runs), 1)) for name in SUPPLY_CHANNELS},
        T_wall=np.add.reduceat(np.nan_to_num(wall), firsts, axis=1) / np.where(working, working, np.nan),
        T_top=channels(f"T_wall_{number}_0" for number in range(1, len(stations) + 1)),
        T_bottom=channels(f"T_wall_{number}_180" for number in range(1, len(stations) + 1)),
        dp=channels(pressure_channels(case)),
        T_annulus=channels(annulus_station_channels(case) or [""] * len(stations)),
    )
