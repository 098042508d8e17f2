"""All the text of a result or a study, with its numbers and the names of combinations as marks."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from itertools import count
from typing import Any, TypeAlias

from .tables import worded

Rows: TypeAlias = list[list[str]]
"""The first is the header."""
ENVELOPE = "Envelope"
_COMBINATION = re.compile(r"⟦#([0-9]+)⟧")


@dataclass(frozen=True)
class Loading:
    """One combination, as it was solved."""

    name: str = ""
    """Empty where the loads have no cases, or do not count."""
    factors: dict[str, float] = field(default_factory=dict)
    """Empty for all loads as they are."""
    text: str = ""
    limit_state: str = ""
    source: str = ""
    """The Name of its object, if it has one."""

    @property
    def title(self) -> str:
        if self.name == self.text:
            return self.name and f"Combination {self.text}"
        return f"{self.name}: {self.text}"


@dataclass(frozen=True)
class Page:
    captions: list[str] = field(default_factory=list)
    """For each state lines of text, the first of which is a title."""
    tables: dict[str, Rows] = field(default_factory=dict)
    plots: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Wording:
    """The field names, here and in its parts, are in the file format."""

    pages: list[Page]
    """One for each combination."""
    warnings: list[str]
    combinations: list[Loading] = field(default_factory=lambda: [Loading()])
    overall: Page = field(default_factory=Page)
    """Of several combinations. It has a caption if their envelope can be drawn."""
    governing: int = 0
    governing_outputs: dict[str, int] = field(default_factory=dict)
    governing_members: list[int] = field(default_factory=list)
    offers: list[list[str]] = field(default_factory=list)
    """For each of the first warnings, the Names of the members that it would have as shells."""

    @property
    def names(self) -> list[str]:
        return [own.name for own in self.combinations]

    def named(self, text: str) -> str:
        return _COMBINATION.sub(lambda match: self.combinations[int(match[1])].name, text)

    def worded(self, text: str) -> str:
        return worded(self.named(text))

    def plots_of(self, page: Page) -> list[dict[str, Any]]:
        return [
            plot | {"series": [own | {"label": worded(own["label"])} for own in plot["series"]]}
            for plot in page.plots
        ]

    def encode(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)


def distinctly_named(combinations: Iterable[Loading]) -> list[Loading]:
    found: dict[str, Loading] = {}
    for own in combinations:
        names = (f"{own.name} ({k})" if k > 1 else own.name for k in count(1))
        name = next(name for name in names if name not in found and name != ENVELOPE)
        found[name] = replace(own, name=name)
    return list(found.values())


def name_mark(combination: int) -> str:
    """It stands for the name, which may change."""
    return f"⟦#{combination}⟧"


@lru_cache(maxsize=8)
def decode_wording(text: str) -> Wording:
    parts = json.loads(text)
    parts["pages"] = [Page(**own) for own in parts["pages"]]
    parts["combinations"] = [Loading(**own) for own in parts["combinations"]]
    return Wording(**parts | {"overall": Page(**parts["overall"])})
