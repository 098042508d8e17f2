"""Members, one at a time or from a whole model, and their joints."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any

import FreeCAD as App
import numpy as np
import Part

from thinwall_solvers.errors import (
    ConvergenceError,
    GeometryError,
    InputError,
    ThinWallError,
    blamed_on,
)
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.model.names import RIGID
from thinwall_solvers.progress import checkpoint

from .. import units
from ..geometry.bundles import bundled
from ..geometry.cards import card_of
from ..geometry.links import split
from ..geometry.scale import misfit
from ..geometry.sources import Source, label_of
from ..geometry.survey import Candidate, survey
from ..objects.area_load import AreaLoad
from ..objects.attached import Attached
from ..objects.base import refresh
from ..objects.joints import Joints
from ..objects.labels import free_label
from ..objects.material import Material
from ..objects.member import BARS, KINDS, Member
from ..objects.points import point_values
from ..objects.section import Section
from ..objects.solid_notes import key_of_source
from ..objects.solid_sections import sections_of_solid
from ..objects.unit_slips import drawing_slip
from ..objects.upstream import formulas_of
from ..units import Value
from .assembly import dropped_in, record_solids
from .materials import assumed_material, has_values, material_of_solid, preset_values
from .steps import active_document, chosen_members, make, reference, references, relabel, undo_step
from .wireframes import LayerSections


class MemberList(list[Any]):
    skipped: list[tuple[str, str]]
    """The label of each shape that was left out, and the reason."""
    warnings: list[str]
    """What is doubtful about the drawing as a whole, such as its unit."""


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
            "Kind": one_of(kind, KINDS, "the kind"),
            "JoinCrossings": bool(join_crossings),
            "EndSection": Section.require(end_section, document) if end_section else None,
            "Roll": units.read(roll, units.ANGLE, "roll"),
        }
        with undo_step(document, "Make member"):
            source = _one_bar(obj, element)
            values |= _solids_of(source)
            material = material or _own_material(section) or material_of_source(source)
            values["Material"] = Material.require(material, document)
            if section is None and source.shape.Solids:
                values |= sections_of_solid(source, 0, []) | {"SectionOfSolid": True}
            else:
                values["Section"] = Section.require(section, document)
            return make(Member, document, **values)


def _one_bar(obj: Any, element: str) -> Source:
    """What was given; or, where that is several solids which make one bar, that bar."""
    source = Source.of(obj, element)
    if source.shape.Solids and len(bars := bundled(Source.parts(obj, element, "Solid"))) == 1:
        return bars[0] if bars[0].pieces or bars[0].element else source
    return source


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

    `section` may map layers to sections, as in {"Columns": a, "Beams": "IPE200"}. A layer that is
    named after a section or a standard profile needs no entry.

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
        if material is not None:
            Material.require(material, document)
        members, layers = MemberList(), _layers(document, section, picks, not whole)
        members.skipped, members.warnings = [], []
        if layers:
            picks, whole = layers.shapes(picks, not whole, members.skipped), False
        found = survey(picks, not whole, take_edges=bool(layers) or section is not None)
        members.skipped += found.skipped
        existing = {
            (obj, element, own.Run): own
            for own in Member.all_in(document)
            for obj, element in Member.solids_of(own)
        }
        with undo_step(document, "Make members"):
            section_of = layers.section if layers else lambda obj: section
            maker = _Maker(document, section_of, material, values)
            doubt, dropped = maker.unit_doubt(found.members), dropped_in(document)
            for number, candidate in enumerate(found.members):
                checkpoint(0.4 + 0.6 * number / len(found.members))
                source = candidate.source
                keys = ((own.obj, own.element, candidate.run) for own in source.pieces or [source])
                if known := next(filter(None, map(existing.get, keys)), None):
                    members.skipped.append((source.label, f"is the member {known.Label} already"))
                elif {(*key_of_source(source), run) for run in (0, candidate.run)} & dropped:
                    members.skipped.append((source.label, "was dropped"))
                elif maker.is_too_tight(candidate):
                    members.skipped.append((source.label, "is an arc too small for its section"))
                else:
                    try:
                        members.append(maker.member(candidate))
                    except (GeometryError, ConvergenceError, Part.OCCError) as error:
                        members.skipped.append((source.label, _why_unmade(candidate, error)))
            is_read = any(member.SectionOfSolid for member in Member.all_in(document))
            has_news = is_read and record_solids(document, found, gap, members.skipped)
            if not (members or has_news):
                skipped = sorted(members.skipped, key=lambda own: not own[1].endswith("already"))
                reasons = "; ".join(" ".join(pair) for pair in skipped[:5])
                raise GeometryError(
                    "no new member was found. "
                    f"{reasons or 'Choose solids, or edges and a section'}."
                )
            if doubt and (drawn := [own for own in members if not own.SectionOfSolid]):
                members.warnings.append(doubt)
                Member.doubt_unit(longest := max(drawn, key=lambda own: own.Length.Value), doubt)
                refresh(longest)
                App.Console.PrintWarning(f"ThinWall: {doubt}\n")
            Member.gather(members)
    return members


def _layers(
    document: Any, section: Any, picks: list[tuple[Any, str]], chosen: bool
) -> LayerSections | None:
    """None, unless layers are to choose the sections."""
    if isinstance(section, Mapping):
        return LayerSections(document, section)
    if section is not None:
        Section.require(section, document)
        return None
    layers = LayerSections(document, {})
    return layers if layers.applies_to(picks, chosen) else None


def _why_unmade(candidate: Candidate, error: Exception) -> str:
    cause = str(error).removeprefix(f"{getattr(error, 'culprit', '')}: ").split(". ")[0]
    return f"has no usable section: {cause}" if candidate.prism else f"is no usable axis: {cause}"


def _solids_of(source: Source) -> dict[str, Any]:
    """The values that link a member to its edge, or to its solids."""
    return {
        "Axis": (source.obj, [source.element] if source.element else []),
        "FurtherSolids": [(own.obj, own.element) for own in source.pieces[1:]],
    }


def material_of_source(source: Source) -> Any:
    """That of its solid, which may be in another document."""
    owner, document = source.owner, source.obj.Document
    if card_of(owner) is None:
        owner = source.obj
    if owner.Document == document or card_of(owner) is None:
        return material_of_solid(owner)
    label, values = preset_values(owner)
    known = next((own for own in Material.all_in(document) if has_values(own, values)), None)
    return known or relabel(new := make(Material, document, **values), free_label(new, label))


class _Maker:
    def __init__(
        self, document: Any, section_of: Callable[[Any], Any], material: Any, values: dict[str, Any]
    ) -> None:
        self.document = document
        self.section_of = cache(section_of)
        self.size_of = cache(lambda section: Section.profile(section).size)
        self.material = material
        self.values = values
        self.sections = Section.all_in(document)
        self.materials = dict[Any, Any]()

    def unit_doubt(self, candidates: list[Candidate]) -> str:
        """Of the edges among them. Where no doubt is left, it is an error."""
        drawn = [own for own in candidates if own.prism is None and self.values["Kind"] != RIGID]
        sizes = [self.size_of(self.section_of(own.source.obj)) for own in drawn]
        found = misfit(
            [own.line for own in drawn],
            np.array([max(size.real, size.imag) for size in sizes]),
            may_be_slender=self.values["Kind"] in BARS,
        )
        if found and found.is_absurd:
            text = drawing_slip(found)
            raise GeometryError(text[0].lower() + text[1:])
        return drawing_slip(found) if found else ""

    def is_too_tight(self, candidate: Candidate) -> bool:
        """The section would reach past the center of the arc."""
        line = candidate.line
        if candidate.prism or not line.sweep:
            return False
        size = self.size_of(self.section_of(candidate.source.obj))
        return bool(line.length / abs(line.sweep) <= min(size.real, size.imag) / 2)

    def member(self, candidate: Candidate) -> Any:
        source = candidate.source
        if candidate.prism:
            sections = sections_of_solid(source, candidate.run, self.sections)
        else:
            sections = {"Section": self.section_of(source.obj)}
        material = _own_material(sections["Section"]) or self.material
        if material is None and (owner := source.owner) not in self.materials:
            self.materials[owner] = material_of_source(source) or self._usual()
        member = Member.create(
            self.document,
            grouped=False,
            **_solids_of(source),
            Run=candidate.run,
            Material=material or self.materials[owner],
            SectionOfSolid=candidate.prism is not None,
            JoinContact=candidate.prism is not None and self.values["JoinNearby"],
            **sections,
            **self.values,
        )
        try:
            refresh(member)
        except (ThinWallError, Part.OCCError):
            self.document.removeObject(member.Name)
            raise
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
    """Give each the label of its line or solid, numbered where one shape makes several.

    Through a link that is the label of its path, so that "Legs.3" is the array's element 3.
    """
    if not members:
        return
    document = members[0].Document
    everyone = Member.all_in(document)
    made = Counter(_shape_of(member) for member in everyone if member.Axis)
    taken = {member.Label for member in set(everyone) - set(members)}
    formulas = " ".join(text for obj in document.Objects for text in formulas_of(obj))
    for member in members:
        obj, path = _shape_of(member)
        label = label_of(obj, path)
        is_one = made[obj, path] == 1 and "".join(member.Axis[1]) == path
        # An expression finds its object by a label, which must then stay unique.
        stem = f"{label} member" if is_one and label in formulas else label
        names = (f"{stem}.{k}" if k else stem for k in count(0 if is_one else 1))
        Member.namesake = member
        try:
            relabel(member, next(name for name in names if name not in taken))
        finally:
            Member.namesake = None
        taken.add(member.Label)


def _shape_of(member: Any) -> tuple[Any, str]:
    obj, element = Member.solids_of(member)[0]
    return obj, split(element)[0]


def show_joints() -> Any:
    """The object that marks the joints and the free ends of the active document's members."""
    document = active_document()
    with undo_step(document, "Show joints"):
        return next(iter(Joints.all_in(document)), None) or make(Joints, document)
