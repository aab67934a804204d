"""The units in which loggers write each kind of channel."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from simulator.case import units
from simulator.case.units import Kind, to_si

# In lower case, without spaces. Prefixes whose case matters, as in mPa and MPa, are left to Pint.
_SPELLINGS = {
    "degC": "c °c oc degc deg.c degreec degreesc celsius degreescelsius gradc °с",
    "degF": "f °f degf deg.f degreef degreesf fahrenheit",
    "K": "k °k degk kelvin к",
    "kg/s": "kg/s kg/sec kgs-1 kgs^-1 кг/с",
    "g/s": "g/s g/sec gs-1 gs^-1 г/с",
    "kg/h": "kg/h kg/hr кг/ч",
    "l/h": "l/h l/hr lph л/ч",
    "l/min": "l/min lpm л/мин",
    "gallon/min": "gpm",
    "Pa": "pa па",
    "kPa": "kpa кпа",
    "mbar": "mbar",
    "bar": "bar бар",
    "psi": "psi psid",
    "mmH2O": "mmh2o mmwc mmwg mmws",
    "inH2O": "inh2o inwc",
    "V": "v vdc vac vrms volt volts в",
    "A": "a adc aac arms amp amps а",
}
_USUAL = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_KINDS: dict[str, tuple[tuple[Kind, ...], str]] = {
    "T_": ((units.TEMPERATURE,), "°C, K or °F"),
    "dp_": ((units.PRESSURE,), "Pa, kPa, mbar or mmH2O"),
    "voltage": ((units.VOLTAGE,), "V or mV"),
    "current": ((units.CURRENT,), "A or mA"),
    **dict.fromkeys(("stated_inner", "stated_length", "stated_x_", "stated_tap_"), ((units.LENGTH,), "m or mm")),
    "stated_": ((units.NUMBER,), "no unit"),
    "": ((units.MASS_FLOW, units.VOLUME_FLOW), "kg/s, g/s, l/h or L/min"),
}


class Scale(NamedTuple):
    """A reading times `factor`, plus `offset`, is in SI or °C."""

    factor: float = 1.0
    offset: float = 0.0
    is_volume: bool = False


def _kinds_of(channel: str) -> tuple[tuple[Kind, ...], str]:
    return next(kinds for prefix, kinds in _KINDS.items() if channel.startswith(prefix))


def usual_units(channel: str) -> str:
    return _kinds_of(channel)[1]


def scale_of(unit: str, channel: str) -> Scale | None:
    """None if the channel cannot be in this unit.

    >>> scale_of("KPA", "dp_1").factor, scale_of("kPa", "T_in")
    (1000.0, None)
    """
    return _scale(unit, _kinds_of(channel)[0])


@lru_cache(maxsize=256)
def _scale(unit: str, kinds: tuple[Kind, ...]) -> Scale | None:
    tidy = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).replace("−", "-").strip()
    tidy = re.sub(r"^[\[(](.*)[\])]$", r"\1", tidy)
    tidy = _USUAL.get(re.sub(r"[\s_·]", "", tidy).lower(), tidy)
    if not re.match(r"[^\W\d]|°", tidy):
        return None
    # A common spelling is tried first, which spares loading Pint.
    for kind in sorted(kinds, key=lambda kind: tidy not in kind.common):
        with suppress(ValueError):
            zero, one = (to_si(f"{number} {tidy}", kind) for number in (0, 1))
            return Scale(float(f"{one - zero:.12g}") if zero else one, zero, kind is units.VOLUME_FLOW)
    return None


def split_reading(value: object, channel: str) -> tuple[float, Scale | None]:
    """A reading typed into a case: its number, and its unit if it has one.

    >>> split_reading("15 mbar", "dp_1")
    (15.0, Scale(factor=100.0, offset=0.0, is_volume=False))
    """
    if not isinstance(value, str):
        return to_si(value, units.NUMBER), None
    match = units.NUMBER_THEN_UNIT.fullmatch(value.strip())
    scale = scale_of(match[2], channel) if match else None
    if not match or (match[2] and scale is None):
        raise ValueError(f'"{value}" is not a number with a unit of {channel}. Give {usual_units(channel)}')
    return to_si(match[1], units.NUMBER), scale
