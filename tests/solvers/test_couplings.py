"""Terms that vanish for symmetric sections and central loads, each checked by a second route."""

from dataclasses import replace

import numpy as np
from pytest import approx

from frames import FIXED, I_BEAM, STEEL, beam, load, support, uniform, with_mass
from thinwall_solvers.frame.buckling import critical_factor
from thinwall_solvers.frame.model import SectionPoint
from thinwall_solvers.frame.second_order import solve_second_order
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.frame.vibration import solve_vibration

L = 3000


def cantilever(loads, section=I_BEAM):
    return beam(L, [support(0, FIXED)], loads, section)


def test_axial_line_load_on_a_flange_buckles_as_a_row_of_point_loads():
    flange, count = SectionPoint(200j), 40
    row = [load(x, on=flange, ux=-L / count) for x in (np.arange(count) + 0.5) * L / count]
    spread = cantilever([uniform(on=flange, ux=-1)])
    assert critical_factor(spread) == approx(critical_factor(cantilever(row)), rel=2e-3)


def test_frequencies_stay_when_the_section_is_drawn_turned():
    upright = replace(I_BEAM, shear_center=80 + 0j)
    turned = replace(I_BEAM, Iy=I_BEAM.Iz, Iz=I_BEAM.Iy, shear_center=80j)
    found = [
        solve_vibration(with_mass(cantilever([], s)), 4).frequencies for s in (upright, turned)
    ]
    assert found[0] == approx(found[1], rel=1e-4)


def test_second_order_moments_of_a_skew_section_meet_the_reactions():
    frame = cantilever([load(L, ux=-3e5, uy=1e3, uz=1e3)], replace(I_BEAM, Iyz=3e7))
    result = solve_second_order(frame).statics
    at_root = result.resultants.at(0, np.zeros(1))[0]
    assert at_root[4:6] == approx(-result.reactions[0, 4:6], rel=1e-3)


def test_bimoment_in_a_taper_agrees_with_its_warping_strain():
    frame, taper = cantilever([load(L, rx=1e6)]), 1e-4
    result = solve_statics(replace(frame, members=(replace(frame.members[0], taper=taper),)))
    before, rate, after = result.motion.at(0, L / 2 + np.array([-1.0, 0, 1]))[:, 6]
    bimoment = -STEEL.E * I_BEAM.Cw * ((after - before) / 2 + 2 * taper * rate)
    assert result.resultants.at(0, np.array([L / 2]))[0, 6] == approx(bimoment, rel=1e-3)
