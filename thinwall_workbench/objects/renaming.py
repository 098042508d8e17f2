"""Puts new labels into the stored text of a result, where they can be told from other words."""

import re
from collections.abc import Callable
from typing import Any


def renamed(texts: Any, labels: dict[str, str]) -> tuple[Any, set[str]]:
    """The texts with the new label for each old one, and the old ones that are in doubt.

    `labels` has those that stay too, since one may be a part of another. The texts come back as
    they are if any is in doubt, as "Beam" is in "Beam theory".
    """
    moved = [old for old, new in labels.items() if old != new]
    if not moved:
        return texts, set()
    sought = [old for old, new in labels.items() if old != new or any(m in old for m in moved)]
    words = "|".join(map(re.escape, sorted(sought, key=len, reverse=True)))
    pattern, doubtful = re.compile(rf"(?<!\w)(?:{words})(?!\w)"), set()

    def replace(match: re.Match[str]) -> str:
        if labels[match[0]] != match[0] and not _is_label(match):
            doubtful.add(match[0])
        return labels[match[0]]

    changed = _mapped(texts, lambda text: pattern.sub(replace, text))
    return texts if doubtful else changed, doubtful


def _is_label(match: re.Match[str]) -> bool:
    word, before, after = match[0], match.string[: match.start()], match.string[match.end() :]
    if not any(map(str.isupper, word)):  # it may be a number, or a word such as "local"
        return False
    return (
        any(map(str.isdigit, word))
        or before.endswith((" in ", " of "))
        or (not before and after[:1] in ("", ":"))
    )


def _mapped(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {key: _mapped(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_mapped(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
