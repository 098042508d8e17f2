"""The S8R elements of a mesh, with their materials, plies and orientations; and its rods."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...laminate.plies import Laminate, Ply
from ..mesh import Plate, ShellMesh
from ..plates import stack
from .deck import Deck, line, lines
from .nodes import S8R

# A plate that has the J of its fillets is a core of this share of its thickness, between skins
# that take its shear stiffness as far as need be, or until the core has this share of it left.
CORE, LEAST_IN_CORE = 0.9, 0.05


def add_shells(deck: Deck, mesh: ShellMesh) -> None:
    places = mesh.nodes[mesh.elements]
    normals = _unit(np.cross(places[:, 2, 1] - places[:, 0, 1], places[:, 1, 2] - places[:, 1, 0]))
    across = _unit(np.cross(normals, mesh.fibers[:, 1, 1]))
    axes = np.stack([np.cross(across, normals), across], axis=1)
    orientations: dict[str, str] = {}

    def oriented(element: int, angle: float) -> str:
        c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        text = line(*([[c, s], [-s, c]] @ axes[element]).round(6).ravel().tolist())
        if text not in orientations:
            orientations[text] = f"O{len(orientations) + 1}"
            deck.cards += f"*ORIENTATION,NAME={orientations[text]}", text
        return orientations[text]

    for index, plate in enumerate(mesh.plates):
        plies = [(t, angle, deck.material(*_cards(ply))) for ply, t, angle in _plies(plate)]
        for k in np.flatnonzero(mesh.plate == index).tolist():
            if len(plies) > 1:
                section = "*SHELL SECTION,COMPOSITE"
                data = [line(t, "", name, oriented(k, angle)) for t, angle, name in plies]
            else:
                t, angle, name = plies[0]
                section, data = f"*SHELL SECTION,MATERIAL={name}", [line(t)]
                if not _is_isotropic(stack(plate).plies[0]):
                    section += f",ORIENTATION={oriented(k, angle)}"
            deck.add("S8R", mesh.elements[k].ravel()[S8R], section, *data)


def add_rods(deck: Deck, mesh: ShellMesh) -> None:
    rods = mesh.rods
    for nodes, stiffness, mass in zip(rods.nodes, rods.stiffness, rods.mass, strict=True):
        for ends in map(np.array, pairwise(nodes)) if stiffness else ():
            dofs = deck.bar(mesh.nodes[ends], float(stiffness), float(mass))
            deck.follow(dofs, 3 * ends[:, None] + np.arange(3))


def _plies(plate: Plate) -> Iterator[tuple[Ply, float, float]]:
    """Each with its thickness and its angle."""
    laminate = stack(plate)
    if isinstance(plate.material, Laminate):
        yield from zip(laminate.plies, laminate.thicknesses, laminate.angles, strict=True)
        return
    ply = replace(laminate.plies[0], density=plate.material.density)
    if abs(plate.twisting - 1) < 0.01:
        yield ply, plate.thickness, 0.0
        return
    # ∫G dz stays as it is, and ∫G z² dz is multiplied.
    core = CORE if plate.twisting > 1 else 0.5
    inner = max(1 - (plate.twisting - 1) / (core * (1 + core)), LEAST_IN_CORE)
    outer = (plate.twisting - inner * core**3) / (1 - core**3)
    for share, factor in ((1 - core) / 2, outer), (core, inner), ((1 - core) / 2, outer):
        yield replace(ply, G12=factor * ply.G12), share * plate.thickness, 0.0


def _is_isotropic(ply: Ply) -> bool:
    G = ply.E1 / (2 + 2 * ply.nu12)
    return ply.nu12 < 0.5 and np.allclose([ply.E2, ply.G12, ply.G13, ply.G23], [ply.E1, G, G, G])


def _cards(ply: Ply) -> list[str]:
    """Through its thickness, a ply has no Poisson's ratio: a wall is in plane stress."""
    density = ["*DENSITY", line(float(ply.density))] * bool(ply.density)
    if _is_isotropic(ply):
        return ["*ELASTIC", line(float(ply.E1), float(ply.nu12)), *density]
    constants = ply.E1, ply.E2, ply.E2, ply.nu12, 0, 0, ply.G12, ply.G13, ply.G23
    return ["*ELASTIC,TYPE=ENGINEERING CONSTANTS", *lines([*map(float, constants)], 8), *density]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
