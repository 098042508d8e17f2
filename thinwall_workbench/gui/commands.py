"""The toolbar: each command is a few lines over the macro API, and one undo step."""

from typing import Any

import FreeCAD as App
import Part

from thinwall_solvers.section.standard import example_dimensions

from ..analyses import SHELL_KINDS
from ..api.laminates import make_laminate
from ..api.materials import assumed_material, make_material
from ..api.members import show_joints
from ..api.results import make_analysis, toolbar_options
from ..api.section_tools import make_centerline_section, make_diagram, make_standard_section
from ..api.sections import make_section
from ..api.shell_checks import check_as_shell, offers_of
from ..geometry.cards import card_of
from ..objects.analysis import Analysis
from ..objects.material import Material
from ..objects.member import Member
from ..objects.result import Result
from ..objects.section import CENTERLINES, OUTLINE, Section
from ..objects.support import Support
from . import action_commands as actions
from . import member_commands, places, selection
from .command import Command, Dropdown
from .pictures.stage import shown_result
from .qt import tr
from .running import run_and_show, solve_and_show


def _material() -> Any:
    return make_material(next((obj for obj, _ in selection.geometry() if card_of(obj)), "S355"))


def _centerlines() -> Any:
    drawn = selection.drawing()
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
    return make_laminate("[0/90]s", plies[-1], 0.25, selection.drawing() or 25)


def _drawn_section() -> Any:
    """The selected one, or the only one."""
    sections = selection.selected(Section) or Section.all_in(App.ActiveDocument)
    return (
        sections[0] if len(sections) == 1 and sections[0].Kind in (OUTLINE, CENTERLINES) else None
    )


def _signature_curve() -> Any:
    assumed_material(App.ActiveDocument)
    section = next(iter(selection.selected(Section)), None)
    return make_analysis("signature curve", selection.selected(Member) or None, section=section)


def _check_as_shell() -> None:
    """It repeats the analysis that is selected, or else shows, or else was made last."""
    document, shown = App.ActiveDocument, shown_result(App.ActiveDocument)
    picked = [obj.Analysis for obj in selection.selected(Result)] + selection.selected(Analysis)
    made = sorted(Analysis.all_in(document), key=lambda obj: -obj.ID)
    candidates = filter(None, [*picked, shown and shown.Analysis, *made])
    like = next((obj for obj in candidates if obj.Kind in SHELL_KINDS), None)
    offered = list(offers_of(shown).values()) if shown else []
    if offered and not (selection.geometry() or places.places()):
        members, like = offered[0], shown
    else:
        members = places.members_at(places.required_places())
    solve_and_show(lambda: check_as_shell(members, like))


def _any_member() -> bool:
    return bool(Member.all_in(App.ActiveDocument))


def _analysis(kind: str, text: str, tip: str) -> Command:
    def make() -> Any:
        return make_analysis(kind, **toolbar_options(kind, App.ActiveDocument))

    return Command(kind.title().replace(" ", ""), text, tip, make, _any_member)


TOOLBARS: dict[str, tuple[Command | Dropdown, ...]] = {
    "sections": (
        Command(
            "Material",
            tr("Material"),
            tr("Add a material. Select a FEM material or a solid to take its own."),
            _material,
        ),
        Command(
            "StandardShape",
            tr("Standard section"),
            tr("Make an I, channel, angle, tube or other shape, by its dimensions or name."),
            _standard_shape,
        ),
        Dropdown(
            "OtherSections",
            tr("Other sections"),
            (
                Command(
                    "Section",
                    tr("Section from outline"),
                    tr("Select a closed sketch, a face, the edges of an outline, or a solid."),
                    lambda: make_section(selection.drawing()),
                    selection.geometry,
                ),
                Command(
                    "Centerlines",
                    tr("Section from centerlines"),
                    tr("Select a sketch of the walls' centerlines, then give their thickness."),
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
                    "Laminate",
                    tr("Laminate"),
                    tr("Type a stacking code. Select a rectangular sketch or solid for its width."),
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
        ),
    ),
    "model": (
        Command(
            "Member",
            tr("Member"),
            tr("Select lines, arcs or solids; or members, to edit them together."),
            member_commands.member,
            lambda: _any_member() or selection.geometry(),
        ),
        Dropdown(
            "OtherMembers",
            tr("Members from a model"),
            (
                Command(
                    "Members",
                    tr("Members from the model"),
                    tr("Select solids, or axes and a section; or nothing, for the whole model."),
                    member_commands.members,
                ),
                Command(
                    "Shell",
                    tr("Shell of revolution"),
                    tr("Select a sketch of the meridian; it turns about the vertical axis."),
                    member_commands.shell,
                    selection.geometry,
                ),
            ),
        ),
        Command(
            "Joints",
            tr("Joints"),
            tr(
                "Show the joints and what became of each solid, correct them, and support the feet."
            ),
            show_joints,
            _any_member,
        ),
        Command(
            "Support",
            tr("Support"),
            tr("Select members, their ends, or a vertex, edge or face of the model."),
            actions.support,
            _any_member,
        ),
        Command(
            "Restraint",
            tr("Restraint along members"),
            tr("Select members that sheeting or a deck holds all along, rigidly or by springs."),
            actions.restraint,
            _any_member,
        ),
        Command(
            "Hinge",
            tr("Hinge"),
            tr("Select members, or click them near the ends to release."),
            actions.hinge,
            _any_member,
        ),
        Command(
            "Stiffener",
            tr("Stiffener"),
            tr("Select members, or click a place, for plates across them in a shell model."),
            actions.stiffener,
            _any_member,
        ),
    ),
    "loads": (
        Command(
            "Load",
            tr("Load"),
            tr("Select members, their ends, or a vertex, edge or face of the model."),
            actions.load,
            _any_member,
        ),
        Command(
            "AreaLoad",
            tr("Area load"),
            tr("Select the members that carry a roof, floor or wall, and any face of it."),
            actions.area_load,
            _any_member,
        ),
        Command(
            "SelfWeight",
            tr("Self-weight"),
            tr("Add the weight of all members."),
            actions.self_weight,
            _any_member,
        ),
        Dropdown(
            "OtherLoads",
            tr("Other loads"),
            (
                Command(
                    "Mass",
                    tr("Mass"),
                    tr("Select members for a mass per length, or click a place."),
                    actions.mass,
                    _any_member,
                ),
                Command(
                    "Temperature",
                    tr("Temperature"),
                    tr("Select the members that are heated or cooled."),
                    actions.temperature,
                    _any_member,
                ),
                Command(
                    "Settlement",
                    tr("Settlement"),
                    tr("Select the support that moves."),
                    actions.settlement,
                    lambda: Support.all_in(App.ActiveDocument),
                ),
            ),
        ),
        Command(
            "Combination",
            tr("Load cases and combinations"),
            tr("Edit them in a table, and generate those of EN 1990 or ASCE 7."),
            actions.load_cases,
        ),
    ),
    "analyses": (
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
        Dropdown(
            "OtherAnalyses",
            tr("Other analyses"),
            (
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
            ),
        ),
        Dropdown(
            "Checks",
            tr("Checks"),
            (
                _analysis(
                    "column check",
                    tr("Column check"),
                    tr("Find the safety factor of every strut and tie."),
                ),
                Command(
                    "SignatureCurve",
                    tr("Signature curve"),
                    tr("Select a section or a member, for its local and distortional buckling."),
                    _signature_curve,
                    lambda: Section.all_in(App.ActiveDocument),
                ),
            ),
        ),
        Command(
            "ShellModel",
            tr("Check as shell"),
            tr("Select members, to repeat the analysis with them as shells."),
            _check_as_shell,
            _any_member,
        ),
        Command(
            "Run",
            tr("Run again"),
            tr("Solve the selected analysis again, or all if none is selected."),
            lambda: run_and_show(selection.analyses()),
            lambda: Analysis.all_in(App.ActiveDocument),
        ),
    ),
}
