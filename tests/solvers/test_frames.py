from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.spatial.transform import Rotation

from frames import (
    FIXED,
    FORK,
    I_BEAM,
    PINNED,
    STEEL,
    UNSYMMETRIC,
    bar,
    beam,
    forked,
    hinge,
    load,
    seven,
    support,
    uniform,
    with_mass,
)
from shapes import rectangle, thin
from thinwall_solvers.errors import InputError, InstabilityError, MechanismError
from thinwall_solvers.frame import refinement
from thinwall_solvers.frame.buckling import solve_buckling
from thinwall_solvers.frame.model import Frame, Hinge, LineLoad, PointMass, SectionPoint
from thinwall_solvers.frame.second_order import Bow, Imperfection, solve_second_order
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.frame.vibration import solve_vibration
from thinwall_solvers.linalg.frontal import Dissection
from thinwall_solvers.section.constants import Constants

E, G = STEEL.E, STEEL.G
EULER = np.pi**2 * E * I_BEAM.Iz / 6000**2
TUBE = Constants(A=1000, Iy=1e6, Iz=1e6, J=2e6)


def factors(frame, count=1):
    return [mode.factor for mode in solve_buckling(frame, count).modes]


def test_box_under_restrained_torsion_is_benscoters():
    box = thin(rectangle(0, 400 + 100j))[0].constants
    mu, L = 0.36, 600
    k = np.sqrt(mu * G * box.J / (E * box.Cw))
    result = solve_statics(beam(L, [support(0, FIXED)], [load(L, rx=1)], box))
    x = np.linspace(0, L, 13)
    forces, shape = result.resultants.at(0, x), np.sinh(k * (L - x)) / np.cosh(k * L)
    assert forces[:, 6] == approx(-mu / k * shape, abs=1e-4 * mu / k)
    assert forces[:, 8] == approx(mu * np.cosh(k * (L - x)) / np.cosh(k * L), abs=1e-3)
    twist = (x - mu / k * (np.tanh(k * L) - shape)) / (G * box.J)
    assert result.motion.at(0, x)[:, 3] == approx(twist, rel=1e-4, abs=1e-18)


@pytest.mark.parametrize("span", [(1000, 2500), (0.4, 5999.5), (3000, 3000.5)])
def test_partial_load(span):
    patch = LineLoad(name="Patch", member=0, span=span, at_start=seven(uz=-1), at_end=seven(uz=-3))
    length = span[1] - span[0]
    right = 2 * length * (span[0] + 7 / 12 * length) / 6000
    assert solve_statics(forked(6000, [patch])).reactions[:, 2] == approx(
        [2 * length - right, right], rel=2e-4
    )


def test_constant_load_is_not_scaled():
    moments = [load(0, ry=1e6), load(6000, ry=-1e6)]
    twist = (G * I_BEAM.J + np.pi**2 * E * I_BEAM.Cw / 6000**2) / I_BEAM.polar_radius**2
    exact = I_BEAM.polar_radius * np.sqrt((EULER - 5e5) * (twist - 5e5)) / 1e6
    assert factors(forked(6000, [*moments, replace(load(6000, ux=-5e5), constant=True)])) == approx(
        [exact]
    )
    with pytest.raises(InputError, match="held constant buckle"):
        factors(forked(6000, [*moments, replace(load(6000, ux=-1e6), constant=True)]))


def test_hinge_with_a_spring_in_a_propped_cantilever():
    EI, k = E * I_BEAM.Iy, 3 * E * I_BEAM.Iy / 6000
    frame = beam(6000, [support(0, FIXED), support(6000, FORK)], [uniform(uz=-1)])
    result = solve_statics(replace(frame, hinges=(hinge(0, 0, "ry", ry=k),)))
    assert abs(result.reactions[0, 4]) == approx(6000**2 / 8 / (1 + 3 * EI / (k * 6000)))


def test_hinge_within_a_member():
    frame = beam(6000, [support(0, FIXED), support(6000, FORK)], [load(4000, uz=-1)])
    result = solve_statics(replace(frame, hinges=(hinge(0, 2000, "ry rz"),)))
    assert result.reactions[:, 2] == approx([0.5, 0.5])
    with pytest.raises(MechanismError, match=r"swing about its y axis.*release less"):
        solve_statics(replace(forked(6000, []), hinges=(hinge(0, 2000, "ry"),)))


def girder(bays, missing=()):
    """A space truss of triangular section on three feet."""
    rings = [
        [(1000.0 * i, y, z) for y, z in ((0, 0), (900, 0), (450, 800))] for i in range(bays + 1)
    ]
    lines = [(ring[k], ring[k - 1]) for ring in rings for k in range(3)]
    lines += [(a[k], b[k - step]) for a, b in pairwise(rings) for k in range(3) for step in (0, 1)]
    bars = tuple(
        bar(a, b, TUBE, f"Bar{k}", (0.3, 0.5, 0.9), kind="truss")
        for k, (a, b) in enumerate(lines)
        if k not in missing
    )
    feet = tuple(support(0, "ux uy uz", k, global_axes=True) for k in range(3))
    return Frame(bars, feet, (load(0, 3 * bays + 2, global_axes=True, uz=-1),))


@pytest.mark.parametrize("bays", [1, 30])
def test_space_truss(bays):
    result = solve_statics(girder(bays))
    assert result.reactions[:, 2].sum() == approx(1)
    assert result.reactions[2, 0] == approx(-1000 * bays / 800)
    assert np.abs(result.resultants.values[..., 1:]).max() < 1e-5
    with pytest.raises(MechanismError, match=r"Bar\d+ is a mechanism"):
        solve_statics(girder(bays, missing=[len(girder(bays).members) - 1]))


def test_truss_bar_of_unsymmetric_section_buckles_as_on_forks():
    ends = support(0, "ux uy uz"), support(6000, "uy uz")
    strut = Frame(
        (bar((0, 0, 0), (6000, 0, 0), UNSYMMETRIC, kind="truss"),), ends, (load(6000, ux=-1),)
    )
    assert factors(strut, 3) == approx(factors(forked(6000, [load(6000, ux=-1)], UNSYMMETRIC), 3))


def test_warping_around_a_corner_can_be_made_continuous():
    members = bar((0, 0, 0), (3000, 0, 0)), bar((3000, 0, 0), (3000, 3000, 0))
    frame = Frame(members, (support(0, FIXED),), (load(3000, 1, uz=1),))
    corner = np.array([3000.0])
    assert solve_statics(frame).resultants.at(0, corner)[0, 6] == approx(0, abs=1)
    joined = solve_statics(replace(frame, hinges=(Hinge("Joint", 1, 0, continuous_warping=True),)))
    assert joined.motion.at(0, corner)[0, 6] == approx(joined.motion.at(1, 0 * corner)[0, 6])


def test_plane_analysis_finds_the_mode_in_its_plane():
    frame = replace(forked(6000, [load(6000, ux=-1)], UNSYMMETRIC), plane_normal=(0, 1, 0))
    assert factors(frame, 2) == approx(np.array([1, 4]) * np.pi**2 * E * UNSYMMETRIC.Iy / 6000**2)
    with pytest.raises(InputError, match="Load acts out of the plane"):
        factors(replace(frame, point_loads=(load(50, uy=1),)))


@pytest.mark.parametrize("iterate", [False, True])
@pytest.mark.parametrize(
    "flaw", [Imperfection(bows=(Bow(0, 20),)), Imperfection(mode_amplitude=20)]
)
def test_bowed_column(flaw, iterate):
    result = solve_second_order(forked(6000, [load(6000, ux=-0.6 * EULER)]), flaw, iterate)
    x = np.array([0.0, 3000])
    assert result.statics.motion.at(0, x)[1, 1] == approx(30, rel=1e-5)
    forces = result.statics.resultants.at(0, x)
    assert np.array([forces[1, 5], forces[0, 1]]) == approx(
        np.array([-1, np.pi / 6000]) * 0.6 * EULER * 50, rel=1e-4
    )
    assert result.statics.reactions[:, 1] == approx(0, abs=1e-3)


def test_leaning_cantilever():
    column = bar((0, 0, 0), (0, 0, 3000), TUBE, z_axis=(1, 0, 0))
    frame = Frame((column,), (support(0, FIXED),), (load(3000, ux=-2e4),))
    k = np.sqrt(2e4 / E / 1e6)
    result = solve_second_order(frame, Imperfection(sway=(0.005, 0, 0))).statics
    assert abs(result.reactions[0, 4]) == approx(2e4 * 0.005 * np.tan(3000 * k) / k)


def test_bowed_beam_twists_under_moment():
    critical = 237.1211e6
    frame = forked(6000, [load(0, ry=critical / 2), load(6000, ry=-critical / 2)])
    middle = solve_second_order(frame, Imperfection(bows=(Bow(0, 9),))).statics.motion.at(
        0, np.array([3000.0])
    )[0]
    assert (middle[1], abs(middle[3])) == approx((3, 3 * EULER / (critical / 2)), rel=1e-4)


def test_tie_under_a_transverse_load_acts_as_a_cable():
    wire = Constants(A=80, Iy=500, Iz=500, J=1000)
    frame = beam(
        6000,
        [support(0, FIXED), support(6000, "uy uz rx ry rz")],
        [load(6000, ux=1e4), uniform(uz=1)],
        wire,
    )
    frame, k = replace(frame, plane_normal=(0, 1, 0)), np.sqrt(1e4 / E / 500)
    sag = (6000**2 / 8 - 3000 / k * np.tanh(1500 * k)) / 1e4
    assert solve_second_order(frame).statics.motion.at(0, np.array([3000.0]))[0, 2] == approx(
        sag, rel=1e-4
    )


def test_second_order_refuses_the_critical_load():
    with pytest.raises(InstabilityError, match=r"critical factor is 0\.8"):
        solve_second_order(forked(6000, [load(6000, ux=-1.25 * EULER)]))


def test_preload_lowers_the_frequency():
    frame = with_mass(forked(6000, [load(6000, ux=-0.75 * EULER)]))
    free = np.pi / 2 / 6000**2 * np.sqrt(E * I_BEAM.Iz / (7.85e-9 * I_BEAM.A))
    assert solve_vibration(frame, 1, False, preload=True).frequencies == approx([free / 2])


def test_one_mass_has_three_frequencies():
    frame = replace(
        beam(1000, [support(0, FIXED)], [], TUBE),
        masses=(PointMass(name="Mass", member=0, at=1000, mass=2),),
    )
    stiffness = np.array([3 * E * 1e6 / 1e9] * 2 + [E])
    assert solve_vibration(frame, 5).frequencies == approx(np.sqrt(stiffness / 2) / (2 * np.pi))


def test_inner_shapes_are_added_where_a_large_frame_needs_them(monkeypatch):
    nodes = [np.array(index) * 3000.0 for index in product(range(3), range(2), range(4))]
    pairs = [(a, b) for a in nodes for b in nodes if sorted(b - a) == [0, 0, 3000] and b[2] > 0]
    members = tuple(bar(a, b, replace(TUBE, Iy=2e6), z_axis=(1, 2, 3)) for a, b in pairs)
    columns = [k for k, (a, b) in enumerate(pairs) if a[2] != b[2]]
    feet = tuple(support(0, FIXED, k) for k in columns if pairs[k][0][2] == 0)
    frame = with_mass(Frame(members, feet, tuple(load(3000, k, ux=-1, uy=0.01) for k in columns)))
    expected = factors(frame, 4), solve_vibration(frame, 6).frequencies
    monkeypatch.setattr(refinement, "SMALL", 0)
    assert factors(frame, 4) == approx(expected[0], rel=2e-4)
    assert solve_vibration(frame, 6).frequencies == approx(expected[1], rel=2e-4)


@pytest.mark.parametrize("seed", range(5))
def test_reversing_or_turning_hinged_members_changes_nothing(seed):
    random = np.random.default_rng(seed)
    corners, force = random.uniform(-3000, 3000, (3, 3)), random.normal(size=3)
    s = UNSYMMETRIC
    # Seen from its other end, with z kept, a section is mirrored in y.
    mirrored = replace(
        s, shear_center=-s.shear_center.conjugate(), beta_y=-s.beta_y, beta_w=-s.beta_w
    )

    def frame(turn, backwards):
        a, b, c = corners @ turn.T
        up, forces = turn[:, 2], dict(zip(("ux", "uy", "uz"), turn @ force, strict=True))
        second = bar(c, b, mirrored, z_axis=up) if backwards else bar(b, c, s, z_axis=up)
        near, far = (second.length, 0) if backwards else (0, second.length)
        pull = load(second.length / 2, 1, SectionPoint(70j), global_axes=True, **forces)
        return Frame(
            (bar(a, b, s, z_axis=up), second),
            (support(0, FIXED), support(far, PINNED, 1)),
            (pull,),
            hinges=(hinge(1, near, "ry"),),
        )

    other = frame(Rotation.random(random_state=seed).as_matrix(), True)
    assert factors(other, 2) == approx(factors(frame(np.eye(3), False), 2), rel=5e-4)


@pytest.mark.parametrize("release", ["rx", "ry", "rz", "ry rz"])
def test_hinge_with_a_very_stiff_spring_is_no_hinge(release):
    members = (
        bar((0, 0, 0), (3000, 0, 0), UNSYMMETRIC),
        bar((3000, 0, 0), (3000, 2000, 900), UNSYMMETRIC),
    )
    frame = Frame(members, (support(0, FIXED),), (load(2000, 1, ux=-2, uy=1, uz=1),))
    stiff = hinge(1, 0, release, **dict.fromkeys(release.split(), 1e16))
    assert factors(replace(frame, hinges=(stiff,)), 2) == approx(factors(frame, 2), rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_frontal_factors_against_dense_algebra(seed):
    random = np.random.default_rng(seed)
    places = random.random((300, 3)) * [(1, 1, 1), (1, 0, 0), (0, 0, 0), (9, 1, 1)][seed]
    group = random.integers(0, 300, 700)
    near = np.abs(places[group, None] - places[group]).sum(axis=2) <= 0.2
    dense = np.triu(random.normal(size=near.shape) * near * (random.random(near.shape) < 0.1))
    dense += dense.T + np.diag(random.normal(size=700))
    values, right = np.linalg.eigvalsh(dense), random.normal(size=700)
    definite = dense + (1 - values[0]) * np.eye(700)
    order = Dissection(sparse.csr_matrix(dense), group, places)
    assert order.count_negative_eigenvalues(sparse.csr_matrix(dense)) == np.count_nonzero(
        values < 0
    )
    assert order.cholesky(sparse.csr_matrix(definite)).solve(right) == approx(
        np.linalg.solve(definite, right)
    )
