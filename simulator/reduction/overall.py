"""`overall`: the heat rates, their balance and UA of a tube-in-tube rig, with no h for either side."""

import numpy as np

from simulator.reduction.common import Outcome
from simulator.reduction.measured import Measured
from simulator.reduction.rig import Rig
from simulator.reduction.terminals import Terminals


def overall(measured: Measured, rig: Rig) -> Outcome:
    unknown = np.full_like(measured.T_in, np.nan)
    return Terminals(measured, rig).outcome(unknown, unknown, unknown * rig.x)
