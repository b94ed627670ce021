"""Timing two programs side by side."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple, TypeVar

import numpy as np

TINY = "--tiny" in sys.argv  # only to see that a benchmark runs; its ratios then mean nothing
ROUNDS = 1 if TINY else 5
Size = TypeVar("Size")


def size(full: Size, tiny: Size) -> Size:
    return tiny if TINY else full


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
def standalone(build: Callable[[], None], precision: type) -> Iterator[Callable[[], float]]:
    """Compile the Brian2 run that `build` sets up, for one core and the processor that Numba has.

    Yields a timer of the simulation loop alone, by Brian2's own clock.
    """
    import brian2

    brian2.set_device("cpp_standalone", build_on_run=False)
    device, settings = brian2.get_device(), brian2.prefs
    settings.core.default_float_dtype = precision
    if processor := os.environ.get("NUMBA_CPU_NAME"):
        settings.codegen.cpp.extra_compile_args_gcc += [f"-march={processor}"]
    settings.devices.cpp_standalone.extra_make_args_unix = ["-j2"]

    def timer() -> float:
        with np.errstate(over="ignore"):  # Brian2 compares its float32 results with 1e50
            device.run(with_output=False)
        return device._last_run_time

    try:
        with TemporaryDirectory() as folder:
            build()
            device.build(folder, run=False, with_output=False)
            yield timer
    finally:
        device.reinit()
        brian2.set_device("runtime")
