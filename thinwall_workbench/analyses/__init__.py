"""One module for each kind of analysis: its options, and how its results are presented."""

from . import (
    buckling,
    column_check,
    creep,
    harmonic,
    path,
    second_order,
    signature,
    static,
    vibration,
)
from .options import SHELL_MEMBERS

_MODULES = static, second_order, buckling, vibration, column_check, path, creep, harmonic, signature
KINDS = {module.KIND.name: module.KIND for module in _MODULES}
SHELL_KINDS = [name for name, kind in KINDS.items() if SHELL_MEMBERS in kind.options]
