"""Measures of a shell mesh, from its nodes alone."""

import numpy as np
from numpy.polynomial import legendre

from thinwall_solvers.shell.mesh import lobatto_points


def _shapes(order, at):
    to_series = np.linalg.inv(legendre.legvander(lobatto_points(order), order))
    return (legendre.legval(at, own).T for own in (to_series, legendre.legder(to_series)))


def surface(mesh, at):
    """The points, and the normals times the Jacobian: [element, i, j, 3]."""
    N, dN = _shapes(mesh.order, at)
    nodes = mesh.nodes[mesh.elements]
    points, u, v = (
        np.einsum("ai,bj,eijc->eabc", a, b, nodes) for a, b in ((N, N), (dN, N), (N, dN))
    )
    return points, np.cross(u, v)


def quadrature(mesh):
    """The points, and their areas."""
    at, weights = legendre.leggauss(mesh.order + 2)
    points, normals = surface(mesh, at)
    return points, np.linalg.norm(normals, axis=-1) * np.outer(weights, weights)


def areas(mesh):
    return quadrature(mesh)[1].sum(axis=(1, 2))


def least_jacobian(mesh):
    """Over the mean of its element; negative where one folds over."""
    normals = surface(mesh, np.linspace(-1, 1, 9))[1]
    mean = normals.mean(axis=(1, 2), keepdims=True)
    return ((normals * mean).sum(axis=-1) / (mean**2).sum(axis=-1)).min()


def free_length(mesh):
    """Of the sides that belong to one element only. A seam that does not conform adds to it."""
    e = mesh.elements
    sides = np.concatenate([e[:, 0], e[:, -1], e[:, :, 0], e[:, :, -1]])
    _, first, count = np.unique(np.sort(sides), axis=0, return_index=True, return_counts=True)
    at, weights = legendre.leggauss(mesh.order + 2)
    _, dN = _shapes(mesh.order, at)
    return (np.linalg.norm(dN @ mesh.nodes[sides[first[count == 1]]], axis=-1) @ weights).sum()
