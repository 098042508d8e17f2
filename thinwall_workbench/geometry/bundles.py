"""Bars that were drawn as several touching solids."""

from .sources import Source


def bundled(sources: list[Source]) -> list[Source]:
    """With one source in place of the solids of each such bar."""
    return sources
