"""The options of analyses: a keyword in a macro, a property in the document, a row in the panel."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from thinwall_solvers.analyses.linear import CLASSICAL, FIRST_ORDER
from thinwall_solvers.errors import InputError
from thinwall_solvers.model.arguments import one_of

from .. import units
from ..objects.analysis import OPTIONS
from ..objects.base import Feature
from ..objects.properties import Property


@dataclass(frozen=True)
class Option:
    keyword: str
    property: Property
    default: Any
    checked: Callable[[Any], Any]
    """Turns what a user gave into the property's value, or raises."""
    target: type[Feature] | None = None
    """What it links to, if it is a link."""

    def ensured_on(self, analysis: Any) -> Property:
        """Its property, which is added with the default if the analysis is older than it."""
        if self.property.name not in analysis.PropertiesList:
            self.property.add_to(analysis)
            self.property.write(analysis, self.default)
        return self.property


def _option(
    keyword: str, kind: Any, label: str, default: Any, checked: Callable[[Any], Any]
) -> Option:
    name = "".join(word[0].upper() + word[1:] for word in keyword.split("_"))
    return Option(keyword, Property(name, kind, label, OPTIONS), default, checked)


def count_option(keyword: str, label: str, default: int, most: int) -> Option:
    def checked(value: Any) -> int:
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or not 1 <= int(value) <= most
        ):
            raise InputError(f"{keyword} is {value!r}. Give a whole number from 1 to {most}.")
        return int(value)

    return _option(keyword, "Integer", label, default, checked)


def flag_option(keyword: str, label: str, default: bool = False) -> Option:
    def checked(value: Any) -> bool:
        if value not in (True, False):
            raise InputError(f"{keyword} is {value!r}. Give True or False.")
        return bool(value)

    return _option(keyword, "Bool", label, default, checked)


def choice_option(keyword: str, label: str, *choices: str) -> Option:
    return _option(
        keyword,
        choices,
        label,
        choices[0],
        lambda value: one_of(choices[0] if value is None else value, choices, keyword),
    )


def number_option(
    keyword: str, label: str, dimension: units.Dimension, default: float = 0.0, signed: bool = False
) -> Option:
    def checked(value: Any) -> float:
        number = units.read(default if value is None else value, dimension, keyword)
        if number < 0 and not signed:
            raise InputError(f"{keyword} is negative. Give a positive value.")
        return number

    return _option(keyword, dimension, label, default, checked)


def link_option(keyword: str, label: str, target: type[Feature]) -> Option:
    return replace(_option(keyword, "LinkGlobal", label, None, target.require), target=target)


def text_option(keyword: str, label: str, parse: Callable[[str], object]) -> Option:
    """Kept as it was typed, once `parse` has accepted it."""

    def checked(value: Any) -> str:
        if isinstance(value, Mapping):
            value = " + ".join(f"{factor} {name}" for name, factor in value.items())
        elif isinstance(value, Iterable) and not isinstance(value, str):
            value = "; ".join(map(str, value))
        text = "" if value is None else str(value).strip()
        parse(text)
        return text

    return _option(keyword, "String", label, "", checked)


def ratio(text: str) -> float:
    """Such as "1/200" or "0.005"; nothing is zero."""
    top, slash, bottom = (text or "0").partition("/")
    divisor = units.read(bottom, units.NUMBER, "a ratio") if slash else 1.0
    if divisor == 0:
        raise InputError(f"{text!r} divides by zero. Give a ratio such as 1/200.")
    return units.read(top, units.NUMBER, "a ratio") / divisor


def length_or_share(text: str) -> float | str:
    """Such as "12 mm" or "L/300", as the solvers take a bow."""
    if not re.match(r"[-+]?\s*L\s*/", text, re.I):
        return units.read(text or 0, units.LENGTH, "a bow")
    share = ratio(re.sub(r"\s*L", "1", text, count=1, flags=re.I))
    return f"{'-' * (share < 0)}L/{1 / abs(share)!r}"


def combination(text: str) -> dict[str, float]:
    """Such as "1.35 G + 1.5 Q": a factor for each load case."""
    factors: dict[str, float] = {}
    for term in filter(None, map(str.strip, re.sub(r"(^|\s)-\s*(?=\S)", r"+-", text).split("+"))):
        match = re.fullmatch(
            r"(-?)([0-9]*[.,]?[0-9]+(?:e-[0-9]+)?)?[\s*·×]*([^\W\d].*)", term, re.S
        )
        if not match:
            raise InputError(
                f"{term!r} is no load case with a factor. Give such as 1.35 G + 1.5 Q."
            )
        size = float((match[2] or "1").replace(",", "."))
        factors[match[3]] = factors.get(match[3], 0) + (-size if match[1] else size)
    return factors


COMBINATION = text_option("combination", "Combination, as 1.35 G + 1.5 Q", combination)
PLANE = choice_option("plane", "Only in the plane", "none", "XY", "XZ", "YZ")
THEORY = choice_option("theory", "Theory, for laminates", CLASSICAL, FIRST_ORDER)
