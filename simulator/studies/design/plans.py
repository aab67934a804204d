"""From a choice of tube, length and heat flux to a whole case."""

import math
from typing import Any, NamedTuple

import numpy as np

from simulator.case.hardware import Material
from simulator.case.schema import FORMAT, Case
from simulator.correlations.entrance import hydrodynamic_entrance
from simulator.physics.heater import supply_at
from simulator.properties.solids import SOLIDS
from simulator.studies.design.goals import Goals, OfferedTube
from simulator.studies.design.ranges import USABLE_SHARE, largest_ranges

ASSUMED_INSULATION = {"thickness": "50 mm", "conductivity": 0.034}
ENTRANCE_STATIONS = (0.25, 0.5, 0.75)
"""As shares of the way to the measuring length. They show the flow developing."""

# Meyer and Everts kept their last station about this many diameters from the mixer.
_OUTLET_DIAMETERS = 25
_LAMINAR_UP_TO = 2300.0
_USUAL_STRANDS = 4


class Hardware(NamedTuple):
    tube: OfferedTube
    material: Material
    method: str

    @property
    def size(self) -> str:
        return f"{1e3 * self.tube.inner_diameter:g}/{1e3 * self.tube.outer_diameter:g} mm"

    def __str__(self) -> str:
        return f"{self.size} {self.material.name}, {self.method}"


class Plan(NamedTuple):
    hardware: Hardware
    length: float
    heat_flux: float

    def __str__(self) -> str:
        return f"{self.hardware}, {self.length:g} m at {self.heat_flux:g} W/m²"


def hardware_on_offer(goals: Goals) -> list[Hardware]:
    rigs = (
        Hardware(tube, material, method)
        for tube in goals.offer.tubes
        for material in tube.material or goals.offer.materials
        for method in goals.offer.heating
        if method == "wire" or material.resistivity
    )
    return list(dict.fromkeys(rigs))


def longest_tube(goals: Goals, hardware: Hardware) -> float:
    return min(round(goals.limits.bench_length - goals.offer.fittings_length, 9), hardware.tube.longest or math.inf)


def campaign(goals: Goals, points: int | None = None) -> tuple[float, ...]:
    """Evenly spaced Re; over a range of more than five to one, in equal ratios."""
    low, high = goals.flow.reynolds[0], goals.flow.reynolds[-1]
    between = (np.geomspace if high > 5 * low else np.linspace)(low, high, points or goals.flow.points)[1:-1]
    return tuple(sorted({low, high, *(Re for Re in map(rounded, between) if low < Re < high)}))


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def case_of(goals: Goals, plan: Plan, changes: dict[str, Any] | None = None) -> Case:
    """`changes` replace whole tables."""
    return Case.model_validate(document_of(goals, plan) | (changes or {}))


def document_of(goals: Goals, plan: Plan) -> dict[str, Any]:
    (tube, material, method), offer = plan.hardware, goals.offer
    positions, taps = _sensor_positions(goals, plan)
    is_named = material.name in SOLIDS and material.model_dump(exclude={"name"}) == SOLIDS[material.name]._asdict()
    calming = {} if offer.calming_volume is None else {"calming_volume": f"{1e3 * offer.calming_volume:.10g} l"}
    document: dict[str, Any] = {
        "format": FORMAT,
        "name": goals.name,
        "description": str(plan),
        "tube": {
            "inner_diameter": f"{1e3 * tube.inner_diameter:.10g} mm",
            "outer_diameter": f"{1e3 * tube.outer_diameter:.10g} mm",
            "length": f"{plan.length:.10g} m",
            "material": material.name if is_named else material.model_dump(exclude_none=True),
            "inlet": offer.inlet,
            **calming,
        },
        **goals.as_written("fluid"),
        "flow": {
            "inlet_temperature": goals.flow.inlet_temperature,
            "reynolds": [int(Re) if Re % 1 == 0 else Re for Re in campaign(goals)],
        },
        "heating": {"method": method, "heat_flux": f"{plan.heat_flux:g} W/m^2"},
        "insulation": ASSUMED_INSULATION,
        **goals.as_written("insulation", "ambient", "ends"),
        "stations": {"positions": positions, **goals.stations.kind},
        "pressure_taps": {"positions": taps},
        **goals.as_written("instruments", "transition", "model"),
        "reduction": {"procedure": "station-average", "window": [len(ENTRANCE_STATIONS) + 1, len(positions)]},
    }
    if method == "wire":
        document["heating"]["wire"] = offer.wire.kind | {"strands": 1}
        document["heating"]["wire"]["strands"] = _strands(goals, Case.model_validate(document))
    return document


def _sensor_positions(goals: Goals, plan: Plan) -> tuple[list[float], list[float]]:
    """The measuring length is the developed length asked for, or else half the tube, and ends near the outlet."""
    length, diameter = plan.length, plan.hardware.tube.inner_diameter
    span = goals.regime.developed_length or length / 2
    end = length - min(_OUTLET_DIAMETERS * diameter, (length - span) / 5)
    start = end - span
    decimals = 2 - math.floor(math.log10(min(start / 4, span / goals.stations.count)))
    stations = np.append(start * np.array(ENTRANCE_STATIONS), np.linspace(start, end, goals.stations.count))
    # Friction develops far sooner than heat transfer, and taps that are farther apart give a surer f.
    entrance = diameter * float(hydrodynamic_entrance(min(goals.flow.reynolds[-1], _LAMINAR_UP_TO)))
    taps = np.array([min(start, max(length / 2, 2 * entrance)), end])
    return stations.round(decimals).tolist(), taps.round(decimals).tolist()


def supply_limits(goals: Goals) -> tuple[float, ...]:
    """The most volts and amps that the supply gives and its meters read."""
    tops = largest_ranges(goals.instruments)
    return tuple(
        min(getattr(goals.limits, name) or math.inf, USABLE_SHARE * tops.get(name, math.inf))
        for name in ("voltage", "current")
    )


def _strands(goals: Goals, with_one: Case) -> int:
    """The number that best suits the supply. Close-wound, n strands have 1/n² of the resistance of one."""
    one, (volts, amps) = supply_at(with_one.runs[0], goals.flow.inlet_temperature), supply_limits(goals)

    def strain(strands: int) -> tuple[float, int]:
        return max(one.voltage / strands / volts, one.current * strands / amps), abs(strands - _USUAL_STRANDS)

    return min(goals.offer.wire.strands, key=strain)
