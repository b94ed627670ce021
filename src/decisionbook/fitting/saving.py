"""A fit as JSON: its results, and the options and trials from which the rest follows again."""

import json
from dataclasses import asdict, fields
from hashlib import sha256
from importlib.metadata import version
from math import inf, isfinite
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.design import Design
from decisionbook.fitting.details import Details
from decisionbook.fitting.intervals import Estimate
from decisionbook.fitting.problem import Problem
from decisionbook.fitting.summary import Summary

FORMAT = "decisionbook fit"
FORMAT_VERSION = 1
_RESULTS = [each.name for each in fields(Summary) if each.name != "details"]


def as_json(fit: Summary) -> bytes:
    details = fit.details
    content = {name: getattr(fit, name) for name in _RESULTS} | {
        "intervals": {name: _closed(ends) for name, ends in fit.intervals.items()},
        "derived": {name: _closed(each) for name, each in fit.derived.items()},
        "alternatives": details.alternatives,
        "options": asdict(details.problem.design),
        "declared_cuts": details.declared,
        "fitted": _trials_as_json(details.problem),
        "held_out": details.test and _trials_as_json(details.test),
    }
    header = {"format": FORMAT, "format_version": FORMAT_VERSION}
    written = header | {"written_by": version("decisionbook")} | content
    written["checksum"] = _checksum(written)
    # A line for each entry, so that the results can be read above the long lists of trials.
    lines = (f" {_text(name)}: {_text(value)}" for name, value in written.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def read(path: Path) -> dict[str, Any]:
    """The fields of the fit that was saved there."""
    stored = _checked(path)
    options = stored["options"]
    design = Design(**options | {"cuts": Cuts(*options["cuts"]), "seed": int(options["seed"])})
    problem = _problem(stored["fitted"], design, None)
    test = stored["held_out"] and _problem(stored["held_out"], design, problem)
    best = {name: stored["parameters"][name] for name in problem.names}
    derived = stored["derived"].items()
    return {name: stored[name] for name in _RESULTS} | {
        "intervals": {name: _opened(*ends) for name, ends in stored["intervals"].items()},
        "derived": {name: Estimate(value, *_opened(*ends)) for name, (value, *ends) in derived},
        "details": Details(
            problem, test, Cuts(*stored["declared_cuts"]), best, stored["alternatives"]
        ),
    }


def _checked(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(
            f"{path} is no saved fit, or is damaged; write one with fit --save or save"
        )
    number = stored.get("format_version")
    if isinstance(number, int | float) and number > FORMAT_VERSION:
        raise InputError(
            f"{path} has the newer format {number:g}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade decisionbook"
        )
    if stored.pop("checksum", None) != _checksum(stored):
        raise InputError(
            f"{path} is damaged or was edited, since its checksum is wrong; restore it, or fit again"
        )
    return stored


def _checksum(content: dict[str, Any]) -> str:
    """Of the values, so that another program's layout, order or way to write 1.0 does not matter."""
    values = json.loads(_text(content), parse_int=float)
    return sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _text(value: Any) -> str:
    return json.dumps(value, default=_plain)


def _plain(value: Any) -> Any:
    """A column of conditions may hold anything, such as dates."""
    return value.item() if isinstance(value, np.number | np.bool_) else str(value)


def _closed(numbers: tuple[float, ...]) -> list[float | None]:
    """JSON has no infinity."""
    return [number if isfinite(number) else None for number in numbers]


def _opened(low: float | None, high: float | None) -> tuple[float, float]:
    return -inf if low is None else low, inf if high is None else high


def _trials_as_json(problem: Problem) -> dict[str, Any]:
    cells = problem.trials.astype(object).where(problem.trials.notna(), None)
    # As pairs, since the order of an object's keys is no part of JSON.
    return {"cuts": problem.cuts, "columns": list(cells.to_dict("list").items())}


def _problem(stored: dict[str, Any], design: Design, fitted: Problem | None) -> Problem:
    return Problem(pd.DataFrame(dict(stored["columns"])), design, Cuts(*stored["cuts"]), fitted)
