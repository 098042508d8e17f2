"""What the analyses that have a shell model share: its options, and what they say of the mesh."""

from dataclasses import replace

import numpy as np

from thinwall_solvers.findings import listed
from thinwall_solvers.results.solution import Solution

from ..display.tables import mark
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
