"""The critical uniform moment of a 6 m I-beam on forks, beside OpenSeesPy.

OpenSeesPy has no buckling command, so its load is stepped until the tangent turns singular. That
includes the camber before buckling, so each program is compared with its own closed form.
"""

import numpy as np
import openseespy.opensees as ops

from thinwall_solvers.frame.buckling import critical_factor
from thinwall_solvers.frame.model import Frame, Member, PointLoad, Support
from thinwall_solvers.materials import Elastic
from thinwall_solvers.section.constants import Constants
from timing import compare

E, G, L = 210000.0, 210000.0 / 2.6, 6000.0
B, TF, H, TW = 150.0, 10.7, 289.3, 7.1
AREA, STRONG, WEAK = 2 * B * TF + H * TW, B * TF * H**2 / 2 + TW * H**3 / 12, TF * B**3 / 6
J, CW = (2 * B * TF**3 + H * TW**3) / 3, WEAK * H**2 / 4
TWIST = G * J + np.pi**2 * E * CW / L**2
CLASSICAL = np.pi / L * np.sqrt(E * WEAK * TWIST)
WITH_CAMBER = CLASSICAL / np.sqrt((1 - WEAK / STRONG) * (1 - TWIST / (E * STRONG)))


def thinwall() -> float:
    section = Constants(AREA, STRONG, WEAK, J, CW)
    beam = Member("Beam", (0, 0, 0), (L, 0, 0), (0, 0, 1), section, Elastic(E, G))
    forks = tuple(
        Support(name="Fork", member=0, at=x, fixed=(x == 0, True, True, True, False, False, False))
        for x in (0, L)
    )
    moments = tuple(
        PointLoad(name="Moment", member=0, at=x, forces=(0, 0, 0, 0, moment, 0, 0))
        for x, moment in ((0, 1), (L, -1))
    )
    return critical_factor(Frame((beam,), forks, moments))


def openseespy(elements: int = 20, step: float = 2e7) -> float:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 7)
    for i in range(elements + 1):
        ops.node(i + 1, L * i / elements, 0.0, 0.0)
    ops.fix(1, 1, 1, 1, 1, 0, 0, 0)
    ops.fix(elements + 1, 0, 1, 1, 1, 0, 0, 0)
    ops.geomTransf("Corotational", 1, 0.0, 0.0, 1.0)
    for i in range(1, elements + 1):
        ops.element("elasticBeamColumnWarping", i, i, i + 1, AREA, E, G, J, WEAK, STRONG, 1, CW)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, 0.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0)
    ops.load(elements + 1, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-8, 30)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", step)
    ops.analysis("Static")
    previous = 0.0
    for k in range(1, 60):
        ops.analyze(1)
        size = ops.systemSize()
        sign, log = np.linalg.slogdet(np.reshape(ops.printA("-ret"), (size, size)))
        if sign < 0:
            return step * (k - 1 / (1 + np.exp(previous - log)))
        previous = log
    raise RuntimeError("the tangent never became singular")


if __name__ == "__main__":
    errors = f"{thinwall() / CLASSICAL - 1:.1e} and {openseespy() / WITH_CAMBER - 1:.1e}"
    compare(f"Critical moment, beside OpenSeesPy (errors {errors})", thinwall, openseespy)
