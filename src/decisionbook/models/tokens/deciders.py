"""Each model under a stream of tokens.

A decider takes the signal (trials × intervals; + is rightward), and returns the activity that stands
for each answer, as trials × TIME × (right, left). The first to reach the threshold is the choice.
"""

from collections.abc import Callable

import numpy as np

from decisionbook.models.tokens import observer
from decisionbook.models.tokens.parameters import Parameters
from decisionbook.models.tokens.task import DEADLINE, INTERVAL, TOKENS
from decisionbook.runtime.seeds import derive_seed, generator

STEP = 0.01  # s
TIME = np.arange(1, round(DEADLINE / STEP) + 1) * STEP
_STEPS = round(INTERVAL / STEP)
_REST = 4  # intervals between Sharma's trials, about the paper's delay
_TARGETS_FIRST = 0.5  # s for which Cisek's model sees the targets before the clock starts


def ideal(p: Parameters, signal: np.ndarray, seed: int) -> np.ndarray:
    """It looks once in each interval, at a moment that varies from trial to trial."""
    worth = np.empty((*signal.shape, 2))
    for seen, row in enumerate(observer.worth_of_choosing(p.cost)):
        known = np.isfinite(row)
        both = np.outer(signal[:, seen], [1, -1])
        worth[:, seen] = np.interp(both, observer.LEADS[known], row[known])
    late = generator(seed, "looks").integers(_STEPS, size=(len(signal), 1))
    looked = np.maximum(np.arange(len(TIME)) - late, 0) // _STEPS
    return np.take_along_axis(worth, looked[..., None], axis=1)


def integrator(p: Parameters, signal: np.ndarray, seed: int) -> np.ndarray:
    """The signal's sum over time, with no leak."""
    total = np.repeat(signal, _STEPS, axis=1).cumsum(axis=1) * STEP
    return np.stack([total, -total], axis=-1)


def gating(p: Parameters, signal: np.ndarray, seed: int) -> np.ndarray:
    """Urgency gating (Cisek, Puskas & El-Murr 2009): the filtered signal, times the time so far."""
    from scipy.signal import lfilter

    kept = np.exp(-STEP / p.filter)
    gated = lfilter([1 - kept], [1, -kept], np.repeat(signal, _STEPS, axis=1)) * TIME
    return np.stack([gated, -gated], axis=-1)


def wong_wang(p: Parameters, signal: np.ndarray, seed: int) -> np.ndarray:
    """The rates of the 2006 circuit, in Hz. `gain` is the coherence of one token."""
    from decisionbook.models.wong_wang.parameters import preset
    from decisionbook.models.wong_wang.simulation import record
    from decisionbook.trials.tasks import FixedDuration

    circuit, count = preset("wong2006", dt=0.001, slide=STEP), len(signal)

    def stimulus(time: np.ndarray, label: float) -> np.ndarray:
        bias = p.gain * signal[round(label * count), (time / INTERVAL + 1e-9).astype(int)]
        rates = circuit.mu0 * (p.drive + np.array([bias, -bias])) + p.urgency * time
        return rates.clip(0, 1000)

    # Each trial is a condition of its own, whose "coherence" is only its label.
    labels, task = np.arange(count) / count, FixedDuration(duration=DEADLINE)
    found = record(circuit, trials=count, coherence=labels, task=task, stimulus=stimulus, seed=seed)
    return found.rates[:, 1:]


def sharma(p: Parameters, signal: np.ndarray, seed: int) -> np.ndarray:
    """One network's decoded choice, with the tokens as its motion. Trials follow one another."""
    from decisionbook.models.sharma.parameters import PRESETS
    from decisionbook.models.sharma.simulation import sharma_readout

    model = PRESETS["slow-leak" if p.book else "leaky"]
    readout = sharma_readout(model, p.gain * signal, INTERVAL, _REST, seed)
    every = readout.shape[1] // len(TIME)
    choice = readout[:, every - 1 :: every]
    return np.stack([choice, -choice], axis=-1)


def cisek(p: Parameters, signal: np.ndarray, seed: int) -> np.ndarray:
    """PMd3 at two targets that stay on. The signal is the colour cue, red for rightward."""
    from decisionbook.models.cisek import kernel
    from decisionbook.models.cisek.parameters import PMD3, PRESETS
    from decisionbook.models.cisek.simulation import draw_network
    from decisionbook.models.cisek.task import Inputs, Target, Task, inputs

    model, end = PRESETS["book" if p.book else "searched"], _TARGETS_FIRST + DEADLINE
    model = model.replace(target_input=p.drive * model.target_input, dt=STEP)
    red = Target(position=30, colour="red", on=0, off=end)
    blue = Target(position=60, colour="blue", on=0, off=end)
    shown = inputs(model, Task(targets=(red, blue), cue_on=0, cue_off=0, go=end, end=end), None)
    steps = np.arange(len(shown.schedule))[-len(TIME) :]
    schedule = np.maximum(np.arange(len(shown.schedule)) - steps[0], 0) // _STEPS

    def trial(number: int) -> np.ndarray:
        levels, own = np.tile(shown.levels[0], (TOKENS + 1, 1, 1)), derive_seed(seed, number)
        cues = np.maximum(np.outer(signal[number], [1, -1]), 0)
        levels[:, 1:3] += p.gain * model.pfc_cue_input * cues[..., None]
        activity = kernel.run(model, draw_network(own), Inputs(levels, schedule), steps + 1, own)
        return activity[:, PMD3, [red.position, blue.position]]

    return np.array([trial(number) for number in range(len(signal))])


DECIDERS: dict[str, Callable[[Parameters, np.ndarray, int], np.ndarray]] = {
    "ideal": ideal,
    "integrator": integrator,
    "wong-wang": wong_wang,
    "urgency": wong_wang,
    "sharma": sharma,
    "cisek": cisek,
    "gating": gating,
}
