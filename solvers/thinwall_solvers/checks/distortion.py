"""Lateral-distortional buckling: what a web that bends takes off the beam model's critical load."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats
from ..frame.element import ALONG, POINTS, WEIGHTS
from ..model.chains import find_chains
from ..model.names import RIGID
from ..results.solution import Solution
from ..section.stresses import FROM_FRAME
from ..strip.signature import DISTORTIONAL
from .walls import GENTLE_KINK, WallBuckling, free_lengths, wall_check

# A chain takes part in the mode if it has this share of the bending energy of the busiest one.
TAKES_PART = 0.1
# In lengths between supports: from a cantilever's half-wave to that between close purlins.
LIKELY_WAVES = 2.0 ** np.arange(1, -4, -1)
_NORMAL = FROM_FRAME[:4]


def may_distort(solution: Solution) -> bool:
    """Whether any section would in a wave of any likely length, under its extreme resultants."""
    forces, pieces = solution.forces(0), solution.pieces
    x = solution.along_member(forces.piece, forces.distance)
    lengths, values = free_lengths(solution, forces.piece, x), forces.values[:, _NORMAL]
    for (section, material), own in pieces.alike.items():
        first = pieces[own[0]]
        is_inner_step = first.member.end_section and 0 < first.knot < first.member.length
        if is_inner_step or not (check := wall_check(section, material)):
            continue
        rows = np.flatnonzero(np.isin(forces.piece, own))
        for row in {*rows[values[rows, :3].argmin(0)], *rows[values[rows, 1:3].argmax(0)]}:
            for length in lengths[row] * LIKELY_WAVES:
                factor = check.rigid_factor(values[row], length)
                if factor < inf and check.distortion_ratio(factor * values[row], length) < 1:
                    return True
    return False


def lateral_distortion(solution: Solution, state: int) -> Iterator[WallBuckling]:
    """Of each chain whose section distorts in a buckling mode.

    A sine with slopes θ and curvatures κ has the half-wavelength π √(∫θ² dx / ∫κ² dx).
    """
    mesh, pieces = solution.mesh, solution.pieces
    length, own = mesh.element_length, mesh.element_member
    slopes = solution.motions[state][..., 4:6]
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
    factor = float(solution.load_factors[state, 0])
    for chain in np.flatnonzero(by_chain > TAKES_PART * by_chain.max()).tolist():
        elements = np.flatnonzero(chain_of == chain)
        bends = (curvatures[elements] ** 2).sum(axis=2)
        rank, point = np.unravel_index(bends.argmax(), bends.shape)
        element = int(elements[rank])
        piece = pieces[own[element]]
        if check := wall_check(piece.section, piece.member.material):
            x = piece.x(float(mesh.x[mesh.left[element]] + POINTS[point] * length[element]))
            wave = np.pi * np.sqrt(slope[elements].sum() / bending[elements].sum())
            growing, *held = solution.resultants[:, element, point][:, _NORMAL]
            constant = sum(held, 0 * growing)
            if (ratio := check.distortion_ratio(constant + factor * growing, wave)) < 1:
                lowered = _lowered(
                    partial(check.rigid_factor, length=wave), growing, constant, factor, ratio
                )
                yield WallBuckling(lowered, DISTORTIONAL, piece.member, x, wave, is_lateral=True)


def _lowered(
    margin: Callable[[Floats], float],
    growing: Floats,
    constant: Floats,
    factor: float,
    ratio: float,
) -> float:
    """The factor on the growing forces at which all of them are `ratio` times as severe."""
    if not constant.any():
        return ratio * factor
    limit = ratio / margin(constant + factor * growing)

    def excess(trial: float) -> float:
        return 1 / margin(constant + trial * growing) - limit

    return 0.0 if excess(0) >= 0 else float(brentq(excess, 0, factor, rtol=1e-6))
