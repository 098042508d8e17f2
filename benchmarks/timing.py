"""Timing in turns, so that a noisy machine slows both sides alike."""

import os
import statistics
import time
from collections.abc import Callable


def _clock() -> float:
    """CPU time, with that of child processes."""
    return time.process_time() + sum(os.times()[2:4])


def cpu_seconds(run: Callable[[], object], at_least: float = 0.1) -> float:
    """The mean of as many calls as fill the given time."""
    start, calls = _clock(), 0
    while (spent := _clock() - start) < at_least:
        run()
        calls += 1
    return spent / calls


def _milliseconds(seconds: float) -> str:
    return f"{float(f'{1e3 * seconds:.3g}'):g} ms"


def compare(
    task: str, ours: Callable[[], object], peer: Callable[[], object], rounds: int = 9
) -> None:
    pairs = [(cpu_seconds(ours), cpu_seconds(peer)) for _ in range(rounds)]
    our_time, peer_time = map(statistics.median, zip(*pairs, strict=True))
    print(
        f"| {task} | {_milliseconds(our_time)} | {_milliseconds(peer_time)} | "
        f"{peer_time / our_time:.3g} |",
        flush=True,
    )
