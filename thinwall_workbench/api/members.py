"""Members, one at a time or from a whole model, and their joints."""

from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import ConvergenceError, GeometryError, InputError, blamed_on
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.progress import checkpoint

from .. import units
from ..geometry.sources import Source
from ..geometry.survey import Candidate, survey
from ..objects.base import refresh
from ..objects.joints import Joints
from ..objects.material import Material
from ..objects.member import KINDS, Member
from ..objects.points import point_values
from ..objects.section import Section
from ..objects.solid_sections import sections_of_solid
from ..units import Value
from .materials import assumed_material, material_of_solid
from .steps import active_document, make, reference, references, undo_step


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
) -> Any:
    """A member on a line or an arc with a `section`, or from a solid, which has its own.

    `axis` is an object or (object, "Edge2"). `anchor` is the point of the section that lies on
    the line: "centroid", "shear center", "top", "bottom" or (y, z) from the centroid. `kind` is
    "beam", "truss" or "rigid". With an `end_section` it tapers.
    """
    with blamed_on("Member"):
        obj, element = reference(axis)
        document = obj.Document
        values = point_values("Anchor", anchor) | {
            "Axis": (obj, [element] if element else []),
            "Kind": one_of(kind, KINDS, "the kind"),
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
    sources: Any = None, section: Any = None, material: Any = None, *, tolerance: Value = None
) -> MemberList:
    """Members from the final solids of a document or of some objects and, given a `section`, from
    edges.

    Axes that come within `tolerance` are joined; by default that is the size of their sections.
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
        distance = units.read(tolerance or 0, units.LENGTH, "tolerance")
        for kind, given in ((Section, section), (Material, material)):
            if given is not None:
                kind.require(given, document)
        found = survey(picks, not whole, take_edges=section is not None)
        members = MemberList()
        members.skipped = found.skipped
        existing = {
            (m.Axis[0].Name, "".join(m.Axis[1][:1]), m.Run): m
            for m in Member.all_in(document)
            if m.Axis
        }
        with undo_step(document, "Make members"):
            maker = _Maker(
                document,
                section,
                material,
                {"JoinNearby": tolerance is None or distance > 0, "JoinDistance": distance},
            )
            for number, candidate in enumerate(found.members):
                checkpoint(0.4 + 0.6 * number / len(found.members))
                source = candidate.source
                if known := existing.get((source.obj.Name, source.element, candidate.run)):
                    members.skipped.append((source.label, f"is the member {known.Label} already"))
                    continue
                try:
                    members.append(maker.member(candidate))
                except (GeometryError, ConvergenceError) as error:
                    cause = str(error).removeprefix(f"{error.culprit}: ").split(". ")[0]
                    members.skipped.append((source.label, f"has no usable section: {cause}"))
            if not members:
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
            **sections,
            **self.values,
        )
        refresh(member)
        return member

    def _usual(self) -> Any:
        if "" not in self.materials:
            self.materials[""] = assumed_material(self.document)
        return self.materials[""]


def show_joints() -> Any:
    """The object that marks the joints and the free ends of the active document's members."""
    document = active_document()
    with undo_step(document, "Show joints"):
        return next(iter(Joints.all_in(document)), None) or make(Joints, document)
