"""The input file for CalculiX. It is run only where `ccx` is installed."""

import re
import shutil
import subprocess
from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import thinwall_solvers as ts
from thinwall_solvers.errors import InputError
from thinwall_solvers.laminate.plies import Laminate, Ply

STEEL = ts.Material(210e3, density=7.85e-9, thermal_expansion=1e-5)
# Thin, since CalculiX has a soft layer along the folds of a twisted wall, which ours has not.
CHANNEL = [((40, 30), (0, 30), 1), ((0, 30), (0, -30), 1), ((0, -30), (40, -30), 1)]
SECTION = ts.Section.centerlines(*CHANNEL)
PLY = Ply(181e3, 10.3e3, 7.17e3, 0.28, 7.17e3, 4e3, 1.6e-9)


def cantilever(section=SECTION):
    beam = ts.Member(ts.Axis.line((0, 0, 0), (150, 0, 0)), section, STEEL)
    loads = [ts.PointLoad(beam, "end", (-1e3, 0, 0)), ts.LineLoad(beam, (0, 0, -2), on="top")]
    return ts.Model([beam], [ts.Support(beam, 0, "fixed")], loads)


def bracket():
    """A shell on a post that stays a beam, with a spring, a mass and a constant load."""
    arm = ts.Member(ts.Axis.line((0, 0, 900), (300, 0, 900)), SECTION, STEEL)
    post = ts.Member(ts.Axis.line((0, 0, 0), (0, 0, 900)), SECTION, STEEL)
    supports = [ts.Support(post, 0, "fixed"), ts.Support(arm, "end", "", springs={"uy": 1})]
    loads = [
        ts.PointLoad(arm, "end", (0, 0, -20), on=(0, 90)),
        ts.PointLoad(post, "end", (0, 0, -500), constant=True),
    ]
    return ts.Model([arm, post], supports, loads, masses=[ts.PointMass(arm, "end", 0.002)]), [arm]


@cache
def buckled():
    return ts.buckling(cantilever(), modes=1, shells="all")


def cards(text):
    """The rows of numbers under each keyword line."""
    found = defaultdict(list)
    for line in text.splitlines():
        if line.startswith("*"):
            keyword = None if line.startswith("**") else re.sub(r",ELSET=\w+", "", line)
        elif keyword:
            found[keyword].append(line.split(","))
    return found


def test_mesh_and_loads_are_those_of_the_model():
    text = ts.calculix_input(buckled(), parts=2)
    found = cards(text)
    assert max(len(field) for rows in found.values() for row in rows for field in row) <= 20
    nodes = {int(k): np.array(place, float) for k, *place in found["*NODE,NSET=SHELLS"]}
    quads = np.array([[nodes[int(k)] for k in row[1:]] for row in found["*ELEMENT,TYPE=S8R"]])
    assert len(quads) == 4 * len(buckled().solution.shells.mesh.elements)
    assert len(np.unique(np.round(list(nodes.values()), 6), axis=0)) == len(nodes)
    areas = np.linalg.norm(np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]), axis=1)
    assert areas.sum() / 2 == approx(150 * 140)
    assert quads[:, 4:] == approx((quads[:, :4] + quads[:, [1, 2, 3, 0]]) / 2)

    scale, total = float(re.search(r"factors by (\S+)\. ", text)[1]), np.zeros(3)
    assert 4 <= buckled().load_factors[0] / scale < 40
    for node, direction, force in found["*CLOAD"]:
        total[int(direction) - 1] += float(force) * (int(node) in nodes)
    assert total == approx(scale * np.array([-1e3, 0, -300]), abs=1e-6 * scale)

    rows = found["*EQUATION"]
    slaves = [tuple(rows[k + 1][:2]) for k, row in enumerate(rows) if len(row) == 1]
    slaves += [tuple(row[:2]) for row in found["*BOUNDARY"]]
    assert len(set(slaves)) == len(slaves)
    assert {direction for row in rows for direction in row[1::3]} <= set("123")


def test_refusals():
    model = cantilever()
    with pytest.raises(InputError, match="no shells"):
        ts.calculix_input(ts.static(model))
    with pytest.raises(InputError, match="fewer parts"):
        ts.calculix_input(buckled(), parts=1000)
    heated = model.with_loads([ts.Temperature(model.members[0], 10, name="Sun")])
    with pytest.raises(InputError, match="Sun heats a shell"):
        ts.calculix_input(ts.static(heated, shells="all"))


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize("case", ["buckling", "laminate", "frame", "vibration"])
def test_calculix_agrees(case, tmp_path):
    def printed(results, columns):
        (tmp_path / "job.inp").write_text(text := ts.calculix_input(results, parts=4))
        subprocess.run(["ccx", "job"], cwd=tmp_path, capture_output=True, check=True)
        row = r"^ +\d+" + r" +(\S+E[+-]\d+)" * columns + " *$"
        scale = re.findall(r"factors by (\S+)\. ", text) or [1]
        rows = re.findall(row, (tmp_path / "job.dat").read_text(), re.M)
        return float(scale[0]) * np.array(rows, float)

    model, shells = bracket()
    if case == "laminate":  # unsymmetric, so that the order and the angles of the plies count
        walls = (Laminate((PLY, PLY), (30.0, -60.0), (0.5, 0.5)),) * 3
        section = replace(SECTION, edge_materials=walls, reference=STEEL)
        found = ts.static(cantilever(section), shells="all")
        ours, theirs = found.solution.shells.motions[0, :, :3], printed(found, 3)
        assert np.abs(theirs).max(axis=0) == approx(np.abs(ours).max(axis=0), rel=0.02)
    elif case == "vibration":  # under a preload that hardly deflects it
        found = ts.vibration(
            model.with_loads(model.loads[1:]), modes=2, preload=True, shells=shells
        )
        assert printed(found, 4)[:2, 2] == approx(found.frequencies, rel=0.02)
    else:
        found = buckled() if case == "buckling" else ts.buckling(model, modes=1, shells=shells)
        factors = printed(found, 1)
        assert factors[factors > 0].min() == approx(found.load_factors[0], rel=0.02)
