"""A ready model for each analysis. They use only the macro API, so they double as samples."""

from collections.abc import Callable
from itertools import pairwise
from math import acos, pi
from typing import Any

import FreeCAD as App
import Part

from thinwall_solvers.errors import blamed_on
from thinwall_solvers.model.arguments import one_of

from .actions import make_load, make_support
from .laminates import make_laminate
from .materials import make_material
from .members import make_member
from .results import make_analysis, run
from .section_tools import make_standard_section
from .sections import make_section
from .shed import shed


def make_example(kind: str) -> Any:
    """Build and solve the example of one kind of analysis, the "shell model" or the "shed".

    Returns its result, in a new document.
    """
    with blamed_on("Example"):
        build = EXAMPLES[name := one_of(kind, EXAMPLES, "the kind")]
    App.newDocument(f"{name.title().replace(' ', '')}Example")
    return run(build())


def _drawn(shape: Any) -> Any:
    obj = App.ActiveDocument.addObject("Part::Feature", "Drawing")
    obj.Shape = shape
    obj.purgeTouched()
    return obj


def _beam(length: float, section: Any, material: Any = None) -> Any:
    member = make_member(_drawn(Part.makeLine((0, 0, 0), (length, 0, 0))), section, material)
    make_support(member, "start", "pinned")
    make_support(member, "end", "fork")
    return member


def _steel_beam(length: float) -> Any:
    return _beam(
        length, make_standard_section("I", h=300, b=150, tw=7.1, tf=10.7), make_material("S355")
    )


def _static() -> Any:
    make_load(_steel_beam(6000), line=(0, 0, "-10 kN/m"), on="top")
    return make_analysis("static")


def _second_order() -> Any:
    make_load(_steel_beam(6000), "end", ("-200 kN", 0, 0))
    return make_analysis("second order", bow_y="L/300")


def _buckling() -> Any:
    beam = _steel_beam(6000)
    make_load(beam, "start", moment=(0, "10 kNm", 0))
    make_load(beam, "end", moment=(0, "-10 kNm", 0))
    return make_analysis("buckling")


def _vibration() -> Any:
    _steel_beam(6000)
    return make_analysis("vibration", modes=4)


def _column_check() -> Any:
    make_load(_steel_beam(6000), "end", ("-100 kN", 0, 0))
    return make_analysis("column check")


def _harmonic() -> Any:
    strip = _beam(500, make_laminate("[0/90]s", make_material("T300/5208"), 1, 25))
    make_load(strip, line=(0, 0, "-10 N/m"))
    return make_analysis("harmonic", frequencies=range(0, 1000, 20), damping=0.02)


def _arch(material: Any) -> None:
    """Wood and Zienkiewicz's two-hinged arch (1977), ten times the size."""
    circle = Part.Circle(App.Vector(), App.Vector(0, 1, 0), 1000)
    circle.XAxis = App.Vector(0, 0, 1)
    axis = _drawn(Part.ArcOfCircle(circle, 2 * pi - acos(0.6), 2 * pi + acos(0.6)).toShape())
    arch = make_member(axis, make_standard_section("rectangle", h=10, b=120), material)
    for end in ("start", "end"):
        make_support(arch, end, "ux uy uz rx rz")
    make_load(arch, arch.Length / 2, (0, 0, "-100 N"))


def _path() -> Any:
    _arch(make_material(E="10 GPa", nu=0.3))
    return make_analysis("path", critical_points=2)


def _creep() -> Any:
    _arch(make_material(E="10 GPa", nu=0.3, kelvin=[("10 GPa", "100 GPa*years")]))
    return make_analysis("creep", duration="50 years", load_ratio=0.8)


def _signature_curve() -> Any:
    corners = [(75, 20, 0), (75, 0, 0), (0, 0, 0), (0, 200, 0), (75, 200, 0), (75, 180, 0)]
    section = make_section(
        _drawn(Part.Wire([Part.makeLine(*ends) for ends in pairwise(corners)])), 2
    )
    return make_analysis(
        "signature curve", section=section, material=make_material(E="203 GPa", nu=0.3), N="-78 kN"
    )


def _shell_model() -> Any:
    """A cellular beam under a deck, whose web posts buckle."""
    web = Part.makeBox(6000, 8, 600, App.Vector(0, -4, -300))
    flanges = [Part.makeBox(6000, 180, 14, App.Vector(0, -90, z)) for z in (-307, 293)]
    across = App.Vector(0, 1, 0)
    holes = [
        Part.makeCylinder(200, 20, App.Vector(x, -10, 0), across) for x in range(500, 6000, 500)
    ]
    solid = web.fuse(flanges).removeSplitter().cut(holes).Solids[0]
    beam = make_member(_drawn(solid), material=make_material("S355"))
    make_support(beam, "start", "pinned")
    make_support(beam, "end", "fork")
    make_support(beam, "along", "uy", on=(0, 300))
    make_load(beam, line=(0, 0, "-20 kN/m"), on=(0, 300))
    return make_analysis("buckling", model="shell")


EXAMPLES: dict[str, Callable[[], Any]] = {
    "static": _static,
    "second order": _second_order,
    "buckling": _buckling,
    "vibration": _vibration,
    "column check": _column_check,
    "harmonic": _harmonic,
    "path": _path,
    "creep": _creep,
    "signature curve": _signature_curve,
    "shell model": _shell_model,
    "shed": shed,
}
