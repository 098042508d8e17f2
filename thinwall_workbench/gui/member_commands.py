"""What the commands for members make of a selection."""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.progress import checkpoint

from ..api.assembly import record_solids
from ..api.materials import assumed_material
from ..api.members import (
    edit_members,
    label_after_sources,
    make_member,
    make_members,
    material_of_source,
    show_joints,
)
from ..api.shells import make_shell
from ..api.steps import undo_step
from ..api.wireframes import LayerSections
from ..geometry.layers import is_layer_compound
from ..geometry.links import shape_path, split
from ..geometry.sources import Source, shape_of
from ..geometry.survey import survey
from ..geometry.visible import final_shapes
from ..objects.assembly import Assembly
from ..objects.base import refresh
from ..objects.material import Material
from ..objects.member import Member
from ..objects.section import Section
from . import places, selection
from .layer_dialog import ask_for_sections
from .panels import open_panel
from .qt import show_error


def member() -> list[Any]:
    """Makes those that are new. If none is, the selected ones are edited together."""
    section, material = _selected(Section), _selected(Material)
    axes, made = _new_axes(section), []
    if not axes:
        members = places.members_at(places.required_places())
        if section or material:
            edit_members(members, section=section, material=material)
        return members
    with undo_step(App.ActiveDocument, "Make members"):
        for number, (obj, element) in enumerate(axes):
            checkpoint(number / len(axes))
            own = section or (None if shape_of(obj, element).Solids else _newest_section(obj))
            steel = getattr(own, "Material", None) or material
            steel = steel or material_of_source(Source.of(obj, element))
            made.append(make_member((obj, element), own, steel or assumed_material(obj.Document)))
        for own in made if len(made) > 1 else ():
            own.JoinNearby = True  # as in any frame that is taken from a model
            refresh(own)
        label_after_sources(made)
    return made


def members() -> None:
    section, sources = _selected(Section), selection.geometry()
    if section is None and not any(shape_of(*pick).Solids for pick in sources):
        section = _sections_of_wireframe(sources)
    picks = (sources if section else selection.whole_solids()) or None
    try:
        made = make_members(picks, section, _selected(Material))
    except GeometryError:
        if section or not _has_account(picks):
            raise
        Gui.Selection.clearSelection()
        open_panel(show_joints())  # nothing is new, and the account says why
        return
    label_after_sources(made)
    Gui.Selection.clearSelection()
    open_panel(show_joints()).list_skipped(made.skipped)
    for warning in made.warnings:
        show_error(InputError(warning))


def _has_account(picks: list[tuple[Any, str]] | None) -> bool:
    """Where no solid is a member, it is made now, so that the user can take some."""
    document = App.ActiveDocument
    if Member.all_in(document):
        return bool(Assembly.of(document) and not picks)
    shapes = picks or [(obj, "") for obj in document.Objects]
    found = survey(shapes, bool(picks), take_edges=False)
    if found.objects:
        record_solids(document, found)
    return bool(found.objects)


def _sections_of_wireframe(sources: list[tuple[Any, str]]) -> Any:
    """The newest section for lines that were picked; for layers, those that the user chooses."""
    document = App.ActiveDocument
    picks = sources or [(obj, "") for obj in document.Objects]
    sections, layers = Section.all_in(document), LayerSections(document, {})
    if any(final_shapes(picks, bool(sources), False, [])):
        return None
    shapes = list(final_shapes(picks, bool(sources), True, [], lambda pick: True))
    proposed = {layers.layers.name_of(obj): layers.choice(obj) for obj, _ in shapes}
    are_layers = len(proposed) > 1 and any(
        selection.contents(obj) != [obj] or (not element and is_layer_compound(obj))
        for obj, element in selection.picks()
    )
    if sources and sections and not are_layers:
        return sections[-1]
    used, done = _layers_with_members(layers, shapes)
    return ask_for_sections(proposed | used, sections, done) if proposed else None


def _layers_with_members(
    layers: LayerSections, shapes: list[tuple[Any, str]]
) -> tuple[dict[str, Any], set[str]]:
    """The section that each has already, and those of them that have no further edges."""
    members = Member.all_in(layers.document)
    taken = {pair: own.Section for own in members for pair in Member.solids_of(own)}
    used, unfinished = {}, set()
    for obj, element in shapes if taken else ():
        name = layers.layers.name_of(obj)
        for edge in Source.parts(obj, element, "Edge"):
            if section := taken.get((obj, edge.element)):
                used[name] = section
            else:
                unfinished.add(name)
    return used, used.keys() - unfinished


def shell() -> Any:
    meridian = selection.drawing()[0]
    size = shape_of(*meridian).BoundBox.DiagonalLength
    material = _selected(Material) or assumed_material(App.ActiveDocument)
    made = make_shell(meridian, float(f"{size / 100:.1g}"), material)
    label_after_sources(made)
    return made[0]


def _selected(kind: Any) -> Any:
    return next(iter(selection.selected(kind)[::-1]), None)


def _newest_section(obj: Any) -> Any:
    if sections := Section.all_in(obj.Document):
        return sections[-1]
    raise InputError(f"{obj.Label} is not a solid, so it needs a section. Make one first.")


def _new_axes(section: Any) -> list[tuple[Any, str]]:
    """The selected solids and edges that are no members yet; a drawing stands for all its edges."""
    taken = {pair for own in Member.all_in(App.ActiveDocument) for pair in Member.solids_of(own)}
    axes, used = [], {(obj, path) for obj, its in taken for path in ("", split(its)[0])}
    for obj, element in selection.geometry() if section else selection.whole_solids():
        shape, (path, name) = shape_of(obj, element), split(element)
        if shape.Solids:
            is_taken = not name.startswith("Edge") and (obj, shape_path(obj, element)) in used
            axes += [(obj, element)] * (not is_taken)
        elif len(shape.Edges) == 1:
            axes += [(obj, path)] * ((obj, path) not in used)
        else:
            axes += [(obj, own.element) for own in Source.parts(obj, element, "Edge")]
    return [axis for axis in dict.fromkeys(axes) if axis not in taken]
