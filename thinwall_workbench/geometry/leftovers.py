"""What of a fused solid lies outside its members: plates, tabs and blocks."""

from dataclasses import dataclass

import numpy as np

from thinwall_solvers.arrays import Floats, totals

from .mesh import DEFLECTION, Mesh
from .prism import Prism

# A patch under this share of the smallest member's size squared is a chip of a joint.
CHIP = 0.5


@dataclass(frozen=True, eq=False)
class Body:
    mesh: Mesh
    """In global coordinates."""
    volume: float
    center: Floats


def leftovers(mesh: Mesh, prisms: list[Prism]) -> list[Body]:
    # A triangle is a member's if its middle is, or a long one would tie distant plates together.
    middles = mesh.corners.mean(axis=1)
    rest = np.arange(len(mesh))
    for prism in prisms:
        rest = rest[~prism.holds(middles[rest], 3 * DEFLECTION, 3 * DEFLECTION)]
    if not len(rest):
        return []
    outside = mesh[rest]
    labels = outside.patches()
    least = CHIP * min(prism.size for prism in prisms) ** 2
    patches = (
        outside[labels == k].closed() for k in np.flatnonzero(totals(labels, outside.areas) > least)
    )
    return [
        Body(own, own.volume, own.center)
        for own in patches
        if own.volume > DEFLECTION * own.areas.sum()
    ]
