"""Short ways to draw in FreeCAD, and to open the shared models."""

import contextlib
import json
from itertools import pairwise
from pathlib import Path

import FreeCAD as App
import Part
import pytest

import thinwall_workbench as tw
from thinwall_workbench.geometry import building
from thinwall_workbench.geometry.sources import Source
from thinwall_workbench.objects.member import Member

ROOT = Path(__file__).resolve().parents[1]
MODELS = ROOT.parent / "shared" / "models"
INDEX = MODELS / "index.json"
CATALOG = json.loads(INDEX.read_text(encoding="utf-8"))["models"] if INDEX.exists() else []
CHANNEL = [(0, 0), (60, 0), (60, 3), (3, 3), (3, 143), (60, 143), (60, 146), (0, 146), (0, 0)]


def open_model(name):
    path = MODELS / name
    if not path.exists():
        pytest.skip(f"{path} is absent")
    if path.suffix == ".FCStd":
        return App.openDocument(str(path))
    document = App.newDocument()
    if path.suffix == ".step":
        feature(Part.read(str(path)), "Solid")
    else:
        import Import

        with contextlib.suppress(SystemError):
            Import.readDXF(str(path), document.Name)
    return document


def feature(shape, name="Shape"):
    obj = App.ActiveDocument.addObject("Part::Feature", name)
    obj.Shape = shape
    obj.purgeTouched()
    return obj


def line(start, end):
    return feature(Part.makeLine(tuple(start), tuple(end)), "Line")


def sketch(*polylines, geometry=()):
    obj = App.ActiveDocument.addObject("Sketcher::SketchObject", "Sketch")
    for points in polylines:
        for start, end in pairwise(points):
            obj.addGeometry(Part.LineSegment(App.Vector(*start, 0), App.Vector(*end, 0)))
    for item in geometry:
        obj.addGeometry(item)
    obj.recompute()
    obj.purgeTouched()
    return obj


def prism(points, length):
    outline = Part.makePolygon([App.Vector(*point, 0) for point in points])
    return Part.Face(outline).extrude(App.Vector(0, 0, length))


def steel():
    return tw.make_material(E="210 GPa", nu=0.3)


def forked(member):
    tw.make_support(member, at="start", fix="pinned")
    tw.make_support(member, at="end", fix="fork")
    return member


def column(member, force="-1 kN"):
    tw.make_load(forked(member), at="end", force=(force, 0, 0), axes="member")
    return member


def buckle(modes=1, members=None):
    return tw.run(tw.make_analysis("buckling", members, modes=modes))


def snapshot(document):
    return [obj.Name for obj in document.Objects], document.UndoCount


def fills_its_solid(member):
    """The member's own body, against the solid that it was read from."""
    body = building.sweep(Member.profile_at(member, 0), member.Frame, Member.line(member)).Solids[0]
    solid = Source.of(member.Axis[0], *member.Axis[1]).shape
    return solid.common(body).Volume == pytest.approx(body.Volume, rel=1e-4)
