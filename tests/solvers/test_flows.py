from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from reference_cases import SECTIONS
from shapes import circle, drawing, polyline, rectangle, reference_walls, solid, thin
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.section.flows import ALONG, Flows
from thinwall_solvers.section.moduli import elastic_modulus, plastic_modulus
from thinwall_solvers.section.profile import outline_profile
from thinwall_solvers.section.standard import i_section
from thinwall_solvers.section.stresses import outline_stresses, wall_stresses
from thinwall_solvers.section.thin import solve_walls

NESTED = [rectangle(0, 90 + 60j), circle(15, 30 + 25j), polyline(45 + 25j, 120 + 25j, 130 + 70j)]


def section_named(name):
    return (
        thin(*NESTED)[0]
        if name == "nested"
        else solve_walls(reference_walls(SECTIONS[name]["inputs"]))
    )


def resultant(flows, flow):
    """The force, and the torque about the shear center."""
    curves, at = flows.section.around_shear_center, ALONG.points[:, None]
    force = flow * curves.tangent(at)
    torque = flows.integral((curves.at(at).conj() * force).imag)
    return complex(flows.integral(force.real), flows.integral(force.imag)), torque


@pytest.mark.parametrize("name", [*SECTIONS, "nested"])
def test_flows_sum_to_their_resultants(name):
    section = section_named(name)
    flows, c = Flows(section), section.constants
    for force in (1, 1j):
        found, torque = resultant(flows, flows.of_shear(force))
        assert (found, torque / c.polar_radius) == approx((force, 0), abs=1e-7)
    for flow, share in (
        (flows.of_uniform_torque, flows.J_cells / c.J),
        (flows.of_warping_torque, c.Cw > 0),
    ):
        found, torque = resultant(flows, flow)
        assert (found * c.polar_radius, torque) == approx((0, float(share)), abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_redrawing_changes_nothing_that_it_should_not(seed):
    random = np.random.default_rng(seed)
    curves = drawing(*NESTED).curves
    thickness = random.uniform(0.5, 2, len(curves))
    scale, turn, mirror = 10 ** random.uniform(-2, 2), np.exp(7j * random.random()), seed % 2

    def moved(points):
        return (points.conjugate() if mirror else points) * turn * scale + 1e5 * (1 + 1j)

    redrawn = Curves.between(
        moved(curves.start), moved(curves.end), curves.sweep * (1 - 2 * mirror)
    )
    redrawn = redrawn.divided(random.integers(1, 4, len(redrawn)))
    redrawn = redrawn.flipped(random.random(len(redrawn)) < 0.5)[random.permutation(len(redrawn))]
    first, _ = thin(curves, thickness=thickness)
    second, _ = thin(redrawn, thickness=thickness[redrawn.source] * scale)
    a, b = first.constants, second.constants
    found = b.A / scale**2, b.I1 / scale**4, b.I2 / scale**4, b.J / scale**4, b.Cw / scale**6
    assert found == approx((a.A, a.I1, a.I2, a.J, a.Cw), rel=1e-7)
    assert b.beta_w == approx(a.beta_w * (1 - 2 * mirror), rel=1e-6)
    assert abs(b.centroid + b.shear_center - moved(a.centroid + a.shear_center)) < 1e-6 * scale
    assert (second.walls.wall_count, Flows(second).mu) == approx(
        (first.walls.wall_count, Flows(first).mu)
    )


@pytest.mark.parametrize("noise", [-1e-9, 0, 1e-9])
@pytest.mark.parametrize(("corner", "angle"), [(90 + 60j, 90), (60 + 90j, 0), (60 + 60j, 0)])
def test_principal_axes_do_not_flip_on_round_off(noise, corner, angle):
    c = thin(rectangle(0, corner))[0].constants
    assert np.degrees(replace(c, Iyz=noise * c.Iy, Iy=c.Iy * (1 + noise)).principal_angle) == angle


def test_shear_area_of_a_tube_is_half_its_area():
    assert Flows(thin(circle(50))[0]).shear_area(1j) == approx(100 * np.pi)


def test_solid_rectangle():
    profile = outline_profile(drawing(rectangle(0, 20 + 60j)))
    assert profile.shear_area(1j) == approx(1000, rel=1e-4)
    assert elastic_modulus(profile.skin, profile.constants, 1) == approx(20 * 60**2 / 6)
    assert plastic_modulus(profile.skin, 1j) == approx(60 * 20**2 / 4)
    # Timoshenko and Goodier's table gives 0.267 for sides of 3 to 1.
    for slot, shear in ((5, 1.5 / 1200), (6, 1 / (0.267 * 60 * 20**2))):
        assert abs(profile.stresses.peaks(np.eye(8)[slot])[1][0]) == approx(shear, rel=3e-3)


def test_plastic_modulus_of_a_tee_and_a_disc():
    tee = outline_profile(
        drawing(polyline(0, 10, 10 + 90j, 55 + 90j, 55 + 100j, -45 + 100j, -45 + 90j, 90j, 0))
    )
    assert plastic_modulus(tee.skin, 1) == approx(100 * (9.5**2 + 0.5**2) / 2 + 900 * 45.5)
    assert plastic_modulus(circle(30), 1) == approx(60**3 / 6, rel=1e-4)


@pytest.mark.parametrize("kind", ["outline", "centerlines"])
def test_stresses_in_a_thin_i_section(kind):
    b, h, t = 100, 200, 0.5
    if kind == "outline":
        stresses = outline_stresses(solid(*i_section(h + t, b, t, t)))
    else:
        flanges = [polyline(-b / 2 + z, b / 2 + z) for z in (0, h * 1j)]
        stresses = wall_stresses(Flows(thin(*flanges, polyline(0, h * 1j), thickness=t)[0]))
    Iy, flange = t * h * h * (b / 2 + h / 12), t * b**3 / 12
    expected = [
        1 / (t * (2 * b + h)), (h + t) / 2 / Iy, b / 4 / flange, b / 2 / (h * flange),
        0.75 / (b * t), (b * h / 2 + h * h / 8) / Iy, 3 / (t * t * (2 * b + h)), 1.5 / (h * b * t),
    ]  # fmt: skip
    found = [abs(stresses.peaks(unit)[slot // 4][0]) for slot, unit in enumerate(np.eye(8))]
    # A junction raises the stress of uniform torsion, so read that one in the middle of the web.
    found[6] = abs(stresses.shear[..., 2].flat[np.abs(stresses.points).argmin()])
    assert found == approx(expected, rel=0.02 if kind == "outline" else 1e-9)
    value, at = stresses.peaks(np.array([100, 1e5, -1e4, 0, 0, 0, 0, 0]))[0]
    assert (value > 0, at) == (True, approx(50 + 100.25j))


def test_outline_and_centerlines_agree_on_the_sense_of_shear():
    loads = np.array([0, 0, 0, 0, 300, 1000, 2e4, 9e4])
    outline = outline_stresses(solid(rectangle(0, 101 + 41j), rectangle(1 + 1j, 100 + 40j)))
    walls = wall_stresses(Flows(thin(rectangle(0, 100 + 40j), thickness=1)[0]))
    for point in (50.5 + 5j, -25 + 20.5j, -49.5 - 10j):
        a, b = (s.under(loads)[1].flat[np.abs(s.points - point).argmin()] for s in (outline, walls))
        assert a == approx(b, rel=0.05, abs=0.3)
