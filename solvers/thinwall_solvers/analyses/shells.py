"""The linear analyses with chosen members as shells."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Floats
from ..checks.walls import stiffness_findings
from ..errors import InputError, InstabilityError, ThinWallError
from ..findings import Finding, listed
from ..frame.buckling import converge_buckling
from ..frame.discretize import FrameModel
from ..frame.element import POINTS
from ..frame.model import Frame
from ..frame.modes import buckling_modes
from ..frame.tangent import FAR, acts_one_way, changes_state, tangent
from ..model.arguments import instance
from ..model.member import Member
from ..model.model import Model
from ..model.names import BEAM, RIGID, TRUSS
from ..results.solution import Solution
from ..shell.answers import solution_of
from ..shell.creep import creeps, relaxed_frame, relaxed_mesh
from ..shell.meshing.midlines import Midlines
from ..shell.modes import name_modes
from ..shell.plates import has_plies
from ..shell.refinement import Before, Converged
from ..shell.solving import ShellFrame, Solved
from .linear import CLASSICAL
from .results import ModePlace

ALL = "all"
Shells: TypeAlias = Iterable[Member] | str
"""Members, or "all" for each one that can be a shell."""
# A support or a bar acts the wrong way if it does so with this share of the largest force.
WRONG_WAY = 0.01
# With less than this share of its energy in the walls, a mode moves them rigidly, as on springs.
ON_SPRINGS = 0.05


def choose(model: Model, shells: Shells, theory: str) -> tuple[list[Member], list[Finding]]:
    instance(model, Model, "the model")
    is_all = isinstance(shells, str) and shells == ALL
    if not is_all and (isinstance(shells, str) or not isinstance(shells, Iterable)):
        raise InputError('give shells as a list of members, or as "all".')
    asked = model.members if is_all else [instance(m, Member, "a shell member") for m in shells]
    if asked and theory != CLASSICAL:
        raise InputError(
            'a shell has the shear strain of its plies. Choose the "classical" theory.'
        )
    members, refused = [], {}
    for member in dict.fromkeys(asked):
        try:
            _require_walls(model, member)
            members.append(member)
        except ThinWallError as error:
            refused[member] = error
    if refused and not (is_all and members):
        raise next(iter(refused.values()))
    text = (
        "Only beams with thin walls become shells, so {members} stays as it is in the beam model."
    )
    findings = [Finding(text, members=listed(m.name for m in refused))] if refused else []
    for member in members:
        findings += stiffness_findings(member.section, member.material)
    return members, findings


def _require_walls(model: Model, member: Member) -> None:
    if member not in model.index:
        raise InputError(f"{member.name} is to be a shell, but is not in the model. Add it.")
    if member.kind != BEAM:
        what = {RIGID: "a rigid member", TRUSS: "a bar"}.get(member.kind, "a shell of revolution")
        raise InputError(
            f"{member.name} is {what}, which cannot be meshed. Leave it out of the shell members, "
            "or make it a beam with hinges."
        )
    Midlines.of(member)


def shell_statics(built: FrameModel, members: list[Member]) -> Solution:
    found = ShellFrame(built, built.frame, members).static()
    solution, system = solution_of(found, np.eye(1), is_static=True), found.found.system
    has_constant = any(load.constant for load in built.model.loads) and not changes_state(
        built.frame
    )
    if solution.shells and has_constant and any(map(has_plies, system.mesh.plates)):
        held = system.solve(constant=True)
        strains = system.elements.nodal_strains(held.motion, held.loads.free_strain)
        return replace(solution, shells=replace(solution.shells, constant_strains=strains))
    return solution


@dataclass(frozen=True, eq=False)
class ShellModes:
    solution: Solution
    roots: list[float]
    kinds: list[str]
    places: list[ModePlace]
    free_motions: int
    long_term_factor: float | None = None


def shell_vibration(
    built: FrameModel, members: list[Member], count: int, rotary_inertia: bool, preload: bool
) -> ShellModes:
    if not (built.model.masses or any(member.has_density for member in built.model.members)):
        raise InputError("nothing has mass. Give the material a density, or add a mass.")
    found = ShellFrame(built, tangent(built.frame), members).vibration(
        count, rotary_inertia, preload
    )
    if not len(roots := found.found.roots):
        raise InputError("all of the mass sits on supports. Give the material a density.")
    modes = _modes(found, np.ones((len(roots), int(preload))), is_buckling=False)
    findings = *found.findings, *_wrong_ways(modes.solution, found.found)
    return replace(modes, solution=replace(modes.solution, findings=findings))


def shell_buckling(built: FrameModel, members: list[Member], count: int) -> ShellModes:
    frame, found = _at_critical_state(built, members, count)
    roots, sets = found.found.roots, len(found.found.states)
    factors = np.array([[factor, 1][:sets] for factor in roots.tolist() or [1]], dtype=float)
    modes = _modes(found, factors, is_buckling=True)
    findings = *modes.solution.findings, *_wrong_ways(modes.solution, found.found)
    modes = replace(modes, solution=replace(modes.solution, findings=findings))
    if not creeps(built.model):
        return modes
    mesh = relaxed_mesh(built.model, found.found.system.mesh)
    try:
        relaxed = ShellFrame(built, relaxed_frame(built, frame), members).buckling_on(1)
        factor = float(relaxed(mesh, Before()).measures.min(initial=inf))
    except (InputError, InstabilityError):  # the constant loads buckle it in the long term
        factor = 0.0
    return replace(modes, long_term_factor=factor)


def _at_critical_state(
    built: FrameModel, members: list[Member], count: int
) -> tuple[Frame, Converged[Solved]]:
    """Slack bars and supports that lift off are as the beam model has them at the critical load."""
    if not acts_one_way(frame := built.frame):
        return frame, ShellFrame(built, frame, members).buckling(count)

    def first(own: tuple[Frame, Converged[Solved]]) -> float:
        return float(own[1].found.roots.min(initial=FAR))

    state = converge_buckling(frame, 1, reverse=False).discrete.structure.frame
    tried = [(state, ShellFrame(built, state, members).buckling(count))]
    is_proportional = not any(load.constant for load in frame.loads)
    if not is_proportional and (other := tangent(frame, first(tried[0]))) != state:
        tried.append((other, ShellFrame(built, other, members).buckling(count)))
        if tangent(frame, first(tried[1])) == other:
            return tried[1]
    return min(tried, key=first)


def _wrong_ways(solution: Solution, found: Solved) -> Iterator[Finding]:
    """Verifies the state that was taken from the beam model."""
    model = solution.model
    if not found.states or not acts_one_way(found.system.beams.built.frame):
        return
    forces = solution.field(solution.load_factors[0]).values
    least, wrong = WRONG_WAY * np.abs(forces[..., :3]).max(), []
    for support, own in zip(model.supports, solution.support_forces(0), strict=True):
        local = own[:6].reshape(2, 3) / [[1], [solution.size]] @ support.directions(support.at).T
        wrong += [support.name] * bool((local.ravel() * support.signs[:6] < -least).any())
    for bar in (member for member in model.members if member.tension_only):
        own = np.isin(solution.mesh.element_member, solution.pieces.of[bar])
        wrong += [bar.name] * bool(forces[own, :, 0].min() < -least)
    if wrong:
        yield Finding(
            "{names} is taken to hold, as it does in the beam model, but with shells it would let "
            "go. Check without it.",
            names=listed(wrong),
        )


def _modes(converged: Converged[Solved], load_factors: Floats, is_buckling: bool) -> ShellModes:
    found, solution = converged.found, solution_of(converged, load_factors, is_static=False)
    system, model = found.system, solution.model
    free = len(system.free.stretches) if system.free else 0
    if not len(found.roots):
        return ShellModes(solution, [], [], [], free)
    prestress: Any = None
    if is_buckling:
        prestress = sum(
            factor * system.elements.strains(own.motion, own.loads.free_strain)
            for factor, own in zip(load_factors[0], found.states, strict=True)
        )
    names = name_modes(model, system.elements, found.shapes, prestress)
    kinds = [own.kind for own in names]
    places = [ModePlace(own.member, own.x, own.where) for own in names]
    for mode, name in enumerate(names):
        if name.energy < ON_SPRINGS:
            kinds[mode], places[mode] = "global", ModePlace(name.member, name.x, "")
    discrete = system.beams.discrete
    for k in np.flatnonzero(system.beam_energy(found.coefficients) > [n.energy for n in names]):
        kinds[k], places[k] = "global", _place_in_beams(solution, int(k), found)
        if is_buckling:
            forces, own = found.states[0].frame.statics.resultants.values, slice(k, k + 1)
            kinds[k] = buckling_modes(discrete, forces, found.roots[own], found.coefficients[own])[
                0
            ].kind
    return ShellModes(solution, found.roots.tolist(), kinds, places, free)


def _place_in_beams(solution: Solution, state: int, found: Solved) -> ModePlace:
    """Where they move most."""
    mesh, members = solution.mesh, found.system.beams.members
    motion, piece = solution.motions[state], mesh.element_member
    sizes = np.hypot(
        np.linalg.norm(motion[..., :3], axis=-1), motion[..., 3] * members.radius[piece, None]
    )
    k, point = divmod(int((sizes * ~members.is_stub[piece, None]).argmax()), len(POINTS))
    own = solution.pieces[piece[k]]
    return ModePlace(
        own.member, own.x(mesh.x[mesh.left[k]] + mesh.element_length[k] * POINTS[point]), ""
    )
