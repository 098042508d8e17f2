"""A member: a straight or circular axis, a section that may taper, and a material."""

from collections.abc import Iterator, Mapping
from math import degrees, radians
from typing import Any, ClassVar

import FreeCAD as App
import numpy as np
import Part

import thinwall_solvers as ts
from thinwall_solvers.errors import GeometryError, InputError, require_positive
from thinwall_solvers.model.names import BEAM, RIGID, SHELL, TENSION_ONLY, TRUSS
from thinwall_solvers.model.section import point_of
from thinwall_solvers.section.profile import Profile

from ..geometry import building
from ..geometry.axes import Line, X, line_of, rows
from ..geometry.prism import MIDDLE, Prism
from ..geometry.revolution import revolution_of
from ..units import ANGLE, LENGTH
from .base import Feature
from .following import followed, followed_prism, forget_on_change, lasting_name, pairs_of, rewrite
from .layup import fit_to, is_laminate, laminate_of
from .material import Material
from .points import chosen_point, point_properties
from .properties import Property
from .section import Section

BARS = TRUSS, TENSION_ONLY
KINDS = BEAM, *BARS, RIGID
# In degrees: a lean that may be a slip of the drawing, and a turn of a section that hardly matters.
SLIGHT_LEAN, SLIGHT_TURN = 1, 2
_ANY_MATERIAL = ts.Material(1.0)


class Member(Feature):
    BASE = "Part::FeaturePython"
    namesake: ClassVar[Any] = None
    """The one that is being given the label of its line, which FreeCAD would renumber."""
    PROPERTIES = (
        Property("Axis", "LinkSubGlobal", "A line, an arc or a solid"),
        Property(
            "FurtherSolids", "LinkSubListGlobal", "Of a bar drawn as several solids", detail=True
        ),
        Property("Section", "LinkGlobal", "The cross-section"),
        Property("EndSection", "LinkGlobal", "For a tapered member, the section at its end"),
        Property("Material", "LinkGlobal", "The material"),
        Property(
            "Kind",
            (BEAM, TRUSS, RIGID, SHELL, TENSION_ONLY),
            "A truss bar has ball joints; a shell's axis is a meridian",
        ),
        Property("Thickness", LENGTH, "Of a shell"),
        Property("Roll", ANGLE, "A turn of the section about the member's x axis"),
        *point_properties("Anchor", "The point of the section that lies on the line"),
        Property("SectionOfSolid", "Bool", "The section follows the solid's profile"),
        Property("Run", "Integer", "Which member, if the solid holds several", hidden=True),
        Property("RunMarks", "String", "Where those members were", output=True, hidden=True),
        Property("JoinNearby", "Bool", "Also join it to axes that it crosses or nearly meets"),
        Property("JoinDistance", LENGTH, "How near; zero means the size of the sections"),
        Property("JoinContact", "Bool", "Join it to the solids that its own touches", detail=True),
        Property("JoinCrossings", "Bool", "Join a truss bar to what it crosses, as a beam is"),
        Property(
            "NeedsSection", "Bool", "Its solid has changed", output=True, hidden=True, detail=True
        ),
        Property("Landmarks", "String", "Where its axis was", output=True, hidden=True),
        Property("UnitDoubt", "String", "Clear it if the drawing's unit is right"),
        Property("DoubtedRatio", "Float", "Its slenderness then", output=True, hidden=True),
        Property("Length", LENGTH, "Along the axis", "Results", output=True),
        Property("Start", "Vector", "In global coordinates", "Results", output=True),
        Property("End", "Vector", "In global coordinates", "Results", output=True),
        Property("Frame", "Placement", "Member axes at the first centroid", "Results", output=True),
        Property("Sweep", ANGLE, "The turn of a curved member", "Results", output=True),
        Property("BendAxis", "Vector", "What it turns about", "Results", output=True),
        Property("RevolutionBase", "Vector", "A point on a shell's axis", output=True, hidden=True),
        Property("RevolutionAxis", "Vector", "Its direction", output=True, hidden=True),
    )

    def update(self, obj: Any) -> Iterator[str]:
        if not obj.Axis:
            raise GeometryError("its edge or solid is gone. Choose a new Axis.")
        Material.require(obj.Material)
        if obj.JoinDistance.Value < 0:
            raise InputError("the distance for joints is negative. Give zero or more.")
        obj.setEditorMode("Thickness", [] if obj.Kind == SHELL else ["Hidden"])
        obj.setEditorMode("JoinCrossings", [] if obj.Kind in BARS else ["Hidden"])
        if obj.Kind == SHELL:
            self._update_shell(obj)
            return
        sections = [
            Section.require(section) for section in (obj.Section, obj.EndSection or obj.Section)
        ]
        for section in sections:
            if is_laminate(section) and not section.LaminateWidth.Value:
                raise InputError(f"{section.Label} has no width. Give it one.")
            if section.Material and section.Material != obj.Material:
                raise InputError(
                    f"{section.Label} has walls of several materials, with constants that refer "
                    f"to {section.Material.Label}. Give the member that material."
                )
        source = followed(obj, "Axis")
        roll = self.read(obj, "Roll")
        needs_section = False
        if source.shape.Solids:
            prism = followed_prism(obj, source)
            line = prism.line
            if is_laminate(obj.Section):
                width, angle, doubts = fit_to(
                    laminate_of(obj.Section), prism.section.drawing.curves
                )
                roll += angle
                yield from doubts
                if abs(width / obj.Section.LaminateWidth.Value - 1) > 0.01:
                    yield f"Its solid is {width:g} mm wide, unlike {obj.Section.Label}."
            elif obj.SectionOfSolid:
                # A section that is shared may be drawn turned, or seen from the other end.
                fit = _fit_of_sections(obj, prism)
                angle, mirrored = fit or (0, False)
                line = line.reversed() if mirrored else line
                roll = roll + degrees(angle)
                needs_section = fit is None
            elif prism.taper and not obj.EndSection:
                yield f"Its solid tapers, but the whole member is given {obj.Section.Label}."
            yield from (text for text in prism.warnings if text not in obj.Section.Warnings)
        else:
            line = line_of(source)
            if obj.Kind == BEAM and not line.sweep:
                yield from _out_of_plumb(line, Section.profile(obj.Section))
        if obj.Kind != BEAM and (line.sweep or obj.EndSection):
            raise InputError(f"a {obj.Kind} member must be straight and prismatic. Make it a beam.")
        rolled = line.start * App.Placement(App.Vector(), App.Rotation(X, roll))
        self._write_line(obj, line)
        self.write(obj, NeedsSection=needs_section, Frame=rolled * _shift(-self.anchor(obj, 0)))
        profiles = [Section.profile(section) for section in sections]
        # A solid shows the member already, and a second one in its place would flicker.
        drawn = profiles[0].solution is not None and not source.shape.Solids
        try:
            shapes = [building.axis_edge(line), *(self._body(obj) if drawn else [])]
        except Part.OCCError:
            raise GeometryError(
                f"{obj.Section.Label} cannot be swept along {source.label}, which is too short or "
                "bent too tightly for it. Redraw that edge, or give a smaller section."
            ) from None
        obj.Shape = building.placed(shapes, App.Placement())
        yield from _doubts(obj, line, profiles)
        # The doubt ends once the drawing is scaled, or the section is changed to suit it.
        if obj.UnitDoubt and not obj.DoubtedRatio / 2 < _slenderness(obj) < 2 * obj.DoubtedRatio:
            obj.UnitDoubt = ""
        obj.setEditorMode("UnitDoubt", [] if obj.UnitDoubt else ["Hidden"])
        if obj.UnitDoubt:
            yield f"{obj.UnitDoubt} If the unit is right, clear this member's UnitDoubt."

    @classmethod
    def doubt_unit(cls, obj: Any, text: str) -> None:
        cls.write(obj, UnitDoubt=text, DoubtedRatio=_slenderness(obj))

    def _update_shell(self, obj: Any) -> None:
        require_positive(the_thickness=obj.Thickness.Value)
        source = followed(obj, "Axis")
        line = line_of(source)
        base, axis = revolution_of(source.obj, line)
        self._write_line(obj, line)
        self.write(obj, Frame=line.start, RevolutionBase=base, RevolutionAxis=axis, EndSection=None)
        meridian = building.axis_edge(line)
        obj.Shape = building.placed([meridian, meridian.revolve(base, axis, 360)], App.Placement())

    def _write_line(self, obj: Any, line: Line) -> None:
        self.write(
            obj,
            Length=line.length,
            Start=line.start.Base,
            End=line.at(line.length).Base,
            Sweep=degrees(line.sweep),
            BendAxis=line.bend_axis,
        )

    def _body(self, obj: Any) -> list[Any]:
        line = self.line(obj)
        first, last = ((self.profile_at(obj, x), self.frame_at(obj, x)) for x in (0, line.length))
        if obj.EndSection and not line.sweep:
            return building.loft(first, last)
        return [building.sweep(*first, line)]

    def signature(self, obj: Any) -> list[Any]:
        axes = [obj.Frame.multVec(App.Vector(*corner)) for corner in ((0, 0, 0), (0, 0, 1000))]
        shape = [obj.Start, obj.End, obj.BendAxis * obj.Sweep.Value, obj.Anchor, *axes]
        return [
            obj.Section,
            obj.EndSection,
            obj.Material,
            obj.Kind,
            obj.JoinNearby,
            obj.JoinDistance,
            obj.Thickness,
            obj.RevolutionBase,
            obj.RevolutionAxis,
            *shape,
        ]

    @classmethod
    def details(cls, obj: Any) -> dict[str, str]:
        # A result may be restored, and ask, before its members are.
        joins = getattr(obj, "JoinCrossings", obj.JoinNearby)
        is_new = obj.Kind in BARS and joins != obj.JoinNearby
        return super().details(obj) | ({"JoinCrossings": str(joins)} if is_new else {})

    def onDocumentRestored(self, obj: Any) -> None:
        if not hasattr(obj, "JoinCrossings"):  # truss bars were joined then, like beams
            was_touched = "Touched" in obj.State
            self.declared("JoinCrossings").add_to(obj)
            obj.JoinCrossings = obj.Kind == TRUSS and (obj.JoinNearby or _is_reached(obj))
            if not was_touched:
                obj.purgeTouched()
        super().onDocumentRestored(obj)
        if obj.Axis:
            target, name = obj.Axis[0], "".join(obj.Axis[1][:1])
            if (lasting := lasting_name(target, name, obj.Landmarks)) != name:
                rewrite(obj, Axis=(target, [lasting]), Landmarks="")

    def allowDuplicateLabel(self, obj: Any) -> bool:
        return obj is Member.namesake

    def onChanged(self, obj: Any, name: str) -> None:
        forget_on_change(obj, name, "Axis")

    @classmethod
    def solids_of(cls, obj: Any) -> list[tuple[Any, str]]:
        """The objects and elements that it was read from, as `Source.of` takes them: its Axis,
        which may also be an edge, and its FurtherSolids."""
        if not obj.Axis:
            return []
        further = getattr(obj, "FurtherSolids", [])  # a result may ask before it is restored
        return [(obj.Axis[0], "".join(obj.Axis[1][:1])), *pairs_of(further)]

    @classmethod
    def is_whole(cls, obj: Any) -> bool:
        return bool((obj.Kind == SHELL or Section.holds(obj.Section)) and obj.Length.Value)

    @classmethod
    def line(cls, obj: Any) -> Line:
        start = App.Placement(obj.Start, obj.Frame.Rotation)
        return Line(start, obj.Length.Value, radians(obj.Sweep.Value), obj.BendAxis)

    @classmethod
    def profile_at(cls, obj: Any, x: float) -> Profile:
        if obj.Kind == SHELL:
            return _square(obj.Thickness.Value).profile
        if not obj.EndSection:
            return Section.profile(Section.require(obj.Section))
        first, last = (ts.Section(Section.shape(own)) for own in (obj.Section, obj.EndSection))
        return first.blended(last, x / obj.Length.Value).profile

    @classmethod
    def anchor(cls, obj: Any, x: float) -> complex:
        return point_of(cls.profile_at(obj, x), chosen_point(obj, "Anchor"))

    @classmethod
    def reach(cls, obj: Any, profile: Profile | None = None) -> float:
        """Two members are joined within the sum of theirs."""
        if not obj.JoinNearby:
            return 0.0
        size = (profile or cls.profile_at(obj, 0)).size
        return (obj.JoinDistance.Value or max(size.real, size.imag)) / 2

    @classmethod
    def in_model(
        cls, obj: Any, sections: Mapping[Any, ts.Section], material: ts.Material
    ) -> ts.Member:
        """`sections` has those of its Section and EndSection."""
        start, bend_axis, base, up = (
            np.array(tuple(getattr(obj, name)))
            for name in ("Start", "BendAxis", "RevolutionBase", "RevolutionAxis")
        )
        axes, sweep = rows(obj.Frame.Rotation), radians(obj.Sweep.Value)
        is_shell = obj.Kind == SHELL
        section = _square(obj.Thickness.Value) if is_shell else sections[obj.Section]
        return ts.Member(
            ts.Axis(start, axes, obj.Length.Value, sweep, bend_axis),
            section,
            material,
            end_section=sections.get(obj.EndSection),
            kind=obj.Kind,
            join_crossings=obj.JoinCrossings,
            anchor=None if is_shell else chosen_point(obj, "Anchor"),
            reach=cls.reach(obj, section.profile),
            revolution=(base, up) if is_shell else None,
            name=obj.Label,
        )

    @classmethod
    def drafted(cls, obj: Any, known: dict[Any, ts.Section] | None = None) -> ts.Member:
        """For its geometry alone. `known` keeps the sections from one call to the next."""
        sections = {} if known is None else known
        for own in filter(None, (obj.Section, obj.EndSection) * (obj.Kind != SHELL)):
            if own not in sections:
                sections[own] = ts.Section(Section.shape(Section.require(own)))
        if not cls.is_whole(obj):
            raise InputError(f"{obj.Label} has no section or no length. Mend it first.")
        return cls.in_model(obj, sections, _ANY_MATERIAL)

    @classmethod
    def frame_at(cls, obj: Any, x: float) -> Any:
        """The member's axes, at the centroid."""
        return cls.line(obj).at(x) * _shift(-cls.anchor(obj, x))


def _fit_of_sections(obj: Any, prism: Prism) -> tuple[float, bool] | None:
    """As Section.turn_onto. The two sections of a taper have to fit as they are."""
    if prism.taper is None:
        return Section.turn_onto(obj.Section, prism.silhouettes[MIDDLE])
    pairs = zip((obj.Section, obj.EndSection), prism.silhouettes.values(), strict=True)
    fits = all(own and Section.turn_onto(own, outline) == (0, False) for own, outline in pairs)
    return (0, False) if fits else None


def _is_reached(bar: Any) -> bool:
    """Whether a member that joins what is nearby crosses it, away from its ends."""
    step = (bar.End - bar.Start) / 10
    for other in Member.all_in(bar.Document):
        if step.Length and other.JoinNearby and Member.is_whole(other) and other.Section:
            size = other.JoinDistance.Value or max(other.Section.Width, other.Section.Height).Value
            middle = Part.makeLine(bar.Start + step, bar.End - step)
            if middle.distToShape(building.axis_edge(Member.line(other)))[0] <= size / 2:
                return True
    return False


def _slenderness(obj: Any) -> float:
    return float(obj.Length.Value / abs(Section.profile(obj.Section).size))


def _square(side: float) -> ts.Section:
    inertia = side**4 / 12
    return ts.Section.from_constants(A=side**2, Iy=inertia, Iz=inertia, J=inertia)


def _shift(point: complex) -> Any:
    return App.Placement(building.vector(point), App.Rotation())


def _out_of_plumb(line: Line, profile: Profile) -> Iterator[str]:
    """The axes of a line that leans follow the lean, however slight it is."""
    x, y, _ = rows(line.start.Rotation)
    c, turn = profile.constants, degrees(np.arccos(np.clip(y[1], -1, 1)))
    is_symmetric = abs(c.shear_center) < 1e-3 * abs(profile.size)
    looks_alike = is_symmetric and (turn > 180 - SLIGHT_TURN or c.I1 < 1.01 * c.I2)
    if np.hypot(*x[:2]) < radians(SLIGHT_LEAN) and turn > SLIGHT_TURN and not looks_alike:
        yield (
            f"It is slightly out of plumb, which turns its section by {turn:.0f}° from that of a "
            "vertical member. Draw it plumb, or check its roll."
        )


def _doubts(obj: Any, line: Line, profiles: list[Profile]) -> Iterator[str]:
    size = max(max(p.size.real, p.size.imag) for p in profiles)
    if abs(line.sweep) * size > 0.2 * line.length:
        yield "It is bent so tightly that the stresses of a straight beam no longer hold."
    if obj.EndSection:
        first, last = (profile.constants.shear_center for profile in profiles)
        if abs(last - first) > 0.01 * size:
            yield (
                "Its shear center drifts from the centroid along the taper. Lateral-torsional "
                "buckling is then approximate."
            )
        if abs(profiles[1].size - profiles[0].size) > 0.25 * line.length:
            yield "It tapers too steeply for beam theory."
