"""The card that names a result and explains its colors."""

from typing import Any

import numpy as np
from matplotlib import colormaps

from thinwall_solvers.arrays import Floats

from ..qt import QtCore, QtGui
from . import scene

MARGIN, BAR_WIDTH, TICK_SPACING = 12, 22, 30


def colors(shares: Floats) -> Floats:
    # Without the ends of the map, which are almost black.
    return colormaps["turbo"](0.08 + 0.84 * np.clip(shares, 0, 1))[:, :3]


def legend(summary: list[str], alerts: list[str], quantity: str, ticks: list[str]) -> Any:
    """`ticks` run from the top of the scale down."""
    rows = [
        (text, scene.font(17 if k < 2 else 14, k == 0), scene.INK) for k, text in enumerate(summary)
    ]
    rows += [(text, scene.font(13, True), (0.75, 0.1, 0.05)) for text in alerts]
    if quantity:
        rows += [("", scene.font(4), scene.INK), (quantity, scene.font(13), scene.INK)]
    sizes = [QtGui.QFontMetrics(font).size(0, text) for text, font, _ in rows]
    bar_height = TICK_SPACING * (len(ticks) - 1)
    height = sum(size.height() + 3 for size in sizes) + (bar_height + 16 if ticks else 0)
    width = max(size.width() for size in sizes)
    picture, painter = scene.canvas(width + 2 * MARGIN, height + 2 * MARGIN, scene.INK)

    y = MARGIN
    for (text, font, color), size in zip(rows, sizes, strict=True):
        painter.setFont(font)
        painter.setPen(QtGui.QColor.fromRgbF(*color))
        painter.drawText(MARGIN, y + painter.fontMetrics().ascent(), text)
        y += size.height() + 3
    y += 8
    for row, shade in enumerate(colors(np.linspace(1, 0, max(bar_height, 0)))):
        painter.fillRect(QtCore.QRect(MARGIN, y + row, BAR_WIDTH, 1), QtGui.QColor.fromRgbF(*shade))
    for k, text in enumerate(ticks):
        level = y + k * TICK_SPACING
        painter.drawLine(MARGIN + BAR_WIDTH, level, MARGIN + BAR_WIDTH + 4, level)
        painter.drawText(MARGIN + BAR_WIDTH + 9, level + 5, text)
    painter.end()
    return picture
