"""What was published: a chapter's results, in its `baseline/`, and its notebooks' outputs."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from decisionbook.checking.chapters import Chapter, arguments
from decisionbook.checking.outputs import Shown, joined, read_shown
from decisionbook.errors import InputError
from decisionbook.runtime import storage
from decisionbook.runtime.results import Result
from decisionbook.runtime.run import Run

Read = TypeVar("Read")


class Baseline:
    """Read whole when made, so that a fault shows before any long work."""

    def __init__(self, chapter: Chapter) -> None:
        self.chapter, folder = chapter, chapter.folder / "baseline"
        self.results = {n: self._read(folder / f"{n}.npz", _result) for n in chapter.experiments}
        self.shown = joined(self._read(path, _outputs) for path in chapter.notebooks)
        for name, result in self.results.items():
            result.remember(arguments(chapter.experiments[name], Run(), {}))

    def _read(self, path: Path, read: Callable[[Path], Read]) -> Read:
        try:
            return read(path)
        except Exception:
            fault = "is damaged or out of date" if path.exists() else "is missing"
            raise InputError(
                f"the baseline {path} {fault}; reinstall the package, "
                f"or in a clone run `make refresh ONLY={self.chapter.name}`"
            ) from None


def _result(path: Path) -> Result:
    result = storage.load(path)
    if not isinstance(result, Result):
        raise TypeError(type(result))
    return result


def _outputs(path: Path) -> Shown:
    shown = read_shown(path)
    if not (shown.figures or shown.texts):
        raise ValueError("its outputs were cleared")
    return shown


def publish(chapter: Chapter, results: Mapping[str, Result]) -> None:
    """Make these results the chapter's baseline, to the last bit, since they may stand in."""
    folder = chapter.folder / "baseline"
    folder.mkdir(exist_ok=True)
    for name, result in results.items():
        storage.save(folder / f"{name}.npz", storage.flatten(result))
    for path in folder.iterdir():
        if path.name not in {f"{name}.npz" for name in results}:
            path.unlink()
