"""The stresses of shell members in the results: peaks, yielding and plies."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import thinwall_solvers as ts
import walled_members as wm
from thinwall_solvers.checks.members import member_stresses
from thinwall_solvers.laminate.plies import Laminate, Ply

S235 = replace(wm.STEEL, yield_strength=235)
# Without Poisson's ratio, a support that keeps the shape of a cut adds no stress.
CARBON = Ply(140e3, 10e3, 5e3, 0.0, 5e3, 3.5e3, 1.6e-9, (1500, 1200, 50, 250, 70))


def test_the_stress_of_a_moment_is_that_of_the_outer_face_and_yields():
    beam, forks = wm.on_forks(wm.i_section(300, 150, 7, 10), 1000, replace(S235, nu=0, G=0))
    loads = [
        ts.PointLoad(beam, at, moment=(0, M, 0)) for at, M in (("start", -15e7), ("end", 15e7))
    ]
    found = ts.static(ts.Model([beam], forks, loads), shells="all")
    inertia = 7 * 300**3 / 12 + 2 * 150 * 10 * (150**2 + 10**2 / 12)
    assert found.max_stress == approx(15e7 * 155 / inertia, rel=1e-3)
    assert abs(found.checks.peak.place[2]) == approx(150)
    assert found.solution.shells.stresses.max() == approx(found.max_stress)
    assert any("yield strength" in str(finding) for finding in found.findings)


def test_a_load_on_a_flange_tip_bends_the_flange_which_a_beam_does_not_see():
    beam, forks = wm.on_forks(wm.i_section(200, 200, 20, 5), 1000, S235)
    model = ts.Model([beam], forks, [ts.LineLoad(beam, (0, 0, -10), on=(100, 100))])
    found = ts.static(model, shells="all")
    # The flange is a cantilever in plane strain: von Mises is √(1 - ν + ν²) of 6 q b / t².
    assert found.max_stress == approx(np.sqrt(0.79) * 6 * 10 * 100 / 25, rel=0.02)
    assert found.max_stress > 2 * ts.static(model).max_stress
    (row,) = member_stresses(found.solution, found.solution.forces(0), found.checks.peaks)
    assert row[:2] == approx([found.max_stress, found.max_stress / 235])


def pulled_strip(angles, *forces):
    laminate = Laminate((CARBON,) * len(angles), angles, (0.25,) * len(angles))
    beam, forks = wm.on_forks(ts.Section.laminated(laminate, 40), 300)
    loads = [
        ts.PointLoad(beam, "end", (force, 0, 0), constant=bool(k)) for k, force in enumerate(forces)
    ]
    return laminate, ts.static(ts.Model([beam], forks, loads), shells="all")


def test_first_ply_failure_of_a_cross_ply_strip():
    laminate, found = pulled_strip((0, 90, 90, 0), 4000)
    ex, ey, _ = np.linalg.solve(laminate.ABD[:3, :3], [100, 0, 0])
    along, across = CARBON.stiffness @ [ex, ey, 0], CARBON.stiffness @ [ey, ex, 0]
    assert found.plies.fiber_stresses[:2, 0] == approx(np.array([along, across]), abs=0.01)
    assert found.plies.failure_factors[0] == approx(50 / across[1], rel=1e-3)
    assert found.checks.peak.usage == approx(1 / min(found.plies.failure_factors))


def test_constant_loads_do_not_grow_towards_first_ply_failure():
    alone = pulled_strip((0, 90, 90, 0), 4000)[1].plies.failure_factors
    beside = pulled_strip((0, 90, 90, 0), 4000, 6000)[1].plies.failure_factors
    assert beside == approx(np.subtract(alone, 1.5), rel=1e-3)


def test_the_interlaminar_shear_of_a_cantilever_is_a_parabola():
    laminate = Laminate((CARBON,) * 2, (0, 0), (1.0, 1.0))
    beam, _ = wm.on_forks(ts.Section.laminated(laminate, 40), 200)
    model = ts.Model([beam], [ts.Support(beam, 0, "fixed")], [ts.PointLoad(beam, 200, (0, 0, 80))])
    plies = ts.static(model, shells="all").plies
    assert plies.largest_interlaminar_shear == approx(1.5, rel=0.01)
    assert np.abs(plies.fiber_stresses[..., 0]).max() == approx(6 * 2 * 200 / 4, rel=0.01)


@pytest.mark.parametrize("on", [None, "bottom"])
def test_peak_at_a_knife_edge_is_warned_of(on):
    section = ts.Section.standard("box", h=200, b=100, t=4)
    beam = ts.Member(ts.Axis.line((0, 0, 0), (1500, 0, 0)), section, ts.Material(210e3))
    ends = [ts.Support(beam, "start", "pinned", on=on), ts.Support(beam, "end", "fork", on=on)]
    results = ts.static(ts.Model([beam], ends, [ts.LineLoad(beam, (0, 0, -10))]), shells="all")
    assert any("local peak" in text for text in results.warnings) == bool(on)
