"""The names of modes, each on a member whose way of buckling is well known."""

import pytest

import thinwall_solvers as ts
import walled_members as wm
from thinwall_solvers.model.details import Stiffener
from thinwall_solvers.shell import refinement
from walled_members import box, column, hogging, i_section, lipped

ANYWHERE = 0, 1e9
CRUCIFORM = ts.Section.centerlines(((-80, 0), (80, 0), 4), ((0, -80), (0, 80), 4))
CASES = {
    "Euler": (lambda: column(i_section(100, 60, 8, 8), 800), "flexural", "", (350, 450)),
    "cruciform": (lambda: column(CRUCIFORM, 1200), "torsional", "", (500, 700)),
    "angle": (
        lambda: column(wm.folded(6, (100, 0), (0, 0), (0, 100)), 1500),
        "flexural-torsional",
        "",
        (650, 850),
    ),
    "beam": (lambda: hogging(i_section(200, 150, 10, 10), 2500), "lateral-torsional", "", ANYWHERE),
    "under a slab": (
        lambda: hogging(i_section(600, 200, 10, 16), 4000, held=True),
        "lateral-distortional",
        "in the web",
        (1800, 2200),
    ),
    "seated": (
        lambda: wm.seated(length=3000),
        "lateral-distortional",
        "in the web, at a support",
        (0, 100),
    ),
    "coped": (lambda: wm.coped(1400), "lateral-distortional", "in the web, at a cope", (200, 400)),
    "channel": (
        lambda: column(lipped(100, 80, 10, 2), 400),
        "distortional",
        "in a lip",
        (150, 250),
    ),
    "stud": (lambda: column(lipped(200, 50, 20, 1), 450), "local", "in the web", ANYWHERE),
    "box": (lambda: column(box(100, 200, 2), 500), "local", "flange", ANYWHERE),
    "tube": (
        lambda: column(ts.Section.standard("tube", d=100, t=3), 45),
        "local",
        "in the wall",
        ANYWHERE,
    ),
    "girder": (wm.girder, "shear", "in the web", ANYWHERE),
    "patch": (wm.patch_load, "local", "in the web, at a load", (1400, 1600)),
    "web post": (lambda: wm.cellular(3), "local", "in the web, at a hole", (300, 1700)),
}


@pytest.fixture(autouse=True)
def coarse_meshes(monkeypatch):
    monkeypatch.setattr(refinement, "LEVELS", ((2, 1.0), (3, 1.0)))


@pytest.mark.parametrize("name", CASES)
def test_a_buckle_is_named_with_its_place(name):
    build, kind, where, (low, high) = CASES[name]
    found = ts.buckling(build(), shells="all", modes=1)
    (place,) = found.mode_places
    assert found.mode_kinds == [kind]
    assert place.where.endswith(where) and bool(place.where) == bool(where)
    assert low < place.x < high


def test_a_thin_stiffener_under_a_load_buckles_itself():
    beam, forks = wm.on_forks(box(300, 300, 12), 900)
    load = ts.PointLoad(beam, 450, (0, 0, -1e3), on=(0, 150))
    model = ts.Model([beam], forks, [load], stiffeners=[Stiffener(beam, 450, 1.0)])
    found = ts.buckling(model, shells="all", modes=1)
    assert (found.mode_kinds[0], found.mode_places[0].where) == ("local", "in a stiffener")


@pytest.mark.parametrize(
    "section, length, kinds",
    [
        (i_section(200, 150, 10, 10), 2500, ["flexural", "torsional"]),
        (lipped(200, 70, 15, 2), 1200, ["distortional"]),
    ],
)
def test_modes_of_vibration_are_named(section, length, kinds):
    beam, forks = wm.on_forks(section, length)
    assert ts.vibration(ts.Model([beam], forks), shells="all", modes=len(kinds)).mode_kinds == kinds


def test_a_rafter_that_sways_along_itself_is_not_axial():
    steel, section = ts.Material(210e3, density=7.85e-9), i_section(200, 200, 10, 12)
    post = ts.Member(ts.Axis.line((0, 0, 0), (0, 0, 3000)), i_section(800, 300, 20, 30), steel)
    rafter = ts.Member(ts.Axis.line((0, 0, 3000), (2000, 0, 3000)), section, steel)
    supports = [
        ts.Support(post, "start", "ux uy uz rx rz", axes="global"),
        ts.Support(rafter, "start", "uy"),
        ts.Support(rafter, "end", "uy uz rx"),
    ]
    found = ts.vibration(ts.Model([post, rafter], supports), shells=[rafter], modes=1)
    assert found.mode_kinds == ["flexural"]


def test_moments_in_the_span_buckle_a_shell_as_they_do_a_beam():
    section = ts.Section.standard("I", h=200, b=100, tw=5.6, tf=8.5)
    beam = ts.Member(ts.Axis.line((0, 0, 0), (6000, 0, 0)), section, ts.Material(210e3))
    ends = [ts.Support(beam, "start", "pinned"), ts.Support(beam, "end", "fork")]
    loads = [ts.PointLoad(beam, x, moment=(0, M, 0)) for x, M in ((2000, 1e7), (4000, -1e7))]
    as_beam, as_shell = (
        ts.buckling(ts.Model([beam], ends, loads), modes=1, shells=own) for own in ((), "all")
    )
    assert as_shell.load_factors == pytest.approx(as_beam.load_factors, rel=0.01)
