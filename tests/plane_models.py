"""Plane and axisymmetric models built from the creep buckling reference cases."""

from math import radians

import numpy as np

from reference_cases import cases
from thinwall_solvers.materials import KelvinChain
from thinwall_solvers.plane.layout import Layout, Place, PlaneLoad, PlaneMember, PlaneSupport

CASES = cases("creep_buckling")
BOTH = (1 + 0j, 1j)


def case(name):
    return CASES[name]["inputs"], CASES[name]["expected"], CASES[name]["rel_tol"]


def chain(inputs):
    return KelvinChain(
        inputs["E"], tuple((unit["E"], unit["eta"]) for unit in inputs.get("kelvin", []))
    )


def strip(inputs, start, end, sweep=0.0, **more):
    depth = inputs.get("depth") or inputs.get("thickness", 1)
    width = inputs.get("width", inputs.get("area", 1))
    return PlaneMember(
        "Strip", start, end, sweep, (depth,), (width,), chain(inputs), inputs.get("nu", 0), **more
    )


def force(place, value, **more):
    return PlaneLoad(((place, complex(value), 0.0),), **more)


def layout_of(inputs):
    """And the place whose displacement is asked for."""
    if inputs["model"] == "arch":
        half = radians(inputs["opening_deg"]) / 2
        arch = strip(inputs, *(100j * np.exp(1j * side * half) for side in (1, -1)), -2 * half)
        holds = tuple(
            PlaneSupport("", Place(0, x), BOTH, kind == "clamped")
            for x, kind in zip((0, arch.length), inputs["supports"], strict=True)
        )
        crown = Place(0, arch.length / 2)
        return Layout(
            (arch,), holds, (force(crown, inputs.get("side_force_ratio", 0) - 1j),)
        ), crown
    if inputs["model"] == "toggle":
        apex = complex(inputs["half_span"], inputs["rise"])
        legs = (strip(inputs, 0, apex), strip(inputs, 2 * apex.real, apex))
        top = Place(0, abs(apex))
        holds = tuple(PlaneSupport("", Place(k, 0), BOTH, True) for k in (0, 1))
        return Layout(legs, holds, (force(top, -1j),), ((top, Place(1, abs(apex))),)), top
    if inputs["model"] == "truss":
        bar = strip(inputs, 0, complex(inputs["span"], inputs["rise"]), kind="truss")
        top = Place(0, bar.length)
        return Layout(
            (bar,),
            (PlaneSupport("", Place(0, 0), BOTH), PlaneSupport("", top, (1 + 0j,))),
            (force(top, -1j),),
        ), top
    R = inputs["radius"]
    angle = np.arcsin(inputs["base_radius"] / R)
    cap = strip(inputs, 1j * R, 1j * R * np.exp(-1j * angle), -angle)
    ring = R * np.arcsin(inputs["ring_ratio"] * inputs["base_radius"] / R)
    return Layout(
        (cap,),
        (PlaneSupport("", Place(0, cap.length), BOTH, True),),
        (force(Place(0, ring), -1j),),
        axisymmetric=True,
    ), Place(0, 0)


def column(inputs, **more):
    length = inputs["length"]
    holds = PlaneSupport("", Place(0, 0), BOTH), PlaneSupport("", Place(0, length), (1j,))
    return Layout((strip(inputs, 0, length, **more),), holds, (force(Place(0, length), -1),))


def moved(meshed, place, states):
    """To the right and downwards."""
    mesh = meshed.members[place.member]
    nodes = mesh.nodes.reshape(-1, 2)[np.abs(mesh.x - place.x).argmin()]
    return np.array(
        [
            meshed.continuum.displacements(state.unknowns)[nodes].mean(axis=0) * (1, -1)
            for state in states
        ]
    )


def near(found, expected, tolerance):
    expected = np.array(expected, dtype=float)
    return np.all(
        np.abs(found - expected)
        <= tolerance * np.where(expected, np.abs(expected), np.abs(expected).max())
    )
