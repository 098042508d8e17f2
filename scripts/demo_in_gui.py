"""The part of scripts/demo that runs inside FreeCAD."""

import os
import runpy
from pathlib import Path

import FreeCADGui as Gui

ROOT = Path(os.environ["THINWALL_ROOT"])


def demo() -> int:
    document = runpy.run_path(str(ROOT / "examples" / "channel_column.py"))["doc"]
    view = Gui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    view.fitAll()
    Gui.updateGui()
    stem = Path(os.environ["THINWALL_OUTPUT"]) / "channel_column"
    document.saveAs(f"{stem}.FCStd")
    view.saveImage(f"{stem}.png", 1400, 900, "White")
    print(f"Wrote {stem}.FCStd and {stem}.png")
    return 0


runpy.run_path(str(ROOT / "scripts" / "unattended.py"))["run_and_exit"](demo)
