"""What stands out when a measured run is laid over its simulation."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from simulator.analysis.logged import Logged
from simulator.case.channels import wall_channels
from simulator.case.schema import Case
from simulator.case.sensors import Sensor
from simulator.notices import Notice
from simulator.reduction.faults import first_few

# In 95 % bounds. That is five standard deviations, as a rig has a hundred thermocouples.
_BOUNDS = 2.5
_LEAST_KELVIN = 0.15
_LEAST_LEAK = 0.02
_NEARBY_STATIONS = 2


def discrepancies(
    logged: Logged, channels: pd.DataFrame, runs: pd.DataFrame, odd: dict[int, dict[str, float]]
) -> Iterator[Notice]:
    case = logged.plan.case
    for row in runs.itertuples():
        means = logged.means.loc[row.run]
        if odd[row.run]:
            named = first_few([f"{name} by {offset:+.2f} K" for name, offset in odd[row.run].items()])
            message = f"these depart from the simulation, unlike their neighbours: {named}. They are still averaged in."
            yield Notice(row.run, "odd-thermocouple", f"{message} Check their mounting and calibration.")
        if case.annuli:
            reduced, simulated = logged.reduced.runs.set_index("run").loc[row.run], channels["simulated"].loc[row.run]
            yield from _exchanger_leak(row.run, means, reduced, simulated, case)
        elif case.heatings and np.isnan(means["voltage"] * means["current"]):
            message = (
                "the log gives no electrical power, so the simulation was given the fluid's gain and shows no leak."
            )
            yield Notice(row.run, "no-power", message)
        elif case.heatings:
            doubt = math.hypot(_doubt(case, means, "mass_flow", "T_in", "T_out"), _supply_doubt(case, means))
            yield from _leak(row.run, row.Q_fluid_simulated - row.Q_fluid, abs(row.Q_fluid_simulated), doubt)


def odd_thermocouples(differences: pd.Series, case: Case) -> dict[str, float]:
    """Against the others at the station, and those at its angle nearby. A model's own error moves them all alike."""
    differences = differences.dropna()
    stations = [
        {name: min(angle, 360 - angle) for name, angle in station.items() if name in differences}
        for station in wall_channels(case)
    ]
    least, odd = max(_LEAST_KELVIN, _BOUNDS * _bound(case.instruments.thermocouple, 50)), {}
    for index, station in enumerate(stations):
        nearby = stations[max(index - _NEARBY_STATIONS, 0) : index] + stations[index + 1 : index + 1 + _NEARBY_STATIONS]
        for name, angle in station.items():
            mates = [differences[other] for other in station if other != name]
            line = [differences[other] for each in nearby for other, at in each.items() if at == angle]
            offsets = [differences[name] - np.median(group) for group in (mates, line) if group]
            allowed = least + (np.ptp(line) / 2 if line else np.inf)
            if offsets and (min(offsets) > allowed or max(offsets) < -allowed):
                odd[name] = min(offsets, key=abs)
    return dict(sorted(odd.items(), key=lambda item: -abs(item[1])))


def _bound(sensor: Sensor, reading: float) -> float:
    return sensor.fixed_error.absolute + sensor.fixed_error.share * abs(reading)


def _doubt(case: Case, means: pd.Series, flow: str, inlet: str, outlet: str) -> float:
    """The sensors' share of error in one stream's heat rate."""
    meter = case.instruments.flow_meter if flow == "mass_flow" else case.instruments.annulus_flow_meter
    rise = max(abs(means[outlet] - means[inlet]), 1e-9)
    probes = np.sqrt(2) * _bound(case.instruments.probe, means[outlet]) / rise
    return math.hypot(probes, _bound(meter, means[flow]) / means[flow])


def _supply_doubt(case: Case, means: pd.Series) -> float:
    meters = (("voltage", case.instruments.voltage), ("current", case.instruments.current))
    return math.hypot(*(_bound(meter, means[name]) / max(abs(means[name]), 1e-9) for name, meter in meters))


def _exchanger_leak(
    run: int, means: pd.Series, reduced: pd.Series, simulated: pd.Series, case: Case
) -> Iterator[Notice]:
    streams = (
        (case.fluid, "mass_flow", "T_in", "T_out"),
        (case.annuli[0].fluid, "annulus_mass_flow", "T_annulus_in", "T_annulus_out"),
    )
    expected = sum(
        simulated[flow]
        * (simulated[outlet] - simulated[inlet])
        * float(fluid.properties.at((simulated[outlet] + simulated[inlet]) / 2).specific_heat)
        for fluid, flow, inlet, outlet in streams
    )
    doubt = math.hypot(*(_doubt(case, means, *names) for _, *names in streams))
    yield from _leak(run, expected - reduced["Q_fluid"] - reduced["Q_annulus"], abs(reduced["Q_fluid"]), doubt)


def _leak(run: int, missing: float, whole: float, doubt: float) -> Iterator[Notice]:
    if whole > 0 and abs(missing) > whole * max(_LEAST_LEAK, 1.5 * doubt):
        amount = f"{abs(missing):.3g} W ({100 * abs(missing) / whole:.1f} %)"
        what = "is lost beyond" if missing > 0 else "is gained beyond"
        yield Notice(
            run,
            "heat-leak",
            f"{amount} {what} what the simulation expects, and the sensors explain only {100 * doubt:.1f} %. "
            "Look for a heat leak, or an error in a flow meter or a probe.",
        )
