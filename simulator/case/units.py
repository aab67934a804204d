"""Numbers with units, as people type them, to SI (temperatures in °C, angles in degrees)."""

import math
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Kind:
    """What a key measures.

    `common` gives the size of the usual spellings in `unit`. It spares most runs the half second that loading Pint
    takes, and it reads laboratory shorthand rightly: to Pint, W/mK is watts per millikelvin.
    """

    noun: str
    unit: str
    example: str
    common: dict[str, float] = field(default_factory=dict, compare=False)


def _each(size: float, *spellings: str) -> dict[str, float]:
    return dict.fromkeys(spellings, size)


def _per_kelvin(top: str, bottom: str, size: float = 1) -> dict[str, float]:
    forms = (f"{bottom}{times}{degree}" for times in ("", " ", ".", "*", "-") for degree in ("K", "°C"))
    return {spelling: size for form in forms for spelling in (f"{top}/{form}", f"{top}/({form})")}


_CELSIUS = ("C", "°C", "degC", "deg C", "° C")

NUMBER = Kind("a plain number", "", "0.5", {"%": 0.01})
LENGTH = Kind("a length", "m", '"11.52 mm"', {"m": 1, "cm": 1e-2, "mm": 1e-3})
TEMPERATURE = Kind("a temperature", "degC", '20 or "293.15 K"', _each(1, *_CELSIUS))
TEMPERATURE_STEP = Kind(
    "a temperature difference", "K", '"0.1 K"', _each(1, "K", *_CELSIUS) | _each(5 / 9, "°F", "degF")
)
ANGLE = Kind("an angle", "degree", "90", _each(1, "deg", "°"))
MASS_FLOW = Kind("a mass flow", "kg/s", '"5 g/s"', {"kg/s": 1, "g/s": 1e-3, "kg/h": 1 / 3600})
VOLUME_FLOW = Kind(
    "a volume flow", "m^3/s", '"45 l/h"', _each(1e-3 / 3600, "l/h", "L/h") | _each(1e-3 / 60, "l/min", "L/min")
)
HEAT_FLUX = Kind("a heat flux", "W/m^2", '"3 kW/m^2"', {"W/m^2": 1, "kW/m^2": 1e3})
POWER = Kind("a power", "W", '"100 W"', {"W": 1, "kW": 1e3})
CURRENT = Kind("a current", "A", '"15 A"', {"A": 1})
VOLTAGE = Kind("a voltage", "V", '"40 V"', {"V": 1})
PRESSURE = Kind("a pressure", "Pa", '"200 kPa"', {"Pa": 1, "kPa": 1e3, "bar": 1e5})
CONDUCTIVITY = Kind("a thermal conductivity", "W/(m*K)", '"0.034 W/(m K)"', _per_kelvin("W", "m"))
CONDUCTANCE = Kind("a thermal conductance", "W/K", '"0.01 W/K"', {"W/K": 1})
FILM_COEFFICIENT = Kind("a heat-transfer coefficient", "W/(m^2*K)", '"8 W/(m^2 K)"', _per_kelvin("W", "m^2"))
SPECIFIC_HEAT = Kind(
    "a specific heat", "J/(kg*K)", '"4180 J/(kg K)"', _per_kelvin("J", "kg") | _per_kelvin("kJ", "kg", 1e3)
)
DENSITY = Kind("a density", "kg/m^3", '"998 kg/m^3"', {"kg/m^3": 1})
VISCOSITY = Kind("a dynamic viscosity", "Pa*s", '"1 mPa s"', {"Pa s": 1, "mPa s": 1e-3})
PER_KELVIN = Kind("a change per kelvin", "1/K", '"1e-3 1/K"', _each(1, "1/K", "/K", "1/°C", "/°C"))
RESISTIVITY = Kind("a resistivity", "ohm*m", '"74e-8 ohm m"', {"ohm m": 1})
RESISTANCE_PER_LENGTH = Kind("a resistance per length", "ohm/m", '"3.61 ohm/m"', {"ohm/m": 1})
FREQUENCY = Kind("a frequency", "Hz", '"10 Hz"', {"Hz": 1})
TIME = Kind("a time", "s", '"30 min"', {"s": 1, "min": 60, "h": 3600})
ACCELERATION = Kind("an acceleration", "m/s^2", "9.81", {"m/s^2": 1})

NUMBER_THEN_UNIT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_TYPOGRAPHY = str.maketrans(
    {"²": "^2", "³": "^3", "·": "*", "∙": "*", "⋅": "*", "−": "-", "º": "°", "˚": "°", "℃": "°C", "ℓ": "l"}
)
# Names with one-digit powers, and no arithmetic: Pint would evaluate "2 3 mm" or "9^9^9 m".
_UNIT = re.compile(r"1?(?:[ */().]*(?:[^\W\d]|[°%]|H2O)(?:\^-?\d(?!\d))?)+[ )]*")
_LONGEST_UNIT = 40


def to_si(value: object, kind: Kind) -> float:
    """
    >>> to_si("11.5 mm", LENGTH), to_si(3, LENGTH)
    (0.0115, 3.0)
    """
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"needs {kind.noun}, such as {kind.example}, but is {describe(value)}")
    try:
        number = _from_text(value, kind) if isinstance(value, str) else float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"is {number}, which is not a finite number. Give {kind.noun}, such as {kind.example}")
    return number


def describe(value: object) -> str:
    """A wrong value, in TOML's words."""
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, dict):
        return "a table"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()


def _from_text(text: str, kind: Kind) -> float:
    tidy = " ".join(text.translate(_TYPOGRAPHY).split())
    if re.search(r"\d,\d", tidy):
        raise ValueError(f'"{text}" has a comma in its number. Use a decimal point, and no thousands separator')
    match = NUMBER_THEN_UNIT.fullmatch(tidy)
    if not match:
        raise ValueError(f'"{text}" is not a number with a unit. Give {kind.noun}, such as {kind.example}')
    number = float(match[1])
    unit = re.sub(r"(?<=m)([23])", r"^\1", match[2].replace("**", "^"))
    if not unit or unit in kind.common:
        # Rounded so that "11.52 mm" is the same float as 0.01152.
        return float(f"{number * kind.common.get(unit, 1):.15g}")
    return _by_pint(number, unit, text, kind)


def _by_pint(number: float, unit: str, text: str, kind: Kind) -> float:
    mend = f"Give {kind.noun}, such as {kind.example}"
    try:
        if len(unit) > _LONGEST_UNIT or not _UNIT.fullmatch(unit):
            raise ValueError(unit)
        parsed = _registry().parse_units("1" + unit if unit.startswith("/") else unit)
    except Exception:  # Pint's parser lets many kinds of error through.
        raise ValueError(f'"{text}" has the unknown unit "{unit}". {mend}') from None
    quantity = _registry().Quantity(number, parsed)
    # An angle has no dimension, so Pint alone would take "5 %" for one.
    is_angle = quantity.to_root_units().units == "radian"
    if not quantity.is_compatible_with(kind.unit) or is_angle != (kind is ANGLE):
        raise ValueError(f'"{text}" has the wrong unit: {unit} does not measure {kind.noun}. {mend}')
    if kind is TEMPERATURE_STEP:
        quantity = quantity - _registry().Quantity(0, parsed)
    return float(f"{quantity.m_as(kind.unit):.14g}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
