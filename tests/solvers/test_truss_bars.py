"""Where the torque of a truss bar goes, and pins on members that run past their joints."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from frames import (
    FIXED,
    FORK,
    I_BEAM,
    PINNED,
    STEEL,
    UNSYMMETRIC,
    bar,
    beam,
    hinge,
    imbalance,
    load,
    seven,
    support,
    uniform,
)
from thinwall_solvers.errors import MechanismError
from thinwall_solvers.frame.buckling import critical_factor
from thinwall_solvers.frame.model import Frame, SectionPoint
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.section.constants import Constants

E, G = STEEL.E, STEEL.G
BOX = Constants(A=1900, Iy=2.9e6, Iz=2.9e6, J=4.3e6)
POSTS = tuple(bar((x, 0, 0), (x, 0, 3000), BOX, "Post", (1, 0, 0)) for x in (0, 4000))
FEET = tuple(support(0, FIXED, k, global_axes=True) for k in (0, 1))


def tie(backwards=False, section=BOX, overrun=0):
    ends = [(-overrun, 0, 3000), (4000 + overrun, 0, 3000)][:: -1 if backwards else 1]
    return bar(*ends, section, "Bar", kind="truss", pins=(overrun, 4000 + overrun))


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("overrun", [0, 30])
def test_torque_of_an_arm_reaches_the_posts(backwards, overrun):
    arm = bar((1000, 0, 3000), (1000, 1000, 3000), BOX)
    frame = Frame((*POSTS, tie(backwards, overrun=overrun), arm), FEET, (load(1000, 3, uz=-2e3),))
    result = solve_statics(frame)
    post, near, far = 3000 / (E * BOX.Iy), 1000 / (G * BOX.J), 3000 / (G * BOX.J)
    shares = np.array([post + far, post + near]) / (2 * post + near + far)
    assert result.reactions[:, 3] == approx(2e6 * shares)
    assert not result.unheld.any()


def test_unloaded_bar_does_not_restrain_its_joints():
    frame = Frame((*POSTS, tie()), FEET, (load(3000, 0, global_axes=True, rx=1e6),))
    assert solve_statics(frame).reactions[:, 3] == approx([-1e6, 0], abs=1e-3)


def test_torque_on_a_bar_adds_to_the_other_loads():
    loads = load(3000, 0, global_axes=True, rx=1e6), load(1000, 2, rx=10)
    reactions = solve_statics(Frame((*POSTS, tie()), FEET, loads)).reactions
    assert reactions[:, 3] == approx([-1e6 - 5, -5], abs=1e-3)


def test_torque_of_its_weight_reaches_the_posts():
    weight = uniform(2, SectionPoint(0j), uz=-1)
    frame = Frame((*POSTS, tie(section=UNSYMMETRIC)), FEET, line_loads=(weight,))
    result = solve_statics(frame)
    assert result.reactions[:, 3] == approx(0, abs=1e-3)
    assert not result.unheld.any()


@pytest.mark.parametrize("held", [0, 1])
def test_torque_goes_to_the_one_joint_that_can_take_it(held):
    ends = [support(x, PINNED if k == held else "uy uz") for k, x in enumerate((0, 4000))]
    result = solve_statics(Frame((tie(),), tuple(ends), (load(1000, rx=5),)))
    assert result.reactions[held, 3] == approx(-5)
    twist = result.motion.at(0, np.array([1000.0]))[0, 3]
    assert twist == approx(5 * (1000, 3000)[held] / (G * BOX.J))


def test_torque_that_nothing_takes_is_refused():
    ends = support(0, "ux uy uz"), support(4000, "uy uz")
    arm = bar((2000, 0, 3000), (2000, 1000, 3000), BOX, "Arm")
    for frame in (
        Frame((tie(),), ends, (load(1000, rx=5),)),
        Frame((tie(), arm), ends, (load(1000, 1, uz=1),)),
    ):
        with pytest.raises(MechanismError, match=r"Bar is a mechanism: a torque"):
            solve_statics(frame)
    along_the_arm = Frame((tie(), arm), ends, (load(1000, 1, ux=1),))
    assert solve_statics(along_the_arm).reactions[:, 1] == approx([-0.5, -0.5])
    propped = Frame((tie(), arm), (*ends, support(1000, "uz", 1)), (load(500, 1, uz=-4),))
    assert solve_statics(propped).reactions[:, 2] == approx([1, 1, 2])


def test_weight_of_channels_in_a_pure_truss_is_accounted_for():
    corners = (0, 0, 0), (3000, 0, 0), (1000, 0, 2000)
    bars = tuple(
        bar(corners[k - 1], corners[k], UNSYMMETRIC, z_axis=(0, 0, 1), kind="truss")
        for k in range(3)
    )
    fixes = "uy uz", "ux uy uz", "uy"
    feet = tuple(support(bars[k].length, fixes[k], k, global_axes=True) for k in range(3))
    weights = (replace(uniform(k, SectionPoint(0j), uz=-1), global_axes=True) for k in range(3))
    frame = Frame(bars, feet, line_loads=tuple(weights))
    result = solve_statics(frame)
    assert imbalance(frame, result) < 1e-12
    assert not result.unheld[:3].any()
    assert 0 < np.abs(result.unheld).max() < 110 * sum(b.length for b in bars)


def test_hinged_ends_far_apart_are_no_joint():
    bars = (
        bar((0, 0, 0), (2000, 0, 0), BOX, kind="truss"),
        bar((2000, 0, 900), (4000, 0, 900), BOX, kind="truss"),
    )
    ends = support(0, "uy uz"), support(2000, "uy uz"), support(2000, "ux uy uz", 1)
    frame = Frame(bars, ends, (load(0, ux=1),), joints=((0, 2000, 1, 0),))
    with pytest.raises(MechanismError, match="only hinged ends"):
        solve_statics(frame)


def test_bar_buckles_between_its_pins():
    strut = bar((0, 0, 0), (6100, 0, 0), kind="truss", pins=(50, 6050))
    ends = support(50, FIXED), support(6050, "uy uz rx ry rz")
    factor = critical_factor(Frame((strut,), ends, (load(6050, ux=-1),)))
    assert factor == approx(np.pi**2 * E * I_BEAM.Iz / 6000**2, rel=1e-5)


@pytest.mark.parametrize("spring", [0, 2e10])
def test_whole_hinge_is_a_pin_under_a_continuous_beam(spring):
    loads = [uniform(uz=-1), load(6000, uz=-500, ux=-2e3)]
    pinned = beam(6000, [support(0, PINNED), support(4000, FIXED)], loads)
    pinned = replace(
        pinned, hinges=(replace(hinge(0, 4000, "ux ry rz warp", ry=spring), whole=True),)
    )
    ends = [support(0, PINNED), support(4000, FORK, springs=seven(ry=spring))]
    plain = beam(6000, ends, loads)
    assert solve_statics(pinned).reactions == approx(solve_statics(plain).reactions, abs=1e-4)
    assert critical_factor(pinned) == approx(critical_factor(plain), rel=1e-6)


def test_whole_hinge_can_be_a_mechanism():
    seesaw = beam(6000, [support(3000, FIXED)], [load(0, uz=1)])
    with pytest.raises(MechanismError, match="swing about its y axis"):
        solve_statics(replace(seesaw, hinges=(replace(hinge(0, 3000, "ry"), whole=True),)))


@pytest.mark.parametrize(("section", "plane"), [(BOX, None), (UNSYMMETRIC, (0, 1, 0))])
def test_plain_truss_leaves_nothing_to_the_ground(section, plane):
    section = replace(section, shear_center=section.shear_center.real)
    corners = (0, 0, 0), (3000, 0, 0), (1000, 0, 2000)
    bars = tuple(bar(corners[k - 1], corners[k], section, kind="truss") for k in range(3))
    fixes = "uy uz", "ux uy uz", "uy"
    feet = tuple(support(bars[k].length, fixes[k], k, global_axes=True) for k in range(3))
    frame = Frame(bars, feet, (load(0, global_axes=True, uz=-1),), plane_normal=plane)
    result = solve_statics(frame)
    assert not result.unheld.any()
    assert imbalance(frame, result) < 1e-12
