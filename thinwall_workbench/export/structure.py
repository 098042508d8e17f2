"""The report's chapter on the model: its figure, members, materials, and what is attached."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import thinwall_solvers as ts
from thinwall_solvers.model.names import FREEDOMS, SHELL, named_freedoms

from ..display.tables import Number, Table
from ..figures.sheet import OBLIQUE, PLANE_VIEWS, WIDTH, height_for, view_of
from ..figures.structure import draw_structure, fullest_plane, points_of
from ..geometry.axes import Z
from ..objects.attached import ALONG, Attached
from ..objects.creep_law import chain_of, shear_chain_of
from ..objects.hinge import Hinge
from ..objects.load import Load
from ..objects.mass import Mass
from ..objects.material import PLY_PROPERTIES, Material
from ..objects.member import BARS, Member
from ..objects.points import chosen_point
from ..objects.support import SKEW, Support, spring_dimension
from ..units import (
    ANGLE,
    DENSITY,
    LENGTH,
    LINE_MASS,
    MASS,
    MODULUS,
    NUMBER,
    STRESS,
    TIME,
    VISCOSITY,
    show,
)
from . import page
from .columns import AS_TYPED, given, number_text, sum_text, table_of
from .scope import Scope

# The most figures that are added to name the members of a crowded frame.
MOST_VIEWS = 6
# A frame of more members is named in plans and elevations only.
MOST_NAMED_AT_ONCE = 90


def chapter(scope: Scope) -> Iterator[str]:
    inputs = scope.inputs
    if inputs.members:
        yield from _figures(scope.model)
    materials = list(filter(Material.holds, scope.objects))
    tables = [
        _members(inputs.members, inputs.assembly),
        _coordinates(inputs.members),
        *_materials(materials, any(map(Load.is_heated, inputs.loads))),
        _creep(materials if scope.has_kind("creep") else []),
        _supports(scope, along=False),
        _supports(scope, along=True),
        _hinges(scope),
        _stiffeners(scope),
        *([_details(scope)] if inputs.members else []),
        _corrections(scope),
        _masses(scope),
    ]
    yield from map(page.table, tables)


def _figures(model: ts.Model) -> Iterator[str]:
    members, named = model.members, set[ts.Member]()
    legend = {
        "triangles are supports": any(not all(own.fixed[:6]) for own in model.supports),
        "squares are clamped supports": any(all(own.fixed[:6]) for own in model.supports),
        "green bands are supports along a member": model.foundations,
        "circles are hinges": model.hinges,
        "dots are masses": any(isinstance(own, ts.PointMass) for own in model.masses),
        "beads are masses per length": any(isinstance(own, ts.LineMass) for own in model.masses),
        "dashed bars take only tension": any(member.tension_only for member in members),
    }
    keys = ", ".join(text for text, is_drawn in legend.items() if is_drawn)

    def figure(own: Any, view: Any, caption: str, skipped: set[ts.Member]) -> str:
        draw = partial(draw_structure, model=model, members=own, view=view, named=skipped)
        return page.figure(draw, caption, WIDTH, height_for(points_of(own), view), fitted=False)

    view = view_of(points_of(members))
    is_crowded = len(members) > MOST_NAMED_AT_ONCE and view is OBLIQUE
    caption = f"The model{': ' * bool(keys)}{keys}."
    yield figure(members, view, caption, set(members) if is_crowded else named)
    for _ in range(MOST_VIEWS if view is OBLIQUE else 0):
        if not (wanted := set(members) - named):
            return
        k, level, own = fullest_plane(members, wanted)
        if len(wanted.intersection(own)) > max(2, len(wanted) / 20):
            caption = f"{'Plan' if k == 2 else 'Elevation'} at {'XYZ'[k]} = "
            yield figure(
                own, PLANE_VIEWS[k], f"{caption}{show(round(level, 1), LENGTH, 6)}.", named
            )
        elif len(wanted) <= MOST_NAMED_AT_ONCE:
            yield figure(members, view, "The model, with further names.", named)
        if len(members) - len(named) == len(wanted):
            break
    if left := len(members) - len(named):
        yield page.paragraph(
            f"The figures have no room for {left} of the {len(members)} names. The table of "
            "coordinates places every member.",
            "note",
        )


def _members(members: list[Any], assembly: Any) -> Table:
    def row(obj: Any) -> dict[str, Any]:
        is_shell = obj.Kind == SHELL
        by_axis = obj.JoinNearby and not (obj.JoinContact and not obj.JoinDistance.Value)
        is_joined = obj.JoinCrossings or (by_axis and obj.Kind not in BARS)
        return {
            "Member": obj.Label,
            "Kind": obj.Kind,
            "Section": "" if is_shell else obj.Section.Label,
            "At its end": getattr(obj.EndSection, "Label", ""),
            "Thickness": given(is_shell * Member.read(obj, "Thickness"), LENGTH),
            "Material": obj.Material.Label,
            "Length": length(Member.read(obj, "Length")),
            "Roll": given(round(Member.read(obj, "Roll"), 2), ANGLE),
            "Anchor": point_text(obj, "Anchor").removeprefix("centroid"),
            "Joins by contact": "yes" * (obj.JoinContact and len(members) > 1),
            "Joins at crossings": "yes" * (is_joined and len(members) > 1),
            "Joins within": given(obj.JoinNearby * Member.read(obj, "JoinDistance"), LENGTH),
        }

    note = (
        "x runs from a member's start to its end; y and z are the axes of its section. "
        "Members are joined rigidly where an end lies on another, unless a hinge frees it. "
        "Truss and tension-only bars pass all that they cross, unless they are marked to join."
    )
    if assembly and len(members) > 1:
        note += (
            " Those that join by contact are joined to each other where their solids are within "
            f"{show(assembly.Gap.Value, LENGTH)}, directly or through a gusset or the like."
        )
    return table_of("Members", list(map(row, members)), note)


def _coordinates(members: list[Any]) -> Table:
    note = "zX, zY and zZ give the direction of the member's z axis at its start."
    rows = [
        {"Member": obj.Label}
        | {f"Start {axis}": length(x) for axis, x in zip("XYZ", obj.Start, strict=True)}
        | {f"End {axis}": length(x) for axis, x in zip("XYZ", obj.End, strict=True)}
        | {"Arc": given(round(Member.read(obj, "Sweep"), 2), ANGLE)}
        | direction("z", obj.Frame.Rotation.multVec(Z))
        for obj in members
    ]
    return table_of("Coordinates of the members", rows, note)


def _materials(materials: list[Any], is_heated: bool) -> Iterator[Table]:
    rows = [
        {
            "Material": obj.Label,
            "E": given(Material.read(obj, "YoungsModulus"), MODULUS),
            "G": Number(Material.read(obj, "ShearModulus"), MODULUS, 5),
            "ν": Number(obj.PoissonRatio, NUMBER, 4),
            "Density": given(Material.read(obj, "Density"), DENSITY),
            "Yield strength": given(Material.read(obj, "YieldStrength"), STRESS),
            "Proportional limit": given(Material.read(obj, "ProportionalLimit"), STRESS),
            "Expansion, 10⁻⁶/K": given(is_heated * 1e6 * obj.ThermalExpansion),
            "Source": obj.Reference,
        }
        for obj in materials
    ]
    yield table_of("Materials", rows)
    plies = [
        {"Material": obj.Label} | {own.name: given(own.read(obj), STRESS) for own in PLY_PROPERTIES}
        for obj in materials
        if any(own.read(obj) for own in PLY_PROPERTIES)
    ]
    yield table_of("Plies", plies, "X is along the fibers, Y across; t is tension, c compression.")


def _creep(materials: list[Any]) -> Table:
    rows = [
        {
            "Material": obj.Label,
            "Of": modulus,
            "From": obj.Creep if modulus == "E" else "Kelvin units",
            "Modulus": Number(stiffness, MODULUS, 5),
            "Viscosity": Number(viscosity, VISCOSITY, 5),
            "Retardation time": Number(viscosity / stiffness, TIME, 4),
        }
        for obj in materials
        for modulus, chain in (("E", chain_of(obj)), ("G", shear_chain_of(obj)))
        for stiffness, viscosity in chain.units
    ]
    return table_of("Creep laws, as Kelvin units", rows)


def _supports(scope: Scope, along: bool) -> Table:
    rows = [
        {"Support": obj.Label}
        | place
        | {"Fixed": _freedoms(obj.Fix), "Pushes only": Support.one_way(obj)}
        | _springs(obj, along)
        | {"Axes": axes_text(obj), "On": point_text(obj, "On")}
        for obj in scope.inputs.supports
        if along == (obj.At == ALONG)
        for place in places(scope, obj)
    ]
    note = "u is a translation and r a rotation, in the axes given; warp is the warping."
    return table_of("Supports along members" if along else "Supports", rows, note * (not along))


def _hinges(scope: Scope) -> Table:
    rows = [
        {"Hinge": obj.Label}
        | place
        | {"Released, in member axes": _freedoms(obj.Release)}
        | _springs(obj, along=False)
        | {"Warping": "continuous" * obj.ContinuousWarping}
        | {"Pinned to": getattr(obj.PinnedTo, "Label", "")}
        for obj in scope.inputs.hinges
        for place in places(scope, obj)
    ]
    return table_of("Hinges", rows)


def _stiffeners(scope: Scope) -> Table:
    rows = [
        {"Stiffener": obj.Label}
        | place
        | {"Also at": "; ".join(show(x, LENGTH, 6) for x in obj.FurtherDistances)}
        | {"Thickness": given(obj.Thickness.Value, LENGTH)}
        for obj in scope.inputs.stiffeners
        for place in places(scope, obj)
    ]
    note = (
        "They are in shell members, and in the checks of the walls; beams are no stiffer by them."
    )
    return table_of("Stiffeners", rows, note)


def _details(scope: Scope) -> Table:
    """What was read from the solids."""
    model, plates = scope.model, defaultdict(list)
    openings = Counter(own.member for own in model.openings)
    for own in (own for own in model.stiffeners if own.outlines):
        plates[own.member].append(show(own.at, LENGTH, 5))
    rows = [
        {"Member": member.name, "Openings": str(openings[member] or "")}
        | {"Plates at": "; ".join(dict.fromkeys(plates[member]))}
        for member in model.members
        if openings[member] or plates[member]
    ]
    note = "An opening that passes through several walls, as a cope does, counts in each."
    return table_of("Openings and stiffeners in the solids", rows, note)


def _corrections(scope: Scope) -> Table:
    rows = [
        {"Name": obj.Label, "Member": obj.Member.Label, "And": obj.Other.Label, "Are": obj.Kind}
        for obj in scope.inputs.corrections
    ]
    return table_of("Joints set by the user", rows)


def _masses(scope: Scope) -> Table:
    rows = [
        {"Name": obj.Label}
        | place
        | {"Mass": given((obj.At != ALONG) * Mass.amount(obj), MASS)}
        | {"Per length": given((obj.At == ALONG) * Mass.amount(obj), LINE_MASS)}
        | {"On": point_text(obj, "On")}
        for obj in scope.inputs.masses
        for place in places(scope, obj)
    ]
    return table_of("Masses", rows)


def places(scope: Scope, obj: Any) -> Iterator[dict[str, Any]]:
    """The cells that say where it acts: a row for each way of placing it."""
    groups: dict[str, list[Any]] = {}
    for member, at in Attached.places(obj):
        if member in scope.members:
            groups.setdefault(at or obj.At, []).append(member)
    for at, members in groups.items():
        text = {"distance": show(obj.Distance.Value, LENGTH, 6), ALONG: ""}.get(at, at)
        yield {"Members": scope.labels(members), "At": text}


def _freedoms(text: str) -> str:
    return " ".join(
        name for name, is_on in zip(FREEDOMS, named_freedoms(text), strict=True) if is_on
    )


def _springs(obj: Any, along: bool) -> dict[str, Any]:
    """One on a fixed freedom does nothing, nor does one across a freedom that is not released."""
    is_hinge = Hinge.holds(obj)
    named = named_freedoms(obj.Release if is_hinge else obj.Fix)
    return {
        f"Spring {name}": given(spring * (named[k] == is_hinge), spring_dimension(k, along))
        for k, (name, spring) in enumerate(zip(FREEDOMS, obj.Springs, strict=True))
    }


def axes_text(support: Any) -> str:
    if support.Axes != SKEW:
        return support.Axes
    angle = number_text(support.SkewAngle.Value, 5)
    return f"global, turned by {angle}° about {sum_text(support.SkewAxis, 'XYZ', 4)}"


def point_text(obj: Any, name: str) -> str:
    point = chosen_point(obj, name)
    if not isinstance(point, complex):
        return point or ""
    y, z = (show(round(own, 2), LENGTH) for own in (point.real, point.imag))
    return f"y = {y}, z = {z}"


def direction(name: str, vector: Any) -> dict[str, Number]:
    return {name + axis: Number(round(x, 3)) for axis, x in zip("XYZ", vector, strict=True)}


def length(value: float) -> Number:
    """Without the noise of a drawing."""
    return Number(round(value, 1 if abs(value) > 100 else 3), LENGTH, AS_TYPED)
