"""`sweep` and `dataset`."""

from typing import Annotated

import typer

WorkersOption = Annotated[int | None, typer.Option(metavar="N", help="Processes to use. Default: one for each core.")]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, such as tcp://127.0.0.1:8786.")
]


def sweep() -> None:
    """Vary keys of a case over lists or ranges, and compare the results."""
    raise NotImplementedError


def dataset() -> None:
    """Sample keys of a case, and write a synthetic data set."""
    raise NotImplementedError
