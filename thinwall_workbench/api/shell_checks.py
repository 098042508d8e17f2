"""check_as_shell."""

from typing import Any

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.findings import listed

from ..analyses import KINDS, SHELL_KINDS
from ..analyses.options import MODEL, SHELL_MEMBERS
from ..objects.analysis import SHELLS, Analysis
from ..objects.base import refresh
from ..objects.result import Result
from .results import make_analysis, run, toolbar_options
from .steps import chosen_members, relabel, undo_step

# Of the members that one warning doubts, so many are offered at once.
MOST_OFFERED = 3
_SCOPE = "Members", "Solves", "Combinations", "CombinationTexts"


def check_as_shell(members: Any, like: Any = None) -> Any:
    """Repeat an analysis with these members as shells, and return the new result beside the old.

    `like` is an analysis or its result. One of a kind that has no shell model is repeated as
    buckling, under its loads. Without it, that is the buckling of the whole model.
    """
    with blamed_on("Shell check"):
        if members is None:
            raise InputError("it has no member. Give one, or a list of them.")
        document, shells = chosen_members(members)
        source = like.Analysis if Result.holds(like) else like
        if source is not None:
            Analysis.require(source, document)
    kind = source.Kind if source and source.Kind in SHELL_KINDS else "buckling"
    options = toolbar_options(kind, document)
    values = _settings(source, kind) if source and "Section" not in source.PropertiesList else {}
    values |= {MODEL.property.name: SHELLS, SHELL_MEMBERS.property.name: shells}
    with undo_step(document, "Check as shell"):
        analysis = make_analysis(kind, model=SHELLS, shell_members=shells, **options)
        for name, value in values.items():
            setattr(analysis, name, value)
        wanted = _settings(analysis, kind)
        twins = (own for own in Analysis.all_in(document) if own != analysis and own.Kind == kind)
        if twin := next((own for own in twins if _settings(own, kind) == wanted), None):
            document.removeObject(analysis.Name)
            return run(twin)
        names = listed((member.Label for member in shells), 3)
        refresh(relabel(analysis, f"Shell {kind} analysis of {names}"))
        return relabel(run(analysis), f"Shell {kind} result of {names}")


def offers_of(result: Any) -> dict[str, list[Any]]:
    """The members for which a warning offers the shell model, by its text."""
    wording = Result.wording(result)
    found = {
        wording.worded(text): list(
            filter(None, map(result.Document.getObject, names[:MOST_OFFERED]))
        )
        for text, names in zip(wording.warnings, wording.offers, strict=False)
    }
    return {text: members for text, members in found.items() if members}


def _settings(analysis: Any, kind: str) -> dict[str, Any]:
    """Those of its properties that an analysis of this kind has too."""
    names = (*_SCOPE, *(option.property.name for option in KINDS[kind].options))
    return {name: getattr(analysis, name) for name in names if name in analysis.PropertiesList}
