"""The reference values of the tapered I-beams, from CalculiX shell models. Needs `ccx`.

The flanges are 150 x 12 and the web is 8 thick. The ends are forks, 8 m apart, and a moment acts at
the first.
"""

import re
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

E, NU, L, B, TF, TW, MOMENT = 210000.0, 0.3, 8000.0, 150.0, 12.0, 8.0, 1e7
Q8 = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]


def critical_moment(first: float, last: float, divisions: int = 80) -> float:
    tags: dict[tuple[float, ...], int] = {}

    def tag(x: float, y: float, share: float) -> int:
        z = share * (first + (last - first) * x / L)
        return tags.setdefault((round(x, 5), round(y, 5), round(z, 5)), len(tags) + 1)

    walls = [("WEB", TW, (0, a), (0, b)) for a, b in pairwise(np.linspace(-0.5, 0.5, 7))]
    walls += [
        ("FLANGE", TF, (a, z), (b, z))
        for z in (-0.5, 0.5)
        for a, b in pairwise(np.linspace(-B / 2, B / 2, 5))
    ]
    cells: dict[str, list[list[int]]] = {"WEB": [], "FLANGE": []}
    forces: dict[int, float] = {}
    ends = set()
    inertia = B * TF * first**2 / 2 + TW * first**3 / 12
    for name, t, start, end in walls:
        a, b = np.array(start, dtype=float), np.array(end, dtype=float)
        for i in range(divisions):
            cells[name].append([tag((i + r) * L / divisions, *(a + s * (b - a))) for r, s in Q8])
        for s, weight in ((0, 1 / 6), (0.5, 2 / 3), (1, 1 / 6)):
            y, share = a + s * (b - a)
            node = tag(0, y, share)
            width = np.linalg.norm((b - a) * (1, first))
            forces[node] = (
                forces.get(node, 0) + MOMENT * share * first / inertia * t * width * weight
            )
            ends |= {node, tag(L, y, share)}
    deck = ["*NODE"] + [f"{k},{x},{y},{z}" for (x, y, z), k in tags.items()]
    numbers = iter(range(1, 10**6))
    for name, own in cells.items():
        deck += [f"*ELEMENT,TYPE=S8R,ELSET={name}"] + [
            ",".join(map(str, [next(numbers), *cell])) for cell in own
        ]
    deck += ["*MATERIAL,NAME=S", "*ELASTIC", f"{E},{NU}"]
    for name, t in (("WEB", TW), ("FLANGE", TF)):
        deck += [f"*SHELL SECTION,ELSET={name},MATERIAL=S", f"{t}"]
    deck += ["*BOUNDARY", f"{tag(L, 0, 0)},1,1"] + [f"{k},2,3" for k in ends]
    deck += ["*STEP", "*BUCKLE", "4,1e-5", "*CLOAD"] + [f"{k},1,{f:.6e}" for k, f in forces.items()]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join([*deck, "*END STEP", ""]))
        subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True)
        factors = re.findall(
            r"^\s+\d+\s+(\S+E[+-]\d+)\s*$", Path(folder, "job.dat").read_text(), re.M
        )
    return MOMENT * min(abs(float(factor)) for factor in factors)


if __name__ == "__main__":
    for depths in ((400, 400), (600, 200), (200, 600)):
        print(f"Depths {depths}: {critical_moment(*depths) / 1e6:.2f} kN·m")
