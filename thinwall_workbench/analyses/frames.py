"""From document objects to a solver frame, and from its solution to a record."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.frame import model as solver
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.frame.statics import Statics
from thinwall_solvers.section.curves import Curves

from ..geometry.axes import Z, rows
from ..geometry.building import section_triangles
from ..objects.analysis import Model
from ..objects.attached import ALONG, Attached
from ..objects.load import Load
from ..objects.material import Material
from ..objects.member import Member
from ..objects.record import Record
from ..objects.section import Section
from ..objects.support import fixed_freedoms


def frame_of(model: Model) -> solver.Frame:
    index = {member.Name: number for number, member in enumerate(model.members)}

    def attachment(obj: Any) -> dict[str, Any]:
        place = {} if obj.At == ALONG else {"at": Attached.position(obj)}
        return {
            "name": obj.Label,
            "member": index[obj.Member.Name],
            "on": Attached.point(obj),
        } | place

    supports, beddings, point_loads, line_loads = [], [], [], []
    for obj in model.supports:
        common = attachment(obj)
        common.update(global_axes=obj.Axes == "global", springs=tuple(obj.Springs))
        if obj.At == ALONG:
            beddings.append(solver.Bedding(**common))
        else:
            supports.append(solver.Support(fixed=fixed_freedoms(obj.Fix), **common))
    for obj in model.loads:
        first, *last = map(tuple, Load.components(obj).tolist())
        if obj.At == ALONG:
            line_loads.append(solver.LineLoad(at_start=first, at_end=last[0], **attachment(obj)))
        else:
            point_loads.append(solver.PointLoad(forces=first, **attachment(obj)))
    members = tuple(map(_member, model.members))
    return solver.Frame(
        members, tuple(supports), tuple(point_loads), tuple(line_loads), tuple(beddings)
    )


def _member(obj: Any) -> solver.Member:
    return solver.Member(
        name=obj.Label,
        start=tuple(obj.Start),
        end=tuple(obj.End),
        z_axis=tuple(obj.Frame.Rotation.multVec(Z)),
        section=Section.profile(obj.Section).constants,
        material=Material.elastic(obj.Material),
        anchor=Member.anchor(obj),
    )


def record_of(
    model: Model, statics: Statics, states: Sequence[tuple[Field, float, str]], to_scale: bool
) -> Record:
    """A state is a motion, its load factor and its caption."""
    sections = {member.Section.Name: member.Section for member in model.members}
    number = {name: k for k, name in enumerate(sections)}
    profiles = [Section.profile(section) for section in sections.values()]
    skin, caps = (
        Curves.joined(*(p.skin for p in profiles)),
        [section_triangles(p) for p in profiles],
    )
    motions, factors, captions = zip(*states, strict=True)
    return Record(
        names=np.array([member.Name for member in model.members]),
        origins=np.array([tuple(member.Frame.Base) for member in model.members]),
        axes=np.array([rows(member.Frame.Rotation) for member in model.members]),
        lengths=np.array([member.Length.Value for member in model.members]),
        sections=np.array([number[member.Section.Name] for member in model.members]),
        shear_centers=np.array([profile.constants.shear_center for profile in profiles]),
        skin_ends=np.column_stack([skin.start, skin.end]),
        skin_sweeps=skin.sweep,
        skin_sections=np.repeat(range(len(profiles)), [len(p.skin) for p in profiles]),
        caps=np.concatenate(caps),
        cap_sections=np.repeat(range(len(caps)), [len(cap) for cap in caps]),
        station_members=statics.motion.mesh.member,
        station_distances=statics.motion.mesh.x,
        motions=np.array([motion.values for motion in motions]),
        resultants=statics.resultants.values,
        load_factors=np.array(factors),
        captions=np.array(captions),
        to_scale=np.array(to_scale),
    )


def frame_warnings(model: Model, statics: Statics, factor: float, load: str) -> Iterator[str]:
    """`load` says in words what `factor` times the applied loads are."""
    if statics.part_count > 1:
        yield (
            f"The members form {statics.part_count} structures that are not joined. Members are "
            "joined only where the end of one lies on the line of another."
        )
    resultants, worst, message = statics.resultants.sampled(21), 1.0, ""
    owner = statics.resultants.mesh.element_member
    for number, member in enumerate(model.members):
        strength, profile = (
            Material.read(member.Material, "YieldStrength"),
            Section.profile(member.Section),
        )
        if strength:
            stress = factor * _normal_stress(profile, resultants[owner == number].reshape(-1, 7))
            if stress > worst * strength:
                worst = stress / strength
                message = (
                    f"At {load} the stress in {member.Label} reaches {stress:.4g} MPa, above its "
                    f"yield strength of {strength:.4g} MPa. This elastic result overrates it."
                )
    if message:
        yield message


def _normal_stress(profile: Any, resultants: Floats) -> float:
    c = profile.constants
    points = profile.skin.with_sweep_below(0.2).start if profile.solution else np.zeros(1)
    moments = np.array([-resultants[:, 5], resultants[:, 4]])
    gradient = np.linalg.solve([[c.Iz, c.Iyz], [c.Iyz, c.Iy]], moments).T
    return float(np.abs(resultants[:, :1] / c.A + gradient @ [points.real, points.imag]).max())
