"""What of a fused solid lies outside its members: plates, tabs and blocks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from thinwall_solvers.arrays import Flags, Floats, cross, totals

from .mesh import DEFLECTION, Mesh
from .prism import Prism
from .slices import Outline

# A patch under this share of the smallest member's size squared is a chip of a joint.
CHIP = 0.5
# Halving the side of a triangle this often finds a place on it to a fraction of a mm.
BISECTIONS = 14
# A mesh of fewer triangles is split, since a long one may reach from one plate to the next.
FINE = 4000
# A patch is one face of a plate if it shows this share of its area in one direction.
FLAT = 0.8
# Despite joints and holes, at least this share of the members' A·L is material of their own.
OWN_SHARE = 0.8
# A bar is this many times as long as wide.
SLENDER = 4


@dataclass(frozen=True, eq=False)
class Body:
    mesh: Mesh
    """In global coordinates."""
    volume: float
    center: Floats

    def is_bar(self, shortest: float) -> bool:
        arms = self.mesh.corners.mean(axis=1) - self.center
        axes = np.linalg.eigh((arms.T * self.mesh.areas) @ arms)[1]
        _, width, length = np.sort(np.ptp(self.mesh.points @ axes, axis=0))
        return bool(length > max(shortest, SLENDER * width))


def leftovers(mesh: Mesh, prisms: list[Prism]) -> list[Body]:
    while len(mesh) < FINE:
        mesh = mesh.quartered()
    outside = _outside(mesh, prisms)
    if not len(outside):
        return []
    labels = outside.patches()
    least = CHIP * min(prism.size for prism in prisms) ** 2
    patches = {
        int(k): outside[labels == k] for k in np.flatnonzero(totals(labels, outside.areas) > least)
    }
    bodies = []
    for pair, volume, center in list(_sheets(patches)):
        bodies.append(Body(outside[np.isin(labels, pair)], volume, center))
        patches = {k: own for k, own in patches.items() if k not in pair}
    patches = {k: own.closed() for k, own in patches.items()}
    cavities = {k: own.center for k, own in patches.items() if own.volume < 0}
    for k in sorted(patches.keys() - cavities.keys()):
        if inside := [j for j, center in cavities.items() if patches[k].encloses(center)]:
            patches[k] = outside[np.isin(labels, [k, *inside])].closed()
        if (own := patches[k]).volume > DEFLECTION * own.areas.sum():
            bodies.append(Body(own, own.volume, own.center))
    # A cap over a long, winding rim may enclose air. The solid has only so much to give.
    taken = sum(own.face.Area * own.line.length for own in prisms)
    total = sum(own.volume for own in bodies)
    if total > mesh.volume - OWN_SHARE * taken > 0:
        share = max(mesh.volume - taken, 0.01 * total) / total
        return [replace(own, volume=share * own.volume) for own in bodies]
    return bodies


def _sheets(patches: dict[int, Mesh]) -> Iterator[tuple[list[int], float, Floats]]:
    """A plate that is framed all round shows as two faces that do not meet. Gives their labels,
    and the volume and the center of what lies between them."""
    faces = {}
    for k, own in patches.items():
        area = float(np.linalg.norm(vector := own.vector_areas.sum(axis=0)))
        if area > FLAT * own.areas.sum():
            weights = own.vector_areas @ vector / area**2
            faces[k] = area, vector / area, weights @ own.corners.mean(axis=1)
    while faces:
        first = max(faces, key=lambda k: faces[k][0])
        area, normal, center = faces.pop(first)
        depths = {
            k: depth
            for k, (size, outwards, other) in faces.items()
            if outwards @ normal < -FLAT and size > area / 2
            if 0 < (depth := float((center - other) @ normal)) < area**0.5 / 4
            if np.linalg.norm(center - other - depth * normal) < area**0.5 / 4
        }
        if depths:
            size, _, other = faces.pop(second := min(depths, key=depths.__getitem__))
            yield [first, second], (area + size) / 2 * depths[second], (center + other) / 2


def _skin(prism: Prism) -> Outline:
    """The outer loop of its section."""
    corners = prism.face.OuterWire.discretize(Deflection=DEFLECTION)
    points = prism.line.coordinates(np.array(list(map(tuple, corners))))[1]
    points = points[:: 1 if cross(points[:-1], points[1:]).sum() > 0 else -1]
    zeros = np.zeros(len(points) - 1, dtype=int)
    return Outline(points[:-1], points[1:], zeros, zeros)


def _is_curved(prism: Prism) -> bool:
    return bool(prism.line.sweep) or not prism.section.drawing.curves.all_straight


def _is_free(points: Floats, members: list[tuple[Prism, Outline, float]], margin: float) -> Flags:
    """A gusset may reach into the box of a member, to the web between its flanges. Each member
    comes with its skin, and with how far the mesh may lie from that."""
    rest = np.arange(len(points))
    for prism, skin, error in members:
        is_held = prism.holds(points[rest], max(margin, error), margin)
        across = prism.line.coordinates(points[rest[is_held]])[1]
        is_on = skin.gaps(across).min(axis=1) <= max(margin, error)
        is_held[is_held] = skin.contains(across) | is_on
        rest = rest[~is_held]
    return np.isin(np.arange(len(points)), rest)


def _outside(mesh: Mesh, prisms: list[Prism]) -> Mesh:
    """A triangle that reaches from a member to beyond it is cut off where it leaves the member."""
    margin = 3 * mesh.deflection
    members = [(own, _skin(own), margin * _is_curved(own)) for own in prisms]
    is_free = _is_free(mesh.points, members, margin)[mesh.triangles]
    is_mixed = is_free.any(axis=1) & ~is_free.all(axis=1)
    whole = ~is_mixed & _is_free(mesh.corners.mean(axis=1), members, margin)
    # Each is turned to begin with the corner that is unlike the other two.
    is_tip = is_free[is_mixed].sum(axis=1) == 1
    first = (is_free[is_mixed] == is_tip[:, None]).argmax(axis=1)
    a, b, c = np.take_along_axis(mesh.triangles[is_mixed], (first[:, None] + range(3)) % 3, 1).T
    count = len(mesh.points)
    names = np.where(is_tip, [a * count + b, a * count + c], [b * count + a, c * count + a])
    sides, number = np.unique(names.ravel(), return_inverse=True)
    free, held = (mesh.points[ends] for ends in np.divmod(sides, count))
    for _ in range(BISECTIONS):
        middle = (free + held) / 2
        is_out = _is_free(middle, members, margin / 1000)[:, None]
        free, held = np.where(is_out, middle, free), np.where(is_out, held, middle)
    ab, ac = count + number.reshape(2, -1)
    parts = [((a, ab, ac), is_tip), ((ab, b, c), ~is_tip), ((ab, c, ac), ~is_tip)]
    triangles = [mesh.triangles[whole], *(np.transpose(own)[which] for own, which in parts)]
    faces = [mesh.face[whole], *(mesh.face[is_mixed][which] for _, which in parts)]
    cut = Mesh(np.vstack([mesh.points, held]), np.vstack(triangles), np.concatenate(faces))
    return cut[np.arange(len(cut))]
