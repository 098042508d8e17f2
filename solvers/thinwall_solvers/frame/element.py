"""The beam element: Hermite cubics on the seven freedoms of each end, plus bubble polynomials.

Each field is a polynomial of degree nine. Four are ux, uy, uz and rx. The fifth is the slip by
which a closed section's warping differs from its rate of twist (Benscoter); it is zero in an open
one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from ..arrays import Floats, Ints, Points
from ..collocation import Collocation

TERMS, FIELDS = 10, 5
SIZE = FIELDS * TERMS
POINT_COUNT = 11
ALONG = Collocation(POINT_COUNT)
POINTS, WEIGHTS = ALONG.points, ALONG.weights


class Derivative(NamedTuple):
    field: int
    order: int


U, DU = Derivative(0, 0), Derivative(0, 1)
V, DV, DDV = (Derivative(1, order) for order in range(3))
W, DW, DDW = (Derivative(2, order) for order in range(3))
PHI, DPHI, DDPHI = (Derivative(3, order) for order in range(3))
SLIP, DSLIP = Derivative(4, 0), Derivative(4, 1)

# The seven freedoms of a section, from these derivatives: ry is -w', and the warping φ' + slip.
MOTION = (U, V, W, PHI, DW, DV, DPHI, SLIP)
TO_MOTION = np.vstack([np.diag([1.0, 1, 1, 1, -1, 1, 1]), np.eye(7)[6]])
HIGHEST_TERMS = np.arange(SIZE) % TERMS >= TERMS - 2

_shapes: list[Any] = [
    *map(Polynomial, ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])),
    *(Legendre.basis(degree, domain=[0, 1]).integ(2, lbnd=0) for degree in range(2, TERMS - 2)),
]
_SHAPES = np.array([[shape.deriv(order)(POINTS) for shape in _shapes] for order in range(3)])
_FROM_VALUES = np.linalg.pinv(_SHAPES[0])


def fit(values: Floats) -> Floats:
    """From values [..., point] to the coefficients [..., TERMS] of one field."""
    return values @ _FROM_VALUES


def evaluate(coefficients: Floats, length: Floats, wanted: Sequence[Derivative]) -> Floats:
    """From [..., element, SIZE] to [..., element, point, wanted]."""
    shapes, orders = _evaluator(tuple(wanted))
    values = (coefficients @ shapes).reshape(*coefficients.shape[:-1], POINT_COUNT, len(wanted))
    values *= length[:, None, None] ** -orders
    return values


def motion(coefficients: Floats, length: Floats) -> Floats:
    values = evaluate(coefficients, length, MOTION)
    return (values.reshape(-1, len(MOTION)) @ TO_MOTION).reshape(*values.shape[:-1], 7)


def work(forces: Floats, length: Floats, on: Sequence[Derivative]) -> Floats:
    """From forces per length [..., element, point, on] to loads [..., element, SIZE]."""
    shapes, orders = _evaluator(tuple(on))
    weighted = forces * (WEIGHTS[:, None] * length[:, None, None] ** (1.0 - orders))
    return weighted.reshape(*forces.shape[:-2], -1) @ shapes.T


@dataclass(frozen=True, eq=False)
class Energy:
    """The integral of a sum of terms c a b, with a and b derivatives of the fields."""

    pairs: tuple[tuple[Derivative, Derivative], ...]
    factors: Floats
    """[term, element, point]"""

    @classmethod
    def of(cls, count: int, terms: Sequence[tuple[Derivative, Derivative, Any]]) -> "Energy":
        factors = np.empty((len(terms), count, POINT_COUNT))
        for slot, (_, _, factor) in enumerate(terms):
            factors[slot] = factor
        return cls(tuple(term[:2] for term in terms), factors)

    def __getitem__(self, elements: Any) -> "Energy":
        return Energy(self.pairs, self.factors[:, elements])

    def __add__(self, other: "Energy") -> "Energy":
        return Energy(self.pairs + other.pairs, np.concatenate([self.factors, other.factors]))

    def hessian(self, length: Floats) -> Floats:
        """[element, SIZE, SIZE]"""
        products, placement, orders = _products(self.pairs)
        blocks = (self.factors * (length ** (1.0 - orders))[..., None]) @ products
        half = (placement @ blocks.reshape(len(blocks), -1)).reshape(
            FIELDS, FIELDS, -1, TERMS, TERMS
        )
        half = half.transpose(2, 0, 3, 1, 4).reshape(-1, SIZE, SIZE)
        return half + half.swapaxes(1, 2)

    def gradient(self, coefficients: Floats, length: Floats) -> Floats:
        """The hessian times the coefficients [..., element, SIZE], without forming it."""
        used, first, second = _slots(self.pairs)
        values = evaluate(coefficients, length, used)
        factors = self.factors.transpose(1, 2, 0)
        forces = (values @ first.T * factors) @ second + (values @ second.T * factors) @ first
        return work(forces, length, used)

    def symbol(self, wavenumber: Floats) -> Points:
        """[field, field, element, point]: the Hermitian matrix of the energy of waves exp(ikx)."""
        _, placement, orders = _products(self.pairs)
        phase = np.array([(-1j) ** a.order * 1j**b.order for a, b in self.pairs])
        terms = (self.factors * wavenumber ** orders[..., None]).reshape(len(phase), -1)
        half = (placement * phase.real) @ terms + 1j * ((placement * phase.imag) @ terms)
        half = half.reshape(FIELDS, FIELDS, *self.factors.shape[1:])
        return half + half.swapaxes(0, 1).conj()


@cache
def _evaluator(wanted: tuple[Derivative, ...]) -> tuple[Floats, Floats]:
    shapes = np.zeros((FIELDS, TERMS, POINT_COUNT, len(wanted)))
    for slot, (field, order) in enumerate(wanted):
        shapes[field, :, :, slot] = _SHAPES[order]
    return shapes.reshape(SIZE, -1), np.array([float(order) for _, order in wanted])


@cache
def _products(
    pairs: tuple[tuple[Derivative, Derivative], ...],
) -> tuple[Floats, Floats, Ints]:
    fields, orders = np.array(pairs).transpose(2, 1, 0)
    products = np.einsum("tiq,tjq,q->tqij", _SHAPES[orders[0]], _SHAPES[orders[1]], WEIGHTS)
    placement = np.eye(FIELDS**2)[:, FIELDS * fields[0] + fields[1]]
    return products.reshape(len(pairs), POINT_COUNT, -1), placement, orders.sum(axis=0)[:, None]


@cache
def _slots(
    pairs: tuple[tuple[Derivative, Derivative], ...],
) -> tuple[tuple[Derivative, ...], Floats, Floats]:
    used = tuple(sorted({derivative for pair in pairs for derivative in pair}))
    first, second = (np.eye(len(used))[[used.index(pair[k]) for pair in pairs]] for k in (0, 1))
    return used, first, second
