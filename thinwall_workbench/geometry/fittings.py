"""What has an axis and a section, and yet is no member: plates, blocks, bolts and trim."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats, pairs_within

from .axes import X, parallel
from .leftovers import Body
from .prism import Prism

# In mm: a section wider than the first is a plan of walls, and a full one over the second a slab.
WIDEST, WIDEST_FULL = 2500, 1000
# A flat bar is a plate if it is under this many times as long as wide; a sheet, over this width in
# mm and so many times its thickness, is one however long.
PLATE_LENGTH, SHEET_WIDTH, SHEET_THINNESS = 3, 300, 20
# Any other full section is a block if it is under this many times as long as wide.
BLOCK_LENGTH = 4
# Or if it is at a member, and under this many times as long as that is wide.
CONNECTION_LENGTH = 5
# A bolt is under this many diameters long, and a U-bolt under that many along its whole axis.
BOLT_LENGTH, U_BOLT_LENGTH = 20, 60
WIDEST_BOLT = 80
# A fastener is under this share of a typical member's width in diameter. A plain pin is under the
# first number of such widths long, and a cleat under the second.
BOLT_WIDTH, PIN_LENGTH, CLEAT_LENGTH = 0.4, 3, 1.5

# A corbel is at least this many times as long as wide.
CORBEL_LENGTH = 1.25
# A ring around a member is a weld if it is under this share of its width.
WELD_WIDTH = 0.2
# A closed ring is a flange if it fits around a member, or its radius is under so many widths.
RING_RADIUS = 3
# A frame has blocks between its bars, as a pallet has, if they are over this share of its solid.
BLOCKS = 0.18

HOOK = "is a U-bolt or a hook"
_BUILDING_PARTS = re.compile(
    "wall|slab|window|door|roof|stair|foot|foundation|space|site|screw|fastener"
)
_TRIM = re.compile(
    r"(?<![a-z])(trim|gutter|downpipe|downspout|flashing|fascia|mou?lding|skirting|siding|cladding)"
    r"s?[^a-z]*$"
)
_FASTENER = re.compile(r"(?<![a-z])(bolt|screw|nut|washer|rivet)s?[^a-z]*$")


def typical_width(prisms: Sequence[Prism]) -> float:
    """That of the member in the middle of the total length."""
    ordered = sorted(prisms, key=lambda own: own.width)
    passed = np.cumsum([own.line.length * own.is_slender + 1e-9 for own in ordered])
    return ordered[np.searchsorted(passed, passed[-1] / 2)].width if prisms else 0.0


def _is_full(prism: Prism) -> bool:
    return len(prism.face.Wires) == 1 and prism.face.Area > 0.6 * prism.width * prism.depth


def is_plate(prism: Prism) -> bool:
    return _is_flat(prism) and (prism.line.length < PLATE_LENGTH * prism.width or _is_sheet(prism))


def connection_plates(prisms: Sequence[Prism]) -> set[int]:
    """The ids of flat bars that are short beside a member at them: end and splice plates."""
    flat = [own for own in prisms if _is_flat(own) and not own.line.sweep]
    hosts = [own for own in prisms if not _is_flat(own)] if flat else []
    if not hosts:
        return set()
    middles, spots = (
        np.array([tuple(own.line.at(own.line.length / 2).Base) for own in group])
        for group in (hosts, flat)
    )
    radii = np.array([own.line.length / 2 + 2 * own.size for own in hosts])
    return {
        id(flat[k])
        for i, k in zip(*pairs_within(middles, radii, spots), strict=True)
        if flat[k].line.length < CONNECTION_LENGTH * hosts[i].width
        and flat[k].face.Area < 2 * hosts[i].face.Area
        and hosts[i].line.length > 2 * flat[k].line.length
        and hosts[i].line.distance(spots[k]) < hosts[i].size
    }


def battens(stubs: Sequence[Prism], members: Sequence[Prism]) -> set[int]:
    """The ids of those that span from one member to a parallel one. They bend, as no joint does."""
    stubs = [own for own in stubs if not own.line.sweep and own.width <= SHEET_WIDTH]
    chords = [own for own in members if not own.line.sweep]
    if not (stubs and chords):
        return set()
    points, middles = _ends_and_middles(stubs), _ends_and_middles(chords)[:, 1]
    radii = np.array([own.line.length / 2 + own.size + SHEET_WIDTH for own in chords])
    at = defaultdict[tuple[int, int], list[Prism]](list)
    for i, k in zip(*pairs_within(middles, radii, points[:, 1]), strict=True):
        margin = min(stubs[k].depth, stubs[k].line.length / 4) / 2 + 1
        for place in np.flatnonzero(
            chords[i].holds(points[k], margin, stubs[k].width / 2)
        ).tolist():
            at[k, place].append(chords[i])

    return {
        id(own)
        for k, own in enumerate(stubs)
        if not at[k, 1]
        and any(
            a is not b and parallel(_axis(a), _axis(b)) and abs(_axis(a).dot(_axis(own))) < 0.9
            for a, b in product(at[k, 0], at[k, 2])
        )
        and not why_fastener([own], max(host.width for host in at[k, 0]))
    }


def spliced(stubs: Sequence[Prism], members: Sequence[Prism]) -> set[int]:
    """The ids of those that continue a member and are about as heavy: a pedestal, or the stub of a
    column tree. Taken as a rigid joint, one would hide the largest moment."""
    stubs = [own for own in stubs if not own.line.sweep and own.line.length > own.width / 2]
    ends = [(own, x) for own in members for x in (0, own.line.length)]
    if not (stubs and ends):
        return set()
    tips = np.array([tuple(own.line.at(x).Base) for own, x in ends])
    middles = _ends_and_middles(stubs)[:, 1]
    radii = np.array([own.line.length / 2 + own.size / 2 for own in stubs])

    def continues(stub: Prism, member: Prism, x: float) -> bool:
        frame = stub.line.start.inverse() * member.line.at(x)
        along, tip = frame.Rotation.multVec(X).x * (1 if x == 0 else -1), frame.Base
        overlap = stub.line.length - tip.x if along > 0 else tip.x
        is_alike = stub.has_profile_of(member) or (
            not _is_full(stub) and 0.5 < stub.face.Area / member.face.Area < 4
        )
        is_in_line = abs(along) > 0.99 and np.hypot(tip.y, tip.z) < member.size / 4
        return bool(is_alike and is_in_line and overlap < stub.line.length / 10)

    pairs = zip(*pairs_within(middles, radii, tips), strict=True)
    return {id(stubs[k]) for k, j in pairs if continues(stubs[k], *ends[j])}


def corbels(stubs: Sequence[Prism], members: Sequence[Prism]) -> set[int]:
    """The ids of the profiles that stand out squarely from a member. A cleat lies along it."""
    stubs = [
        own
        for own in stubs
        if not (own.line.sweep or _is_full(own)) and own.line.length > CORBEL_LENGTH * own.width
        if own.depth > own.width / 4  # a gusset with a pack is no profile
    ]
    hosts = [own for own in members if not own.line.sweep]
    if not (stubs and hosts):
        return set()
    points = _ends_and_middles(stubs)
    radii = np.array([own.line.length / 2 + 3 * own.size for own in hosts])
    found, beside = set(), set()
    for i, k in zip(
        *pairs_within(_ends_and_middles(hosts)[:, 1], radii, points[:, 1]), strict=True
    ):
        stub, host = stubs[k], hosts[i]
        start, middle, end = host.holds(points[k], host.depth / 10, 0)
        is_square = abs(_axis(stub).dot(_axis(host))) < 0.5
        if middle or (host.holds(points[k, 1:2], stub.depth / 2, 0)[0] and not is_square):
            beside.add(id(stub))
        elif is_square and (start or end) and stub.width > host.width / 2:
            found.add(id(stub))
    return found - beside


def load_bearing(stubs: Sequence[Prism], members: Sequence[Prism]) -> set[int]:
    """The ids of those that are members, short as they are."""
    plain = [own for own in stubs if own.only_cut_away]
    return battens(plain, members) | spliced(stubs, members) | corbels(stubs, members)


def _ends_and_middles(prisms: Sequence[Prism]) -> Floats:
    """[prism, start middle end, 3]"""
    return np.array(
        [[tuple(own.line.at(k * own.line.length / 2).Base) for k in range(3)] for own in prisms]
    )


def _axis(prism: Prism) -> Any:
    return prism.line.start.Rotation.multVec(X)


def _is_flat(prism: Prism) -> bool:
    return _is_full(prism) and prism.width > 3 * prism.depth


def _is_sheet(prism: Prism) -> bool:
    return _is_full(prism) and prism.width > max(SHEET_WIDTH, SHEET_THINNESS * prism.depth)


def why_no_beam(prism: Prism) -> str:
    """Of a whole solid, whatever else is in the model."""
    slenderness = prism.line.length / prism.width
    least = PLATE_LENGTH if _is_flat(prism) else BLOCK_LENGTH
    if (_is_full(prism) and (slenderness < least or prism.width > WIDEST_FULL)) or (
        prism.width > WIDEST and slenderness < 3
    ):
        return "is a plate, a wall or a block"
    if (
        _is_full(prism)
        and prism.width < WIDEST_BOLT
        and slenderness < BOLT_LENGTH
        and not prism.only_cut_away
    ):
        return "is a bolt or a pin"
    return ""


def why_no_frame(volume: float, leftovers: Sequence[Body]) -> str:
    """Blocks would be taken as rigid and weightless. A plate has far more area for its volume."""
    blocks = [own.volume for own in leftovers if own.mesh.areas.sum() < 8 * own.volume ** (2 / 3)]
    share = sum(blocks) / volume
    is_blocky = len(blocks) > 2 and share > BLOCKS
    return f"is no frame of beams: {share:.0%} of it is blocks between them" if is_blocky else ""


def why_fastener(prisms: Sequence[Prism], usual: float) -> str:
    """Of a solid that is a rod, straight or bent, beside members of the `usual` width."""
    rod, length = prisms[0], sum(own.line.length for own in prisms)
    if length < CLEAT_LENGTH * np.pi * usual and rod.line.sweep and rod.width < WELD_WIDTH * usual:
        return "is a weld or a clip"
    is_round = abs(rod.face.Area / (np.pi / 4 * rod.width**2) - 1) < 0.01
    if not (is_round and rod.width < BOLT_WIDTH * usual):
        return ""
    is_hook = sum(own.line.sweep for own in prisms) > 0.95 * np.pi
    if is_hook and length < U_BOLT_LENGTH * rod.width:
        return HOOK
    return "is a bolt or a pin" if length < min(PIN_LENGTH * usual, BOLT_LENGTH * rod.width) else ""


def why_fitting(prisms: Sequence[Prism], usual: float, plates: set[int]) -> str:
    """Of a solid in a model that has proper members too."""
    if reason := why_fastener(prisms, usual):
        return reason
    own = prisms[0]
    if prisms[1:]:
        return ""
    if id(own) in plates:
        return "is a plate: it is short beside the member that it is on"
    if own.line.sweep > 1.9 * np.pi and _is_full(own):
        radius = own.line.length / own.line.sweep
        if radius < RING_RADIUS * own.width or 2 * radius - own.size < usual:
            return "is a fitting: it is a flange or a collar"
    if own.line.length < 2 * own.width:
        return "is a fitting: it is hardly longer than wide"
    if own.line.length < CLEAT_LENGTH * usual and own.width < usual:
        return "is a fitting: it is hardly longer than the members are wide"
    return "is a plate, a wall or a block" if _is_sheet(own) else ""


def why_building_part(obj: Any) -> str:
    made = obj.getLinkedObject(True)
    kinds = (
        getattr(made, "IfcType", ""),
        getattr(made, "Role", ""),
        type(getattr(made, "Proxy", None)).__name__,
    )
    found = _BUILDING_PARTS.search(" ".join(map(str, kinds)).lower())
    return f"is a {found[0]}" if found else ""


def why_by_name(obj: Any) -> str:
    """Trim has the shape of a beam, so only the last word of its label, or its group's, tells."""
    if found := _FASTENER.search(obj.Label.lower()):
        return f"is a fitting: it is named as a {found[1]}"
    for named in filter(None, (obj, obj.getParentGroup())):
        if found := _TRIM.search(named.Label.lower()):
            return f"is trim: it is named as {found[1]}"
    return ""
