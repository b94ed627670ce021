"""Subjects whose true values are known, simulated by other code than that which fits them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from decisionbook.chapters.side_by_side.patterns import PERIOD, attractor
from decisionbook.chapters.your_data.subjects import Effort, fitting
from decisionbook.fitting.circuit import as_parameters
from decisionbook.fitting.likelihood import LAPSE
from decisionbook.models import wong_wang
from decisionbook.runtime.seeds import generator
from decisionbook.trials.reading import read_trials

PULSES = 7
TRUTHS = {
    "ddm": {"drift": 4.0},
    "gddm": {"drift": 4.0, "leak": 1.5},
    "wong-wang": {"mu0": 22.0, "coherence_gain": 0.3, "sigma": 0.025},
}
_STEPS = 30  # in a pulse


def subject(model: str, values: Mapping[str, float], trials: int, seed: int) -> pd.DataFrame:
    """Columns `pulse_1` and on, from -1 to 1 and alike within a trial, and `choice`."""
    rng = generator(seed, "pulses")
    pulses = (rng.uniform(-0.3, 0.3, (trials, 1)) + rng.uniform(-0.7, 0.7, (trials, PULSES))).round(
        2
    )
    if model == "wong-wang":
        choice = attractor(wong_wang.simulate, as_parameters(values), 0, pulses, seed, coherence=1)
    else:
        total, dt = np.zeros(trials), PERIOD / _STEPS
        for evidence in np.repeat(pulses.T, _STEPS, axis=0):
            drift = values["drift"] * evidence - values.get("leak", 0) * total
            total += drift * dt + np.sqrt(dt) * rng.standard_normal(trials)
        choice = np.sign(total)
    choice = np.where(rng.random(trials) < LAPSE, rng.choice([-1, 1], trials), choice)
    return pd.DataFrame(pulses, columns=[f"pulse_{n + 1}" for n in range(PULSES)]).assign(
        choice=choice
    )


def recover(
    model: str, values: Mapping[str, float], trials: int, effort: Effort, seed: int
) -> pd.DataFrame:
    table = subject(model, values, trials, seed)
    read = read_trials(table, samples="pulse_*", sample_duration=PERIOD, trust=True)
    fitted = fitting(read, effort, model=model, lapse=False, seed=seed).run()
    found = fitted.table()[["parameter", "value", "low", "high"]]
    misfit = any("does not fit" in line for line in fitted.warnings)
    return found.assign(truth=found["parameter"].map(values), misfit=int(misfit))
