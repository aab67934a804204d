"""The tube's cross-section: its temperature, and the streamlines of the secondary flow."""

from typing import Any

import numpy as np
from bokeh.models import BasicTicker, ColorBar, DataRange1d, LinearColorMapper
from bokeh.palettes import Inferno256
from contourpy import contour_generator
from scipy.interpolate import RegularGridInterpolator

from simulator.app.answer import Answer
from simulator.app.plots import style
from simulator.app.plots.style import fill, source

_PIXELS = 140
# The picture is a little wider than the tube, and a white ring hides its stepped edge.
_REACH = 1.02
_STREAMLINES = np.array([0.15, 0.4, 0.65, 0.9])


class Section:
    """Lengths are in outer radii."""

    def __init__(self) -> None:
        ranges = {name: DataRange1d(range_padding=0.0) for name in ("x_range", "y_range")}
        self.plot = plot = style.new_plot("", "", match_aspect=True, tools="", toolbar_location=None, **ranges)
        plot.axis.visible = plot.grid.visible = False
        plot.min_border = plot.min_border_top = 0
        # Bokeh does not widen the colour bar's place when its labels grow.
        plot.min_border_right = 84
        self._picture, self._lines, self._arrows = source("T"), source("xs", "ys"), source("x", "y", "angle")
        self._bore = source("radius")
        self._colours = LinearColorMapper(palette=Inferno256[24:], nan_color=(0, 0, 0, 0), low=0, high=1)
        size = {"x": -_REACH, "y": -_REACH, "dw": 2 * _REACH, "dh": 2 * _REACH}
        image = plot.image("T", source=self._picture, color_mapper=self._colours, **size)
        plot.annulus(0, 0, 1, 1.06, color="white")
        plot.circle(0, 0, "radius", source=self._bore, fill_color=None, line_color="#8d99a6")
        plot.multi_line("xs", "ys", source=self._lines, color="white", line_width=1, alpha=0.85)
        self._heads = plot.scatter("x", "y", angle="angle", source=self._arrows, marker="triangle", color="white")
        style.hover(plot, image, ("T", "@T{0.00} °C"))
        bar = ColorBar(
            color_mapper=self._colours, width=9, title="°C", padding=6, ticker=BasicTicker(desired_num_ticks=5)
        )
        bar.update(title_text_font_style="normal", major_tick_line_color=None, major_label_text_font=style.FONT)
        bar.update(title_text_font=style.FONT, title_text_color=style.GREY, major_label_text_color=style.GREY)
        plot.add_layout(bar, "right")

    def fade(self) -> None:
        """A preview has no cross-section, so the last one stays, and fades if the next is slow to come."""
        self.plot.styles = {"opacity": "0.25", "transition": "opacity 0.3s 0.3s"}

    def show(self, answer: Answer, x: float) -> bool:
        """Return whether there is a secondary flow to see."""
        tube, field = answer.experiment.case.tube, answer.field
        here = field.interp(x=float(np.clip(x, field["x"][0], field["x"][-1])))
        radii, bore = 2 * field["r"].values / tube.outer_diameter, tube.inner_diameter / tube.outer_diameter
        angles = np.radians(field["angle"].values) if "angle" in field.coords else np.array([0, np.pi])
        T = np.broadcast_to(here["T"].values.reshape(len(radii), -1), (len(radii), len(angles)))
        if radii[0] > 0:
            radii_from_axis, T = np.append(0, radii), np.vstack([np.full(len(angles), T[0].mean()), T])
        else:
            # `1d` knows only the bulk's temperature, which then fills the bore.
            radii_from_axis, T = np.insert(radii, 1, 0.999 * radii[1]), np.vstack([T[0], T])
        fill(self._picture, T=[_picture(radii_from_axis, angles, T)])
        fill(self._bore, radius=[bore])
        self._heads.glyph.size = max(7 * bore, 3)  # Or they would hide a narrow bore.
        self._colours.update(low=float(T.min()), high=float(max(T.max(), T.min() + 0.01)))
        self.plot.styles = {"opacity": "1", "transition": "none"}
        stream = here["stream_function"].values if "stream_function" in here else np.zeros(1)
        # Below a millionth of the flow along the tube, it is the solver's round-off.
        is_moving = np.abs(stream).max() > 1e-6 * answer.truth["mass_flow"] / tube.inner_diameter
        self._draw_streamlines(streamlines(radii, angles, stream) if is_moving else [])
        return bool(is_moving)

    def _draw_streamlines(self, loops: list[tuple[Any, float]]) -> None:
        both = [(side * loop[:, 0], loop[:, 1], sense) for loop, sense in loops for side in (1, -1)]
        fill(self._lines, xs=[x for x, _, _ in both], ys=[y for _, y, _ in both])
        arrows = np.reshape([(x[n := np.abs(x).argmin()], y[n], np.pi * (sense < 0)) for x, y, sense in both], (-1, 3))
        fill(self._arrows, x=arrows[:, 0], y=arrows[:, 1], angle=arrows[:, 2])


def streamlines(radii: Any, angles: Any, stream: Any) -> list[tuple[Any, float]]:
    """Return the loops of the right half, each with 1 if it rises where it is nearest the axis and -1 if it sinks."""
    contours = contour_generator(np.outer(radii, np.sin(angles)), np.outer(radii, np.cos(angles)), stream)
    levels = np.abs(stream).max() * np.append(_STREAMLINES, -_STREAMLINES)
    return [(loop, float(np.sign(level))) for level in levels for loop in contours.lines(level)]


def _picture(radii: Any, angles: Any, T: Any) -> Any:
    across, up = np.meshgrid(*[_REACH * ((2 * np.arange(_PIXELS) + 1) / _PIXELS - 1)] * 2)
    radius, angle = np.hypot(across, up), np.abs(np.arctan2(across, up))
    # A thermocouple's depth may repeat a radius.
    radii, first = np.unique(radii, return_index=True)
    picture = RegularGridInterpolator((radii, angles), T[first])((np.minimum(radius, radii[-1]), angle))
    return np.where(radius <= _REACH, picture, np.nan).astype(np.float32)
