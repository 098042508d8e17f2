"""What a picked face or edge means on a member whose solid is more than that member."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError

from ..geometry.axes import X, inverse
from ..geometry.bodies import swept
from ..geometry.links import split
from ..geometry.prism import Prism
from ..geometry.solids import FAULTS, find_prism, find_prisms
from ..geometry.sources import Source
from .following import followed
from .member import Member

# As a share of the size of a section: what lies this near to a bar lies on it.
NOISE = 1e-4
# How far a mark may move and still be the same: across the member, along it, and in extent.
SAME_MARK = np.array([0.02] * 3 + [0.1] * 4)


@dataclass(frozen=True)
class Pick:
    """A vertex, an edge or a face; or the pieces of it that lie on one member."""

    center: Any
    corners: list[Any]
    area: float
    """Zero unless it is of a face."""

    @classmethod
    def of(cls, shapes: list[Any]) -> "Pick":
        corners = [vertex.Point for shape in shapes for vertex in shape.Vertexes]
        if (kind := shapes[0].ShapeType) == "Vertex":
            return cls(corners[0], corners, 0.0)
        sizes = [own.Area if kind == "Face" else own.Length for own in shapes]
        center = np.average([tuple(own.CenterOfMass) for own in shapes], axis=0, weights=sizes)
        return cls(App.Vector(*center), corners, sum(sizes) * (kind == "Face"))

    def extent(self, member: Any) -> list[float]:
        return list(map(Member.line(member).nearest, self.corners))


def part_on(member: Any, picked: Source) -> Pick | None:
    """None if other members share it, and this one does not.

    What is on no member, such as the face of a lug, counts whole.
    """
    if not (found := _bar_of(member, picked)):
        return Pick.of([picked.shape])
    (solid, prism), shape = found, picked.shape
    if pieces := _pieces_on(prism, shape):
        return Pick.of(pieces)
    runs = find_prisms(solid) if member.Run else []
    sharing = (own for own in runs if _pieces_on(own, shape) or _pieces_over(own, shape, solid))
    if len(list(islice(sharing, 2))) < 2:
        return Pick.of([shape])
    pieces = _pieces_over(prism, shape, solid)
    return Pick.of(pieces) if pieces else None


def is_clicked(member: Any, picked: Source, point: Any) -> bool:
    """Whether a click at that point of what was picked is on this one of its solid's members."""
    if not (found := _bar_of(member, picked)):
        return False
    prism = found[1]
    # A click lands on the facets on the screen.
    is_near = prism.holds(np.array([tuple(point)]), 0.02 * prism.size, 0.02 * prism.size)[0]
    return bool(is_near and _pieces_on(prism, picked.shape))


def followed_pick(obj: Any, member: Any) -> Pick | None:
    """Moving one bar of a fused solid changes faces all over it, and their numbers. So a face
    or an edge is also known by where it lies on its member, which `PickMark` keeps."""
    mark = np.array(json.loads(obj.PickMark or "[]"))
    try:
        picked = followed(obj, "Picked")
    except GeometryError:
        if not _find_again(obj, member, mark):
            raise
        picked = followed(obj, "Picked")
    part = part_on(member, picked)
    is_kept = part and _is_at(mark, member, part, picked)
    if not is_kept and _find_again(obj, member, mark):
        part = part_on(member, picked := followed(obj, "Picked"))
    if part:
        now = _mark(member, part, picked).tolist() if _bar_of(member, picked) else []
        if (text := json.dumps(now) if now else "") != obj.PickMark:
            obj.PickMark = text
    return part


def _find_again(obj: Any, member: Any, mark: Floats) -> bool:
    """Pick the one element that is at the mark, if there is one."""
    found = list(_elements_at(obj, member, mark)) if len(mark) else []
    if len(found) == 1:
        obj.Picked = found[0].obj, [found[0].element]
    return len(found) == 1


def _elements_at(obj: Any, member: Any, mark: Floats) -> Iterator[Source]:
    path, name = split("".join(obj.Picked[1][:1]))
    kind = "Face" if "Face" in name else "Edge"
    with suppress(GeometryError):
        elements = Source.of(obj.Picked[0], path).divided(kind)
        if found := elements and _bar_of(member, elements[0]):
            solid, prism = found
            for own in elements:
                pieces = _pieces_on(prism, own.shape) or _pieces_over(prism, own.shape, solid)
                if pieces and _is_at(mark, member, Pick.of(pieces), own):
                    yield own


def _mark(member: Any, part: Pick, picked: Source) -> Floats:
    """In the axes of the picked object, since an edit may turn a member end for end."""
    line, to_own = Member.line(member), inverse(picked.placement.Rotation)
    foot = line.at(line.nearest(part.center)).Base
    across = (part.center - foot) / abs(Member.profile_at(member, 0).size)
    along = (foot - line.at(line.length / 2).Base) / line.length
    share = np.ptp(part.extent(member)) / line.length
    return np.round([*to_own.multVec(across), *to_own.multVec(along), share], 4) + 0.0


def _is_at(mark: Floats, member: Any, part: Pick, picked: Source) -> bool:
    return bool(len(mark) and (np.abs(_mark(member, part, picked) - mark) <= SAME_MARK).all())


def _bar_of(member: Any, picked: Source) -> tuple[Source, Prism] | None:
    """Its solid and its part of that, if a face or an edge of that solid may reach beyond it."""
    links = Member.solids_of(member)
    if picked.shape.ShapeType in ("Face", "Edge") and picked.obj in dict(links):
        with suppress(GeometryError):  # then the member is broken, and says so
            solid = Source.joined([Source.of(*link) for link in links])
            if solid.shape.Solids:
                prism = find_prism(solid, member.Run)
                if (member.Run or not prism.only_cut_away) and not prism.taper:
                    return solid, prism
    return None


def _span(prism: Prism) -> tuple[float, float]:
    """Of its material, and up to the ends of its axis, which lie inside its joints."""
    length = prism.line.length
    low, high = prism.material or (-prism.size, length + prism.size)
    return min(low, 0), max(high, length)


def _pieces_on(prism: Prism, shape: Any) -> list[Any]:
    return _common(shape, swept(prism, *_span(prism)), prism.size)


def _pieces_over(prism: Prism, shape: Any, solid: Source) -> list[Any]:
    """Of the far face of a plate that lies on the bar: the strip that has the bar behind it."""
    line = prism.line
    if shape.ShapeType != "Face" or line.sweep or not (plane := shape.findPlane()):
        return []
    axis, normal = line.start.Rotation.multVec(X), plane.Axis
    height = (plane.Position - line.start.Base).dot(normal)
    if abs(axis.dot(normal)) > NOISE or abs(height) > 2 * prism.size:
        return []
    up, side = normal * np.copysign(1, height), axis.cross(normal)
    outline = [p - prism.face.CenterOfMass for own in prism.face.Edges for p in own.discretize(17)]
    widths, top = [p.dot(side) for p in outline], max(outline, key=up.dot)
    low, high = _span(prism)
    left, right = (line.at(low).Base + normal * height + side * f(widths) for f in (min, max))
    strip = Part.makeLine(left, right).extrude(axis * (high - low))
    pieces = _common(shape, strip, prism.size)
    if 2 * sum(own.Area for own in pieces) < np.ptp(widths) * line.length:
        return []
    foot = line.at(line.nearest(max(pieces, key=lambda own: own.Area).CenterOfMass)).Base
    between = foot + top + up * (abs(height) - top.dot(up)) / 2
    return pieces if solid.shape.isInside(between, NOISE * prism.size, True) else []


def _common(shape: Any, body: Any, size: float) -> list[Any]:
    """Without the slivers where they only touch."""
    box, noise = body.BoundBox, NOISE * size
    box.enlarge(0.05 * size)
    if not box.intersect(shape.BoundBox):
        return []
    try:
        # Copies, since a fuzzy operation may widen the tolerances of its arguments.
        common = shape.copy().common([body.copy()], noise)
    except FAULTS:
        raise GeometryError(
            "the part of what is picked that lies on the member cannot be found. Pick a vertex, "
            "or give a place."
        ) from None
    if shape.ShapeType == "Face":
        return [own for own in common.Faces if own.Area > noise * own.Length]
    return [own for own in common.Edges if own.Length > 10 * noise]
