"""ThinWall's macro API. The names in `__all__` stay supported; all the rest is internal."""

from . import paths  # noqa: F401 (first, since it puts the solvers on the path)

# isort: split
from thinwall_solvers.errors import (
    ConvergenceError,
    GeometryError,
    InputError,
    InstabilityError,
    MechanismError,
    ThinWallError,
    UnitError,
)

from .api.actions import (
    make_area_load,
    make_hinge,
    make_load,
    make_mass,
    make_self_weight,
    make_settlement,
    make_stiffener,
    make_support,
)
from .api.assembly import carry_left_out, show_account
from .api.cases import make_combination, make_combinations, make_load_case
from .api.corrections import drop_solids, take_solids
from .api.examples import make_example
from .api.exports import export, export_calculix, make_spreadsheet, report
from .api.feet import support_feet
from .api.joints import join_members, pin_joint, separate_members
from .api.laminates import make_laminate
from .api.materials import make_material
from .api.members import edit_members, make_member, make_members, show_joints
from .api.probing import envelope, probe, reaction
from .api.results import make_analysis, run
from .api.section_tools import (
    make_centerline_section,
    make_diagram,
    make_standard_section,
    section_inertia,
    section_walls,
)
from .api.sections import make_section
from .api.shell_checks import check_as_shell
from .api.shells import make_shell
from .api.studies import make_study, run_study
from .gui.hook import register as _register_views
from .gui.pasting import register as _register_pasting
from .objects.upkeep import recover_open_documents as _recover

__all__ = [
    "ConvergenceError",
    "GeometryError",
    "InputError",
    "InstabilityError",
    "MechanismError",
    "ThinWallError",
    "UnitError",
    "carry_left_out",
    "check_as_shell",
    "drop_solids",
    "edit_members",
    "envelope",
    "export",
    "export_calculix",
    "join_members",
    "make_analysis",
    "make_area_load",
    "make_centerline_section",
    "make_combination",
    "make_combinations",
    "make_diagram",
    "make_example",
    "make_hinge",
    "make_laminate",
    "make_load",
    "make_load_case",
    "make_mass",
    "make_material",
    "make_member",
    "make_members",
    "make_section",
    "make_self_weight",
    "make_settlement",
    "make_shell",
    "make_spreadsheet",
    "make_standard_section",
    "make_stiffener",
    "make_study",
    "make_support",
    "pin_joint",
    "probe",
    "reaction",
    "report",
    "run",
    "run_study",
    "section_inertia",
    "section_walls",
    "separate_members",
    "show_account",
    "show_joints",
    "support_feet",
    "take_solids",
]

_register_views()
_register_pasting()
_recover()
