"""Boundary elements beside conventional finite elements, both to 1e-6.

The beam is [0/90], 1000 × 25 × 20, simply supported, in the classical theory. The finite elements
are cubic in w and quadratic in u. Their number is raised until they reach the accuracy.
"""

from collections.abc import Callable
from math import pi

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh, spsolve

from thinwall_solvers.arrays import Floats, gauss_rule
from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.laminate.response import solve_response
from thinwall_solvers.laminate.spans import Beams, Spans
from thinwall_solvers.laminate.spectrum import natural_modes
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.plane.layout import Layout, Place, PlaneLoad, PlaneMember, PlaneSupport
from timing import compare

LENGTH, PLY = 1000.0, Ply(138e3, 8960, 7100, 0.3, 7100, 3000, 1.58e-9)
SECTION = Laminate((PLY, PLY), (0, 90), (10, 10)).beam(25)
ENDS = Place(0, 0), Place(0, LENGTH)
BEAMS = Beams(
    Layout(
        (PlaneMember("Beam", 0j, complex(LENGTH), 0, (1,), (1,), KelvinChain(1)),),
        (PlaneSupport("", ENDS[0], (1, 1j)), PlaneSupport("", ENDS[1], (1j,))),
        (PlaneLoad(lines=((*ENDS, (1j, 1j)),)),),
    ),
    (SECTION,),
    (1,),
)
PROBE = np.array([LENGTH / pi])
# Rows are u, w, w' at the start, u in the middle and u, w, w' at the end; columns are powers.
U = np.array([[1, -3, 2], [0, 0, 0], [0, 0, 0], [0, 4, -4], [0, -1, 2], [0, 0, 0], [0, 0, 0]]).T
W = np.array(
    [[0] * 4, [1, 0, -3, 2], [0, 1, -2, 1], [0] * 4, [0] * 4, [0, 0, 3, -2], [0, 0, -1, 1]]
).T


def shapes(series: Floats, x: Floats, order: int = 0) -> Floats:
    return np.polynomial.polynomial.polyval(x, np.polynomial.polynomial.polyder(series, order))


def assembled(count: int) -> tuple[sparse.csc_matrix, sparse.csc_matrix, Floats, Floats]:
    (x, weights), h, s = gauss_rule(4), LENGTH / count, SECTION
    u = shapes(U, x)
    w = shapes(W, x)
    strain = shapes(U, x, 1) / h
    bend = -shapes(W, x, 2) / h**2
    stiffness = (s.A * strain + s.B * bend) * weights @ strain.T + (
        s.B * strain + s.D * bend
    ) * weights @ bend.T
    mass = s.I0 * (u * weights @ u.T + w * weights @ w.T)
    unknowns = 4 * np.arange(count)[:, None] + np.arange(7)
    free = np.setdiff1d(unknowns, [0, 1, 4 * count + 1])
    places = np.repeat(unknowns, 7, axis=1).ravel(), np.tile(unknowns, 7).ravel()
    K, M = (
        sparse.csc_matrix((np.tile(h * block.ravel(), count), places))[free][:, free]
        for block in (stiffness, mass)
    )
    return K, M, np.bincount(unknowns.ravel(), np.tile(h * w @ weights, count))[free], free


def deflection(count: int) -> Floats:
    K, _, forces, free = assembled(count)
    values = np.zeros(4 * count + 3)
    values[free] = spsolve(K, forces)
    element, share = divmod(PROBE[0] / LENGTH * count, 1)
    return values[4 * int(element) :][:7] @ shapes(W, np.array([share]))


def frequencies(count: int) -> Floats:
    K, M, _, _ = assembled(count)
    return np.sqrt(np.sort(eigsh(K, 20, M, sigma=0, return_eigenvectors=False)))


def race(task: str, ours: Callable[[], Floats], peer: Callable[[int], Floats]) -> None:
    exact, count = ours(), 8
    while np.abs(peer(count) / exact - 1).max() > 1e-6:
        count = int(1.1 * count) + 1
    compare(
        f"{task}, {Spans(BEAMS).free.shape[1]} unknowns against {4 * count}",
        ours,
        lambda: peer(count),
        5,
    )


if __name__ == "__main__":
    race("Deflection", lambda: solve_response(BEAMS).at(0, PROBE)[:, 1], deflection)
    race(
        "20 frequencies",
        lambda: np.array([mode.value for mode in natural_modes(BEAMS, 20)[0]]),
        frequencies,
    )
