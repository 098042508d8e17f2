"""Long computations say how far they are, to whoever is watching, who may stop them."""

import time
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


@contextmanager
def span_of_work(first: float, last: float) -> Iterator[None]:
    """Inside, the part's own shares are told as shares between these."""
    watcher = _watcher.get()

    def scaled(done: float | None) -> bool:
        return watcher is None or watcher(None if done is None else first + done * (last - first))

    with watched_by(scaled, _runner.get()):
        checkpoint(0)
        yield


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """The first checkpoint after so much processor time raises a TimeoutError."""
    watcher, deadline = _watcher.get(), time.process_time() + seconds

    def timed(done: float | None) -> bool:
        if time.process_time() > deadline:
            raise TimeoutError
        return watcher is None or watcher(done)

    with watched_by(timed, _runner.get()):
        yield


def compute(solve: Callable[[], Any]) -> Any:
    """For work that touches no document."""
    runner = _runner.get()
    return runner(solve) if runner else solve()


def checkpoint(done: float | None = None) -> None:
    if (watcher := _watcher.get()) and not watcher(done):
        raise Cancelled("it was cancelled.")
