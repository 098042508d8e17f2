"""Small Coin building blocks."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from pivy import coin

from thinwall_solvers.arrays import Floats

from ..qt import QtCore, QtGui

Color: TypeAlias = tuple[float, float, float]
RED, GREEN, BLUE = (0.88, 0.22, 0.16), (0.13, 0.62, 0.33), (0.16, 0.42, 0.9)
ORANGE, PURPLE, INK = (0.96, 0.58, 0.12), (0.62, 0.2, 0.8), (0.1, 0.12, 0.16)


def node(kind: str, **fields: Any) -> Any:
    made = coin.SoType.fromName(kind).createInstance()
    for name, value in fields.items():
        getattr(made, name).setValue(value)
    return made


def group(*children: Any, kind: str = "SoSeparator") -> Any:
    made = node(kind)
    for child in children:
        made.addChild(child)
    return made


def placed(placement: Any, children: Iterable[Any]) -> Any:
    move = node("SoTransform", translation=tuple(placement.Base), rotation=placement.Rotation.Q)
    return group(move, *children)


def material(color: Color) -> Any:
    # Half of the color glows, so that a side in the shade keeps its hue.
    diffuse, glow = (tuple(share * part for part in color) for share in (0.65, 0.4))
    return node("SoMaterial", diffuseColor=diffuse, emissiveColor=glow)


def coordinates(points: Floats) -> Any:
    made = coin.SoCoordinate3()
    made.point.setValues(0, len(points), points.tolist())
    return made


def lines(polylines: Sequence[Any] | Floats, color: Color, width: float = 2) -> Any:
    shape = coin.SoLineSet()
    shape.numVertices.setValues(0, len(polylines), [len(line) for line in polylines])
    return group(
        node("SoLightModel", model=coin.SoLightModel.BASE_COLOR),
        node("SoBaseColor", rgb=color),
        node("SoDrawStyle", lineWidth=width),
        coordinates(np.concatenate(polylines)),
        shape,
    )


def cone(tip: Floats, pointing: Floats, radius: float, color: Color) -> Any:
    """`pointing` runs from the base to the tip."""
    turn = coin.SbRotation(coin.SbVec3f(0, 1, 0), coin.SbVec3f(*pointing.tolist()))
    return group(
        material(color),
        node("SoTransform", translation=(tip - pointing / 2).tolist(), rotation=turn),
        node("SoCone", bottomRadius=float(radius), height=float(np.linalg.norm(pointing))),
    )


def ball(center: Floats, radius: float, color: Color) -> Any:
    return group(
        material(color),
        node("SoTranslation", translation=center.tolist()),
        node("SoSphere", radius=radius),
    )


def arrow(tail: Floats, tip: Floats, head: float, color: Color, heads: int = 1) -> Any:
    length = float(np.linalg.norm(tip - tail))
    step = (tip - tail) / length * min(head, length / heads)
    cones = (
        cone(tip - 0.8 * k * step, step, 0.33 * np.linalg.norm(step), color) for k in range(heads)
    )
    return group(lines([[tail, tip - step / 2]], color, 3), *cones)


def image(picture: Any, **fields: Any) -> Any:
    """A QImage, drawn pixel for pixel."""
    pixels = picture.convertToFormat(QtGui.QImage.Format_RGBA8888).mirrored()
    made = node("SoImage", **fields)
    size = coin.SbVec2s(pixels.width(), pixels.height())
    made.image.setValue(size, 4, bytes(pixels.constBits()))
    return made


def canvas(width: int, height: int, border: Color) -> tuple[Any, Any]:
    """A white card and its painter. Cards read well on any background, and in any script."""
    ratio = QtGui.QApplication.primaryScreen().devicePixelRatio()
    picture = QtGui.QImage(int(width * ratio), int(height * ratio), QtGui.QImage.Format_RGB32)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QtGui.QColor("white"))
    painter = QtGui.QPainter(picture)
    painter.setPen(QtGui.QColor.fromRgbF(*border))
    painter.drawRect(0, 0, width - 1, height - 1)
    return picture, painter


def font(pixels: int, bold: bool = False) -> Any:
    made = QtGui.QFont(QtGui.QApplication.font())
    made.setPixelSize(pixels)
    made.setBold(bold)
    return made


def tag(text: str, at: Any, color: Color) -> Any:
    """A short text that stays in front of the model."""
    size = QtGui.QFontMetrics(font(13, True)).size(0, text) + QtCore.QSize(10, 4)
    picture, painter = canvas(size.width(), size.height(), color)
    painter.setFont(font(13, True))
    painter.setPen(QtGui.QColor.fromRgbF(*color).darker(135))
    painter.drawText(QtCore.QRect(QtCore.QPoint(), size), QtCore.Qt.AlignCenter, text)
    painter.end()
    card = image(picture, vertAlignment=coin.SoImage.HALF, horAlignment=coin.SoImage.CENTER)
    return group(
        node("SoTranslation", translation=[float(x) for x in at]), card, kind="SoAnnotation"
    )


def overlay(picture: Any) -> Any:
    """A card in the top left corner of the view, which "fit all" and picking ignore."""
    camera = node("SoOrthographicCamera", viewportMapping=coin.SoCamera.LEAVE_ALONE, height=2)
    corner = node("SoTranslation", translation=(-0.98, 0.97, -2))
    unpickable = node("SoPickStyle", style=coin.SoPickStyle.UNPICKABLE)
    card = image(picture, vertAlignment=coin.SoImage.TOP)
    front = group(unpickable, camera, corner, card, kind="SoAnnotation")
    return group(front, kind="SoSkipBoundingGroup")
