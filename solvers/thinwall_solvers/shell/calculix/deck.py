"""The cards of an input file. A dof is counted from 0, three to a node."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Matrix

# What is below this share of the largest term of an equation is round-off.
ROUND_OFF = 1e-10
# CalculiX warns of a material without one.
NO_DENSITY = 1e-30
_TRIANGLE = np.array([[0, 0], [1, 0], [0, 1]])
# The order in which CalculiX reads an anisotropic stiffness: its upper triangle, by columns.
_PAIRS = (0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)
_TRIANGLE_OF_SIX = np.tril_indices(6)


def line(*values: Any) -> str:
    """CalculiX reads 20 characters of a number, and wants a point in some."""
    return ",".join(_real(x) if isinstance(x, float) else str(x) for x in values)


def _real(value: float) -> str:
    return repr(float(f"{value + 0.0:.13g}")).replace("e", "E") if value % 1 else f"{value:.13g}"


def lines(values: list[Any], each: int) -> Iterator[str]:
    return (line(*values[k : k + each]) for k in range(0, len(values), each))


def address(dof: int) -> tuple[int, int]:
    return dof // 3 + 1, dof % 3 + 1


class Deck:
    def __init__(self, places: Floats, used: Ints) -> None:
        """With the nodes of the shells. The others that it adds have no place in the structure."""
        self.cards: list[str] = []
        self._nodes = [line(k + 1, *places[k].tolist()) for k in used.tolist()]
        self._nodes.append("*NODE")
        self._node_count = len(places)
        self._origin = places.min(axis=0)
        self._held: list[int] = []
        self._equations: list[str] = []
        self._materials: dict[Any, str] = {}
        self._sets: dict[tuple[str, ...], list[list[int]]] = defaultdict(list)

    def nodes(self, places: Floats) -> Ints:
        first, self._node_count = self._node_count, self._node_count + len(places)
        self._nodes += [line(k, *place) for k, place in enumerate(places.tolist(), first + 1)]
        return np.arange(first, self._node_count)

    def scalars(self, count: int) -> Ints:
        """New dofs, each the first of a node of its own."""
        dofs = 3 * self.nodes(np.tile(self._origin, (count, 1)))
        self.hold(np.append(dofs + 1, dofs + 2))
        return dofs

    def hold(self, dofs: Ints) -> None:
        self._held += dofs.ravel().tolist()

    def tie(self, slaves: Ints, forms: Matrix, dofs: Ints) -> None:
        """Each slave is a row of the forms, whose columns are these dofs."""
        forms = forms.tocsr()
        for k, slave in enumerate(slaves.tolist()):
            own = slice(*forms.indptr[k : k + 2])
            sizes = np.abs(forms.data[own])
            kept = sizes > ROUND_OFF * sizes.max(initial=ROUND_OFF)
            self._equate(slave, dofs[forms.indices[own][kept]], forms.data[own][kept])

    def _equate(self, slave: int, masters: Any, factors: Any) -> None:
        if not len(masters):
            self._held.append(slave)
            return
        terms = [*address(slave), -1.0]
        for master, factor in zip(masters, factors, strict=True):
            terms += *address(int(master)), float(factor)
        self._equations += str(len(masters) + 1), *lines(terms, 12)

    def material(self, *cards: str) -> str:
        """Its name. Equal ones are written once."""
        if cards not in self._materials:
            self._materials[cards] = f"M{len(self._materials) + 1}"
            self.cards += f"*MATERIAL,NAME={self._materials[cards]}", *cards
        return self._materials[cards]

    def add(self, kind: str, nodes: Any, section: str, *data: str) -> None:
        """An element. Those with the same section and data make a set."""
        self._sets[(kind, section, *data)].append([int(k) + 1 for k in nodes])

    def bar(self, ends: Floats, stiffness: float, mass: float = 0.0) -> Ints:
        """Returns a dof for each end and direction, which has yet to be tied or held.

        A truss of CalculiX would make knots. Its springs have no geometric stiffness, and cannot be
        in a model with composites. So this is a wedge that resists only stretching, with ends
        that cannot turn.
        """
        length = float(np.linalg.norm(ends[1] - ends[0]))
        along, width = (ends[1] - ends[0]) / length, float(f"{length / 4:.1g}")
        side = np.cross(along, np.eye(3)[np.abs(along).argmin()])
        across = np.array([side, np.cross(along, side)]) / np.linalg.norm(side)
        nodes = self.nodes((ends[:, None] + width * _TRIANGLE @ across).reshape(6, 3))
        dofs = (3 * nodes[:, None] + np.arange(3)).reshape(2, 3, 3)
        for slave, master in zip(dofs[:, 1:].ravel(), dofs[:, [0, 0]].ravel(), strict=True):
            self._equate(int(slave), [master], [1.0])
        strains = np.array([along[i] * along[j] for i, j in _PAIRS]).round(12)
        moduli = np.outer(strains, strains)[_TRIANGLE_OF_SIX] * (2 * stiffness / width**2)
        density = "*DENSITY", line(2 * mass / width**2 or NO_DENSITY)
        name = self.material("*ELASTIC,TYPE=ANISO", *lines((moduli + 0.0).tolist(), 8), *density)
        self.add("C3D6", nodes, f"*SOLID SECTION,MATERIAL={name}")
        return dofs[:, 0]

    def follow(self, slaves: Ints, masters: Ints) -> None:
        for slave, master in zip(slaves.ravel().tolist(), masters.ravel().tolist(), strict=True):
            self._equate(slave, [master], [1.0])

    def model(self) -> Iterable[str]:
        elements, sections, count = list[str](), list[str](), 0
        for k, ((kind, section, *data), rows) in enumerate(self._sets.items(), 1):
            elements.append(f"*ELEMENT,TYPE={kind},ELSET=E{k}")
            elements += [line(number, *row) for number, row in enumerate(rows, count + 1)]
            sections += f"{section},ELSET=E{k}", *data
            count += len(rows)
        held = [line(*address(dof), dof % 3 + 1) for dof in sorted(self._held)]
        equations = ["*EQUATION", *self._equations] * bool(self._equations)
        cards = *elements, *self.cards, *sections, *equations, *["*BOUNDARY"] * bool(held), *held
        return "*NODE,NSET=SHELLS", *self._nodes, *cards
