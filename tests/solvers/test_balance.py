"""Loads and reactions balance, in forces and in moments, however untidy the frame is."""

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
    hinge,
    imbalance,
    load,
    seven,
    support,
    uniform,
)
from thinwall_solvers.frame.model import Bedding, Frame, LineLoad, PointLoad, SectionPoint
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.section.constants import Constants

BOX = Constants(A=1900, Iy=2.9e6, Iz=2.9e6, J=4.3e6, Cw=4e6, Js=5e3)
TOP = SectionPoint(30 + 200j)
LOADS = [load(2000, on=TOP, ux=3, uy=1, uz=-2, rx=400), uniform(uz=-0.01)]


@pytest.mark.parametrize(
    "supports",
    [
        [support(0, FIXED), support(0, FIXED)],
        [support(0, PINNED), support(0, "ux uy", on=TOP), support(6000, FORK)],
        [support(0, PINNED), support(1, FORK), support(1.2, "uz", global_axes=True)],
        [support(0, FIXED), support(3000, "uz ry"), support(3000.5, "uy", on=TOP)],
    ],
)
def test_supports_at_one_node_and_at_a_hinge(supports):
    frame = beam(6000, supports, LOADS, UNSYMMETRIC)
    frame = replace(frame, hinges=(hinge(0, 3000, "ry rz", ry=1e9, rz=1e9),))
    assert imbalance(frame, solve_statics(frame)) < 1e-10


@pytest.mark.parametrize("span", [(0.4, 5999.5), (2000.2, 2001), (2000.9, 2002), (1999, 4000)])
def test_line_load_that_ends_beside_a_station(span):
    patch = LineLoad(
        name="Patch",
        member=0,
        span=span,
        on=TOP,
        polynomial=(1, -2, 3),
        at_start=seven(uy=2, uz=-1),
        at_end=seven(ux=1, uz=-3),
    )
    frame = forked(6000, [patch, load(2000, uz=1e-3), load(2000.7, uy=1e-3)], UNSYMMETRIC)
    assert imbalance(frame, solve_statics(frame)) < 1e-12


@pytest.mark.parametrize("degree", [2, 5, 6, 8])
def test_polynomial_load(degree):
    series = tuple(
        np.polynomial.Chebyshev.basis(degree, [0, 1]).convert(kind=np.polynomial.Polynomial).coef
    )
    frame = beam(6000, [support(0, FIXED)], [replace(uniform(uy=1), polynomial=series)])
    moment = 6000**2 * np.polynomial.Polynomial(series).integ(2, lbnd=1)
    deflection = 6000**2 * moment.integ(2) / (STEEL.E * I_BEAM.Iz)
    result, s = solve_statics(frame), np.linspace(0, 1, 38)
    for found, exact in (
        (result.resultants.at(0, 6000 * s)[:, 5], moment(s)),
        (result.motion.at(0, 6000 * s)[:, 1], deflection(s)),
    ):
        assert found == approx(exact, abs=1e-8 * np.abs(exact).max())


def test_what_holds_a_plane_frame_is_reported():
    frame = forked(6000, [uniform(uz=-1)], replace(UNSYMMETRIC, Iyz=2e7))
    frame = replace(frame, plane_normal=(0, 1, 0))
    result = solve_statics(frame)
    assert imbalance(frame, result) < 1e-10
    assert result.plane_reactions[[0, 2, 4]] == approx(0, abs=1e-6)


def untidy(random):
    """A tree of beams, slivers and rigid links, braced by truss bars."""
    nodes, members = [random.uniform(-3000, 3000, 3)], []

    def section():
        return (I_BEAM, UNSYMMETRIC, BOX)[random.integers(3)]

    def place():
        k = int(random.integers(len(members)))
        return {"member": k, "at": members[k].length * random.choice([0, 1e-4, 0.37, 1])}

    def attached():
        return {"on": TOP if random.random() < 0.3 else None, "global_axes": random.random() < 0.5}

    for _ in range(random.integers(2, 9)):
        start = nodes[random.integers(len(nodes))]
        nodes.append(start + random.normal(size=3) * random.choice([2000, 2000, 2000, 20, 0.05]))
        kind, anchor = random.choice(["beam"] * 4 + ["rigid"]), random.choice([0, 50j])
        up = random.normal(size=3)
        members.append(bar(start, nodes[-1], section(), z_axis=up, kind=kind, anchor=anchor))
    hinges = [
        replace(hinge(**place(), release="ry rz warp", ry=1e9, rz=1e9), whole=random.random() < 0.5)
        for _ in range(random.integers(3))
    ]
    for _ in range(random.integers(3)):
        a, b = (nodes[k] for k in random.choice(len(nodes), 2, replace=False))
        middle = (a + b) / 2 + random.normal(size=3) * 1000
        members += [bar(end, middle, section(), kind="truss") for end in (a, b)]
    supports = [support(0, FIXED), support(fix="uy rz", **place(), **attached())]
    supports += [
        support(m.length, "ux uy uz", k) for k, m in enumerate(members) if m.kind == "truss"
    ]
    points = [
        PointLoad(name="Load", forces=(*random.normal(size=6), 0), **place(), **attached())
        for _ in range(3)
    ]
    lines = [replace(uniform(place()["member"], uy=1e-3, uz=-1e-3), **attached())]
    bed = Bedding(name="Bed", member=place()["member"], springs=seven(uz=1, rx=1e4), **attached())
    return Frame(
        tuple(members),
        tuple(supports),
        tuple(points),
        tuple(lines),
        (bed,) * random.integers(2),
        tuple(hinges),
    )


@pytest.mark.parametrize("seed", range(30))
def test_untidy_frame_balances(seed):
    frame = untidy(np.random.default_rng(seed))
    assert imbalance(frame, solve_statics(frame)) < 1e-7
