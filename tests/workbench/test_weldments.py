"""Seeded frames of solids give the members, the joints and the stiffness of the same frames drawn
as lines. SEEDS=0:600 runs more of them."""

import os

import FreeCAD as App
import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import steel
from thinwall_workbench.objects.member import Member
from untidy.weldments import Weldment

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:8").split(":")))


def on_axis(members, start, end, size):
    """The one member that lies along a bar."""
    places = [start + (end - start) * share for share in (0.25, 0.75)]
    [found] = [m for m in members if all(Member.line(m).distance(p) < 1e-3 * size for p in places)]
    return found


def sway(frame, members, placement):
    """Of a post under a force near its top, along that force."""
    for post, member in zip(frame.posts, members, strict=False):
        tw.make_support(member, Member.line(member).nearest(placement.multVec(post.start)), "fixed")
    at = Member.line(members[2]).nearest(
        placement.multVec(frame.posts[2].end - frame.posts[2].axis * 2 * frame.size)
    )
    force = placement.Rotation.multVec(
        frame.placement.Rotation.inverted().multVec(App.Vector(*frame.force))
    )
    tw.make_load(members[2], at, tuple(force))
    result = tw.run(tw.make_analysis("static"))
    found = tw.probe(result, members[2], at)
    moved = members[2].Frame.Rotation.multVec(App.Vector(found["ux"], found["uy"], found["uz"]))
    return moved.dot(force) / force.Length


@pytest.mark.parametrize("seed", SEEDS)
def test_solids_give_the_frame_of_their_axes(seed, tmp_path):
    frame = Weldment(seed)
    found = tw.make_members(frame.draw_solids(tmp_path), material=steel())
    assert len(found) == len(frame.bars), (frame.kind, frame.joint, frame.form, found.skipped)
    members = [
        on_axis(found, *map(frame.placement.multVec, (bar.start, bar.end)), frame.size)
        for bar in frame.bars
    ]
    areas = [member.Section.Area.Value for member in members]
    assert areas == approx([bar.face.Area for bar in frame.bars], rel=1e-4)
    joints = tw.show_joints()
    assert (joints.PartCount, len(joints.FreeEnds)) == (1, 4)
    ours = sway(frame, members, frame.placement)

    App.newDocument()
    expected = sway(frame, frame.draw_lines(steel()), App.Placement())
    # A fused bar is lengthened to the axes. A separate one is rigid over the half section at each
    # end, which raises its bending stiffness by no more than the cube of the lengths' ratio.
    shortest = min((bar.end - bar.start).Length for bar in frame.bars)
    least = 0.995 if "fused" in frame.form else (1 - frame.size / shortest) ** 3
    assert least < ours / expected < 1.005
