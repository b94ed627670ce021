"""The trained network's fast back end: a trial a vector lane, with BLAS for the recurrence."""

from typing import Any

import numpy as np
from numpy import float32

from decisionbook.models.mante_rnn.parameters import NOISE_STEP, Parameters
from decisionbook.runtime.kernels.jit import kernel
from decisionbook.runtime.kernels.vector_math import expm1
from decisionbook.runtime.kernels.vector_random import (
    LANES,
    fill_normals,
    load_streams,
    seed_streams,
)
from decisionbook.runtime.seeds import generator
from decisionbook.trials.perturbations import UNPERTURBED, Schedule


def run(
    p: Parameters,
    w: dict[str, Any],
    inputs: np.ndarray,
    seed: int,
    every: int,
    perturbed: Schedule = UNPERTURBED,
) -> np.ndarray:
    """As `reference.run`, for at most LANES trials."""
    lead, steps = round(p.lead / p.dt), round(p.duration / p.dt)
    scale = (NOISE_STEP / p.dt) ** 0.5
    by_sample = inputs.reshape(len(inputs), -1, 4).transpose(1, 2, 0)
    padded = np.pad(by_sample, ((0, 0), (0, 0), (0, LANES - len(inputs)))).astype(
        float32, order="C"
    )
    padded[:, :2] *= p.signal
    weights = np.vstack([w["recurrent"], w["input"], w["bias"]]).T.astype(float32, order="C")
    gains = np.array([p.dt / p.tau, scale * p.input_noise, scale * p.unit_noise], float32)
    seeds = seed_streams(generator(seed), LANES)
    rates = _run(weights, padded, gains, lead, steps, every, seeds, perturbed)
    return rates.transpose(2, 1, 0)[: len(inputs)]


@kernel
def _run(
    weights: np.ndarray,
    inputs: np.ndarray,
    gains: np.ndarray,
    lead: int,
    steps: int,
    every: int,
    seeds: np.ndarray,
    perturbed: Schedule,
) -> np.ndarray:
    units, streams = len(weights), load_streams(seeds)
    pace, input_noise, unit_noise = gains[0], gains[1], gains[2]
    x, drive = np.zeros((units, LANES), float32), np.empty((units, LANES), float32)
    noise = np.empty((units + 2 + units % 2, LANES), float32)
    sources = np.zeros((units + 5, LANES), float32)  # rates, the four inputs, and 1 for the bias
    sources[units + 2 : units + 4], sources[-1] = inputs[0, 2:], 1
    rates = np.empty((steps // every + 1, units, LANES), float32)
    for step in range(1 - lead, steps + 1):
        fill_normals(streams, noise)
        if step > 0:
            shown = inputs[(step - 1) * len(inputs) // steps]
            for row in range(2):
                sources[units + row] = shown[row] + input_noise * noise[units + row]
        np.dot(weights, sources, drive)
        for unit in range(units):
            if len(perturbed.level):
                level = perturbed.level[step + lead - 1]
                drive[unit] += perturbed.added[level, unit]
                if perturbed.silent[level, unit]:
                    x[unit] = drive[unit] = noise[unit] = 0
            for i in range(LANES):
                x[unit, i] += pace * (drive[unit, i] + unit_noise * noise[unit, i] - x[unit, i])
                grown = expm1(float32(2) * x[unit, i])
                sources[unit, i] = grown / (grown + float32(2))  # tanh
        if step >= 0 and (steps - step) % every == 0:
            rates[step // every] = sources[:units]
    return rates
