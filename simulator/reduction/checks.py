"""Why a reduced value is missing or doubtful."""

from collections.abc import Iterator

import numpy as np

from simulator.arrays import Array
from simulator.notices import Notice, named
from simulator.reduction.common import Outcome
from simulator.reduction.measured import Measured
from simulator.reduction.rig import Rig

# Wall minus bulk must be this many times the thermocouples' fixed error.
_RESOLVING_POWER = 3


def reduction_notices(measured: Measured, rig: Rig, outcome: Outcome, seeks_h: bool) -> Iterator[Notice]:
    runs, local, fluid = measured.run[:, 0], outcome.stations, rig.case.fluid.properties

    def at_stations(mask: Array, code: str, message: str) -> Iterator[Notice]:
        mask = np.broadcast_to(mask, local["Nu"].shape)
        for row in np.flatnonzero(mask.any(axis=1)):
            yield Notice(int(runs[row]), code, message.format(named("station", np.flatnonzero(mask[row]) + 1)))

    if rig.method is None:
        yield from (Notice(int(run), "unheated", "the tube is not heated, so no Nu is reduced.") for run in runs)
    else:
        yield from at_stations(~rig.is_heated, "unheated-station", "no Nu is reduced at {}, outside the heated length.")
    explained = np.zeros((len(runs), 1), dtype=bool)
    if rig.shell:
        explained = np.isnan(outcome.runs["Nu"])
        yield from _exchanger_notices(measured, outcome, seeks_h)
    yield from at_stations(
        rig.is_heated & np.isnan(local["Nu"]) & ~explained,
        "no-reduced-nu",
        f"the wall reads {'on the wrong side of' if rig.shell else 'no warmer than'} the bulk, or not at all, at {{}}. "
        "The reduced Nu there is left empty.",
    )
    if not rig.case.instruments.ideal:
        error = rig.case.instruments.thermocouple.fixed_error
        least = _RESOLVING_POWER * (error.absolute + error.share * np.abs(measured.T_wall))
        yield from at_stations(
            rig.is_heated & (np.abs(local["T_wall_inner"] - local["T_bulk"]) < least),
            "unresolved",
            f"wall minus bulk is under {_RESOLVING_POWER} times the thermocouples' fixed error at {{}}, "
            "so Nu there is unreliable. Raise the heating, or calibrate more finely.",
        )
    yield from at_stations(
        (local["T_bulk"] < fluid.T_min) | (local["T_bulk"] > fluid.T_max),
        "properties-out-of-range",
        f"the bulk temperature at {{}} is outside {fluid.T_min:.4g} to {fluid.T_max:.4g} °C, where properties hold.",
    )
    if measured.dp.size:
        for run in runs[~(measured.dp > 0).all(axis=1)]:
            yield Notice(int(run), "no-reduced-f", "a pressure drop is missing or not positive. Its f is left empty.")
    for run in runs[np.isnan(measured.mass_flow[:, 0])]:
        yield Notice(int(run), "no-flow", "the flow meter shows no forward flow, so nothing is reduced.")


def _exchanger_notices(measured: Measured, outcome: Outcome, seeks_h: bool) -> Iterator[Notice]:
    for row, run in enumerate(measured.run[:, 0].tolist()):
        UA, Nu, h_annulus = (outcome.runs[name][row, 0] for name in ("UA", "Nu", "h_annulus"))
        if np.isnan(UA):
            tube = f"{measured.T_in[row, 0]:.2f} to {measured.T_out[row, 0]:.2f} °C"
            annulus = f"{measured.T_annulus_in[row, 0]:.2f} to {measured.T_annulus_out[row, 0]:.2f} °C"
            yield Notice(
                run,
                "crossed-temperatures",
                f"the temperatures cross or meet (tube {tube}, annulus {annulus}), so there is no log-mean difference "
                "and no Nu. Check the probes and annulus.direction, or raise the flow.",
            )
        elif seeks_h and (np.isnan(Nu) or np.isnan(h_annulus)):
            yield Notice(
                run,
                "no-resistance-split",
                "the annulus's resistance comes out below zero or above the whole, so one side's h is left empty. "
                "Check the wall and annulus thermocouples, or vary the flows more widely for a Wilson plot.",
            )
