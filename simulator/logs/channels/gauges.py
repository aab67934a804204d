"""One channel's values in SI and °C, from the columns of its gauges."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from simulator.arrays import Array, Real
from simulator.case.channel_units import Scale, scale_of
from simulator.case.formula import evaluate
from simulator.case.schema import Case
from simulator.errors import InputError
from simulator.logs.channels.conversion import at_standard_conditions, calibrated, doubt_about_unit
from simulator.logs.channels.matching import Match, scale_for
from simulator.logs.tables.cell_units import Column
from simulator.logs.tables.sheet import Sheet, shown
from simulator.reduction.screening.faults import some_rows
from simulator.reduction.screening.spikes import OVERLOAD

# As a share of an error's bound.
_STEP = 1e-4


class Reading(NamedTuple):
    """`is_volume` marks the rows of a flow that are in m³/s. `errors` are how far each stated bound moves `values`."""

    values: Array
    is_volume: Array
    errors: dict[str, Array]
    unit: str


def unit_test(name: str, match: Match) -> Callable[[str], bool] | None:
    """Return what tells a unit in the gauge's cells from other text, or None if its numbers may be in any unit."""
    return None if match.gauge.formula or match.gauge.polynomial else lambda unit: scale_of(unit, name) is not None


def first_of(readings: list[Reading]) -> Reading:
    """Return, in each row, the first that has a reading."""
    if len(readings) == 1:
        return readings[0]
    chosen = np.argmax([np.abs(each.values) < OVERLOAD for each in readings], axis=0)
    errors: dict[str, Array] = {}
    for index, each in enumerate(readings):
        errors |= {
            label: np.where(chosen == index, sizes, errors.get(label, 0)) for label, sizes in each.errors.items()
        }
    values, is_volume = (np.choose(chosen, [each[field] for each in readings]) for field in (0, 1))
    return Reading(values, is_volume, errors, "")


def read_gauge(
    sheet: Sheet, name: str, match: Match, columns: Mapping[int, Column], rows: Array, case: Case
) -> Reading:
    """`columns` hold the sheet's sample `rows`."""
    gauge, logged = match.gauge, {symbol: columns[index].values for symbol, index in match.columns.items()}
    place = f"channels.{name}.formula" if gauge.formula else f"column {sheet.heading(match.column)}"
    scales, unit = _scales(sheet, name, match, columns, rows)
    scales = [(at_standard_conditions(name, scale, gauge, unit, case, sheet.notes), mask) for scale, mask in scales]

    def value(numbers: Mapping[str, Real]) -> Array:
        raw = np.asarray(numbers.get("", 0.0)) if gauge.formula is None else _computed(gauge.formula, numbers)
        values = calibrated(raw, gauge, scales[0][0])
        for scale, mask in scales[1:]:
            values = np.where(mask, calibrated(raw, gauge, scale), values)
        return values

    numbers: dict[str, Real] = {**gauge.numbers, **logged}
    values = value(numbers)
    if gauge.formula and (is_lost := np.isnan(values) & ~np.isnan([*logged.values()]).any(axis=0)).any():
        given = ", ".join(f"{symbol} = {each[is_lost][0]:g}" for symbol, each in logged.items())
        problem = f"{sheet.label}: {place} has no finite value in {some_rows(rows[is_lost])}, the first with {given}"
        if np.isnan(values).all():
            raise InputError(f"{problem}. Check its signs, and the units of its columns")
        sheet.notes.append(f"{problem}.")
    if not unit and (doubt := doubt_about_unit(name, values, case)):
        raise InputError(
            f'{sheet.label}: {place} has no unit, and {doubt}. Add one, as in "name [unit]", or as channels.{name}.unit'
        )
    errors: dict[str, Array] = {}
    for symbol, bound in gauge.bounds.items():
        moved = value(numbers | {symbol: numbers[symbol] + _STEP * bound.size(numbers[symbol])})
        is_column = symbol in match.columns
        label = f"column {shown(sheet.headings[match.columns[symbol]])}" if is_column else f"constant {symbol}"
        change = np.where(np.abs(values) < OVERLOAD, moved, np.nan) - values
        errors[label] = errors.get(label, 0) + change / _STEP
    is_volume = np.zeros(len(rows), dtype=bool)
    for scale, mask in scales:
        is_volume[mask] = scale.is_volume
    return Reading(values, is_volume, errors, unit)


def _computed(formula: str, numbers: Mapping[str, Real]) -> Array:
    """A scanner's mark for an open circuit passes through, for the reduction to report."""
    values = evaluate(formula, numbers)
    for each in numbers.values():
        values = np.where(np.abs(each) >= OVERLOAD, each, values)
    return values


def _scales(
    sheet: Sheet, name: str, match: Match, columns: Mapping[int, Column], rows: Array
) -> tuple[list[tuple[Scale, Array]], str]:
    """Return the gauge's conversions, and their units as text. The first is for all rows that no other's mask has."""
    gauge, everywhere = match.gauge, np.ones(len(rows), dtype=bool)
    if unit_test(name, match) is None:
        for index in match.columns.values():
            if len({unit.casefold() for unit in columns[index].units}) > 1:
                raise InputError(
                    f"{sheet.place(index)} has cells in "
                    f"{' and '.join(map(shown, columns[index].units))}, but channels.{name} takes the numbers as they "
                    "are logged. Write them all in one unit"
                )
        return [(scale_for(sheet, name, match) or Scale(), everywhere)], gauge.unit or match.unit
    column, own = columns[match.column], scale_for(sheet, name, match)
    typed = [(scale_of(unit, name) or Scale(), mask) for unit, mask in column.units.items()]
    is_bare = ~np.isnan(column.values) & ~np.any([~everywhere, *column.units.values()], axis=0)
    if own is None and is_bare.any() and len({scale for scale, _ in typed}) > 1:
        raise InputError(
            f"{sheet.place(match.column, rows[is_bare][0])}: has no unit, and "
            f"the other cells have {' and '.join(column.units)}. Give it one, or give channels.{name}.unit"
        )
    units = dict.fromkeys(filter(None, [gauge.unit or match.unit, *column.units]))
    return [(own or (typed[0][0] if typed else Scale()), everywhere), *typed], ", ".join(units)
