"""What a kind of analysis provides."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..display.record import Record
from ..objects.analysis import Inputs
from ..objects.properties import Property
from ..translate import model_of
from .options import Option, combination

Table = list[list[str]]
"""The first row is the header."""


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
    record: Record
    values: dict[str, Any]
    """For the kind's outputs."""
    warnings: list[str]
    tables: dict[str, Table] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)


@dataclass(frozen=True)
class Job:
    solve: Callable[[], Any]
    """Touches no document and pickles, so it can run in another thread or process."""
    present: Callable[[Any], Outcome]


def job_of(
    analysis: Callable[..., Any],
    present: Callable[[Inputs, Any], Outcome],
    inputs: Inputs,
    options: dict[str, Any],
    **keywords: Any,
) -> Job:
    """`analysis` is a function of the solver package, which takes these keywords."""
    model, factors = model_of(inputs, options["plane"]), combination(options["combination"])
    return Job(partial(analysis, model, factors, **keywords), partial(present, inputs))


@dataclass(frozen=True)
class Kind:
    name: str
    options: tuple[Option, ...]
    outputs: tuple[Property, ...]
    prepare: Callable[[Inputs, dict[str, Any]], Job]
    """Takes the options by keyword, and changes nothing in the document."""
    defaults: Callable[[Any, list[Any], dict[str, Any]], dict[str, Any]] | None = None
    """For options that depend on the document, the chosen members and the options given."""


def output(name: str, kind: Any, doc: str) -> Property:
    return Property(name, kind, doc, "Results", output=True)
