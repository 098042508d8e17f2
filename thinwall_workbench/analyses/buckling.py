"""Linear buckling."""

from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.analyses.buckling import BucklingResults, buckling
from thinwall_solvers.checks.limits.limit import Quantity
from thinwall_solvers.checks.members import buckle_as_columns
from thinwall_solvers.findings import listed
from thinwall_solvers.frame.refinement import MAX_MODES
from thinwall_solvers.model.codes import ULTIMATE
from thinwall_solvers.model.loads import LineLoad, PointLoad
from thinwall_solvers.model.model import Model

from ..display.tables import mark, worded
from ..objects.analysis import Inputs
from ..units import (
    BIMOMENT,
    FORCE,
    LENGTH,
    LINE_FORCE,
    LINE_MOMENT,
    MOMENT,
    Dimension,
    show,
)
from . import shells
from .kind import Kind, Outcome, Prepared, job_of, least, output
from .options import FRAME, THEORY, count_option
from .recording import record_of
from .tables import WALL_OUTPUTS, limit_tables, wall_tables

# A member whose rotation is below the first share of the largest takes no part in a mode. From the
# second on, the mode is named after it.
TAKES_PART, LEADS = 0.1, 0.7


def prepare(inputs: Inputs, options: dict[str, Any]) -> Prepared:
    return job_of(
        buckling, present, inputs, options, modes=options["modes"], theory=options["theory"]
    )


def present(inputs: Inputs, results: BucklingResults) -> Outcome:
    factors, kinds = results.load_factors, results.mode_kinds
    members: list[Any] = [
        (member.name, own.compression, own.moment, *own.effective_lengths)
        for member, own in (results.critical_forces() if factors else {}).items()
    ]
    values = {name: [row[k] for row in members] for k, name in enumerate(_PER_MEMBER)} | {
        "LoadFactors": factors,
        "ReversedLoadFactors": results.reversed_load_factors,
        "ModeKinds": kinds,
    }
    modes = [[str(k + 1), mark(x), kinds[k], _leaders(results, k)] for k, x in enumerate(factors)]
    modes += [["", mark(x), "loads reversed", ""] for x in results.reversed_load_factors[:1]]
    shares = results.participation()
    moves = [shares[member] >= TAKES_PART for member in results.solution.model.members]
    shortest = np.array([min(row[3:]) for row in members])
    columns: Any = buckle_as_columns(results.solution.model, shortest, kinds[0]) if members else []
    critical = [
        [
            label,
            mark(N, FORCE),
            mark(M, MOMENT),
            *(mark(x, LENGTH) if is_column and buckles else "" for x in lengths),
            "" if buckles else "takes no part",
        ]
        for (label, N, M, *lengths), is_column, buckles in zip(
            members, columns, moves, strict=False
        )
    ]
    tables = {
        "Modes": [["Mode", "Factor", "Kind", "Mainly in"], *modes],
        "In the first mode": [["Member", "Ncr", "Mcr", "Lcr,y", "Lcr,z", "Note"], *critical],
    }
    captions = [_caption(results, k) for k in range(len(factors))] or [_no_buckling(results)]
    for wall in results.checks.wall_modes()[:1]:
        if wall.factor < min(factors, default=inf):
            first = (
                f"{wall.kind.capitalize()} buckling comes first, at a factor of {mark(wall.factor)}"
            )
            captions = [f"{caption}\n{first}" for caption in captions]
    captions = [caption + _lower_estimate(results) for caption in captions]
    if results.long_term_factor is not None:
        values["LongTermLoadFactor"] = results.long_term_factor
        line = f"Long-term factor {mark(results.long_term_factor)}"
        captions[0] += f"\n{line}"
    outcome = Outcome(
        record_of(inputs, results.solution, captions, to_scale=False),
        values
        | {"LocalFactor": results.local_factor, "DistortionalFactor": results.distortional_factor},
        results.findings,
        tables | wall_tables(results.checks) | limit_tables(results.checks),
    )
    return shells.with_mesh(shells.with_places(outcome, results.mode_places), results.solution)


def _lower_estimate(results: BucklingResults) -> str:
    """A line for the caption, if what the beam model leaves out may come first."""
    limits = (own for own in results.checks.limits if own.quantity == Quantity.FACTOR)
    lowest = min((own.estimate for own in limits if own.governs), default=inf)
    known = [*results.load_factors, *(own.factor for own in results.checks.wall_modes())]
    if lowest < min(known, default=inf):
        return f"\nIt may buckle at about {mark(float(f'{lowest:.3g}'))}: see the warnings"
    return ""


def mode_titles(results: BucklingResults) -> list[str]:
    titles = [f"Mode {k}: {kind} buckling" for k, kind in enumerate(results.mode_kinds, 1)]
    return titles or ["No buckling"]


def _no_buckling(results: BucklingResults) -> str:
    lines = [*mode_titles(results), "It cannot buckle under these loads, however large they grow."]
    for factor in results.reversed_load_factors[:1]:
        lines.append(f"Reversed, they buckle it at a factor of {mark(factor)}.")
    return "\n".join(lines)


def _caption(results: BucklingResults, state: int) -> str:
    factor, lines = results.load_factors[state], [mode_titles(results)[state]]
    if load := _single_load(results.solution.model):
        lines.append(f"Critical load {mark(factor * load[0], load[1])}")
    lines.append(f"Load factor {mark(factor)}")
    shares = results.participation(state)
    forces = [own for m, own in results.critical_forces(state).items() if shares[m] >= TAKES_PART]
    for name, dimension in (("compression", FORCE), ("moment", MOMENT)):
        largest = max((getattr(own, name) for own in forces), default=0)
        if largest and not worded(lines[1]).endswith(f" {show(largest, dimension)}"):
            lines.append(f"Largest {name} {mark(largest, dimension)}")
    if len(shares) > 1 or results.mode_places:
        lines.append(f"Mainly in {_leaders(results, state)}")
    return "\n".join(lines)


def _leaders(results: BucklingResults, state: int) -> str:
    if results.mode_places:
        return shells.place_texts(results.mode_places)[state]
    shares = results.participation(state)
    return listed((member.name for member, share in shares.items() if share >= LEADS), 3)


def _single_load(model: Model) -> tuple[float, Dimension] | None:
    """The size of the growing loads, if they are all forces or all moments of one size."""
    found = set()
    for load in (load for load in model.loads if not load.constant):
        if not isinstance(load, PointLoad | LineLoad):
            return None
        sizes = np.linalg.norm(list(map(load.vectors, load.places)), axis=2).max(axis=0).tolist()
        sizes.append(abs(load.factor * getattr(load, "bimoment", 0)))
        units = (LINE_FORCE, LINE_MOMENT) if isinstance(load, LineLoad) else (FORCE, MOMENT)
        pairs = zip(sizes, (*units, BIMOMENT), strict=True)
        found |= {(float(f"{size:.9g}"), dimension) for size, dimension in pairs if size}
    return found.pop() if len(found) == 1 else None


def _member_severity(values: dict[str, Any]) -> Any:
    """A member counts in the combinations that compress it, or else in those that bend it."""
    pairs = zip(values["CriticalAxialForces"], values["CriticalMoments"], strict=True)
    return [(N > 0, M > 0 or N > 0, -values["LoadFactors"][0]) for N, M in pairs]


_PER_MEMBER = {
    "MemberLabels": output(
        "MemberLabels", "StringList", "The order of the lists by member", _member_severity
    ),
    "CriticalAxialForces": output(
        "CriticalAxialForces",
        "FloatList",
        "Compression in the first mode, in N",
        _member_severity,
        "Ncr",
        FORCE,
    ),
    "CriticalMoments": output(
        "CriticalMoments",
        "FloatList",
        "Largest moment in the first mode, in N mm",
        _member_severity,
        "Mcr",
        MOMENT,
    ),
    "EffectiveLengthsY": output(
        "EffectiveLengthsY", "FloatList", "For bending about y, in mm", _member_severity
    ),
    "EffectiveLengthsZ": output(
        "EffectiveLengthsZ", "FloatList", "For bending about z, in mm", _member_severity
    ),
}

KIND = Kind(
    "buckling",
    (count_option("modes", "How many modes", 3, MAX_MODES), *shells.OPTIONS, *FRAME, THEORY),
    (
        output("LoadFactors", "FloatList", "Critical factors, ascending", column="Load factor"),
        output(
            "ReversedLoadFactors",
            "FloatList",
            "With the growing loads reversed",
            least("ReversedLoadFactors"),
        ),
        output("ModeKinds", "StringList", "The kind of each mode", column="Kind"),
        *_PER_MEMBER.values(),
        *WALL_OUTPUTS,
        shells.PLACES,
        output(
            "LongTermLoadFactor",
            "Float",
            "Of a shell model, once its creep has ended",
            least("LongTermLoadFactor"),
        ),
        *shells.OUTPUTS,
    ),
    prepare,
    least("LoadFactors"),
    _member_severity,
    usual_combinations=ULTIMATE,
)
