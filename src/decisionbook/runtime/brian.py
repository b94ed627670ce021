"""Running Brian2 on a target of our choosing, without side effects on the caller.

Import this before Brian2 itself, which on its own can be imported only by the main thread.
"""

import gc
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from tempfile import TemporaryDirectory
from typing import Any

from decisionbook.runtime.parallel import count_workers


def _import_brian2() -> Any:
    """As it loads, Brian2 takes over the report of every uncaught error, which we give back.

    It also sets a handler for Ctrl-C, which Python forbids in other threads.
    """
    usual = signal.signal
    excepthook = sys.excepthook

    def only_in_main_thread(number: int, handler: Any) -> Any:
        if threading.current_thread() is threading.main_thread():
            return usual(number, handler)
        return signal.getsignal(number)

    signal.signal = only_in_main_thread  # type: ignore[assignment]
    try:
        return import_module("brian2")
    finally:
        signal.signal = usual
        sys.excepthook = excepthook


brian2 = _import_brian2()
_one_at_a_time = threading.RLock()  # Brian2's device and preferences belong to the whole process


def _has_compiler() -> bool:
    """A Mac without developer tools has stubs of both programs, which open a window when run."""
    questions = [["xcode-select", "--print-path"]] * (sys.platform == "darwin")
    questions += [[name, "--version"] for name in (os.environ.get("CXX", "g++"), "make")]
    try:
        answers = (subprocess.run(each, capture_output=True).returncode for each in questions)
        # On Windows Brian2 compiles with Microsoft's tools alone, whatever else is there.
        return sys.platform != "win32" and not any(answers)
    except OSError:
        return False


@contextmanager
def workshop() -> Iterator[str | None]:
    """A folder for Brian2's C++ standalone mode, or None where there is no compiler."""
    if _has_compiler():
        with TemporaryDirectory() as folder:
            yield folder
    else:
        yield None


@contextmanager
def running(folder: str | None, seed: int) -> Iterator[Callable[[], None]]:
    """Build and run a network inside this, and call what it yields before reading results.

    That is in C++ in `folder`, where later runs compile only what changed, or else in NumPy.
    """
    # By default Brian2 turns Ctrl-C into a quiet early stop, and half a trial passes for a whole.
    with _one_at_a_time, _preferring("core.stop_on_keyboard_interrupt", False):
        try:
            with _on_numpy(seed) if folder is None else _in_cpp(folder, seed) as finish:
                yield finish
        finally:
            brian2.Network._globally_running = False  # left set, it swallows the next Ctrl-C


@contextmanager
def _preferring(name: str, value: Any) -> Iterator[None]:
    usual, brian2.prefs[name] = brian2.prefs[name], value
    try:
        yield
    finally:
        brian2.prefs[name] = usual


@contextmanager
def _on_device(device: Any) -> Iterator[None]:
    """Not by `set_device`, which would reset the options and the clock of the caller's device."""
    devices: Any = import_module("brian2.devices.device")
    usual = devices.active_device
    devices.active_device = device
    try:
        yield
    finally:
        devices.active_device = usual


@contextmanager
def _in_cpp(folder: str, seed: int) -> Iterator[Callable[[], None]]:
    gc.collect()  # or else the last network keeps its names, and all is compiled anew under others
    device = type(brian2.all_devices["cpp_standalone"])()  # the caller's network is in that one
    # Brian2 would start all its compilers at once, which takes gigabytes.
    compilers = [f"-j{count_workers(None)}"]
    with _on_device(device), _preferring("devices.cpp_standalone.extra_make_args_unix", compilers):
        device.activate(build_on_run=False)
        brian2.seed(seed % 2**32)
        yield lambda: _build_and_run(device, folder)


def _build_and_run(device: Any, folder: str) -> None:
    """Brian2 starts `make` by `os.system`, which deafens Python to Ctrl-C until it is over."""
    usual = os.system

    def heeding_interrupts(command: Any) -> int:
        return subprocess.call(command, shell=True)

    os.system = heeding_interrupts
    try:
        device.build(folder, with_output=False)
    finally:
        os.system = usual


@contextmanager
def _on_numpy(seed: int) -> Iterator[Callable[[], None]]:
    """Brian2 draws from NumPy's global generator, which is put back afterwards."""
    device = brian2.all_devices["runtime"]
    state = device.get_random_state()
    try:
        with _on_device(device), _preferring("codegen.target", "numpy"):
            brian2.seed(seed % 2**32)
            yield lambda: None
    finally:
        device.set_random_state(state)
