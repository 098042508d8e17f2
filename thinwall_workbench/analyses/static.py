"""First-order statics."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from thinwall_solvers.analyses.static import StaticResults, static
from thinwall_solvers.checks.deflection import member_deflections
from thinwall_solvers.checks.members import member_stresses

from ..display.tables import mark
from ..objects.analysis import ALL, Inputs
from ..units import LENGTH, STRESS
from . import plies, shells
from .kind import Kind, Outcome, Prepared, greatest, job_of, output
from .options import FRAME, THEORY
from .recording import record_of
from .tables import balance_table, limit_tables, reaction_table

TITLE = "First-order statics"


def severity(values: dict[str, Any]) -> Any:
    return values["MaxStressRatio"], values["MaxStress"]


def member_severity(values: dict[str, Any]) -> Any:
    return list(zip(values["StressRatios"], values["MemberStresses"], strict=True))


_STRESSED = greatest("MaxStress")
OUTPUTS = (
    output(
        "MaxDisplacement",
        LENGTH,
        "Of any point of the walls",
        greatest("MaxDisplacement"),
        "Displacement",
    ),
    output("MaxStress", STRESS, "Von Mises", _STRESSED, "Stress"),
    output("MaxStressAt", "Vector", "In global coordinates", _STRESSED),
    output("MaxStressMember", "String", "The label of the member that it is in", _STRESSED),
    output(
        "MaxStressRatio", "Float", "Stress over strength; zero if unknown", column="Stress ratio"
    ),
    output("MaxStressRatioMember", "String", "The member that has it", column="In"),
    output("MemberLabels", "StringList", "The order of the lists by member"),
    output("MemberStresses", "FloatList", "By member, in MPa", greatest("MemberStresses")),
    output("StressRatios", "FloatList", "By member; zero if unknown", member_severity),
)


def prepare(inputs: Inputs, options: dict[str, Any]) -> Prepared:
    return job_of(static, partial(present, TITLE), inputs, options, theory=options["theory"])


def present(title: str, inputs: Inputs, results: StaticResults) -> Outcome:
    solution, peak = results.solution, results.checks.peak
    stresses = member_stresses(solution, solution.forces(0), results.checks.peaks)
    sizes, ratios = np.nan_to_num(stresses[:, :2]).T.tolist()
    labels = [member.name for member in solution.model.members]
    values = {
        "MaxDisplacement": results.max_displacement,
        "MaxStress": peak.stress,
        "MaxStressAt": tuple(peak.place.tolist()),
        "MaxStressMember": peak.member.name,
        "MaxStressRatio": max(ratios),
        "MaxStressRatioMember": labels[np.argmax(ratios)] if any(ratios) else "",
        "MemberLabels": labels,
        "MemberStresses": sizes,
        "StressRatios": ratios,
    }
    twist = np.abs(solution.motion(0).sampled(21)[..., 3]).max()
    lines = [
        title,
        f"Largest displacement {mark(values['MaxDisplacement'], LENGTH)}",
        f"Largest twist {mark(round(np.degrees(twist), 6))}°",
        f"Largest stress {mark(peak.stress, STRESS)}, in {peak.member.name} at "
        f"{mark(peak.x, LENGTH)}",
        *_ratio_line(values) * (len(labels) > 1),
    ]
    tables = {
        "Reactions": reaction_table(solution),
        "Balance of loads and reactions, about the origin": balance_table(
            results.balance, solution.size
        ),
        **limit_tables(results.checks),
    }
    record = replace(
        record_of(inputs, solution, ["\n".join(lines)]),
        member_stresses=stresses,
        member_deflections=member_deflections(solution, 0),
    )
    outcome = shells.with_mesh(Outcome(record, values, results.findings, tables), solution)
    return plies.with_plies(outcome, solution, results.plies) if results.plies else outcome


def envelope_caption(title: str, values: dict[str, Any], under: dict[str, str]) -> str:
    lines = [
        title,
        f"Largest displacement {mark(values['MaxDisplacement'], LENGTH)}, under "
        f"{under['MaxDisplacement']}",
        f"Largest stress {mark(values['MaxStress'], STRESS)}, in {values['MaxStressMember']}, "
        f"under {under['MaxStress']}",
        *(f"{line}, under {under['MaxStressRatio']}" for line in _ratio_line(values)),
    ]
    return "\n".join(lines)


def _ratio_line(values: dict[str, Any]) -> list[str]:
    ratio, label = values["MaxStressRatio"], values["MaxStressRatioMember"]
    return [f"Largest stress ratio {mark(ratio, digits=3)}, in {label}"] * (ratio > 0)


KIND = Kind(
    "static",
    (*shells.OPTIONS, *FRAME, THEORY),
    (*OUTPUTS, *plies.OUTPUTS, *shells.OUTPUTS),
    prepare,
    severity,
    member_severity,
    partial(envelope_caption, TITLE),
    ALL,
)
