"""Let the public calls take a bundled name or a path wherever they take a case."""

import inspect
import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar

from simulator.case.files import load
from simulator.case.files.bundled import bundled_cases
from simulator.case.files.overrides import plain
from simulator.case.files.write import to_toml
from simulator.case.schema import Case
from simulator.errors import InputError
from simulator.logs import log
from simulator.models import solution
from simulator.models.transient import settling
from simulator.notices import RigWarning
from simulator.reduction import reduced

Result = TypeVar("Result")
AnyCase = Case | str | os.PathLike[str]


def as_case(case: AnyCase) -> Case:
    if isinstance(case, str | os.PathLike):
        return load.load_case(case)
    if not isinstance(case, Case):
        mend = "Give a bundled case's name, the path of a case file, or what load_case returns"
        raise InputError(f"case: is of type {type(case).__name__}. {mend}")
    return case


def load_case(case: AnyCase, overrides: Mapping[str, Any] | None = None) -> Case:
    """Return a case, read from a TOML file or from those that are bundled, or made from another case.

    Parameters
    ----------
    case : Case, str or path
        A case, a bundled case's name, or a case file.
    overrides : mapping, optional
        Dotted keys and their values, as in `{"flow.reynolds": 1500}`. `None` removes a key or a table.

    Returns
    -------
    Case
        The checked case, which is frozen. Its values are in SI and °C.

    Raises
    ------
    InputError
        With every fault found.

    Examples
    --------
    >>> import simulator as ts
    >>> ts.load_case("copper-4mm", {"tube.outer_diameter": "7 mm"}).tube.outer_diameter
    0.007
    """
    if isinstance(case, str | os.PathLike):
        return load.load_case(case, overrides)
    case = as_case(case)
    if not overrides:
        return case
    if not case.source.text or load.case_from(case.source) != case:
        raise InputError("case: is not as load_case returned it, so it has no text to override. Give its name or file")
    # Its own overrides are written in first, so that a new one displaces them as it would the file's keys.
    return load.case_from(replace(case.source, text=to_toml(case, {}), overrides=plain(overrides)))


def _taking_names(function: Callable[..., Result], *also: type) -> Callable[..., Result]:
    """`also` are the other types that the function takes as its case."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Result:
        bound = signature.bind(*arguments, **options)
        if not isinstance(bound.arguments["case"], also):
            bound.arguments["case"] = as_case(bound.arguments["case"])
        caught: list[warnings.WarningMessage] = []
        try:
            with warnings.catch_warnings(record=True, action="always", category=RigWarning) as caught:
                return function(*bound.args, **bound.kwargs)
        finally:
            # Raised again, so that they point to the user's line and not to this one.
            for each in caught:
                warnings.warn(each.message, stacklevel=2)

    call.__module__ = __name__  # Where pickle looks for it.
    return call


simulate = _taking_names(solution.simulate)
reduce = _taking_names(reduced.reduce)
read_log = _taking_names(log.read_log)
settling_time = _taking_names(settling.settling_time, solution.Solution)


def list_cases() -> dict[str, str]:
    """Return the bundled cases.

    Returns
    -------
    dict
        A one-line description of each, by the name that `load_case` takes.

    Examples
    --------
    >>> "copper-4mm" in list_cases()
    True
    """
    return {name: load_case(name).description for name in bundled_cases()}
