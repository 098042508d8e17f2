"""Statics of laminates, with their ply stresses and first-ply failure."""

from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.laminate import stresses
from thinwall_solvers.laminate.plies import Laminate
from thinwall_solvers.laminate.response import BeamResponse, solve_response

from ...display.deformed import largest_displacement
from ...display.record import Record
from ...objects.analysis import Inputs
from ...objects.segments import segments_of
from ...units import LENGTH, STRESS, in_unit, show, shown_unit
from ..kind import Job, Outcome, Plot, Series, Table, output
from ..recording import Peak, reaction_table, stress_peaks
from .beams import BeamModel, beams_of, record_of, sample

OUTPUTS = (
    output("MaxDeflection", LENGTH, "Of a laminate's middle plane"),
    output("MaxInterlaminarShear", STRESS, "From equilibrium"),
    output("MaxStressFactor", "Float", "On the loads, at first-ply failure by maximum stress"),
    output("TsaiWuFactor", "Float", "On the loads, at first-ply failure by Tsai-Wu"),
)
SAMPLES = 401


@dataclass(frozen=True, eq=False)
class _Stressed:
    member: Any
    piece: int
    laminate: Laminate
    x: Floats
    loads: Floats
    """[x, 3]: N, M and Q per unit width."""

    @property
    def peak(self) -> tuple[float, int]:
        unit = stresses.axial_stresses(self.laminate, stresses.heights(self.laminate))
        sizes = np.abs(unit.reshape(-1, 2) @ self.loads[:, :2].T).max(axis=0)
        return float(sizes.max()), int(sizes.argmax())

    @property
    def shear(self) -> Floats:
        """[ply, place], where it is largest."""
        largest = self.loads[np.abs(self.loads[:, 2]).argmax(), 2]
        return largest * stresses.interlaminar_shear(
            self.laminate, stresses.heights(self.laminate, 21)
        )


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    model = beams_of(objects, options)
    return Job(partial(solve_response, model.beams), partial(present, model, options["theory"]))


def present(model: BeamModel, theory: str, response: BeamResponse) -> Outcome:
    record = record_of(
        model, sample(model, [response]), response.reactions()[None], [""], to_scale=True
    )
    stressed = [
        _stressed(model, record, k, laminate)
        for k, laminate in enumerate(model.laminates)
        if laminate
    ]
    worst = max(stressed, key=lambda own: own.peak[0])
    stress, row = worst.peak
    peak = Peak(stress, worst.member, worst.x[row], record.position(worst.piece, worst.x[row]))
    others = stress_peaks([segments_of(member, ())[0] for member in model.members], record, 0)
    peak = max(
        [peak, *(p for p in others if not model.laminates[model.members.index(p.member)])],
        key=lambda p: p.stress,
    )
    deflection = float(np.linalg.norm(record.motion(0).sampled(SAMPLES)[..., 1:3], axis=-1).max())
    values = {
        "MaxDisplacement": max(largest_displacement(record, 0), deflection),
        "MaxDeflection": deflection,
        "MaxStress": peak.stress,
        "MaxStressAt": tuple(peak.place.tolist()),
        "MaxStressMember": peak.member.Label,
        "MaxInterlaminarShear": max(float(np.abs(own.shear).max()) for own in stressed),
    }
    lines = [f"Statics, {theory} theory", f"Largest deflection {show(deflection, LENGTH)}"]
    lines.append(
        f"Largest axial stress {show(peak.stress, STRESS)}, in {peak.member.Label} at "
        f"{show(peak.x, LENGTH)}"
    )
    warnings = list(model.warnings)
    if not model.beams.layout.loads:
        warnings.append("There is no load.")
    if all(ply.strengths for own in stressed for ply in own.laminate.plies):
        ratios = np.max(
            [
                stresses.failure_ratios(own.laminate, own.loads[:, :2]).max(axis=(1, 2))
                for own in stressed
            ],
            axis=0,
        )
        factors = [1 / ratio if ratio else inf for ratio in ratios.tolist()]
        values |= {"MaxStressFactor": factors[0], "TsaiWuFactor": factors[1]}
        lines.append(f"First-ply failure at a factor of {show(min(factors), digits=3)}")
        if min(factors) < 1:
            warnings.append("A ply fails under this load.")
    if np.abs(record.motions[..., 3:6]).max() > 0.2:
        warnings.append("Rotations pass 0.2 radians, which is beyond this theory.")
    tables = {
        "Reactions": reaction_table(model.plane.objects.supports, record),
        f"Ply stresses at {show(worst.x[row], LENGTH)}": _ply_table(worst, row),
    }
    return Outcome(
        replace(record, captions=np.array(["\n".join(lines)])),
        values,
        warnings,
        tables,
        _plots(worst, row),
    )


def _stressed(model: BeamModel, record: Record, piece: int, laminate: Laminate) -> _Stressed:
    mesh, member = record.mesh, model.members[piece]
    own = mesh.element_member == piece
    count = SAMPLES if len(laminate.plies) < 100 else 41
    x = mesh.x[mesh.left[own], None] + mesh.element_length[own, None] * np.linspace(0, 1, count)
    loads = (
        record.forces(0).sampled(count)[own][..., [0, 4, 2]] / member.Section.LaminateWidth.Value
    )
    return _Stressed(member, piece, laminate, x.ravel(), loads.reshape(-1, 3))


def _ply_table(own: _Stressed, row: int) -> Table:
    """On the face of each ply where the stress along its fibers is larger."""
    found = (
        stresses.fiber_stresses(own.laminate, stresses.heights(own.laminate)) @ own.loads[row, :2]
    )
    found *= np.abs(found) > 1e-9 * np.abs(found).max()
    unit = shown_unit(0, STRESS)
    found *= in_unit(1, STRESS, unit)
    return [["Ply", "Angle", *(f"{name} ({unit})" for name in ("σ1", "σ2", "τ12"))]] + [
        [str(k), f"{angle:g}°", *map(show, faces[np.abs(faces[:, 0]).argmax()])]
        for k, (angle, faces) in enumerate(zip(own.laminate.angles, found, strict=True), 1)
    ]


def _plots(own: _Stressed, row: int) -> list[Plot]:
    z = stresses.heights(own.laminate)
    found = (stresses.fiber_stresses(own.laminate, z) @ own.loads[row, :2]).reshape(-1, 3).T
    series = [
        Series(name, values.tolist(), z.ravel().tolist())
        for name, values in zip(("σ1", "σ2", "τ12"), found, strict=True)
    ]
    shear = Series(
        "τxz", own.shear.ravel().tolist(), stresses.heights(own.laminate, 21).ravel().tolist()
    )
    return [
        Plot("In fiber axes", "Stress (MPa)", "z (mm)", series),
        Plot("Interlaminar shear", "Stress (MPa)", "z (mm)", [shear]),
    ]
