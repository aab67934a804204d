"""Settling times as text, for the terminal and the page alike."""

from simulator.models.transient.settling import Settling
from simulator.report.text_table import TextTable


def duration(seconds: float) -> str:
    """Return a time as text, in seconds, minutes or hours.

    >>> duration(42), duration(1500), duration(16200)
    ('42 s', '25 min', '4.5 h')
    """
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def table(settling: Settling) -> TextTable:
    rows = [
        (
            *(str(run.run), run.regime, f"{run.Re:.0f}", duration(run.t_allow), duration(run.t_settle), run.slowest),
            *map(duration, (run.t_looks_steady, run.t_from_cold, run.t_elapsed)),
        )
        for run in settling.runs.itertuples()
    ]
    times = "allow", "section settles in", "slowest", "looks steady in", "from cold", "elapsed"
    return TextTable(("run", "regime", "Re", *times), rows)


def summary(settling: Settling) -> str:
    return (
        f"Allow {duration(settling.runs['t_allow'].sum())} of waiting for the campaign, from a cold start. The test "
        f"section alone needs {duration(settling.campaign)} for every thermometer to come within "
        f"{settling.tolerance:g} K of its final reading in each run. That leaves out the pump, the tank and its "
        "thermostat, so no run is allowed less than a published rig needed: 15 minutes to an hour."
    )
