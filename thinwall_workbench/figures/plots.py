"""The plots that a result stores."""

from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.materials import KelvinChain

from ..display.record import Record
from ..units import LENGTH, STRESS, in_unit, shown_unit

COLORS = ("#2a6be0", "#d9402b", "#21915a", "#e07b00", "#7a4fc2", "#1a1f29")


def axis_in_user_units(label: str) -> tuple[str, float]:
    """The label, and the factor on the stored values."""
    for dimension in (LENGTH, STRESS):
        if label.endswith(stored := f"({dimension.plain})"):
            unit = shown_unit(0, dimension)
            return label.replace(stored, f"({unit})"), in_unit(1, dimension, unit)
    return label, 1.0


def draw_plot(axes: Any, plot: dict[str, Any]) -> None:
    """`plot` is an analyses.kind.Plot, as it comes back from JSON."""
    (x_label, x_scale), (y_label, y_scale) = (axis_in_user_units(plot[f"{k}_label"]) for k in "xy")
    for number, series in enumerate(plot["series"]):
        style = "o" if series["marks"] else "-"
        if series["x"]:
            axes.plot(
                np.multiply(series["x"], x_scale),
                np.multiply(series["y"], y_scale),
                style,
                color=COLORS[number % len(COLORS)],
                label=series["label"],
                ms=5,
            )
    axes.set(title=plot["title"], xlabel=x_label, ylabel=y_label)
    for axis, is_log in ((axes.xaxis, plot["log_x"]), (axes.yaxis, plot["log_y"])):
        if is_log:
            axes.set(**{f"{axis.axis_name}scale": "log"})
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        else:
            axis.get_major_locator().set_params(nbins=4)
    axes.grid(alpha=0.3)
    if len(axes.lines) > 1:
        axes.legend(fontsize="small", framealpha=0.8)


def draw_creep_law(axes: Any, chain: KelvinChain, test: tuple[Floats, Floats] | None) -> None:
    spans = chain.retardation_times if chain.units else np.ones(1)
    times = np.geomspace(spans.min() / 10, spans.max() * 10, 200)
    axes.semilogx(times / 3600, chain.E * chain.compliance(times), color=COLORS[0], label="law")
    if test:
        axes.plot(test[0] / 3600, chain.E * test[1], "o", color=COLORS[1], ms=3, label="test")
        axes.legend(fontsize="small")
    axes.set(xlabel="Time (h)", ylabel="Strain / first strain")
    axes.grid(alpha=0.3)


def draw_strip_mode(axes: Any, record: Record, state: int) -> None:
    lines = record.strip_lines.T
    moved = lines + 0.1 * record.lengths[0] * (record.strip_modes[state].real @ (1, 1j)).T
    axes.plot(lines.real, lines.imag, color="#999999", lw=0.8)
    axes.plot(moved.real, moved.imag, color=COLORS[1], lw=1.6)
    axes.set(aspect="equal", title="The mode in the section")
    axes.set_axis_off()
