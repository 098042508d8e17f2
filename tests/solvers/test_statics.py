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
    forked,
    load,
    seven,
    support,
    uniform,
)
from thinwall_solvers.errors import ConvergenceError, InputError, MechanismError
from thinwall_solvers.frame.model import Frame, LineLoad, SectionPoint
from thinwall_solvers.frame.statics import solve_statics

EI, GJ = STEEL.E * I_BEAM.Iy, STEEL.G * I_BEAM.J


def test_triangular_load():
    ramp = LineLoad(name="Ramp", member=0, at_start=seven(), at_end=seven(uz=-3))
    result, x = solve_statics(forked(6000, [ramp])), np.linspace(0, 6000, 7)
    sag = 3 * x * (7 * 6000**4 - 10 * 6000**2 * x**2 + 3 * x**4) / (360 * 6000 * EI)
    assert result.motion.at(0, x)[:, 2] == approx(-sag, abs=1e-9)
    assert result.resultants.at(0, x)[:, 4] == approx(-x * (6000**2 - x**2) / 12000, abs=1e-3)
    assert result.reactions[:, 2] == approx([3000, 6000])


@pytest.mark.parametrize("decay", [2, 30, 200, 500, 1000, 5000])
def test_restrained_torsion_at_any_decay_length(decay):
    section = replace(I_BEAM, Cw=decay**2 * GJ / STEEL.E)
    result = solve_statics(beam(3000, [support(0, FIXED)], [load(3000, rx=1)], section))
    x, k = np.linspace(0, 3000, 401), 1 / decay
    B = -decay * (np.exp(-k * x) - np.exp(k * (x - 6000))) / (1 + np.exp(-6000 * k))
    assert result.resultants.at(0, x)[:, 6] == approx(B, abs=2e-4 * abs(B[0]))
    assert result.motion.at(0, x)[-1, 3] == approx((3000 + B[0]) / GJ, rel=1e-5)


def test_spring_under_a_cantilever():
    stiffness = 3 * EI / 3000**3
    supports = [support(0, FIXED), support(3000, "", springs=seven(uz=stiffness))]
    assert solve_statics(beam(3000, supports, [load(3000, uz=-10)])).reactions[:, 2] == approx(
        [5, 5]
    )


def test_member_that_ends_on_the_side_of_another_is_joined():
    members = bar((0, 0, 0), (6000, 0, 0)), bar((2000, 0, 0), (2000, 1000, 0))
    frame = Frame(members, (support(0, PINNED), support(6000, FORK)), (load(1000, 1, uz=-3),))
    assert solve_statics(frame).reactions[:, 2:4] == approx(np.array([[2, 2000], [1, 1000]]))


@pytest.mark.parametrize("seed", range(5))
def test_reactions_balance_the_loads(seed):
    random = np.random.default_rng(seed)
    corners, force = random.uniform(-3000, 3000, (3, 3)), random.normal(size=3)
    section = replace(UNSYMMETRIC, Iyz=2e7)
    members = bar(*corners[:2], section), bar(*corners[1:], section)
    centroid = {"on": SectionPoint(0j), "global_axes": True}
    supports = support(0, FIXED, **centroid), support(members[1].length, "ux uz", 1, **centroid)
    pull = load(members[1].length / 4, 1, **centroid, ux=force[0], uy=force[1], uz=force[2])
    reactions = solve_statics(Frame(members, supports, (pull,))).reactions
    places = np.array([corners[0], corners[2], 0.75 * corners[1] + 0.25 * corners[2]])
    forces = np.vstack([reactions[:, :3], force])
    assert forces.sum(axis=0) == approx(0, abs=1e-8)
    assert np.cross(places, forces).sum(axis=0) + reactions[:, 3:6].sum(axis=0) == approx(
        0, abs=1e-4
    )


def test_the_same_restraint_twice_shares_its_reaction():
    supports = [support(0, PINNED), support(0, FORK), support(6000, FORK)]
    result = solve_statics(beam(6000, supports, [uniform(uz=-1)]))
    assert result.reactions[:, 2] == approx([1500, 1500, 3000])


@pytest.mark.parametrize(
    ("fixes", "message"),
    [
        ([], "Beam has no support"),
        ([FORK, FORK], "Beam is a mechanism: it can slide along its axis. Fix ux"),
        (["ux uy uz", "uy uz"], "spin about its axis"),
        ([PINNED, "uz"], r"swing about its z axis through the point \(0, 0, 0\)"),
        (["ux uz rx", "uy uz"], r"swing about its z axis through the point \(6000, 0, 0\)"),
    ],
)
def test_mechanisms(fixes, message):
    supports = [support(6000 * k, fix) for k, fix in enumerate(fixes)]
    with pytest.raises(MechanismError, match=message):
        solve_statics(beam(6000, supports, [load(3000, uz=1)]))


def test_the_loose_member_is_the_one_named():
    members = bar((0, 0, 0), (6000, 0, 0)), bar((0, 9, 0), (0, 900, 0), name="Strut")
    with pytest.raises(MechanismError, match="Strut has no support"):
        solve_statics(Frame(members, (support(0, FIXED),)))


def test_round_off_is_refused():
    feeble = support(0, FORK, springs=seven(ux=1e-12))
    with pytest.raises(ConvergenceError, match="round-off"):
        solve_statics(beam(6000, [feeble, support(6000, FORK)], [load(6000, ux=1)]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: forked(6000, [load(6001, uz=1)]), "Load: the position 6001 is off the member"),
        (lambda: forked(6000, [load(1, uz=np.nan)]), "not a number"),
        (lambda: forked(0, []), "no length"),
        (lambda: forked(9, [load(0, warp=1)], replace(I_BEAM, Cw=0)), "cannot carry a bimoment"),
        (lambda: Frame((bar((0, 0, 0), (9, 0, 0)),) * 2), "count twice"),
    ],
)
def test_bad_frames(make, message):
    with pytest.raises(InputError, match=message):
        solve_statics(make())
