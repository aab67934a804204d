"""The log of a solution."""

import numpy as np
import pandas as pd

from simulator.errors import InputError
from simulator.instruments.sensing import Sensing
from simulator.instruments.true_values import banks
from simulator.models.solution import Solution


def measure(solution: Solution, seed: int | None = None, *, ideal: bool = False) -> pd.DataFrame:
    """The synthetic log of a solution: one row for each sample, and a column `synthetic` that says so.

    A seed is one virtual rig, whose fixed errors stay through the campaign. It defaults to the case's. With `ideal`,
    or `instruments.ideal` in the case, there are no errors.
    """
    case, samples = solution.case, solution.case.instruments.samples
    seed = case.seed if seed is None else seed
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed: is {seed!r}. Give a whole number, 0 or more")
    sensing = None if ideal or case.instruments.ideal else Sensing(solution, int(seed))
    runs = [profile.run.number for profile in solution.profiles]
    blocks, columns = [np.tile(np.arange(samples) / case.instruments.rate, len(runs))[:, None]], ["time"]
    for bank in banks(case, solution.profiles):
        if sensing and bank.sensor:
            blocks.append(sensing.read(bank).reshape(len(runs) * samples, len(bank.channels)))
        else:
            blocks.append(np.repeat(bank.values, samples, axis=0))
        columns += bank.channels
    for names, values in sensing.stated() if sensing else ():
        blocks.append(np.tile(values, (len(runs) * samples, 1)))
        columns += names
    readings = pd.DataFrame(np.hstack(blocks), columns=columns, copy=False)
    readings.insert(0, "run", np.repeat(runs, samples))
    readings["synthetic"] = 1
    return readings
