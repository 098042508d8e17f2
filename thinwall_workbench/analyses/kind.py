"""What a kind of analysis provides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import Any, Generic, TypeAlias, TypeVar

import thinwall_solvers as ts
from thinwall_solvers.findings import Finding

from ..display.record import Record
from ..display.wording import Loading, Rows
from ..objects.analysis import SHELLS, Inputs
from ..objects.properties import Property
from ..translate import model_of
from ..units import NUMBER, Dimension
from .loadings import loadings_of, single_loading
from .options import Option

Presented = TypeVar("Presented")
Severity: TypeAlias = Callable[[dict[str, Any]], Any]
"""From the outputs under one combination: something that is greatest for the worst, or a list with
one of those for each entry of a list."""


@dataclass(frozen=True)
class Series:
    label: str
    x: list[float]
    y: list[float]
    marks: bool = False
    """Single points, not a line."""


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False


@dataclass(frozen=True)
class Outcome:
    """Of one combination. Numbers in its captions and tables are marks."""

    record: Record
    values: dict[str, Any]
    """For the kind's outputs."""
    findings: Iterable[Finding]
    tables: dict[str, Rows] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)
    loading: Loading = field(default_factory=Loading)


@dataclass(frozen=True)
class Job(Generic[Presented]):
    solve: Callable[[], Any]
    """Touches no document and pickles, so it can run in another thread or process."""
    present: Callable[[Any], Presented]


Prepared: TypeAlias = Job[list[Outcome]]


def job_of(
    analysis: Callable[..., Any],
    present: Callable[[Inputs, Any], Outcome],
    inputs: Inputs,
    options: dict[str, Any],
    **keywords: Any,
) -> Prepared:
    """`analysis` is a function of the solver package, which takes these keywords."""
    model = model_of(inputs, options["plane"], options["shear_strain"])
    if options.get("model") == SHELLS:
        chosen = set(options["shell_members"] or ())
        pairs = zip(inputs.members, model.members, strict=True)
        keywords["shells"] = [member for obj, member in pairs if obj in chosen] if chosen else "all"
    if loadings := loadings_of(inputs, options):
        factors = {own.name: own.factors for own in loadings}
        return Job(
            partial(ts.solve_combinations, analysis, model, factors, **keywords),
            lambda found: [replace(present(inputs, found[o.name]), loading=o) for o in loadings],
        )
    one = single_loading(inputs, options)
    return Job(
        partial(analysis, model, one.factors, **keywords),
        lambda found: [replace(present(inputs, found), loading=one)],
    )


@dataclass(frozen=True)
class Output(Property):
    severity: Severity | None = None
    """Which combination gives it; by default the one that governs the analysis."""
    column: str = ""
    """Its heading, if it is in the tables that compare combinations."""
    of: Dimension = NUMBER
    """The dimension of its numbers, if its type does not tell."""


@dataclass(frozen=True)
class Kind:
    name: str
    options: tuple[Option, ...]
    outputs: tuple[Output, ...]
    prepare: Callable[[Inputs, dict[str, Any]], Prepared]
    """Takes the options by keyword, and changes nothing in the document."""
    severity: Severity
    """Which combination governs."""
    member_severity: Severity | None = None
    """Which one governs each member."""
    envelope: Callable[[dict[str, Any], dict[str, str]], str] | None = None
    """If its forces have an envelope: the caption, from the outputs and the combination of each."""
    usual_combinations: str | None = None
    """Those that an analysis from the toolbar solves, if the document has any."""
    defaults: Callable[[Any, list[Any], dict[str, Any]], dict[str, Any]] | None = None
    """For options that depend on the document, the chosen members and the options given."""


def output(
    name: str,
    kind: Any,
    doc: str,
    severity: Severity | None = None,
    column: str = "",
    of: Dimension = NUMBER,
) -> Output:
    return Output(name, kind, doc, "Results", True, severity=severity, column=column, of=of)


def greatest(name: str) -> Severity:
    return lambda values: values[name]


def least(name: str) -> Severity:
    """Of a list its first entry counts, and an empty one is harmless."""
    return lambda values: -first_of(values[name])


def first_of(value: Any) -> float:
    return next(iter(value), inf) if isinstance(value, list) else value
