"""The project's tasks, on any system: `python tasks.py book`. The Makefile only calls this.

Each makes `.venv`, and installs there what it needs. Words after the task's name go to its command.
"""

from __future__ import annotations  # so that an old Python gets as far as being told so

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).absolute().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
CHECKED = ROOT / "_build" / "check"
BUILDING, FORMATS, EVERYTHING = ".", ".[formats]", ".[formats,cluster,dev]"
OLDEST, NEWEST = (3, 11), (3, 14)  # the Pythons for which the pinned libraries have wheels
JAX_SYSTEMS = [("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64"), ("win32", "amd64")]
BROWSER = "tests/browser"
PYTEST = ("pytest", "-q", "-n", "2", "--dist", "loadfile", "--no-loadscope-reorder")


def attempt(program: str, *arguments: str | Path) -> bool:
    path = f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"  # npm looks for node there
    if not (found := shutil.which(program, path=str(BIN))):
        return False
    print(">", program, *arguments, flush=True)
    # uv installs no bytecode. If none may be written, every process compiles its libraries again.
    environment = {**os.environ, "PATH": path, "PYTHONDONTWRITEBYTECODE": ""}
    return not subprocess.call([found, *arguments], cwd=ROOT, env=environment)


def run(program: str, *arguments: str | Path) -> None:
    if not attempt(program, *arguments):
        sys.exit(f"{program} failed")


def is_fresh(stamp: Path, *sources: str) -> bool:
    changed = max((ROOT / name).stat().st_mtime for name in sources)
    return stamp.exists() and stamp.stat().st_mtime >= changed


def refuse_this_python() -> None:
    version = sys.version_info[:2]
    if not OLDEST <= version <= NEWEST:
        sys.exit(
            f"This is Python {version[0]}.{version[1]}, and 3.{OLDEST[1]} to 3.{NEWEST[1]} is "
            "needed, as in: python3.12 tasks.py book"
        )
    system = (sys.platform, platform.machine().lower())
    if system not in JAX_SYSTEMS or sys.maxsize < 2**32:
        sys.exit(
            f"JAX has no wheels for this Python ({' on '.join(system[::-1])}). It needs a 64-bit "
            "one on Linux (x86 or ARM), on Windows (x86), or for Apple silicon (arm64)."
        )


def install(extras: str) -> None:
    """A `.venv` in which nothing could be installed is removed, so that another Python can try."""
    stamps = {BUILDING: ".base", FORMATS: ".formats", EVERYTHING: ".ready"}
    enough = list(stamps.values())[list(stamps).index(extras) :]
    if any(is_fresh(VENV / name, "requirements.txt", "pyproject.toml") for name in enough):
        return
    is_new = not shutil.which("pip", path=str(BIN))
    if is_new:
        refuse_this_python()
    try:
        if is_new and subprocess.call([sys.executable, "-m", "venv", VENV]):
            sys.exit("Python could not make .venv; on Debian and Ubuntu, install python3-venv")
        install_libraries(extras)
    except BaseException:
        if is_new:
            shutil.rmtree(VENV, ignore_errors=True)
        raise
    (VENV / stamps[extras]).touch()


def install_libraries(extras: str) -> None:
    """uv is much the faster, and pip serves where uv cannot be had or cannot reach the packages."""
    attempt("python", "-m", "pip", "install", "-q", "uv")
    wanted = ("install", "-q", "-c", "requirements.txt", "-e", extras)
    if attempt("uv", "pip", *wanted, "--python", VENV) or attempt("python", "-m", "pip", *wanted):
        return
    sys.exit(
        "The libraries could not be installed, for the reason above. If one has no wheel for this "
        "Python, remove any .venv and try another, as in: python3.12 tasks.py book"
    )


def book(*options: str) -> None:
    """Build the site, with every notebook run on this machine."""
    install(BUILDING)
    run("decisionbook", "build", *options)


def site() -> None:
    """Build the site from the committed outputs."""
    install(BUILDING)
    run("jupyter-book", "build", "-q", ".")


def lab(*folder: str) -> None:
    """Open JupyterLab on your own copy of the notebooks."""
    install(FORMATS)
    run("decisionbook", "lab", *folder)


def lint() -> None:
    """Check style, types and imports."""
    install(EVERYTHING)
    if not is_fresh(ROOT / "node_modules" / ".package-lock.json", "package-lock.json"):
        run("npm", "ci", "--silent")
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("mypy")
    run("mypy", "--platform", "win32", "--cache-dir", ".mypy_cache/win32")
    run("deptry", "src")
    run("npm", "run", "--silent", "lint")


def quick() -> None:
    """Lint, and run the unit tests."""
    lint()
    run(*PYTEST, "-m", "not slow and not audit")


def test(*only: str) -> None:
    """Run every check, as CI does; or only the `book`'s, or the `browser`'s."""
    parts = {
        (): ("-m", "not audit", "book", "tests"),
        ("book",): ("-m", "slow and not audit", "--ignore", BROWSER, "book", "tests"),
        ("browser",): ("-m", "not audit", BROWSER),
    }
    if only not in parts:
        sys.exit("the tests have two parts besides `quick`; choose book or browser")
    install(EVERYTHING)
    if not only:
        lint()
    shutil.rmtree(CHECKED, ignore_errors=True)  # so that the checks' shared cache starts empty
    os.environ["DECISIONBOOK_CACHE"] = str(CHECKED / "cache")
    os.environ["DECISIONBOOK_SITE"] = str(CHECKED / "html")
    run("decisionbook", "build", "--out", CHECKED)
    if only != ("browser",):
        run("decisionbook", "check", "--report", CHECKED / "figures.html")
    run(*PYTEST, "--durations", "20", "--nbval", "--nbval-current-env", *parts[only])


def audit(*only: str) -> None:
    """Recompute every study, and run the longest tests."""
    parts = {
        "studies": ("decisionbook", "study", "--verify"),
        "tests": (*PYTEST, "-m", "audit"),
    }
    if unknown := [name for name in only if name not in parts]:
        sys.exit(f"the audit has no part {unknown[0]}; choose from {', '.join(parts)}")
    install(EVERYTHING)
    passed = [attempt(*parts[name]) for name in only or parts]
    if not all(passed):
        sys.exit("the audit failed")


def module(name: str, about: str) -> Callable[..., None]:
    def task(*only: str) -> None:
        install(EVERYTHING)
        run("python", "-m", name, *only)

    task.__doc__ = about
    return task


def lock(*options: str) -> None:
    """Pin the versions of all libraries; with --upgrade, at their newest."""
    install(EVERYTHING)
    universal = ("--universal", "--python-version", "3.11", "--fork-strategy", "fewest")
    header = ("--no-annotate", "--custom-compile-command", "make lock")
    compile_all = ("pip", "compile", "-q", "pyproject.toml", "--all-extras")
    run("uv", *compile_all, *universal, *header, *options, "-o", "requirements.txt")
    run("npm", "install", "--package-lock-only")


TASKS: dict[str, Callable[..., None]] = {
    **{task.__name__: task for task in (book, site, lab, test, quick, lint, audit, lock)},
    "bench": module("benchmarks", "Time each kernel and fit against its peer."),
    "refresh": module("tests.book.refresh", "Renew baselines and the notebooks' outputs."),
}

if __name__ == "__main__":
    name, *words = sys.argv[1:] or [""]
    if name not in TASKS:
        sys.exit("\n".join(["Name a task:", *(f"  {n:8} {t.__doc__}" for n, t in TASKS.items())]))
    try:
        TASKS[name](*words)
    except KeyboardInterrupt:
        sys.exit(130)
