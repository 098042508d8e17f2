"""The shapes that the user sees in a model, and why the others are left out."""

from collections.abc import Callable, Iterator
from typing import Any

import Part

from thinwall_solvers.errors import GeometryError
from thinwall_solvers.progress import checkpoint

from . import links
from .links import split
from .sight import HIDDEN, Leaf, Sight, is_datum, is_layer, step_towards
from .sources import Source, label_of, shape_of

Pick = tuple[Any, str]
Skipped = list[tuple[str, str]]

_ANNOTATIONS = "text", "label", "dimension", "shapestring", "hatch"
# In mm, as in `line_of`.
_SHORTEST = 1e-6


def final_sources(
    picks: list[Pick], chosen: bool, take_edges: bool, skipped: Skipped
) -> Iterator[Source]:
    """Each solid that shows and, if they are wanted, each edge."""
    for obj, element in final_shapes(picks, chosen, take_edges, skipped):
        try:
            if is_solid(obj, element):
                yield from Source.parts(obj, element, "Solid")
                continue
            for edge in Source.parts(obj, element, "Edge"):
                if any(own.Degenerated or own.Length < _SHORTEST for own in edge.shape.Edges):
                    skipped.append((edge.label, "has no length"))
                else:
                    yield edge
        except (GeometryError, Part.OCCError) as error:
            cause = str(error).split(". ")[0]
            skipped.append((label_of(obj, element), f"cannot be read: {cause}"))


def final_shapes(
    picks: list[Pick],
    chosen: bool,
    take_edges: bool,
    skipped: Skipped,
    is_axis: Callable[[Pick], Any] = lambda pick: False,
) -> Iterator[Pick]:
    """The same, before they are taken apart. A closed outline is left out unless it `is_axis`."""
    wanted = {obj for obj, _ in picks} if chosen else set()
    objects = dict.fromkeys((obj, element) for pick, element in picks for obj in contents(pick))
    among, sight = {obj for obj, _ in objects}, Sight()
    # A file that was made without the GUI opens with everything hidden.
    if not any(sight.is_on(obj) for obj in among if _has_shape(obj)):
        sight = Sight(blind=True)
    within = wanted.union(*map(sight.containers, wanted))
    for obj, element in objects:
        checkpoint()
        if hasattr(obj, "ThinWallType") or (obj not in wanted and sight.is_link_element(obj)):
            continue
        is_hidden = obj not in wanted and not sight.shows(obj, within)
        if lack := _why_no_shape(obj, take_edges):
            skipped += [(obj.Label, lack)] * (not is_hidden)
            continue
        user = sight.user_of(obj, among)
        outer = step_towards(user) if user else HIDDEN if is_hidden else ""
        said = False
        for leaf, name in _leaves(sight, obj, element):
            pick = obj, leaf.path + name
            is_wanted = obj in wanted and leaf.path == split(element)[0]
            reason = _why_left_out(pick, leaf, outer, is_wanted, take_edges, is_axis)
            if reason is None:
                yield pick
            elif reason and not (said and reason == outer):
                skipped.append((label_of(obj, "" if reason == outer else leaf.path), reason))
                said = said or reason == outer


def contents(obj: Any) -> Iterator[Any]:
    """Groups, layers and Parts stand for what they hold, but a Body is one shape."""
    holder = obj.getParentGeoFeatureGroup()
    if is_datum(obj) or is_datum(obj.getLinkedObject(True)):
        return
    if links.is_group(obj) or (is_layer(obj) and not links.is_link(obj)):
        for child in obj.Group:
            yield from contents(child)
    elif obj.isDerivedFrom("PartDesign::Feature") and holder and links.is_body(holder):
        yield holder
    elif not obj.isDerivedFrom("App::LinkElement"):
        yield obj


def is_solid(obj: Any, element: str) -> bool:
    if split(element)[1].startswith("Edge"):
        return False
    shape = shape_of(obj, element)
    return not shape.isNull() and bool(shape.countElement("Solid"))


def _has_shape(obj: Any) -> bool:
    return obj.isDerivedFrom("Part::Feature") or links.is_link(obj)


def _leaves(sight: Sight, obj: Any, element: str) -> list[tuple[Leaf, str]]:
    path, name = split(element)
    holder = links.object_at(obj, path)
    if holder is None:
        raise GeometryError(f"{obj.Label} holds no {path[:-1]}. Select it again.")
    if name or not links.is_link(obj):
        return [(Leaf(path, holder, ""), name)]
    return [(leaf, "") for leaf in sight.leaves(obj, path)]


def _why_no_shape(obj: Any, take_edges: bool) -> str:
    if obj.isDerivedFrom("App::Link") and obj.LinkedObject is None:
        return "is a link to something that is missing; open the file that it links to"
    kind = str(getattr(getattr(obj, "Proxy", None), "Type", "")).lower()
    is_note = obj.isDerivedFrom("App::Annotation") or kind.endswith(_ANNOTATIONS)
    return "is text, a dimension or a hatch" if take_edges and is_note else ""


def _why_left_out(
    pick: Pick,
    leaf: Leaf,
    outer: str,
    is_wanted: bool,
    take_edges: bool,
    is_axis: Callable[[Pick], Any],
) -> str | None:
    """None if it is taken, and empty if it is not worth a word. `outer` is its link's reason."""
    shape, name = shape_of(*pick), split(pick[1])[1]
    if shape.isNull() or not shape.countElement("Edge"):
        return ""
    solid = is_solid(*pick)
    if not solid and (not take_edges or (not name and shape.countElement("Face"))):
        return "has no solid; give a section to use its edges" if is_wanted else ""
    if reason := outer or leaf.reason:
        return reason if solid or reason == HIDDEN else ""
    if solid:
        return None
    if not is_wanted and (_draws_section(leaf.obj) or (_is_closed(shape) and not is_axis(pick))):
        return "is a closed outline; select it to use its edges as axes"
    return None


def _draws_section(obj: Any) -> bool:
    return any(getattr(user, "ThinWallType", "") == "Section" for user in obj.InList)


def _is_closed(shape: Any) -> bool:
    return bool(shape.Wires) and sum(
        len(wire.Edges) for wire in shape.Wires if wire.isClosed()
    ) == len(shape.Edges)
