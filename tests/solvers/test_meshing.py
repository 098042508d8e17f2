"""Walls as shell meshes: their geometry, their constants, and where they have nodes."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import thinwall_solvers as ts
from laminates import stack
from meshes import areas, free_length, least_jacobian, quadrature, surface
from thinwall_solvers.model.details import Stiffener
from thinwall_solvers.section.definition import Definition
from thinwall_solvers.shell.element import Elements
from thinwall_solvers.shell.meshing import Layout, mesh_members
from walled_members import STEEL, box, folded, i_section, lipped

standard = ts.Section.standard
GIRDER = i_section(600, 200, 6, 15)
ROLLED = standard("I", h=400, b=180, tw=8, tf=14, r=20)
TUBE = standard("tube", d=100, t=4)
OUTLINES = {
    "IPE": standard("I", h=200, b=100, tw=5.6, tf=8.5, r=12),
    "welded": standard("I", h=300, b=300, tw=11, tf=19),
    "IPN": standard("I", h=200, b=90, tw=7.5, tf=11.3, r=7.5, r_toe=4.5, slope=14),
    "channel": standard("channel", h=200, b=80, tw=6, tf=11, r=13),
    "angle": standard("angle", h=100, b=65, t=8, r=10, r_toe=5),
    "tee": standard("tee", h=100, b=100, tw=11, tf=11, r=11),
    "lipped Z": standard("lipped Z", h=200, b=66, lip=20, t=2, r=3),
    "box": standard("box", h=100, b=50, t=4, r=4),
    "tube": TUBE,
    "flat": standard("rectangle", h=100, b=10),
}


def bar(section, start=0, end=2000, **more):
    return ts.Member(ts.Axis.line((start, 0, 0), (end, 0, 0)), section, STEEL, **more)


def meshed(members, *args, order=4, **more):
    return mesh_members(ts.Model(members, *args, **more), members, order)


def drawn(rows, t, **more):
    given = {"curves": rows, "thickness": [t] * len(rows), "ratios": [[1.0] * 4] * len(rows)}
    return ts.Section(Definition.of(given | more))


def thickness(mesh):
    return np.array([plate.thickness for plate in mesh.plates])[mesh.plate]


@pytest.mark.parametrize("name", OUTLINES)
def test_an_outline_keeps_its_constants(name):
    section = OUTLINES[name]
    length, c = 2 * abs(section.profile.size), section.constants
    mesh = meshed([bar(section, 0, length)], order=3)
    points, weights = quadrature(mesh)
    normals = surface(mesh, np.polynomial.legendre.leggauss(5)[0])[1]
    t = thickness(mesh)[:, None, None]
    own = (normals / np.linalg.norm(normals, axis=-1, keepdims=True)) ** 2 * t[..., None] ** 2 / 12
    ends = mesh.nodes[mesh.rods.nodes[:, [0, -1]]]
    rods = mesh.rods.stiffness / STEEL.E * np.ptp(ends[..., 0], axis=1)
    inertias = np.einsum("eij,eijc->c", weights * t, points**2 + own) + rods @ ends[:, 0] ** 2
    found = np.array([np.sum(weights * t) + rods.sum(), *inertias[1:]]) / length
    assert found == pytest.approx([c.A, c.Iz, c.Iy], rel=0.01)

    # Both ends are turned as rigid sections that are free to warp.
    x, y, z = mesh.nodes.T
    motion, held = np.zeros((len(x), 6)), np.zeros((len(x), 6), bool)
    held[np.abs(x - length / 2) > 0.49999 * length, 1:4] = held[0, 0] = True
    motion[:, 1:4] = np.column_stack([-z, y, 1 + 0 * x]) * x[:, None] / length
    K, held = Elements(mesh).stiffness().tocsr(), held.ravel()
    motion = motion.ravel() * held
    motion[~held] = spsolve(K[~held][:, ~held].tocsc(), -(K @ motion)[~held])
    assert motion @ K @ motion * length / STEEL.G == pytest.approx(c.J, rel=0.01)


def test_overlaps_leave_the_mass_positive_on_a_fine_mesh():
    beam = bar(OUTLINES["welded"], 0, 40)
    mesh = mesh_members(ts.Model([beam]), [beam], 4, fineness=8)
    along = Elements(mesh).mass().tocsr()[::6, ::6].toarray()
    assert (mesh.rods.mass < 0).all()
    assert np.linalg.eigvalsh(along)[0] > 0


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (ts.Section.from_constants(1e3, 1e6, 1e6, 1e4), "constants only"),
        (standard("rectangle", h=50, b=40), "no thin walls"),
        (standard("tube", d=100, t=45), "no thin walls"),
    ],
)
def test_a_section_without_walls_is_refused(section, words):
    with pytest.raises(ts.InputError, match=f"Post: .*{words}"):
        meshed([bar(section, name="Post")])


def test_cuts_and_lines_are_where_the_model_needs_them():
    beam = bar(OUTLINES["channel"])
    post = ts.Member(ts.Axis.line((1234, 0, 0), (1234, 0, -900)), GIRDER, STEEL)
    supports = [ts.Support(beam, 333, "uy", on=(-500, 30))]
    loads = [
        ts.PointLoad(beam, 333.01, (0, 0, 1), on=(-500, 30.01)),
        ts.LineLoad(beam, (0, 0, 1), span=(700, 1999.99), on="top"),
    ]
    model = ts.Model([beam, post], supports, loads, masses=[ts.PointMass(beam, 1600, 1)])
    mesh = mesh_members(model, [beam], 3)
    cuts = [mesh.point[np.abs(mesh.x - x) < 1e-9] for x in (0, 333, 700, 1234, 1600, 2000)]
    web, centroid = 3 - beam.section.constants.centroid.real, beam.section.constants.centroid
    for cut in cuts:
        assert len(np.unique(cut.round(6))) == len(np.unique(cuts[0].round(6)))
        for point in (web + 30j, 40 + 194.5j - centroid):
            assert np.abs(cut - point).min() < 1e-6
    assert areas(mesh).min() > 1000


def test_a_taper_follows_its_anchor_and_its_thickness():
    beam = bar(GIRDER, end_section=i_section(300, 200, 4, 15), anchor="top")
    mesh = meshed([beam])
    x, _, z = mesh.nodes.T
    assert z.max() == pytest.approx(-7.5)
    assert (z + 607.5 - 0.15 * x).min() == pytest.approx(0, abs=1e-9)
    web = 2000 * (600 * 6 + 4 * 450 * 5 + 300 * 4) / 6
    flanges = 200 * 15 * (2000 + np.hypot(2000, 300))
    assert areas(mesh) @ thickness(mesh) == pytest.approx(web + flanges, rel=1e-4)


@pytest.mark.parametrize(
    ("family", "first", "last"),
    [
        ("I", {"h": 200, "b": 100, "tw": 5.6, "tf": 8.5, "r": 12}, {"h": 500}),
        ("box", {"h": 100, "b": 50, "t": 4, "r": 4}, {"b": 200}),
        ("tube", {"d": 100, "t": 4}, {"d": 300}),
    ],
)
def test_a_taper_of_outlines_has_the_volume_of_its_solid(family, first, last):
    beam = bar(standard(family, **first), 0, 4000, end_section=standard(family, **first | last))
    mesh = meshed([beam], order=3)
    rods = mesh.rods.stiffness / STEEL.E @ np.ptp(mesh.nodes[mesh.rods.nodes, 0], axis=1)
    volume = 4000 * beam.section_at(2000).constants.A
    assert areas(mesh) @ thickness(mesh) + rods == pytest.approx(volume, rel=0.01)
    assert least_jacobian(mesh) > 0.5


def test_a_bent_tube_is_a_torus():
    bend = ts.Member(ts.Axis.arc((600, 0, 0), (360, 480, 0), (0, 600, 0)), TUBE, STEEL)
    mesh = meshed([bend])
    x, y, z = mesh.nodes.T
    assert np.hypot(np.hypot(x, y) - 600, z) == pytest.approx(48, rel=1e-3)
    assert free_length(mesh) == pytest.approx(4 * np.pi * 48, rel=1e-3)


def test_cells_are_closed_and_a_slit_is_open():
    walls = [((y, 0), (y, 100), 2) for y in (0, 100, 250)] + [
        ((0, z), (250, z), 2) for z in (0, 100)
    ]
    assert free_length(meshed([bar(ts.Section.centerlines(*walls))])) == pytest.approx(2 * 800)
    ring = [[50, 0, -50, 0, np.pi, 0], [-50, 0, 50, 0, np.pi, 1]]
    slit = meshed([bar(drawn(ring, 2, slits=[[0, 50]]))])
    assert free_length(slit) == pytest.approx(2 * 2000 + 200 * np.pi, rel=1e-3)


def test_stringers_are_rods():
    section = drawn([[0, 0, 100, 0, 0, 0], [0, 0, 0, 80, 0, 1]], 2, stringers=[[60, 0, 150]])
    mesh = meshed([bar(section)])
    points = mesh.nodes[mesh.rods.nodes]
    assert mesh.rods.stiffness == pytest.approx(150 * STEEL.E)
    assert np.ptp(points[..., 0], axis=1).sum() == pytest.approx(2000)
    assert points[..., 1] == pytest.approx(60 - section.constants.centroid.real)


def test_plies_are_stacked_outwards_or_upwards():
    tube = meshed([bar(folded(2, (0, 0), (0, 80), (50, 80), (50, 0), (0, 0)))])
    points, normals = surface(tube, np.zeros(1))
    assert ((points * normals)[..., 1:].sum(axis=-1) > 0).all()
    laminate = stack((0, 45), 1.0)
    strip = meshed([bar(ts.Section.laminated(laminate, 40), 0, 200)])
    assert (surface(strip, np.zeros(1))[1][..., 2] > 0).all()
    assert [plate.material for plate in strip.plates] == [laminate]
    assert strip.fibers[..., 0] == pytest.approx(1)


def test_each_wall_has_its_material():
    soft = ts.Material(70e3)
    walls = ((0, 0), (0, 80), 2, soft), ((0, 0), (50, 0), 3)
    mesh = meshed([bar(ts.Section.centerlines(*walls, reference=STEEL))])
    assert {(own.material, own.thickness) for own in mesh.plates} == {(soft, 2), (STEEL, 3)}


def test_members_in_a_row_are_one_shell_up_to_a_hinge():
    thick = i_section(600, 200, 10, 25)
    row = [
        bar(GIRDER, 500, 1000),
        bar(thick, 500, 0),
        bar(GIRDER, 1000, 1500),
        bar(thick, 2000, 1500),
    ]
    line = [ts.Support(row[1], 10, "uy", on=(40, 300))]
    whole = meshed(row, line)
    assert len(whole.splices) == 3
    assert free_length(whole) == pytest.approx(4 * 2000 + 2 * 1000)
    for hinge, splices in ((ts.Hinge(row[2], 200), 3), (ts.Hinge(row[2], "end"), 2)):
        parted = meshed(row, line, hinges=[hinge])
        assert len(parted.splices) == splices
        assert free_length(parted) == pytest.approx(4 * 2000 + 4 * 1000)


def test_members_on_other_midlines_stay_apart():
    channel = lipped(100, 80, 10, 2)
    assert not meshed([bar(channel, 0, 500), bar(channel, 1000, 500)]).splices
    assert not meshed([bar(GIRDER, 0, 500), bar(i_section(580, 200, 6, 15), 500, 900)]).splices


def test_a_row_runs_through_tangent_arcs_and_a_ring_is_left_open_once():
    turns = np.exp(1j * np.linspace(0, 2 * np.pi, 7)) * 1000
    points = [(own.real, own.imag, 0) for own in turns]
    arcs = [ts.Member(ts.Axis.arc(*points[k : k + 3]), box(80, 60, 2), STEEL) for k in (0, 2, 4)]
    for members in (arcs[:2], arcs):
        assert free_length(meshed(members)) == pytest.approx(2 * 280)


RIB = np.array([4 - 156j, 34 - 186j, 70 - 186j, 70 + 186j, 34 + 186j, 4 + 156j])
SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
STIFFENERS = {
    "ribs": (GIRDER, (), 600 * 200, 1200),
    "in a lipped channel": (lipped(100, 80, 10, 2), (), 8000, 80),
    "in an angle": (folded(2, (30, 0), (0, 0), (0, 40)), (), 600, 50),
    "in a rounded box": (OUTLINES["box"], (), 96 * 46 - (4 - np.pi) * 36, 0),
    "in a tube": (TUBE, (), np.pi * 48**2, 0),
    "a polygon in a tube": (TUBE, (46 * 1j ** (np.arange(24) / 6),), np.pi * 48**2, 0),
    "a base plate": (TUBE, (80 * SQUARE,), 160**2, 640),
    "an end plate": (ROLLED, (250 * SQUARE,), 500**2, 2000),
    "one sniped rib": (ROLLED, (RIB,), 70 * 386, 386),
    "a short rib": (ROLLED, (np.array([4, 70, 70 + 186j, 4 + 186j]),), 70 * 193, 70 + 193),
}


@pytest.mark.parametrize("name", STIFFENERS)
def test_a_stiffener_shares_its_edges_with_the_walls(name):
    section, outlines, area, edge = STIFFENERS[name]
    beam = bar(section, 0, 200)
    mesh = meshed([beam], stiffeners=[Stiffener(beam, 80, 7, outlines=outlines)], order=5)
    own = mesh.wall == -1
    assert areas(mesh)[own].sum() == pytest.approx(area, rel=2e-3)
    assert free_length(mesh) - free_length(meshed([beam], order=5)) == pytest.approx(edge, abs=0.5)
    assert mesh.nodes[mesh.elements[own], 0] == pytest.approx(80)
    assert thickness(mesh)[own] == pytest.approx(7)
    assert least_jacobian(mesh) > 0


@pytest.mark.parametrize(("outer", "bore", "inner"), [(46, 35, 35), (70, 46, 48), (70, 50, 48)])
def test_a_ring_keeps_its_bore(outer, bore, inner):
    beam, circle = bar(TUBE, 0, 100), 1j ** (np.arange(24) / 6)
    ring = Stiffener(beam, 50, 7, outlines=(outer * circle,), holes=(bore * circle,))
    mesh = meshed([beam], stiffeners=[ring])
    radii = np.abs(mesh.point[mesh.wall == -1])
    assert (radii.min(), radii.max()) == pytest.approx((inner, max(outer, 48)), rel=0.01)
    assert least_jacobian(mesh) > 0


def test_a_plate_may_jut_out_by_a_little():
    beam = bar(standard("box", h=200, b=100, t=6, r=6), 0, 100)
    outline = np.array([-51.6 - 102.9j, 51.6 - 102.9j, 51.6 + 100j, -51.6 + 100j])
    mesh = meshed([beam], stiffeners=[Stiffener(beam, 0, 7, outlines=(outline,))])
    assert areas(mesh)[mesh.wall == -1].sum() == pytest.approx(94 * 194, rel=0.01)


def test_an_end_plate_takes_the_cut_at_the_end_of_a_taper():
    beam = bar(GIRDER, end_section=i_section(300, 200, 6, 15))
    mesh = meshed([beam], stiffeners=[Stiffener(beam, 1990, 20)])
    assert mesh.x[mesh.wall == -1] == pytest.approx(2000)
    assert areas(mesh)[mesh.wall == -1].sum() == pytest.approx(300 * 200)


def test_a_stiffener_with_no_room_is_refused():
    beam = bar(OUTLINES["flat"])
    with pytest.raises(ts.GeometryError, match=r"Rib on Member: .*flat"):
        meshed([beam], stiffeners=[Stiffener(beam, 80, 7, name="Rib")])


def test_unknowns_are_counted_first_and_follow_the_size():
    beam = bar(lipped(100, 80, 10, 2), 0, 20_000)
    model = ts.Model([beam])
    options = {"size": 2000.0}, {"size": lambda _, x: np.where(x < 5000, 100, 2000)}, {}
    layouts = [Layout(model, [beam], **own) for own in (*options, {"fineness": 1.5})]
    counts = [own.unknowns(3) for own in layouts]
    assert counts == [6 * len(own.mesh(3).nodes) for own in layouts]
    assert all(1.3 * fewer < more for fewer, more in pairwise(counts))
    assert 1000 < layouts[2].unknowns(3, limit=1000) <= counts[2]
    endless = bar(TUBE, 0, 1e9)
    assert Layout(ts.Model([endless]), [endless]).unknowns(3, limit=1e6) > 1e9
