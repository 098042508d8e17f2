"""Long members on springs, against the closed forms for endless ones."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from frames import (
    FREEDOMS,
    I_BEAM,
    STEEL,
    UNSYMMETRIC,
    beam,
    imbalance,
    load,
    seven,
    support,
    uniform,
)
from thinwall_solvers.frame.buckling import solve_buckling
from thinwall_solvers.frame.model import Bedding, SectionPoint
from thinwall_solvers.frame.statics import solve_statics

E, G, L = STEEL.E, STEEL.G, 60000
NO_WARPING = replace(I_BEAM, Cw=0)
MIDDLE = np.array([L / 2])


def bedded(fix, loads, section=I_BEAM, on=None, **springs):
    bedding = Bedding(name="Bed", member=0, on=on, springs=seven(**springs))
    return beam(L, [support(0, fix)], loads, section, beddings=[bedding])


@pytest.mark.parametrize("k", [50, 1e5, 1e12])
@pytest.mark.parametrize(("way", "inertia", "moment"), [("uy", I_BEAM.Iz, 5), ("uz", I_BEAM.Iy, 4)])
def test_beam_on_an_elastic_foundation(k, way, inertia, moment):
    frame = bedded("ux uy uz rx ry rz", [load(L / 2, **{way: 1})], **{way: k})
    result, beta = solve_statics(frame), (k / (4 * E * inertia)) ** 0.25
    assert result.motion.at(0, MIDDLE)[0, FREEDOMS.index(way)] == approx(beta / (2 * k), 1e-5, 0)
    assert abs(result.resultants.at(0, MIDDLE)[0, moment]) == approx(1 / (4 * beta), rel=1e-4)
    assert result.bedding_reactions[0, FREEDOMS.index(way)] == approx(-1)
    assert imbalance(frame, result) < 1e-9


@pytest.mark.parametrize("decay", [1500, 30, 0.5])
@pytest.mark.parametrize(
    ("way", "rigidity", "section"),
    [
        ("ux", E * I_BEAM.A, I_BEAM),
        ("rx", G * I_BEAM.J, NO_WARPING),
        ("ry", E * I_BEAM.Iy, I_BEAM),
        ("rz", E * I_BEAM.Iz, I_BEAM),
    ],
)
def test_shear_lag(decay, way, rigidity, section):
    frame = bedded(
        "ux uy uz rx ry rz", [load(L, **{way: 1})], section, **{way: rigidity / decay**2}
    )
    found = solve_statics(frame).motion.at(0, np.array([L, L - decay]))[:, FREEDOMS.index(way)]
    assert found * rigidity / decay == approx([1, 1 / np.e], rel=1e-5)


@pytest.mark.parametrize("k", [1e13, 1e17])
def test_springs_against_warping(k):
    frame = bedded("ux uy uz rx ry rz", [load(L, warp=-1)], warp=k)
    stiffness = np.sqrt(E * I_BEAM.Cw * (k + G * I_BEAM.J))
    assert solve_statics(frame).motion.at(0, np.array([L]))[0, 6] * stiffness == approx(1, rel=1e-5)


@pytest.mark.parametrize("k", [1e5, 1e11])
def test_springs_against_twist_of_a_warping_section(k):
    frame = bedded("ux uy uz ry rz", [load(L / 2, rx=1)], rx=k)
    flexibility = 0.5 / np.sqrt(k * (G * I_BEAM.J + 2 * np.sqrt(k * E * I_BEAM.Cw)))
    assert solve_statics(frame).motion.at(0, MIDDLE)[0, 3] == approx(flexibility, rel=1e-5, abs=0)


@pytest.mark.parametrize("k", [1, 1e6, 1e10, 1e20])
def test_springs_off_the_shear_center_balance(k):
    loads = [uniform(uy=1, uz=-1), load(L / 3, ux=1e4, uy=1e4)]
    frame = bedded("ux uy uz rx ry", loads, UNSYMMETRIC, SectionPoint(30 + 200j), uy=k, rx=1e3)
    assert imbalance(frame, solve_statics(frame)) < 1e-7


def test_buckling_starts_from_the_same_forces():
    frame = bedded("ux uy uz rx ry rz", [load(L / 2, uz=-1)], uz=50)
    moment = solve_buckling(frame, reverse=False).statics.resultants.at(0, MIDDLE)[0, 4]
    assert abs(moment) == approx((4 * E * I_BEAM.Iy / 50) ** 0.25 / 4, rel=1e-4)
