"""Figures that leave matplotlib's global settings alone."""

from collections.abc import Callable
from typing import Any

from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

_STYLE = {"font.size": 8.5, "axes.titlesize": 9, "text.parse_math": False}


def render(draw: Callable[[Any], object], width: int, height: int, scale: float = 1) -> Any:
    """The figure, drawn on one pair of axes. Its size is in pixels, before scaling."""
    with rc_context(_STYLE):
        figure = Figure((width / 96, height / 96), dpi=96 * scale)
        FigureCanvasAgg(figure)
        draw(figure.add_subplot())
        figure.tight_layout(pad=0.4, rect=(0, 16 / height * bool(figure.legends), 1, 1))
        figure.canvas.draw()
    return figure
