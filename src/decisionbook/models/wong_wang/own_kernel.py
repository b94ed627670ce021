"""The fast back end for a reader's own equations."""

from functools import cache
from hashlib import sha256
from threading import Lock
from types import FunctionType
from typing import Any

import numpy as np
from numpy import float32

from decisionbook.models.wong_wang import lanes
from decisionbook.models.wong_wang.own_step import AWAKE, FUNCTIONS, refusal, source_of
from decisionbook.models.wong_wang.task import Batch, Outcome
from decisionbook.runtime.kernels import vector_functions
from decisionbook.runtime.kernels.jit import kernel, within_kernels
from decisionbook.runtime.kernels.vector_random import normal_pairs
from decisionbook.runtime.kernels.vectors import load, spread, store

_NAMES = {name: getattr(vector_functions, name) for name in ("less", *FUNCTIONS.values())}
_NAMES |= {"load": load, "store": store, "spread": spread, "normal_pairs": normal_pairs}
_NAMES |= {"WIDTH": lanes.WIDTH, "ZERO": float32(0), "ONE": float32(1)}
_SMALLEST, _LARGEST = 1e-30, 1e30  # of a constant; float32 ends a little beyond
_one_at_a_time = Lock()  # or else each thread would compile a kernel of its own
_loop: Any = None  # each copy of `_entry` has its own


def run_batch(batch: Batch) -> Outcome:
    text, variables = batch.text, list(batch.start.state)
    with _one_at_a_time:
        source = source_of(text, variables, batch.read)
        run = _kernel(source.code)
    constants = np.array([text.evaluate(code, {}) for code in source.constants], float)
    for code, value in zip(source.constants, np.abs(constants), strict=True):
        if 0 < value < _SMALLEST or _LARGEST < value < np.inf:
            raise refusal(f"{code}, which is too far from 1 in SI units")
    known = _by_step(batch)
    courses = [text.evaluate(code, known) for code in source.courses]

    def inputs(rates: np.ndarray) -> np.ndarray:
        return np.column_stack([rates, *courses])

    step = lanes.Step(run, constants.astype(float32), inputs, 1, spare_rows=len(variables))
    outcome = lanes.run_batch(batch, step)
    if batch.record:
        _add_subexpressions(batch, outcome.traces, known)
    return outcome


def _add_subexpressions(batch: Batch, traces: np.ndarray, known: dict[str, np.ndarray]) -> None:
    """From the recorded variables, as they are when the step after each reading starts."""
    p, text, first = batch.parameters, batch.text, len(batch.read)
    steps = (np.arange(traces.shape[1]) * p.steps_a_slide).clip(max=len(known["t"]) - 1)
    time = (np.arange(traces.shape[1]) - batch.lead) * p.slide_time
    for trial, trace in enumerate(traces):
        state = dict(zip(batch.start.state, trace.T[first:], strict=False))
        inputs = batch.inputs_of(trial, steps).T
        awake = text.values(state, inputs, time)
        state |= {rate: awake[rate] * known[name][steps] for rate, name in AWAKE.items()}
        values = text.values(state, inputs, time)
        for column, name in enumerate(batch.traced, first):
            if name not in batch.start.state:
                trace[:, column] = np.where(np.isnan(trace[:, 0]), np.nan, values[name])


def _by_step(batch: Batch) -> dict[str, np.ndarray]:
    """The time, and whether each pool is awake."""
    p, steps = batch.parameters, batch.inputs.shape[1]
    silent = np.zeros((steps, 2)) if batch.silent is None else batch.silent
    time = np.arange(steps) * p.dt - batch.lead * p.steps_a_slide * p.dt  # as Brian2 rounds it
    return {"t": time, **dict(zip(AWAKE.values(), 1.0 - silent.T, strict=True))}


def _entry(constants: Any, rules: Any, given: Any, blocks: Any, outcome: Any) -> None:
    _loop(constants, rules, given, blocks, outcome)


@cache
def _kernel(code: str) -> Any:
    """A copy of `_entry` around this step. Its name keeps its machine code apart from any other's."""
    exec(code, names := dict(_NAMES))
    own = {"__name__": __name__, "_loop": lanes.runner(within_kernels(names["advance"]))}
    entry = FunctionType(_entry.__code__, own)
    entry.__qualname__ = f"own_{sha256(code.encode()).hexdigest()[:20]}"
    return kernel(entry)
