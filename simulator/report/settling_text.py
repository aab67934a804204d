"""Settling times as text, for the terminal and the page alike."""

from simulator.models.transient.settling import Settling

HEADINGS = ("run", "regime", "Re", "settles in", "slowest", "looks steady in", "from cold", "elapsed")

_LEAST_REPORTED = 15 * 60


def duration(seconds: float) -> str:
    """
    >>> duration(42), duration(1500), duration(16200)
    ('42 s', '25 min', '4.5 h')
    """
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def rows(settling: Settling) -> list[tuple[str, ...]]:
    return [
        (
            *(str(run.run), run.regime, f"{run.Re:.0f}", duration(run.t_settle), run.slowest),
            *map(duration, (run.t_looks_steady, run.t_from_cold, run.t_elapsed)),
        )
        for run in settling.runs.itertuples()
    ]


def summary(settling: Settling) -> str:
    is_hopeful = (settling.runs["t_settle"][1:] < _LEAST_REPORTED).any()
    return (
        f"From a cold start, the campaign needs {duration(settling.campaign)} of waiting for every thermometer to come "
        f"within {settling.tolerance:g} K of its final reading in each run."
        + " Allow more between runs: the published rigs needed 15 minutes at least."
        * bool(is_hopeful)
    )
