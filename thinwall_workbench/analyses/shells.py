"""What the analyses that have a shell model share: its options, and what they say of the mesh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thinwall_solvers.analyses.results import ModePlace
from thinwall_solvers.findings import listed
from thinwall_solvers.results.solution import Solution

from ..display.tables import mark, worded
from ..units import LENGTH
from .kind import Outcome, greatest, output
from .options import MODEL, SHELL_MEMBERS

OPTIONS = MODEL, SHELL_MEMBERS
OUTPUTS = (
    output(
        "EstimatedError",
        "Float",
        "Of the shell mesh, as a share of the first root or of the strain energy",
        greatest("EstimatedError"),
    ),
    output("Unknowns", "Integer", "Of the shell model", greatest("Unknowns")),
)
PLACES = output("ModePlaces", "StringList", "Where each mode of a shell model is largest")


def place_texts(places: Sequence[ModePlace]) -> list[str]:
    """Such as "Beam at 1200 mm, in the web, at a hole"."""
    return [
        ", ".join(filter(None, [f"{own.member.name} at {mark(round(own.x), LENGTH)}", own.where]))
        for own in places
    ]


def with_places(outcome: Outcome, places: Sequence[ModePlace]) -> Outcome:
    texts = list(map(worded, place_texts(places)))
    return replace(outcome, values=outcome.values | {PLACES.name: texts}) if texts else outcome


def with_mesh(outcome: Outcome, solution: Solution) -> Outcome:
    if not (shells := solution.shells):
        return outcome
    members, count = solution.model.members, len(set(shells.mesh.member.tolist()))
    names = listed((members[k].name for k in shells.mesh.member.tolist()), 3)
    line = "Shell model" + f" of {names}" * (count < len(members))
    line += f", estimated error {mark(max(100 * shells.error, 0.01), digits=2)}%"
    record = outcome.record
    return replace(
        outcome,
        record=replace(record, captions=np.char.add(record.captions, f"\n{line}")),
        values=outcome.values | {"EstimatedError": shells.error, "Unknowns": shells.unknowns},
    )
