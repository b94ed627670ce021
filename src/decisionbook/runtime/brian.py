"""Running Brian2 on a target of our choosing, without side effects on the caller."""

import gc
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import brian2

from decisionbook.runtime.parallel import count_workers


@contextmanager
def workshop() -> Iterator[str | None]:
    """A folder for Brian2's C++ standalone mode, or None where there is no compiler."""
    if shutil.which(os.environ.get("CXX", "g++")) and shutil.which("make"):
        with TemporaryDirectory() as folder:
            yield folder
    else:
        yield None


@contextmanager
def running(folder: str | None, seed: int) -> Iterator[Callable[[], None]]:
    """Build and run a network inside this, and call what it yields before reading results.

    That is in C++ in `folder`, where later runs compile only what changed, or else in NumPy.
    """
    if folder is None:
        with _on_numpy(seed):
            yield lambda: None
        return
    gc.collect()  # or else the last network keeps its names, and all is compiled anew under others
    brian2.set_device("cpp_standalone", build_on_run=False)
    device, preferences = brian2.get_device(), brian2.prefs.devices.cpp_standalone
    # Brian2 would start all its compilers at once, which takes gigabytes.
    usual, preferences.extra_make_args_unix = (
        preferences.extra_make_args_unix,
        [f"-j{count_workers(None)}"],
    )
    try:
        brian2.seed(seed % 2**32)
        yield lambda: device.build(folder, with_output=False)
    finally:
        preferences.extra_make_args_unix = usual
        device.reinit()
        brian2.set_device("runtime")


@contextmanager
def _on_numpy(seed: int) -> Iterator[None]:
    """Brian2 draws from NumPy's global generator, which is put back afterwards."""
    device, target = brian2.get_device(), brian2.prefs.codegen.target
    state, brian2.prefs.codegen.target = device.get_random_state(), "numpy"
    brian2.seed(seed % 2**32)
    try:
        yield
    finally:
        device.set_random_state(state)
        brian2.prefs.codegen.target = target
    if brian2.Network._globally_stopped:  # Brian2 turns Ctrl-C into a quiet early stop
        raise KeyboardInterrupt
