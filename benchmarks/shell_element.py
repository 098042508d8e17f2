"""How fast the shell element converges, as its mesh is halved and as its order is raised."""

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import shell_meshes as sm
from thinwall_solvers.shell.mesh import Plate

SIDE, THICKNESS = 1000.0, 5.0


def plate_error(count: int, order: int) -> float:
    """Of a square plate in compression, from Mindlin's k = 4 / (1 + 2 π² D / (κ G t b²))."""
    E, nu = sm.STEEL.E, sm.STEEL.nu
    euler = np.pi**2 * THICKNESS**2 / (12 * (1 - nu**2) * SIDE**2)
    mesh = sm.rectangle(SIDE, SIDE, Plate(sm.STEEL, THICKNESS), count, count, order)
    k = sm.plate_buckling(mesh, lambda x, y: -euler * x, lambda x, y: nu * euler * y)
    return k / 4 * (1 + 2 * euler * E / (5 / 6 * sm.STEEL.G)) - 1


def main() -> None:
    print("| Order | Plate 1 | 2 | 4 | Rate | Roof 2 | 4 | Cylinder 4 | 8 |")
    for order in range(2, 6):
        errors = [plate_error(count, order) for count in (1, 2, 4)]
        row = [f"{error:.1e}" for error in errors] + [f"{np.log2(abs(errors[1] / errors[2])):.1f}"]
        row += [f"{sm.scordelis_lo(count, order):.4f}" for count in (2, 4)]
        row += [f"{sm.pinched_cylinder(count, order) / 1.8248e-5:.3f}" for count in (4, 8)]
        print(f"| {order} | {' | '.join(row)} |")


if __name__ == "__main__":
    main()
