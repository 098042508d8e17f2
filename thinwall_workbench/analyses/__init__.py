"""One module for each kind of analysis: from document objects to the solver, and back."""

from . import buckling, static

KINDS = {kind.name: kind for kind in (buckling.KIND, static.KIND)}
