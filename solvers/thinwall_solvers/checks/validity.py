"""Where beam theory does not hold."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from ..findings import Finding, Stress, listed
from ..model.attachments import Foundation, Support
from ..model.chains import find_chains
from ..model.loads import Temperature
from ..model.member import Member
from ..model.model import Model
from ..model.names import BEAM
from ..model.thermal import expansions
from .walls import GENTLE_KINK, wall_check

# Below this length in section sizes, shear strain is a large part of any beam's deflection.
STOCKY = 3


def stocky_findings(model: Model, shells: Collection[Member] = ()) -> Iterator[Finding]:
    """Of members that are short even with those that continue them."""
    if model.shear_strain or not any(_is_stocky(m, m.length) for m in model.members):
        return
    names = [
        link.member.name
        for chain in find_chains(model, GENTLE_KINK)
        for link in chain.links
        if _is_stocky(link.member, chain.length) and link.member not in shells
    ]
    if names:
        yield Finding(
            f"In {{members}} the length is less than {STOCKY} times the section's size. Beam "
            "theory leaves out shear strain, and overrates the stiffness.",
            members=listed(names),
        )


def _is_stocky(member: Member, length: float) -> bool:
    profiles = [own.profile for own in (member.section, member.end_section) if own]
    size = max(max(own.size.real, own.size.imag) for own in profiles)
    return member.kind == BEAM and bool(profiles[0].solution) and length < STOCKY * size


def restraint_findings(model: Model) -> Iterator[Finding]:
    """Of springs against twist, which a deck or a purlin gives to one flange alone. For an
    analysis that has no estimate of their effect."""
    holders: list[Foundation | Support] = [*model.foundations, *model.supports]
    names = [
        item.name
        for item in holders
        if item.springs[3] or (isinstance(item, Foundation) and item.fixed[3])
        if item.on not in (None, "centroid", "shear center")
        if not item.member.section.constants.Js
        and wall_check(item.member.section, item.member.material)
    ]
    if names:
        yield Finding(
            "The restraint against twist of {supports} acts on the whole section here. If it holds "
            "one flange, the web bends, and the structure may be far softer. Put the "
            "web's own stiffness, about E t³ / (4 h) for a unit of length, in series with it.",
            supports=listed(names),
        )


def haunch_findings(model: Model, shells: Collection[Member]) -> Iterator[Finding]:
    names = [m.name for m in model.members if m.is_haunched and not (m.is_centered or m in shells)]
    if names and not model.plane:
        yield Finding(
            "The anchor of {members} sets its centroids at an angle to its axis. For this section, "
            "twist and lateral-torsional buckling may then be off by a third. Draw the axis along "
            "the centroids, or use the shell model.",
            members=listed(names),
        )


def thermal_findings(model: Model, shells: Collection[Member] = ()) -> Iterator[Finding]:
    for load in model.loads:
        if (
            isinstance(load, Temperature)
            and load.rise
            and load.member not in shells
            and (spread := np.ptp(expansions(load.member)))
        ):
            yield Finding(
                "The walls of {member} expand differently. The stresses leave out those by which "
                "they hold each other, which may reach {stress}.",
                member=load.member.name,
                stress=Stress(load.member.material.E * spread * abs(load.factor * load.rise)),
            )


def undrawn_findings(members: Iterable[Member]) -> Iterator[Finding]:
    if names := sorted({m.section.name for m in members if not m.section.profile.solution}):
        yield Finding(
            "With no drawing, the stress in {sections} is only that of the axial force, and the "
            "walls are not checked for buckling.",
            sections=listed(names),
        )
