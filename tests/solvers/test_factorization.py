import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from thinwall_solvers.linalg import factorization
from thinwall_solvers.linalg.band import Band
from thinwall_solvers.linalg.errors import NotPositiveDefinite, Singular
from thinwall_solvers.linalg.factorization import IndefiniteFactors, cholesky
from thinwall_solvers.linalg.frontal import Dissection

SIDE = 20
SECOND_DIFFERENCE = sparse.diags([-1.0, 2, -1], [-1, 0, 1], (SIDE, SIDE))
MEMBRANE = sparse.kronsum(SECOND_DIFFERENCE, SECOND_DIFFERENCE, "csr")
LAYOUT = np.arange(SIDE**2), np.argwhere(np.ones((SIDE, SIDE, 1))).astype(float)
LOADS = np.random.default_rng(0).normal(size=(SIDE**2, 3))


@pytest.mark.parametrize("way", ["dense", "band", "fronts", "SuperLU"])
def test_one_factorization_serves_vectors_and_columns(way, monkeypatch):
    if way in ("fronts", "SuperLU"):
        monkeypatch.setattr(factorization, "MAX_BAND_WORK", 0)

    def factored(matrix):
        layout = (lambda: LAYOUT) if way == "fronts" else None
        return cholesky(matrix.toarray() if way == "dense" else matrix, layout)

    factors, loads = factored(MEMBRANE), LOADS.copy()
    for own in (loads, loads[:, 0], loads[:, :1]):
        assert MEMBRANE @ factors.solve(own) == approx(own)
    assert (loads == LOADS).all()
    with pytest.raises(NotPositiveDefinite):
        factored(MEMBRANE - 0.1 * sparse.identity(SIDE**2))


def test_entries_outside_the_pattern_of_a_dissection():
    corners = sparse.csr_matrix(([1.0, -1], ([0, 0], [0, SIDE**2 - 1])), (1, SIDE**2))
    tie, dissection = corners.T @ corners, Dissection(MEMBRANE, *LAYOUT)
    assert (MEMBRANE + tie) @ dissection.cholesky(MEMBRANE + tie).solve(LOADS) == approx(LOADS)
    assert dissection.count_negative_eigenvalues(MEMBRANE - 50 * tie) == 1


def test_indefinite_factors_count_the_negative_eigenvalues():
    shifted, band = MEMBRANE - 0.3 * sparse.identity(SIDE**2), Band(MEMBRANE)
    waves = 2 - 2 * np.cos(np.pi * np.arange(1, SIDE + 1) / (SIDE + 1))
    factors = IndefiniteFactors(shifted, band)
    assert factors.negative_count == np.sum(waves[:, None] + waves < 0.3)
    assert shifted @ factors.solve(LOADS) == approx(LOADS)
    with pytest.raises(Singular):
        IndefiniteFactors(0 * MEMBRANE, band)
