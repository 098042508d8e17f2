from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from frames import FIXED, FORK, I_BEAM, PINNED, STEEL, bar, beam, chain, hinge, load, support
from thinwall_solvers.frame.buckling import critical_factor
from thinwall_solvers.frame.model import Frame
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.section.constants import Constants

# I 500 x 200 x 8 x 12, by its centerlines.
GIRDER = Constants(A=8704, Iy=3.632e8, Iz=1.602e7, J=3.137e5, Cw=9.526e11)
DECAY = np.sqrt(STEEL.E * I_BEAM.Cw / (STEEL.G * I_BEAM.J))


def ridge(degrees, backwards=False):
    top, foot = (3000, 0, 3000 * np.tan(np.radians(degrees / 2))), (6000, 0, 0)
    members = bar((0, 0, 0), top, GIRDER), bar(*[top, foot][:: -1 if backwards else 1], GIRDER)
    end = 0 if backwards else members[1].length
    supports = support(0, PINNED, global_axes=True), support(end, FORK, 1, global_axes=True)
    moments = load(0, global_axes=True, ry=1e6), load(end, 1, global_axes=True, ry=-1e6)
    return Frame(members, supports, moments)


@pytest.mark.parametrize("backwards", [False, True])
def test_ridge_of_five_degrees(backwards):
    """CalculiX with S8R shells gives 226.8 kNm. With free warping at the ridge it is 111."""
    assert critical_factor(ridge(5, backwards)) == approx(226.8, rel=0.05)


def test_no_jump_at_any_angle():
    """Cutting the warping at once would halve the factor."""
    factors = [critical_factor(ridge(degrees)) for degrees in np.arange(0, 50, 0.5)]
    assert np.abs(np.diff(np.log(factors))).max() < 0.05


def twist(members, last, **more):
    """At the tip of a cantilever along X, under a unit torque."""
    tip = members[last].length
    frame = Frame(members, (support(0, FIXED),), (load(tip, last, rx=1),), **more)
    return solve_statics(frame).motion.at(last, np.array([tip]))[0, 3]


def vlasov(length):
    return (length - DECAY * np.tanh(length / DECAY)) / (STEEL.G * I_BEAM.J)


@pytest.mark.parametrize("degrees", [15, 40, 90])
@pytest.mark.parametrize("pieces", [1, 2])
def test_branch_does_not_restrain_warping(degrees, pieces):
    host = chain([(x, 0, 0) for x in np.linspace(0, 4000, pieces + 1)])
    x, y = 1000 * np.cos(np.radians(degrees)), 1000 * np.sin(np.radians(degrees))
    branch = bar((2000, 0, 0), (2000 + x, y, 0))
    assert twist((*host, branch), pieces - 1) == approx(vlasov(4000), rel=1e-6)


def test_pieces_joined_only_through_a_third_member():
    members = (*chain([(0, 0, 0), (2000, 0, 0), (4000, 0, 0)]), bar((2000, 0, 0), (2000, 900, 0)))
    star = {"joints": ((2, 0, 0, 2000), (2, 0, 1, 0)), "joins_touching": False}
    assert twist(members, 1, **star) == approx(vlasov(4000), rel=1e-6)


@pytest.mark.parametrize("kind", ["beam", "rigid"])
@pytest.mark.parametrize("step", [(0.1, 0, 0), (0, 0.1, 0), (0.05, 0.05, 0.05)])
def test_warping_crosses_a_jog(step, kind):
    first, jog, last = chain(np.cumsum([(0, 0, 0), (2000, 0, 0), step, (2000, 0, 0)], axis=0))
    assert twist((first, replace(jog, kind=kind), last), 2) == approx(vlasov(4000), rel=1e-3)


def test_spring_across_a_hinge_restrains_warping():
    """As stiff as a long member is itself, it takes half of the bimoment."""
    frame = beam(40 * DECAY, [support(0, FIXED)], [load(40 * DECAY, rx=1)])
    spring = hinge(0, 0, "warp", warp=STEEL.E * I_BEAM.Cw / DECAY)
    result = solve_statics(replace(frame, hinges=(spring,)))
    assert result.resultants.at(0, np.zeros(1))[0, 6] == approx(-DECAY / 2, rel=1e-5)
