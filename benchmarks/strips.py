"""The signature curve of a lipped channel 200 × 75 × 20 × 2: 20 strips, 100 half-wavelengths."""

from functools import partial
from itertools import pairwise

import cufsm_rs
import numpy as np
from pycufsm.fsm import strip
from pycufsm.pre.cutwp import prop2

from thinwall_solvers.arrays import Floats
from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.strip.mesh import Strips
from thinwall_solvers.strip.signature import solve_signature
from timing import compare

E, NU, G, T = 203e3, 0.3, 203e3 / 2.6, 2.0
WALLS = zip(pairwise([75 + 20j, 75, 0, 200j, 75 + 200j, 75 + 180j]), (2, 4, 8, 4, 2), strict=True)
NODES = np.concatenate([[75 + 20j], *(np.linspace(*ends, count + 1)[1:] for ends, count in WALLS)])
ENDS = np.arange(20)[:, None] + (0, 1)
LENGTHS = np.geomspace(10, 1e4, 100)


def thinwall(stress: Floats) -> Floats:
    ABD = Laminate((Ply(E, E, G, NU, G, G),), (0,), (T,)).ABD
    unit = stress[ENDS, None] * np.eye(4)[0]
    strips = Strips(NODES, ENDS, np.tile(ABD, (20, 1, 1)), np.full(20, T), unit, np.zeros((21, 5)))
    return np.array(
        [
            w.factor
            for w in solve_signature(strips, -np.eye(4)[0], LENGTHS).waves
            if not w.is_minimum
        ]
    )


def tables(stress: Floats, first: int) -> tuple[Floats, Floats, Floats]:
    numbers, ones = first + np.arange(21), np.ones(21)
    nodes = np.column_stack([numbers, NODES.real, NODES.imag, *[ones] * 4, stress])
    strips = np.column_stack([numbers[:-1], first + ENDS, T * ones[1:], first * ones[1:]])
    return np.array([[first, E, E, NU, NU, G]]), nodes, strips


def cufsm_rs_py(stress: Floats) -> Floats:
    material, nodes, strips = (table.tolist() for table in tables(stress, 1))
    return np.array(
        cufsm_rs.signature(cufsm_rs.Model(prop=material, node=nodes, elem=strips), LENGTHS).curve
    )


def pycufsm(stress: Floats) -> Floats:
    material, nodes, strips = tables(stress, 0)
    modes = {name: [0] for name in ("glob", "dist", "local", "other")} | {
        "o_space": 1,
        "couple": 1,
        "orth": 2,
        "norm": 0,
    }
    section = prop2(nodes[:, 1:3], strips[:, 1:4])
    return strip(
        material,
        nodes,
        strips,
        LENGTHS,
        np.array([]),
        np.array([]),
        modes,
        "S-S",
        np.ones((100, 1)),
        1,
        section,
    )[0]


if __name__ == "__main__":
    for load, stresses in (("compression", np.ones(21)), ("bending", NODES.imag / 100 - 1)):
        for peer in (cufsm_rs_py, pycufsm):
            apart = np.abs(peer(stresses) / thinwall(stresses) - 1).max()
            compare(
                f"Signature curve in {load}, beside {peer.__name__} ({apart:.0e} apart)",
                partial(thinwall, stresses),
                partial(peer, stresses),
                3,
            )
