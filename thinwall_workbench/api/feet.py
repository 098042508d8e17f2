"""support_feet."""

from collections import defaultdict
from typing import Any

import FreeCAD as App
import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import InputError, blamed_on

from .. import units
from ..objects.assembly import Assembly
from ..objects.attached import ENDS, Target
from ..objects.feet import doubts_about, find_feet, lie_in_line
from ..objects.load import SelfWeight
from ..objects.member import Member
from ..objects.support import Support
from .actions import make_support
from .steps import chosen_members, relabel, undo_step

# The cosine of the lean up to which a leg is plumb.
PLUMB = 0.995


def support_feet(members: Any = None, down: Any = None, fix: str | None = None) -> list[Any]:
    """Supports where these members, or all, rest on the ground: at feet, or under bottom rails.

    `down` is a global vector, by default that of gravity. Unless `fix` is given, feet are pinned,
    or fixed if those of a structure lie in one line. Those with a support are passed over.
    """
    with blamed_on("Feet"):
        document, chosen = chosen_members(members)
        given = usual_down(document) if down is None else down
        direction = np.array(units.read_several(given, 3, units.NUMBER, "down"))
        if not direction.any():
            raise InputError("down is zero. Give a direction, such as (0, -1, 0).")
        direction /= np.linalg.norm(direction)
        chosen = chosen or Member.all_in(document)
        parts = find_feet(chosen, direction)
        if not parts:
            raise InputError("no member ends or lies at the bottom. Check down, or make members.")
        held = [own for obj in Support.all_in(document) for own in Support.targets(obj)]
        by_fix = defaultdict(list)
        for feet in parts:
            in_line = lie_in_line(feet)
            for foot in feet:
                if not any(_covers(other, foot) for other in held):
                    by_fix[fix or ("fixed" if in_line else _pin(foot, direction))].append(foot)
        if not by_fix:
            raise InputError("all of them have supports already. Edit those, or delete them.")
        for doubt in doubts_about(chosen, [foot for feet in parts for foot in feet], direction):
            App.Console.PrintWarning(f"ThinWall: {doubt}\n")
        with undo_step(document, "Support feet"):
            if assembly := Assembly.of(document):
                Assembly.write(assembly, Down=App.Vector(*direction))
            return [obj for own, feet in by_fix.items() for obj in _supports(feet, own)]


def usual_down(document: Any) -> tuple[float, ...]:
    """That of the self-weight, or that in which feet were last found, or else -z."""
    known = [obj.Gravity for obj in SelfWeight.all_in(document)]
    known += [obj.Down for obj in Assembly.all_in(document)]
    return next((tuple(own / own.Length) for own in known if own.Length), (0.0, 0.0, -1.0))


def _pin(foot: Target, down: Floats) -> str:
    """Held against twist, a rail or an axle would clamp the legs that stand on it."""
    along = Member.line(foot.member).at(foot.start).Rotation.multVec(App.Vector(1, 0, 0))
    return "pinned" if abs(np.dot(tuple(along), down)) > PLUMB else "ux uy uz"


def _covers(held: Target, foot: Target) -> bool:
    """Not a restraint all along a leg, which is meant to hold it sideways."""
    return held.member == foot.member and np.allclose(held[1:], foot[1:], atol=1e-3)


def _supports(feet: list[Target], fix: str) -> list[Any]:
    at_ends = [own for own in feet if own.start in (0, own.member.Length.Value)]
    made = []
    if ends := [(own.member, ENDS[own.start > 0]) for own in at_ends]:
        made.append(relabel(make_support(ends, fix=fix), "Feet"))
    for own in feet:
        if own not in at_ends:
            made.append(relabel(make_support(own.member, own.start, fix), "Foot"))
    return made
