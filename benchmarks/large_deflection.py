"""A plane-stress cantilever of 50 x 4 eight-node elements under P L² / EI = 5, in 20 increments.

Beside felupe and, if `ccx` is installed, CalculiX. Then the steps and the scaling of an arch.
"""

import shutil
import subprocess
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import felupe as fem
import numpy as np
from scipy import sparse

from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.nonlinear.history import follow_creep
from thinwall_solvers.nonlinear.newton import Newton
from thinwall_solvers.nonlinear.path import StopCriteria, follow_path
from thinwall_solvers.plane.continuum import Continuum, NodalLoad
from thinwall_solvers.plane.elements import solids
from thinwall_solvers.plane.layout import Layout, Place, PlaneLoad, PlaneMember, PlaneSupport
from thinwall_solvers.plane.mesh import mesh_layout
from timing import compare

E, NU, L, H, NX, NY, STEPS = 210000.0, 0.3, 1000.0, 20.0, 50, 4, 20
P = 5 * E * H**3 / 12 / L**2
TAGS: dict[tuple[int, int], int] = {}
Q8 = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
CELLS = np.array(
    [
        [TAGS.setdefault((2 * i + r, 2 * j + s), len(TAGS)) for r, s in Q8]
        for i in range(NX)
        for j in range(NY)
    ]
)
POINTS = np.array(list(TAGS)) * (L / NX / 2, H / NY / 2)
LOADS = {TAGS[2 * NX, j]: P * w / (6 * NY) for j, w in enumerate([1] + [4, 2] * (NY - 1) + [4, 1])}
TIP = TAGS[2 * NX, NY]


def thinwall() -> np.ndarray:
    forces = np.zeros(POINTS.size)
    forces[2 * np.array(list(LOADS)) + 1] = list(LOADS.values())
    free = sparse.identity(POINTS.size, format="csr")[:, np.repeat(POINTS[:, 0] > 0, 2)]
    model = Continuum(
        POINTS, (solids(POINTS, CELLS, KelvinChain(E), NU, 1.0),), free, (NodalLoad(forces),)
    )
    newton, states = Newton(model), [np.zeros(free.shape[1])]
    for k in range(1, STEPS + 1):
        # To a correction of one part in a million, as felupe is asked for.
        for state, correction in newton.iterates(states[-1], np.array([k / STEPS])):
            if newton.norm(correction) < 1e-6 * newton.norm(state.unknowns):
                break
        states.append(state.unknowns)
    return model.displacements(states[-1])[TIP]


def felupe() -> np.ndarray:
    """It has no plane-stress law for large displacements, so one is supplied."""
    mu = E / (2 + 2 * NU)
    lam = E * NU / (1 - NU**2)
    eye = np.eye(2)[..., None, None]

    def second_piola(F: np.ndarray) -> np.ndarray:
        strain = (np.einsum("ki...,kj...->ij...", F, F) - eye) / 2
        return 2 * mu * strain + lam * np.trace(strain) * eye

    def stress(x: list[np.ndarray]) -> list[np.ndarray]:
        return [np.einsum("ik...,kj...->ij...", x[0], second_piola(x[0])), x[-1]]

    def elasticity(x: list[np.ndarray]) -> list[np.ndarray]:
        F, left = x[0], np.einsum("im...,km...->ik...", x[0], x[0])
        terms = (
            ("ik...,jl...", eye, second_piola(F)),
            ("ij...,kl...", lam * F, F),
            ("il...,kj...", mu * F, F),
            ("ik...,jl...", mu * left, eye),
        )
        return [sum(np.einsum(f"{indices}->ijkl...", a, b) for indices, a, b in terms)]

    region = fem.RegionQuadraticQuad(
        fem.Mesh(POINTS, CELLS, "quad8"), quadrature=fem.GaussLegendre(1, 2)
    )
    field = fem.FieldContainer([fem.Field(region, dim=2)])
    load = fem.PointLoad(field, list(LOADS))
    full = np.array([(0.0, f) for f in LOADS.values()])
    ramp = {load: [full * k / STEPS for k in range(1, STEPS + 1)]}
    root = {"root": fem.Boundary(field[0], fx=0)}
    step = fem.Step(
        [fem.SolidBody(fem.Material(stress, elasticity), field), load], ramp=ramp, boundaries=root
    )
    fem.Job([step]).evaluate(verbose=0, tol=1e-6)
    return field[0].values[TIP]


def calculix() -> np.ndarray:
    deck = ["*NODE"] + [f"{k + 1},{x},{y},0" for k, (x, y) in enumerate(POINTS)]
    deck += ["*ELEMENT,TYPE=CPS8R,ELSET=ALL"] + [
        ",".join(map(str, [k + 1, *c])) for k, c in enumerate(CELLS + 1)
    ]
    deck += ["*NSET,NSET=TIP", f"{TIP + 1}", "*MATERIAL,NAME=S", "*ELASTIC", f"{E},{NU}"]
    deck += ["*SOLID SECTION,ELSET=ALL,MATERIAL=S", "1.", "*BOUNDARY"] + [
        f"{k + 1},1,2" for k in np.flatnonzero(POINTS[:, 0] == 0)
    ]
    deck += ["*STEP,NLGEOM", "*STATIC,DIRECT", f"{1 / STEPS},1.", "*CLOAD"] + [
        f"{k + 1},2,{f:.8e}" for k, f in LOADS.items()
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(
            "\n".join([*deck, "*NODE PRINT,NSET=TIP", "U", "*END STEP", ""])
        )
        subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True)
        return np.array(Path(folder, "job.dat").read_text().split()[-3:-1], dtype=float)


def arch(fineness: float) -> Continuum:
    half = np.arcsin(0.8)
    strip = PlaneMember(
        "Arch", -80 + 60j, 80 + 60j, -2 * half, (1,), (12,), KelvinChain(1e6, ((1e6, 1e7),))
    )
    supports = tuple(PlaneSupport("Hinge", Place(0, x), (1 + 0j, 1j)) for x in (0, strip.length))
    layout = Layout((strip,), supports, (PlaneLoad(((Place(0, strip.length / 2), -1j, 0),)),))
    return mesh_layout(replace(layout, fineness=fineness)).continuum


def creep_of_arch(fineness: float) -> None:
    follow_creep(arch(fineness), 0.8 * 1299.8)


if __name__ == "__main__":
    for peer in (felupe, calculix)[: 1 + bool(shutil.which("ccx"))]:
        np.testing.assert_allclose(thinwall(), peer(), rtol=1e-3)
        compare(f"Cantilever, beside {peer.__name__}", thinwall, peer, 3)
    critical = follow_path(arch(1), StopCriteria(critical_points=1)).critical_points[0].factor
    for ratio, exact in ((0.7, 20.157), (0.8, 9.8407), (0.9, 4.8645)):
        creep = follow_creep(arch(1), ratio * critical)
        print(
            f"Shallow arch at {ratio}: error {creep.critical_time / exact - 1:.2%} in "
            f"{len(creep.instants)} steps"
        )
    compare(
        "The arch, beside ten times its elements as the peer",
        partial(creep_of_arch, 1),
        partial(creep_of_arch, 10),
        3,
    )
