"""Tables, outputs and warnings that several kinds of analysis share."""

from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.checks.review import Checks
from thinwall_solvers.model.names import REACTIONS
from thinwall_solvers.results.balance import Balance
from thinwall_solvers.results.solution import Solution
from thinwall_solvers.strip.signature import DISTORTIONAL, LOCAL

from ..units import BIMOMENT, FORCE, MOMENT, show
from .kind import Table, output

WALL_OUTPUTS = (
    output(
        "LocalFactor", "Float", "At which walls buckle between their folds; infinite if none do"
    ),
    output("DistortionalFactor", "Float", "At which the section distorts; infinite if it does not"),
)
_OF_REACTIONS = [FORCE] * 3 + [MOMENT] * 3 + [BIMOMENT]
# Forces below this share of the largest are round-off.
NOISE = 1e-7


def reaction_table(solution: Solution) -> Table:
    forces = solution.support_forces(0)
    sizes = np.abs(forces) / solution.size ** np.array([0, 0, 0, 1, 1, 1, 2])
    return [["Support", "Reaction", "In global axes"]] + [
        [solution.model.supports[row].name, REACTIONS[k], show(forces[row, k], _OF_REACTIONS[k])]
        for row, k in np.argwhere(sizes > NOISE * sizes.max(initial=0))
    ]


def balance_table(balance: Balance, size: float) -> Table:
    sums = np.array([balance.loads, balance.reactions])
    sizes = np.abs(sums) / np.repeat([1, size], 3)
    sums *= sizes > NOISE * sizes.max()
    return [["Sum", "Loads", "Reactions"]] + [
        [REACTIONS[k], *(show(total, _OF_REACTIONS[k]) for total in sums[:, k])] for k in range(6)
    ]


def wall_values(checks: Checks) -> dict[str, Any]:
    return {
        f"{kind.capitalize()}Factor": checks.wall_factor(kind) for kind in (LOCAL, DISTORTIONAL)
    }


def wall_tables(checks: Checks) -> dict[str, Table]:
    table = [["Section", "Local", "Distortional"]]
    for name, modes in checks.walls.items():
        factors = [
            min((mode.factor for mode in modes or () if mode.kind == kind), default=inf)
            for kind in (LOCAL, DISTORTIONAL)
        ]
        absent = "no thin walls" if modes is None else "none"
        table.append([name, *(show(factor) if factor < inf else absent for factor in factors)])
    return {"Buckling of the walls": table}
