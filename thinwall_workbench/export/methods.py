"""What a report says about the method and the assumptions of a result."""

from typing import Any

from thinwall_solvers.analyses.linear import CLASSICAL
from thinwall_solvers.findings import listed
from thinwall_solvers.model.names import TENSION_ONLY

from ..display.record import Record
from ..objects.analysis import Inputs
from ..objects.layup import is_laminate
from ..objects.support import Support

_BEAMS = (
    "Members are thin-walled beams with seven freedoms a section, warping included (Vlasov; "
    "Benscoter for closed cells). Materials are linear, and sections keep their shape."
)
_SHEAR_STRAIN = {
    False: "Bending causes no shear strain.",
    True: "Bending causes shear strain (Timoshenko), over the shear areas of the sections.",
}
_STRIPS = (
    "Walls are finite strips with one sine wave along the member (Cheung), under normal stress "
    "alone."
)
_SHELLS = (
    "are shells on the middle surfaces of their walls, with their openings and stiffeners: curved "
    "quadrilaterals of high order, with shear strain through the thickness (Reissner and Mindlin). "
    "Materials are linear, and sections may distort. The mesh is refined until the result has "
    "converged, and the error that is left is estimated from the last steps. Stresses are those of "
    "the walls' faces; the forces and displacements of a member are those that best fit its cuts."
)
_COUPLING = "At a joint, the cut of a shell moves with the joint's seven freedoms."
_SOLIDS = (
    "The model is plane or axisymmetric, in total-Lagrangian elements with large displacements and "
    "small strains. Each section keeps its area and its inertia in the plane. Loads keep "
    "their direction."
)
_CREEP = (
    "Creep is linear: a spring in series with Kelvin units. The long-term critical load is that "
    "with the long-term moduli."
)
_WALLS_ONLY = "Only the walls are checked for buckling."
_METHODS = {
    "static": [_BEAMS, "Equilibrium is that of the undeformed structure.", _WALLS_ONLY],
    "second order": [
        _BEAMS,
        "Equilibrium is that of the deflected structure, for moderate rotations.",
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


def _with_shells(method: list[str], model: Inputs, record: Record) -> list[str]:
    """From that of the beams alone."""
    has_beams = len(record.shell_members) < len(record.members)
    labels = listed((own.Label for own in model.members if own.Name in record.shell_members), 8)
    shells = [f"{f'The chosen members ({labels})' if has_beams else 'Members'} {_SHELLS}"]
    shells += [_COUPLING] * (len(record.members) > 1)
    if has_beams:
        return shells + [text.replace("Members are", "The others are") for text in method]
    of_beams = _BEAMS, _STRIPS, _WALLS_ONLY, *_SHEAR_STRAIN.values()
    return shells + [text for text in method if text not in of_beams]


def method_of(analysis: Any, model: Inputs, record: Record) -> list[str]:
    is_spatial_creep = analysis.Kind == "creep" and not record.has_finite_rotations
    method = [*_METHODS["second order"], _CREEP] if is_spatial_creep else [*_METHODS[analysis.Kind]]
    theory = getattr(analysis, "Theory", CLASSICAL)
    if _BEAMS in method and theory == CLASSICAL:
        method.insert(1, _SHEAR_STRAIN[getattr(analysis, "ShearStrain", False)])
    if record.shell_members:
        method = _with_shells(method, model, record)
    if any(is_laminate(member.Section) for member in model.members):
        shear = ", with shear strain, and only in their bending plane" * (theory != CLASSICAL)
        method.append(f"Laminates follow the {theory} theory{shear}.")
    flaws = "Bow", "BowY", "BowZ", "SwayX", "SwayY"
    if hasattr(analysis, "Imperfection") and not (
        analysis.Imperfection.Value or any(getattr(analysis, name, "") for name in flaws)
    ):
        method.append("No imperfections were applied.")
    if any(member.Kind == TENSION_ONLY for member in model.members):
        method.append("A tension-only bar goes slack instead of taking compression.")
    if any(map(Support.one_way, model.supports)):
        method.append("A support that only pushes lifts off instead of pulling.")
    return method
