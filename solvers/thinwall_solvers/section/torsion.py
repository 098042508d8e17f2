"""Saint-Venant torsion of the true outline, by finite elements with a guaranteed error.

The warping function gives an upper bound on J, and Prandtl's stress function a lower one. Their
gap is the integral of the squared difference of the two stress fields (Prager and Synge), so it
also shows which triangles to refine.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, dot, scatter
from ..errors import ConvergenceError
from ..linalg.factorization import factorize
from .constants import Constants, Fibers
from .grading import grade
from .outline import Outline
from .triangles import Triangles
from .triangulation import triangulate

TOLERANCE = 2e-3
MAX_TRIANGLES = 100_000


@dataclass(frozen=True, eq=False)
class OutlineSection:
    outline: Outline
    constants: Constants
    triangles: Triangles
    """Measured from the centroid."""
    warping: Floats
    """The sectorial coordinate at their nodes."""
    J_error: float
    """A bound on the relative error of J."""

    @property
    def cell_count(self) -> int:
        return self.outline.hole_count

    @cached_property
    def shear_functions(self) -> list[Floats]:
        """The fields whose gradients are the shear stresses of unit Vy, Vz and warping torque."""
        c, triangles = self.constants, self.triangles
        rates = [dot(c.stress_gradient(force), triangles.points) for force in (1, 1j)]
        rates.append(triangles.values(self.warping) / (c.Cw or np.inf))
        blocks = triangles.laplacians()
        unknown = triangles.elements - 1
        return [_solve(blocks, triangles.weigh(rate), unknown) for rate in rates]

    def shear_area(self, direction: complex) -> float:
        field = direction.real * self.shear_functions[0] + direction.imag * self.shear_functions[1]
        return 1 / float(np.sum(np.abs(self.triangles.gradient(field)) ** 2 * self.triangles.areas))

    def warping_at(self, point: complex) -> float | None:
        """The sectorial coordinate at a point measured from the centroid; None off the material."""
        boundary = self.outline.boundary.moved(-self.constants.centroid)
        on_edge = boundary.distance(point).min() < 1e-4 * boundary.size
        if on_edge or boundary.encloses(point):
            return self.triangles.value_at(self.warping, point)
        return None


def solve_outline(outline: Outline, tolerance: float = TOLERANCE) -> OutlineSection:
    """Refine until J is within `tolerance` for certain, and Cw has settled as well."""
    centroid = _centroid(outline)
    mesh = triangulate(*grade(outline.boundary.moved(-centroid)))
    for _ in range(40):
        triangles = Triangles.of(mesh)
        fibers = Fibers.of(triangles.points, triangles.areas)
        warping, prandtl = _solve_both(triangles)
        mean, tilt = fibers.plane_of(triangles.values(warping))
        stress = 1j * triangles.points - triangles.gradient(warping)
        mismatch = np.abs(stress - 1j * triangles.gradient(prandtl)) ** 2
        gaps = np.sum(mismatch * triangles.areas, axis=1) / 2
        J = fibers.integral(np.abs(stress) ** 2) - float(gaps.sum())
        warping -= mean + dot(tilt, triangles.nodes - fibers.centroid)
        Cw = fibers.integral(triangles.values(warping) ** 2)
        # The error in ω is about gap / A, so a tube that hardly warps needs a finer mesh.
        target = tolerance * min(J, np.sqrt(Cw * fibers.area) + 1e-3 * J)
        if gaps.sum() <= target and triangles.areas.min() > 0:
            if Cw * fibers.area < 1e-9 * J**2:
                warping[:] = 0  # a round bar or tube, but for the mesh
            Js = fibers.integral(np.abs(triangles.gradient(warping)) ** 2) * bool(
                outline.hole_count
            )
            constants = fibers.constants(J, triangles.values(warping), tilt, centroid, Js)
            return OutlineSection(outline, constants, triangles, warping, gaps.sum() / J)
        if len(gaps) > MAX_TRIANGLES:
            break
        mesh = mesh.refined(_worst(gaps, target))
    raise ConvergenceError(
        "the torsion constant did not converge. Simplify the outline, or draw the centerlines of "
        "its walls and give a thickness."
    )


def _worst(gaps: Floats, target: float) -> Ints:
    """The triangles that hold the bulk of the error, but no more than the target calls for."""
    order = np.argsort(-gaps)
    bulk = min(0.9 * gaps.sum(), 2 * gaps.sum() - 1.7 * target)
    return order[: np.searchsorted(np.cumsum(gaps[order]), bulk) + 1]


def _centroid(outline: Outline) -> complex:
    origin = outline.boundary.start[0]
    boundary = outline.boundary.moved(-origin)
    fractions, lengths = boundary.quadrature()
    points = boundary.at(fractions)
    fan = (points.conj() * boundary.tangent(fractions)).imag * lengths
    return complex(origin + 2 / 3 * np.sum(points * fan) / fan.sum())


def _solve_both(triangles: Triangles) -> tuple[Floats, Floats]:
    """The warping function and the stress function.

    The first makes ∫|(-z, y) - ∇ω|² dA least, and is held at one node. The second is zero on the
    outer loop, and has one unknown value around each hole.
    """
    blocks, nodes = triangles.laplacians(), triangles.elements
    inner, holes = triangles.loop < 0, triangles.loop.max()
    unknown = np.where(inner, holes + np.cumsum(inner) - 1, triangles.loop - 1)
    return (
        _solve(blocks, triangles.project(1j * triangles.points), nodes - 1),
        _solve(blocks, triangles.project(triangles.points), unknown[nodes]),
    )


def _solve(blocks: Floats, loads: Floats, unknown: Ints) -> Floats:
    """Assemble and solve. A node whose unknown is -1 is held at zero."""
    free, count = unknown >= 0, unknown.max() + 1
    matrix = scatter(blocks * free[:, :, None] * free[:, None], unknown, unknown, (count, count))
    solution = factorize(matrix.T).solve(np.bincount(unknown[free], loads[free]))
    return np.append(solution, 0.0)[unknown]
