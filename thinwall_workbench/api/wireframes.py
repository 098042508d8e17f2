"""The sections of a wireframe's edges, which its layers choose."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import InputError

from ..geometry.layers import NO_LAYER, Layers, keys_of, layer_key
from ..geometry.presets import profile_presets
from ..geometry.visible import Pick, Skipped, final_shapes, is_solid
from ..objects.labels import unnumbered
from ..objects.section import Section
from .section_tools import make_standard_section, standard_values

_KEEP_LAYERS = (
    'If the file has more, tick "Group layers into blocks" in the DXF preferences, and import it '
    "again."
)


class LayerSections:
    """`given` maps layers, or their names, to sections, standard designations or None."""

    def __init__(self, document: Any, given: Mapping[Any, Any]) -> None:
        self.document = document
        self.layers = Layers(document)
        self.given = {
            layer if isinstance(layer, App.DocumentObject) else layer_key(str(layer)): section
            for layer, section in given.items()
        }
        self.names = [getattr(layer, "Label", layer) for layer in given]
        for section in given.values():
            if isinstance(section, str):
                standard_values(section)
            elif section is not None:
                Section.require(section, document)
        self.made: dict[str, Any] = {}

    def choice(self, obj: Any) -> Any:
        """A section, a designation or None. What is given goes before a layer's own name."""
        for key in self._keys(obj):
            if key in self.given:
                return self.given[key]
        keys = (key for layer in self.layers.around(obj) for key in keys_of(layer))
        return next(filter(None, map(self._known.get, keys)), None)

    def section(self, obj: Any) -> Any:
        """A standard one is made when it is first needed."""
        choice = self.choice(obj)
        if not isinstance(choice, str):
            return choice
        choice = standard_values(choice)[0]
        if choice not in self.made:
            known = self._known.get(layer_key(choice))
            self.made[choice] = known if Section.holds(known) else self._standard(choice)
        return self.made[choice]

    def shapes(self, picks: list[Pick], chosen: bool, skipped: Skipped) -> list[Pick]:
        """The solids that show, and the drawings that have a section."""
        shown = list(final_shapes(picks, chosen, True, skipped, lambda own: self.choice(own[0])))
        drawings = dict.fromkeys(pick for pick in shown if not is_solid(*pick))
        self._require_layers([obj for obj, _ in drawings])
        bare = {pick for pick in drawings if self.choice(pick[0]) is None}
        counts = Counter(self.layers.name_of(pick[0]) for pick in drawings if pick in bare)
        skipped += [
            (name, "is a layer with no section; give it one, or name it after one")
            if name != NO_LAYER
            else (f"Loose edges ({count})", "is on no layer that has a section")
            for name, count in counts.items()
        ]
        return [pick for pick in shown if pick not in bare]

    def applies_to(self, picks: list[Pick], chosen: bool) -> bool:
        """Without being asked to: only to a wireframe, since lines beside solids are their axes."""
        if any(final_shapes(picks, chosen, False, [])):
            return False
        shapes = final_shapes(picks, chosen, True, [], lambda pick: True)
        return any(self.choice(obj) for obj, _ in shapes)

    def _keys(self, obj: Any) -> list[Any]:
        keys = [key for layer in self.layers.around(obj) for key in (layer, *keys_of(layer))]
        return keys + [NO_LAYER] * (NO_LAYER in self.given and self.layers.name_of(obj) == NO_LAYER)

    def _require_layers(self, drawings: list[Any]) -> None:
        """A layer that is hidden or empty is no slip of the pen."""
        known = {key for obj in self.document.Objects for key in (obj, *keys_of(obj))}
        for key, name in zip(self.given, self.names, strict=False):
            if key not in known and key != NO_LAYER and self.given[key] is not None:
                names = list(filter(None, dict.fromkeys(map(self.layers.name_of, drawings))))
                there = f"Give any of: {', '.join(names[:12])}" if names else "It has no layers"
                raise InputError(f"the drawing has no layer {name!r}. {there}. {_KEEP_LAYERS}")

    @cached_property
    def _known(self) -> dict[str, Any]:
        """By key, designations and sections. One that two designations share means neither."""
        known: dict[str, Any] = {}
        with suppress(InputError):
            for name, (_, *shape) in profile_presets().items():
                other = known.get(key := layer_key(name), name)
                known[key] = name if other and list(profile_presets()[other][1:]) == shape else None
        for section in Section.all_in(self.document)[::-1]:
            known |= dict.fromkeys(keys_of(section)[:2], section)
            known[layer_key(unnumbered(section.Label))] = section
        return known

    def _standard(self, name: str) -> Any:
        active = App.ActiveDocument
        App.setActiveDocument(self.document.Name)
        try:
            return make_standard_section(name)
        finally:
            if active is not None:
                App.setActiveDocument(active.Name)
