"""One module for each kind of analysis: from document objects to the solver, and back."""

from . import buckling, column_check, creep, path, second_order, signature, static, vibration
from .laminated import harmonic, with_laminates

KINDS = {
    module.KIND.name: with_laminates(module.KIND)
    for module in (
        static,
        second_order,
        buckling,
        vibration,
        column_check,
        path,
        creep,
        harmonic,
        signature,
    )
}
