"""The calculation report: one HTML file, with its figures inside."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import FreeCAD as App

from ..analyses import readout
from ..objects.result import Result
from ..paths import version
from . import account, loading, outcome, page, sections, structure
from .result_tables import headline
from .scope import Scope

_NOTE = "These are results of an elastic or viscoelastic theory, not design resistances."


@dataclass(frozen=True)
class TitleBlock:
    project: str
    author: str
    date: str
    revision: str


def report_html(solved: Sequence[Any], block: TitleBlock, left_out: Sequence[Any] = ()) -> str:
    """Of results and studies of one document. `left_out` are studies that are not current."""
    scope = Scope(list(dict.fromkeys(obj.Analysis for obj in solved)))
    parts: list[tuple[str, Iterable[str]]] = [
        ("Summary and warnings", _summary(solved, left_out)),
        ("Model", structure.chapter(scope)),
        ("Solids", account.chapter(scope)),
        ("Sections", sections.chapter(scope)),
        ("Loads", loading.chapter(scope)),
        ("Combinations", loading.combinations(scope)),
    ]
    for obj in solved:
        write = outcome.chapter if Result.holds(obj) else outcome.study_chapter
        parts.append((obj.Label, write(scope, obj)))
    chapters = [(title, text) for title, own in parts if (text := "\n".join(filter(None, own)))]
    body = [_title_block(solved[0].Document, block), page.contents(title for title, _ in chapters)]
    for number, (title, text) in enumerate(chapters, 1):
        body += page.chapter(number, title), text
    footer = " · ".join(filter(None, [block.project[:70], block.revision[:20], block.date[:20]]))
    return page.page(f"Calculation report: {block.project}", footer, body)


def _title_block(document: Any, block: TitleBlock) -> str:
    optional = {
        "Description": document.Comment,
        "Company": document.Company,
        "Revision": block.revision,
        "File": Path(document.FileName).name,
    }
    return page.facts(
        [
            ("Project", block.project),
            *((key, text) for key, text in optional.items() if text),
            ("Author", block.author),
            ("Checked by", ""),
            ("Date", block.date),
            ("Program", f"ThinWall version {version()}, in FreeCAD {'.'.join(App.Version()[:3])}"),
        ]
    )


def _summary(solved: Sequence[Any], left_out: Sequence[Any]) -> Iterator[str]:
    warnings = {obj: readout.warnings(obj) for obj in solved}
    shared: dict[tuple[str, ...], dict[str, None]] = {}
    for obj, texts in warnings.items():
        yield page.table(headline(obj)) if Result.holds(obj) else page.heading(obj.Label)
        owners = {t: tuple(o.Label for o, own in warnings.items() if t in own) for t in texts}
        for text, labels in owners.items():
            if len(labels) == 1:
                yield page.paragraph(text, "warning")
            else:
                shared.setdefault(labels, {})[text] = None
        if not texts:
            yield page.paragraph("There are no warnings.")
        elif any(len(labels) > 1 for labels in owners.values()):
            yield page.paragraph("Warnings that it shares with others are at the chapter's end.")
    for labels, common in shared.items():
        yield page.heading(f"Warnings of {', '.join(labels[:-1])} and {labels[-1]}")
        yield from (page.paragraph(text, "warning") for text in common)
    for study in left_out:
        yield page.paragraph(f"{study.Label} is out of date, and is left out.", "warning")
    yield page.paragraph(_NOTE)
