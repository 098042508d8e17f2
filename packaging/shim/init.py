"""FreeCAD restores the objects of a pip-installed addon only if their modules are imported."""

import thinwall_workbench  # noqa: F401
