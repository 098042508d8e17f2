"""What results and studies share: they know whether they still match their model."""

import json
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..display.tables import marked_again
from ..display.wording import Page, Wording, decode_wording, distinctly_named
from .analysis import Analysis
from .base import Feature
from .details import solid_digest
from .edits import is_ours, is_unsettled, mark_changed
from .member import Member
from .properties import Property
from .renaming import renamed
from .upstream import catch_up, digests, upstream

SOLVED_PROPERTIES = (
    Property("OutOfDate", "Bool", "The model has changed since it was solved", output=True),
    Property("Fingerprint", "String", "Of the model as solved", output=True, hidden=True),
    Property("Stamp", "String", "What the fingerprint leaves out", output=True, hidden=True),
    Property("Tables", "String", "As JSON", output=True, hidden=True),
    Property("Plots", "String", "As JSON", output=True, hidden=True),
    Property("Wording", "String", "All its text, with plain numbers", output=True, hidden=True),
)
_TABLED = ("Member", "Support", "Section", "Material")
_OUT_OF_DATE = "It is out of date: "
_CHANGED = f"{_OUT_OF_DATE}the model has changed since it was solved. Run it again."
_RENAMED = f"{_OUT_OF_DATE}it may have the old labels of "


class Solved(Feature):
    """While it is out of date, the first of its warnings says so."""

    def update(self, obj: Any) -> Iterable[str]:
        return obj.Warnings

    def execute(self, obj: Any) -> None:
        self.compute(obj)  # an error must not take the place of the solver's warnings

    @classmethod
    def wording(cls, obj: Any) -> Wording:
        if obj.Wording:
            return decode_wording(obj.Wording)
        # It has not been run, or was saved with its numbers as text.
        tables = {
            title: [header, *([row[0], *map(marked_again, row[1:])] for row in rows)]
            for title, (header, *rows) in json.loads(obj.Tables or "{}").items()
        }
        return Wording([Page([], tables, json.loads(obj.Plots or "[]"))], own_warnings(obj))

    @classmethod
    def publish(cls, obj: Any, wording: Wording) -> None:
        """Store it, and as plain text what it says of the governing combination."""
        page = wording.pages[wording.governing]
        tables = {
            wording.worded(title): [list(map(wording.worded, row)) for row in rows]
            for title, rows in (page.tables | wording.overall.tables).items()
        }
        cls.write(
            obj,
            Wording=wording.encode(),
            Tables=json.dumps(tables),
            Plots=json.dumps(wording.plots_of(page)),
            Warnings=list(map(wording.worded, wording.warnings)),
        )

    def texts(self, obj: Any) -> dict[str, Any]:
        """All that it has stored in which an object may be named. A table's header names none."""
        wording = self.wording(obj)
        pages = [
            [page.captions, [[title, rows[1:]] for title, rows in page.tables.items()], page.plots]
            for page in (*wording.pages, wording.overall)
        ]
        return {"pages": pages, "Warnings": wording.warnings}

    def put_texts(self, obj: Any, texts: dict[str, Any]) -> None:
        old, pages = self.wording(obj), []
        for before, (captions, tables, plots) in zip(
            (*old.pages, old.overall), texts["pages"], strict=True
        ):
            pairs = zip(tables, before.tables.values(), strict=True)
            pages.append(
                Page(captions, {key: [own[0], *rows] for (key, rows), own in pairs}, plots)
            )
        combinations = distinctly_named(
            replace(own, name=obj.Document.getObject(own.source).Label) if own.source else own
            for own in old.combinations
        )
        new = replace(old, pages=pages[:-1], overall=pages[-1], combinations=combinations)
        self.publish(obj, replace(new, warnings=texts["Warnings"]))

    @classmethod
    def seal(cls, obj: Any) -> None:
        """Note that it has been solved from the model as it is now."""
        fingerprint = Analysis.fingerprint(obj.Analysis)
        cls.write(obj, Fingerprint=fingerprint, Stamp=_stamp(obj), OutOfDate=False)

    def check(self, obj: Any) -> list[Any]:
        """Compare it with its model. Returns what that depends on."""
        ordered, sign = [], _CHANGED
        with suppress(Exception):  # however the model is broken, it was not when it was solved
            inputs = _inputs(obj)
            ordered = upstream(inputs)
            catch_up(ordered)
            sign = self._difference(obj, inputs, ordered)
        signs = [sign] if sign and obj.Fingerprint else []
        self.write(obj, OutOfDate=bool(sign), Warnings=signs + own_warnings(obj))
        return ordered

    def _difference(self, obj: Any, inputs: list[Any], ordered: list[Any]) -> str:
        stamp = json.loads(obj.Stamp)
        labels = stamp["labels"]
        if (
            labels.keys() != {item.Name for item in inputs}
            or stamp["details"] != _details([obj, *inputs])
            or stamp["solids"] != _solids(inputs)
            or obj.Fingerprint != Analysis.fingerprint(obj.Analysis, labels)
        ):
            return _CHANGED
        sources = [item for item in ordered if not is_ours(item) and is_unsettled(item)]
        for source, digest in zip(sources, digests(sources, ordered), strict=True):
            if digest != stamp["sources"].get(_name(source, obj)):
                return (
                    f"{_OUT_OF_DATE}{source.Label} has been edited since it was solved. "
                    "Recompute the document, and run it again."
                )
        if all(item.Label == labels[item.Name] for item in inputs):
            return ""
        return self._follow_labels(obj, inputs, stamp)

    def _follow_labels(self, obj: Any, inputs: list[Any], stamp: dict[str, Any]) -> str:
        old, texts = stamp["labels"], self.texts(obj)
        counts = Counter(old.values())  # a preference of FreeCAD allows equal labels
        if any(counts[old[item.Name]] > 1 and item.Label != old[item.Name] for item in inputs):
            return f"{_RENAMED}objects that were labelled alike. Run it again."
        new = {old[item.Name]: item.Label for item in inputs}
        # Only warnings name the others, whose labels may well be those of load cases too.
        tabled = {old[item.Name]: item.Label for item in inputs if item.ThinWallType in _TABLED}
        warnings, doubtful = renamed(texts.pop("Warnings"), new)
        texts, more = renamed(texts, tabled)
        if doubtful or more:
            names = ", ".join(f"{new[label]} (was {label})" for label in sorted(doubtful | more))
            return f"{_RENAMED}{names}. Run it again."
        self.put_texts(obj, texts | {"Warnings": warnings})
        obj.Stamp = json.dumps(stamp | {"labels": {item.Name: item.Label for item in inputs}})
        return ""

    def onDocumentRestored(self, obj: Any) -> None:
        super().onDocumentRestored(obj)
        if not (Analysis.holds(obj.Analysis) and hasattr(obj, "Stamp")):
            return
        if obj.OutOfDate:
            # It may have been saved between an edit and the recompute.
            for source in upstream(_inputs(obj)):
                if "Touched" in source.State:
                    mark_changed(source)
        if obj.Fingerprint and not obj.Stamp:  # release 1 kept none
            obj.Stamp = _stamp(obj)
        elif obj.Fingerprint and "solids" not in (stamp := json.loads(obj.Stamp)):
            obj.Stamp = json.dumps(stamp | {"solids": _solids(_inputs(obj))})


def sign_of(obj: Any) -> str:
    """The warning that it is out of date, if it is."""
    return next((text for text in obj.Warnings[:1] if text.startswith(_OUT_OF_DATE)), "")


def own_warnings(obj: Any) -> list[str]:
    return obj.Warnings[bool(sign_of(obj)) :]


def label_of(document: Any, name: str) -> str:
    """An object that has been deleted keeps the label that it was solved with."""
    if obj := document.getObject(name):
        return str(obj.Label)
    solved = [own for own in document.Objects if isinstance(getattr(own, "Proxy", None), Solved)]
    labels = (json.loads(own.Stamp)["labels"].get(name) for own in solved[::-1] if own.Stamp)
    return next(filter(None, labels), name)


def numbers_hold(obj: Any) -> bool:
    return not obj.OutOfDate or sign_of(obj).startswith(_RENAMED)


def _inputs(obj: Any) -> list[Any]:
    return [*Analysis.inputs(Analysis.require(obj.Analysis)).objects, obj.Analysis]


def _stamp(obj: Any) -> str:
    inputs = _inputs(obj)
    ordered = upstream(inputs)
    sources = [item for item in ordered if not is_ours(item)]
    names = [_name(source, obj) for source in sources]
    return json.dumps(
        {
            "labels": {item.Name: item.Label for item in inputs},
            "details": _details([obj, *inputs]),
            "solids": _solids(inputs),
            "sources": dict(zip(names, digests(sources, ordered), strict=True)),
        }
    )


def _details(objects: list[Any]) -> dict[str, dict[str, str]]:
    found = {item.Name: Feature.TYPES[item.ThinWallType].details(item) for item in objects}
    return {name: details for name, details in found.items() if details}


def _solids(objects: list[Any]) -> dict[str, str]:
    """A hole or a stiffener may change while the member stays as it is."""
    return {obj.Name: own for obj in filter(Member.holds, objects) if (own := solid_digest(obj))}


def _name(source: Any, obj: Any) -> str:
    return source.Name if source.Document == obj.Document else source.FullName
