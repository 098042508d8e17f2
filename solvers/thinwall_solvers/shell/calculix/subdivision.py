"""Elements of a high order, divided into quadratic ones on the same surface."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import first_of_each
from ..mesh import Rods, ShellMesh, lobatto_points
from ..meshing.quads import weld
from ..shapes import lagrange

# An S8R element is too stiff in a buckle if it is longer than so many times its thickness.
SLENDERNESS = 18
# Beyond so many elements, no more parts are added for that.
MANY_ELEMENTS = 8000


def enough_parts(mesh: ShellMesh) -> int:
    corners = mesh.nodes[mesh.elements[:, [0, 0, -1, -1, 0], [0, -1, -1, 0, 0]]]
    sides = np.linalg.norm(np.diff(corners, axis=1), axis=-1).max(axis=1)
    thickness = np.array([plate.thickness for plate in mesh.plates])[mesh.plate]
    wanted = np.ceil((sides / thickness).max() / SLENDERNESS)
    return max(mesh.order, int(min(wanted, 3 * mesh.order, np.sqrt(MANY_ELEMENTS / len(sides)))))


def subdivided(mesh: ShellMesh, parts: int) -> ShellMesh:
    """Each side into so many parts."""
    shares = lagrange(lobatto_points(mesh.order), np.linspace(-1, 1, 2 * parts + 1))
    shares = shares[2 * np.arange(parts)[:, None] + np.arange(3)]

    def on_elements(values: Any) -> Any:
        found = np.einsum("pai,qbj,eij...->epqab...", shares, shares, values, optimize=True)
        return found.reshape(-1, *found.shape[3:])

    # Nodes at one place may be distinct, as at a hinge. Scattered at random, they are told apart,
    # and the points of a shared side still coincide.
    scattered = np.random.default_rng(0).uniform(0, 1e9, mesh.nodes.shape)
    keys = on_elements(scattered[mesh.elements]).reshape(-1, 3)
    of_rods = np.einsum("pai,rik->rpak", shares, scattered[mesh.rods.nodes]).reshape(-1, 3)
    labels, rods = np.split(weld(np.vstack([keys, of_rods])), [len(keys)])
    of_each: list[Any] = [mesh.rods.stiffness, mesh.rods.mass, mesh.rods.member]
    return replace(
        mesh,
        order=2,
        nodes=on_elements(mesh.nodes[mesh.elements]).reshape(-1, 3)[first_of_each(labels)],
        elements=labels.reshape(-1, 3, 3),
        fibers=on_elements(mesh.fibers),
        plate=mesh.plate.repeat(parts**2),
        member=mesh.member.repeat(parts**2),
        wall=mesh.wall.repeat(parts**2),
        x=on_elements(mesh.x),
        point=on_elements(mesh.point),
        rods=Rods(
            rods.reshape(-1, 3),
            *(own.repeat(parts) for own in of_each),
        ),
    )
