"""Lateral-distortional buckling: what a web that bends takes off the beam model's critical load."""

import numpy as np

from ..frame.element import ALONG, POINTS, WEIGHTS
from ..model.chains import find_chains
from ..model.names import RIGID
from ..results.solution import Solution
from ..section.stresses import FROM_FRAME
from ..strip.signature import DISTORTIONAL
from .walls import GENTLE_KINK, WallBuckling, free_lengths, wall_check

# A chain takes part in the mode if it has this share of the bending energy of the busiest one.
TAKES_PART = 0.1


def lateral_distortion(solution: Solution, factor: float) -> WallBuckling | None:
    """Of the first state, a buckling mode at this factor; None if no section distorts in it.

    A sine with slopes θ and curvatures κ has the half-wavelength π √(∫θ² dx / ∫κ² dx).
    """
    mesh, pieces = solution.mesh, solution.pieces
    length, own = mesh.element_length, mesh.element_member
    slopes = solution.motions[0][..., 4:6]
    curvatures = ALONG.derivative @ slopes / length[:, None, None]
    slope, bending = ((values**2).sum(axis=2) @ WEIGHTS * length for values in (slopes, curvatures))
    chains = find_chains(solution.model, GENTLE_KINK)
    number = {link.member: k for k, chain in enumerate(chains) for link in chain.links}
    chain_of = np.array([number[piece.member] for piece in pieces])[own]
    stiffness = [
        p.member.material.E * p.section.constants.I2 * (p.member.kind != RIGID) for p in pieces
    ]
    energy = bending * np.array(stiffness)[own]
    by_chain = np.bincount(chain_of, energy)
    forces, found = solution.field(solution.load_factors[0]).values[..., FROM_FRAME[:4]], []
    for chain in np.flatnonzero(by_chain > TAKES_PART * by_chain.max()).tolist():
        elements = np.flatnonzero(chain_of == chain)
        bends = (curvatures[elements] ** 2).sum(axis=2)
        rank, point = np.unravel_index(bends.argmax(), bends.shape)
        element = int(elements[rank])
        piece = pieces[own[element]]
        if check := wall_check(piece.section, piece.member.material):
            x = piece.x(float(mesh.x[mesh.left[element]] + POINTS[point] * length[element]))
            wave = np.pi * np.sqrt(slope[elements].sum() / bending[elements].sum())
            wave = min(wave, free_lengths(solution, own[[element]], np.array([x]))[0])
            if (ratio := check.distortion_ratio(forces[element, point], wave)) < 1:
                found.append(WallBuckling(ratio * factor, DISTORTIONAL, piece.member, x, wave))
    return min(found, key=lambda mode: mode.factor, default=None)
