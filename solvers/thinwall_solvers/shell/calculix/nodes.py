"""The six dofs of nine nodes, in terms of the translations of the eight of an S8R element.

CalculiX expands a shell into bricks. Where its rotations are constrained or loaded, it puts in
rigid knots, which stiffen the wall. So the rotation of a node is taken from the slopes of the
translations around it.
"""

import numpy as np
from scipy import sparse

from ...arrays import Floats, Matrix, scatter
from ..mesh import ShellMesh
from ..plates import plate_stiffness
from ..shapes import rule

# The nodes of an S8R element among the nine, and their shares of its middle.
S8R = np.array([0, 6, 8, 2, 3, 7, 5, 1])
_MIDDLE = np.repeat([-0.25, 0.5], 4)
_SIMPSON = np.kron([1, 4, 1], [1, 4, 1]) / 9


def translations(mesh: ShellMesh) -> Matrix:
    """[3 × node, 3 × node]: the columns of the middle nodes are empty."""
    nodes, count = mesh.elements.reshape(-1, 9), len(mesh.nodes)
    is_kept = np.ones(count)
    is_kept[nodes[:, 4]] = 0
    shares = np.tile(_MIDDLE, (len(nodes), 1, 1))
    middles = scatter(shares, nodes[:, 4:5], nodes[:, S8R], (count, count))
    return sparse.kron(sparse.diags(is_kept) + middles, sparse.eye(3), format="csr")


def rotations(mesh: ShellMesh) -> tuple[Matrix, Floats]:
    """[3 × node, 3 × node], from the translations of all nodes. And the stiffness [node, 3, 3] with
    which the walls resist another rotation: that of their shear strain, and of drilling."""
    nodes, count = mesh.elements.reshape(-1, 9), len(mesh.nodes)
    slopes = rule(2).nodes.slopes
    tangents = np.einsum("pdn,enk->epdk", slopes, mesh.nodes[nodes])
    normals = np.cross(tangents[:, :, 0], tangents[:, :, 1])
    areas = np.linalg.norm(normals, axis=-1)
    normals /= areas[..., None]
    gradients = np.einsum("epkd,pdn->epnk", np.linalg.pinv(tangents), slopes)
    # ω = ∇w × n + n (n · curl u) / 2, as [element, point, node, of ω, of u].
    across, n = np.cross(gradients, normals[:, :, None]), normals[:, :, None]
    bending = across[..., :, None] * n[..., None, :]
    drilling = -n[..., :, None] * across[..., None, :] / 2
    moduli = np.array([plate_stiffness(plate).diagonal() for plate in mesh.plates])[mesh.plate]
    shear = (moduli[:, 6:7] * areas * _SIMPSON)[..., None, None]
    twist = (moduli[:, 5:6] * _SIMPSON / 4)[..., None, None]
    along_normal = normals[..., :, None] * normals[..., None, :]
    stiffness = np.zeros((count, 3, 3))
    np.add.at(stiffness, nodes, shear * (np.eye(3) - along_normal) + twist * along_normal)
    weighted = shear[:, :, None] * bending + twist[:, :, None] * drilling
    blocks = (np.linalg.inv(stiffness)[nodes][:, :, None] @ weighted).swapaxes(2, 3)
    dofs = (3 * nodes[..., None] + np.arange(3)).reshape(-1, 27)
    return scatter(blocks.reshape(-1, 27, 27), dofs, dofs, (3 * count,) * 2), stiffness
