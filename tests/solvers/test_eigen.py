"""No root is skipped. The pencils are turned diagonal ones, so that their roots are known."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from thinwall_solvers.linalg.eigen import Pencil
from thinwall_solvers.linalg.frontal import Dissection
from thinwall_solvers.linalg.ordering import merged_alike

SIZE = 600
LAYOUT = np.arange(SIZE), np.arange(SIZE)[:, None] * np.array([1.0, 0, 0])
HIGHER = np.geomspace(5, 1e4, 300)
ROOTS = {
    "apart": np.arange(1.0, 300) ** 2,
    "twins": np.repeat(np.arange(1.0, 150), 2),
    "eleven alike": np.r_[np.ones(11), 1.5, HIGHER],
    "crowded": np.r_[1 + 3e-4 * np.arange(200) ** 1.5, HIGHER],
    "dwarfed by the other sign": np.r_[1, 1.2, HIGHER, -np.geomspace(1e-6, 1e3, 250)],
    "fewer than asked for": np.r_[1, 3, -HIGHER],
    "none": -HIGHER,
}


def pencil_with(roots):
    inverses = np.zeros(SIZE)
    inverses[: len(roots)] = 1 / roots
    np.random.default_rng(0).shuffle(inverses)
    mixing = sparse.diags([0.4, 1, -0.3], [-1, 0, 2], (SIZE, SIZE), "csr")
    return Pencil(mixing.T @ mixing, -mixing.T @ sparse.diags(inverses) @ mixing, lambda: LAYOUT)


def check(pencil, found, roots, count):
    assert found.factors == approx(np.sort(roots[roots > 0])[:count], rel=1e-6)
    modes = found.vectors
    assert modes.T @ pencil.stiffness @ modes == approx(np.eye(len(found.factors)), abs=1e-5)


@pytest.mark.parametrize("scale", [1e-7, 1e7])
@pytest.mark.parametrize("name", ROOTS)
def test_the_lowest_roots_are_found_for_any_size_of_load(name, scale):
    pencil = pencil_with(roots := scale * ROOTS[name])
    check(pencil, pencil.lowest(13, 1e5 * scale), roots, 13)


@pytest.mark.parametrize("guess", [0.01, 1.0, 1.3, 50.0])
@pytest.mark.parametrize("name", ["crowded", "dwarfed by the other sign", "none"])
def test_a_wrong_guess_changes_no_root(name, guess):
    pencil = pencil_with(ROOTS[name])
    check(pencil, pencil.lowest(3, 1e5, guess=guess), ROOTS[name], 3)


@pytest.mark.parametrize("name", ["apart", "twins", "crowded"])
def test_a_start_from_a_higher_mode_skips_no_root(name):
    pencil = pencil_with(ROOTS[name])
    third = pencil.lowest(3, 1e5).vectors[:, 2:]
    check(pencil, pencil.lowest(1, 1e5, start=third), ROOTS[name], 1)


def test_roots_above_the_ceiling_are_left_out():
    assert pencil_with(ROOTS["apart"]).lowest(6, 10.0).factors == approx([1, 4, 9])


def test_a_mass_matrix_with_fewer_roots_than_asked_for():
    assert pencil_with(np.array([2.0, 7])).lowest(9, np.inf).factors == approx([2, 7])


def test_factors_of_the_stiffness_serve_again():
    first = pencil_with(ROOTS["apart"])
    factors = Dissection(first.stiffness, *LAYOUT).cholesky(first.stiffness)
    again = Pencil(first.stiffness, first.geometric, lambda: 1 / 0, factors)
    assert again.lowest(2, 1e5).factors == approx([1, 4])


def test_the_inner_nodes_of_an_element_are_ordered_as_one():
    two_cubics = np.zeros((7, 7))
    two_cubics[:4, :4] = two_cubics[3:, 3:] = 1
    labels, places = merged_alike(sparse.csr_matrix(two_cubics), LAYOUT[1][:7])
    assert places[labels, 0] == approx([1, 1, 1, 3, 5, 5, 5])
