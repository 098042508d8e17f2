"""A solved shell model as an input file of CalculiX, which can check it."""

from collections.abc import Sequence
from math import floor, log10

import numpy as np

from ..errors import InputError, MechanismError
from ..findings import listed
from ..frame.discretize import FrameModel
from ..frame.tangent import acts_one_way
from ..model.arguments import count
from ..model.loads import Temperature
from ..shell.calculix.subdivision import enough_parts, subdivided
from ..shell.calculix.writer import Writer
from ..shell.mesh import ShellMesh
from ..shell.refinement import MAX_UNKNOWNS
from ..shell.solving import ShellFrame
from ..shell.system import System
from .buckling import BucklingResults
from .results import Results
from .vibration import VibrationResults

# CalculiX finds the factors next above 1, and skips those below. The loads are scaled by a power
# of ten, so that our first factor is at least this.
LEAST_FACTOR = 4.0
# The beams go in as full matrices, which take CalculiX the cube of their size.
MAX_BEAM_UNKNOWNS = 600
_OUTPUT = "*NODE FILE,OUTPUT=2D", "U"


def calculix_input(results: Results, parts: int | None = None, rotary_inertia: bool = True) -> str:
    """Of the results of `static`, `buckling` or `vibration` with shells.

    Each side of an element is divided into so many `parts`; by default enough for about 1%.
    `rotary_inertia` is that of the beams, as in `vibration`.
    """
    solution = results.solution
    if not solution.shells:
        raise InputError("it has no shells. Solve it with the shell model.")
    mesh, model = solution.shells.mesh, solution.model
    parts = count(enough_parts(mesh) if parts is None else parts, "parts")
    if (unknowns := 24 * parts**2 * len(mesh.elements)) > 2 * MAX_UNKNOWNS:
        raise InputError(
            f"its mesh for CalculiX would have about {unknowns:,} unknowns, and the limit is "
            f"{2 * MAX_UNKNOWNS:,}. Choose fewer shell members, or fewer parts."
        )
    sets: Sequence[bool | None] = [None] * bool(len(solution.resultants))
    if isinstance(results, BucklingResults):
        sets = [False, True][: len(solution.resultants)]
    try:
        system = _system(results, subdivided(mesh, parts), rotary_inertia)
        states = [system.solve(constant) for constant in sets]
    except MechanismError:
        raise InputError(
            "a part of it is free to move, which CalculiX does not take. Hold that motion; the "
            "warnings name it."
        ) from None
    writer, notes = Writer(system, states), []

    def step(procedure: list[str], k: int | None, scale: float = 1.0) -> list[str]:
        is_eigen = isinstance(results, BucklingResults | VibrationResults)
        loads = [] if k is None else writer.loads(states[k], scale, is_eigen)
        return [*procedure, *loads, *_OUTPUT, "*END STEP"]

    modes = len(solution.motions)
    if isinstance(results, BucklingResults):
        first = next(iter(results.load_factors), LEAST_FACTOR)
        scale = 10.0 ** floor(log10(first / LEAST_FACTOR))
        notes += [
            f"The loads that grow are scaled by {scale:g}, since CalculiX skips factors below 1.",
            f"Multiply its factors by {scale:g}. ThinWall's: {_numbers(results.load_factors)}",
        ]
        steps = step(["*STEP", "*STATIC"], 1) if states[1:] else []
        solver = f"{modes + 2},1e-6,{max(4 * modes + 8, 30)},1000"
        steps += step(["*STEP" + ",PERTURBATION" * bool(steps), "*BUCKLE", solver], 0, scale)
    elif isinstance(results, VibrationResults):
        writer.add_masses(rotary_inertia)
        notes.append(f"ThinWall's frequencies: {_numbers(results.frequencies)}")
        steps = step(["*STEP", "*STATIC"], 0) if states else []
        steps += step(["*STEP" + ",PERTURBATION" * bool(steps), "*FREQUENCY", str(modes)], None)
    else:
        largest = np.linalg.norm(solution.shells.motions[0, :, :3], axis=1).max()
        notes.append(f"ThinWall's largest displacement of the shells: {largest:.5g}")
        steps = step(["*STEP", "*STATIC", "*NODE PRINT,NSET=SHELLS", "U", "*EL FILE", "S"], 0)
    if steps.count("*END STEP") > 1:
        notes.append("CalculiX counts the displacements of the static step, and ThinWall does not.")
    if beams := [m.name for k, m in enumerate(model.members) if k not in system.shell.cuts.of]:
        notes.append(f"The beams are ThinWall's own matrices, and not checked: {listed(beams)}")
    notes.append("Nodes outside the set SHELLS belong to rods, constraints, springs and masses.")
    head = [f"** {' '.join(note.split())}"[:130] for note in ("A shell model by ThinWall.", *notes)]
    return "\n".join([*head, *writer.deck.model(), *steps, ""])


def _numbers(values: list[float]) -> str:
    return ", ".join(f"{value:.5g}" for value in values[:6]) or "none"


def _system(results: Results, fine: ShellMesh, rotary_inertia: bool) -> System:
    solution = results.solution
    model = solution.model
    members = [model.members[k] for k in np.unique(fine.member)]
    if heated := [
        q.name for q in model.loads if isinstance(q, Temperature) and q.member in members
    ]:
        raise InputError(
            f"{listed(heated)} heats a shell, and temperatures are not written for CalculiX. "
            "Export a combination without it."
        )
    if acts_one_way((built := FrameModel(model)).frame):
        raise InputError(
            "it has tension-only bars or supports that lift off, which a linear step of CalculiX "
            "does not take. Make plain ones of those that act, and leave out the others."
        )
    frame, modes = ShellFrame(built, built.frame, members), len(solution.motions)
    if len(members) < len(model.members):  # solving refines the beams
        if isinstance(results, BucklingResults):
            frame.buckling(modes)
        elif isinstance(results, VibrationResults):
            frame.vibration(modes, rotary_inertia, bool(len(solution.resultants)))
    system = frame.system(fine)
    if (unknowns := len(system.beams.kept)) > MAX_BEAM_UNKNOWNS:
        raise InputError(
            f"its beams and joints have {unknowns:,} unknowns, and at most {MAX_BEAM_UNKNOWNS} are "
            "written for CalculiX. Export an analysis of fewer members."
        )
    return system
