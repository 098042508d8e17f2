"""The signature curve of one section."""

from functools import partial
from math import inf
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError
from thinwall_solvers.strip.signature import (
    DISTORTIONAL,
    LOCAL,
    Signature,
    solve_signature,
    usual_lengths,
)

from ..display.record import Record
from ..objects.analysis import Inputs
from ..objects.material import Material
from ..objects.member import Member
from ..objects.section import Section
from ..objects.segments import Segment
from ..objects.wall_stiffness import section_strips, wall_doubts
from ..units import BIMOMENT, FORCE, LENGTH, MOMENT, STRESS, show
from . import wall_check
from .kind import Job, Kind, Outcome, Plot, Series, output
from .options import link_option, number_option
from .recording import piece_geometry

RESULTANTS = {"N": FORCE, "My": MOMENT, "Mz": MOMENT, "B": BIMOMENT}
LABELS = {"N": "N, tension positive"}


def defaults(document: Any, members: list[Any], given: dict[str, Any]) -> dict[str, Any]:
    """Those of a member, or else the newest; and 1 kN of compression."""
    members = [
        m
        for m in members or Member.all_in(document)[::-1]
        if m.Section == (given.get("section") or m.Section)
    ]
    section = given.get("section") or next(
        iter([m.Section for m in members] + Section.all_in(document)[::-1]), None
    )
    materials = [
        getattr(section, "Material", None),
        *(m.Material for m in members),
        *Material.all_in(document)[::-1],
    ]
    loads = {} if given.keys() & RESULTANTS else {"N": -1000}
    return {"section": section, "material": next(filter(None, materials), None)} | loads


def prepare(objects: Inputs, options: dict[str, Any]) -> Job:
    section, material = options["section"], options["section"].Material or options["material"]
    strips = section_strips(section, material, Section.profile(section))
    if strips is None:
        raise InputError(f"{section.Label} has no thin walls. Choose a drawn, thin-walled section.")
    loads = np.array([options[name] for name in RESULTANTS])
    return Job(
        partial(solve_signature, strips, loads, usual_lengths(strips, 20)),
        partial(present, section, material, loads),
    )


def present(section: Any, material: Any, loads: Any, curve: Signature) -> Outcome:
    waves = [wave for wave in curve.waves if wave.factor < inf]
    strips = curve.strips
    stress = -(strips.unit_stresses @ loads).min()
    minima = {kind: curve.minimum(kind) for kind in (LOCAL, DISTORTIONAL)}
    lines = [
        f"{kind.capitalize()}: factor {show(w.factor)} at {show(w.length, LENGTH, 3)}"
        if w
        else f"No {kind} minimum"
        for kind, w in minima.items()
    ]
    captions = [
        "\n".join(
            [
                "Signature curve",
                *lines,
                f"Shown: {w.kind}, factor {show(w.factor)} "
                f"({show(w.factor * stress, STRESS)}) at {show(w.length, LENGTH, 3)}",
            ]
        )
        for w in waves
    ]
    found = sorted(filter(None, minima.values()), key=lambda wave: wave.factor)
    profile = Section.profile(section)
    size = abs(profile.size)
    modes = np.array([wave.mode for wave in waves])
    record = Record(
        **piece_geometry(
            [
                Segment(
                    section,
                    (0, 0, size),
                    (0, size),
                    Section.centroid_placement(section),
                    profile,
                    0j,
                    0,
                )
            ]
        ),
        station_members=np.zeros(2, int),
        station_distances=np.array([0, size]),
        motions=np.zeros((len(waves), 1, 3, 7)),
        resultants=np.zeros((0, 1, 3, 9)),
        support_names=np.zeros(0, str),
        support_places=np.zeros((0, 3)),
        reactions=np.zeros((0, 0, 7)),
        load_factors=np.zeros((len(waves), 0)),
        captions=np.array(captions),
        to_scale=np.array(False),
        first_shown=np.array(waves.index(found[0]) if found else len(waves) // 2),
        step_name=np.array("length"),
        step_values=np.array([wave.length for wave in waves]),
        strip_lines=strips.lines(),
        strip_modes=strips.displacements(modes),
    )
    values: dict[str, Any] = {
        "HalfWavelengths": [w.length for w in waves],
        "LoadFactors": [w.factor for w in waves],
        "ModeKinds": [w.kind for w in waves],
    }
    for kind, wave in minima.items():
        values |= {
            f"{kind.capitalize()}Factor": wave.factor if wave else inf,
            f"{kind.capitalize()}Length": wave.length if wave else 0,
        }
    warnings = [
        f"The curve has no {kind} minimum. Read that mode, if there is one, from the curve at "
        "your member's length."
        for kind, wave in minima.items()
        if not wave
    ]
    if (
        found
        and 0 < (strength := Material.read(material, "YieldStrength")) < found[0].factor * stress
    ):
        warnings.append(
            "It yields first: the lowest minimum is at "
            f"{show(found[0].factor * stress, STRESS)}, above {show(strength, STRESS)}."
        )
    shown = [w for w in waves if not found or w.factor < 10 * found[-1].factor]
    series = [
        Series("curve", [w.length for w in shown], [w.factor for w in shown]),
        *(Series(w.kind, [w.length], [w.factor], marks=True) for w in found),
    ]
    table = [["Minimum", "Factor", "Stress", "Half-wave"]] + [
        [w.kind, show(w.factor), show(w.factor * stress, STRESS), show(w.length, LENGTH, 3)]
        for w in waves
        if w.is_minimum
    ]
    return Outcome(
        record,
        values,
        [*warnings, *wall_doubts(material)],
        {"Minima": table},
        [Plot("Signature curve", "Half-wavelength (mm)", "Load factor", series, True, True)],
    )


KIND = Kind(
    "signature curve",
    (
        link_option("section", "Section", Section),
        link_option("material", "Material", Material),
        *(
            number_option(name, LABELS.get(name, name), dimension, signed=True)
            for name, dimension in RESULTANTS.items()
        ),
    ),
    (
        *wall_check.OUTPUTS,
        output("LocalLength", LENGTH, "The half-wavelength; zero if there is no minimum"),
        output("DistortionalLength", LENGTH, "The half-wavelength; zero if there is no minimum"),
        output("HalfWavelengths", "FloatList", "Of the curve, in mm"),
        output("LoadFactors", "FloatList", "At each"),
        output("ModeKinds", "StringList", "At each"),
    ),
    prepare,
    defaults,
)
