"""Joints that are given as contacts. The expected places follow from the geometry that is drawn."""

import pytest

from thinwall_solvers import Axis, Material, Member, Section
from thinwall_solvers.model.joints import connect
from thinwall_solvers.model.joints.solids import Connector, Span, Touching

SQUARE = Section.from_constants(A=100**2, Iy=100**4 / 12, Iz=100**4 / 12, J=1.4e7)


def member(name, *ends):
    axis = Axis.line(*((x, 0, z) for x, z in ends))
    return Member(axis, SQUARE, Material(210e3), reach=50, name=name)


def in_one_solid(members, **more):
    spans = tuple(Span(k, 0, own.length) for k, own in enumerate(members))
    given = Touching(frozenset(range(len(members))), fused=(Connector("Frame", spans),), **more)
    return connect(members, (), (), given)


def test_one_solid_is_one_structure_by_its_shortest_links():
    members = [member("a", (0, 0), (3000, 0)), member("b", (1000, 400), (1000, 1400))]
    found = in_one_solid(members)
    (joint,) = found.joints
    assert (joint.first_x, joint.second_x) == (pytest.approx(1000, abs=50), 0)
    assert "within the solid Frame" in repr(found.findings[0])


def test_axes_of_one_solid_that_meet_are_joined_without_a_word():
    found = in_one_solid([member("a", (0, 0), (3000, 0)), member("b", (1000, 0), (1000, 900))])
    assert (len(found.joints), found.findings) == (1, ())


def test_solid_does_not_join_again_what_is_separated():
    corners = (0, 0), (0, 1000), (2000, 1000), (2000, 0)
    members = [member(str(k), *corners[k : k + 2]) for k in range(3)]
    assert in_one_solid(members, separated=((0, 1),)).parts.tolist() == [0, 1, 1]


def test_contact_near_a_joint_does_not_bypass_it():
    """Two braces of a K joint touch each other as well as their chord."""
    members = [member("chord", (0, 0), (4000, 0))]
    members += [member("brace", (2000 + 110 * k, 50), (2000 + 1060 * k, 1000)) for k in (-1, 1)]
    feet = Span(1, 0, 60), Span(2, 0, 60)
    direct = (Span(0, 1820, 1960), feet[0]), (Span(0, 2040, 2180), feet[1]), feet
    found = connect(members, (), (), Touching(frozenset(range(3)), direct))
    places = [(j.first, round(j.first_x), j.second, j.second_x) for j in found.joints]
    assert places == [(0, 1940, 1, 0), (0, 2060, 2, 0)]
