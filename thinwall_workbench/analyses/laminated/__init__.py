"""Analyses by boundary elements, in one plane: those of laminates, and any harmonic response."""

from dataclasses import replace
from typing import Any

from thinwall_solvers.errors import InputError

from ...objects.analysis import Inputs
from ...objects.layup import is_laminate
from ..kind import Job, Kind
from . import modal, static
from .beams import CLASSICAL, THEORY

_VARIANTS = {
    "static": (static.prepare, static.OUTPUTS),
    "vibration": (modal.prepare_vibration, ()),
    "buckling": (modal.prepare_buckling, ()),
    "second order": (None, ()),
}


def with_laminates(kind: Kind) -> Kind:
    """The same kind, which turns to boundary elements when a member is a laminate."""
    if kind.name not in _VARIANTS:
        return kind
    laminated, outputs = _VARIANTS[kind.name]

    def prepare(model: Inputs, options: dict[str, Any]) -> Job:
        if laminated and any(is_laminate(member.Section) for member in model.members):
            return laminated(model, options)
        if options["theory"] != CLASSICAL:
            raise InputError(
                "the first-order shear theory is for laminates in static, vibration, "
                'buckling and harmonic analyses. Choose "classical".'
            )
        return kind.prepare(model, options)

    return replace(
        kind, options=(*kind.options, THEORY), outputs=(*kind.outputs, *outputs), prepare=prepare
    )
