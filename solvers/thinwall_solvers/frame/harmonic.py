"""The steady response to loads f exp(iωt):  ((1 + 2iζ) K - ω² M) d = f.

Once d is known, the inertia forces ω² M d are loads like any other, so statics gives the
resultants and the reactions.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..errors import InputError, InstabilityError
from ..progress import checkpoint
from . import element
from .attachments import FORCES
from .discretization import Discretization
from .fields import Field
from .inertia import element_masses, negative_mass, point_masses
from .loading import Loading
from .mesh import first_mesh
from .model import Frame
from .pencil import holding
from .refinement import Problem, hides_short_waves, refined
from .shapes import NODAL
from .statics import Statics, equilibrium, shape_loads
from .structure import Structure

# Waves that need more elements than this in one piece are far shorter than its section is deep.
MAX_ELEMENTS = 200
# The mesh follows waves this much shorter than the shortest, since forces are their derivatives.
MARGIN = 1.5


def solve_harmonic(
    frame: Frame, hertz: Sequence[float], damping: float, rotary_inertia: bool
) -> list[Statics]:
    """Complex amplitudes at each frequency."""
    structure = Structure.of(frame)
    discrete = _mesh_for(structure, rotary_inertia, max(hertz))
    masses, loading = element_masses(discrete, rotary_inertia), Loading.of(discrete)
    on_shapes, on_nodes = shape_loads(discrete, loading)
    loads = discrete.reduce(on_nodes, on_shapes[:, NODAL:]).astype(complex)
    stiffness = discrete.stiffness
    if discrete.free:
        springs = discrete.on_vectors(discrete.free.springs)
        stiffness = stiffness + holding(springs, np.eye(springs.shape[0]))
    stiffness = sparse.csc_matrix(stiffness) * (complex_ratio := 1 + 2j * damping)
    mass = -sparse.csc_matrix(discrete.matrix(negative_mass(discrete, masses)))
    responses: list[Statics] = []
    for frequency in hertz:
        checkpoint(len(responses) / len(hertz))
        squared = (2 * np.pi * frequency) ** 2
        try:
            vector = splu(stiffness - squared * mass).solve(loads)
        except RuntimeError:
            raise InstabilityError(
                "it is driven at a natural frequency, without damping. Give some damping."
            ) from None
        real, imaginary = (
            _with_inertia(discrete, masses, squared * part, loading, share)
            for part, share in ((vector.real, 1), (vector.imag, 0))
        )
        motion: Any = (real.motion.values + 1j * imaginary.motion.values) / complex_ratio
        resultants: Any = real.resultants.values + 1j * imaginary.resultants.values
        responses.append(
            replace(
                real,
                motion=Field(discrete.mesh, motion),
                resultants=Field(discrete.mesh, resultants),
                reactions=real.reactions + 1j * imaginary.reactions,
                bedding_reactions=real.bedding_reactions + 1j * imaginary.bedding_reactions,
            )
        )
    return responses


def _mesh_for(structure: Structure, rotary_inertia: bool, hertz: float) -> Discretization:
    discrete, squared = Discretization(structure, first_mesh(structure)), (2 * np.pi * hertz) ** 2
    while True:
        masses = element_masses(discrete, rotary_inertia)
        problem = Problem(negative_mass(discrete, masses), None, np.inf, None)
        coarse = hides_short_waves(discrete, problem, MARGIN**4 * squared)
        if (finer := refined(discrete, coarse)) is None:
            return discrete
        if (counts := np.bincount(finer.member)).max() > MAX_ELEMENTS:
            raise InputError(
                f"at {hertz:.4g} Hz the waves in {structure.frame.members[counts.argmax()].name} "
                "are too short for beam theory. Give lower frequencies."
            )
        discrete = finer


def _with_inertia(
    discrete: Discretization, masses: Any, acceleration: Any, loading: Loading, share: float
) -> Statics:
    (nodal,), (bubble,) = discrete.expand(acceleration[:, None])
    along = element.motion(discrete.coefficients(nodal, bubble), discrete.length)
    at_sections = discrete.freedoms.motions(nodal)[..., None]
    sections, lines = share * loading.sections, share * loading.lines
    sections[:, FORCES] += (point_masses(discrete) @ at_sections)[..., 0]
    lines[..., FORCES] += (along[..., None, :] @ masses)[..., 0, :]
    state = equilibrium(discrete, Loading(sections, lines), check=False)
    if discrete.free:
        discrete.free.require_idle(state.nodal, state.loading.sections[:, :6], 0)
    return state.statics
