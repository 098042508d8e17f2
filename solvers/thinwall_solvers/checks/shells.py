"""The stresses of members that are shells, held against their strengths, ply by ply if need be."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats
from ..laminate import stresses
from ..model.material import Material
from ..results.solution import Solution
from ..shell.hot_spots import StrainField, by_material
from ..shell.mesh import Plate
from ..shell.plates import has_plies, largest_von_mises, plate_stiffness, ply_stresses, stack
from .plies import PlyCheck, failure_factors
from .strength import Peak

# The interlaminar shear is found at so many places through each ply.
PLACES_IN_PLY = 21


def wall_peaks(solution: Solution, state: int) -> list[Peak]:
    """One for each material of each member that is a shell."""
    if not (field := _field(solution, state)):
        return []
    mesh, model, peaks = field.mesh, solution.model, []
    for index, material, own in by_material(mesh):
        spot, usage = field.peak(largest_von_mises, own), 0.0
        if stack(mesh.plates[mesh.plate[own[0]]]).has_strengths:
            usage = field.peak(partial(_failure_ratio, slice(None)), own).value
        elif isinstance(material, Material) and material.yield_strength:
            usage = spot.value / material.yield_strength
        x, place = float(mesh.x[spot.at]), mesh.nodes[mesh.elements[spot.at]]
        peaks.append(Peak(spot.value, model.members[index], x, place, material, usage))
    return peaks


def wall_plies(solution: Solution) -> PlyCheck | None:
    """In the first state, of the shells that are laminates or have the strengths of a ply."""
    if not (solution.shells and (field := _field(solution, 0))):
        return None
    mesh, model, constant = field.mesh, solution.model, solution.shells.constant_strains
    own = np.flatnonzero(np.array([*map(has_plies, mesh.plates)])[mesh.plate])
    if not len(own):
        return None

    def ratios(strains: Floats) -> Floats:
        under = replace(field, strains=strains)
        return np.array([under.peak(partial(_failure_ratio, [k]), own).value for k in range(2)])

    factors: list[float] = []
    if all(stack(mesh.plates[k]).has_strengths for k in np.unique(mesh.plate[own])):
        held = 0 * field.strains if constant is None else constant
        factors = failure_factors(ratios, field.strains - held, held)
    worst = field.peak(partial(_failure_ratio, slice(None)) if factors else largest_von_mises, own)
    plate = mesh.plates[mesh.plate[worst.at[0]]]
    sheared = field.peak(_largest_interlaminar_shear, own)
    alike = field.peak(_largest_interlaminar_shear, own[mesh.plate[own] == mesh.plate[worst.at[0]]])
    return PlyCheck(
        tuple(factors),
        sheared.value,
        model.members[mesh.member[worst.at[0]]],
        float(mesh.x[worst.at]),
        stack(plate),
        ply_stresses(plate, worst.strains),
        max(_interlaminar_shear(plate, alike.strains), key=lambda own: np.abs(own).max()),
    )


def _field(solution: Solution, state: int) -> StrainField | None:
    shells = solution.shells
    if not shells or shells.strains is None:
        return None
    return StrainField(shells.mesh, np.tensordot(solution.load_factors[state], shells.strains, 1))


def _failure_ratio(criteria: slice | list[int], plate: Plate, strains: Floats) -> Floats:
    ratios = stresses.ratios_at(stack(plate), ply_stresses(plate, strains))
    return ratios[criteria].max(axis=(0, -1))


def _unit_shear(plate: Plate) -> Floats:
    """[direction, ply, place] for unit Q1 and Q2, each from cylindrical bending along it."""
    laminate = replace(stack(plate), narrow=False)
    across = replace(laminate, angles=tuple(angle - 90 for angle in laminate.angles))
    z = stresses.heights(laminate, PLACES_IN_PLY)
    return np.array([stresses.interlaminar_shear(own, z) for own in (laminate, across)])


def _shear_forces(plate: Plate, strains: Floats) -> Floats:
    return strains[..., 6:8] @ plate_stiffness(plate)[6:8, 6:8]


def _interlaminar_shear(plate: Plate, strains: Floats) -> Floats:
    return _shear_forces(plate, strains)[:, None, None] * _unit_shear(plate)


def _largest_interlaminar_shear(plate: Plate, strains: Floats) -> Floats:
    largest = np.abs(_unit_shear(plate)).max(axis=(1, 2))
    return (np.abs(_shear_forces(plate, strains)) * largest).max(axis=-1)
