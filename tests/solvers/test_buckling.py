from dataclasses import replace
from itertools import pairwise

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
    forked,
    load,
    seven,
    support,
    uniform,
)
from thinwall_solvers.errors import InputError
from thinwall_solvers.frame.buckling import solve_buckling
from thinwall_solvers.frame.model import Bedding, Frame, SectionPoint
from thinwall_solvers.section.constants import Constants

E, G = STEEL.E, STEEL.G
EI = E * I_BEAM.Iz
PROMISED = 5e-4
ROUND_BAR = Constants(A=314.16, Iy=7854, Iz=7854, J=15708)
TEE = Constants(A=750, Iy=833900, Iz=53130, J=6250, shear_center=33.33j, beta_z=-81.28)


def factors(frame, count=1):
    return [mode.factor for mode in solve_buckling(frame, count).modes]


@pytest.mark.parametrize("force", [1e-6, 1, 9e5, 1e8, 1e14])
@pytest.mark.parametrize("count", [1, 30])
def test_critical_load_does_not_depend_on_the_applied_load(force, count):
    critical = factors(forked(6000, [load(6000, ux=-force)]), count)[0] * force
    assert critical == approx(np.pi**2 * EI / 6000**2, rel=1e-6)


def test_many_modes_in_order():
    k2 = (np.arange(1, 61) * np.pi / 6000) ** 2
    twist = (G * I_BEAM.J + E * I_BEAM.Cw * k2) / I_BEAM.polar_radius**2
    exact = np.sort(np.concatenate([EI * k2, E * I_BEAM.Iy * k2, twist]))[:60]
    assert factors(forked(6000, [load(6000, ux=-1)]), 60) == approx(exact, rel=PROMISED)


def test_repeated_modes_of_a_large_model_are_all_found():
    columns = tuple(bar((0, 99 * k, 0), (2000, 99 * k, 0), ROUND_BAR) for k in range(12))
    supports = tuple(support(0, FIXED, k) for k in range(12))
    frame = Frame(columns, supports, tuple(load(2000, k, ux=-1) for k in range(12)))
    euler = np.pi**2 * E * 7854 / 4000**2
    assert factors(frame, 26) == approx([euler] * 24 + [9 * euler] * 2, rel=PROMISED)


def test_tension_does_not_buckle():
    member = bar((0, 0, 0), (1000, 2000, 2000), UNSYMMETRIC)
    frame = Frame((member,), (support(0, PINNED), support(3000, FORK)), (load(3000, ux=5),))
    result = solve_buckling(frame, 3)
    assert not result.modes
    assert len(result.reversed_factors) == 3


def test_load_straight_into_a_support_does_not_buckle():
    result = solve_buckling(forked(3000, [load(0, ux=-5, uz=3)], UNSYMMETRIC))
    assert (result.modes, result.reversed_factors) == ((), ())


def test_no_load_is_refused():
    with pytest.raises(InputError, match="no load"):
        solve_buckling(forked(3000, []))


def test_short_waves_on_a_stiff_bedding_are_not_skipped():
    strip = Constants(A=1000, Iy=1e9, Iz=100, J=1e9)
    bedding = Bedding(name="Bedding", member=0, springs=seven(uy=500))
    frame = replace(forked(6000, [load(6000, ux=-1)], strip), beddings=(bedding,))
    k2 = (np.arange(1, 999) * np.pi / 6000) ** 2
    assert factors(frame) == approx([min(E * 100 * k2 + 500 / k2)], rel=PROMISED)


def test_twist_without_warping_stiffness_buckles_where_the_moment_peaks():
    braced = Bedding(name="Brace", member=0, springs=seven(uy=1e4))
    frame = replace(forked(400, [load(130, uz=1)], TEE), beddings=(braced,))
    assert factors(frame) == approx([G * TEE.J / 81.28 / (130 * 270 / 400)], rel=PROMISED)


def test_slight_warping_stiffness_at_a_clamp():
    """Timoshenko's cantilever, 4.0126 sqrt(EI GJ) / L², in effect shorter by the decay length."""
    decay = 3.0
    strip = Constants(A=1200, Iy=1.44e6, Iz=1e4, J=4e4, Cw=decay**2 * G * 4e4 / E)
    frame = beam(3000, [support(0, FIXED)], [load(3000, uz=1)], strip)
    assert factors(frame) == approx([4.0126 * (E * 1e4 * G * 4e4) ** 0.5 / 2997**2], rel=5e-5)


@pytest.mark.parametrize("gap", [1e-9, 1e-3, 0.5, 1.6])
def test_loads_almost_at_one_place(gap):
    top = SectionPoint(200j)
    apart = [load(3000 - gap / 2, on=top, uz=-500), load(3000 + gap / 2, on=top, uz=-500)]
    assert factors(forked(6000, apart)) == approx([140.9148], rel=PROMISED)


def test_greenhill_shaft():
    frame = beam(
        1000, [support(0, FIXED), support(1000, "uy uz ry rz")], [load(1000, rx=1)], ROUND_BAR
    )
    assert factors(frame) == approx([8.98682 * E * 7854 / 1000], rel=PROMISED)


def test_end_moment_on_a_cantilever_is_timoshenkos():
    frame = beam(3000, [support(0, FIXED)], [load(3000, ry=1)], replace(I_BEAM, Cw=0))
    assert factors(frame) == approx([np.pi / 6000 * (EI * G * I_BEAM.J) ** 0.5], rel=PROMISED)


def test_rigid_beam_tips_over_on_supports_below_it():
    under = {"on": SectionPoint(-200j), "springs": seven(rx=1000)}
    supports = [support(0, "ux uy uz", **under), support(500, "uy uz", **under)]
    frame = beam(500, supports, [load(250, on=SectionPoint(100j), uz=-1)])
    assert factors(frame) == approx([2 * 1000 / 300], rel=PROMISED)


@pytest.mark.parametrize(
    ("section", "loads", "kinds"),
    [
        (I_BEAM, [load(6000, ux=-1)], ["flexural", "torsional"]),
        (UNSYMMETRIC, [load(6000, ux=-1)], ["flexural-torsional"]),
        (I_BEAM, [uniform(on=SectionPoint(200j), uz=-1)], ["lateral-torsional"]),
    ],
)
def test_kind_of_mode(section, loads, kinds):
    modes = solve_buckling(forked(6000, loads, section), len(kinds)).modes
    assert [mode.kind for mode in modes] == kinds


@pytest.mark.parametrize("seed", range(6))
def test_turning_and_splitting_a_frame_changes_nothing(seed):
    random = np.random.default_rng(seed)
    corners = np.cumsum(random.uniform(-3000, 3000, (4, 3)), axis=0)
    ups, force, on = random.normal(size=(3, 3)), random.normal(size=3), SectionPoint(30 - 80j)

    def frame(turn, shift, pieces):
        members = [
            bar(turn @ a + shift, turn @ b + shift, UNSYMMETRIC, z_axis=turn @ up)
            for (start, end), up in zip(pairwise(corners), ups, strict=True)
            for a, b in pairwise(np.linspace(start, end, pieces + 1))
        ][:: 1 if pieces == 1 else -1]
        foot, tip = (0, 2) if pieces == 1 else (len(members) - 1, 0)
        forces = dict(zip(("ux", "uy", "uz"), turn @ force, strict=True))
        end_load = load(members[tip].length, tip, on, global_axes=True, **forces)
        return Frame(tuple(members), (support(0, FIXED, foot),), (end_load,))

    turned = frame(Rotation.random(random_state=seed).as_matrix(), 1e5, 3)
    assert factors(turned, 3) == approx(factors(frame(np.eye(3), 0, 1), 3), rel=PROMISED)


def test_section_drawn_at_an_angle_and_rolled_back():
    turn, s = np.exp(0.6j), UNSYMMETRIC
    spread, beta = (s.Iz - s.Iy) * turn**2, complex(s.beta_y, s.beta_z) * turn
    drawn = replace(
        s, Iy=(s.Iy + s.Iz - spread.real) / 2, Iz=(s.Iy + s.Iz + spread.real) / 2,
        Iyz=spread.imag / 2, shear_center=s.shear_center * turn,
        beta_y=beta.real, beta_z=beta.imag,
    )  # fmt: skip
    upright = forked(6000, [load(2000, on=SectionPoint(90j), global_axes=True, ux=-3, uz=-1)], s)
    rolled = replace(
        upright,
        members=(bar((0, 0, 0), (6000, 0, 0), drawn, z_axis=(0, turn.imag, turn.real)),),
        point_loads=(replace(upright.point_loads[0], on=SectionPoint(90j * turn)),),
    )
    assert factors(rolled, 3) == approx(factors(upright, 3), rel=PROMISED)
