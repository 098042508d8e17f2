"""Whether the walls of the members buckle before the frame does."""

from dataclasses import replace
from math import inf

import numpy as np

from thinwall_solvers.frame.buckling import Buckling
from thinwall_solvers.frame.model import RIGID
from thinwall_solvers.section.profile import Profile
from thinwall_solvers.section.stresses import FROM_FRAME
from thinwall_solvers.strip.check import WallCheck
from thinwall_solvers.strip.signature import DISTORTIONAL, LOCAL

from ..objects.wall_stiffness import section_strips, wall_doubts
from ..units import show
from .frames import FrameModel
from .kind import Outcome, output

OUTPUTS = (
    output(
        "LocalFactor", "Float", "At which walls buckle between their folds; infinite if none do"
    ),
    output("DistortionalFactor", "Float", "At which the section distorts; infinite if it does not"),
)


def with_wall_check(model: FrameModel, solution: Buckling, outcome: Outcome) -> Outcome:
    mesh = solution.statics.resultants.mesh
    growing, held = (
        (
            own.resultants.sampled(11)[..., FROM_FRAME[:4]]
            if own
            else np.zeros((len(mesh.left), 11, 4))
        )
        for own in (solution.statics, solution.constant_statics)
    )
    groups: dict[tuple[Profile, str], list[int]] = {}
    for index, segment in enumerate(model.segments):
        if segment.member.Kind != RIGID:
            groups.setdefault((segment.profile, segment.member.Material.Name), []).append(index)
    found: dict[str, dict[str, float]] = {}
    doubts: list[str] = []
    for (profile, _), pieces in groups.items():
        member = model.segments[pieces[0]].member
        own = np.isin(mesh.element_member, pieces)
        known = found.setdefault(member.Section.Label, {})
        if strips := section_strips(member.Section, member.Material, profile):
            length = max(model.segments[k].member.Length.Value for k in pieces)
            rows = growing[own].reshape(-1, 4), held[own].reshape(-1, 4)
            modes = WallCheck(strips).lowest(*rows, np.full(len(rows[0]), length))
            for kind in (LOCAL, DISTORTIONAL):
                known[kind] = min(
                    modes[kind].factor if kind in modes else inf, known.get(kind, inf)
                )
            doubts += wall_doubts(member.Material)
    entries = [
        (factor, kind, label) for label, known in found.items() for kind, factor in known.items()
    ]
    factor, kind, label = min(entries, default=(inf, "", ""))
    record = outcome.record
    warnings = [*outcome.warnings, *dict.fromkeys(doubts)]
    if factor < min((mode.factor for mode in solution.modes), default=inf):
        verdict = f"{kind.capitalize()} buckling comes first, at a factor of {show(factor)}"
        warnings.insert(
            0,
            f"{verdict}, in the members of {label}. The modes here keep the section rigid; "
            "see its signature curve.",
        )
        record = replace(record, captions=np.char.add(record.captions, f"\n{verdict}"))
    table = [["Section", "Local", "Distortional"]] + [
        [
            name,
            *(
                "no thin walls" if not known else show(known[k]) if known[k] < inf else "none"
                for k in (LOCAL, DISTORTIONAL)
            ),
        ]
        for name, known in found.items()
    ]
    values = {
        f"{name.capitalize()}Factor": min((f for f, k, _ in entries if k == name), default=inf)
        for name in (LOCAL, DISTORTIONAL)
    }
    return replace(
        outcome,
        record=record,
        values=outcome.values | values,
        warnings=warnings,
        tables=outcome.tables | {"Buckling of the walls": table},
    )
