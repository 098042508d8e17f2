"""Slivers and rigid links, beside members that are many orders of magnitude softer."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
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
    chain,
    hinge,
    imbalance,
    load,
    support,
    with_mass,
)
from thinwall_solvers.frame.buckling import critical_factor
from thinwall_solvers.frame.model import Frame, PointMass
from thinwall_solvers.frame.second_order import solve_second_order
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.frame.vibration import solve_vibration
from thinwall_solvers.section.constants import Constants

E = STEEL.E
TUBE = Constants(A=1386, Iy=2.11e6, Iz=2.11e6, J=4.22e6)
BOX = Constants(A=2900, Iy=1.5e7, Iz=5e6, J=1.2e7, Cw=1.6e9, Js=1.5e6)
TURN = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
MAST = bar((0, 0, 0), (0, 0, 8000), TUBE, z_axis=(1, 0, 0))


@pytest.mark.parametrize("section", [UNSYMMETRIC, BOX])
@pytest.mark.parametrize("sliver", [3, 0.1, 0.01])
def test_sliver_changes_nothing(section, sliver):
    forces = {"ux": -2e4, "uy": 50, "uz": -300, "rx": 1e4}
    whole = with_mass(beam(6000, [support(0, FIXED)], [load(6000, **forces)], section))
    points = np.outer([0, 3000, 3000 + sliver, 6000], TURN[0])
    pieces = chain(points, section, z_axis=TURN[2])
    cut = with_mass(Frame(pieces, whole.supports, (load(pieces[2].length, 2, **forces),)))
    middle = np.array([sliver / 2])
    for solve in (solve_statics, lambda frame: solve_second_order(frame).statics):
        found, expected = solve(cut), solve(whole)
        assert found.reactions == approx(expected.reactions, rel=1e-5)
        for name in ("motion", "resultants"):
            assert getattr(found, name).at(1, middle)[0, :6] == approx(
                getattr(expected, name).at(0, 3000 + middle)[0, :6], rel=2e-3
            )
        bimoment = expected.resultants.at(0, np.array([0, 3000 + sliver / 2]))[:, 6]
        assert found.resultants.at(1, middle)[0, 6] == approx(
            bimoment[1], abs=1e-4 * abs(bimoment[0])
        )
    assert critical_factor(cut) == approx(critical_factor(whole), rel=1e-5)
    frequencies = [solve_vibration(frame, 3).frequencies for frame in (cut, whole)]
    assert frequencies[0] == approx(frequencies[1], rel=1e-5)


def test_supports_at_both_ends_of_a_sliver_clamp_it():
    pieces = chain([(0, 0, 0), (0.1, 0, 0), (6000.1, 0, 0)])
    frame = Frame(pieces, (support(0, PINNED), support(0.1, FORK)), (load(6000, 1, uz=-1),))
    assert solve_statics(frame).reactions[:, 2] == approx([-6e4, 6e4 + 1])


@pytest.mark.parametrize("count", [200, 1000])
def test_column_of_many_pieces(count):
    pieces = chain(np.outer(np.linspace(0, 6000, count + 1), TURN[0]), z_axis=TURN[2])
    frame = Frame(pieces, (support(0, FIXED),), (load(6000 / count, count - 1, ux=-1, uz=1e-3),))
    assert imbalance(frame, solve_statics(frame)) < 1e-9
    if count == 200:
        assert critical_factor(frame) == approx(np.pi**2 * E * I_BEAM.Iz / 12000**2, rel=1e-3)


@pytest.mark.parametrize("reach", [(25,), (0.01, 25), (10, 10.5, 11, 25)])
def test_rigid_bracket_on_a_mast(reach):
    links = chain([(x, 0, 8000) for x in (0, *reach)], TUBE, kind="rigid")
    P, last = 8e3, len(links)
    tip = {"member": last, "at": links[-1].length}
    frame = Frame((MAST, *links), (support(0, FIXED),), (load(**tip, uz=-P),))
    assert critical_factor(frame) * P == approx(np.pi**2 * E * TUBE.Iy / 16000**2, rel=1e-4)
    first, second = solve_statics(frame), solve_second_order(frame).statics
    secant = 1 / np.cos(8000 * np.sqrt(P / (E * TUBE.Iy)))
    assert abs(second.reactions[0, 4]) == approx(25 * P * secant, rel=1e-4)
    for result in (first, second):
        assert result.resultants.at(1, np.zeros(1))[0, [2, 4]] == approx([-P, 25 * P], rel=1e-4)
    weighted = replace(frame, masses=(PointMass(name="Lamp", mass=0.1, **tip),))
    frequency = np.sqrt(3 * E * TUBE.Iy / 8000**3 / 0.1) / (2 * np.pi)
    assert solve_vibration(weighted, 1).frequencies == approx([frequency], rel=1e-4)


def test_rigid_link_keeps_its_geometric_stiffness():
    """With a rigid top of length a, a cantilever buckles at k a tan(k L) = 1."""
    top = bar((0, 0, 8000), (0, 0, 8400), TUBE, z_axis=(1, 0, 0), kind="rigid")
    factor = critical_factor(Frame((MAST, top), (support(0, FIXED),), (load(400, 1, ux=-1),)))
    k = np.sqrt(factor / (E * TUBE.Iy))
    assert k * 400 * np.tan(k * 8000) == approx(1, rel=1e-4)


def test_closed_and_hinged_rigid_links():
    corners = [(0, 0, 8000), (30, 0, 8000), (30, 20, 8000), (0, 0, 8000)]
    links = chain(corners, TUBE, kind="rigid")
    frame = Frame(
        (MAST, *links),
        (support(0, FIXED),),
        (load(20, 2, global_axes=True, ux=1),),
        hinges=(hinge(2, 0, "ry rz"),),
    )
    result = solve_statics(frame)
    assert imbalance(frame, result) < 1e-10
    sway = result.motion.at(0, np.array([8000.0]))[0, 2]
    assert sway == approx(8000**3 / (3 * E * TUBE.Iy))


def test_sliver_in_a_plane_frame():
    along = np.array([0.6, 0, 0.8])
    pieces = chain(np.outer([0, 3000, 3000.01, 6000], along), UNSYMMETRIC, z_axis=(0, 0.5, 1))
    whole = (bar((0, 0, 0), 6000 * along, UNSYMMETRIC, z_axis=(0, 0.5, 1)),)
    factors = []
    for members in (pieces, whole):
        push = load(members[-1].length, len(members) - 1, global_axes=True, uz=-1)
        frame = Frame(members, (support(0, FIXED),), (push,), plane_normal=(0, 1, 0))
        assert imbalance(frame, solve_statics(frame)) < 1e-9
        factors.append(critical_factor(frame))
    assert factors[0] == approx(factors[1], rel=1e-5)
