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
from ..objects.analysis import BEAMS, FURTHER_OPTIONS, OPTIONS, SHELLS
from ..objects.base import Feature
from ..objects.factors import factors_text, parse_factors
from ..objects.member import Member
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


def members_option(keyword: str, label: str) -> Option:
    def checked(value: Any) -> list[Any]:
        given = value if isinstance(value, list | tuple) else [] if value is None else [value]
        return list(dict.fromkeys(map(Member.require, given)))

    return _option(keyword, "LinkListGlobal", label, [], checked)


def text_option(keyword: str, label: str, parse: Callable[[str], object]) -> Option:
    """Kept as it was typed, once `parse` has accepted it."""

    def checked(value: Any) -> str:
        if isinstance(value, Iterable) and not isinstance(value, str):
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
    """Such as "1.35 G + 1.5 Q". Only the run, which knows the cases, can check its names."""
    return parse_factors(text)


def factors_option(keyword: str, label: str) -> Option:
    """A combination, as text or as a dict."""
    option = text_option(keyword, label, combination)
    return replace(
        option, checked=lambda x: option.checked(factors_text(x) if isinstance(x, Mapping) else x)
    )


def further(option: Option) -> Option:
    """For one that released analyses lack, so that adding it leaves their results as they are."""
    return replace(option, property=replace(option.property, group=FURTHER_OPTIONS))


COMBINATION = factors_option("combination", "Combination, as 1.35 G + 1.5 Q")
SHEAR_STRAIN = further(flag_option("shear_strain", "Shear strain"))
PLANE = choice_option("plane", "Only in the plane", "none", "XY", "XZ", "YZ")
FRAME = COMBINATION, PLANE, SHEAR_STRAIN
"""What `job_of` reads."""
MODEL = further(choice_option("model", "Model", BEAMS, SHELLS))
SHELL_MEMBERS = further(members_option("shell_members", "Shell members"))
THEORY = choice_option("theory", "Theory, for laminates", CLASSICAL, FIRST_ORDER)
