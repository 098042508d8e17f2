"""Gives ThinWall's objects their view providers, whether or not the workbench is active.

It is registered when the package is imported, which may be before the GUI is up, or without one.
"""

from typing import Any

import FreeCAD as App

from ..objects.base import VIEW_HOOKS


def register() -> None:
    VIEW_HOOKS.append(_show)


def _show(obj: Any) -> None:
    if App.GuiUp:
        from .views import show

        show(obj)
