"""Task panels. Edits show at once; OK keeps them as one undo step, and Cancel takes them back."""

from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from ..focus import follow_panel
from .actions import HingePanel, MassPanel, StiffenerPanel, SupportPanel
from .analysis import AnalysisPanel
from .carried import CarriedMassPanel
from .cases import CasesPanel
from .correction import CorrectionPanel
from .joints import JointsPanel
from .loads import AreaLoadPanel, LoadPanel, SelfWeightPanel, SettlementPanel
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
    "AreaLoad": AreaLoadPanel,
    "Settlement": SettlementPanel,
    "LoadCase": CasesPanel,
    "Combination": CasesPanel,
    "Hinge": HingePanel,
    "Stiffener": StiffenerPanel,
    "Correction": CorrectionPanel,
    "Mass": MassPanel,
    "CarriedMass": CarriedMassPanel,
    "Joints": JointsPanel,
    "Assembly": JointsPanel,
    "Account": JointsPanel,
    "Analysis": AnalysisPanel,
    "Study": StudyPanel,
    "Result": ResultPanel,
}


def open_panel(obj: Any, *others: Any) -> Any:
    """The panel closes the transaction that is open."""
    panel = PANELS[obj.ThinWallType](obj, *others)
    panel.show()
    follow_panel(obj, panel.form)
    return panel


def edit(obj: Any) -> None:
    if not Gui.Control.activeDialog():
        App.setActiveTransaction(f"Edit {obj.Label}", True)
        open_panel(obj)
