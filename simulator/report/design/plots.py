"""The operating window of a design, the trade-off behind it, and the approach to steady state."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withTickedStroke

from simulator.arrays import Array
from simulator.models.transient.settling import Settling
from simulator.report.canvas import Canvas
from simulator.report.style import AMBER, BLUE, GREEN, GREY, PURPLE, RED, log_axis
from simulator.studies.design.criteria import MAX_USAGE, interpolate_usages
from simulator.studies.design.outcome import Design

_ALLOWED, _UNSOLVED = "#d9efe4", "#b4b4b4"
_CLEAR = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
_MOST_SHOWN = 300.0
_LINES: list[tuple[str, Any]] = [
    (BLUE, "-"),
    (RED, "--"),
    (GREEN, "-."),
    (AMBER, ":"),
    (PURPLE, (0, (5, 1, 1, 1, 1, 1))),
]


def operating_window(found: Design, canvas: Canvas) -> None:
    grid = found.grid
    (axes,) = canvas.stacked(3.6, 1, left=0.78, right=0.3)
    # Each Re has its own span of heat flux.
    fluxes = np.geomspace(grid.fluxes[0], grid.fluxes[-1], 150)
    reynolds = np.broadcast_to(grid.reynolds, fluxes.shape)
    used = _usages(found, fluxes)
    worst = used.max(axis=2)
    handles: list[Artist] = []
    # What is not painted over shows through as unsolved.
    axes.fill_between(grid.reynolds, *fluxes[[0, -1]], facecolor=_UNSOLVED, edgecolor=GREY, linewidth=0.5, zorder=0)
    axes.contourf(reynolds, fluxes, worst, [-MAX_USAGE, 1, MAX_USAGE], colors=[_ALLOWED, "white"])
    if (worst <= 1).any():
        handles.append(Patch(color=_ALLOWED, label="a run meets every goal"))
    if np.isnan(worst).any():
        handles.append(Patch(color=_UNSOLVED, label="boils, or unsolved"))
    shares = zip(found.criteria, np.moveaxis(used, 2, 0), strict=True)
    in_view = [(criterion, share) for criterion, share in shares if (share > 1).any()]
    for index, (criterion, share) in enumerate(in_view):
        colour, line = _LINES[index % len(_LINES)][0], _LINES[index % (len(_LINES) - 1)][1]
        label = f"{criterion.key} {criterion.bound}"
        if not (share <= 1).any():
            handles.append(Line2D([], [], linestyle="", label=f"{label}: nowhere"))
            continue
        edge = axes.contour(reynolds, fluxes, share, [1], colors=[colour], linestyles=[line], linewidths=1.2)
        edge.set_path_effects([withTickedStroke(angle=135, length=0.6, spacing=8)])
        handles.append(Line2D([], [], color=colour, linestyle=line, label=label))
    points = found.finalists[0].points
    label = "the campaign" if found.feasible else "the nearest miss"
    handles += axes.plot(points["Re"], points["heat_flux"], "o", color="black", clip_on=False, label=label)
    axes.set(yscale="log", xlabel="Re", ylabel="heat flux (W/m²)")
    axes.set(xlim=(grid.reynolds[0], grid.reynolds[-1]), ylim=(fluxes.min(), fluxes.max()))
    if grid.reynolds[-1] > 5 * grid.reynolds[0]:
        axes.set_xscale("log")
    _finish(canvas, axes, handles)


def _usages(found: Design, fluxes: Array) -> Array:
    """Return the goals' usages as [flux, Re, goal], with NaN where there is no solution."""
    used = np.full((len(fluxes), len(found.grid.reynolds), len(found.criteria)), np.nan)
    for column, (_, rows) in enumerate(found.window.groupby("Re")):
        rows = rows[rows["failure"] == "none"]
        if len(rows):
            tried = rows["heat_flux"].to_numpy()
            inside = (fluxes[:, column] >= tried[0] * (1 - 1e-9)) & (fluxes[:, column] <= tried[-1] * (1 + 1e-9))
            shares = np.nan_to_num(1 - rows.filter(like="margin_").to_numpy() / 100, nan=1e3)
            used[inside, column] = interpolate_usages(tried, shares, fluxes[inside, column])
    return used


def trade_off(found: Design, canvas: Canvas) -> None:
    table, regime = found.trade_off, found.goals.regime
    (axes,) = canvas.stacked(3.6, 1)
    screened = table[table["stage"] == "screened"].groupby("rig", sort=False)
    for (rig, curve), (colour, line) in zip(screened, _LINES, strict=False):
        label = rig.replace(" mm ", " mm, by 1d: ")
        axes.plot(curve["buoyancy_gain"], curve["error_Nu"], color=colour, linestyle=line, label=label)
    curve = table[table["stage"] == "confirmed"]
    label = f"rank 1, by {' and '.join(found.finalists[0].points['model'].unique())}"
    axes.plot(curve["buoyancy_gain"], curve["error_Nu"], ".-", color="black", linewidth=0.8, label=label)
    axes.plot(curve["buoyancy_gain"], curve["uncertainty_Nu"], color=GREY, linewidth=0.8, label="its uncertainty alone")
    for row in curve[curve["error_Nu"] < _MOST_SHOWN].iloc[::2].itertuples():
        place = (row.buoyancy_gain, row.error_Nu)
        axes.annotate(
            f"{row.heat_flux:g} W/m²", place, (5, 4), textcoords="offset points", fontsize=7, color=GREY, bbox=_CLEAR
        )
    chosen = found.trade_off_at(found.finalists[0].trial)
    error, gain = chosen["error_Nu"], chosen["buoyancy_gain"]
    axes.plot(gain, error, "o", color="black", fillstyle="none", markersize=9, label="its heat fluxes")
    limit, threshold = 100 * found.goals.uncertainty.Nu, 100 * regime.buoyancy_gain
    axes.set(yscale="log", xlabel="buoyancy's gain in Nu (%)", ylabel="bias plus uncertainty in Nu (%)")
    axes.set_xscale("symlog", linthresh=10, linscale=1)
    left, right = min(table["buoyancy_gain"].min(), 0) - 2, 3 * max(table["buoyancy_gain"].max(), threshold)
    bottom = min(table["uncertainty_Nu"].min(), limit) / 1.4
    top = 1.4 * max(min(table["error_Nu"].max(), _MOST_SHOWN), limit, error)
    span = {"forced": (left, threshold), "mixed": (threshold, right), "any": (left, right)}[regime.convection]
    axes.fill_between(span, bottom, limit, color=_ALLOWED, linewidth=0, label="meets both goals")
    ticks = [tick for tick in (-10, -5, 0, 5, 10, 20, 50, 100, 200, 500, 1000) if left <= tick <= right]
    axes.set(xlim=(left, right), ylim=(bottom, top), xticks=ticks, xticklabels=map(str, ticks))
    _finish(canvas, axes)


def departures(settling: Settling, canvas: Canvas) -> None:
    tolerance = settling.tolerance
    (axes,) = canvas.stacked(3.1, 1)
    shown = settling.runs.iloc[np.unique(np.linspace(0, len(settling.runs) - 1, len(_LINES)).round().astype(int))]
    for run, (colour, line) in zip(shown.itertuples(), _LINES, strict=False):
        curve = settling.history[(settling.history["run"] == run.run) & (settling.history["t"] > 0)]
        departure = curve["departure"].clip(lower=1e-3 * tolerance)
        axes.plot(curve["t"] / 60, departure, color=colour, linestyle=line, label=f"run {run.run}, Re {run.Re:.0f}")
        if run.t_settle:
            axes.plot(run.t_settle / 60, tolerance, "o", color=colour)
    axes.axhline(tolerance, color=GREY, linewidth=0.7)
    longest, most = max(shown["t_settle"].max() / 60, 0.1), max(settling.history["departure"].max(), 2 * tolerance)
    axes.set(xlim=(min(longest / 100, 0.1), 3 * longest), ylim=(tolerance / 5, 1.5 * most))
    axes.set(xscale="log", yscale="log", xlabel="time (min)", ylabel="departure from steady (K)")
    axes.tick_params(axis="x", pad=5)  # Both axes may have a number at the corner.
    _finish(canvas, axes)


def _finish(canvas: Canvas, axes: Axes, handles: Sequence[Artist] = ()) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            log_axis(axis)
    canvas.legend(handles)
