"""Openings in shell meshes. A seam that does not conform would add to the length of free edges."""

import numpy as np
import pytest

import thinwall_solvers as ts
from meshes import areas, free_length, least_jacobian
from thinwall_solvers.model.details import Opening, Stiffener
from thinwall_solvers.section.curves import Curves
from thinwall_solvers.shell.meshing import mesh_members
from walled_members import STEEL, box, i_section

LENGTH, DEPTH = 3000, 600
BEAM = ts.Member(ts.Axis.line((0, 0, 0), (LENGTH, 0, 0)), i_section(DEPTH, 180, 8, 14), STEEL)
WEB, TOP_FLANGE = 0, (1, 2)
EDGES = 4 * LENGTH + 2 * (DEPTH + 360)


def circle(center, r):
    return Curves.polygon([center + r, center - r], np.pi), np.pi * r**2, 2 * np.pi * r


def slot(center, half, r):
    corners = center + np.array([-half - r * 1j, half - r * 1j, half + r * 1j, -half + r * 1j])
    loop = Curves.polygon(corners, np.pi * np.array([0, 1, 0, 1]))
    return loop, 4 * half * r + np.pi * r**2, 4 * half + 2 * np.pi * r


def rectangle(center, a, b, r=0):
    corners = np.array([a + b * 1j, -a + b * 1j, -a - b * 1j, a - b * 1j])
    if r:
        ways = 1j ** np.arange(4)
        corners = np.column_stack([corners - r * 1j * ways, corners - r * ways]).ravel()
    loop = Curves.polygon(center + corners, np.tile([np.pi / 2, 0], 4) if r else 0.0)
    return loop, 4 * a * b - (4 - np.pi) * r**2, 4 * (a + b) - (8 - 2 * np.pi) * r


def polygon(center, r, count, angle=0.0):
    loop = Curves.polygon(center + r * np.exp(-1j * (angle + np.arange(count) * 2 * np.pi / count)))
    half = np.pi / count
    return loop, count * r**2 * np.sin(2 * half) / 2, 2 * count * r * np.sin(half)


def meshed(openings, beam=BEAM, order=5, **more):
    openings = [Opening(beam, wall, shape[0]) for wall, shape in openings]
    mesh = mesh_members(ts.Model([beam], openings=openings, **more), [beam], order)
    assert least_jacobian(mesh) > 0
    return mesh


def check_web(shapes, rel=1e-5, **more):
    mesh = meshed([(WEB, own) for own in shapes], **more)
    area, rim = np.sum([own[1:] for own in shapes], axis=0)
    assert LENGTH * DEPTH - areas(mesh)[mesh.wall == WEB].sum() == pytest.approx(area, rel=rel)
    assert free_length(mesh) - EDGES == pytest.approx(rim, rel=rel)
    return mesh


@pytest.mark.parametrize("seed", range(16))
def test_random_holes_have_their_area_and_their_rim(seed):
    random, shapes = np.random.default_rng(seed), []
    for x in (500, 1150, 1800, 2450):
        a, b = random.uniform(25, 250, 2)
        reach = max(a, b)
        center = complex(x + random.uniform(-60, 60), random.uniform(reach + 5, DEPTH - reach - 5))
        options = [
            circle(center, a),
            slot(center, 0.7 * a, 0.3 * min(a, b)),
            rectangle(center, a, b),
            rectangle(center, a, b, random.uniform(0.1, 0.9) * min(a, b)),
            polygon(center, a, random.choice([3, 6, 8]), random.uniform(0, 1)),
        ]
        shapes.append(options[random.integers(len(options))])
    places = zip(random.uniform(0, LENGTH, seed % 4), random.uniform(-300, 300, 3), strict=False)
    # A vertex within a tenth of the thickness from a cut or a line moves onto it.
    loads = [ts.PointLoad(BEAM, x, (0, 0, 1), on=(0, z)) for x, z in places]
    check_web(shapes, rel=3e-3 if loads else 1e-5, loads=loads)


def test_a_cellular_beam_needs_few_elements_and_keeps_its_grid_elsewhere():
    mesh = check_web([circle(x + 300j, 200) for x in (500, 1000, 1500)])
    assert np.sum((mesh.wall == WEB) & (np.abs(mesh.x.mean(axis=(1, 2)) - 1000) < 250)) <= 8
    assert np.ptp(mesh.x[mesh.x.min(axis=(1, 2)) > 2000], axis=2).max() < 1e-9


@pytest.mark.parametrize(
    ("shapes", "each"),
    [
        ([slot(x + 300j, 100, 80) for x in (500, 1000, 1500)], 8),
        ([polygon(x + 300j, 200, 6) for x in (500, 1000, 1500)], 6),
        ([circle(x + 1j * s, 30) for x in (800, 1000, 1200) for s in (150, 450)], 8),
    ],
)
def test_so_do_slots_hexagons_and_rows_of_holes(shapes, each):
    mesh, pitch = check_web(shapes), (shapes[-1][0].start[0] - shapes[0][0].start[0]).real / 2
    in_bay = np.abs(mesh.x.mean(axis=(1, 2)) - 1000) < pitch / 2
    assert np.sum((mesh.wall == WEB) & in_bay) <= each


def test_staggered_slots_and_rows_of_perforations():
    slots = [
        slot(300 + 200 * i + 100 * (j % 2) + (250 + 50 * j) * 1j, 70, 5)
        for i in range(5)
        for j in range(3)
    ]
    holes = [circle(1800 + 100 * i + 100j * j, 20) for i in range(8) for j in (1, 3, 5)]
    check_web(slots + holes, rel=1e-3, order=4)


@pytest.mark.parametrize("miss", [0, 1e-7, 0.01, -0.01, 0.5, -2])
def test_a_cut_or_a_line_may_graze_a_hole(miss):
    loads = [ts.PointLoad(BEAM, 1200 + miss, (0, 0, 1), on=(0, 200 + miss))]
    shapes = [circle(1000 + 300j, 200), rectangle(2000 + 400j, 200, 100, 30)]
    mesh = check_web(shapes, rel=0.01, loads=loads)
    assert np.abs(mesh.stations[0] - 1200 - miss).min() < 1e-9


def test_a_fine_polygon_is_meshed_as_arcs():
    mesh = check_web([polygon(1500 + 300j, 200, 120)], rel=2e-3)
    assert len(mesh.elements) <= len(check_web([circle(1500 + 300j, 200)]).elements) + 30


@pytest.mark.parametrize("radius", [0, 30])
def test_a_cope_takes_the_flange_and_a_part_of_the_web(radius):
    flange = [(wall, rectangle(0j, 300, 200)) for wall in TOP_FLANGE]
    mesh = meshed([(WEB, rectangle(700j, 300, 200, radius)), *flange])
    cut = 300 * (100 + 180) - (1 - np.pi / 4) * radius**2
    assert LENGTH * (DEPTH + 360) - areas(mesh).sum() == pytest.approx(cut, rel=1e-5)
    assert free_length(mesh) == pytest.approx(EDGES - 300 - (2 - np.pi / 2) * radius, rel=1e-6)
    at_corner = np.abs(mesh.x + 1j * mesh.point.imag - (300 + 200j)).min(axis=(1, 2)) < 1e-6
    assert radius or areas(mesh)[at_corner].max() < 0.3**2 * areas(mesh).max()


def test_a_hole_crosses_the_seams_of_a_tube():
    tube = ts.Member(BEAM.axis, ts.Section.standard("tube", d=404, t=4), STEEL)
    walls = tube.section.profile.flows.section.walls
    openings = [
        (wall, circle(1000 + 1j * end * walls.curves.length[wall], 90))
        for wall, end in zip(*np.nonzero(walls.ends == 0), strict=True)
    ]
    mesh, plain = meshed(openings, tube), meshed([], tube)
    assert areas(plain).sum() - areas(mesh).sum() == pytest.approx(np.pi * 90**2, rel=1e-4)
    assert free_length(mesh) - free_length(plain) == pytest.approx(2 * np.pi * 90, rel=1e-4)
    assert np.linalg.norm(mesh.nodes[:, 1:], axis=1) == pytest.approx(200, rel=1e-3)


def test_a_hole_in_a_taper_is_measured_from_the_edge_of_its_wall():
    taper = ts.Member(BEAM.axis, BEAM.section, STEEL, end_section=i_section(400, 180, 8, 14))
    mesh = meshed([(WEB, circle(1500 + 250j, 150))], taper)
    x, _, z = mesh.nodes.T
    assert np.hypot(x - 1500, z + 300 - x / 30 - 250).min() == pytest.approx(150)
    assert areas(mesh)[mesh.wall == WEB].sum() == pytest.approx(500 * LENGTH - np.pi * 150**2)


def test_a_stiffener_and_a_splice_conform_across_a_hole():
    more = ts.Member(ts.Axis.line((LENGTH, 0, 0), (4000, 0, 0)), BEAM.section, STEEL)
    openings = [circle(1000 + 250j, 100), rectangle(LENGTH + 450j, 100, 40)]
    openings = [Opening(BEAM, WEB, own[0]) for own in openings]
    model = ts.Model([BEAM, more], openings=openings, stiffeners=[Stiffener(BEAM, 1030, 10)])
    mesh = mesh_members(model, [BEAM, more], 5)
    rims = 2 * np.pi * 100 + 360
    assert free_length(mesh) == pytest.approx(EDGES + 4000 + 2 * DEPTH + rims)


def test_an_island_is_dropped():
    frame = [rectangle(1500 + 300j + 110 * way, 10, 120) for way in (-1, 1)]
    frame += [rectangle(1500 + 300j + 110j * way, 120, 10) for way in (-1, 1)]
    mesh = meshed([(WEB, own) for own in frame])
    assert areas(mesh)[mesh.wall == WEB].sum() == pytest.approx(LENGTH * DEPTH - 240**2)


def test_openings_that_part_a_member_are_refused():
    tube = ts.Member(BEAM.axis, box(100, 100, 2), STEEL, name="Post")
    with pytest.raises(ts.GeometryError, match="Post: its openings cut it in two"):
        meshed([(wall, rectangle(2800, 50, 200)) for wall in range(4)], tube)


def test_small_holes_are_left_out_unless_they_are_many():
    mesh = meshed([(WEB, circle(x + 300j, 9)) for x in (100, 2900)])
    assert free_length(mesh) == pytest.approx(EDGES)
    assert "leaves out 2 small holes, up to 18 across" in mesh.findings[0].text()
    assert not check_web([circle(1000 + 60j * k, 12) for k in range(1, 10)]).findings
