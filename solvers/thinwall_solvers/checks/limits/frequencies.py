"""What distortion takes off the natural frequencies.

Finite strips give the frequencies of a section that keeps its shape, and of one that does not, at
the half-wavelength of the mode. The difference of 1 / ω² adds to that of the mode, as in
Dunkerley's formula. The walls also have modes of their own, which the beam lacks.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import pi

import numpy as np

from ...arrays import Floats, totals
from ...laminate.plies import Laminate
from ...strip.flexibility import Vibration
from .beams import Beams, ThinWalls

# Half-wavelengths are rounded to powers of this.
STEP = 2 ** (1 / 6)
# Walls whose own frequency is so many times the highest take under 2% off any.
FAR_ABOVE = 8.0


@lru_cache(maxsize=1024)
def _vibration(walls: ThinWalls, step: int) -> Vibration:
    materials = walls.section.wall_materials(walls.material)
    densities = [
        own.mass(1).per_length / own.thickness if isinstance(own, Laminate) else own.density
        for own in materials
    ]
    masses = np.array(densities)[walls.nearest_walls[0] % len(densities)]
    return walls.flexibility.vibration(pi / STEP**step, masses * walls.flexibility.strips.thickness)


def _steps(walls: ThinWalls, lengths: Floats) -> Floats:
    diameter = walls.flexibility.strips.diameter
    return np.round(np.log(np.clip(lengths, diameter / 4, 64 * diameter)) / np.log(STEP)).astype(
        int
    )


def distorted_frequencies(
    beams: Beams, frequencies: list[float]
) -> Iterator[tuple[int, int, float]]:
    """The mode, the element that it is due to, and the frequency."""
    squares, members = (2 * pi * np.array(frequencies)) ** 2, beams.model.members
    soft = {
        walls: elements
        for walls, elements in beams.groups.items()
        if members[beams.owner[elements[0]]].has_density
        and _vibration(walls, int(_steps(walls, np.array(np.inf)))).own < FAR_ABOVE**2 * squares[-1]
    }
    if not soft:
        return
    motions, chain = beams.solution.motions.real, beams.chain
    pieces = beams.solution.pieces
    mass, radius = np.array(
        [
            (
                own.per_length if (own := p.member.mass_at(p.knot)) else 0,
                p.section.constants.polar_radius,
            )
            for p in pieces
        ]
    )[beams.solution.mesh.element_member].T
    across = motions[..., 1:4] * np.column_stack([radius**0, radius**0, radius])[:, None]
    kinetic = mass * np.einsum("sepc,ep->se", across**2, beams.weights)
    whole = kinetic.sum(axis=1) + np.sum(
        mass * (motions[..., 0] ** 2 * beams.weights).sum(axis=2), 1
    )
    # A sine has the half-wavelength π ⁴√(∫w² dx / ∫w''² dx).
    length = beams.solution.mesh.element_length[:, None, None]
    bends = beams.along.derivative @ (beams.along.derivative @ across) / length**2
    bending = mass * np.einsum("sepc,ep->se", bends**2, beams.weights)
    free_length = beams.spans.longest_waves(beams.places.mean(axis=1))
    added = np.zeros(kinetic.shape)
    for walls, elements in soft.items():
        for state in range(len(squares)):
            moved, bent = (totals(chain, own[state])[chain[elements]] for own in (kinetic, bending))
            waves = pi * (moved / (bent + 1e-300)) ** 0.25
            steps = _steps(walls, np.minimum(waves, free_length[elements]))
            matters = moved > 1e-4 * whole[state]
            for step in np.unique(steps[matters]).tolist():
                own, found = elements[(steps == step) & matters], _vibration(walls, step)
                shares = found.energies(
                    _about_centroid(walls, motions[state, own]), beams.weights[own]
                )
                added[state, own] = shares @ (1 / found.distorted - 1 / found.rigid)
    for state, own in enumerate(added):
        lowered = 1 / (1 / squares[state] + own.sum() / (whole[state] or np.inf))
        if own.any():
            yield state, int(own.argmax()), float(np.sqrt(lowered) / 2 / pi)
    for walls, elements in soft.items():
        element = int(elements[free_length[elements].argmax()])
        square = _vibration(walls, int(_steps(walls, free_length[element]))).own
        if (state := int(np.searchsorted(squares, square))) < len(squares):
            yield state, element, float(np.sqrt(square) / 2 / pi)


def _about_centroid(walls: ThinWalls, motions: Floats) -> Floats:
    """uy, uz and rx; the beam's translations are those of the shear center."""
    center, twist = walls.section.constants.shear_center, motions[..., 3:4]
    return motions[..., 1:4] + twist * (center.imag, -center.real, 0)
