"""What each instrument of a design will have to read."""

import pandas as pd

from simulator.instruments.true_values import banks
from simulator.models.solution import Solution

_UNITS = {
    "flow_meter": "kg/s",
    "probe": "degC",
    "thermocouple": "degC",
    "pressure": "Pa",
    "voltage": "V",
    "current": "A",
}


def instrument_ranges(solution: Solution) -> pd.DataFrame:
    rows = [
        (bank.sensor, len(bank.channels), bank.values.min(), bank.values.max())
        for bank in banks(solution.case, solution.profiles)
        if bank.sensor
    ]
    table = pd.DataFrame(rows, columns=["instrument", "channels", "lowest", "highest"])
    table = table.groupby("instrument", sort=False, as_index=False).agg(
        {"channels": "sum", "lowest": "min", "highest": "max"}
    )
    return table.assign(ranges="-", unit=table["instrument"].map(_UNITS))
