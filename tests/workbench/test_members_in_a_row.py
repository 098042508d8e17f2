"""What is easily missed in a row of members: a mirrored section, and steps of the centroid."""

import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import line, steel


@pytest.mark.parametrize(
    ("family", "roll", "is_mirrored"),
    [("lipped C", 0, True), ("lipped C", 180, False), ("lipped Z", 0, True), ("hat", 180, True)],
)
def test_piece_that_is_drawn_backwards(family, roll, is_mirrored):
    section, material = tw.make_standard_section(family, h=200, b=70, lip=20, t=2), steel()
    first = tw.make_member(line((0, 0, 0), (2500, 0, 0)), section, material)
    second = tw.make_member(line((5000, 0, 0), (2500, 0, 0)), section, material, roll)
    tw.make_support([first, second], "start", "fixed")
    tw.make_load(first, line=(0, 0, -0.3))
    assert ("mirrored" in " ".join(tw.run(tw.make_analysis("static")).Warnings)) == is_mirrored


def test_path_takes_the_plane_of_a_step():
    material = steel()
    thin, deep = (
        tw.make_member(
            line((x, 0, 0), (x + 1000, 0, 0)),
            tw.make_standard_section("rectangle", h=h, b=100),
            material,
            anchor="top",
        )
        for x, h in ((0, 200), (1000, 300))
    )
    tw.make_support(deep, "end", "fixed")
    tw.make_load(thin, "start", (1000, 0, 0))
    result = tw.run(tw.make_analysis("path", max_factor=1))
    assert abs(tw.probe(result, deep, 500, factor=1)["My"]) == approx(1000 * 50, rel=1e-3)


def test_path_refuses_a_beam_that_its_anchor_sets_aside():
    section, material = tw.make_standard_section("box", h=150, b=100, t=6), steel()
    posts = [tw.make_member(line((x, 0, 0), (x, 0, 3000)), section, material) for x in (0, 4000)]
    beam = tw.make_member(line((0, 0, 3000), (4000, 0, 3000)), section, material, anchor=(50, 0))
    tw.make_support(posts, "start", "fixed")
    tw.make_load(beam, line=(0, 0, -5))
    with pytest.raises(tw.GeometryError, match="not plane: an anchor"):
        tw.run(tw.make_analysis("path", max_factor=1))
