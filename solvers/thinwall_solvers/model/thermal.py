"""What a rise in temperature does to a member that is free to move."""

import numpy as np

from ..arrays import dot
from .material import Material
from .member import Member


def free_strains(member: Member, side: complex) -> tuple[float, float]:
    """For one kelvin: the strain at the centroid, and the curvature that stretches this side.

    Plane sections stay plane, so ε = ∫E α dA / ∫E dA and κ = ∫E α s dA / ∫E s² dA, where s is the
    distance towards `side` (Timoshenko's bimetallic strip).
    """
    usual, section = member.material.thermal_expansion, member.section_at(member.length / 2)
    extra = expansions(member) - usual
    if not extra.any() or section.profile.flows is None:
        return usual, 0.0
    walls, c = section.profile.flows.section.walls, section.constants
    fractions, lengths = walls.curves.quadrature()
    weights = lengths * (walls.E * walls.thickness * extra)
    distances = dot(side, walls.curves.at(fractions) - c.centroid)
    curvature = float((weights * distances).sum()) / c.inertia_about(1j * side)
    return usual + float(weights.sum()) / c.A, curvature


def expansions(member: Member) -> np.ndarray:
    """Of each wall. Plies have none of their own, and take that of the member's material."""
    materials = member.section.wall_materials(member.material)
    return np.array(
        [
            (own if isinstance(own, Material) else member.material).thermal_expansion
            for own in materials
        ]
    )
