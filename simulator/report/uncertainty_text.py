"""The budgets as text, for the terminal and the page alike."""

from collections.abc import Iterator

from simulator.analysis.bias import CAUSES
from simulator.analysis.uncertainty import Uncertainty
from simulator.case.stated import toleranced
from simulator.report.headline import number

Table = tuple[tuple[str, ...], list[tuple[str, ...]]]


def shown_runs(result: Uncertainty) -> list[int]:
    count = len(result.reduced.runs)
    return sorted({1, (count + 1) // 2, count})


def tables(result: Uncertainty, run: int) -> list[Table]:
    found = [
        (("run " + str(run), "value", "first order", "Monte Carlo", "largest shares"), list(_overall(result, run)))
    ]
    bias = [] if result.bias is None else result.bias[result.bias["run"] == run].dropna(subset="bias")
    if not len(bias):
        return list(found)
    assert not isinstance(bias, list)
    worst = bias.loc[bias["bias"].abs().idxmax()]
    labels = {f"bias_{cause}": label for cause, label in CAUSES.items() if f"bias_{cause}" in bias} | {"bias": "total"}
    rows = [(label, f"{bias[name].mean():+z.2f} %", f"{worst[name]:+z.2f} %") for name, label in labels.items()]
    rows.append(("error bar", f"±{bias['U_percent'].mean():.2f} %", f"±{worst.U_percent:.2f} %"))
    return [*found, (("bias in local Nu", "mean", f"worst (station {worst.station})"), list(rows))]


def _overall(result: Uncertainty, run: int) -> Iterator[tuple[str, ...]]:
    budget, intervals = (t[(t["run"] == run) & (t["station"] == 0)] for t in (result.budget, result.monte_carlo))
    for row in intervals[intervals["value"] != 0].itertuples():
        largest = budget[(budget["quantity"] == row.quantity) & (budget["share"] >= 0.5)].head(3)
        low, high = (number(100 * (end - row.value) / abs(row.value), "+.2f") for end in (row.low, row.high))
        yield (
            row.quantity,
            f"{row.value:.5g}",
            f"±{100 * row.U / abs(row.value):.2f} %",
            f"{low} to {'infinity' if high == '-' else high} %",
            ", ".join(f"{each.source} {each.share:.0f} %" for each in largest.itertuples()),
        )


def notes(result: Uncertainty) -> list[str]:
    case = result.reduced.case
    lines = [f"Reduced by {result.reduced.procedure}. Intervals are 95 %; Monte Carlo took {result.samples:,} samples."]
    if case.instruments.ideal:
        lines.append("The instruments are ideal, so only the bias is left.")
    elif not any(toleranced(case)):
        lines.append("Dimensions and properties count as exact. For a real rig, give [instruments.tolerances].")
    if result.bias is not None and result.bias["bias"].notna().any() and not result.bias["exceeds_error_bar"].any():
        lines.append("The bias is within the error bar at every station.")
    return lines
