"""What a solution holds of the members that are shells."""

from dataclasses import dataclass

from ..arrays import Floats
from ..shell.mesh import ShellMesh


@dataclass(frozen=True, eq=False)
class ShellStates:
    """One for each state of the solution."""

    mesh: ShellMesh
    motions: Floats
    """[state, node, 6]"""
    stresses: Floats | None
    """[state, element, i, j]: von Mises, the greater of the two faces, and at most the peak of
    `shell.hot_spots`. None without loads."""
    unknowns: int
    error: float
    """Estimated, as a share of the first factor or frequency, or of the strain energy."""
    strains: Floats | None = None
    """[load, element, i, j, 8]: elastic, at the nodes, for each of the solution's sets of loads."""
    constant_strains: Floats | None = None
    """[element, i, j, 8]: in statics with plies, the part that is from the constant loads."""
