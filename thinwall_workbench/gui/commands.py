"""The toolbar: each command is a few lines over the macro API, and one undo step."""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import Part

from thinwall_solvers.errors import InputError
from thinwall_solvers.section.standard import example_dimensions

from ..api.actions import make_hinge, make_load, make_mass, make_self_weight, make_support
from ..api.laminates import make_laminate
from ..api.materials import make_material, material_of_solid
from ..api.members import make_member, make_members, show_joints
from ..api.results import make_analysis
from ..api.section_tools import make_centerline_section, make_diagram, make_standard_section
from ..api.sections import make_section
from ..api.shells import make_shell
from ..geometry.cards import card_of
from ..geometry.sources import Source, shape_of
from ..objects.analysis import Analysis
from ..objects.material import Material
from ..objects.member import Member
from ..objects.section import CENTERLINES, OUTLINE, Section
from ..objects.support import Support
from . import selection
from .command import Command
from .panels import open_panel
from .qt import tr
from .running import run_and_show


def _whole_solids(picked: list[tuple[Any, str]]) -> list[tuple[Any, str]]:
    """A click on a solid lands on one of its faces or edges, but means all of it."""
    meant = [(obj, "" if shape_of(obj).Solids else element) for obj, element in picked]
    return [pick for k, pick in enumerate(meant) if pick not in meant[:k]]


def _drawing() -> list[tuple[Any, str]]:
    """Likewise, one edge of a sketch means the sketch."""
    picked = _whole_solids(selection.geometry())
    return [(picked[0][0], "")] if len(picked) == 1 and picked[0][1].startswith("Edge") else picked


def _material() -> Any:
    return make_material(next((obj for obj, _ in selection.geometry() if card_of(obj)), "S355"))


def _centerlines() -> Any:
    drawn = _drawing()
    size = Part.makeCompound([Part.getShape(obj) for obj, _ in drawn]).BoundBox.DiagonalLength
    return make_section(drawn, thickness=float(f"{size / 100:.1g}"))


def _standard_shape() -> Any:
    return make_standard_section("I", **example_dimensions("I")).Source[0][0]


def _laminate() -> Any:
    plies = (
        selection.selected(Material)
        or [m for m in Material.all_in(App.ActiveDocument) if m.E2.Value]
        or [make_material("T300/5208")]
    )
    return make_laminate("[0/90]s", plies[-1], 0.25, _drawing() or 25)


def _drawn_section() -> Any:
    """The selected one, or the only one."""
    sections = selection.selected(Section) or Section.all_in(App.ActiveDocument)
    return (
        sections[0] if len(sections) == 1 and sections[0].Kind in (OUTLINE, CENTERLINES) else None
    )


def _member() -> Any:
    document, chosen = App.ActiveDocument, selection.selected(Section)
    axes = selection.geometry() if chosen else _whole_solids(selection.geometry())
    members = []
    for obj, element in axes:
        sections = chosen or ([None] if shape_of(obj).Solids else Section.all_in(document))
        if not sections:
            raise InputError(f"{obj.Label} is not a solid, so it needs a section. Make one first.")
        materials = (
            list(filter(None, [getattr(sections[-1], "Material", None)]))
            or selection.selected(Material)
            or list(filter(None, [material_of_solid(obj)]))
            or Material.all_in(document)
            or [make_material("S355")]
        )
        members.append(make_member((obj, element), sections[-1], materials[-1]))
    return members[0] if len(members) == 1 else None


def _members() -> None:
    section, material = (next(iter(selection.selected(kind)), None) for kind in (Section, Material))
    sources = selection.geometry()
    if section is None and sources and not any(shape_of(obj).Solids for obj, _ in sources):
        section = next(iter(Section.all_in(App.ActiveDocument)[::-1]), None)
    members = make_members(
        (sources if section else _whole_solids(sources)) or None, section, material
    )
    Gui.Selection.clearSelection()
    open_panel(show_joints()).list_skipped(members.skipped)


def _shell() -> Any:
    meridian = _drawing()[0]
    size = Part.getShape(meridian[0]).BoundBox.DiagonalLength
    materials = (
        selection.selected(Material)
        or Material.all_in(App.ActiveDocument)
        or [make_material("S355")]
    )
    return make_shell(meridian, float(f"{size / 100:.1g}"), materials[-1])[0]


def _picked_place() -> tuple[Any, str] | None:
    """A vertex, edge or face of the model; not the edge that a member was made from."""
    axes = [
        (m.Axis[0], "".join(m.Axis[1][:1]) or "Edge1")
        for m in selection.members()
        if m.Axis and not m.SectionOfSolid
    ]
    return next((pick for pick in selection.geometry() if pick[1] and pick not in axes), None)


def _picked_distance() -> float | str:
    """The end, unless something else is picked."""
    if (place := _picked_place()) is None:
        return "end"
    line = Member.line(selection.members()[0])
    x = line.nearest(Source.of(*place).center)
    return "start" if x < 1e-3 * line.length else "end" if x > 0.999 * line.length else x


def _load() -> Any:
    member, place = selection.members()[0], _picked_place()
    if place is None:
        return make_load(member, "end", ("-1 kN", 0, 0), axes="member")
    extent = [
        Member.line(member).nearest(vertex.Point) for vertex in Source.of(*place).shape.Vertexes
    ]
    if max(extent) - min(extent) > 2 * abs(Member.profile_at(member, 0).size):
        return make_load(member, place, line=(0, 0, "-1 kN/m"))
    return make_load(member, place, (0, 0, "-1 kN"))


def _support() -> Any:
    member = selection.members()[0]
    taken = {obj.At for obj in member.InList if Support.holds(obj)}
    at = next((end for end in ("start", "end") if end not in taken), member.Length / 2)
    return make_support(member, _picked_place() or at, "fork" if taken else "pinned")


def _one_member() -> bool:
    return len(selection.members()) == 1


def _any_member() -> bool:
    return bool(Member.all_in(App.ActiveDocument))


def _analysis(kind: str, text: str, tip: str) -> Command:
    return Command(
        kind.title().replace(" ", ""), text, tip, lambda: make_analysis(kind), _any_member
    )


_PICK_MEMBER = "Select a member, or a vertex, edge or face of the model where it is to act."

GROUPS = (
    (
        Command(
            "Material",
            tr("Material"),
            tr("Add a material. Select a FEM material or a solid to take its own."),
            _material,
        ),
        Command(
            "Section",
            tr("Section from outline"),
            tr("Select a closed sketch, a face, the edges of an outline, or a solid."),
            lambda: make_section(_drawing()),
            selection.geometry,
        ),
        Command(
            "Centerlines",
            tr("Section from centerlines"),
            tr("Select a sketch of the centerlines of the walls, then give their thickness."),
            _centerlines,
            selection.geometry,
        ),
        Command(
            "Constants",
            tr("Section from constants"),
            tr("Type in A, Iy, Iz, J, Cw and the rest."),
            lambda: make_section(A=1000, Iy=1e6, Iz=1e6, J=1e4),
        ),
        Command(
            "StandardShape",
            tr("Standard section"),
            tr("Make an I, channel, angle, tube or other shape from its dimensions or its name."),
            _standard_shape,
        ),
        Command(
            "Laminate",
            tr("Laminate"),
            tr("Type a stacking code. Select a rectangular sketch or solid to take its width."),
            _laminate,
        ),
        Command(
            "Walls",
            tr("Sketch the walls"),
            tr("Select an outline section, to get its walls as an editable sketch."),
            lambda: make_centerline_section(_drawn_section()),
            lambda: _drawn_section() and _drawn_section().Kind == OUTLINE,
        ),
        Command(
            "Diagram",
            tr("Section diagram"),
            tr("Select a section, to see its stresses, shear flow or warping."),
            lambda: make_diagram(_drawn_section(), My="1 kN·m", Vz="1 kN"),
            _drawn_section,
        ),
    ),
    (
        Command(
            "Member",
            tr("Member"),
            tr("Select a prismatic solid, or a line or an arc and a section."),
            _member,
            selection.geometry,
        ),
        Command(
            "Members",
            tr("Members from the model"),
            tr(
                "Select solids, or axes and a section; with nothing selected, it takes the whole "
                "model."
            ),
            _members,
        ),
        Command(
            "Shell",
            tr("Shell of revolution"),
            tr("Select a sketch of the meridian; it turns about the vertical axis."),
            _shell,
            selection.geometry,
        ),
        Command(
            "Joints",
            tr("Joints"),
            tr("Show the joints and the free ends."),
            show_joints,
            _any_member,
        ),
        Command("Support", tr("Support"), _PICK_MEMBER, _support, _one_member),
        Command(
            "Load",
            tr("Load"),
            _PICK_MEMBER,
            _load,
            _one_member,
        ),
        Command(
            "Hinge",
            tr("Hinge"),
            _PICK_MEMBER,
            lambda: make_hinge(selection.members()[0], _picked_distance()),
            _one_member,
        ),
        Command(
            "Mass",
            tr("Mass"),
            _PICK_MEMBER,
            lambda: make_mass(selection.members()[0], _picked_distance(), "100 kg"),
            _one_member,
        ),
        Command(
            "SelfWeight",
            tr("Self-weight"),
            tr("Add the weight of all members."),
            make_self_weight,
            _any_member,
        ),
    ),
    (
        _analysis(
            "static",
            tr("Static analysis"),
            tr("Find deflections, forces and stresses, to first order."),
        ),
        _analysis(
            "second order",
            tr("Second order analysis"),
            tr("Statics with the effect of the deflections, and imperfections."),
        ),
        _analysis(
            "buckling", tr("Buckling analysis"), tr("Find the critical loads and their modes.")
        ),
        _analysis(
            "vibration",
            tr("Vibration analysis"),
            tr("Find the natural frequencies and their modes."),
        ),
        _analysis(
            "harmonic",
            tr("Harmonic analysis"),
            tr("Find the steady response to oscillating loads."),
        ),
        Command(
            "SignatureCurve",
            tr("Signature curve"),
            tr("Select a section or a member, to find its local and distortional buckling."),
            lambda: make_analysis(
                "signature curve",
                selection.selected(Member) or None,
                section=next(iter(selection.selected(Section)), None),
            ),
            lambda: Section.all_in(App.ActiveDocument) and Material.all_in(App.ActiveDocument),
        ),
        _analysis(
            "column check", tr("Column check"), tr("Find the safety factor of every strut and tie.")
        ),
        _analysis(
            "path",
            tr("Path analysis"),
            tr("Follow large displacements through snaps and bifurcations."),
        ),
        _analysis(
            "creep",
            tr("Creep analysis"),
            tr("Find whether and when it fails under a lasting load."),
        ),
        Command(
            "Run",
            tr("Run again"),
            tr("Solve the selected analysis again, or all if none is selected."),
            lambda: run_and_show(selection.analyses()),
            lambda: Analysis.all_in(App.ActiveDocument),
        ),
    ),
)
