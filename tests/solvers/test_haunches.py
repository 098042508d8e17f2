"""A taper whose anchor keeps one flange level is the same member as one along its centroids."""

import numpy as np
import pytest
from pytest import approx

import thinwall_solvers as ts

LENGTH, RISE = 5000, 150


def cantilever(anchor, force, on=None, family="I"):
    deep, shallow = (ts.Section.standard(family, h=h, b=150, tw=6, tf=10) for h in (500, 200))
    tip = (LENGTH, 0, 0 if anchor else RISE)
    member = ts.Member(
        ts.Axis.line((0, 0, 0), tip), deep, ts.Material(210e3), end_section=shallow, anchor=anchor
    )
    root = ts.Support(member, "start", "fixed")
    load = ts.PointLoad(member, "end", force, axes="global", on=on)
    return member, root, ts.Model([member], [root], [load])


def test_haunch_buckles_as_it_does_along_its_centroids():
    level, sloping = (ts.buckling(cantilever(a, (0, 0, -1e4))[2]) for a in ("top", None))
    assert level.load_factors[0] == approx(sloping.load_factors[0], rel=0.005)


def test_load_on_the_line_of_centroids_does_not_twist_it():
    member, root, model = cantilever("top", (0, 1000, 0))
    results = ts.static(model)
    middle = results.at(member, LENGTH / 2)
    assert (middle["Tsv"], middle["Tw"]) == approx((0, 0), abs=1e-3 * 1000 * RISE)
    assert results.reaction(root)["Mx"] == approx(1000 * RISE, rel=1e-3)


@pytest.mark.parametrize("on", ["top", (75, -100)])
def test_load_on_a_flange_acts_where_it_is(on):
    force = np.array([300, 200, -1000])
    member, root, model = cantilever("top", tuple(force), on)
    arm = member.position(LENGTH, model.loads[0].points(LENGTH)[0]) - member.position(0)
    held = ts.static(model).reaction(root)
    assert [held[key] for key in ("Mx", "My", "Mz")] == approx(-np.cross(arm, force), rel=1e-3)


def test_unsymmetric_haunch_is_warned_of():
    warnings = ts.static(cantilever("top", (0, 0, -1e3), family="channel")[2]).warnings
    assert any("centroids at an angle" in text for text in warnings)
