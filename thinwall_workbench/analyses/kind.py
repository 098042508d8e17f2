"""What a kind of analysis provides."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from thinwall_solvers.errors import InputError

from ..objects.analysis import OPTIONS, Model
from ..objects.properties import Property
from ..objects.record import Record


@dataclass(frozen=True)
class Option:
    keyword: str
    property: Property
    default: Any
    checked: Callable[[Any], Any]
    """Turns what a user gave into the property's value, or raises."""


def count_option(keyword: str, doc: str, default: int, most: int) -> Option:
    def checked(value: Any) -> int:
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or not 1 <= int(value) <= most
        ):
            raise InputError(f"{keyword} is {value!r}. Give a whole number from 1 to {most}.")
        return int(value)

    return Option(
        keyword, Property(keyword.capitalize(), "Integer", doc, OPTIONS), default, checked
    )


@dataclass(frozen=True)
class Outcome:
    record: Record
    values: dict[str, Any]
    """For the kind's outputs."""
    warnings: list[str]


@dataclass(frozen=True)
class Kind:
    name: str
    options: tuple[Option, ...]
    outputs: tuple[Property, ...]
    solve: Callable[[Model, dict[str, Any]], Outcome]
    """Takes the options by keyword, and changes nothing in the document."""
