"""The account of a model's solids."""

from typing import Any

from ..objects.assembly import USUAL_GAP, Assembly
from ..objects.base import refresh


def record_solids(document: Any, sources: list[Any], gap: float | None) -> None:
    """Add these objects to the document's assembly, which is made if there is none."""
    assembly = Assembly.of(document) or Assembly.create(document, Gap=USUAL_GAP)
    Assembly.write(assembly, Sources=list(dict.fromkeys([*assembly.Sources, *sources])))
    if gap is not None:
        Assembly.write(assembly, Gap=gap)
    refresh(assembly)
