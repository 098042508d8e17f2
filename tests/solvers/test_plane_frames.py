"""Plane frames at a small load, by finite and by boundary elements, against beam theory."""

from dataclasses import replace
from itertools import pairwise
from math import inf, pi

import numpy as np
import pytest
from pytest import approx

from plane_models import BOTH, force
from thinwall_solvers.errors import MechanismError
from thinwall_solvers.laminate.plies import BeamSection
from thinwall_solvers.laminate.response import solve_response
from thinwall_solvers.laminate.spans import Beams
from thinwall_solvers.laminate.spectrum import buckling_modes, natural_modes
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.nonlinear.buckling import linear_buckling
from thinwall_solvers.nonlinear.newton import Newton
from thinwall_solvers.nonlinear.path import StopCriteria, follow_path
from thinwall_solvers.plane.layout import (
    Layout,
    Place,
    PlaneBow,
    PlaneHinge,
    PlaneLoad,
    PlaneMember,
    PlaneSupport,
)
from thinwall_solvers.plane.mesh import mesh_layout
from thinwall_solvers.plane.recovery import member_results, reactions
from thinwall_solvers.plane.study import (
    CreepOptions,
    ModeImperfection,
    imperfect_mesh,
    solve_creep,
)

E, H, B, L = 2e5, 300.0, 20.0, 6000.0
EA, EI = E * B * H, E * B * H**3 / 12
GA = 5 / 6 * EA / 2
EULER = pi**2 * EI / L**2
UP = (1j,)


def beam(start, end, **more):
    return PlaneMember("Beam", complex(start), complex(end), 0, (H,), (B,), KelvinChain(E), **more)


def support(member, x, fixed=BOTH, clamped=False, offset=0.0, **more):
    return PlaneSupport("Support", Place(member, x, offset), fixed, clamped, **more)


def line(member, start, end, *values):
    return PlaneLoad(lines=((Place(member, start), Place(member, end), values),))


def row(points, **more):
    """Members from point to point, and their joints."""
    members = tuple(beam(a, b, **more) for a, b in pairwise(points))
    return members, tuple((Place(k, m.length), Place(k + 1, 0)) for k, m in enumerate(members[:-1]))


def beams_of(layout, shear=GA):
    count = len(layout.members)
    return Beams(layout, (BeamSection(EA, 0, EI, shear, I0=1e-4),) * count, (1,) * count)


class Finite:
    def __init__(self, layout):
        mesh = mesh_layout(layout)
        last = follow_path(mesh.continuum, StopCriteria(factor=1)).steps[-1]
        assert last.factor == approx(1)
        self.members, self.reactions = member_results(layout, mesh, [last]), reactions(mesh, last)

    def _at(self, name, member, x):
        own = self.members[member]
        return np.interp(x, own.x.ravel(), getattr(own, name).ravel())

    def deflection(self, member, x):
        return self._at("displacement", member, x).imag

    def moment(self, member, x):
        return abs(self._at("moment", member, x))


class Boundary:
    def __init__(self, layout, shear=GA):
        self.layout, self.response = layout, solve_response(beams_of(layout, shear))
        self.reactions = self.response.reactions()

    def deflection(self, member, x):
        u, w = self.response.at(member, np.array([float(x)]))[0, :2]
        return (self.response.spans.direction(member) * complex(u, w)).imag

    def moment(self, member, x):
        return abs(self.response.at(member, np.array([float(x)]))[0, 5])


either = pytest.mark.parametrize("solve", [Finite, Boundary])


def close(expected, rel=1e-4):
    expected = np.array(expected, dtype=float)
    return approx(expected, abs=rel * np.abs(expected).max())


def test_shear_strain_is_timoshenkos_with_the_materials_own_modulus():
    for along in (1, np.exp(0.7j)):
        timber = beam(0, L * along, shear_ratio=0.05)
        layout = Layout(
            (timber,), (support(0, 0, clamped=True),), (force(Place(0, L), 1j * along),)
        )
        tip = Finite(layout).members[0].displacement[0, -1, -1] / along
        assert tip.imag == approx(L**3 / 3 / EI + L / (5 / 6 * 0.05 * EA), rel=1e-5)


def test_free_curvature_bows_a_beam_without_stress():
    heat = PlaneLoad(heating=((0, 1e-5, 2e-8), (0, 1e-5, 0.0)))
    found = Finite(Layout((beam(0, L),), (support(0, 0), support(0, L, UP)), (heat,)))
    assert found.deflection(0, L / 2) == approx(2e-8 * L**2 / 8, rel=1e-3)
    assert found.members[0].displacement[0, -1, -1].real == approx(2e-5 * L, rel=1e-3)
    assert found.moment(0, L / 2) < 1e-4 * EI * 2e-8


def test_a_heated_bar_between_two_pins_has_no_unknowns():
    bar = beam(0, L, kind="truss")
    layout = Layout((bar,), (support(0, 0), support(0, L)), (PlaneLoad(heating=((0, 1e-5, 0),)),))
    assert Finite(layout).reactions[:, 0] == close([1e-5 * EA, -1e-5 * EA])
    assert solve_creep(layout, ModeImperfection(), CreepOptions()).verdict == "stable"


MECHANISMS = {
    "one pin": (*row([0, L]), (support(0, 0),), ()),
    "an L on one pin": (*row([0, 3000j, 3000j + L]), (support(0, 0),), ()),
    "rollers": (*row([0, L * np.exp(0.3j)]), (support(0, 0, UP), support(0, L, UP)), ()),
    "three hinges in line": (
        *row([0, L]),
        (support(0, 0), support(0, L)),
        (PlaneHinge(Place(0, 2000)),),
    ),
    "four bars": (
        *row([0, L * 1j, L + L * 1j, L], kind="truss"),
        (support(0, 0), support(2, L)),
        (),
    ),
    "a loose member": ((beam(0, L), beam(1j, L + 1j)), (), (support(0, 0, clamped=True),), ()),
    "a long chain": (
        *row(100 * np.arange(150) + 50j * (np.arange(150) % 2), kind="truss"),
        (support(0, 0),),
        (),
    ),
}


@pytest.mark.parametrize("name", MECHANISMS)
def test_a_mechanism_is_named(name):
    members, joints, supports, hinges = MECHANISMS[name]
    layout = Layout(members, supports, (force(Place(0, 0), -1j),), joints, hinges)
    for solve in (
        Finite,
        Boundary,
        lambda own: solve_creep(own, ModeImperfection(), CreepOptions()),
    ):
        with pytest.raises(MechanismError, match=r"Beam is a mechanism: it can s.*Add a support"):
            solve(layout)


def test_a_shell_needs_only_a_support_along_its_axis():
    wall = replace(beam(3000, 3000 + 1000j), depths=(10,), widths=())
    layout = Layout((wall,), (support(0, 0, UP),), (force(Place(0, 1000), -1j),), axisymmetric=True)
    assert Finite(layout).reactions == close([[0, 1, 0]])
    with pytest.raises(MechanismError, match="slide along the axis"):
        Finite(replace(layout, supports=(support(0, 0, (1 + 0j,)),)))


def in_pieces(cuts, *loads, turn=1):
    members, joints = row(turn * np.array([0, *cuts, L]))
    ends = support(0, 0), support(len(cuts), members[-1].length, (1j * turn,))
    return Layout(members, ends, loads, joints)


@pytest.mark.parametrize("cuts", [(3000, 3000.1), (0.1, 3000), (2900, 3000), (3000, 3000.01, 5999)])
def test_slivers_change_nothing(cuts):
    k = cuts.index(3000) + 1
    layout = in_pieces(cuts, force(Place(k, 0), -1j))
    for found, shear in (
        (Finite(layout), GA),
        (Boundary(layout), GA),
        (Boundary(layout, inf), inf),
    ):
        assert -found.deflection(k, 0) == approx(L**3 / 48 / EI + L / 4 / shear, rel=1e-5)
        assert found.moment(k, 0) == approx(L / 4, rel=1e-5)
        assert found.reactions == close([[0, 0.5, 0]] * 2, 1e-5)
    (first,), rigid = natural_modes(beams_of(layout, inf), 1)
    assert (first.value, rigid) == approx(((pi / L) ** 2 * (EI / 1e-4) ** 0.5, 0), rel=1e-5)


@pytest.mark.parametrize("cuts", [(), (3000, 3000.1), tuple(np.arange(1, 20) * 300.0)])
def test_a_column_in_pieces_buckles_as_a_whole(cuts):
    turn = np.exp(1j)
    layout = in_pieces(cuts, turn=turn)
    layout = replace(layout, loads=(force(layout.supports[1].place, -turn),))
    # A fifth of the depth, so that it hardly shortens first.
    slender = replace(layout, members=tuple(replace(m, depths=(H / 5,)) for m in layout.members))
    path = follow_path(mesh_layout(slender).continuum, StopCriteria(critical_points=1))
    assert path.critical_points[0].factor == approx(1 / (125 / EULER + 5 / GA), rel=3e-4)
    engesser = 1 / (1 / EULER + 1 / GA)
    assert buckling_modes(beams_of(layout), 1)[0].value == approx(engesser, rel=1e-5)


@pytest.mark.parametrize("length", [0.1, 20, 3000])
def test_a_rigid_link(length):
    members = beam(0, length, kind="rigid"), beam(length, length + L)
    joints = ((Place(0, length), Place(1, 0)),)
    loads = (force(Place(1, L), -1j),)
    found = Finite(Layout(members, (support(0, 0, clamped=True),), loads, joints))
    assert -found.deflection(1, L) == approx(L**3 / 3 / EI + L / GA, rel=1e-4)
    assert found.reactions == close([[0, 1, L + length]], 1e-6)
    assert found.moment(0, 0) == approx(L + length, rel=1e-5)


@either
def test_each_support_of_a_joint_has_its_own_reaction(solve):
    stiffness = 1 / (L**3 / 3 / EI + L / GA)
    supports = (
        support(0, 0, (1 + 0j,)),
        support(0, 0, UP),
        support(0, 0, (), True),
        support(0, L, (), springs=((1j, stiffness),)),
        support(0, L, (), springs=((1j, 2 * stiffness),)),
    )
    found = solve(Layout((beam(0, L),), supports, (force(Place(0, L), 3 - 4j),)))
    expected = [[-3, 0, 0], [0, 1, 0], [0, 0, 1], [0, 1, 0], [0, 2, 0]]
    assert found.reactions / (1, 1, L) == close(expected)


@either
@pytest.mark.parametrize(
    "supports, expected",
    [
        ([support(0, 0, clamped=True, offset=-150)], [[-3, 4, 4 * L + 450]]),
        ([support(0, 0, offset=-150, rotation_spring=1e12)], [[-3, 4, 4 * L + 450]]),
        (
            [support(0, 0, offset=-150), support(0, 0, (1 + 0j,), offset=150)],
            [[4 * L / 300 - 1.5, 4, 0], [-4 * L / 300 - 1.5, 0, 0]],
        ),
        (
            [
                support(0, 0, UP, offset=-150),
                support(0, 0, (1 + 0j,), offset=150),
                support(0, L, UP),
            ],
            [[0, 450 / L, 0], [-3, 0, 0], [0, 4 - 450 / L, 0]],
        ),
    ],
)
def test_supports_off_the_axis(solve, supports, expected):
    found = solve(Layout((beam(0, L),), tuple(supports), (force(Place(0, L), 3 - 4j),)))
    assert found.reactions == close(expected, 1e-5)


@either
def test_a_hinge_at_a_clamp_turns_about_its_own_place(solve):
    supports = support(0, 0, clamped=True, offset=-150), support(0, L, UP)
    loads = (force(Place(0, L / 2), 3 - 4j),)
    found = solve(Layout((beam(0, L),), supports, loads, hinges=(PlaneHinge(Place(0, 0)),)))
    assert found.reactions == approx(np.array([[-3, 2, 450], [0, 2, 0]]), abs=2e-3)


@either
def test_a_member_runs_on_through_a_pin(solve):
    """A beam with an overhang is pinned on a post, which so takes no moment."""
    members = beam(0, L), beam(4000 - 3000j, 4000)
    supports = support(0, 0, UP), support(1, 0, clamped=True)
    joints, hinges = ((Place(0, 4000), Place(1, 3000)),), (PlaneHinge(Place(0, 4000), whole=True),)
    found = solve(Layout(members, supports, (force(Place(0, L), -1j),), joints, hinges))
    assert found.reactions == approx(np.array([[0, -0.5, 0], [0, 1.5, 0]]), abs=2e-3)
    assert found.moment(0, 4000) == approx(2000, rel=1e-4)


@either
@pytest.mark.parametrize("kind", ["beam", "truss"])
@pytest.mark.parametrize("start, end", [(0, L), (2, L - 1), (1000, 1002), (1500, 4000)])
def test_a_triangular_line_load_balances(solve, kind, start, end):
    supports = support(0, 0), support(0, L, UP)
    load = line(0, start, end, 0j, -2j / (end - start))
    share = (start + 2 * end) / 3 / L
    found = solve(Layout((beam(0, L, kind=kind),), supports, (load, force(Place(0, L), 1e-3))))
    assert found.reactions == close([[-1e-3, 1 - share, 0], [0, share, 0]], 1e-6)


@either
def test_a_truss_bar_bends_between_its_pins(solve):
    bar = beam(-200, L + 300, kind="truss", pins=(200, L + 200))
    supports = support(0, 200, clamped=True), support(0, L + 200, UP, True)
    found = solve(Layout((bar,), supports, (force(Place(0, 3200), -1j),)))
    assert -found.deflection(0, 3200) == approx(L**3 / 48 / EI + L / 4 / GA, rel=1e-4)
    assert found.reactions == close([[0, 0.5, 0]] * 2)


@either
def test_a_distributed_moment(solve):
    turning = PlaneLoad(line_moments=((Place(0, 0), Place(0, L), (1.0, 1.0)),))
    found = solve(Layout((beam(0, L),), (support(0, 0, clamped=True),), (turning,)))
    assert found.deflection(0, L) == approx(L**3 / 3 / EI, rel=1e-4)
    assert found.moment(0, L / 4) == approx(0.75 * L, rel=1e-4)
    assert found.reactions == close([[0, 0, -L]])


def test_tangent_with_hinges_springs_and_distributed_moments():
    members = beam(0, L), beam(L + 50, L + 50 + 3000j)
    supports = support(0, 0, offset=-150), support(1, 3000, (), offset=90, springs=((1j, 1e5),))
    load = PlaneLoad(
        ((Place(1, 0, 80), 1e6 + 2e6j, 0.0),),
        line_moments=((Place(0, 500), Place(0, 4000), (1e6, 3e6)),),
    )
    joints, hinges = ((Place(0, L), Place(1, 0)),), (PlaneHinge(Place(1, 0), 1e9),)
    body = mesh_layout(Layout(members, supports, (load,), joints, hinges)).continuum
    at, step = np.random.default_rng(0).normal(size=(2, body.free.shape[1])) * [[0.05], [1e-6]]
    ahead, behind = (body.linearize(at + s * step, np.ones(1)).residual for s in (1, -1))
    assert body.linearize(at, np.ones(1)).tangent @ step == approx((ahead - behind) / 2, rel=1e-5)


def test_a_bow_over_several_members_grows_as_one():
    cuts = [0, 1000, 1000.1, 3000, L]
    layout = in_pieces(cuts[1:-1])
    members = tuple(
        replace(m, depths=(H / 5,), bows=(PlaneBow(0, m.length, 6.0, (pi * a / L, pi * b / L)),))
        for m, (a, b) in zip(layout.members, pairwise(cuts), strict=True)
    )
    push = force(layout.supports[1].place, -0.2 / (125 / EULER + 5 / GA))
    found = Finite(replace(layout, members=members, loads=(push,)))
    assert found.deflection(3, 0) == approx(6 * 0.2 / 0.8, rel=1e-3)


def test_bows_alternate_within_a_member():
    bows = PlaneBow(0, 2000, 4.0), PlaneBow(2000, L, -8.0)
    layout = replace(in_pieces(()), members=(beam(0, L, bows=bows),))
    mesh = mesh_layout(layout)
    x, y = mesh.members[0].x.ravel(), mesh.continuum.points[mesh.members[0].nodes, 1].mean(axis=2)
    expected = np.where(x < 2000, 4 * np.sin(pi * x / 2000), -8 * np.sin(pi * (x - 2000) / 4000))
    assert y.ravel() == approx(expected, abs=1e-9)


def test_the_mode_of_an_imperfection_counts_the_constant_loads():
    """Of two columns, that with the smaller growing load buckles first, under a constant one."""
    members = beam(0, L), beam(1000j, 1000j + L)
    supports = tuple(s for k in (0, 1) for s in (support(k, 0), support(k, L, UP)))
    loads = (
        force(Place(0, L), -2),
        force(Place(1, L), -1),
        force(Place(1, L), -0.9 * EULER, constant=True),
    )
    layout = Layout(members, supports, loads)
    mesh = imperfect_mesh(layout, ModeImperfection(0, 5.0))
    moved = np.abs(mesh.continuum.points - mesh_layout(layout).continuum.points)[:, 1]
    assert [moved[own.nodes].max() for own in mesh.members] == approx([0, 5], abs=1e-3)


@pytest.mark.parametrize("bow", [0, 6])
@pytest.mark.parametrize("growing", [0, 1000])
def test_constant_loads_above_the_long_term_critical_load_are_not_called_stable(bow, growing):
    column = beam(0, L, bows=(PlaneBow(0, L, bow),))
    column = replace(column, material=KelvinChain(E, ((E, 10 * E),)))
    loads = force(Place(0, L), -0.6 * EULER, constant=True), force(Place(0, L), -growing)
    layout = replace(in_pieces((), *loads), members=(column,))
    study = solve_creep(layout, ModeImperfection(), CreepOptions(duration=1))
    assert (study.verdict, study.long_term_factor, study.too_perfect) == ("growing", 0, not bow)


def test_a_column_buckles_between_many_stiff_springs():
    column, bays = replace(beam(0, 5 * L), depths=(H / 30,)), 20
    springs = [support(0, x, (), springs=((1j, 1e6),)) for x in np.linspace(0, 5 * L, bays + 1)]
    layout = Layout((column,), (support(0, 0), *springs), (force(Place(0, 5 * L), -1),))
    (found,) = linear_buckling(Newton(mesh_layout(layout).continuum)).factors
    assert found == approx(EULER / 30**3 * (bays / 5) ** 2, rel=3e-4)


def test_creep_without_a_load():
    study = solve_creep(in_pieces(()), ModeImperfection(), CreepOptions())
    assert (study.verdict, study.instantaneous_factor) == ("stable", inf)
