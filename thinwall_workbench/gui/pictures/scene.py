"""Small Coin building blocks."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from pivy import coin

from thinwall_solvers.arrays import Floats

from ...geometry.axes import rows
from ..qt import QtGui

Color: TypeAlias = tuple[float, float, float]
RED, GREEN, BLUE = (0.88, 0.22, 0.16), (0.13, 0.62, 0.33), (0.16, 0.42, 0.9)
ORANGE, PURPLE, INK = (0.96, 0.58, 0.12), (0.62, 0.2, 0.8), (0.1, 0.12, 0.16)
PINK, WHITE, GRAY = (1.0, 0.1, 0.8), (0.95, 0.95, 0.95), (0.35, 0.37, 0.45)
_CONE_SIDES, _FRONT = 12, "ThinWallFront"
_fronts: list[Any] = []
"""What is in front of each view."""


def node(kind: str, **fields: Any) -> Any:
    # Only what pivy constructs lives as long as Python holds it. The others are FreeCAD's own.
    made = getattr(coin, kind, coin.SoType.fromName(kind).createInstance)()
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


def global_point(placement: Any, point: Any) -> Floats:
    return np.array(tuple(placement.Base)) + np.asarray(point) @ rows(placement.Rotation)


def material(color: Color) -> Any:
    # Half of the color glows, so that a side in the shade keeps its hue.
    diffuse, glow = (tuple(share * part for part in color) for share in (0.65, 0.4))
    return node("SoMaterial", diffuseColor=diffuse, emissiveColor=glow)


def coordinates(points: Floats) -> Any:
    made = coin.SoCoordinate3()
    made.point.setValues(0, len(points), points.tolist())
    return made


def lines(
    polylines: Sequence[Any] | Floats, color: Color, width: float = 2, pattern: int = 0xFFFF
) -> Any:
    shape = coin.SoLineSet()
    shape.numVertices.setValues(0, len(polylines), [len(line) for line in polylines])
    return group(
        node("SoLightModel", model=coin.SoLightModel.BASE_COLOR),
        node("SoBaseColor", rgb=color),
        node("SoDrawStyle", lineWidth=width, linePattern=pattern),
        coordinates(np.concatenate(polylines)),
        shape,
    )


def sheet(polygons: Sequence[Any] | Floats, color: Color, transparency: float) -> Any:
    """Polygons of tinted glass. A click goes through them."""
    shape = coin.SoFaceSet()
    shape.numVertices.setValues(0, len(polygons), [len(polygon) for polygon in polygons])
    return group(
        unpickable(),
        node("SoShapeHints", faceType=coin.SoShapeHints.UNKNOWN_FACE_TYPE),
        node("SoLightModel", model=coin.SoLightModel.BASE_COLOR),
        node("SoMaterial", diffuseColor=color, transparency=transparency),
        coordinates(np.concatenate(polygons)),
        shape,
    )


def dashes(start: Floats, end: Floats, color: Color, width: float = 2) -> Any:
    return lines([[start, end]], color, width, pattern=0xFF00)


def cones(tips: Floats, pointings: Floats, color: Color, slenderness: float = 0.3) -> Any:
    """`pointings` run from the bases to the tips."""
    tips, pointings = np.reshape(tips, (-1, 1, 3)), np.reshape(pointings, (-1, 1, 3))
    lengths = np.linalg.norm(pointings, axis=2, keepdims=True)
    a = np.cross(pointings, np.eye(3)[np.abs(pointings).argmin(axis=2)])
    a *= lengths / np.linalg.norm(a, axis=2, keepdims=True)
    turns = np.linspace(0, 2 * np.pi, _CONE_SIDES + 1)[:, None]
    rims = slenderness * (np.cos(turns) * a + np.sin(turns) * np.cross(pointings / lengths, a))
    bases, rims = tips - pointings, tips - pointings + rims
    corners = tips, rims[:, :-1], rims[:, 1:], bases, rims[:, 1:], rims[:, :-1]
    points = np.stack(np.broadcast_arrays(*corners), axis=2).reshape(-1, 3)
    shape = coin.SoFaceSet()
    shape.numVertices.setValues(0, len(points) // 3, [3] * (len(points) // 3))
    hints = node("SoShapeHints", vertexOrdering=coin.SoShapeHints.COUNTERCLOCKWISE, creaseAngle=0.9)
    return group(material(color), hints, coordinates(points), shape)


def ball(center: Floats, radius: float, color: Color) -> Any:
    return group(
        material(color),
        node("SoTranslation", translation=center.tolist()),
        node("SoSphere", radius=radius),
    )


def arrows(
    tails: Floats, tips: Floats, head: float, color: Color, heads: int = 1, width: float = 3
) -> Any:
    """One or many. Those of no length are left out."""
    tails, tips = np.reshape(tails, (-1, 3)), np.reshape(tips, (-1, 3))
    lengths = np.linalg.norm(tips - tails, axis=1, keepdims=True)
    kept = lengths[:, 0] > 0.02 * head
    if not kept.any():
        return group()
    tails, tips, lengths = tails[kept], tips[kept], lengths[kept]
    steps = (tips - tails) / lengths * np.minimum(head, lengths / heads)
    points = (cones(tips - 0.8 * k * steps, steps, color, 0.33) for k in range(heads))
    return group(lines(np.stack([tails, tips - steps / 2], axis=1), color, width), *points)


def image(picture: Any, **fields: Any) -> Any:
    """A QImage, drawn pixel for pixel."""
    pixels = picture.convertToFormat(QtGui.QImage.Format_RGBA8888).mirrored()
    made = node("SoImage", **fields)
    size = coin.SbVec2s(pixels.width(), pixels.height())
    made.image.setValue(size, 4, bytes(pixels.constBits()))
    return made


def pixel_ratio() -> float:
    return QtGui.QApplication.primaryScreen().devicePixelRatio()


def canvas(width: int, height: int, border: Color) -> tuple[Any, Any]:
    """A white card and its painter. Cards read well on any background, and in any script."""
    ratio = pixel_ratio()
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


def overlay(picture: Any, left: float, top: float) -> Any:
    """A card at these shares of the view's width and height."""
    camera = node("SoOrthographicCamera", viewportMapping=coin.SoCamera.LEAVE_ALONE, height=2)
    corner = node("SoTranslation", translation=(2 * left - 1, 1 - 2 * top, -2))
    return group(camera, corner, image(picture, vertAlignment=coin.SoImage.TOP))


def put_in_front(view: Any, nodes: list[Any]) -> None:
    """In place of those put there before. "Fit all" and picking ignore them."""
    root = view.getSceneGraph()
    # Looking at each child instead takes long in a large document.
    for front in [own for own in _fronts if root.findChild(own) >= 0 or own.getRefCount() == 1]:
        if front.getRefCount() > 1:  # or its view has been closed
            root.removeChild(front)
        _fronts[:] = [own for own in _fronts if own is not front]
        front.unref()
    if nodes:
        front = group(group(unpickable(), *nodes, kind="SoAnnotation"), kind="SoSkipBoundingGroup")
        front.setName(_FRONT)
        front.ref()
        _fronts.append(front)
        root.addChild(front)  # last, since annotations are drawn in their order


def unpickable() -> Any:
    return node("SoPickStyle", style=coin.SoPickStyle.UNPICKABLE)
