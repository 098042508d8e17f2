"""The stack of a laminate."""

from typing import Any

import numpy as np
from matplotlib import cm

from thinwall_solvers.laminate.plies import Laminate

LABELED_PLIES = 24


def draw_stack(axes: Any, laminate: Laminate) -> None:
    shades = cm.twilight_shifted(0.2 + 0.6 * ((np.array(laminate.angles) + 89) % 180) / 180)
    bars = axes.barh(
        laminate.z[:-1],
        1,
        laminate.thicknesses,
        align="edge",
        color=shades,
        edgecolor="white",
        alpha=0.8,
    )
    if len(bars) <= LABELED_PLIES:
        axes.bar_label(
            bars,
            [f"{angle:g}°" for angle in laminate.angles],
            label_type="center",
            fontsize="small",
        )
    axes.set(xticks=[], xlim=(0, 1), ylim=laminate.z[[0, -1]], ylabel="z (mm)")
