"""Task panels. Edits show at once; OK keeps them as one undo step, and Cancel takes them back."""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from .actions import HingePanel, LoadPanel, MassPanel, SelfWeightPanel, SupportPanel
from .analysis import AnalysisPanel
from .joints import JointsPanel
from .material import MaterialPanel
from .member import MemberPanel
from .panel import Panel
from .result import ResultPanel
from .section import DiagramPanel, SectionPanel, StandardShapePanel
from .study import StudyPanel

PANELS: dict[str, type[Panel]] = {
    "Material": MaterialPanel,
    "Section": SectionPanel,
    "StandardShape": StandardShapePanel,
    "Diagram": DiagramPanel,
    "Member": MemberPanel,
    "Support": SupportPanel,
    "Load": LoadPanel,
    "SelfWeight": SelfWeightPanel,
    "Hinge": HingePanel,
    "Mass": MassPanel,
    "Joints": JointsPanel,
    "Analysis": AnalysisPanel,
    "Study": StudyPanel,
    "Result": ResultPanel,
}


def open_panel(obj: Any) -> Any:
    """The panel closes the transaction that is open."""
    Gui.Control.showDialog(panel := PANELS[obj.ThinWallType](obj))
    return panel


def edit(obj: Any) -> None:
    if not Gui.Control.activeDialog():
        App.setActiveTransaction(f"Edit {obj.Label}", True)
        open_panel(obj)
