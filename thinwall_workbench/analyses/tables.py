"""Tables, outputs and warnings that several kinds of analysis share."""

from collections import Counter
from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.checks.limits.limit import Quantity, by_cause
from thinwall_solvers.checks.review import Checks
from thinwall_solvers.model.attachments import Support
from thinwall_solvers.model.names import REACTIONS
from thinwall_solvers.results.balance import Balance
from thinwall_solvers.results.solution import Solution
from thinwall_solvers.strip.signature import DISTORTIONAL, LOCAL

from ..display.extremes import OF_FORCES
from ..display.tables import mark
from ..display.wording import Rows
from ..units import FREQUENCY, LENGTH, NUMBER, STRESS
from .kind import least, output
from .rows import NOISE

WALL_OUTPUTS = (
    output(
        "LocalFactor",
        "Float",
        "At which walls buckle between their folds; infinite if none do",
        least("LocalFactor"),
    ),
    output(
        "DistortionalFactor",
        "Float",
        "At which the section distorts; infinite if it does not",
        least("DistortionalFactor"),
    ),
)


def reaction_table(solution: Solution) -> Rows:
    supports, forces = solution.model.supports, solution.support_forces(0)
    counts = Counter(own.name for own in supports)
    names = [own.name if counts[own.name] == 1 else _with_place(own) for own in supports]
    sizes = np.abs(forces) / solution.size ** np.array([0, 0, 0, 1, 1, 1, 2])
    return [["Support", "Reaction", "In global axes"]] + [
        [names[row], REACTIONS[k], mark(forces[row, k], OF_FORCES[k])]
        for row, k in np.argwhere(sizes > NOISE * sizes.max(initial=0))
    ]


def _with_place(support: Support) -> str:
    ends = {0: "start", support.member.length: "end"}
    place = ends.get(support.at, f"at {mark(support.at, LENGTH)}")
    return f"{support.name}: {place} of {support.member.name}"


def balance_table(balance: Balance, size: float) -> Rows:
    sums = np.array([balance.loads, balance.reactions])
    sizes = np.abs(sums) / np.repeat([1, size], 3)
    sums *= sizes > NOISE * sizes.max()
    return [["Sum", "Loads", "Reactions"]] + [
        [REACTIONS[k], *(mark(total, OF_FORCES[k]) for total in sums[:, k])] for k in range(6)
    ]


def wall_values(checks: Checks) -> dict[str, Any]:
    return {
        f"{kind.capitalize()}Factor": checks.wall_factor(kind) for kind in (LOCAL, DISTORTIONAL)
    }


def wall_tables(checks: Checks) -> dict[str, Rows]:
    table = [["Section", "Local", "Distortional"]]
    for name, modes in checks.walls.items():
        factors = [
            min((mode.factor for mode in modes or () if mode.kind == kind), default=inf)
            for kind in (LOCAL, DISTORTIONAL)
        ]
        absent = "no thin walls" if modes is None else "none"
        table.append([name, *(mark(factor) if factor < inf else absent for factor in factors)])
    return {"Buckling of the walls": table}


def limit_tables(checks: Checks | None) -> dict[str, Rows]:
    """The worst estimate of each cause; no table if there is none."""
    dimensions = {Quantity.FREQUENCY: FREQUENCY, Quantity.STRESS: STRESS}
    rows = [
        [
            own.cause.value.capitalize(),
            own.member.name,
            mark(own.x, LENGTH),
            f"{own.quantity.value} {own.mode or ''}".strip(),
            mark(own.estimate, dimensions.get(own.quantity, NUMBER), digits=3),
            "yes" if own.governs else "no",
        ]
        for own, *_ in by_cause(checks.limits if checks else ())
    ]
    header = ["Cause", "Member", "At", "Of", "Estimate", "May govern"]
    return {"Limits of the beam model": [header, *rows]} if rows else {}
