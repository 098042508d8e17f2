"""What is known of each solid of a model. It stays with the solid when an edit renumbers them."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import FreeCAD as App

from thinwall_solvers.errors import GeometryError

from ..geometry.links import split
from ..geometry.solids import find_prisms
from ..geometry.sources import Source
from ..geometry.tracking import LOST, new_names

Key = tuple[str, str]
"""The Name of an object, and that of one of its solids."""


def key_of(obj: Any, element: str) -> Key:
    path, name = split(element)
    return obj.Name, path + (name if name.startswith(("Solid", "Shell")) else "Solid1")


def key_of_source(source: Source) -> Key:
    return key_of(source.obj, source.element)


@dataclass
class Note:
    """Its fields are part of the file format."""

    at: list[float] = field(default_factory=list)
    """The center of the solid, in the axes of its object."""
    reason: str = ""
    is_copy: bool = False
    was_member: bool = False
    dropped: list[int] = field(default_factory=list)
    """The runs that the user has dropped; 0 is the whole solid."""
    run_marks: dict[str, Any] = field(default_factory=dict)
    """Where all of its runs were, if some are dropped."""
    bar: str = ""
    """The same for the solids that one dropped member stood for."""
    is_chosen: bool = False

    @property
    def is_read(self) -> bool:
        return bool(self.reason or self.was_member)

    def drop(self, source: Source, run: int) -> None:
        self.dropped = sorted({*self.dropped, run})
        self.run_marks = _run_marks(source) if any(self.dropped) else {}


class Notes:
    def __init__(self, notes: dict[Key, Note]) -> None:
        self.notes = notes

    @classmethod
    def decode(cls, text: str) -> "Notes":
        return cls({(name, solid): Note(**own) for name, solid, own in json.loads(text or "[]")})

    def encode(self) -> str:
        return json.dumps(
            [
                [*key, {name: value for name, value in vars(note).items() if value}]
                for key, note in self.notes.items()
            ]
        )

    def get(self, key: Key) -> Note:
        return self.notes.setdefault(key, Note())

    def all_dropped(self) -> Iterator[tuple[str, str, int]]:
        return ((*key, run) for key, note in self.notes.items() for run in note.dropped)

    def among(self, objects: list[Any]) -> "Notes":
        """FreeCAD may give the name of a deleted object to a new one."""
        names = {obj.Name for obj in objects}
        return Notes({key: note for key, note in self.notes.items() if key[0] in names})

    def followed(self, solids: Iterable[Any]) -> "Notes":
        """For these solids, each with a `source` and a `center`, as they are now."""
        old, new = (defaultdict[tuple[str, str], dict[str, Any]](dict) for _ in range(2))
        for key, note in self.notes.items():
            old[_shape_of(key)][_number_of(key)] = key, note
        for solid in solids:
            key = key_of_source(solid.source)
            center = solid.source.placement.inverse().multVec(App.Vector(*solid.center))
            at = [round(x, 9) + 0.0 for x in center]
            new[_shape_of(key)][_number_of(key)] = key, solid.source, at
        # Those of an object that has no shape for now wait for it.
        notes = {key: note for key, note in self.notes.items() if _shape_of(key) not in new}
        for shape, found in new.items():
            before = {name: note.at for name, (_, note) in old[shape].items() if note.at}
            after = {name: at for name, (*_, at) in found.items()}
            names = {name: name for name in after} if before == after else new_names(before, after)
            moved = {now: old[shape][was][1] for was, now in names.items()}
            for name, (key, source, at) in found.items():
                notes[key] = _with_runs_followed(moved.get(name, Note()), source, at)
        return Notes(notes)


def _shape_of(key: Key) -> tuple[str, str]:
    return key[0], split(key[1])[0]


def _number_of(key: Key) -> str:
    return split(key[1])[1].replace("Shell", "Solid")


def _with_runs_followed(note: Note, source: Source, at: list[float]) -> Note:
    if note.run_marks and (marks := _run_marks(source)):
        names = new_names(note.run_marks, marks)
        kept = [names.get(f"Solid{run}", LOST) for run in note.dropped]
        runs = [int(own.removeprefix("Solid")) for own in kept if not own.startswith(LOST)]
        return replace(note, at=at, dropped=sorted(runs), run_marks=marks if runs else {})
    return replace(note, at=at)


def _run_marks(source: Source) -> dict[str, Any]:
    to_own = source.placement.inverse()
    with suppress(GeometryError):
        return {
            f"Solid{k}": list(to_own.multVec(prism.line.at(prism.line.length / 2).Base))
            for k, prism in enumerate(find_prisms(source), 1)
        }
    return {}
