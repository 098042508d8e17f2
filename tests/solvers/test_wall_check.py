"""The walls of a section under many stress states, and the modes that make no minimum."""

import pickle
from math import inf, pi

import numpy as np
import pytest
from pytest import approx

from strip_sections import box, centerlines, i_section, lipped, outline, sigma
from thinwall_solvers.errors import InputError
from thinwall_solvers.progress import watched_by
from thinwall_solvers.strip.check import WallCheck
from thinwall_solvers.strip.constrained import ConstrainedStrips
from thinwall_solvers.strip.signature import DISTORTIONAL, LOCAL, solve_signature, usual_lengths

E, G = 210e3, 210e3 / 2.6
NOTHING, KN, KNM = np.zeros(4), np.array([-1e3, 0, 0, 0]), np.array([0, 1e6, 0, 0])
# Four simply supported plates of 200 × 2, in kN.
BOX_LOAD = 4 * pi**2 * E / 12 / 0.91 / 100**2 * 1.6


def lowest(check, growing, length, constant=NOTHING, **more):
    growing = np.atleast_2d(growing)
    return check.lowest(growing, constant + 0 * growing, np.zeros(len(growing)) + length, **more)


def factors(modes):
    return {kind: mode.factor for kind, mode in modes.items()}


def signature(strips, resultants):
    return solve_signature(strips, resultants, usual_lengths(strips, 12))


def random_states(strips, rng, count):
    peaks = np.abs(strips.unit_stresses).max(axis=(0, 1))
    return rng.normal(size=(count, 4)) * (0.5, 1, 0.3, 0.1) / np.where(peaks > 0, peaks, inf)


def waves_solved(call):
    calls = []
    with watched_by(lambda _: calls.append(1) is None):
        call()
    return len(calls)


@pytest.mark.parametrize(
    ("strips", "length", "kind", "shell"),
    [
        (lambda: lipped(100, 80, 10, 2), 1200, DISTORTIONAL, 119.4),
        (lambda: lipped(100, 80, 10, 2), 1240, DISTORTIONAL, 119.4),
        (lambda: box(200, 100, 2), 800, LOCAL, 115.2),
        (lambda: i_section(600, 200, 5, 20), 3000, LOCAL, 985.6),
    ],
)
def test_columns_agree_with_shells(strips, length, kind, shell):
    """In kN, by CalculiX with S8R elements."""
    found = factors(lowest(WallCheck(strips()), KN, length))
    assert (min(found, key=found.get), found[kind]) == (kind, approx(shell, rel=0.03))


@pytest.mark.parametrize("length", [50, 120, 200, 3000, inf])
def test_half_waves_are_no_longer_than_the_member(length):
    (mode,) = lowest(WallCheck(box(200, 200, 2)), KN, length).values()
    a = min(length, 200) / 200
    assert mode.factor == approx(BOX_LOAD * (a + 1 / a) ** 2 / 4, rel=5e-3)
    assert mode.half_wavelength == approx(200 * a, rel=0.01)


@pytest.mark.parametrize("share", [-1, 0.3, 0.95])
def test_constant_loads_stay_while_the_others_grow(share):
    found = lowest(WallCheck(box(200, 200, 2)), KN, 3000, share * BOX_LOAD * KN)
    assert found[LOCAL].factor == approx((1 - share) * BOX_LOAD, abs=3e-3 * BOX_LOAD)


def test_constant_loads_alone_buckle_the_kind_that_they_exceed():
    """CUFSM: local at 102.3 MPa and distortional at 199.4, on 780 mm². Euler's load is 12 kN."""
    check = WallCheck(lipped(200, 75, 20, 2, E=203e3))
    assert factors(lowest(check, -KN, 10000, 100 * KN)) == {LOCAL: 0}
    assert factors(lowest(check, NOTHING, 10000, 200 * KN)) == {LOCAL: 0, DISTORTIONAL: 0}
    assert factors(lowest(check, KN, 10000, 50 * KN)) == approx(
        {LOCAL: 102.3 * 0.78 - 50, DISTORTIONAL: 199.4 * 0.78 - 50}, rel=0.01
    )


@pytest.mark.parametrize("has_constant", [False, True])
@pytest.mark.parametrize(
    "strips",
    [lambda: lipped(200, 75, 20, 2), lambda: i_section(600, 200, 5, 20), sigma],
    ids=["lipped", "I", "sigma"],
)
def test_search_finds_the_worst_row_in_any_order(strips, has_constant):
    rng, check = np.random.default_rng(1), WallCheck(strips())
    count = 5 if has_constant else 20
    growing = random_states(check.strips, rng, count)
    constant = 30 * has_constant * random_states(check.strips, rng, count)
    lengths = np.exp(rng.uniform(np.log(80), np.log(8000), count))
    each = [check.lowest(growing[[n]], constant[[n]], lengths[[n]]) for n in range(count)]
    for rows in (np.arange(count), rng.permutation(3 * count) % count):
        found = check.lowest(growing[rows], constant[rows], lengths[rows])
        assert found.keys() == set().union(*each)
        for kind, mode in found.items():
            alone = [factors(modes).get(kind, inf) for modes in each]
            assert (mode.factor, rows[mode.row]) == (approx(min(alone), rel=1e-3), np.argmin(alone))


def test_few_states_are_solved_and_none_below_a_low_ceiling():
    strips = i_section(300, 150, 7, 10)
    check, states = WallCheck(strips), random_states(strips, np.random.default_rng(2), 20000)
    one_curve = waves_solved(lambda: lowest(check, KN, 6000))
    assert waves_solved(lambda: lowest(check, 20 * states, 6000, ceiling=1)) == 0
    assert waves_solved(lambda: lowest(check, states, 6000)) < 20 * one_curve


def test_only_modes_below_the_ceiling_are_given():
    check = pickle.loads(pickle.dumps(WallCheck(lipped(200, 75, 20, 2, E=203e3))))
    found = [list(lowest(check, 0.78 * KN, 3000, ceiling=c)) for c in (100, 105, 205)]
    assert found == [[], [LOCAL], [LOCAL, DISTORTIONAL]]


def test_turning_the_drawing_changes_nothing():
    found = []
    for turn in np.exp(1j * np.array([0, 0.6, 2.5])):
        check, moment = WallCheck(lipped(300, 50, 12, 1.5, turn=turn)), (2e5j + 1e3) * turn
        state = np.array([-5e3, moment.imag, -moment.real, 1e4])
        modes = lowest(check, state, 3000)
        ratio = check.distortion_ratio(state, 3000)
        found.append([modes[LOCAL].factor, modes[DISTORTIONAL].factor, ratio])
    assert found[1:] == [approx(found[0], rel=1e-4)] * 2


def test_bad_rows_are_refused_and_none_are_no_fault():
    check = WallCheck(box(200, 100, 2))
    assert lowest(check, np.zeros((0, 4)), 1000) == lowest(check, [NOTHING, -KN], 1000) == {}
    for state, length in ((np.nan * KN, 1000), (KN, 0), (KN, np.nan)):
        with pytest.raises(InputError, match="Give"):
            lowest(check, state, length)
        with pytest.raises(InputError, match="Give"):
            check.distortion_ratio(state, length)


def critical_moment(Iz, J, Cw, length):
    return pi / length * np.sqrt(E * Iz * (G * J + pi**2 * E * Cw / length**2))


def test_rigid_section_has_the_classical_critical_moment():
    strips, Iz = i_section(300, 150, 7, 10), 10 * 150**3 / 6
    rigid = ConstrainedStrips(strips, usual_lengths(strips, 10)).rigid_factor(KNM, 8000)
    expected = critical_moment(Iz, (300 * 7**3 + 300 * 10**3) / 3, Iz * 150**2, 8000)
    assert 1e6 * rigid == approx(expected, rel=5e-3)


def test_slender_web_lowers_the_critical_moment():
    """CalculiX with S8R elements gives 694.7 kNm."""
    check, Iz = WallCheck(i_section(600, 200, 5, 25)), 25 * 200**3 / 6
    beam = critical_moment(Iz, (600 * 5**3 + 400 * 25**3) / 3, Iz * 300**2, 6000) / 1e6
    assert beam * check.distortion_ratio(beam * KNM, 6000) == approx(694.7, rel=0.02)
    assert list(lowest(check, KNM, 6000)) == [LOCAL]


@pytest.mark.parametrize("family", ["I", "channel", "tee", "angle", "box", "tube"])
def test_rolled_sections_do_not_distort(family):
    strips, _ = outline(family)
    check, rigid = WallCheck(strips), ConstrainedStrips(strips, usual_lengths(strips, 10))
    for state in (KN, KNM, -KNM):
        assert signature(strips, state).minimum(DISTORTIONAL) is None
        for length in (500, 1500, 3000, 8000):
            assert DISTORTIONAL not in lowest(check, state, length)
            assert check.distortion_ratio(rigid.rigid_factor(state, length) * state, length) == 1


def test_distortional_load_of_a_curve_without_that_minimum():
    """9CS2.5x059. The AISI Design Manual (2017), example I-8B, has 0.12 and 0.27 of 379 MPa."""
    strips, constants = outline("lipped C", 203395, h=228.6, b=63.5, lip=19.63, t=1.4986, r=4.7625)
    squash = np.array([-379.2 * constants.A, 0, 0, 0])
    local, distortional = map(signature(strips, squash).minimum, (LOCAL, DISTORTIONAL))
    assert (local.is_distinct, distortional.is_distinct) == (True, False)
    assert (local.factor, distortional.factor) == approx((0.12, 0.27), abs=0.005)
    assert lowest(WallCheck(strips), squash, 3000)[DISTORTIONAL].factor == approx(0.27, abs=0.005)


@pytest.mark.parametrize("radius", [0, 3, 12])
def test_round_corners_are_no_distortional_modes(radius):
    """CUFSM has the minimum at 699 with sharp corners. Round ones move it a little."""
    strips, _ = outline("lipped C", h=202, b=77, lip=21, t=2, r=radius)
    pure = ConstrainedStrips(strips, usual_lengths(strips, 10)).distortional
    assert pure.critical_lengths(KN)[0] == approx(699, rel=0.12)
    strips, _ = outline("box", h=200, b=100, t=2, r=radius)
    assert ConstrainedStrips(strips, usual_lengths(strips, 10)).distortional is None


def test_a_stiffener_gives_a_box_a_distortional_mode():
    flange = np.array([0, 90, 100 + 8j, 110, 200])
    strips = centerlines([*flange, *(200 + 100j - flange), 0], t=1.5)
    found = lowest(WallCheck(strips), KN, 3000)
    assert found[DISTORTIONAL].half_wavelength > 3 * found[LOCAL].half_wavelength
