"""Long computations say how far they are, to whoever is watching, who may stop them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import ThinWallError

Watcher = Callable[[float | None], bool]
"""Is told the share that is done, if known, and returns whether to go on."""

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(ThinWallError):
    """The user stopped the computation."""


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def checkpoint(done: float | None = None) -> None:
    if (watcher := _watcher.get()) and not watcher(done):
        raise Cancelled("it was cancelled.")
