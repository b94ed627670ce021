"""The reference back end: one trial after another, in plain Python. The fast one compiles this."""

from math import exp, expm1, sqrt
from typing import NamedTuple

import numpy as np


class Steps(NamedTuple):
    """What every trial of one condition meets, with a value for each step."""

    drift: np.ndarray  # 1/s, of the stimulus and any stimulation
    shown: np.ndarray  # whether evidence comes, and with it noise
    silent: np.ndarray  # whether the sum is held at zero
    bound: np.ndarray  # at the step's start; it has one more value, for the last one's end


class Constants(NamedTuple):
    start: float
    leak: float
    drift_sd: float
    shift: float
    dt: float
    forced: bool  # whether a trial that reaches no bound ends in a choice all the same


def run_trials(
    k: Constants,
    steps: Steps,
    rng: np.random.Generator,
    choice: np.ndarray,
    time: np.ndarray,
    paths: np.ndarray,
) -> None:
    """Fill in each trial's `choice`, its `time`, and its row of `paths` if that has any room."""
    kept = exp(-k.leak * k.dt)
    # A step is exact whatever the leak, which weighs its drift and its noise.
    drift_time = -expm1(-k.leak * k.dt) / k.leak if k.leak else k.dt
    noise_sd = sqrt(drift_time * (1 + kept) / 2)
    for trial in range(len(choice)):
        x = k.start
        variance = 0.0
        own_drift = k.drift_sd * rng.standard_normal()
        for step in range(len(steps.drift)):
            before = x
            x = kept * x + drift_time * steps.drift[step]
            variance *= kept**2
            if steps.shown[step]:
                x += drift_time * own_drift + noise_sd * rng.standard_normal()
                variance += noise_sd**2
            if steps.silent[step]:
                x = variance = 0.0
            side = 1 if x > 0 else -1
            room = steps.bound[step + 1] - side * x
            # Noise may have crossed the bound within the step, and come back: a Brownian bridge.
            distance = 2 * (steps.bound[step] - side * before) * room / noise_sd**2
            is_near = steps.shown[step] and not steps.silent[step] and distance < 20
            if room <= 0 or (is_near and rng.random() < exp(-distance)):
                x = side * steps.bound[step + 1]
                choice[trial] = side
                time[trial] = (step + 0.5) * k.dt
            if paths.shape[1]:
                paths[trial, step + 1] = x
            if choice[trial]:
                break
        if k.forced and not choice[trial]:
            choice[trial] = np.sign(x + k.shift * sqrt(variance))
