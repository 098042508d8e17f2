import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from plane_models import case, chain, layout_of
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.nonlinear.history import follow_creep
from thinwall_solvers.plane.continuum import Continuum, NodalLoad
from thinwall_solvers.plane.elements import solids
from thinwall_solvers.plane.mesh import mesh_layout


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
    return Continuum(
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
    response = model.linearize((points @ stretch.T).ravel(), np.empty(0))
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
        model.linearize(at + step, loads).residual - model.linearize(at - step, loads).residual
    ) / 2
    assert model.linearize(at, loads).tangent @ step == approx(
        difference, abs=1e-7 * np.abs(difference).max()
    )


def test_tangent_with_rigid_arms():
    assert_consistent(mesh_layout(layout_of(case("toggle-elastic")[0])[0]).continuum, 0.05)


@pytest.mark.parametrize("held", ["uniaxial", "biaxial"])
def test_thermal_relaxation(held):
    inputs, expected, tolerance = case("thermal-relaxation")
    points, nodes = patch(8)
    fixed = (
        np.abs(points - (1.5, 0.5)) > 0.49
        if held == "biaxial"
        else np.column_stack([np.abs(points[:, 0] - 1.5) > 0.49, points[:, 1] == 0])
    )
    block = solids(points, nodes, chain(inputs), inputs["nu"], 1.0)
    result = follow_creep(
        model_of(points, block, fixed, NodalLoad(0 * points.ravel(), (20.0 * inputs["alpha"],))),
        1,
        50,
        inputs["times"],
    )
    stresses = [
        (i.stresses[0] @ block.law)[0, 0, 0] for i in result.instants if i.time in inputs["times"]
    ]
    assert stresses == approx(expected[f"stress_{held}"], rel=tolerance)
