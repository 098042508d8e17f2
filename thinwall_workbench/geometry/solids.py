"""The members that a solid stands for, found from its geometry alone."""

from typing import Any

import Part

from thinwall_solvers.errors import GeometryError

from .bent import find_bend
from .prism import Prism
from .runs import find_runs
from .sources import Source
from .straight import find_straight
from .surface import Surface
from .tapered import find_taper

# No profile is wider than this, in mm.
WIDEST_PROFILE = 1500
# A stub with holes that is this many times wider than long is a beam seen from its side.
FLATTEST_STUB = 8

_found: dict[tuple[Any, ...], list[Prism]] = {}


def find_prism(source: Source, run: int = 0) -> Prism:
    """The one member that the solid is; or one of several, counted from 1."""
    prisms = find_prisms(source)
    if not run and len(prisms) > 1:
        raise GeometryError(
            f"{source.label} is not one beam, but {len(prisms)}. Use Members from the model, or "
            "make_members."
        )
    if run > len(prisms):
        raise GeometryError(f"{source.label} no longer holds this member. Make its members again.")
    return prisms[max(run - 1, 0)]


def find_prisms(source: Source) -> list[Prism]:
    solids = source.shape.Solids
    if len(solids) != 1:
        raise GeometryError(
            f"{source.label} holds {len(solids)} separate solids. Choose one of them, as "
            '(object, "Solid1"), or fuse them.'
        )
    solid = solids[0]
    # A member, its section and a survey all ask for the same solid.
    key = (
        source.obj.Document.Name,
        source.label,
        source.placement.toMatrix().A,
        solid.Area,
        tuple(solid.CenterOfMass),
    )
    if key not in _found:
        if len(_found) > 5000:
            _found.clear()
        try:
            _found[key] = _find(source, solid)
        except Part.OCCError:  # a faulty solid
            _found[key] = []
    if not _found[key]:
        raise GeometryError(
            f"{source.label} is not one beam: it keeps no section along a line or an arc. Draw "
            "its axis as a line, and give that a section."
        )
    return _found[key]


def _find(source: Source, solid: Any) -> list[Prism]:
    surface = Surface.of(solid)
    if bend := find_bend(solid, surface):
        return [bend]
    straight, is_exact = find_straight(source, solid, surface)
    if straight and straight.is_slender:
        return [straight]
    if (taper := find_taper(source, solid)) and taper.is_slender:
        return [taper]
    if straight and is_exact and not _is_flat_frame(straight):
        return [straight]
    if runs := find_runs(source, solid, surface):
        return runs
    if straight and (is_exact or straight.width < FLATTEST_STUB * straight.line.length):
        return [straight]
    return []


def _is_flat_frame(prism: Prism) -> bool:
    """Bars that were fused in one plane look like a short piece of one very large profile."""
    wall_thickness = 2 * prism.face.Area / prism.face.Length
    return prism.width > WIDEST_PROFILE and wall_thickness > 0.3 * prism.line.length
