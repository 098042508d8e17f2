import numpy as np
import pytest

from reference_cases import cases
from shapes import reference_walls
from thinwall_solvers.section.thin import solve_walls

SECTIONS = cases("sections")


@pytest.mark.parametrize("name", SECTIONS)
def test_constants(name):
    case = SECTIONS[name]
    section, expected = solve_walls(reference_walls(case["inputs"])), case["expected"]
    c = section.constants
    g = np.sqrt((c.Iy + c.Iz) / c.A)
    beta = complex(c.beta_y, c.beta_z) * np.exp(-1j * c.principal_angle)
    center = c.centroid + c.shear_center
    found = {
        "A": (c.A, 0),
        "I1": (c.I1, 0),
        "I2": (c.I2, 0),
        "J": (c.J, 0),
        "Cw": (c.Cw, 0),
        "centroid": ([c.centroid.real, c.centroid.imag], g),
        "shear_centre": ([center.real, center.imag], g),
        "omega": (section.node_warping, g**2),
        "beta_1": (beta.imag, g),
        "beta_2": (beta.real, g),
    }
    for key, (value, scale) in found.items():
        assert value == pytest.approx(expected[key], case["rel_tol"], case["rel_tol"] * scale), key
