from dataclasses import replace
from math import inf, pi, radians

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from reference_cases import cases
from thinwall_solvers.creep import path
from thinwall_solvers.creep.elements import solids
from thinwall_solvers.creep.history import Stepper, follow_creep
from thinwall_solvers.creep.linear import linear_buckling
from thinwall_solvers.creep.model import History, Load, Model
from thinwall_solvers.creep.newton import Newton
from thinwall_solvers.creep.path import Stops, follow_path
from thinwall_solvers.creep.strips import mesh_layout
from thinwall_solvers.creep.study import Flaw, Questions, first_crossing, solve_creep
from thinwall_solvers.errors import InputError, InstabilityError
from thinwall_solvers.layout import Action, Hold, Layout, Place, Strip
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.progress import watched_by

CASES = cases("creep_buckling")
BOTH = (1 + 0j, 1j)


def case(name):
    return CASES[name]["inputs"], CASES[name]["expected"], CASES[name]["rel_tol"]


def chain(inputs):
    return KelvinChain(
        inputs["E"], tuple((unit["E"], unit["eta"]) for unit in inputs.get("kelvin", []))
    )


def strip(inputs, start, end, sweep=0.0, **more):
    depth = inputs.get("depth") or inputs.get("thickness", 1)
    width = inputs.get("width", inputs.get("area", 1))
    return Strip(
        "Strip", start, end, sweep, (depth,), (width,), chain(inputs), inputs.get("nu", 0), **more
    )


def force(place, value, **more):
    return Action(((place, complex(value), 0.0),), **more)


def layout_of(inputs):
    """And the place whose displacement is asked for."""
    if inputs["model"] == "arch":
        half = radians(inputs["opening_deg"]) / 2
        arch = strip(inputs, *(100j * np.exp(1j * side * half) for side in (1, -1)), -2 * half)
        holds = tuple(
            Hold("", Place(0, x), BOTH, kind == "clamped")
            for x, kind in zip((0, arch.length), inputs["supports"], strict=True)
        )
        crown = Place(0, arch.length / 2)
        return Layout(
            (arch,), holds, (force(crown, inputs.get("side_force_ratio", 0) - 1j),)
        ), crown
    if inputs["model"] == "toggle":
        apex = complex(inputs["half_span"], inputs["rise"])
        legs = (strip(inputs, 0, apex), strip(inputs, 2 * apex.real, apex))
        top = Place(0, abs(apex))
        holds = tuple(Hold("", Place(k, 0), BOTH, True) for k in (0, 1))
        return Layout(legs, holds, (force(top, -1j),), ((top, Place(1, abs(apex))),)), top
    if inputs["model"] == "truss":
        bar = strip(inputs, 0, complex(inputs["span"], inputs["rise"]), kind="truss")
        top = Place(0, bar.length)
        return Layout(
            (bar,), (Hold("", Place(0, 0), BOTH), Hold("", top, (1 + 0j,))), (force(top, -1j),)
        ), top
    R = inputs["radius"]
    angle = np.arcsin(inputs["base_radius"] / R)
    cap = strip(inputs, 1j * R, 1j * R * np.exp(-1j * angle), -angle)
    ring = R * np.arcsin(inputs["ring_ratio"] * inputs["base_radius"] / R)
    return Layout(
        (cap,),
        (Hold("", Place(0, cap.length), BOTH, True),),
        (force(Place(0, ring), -1j),),
        axisymmetric=True,
    ), Place(0, 0)


def moved(meshed, place, states):
    """To the right and downwards."""
    mesh = meshed.strips[place.strip]
    nodes = mesh.nodes.reshape(-1, 2)[np.abs(mesh.x - place.x).argmin()]
    return np.array(
        [
            meshed.model.displacements(state.unknowns)[nodes].mean(axis=0) * (1, -1)
            for state in states
        ]
    )


def near(found, expected, tolerance):
    expected = np.array(expected, dtype=float)
    return np.all(
        np.abs(found - expected)
        <= tolerance * np.where(expected, np.abs(expected), np.abs(expected).max())
    )


@pytest.mark.parametrize(
    "name",
    [
        "toggle-elastic",
        "shallow-arch-elastic",
        "deep-arch-elastic",
        "cap-point-load",
        "cap-ring-025",
        "cap-ring-042",
        "truss-creep",
    ],
)
def test_elastic_path(name):
    inputs, expected, tolerance = case(name)
    layout, place = layout_of(inputs)
    meshed = mesh_layout(layout)
    stops = (
        Stops(displacement=1.1 * max(inputs["deflections"]))
        if "deflections" in inputs
        else Stops(critical_points=1 + ("shallow" in name))
    )
    result = follow_path(
        meshed.model, replace(stops, displacement=0.15) if "ring" in name else stops
    )
    assert result.trouble == ""
    loads = np.array([s.factor for s in result.steps])
    shift = moved(meshed, place, result.steps)
    critical = result.critical_points
    assert [s.critical for s in critical[:1]] == [
        "bifurcation" if "shallow" in name else "limit"
    ] * ("point" not in name)
    found = {
        "load_at_deflections": [
            first_crossing(loads, shift[:, 1], w) for w in inputs.get("deflections", [])
        ],
        "displacement_at_loads": [
            [first_crossing(shift[:, k], loads, P) for k in (0, 1)] for P in inputs.get("loads", [])
        ],
    }
    for point, prefixes in zip(
        critical, (("limit", "critical"), ("minimum", "symmetric_limit")), strict=False
    ):
        at = moved(meshed, place, [point])[0]
        for prefix in prefixes[: 1 if "truss" in name else 2]:
            found |= {
                f"{prefix}_load": point.factor,
                f"{prefix}_deflection": at[1],
                f"{prefix}_displacement": at,
            }
    assert "truss" in name or expected.keys() <= found.keys()
    for key in expected.keys() & found:
        assert near(found[key], expected[key], tolerance), (key, found[key])


@pytest.mark.parametrize(
    "name",
    [
        "truss-creep",
        "toggle-creep",
        "shallow-arch-creep",
        "shallow-arch-creep-side-force",
        "deep-arch-creep",
        "cap-ring-042-creep",
    ],
)
def test_critical_times(name):
    inputs, expected, tolerance = case(name)
    layout, place = layout_of(inputs)
    critical = (
        follow_path(
            mesh_layout(layout_of(inputs | {"side_force_ratio": 0})[0]).model,
            Stops(critical_points=1),
        )
        .critical_points[0]
        .factor
    )
    assert critical == approx(
        expected.get("elastic_critical_load") or expected["limit_load"], rel=tolerance
    )
    meshed = mesh_layout(layout)
    for k, ratio in enumerate(inputs["load_ratios"]):
        result = follow_creep(
            meshed.model, ratio * critical, 200 if "truss" in name else 30, inputs.get("times", ())
        )
        times = np.array([i.time for i in result.instants])
        shift = moved(meshed, place, result.instants)
        assert len(times) <= 200
        assert result.critical_time == approx(expected["critical_time"][k] or inf, rel=tolerance)
        found = {
            "critical_displacement": shift[-1],
            "critical_deflection": shift[-1, 1],
            "initial_deflection": shift[0, 1],
        }
        found |= {
            "deflection_at_times": np.interp(inputs.get("times", []), times, shift[:, 1]),
            "time_to_flat": first_crossing(times, shift[:, 1], inputs.get("rise", 0)),
        }
        for key in expected.keys() & found:
            assert expected[key][k] is None or near(found[key], expected[key][k], tolerance), (
                key,
                ratio,
                found[key],
            )


def test_bar_under_a_stepwise_load():
    inputs, expected, tolerance = case("bar-stepwise-load")
    pulls = tuple(
        force(Place(0, 100), size, history=History(((time, 1),)))
        for time, size in inputs["force_increments"]
    )
    meshed = mesh_layout(
        Layout(
            (strip(inputs, 0, 100, kind="truss"),),
            (Hold("", Place(0, 0), BOTH), Hold("", Place(0, 100), (1j,))),
            pulls,
        )
    )
    result = follow_creep(meshed.model, 1, 100, inputs["times"])
    at_times = [next(i for i in result.instants if i.time == time) for time in inputs["times"]]
    assert moved(meshed, Place(0, 100), at_times)[:, 0] == approx(
        expected["elongation"], rel=tolerance
    )


def patch(node_count):
    """Distorted elements that fill the square from (1, 0) to (2, 1)."""
    corners = np.array(
        [(1, 0), (2, 0), (2, 1), (1, 1), (1.2, 0.15), (1.75, 0.25), (1.7, 0.7), (1.3, 0.65)]
    )
    cells = [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)]
    cells = (
        [half for a, b, c, d in cells for half in ((a, b, c), (a, c, d))]
        if node_count == 6
        else cells
    )
    tags = {}
    nodes = [
        [
            tags.setdefault(frozenset(key), len(tags))
            for key in [*zip(cell), *zip(cell, np.roll(cell, -1), strict=True), cell][:node_count]
        ]
        for cell in cells
    ]
    return np.array([corners[list(key)].mean(axis=0) for key in tags]), np.array(nodes)


def model_of(points, block, fixed, *loads):
    return Model(
        points, (block,), sparse.identity(points.size, format="csr")[:, ~np.ravel(fixed)], loads
    )


@pytest.mark.parametrize("reduced", [False, True])
@pytest.mark.parametrize("thickness", [2.0, None])
@pytest.mark.parametrize("node_count", [4, 6, 8, 9])
def test_patch_and_tangent(node_count, thickness, reduced):
    points, nodes = patch(node_count)
    model = model_of(
        points, solids(points, nodes, KelvinChain(100), 0.3, thickness, reduced), 0 * points > 0
    )
    stretch = np.array([[0.1, 0.3], [-0.2, 0.05]] if thickness else [[0.1, 0], [0, -0.2]])
    response = model.respond((points @ stretch.T).ravel(), np.empty(0))
    green = (stretch + stretch.T + stretch.T @ stretch) / 2
    assert (
        np.abs(
            response.stresses[0][..., :3] / 100 - (green[0, 0], green[1, 1], 2 * green[0, 1])
        ).max()
        < 1e-12
    )
    inner = (np.abs(points - (1.5, 0.5)) < 0.49).all(axis=1)
    # One point cannot integrate the radius times a gradient.
    assert np.abs(response.residual.reshape(-1, 2)[inner]).max() < 1e-10 or (
        node_count,
        thickness,
        reduced,
    ) == (4, None, True)
    assert_consistent(model, 0.05)


def assert_consistent(model, size):
    at, step = np.random.default_rng(0).normal(size=(2, model.free.shape[1])) * [[size], [1e-6]]
    loads = np.ones(len(model.loads))
    difference = (
        model.respond(at + step, loads).residual - model.respond(at - step, loads).residual
    ) / 2
    assert model.respond(at, loads).tangent @ step == approx(
        difference, abs=1e-7 * np.abs(difference).max()
    )


def test_tangent_with_hubs():
    assert_consistent(mesh_layout(layout_of(case("toggle-elastic")[0])[0]).model, 0.05)


@pytest.mark.parametrize("held", ["uniaxial", "biaxial"])
def test_thermal_relaxation(held):
    inputs, expected, tolerance = case("thermal-relaxation")
    points, nodes = patch(8)
    fixed = (
        np.abs(points - (1.5, 0.5)) > 0.49
        if held == "biaxial"
        else np.column_stack([np.abs(points[:, 0] - 1.5) > 0.49, points[:, 1] == 0])
    )
    block = solids(points, nodes, chain(inputs), inputs["nu"], 1.0, expansion=inputs["alpha"])
    result = follow_creep(
        model_of(points, block, fixed, Load(0 * points.ravel(), (20.0,))), 1, 50, inputs["times"]
    )
    stresses = [
        (i.stresses[0] @ block.law)[0, 0, 0] for i in result.instants if i.time in inputs["times"]
    ]
    assert stresses == approx(expected[f"stress_{held}"], rel=tolerance)


def column(inputs, **more):
    length = inputs["length"]
    holds = Hold("", Place(0, 0), BOTH), Hold("", Place(0, length), (1j,))
    return Layout((strip(inputs, 0, length, **more),), holds, (force(Place(0, length), -1),))


def test_newton_is_quadratic_and_time_is_of_second_order():
    model = mesh_layout(layout_of(case("truss-creep")[0])[0]).model
    newton = Newton(model)
    errors = [
        newton.norm(step) for _, step in newton.iterates(np.zeros(1), np.array([8.0]), None, None)
    ][2:5]
    assert np.log(errors[2] / errors[1]) / np.log(errors[1] / errors[0]) == approx(2, abs=0.1)
    ends = []
    for count in (10, 20, 40):
        stepper = Stepper(model, 4.5)
        state = stepper.start()
        for time in np.linspace(0, 20, count + 1)[1:]:
            state = stepper.advance(state, time, state.balanced.unknowns)
        ends.append(state.balanced.unknowns[0])
    assert (ends[0] - ends[1]) / (ends[1] - ends[2]) == approx(4, rel=0.03)


@pytest.mark.parametrize("side_force", [1e-4, 0])
def test_elastica(side_force):
    inputs, expected, tolerance = case("cantilever-elastica")
    layout = Layout(
        (strip(inputs, 0, 100j),),
        (Hold("", Place(0, 0), BOTH, True),),
        (force(Place(0, 100), side_force - 1j),),
    )
    meshed = mesh_layout(layout)
    result = follow_path(meshed.model, Stops(factor=3.01 * expected["critical_load"]), branch=True)
    assert [s.factor for s in result.critical_points] == approx(
        [expected["critical_load"]] * (not side_force), rel=1e-3
    )
    loads = np.array([s.factor for s in result.steps])
    shift = np.abs(moved(meshed, Place(0, 100), result.steps))
    across = np.array(
        [
            np.diff(
                (meshed.model.points + meshed.model.displacements(s.unknowns))[
                    meshed.strips[0].nodes[-1, -1]
                ]
                @ (1, 1j)
            )[0]
            for s in result.steps
        ]
    )
    for values, key in (
        (shift[:, 0], "tip_sway"),
        (shift[:, 1], "tip_drop"),
        (np.abs(np.angle(-across, deg=True)), "tip_rotation_deg"),
    ):
        found = [
            first_crossing(values, loads, ratio * expected["critical_load"])
            for ratio in inputs["load_ratios"]
        ]
        assert found == approx(expected[key], rel=tolerance), key


@pytest.mark.parametrize("edge", ["held", "free"])
def test_cylinder(edge):
    inputs, expected, tolerance = case("cylinder-axial")
    holds = (Hold("", Place(0, 0), BOTH), Hold("", Place(0, 173), (1 + 0j,)))[
        : 1 + (edge == "held")
    ]
    layout = Layout(
        (strip(inputs, 100, 100 + 173j),),
        holds,
        (force(Place(0, 173), -200j * pi),),
        axisymmetric=True,
    )
    found = linear_buckling(Newton(mesh_layout(layout).model), np.ones(1)).factors
    assert found == approx([expected[f"critical_stress_{edge}"]], rel=tolerance)


def test_rigid_bars_on_a_spring():
    bar = replace(strip({"E": 1e6, "depth": 0.1}, 0, 4), kind="rigid")
    layout = replace(column({"length": 4, "E": 1}), strips=(bar,), hinges=((Place(0, 2), 500),))
    meshed = mesh_layout(replace(layout, strips=(replace(bar, material=KelvinChain(2e9)),)))
    result = follow_path(meshed.model, Stops(factor=550), branch=True)
    sway = np.abs(moved(meshed, Place(0, 2), result.steps)[:, 1])
    load = first_crossing(np.array([s.factor for s in result.steps]), sway, 1.0)
    assert (result.critical_points[0].factor, load / 500) == approx((500, 1.047198), rel=1e-4)


def test_life_and_curve_of_the_truss():
    inputs, expected, _ = case("truss-creep")
    answers = solve_creep(
        layout_of(inputs)[0],
        Flaw(),
        Questions(load_ratio=0.48, life=expected["critical_time"][3], curve=True),
    )
    assert (answers.verdict, answers.creep.settled) == ("stable", True)
    assert (answers.life_factor, answers.long_term_factor) == approx(
        (0.7 * 9.63261, 0.5 * 9.63261), rel=2e-3
    )
    assert np.all(np.diff(answers.curve, axis=0) * (1, -1) > 0)


def test_perfect_column_above_its_long_term_load_is_not_called_stable():
    answers = solve_creep(column(case("column-creep")[0]), Flaw(), Questions(load_ratio=0.6))
    assert (answers.verdict, answers.too_perfect) == ("growing", True)
    with pytest.raises(InstabilityError, match="times the instantaneous critical load"):
        solve_creep(column(case("column-creep")[0]), Flaw(), Questions(load_ratio=1.01))


def test_cancelling_or_failing_keeps_the_steps(monkeypatch):
    model = mesh_layout(layout_of(case("deep-arch-elastic")[0])[0]).model
    with watched_by(lambda done: (done or 0) < 0.1):
        result = follow_path(model)
    assert (len(result.steps) > 3, result.trouble) == (True, "it was cancelled")
    monkeypatch.setattr(path, "MAX_ITERATIONS", 0)
    assert "no equilibrium" in follow_path(model).trouble


def test_prony_series_relaxes_as_it_should():
    terms, bar = [(300, 0.01), (200, 50), (100, 3e6)], {"E": 1}
    material = KelvinChain.from_prony(1000, terms)
    held = replace(strip(bar, 0, 1, kind="truss", expansion=-1e-6), material=material)
    second = strip({"E": 1e12}, 1, 2, kind="truss")
    holds = Hold("", Place(0, 0), BOTH), Hold("", Place(0, 1), (1j,)), Hold("", Place(1, 1), BOTH)
    layout = Layout(
        (held, second), holds, (Action(heating=((0, 1.0),)),), ((Place(0, 1), Place(1, 0)),)
    )
    result = follow_creep(mesh_layout(layout).model, 1, 1e9)
    found = np.array([(i.time, i.stresses[0].item() * 1e6) for i in result.instants])
    assert found[:, 1] == approx(
        400 + sum(E * np.exp(-found[:, 0] / tau) for E, tau in terms), rel=1e-3
    )
    assert len(found) < 300


def test_fit_follows_a_power_law():
    times = np.append(0, np.geomspace(1, 1e8, 40))
    compliance = (1 + 0.02 * times**0.2) / 23e3
    assert KelvinChain.fitted(times, compliance).compliance(times) == approx(compliance, rel=5e-3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: KelvinChain(1, ((-1, 1),)),
        lambda: KelvinChain(1, ((1, 0),)),
        lambda: History(((-1, 1),)),
        lambda: KelvinChain.from_prony(1, [(2, 1)]),
    ],
)
def test_nonsense_is_refused(make):
    with pytest.raises(InputError):
        make()
