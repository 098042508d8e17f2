"""The safety factors of struts and ties, and the sizes that reach a required one."""

from dataclasses import replace
from math import inf, isnan
from typing import Any

import numpy as np

from thinwall_solvers.analyses.column_check import (
    AXIAL,
    BENT,
    LIGHT,
    ColumnResults,
    MemberCheck,
    column_check,
)
from thinwall_solvers.checks.column_curve import LINE, PARABOLA
from thinwall_solvers.model.codes import ULTIMATE
from thinwall_solvers.model.names import BEAM

from ..display.tables import mark
from ..display.wording import Rows
from ..objects.analysis import Inputs
from ..units import FORCE, LENGTH, NUMBER, STRESS
from .buckling import mode_titles
from .kind import Kind, Outcome, Plot, Prepared, Series, greatest, job_of, least, output
from .options import FRAME, choice_option, number_option
from .recording import record_of
from .tables import WALL_OUTPUTS, limit_tables, wall_tables, wall_values

# The check may need a hundred modes, which would swell the document.
KEPT_MODES = 3


def prepare(inputs: Inputs, options: dict[str, Any]) -> Prepared:
    given = {"curve": options["curve"], "required": options["required"]}
    return job_of(column_check, present, inputs, options, **given)


def present(inputs: Inputs, results: ColumnResults) -> Outcome:
    members, bars = results.members, [own.bar for own in results.members]
    headline = f"Safety factor {mark(results.safety_factor)}\nGoverned by {_cause(results)}"
    captions = [f"{headline}\n{title}" for title in mode_titles(results)[:KEPT_MODES]]
    solution = replace(
        results.solution,
        motions=results.solution.motions[:KEPT_MODES],
        load_factors=results.solution.load_factors[:KEPT_MODES],
    )
    values = {
        "SafetyFactor": results.safety_factor,
        "MemberLabels": [own.piece.member.name for own in members],
        "SafetyFactors": [bar.safety_factor for bar in bars],
        "AxialForces": [bar.force for bar in bars],
        "Capacities": [bar.capacity for bar in bars],
        "Slendernesses": [bar.slenderness for bar in bars],
        "LimitSlendernesses": [
            own.curve.limit_slenderness if own.curve else 0.0 for own in members
        ],
        "EffectiveLengths": [own.effective_length for own in members],
        "SectionLabels": list(results.required_scales),
        "RequiredScales": list(results.required_scales.values()),
    }
    tables = {"Members": _member_table(members), "Smallest sizes": _size_table(results)}
    return Outcome(
        record_of(inputs, solution, captions, to_scale=False),
        values | wall_values(results.checks),
        results.findings,
        tables | wall_tables(results.checks) | limit_tables(results.checks),
        [_plot(members)],
    )


def _cause(results: ColumnResults) -> str:
    limit = 1.001 * results.safety_factor
    for mode in results.checks.wall_modes()[:1]:
        if mode.factor <= limit:
            return f"{mode.kind} buckling of {mode.member.name}"
    weak = [own for own in results.members if own.bar.safety_factor <= limit]
    if not weak:
        return "the buckling of a beam"
    weakest = min(weak, key=lambda own: (own.role == LIGHT, own.bar.safety_factor))
    yields = weakest.role == BENT and weakest.bar.safety_factor == weakest.first_yield
    is_beam = weakest.role == BENT and not weakest.bar.slenderness
    cause = "the first yield of " if yields else "the buckling of " * is_beam
    return cause + weakest.piece.member.name


def _member_table(members: list[MemberCheck]) -> Rows:
    table = [["Member", "Safety", "Force", "Capacity", "Slenderness", "Lcr", "First yield", "Note"]]
    for own in members:
        bar, is_axial = own.bar, own.role == AXIAL or own.bar.slenderness
        if bar.force or bar.safety_factor < inf:
            column = [mark(bar.slenderness), mark(own.effective_length, LENGTH)]
            table.append(
                [
                    own.piece.member.name,
                    mark(bar.safety_factor),
                    mark(bar.force, FORCE),
                    mark(bar.capacity, FORCE) if is_axial else "",
                    *(column if bar.slenderness else ["", ""]),
                    mark(own.first_yield),
                    _note(own),
                ]
            )
    return table


def _note(own: MemberCheck) -> str:
    if own.role == BENT:
        yields = own.bar.safety_factor == own.first_yield
        return f"bends: safety against {'first yield' if yields else 'buckling'}"
    if own.role == LIGHT:
        return "lightly loaded: at least this safe"
    return "no drawing: bending is not counted" * (
        isnan(own.first_yield) and own.piece.member.kind == BEAM
    )


def _size_table(results: ColumnResults) -> Rows:
    sizes = {p.section.name: p.section.profile.size for p in results.solution.pieces.all[::-1]}
    table = [["Section", "Scale", "Size"]]
    for label, scale in results.required_scales.items():
        size = sizes[label] * scale
        text = f"{mark(size.real, LENGTH)} × {mark(size.imag, LENGTH)}" if scale else "not stressed"
        table.append([label, mark(scale), text])
    return table


def _plot(members: list[MemberCheck]) -> Plot:
    struts = [own for own in members if own.bar.force < 0 and own.bar.slenderness]
    series, at = [], [own.bar.slenderness for own in struts]
    curves = {f"yield {mark(c.yield_strength, STRESS)}": c for own in members if (c := own.curve)}
    for label, curve in curves.items():
        slenderness = np.linspace(0, 1.2 * max([1.5 * curve.limit_slenderness, *at]), 150).tolist()
        series.append(Series(label, slenderness, list(map(curve.stress, slenderness))))
    series.append(Series("struts", at, [-own.bar.force / own.area for own in struts], marks=True))
    return Plot("Column curve", "Slenderness", "Stress (MPa)", series)


def _weakest(values: dict[str, Any]) -> Any:
    return [-factor for factor in values["SafetyFactors"]]


KIND = Kind(
    "column check",
    (
        choice_option("curve", "Below the limit slenderness", PARABOLA, LINE),
        number_option("required", "Size for a safety factor of", NUMBER),
        *FRAME,
    ),
    (
        output("SafetyFactor", "Float", "Of the structure", column="Safety"),
        output("MemberLabels", "StringList", "The order of the lists by member"),
        output("SafetyFactors", "FloatList", "By member", _weakest, "Safety"),
        output(
            "AxialForces",
            "FloatList",
            "By member, in N; tension is positive",
            _weakest,
            "Force",
            FORCE,
        ),
        output("Capacities", "FloatList", "By member, in N", _weakest),
        output("Slendernesses", "FloatList", "By member; zero for what is no column", _weakest),
        output("LimitSlendernesses", "FloatList", "By member"),
        output("EffectiveLengths", "FloatList", "By member, in mm, about the minor axis", _weakest),
        output("SectionLabels", "StringList", "The sections that were sized"),
        output(
            "RequiredScales",
            "FloatList",
            "What to multiply all of their dimensions by",
            greatest("RequiredScales"),
        ),
        *WALL_OUTPUTS,
    ),
    prepare,
    least("SafetyFactor"),
    _weakest,
    usual_combinations=ULTIMATE,
)
