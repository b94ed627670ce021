"""Timing two programs side by side."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

ROUNDS = 5


class Comparison(NamedTuple):
    name: str
    peer: str
    unit: str
    ours_seconds: float
    peer_seconds: float
    target: float | None
    note: str = ""


def seconds(function: Callable[[], object]) -> float:
    start = perf_counter()
    function()
    return perf_counter() - start


def alternate(*timers: Callable[[], float]) -> list[float]:
    """Each timer's median. They take turns, so that a busy spell slows them all alike."""
    rounds = [[timer() for timer in timers] for _ in range(ROUNDS)]
    return [median(times) for times in zip(*rounds, strict=True)]


@contextmanager
def standalone(build: Callable[[], None]) -> Iterator[tuple[Callable[[], float], float]]:
    """Compile the Brian2 run that `build` sets up, for one core.

    Yields a timer of the simulation loop alone, by Brian2's own clock, and the compile time.
    """
    import brian2

    brian2.set_device("cpp_standalone", build_on_run=False)
    device = brian2.get_device()

    def timer() -> float:
        device.run(with_output=False)
        return device._last_run_time

    try:
        with TemporaryDirectory() as folder:
            build()
            yield timer, seconds(lambda: device.build(folder, run=False, with_output=False))
    finally:
        device.reinit()
        brian2.set_device("runtime")
