"""How a support, a load or a joint takes hold of a cut: as linear forms of the dofs.

A form times a force is the nodal forces that stand for it. The form sees only the first order of a
rotation, so it also notes Σ f ⊗ d, of its nodal forces f at the levers d from the point where the
force acts. Those levers are a rigid link, with the energy Σ f · θ × (θ × d) / 2 once it rotates.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, dot
from .cuts import Cut

# What is below this share of the largest entry of a form is round-off.
ROUNDOFF = 1e-10
# Nodes that spread less than this share of the cut across a direction do not tell its twist.
NARROW = 0.2
# A direction is that of a wall, or its normal, within this cosine.
ALIGNED = 0.99
# A link that is shorter than this share of the cut changes no result, and would couple all of it.
SHORT_LINK = 1e-4


@dataclass(frozen=True, eq=False)
class Forms:
    """Some linear forms on the same few dofs."""

    dofs: Ints
    rows: Floats
    """[form, dof]"""
    levers: Floats
    """[form, 3, 3]: Σ f ⊗ d."""
    actions: Floats
    """[form, 10]: the global force, moment and bimoment that each stands for, and the moment of
    that force about the origin."""
    rotation: Floats
    """[3, dof]: that of the link."""

    def __getitem__(self, forms: Ints) -> "Forms":
        return self.combined(np.eye(len(self.rows))[forms])

    def combined(self, factors: Floats) -> "Forms":
        """The sums with the factors [new form, form]."""
        levers = (factors @ self.levers.reshape(-1, 9)).reshape(-1, 3, 3)
        return Forms(self.dofs, factors @ self.rows, levers, factors @ self.actions, self.rotation)


@dataclass(frozen=True, eq=False)
class Grip:
    """A rigid body that follows some of the nodes of a cut. Its dofs are those of all of the nodes,
    and then any master dofs."""

    cut: Cut
    rows: Floats
    """[7, dof]: its translation at the cut's origin and its rotation, in member axes; and the rate
    of twist."""
    masters: Ints

    @classmethod
    def mean(cls, cut: Cut, part: Cut | None = None) -> "Grip":
        """The mean motion of the cut, or of a part of it."""
        rows = np.zeros((7, len(cut.nodes), 6))
        rows[:, np.searchsorted(cut.nodes, (part or cut).nodes)] = (part or cut).section.means
        return cls(cut, cut.in_global_axes(rows), np.empty(0, dtype=int))

    @classmethod
    def at_spot(cls, cut: Cut, point: complex) -> "Grip":
        """The motion of the wall where it is nearest to a point."""
        spot = cut.section.spot(point)
        nodes, rows = cut.section.segments[spot.segment], np.zeros((7, len(cut.nodes), 6))
        body = np.eye(6)
        body[:3, 3:] = -np.cross(spot.shares @ cut.section.places[nodes], np.eye(3))
        rows[:6, nodes] = body[:, None] * spot.shares[:, None]
        return cls(cut, cut.in_global_axes(rows), np.empty(0, dtype=int))

    @property
    def dofs(self) -> Ints:
        return np.append(self.cut.dofs, self.masters)

    def widened(self, masters: Ints) -> Floats:
        return np.pad(self.rows, ((0, 0), (0, len(masters) - len(self.masters))))

    def translation(self, position: Floats) -> Floats:
        """[3, dof] in member axes, of a point in global coordinates."""
        x, y, z = (self.cut.axes @ (position - self.cut.origin)).tolist()
        return self.rows[:3] + np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]]) @ self.rows[3:6]


def motions(
    cut: Cut, axial: Grip, across: Grip, twisting: Grip, whole: Grip, positions: Sequence[Floats]
) -> Forms:
    """The seven freedoms in global axes. Three grips give ux, then uy and uz, and rx; the first two
    at their `positions`. The rest is that of the `whole` cut."""
    masters = max((own.masters for own in (axial, across, twisting, whole)), key=len)
    axial, across, twisting, whole = (
        own if len(own.masters) == len(masters) else Grip(cut, own.widened(masters), masters)
        for own in (axial, across, twisting, whole)
    )
    rows = whole.rows.copy()
    rows[0], rows[1:3] = axial.translation(positions[0])[0], across.translation(positions[1])[1:]
    rows[3], rows[6] = twisting.rows[3], -rows[6]  # a bimoment has the sign of Fx ω
    acting = np.array([positions[0], positions[1], positions[1]])
    levers, actions = np.zeros((7, 3, 3)), np.zeros((7, 10))
    levers[:3] = _levers(cut, rows[:3]) - cut.axes[..., None] * (acting - cut.origin)[:, None]
    levers *= np.abs(levers).max(axis=(1, 2), keepdims=True) > SHORT_LINK * cut.section.size
    # Once, these levers make a moment semitangential. Twice, they turn a pair of axial forces into
    # a pair across the axis, which is what a bending moment on a beam stands for.
    levers[3:6] = _levers(cut, rows[3:6] * [[1], [2], [2]])
    actions[:3, :3] = actions[3:6, 3:6] = cut.axes
    actions[:3, 7:], actions[6, 6] = np.cross(acting, cut.axes), 1
    forms = Forms(whole.dofs, rows, levers, actions, cut.axes.T @ across.rows[3:6])
    return forms.combined(seven(cut.axes.T))


def seven(axes: Floats) -> Floats:
    """[7, 7]: translations and rotations turn alike, and warping is a scalar."""
    matrix = np.eye(7)
    matrix[:3, :3] = matrix[3:6, 3:6] = axes
    return matrix


def _levers(cut: Cut, rows: Floats) -> Floats:
    forces = rows[:, : 6 * len(cut.nodes)].reshape(len(rows), -1, 6)[..., :3]
    return forces.swapaxes(1, 2) @ (cut.section.places @ cut.axes)


def stiffened(
    cut: Cut,
    part: Cut,
    directions: Sequence[complex],
    new_dofs: Callable[[Cut, int], Ints],
    *,
    is_plane: bool = False,
    contracts: bool = False,
) -> tuple[Grip, Forms]:
    """A rigid body with master dofs, and the constraints by which a part of a cut follows it.

    The nodes follow in these orthogonal `directions` of the section's plane. If the cut `is_plane`
    they do along the member too, but for its warping. If it `contracts`, Poisson's ratio is free.
    """
    section = part.section
    ways = [np.array([0, way.real, way.imag, 0, 0, 0, 0]) for way in directions]
    led = np.array([*ways, *np.eye(7)[[3] * bool(ways) + [0, 4, 5, 6] * is_plane]])
    units = np.where(led[:, 3:6].any(axis=1), section.size, 1.0) * section.size ** (2 * led[:, 6])
    masters, mean = new_dofs(cut, len(led) + 3 * contracts), Grip.mean(cut, part)
    first = 6 * len(cut.nodes)
    rows = (np.eye(7) - led.T @ led) @ mean.widened(masters)
    rows[:, first : first + len(led)] = led.T / units  # so that every master is a length

    node, component = _followed(part, directions, is_plane)
    own = np.zeros((len(node), len(cut.nodes), 6))
    own[np.arange(len(node)), np.searchsorted(cut.nodes, part.nodes)[node]] = component
    ties = np.pad(cut.in_global_axes(own), ((0, 0), (0, len(masters))))
    ties -= np.einsum("mki,ki->km", section.modes[:, node], component) @ rows
    if contracts:
        ties[:, -3:] = -np.einsum("mki,ki->km", section.contractions[:, node], component)
    spread = np.ptp(dot(1j * directions[0], section.points)) if len(ways) == 1 else np.inf
    if spread < NARROW * section.size:
        ties = np.vstack([ties, rows[3] - mean.widened(masters)[3]])
    ties *= np.abs(ties) > ROUNDOFF * np.abs(ties).max(axis=1, keepdims=True)
    rotation = cut.axes.T @ rows[3:6] if contracts else np.outer(cut.axes[0], rows[3])
    grip = Grip(cut, rows, masters)
    return grip, Forms(grip.dofs, ties, _levers(cut, ties), np.zeros((len(ties), 10)), rotation)


def _followed(part: Cut, directions: Sequence[complex], is_plane: bool) -> tuple[Ints, Floats]:
    """The node and the direction [6] of each constraint. A wall stays free to turn in its own
    plane, as shear strain makes it."""
    section, every = part.section, np.arange(len(part.nodes))
    found = [(every, np.array([0, way.real, way.imag, 0, 0, 0])) for way in directions]
    tangents = section.tangents.ravel()
    turning = np.abs(dot(1j * directions[0], tangents)) > ALIGNED if len(directions) == 1 else ...
    if directions:
        found.append((np.unique(section.segments.ravel()[turning]), np.eye(6)[3]))
    if is_plane:
        along = np.empty(len(every), dtype=complex)
        along[section.segments.ravel()] = tangents
        kinked = np.abs(dot(along[section.segments.ravel()], tangents)) < ALIGNED
        folds = np.unique(section.segments.ravel()[kinked])
        for nodes, way in ((every, along), (folds, 1j * along[folds])):
            found.append((nodes, np.column_stack([np.zeros((len(way), 4)), way.real, way.imag])))
        found.append((every, np.eye(6)[0]))
    components = [np.broadcast_to(way, (len(nodes), 6)) for nodes, way in found]
    return np.concatenate([nodes for nodes, _ in found]), np.vstack(components)
