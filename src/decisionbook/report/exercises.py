"""Telling a student whether an answer is right, without stopping *Run All*."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from itertools import takewhile
from pathlib import Path
from traceback import extract_tb
from typing import Any

import numpy as np

from decisionbook.report.showing import show_html

_QUOTED = 6  # values, at most, in a hint


@contextmanager
def checking() -> Iterator[None]:
    """Run the check of an exercise, which is a block of `compare` or of assertions, and say how it went.

    An answer that raises `NotImplementedError` has not been written yet. No error stops the notebook.
    """
    try:
        yield
    except NotImplementedError:
        _tell("open", "Not answered yet.")
    except AssertionError as error:
        _tell("wrong", f"Not yet. {error}")
    except Exception as error:
        _tell("wrong", f"Not yet. “{_line_at_fault(error)}” raised {type(error).__name__}: {error}")
    else:
        _tell("right", "Right.")


def compare(case: str, yours: Any, expected: Any, *, within: float | None = None) -> None:
    """Inside `checking`: if `yours` is not what is `expected`, give a hint with both and the `case`.

    Numbers, or arrays of them, may differ by rounding, or by as much as `within`.
    """
    wanted = np.asarray(expected)
    try:
        given = np.asarray(yours, dtype=object if wanted.dtype.kind not in "biuf" else float)
    except (TypeError, ValueError):
        given = np.asarray(repr(yours), dtype=object)
    if given.shape != wanted.shape and wanted.size > _QUOTED:
        hint = f"yours has the shape {given.shape}, and we expect {wanted.shape}"
        raise AssertionError(f"For {case}, {hint}.")
    if given.shape == wanted.shape:
        wrong = np.argwhere(~_alike(given, wanted, within))
        if not len(wrong):
            return
        if wanted.size > _QUOTED:
            at = tuple(wrong[0])
            case, yours, expected = f"{case}, at {wrong[0].tolist()}", given[at], wanted[at]
    margin = f" ± {within:g}" if within else ""
    raise AssertionError(
        f"For {case}, you have {_as_text(yours)}, and we expect {_as_text(expected)}{margin}."
    )


def _alike(given: np.ndarray, wanted: np.ndarray, within: float | None) -> np.ndarray:
    if given.dtype == object:
        return np.asarray(given == wanted)
    return np.asarray(np.isclose(given, wanted, rtol=1e-5, atol=within or 1e-9))


def _as_text(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        shown = [*map(_as_text, value[:_QUOTED]), *["…"] * (len(value) > _QUOTED)]
        return f"[{', '.join(shown)}]"
    return f"{value:.6g}" if isinstance(value, float) else f"{value!r:.80}"


def _tell(outcome: str, text: str) -> None:
    html = f'<p class="exercise-result {outcome}"><b>{escape(text)}</b></p>'
    show_html(text, html, exercises=[{"outcome": outcome, "text": text}])


def _line_at_fault(error: Exception) -> str:
    """The last that ran before any library took over. The first two are ours and the check's."""
    _, check, *deeper = extract_tb(error.__traceback__)
    folder = Path(check.filename).parent  # where IPython files the cells of this kernel
    own = takewhile(lambda frame: Path(frame.filename).parent == folder, deeper)
    return [check, *own][-1].line or "your code"
