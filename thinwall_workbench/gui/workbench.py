"""The workbench in FreeCAD's list."""

import FreeCADGui as Gui

from .qt import icon_path


class ThinWallWorkbench(Gui.Workbench):
    MenuText = "ThinWall"
    ToolTip = "Torsion and buckling of thin-walled beams"
    Icon = icon_path("ThinWall")

    def Initialize(self) -> None:
        from .commands import GROUPS

        names = []
        for group in GROUPS:
            for command in group:
                Gui.addCommand(command.name, command)
            names += ["Separator", *(command.name for command in group)]
        self.appendToolbar("ThinWall", names[1:])
        self.appendMenu("&ThinWall", names[1:])

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    # It may be installed twice: in Mod, and by pip.
    if ThinWallWorkbench.__name__ not in Gui.listWorkbenches():
        Gui.addWorkbench(ThinWallWorkbench())
