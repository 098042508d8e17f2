import numpy as np
import pytest
from pytest import approx

from shapes import circle, polyline, rectangle, thin
from thinwall_solvers.errors import ThinWallError
from thinwall_solvers.section.curves import Curves

BOX_J = 4 * (100 * 50) ** 2 * 2 / 300


def open_box(gap):
    return polyline(0, 100, 100 + 50j, 50j, gap * 1j)


def test_junctions_need_no_shared_vertex():
    section, warnings = thin(polyline(-50, 50), polyline(-50 + 200j, 50 + 200j), polyline(0, 200j))
    assert section.constants.Cw == approx(2 * 100**3 / 12 * 200**2 / 2)
    assert not warnings


def test_crossing_lines_and_arcs_make_cells():
    section, _ = thin(circle(50), polyline(-70 + 10j, 70 + 10j), circle(20, 45))
    assert section.walls.cell_count == 6
    assert abs(section.constants.A / (2 * (140 * np.pi + 140)) - 1) < 1e-9


def test_duplicates_count_once():
    section, warnings = thin(rectangle(0, 100 + 50j), polyline(80, 20))
    assert approx((600, BOX_J)) == (section.constants.A, section.constants.J)
    assert "Edge1 and Edge5 overlap" in warnings[0]


@pytest.mark.parametrize("gap", [0.002, 0.1, -0.1])
def test_tiny_gap_is_never_a_slit(gap):
    section, _ = thin(open_box(gap))
    assert abs(section.constants.J / BOX_J - 1) < 3e-3


def test_web_that_stops_just_short_is_joined():
    section, warnings = thin(rectangle(0, 100 + 50j), polyline(30 + 0.05j, 30 + 49.95j))
    assert section.walls.cell_count == 2
    assert "Closed a gap of 0.05" in warnings[0]


@pytest.mark.parametrize(("gap", "slit"), [(0, 0), (0, 40), (0.01, 0), (1, 0.5j)])
def test_declared_slit_opens_the_cell(gap, slit):
    section, warnings = thin(open_box(gap), slits=[slit])
    assert abs(section.constants.J / ((300 - gap) * 8 / 3) - 1) < 1e-9
    assert not warnings


def test_finely_divided_walls_are_not_gaps():
    section, warnings = thin(Curves.between([-50j], [50j], np.pi).divided(np.array([2000])))
    assert section.constants.Cw == approx((np.pi**3 / 12 - 8 / np.pi) * 2 * 50**5)
    assert not warnings


def test_flat_section_has_its_own_inertia():
    constants = thin(polyline(0, 30 + 40j, 60 + 80j))[0].constants
    expected = 2 * 100**3 / 12, 100 * 8 / 12, 800 / 3, 200**3 / 144
    assert (constants.I1, constants.I2, constants.J, constants.Cw) == approx(expected)


def test_walls_that_overlap_in_thickness_are_named():
    _, warnings = thin(polyline(0, 100, 100 + 50j), polyline(100 + 1.5j, 1.5j), slits=[0])
    assert "Edge1 and Edge3 overlap in thickness" in warnings[-1]


@pytest.mark.parametrize(
    ("parts", "options", "message"),
    [
        ([open_box(1)], {}, "gap of 1 at .* Edge1 and Edge4.* declare a slit"),
        ([polyline(0, 50), polyline(20j, 50 + 20j, 90j)], {}, "nothing joins Edge1 to Edge2 and"),
        ([polyline(0, 50), polyline(20, 80)], {"thickness": [1, 2]}, "Edge1 and Edge2 overlap"),
        ([open_box(9)], {"thickness": [2, 0, 2, 2]}, "thickness of Edge2 is 0"),
        ([open_box(9)], {"thickness": [2, 2, np.nan, 2]}, "thickness of Edge3 is nan"),
        ([open_box(9)], {"thickness": 2000}, "less than the section's size"),
        ([open_box(0)], {"slits": [50 + 25j]}, "is on no wall"),
    ],
)
def test_bad_centerlines(parts, options, message):
    with pytest.raises(ThinWallError, match=message):
        thin(*parts, **options)
