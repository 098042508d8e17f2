"""Where members are joined. The expected places follow from the geometry that is drawn."""

from dataclasses import replace
from itertools import pairwise
from math import cos, pi, radians, sin, tan

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from thinwall_solvers.arrays import group_labels
from thinwall_solvers.errors import InputError
from thinwall_solvers.model.attachments import Hinge, Support
from thinwall_solvers.model.axis import Axis
from thinwall_solvers.model.joints import connect
from thinwall_solvers.model.material import Material
from thinwall_solvers.model.member import Member
from thinwall_solvers.model.section import Section

STEEL = Material(E=210e3, G=81e3)
SQUARE = Section.from_constants(A=100**2, Iy=100**4 / 12, Iz=100**4 / 12, J=1.4e7)
REACH = 50


def member(name, *points, reach=REACH, kind="beam", **options):
    """A line through two points or an arc through three. (x, z) is in the plane y = 0."""
    points = [(p[0], 0, p[1]) if len(p) == 2 else p for p in points]
    axis = Axis.line(*points) if len(points) == 2 else Axis.arc(*points)
    return Member(axis, SQUARE, STEEL, reach=reach, kind=kind, name=name, **options)


def chain(points, name="p", **options):
    return [member(f"{name}{k}", *ends, **options) for k, ends in enumerate(pairwise(points))]


def polar(radius, degrees, center=(0, 0)):
    return center[0] + radius * cos(radians(degrees)), center[1] + radius * sin(radians(degrees))


def circle(name, radius, **options):
    axis = Axis.arc((radius, 0, 0), (0, 0, radius), (-radius, 0, 0))
    whole = replace(axis, length=2 * axis.length, sweep=2 * axis.sweep)
    return Member(whole, SQUARE, STEEL, name=name, **options)


def nodes(members, found=None):
    """The places that move as one, each as (name, x)."""
    joints = (found or connect(members, (), ())).joints
    pairs = [((j.first, j.first_x), (j.second, j.second_x)) for j in joints]
    assert len(set(map(frozenset, pairs))) == len(pairs)
    number = {place: k for k, place in enumerate(sorted({p for pair in pairs for p in pair}))}
    ends = np.array([[number[p] for p in pair] for pair in pairs], dtype=int).reshape(-1, 2)
    groups = {}
    for (k, x), label in zip(number, group_labels(len(number), *ends.T), strict=True):
        groups.setdefault(label, []).append((members[k].name, x))
    return sorted(map(sorted, groups.values()))


def text(members, found=None):
    """Such as "a 0 = b end; b 500 = c 0", to 0.001. Only exact ends are called so."""
    length = {m.name: m.length for m in members}

    def word(name, x):
        return "0" if x == 0 else "end" if x == length[name] else f"{x:.3f}".rstrip("0")

    groups = [[f"{n} {word(n, x)}".rstrip(".") for n, x in node] for node in nodes(members, found)]
    return "; ".join(map(" = ".join, groups))


def warnings(members, supports=(), hinges=()):
    return [finding.text() for finding in connect(members, supports, hinges).findings]


def brace(name, x, degrees, short=0.0, **options):
    """It points at (x, 0), and ends `short` above that."""
    start = polar(short / sin(radians(degrees)), degrees, (x, 0))
    return member(name, start, polar(1500, degrees, (x, 0)), **options)


CHORD = member("chord", (0, 0), (4000, 0))


@pytest.mark.parametrize("reach", [0, REACH])
@pytest.mark.parametrize(
    "points",
    [
        [(0, z) for z in range(0, 3001, 20)],
        [(x, 0) for x in (0, 2925, 2975, 6000)],
        [(x, 0) for x in (0, 3000, 3000.1, 3000.11, 5999.99, 6000)],
        [(0, 0), (3000, 0), (3000, 0.01), (6000, 0.01)],
        [polar(500, angle) for angle in range(0, 181, 2)],
        [(20 * k, 15 * (k % 2)) for k in range(30)],
    ],
    ids=["column", "short piece", "slivers", "step", "arc", "zigzag"],
)
def test_pieces_are_joined_to_their_neighbors_alone(points, reach):
    pieces = chain(points, reach=reach)
    expected = [sorted([(a.name, a.length), (b.name, 0)]) for a, b in pairwise(pieces)]
    assert nodes(pieces) == sorted(expected)
    assert warnings(pieces) == []


def test_sliver_between_noisy_ends_is_not_skipped():
    ends = [(0, 3000), (3000.001, 3000.1), (3000.102, 6000)]
    pieces = [member(name, (a, 0), (b, 0)) for name, (a, b) in zip("abc", ends, strict=True)]
    assert text(pieces) == "a end = b 0; b end = c 0"


@pytest.mark.parametrize("short", [0, 50])
def test_close_branches_leave_their_host_free_between_them(short):
    arms = [
        member(f"a{x}", (x, short * cos(x), short * sin(x)), (x, 500 * cos(x), 500 * sin(x)))
        for x in range(100, 1000, 30)
    ]
    assert text([CHORD, *arms]) == "; ".join(f"{a.name} 0 = chord {a.name[1:]}" for a in arms)


@pytest.mark.parametrize("short", [0, 50, -20])
@pytest.mark.parametrize("degrees", [20, 45, 70])
@pytest.mark.parametrize("gap", [60, 150])
def test_k_joint_keeps_its_gap(gap, degrees, short):
    """With ends on the chord's axis, at its face, and a little past its axis."""
    overrun = max(-short, 0) / sin(radians(degrees))
    gap += 2 * overrun
    members = [
        CHORD,
        brace("a", 2000, 180 - degrees, short),
        brace("b", 2000 + gap, degrees, short),
    ]
    assert nodes(members) == [
        [("a", approx(overrun)), ("chord", approx(2000))],
        [("b", approx(overrun)), ("chord", approx(2000 + gap))],
    ]
    assert warnings(members) == []


@pytest.mark.parametrize("kind", ["beam", "truss"])
def test_braces_that_cross_past_the_chord_are_not_tied(kind):
    members = [CHORD, brace("a", 2000, 135, -45, kind=kind), brace("b", 2060, 45, -45, kind=kind)]
    assert text(members) == "a 63.64 = chord 2000; b 63.64 = chord 2060"


def test_braces_nearer_to_each_other_than_to_the_chord():
    members = [CHORD, brace("a", 2045, 135, 50), brace("b", 1955, 45, 50)]
    assert text(members) == "a 0 = chord 2045; b 0 = chord 1955"


@pytest.mark.parametrize("short", [0, 50])
@pytest.mark.parametrize("kink", [0, 200])
def test_branch_near_the_junction_of_two_pieces(short, kink):
    members = [*chain([(0, 0), (2000, 0), (4000, -kink)]), brace("b", 1990, 60, short)]
    assert text(members) == "b 0 = p0 1990; p0 end = p1 0"


def test_crossings_are_joined_only_within_reach():
    def cross(y, reach):
        return [member("a", (0, 0), (600, 800), reach=reach), member("b", (0, y, 800), (600, y, 0))]

    assert text(cross(0, REACH)) == text(cross(100, REACH)) == "a 500 = b 500"
    assert text(cross(60, 0)) == ""
    drawn = [replace(bar, reach=0) for bar in cross(0, 0)]
    assert text(drawn) == "" and "a and b pass through each other" in warnings(drawn)[0]


def test_small_closed_figures_keep_every_exact_joint():
    triangle = chain([(0, 0), (30, 0), (0, 40), (0, 0)])
    assert text(triangle) == "p0 0 = p2 end; p0 end = p1 0; p1 end = p2 0"
    grating = [member(f"x{k}", (-500, k), (500, k)) for k in (0, 20, 40)]
    grating += [member(f"z{k}", (k, -500), (k, 500)) for k in (0, 20, 40)]
    assert list(map(len, nodes(grating))) == [2] * 9


def test_members_that_stop_short_of_one_node():
    spokes = [member(f"s{k}", polar(20 + 3 * k, 40 * k), polar(900, 40 * k)) for k in range(9)]
    assert nodes(spokes) == [[(spoke.name, 0) for spoke in spokes]]


def test_short_battens_join_both_chords():
    members = [CHORD, member("top", (0, 120), (4000, 120))]
    members += [member(f"b{x}", (x, 50), (x, 70)) for x in (500, 560)]
    assert text(members) == (
        "b500 0 = chord 500; b500 end = top 500; b560 0 = chord 560; b560 end = top 560"
    )


def test_polygon_that_leaves_a_line_at_a_tangent_is_joined_once():
    bow = chain([polar(2000, angle, (2000, 2000)) for angle in np.arange(-90, -50, 0.5)])
    assert [node for node in nodes([CHORD, *bow]) if node[0][0] == "chord"] == [
        [("chord", approx(2000)), ("p0", 0)]
    ]


ARCH = member("arch", (1000, 0), (0, 1000), (-1000, 0))


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ([polar(1000, 37), (0, 0)], f"arch {1000 * radians(37):.3f} = b 0"),
        ([polar(950, 37), (0, 0)], f"arch {1000 * radians(37):.3f} = b 0"),
        ([(500, 0), (500, 820)], f"arch {1000 * pi / 3:.3f} = b end"),
        ([(-700, 1000), (900, 1000)], f"arch {500 * pi:.3f} = b 700"),
        ([(-700, 1080), (900, 1080)], f"arch {500 * pi:.3f} = b 700"),
        ([(500, 1500), (0, 1000), (-500, 1500)], f"arch {500 * pi:.3f} = b {250 * pi:.3f}"),
        ([(1000, 0), (0, -1000), (-1000, 0)], "arch 0 = b 0; arch end = b end"),
        ([(1000, 0), (1500, -500), (2000, 0)], "arch 0 = b 0"),
        ([(2000, 0), (1000, 1000), (0, 0)], f"arch {1000 * pi / 3:.3f} = b {2000 * pi / 3:.3f}"),
        ([(0, 1000), (900, 1000)], f"arch {500 * pi:.3f} = b 0"),
        ([(1060, 0), (0, 1060), (-1060, 0)], ""),
    ],
)
def test_arcs_touch_exactly(other, expected):
    members = [ARCH, member("b", *other)]
    assert (text(members), warnings(members)) == (expected, [])


def test_circle_is_closed():
    assert text([circle("ring", 40, reach=REACH)]) == text([circle("ring", 900)])
    assert text([circle("ring", 900)]) == "ring 0 = ring end"
    members = [circle("ring", 900, reach=REACH), member("b", (950, -300), (950, 300))]
    assert text(members) == "b 300 = ring 0 = ring end"
    assert text([member("hook", polar(40, -10), (0, 40), polar(40, 190))]) == ""


@pytest.mark.parametrize("ends", [(0, 4000), (4000, 0), (500, 900), (10, 10.01)])
@pytest.mark.parametrize("noise", [0, 0.02])
def test_member_inside_another_is_refused(ends, noise):
    members = [CHORD, member("copy", (ends[0], noise), (ends[1], noise))]
    with pytest.raises(InputError, match=r"(copy lies inside chord|chord lies inside copy), so"):
        connect(members, (), ())
    assert "lies inside" in connect(members, (), (), is_draft=True).findings[0].text()


def test_arc_inside_a_ring_is_refused():
    with pytest.raises(InputError, match="b lies inside ring"):
        connect(
            [circle("ring", 900), member("b", polar(900, -20), (900, 0), polar(900, 9))], (), ()
        )


def test_partial_overlap_is_told_unless_it_is_noise():
    [told] = warnings([CHORD, member("b", (3700, 0), (6000, 0))])
    assert "overlap by 300" in told
    members = [CHORD, member("b", (3999.95, 0), (6000, 0))]
    assert (text(members), warnings(members)) == ("b 0 = chord end", [])


@pytest.mark.parametrize("post", [[], [member("post", (2990, 0), (2990, 900))]])
def test_bars_in_a_row_that_both_overrun_have_one_joint(post):
    bars = [
        member(n, (a, 0), (b, 0), kind="truss") for n, a, b in [("a", 0, 3030), ("b", 2970, 6000)]
    ]
    found, x = connect([*bars, *post], (), ()), 2990 if post else 3000
    assert text([*bars, *post], found) == f"a {x} = b {x - 2970}" + " = post 0" * len(post)
    assert (found.pins[0][1], found.pins[1][0]) == approx((x, x - 2970))


def portal(overrun, kind="beam", reach=0):
    posts = [member(name, (x, 0), (x, 3000), reach=reach) for name, x in (("l", 0), ("r", 4000))]
    beam = member("beam", (-overrun, 3000), (4000 + overrun, 3000), reach=reach, kind=kind)
    return [beam, *posts], [Support(post, "start", "fixed") for post in posts]


@pytest.mark.parametrize("reach", [0, REACH])
def test_release_on_an_overrun_acts_at_the_joint(reach):
    members, supports = portal(30, reach=reach)
    hinges = [Hinge(members[0], at) for at in ("start", "end", 27, 33, 4027, 4030)]
    found = connect(members, supports, hinges)
    assert [h.at for h in found.hinges] == approx([30, 4030, 30, 33, 4027, 4030])
    assert [h.whole for h in found.hinges] == [True, True, True, False, False, False]
    assert found.findings == ()
    assert connect(*portal(30, "truss", reach), ()).pins == {0: approx((30, 4030))}


def test_release_on_an_overrun_of_several_pieces():
    members = [*chain([(x, 3000) for x in (-30, -20, 4000, 4030)]), *portal(0)[0][1:]]
    hinges = connect(members, (), [Hinge(members[0], "start"), Hinge(members[2], "end")]).hinges
    assert [(h.member.name, h.at, h.whole) for h in hinges] == [
        ("p1", approx(20), True),
        ("p1", 4020, False),
    ]


def test_release_without_effect_is_told_once():
    members, supports = portal(600)
    [told] = warnings(
        members, supports, [Hinge(members[0], at, name=at) for at in ("start", "end")]
    )
    assert told.startswith("end and start: a hinge on a free end")
    [told] = warnings(*portal(600, "truss"))
    assert told.startswith("beam: an end of the truss bar")


def test_hinge_at_a_support():
    members = [CHORD, member("bracket", (60, 0), (60, 300))]
    hinge = Hinge(CHORD, "start")
    found = connect(members, [Support(CHORD, "start", "fixed")], [hinge])
    assert (found.hinges, found.findings) == ((hinge,), ())
    [moved] = connect([CHORD], [Support(CHORD, 40, "fixed")], [hinge]).hinges
    assert (moved.at, moved.whole) == (40, True)


@pytest.mark.parametrize("kind", ["truss", "beam"])
def test_released_end_across_a_corner_has_one_joint(kind):
    corner = [member("beam", (0, 0), (4000, 0)), member("post", (0, 0), (0, 3000))]
    bar = member("bar", (-30, 60), (1170, -840), kind=kind)
    found = connect([*corner, bar], (), [Hinge(bar, "start")] if kind == "beam" else ())
    assert text([*corner, bar], found) == "bar 37.5 = post 37.5; beam 0 = post 0"


def test_truss_bar_across_a_doubled_chord_has_one_joint():
    members = [CHORD, member("twin", (0, 60), (4000, 60))]
    members.append(member("bar", (900, -20), (900, 2000), kind="truss"))
    assert text(members) == "bar 20 = chord 900 = twin 900"


def test_rigid_joint_just_inside_a_hinge_is_told():
    members, supports = portal(30)
    hinges = [Hinge(members[0], "start")]
    [told] = warnings(members, [*supports, Support(members[0], "start", "uy")], hinges)
    assert told.startswith("beam is joined rigidly to l only 30 from its hinged end")


def braced_bay(kind, level=0, **options):
    """Two rafters, and an X of braces at a level under the purlin that spans between them."""
    rafters = [member(name, (x, 0, 0), (x, 4000, 0)) for name, x in (("l", 0), ("r", 5000))]
    return rafters + [
        member(name, (0, y, level), (5000, 4000 - y, level), kind=kind, **options)
        for name, y in (("a", 0), ("b", 4000))
    ]


@pytest.mark.parametrize("kind", ["truss", "tension only"])
@pytest.mark.parametrize("height", [0, 15, 80])
@pytest.mark.parametrize("y", [2000, 1000, 60])
@pytest.mark.parametrize("stops", [(0, 5000), (0, 2500, 5000), (-80, 5080)])
def test_braces_pass_each_other_and_a_purlin(kind, height, y, stops):
    members = braced_bay(kind) + chain([(x, y, height) for x in stops])
    on_braces = {(n, round(x)) for node in nodes(members) for n, x in node if n in "ab"}
    assert on_braces == {("a", 0), ("a", 6403), ("b", 0), ("b", 6403)}
    assert warnings(members) == []


@pytest.mark.parametrize("reach", [0, REACH])
@pytest.mark.parametrize("flags", [(True, True), (False, True)])
def test_braces_that_the_user_joins(reach, flags):
    first, second = (braced_bay("truss", reach=reach, join_crossings=flag) for flag in flags)
    assert "a 3201.562 = b 3201.562" in text(first[:3] + second[3:])


@pytest.mark.parametrize("reach", [0, REACH])
def test_bar_passes_under_a_joint_of_other_members(reach):
    struts = chain([(x, 0, 20) for x in (0, 2000, 4000)], kind="truss", reach=reach)
    members = [*struts, member("bar", (0, -2000, 0), (4000, 2000, 0), kind="truss", reach=reach)]
    assert text(members) == "p0 end = p1 0"
    assert not any("misses" in told for told in warnings(members))


@pytest.mark.parametrize("kind", ["truss", "beam"])
@pytest.mark.parametrize("short", [0, 40, -40])
def test_members_end_on_a_chord_that_is_one_bar(kind, short):
    chord = member("chord", (0, 0), (4000, 0), kind="truss")
    members = [chord, brace("post", 1000, 90, short, kind=kind)]
    assert text(members) == f"chord 1000 = post {max(-short, 0)}"


@pytest.mark.parametrize("reach", [0, REACH])
@pytest.mark.parametrize("noise", [0, 0.05])
def test_purlins_in_a_row_end_on_their_rafter(reach, noise):
    purlins = chain([(1000, y, noise) for y in (-3000, 0, 3000)], reach=reach)
    rafter = member("rafter", (0, 0), (4000, 0), reach=reach)
    assert text([*purlins, rafter]) == "p0 end = p1 0 = rafter 1000"


def test_pieces_that_end_elsewhere_only_cross():
    purlins = chain([(1000, y, 0) for y in (-3000, 500, 3000)], reach=0)
    assert text([*purlins, member("rafter", (0, 0), (4000, 0), reach=0)]) == "p0 end = p1 0"


@pytest.mark.parametrize("cuts", [(), (0,)])
@pytest.mark.parametrize(("aside", "is_told"), [(2, True), (20, True), (120, False)])
def test_a_beam_that_just_misses_the_column_that_it_crosses_is_told(cuts, aside, is_told):
    beam = chain([(x, 0, 0) for x in (-3000, *cuts, 3000)], "b", reach=0)
    column = chain([(0, aside, z) for z in (-3000, *cuts, 3000)], "c", reach=0)
    assert ("pass through each other" in "".join(warnings(beam + column))) == is_told


def test_braces_that_meet_at_the_soffit_of_a_beam_are_told():
    beam = member("beam", (0, 3000), (8000, 3000), reach=0)
    braces = chain([(0, 0), (4000, 2950), (8000, 0)], kind="truss", reach=0)
    assert "misses beam by 50" in "".join(warnings([beam, *braces]))


def test_gerber_hinge_just_past_a_column_stays():
    members, supports = portal(80)
    members.append(member("span", (4080, 3000), (8000, 3000), reach=0))
    found = connect(members, supports, [hinge := Hinge(members[0], "end")])
    assert (found.hinges, found.findings) == ((hinge,), ())


@pytest.mark.parametrize("gap", [0.1, -0.1])
def test_drawing_noise_is_joined(gap):
    members = [replace(CHORD, reach=0), member("tie", (0, 1500), (4000, gap), reach=0)]
    assert (text(members), warnings(members)) == ("chord end = tie end", [])


@pytest.mark.parametrize("gap", [5, -5, 80])
def test_near_misses_are_told_in_one_finding(gap):
    members = [replace(CHORD, reach=0)]
    members += [member(f"b{x}", (x, gap * x / 500), (x, 900), reach=0) for x in (500, 600)]
    [told] = warnings(members)
    assert told.startswith(f"An end of b500 misses chord by {abs(gap)}, so")
    assert told.endswith("The same holds for b600.")


def test_gap_between_supported_ends_is_meant():
    first, second = (
        member("a", (0, 0), (3000, 0), reach=0),
        member("b", (3020, 0), (6000, 0), reach=0),
    )
    roller, pin = Support(first, "end", "fork"), Support(second, "start", "pinned")
    assert warnings([first, second], [roller, pin]) == []
    assert "by 20" in warnings([first, second], [roller])[0]


@pytest.mark.parametrize("reach", [0, REACH])
def test_members_side_by_side_are_neither_joined_nor_told(reach):
    members = [replace(CHORD, reach=reach), member("b", (0, 60), (4000, 60), reach=reach)]
    members.append(member("c", (700, -60), (900, -60), reach=reach))
    assert (text(members), warnings(members)) == ("", [])


def test_nothing_to_join():
    assert connect([], (), ()).joints == connect([CHORD], (), ()).joints == ()


def untidy_girder(random):
    """The points of each member: ends that are exact, noisy, short or long, and an arch."""

    def short():
        return random.choice([0, 0, 0.05, 50, random.uniform(-30, 70)])

    drawn = [[(-short(), 0, 0), (3000, 0, 0)], [(0, 0, 800), (3000 + short(), 0, 800)]]
    for x in np.cumsum(random.uniform(20, 400, 8)):
        lean, side = tan(random.uniform(-0.8, 0.8)), random.choice([0, 0, 0, 40])
        drawn.append([(x + lean * z, side, z) for z in (short(), 800 - short())])
    drawn.append([(300, 0, 800 + short()), (1500, 0, 1500), (2700, 0, 800 + short())])
    drawn.append([(x := random.uniform(900, 2100), 0, 800), (x, 0, random.uniform(1350, 1600))])
    return drawn


def redrawn(whole, random, turn):
    """In pieces, each turned in space and perhaps reversed, with the place on `whole` of its x."""
    cuts = random.uniform(0, whole.length, random.integers(4))
    cuts = np.append(cuts, cuts[:1] + 5).clip(0, whole.length)
    cuts = cuts[:-1] if whole.axis.sweep else np.append(cuts, random.choice([0, 0.01, 15]))
    for a, b in pairwise(np.unique([0, *cuts, whole.length])):
        a, b = random.permutation([a, b])
        points = turn.apply(whole.axis.point(np.linspace(a, b, 3 if whole.axis.sweep else 2)))
        yield member(whole.name, *(points + 700), reach=whole.reach), a, np.sign(b - a)


@pytest.mark.parametrize("seed", range(12))
def test_joints_do_not_depend_on_how_the_model_is_drawn(seed):
    random = np.random.default_rng(seed)
    reach = random.choice([0, REACH, REACH])
    members = [member(f"m{k}", *own, reach=reach) for k, own in enumerate(untidy_girder(random))]
    turn = Rotation.random(random_state=seed)
    pieces = [piece for whole in members for piece in redrawn(whole, random, turn)]
    pieces = [pieces[k] for k in random.permutation(len(pieces))]
    named = [replace(piece, name=str(k)) for k, (piece, *_) in enumerate(pieces)]
    origin = {str(k): (piece.name, a, sign) for k, (piece, a, sign) in enumerate(pieces)}
    found = [
        {origin[k][0]: origin[k][1] + origin[k][2] * x for k, x in node} for node in nodes(named)
    ]
    expected = list(map(dict, nodes(members)))

    def key(node):
        return sorted((name, round(x + 0.123, 1)) for name, x in node.items())

    found = sorted((node for node in found if len(node) > 1), key=key)
    assert found == [approx(node, abs=1e-4) for node in sorted(expected, key=key)]
    assert len(warnings([piece for piece, *_ in pieces])) == len(warnings(members))


@pytest.mark.parametrize("angle", [1, 3, 5, 8])
def test_beams_that_cross_at_a_shallow_angle(angle):
    def both(reach):
        rays = (("a", angle / 2), ("b", -angle / 2))
        return [member(name, polar(-9000, d), polar(9000, d), reach=reach) for name, d in rays]

    assert nodes(both(REACH)) == [[("a", approx(9000)), ("b", approx(9000))]]
    assert "pass through each other" in repr(connect(both(0), (), ()).findings)


@pytest.mark.parametrize("overrun", [100, 200, 600])
def test_tie_that_overruns_a_flat_rafter(overrun):
    slope = 0.09
    rafter = member("rafter", (-400, -400 * tan(slope)), (5000, 5000 * tan(slope)))
    members = [rafter, member("tie", (-overrun, 0), (5000, 0))]
    assert nodes(members) == [[("rafter", approx(400 / cos(slope))), ("tie", approx(overrun))]]
    assert not connect(members, (), ()).findings


@pytest.mark.parametrize("drop", [0, 10])
@pytest.mark.parametrize("lap", [1, 5, 20])
def test_gerber_hinge_stays_in_a_lap_beside_a_column(lap, drop):
    span = member("span", (0, 0), (4080 + lap, 0))
    members = [
        span,
        member("hung", (4080, 0), (8080, -drop)),
        member("post", (4000, -3000), (4000, 0)),
    ]
    found = connect(members, (), [Hinge(span, "end", "ry")])
    assert nodes(members, found) == [
        [("hung", approx(lap / 2, abs=0.5)), ("span", approx(4080 + lap / 2, abs=0.5))],
        [("post", 3000), ("span", approx(4000))],
    ]
    assert found.hinges[0].at == approx(4080 + lap / 2, abs=0.5)
