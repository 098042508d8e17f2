"""What a report says about the method and the assumptions of a result."""

from typing import Any

from thinwall_solvers.analyses.linear import CLASSICAL

from ..display.record import Record
from ..objects.analysis import Inputs
from ..objects.layup import is_laminate

_BEAMS = (
    "Members are thin-walled beams with seven freedoms a section, warping included (Vlasov; "
    "Benscoter for closed cells). Materials are linear, sections keep their shape, and bending "
    "causes no shear strain."
)
_STRIPS = (
    "Walls are finite strips with one sine wave along the member (Cheung), under normal stress "
    "alone."
)
_SOLIDS = (
    "The model is plane or axisymmetric, in total-Lagrangian elements with large displacements and "
    "small strains. Each section keeps its area and its inertia in the plane. Loads keep "
    "their direction."
)
_CREEP = (
    "Creep is linear: a spring in series with Kelvin units. The long-term critical load is that "
    "with the long-term moduli."
)
_METHODS = {
    "static": [
        _BEAMS,
        "Equilibrium is that of the undeformed structure. Only the walls are checked for buckling.",
    ],
    "second order": [
        _BEAMS,
        "Equilibrium is that of the deflected, imperfect structure, for moderate rotations.",
        _STRIPS,
    ],
    "buckling": [
        _BEAMS,
        "Factors are elastic bifurcations of the perfect structure, without its deflection "
        "before buckling.",
        _STRIPS,
    ],
    "vibration": [_BEAMS, "Vibrations are small and undamped."],
    "column check": [
        _BEAMS,
        "The elastic critical stress is reduced by the chosen curve above the proportional "
        "limit. A strut also fails when its walls buckle.",
        _STRIPS,
    ],
    "path": [_SOLIDS, "The path is followed by Newton iteration with arc-length control."],
    "creep": [_SOLIDS, _CREEP],
    "harmonic": [_BEAMS, "All loads vary as one sine in time, and values are amplitudes."],
    "signature curve": [_STRIPS],
}


def method_of(analysis: Any, model: Inputs, record: Record) -> list[str]:
    if analysis.Kind == "creep" and not record.has_finite_rotations:
        return [*_METHODS["second order"], _CREEP]
    method = _METHODS[analysis.Kind]
    if not any(is_laminate(member.Section) for member in model.members):
        return method
    theory = getattr(analysis, "Theory", CLASSICAL)
    shear = "." if theory == CLASSICAL else ", with shear strain, and only in their bending plane."
    return [*method, f"Laminates follow the {theory} theory{shear}"]
