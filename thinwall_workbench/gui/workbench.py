"""The workbench in FreeCAD's list."""

from itertools import chain

import FreeCADGui as Gui

from .qt import icon_path


class ThinWallWorkbench(Gui.Workbench):
    MenuText = "ThinWall"
    ToolTip = "Torsion and buckling of thin-walled beams"
    Icon = icon_path("ThinWall")

    def Initialize(self) -> None:
        from .commands import GROUPS
        from .result_commands import EXAMPLE_COMMANDS, RESULT_COMMANDS

        groups = dict(
            zip(
                ("sections", "model", "analyses", "results"),
                (*GROUPS, RESULT_COMMANDS),
                strict=True,
            )
        )
        for command in (*chain(*groups.values()), *EXAMPLE_COMMANDS):
            Gui.addCommand(command.name, command)
        for title, group in groups.items():
            self.appendToolbar(f"ThinWall {title}", [command.name for command in group])
        self.appendMenu(
            "&ThinWall",
            [name for group in groups.values() for name in (*(c.name for c in group), "Separator")],
        )
        self.appendMenu(["&ThinWall", "Examples"], [command.name for command in EXAMPLE_COMMANDS])

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    # It may be installed twice: in Mod, and by pip.
    if ThinWallWorkbench.__name__ not in Gui.listWorkbenches():
        Gui.addWorkbench(ThinWallWorkbench())
