"""The moduli that are left after creep has ended. All of a member creeps as its material does."""

from dataclasses import replace

import numpy as np

from ..frame.discretize import FrameModel
from ..frame.model import Frame
from ..laminate.plies import Laminate, Ply
from ..materials import Elastic
from ..model.material import Material
from ..model.model import Model
from .mesh import Plate, ShellMesh


def creeps(model: Model) -> bool:
    return any(own.material.kelvin or own.material.shear_kelvin for own in model.members)


def relaxed_frame(built: FrameModel, frame: Frame) -> Frame:
    materials = (piece.member.material for piece in built.pieces)
    members = [
        replace(member, material=Elastic(own.creep.long_term, own.shear_creep.long_term))
        for member, own in zip(frame.members, materials, strict=True)
    ]
    return replace(frame, members=tuple(members))


def relaxed_mesh(model: Model, mesh: ShellMesh) -> ShellMesh:
    materials = [member.material for member in model.members]
    shares = np.array([(m.creep.long_term / m.E, m.shear_creep.long_term / m.G) for m in materials])
    kinds, kind = np.unique(
        np.column_stack([mesh.plate, shares[mesh.member]]), axis=0, return_inverse=True
    )
    plates = tuple(_relaxed(mesh.plates[int(k)], E, G) for k, E, G in kinds.tolist())
    rods = replace(mesh.rods, stiffness=mesh.rods.stiffness * shares[mesh.rods.member, 0])
    return replace(mesh, plates=plates, plate=kind.ravel(), rods=rods)


def _relaxed(plate: Plate, E: float, G: float) -> Plate:
    """With these shares of its moduli."""

    def of(p: Ply) -> Ply:
        return replace(p, E1=E * p.E1, E2=E * p.E2, G12=G * p.G12, G13=G * p.G13, G23=G * p.G23)

    own: Material | Laminate = plate.material
    if isinstance(own, Laminate):
        return replace(plate, material=replace(own, plies=tuple(map(of, own.plies))))
    orthotropy = own.orthotropy and of(own.orthotropy)
    return replace(plate, material=replace(own, E=E * own.E, G=G * own.G, orthotropy=orthotropy))
