"""The mass of a frame: its kinetic energy is that of every point of its rigid sections."""

import numpy as np

from ..arrays import Floats
from .attachments import FORCES
from .discretization import Discretization, QuadraticForm
from .element import MOTION, TO_MOTION, Energy
from .structure import Structure


def section_masses(structure: Structure, rotary: bool) -> Floats:
    """[member, 7, 7] per length. The center of mass, at (y, z), moves by

    (ux + z ry - y rz,  uy - (z - zs) rx,  uz + (y - ys) rx).
    """
    members = structure.members
    masses = np.zeros((len(members.length), 7, 7))
    for k, member in enumerate(structure.frame.members):
        if not (mass := member.mass):
            continue
        center, arm = mass.center * rotary, mass.center - member.section.shear_center
        to_center = np.eye(3, 7)
        to_center[0, 4:6] = center.imag, -center.real
        to_center[1:, 3] = -arm.imag, arm.real
        masses[k] = mass.per_length * to_center.T @ to_center
        masses[k, 3, 3] += mass.Iy + mass.Iz + mass.twisting
        if rotary:
            masses[k, 4:6, 4:6] += [[mass.Iy, -mass.Iyz], [-mass.Iyz, mass.Iz]]
            masses[k, 6, 6] = mass.Cw * (members.ECw[k] > 0)
    return masses


def point_masses(discrete: Discretization) -> Floats:
    """[section, 7, 7]"""
    structure = discrete.structure
    frame, masses = structure.frame, np.zeros((len(discrete.freedoms.link), 7, 7))
    own = slice(len(frame.points) - len(frame.masses), len(frame.points))
    to_point = structure.point_transfer[own, :3, FORCES]
    sizes = np.array([point.mass for point in frame.masses])
    masses[own] = sizes[:, None, None] * (to_point.swapaxes(1, 2) @ to_point)
    return masses


def negative_mass(discrete: Discretization, masses: Floats) -> QuadraticForm:
    """-M, which ω² multiplies as a load factor does the geometric stiffness."""
    on_fields, link = TO_MOTION @ masses @ TO_MOTION.T, discrete.freedoms.link
    own = discrete.member[:, None]
    pairs = np.argwhere(np.triu(on_fields.any(axis=0)) | np.diag(np.arange(len(MOTION)) == 0))
    terms = [(MOTION[i], MOTION[j], -on_fields[own, i, j] / (1 + (i == j))) for i, j in pairs]
    sections = -link.swapaxes(1, 2) @ point_masses(discrete) @ link
    return QuadraticForm(Energy.of(len(own), terms), sections)
