"""Each cell of the manual's table of features: refused by name, warned of, or felt."""

import re
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import thinwall_solvers as ts
from thinwall_solvers.analyses.column_check import column_check
from thinwall_solvers.analyses.creep import creep
from thinwall_solvers.analyses.gate import ANALYSES, feature_table, refusals
from thinwall_solvers.analyses.harmonic import harmonic
from thinwall_solvers.analyses.path import path
from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.model.features import Feature, features_of
from thinwall_solvers.model.loads import History, Temperature
from thinwall_solvers.nonlinear.path import StopCriteria
from thinwall_solvers.plane.study import CreepOptions

F = Feature
MASSES = F.POINT_MASS, F.LINE_MASS
STEEL = ts.Material(
    2e5, density=8e-9, yield_strength=300, thermal_expansion=1e-5, kelvin=((4e5, 4e5),)
)
PLY = Ply(14e4, 1e4, 5e3, 0.3, 5e3, 4e3, 2e-9, (1500, 1500, 40, 200, 70))
FOOT, KNEE, TIP = (900, 0, 0), (900, 0, 900), (300, 0, 1300)
WALLS = ((0, -20), (0, 20), 6), ((-15, 20), (15, 20), 6), ((-15, -20), (15, -20), 6)
_PATH = partial(path, stops=StopCriteria(factor=1))
_CREEP = partial(creep, limits=CreepOptions(duration=1))


def with_shells(analysis, model, **options):
    """A very coarse mesh feels a feature too."""
    with patch("thinwall_solvers.shell.refinement.LEVELS", ((2, 0.1),)):
        return analysis(model, shells=model.members[:1] if model.shear_strain else "all", **options)


CALLS = {
    "static": ts.static,
    "second order": ts.second_order,
    "buckling": partial(ts.buckling, modes=1),
    "column check": column_check,
    "vibration": partial(ts.vibration, modes=1, preload=True),
    "harmonic": partial(harmonic, frequencies=[5]),
    "shell static": partial(with_shells, ts.static),
    "shell buckling": partial(with_shells, ts.buckling, modes=1),
    "shell vibration": partial(with_shells, ts.vibration, modes=1, preload=True),
    "first order theory": partial(ts.static, theory="first order"),
    "plane path": partial(_PATH, kind="plane"),
    "plane creep": partial(_CREEP, kind="plane"),
    "spatial creep": partial(_CREEP, kind="spatial"),
    "axisymmetric path": partial(_PATH, kind="axisymmetric"),
    "axisymmetric creep": partial(_CREEP, kind="axisymmetric"),
}


def laminate(*angles):
    return ts.Section.laminated(Laminate((PLY,) * 3, angles, (12, 12, 12)), 40)


def member(kind, start, end, name):
    axis = ts.Axis.line(start, end)
    if kind == "shell":
        square = ts.Section.from_constants(A=100, Iy=833, Iz=833, J=833)
        about_z = np.zeros(3), np.array([0.0, 0, 1])
        return ts.Member(axis, square, STEEL, kind=kind, revolution=about_z, name=name)
    section = laminate(0, 90, 0) if kind == "laminate" else ts.Section.centerlines(*WALLS)
    return ts.Member(axis, section, STEEL, name=name)


def rafter_with(feature, usual):
    beam = member("beam", KNEE, TIP, usual.name)
    mixed = (*WALLS[:2], (*WALLS[2], replace(STEEL, E=7e4, G=0)))
    wider = ts.Section.centerlines(*((a, b, 2 * t) for a, b, t in WALLS))
    base, changes = {
        F.BEAM: (beam, {"section": wider}),
        F.TRUSS_BAR: (beam, {"kind": "truss"}),
        F.TENSION_ONLY_BAR: (beam, {"kind": "tension only"}),
        F.SHEAR_STRAIN: (replace(beam, material=replace(STEEL, G=100)), {}),
        F.RIGID_MEMBER: (beam, {"kind": "rigid"}),
        F.SHELL_OF_REVOLUTION: (
            member("shell", KNEE, TIP, usual.name),
            {"material": replace(STEEL, E=9e4, G=0, density=1e-9)},
        ),
        F.ARC: (usual, {"axis": ts.Axis.arc(KNEE, (620, 0, 1130), TIP)}),
        F.TAPER: (beam, {"end_section": wider}),
        F.LAMINATE: (beam, {"section": laminate(0, 90, 0)}),
        F.COUPLED_LAMINATE: (beam, {"section": laminate(30, 90, 30)}),
        F.WALLS_OF_SEVERAL_MATERIALS: (
            beam,
            {"section": ts.Section.centerlines(*mixed, reference=STEEL)},
        ),
        F.SHEAR_CREEP: (usual, {"material": replace(STEEL, shear_kelvin=((1e4, 1e4),))}),
    }.get(feature, (usual, {}))
    return replace(base, **changes)


def knee_frame(analysis, feature=None):
    """A post and a rafter; whatever has the feature is called Culprit."""
    kind = "shell" if "axisymmetric" in analysis else "beam"
    post = member("laminate" if "theory" in analysis else kind, FOOT, KNEE, "Post")
    rafter = rafter_with(feature, member(kind, KNEE, TIP, "Culprit"))
    named = {"name": "Culprit"}
    down = partial(ts.PointLoad, rafter, "start", (-300, 0, -900), **named)
    weight = ts.SelfWeight((0, 0, -1e4), **named)
    hinge = partial(ts.Hinge, rafter, 200, **named)
    more = {
        F.SPRINGS_ALONG_A_MEMBER: {"foundations": [ts.Foundation(rafter, {"uz": 5}, **named)]},
        F.RESTRAINT_ALONG_A_MEMBER: {"foundations": [ts.Foundation(rafter, fix="uz", **named)]},
        F.SHEAR_STRAIN: {"shear_strain": True},
        F.LINE_MASS: {"masses": [ts.LineMass(rafter, 1e-4, **named)]},
        F.HINGE: {"hinges": [hinge()]},
        F.SLIDING_OR_SKEW_HINGE: {"hinges": [hinge("ux")]},
        F.POINT_MASS: {"masses": [ts.PointMass(rafter, 300, 0.05, **named)]},
    }.get(feature, {})
    supports = [ts.Support(post, "start", "fixed"), ts.Support(rafter, "end", "pinned", **named)]
    skew = [(0.8, 0, 0.6), (0, 1, 0), (-0.6, 0, 0.8)]
    supports[1] = {
        F.SKEW_SUPPORT: replace(supports[1], fix="uy uz", axes=skew),
        F.ONE_WAY_SUPPORT: replace(supports[1], one_way="+ux"),
    }.get(feature, supports[1])
    loads = {
        None: [],
        F.SELF_WEIGHT: [weight],
        F.CONSTANT_LOAD: [down(constant=True)],
        F.POLYNOMIAL_LOAD: [ts.LineLoad(rafter, (0, 0, -1), polynomial=(0, 0, 3), **named)],
        F.DISTRIBUTED_MOMENT: [ts.LineLoad(rafter, moment=(0, 300, 0), **named)],
        F.TEMPERATURE: [Temperature(rafter, 5, **named)],
        F.PROJECTED_LOAD: [ts.LineLoad(rafter, (0, 0, -1), projected=True, **named)],
        F.TEMPERATURE_GRADIENT: [Temperature(rafter, 0, (0, 1), **named)],
        F.SETTLEMENT: [ts.Settlement(supports[0], {"ux": 0.1}, **named)],
        F.LOAD_HISTORY: [down(history=History(((0, 0), (0.5, 1))))],
    }.get(feature, [])
    # A mass acts through its weight, unless it vibrates.
    loads += [replace(weight, members=(rafter,))] * (feature in MASSES)
    return ts.Model([post, rafter], supports, [down(name="Load"), *loads], **more)


def answer(results):
    solution = results.solution
    reaction = solution.support_forces(len(solution.motions) - 1)[0]
    roots = getattr(results, "frequencies", []) or getattr(results, "load_factors", [])[-1:]
    return np.abs([*reaction[[0, 2, 4]], *roots])


@cache
def answer_without(analysis):
    return answer(CALLS[analysis](knee_frame(analysis)))


@pytest.mark.parametrize("analysis", ANALYSES)
@pytest.mark.parametrize("feature", Feature, ids=lambda feature: feature.name)
def test_cell(feature, analysis):
    model, declared = knee_frame(analysis, feature), ANALYSES[analysis]
    assert "Culprit" in features_of(model)[feature]
    if feature not in declared:
        assert feature in refusals(model, analysis)
        with pytest.raises(ts.InputError, match=r"Culprit .* analysis does not take"):
            CALLS[analysis](model)
        return
    results = CALLS[analysis](model)
    said = [text for text in results.warnings if f"Culprit {feature.value}" in text]
    stays_a_beam = feature is F.COUPLED_LAMINATE and "shell" in analysis
    assert len(said) == (feature in declared.approximates or stays_a_beam)
    other = answer_without(analysis)
    if feature is F.SHEAR_STRAIN:
        other = answer(CALLS[analysis](replace(model, shear_strain=False)))
    if feature in MASSES:
        other = answer(CALLS[analysis](replace(model, masses=())))
    if feature is F.SHEAR_CREEP:  # it takes time and a torque to show
        assert answer(results) == pytest.approx(other)
    else:
        assert said or answer(results) != pytest.approx(other, rel=1e-3)


def test_shear_creep_is_felt_in_space():
    """Uniform torsion: the twist grows as the compliance, by (1 - 1/e) G / G1 in one period."""
    material = replace(STEEL, G=8e4, shear_kelvin=((1e4, 1e4),))
    bar = ts.Member(ts.Axis.line(FOOT, KNEE), ts.Section.standard("tube", d=50, t=3), material)
    torque = ts.PointLoad(bar, "end", moment=(0, 0, 1e3))
    results = CALLS["spatial creep"](ts.Model([bar], [ts.Support(bar, 0, "fixed")], [torque]))
    first, last = (results.at(bar, "end", step)["rx"] for step in (1, len(results.times)))
    assert last / first == pytest.approx(1 + 8 * (1 - np.exp(-1)), rel=5e-3)


def test_the_manual_has_the_table():
    page = (Path(__file__).parents[2] / "docs/features.md").read_text(encoding="utf-8")
    assert re.search(r"^\| Feature.*?\n(?=\n|\Z)", page, re.S | re.M)[0] == feature_table() + "\n"
