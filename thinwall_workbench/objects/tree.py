"""The folders of the tree: plain groups, which need no addon. The user's own are left alone."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, ClassVar

import FreeCAD as App

from .edits import is_ours

_GROUP, _KEY, _CASE = "App::DocumentObjectGroup", "ThinWallFolder", "Load case "
_FOLDERS = {
    "Materials": ("Material",),
    "Sections": ("Section", "StandardShape", "Diagram"),
    "Members": ("Member", "Assembly", "Account", "Joints"),
    "Supports": ("Support",),
    "Hinges": ("Hinge", "Correction"),
    "Stiffeners": ("Stiffener",),
    "Masses": ("Mass", "CarriedMass"),
    "Loads": ("Load", "AreaLoad", "SelfWeight", "Settlement"),
    _CASE: (),
    "Combinations": ("Combination",),
    "Analyses": ("Analysis", "Result", "Study"),
}
_BY_TYPE = {kind: key for key, kinds in _FOLDERS.items() for kind in kinds}


def is_folder(obj: Any) -> bool:
    return obj.TypeId == _GROUP and hasattr(obj, _KEY)


def folder_case(obj: Any) -> str:
    """The name of the load case that this is the folder of, if it is one."""
    key = getattr(obj, _KEY) if is_folder(obj) else ""
    return key.removeprefix(_CASE) if key.startswith(_CASE) else ""


def file_away(objects: Iterable[Any]) -> None:
    """Put each in its folder; all at once is much faster."""
    by_key = defaultdict(list)
    for obj in objects:
        by_key[_key_of(obj)].append(obj)
    for key, own in by_key.items():
        root = _root(own[0].Document)
        _folder(root, key).addObjects(own)
        for group in (*filter(is_folder, root.Group), root):
            group.purgeTouched()


def tidy(document: Any) -> None:
    """File what an older release left in the main group, and the loads whose case has changed."""
    root = document.getObject("ThinWall")
    if root is None or root.TypeId != _GROUP:
        return
    folders = list(filter(is_folder, root.Group))
    astray = [
        obj
        for folder in folders
        if _takes_loads(folder)
        for obj in filter(is_ours, folder.Group)
        if _key_of(obj) != getattr(folder, _KEY)
    ]
    file_away([*filter(is_ours, root.Group), *astray])
    # Outside a step, FreeCAD would open one to delete what undo still knows of.
    if App.getActiveTransaction() or document.HasPendingTransaction or not document.UndoMode:
        for folder in folders:
            if not folder.Group:
                document.removeObject(folder.Name)
                root.purgeTouched()


def _takes_loads(folder: Any) -> bool:
    return getattr(folder, _KEY, "") == "Loads" or bool(folder_case(folder))


def _key_of(obj: Any) -> str:
    case = obj.Label if obj.ThinWallType == "LoadCase" else getattr(obj, "Case", "")
    return _CASE + case if case else _BY_TYPE.get(obj.ThinWallType, "Analyses")


def _root(document: Any) -> Any:
    root = document.getObject("ThinWall")
    if root is None or root.TypeId != _GROUP:
        root = document.addObject(_GROUP, "ThinWall")
    return root


def _folder(root: Any, key: str) -> Any:
    for obj in root.Group:
        if is_folder(obj) and getattr(obj, _KEY) == key:
            return obj
    folder = root.Document.addObject(_GROUP, "ThinWallFolder")
    folder.addProperty("App::PropertyString", _KEY, "ThinWall", "What it holds", 0, True, True)
    setattr(folder, _KEY, key)
    # FreeCAD would number a label that is taken, which would spoil the name of a case.
    while root.Document.getObjectsByLabel(key):
        key += " folder"
    folder.Label = key
    root.Group = sorted([*root.Group, folder], key=_rank)
    return folder


def _rank(obj: Any) -> int:
    order, key = list(_FOLDERS), _CASE if folder_case(obj) else getattr(obj, _KEY, "")
    return order.index(key) if key in order else len(order)


class _Watch:
    """A load that is dragged into the folder of a case joins that case."""

    before: ClassVar[set[Any]] = set()

    def slotBeforeChangeObject(self, obj: Any, name: str) -> None:
        if name == "Group" and _takes_loads(obj):
            _Watch.before = set(obj.Group)

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name != "Group" or not _takes_loads(obj):
            return
        if not (obj.Document.Restoring or obj.Document.Transacting):
            for item in filter(is_ours, set(obj.Group) - _Watch.before):
                if getattr(item, "Case", folder_case(obj)) != folder_case(obj):
                    item.Case = folder_case(obj)
        _Watch.before = set()


App.addDocumentObserver(_Watch())
