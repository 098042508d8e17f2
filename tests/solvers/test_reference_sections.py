import numpy as np
import pytest

from reference_cases import SECTIONS, check_section
from shapes import reference_walls
from thinwall_solvers.section.flows import Flows
from thinwall_solvers.section.thin import solve_walls


@pytest.mark.parametrize("name", SECTIONS)
def test_constants(name):
    case = SECTIONS[name]
    section = solve_walls(reference_walls(case["inputs"]))
    c, flows, walls = section.constants, Flows(section), section.walls
    beta, center = complex(c.beta_y, c.beta_z), c.centroid + c.shear_center
    principal_beta, gradient = beta * np.exp(-1j * c.principal_angle), beta + 2 * c.shear_center
    fraction, lengths = walls.curves.quadrature()
    normal, own = 1j * walls.curves.tangent(fraction), lengths * walls.E * walls.thickness**3 / 12
    y, z = normal.real, normal.imag
    found = {
        "A": c.A,
        "centroid": [c.centroid.real, c.centroid.imag],
        "Ixx": c.Iy,
        "Iyy": c.Iz,
        "Ixy": c.Iyz,
        "I_with_own": np.sum([z * z * own, y * y * own, y * z * own], axis=(1, 2))
        + np.array([c.Iy, c.Iz, c.Iyz]),
        "I1": c.I1,
        "I2": c.I2,
        "angle_deg": np.degrees(c.principal_angle),
        "shear_centre": [center.real, center.imag],
        "J": c.J,
        "Cw": c.Cw,
        "Cw_secondary": flows.Cw_secondary,
        "omega": section.node_warping,
        "wagner": [
            *np.array([[c.Iz, c.Iyz], [c.Iyz, c.Iy]]) @ (gradient.real, gradient.imag),
            c.beta_w * c.Cw,
        ],
        "beta_1": principal_beta.imag,
        "beta_2": principal_beta.real,
        "cells": walls.cell_count,
        "J_cells": flows.J_cells,
        "J_all_walls": flows.J_all_walls,
        "Ic": flows.Ic,
        "mu": flows.mu,
        "flow": section.torsion_flow,
        "secondary_flow_corner_magnitude": np.abs(flows.sectorial_moment[[0, -1]]),
    }
    assert case["expected"].keys() <= found.keys()
    check_section(case, found)
