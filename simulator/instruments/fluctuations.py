"""What the flow's switching between laminar and turbulent adds to the sensors' scatter."""

import numpy as np

from simulator.arrays import Real
from simulator.case.channels import wall_channels
from simulator.instruments.true_values import Bank
from simulator.models.solution import Solution

# Assumed: the pump and the mixer steady the flow and the outlet temperature this much.
_STEADIED = 0.2


def fluctuations(solution: Solution, bank: Bank) -> Real:
    """A standard deviation, by run and channel. It goes as √(γ(1 − γ)), as any two-state signal's does."""
    case = solution.case
    if bank.name not in ("thermocouple", "pressure", "flow_meter", "probe"):
        return 0.0

    intermittency = solution.by_station("intermittency")
    local = 2 * case.instruments.fluctuation * np.sqrt(np.maximum(intermittency * (1 - intermittency), 0))
    if not local.any():
        return 0.0
    if bank.name == "thermocouple":
        excess = np.abs(solution.by_station("T_wall_inner") - solution.by_station("T_bulk"))
        return np.repeat(local * excess, [len(station) for station in wall_channels(case)], axis=1)
    share = local.mean(axis=1, keepdims=True) * (1 if bank.name == "pressure" else _STEADIED)
    return share * np.abs(bank.values - bank.values[:, :1] if bank.name == "probe" else bank.values)
