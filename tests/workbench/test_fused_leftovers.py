"""What a fused solid has besides its members: no more than is there, and never a bar in silence."""

import FreeCAD as App
import numpy as np
import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import thinwall_workbench as tw
from cad import feature
from girders import profile
from tables import members, rows, table_shapes


def fused(*shapes):
    return feature(shapes[0].fuse(list(shapes[1:])).removeSplitter(), "Frame")


def block(size, at):
    return Part.makeBox(*size, Vector(*at))


def left_out():
    account = tw.show_account()
    return [v for v, kind in zip(account.Volumes, account.Classes, strict=True) if kind != "member"]


@pytest.mark.parametrize("corner", [0, 1, 2])
def test_mitres_of_a_round_tube_are_no_parts(corner):
    points = [(0, 0, 0), (0, 0, 800), (1500, 0, 800), (1500, 300 * corner, 0)]
    path = Part.makePolygon([Vector(*point) for point in points])
    outer, inner = (
        path.makePipeShell([Part.Wire(Part.makeCircle(r))], True, True, 1) for r in (24, 21)
    )
    feature(outer.cut(inner))
    assert len(members()) == 3
    assert sum(left_out()) == 0


def test_hollow_part_is_counted_without_its_cavity():
    tank = block((300, 300, 300), (300, -260, 740)).cut(block((280, 280, 280), (310, -250, 750)))
    fused(*table_shapes(), tank)
    assert len(members()) == 8
    assert sum(left_out()) == approx(300**3 - 280**3, rel=0.05)


def test_rail_under_slats_is_read_through_their_gaps():
    legs = [block((70, 70, 850), (x, y, 0)) for x in (0, 1730) for y in (0, 530)]
    rails = [block((45, 600, 95), (x, 0, 755)) for x in (70, 1685)]
    slats = [block((1600, 135, 28), (100, 141 * k + 20, 850)) for k in range(4)]
    fused(*legs, *rails, *slats)
    areas = sorted(round(member.Section.Area.Value) for member in members())
    assert areas == [135 * 28] * 4 + [45 * 95] * 2 + [70 * 70] * 4


def test_bar_that_cannot_be_read_is_named():
    fused(*table_shapes(), Part.makeCone(15, 8, 530, Vector(20, 35, 300), Vector(0, 1, 0)))
    warnings = [text for member in members() for text in member.Section.Warnings]
    assert any("looks like a bar near (20, 2" in text for text in warnings)


def test_flange_of_a_pipe_is_a_connection():
    def ring(outer, inner, x, length):
        ends = (
            Part.makeCylinder(r, length, Vector(x, 0, 0), Vector(1, 0, 0)) for r in (outer, inner)
        )
        return next(ends).cut(next(ends))

    for x in (0, 2032):
        feature(ring(57, 53, x, 2000), "Pipe")
    for x in (2000, 2016):
        feature(ring(110, 53, x, 16), "Ring")
    assert [own.Length.Value for own in members()] == approx([2000] * 2)
    assert sorted(kind for kind, _ in rows().values()) == ["connection"] * 2 + ["member"] * 2


def platform(cavity):
    legs = [block((80, 80, 1500), (x, y, 0)) for x in (0, 2000) for y in (0, 1200)]
    beams = [((1920, 40, 60), (80, y, 1440)) for y in (20, 1220)]
    beams += [((40, 1120, 60), (x, 80, 1440)) for x in (20, 2020)]
    shapes = [block(*own) for own in beams]
    for k, (size, at) in enumerate(beams if cavity else ()):
        inset = [3 * (side < 100) for side in size]
        shapes[k] = shapes[k].cut(block(np.subtract(size, 2 * np.array(inset)), np.add(at, inset)))
    return [*legs, *shapes]


def test_tube_that_is_flush_with_a_plate_of_its_thickness_is_closed():
    fused(*platform(cavity=True), block((1960, 1160, 3), (60, 60, 1497)))
    areas = sorted(own.Section.Area.Value for own in members())
    assert areas == approx([40 * 60 - 34 * 54] * 4 + [80 * 80] * 4)


def test_plate_that_is_framed_all_round_has_its_volume():
    fused(*platform(cavity=False), block((1960, 1160, 2), (60, 60, 1470)))
    members()
    assert sum(left_out()) == approx(1960 * 1160 * 2, rel=0.02)


def test_top_on_tubes_with_round_corners_is_no_larger_than_it_is():
    def tube(start, span):
        ring = profile("box", h=50, b=50, t=2, r=2)
        turn = App.Rotation(Vector(1, 0, 0), Vector(*span))
        return ring.transformed(App.Placement(Vector(*start), turn).toMatrix()).extrude(
            Vector(*span)
        )

    tubes = [tube((x, y, 0), (0, 0, 675)) for x in (0, 1200) for y in (0, 600)]
    tubes += [tube((-25, y, 700), (1250, 0, 0)) for y in (0, 600)]
    tubes += [tube((x, 25, 700), (0, 550, 0)) for x in (0, 1200)]
    fused(*tubes, block((1250, 650, 20), (-25, -25, 725)))
    members()
    assert sum(left_out()) == approx(1250 * 650 * 20, rel=0.02)
