from dataclasses import replace
from math import inf

import numpy as np
import pytest
from pytest import approx

from plane_models import BOTH, case, column, force, layout_of, moved, near, strip
from thinwall_solvers.errors import InputError, InstabilityError
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.model.loads import History
from thinwall_solvers.nonlinear.history import Stepper, follow_creep
from thinwall_solvers.nonlinear.newton import Newton
from thinwall_solvers.nonlinear.path import StopCriteria, follow_path
from thinwall_solvers.plane.layout import Layout, Place, PlaneLoad, PlaneSupport
from thinwall_solvers.plane.mesh import mesh_layout
from thinwall_solvers.plane.study import CreepOptions, ModeImperfection, first_crossing, solve_creep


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
            mesh_layout(layout_of(inputs | {"side_force_ratio": 0})[0]).continuum,
            StopCriteria(critical_points=1),
        )
        .critical_points[0]
        .factor
    )
    assert critical == approx(
        expected.get("elastic_critical_load") or expected["limit_load"], rel=tolerance
    )
    mesh = mesh_layout(layout)
    for k, ratio in enumerate(inputs["load_ratios"]):
        result = follow_creep(
            mesh.continuum,
            ratio * critical,
            200 if "truss" in name else 30,
            inputs.get("times", ()),
        )
        times = np.array([i.time for i in result.instants])
        shift = moved(mesh, place, result.instants)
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
    mesh = mesh_layout(
        Layout(
            (strip(inputs, 0, 100, kind="truss"),),
            (PlaneSupport("", Place(0, 0), BOTH), PlaneSupport("", Place(0, 100), (1j,))),
            pulls,
        )
    )
    result = follow_creep(mesh.continuum, 1, 100, inputs["times"])
    at_times = [next(i for i in result.instants if i.time == time) for time in inputs["times"]]
    assert moved(mesh, Place(0, 100), at_times)[:, 0] == approx(
        expected["elongation"], rel=tolerance
    )


def test_newton_is_quadratic_and_time_is_of_second_order():
    model = mesh_layout(layout_of(case("truss-creep")[0])[0]).continuum
    newton = Newton(model)
    errors = [newton.norm(step) for _, step in newton.iterates(np.zeros(1), np.array([8.0]))][2:5]
    assert np.log(errors[2] / errors[1]) / np.log(errors[1] / errors[0]) == approx(2, abs=0.1)
    ends = []
    for count in (10, 20, 40):
        stepper = Stepper(model, 4.5)
        state = stepper.start()
        for time in np.linspace(0, 20, count + 1)[1:]:
            state = stepper.advance(state, time, state.equilibrium.unknowns)
        ends.append(state.equilibrium.unknowns[0])
    assert (ends[0] - ends[1]) / (ends[1] - ends[2]) == approx(4, rel=0.03)


def test_life_and_curve_of_the_truss():
    inputs, expected, _ = case("truss-creep")
    study = solve_creep(
        layout_of(inputs)[0],
        ModeImperfection(),
        CreepOptions(load_ratio=0.48, life=expected["critical_time"][3], curve=True),
    )
    assert (study.verdict, study.creep.settled) == ("stable", True)
    assert (study.life_factor, study.long_term_factor) == approx(
        (0.7 * 9.63261, 0.5 * 9.63261), rel=2e-3
    )
    assert np.all(np.diff(study.curve, axis=0) * (1, -1) > 0)


def test_perfect_column_above_its_long_term_load_is_not_called_stable():
    study = solve_creep(
        column(case("column-creep")[0]), ModeImperfection(), CreepOptions(load_ratio=0.6)
    )
    assert (study.verdict, study.too_perfect) == ("growing", True)
    with pytest.raises(InstabilityError, match="times the instantaneous critical load"):
        solve_creep(
            column(case("column-creep")[0]), ModeImperfection(), CreepOptions(load_ratio=1.01)
        )


def test_prony_series_relaxes_as_it_should():
    terms, bar = [(300, 0.01), (200, 50), (100, 3e6)], {"E": 1}
    material = KelvinChain.from_prony(1000, terms)
    held = replace(strip(bar, 0, 1, kind="truss"), material=material)
    second = strip({"E": 1e12}, 1, 2, kind="truss")
    supports = (
        PlaneSupport("", Place(0, 0), BOTH),
        PlaneSupport("", Place(0, 1), (1j,)),
        PlaneSupport("", Place(1, 1), BOTH),
    )
    layout = Layout(
        (held, second),
        supports,
        (PlaneLoad(heating=((0, -1e-6, 0.0),)),),
        ((Place(0, 1), Place(1, 0)),),
    )
    result = follow_creep(mesh_layout(layout).continuum, 1, 1e9)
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
