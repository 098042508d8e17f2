"""Local and distortional buckling of the walls of every member, by finite strips."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf, radians

import numpy as np

from ..arrays import Floats, Ints
from ..findings import Finding
from ..laminate.plies import Laminate
from ..model.chains import find_chains, joined_places
from ..model.material import Material
from ..model.member import Member
from ..model.names import RIGID
from ..model.section import Section
from ..results.solution import Forces, Solution
from ..section.stresses import FROM_FRAME
from ..strip.check import WallCheck
from ..strip.mesh import Strips, strips_of

# A wave in the walls runs on through a joint that turns by less than this.
GENTLE_KINK = radians(30)
# Of a taper, every so many steps are checked, and those where it is stressed most.
TAPER_STRIDE = 4
_NORMAL = FROM_FRAME[:4]


@dataclass(frozen=True, eq=False)
class WallBuckling:
    factor: float
    kind: str
    member: Member
    x: float
    half_wavelength: float
    is_lateral: bool = False
    """It is a mode of the beam model, which the web's bending lowers."""


def section_strips(section: Section, material: Material) -> Strips | None:
    """None if it has no thin walls."""
    profile = section.profile
    if section.laminate or profile.flows is None or not profile.has_slender_walls:
        return None
    thin = profile.flows.section
    materials = section.wall_materials(material)
    stiffness = [
        (own if isinstance(own, Laminate) else Laminate((own.ply,), (0,), (thickness,))).ABD
        for k, thickness in enumerate(thin.walls.thickness.tolist())
        for own in [materials[k % len(materials)]]
    ]
    constants = replace(profile.constants, Cw=thin.constants.Cw)
    return strips_of(thin, np.array(stiffness), constants, material.E)


@lru_cache(maxsize=256)
def wall_check(section: Section, material: Material) -> WallCheck | None:
    strips = section_strips(section, material)
    return WallCheck(strips) if strips else None


def stiffness_findings(section: Section, material: Material) -> list[Finding]:
    return [
        Finding(
            "{material} has no E2, so its walls are taken to be as stiff across as along. That "
            "overrates their local buckling.",
            material=own.name,
        )
        for own in dict.fromkeys(section.wall_materials(material))
        if isinstance(own, Material) and own.ply.E2 == own.E > 4 * own.G
    ]


def check_walls(
    solution: Solution,
    growing: Forces,
    constant: Floats | None = None,
    ceiling: float = inf,
    scales: Floats | None = None,
) -> dict[str, list[WallBuckling] | None]:
    """The modes below `ceiling`, by the name of the section; None where there are no thin walls.

    `constant` holds resultants at the same places that do not grow. With `scales`, the section of
    each piece is that many times as large.
    """
    x = solution.along_member(growing.piece, growing.distance)
    lengths = free_lengths(solution, growing.piece, x)
    loads = np.array([growing.values, 0 * growing.values if constant is None else constant])
    loads = loads[..., _NORMAL]
    # Round-off would give an unloaded member a factor, and a different one each time.
    levers = solution.size ** np.array([0, 1, 1, 2])
    forces = loads / levers, growing.values[:, 1:3], solution.reactions[..., :3]
    loads *= np.abs(loads) > 1e-9 * levers * max(np.abs(own).max(initial=0) for own in forces)
    if scales is not None:  # the stresses stay the same if the forces are scaled back
        loads, lengths = (
            loads / scales[growing.piece, None] ** (2, 3, 3, 4),
            lengths / scales[growing.piece],
        )
    found: dict[str, list[WallBuckling] | None] = {}
    skipped = _skipped_steps(solution, growing, loads.sum(axis=0))
    for (section, material), pieces in solution.pieces.alike.items():
        own = [k for k in pieces if solution.pieces[k].member.kind != RIGID and k not in skipped]
        own = [k for k in own if not solution.is_shell[k]]
        if not len(rows := np.flatnonzero(np.isin(growing.piece, own))):
            continue
        modes = found.get(section.name)
        if check := wall_check(section, material):
            modes = modes or []
            for kind, mode in check.lowest(
                loads[0, rows], loads[1, rows], lengths[rows], ceiling
            ).items():
                row = rows[mode.row]
                member = solution.pieces[growing.piece[row]].member
                modes.append(WallBuckling(mode.factor, kind, member, x[row], mode.half_wavelength))
        found[section.name] = modes
    return found


def free_lengths(solution: Solution, pieces: Ints, x: Floats) -> Floats:
    """Around each place, the length of its chain between the supports that hold it against twist.

    Only there can the section be taken to keep its shape. A joint with another member may hold no
    more than one flange, so it does not count, which is on the safe side. A free end is the crest
    of a wave, so its span counts twice.
    """
    model, lengths = solution.model, np.zeros(len(x))
    held = defaultdict(list)
    for support in model.supports:
        about_axis = support.directions(support.at) @ support.member.axis.axes(support.at)[0]
        if about_axis**2 @ support.fixed[3:6] > 0.5:
            held[support.member].append(support.at)
    touched = {
        (support.member, 2 * support.at > support.member.length) for support in model.supports
    }
    for index, at in (place for places in joined_places(model) for place in places):
        touched.add((model.members[index], 2 * at > model.members[index].length))
    order = np.argsort(pieces, kind="stable")
    first = np.searchsorted(pieces[order], np.arange(len(solution.pieces) + 1))
    for chain in find_chains(model, GENTLE_KINK):
        places = [link.along_chain(at) for link in chain.links for at in held[link.member]]
        ends = np.unique([0, chain.length, *places])
        spans, margin = np.diff(ends), 1e-6 * chain.length
        for k in (0, -1):
            if (chain.links[k].member, chain.links[k].forward == bool(k)) not in touched:
                spans[k] *= 2
        for link in chain.links:
            own = solution.pieces.of[link.member]
            rows = order[first[own.start] : first[own.stop]]
            # A place at a support takes the longer of its two spans.
            sides = np.searchsorted(
                ends[1:-1], np.add.outer((-margin, margin), link.along_chain(x[rows]))
            )
            lengths[rows] = spans[sides].max(axis=0)
    return lengths


def _skipped_steps(solution: Solution, forces: Forces, loads: Floats) -> set[int]:
    skipped: set[int] = set()
    for member, own in solution.pieces.of.items():
        if member.end_section and not solution.is_shell[own[0]]:
            stress = [
                -np.min(loads[forces.piece == k] @ unit.normal.reshape(-1, 4).T, initial=0)
                for k in own
                for unit in [solution.pieces[k].section.profile.stresses]
            ]
            padded = np.pad(stress, 1)
            peaks = (padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:])
            kept = {*own[::TAPER_STRIDE], own[-1], *np.array(own)[peaks].tolist()}
            skipped |= set(own) - kept
    return skipped
