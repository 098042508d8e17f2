"""Which of the user's objects have been edited since they were last recomputed.

FreeCAD's own mark will not do: 1.0 sets it on whole files that older versions saved.
"""

from typing import Any

import FreeCAD as App

_HARMLESS = {"Shape", "Placement", "Label", "Label2", "Visibility", "_GroupTouched"}
_edited: set[tuple[str, str]] = set()


def awaits_recompute(source: Any) -> bool:
    return any(
        obj.MustExecute
        and obj.TypeId != "Part::Feature"
        and (obj.Document.Name, obj.Name) in _edited
        for obj in [source, *source.OutListRecursive]
    )


class _Watch:
    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name not in _HARMLESS and not (obj.Document.Restoring or App.isRestoring()):
            _edited.add((obj.Document.Name, obj.Name))
        elif (
            name == "Placement"
            and obj.hasExtension("App::GeoFeatureGroupExtension")
            and not obj.Document.Restoring
        ):
            # Moving a Part touches nothing in it, so FreeCAD would leave the members behind.
            for user in (user for inner in obj.OutListRecursive for user in inner.InList):
                if hasattr(user, "ThinWallType"):
                    user.touch()

    def slotRecomputedObject(self, obj: Any) -> None:
        _edited.discard((obj.Document.Name, obj.Name))

    def slotDeletedDocument(self, document: Any) -> None:
        _edited.difference_update([key for key in _edited if key[0] == document.Name])


App.addDocumentObserver(_Watch())
