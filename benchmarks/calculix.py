"""Runs CalculiX, and meshes three members for it by hand, in S8R elements."""

import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

Q8 = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
Surface = Callable[[float, float], Any]


def run(deck: str) -> str:
    """Returns what it prints."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck)
        done = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True)
        if "*ERROR" in done.stdout:
            raise RuntimeError(done.stdout[-1000:])
        return Path(folder, "job.dat").read_text()


def answer(deck: str) -> float:
    """The first factor or frequency, or else the largest displacement."""
    text = run(deck)
    if "*BUCKLE" in deck:
        factors = map(float, re.findall(r"^\s+\d+\s+(\S+E[+-]\d+)\s*$", text, re.M))
        scale = re.findall(r"Multiply its factors by (\S+)\.\s", deck)[0]
        return float(scale) * min(factor for factor in factors if factor > 0)
    if "*FREQUENCY" in deck:
        return float(re.findall(r"^\s+\d+\s+\S+\s+\S+\s+(\S+)\s+\S+\s*$", text, re.M)[0])
    moved = np.array(re.findall(r"^\s+\d+\s+(\S+)\s+(\S+)\s+(\S+)\s*$", text, re.M), float)
    return float(np.linalg.norm(moved, axis=1).max())


class Mesh:
    """Of steel, between forks at its ends. Nodes at one place are one."""

    def __init__(self, length: float) -> None:
        self.length, self.tags = length, dict[tuple[float, ...], int]()
        self.cells: dict[float, list[list[int]]] = defaultdict(list)
        self.forces: dict[tuple[int, int], float] = defaultdict(float)
        self.is_braced: Callable[..., bool] = lambda x, y, z: False

    def tag(self, place: Any) -> int:
        return self.tags.setdefault(tuple(np.round(place, 3) + 0.0), len(self.tags) + 1)

    def patch(self, surface: Surface, along: int, across: int, thickness: float) -> None:
        for i, j in np.ndindex(along, across):
            places = (surface((i + a) / along, (j + b) / across) for a, b in Q8)
            self.cells[thickness].append(list(map(self.tag, places)))

    def wall(self, start: Any, end: Any, along: int, across: int, thickness: float) -> None:
        def surface(u: float, v: float) -> Any:
            return u * self.length, *np.add(start, v * np.subtract(end, start))

        self.patch(surface, along, across, thickness)

    def flanges(self, h: float, b: float, along: int, thickness: float) -> None:
        for y, z in np.ndindex(2, 2):
            self.wall((0, h * (z - 0.5)), (b * (y - 0.5), h * (z - 0.5)), along, 1, thickness)

    def load(self, start: Any, end: Any, count: int, direction: int, total: float) -> None:
        for k in range(count):
            for share, weight in (0, 1 / 6), (0.5, 2 / 3), (1, 1 / 6):
                node = self.tag(np.add(start, (k + share) / count * np.subtract(end, start)))
                self.forces[node, direction] += total * weight / count

    def __len__(self) -> int:
        return sum(map(len, self.cells.values()))

    def deck(self, scale: float) -> str:
        """For one root. CalculiX is fastest if the scale puts that a little above 1."""
        cards = [f"** Multiply its factors by {scale}.", "*NODE"]
        cards += [f"{k},{x},{y},{z}" for (x, y, z), k in self.tags.items()]
        numbers = iter(range(1, len(self) + 1))
        for k, cells in enumerate(self.cells.values()):
            cards.append(f"*ELEMENT,TYPE=S8R,ELSET=T{k}")
            cards += [",".join(map(str, [next(numbers), *cell])) for cell in cells]
        cards += "*MATERIAL,NAME=M", "*ELASTIC", "210000.,0.3"
        for k, thickness in enumerate(self.cells):
            cards += f"*SHELL SECTION,ELSET=T{k},MATERIAL=M", f"{thickness:.1f}"
        cards += "*BOUNDARY", f"{self.tag((0, 0, 0))},1,1"
        for place, k in self.tags.items():
            is_end = place[0] in (0, self.length)
            cards += [f"{k},2,{2 + is_end}"] * (is_end or bool(self.is_braced(*place)))
        cards += "*STEP", "*BUCKLE", "1,1e-3,10,1000", "*CLOAD"
        cards += [f"{k},{way},{scale * force:.7e}" for (k, way), force in self.forces.items()]
        return "\n".join([*cards, "*END STEP", ""])


def girder(n: int) -> Mesh:
    """2 n elements over the depth of the web."""
    mesh, n = Mesh(4800), 2 * n
    mesh.wall((0, -600), (0, 600), 3 * n, n, 6)
    mesh.flanges(1200, 350, 3 * n, 25)
    mesh.load((2400, 0, -600), (2400, 0, 600), n, 3, -1e3)
    mesh.is_braced = lambda x, y, z: x == 2400
    return mesh


def cellular(n: int) -> Mesh:
    """A ring of elements around each hole."""
    mesh, along, corners = Mesh(6000), 2 * ((n + 1) // 2), np.array([1, 1j, -1, -1j, 1]) * (1 + 1j)
    for center in range(500, 6000, 500):
        for first, last in pairwise(corners):

            def ring(u: float, v: float, a: Any = first, b: Any = last, x: int = center) -> Any:
                outer = a + u * (b - a)
                inner = 200 * a / abs(a) * (b / a) ** u
                point = inner + v * (complex(250 * outer.real, 300 * outer.imag) - inner)
                return x + point.real, 0, point.imag

            mesh.patch(ring, along, max(n // 2, 1), 8)
    for x in (0, 5750):
        mesh.patch(lambda u, v, x=x: (x + 250 * u, 0, 600 * v - 300), along // 2, along, 8)
    mesh.flanges(600, 180, 12 * along, 14)
    mesh.load((0, 0, 300), (6000, 0, 300), 12 * along, 3, -6000)
    mesh.is_braced = lambda x, y, z: (y, z) == (0, 300)
    return mesh


def channel(n: int) -> Mesh:
    mesh = Mesh(1200)
    points = [(80, -40), (80, -50), (0, -50), (0, 50), (80, 50), (80, 40)]
    flange = max(n // 3, 1)
    for (a, b), count in zip(pairwise(points), (1, flange, 2 * flange, flange, 1), strict=True):
        mesh.wall(a, b, 4 * n, count, 2)
        share = 1e3 * np.linalg.norm(np.subtract(b, a)) / 280
        for x, sign in (0, 1), (1200, -1):
            mesh.load((x, *a), (x, *b), count, 1, sign * share)
    return mesh
