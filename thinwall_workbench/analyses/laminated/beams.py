"""From document objects to boundary elements, and from their responses to a record."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import GeometryError, InputError
from thinwall_solvers.frame.element import POINTS
from thinwall_solvers.frame.model import BEAM
from thinwall_solvers.laminate.plies import BeamSection, Laminate
from thinwall_solvers.laminate.response import BeamResponse
from thinwall_solvers.laminate.spans import Beams
from thinwall_solvers.laminate.stresses import axial_stresses
from thinwall_solvers.plane.joints import stations

from ...display.record import Record
from ...geometry.axes import rows
from ...objects.analysis import Inputs
from ...objects.layup import is_laminate, laminate_of
from ...objects.material import Material
from ...objects.segments import segments_of
from ..layouts import PLANE_MODEL, PlaneModel, layout_of, mass_per_length, support_fields
from ..options import choice_option
from ..recording import piece_geometry

CLASSICAL, FIRST_ORDER = "classical", "first order"
THEORY = choice_option("theory", "Theory, for laminates", CLASSICAL, FIRST_ORDER)
# The phase of the shortest wave that one stored element holds, to about eight digits.
PHASE = 2.5


@dataclass(frozen=True)
class BeamModel:
    plane: PlaneModel
    beams: Beams
    laminates: list[Laminate | None]
    warnings: list[str]

    @property
    def members(self) -> list[Any]:
        return self.plane.objects.members


def beams_of(objects: Inputs, options: dict[str, Any]) -> BeamModel:
    first_order = options["theory"] == FIRST_ORDER
    for member in objects.members:
        if member.Kind != BEAM or member.Sweep.Value or member.EndSection:
            raise InputError(
                f"{member.Label} is no straight beam of one section, which this analysis "
                "needs. Use such beams in a row."
            )
    model = layout_of(objects, options | {"model": PLANE_MODEL, "bow": ""}, linear=True)
    if any(action.heating for action in model.layout.loads):
        raise InputError(
            "a load has a temperature, which only path and creep analyses take. Leave it out."
        )
    laminates = [
        laminate_of(m.Section) if is_laminate(m.Section) else None for m in objects.members
    ]
    sections, sides, warnings = [], [], list(model.warnings)
    for member, strip, laminate in zip(
        objects.members, model.layout.members, laminates, strict=True
    ):
        facing = -rows(member.Frame.Rotation)[1] @ model.plane.normal
        if laminate is None:
            area, E = strip.depths[0] * strip.widths[0], strip.material.E
            mass = mass_per_length(member, 0)
            sections.append(BeamSection(E * area, 0, E * area * strip.depths[0] ** 2 / 12, I0=mass))
            if first_order:
                warnings.append(
                    f"{member.Label} is no laminate, so it follows the classical theory."
                )
        elif abs(facing) < 1 - 1e-6:
            raise GeometryError(
                f"the plies of {member.Label} do not lie across the plane of the model, and a "
                "laminate bends only in its x-z plane. Roll it."
            )
        else:
            sections.append(
                laminate.beam(
                    member.Section.LaminateWidth.Value,
                    first_order,
                    options.get("rotary_inertia", True),
                )
            )
            if first_order and any(laminate.angles):
                warnings += [
                    f"{ply.Label} has no G23, so E2 / 2.8 was assumed."
                    for ply in member.Section.Plies
                    if Material.read(ply, "E2") and not Material.read(ply, "G23")
                ]
        sides.append(-1 if laminate and facing < 0 else 1)
    return BeamModel(
        model,
        Beams(model.layout, tuple(sections), tuple(sides)),
        laminates,
        list(dict.fromkeys(warnings)),
    )


@dataclass(frozen=True, eq=False)
class Sampled:
    edges: list[Floats]
    values: Any
    """[state, element, point, motions + resultants] in member axes; complex with damping."""


def sample(model: BeamModel, responses: Sequence[BeamResponse]) -> Sampled:
    all_edges, fields, layout = [], [], model.beams.layout
    places = [place for action in layout.loads for place, _, _ in action.points]
    places += [
        place
        for action in layout.loads
        for line in action.lines + action.line_moments
        for place in line[:2]
    ]
    for k, (member, strip) in enumerate(zip(model.members, layout.members, strict=True)):
        breaks = stations(
            strip.length, [p.x for p in places + responses[0].spans.places if p.member == k]
        )
        wave = max(
            e.wavenumber
            for r in responses
            for e, span in zip(r.elements, r.spans.spans, strict=True)
            if span.member == k
        )
        wave = min(max(wave, 2 * PHASE / strip.length), 200 * PHASE / strip.length)
        edges = np.concatenate(
            [
                [0],
                *(
                    np.linspace(a, b, ceil((b - a) * wave / PHASE) + 1)[1:]
                    for a, b in pairwise(breaks)
                ),
            ]
        )
        x = edges[:-1, None] + np.diff(edges)[:, None] * POINTS
        inside = x + 1e-9 * np.diff(edges)[:, None] * np.sign(0.49 - POINTS)
        own = np.array(
            [response.at(k, x.ravel(), inside.ravel()) for response in responses]
        ).reshape(-1, *x.shape, 6)
        axes = rows(member.Frame.Rotation)
        normal = model.beams.sides[k] * axes @ model.plane.plane.normal
        spread = np.zeros((6, 16))
        spread[:3, :6] = spread[3:, 7:13] = [
            [1, 0, 0, 0, 0, 0],
            [*np.cross(normal, (1, 0, 0)), 0, 0, 0],
            [0, 0, 0, *-normal],
        ]
        all_edges.append(edges)
        fields.append(own @ spread)
    return Sampled(all_edges, np.concatenate(fields, axis=1))


def record_of(
    model: BeamModel, sampled: Sampled, reactions: Any, captions: list[str], to_scale: bool
) -> Record:
    """`reactions` is [state, support, 3]."""
    pieces = piece_geometry([segments_of(member, ())[0] for member in model.members], shared=False)
    for k, (member, laminate) in enumerate(zip(model.members, model.laminates, strict=True)):
        if laminate:
            own = pieces["skin_sections"] == k
            z = pieces["skin_points"][own].imag
            ply = np.searchsorted(laminate.z[1:-1], z)
            unit = axial_stresses(laminate, np.tile(z, (len(laminate.plies), 1)))[
                ply, range(len(z))
            ]
            pieces["skin_stresses"][own] = unit @ np.eye(2, 8) / member.Section.LaminateWidth.Value
    return Record(
        **pieces,
        **support_fields(model.plane, reactions),
        station_members=np.repeat(range(len(sampled.edges)), list(map(len, sampled.edges))),
        station_distances=np.concatenate(sampled.edges),
        motions=sampled.values[..., :7].real,
        resultants=sampled.values[..., 7:].real,
        load_factors=np.eye(len(captions)),
        captions=np.array(captions),
        to_scale=np.array(to_scale),
    )
