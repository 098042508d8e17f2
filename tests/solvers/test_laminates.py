import json
import random
from dataclasses import replace
from math import pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

from laminates import CARBON, beams, stack
from thinwall_solvers.errors import InputError, MechanismError
from thinwall_solvers.laminate import stresses
from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.laminate.response import solve_response
from thinwall_solvers.laminate.spectrum import buckling_modes, natural_modes
from thinwall_solvers.laminate.stacking import MAX_PLIES, parse_stacking
from thinwall_solvers.plane.layout import Place, PlaneLoad

REFERENCE = Path(__file__).parents[1] / "reference/laminated_beams.json"
CASES = json.loads(REFERENCE.read_text(encoding="utf-8"))["cases"]
SIMPLE = {0: "u w", 1000: "w"}


def line(*values, span=(0, 1000)):
    return PlaneLoad(lines=((Place(0, span[0]), Place(0, span[1]), values),))


def ply(m):
    return Ply(
        m["E1"], m["E2"], m["G12"], m["nu12"], m.get("G13", 1), m.get("G23", 1), m.get("rho", 0)
    )


def computed(inputs, expected):
    layers = [
        p if isinstance(p, dict) else {"angle": p, "material": inputs["material"]}
        for p in inputs["plies"]
    ]
    L, b, h, first = inputs["L"], inputs["b"], inputs["h"], ply(layers[0]["material"])
    laminate = Laminate(
        tuple(ply(p["material"]) for p in layers),
        tuple(p["angle"] for p in layers),
        (h / len(layers),) * len(layers),
    )
    section = laminate.beam(b, inputs["theory"] == "FSDT")
    model = beams(section, L, {s["x"]: " ".join(s["fix"]) for s in inputs["supports"]})
    if "loads" in inputs:
        q = np.broadcast_to(inputs["loads"][0]["qz"], 2)
        u, w, r = (
            solve_response(model, loads=[line(*1j * q, span=(0, L))])
            .at(0, np.linspace(0, L, 401))
            .T[:3]
        )
        bar = 100 * b * h**3 * first.E2 / q[1] / L**4
        return {
            "w_mid": w[200],
            "D11": section.D,
            "slope_mid": -r[200],
            "w_max": w.max(),
            "slope_at_L": -r[-1],
            "u_mid": u[200],
            "u_at_L": u[-1],
            "wbar_mid": bar * w[200],
            "wbar_tip": bar * w[-1],
        }
    modes, _ = natural_modes(model, 10)
    omega = np.array([mode.value for mode in modes])
    shapes = np.array([np.abs(mode.shape.at(0, np.linspace(0, L, 41))) for mode in modes]).max(
        axis=1
    )
    bending = shapes[:, 1] > np.maximum(shapes[:, 0], 0.01 * h * shapes[:, 2])
    Omega = omega * L**2 / h * sqrt(12 * first.density / first.E1)
    bar = omega * L**2 / h * sqrt(first.density / first.E2)
    count = np.shape(expected.get("omega_bar_bending", [0]))[-1]
    return {
        "Omega": Omega,
        "Omega_bending": Omega[bending][:5],
        "omega_bar_bending": bar[bending][:count],
        "omega_bar_axial": bar[np.argmin(bending)],
        "omega_bar_all": bar[:8],
    }


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_reference(case):
    inputs, expected = case["inputs"], case["expected"]
    for k, override in enumerate(inputs.get("sweep", [{}])):
        found = computed(inputs | override, expected)
        for name, values in expected.items():
            assert found[name] == approx(
                values[k] if "sweep" in inputs else values, rel=case["rel_tol"]
            ), name


def navier(s, n, first_order):
    """Stiffness and mass for u, r ~ cos and w ~ sin of n half-waves in 1000."""
    k = n * pi / 1000
    stretch = k**2 * np.array([[s.A, 0, s.B], [0, 0, 0], [s.B, 0, s.D]])
    mass = np.array([[s.I0, 0, s.I1], [0, s.I0, 0], [s.I1, 0, s.I2]])
    if first_order:
        return stretch + s.S * np.outer((0, k, 1), (0, k, 1)), mass
    tie = np.array([[1, 0], [0, 1], [0, -k]])
    return tie.T @ stretch @ tie, tie.T @ mass @ tie


@pytest.mark.parametrize("first_order", [False, True])
@pytest.mark.parametrize("thickness", [5, 50])
def test_fifty_frequencies(first_order, thickness):
    laminate = Laminate((CARBON, replace(CARBON, density=4e-9)), (0, 90), (thickness / 2,) * 2)
    s = laminate.beam(25, first_order)
    exact = []
    for n in range(1, 60):
        stiffness, mass = navier(s, n, first_order)
        exact += list(eigh(mass, stiffness, eigvals_only=True) ** -0.5)
    exact += [sqrt(s.S / (s.I2 - s.I1**2 / s.I0))] if first_order else []
    modes, rigid = natural_modes(beams(s, 1000, {0: "w", 1000: "w"}), 50)
    assert (rigid, [mode.value for mode in modes]) == (1, approx(sorted(exact)[:50], rel=1e-8))


def test_repeated_frequencies_are_all_found():
    s = stack([0, 90, 90, 0], 10).beam(25)
    modes, _ = natural_modes(beams(s, 2000, {1000: "u w rot"}), 4)
    exact = np.array([1.87510407, 1.87510407, 4.69409113, 4.69409113]) ** 2 / 1e6 * sqrt(s.D / s.I0)
    assert [mode.value for mode in modes] == approx(exact, rel=1e-8)


@pytest.mark.parametrize("first_order", [False, True])
@pytest.mark.parametrize(("omega", "loss"), [(1e-6, 0), (300, 0), (5000, 0.04), (4e5, 0.02)])
def test_harmonic_response_against_the_series(first_order, omega, loss):
    s, expected = stack([0, 90], 20).beam(25, first_order), 0
    for n in range(1, 4000, 2):
        stiffness, mass = navier(s, n, first_order)
        shift = np.linalg.inv(stiffness * (1 + 1j * loss) - omega**2 * mass)[1, 1]
        expected += shift * 4 / (n * pi) * np.sin(0.3 * n * pi)
    model = beams(s, 1000, {0: "w", 1000: "w"} if omega > 1 else SIMPLE, [line(1j, 1j)])
    assert solve_response(model, omega, loss).at(0, np.array([300.0]))[0, 1] == approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_split_span_gives_the_same(seed):
    rng = np.random.default_rng(seed)
    section = stack(rng.uniform(-90, 90, 3), 20).beam(25, seed % 2)
    a, b, c, cut = rng.uniform((0, 600, 0, 100), (400, 1000, 1000, 900))
    cubic = np.polyval(rng.normal(size=4) + 1j * rng.normal(size=4), np.linspace(0, 1, 9))
    actions = (
        line(*cubic, span=(a, b)),
        PlaneLoad(
            ((Place(0, c, 3), 50 + 90j, 4e3),),
            line_moments=((Place(0, a), Place(0, b), (30, -10)),),
        ),
    )
    x, omega = np.linspace(0, 1000, 23), 4000 * (seed > 3)
    whole, split = (
        solve_response(beams(section, 1000, {0: "u w rot", 1000: "u w"} | more, actions), omega).at(
            0, x
        )
        for more in ({}, {cut: ""})
    )
    assert np.abs((whole - split) / np.abs(whole).max(axis=0)).max() < 1e-8


@pytest.mark.parametrize("seed", range(5))
def test_reversal_flips_the_coupling_and_slender_beams_are_classical(seed):
    angles = np.random.default_rng(seed).uniform(-90, 90, 5)
    one, other = stack(angles, 0.5).beam(25), stack(angles[::-1], 0.5).beam(25)
    assert approx((one.A, one.B, one.D)) == (other.A, -other.B, other.D)
    sections = one, stack(angles, 0.5).beam(25, True)
    classical, sheared = (
        solve_response(beams(s, 1000, SIMPLE, [line(1j, 1j)])).at(0, np.array([500.0]))[0, 1]
        for s in sections
    )
    assert 0 < sheared / classical - 1 < 1e-5


def test_closed_forms_for_loads_and_reactions():
    s = stack([0], 10).beam(25)
    tip = np.array([1000.0])
    parabola = solve_response(
        beams(s, 1000, {0: "u w rot"}, [line(*1j * np.linspace(0, 1, 5) ** 2)])
    )
    assert parabola.at(0, tip)[0, 1] == approx(13e12 / 180 / s.D)
    assert parabola.reactions()[0] == approx([0, -1000 / 3, -1e6 / 4], abs=1e-6)
    turning = PlaneLoad(line_moments=((Place(0, 0), Place(0, 1000), (1, 1)),))
    assert solve_response(beams(s, 1000, {0: "u w rot"}, [turning])).at(0, tip)[0, 1] == approx(
        1e9 / 3 / s.D
    )
    two_spans = solve_response(beams(s, 1000, SIMPLE | {500: "w"}, [line(1j, 1j)]))
    assert two_spans.reactions()[:, 1] == approx([-187.5, -187.5, -625])
    with pytest.raises(MechanismError):
        solve_response(beams(s, 1000, {0: "u w"}))


@pytest.mark.parametrize("first_order", [False, True])
def test_columns(first_order):
    s, push = stack([0, 90], 50).beam(25, first_order), PlaneLoad(((Place(0, 1000), -1, 0),))
    exact = [1 / (1 / (s.free_bending * (n * pi / 1000) ** 2) + 1 / s.S) for n in (1, 2, 3)]
    assert [mode.value for mode in buckling_modes(beams(s, 1000, SIMPLE, [push]), 3)] == approx(
        exact, rel=1e-9
    )
    assert buckling_modes(beams(s, 1000, SIMPLE, [push]), 1, -1) == []


def test_column_under_its_own_weight():
    s = stack([0], 5).beam(25)
    (mode,) = buckling_modes(beams(s, 1000, {0: "u w rot"}, [line(-1, -1)]), 1)
    assert mode.value == approx(7.8373 * s.D / 1e9, rel=5e-4)


def test_stresses_and_failure_of_one_ply():
    along = stack([0, 0], 2, narrow=True)
    z = stresses.heights(along, 3)
    assert stresses.interlaminar_shear(along, z) == approx(0.75 * (1 - z**2), abs=1e-12)
    assert stresses.axial_stresses(along, z)[..., 1] == approx(1.5 * z)
    assert stresses.failure_ratios(along, np.array([[2.0, 0]])) == approx(1 / 1447)
    slanted = stack([30], 1, narrow=True)
    assert stresses.fiber_stresses(slanted, stresses.heights(slanted))[0, 0, :, 0] == approx(
        [0.75, 0.25, -sqrt(3) / 4]
    )
    assert stresses.failure_ratios(stack([90], 1, narrow=True), np.array([[1.0, 0], [-1, 0]]))[
        1, :, 0
    ] == approx([1 / 51.7, 1 / 206])


@pytest.mark.parametrize(
    ("code", "angles"),
    [
        ("[0/90]s", [0, 90, 90, 0]),
        ("[0/±45/90]2s", [0, 45, -45, 90] * 2 + [90, -45, 45, 0] * 2),
        ("[0/+-45]S", [0, 45, -45, -45, 45, 0]),
        ("[0/30_2/60]", [0, 30, 30, 60]),
        ("[0₂/90₂]", [0, 0, 90, 90]),
        ("[(0/90)3]T", [0, 90] * 3),
        ("[0/90]3", [0, 90] * 3),
        ("[0/9\u03050\u0305]s", [0, 90, 0]),
        ("[0/90\\]_s", [0, 90, 0]),
        ("[0, −22.5, 90] s", [0, -22.5, 90, 90, -22.5, 0]),
        ("0 45 -45", [0, 45, -45]),
        ("[∓45_2]", [-45, 45, -45, 45]),
    ],
)
def test_stacking_codes(code, angles):
    assert [angle for angle, _ in parse_stacking(code)] == angles


def test_stacking_code_with_materials():
    assert [name for _, name in parse_stacking("[0B/±60Gr]s")] == ["B", "Gr", "Gr", "Gr", "Gr", "B"]


@pytest.mark.parametrize(
    ("code", "place"),
    [
        ("[0/22,5]", "22▶,5"),
        ("[02/90]", "▶02"),
        ("[0/902]", "▶902"),
        ("[0/90", "90▶"),
        ("[0//90]", "/▶/"),
        ("[(0/90)999]999s", "▶999"),
        ("", "▶"),
        ("[0/90\\]2s", "▶2s"),
    ],
)
def test_wrong_codes_point_at_the_place(code, place):
    with pytest.raises(InputError, match=place):
        parse_stacking(code)


def test_parser_takes_any_text():
    rng, parsed = random.Random(0), 0
    words = [*"[]()/,; _sST±∓+-.\\\u0305₂9{}²٣\n\x00é", "0", "45", "90", "Gr", "99999999999"]
    for _ in range(20000):
        try:
            assert (
                0
                < len(parse_stacking("".join(rng.choices(words, k=rng.randint(0, 8)))))
                <= MAX_PLIES
            )
            parsed += 1
        except InputError:
            pass
    assert parsed > 100
