"""Running trials with any compiled step: a trial a vector lane, in float32.

A condition's trials share the clock, and so the stimulus. They lie in blocks that fit the processor's
cache. When a trial ends, the last running trial moves into its lane, from whichever block, so that
little arithmetic goes on finished trials.

A block's rows are the variables, the sums of the rates that are read, each trial's own two inputs,
any that the step keeps for itself, and last the window: those sums for each of its slides.
"""

from collections.abc import Callable
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy import float32

from decisionbook.models.wong_wang.task import NOISES, Batch, Outcome, OwnInputs, blank_outcome
from decisionbook.runtime.kernels.jit import within_kernels
from decisionbook.runtime.kernels.vector_math import aligned_zeros
from decisionbook.runtime.kernels.vector_random import (
    LANES,
    WORDS,
    load_streams,
    normal_pair,
    seed_streams,
)
from decisionbook.runtime.kernels.vectors import load, spread, store, true_lanes
from decisionbook.runtime.seeds import generator

WIDTH = 16  # lanes that are stepped at once
_ALL_LANES = 2**WIDTH - 1


class Step(NamedTuple):
    """A circuit, as the lanes run it."""

    run: Callable[..., None]  # a `runner`, compiled as a kernel
    constants: Any
    inputs: Callable[[np.ndarray], np.ndarray]  # from steps × pools in Hz, to what it reads
    input_scale: float  # from Hz to what it adds to those, for a trial's own
    spare_rows: int = 0


class _Rules(NamedTuple):
    start: np.ndarray  # of each variable
    spread: np.ndarray  # variables × 2: what each gets of a pair of normal draws, at the start
    rates: np.ndarray  # Hz, which fill the window at the start
    racers: np.ndarray  # places among those
    threshold: float32
    sums: int  # this and the next two are where rows start
    own: int
    history: int
    steps: int  # a slide
    lead: int
    after: int


def run_batch(batch: Batch, step: Step) -> Outcome:
    rules, outcome = _rules(batch, step.spare_rows), blank_outcome(batch)
    size = rules.history + batch.parameters.slides_a_window * len(rules.rates) * LANES
    trials = len(batch.condition)
    seeds = seed_streams(generator(batch.seed), trials)
    own = batch.own or OwnInputs(np.zeros((trials, 0), np.int64), np.zeros((trials, 0, 2)))
    values = (step.input_scale * own.rates).astype(float32)
    for condition, rates in enumerate(batch.inputs):
        rows = slice(*np.searchsorted(batch.condition, [condition, condition + 1]))
        blocks = ceil(len(seeds[rows]) / LANES)
        lanes = (
            aligned_zeros((blocks, size)),
            aligned_zeros((blocks, WORDS * LANES)).view(np.uint32),
        )
        inputs = np.ascontiguousarray(step.inputs(rates), float32)
        given = inputs, OwnInputs(own.starts[rows], values[rows]), seeds[rows]
        step.run(step.constants, rules, given, lanes, Outcome(*(each[rows] for each in outcome)))
    return outcome


def _rules(batch: Batch, spare_rows: int) -> _Rules:
    p, names = batch.parameters, list(batch.start.state)
    noise = np.zeros((len(names), 2), float32)
    for name, deviation in batch.start.spreads.items():
        noise[names.index(name), NOISES.index(name)] = deviation
    own = len(names) + len(batch.read)
    return _Rules(
        start=np.array([*batch.start.state.values()], float32),
        spread=noise,
        rates=np.array(batch.start.rates, float32),
        racers=np.array([batch.read.index(name) for name in batch.race]),
        threshold=float32(min(p.threshold, 1e30) if batch.stop_at_threshold else np.inf),
        sums=len(names) * LANES,
        own=own * LANES,
        history=(own + 2 + spare_rows) * LANES,
        steps=p.steps_a_slide,
        lead=batch.lead,
        after=batch.after,
    )


def runner(advance: Any) -> Any:
    """The loop around `advance(constants, state, streams, inputs, lanes)`, which steps a block."""

    @within_kernels
    def run(constants: Any, k: _Rules, given: Any, lanes: Any, outcome: Outcome) -> None:
        inputs, own, seeds = given
        states, streams = lanes
        for block in range(len(states)):
            held = slice(block * LANES, (block + 1) * LANES)
            _start(k, states[block], streams[block], seeds[held], outcome.traces[held])
        rates = np.empty(len(k.rates) * LANES, float32)
        trial_in, running = np.arange(len(seeds)), len(seeds)
        delivered = np.zeros(len(seeds), np.int64)  # of each trial's own inputs
        ending = np.zeros(len(inputs) // k.steps + 1, np.bool_)  # whether any trial does, by slide
        for slide in outcome.last:
            ending[slide] = True
        for slide in range(1, len(ending)):
            # From the last lane back, so that a trial which moves has already taken this slide.
            for block in range((running - 1) // LANES, -1, -1):
                state, count = states[block], min(LANES, running - block * LANES)
                trials = trial_in[block * LANES : block * LANES + count]
                step, end = (slide - 1) * k.steps, slide * k.steps
                while step < end:
                    until = _deliver(k, own, delivered, trials, state, step, end)
                    advance(constants, state, streams[block], inputs[step:until], count)
                    step = until
                _slide_window(k, state, slide, count, rates)
                if ending[slide] or outcome.traces.shape[1] or _any_over(k, rates, count, slide):
                    for lane in range(count - 1, -1, -1):
                        if _read(k, state, rates, lane, trials[lane], slide, ending, outcome):
                            running -= 1
                            _move_lane(states, running, block * LANES + lane)
                            _move_lane(streams, running, block * LANES + lane)
                            trials[lane] = trial_in[running]
            if not running:
                break

    return run


@within_kernels
def _start(
    k: _Rules, state: np.ndarray, streams: np.ndarray, seeds: np.ndarray, traces: np.ndarray
) -> None:
    for index, word in enumerate(load_streams(seeds)):
        streams[index] = word
    for row, at in enumerate(range(k.history, len(state), LANES)):
        for i in range(LANES):
            state[at + i] = k.rates[row % len(k.rates)] * float32(k.steps)
    for i in range(LANES):
        z1, z2 = normal_pair(streams, i)
        for row in range(len(k.start)):
            state[row * LANES + i] = k.start[row] + (k.spread[row, 0] * z1 + k.spread[row, 1] * z2)
            if i < len(traces) and traces.shape[1] and len(k.rates) + row < traces.shape[2]:
                traces[i, 0, len(k.rates) + row] = state[row * LANES + i]


@within_kernels
def _deliver(
    k: _Rules,
    own: OwnInputs,
    delivered: np.ndarray,
    trials: np.ndarray,
    state: np.ndarray,
    step: int,
    until: int,
) -> int:
    """Set the trials' own inputs for this step, and say for how long all of them hold."""
    for lane in range(len(trials) if own.starts.shape[1] else 0):
        trial = trials[lane]
        while own.starts[trial, delivered[trial]] <= step:
            state[k.own + lane] = own.rates[trial, delivered[trial], 0]
            state[k.own + LANES + lane] = own.rates[trial, delivered[trial], 1]
            delivered[trial] += 1
        until = min(until, own.starts[trial, delivered[trial]])
    return until


@within_kernels
def _slide_window(k: _Rules, state: np.ndarray, slide: int, lanes: int, rates: np.ndarray) -> None:
    """Move the latest sums into the window, and write each rate's mean over it."""
    window = (len(state) - k.history) // len(rates)
    newest = k.history + slide % window * len(rates)
    weight, zeros = float32(1 / (window * k.steps)), spread(float32(0), WIDTH)
    for row in range(0, len(rates), LANES):
        for i in range(row, row + lanes, WIDTH):
            store(state, newest + i, load(state, k.sums + i, WIDTH))
            store(state, k.sums + i, zeros)
            mean = zeros
            for past in range(window):
                mean = mean + weight * load(state, k.history + past * len(rates) + i, WIDTH)
            store(rates, i, mean)


@within_kernels
def _any_over(k: _Rules, rates: np.ndarray, lanes: int, slide: int) -> bool:
    under = _ALL_LANES
    for racer in k.racers:
        for i in range(0, lanes, WIDTH):
            under &= true_lanes(load(rates, racer * LANES + i, WIDTH) < k.threshold)
    return under != _ALL_LANES and slide > k.lead


@within_kernels
def _leader(k: _Rules, rates: np.ndarray, lane: int) -> tuple[int, float32]:
    """Its number from 1, or 0 in a tie; and its rate."""
    leader, highest = 0, float32(-np.inf)
    for number in range(len(k.racers)):
        rate = rates[k.racers[number] * LANES + lane]
        if rate >= highest:
            leader, highest = (number + 1 if rate > highest else 0), rate
    return leader, highest


@within_kernels
def _read(
    k: _Rules,
    state: np.ndarray,
    rates: np.ndarray,
    lane: int,
    trial: int,
    slide: int,
    ending: np.ndarray,
    outcome: Outcome,
) -> bool:
    """Take one trial's reading, and say whether it has ended."""
    leader, highest = _leader(k, rates, lane)
    forced = slide == outcome.last[trial] and np.isinf(k.threshold)
    if (
        (forced or highest >= k.threshold)
        and leader
        and slide > k.lead
        and not outcome.choice[trial]
    ):
        outcome.choice[trial], outcome.slides[trial] = leader, slide
        outcome.last[trial] = slide + k.after
        ending[slide + k.after] |= k.after > 0
    has_ended = slide == outcome.last[trial]
    if has_ended or outcome.traces.shape[1]:
        for column in range(outcome.end.shape[1]):
            row = column - len(k.rates)
            value = rates[column * LANES + lane] if row < 0 else state[row * LANES + lane]
            outcome.end[trial, column] = value
            if outcome.traces.shape[1] and column < outcome.traces.shape[2]:
                outcome.traces[trial, slide, column] = value
        outcome.final[trial] = leader
    return has_ended


@within_kernels
def _move_lane(blocks: np.ndarray, source: int, target: int) -> None:
    for row in range(0, blocks.shape[1], LANES):
        moved = blocks[source // LANES, row + source % LANES]
        blocks[target // LANES, row + target % LANES] = moved
