"""Curved quadrilaterals of any order on the middle surfaces of the walls."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Floats, Ints, Points
from ..findings import Finding
from ..laminate.plies import Laminate
from ..model.material import Material


@cache
def lobatto_points(order: int) -> Floats:
    """Where the nodes of an element lie along each of its sides, from -1 to 1."""
    return np.concatenate([[-1.0], legendre.Legendre.basis(order).deriv().roots(), [1.0]])


@dataclass(frozen=True)
class Plate:
    """What an element is made of. The plies of a laminate are stacked along its normal."""

    material: Material | Laminate
    thickness: float
    twisting: float = 1.0
    """Multiplies its twisting stiffness, so that the section has the J of its fillets."""
    free_edges: float = 0.0
    """Those along the flat that it is part of, over the width of that flat."""


@dataclass(frozen=True, eq=False)
class Rods:
    """Lines of nodes that carry normal stress only: stringers, and the area of fillets."""

    nodes: Ints
    """[rod, order + 1]"""
    stiffness: Floats
    """EA"""
    mass: Floats
    """Per length."""
    member: Ints


@dataclass(frozen=True, eq=False)
class ShellMesh:
    """A node has three translations and three rotations, in global axes."""

    order: int
    nodes: Floats
    """[node, 3]"""
    elements: Ints
    """[element, i, j]: the nodes at the Lobatto points ξ_i and η_j. The normal is along ξ × η."""
    fibers: Floats
    """[element, i, j, 3]: projected on the surface, the direction that ply angles count from."""
    plates: tuple[Plate, ...]
    plate: Ints
    """[element]"""
    member: Ints
    """[element]: its index in the model."""
    wall: Ints
    """[element]: its index among the walls of the member's section; -1 - k in stiffener k."""
    x: Floats
    """[element, i, j]: along the member's axis."""
    point: Points
    """[element, i, j]: in the section there, from its centroid."""
    rods: Rods
    stations: dict[int, Floats] = field(default_factory=dict)
    """For each member, the x of its whole cuts of nodes, in rising order. Between two of them the
    elements need not line up with x. At a hinge there are two cuts, which share no node."""
    splices: tuple[tuple[tuple[int, int], tuple[int, int]], ...] = ()
    """The pairs of ends that share their nodes: each a member, and 0 for its start or 1."""
    findings: tuple[Finding, ...] = ()
