"""Flattening of a round tube as it bends (Brazier, 1927).

At a curvature κ, the stresses flatten it by ζ = 4 c κ² / 3 of its radius, where c is what a bend of
unit curvature adds to its flexibility. The moment is then E I κ (1 - 3 ζ / 2). The flatter wall
buckles at (1 - 3 ζ) times the classical stress (Calladine, 1983).
"""

from collections.abc import Iterator
from math import pi

import numpy as np

from ...arrays import first_of_each
from .beams import Beams, critical_factor
from .limit import Cause, Limit

# Flattening that costs less than this share of the moment is no cause of its own.
NOTABLE = 0.1


def flattening(beams: Beams, ceiling: float) -> Iterator[Limit]:
    for walls, elements in beams.groups.items():
        flexibility, c = walls.flexibility, walls.section.constants
        if (
            flexibility.strips.has_folds
            or not flexibility.panels.is_curved.all()
            or flexibility.panels.is_free.any()
        ):
            continue
        radius, EI = flexibility.strips.diameter / 2, walls.material.E * c.I2
        Et, _, _, _, D, _ = flexibility.panels.stiffness.min(axis=0)
        classical = 2 * pi * radius * np.sqrt(Et * D)
        forces = beams.forces[:, elements]
        moments = np.moveaxis(forces[..., 4:6], -1, 1)
        if critical_factor(*moments / (classical / 2.1)).min() > ceiling:
            continue
        unit = flexibility.in_bend(1j)[0][:, 1:2]
        added = [EI * flexibility.compliance(unit, k)[0, 0] for k in flexibility.waves]
        k = pi / beams.spans.longest_waves(beams.places[elements].mean(axis=1))
        per_curvature = np.exp(np.interp(np.log(k), np.log(flexibility.waves), np.log(added)))
        # In shares of the classical curvature, s (1 - ζ) = 1 - 3 ζ with ζ = a s².
        a = 4 / 3 * per_curvature[:, None] * (classical / EI) ** 2
        s = np.linspace(0, 1, 201)
        zeta = a * s**2
        is_stable = (s * (1 - zeta) <= 1 - 3 * zeta) & (zeta < 2 / 9)
        share = np.max(s * (1 - 1.5 * zeta) * is_stable, axis=1)
        factors = critical_factor(*moments / (classical * share[:, None]))
        factors[share > 1 - NOTABLE] = np.inf
        order = factors.min(axis=1).argsort()
        for row in order[first_of_each(beams.owner[elements][order])]:
            if (factor := float(factors[row].min())) < ceiling:
                element = elements[row]
                x = float(beams.x[element, factors[row].argmin()])
                yield Limit(Cause.FLATTENING, beams.model.members[beams.owner[element]], x, factor)
