"""Applying the rules that a result declares for its parts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.runtime.results import leaves
from decisionbook.runtime.rules import SIMULATED, Close, InDistribution, Rule

_LEAST_RANGE = 0.05  # of the largest value, for numbers that hardly differ among themselves
_ZERO = 1e-9  # what solvers leave of it


def differences(now: Any, published: Any, rule: Rule = SIMULATED) -> list[str]:
    """A line for each part that has left its tolerance: its own, or else `rule`."""
    new, old = (
        {leaf.name: leaf for leaf in leaves(result, "", rule)} for result in (now, published)
    )
    lines = [f"{name} is new" for name in new if name not in old]
    lines += [f"{name} is gone" for name in old if name not in new]
    for name, value, own in (leaf for leaf in new.values() if leaf.name in old):
        lines += _apply(own, name, value, old[name].value)
    return lines


def _apply(rule: Rule, name: str, now: Any, published: Any) -> Iterator[str]:
    if isinstance(rule, InDistribution):
        new, old = (np.asarray(rule.summary(value), float) for value in (now, published))
        yield from outside(f"the summary of {name}", new, old, np.asarray(rule.within))
    elif isinstance(rule, Close) and isinstance(published, pd.DataFrame):
        if list(now) != list(published):
            yield f"{name} has the columns {list(now)}, and had {list(published)}"
            return
        for column in published:
            yield from _close(rule, f"{name}[{column}]", now[column], published[column])
    elif isinstance(rule, Close):
        yield from _close(rule, name, now, published)


def _close(rule: Close, name: str, now: Any, published: Any) -> Iterator[str]:
    new, old = np.asarray(now), np.asarray(published)
    if {new.dtype.kind, old.dtype.kind} & set("OSU"):
        if not np.array_equal(new, old):
            yield f"{name} has other labels"
        return
    new, old = new.astype(float), old.astype(float)
    limit = rule.share * (rule.span or _range(old)) + _ZERO
    yield from outside(name, new, old, limit)


def _range(values: np.ndarray) -> float:
    finite = values[np.isfinite(values)]
    if not finite.size:
        return 0.0
    return max(np.ptp(finite), _LEAST_RANGE * np.abs(finite).max())


def outside(name: str, now: np.ndarray, published: np.ndarray, limit: Any) -> Iterator[str]:
    """A line on the worst value, if any moved by over `limit`, appeared or vanished."""
    if now.shape != published.shape:
        yield f"{name} has the shape {now.shape}, and had {published.shape}"
        return
    same = (now == published) | (np.isnan(now) & np.isnan(published))
    with np.errstate(invalid="ignore"):
        excess = np.where(same, 0, np.nan_to_num(np.abs(now - published) - limit, nan=np.inf))
    moved = np.count_nonzero(excess > 0)
    if moved:
        at = np.unravel_index(np.argmax(excess), now.shape)
        yield (
            f"{name}: {moved:,} of {now.size:,} values moved, such as to {now[at]:.5g} "
            f"from {published[at]:.5g} ± {np.broadcast_to(limit, now.shape)[at]:.2g}"
        )
