"""Members, one at a time or from a whole model, and their joints."""

from collections import Counter
from contextlib import suppress
from itertools import count
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import (
    ConvergenceError,
    GeometryError,
    InputError,
    ThinWallError,
    blamed_on,
)
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.progress import checkpoint

from .. import units
from ..geometry.sources import Source
from ..geometry.survey import Candidate, survey
from ..objects.area_load import AreaLoad
from ..objects.attached import Attached
from ..objects.base import refresh
from ..objects.joints import Joints
from ..objects.material import Material
from ..objects.member import KINDS, Member
from ..objects.points import point_values
from ..objects.section import Section
from ..objects.solid_notes import key_of_source
from ..objects.solid_sections import sections_of_solid
from ..objects.upstream import formulas_of
from ..units import Value
from .assembly import dropped_in, record_solids
from .materials import assumed_material, material_of_solid
from .steps import active_document, chosen_members, make, reference, references, relabel, undo_step


class MemberList(list[Any]):
    skipped: list[tuple[str, str]]
    """The label of each shape that was left out, and the reason."""


def make_member(
    axis: Any,
    section: Any = None,
    material: Any = None,
    roll: Value = 0,
    *,
    anchor: Any = None,
    kind: str = "beam",
    end_section: Any = None,
    join_crossings: bool = False,
) -> Any:
    """A member on a line or an arc with a `section`, or from a solid, which has its own.

    `axis` is an object or (object, "Edge2"). `anchor` is the point of the section that lies on
    the line: "centroid", "shear center", "top", "bottom" or (y, z) from the centroid. `kind` is
    "beam", "truss", "tension only" or "rigid". With an `end_section` it tapers. A truss bar passes
    what it crosses, unless it is to `join_crossings`.
    """
    with blamed_on("Member"):
        obj, element = reference(axis)
        document = obj.Document
        values = point_values("Anchor", anchor) | {
            "Axis": (obj, [element] if element else []),
            "Kind": one_of(kind, KINDS, "the kind"),
            "JoinCrossings": bool(join_crossings),
            "EndSection": Section.require(end_section, document) if end_section else None,
            "Roll": units.read(roll, units.ANGLE, "roll"),
        }
        with undo_step(document, "Make member"):
            material = material or _own_material(section) or material_of_solid(obj)
            values["Material"] = Material.require(material, document)
            if section is None and (source := Source.of(obj, element)).shape.Solids:
                values |= sections_of_solid(source, 0, []) | {"SectionOfSolid": True}
            else:
                values["Section"] = Section.require(section, document)
            return make(Member, document, **values)


def _own_material(section: Any) -> Any:
    return (section.Material or next(iter(section.Plies), None)) if Section.holds(section) else None


def make_members(
    sources: Any = None,
    section: Any = None,
    material: Any = None,
    *,
    tolerance: Value = None,
    kind: str = "beam",
    join_crossings: bool = False,
    gap: Value = None,
) -> MemberList:
    """Members from the final solids of a document or of some objects and, given a `section`, from
    edges.

    Solids are joined where they touch, or are within a `gap` of 1 mm unless given. Axes that come
    within `tolerance` are joined too; for lines that is by default the size of their sections.
    The list's `skipped` says what was left out, and why.
    """
    with blamed_on("Members"):
        whole = sources is None or isinstance(sources, App.Document)
        picks = (
            [(obj, "") for obj in (sources or active_document()).Objects]
            if whole
            else references(sources)
        )
        if not picks:
            raise InputError("the document is empty. Draw or import a model first.")
        document = picks[0][0].Document
        distance = units.read(
            0 if tolerance is None or tolerance is False else tolerance, units.LENGTH, "tolerance"
        )
        values = {
            "Kind": one_of(kind, KINDS, "the kind"),
            "JoinNearby": tolerance is None or distance > 0,
            "JoinDistance": distance,
            "JoinCrossings": bool(join_crossings),
        }
        gap = None if gap is None else units.read(gap, units.LENGTH, "gap")
        for wanted, given in ((Section, section), (Material, material)):
            if given is not None:
                wanted.require(given, document)
        found = survey(picks, not whole, take_edges=section is not None)
        members = MemberList()
        members.skipped = found.skipped
        existing = {
            (m.Axis[0].Name, "".join(m.Axis[1][:1]), m.Run): m
            for m in Member.all_in(document)
            if m.Axis
        }
        with undo_step(document, "Make members"):
            maker = _Maker(document, section, material, values)
            dropped = dropped_in(document)
            for number, candidate in enumerate(found.members):
                checkpoint(0.4 + 0.6 * number / len(found.members))
                source = candidate.source
                if known := existing.get((source.obj.Name, source.element, candidate.run)):
                    members.skipped.append((source.label, f"is the member {known.Label} already"))
                    continue
                if {(*key_of_source(source), run) for run in (0, candidate.run)} & dropped:
                    members.skipped.append((source.label, "was dropped"))
                    continue
                try:
                    members.append(maker.member(candidate))
                except (GeometryError, ConvergenceError) as error:
                    cause = str(error).removeprefix(f"{error.culprit}: ").split(". ")[0]
                    members.skipped.append((source.label, f"has no usable section: {cause}"))
            is_read = any(member.SectionOfSolid for member in Member.all_in(document))
            has_news = is_read and record_solids(document, found, gap)
            if not (members or has_news):
                reasons = "; ".join(" ".join(pair) for pair in members.skipped[:5])
                raise GeometryError(
                    "no new member was found. "
                    f"{reasons or 'Choose solids, or edges and a section'}."
                )
            Member.gather(members)
    return members


class _Maker:
    def __init__(self, document: Any, section: Any, material: Any, values: dict[str, Any]) -> None:
        self.document = document
        self.section = section
        self.material = material
        self.values = values
        self.sections = Section.all_in(document)
        self.materials = dict[str, Any]()

    def member(self, candidate: Candidate) -> Any:
        obj, element = candidate.source.obj, candidate.source.element
        sections = {"Section": self.section}
        if candidate.prism:
            sections = sections_of_solid(candidate.source, candidate.run, self.sections)
        section = sections["Section"]
        if obj.Name not in self.materials:
            self.materials[obj.Name] = (
                self.material or _own_material(section) or material_of_solid(obj) or self._usual()
            )
        member = Member.create(
            self.document,
            grouped=False,
            Axis=(obj, [element] if element else []),
            Run=candidate.run,
            Material=_own_material(section) or self.materials[obj.Name],
            SectionOfSolid=candidate.prism is not None,
            JoinContact=candidate.prism is not None and self.values["JoinNearby"],
            **sections,
            **self.values,
        )
        refresh(member)
        return member

    def _usual(self) -> Any:
        if "" not in self.materials:
            self.materials[""] = assumed_material(self.document)
        return self.materials[""]


def edit_members(
    members: Any,
    *,
    section: Any = None,
    material: Any = None,
    roll: Value = None,
    kind: str | None = None,
    anchor: Any = None,
    join_crossings: bool | None = None,
) -> None:
    """Give these values to all of the members in one undo step, or else to none."""
    with blamed_on("Members"):
        document, chosen = chosen_members(members)
        values = point_values("Anchor", anchor)
        if section is not None:
            values |= {"Section": Section.require(section, document), "SectionOfSolid": False}
            material = material or _own_material(section)
        if material is not None:
            values["Material"] = Material.require(material, document)
        if roll is not None:
            values["Roll"] = units.read(roll, units.ANGLE, "roll")
        if kind is not None:
            values["Kind"] = one_of(kind, KINDS, "the kind")
        if join_crossings is not None:
            values["JoinCrossings"] = bool(join_crossings)
        before = {
            member: {name: Member.read(member, name) for name in [*values, "EndSection"]}
            for member in chosen or Member.all_in(document)
        }
        with undo_step(document, "Edit members"):
            try:
                _write_members({member: _fitted(member, values) for member in before})
            except ThinWallError:
                with suppress(ThinWallError):  # a headless document has no undo
                    _write_members(before)
                raise
            for user in {user for member in before for user in member.InList}:
                if isinstance(getattr(user, "Proxy", None), Attached | AreaLoad):
                    user.recompute()


def _fitted(member: Any, values: dict[str, Any]) -> dict[str, Any]:
    """A member that is given one new section no longer tapers."""
    if "Section" not in values:
        return values
    if member.Section == values["Section"]:
        return values | {"SectionOfSolid": member.SectionOfSolid}
    return values | {"EndSection": None}


def _write_members(changes: dict[Any, dict[str, Any]]) -> None:
    for member, values in changes.items():
        Member.write(member, **values)
    for member in changes:
        refresh(member)


def label_after_sources(members: list[Any]) -> None:
    """Give each the label of its line or solid, numbered where one object makes several."""
    if not members:
        return
    document = members[0].Document
    everyone = Member.all_in(document)
    made = Counter(member.Axis[0] for member in everyone if member.Axis)
    taken = {member.Label for member in set(everyone) - set(members)}
    formulas = " ".join(text for obj in document.Objects for text in formulas_of(obj))
    for member in members:
        source = member.Axis[0]
        is_one = made[source] == 1 and not member.Axis[1]
        # An expression finds its object by a label, which must then stay unique.
        stem = f"{source.Label} member" if is_one and source.Label in formulas else source.Label
        names = (f"{stem}.{k}" if k else stem for k in count(0 if is_one else 1))
        Member.namesake = member
        try:
            relabel(member, next(name for name in names if name not in taken))
        finally:
            Member.namesake = None
        taken.add(member.Label)


def show_joints() -> Any:
    """The object that marks the joints and the free ends of the active document's members."""
    document = active_document()
    with undo_step(document, "Show joints"):
        return next(iter(Joints.all_in(document)), None) or make(Joints, document)
