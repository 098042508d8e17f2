"""The beam element: Hermite cubics on the seven freedoms of each end, plus inner polynomials.

Each of the four fields ux, uy, uz and rx is a polynomial of degree nine. The inner terms belong
to one element, so they add accuracy without changing how elements connect.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from ..arrays import Floats, Ints, Matrix, scatter
from ..collocation import Collocation

TERMS = 10
SIZE = 4 * TERMS
POINT_COUNT = 11


class Derivative(NamedTuple):
    field: int
    order: int


U, DU = Derivative(0, 0), Derivative(0, 1)
V, DV, DDV = (Derivative(1, order) for order in range(3))
W, DW, DDW = (Derivative(2, order) for order in range(3))
PHI, DPHI, DDPHI = (Derivative(3, order) for order in range(3))

# The seven freedoms of a section; ry is -w'.
MOTION = (U, V, W, PHI, DW, DV, DPHI)
MOTION_SIGN = np.array([1.0, 1, 1, 1, -1, 1, 1])
END_ROWS = np.array([[TERMS * field + order + end for field, order in MOTION] for end in (0, 2)])
HIGHEST_TERMS = np.arange(SIZE) % TERMS >= TERMS - 2

Energy: TypeAlias = Sequence[tuple[Derivative, Derivative, Any]]
"""Terms (a, b, c) of the integral of c a b, with c per element [element, 1] or per point."""

ALONG = Collocation(POINT_COUNT)
POINTS, WEIGHTS = ALONG.points, ALONG.weights

_shapes: list[Any] = [
    *map(Polynomial, ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])),
    *(Legendre.basis(degree, domain=[0, 1]).integ(2, lbnd=0) for degree in range(2, TERMS - 2)),
]
_SHAPES = np.array([[shape.deriv(order)(POINTS) for shape in _shapes] for order in range(3)])
_MOTION_FIELD, _MOTION_ORDER = np.array(MOTION).T


def motion_scale(length: Floats) -> Floats:
    """[element, 7]: an end's coefficients are its section's motion times this."""
    return MOTION_SIGN * length[:, None] ** _MOTION_ORDER


def evaluate(coefficients: Floats, length: Floats, wanted: Sequence[Derivative]) -> Floats:
    """From [..., element, SIZE] to [..., element, point, wanted]."""
    shapes, orders = _evaluator(tuple(wanted))
    values = (coefficients @ shapes).reshape(*coefficients.shape[:-1], POINT_COUNT, len(wanted))
    return values / length[:, None, None] ** orders


def motion(coefficients: Floats, length: Floats) -> Floats:
    return evaluate(coefficients, length, MOTION) * MOTION_SIGN


def load_vectors(forces: Floats, length: Floats) -> Floats:
    """From forces per length [element, point, 7] to [element, SIZE]."""
    weighted = forces * WEIGHTS[:, None] * (length[:, None] / motion_scale(length))[:, None]
    return weighted.reshape(len(length), -1) @ _evaluator(MOTION)[0].T


def hessian(energy: Energy, length: Floats, dense: bool) -> Matrix:
    """The block-diagonal second derivative of an energy by all the elements' coefficients."""
    products, rows, columns, orders = _products(tuple(term[:2] for term in energy))
    factors = np.empty((len(energy), len(length), POINT_COUNT))
    for slot, (_, _, factor) in enumerate(energy):
        factors[slot] = factor
    blocks = (factors * (length ** (1 - orders))[..., None]) @ products
    offset = SIZE * np.arange(len(length))[:, None]
    half = scatter(
        blocks.reshape(-1, TERMS, TERMS),
        (rows + offset).reshape(-1, TERMS),
        (columns + offset).reshape(-1, TERMS),
        (SIZE * len(length),) * 2,
        dense,
    )
    return half + half.T


@cache
def _evaluator(wanted: tuple[Derivative, ...]) -> tuple[Floats, Ints]:
    shapes = np.zeros((4, TERMS, POINT_COUNT, len(wanted)))
    for slot, (field, order) in enumerate(wanted):
        shapes[field, :, :, slot] = _SHAPES[order]
    return shapes.reshape(SIZE, -1), np.array([order for _, order in wanted])


@cache
def _products(pairs: tuple[tuple[Derivative, Derivative], ...]) -> tuple[Floats, Ints, Ints, Ints]:
    fields, orders = np.array(pairs).transpose(2, 1, 0)
    products = np.einsum("tiq,tjq,q->tqij", _SHAPES[orders[0]], _SHAPES[orders[1]], WEIGHTS)
    rows, columns = TERMS * fields[..., None, None] + np.arange(TERMS)
    return products.reshape(len(pairs), POINT_COUNT, -1), rows, columns, orders.sum(axis=0)[:, None]
