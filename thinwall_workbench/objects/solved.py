"""What results and studies share: they know whether they still match their model."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from .analysis import Analysis
from .base import Feature
from .edits import is_ours, is_unsettled, mark_changed
from .properties import Property
from .upstream import catch_up, digests, upstream

SOLVED_PROPERTIES = (
    Property("OutOfDate", "Bool", "The model has changed since it was solved", output=True),
    Property("Fingerprint", "String", "Of the model as solved", output=True, hidden=True),
    Property("Stamp", "String", "What the fingerprint leaves out", output=True, hidden=True),
    Property("Tables", "String", "As JSON", output=True, hidden=True),
    Property("Plots", "String", "As JSON", output=True, hidden=True),
)
_OUT_OF_DATE = "It is out of date: "
_CHANGED = f"{_OUT_OF_DATE}the model has changed since it was solved. Run it again."
_RENAMED = f"{_OUT_OF_DATE}it has the old names of "


class Solved(Feature):
    """While it is out of date, the first of its warnings says so."""

    def update(self, obj: Any) -> Iterable[str]:
        return obj.Warnings

    def execute(self, obj: Any) -> None:
        self.compute(obj)  # an error must not take the place of the solver's warnings

    def texts(self, obj: Any) -> list[Any]:
        """All that it has stored in which an object may be named."""
        return [json.loads(obj.Tables or "{}"), json.loads(obj.Plots or "[]"), own_warnings(obj)]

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
            or obj.Fingerprint != Analysis.fingerprint(obj.Analysis)
        ):
            return _CHANGED
        sources = [item for item in ordered if not is_ours(item) and is_unsettled(item)]
        for source, digest in zip(sources, digests(sources, ordered), strict=True):
            if digest != stamp["sources"].get(_name(source, obj)):
                return (
                    f"{_OUT_OF_DATE}{source.Label} has been edited since it was solved. "
                    "Recompute the document, and run it again."
                )
        renamed = [item for item in inputs if item.Label != labels[item.Name]]
        text = "\n".join(_strings(self.texts(obj))) if renamed else ""
        names = [
            f"{item.Label} (was {labels[item.Name]})"
            for item in renamed
            if re.search(rf"(?<!\w){re.escape(labels[item.Name])}(?!\w)", text)
        ]
        return f"{_RENAMED}{', '.join(names)}. Run it again." if names else ""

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


def sign_of(obj: Any) -> str:
    """The warning that it is out of date, if it is."""
    return next((text for text in obj.Warnings[:1] if text.startswith(_OUT_OF_DATE)), "")


def own_warnings(obj: Any) -> list[str]:
    return obj.Warnings[bool(sign_of(obj)) :]


def numbers_hold(obj: Any) -> bool:
    return not obj.OutOfDate or sign_of(obj).startswith(_RENAMED)


def labels_of(obj: Any) -> dict[str, str]:
    """By the names of its inputs, what its tables call them."""
    if obj.OutOfDate:
        return json.loads(obj.Stamp or "{}").get("labels", {})
    return {item.Name: item.Label for item in _inputs(obj)}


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
            "sources": dict(zip(names, digests(sources, ordered), strict=True)),
        }
    )


def _details(objects: list[Any]) -> dict[str, dict[str, str]]:
    found = {item.Name: Feature.TYPES[item.ThinWallType].details(item) for item in objects}
    return {name: details for name, details in found.items() if details}


def _name(source: Any, obj: Any) -> str:
    return source.Name if source.Document == obj.Document else source.FullName


def _strings(value: Any) -> list[str]:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return [text for item in value for text in _strings(item)]
    return [value] if isinstance(value, str) else []
