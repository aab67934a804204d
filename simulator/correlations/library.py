"""Every correlation, by name."""

import difflib
import pkgutil
from importlib import import_module

import pandas as pd

from simulator import correlations
from simulator.correlations.correlation import REGISTRY, Correlation
from simulator.errors import InputError

# Importing a module enters its formulas in the registry, so a new file needs no listing.
for _module in pkgutil.iter_modules(correlations.__path__, f"{correlations.__name__}."):
    import_module(_module.name)


def correlation(name: str) -> Correlation:
    """Return a published correlation, to call with its dimensionless groups.

    Parameters
    ----------
    name : str
        One of the names in `list_correlations()`.

    Returns
    -------
    Correlation
        It takes numbers or arrays by keyword, and warns outside its `.ranges`. `.source` says where it is from.

    Examples
    --------
    >>> import simulator as ts
    >>> float(ts.correlation("poiseuille")(Re=1000))
    0.064
    """
    if name.lower() not in REGISTRY:
        close = difflib.get_close_matches(name.lower(), REGISTRY, n=3)
        guess = f"Did you mean {' or '.join(close)}? " if close else ""
        raise InputError(f'"{name}" is not a correlation. {guess}"tubesim correlation" lists them')
    return REGISTRY[name.lower()]


def all_correlations() -> list[Correlation]:
    return sorted(REGISTRY.values(), key=lambda entry: (entry.quantity, entry.name))


def list_correlations() -> pd.DataFrame:
    """Return a table of the correlations.

    Returns
    -------
    pandas.DataFrame
        A row for each, with its name, quantity, inputs, ranges and source. An input in brackets is optional.

    Examples
    --------
    >>> import simulator as ts
    >>> ts.list_correlations().set_index("name").loc["gnielinski", "inputs"]
    'Re, Pr'
    """
    return pd.DataFrame(
        {
            "name": entry.name,
            "quantity": entry.quantity,
            "inputs": ", ".join(name if default is None else f"[{name}]" for name, default in entry.inputs.items()),
            "scope": entry.scope,
            "boundary": entry.boundary,
            "ranges": "; ".join(f"{name} {entry.span(name)}" for name in entry.ranges),
            "source": entry.source,
            "note": entry.note,
        }
        for entry in all_correlations()
    )
