"""A section, and diagrams along its walls."""

from cmath import rect
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from thinwall_solvers.arrays import as_columns
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.diagrams import Diagram
from thinwall_solvers.section.profile import Profile

from ..objects.diagram import HEIGHT
from ..units import show_size

INK, STEEL, ORANGE, RED, BLUE = "#1a1f29", "#bcd3ea", "#e07b00", "#d9402b", "#2a6be0"


def size_text(profile: Profile) -> str:
    return show_size(profile.size)


def draw_section(axes: Any, profile: Profile) -> None:
    """With its size, walls, centroid, shear center and principal axes; from the centroid."""
    draw_material(axes, profile)
    c = profile.constants
    if profile.flows and not profile.is_stocky:
        draw_curves(axes, profile.flows.section.walls.curves.moved(-c.centroid), BLUE, 0.9)
    major = rect(0.3 * abs(profile.size), c.principal_angle)
    for name, half in (("1", major), ("2", 0.6j * major)):
        axes.plot([-half.real, half.real], [-half.imag, half.imag], "-.", color=INK, lw=0.6)
        axes.annotate(name, (half.real, half.imag), (2, 2), textcoords="offset points")
    axes.plot(
        c.shear_center.real,
        c.shear_center.imag,
        "o",
        mfc="none",
        mec=ORANGE,
        mew=1.6,
        label="shear center",
    )
    axes.plot(0, 0, "+", color=INK, ms=9, label="centroid")
    axes.figure.legend(loc="lower center", ncol=2, frameon=False, handletextpad=0, borderpad=0)
    axes.set_title(size_text(profile))


def draw_diagram(axes: Any, profile: Profile, diagram: Diagram, caption: str) -> None:
    draw_material(axes, profile)
    height = HEIGHT * abs(profile.size)
    near, far = diagram.points, diagram.ordinates(height)
    quads = np.stack([near[:, :-1], near[:, 1:], far[:, 1:], far[:, :-1]], axis=-1).reshape(-1, 4)
    negative = (diagram.values[:, :-1] + diagram.values[:, 1:] < 0).ravel() & (not diagram.is_flow)
    fill = np.where(negative, BLUE, RED)
    axes.add_collection(
        PolyCollection(as_columns(quads), facecolors=fill, alpha=0.4, lw=0, antialiased=False)
    )
    axes.add_collection(LineCollection(as_columns(far), colors=INK, lw=0.6))
    if diagram.is_flow:
        tails, tips = diagram.arrows(height)
        for tail, tip in zip(as_columns(tails), as_columns(tips), strict=True):
            axes.annotate(
                "",
                tip,
                tail,
                arrowprops={"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 0},
            )
    axes.plot(diagram.peak_at.real, diagram.peak_at.imag, "o", color=ORANGE, mec=INK)
    axes.set_title(f"Largest {caption}")


def draw_material(axes: Any, profile: Profile) -> None:
    loops = [loop.with_sweep_below(0.1).start for patch in profile.patches for loop in patch]
    paths = [Path(as_columns(np.append(loop, loop[0])), closed=True) for loop in loops]
    axes.add_patch(
        PathPatch(Path.make_compound_path(*paths), facecolor=STEEL, edgecolor="#5c738c", lw=0.6)
    )
    for point, area in profile.lumps:
        axes.plot(point.real, point.imag, "o", color="#5c738c", ms=7 if area > 0 else 0)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.06)
    axes.set_axis_off()


def draw_curves(axes: Any, curves: Curves, color: str, width: float) -> None:
    lines = as_columns(curves.at(np.linspace(0, 1, 13)[:, None]).T)
    axes.add_collection(LineCollection(lines, colors=color, lw=width))
