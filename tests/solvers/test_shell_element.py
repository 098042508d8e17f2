"""The shell element against closed forms, on meshes that are built here."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import pi
from pytest import approx

import shell_meshes as sm
from shell_meshes import STEEL, Problem, at, mesh_of, patch, prism, rectangle
from thinwall_solvers.laminate.plies import Laminate, Ply
from thinwall_solvers.model.material import Material
from thinwall_solvers.shell import element
from thinwall_solvers.shell.element import Elements
from thinwall_solvers.shell.hot_spots import StrainField
from thinwall_solvers.shell.mesh import Plate
from thinwall_solvers.shell.plates import largest_von_mises

E, NU, G = STEEL.E, STEEL.nu, STEEL.G
CARBON = Ply(140e3, 10e3, 5e3, 0.3, 5e3, 3.5e3, 1.6e-9)
UNBALANCED = Laminate((CARBON,) * 3, (0, 30, -70), (0.2, 0.3, 0.1))
SURFACES = {
    "flat": lambda a, b: (100 * a, 70 * b, 0),
    "distorted": lambda a, b: (100 * a + 30 * a * b, 70 * b + 10 * a * a, 0),
    "long": lambda a, b: (1000 * a, 20 * b, 0),
    "corner": lambda a, b: (100 * a, 3 * np.cos(b * pi / 2), 3 * np.sin(b * pi / 2)),
    "warped": lambda a, b: (100 * a + 20 * a * b, 70 * b + 10 * a * a, 30 * a * b + 20 * b * b),
}


def rigidity(t):
    return E * t**3 / (12 * (1 - NU**2))


def five_quadrilaterals(order, plate):
    """The patch of MacNeal and Harder (Finite Elem. Anal. Des. 1, 1985)."""
    outer = np.array([0, 240, 240 + 120j, 120j])
    inner = np.array([40 + 20j, 180 + 30j, 160 + 80j, 80 + 80j])
    rims = [(outer[k - 1], outer[k], inner[k], inner[k - 1]) for k in range(4)]

    def bilinear(p, q, r, s):
        def surface(a, b):
            point = (p + (q - p) * a) * (1 - b) + (s + (r - s) * a) * b
            return point.real, point.imag, 0

        return patch(surface, 1, 1, order)

    return mesh_of([bilinear(*corners) for corners in (inner, *rims)], plate)


@pytest.mark.parametrize("order", [2, 3, 5])
@pytest.mark.parametrize("plate", [Plate(STEEL, 1.0), Plate(UNBALANCED, 0.6)])
def test_patch_of_constant_strains_and_curvatures(order, plate):
    shell = Problem(five_quadrilaterals(order, plate))
    x, y = shell.x, shell.y
    shell.hold(at(x, 0, 240) | at(y, 0, 120), range(6))
    strains = ex, ey, gxy, kx, ky, kxy = 1e-3 * np.array([1, -2, 3, 0.4, 0.5, -0.6])
    w = -(kx * x * x + ky * y * y + kxy * x * y) / 2
    turns = -(ky * y + kxy * x / 2), kx * x + kxy * y / 2, -gxy / 2 + 0 * x
    exact = np.column_stack([ex * x + gxy * y, ey * y, w, *turns])
    motion = shell.solve(imposed=exact)
    assert motion == approx(exact, abs=1e-8)
    stack = plate.material if plate.material is UNBALANCED else Laminate((STEEL.ply,), (0,), (1,))
    resultants = shell.elements.resultants(motion).reshape(-1, 8)
    assert resultants == approx(0 * resultants + [*stack.ABD @ strains, 0, 0], abs=1e-5)


@pytest.mark.parametrize("order", [2, 3, 4, 6])
@pytest.mark.parametrize("name", SURFACES)
def test_only_rigid_motions_cost_no_energy(name, order):
    mesh = mesh_of([patch(SURFACES[name], 1, 1, order)], Plate(STEEL, 2.0))
    K = Elements(mesh).stiffness().toarray()
    scale = K.diagonal() ** -0.5
    values = np.linalg.eigvalsh(K * scale * scale[:, None])
    assert np.abs(values[:6]).max() < 1e-13 and values[6] > 1e-11
    rigid = sm.rigid_motions(mesh).reshape(6, -1)
    assert np.abs(rigid @ K).max() < 1e-13 * (np.abs(rigid) @ np.abs(K)).max()


def square_in_compression(t, count, order):
    """k"""
    s = pi**2 * rigidity(t) / (E * t * 1000**2)
    mesh = rectangle(1000, 1000, Plate(STEEL, t), count, count, order)
    return sm.plate_buckling(mesh, lambda x, y: -s * x, lambda x, y: NU * s * y)


@pytest.mark.parametrize("t", [50, 1, 0.01])
def test_a_plate_in_compression_from_thick_to_thin(t):
    shear_strain = 2 * pi**2 * rigidity(t) / (5 / 6 * G * t * 1000**2)
    assert square_in_compression(t, 2, 4) == approx(4 / (1 + shear_strain), rel=1e-5)


@pytest.mark.parametrize("order, counts", [(2, (4, 8)), (3, (2, 4))])
def test_factors_converge_at_twice_the_order(order, counts):
    exact = 4 / (1 + 2 * pi**2 * rigidity(1) / (5 / 6 * G * 1000**2))
    coarse, fine = (square_in_compression(1, count, order) - exact for count in counts)
    assert np.log2(coarse / fine) == approx(2 * order, abs=0.15)


def test_a_thin_plate_does_not_lock_on_a_distorted_mesh():
    def surface(a, b):
        bulge = 120 * np.sin(pi * a) * np.sin(pi * b)
        return 1000 * a + bulge, 1000 * b + bulge * (1 - 2 * a), 0

    s, mesh = (
        pi**2 * rigidity(0.1) / (E * 1e5),
        mesh_of([patch(surface, 3, 3, 4)], Plate(STEEL, 0.1)),
    )
    assert sm.plate_buckling(mesh, lambda x, y: -s * x, lambda x, y: NU * s * y) == approx(4, 1e-3)


def test_plates_in_bending_and_in_shear():
    """Timoshenko and Gere give k = 23.9 and 9.34, the second from a short series."""
    s, plate = pi**2 * rigidity(1) / 900**2, Plate(STEEL, 1.0)
    bent = sm.plate_buckling(
        rectangle(600, 900, plate, 2, 3, 4),
        lambda x, y: -s / E * x * (1 - y / 450),
        lambda x, y: s / E * (NU * (y - y * y / 900) - x * x / 900),
    )
    square = rectangle(900, 900, plate, 3, 3, 4)
    sheared = sm.plate_buckling(square, lambda x, y: s / G * y, lambda x, y: 0 * x)
    assert (bent, sheared) == approx((23.9, 9.34), rel=2e-3)


def test_a_cylinder_in_compression():
    R, t = 400, 1
    length = 2 * pi * np.sqrt(R * t) / (12 * (1 - NU**2)) ** 0.25

    def quarter(a, b):
        return length * a, R * np.cos(b * pi / 2), R * np.sin(b * pi / 2)

    shell = Problem(mesh_of([patch(quarter, 2, 8, 4)], Plate(STEEL, t)))
    strain = t / R / np.sqrt(3 * (1 - NU**2))
    motion = np.hstack([strain * shell.mesh.nodes * (-1, NU, NU), 0 * shell.mesh.nodes])
    shell.hold(at(shell.x, 0, length), [1, 2])
    shell.hold([shell.node(length / 2, R, 0)], [0])
    shell.hold(at(shell.y, 0), [1, 3, 5])
    shell.hold(at(shell.z, 0), [2, 3, 4])
    assert shell.buckle(motion)[0] == approx(1, rel=0.01)


@pytest.mark.parametrize("count, order, error", [(4, 2, 3e-3), (2, 3, 2e-3), (1, 6, 1e-3)])
def test_the_roof_of_scordelis_and_lo(count, order, error):
    """0.3006 is the value of deep-shell theory."""
    assert sm.scordelis_lo(count, order) == approx(0.3006, rel=error)


def test_the_pinched_cylinder():
    """Flügge's 1.8248e-5 lacks the shear strain under the load, which adds to it."""
    assert 1 < sm.pinched_cylinder(4, 4) / 1.8248e-5 < 1.015


@pytest.mark.parametrize("t", [1, 1e-2])
def test_a_thin_arch_bends_without_membrane_locking(t):
    def arch(a, b):
        return 100 * a, 100 * np.cos(b * pi / 2), 100 * np.sin(b * pi / 2)

    shell = Problem(mesh_of([patch(arch, 1, 2, 3)], Plate(Material(E, nu=0), t)))
    shell.hold(at(shell.z, 0), range(6))
    loads = np.outer(shell.areas() * at(shell.y, 0), [0, 0, 1, 0, 0, 0])
    loads /= loads.sum()
    work = (shell.solve(loads) * loads).sum()
    assert work == approx(pi / 4 * 100**3 / (E * 100 * t**3 / 12), rel=1e-3)


@pytest.mark.parametrize("angles", [(0, 90), (45, -45)])
def test_coupled_laminates_vibrate_and_buckle_as_by_navier(angles):
    """The edges of a cross-ply plate slide across themselves, and of an angle-ply along."""
    laminate, a, b = Laminate((CARBON,) * 2, angles, (0.1, 0.1)), 300, 200
    plate = Problem(rectangle(a, b, Plate(laminate, 0.2), 2, 2, 5))
    is_cross = angles[0] == 0
    plate.hold(at(plate.x, 0, a), [int(is_cross), 2, 3])
    plate.hold(at(plate.y, 0, b), [int(not is_cross), 2, 4])

    def stiffness(m):
        p, q = m * pi / a, pi / b
        stretch = [[-p, 0, 0], [0, -q, 0], [q, p, 0]]
        B = np.array([*stretch, [0, 0, p * p], [0, 0, q * q], [0, 0, -2 * p * q]])
        return 1 / np.linalg.inv(B.T @ laminate.ABD @ B)[2, 2]

    assert plate.frequencies()[0] == approx(np.sqrt(stiffness(1) / (0.2 * CARBON.density)), 1e-3)
    ex, ey, gxy, kx, ky, kxy = -np.linalg.inv(laminate.ABD)[0]
    x, y = plate.x, plate.y
    w = -(kx * x * x + ky * y * y + kxy * x * y) / 2
    turns = -(ky * y + kxy * x / 2), kx * x + kxy * y / 2, -gxy / 2 + 0 * x
    factor = plate.buckle(np.column_stack([ex * x + gxy * y, ey * y, w, *turns]))[0]
    assert factor == approx(min(stiffness(m) / (m * pi / a) ** 2 for m in (1, 2)), 1e-3)


def test_fibers_turn_an_orthotropic_wall():
    material = Material(CARBON.E1, orthotropy=CARBON)
    along = rectangle(100, 50, Plate(material, 2.0), 1, 1, 2)
    turned = replace(along, fibers=along.fibers * 0 + (np.sqrt(3), 1, 5))
    plies = replace(along, plates=(Plate(Laminate((CARBON,), (30,), (2,)), 2.0),))
    motion = np.random.default_rng(0).normal(size=(9, 6)) * (1, 1, 1, 1, 1, 0)
    motion[:, :2] = along.nodes[:, :2] @ [[1, 2], [2, -1]]
    one, other = (Elements(own).element_forces(motion) for own in (turned, plies))
    assert one == approx(other, abs=1e-9 * np.abs(one).max())


def torsion_constant(mesh, length):
    """From a twist that is imposed on the ends, which are free to warp."""
    shell = Problem(mesh)
    shell.hold(at(shell.x, 0, length), [1, 2, 3])
    shell.hold([0], [0])
    motion = shell.solve(imposed=sm.rigid_motions(mesh)[3] * shell.x[:, None] / length).ravel()
    return motion @ shell.K @ motion * length / G


@pytest.mark.parametrize("order", [2, 4])
def test_folds_neither_stiffen_nor_soften_torsion(order):
    corners = [75 + 100j, 100j, -100j, 75 - 100j]
    walls = [(corners[k - 1], corners[k]) for k in range(4)]
    channel, box = (prism(own, 4000, 4, 2, 1, order) for own in (walls[1:], walls))
    assert torsion_constant(channel, 4000) == approx(350 * 4**3 / 3, rel=2e-3)
    bredt = 4 * (75 * 200) ** 2 * 4 / 550
    assert torsion_constant(box, 4000) == approx(bredt + 550 * 4**3 / 3, rel=2e-3)


@pytest.mark.parametrize(
    "material, across", [(STEEL, 1), (Laminate((STEEL.ply,), (0,), (10,)), [0, 0.06, 0.94, 1])]
)
def test_a_flat_bar_has_the_torsion_constant_of_saint_venant(material, across):
    """An isotropic one needs no fine mesh along its edges for that."""
    plate = Plate(material, 10, free_edges=2 / 200)
    found = torsion_constant(rectangle(2000, 200, plate, 1, across, 5), 2000)
    assert found == approx((200 - 0.63 * 10) * 1e3 / 3, rel=1e-3)


def test_twisting_multiplies_the_torsion_constant():
    mesh = rectangle(2000, 200, Plate(STEEL, 2, twisting=1.5), 1, 1, 3)
    assert torsion_constant(mesh, 2000) == approx(1.5 * 200 * 8 / 3, rel=1e-3)


@pytest.mark.parametrize("about_weak_axis", [False, True])
def test_a_flat_bar_buckles_laterally_under_either_moment(about_weak_axis):
    """About the weak axis only the moments in the plate do work."""
    length, b, t = 4000, 40, 4
    bar = Problem(rectangle(length, b, Plate(Material(E, nu=0), t), 3, 1, 4))
    x, y = bar.x, bar.y - b / 2
    motion, inertias = 0.0 * bar.held, [b * t**3 / 12, t * b**3 / 12]
    if about_weak_axis:
        motion[:, 2], motion[:, 4] = -x * x / 2, x
    else:
        motion[:, 0], motion[:, 1], motion[:, 5] = -x * y, x * x / 2, x
    bar.hold(at(x, 0, length), [1, 2])
    bar.hold([bar.node(0, b / 2, 0)], [0])
    other, own = inertias[:: -1 if about_weak_axis else 1]
    critical = pi / length * np.sqrt(E * other * E / 2 * b * t**3 / 3)
    assert bar.buckle(motion)[0] * E * own == approx(critical, rel=5e-3)


def test_a_rigid_rotation_turns_the_forces_of_folded_walls():
    shell = Problem(prism([(0, 100), (100, 100 + 80j), (100 + 80j, 150 + 120j)], 500, 5, 2, 1, 4))
    shell.hold(root := at(shell.x, 0), range(6))
    motion = shell.solve(np.outer(shell.areas(), [1, 2, 3, 0, 0, 0]))
    forces, geometric = (shell.K @ motion.ravel()).reshape(-1, 6), shell.elements.geometric(motion)
    for axis, rotation in zip(np.eye(3), sm.rigid_motions(shell.mesh)[3:], strict=True):
        found, size = (geometric @ rotation.ravel()).reshape(-1, 6), np.abs(forces).max(axis=0)
        assert found[:, :3] == approx(np.cross(axis, forces[:, :3]), abs=1e-4 * size[:3].max())
        assert found[~root, 3:] == approx(0, abs=1e-4 * size[3:].max())


def strip_with_rods():
    """1000 x 50 x 2, with an area of 100 along each edge."""
    mesh = rectangle(1000, 50, Plate(STEEL, 2.0), 3, 1, 4)
    edges = np.vstack([mesh.elements[:, :, 0], mesh.elements[:, :, -1]])
    return Problem(sm.with_rods(mesh, edges, 100 * E, 100 * STEEL.density))


def test_rods_take_their_share_of_force_mass_and_buckling():
    strip = strip_with_rods()
    motion = np.hstack([1e-6 * strip.mesh.nodes * (-1, NU, 0), 0 * strip.mesh.nodes])
    forces = strip.elements.element_forces(motion)
    assert forces[1, -1, :, 0].sum() == approx(-1e-6 * E * 300)
    rigid = sm.rigid_motions(strip.mesh).reshape(6, -1)
    inertia = (rigid @ strip.elements.mass() @ rigid.T).diagonal() / (1000 * STEEL.density)
    assert inertia[:4] == approx([300, 300, 300, 100 * (50**2 / 3 + 4 / 12) + 100 * 50**2])
    strip.hold(at(strip.x, 0, 1000), [1, 2])
    strip.hold([0], [0])
    euler = pi**2 * E * (50 * 8 / 12) / 1000**2
    assert strip.buckle(motion)[0] * 1e-6 * E * 300 == approx(euler, rel=2e-3)


def test_a_free_strain_bends_a_strip_without_stress():
    strip = strip_with_rods()
    strip.hold(at(strip.x, 0), range(6))
    free = 1e-3 + 1e-5 * (strip.y[strip.mesh.elements] - 25)
    motion = strip.solve(strip.elements.strain_loads(free))
    assert motion[strip.node(1000, 25, 0), :2] == approx([1, -5], rel=1e-5)
    assert strip.elements.von_mises(motion, free).max() < 1e-6
    assert abs(strip.elements.geometric(motion, free)).max() < 1e-6


def test_batches_and_kinds_change_nothing(monkeypatch):
    mesh = prism([(0, 100), (100, 130 + 80j)], 500, 5, [0, 0.25, 0.5, 1], 1, 3)
    motion = np.random.default_rng(1).normal(size=(len(mesh.nodes), 6))
    expected = Elements(mesh).stiffness(), Elements(mesh).geometric(motion)
    monkeypatch.setattr(element, "BATCH", 1)
    monkeypatch.setattr(element, "MAX_KEPT", 0)
    apart = replace(mesh, plates=mesh.plates * 6, plate=np.arange(6))
    found = Elements(apart).stiffness(), Elements(apart).geometric(motion)
    assert all(
        abs(a - b).max() < 1e-12 * abs(a).max() for a, b in zip(found, expected, strict=True)
    )


def hot_spot(shell, motion):
    strains = shell.elements.at_nodes(shell.elements.strains(motion))
    return StrainField(shell.mesh, strains).peak(largest_von_mises, np.arange(len(strains))).value


def test_the_peak_of_a_linear_stress_is_kept_at_an_edge():
    strip = Problem(rectangle(200, 40, Plate(STEEL, 8.0), 2, 1, 3))
    x, y, motion = strip.x, strip.y - 20, 0.0 * strip.held
    motion[:, 0], motion[:, 1] = -x * y, (x * x + NU * y * y) / 2
    assert hot_spot(strip, 1e-5 * motion) == approx(1e-5 * 20 * E, rel=1e-5)


def test_the_peak_under_a_point_load_settles():
    def stresses(edges, order):
        wall = Problem(rectangle(200, 200, Plate(STEEL, 5.0), edges, edges, order))
        wall.hold(at(wall.y, 200), range(6))
        wall.hold(at(wall.x, 0), [0])
        loads = 0.0 * wall.held
        loads[wall.node(0, 0, 0), 1] = 1e3
        motion = wall.solve(loads)
        return wall.elements.von_mises(motion).max(), hot_spot(wall, motion)

    coarse, fine = stresses([0, 0.1, 0.3, 1], 4), stresses([0, 0.03, 0.1, 0.3, 1], 5)
    assert fine[0] > 3 * coarse[0]
    assert fine[1] == approx(coarse[1], rel=0.05)
