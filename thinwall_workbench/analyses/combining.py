"""From the outcomes of all combinations to one answer, with the worst of each output."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from thinwall_solvers.findings import Finding, listed

from ..display.record import Record
from ..display.tables import mark
from ..display.wording import Page, Rows, Wording, name_mark
from ..units import Dimension, warnings_of
from .kind import Kind, Outcome, Output, Severity, first_of

COMBINATIONS, WORST_BY_MEMBER = "Combinations", "Worst by member"
# A warning names so many combinations, and counts the rest.
NAMED = 8


@dataclass(frozen=True)
class Answer:
    records: list[Record]
    values: dict[str, Any]
    wording: Wording

    @property
    def record(self) -> Record:
        return self.records[self.wording.governing]


def combine(kind: Kind, outcomes: list[Outcome], names: Mapping[str, str]) -> Answer:
    """`names` has the Name of each member, by its label."""
    found = [own.values for own in outcomes]
    # The worst first. Sorting is stable, so of equal ones the first governs.
    order = sorted(range(len(found)), key=lambda k: kind.severity(found[k]), reverse=True)
    values, governing = {}, {}
    for known in kind.outputs:
        if own := [k for k in order if known.name in found[k]]:
            worst = _worst(known.severity, found, own) if known.severity else own[0]
            if isinstance(worst, list):
                values[known.name] = [found[k][known.name][row] for row, k in enumerate(worst)]
            else:
                values[known.name], governing[known.name] = found[worst][known.name], worst
    members = _worst(kind.member_severity, found, order) if kind.member_severity else []
    warnings = list(_warnings(outcomes, order))
    wording = Wording(
        list(map(_page, outcomes)),
        [text for text, _ in warnings],
        [own.loading for own in outcomes],
        governing=order[0],
        governing_outputs=governing,
        governing_members=members,
        offers=[[names[label] for label in own.shell_members] for _, own in warnings],
    )
    if len(outcomes) > 1:
        wording = replace(wording, overall=_overall(kind, outcomes, values, wording))
    records = [
        replace(own.record, captions=np.array(list(map(wording.worded, own.record.captions))))
        for own in outcomes
    ]
    return Answer(records, values, wording)


def _worst(severity: Severity, found: list[dict[str, Any]], among: list[int]) -> Any:
    """The combination, or for a list one for each entry. A list that is cut short has no say."""
    sizes = {k: severity(found[k]) for k in among}
    if not isinstance(sizes[among[0]], list):
        return max(among, key=sizes.__getitem__)
    count = max(map(len, sizes.values()))
    whole = [k for k in among if len(sizes[k]) == count]
    return [max((sizes[k][row], -n, k) for n, k in enumerate(whole))[2] for row in range(count)]


def _page(outcome: Outcome) -> Page:
    tables = {title: rows for title, rows in outcome.tables.items() if len(rows) > 1}
    return Page(outcome.record.captions.tolist(), tables, list(map(asdict, outcome.plots)))


def _warnings(outcomes: list[Outcome], order: list[int]) -> Iterator[tuple[str, Finding]]:
    """Each once, in the words of the worst combination that has it."""
    alike: dict[Any, dict[int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
    for k in order:
        for finding in outcomes[k].findings:
            alike[_subject(finding) if len(order) > 1 else finding][k].append(finding)
    for found in alike.values():
        (worst, texts), *others = ((k, warnings_of(own, mark)) for k, own in found.items())
        if any(own != texts for _, own in others):
            rest = _names(sorted(k for k, _ in others), len(order) - 1, "all the others")
            texts = [f"Under {name_mark(worst)}: {text} Likewise under {rest}." for text in texts]
        elif len(found) < len(order):
            texts = [f"Under {_names(sorted(found))}: {text}" for text in texts]
        yield from zip(texts, found[worst], strict=True)


def _subject(finding: Finding) -> Any:
    """What it says of which object, whatever the numbers and the others that it names."""
    others = "more", "shell_members"
    words = [x for key, x in finding.values.items() if isinstance(x, str) and key not in others]
    return finding.template, *words


def _names(combinations: list[int], count: int = 0, everyone: str = "") -> str:
    is_all = len(combinations) == count > 2
    return everyone if is_all else listed(map(name_mark, combinations), NAMED)


def _overall(kind: Kind, outcomes: list[Outcome], values: dict[str, Any], words: Wording) -> Page:
    columns = [known for known in kind.outputs if known.column and known.name in values]
    whole = [known for known in columns if known.name in words.governing_outputs]
    rows: Rows = [["Combination", "Factors", "Limit state", *(known.column for known in whole)]]
    for k, own in enumerate(outcomes):
        cells = [output_cell(known, own.values.get(known.name, "")) for known in whole]
        rows.append([name_mark(k), own.loading.text, own.loading.limit_state, *cells])
    tables = {COMBINATIONS: rows}
    if by_member := [own for own in columns if own not in whole and values[own.name]]:
        tables[WORST_BY_MEMBER] = [["Member", *(o.column for o in by_member), "Combination"]] + [
            [label, *(output_cell(o, values[o.name][row]) for o in by_member), name_mark(k)]
            for row, (label, k) in enumerate(
                zip(values["MemberLabels"], words.governing_members, strict=True)
            )
        ]
    under = {name: name_mark(k) for name, k in words.governing_outputs.items()}
    return Page([kind.envelope(values, under)] if kind.envelope else [], tables)


def output_cell(known: Output, value: Any) -> str:
    """Of a list its first entry."""
    if isinstance(value := first_of(value), str):
        return value
    return mark(value, known.kind if isinstance(known.kind, Dimension) else known.of)
