"""The safety factors of struts and ties, and the sizes that reach a required one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from thinwall_solvers.column.check import Bar, ColumnCheck, check_columns, size_members
from thinwall_solvers.column.curve import LINE, PARABOLA, ColumnCurve
from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.model import RIGID, Frame

from ..objects.analysis import Inputs
from ..objects.base import blamed_on
from ..objects.material import Material
from ..units import FORCE, LENGTH, NUMBER, STRESS, show
from .buckling import buckling_record
from .frames import FrameModel, frame_of
from .kind import Job, Kind, Outcome, Plot, Series, Table, output
from .options import COMBINATION, PLANE, choice_option, number_option


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = frame_of(objects, options)
    curves = [
        _curve(s.member.Material, options["curve"]) if s.member.Kind != RIGID else None
        for s in model.segments
    ]
    number = {name: k for k, name in enumerate(model.pieces())}
    whole = [number[segment.member.Name] for segment in model.segments]
    groups: dict[str, list[int]] = {}
    for index, segment in enumerate(model.segments):
        if options["required"] and curves[index]:
            groups.setdefault(segment.member.Section.Label, []).append(index)
    solve = partial(_solve, model.frame, curves, whole, list(groups.values()), options["required"])
    return Job(solve, partial(present, model, curves, groups))


def _curve(material: Any, shape: str) -> ColumnCurve:
    E, strength, limit = (
        Material.read(material, n) for n in ("YoungsModulus", "YieldStrength", "ProportionalLimit")
    )
    with blamed_on(material.Label):
        if not strength:
            raise InputError("a column check needs its yield strength. Give one.")
        return ColumnCurve(E, strength, limit or strength / 2, shape)


def _solve(
    frame: Frame,
    curves: Sequence[ColumnCurve | None],
    whole: list[int],
    groups: list[list[int]],
    required: float,
) -> tuple[ColumnCheck, list[float]]:
    return check_columns(frame, curves, whole), [
        size_members(frame, curves, whole, group, required) for group in groups
    ]


def present(
    model: FrameModel,
    curves: list[ColumnCurve | None],
    groups: dict[str, list[int]],
    solution: tuple[ColumnCheck, list[float]],
) -> Outcome:
    check, scales = solution
    governing = [
        min(pieces, key=lambda k: check.bars[k].safety_factor) for pieces in model.pieces().values()
    ]
    labels = [model.frame.members[k].name for k in governing]
    bars = [check.bars[k] for k in governing]
    weakest = min(range(len(bars)), key=lambda k: bars[k].safety_factor)
    cause = (
        labels[weakest]
        if bars[weakest].safety_factor <= check.safety_factor * 1.001
        else "the buckling of a beam"
    )
    record = buckling_record(model, check.buckling)
    captions = [
        f"Safety factor {show(check.safety_factor)}\nGoverned by {cause}\n{text.splitlines()[0]}"
        for text in record.captions.tolist()
    ]
    values = {
        "SafetyFactor": check.safety_factor,
        "MemberLabels": labels,
        "SafetyFactors": [bar.safety_factor for bar in bars],
        "AxialForces": [bar.force for bar in bars],
        "Capacities": [bar.capacity for bar in bars],
        "Slendernesses": [bar.slenderness for bar in bars],
        "LimitSlendernesses": [
            curve.limit_slenderness if (curve := curves[k]) else 0.0 for k in governing
        ],
        "EffectiveLengths": [
            bar.slenderness * (c.I2 / c.A) ** 0.5
            for k, bar in zip(governing, bars, strict=True)
            if (c := model.frame.members[k].section)
        ],
        "SectionLabels": list(groups),
        "RequiredScales": scales,
    }
    tables = {"Members": _member_table(labels, bars, values["EffectiveLengths"])}
    if groups:
        sizes = [
            model.segments[group[0]].profile.size * scale
            for group, scale in zip(groups.values(), scales, strict=True)
        ]
        tables["Smallest sizes"] = [["Section", "Scale", "Size"]] + [
            [
                label,
                show(scale),
                f"{show(size.real)} × {show(size.imag, LENGTH)}" if scale else "not stressed",
            ]
            for label, scale, size in zip(groups, scales, sizes, strict=True)
        ]
    plot = _plot(
        [curves[k] for k in governing], [model.frame.members[k].section.A for k in governing], bars
    )
    return Outcome(
        replace(record, captions=np.array(captions)),
        values,
        model.warnings + list(_doubts(model, check)),
        tables,
        [plot],
    )


def _member_table(labels: list[str], bars: list[Bar], lengths: Any) -> Table:
    return [["Member", "Safety", "Force", "Capacity", "Slenderness", "Lcr"]] + [
        [label, show(bar.safety_factor), show(bar.force, FORCE), show(bar.capacity, FORCE)]
        + ([show(bar.slenderness), show(length, LENGTH)] if bar.slenderness else ["", ""])
        for label, bar, length in zip(labels, bars, lengths, strict=True)
        if bar.force
    ]


def _plot(curves: list[ColumnCurve | None], areas: list[float], bars: list[Bar]) -> Plot:
    struts = [(bar, area) for bar, area in zip(bars, areas, strict=True) if bar.force < 0]
    series, at = [], [bar.slenderness for bar, _ in struts]
    for curve in dict.fromkeys(filter(None, curves)):
        slenderness = np.linspace(0, 1.2 * max([1.5 * curve.limit_slenderness, *at]), 150).tolist()
        series.append(
            Series(
                f"yield {show(curve.yield_strength, STRESS)}",
                slenderness,
                list(map(curve.stress, slenderness)),
            )
        )
    series.append(Series("struts", at, [-bar.force / area for bar, area in struts], marks=True))
    return Plot("Column curve", "Slenderness", "Stress (MPa)", series)


def _doubts(model: FrameModel, check: ColumnCheck) -> list[str]:
    materials = {s.member.Material.Label: s.member.Material for s in model.segments}
    doubts = [
        f"{label} has no proportional limit, so half of its yield strength is taken."
        for label, material in materials.items()
        if not Material.read(material, "ProportionalLimit")
    ]
    field = check.buckling.statics.resultants
    sections = np.array([(m.section.A, m.section.polar_radius) for m in model.frame.members])[
        field.mesh.element_member
    ]
    axial = np.abs(field.values[..., 0]).max(axis=1)
    bending = np.hypot(field.values[..., 4], field.values[..., 5]).max(axis=1)
    if (bending / sections.prod(axis=1)).max() > 0.1 * (axial / sections[:, 0]).max():
        doubts.append(
            "Members also bend, and this check counts only their axial stress. Run a second "
            "order analysis too."
        )
    return doubts


KIND = Kind(
    "column check",
    (
        choice_option("curve", "Below the limit slenderness", PARABOLA, LINE),
        number_option("required", "Size for a safety factor of", NUMBER),
        COMBINATION,
        PLANE,
    ),
    (
        output("SafetyFactor", "Float", "Of the structure"),
        output("MemberLabels", "StringList", "The order of the lists by member"),
        output("SafetyFactors", "FloatList", "By member"),
        output("AxialForces", "FloatList", "By member, in N; tension is positive"),
        output("Capacities", "FloatList", "By member, in N"),
        output("Slendernesses", "FloatList", "By member; zero for a tie"),
        output("LimitSlendernesses", "FloatList", "By member"),
        output("EffectiveLengths", "FloatList", "By member, in mm, about the minor axis"),
        output("SectionLabels", "StringList", "The sections that were sized"),
        output("RequiredScales", "FloatList", "What to multiply all of their dimensions by"),
    ),
    prepare,
)
