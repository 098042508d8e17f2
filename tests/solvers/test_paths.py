from dataclasses import replace
from math import pi

import numpy as np
import pytest
from pytest import approx

from plane_models import BOTH, case, column, force, layout_of, moved, near, strip
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.nonlinear import path
from thinwall_solvers.nonlinear.buckling import linear_buckling
from thinwall_solvers.nonlinear.newton import Newton
from thinwall_solvers.nonlinear.path import StopCriteria, follow_path
from thinwall_solvers.plane.layout import Layout, Place, PlaneHinge, PlaneSupport
from thinwall_solvers.plane.mesh import mesh_layout
from thinwall_solvers.plane.study import first_crossing
from thinwall_solvers.progress import watched_by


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
    mesh = mesh_layout(layout)
    stops = (
        StopCriteria(displacement=1.1 * max(inputs["deflections"]))
        if "deflections" in inputs
        else StopCriteria(critical_points=1 + ("shallow" in name))
    )
    result = follow_path(
        mesh.continuum, replace(stops, displacement=0.15) if "ring" in name else stops
    )
    assert result.stop_reason == ""
    loads = np.array([s.factor for s in result.steps])
    shift = moved(mesh, place, result.steps)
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
        at = moved(mesh, place, [point])[0]
        for prefix in prefixes[: 1 if "truss" in name else 2]:
            found |= {
                f"{prefix}_load": point.factor,
                f"{prefix}_deflection": at[1],
                f"{prefix}_displacement": at,
            }
    assert "truss" in name or expected.keys() <= found.keys()
    for key in expected.keys() & found:
        assert near(found[key], expected[key], tolerance), (key, found[key])


@pytest.mark.parametrize("side_force", [1e-4, 0])
def test_elastica(side_force):
    inputs, expected, tolerance = case("cantilever-elastica")
    layout = Layout(
        (strip(inputs, 0, 100j),),
        (PlaneSupport("", Place(0, 0), BOTH, True),),
        (force(Place(0, 100), side_force - 1j),),
    )
    mesh = mesh_layout(layout)
    result = follow_path(
        mesh.continuum, StopCriteria(factor=3.01 * expected["critical_load"]), branch=True
    )
    assert [s.factor for s in result.critical_points] == approx(
        [expected["critical_load"]] * (not side_force), rel=1e-3
    )
    loads = np.array([s.factor for s in result.steps])
    shift = np.abs(moved(mesh, Place(0, 100), result.steps))
    across = np.array(
        [
            np.diff(
                (mesh.continuum.points + mesh.continuum.displacements(s.unknowns))[
                    mesh.members[0].nodes[-1, -1]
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
    supports = (PlaneSupport("", Place(0, 0), BOTH), PlaneSupport("", Place(0, 173), (1 + 0j,)))[
        : 1 + (edge == "held")
    ]
    layout = Layout(
        (strip(inputs, 100, 100 + 173j),),
        supports,
        (force(Place(0, 173), -200j * pi),),
        axisymmetric=True,
    )
    found = linear_buckling(Newton(mesh_layout(layout).continuum)).factors
    assert found == approx([expected[f"critical_stress_{edge}"]], rel=tolerance)


def test_rigid_bars_on_a_spring():
    bar = replace(strip({"E": 1e6, "depth": 0.1}, 0, 4), kind="rigid")
    layout = replace(
        column({"length": 4, "E": 1}), members=(bar,), hinges=(PlaneHinge(Place(0, 2), 500),)
    )
    mesh = mesh_layout(replace(layout, members=(replace(bar, material=KelvinChain(2e9)),)))
    result = follow_path(mesh.continuum, StopCriteria(factor=550), branch=True)
    sway = np.abs(moved(mesh, Place(0, 2), result.steps)[:, 1])
    angle, load = np.arcsin(sway / 2), np.array([s.factor for s in result.steps])
    assert result.critical_points[0].factor == approx(500, rel=1e-4)
    assert sway.max() > 1
    assert load[sway > 0.01] == approx(500 / np.sinc(angle[sway > 0.01] / pi), rel=1e-4)


def test_cancelling_or_failing_keeps_the_steps(monkeypatch):
    model = mesh_layout(layout_of(case("deep-arch-elastic")[0])[0]).continuum
    with watched_by(lambda done: (done or 0) < 0.1):
        result = follow_path(model)
    assert (len(result.steps) > 3, result.stop_reason) == (True, "it was cancelled")
    monkeypatch.setattr(path, "MAX_ITERATIONS", 0)
    assert "no equilibrium" in follow_path(model).stop_reason
