"""The part of a section's panel in which walls and corners are picked, and given their values."""

import json
from typing import Any

import numpy as np

from ...figures.section import RED, draw_curves, draw_section
from ...geometry.tracking import LOST
from ...objects.layup import is_laminate
from ...objects.material import Material
from ...objects.section import Section
from ...objects.section_input import ASSIGNMENTS, definition_of
from ...units import AREA, LENGTH, read
from ..qt import QtGui, tr
from .panel import Panel

# A click this near a vertex, as a share of the section's size, picks it instead of an edge.
VERTEX_REACH = 0.03


class WallEditor:
    def __init__(self, panel: Panel) -> None:
        self.panel, self.obj = panel, panel.obj
        self.picked: list[str] = []
        self.layups = [None, *filter(is_laminate, Section.all_in(panel.document))]
        self.materials = Material.all_in(panel.document) + self.layups[1:]
        panel.figure(self._draw, clicked=self._pick)
        panel.text(
            lambda: (
                f"Picked: {', '.join(self.picked)}"
                if self.picked
                else "Click walls or corners to give them values of their own."
            )
        )
        names = [layup.Label if layup else "none" for layup in self.layups]
        layup = panel.menu(
            "WallLayup", names, lambda: self.layups.index(self.obj.WallLayup), self._take_layup
        )
        panel.row(tr("Usual lay-up"), layup, when=lambda: len(names) > 1)
        panel.row(
            tr("Usual thickness"), panel.quantity("Thickness"), when=lambda: not self.obj.WallLayup
        )
        panel.row(
            tr("Thickness"),
            self._field("EdgeThickness", LENGTH, lambda: self.obj.Thickness.Value),
            when=self._edges,
        )
        labels = ["usual", *(material.Label for material in self.materials)]
        panel.row(
            tr("Material"),
            panel.menu("EdgeMaterial", labels, self._material, self._take_material),
            when=self._edges,
        )
        panel.row(
            tr("Usual material"),
            panel.link("Material", Material),
            when=lambda: self.obj.EdgeMaterial,
        )
        panel.row(
            tr("Stringer area"), self._field("Stringers", AREA, lambda: 0.0), when=self._vertices
        )
        slit = panel.check(
            "Slits",
            tr("The wall is cut here"),
            lambda: bool(self._value("Slits")),
            lambda on: self._assign("Slits", "slit" if on else ""),
        )
        panel.row(tr("Slit"), slit, when=self._vertices)
        forget = QtGui.QPushButton(tr("Forget the values of lost edges"), objectName="Forget")
        forget.clicked.connect(lambda: panel.apply(self._forget))
        panel.row(
            "", forget, when=lambda: any(LOST in "".join(getattr(self.obj, a)) for a in ASSIGNMENTS)
        )

    def _edges(self) -> bool:
        return any("Edge" in name for name in self.picked)

    def _vertices(self) -> bool:
        return any("Vertex" in name for name in self.picked)

    def _value(self, assignment: str) -> str:
        return getattr(self.obj, assignment).get(self.picked[0], "") if self.picked else ""

    def _assign(self, assignment: str, text: str) -> None:
        values = getattr(self.obj, assignment) | dict.fromkeys(self.picked, text)
        setattr(self.obj, assignment, {name: value for name, value in values.items() if value})

    def _field(self, assignment: str, dimension: Any, usual: Any) -> Any:
        return self.panel.number(
            assignment,
            lambda: dimension,
            lambda: read(self._value(assignment) or usual(), dimension, assignment),
            lambda x: self._assign(assignment, repr(x) if x or usual() else ""),
        )

    def _material(self) -> int:
        names = ["", *(material.Name for material in self.materials)]
        return names.index(name) if (name := self._value("EdgeMaterial")) in names else -1

    def _take_material(self, index: int) -> None:
        self._assign("EdgeMaterial", self.materials[index - 1].Name if index else "")
        used = [
            material
            for material in self.materials
            if material.Name in self.obj.EdgeMaterial.values()
        ]
        self.obj.WallMaterials = used
        self.obj.Material = (
            (self.obj.Material or self.materials[0]) if used or self.obj.WallLayup else None
        )

    def _take_layup(self, index: int) -> None:
        layup = self.obj.WallLayup = self.layups[index]
        if not self.obj.EdgeMaterial:
            self.obj.Material = layup.Plies[0] if layup else None

    def _forget(self) -> None:
        for assignment in ASSIGNMENTS:
            kept = {
                name: x for name, x in getattr(self.obj, assignment).items() if LOST not in name
            }
            setattr(self.obj, assignment, kept)

    def _vertex_places(self) -> dict[str, complex]:
        centroid = Section.profile(self.obj).constants.centroid
        marks = json.loads(self.obj.Landmarks)
        return {name: complex(*at) - centroid for name, at in marks.items() if "Vertex" in name}

    def _pick(self, point: complex) -> None:
        profile = Section.profile(self.obj)
        drawing = definition_of(self.obj.Drawing).drawing
        vertices = self._vertex_places()
        curves = drawing.curves.moved(-profile.constants.centroid)
        name = min(vertices, key=lambda vertex: abs(vertices[vertex] - point))
        distance = curves.distance(point) / abs(profile.size)
        if abs(vertices[name] - point) > VERTEX_REACH * abs(profile.size):
            name = drawing.edge_names[curves.source[distance.argmin()]]
        if distance.min() > 3 * VERTEX_REACH:
            self.picked = []
        elif name in self.picked:
            self.picked.remove(name)
        else:
            self.picked = [
                other for other in self.picked if ("Edge" in other) == ("Edge" in name)
            ] + [name]
        self.panel.reload()

    def _draw(self, axes: Any) -> None:
        profile = Section.profile(self.obj)
        drawing = definition_of(self.obj.Drawing).drawing
        draw_section(axes, profile)
        chosen = np.isin(np.array(drawing.edge_names)[drawing.curves.source], self.picked)
        draw_curves(axes, drawing.curves[chosen].moved(-profile.constants.centroid), RED, 3)
        for name, at in self._vertex_places().items():
            if name in self.picked or name in self.obj.Slits:
                axes.plot(
                    at.real, at.imag, "x" if name in self.obj.Slits else "o", color=RED, mew=2
                )
