"""From older file formats to the present one."""

from collections.abc import Callable
from typing import Any

MIGRATIONS: list[Callable[[Any], None]] = []
"""The first takes an object from format 1 to 2, and so on. A new property needs none."""
FORMAT_VERSION = 1 + len(MIGRATIONS)


def migrate(obj: Any) -> None:
    for step in MIGRATIONS[obj.FormatVersion - 1 :]:
        step(obj)
        obj.FormatVersion += 1
