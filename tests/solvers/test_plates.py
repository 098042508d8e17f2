"""A flat plate of finite strips, simply supported along its edges."""

from math import pi

import numpy as np
import pytest
from pytest import approx

from thinwall_solvers.strip.matrices import Matrices
from thinwall_solvers.strip.mesh import Strips

WIDTH, THICKNESS, COUNT = 100.0, 1.0, 10
STEEL, CARBON = (203e3, 203e3, 203e3 / 2.6, 0.3), (138e3, 8960, 7100, 0.3)


def plane_stiffness(E1, E2, G12, nu12):
    return np.linalg.inv([[1 / E1, -nu12 / E1, 0], [-nu12 / E1, 1 / E2, 0], [0, 0, 1 / G12]])


def critical_stress(Q, half_wave, stresses):
    ends = np.column_stack([np.arange(COUNT), np.arange(1, COUNT + 1)])
    ABD = np.kron(np.diag([THICKNESS, THICKNESS**3 / 12]), Q)
    matrices = Matrices(
        Strips(
            np.linspace(0, WIDTH, COUNT + 1) + 0j,
            ends,
            np.tile(ABD, (COUNT, 1, 1)),
            np.full(COUNT, THICKNESS),
            stresses[ends][..., None] * (1, 0, 0, 0),
            np.zeros((COUNT + 1, 5)),
        )
    )
    # Stiff springs hold the deflection of both edges.
    matrices.powers[matrices.places[[1, 4 * COUNT + 1]], 0, 0] += 1e9
    return matrices.lowest(pi / half_wave, matrices.geometric(np.array([1, 0, 0, 0])))[0]


@pytest.mark.parametrize("material", [STEEL, CARBON], ids=["isotropic", "orthotropic"])
@pytest.mark.parametrize("aspect", [0.5, 1, 2, 4])
def test_uniform_compression(material, aspect):
    Q = plane_stiffness(*material)
    D = Q * THICKNESS**3 / 12
    rigidity = D[0, 0] / aspect**2 + 2 * (D[0, 1] + 2 * D[2, 2]) + D[1, 1] * aspect**2
    found = critical_stress(Q, aspect * WIDTH, -np.ones(COUNT + 1))
    assert found == approx(pi**2 * rigidity / WIDTH**2 / THICKNESS, rel=1e-4)


def test_pure_bending_has_the_classical_coefficient():
    Q = plane_stiffness(*STEEL)
    found = critical_stress(Q, 2 / 3 * WIDTH, np.linspace(-1, 1, COUNT + 1))
    assert found == approx(23.9 * pi**2 * Q[0, 0] * THICKNESS**2 / 12 / WIDTH**2, rel=2e-3)
