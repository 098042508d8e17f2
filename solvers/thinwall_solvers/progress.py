"""Long computations say how far they are, to whoever is watching, who may stop them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .errors import ThinWallError

Watcher = Callable[[float | None], bool]
"""Is told the share that is done, if known, and returns whether to go on."""
Runner = Callable[[Callable[[], Any]], Any]
"""Calls a function, perhaps in another thread, and returns its value."""

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_runner: ContextVar[Runner | None] = ContextVar("runner", default=None)


class Cancelled(ThinWallError):
    """The user stopped the computation."""


@contextmanager
def watched_by(watcher: Watcher, runner: Runner | None = None) -> Iterator[None]:
    tokens = _watcher.set(watcher), _runner.set(runner)
    try:
        yield
    finally:
        _watcher.reset(tokens[0])
        _runner.reset(tokens[1])


@contextmanager
def part_of_work(done: float) -> Iterator[None]:
    """Inside, the watcher is told this share instead of the part's own."""
    watcher = _watcher.get()
    with watched_by(lambda _: watcher is None or watcher(done), _runner.get()):
        checkpoint()
        yield


def compute(solve: Callable[[], Any]) -> Any:
    """For work that touches no document."""
    runner = _runner.get()
    return runner(solve) if runner else solve()


def checkpoint(done: float | None = None) -> None:
    if (watcher := _watcher.get()) and not watcher(done):
        raise Cancelled("it was cancelled.")
