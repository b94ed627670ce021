"""Many trials of one task: checking what was asked for, seeding each trial, and their table."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import check_count
from decisionbook.models.wang.parameters import PRESETS, Parameters
from decisionbook.models.wang.task import Trial, mean_inputs, perturbations, plan
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.perturbations import Perturb, Schedule
from decisionbook.trials.stimuli import Stimulus, check_stimulus, trial_conditions
from decisionbook.trials.table import MAX_HELD_TRIALS, check_coherences, spread_evenly, trial_table
from decisionbook.trials.tasks import ReactionTime, Task, task_for


class Session(NamedTuple):
    """It holds a stimulus's values, and not its function, so that a notebook's own can be cached."""

    parameters: Parameters
    task: Task
    coherences: np.ndarray  # by condition
    means: dict[int, np.ndarray]  # by condition, from `mean_inputs`
    conditions: np.ndarray  # by trial
    perturbed: Schedule
    seed: int

    def trials(self, keeps_spikes: bool = False) -> Iterator[Trial]:
        for number, condition in enumerate(self.conditions):
            seed = derive_seed(self.seed, "trial", number, bits=63)
            trial = plan(self.parameters, self.task, 0, seed, self.means[condition])
            yield trial._replace(perturbed=self.perturbed, keeps_spikes=keeps_spikes)

    def table(self, choices: np.ndarray, times: np.ndarray) -> pd.DataFrame:
        table = trial_table(self.coherences[self.conditions], choices, self.seed)
        if isinstance(self.task, ReactionTime):
            table["rt"] = (times + self.parameters.non_decision_time).round(9)
        return table


def plan_session(
    parameters: Parameters | str,
    trials: int,
    coherence: ArrayLike,
    task: Task | None,
    stimulus: Stimulus | None,
    perturb: Perturb,
    seed: int,
) -> Session:
    p = resolve(parameters, PRESETS)
    coherences = check_coherences(coherence)
    task = task_for(p, task)
    check_stimulus(stimulus, task)
    check_count("trials", trials, most=MAX_HELD_TRIALS)
    draw = partial(mean_inputs, p, task, stimulus)
    if stimulus is not None:
        coherences = trial_conditions(draw, coherences, trials)
    conditions = spread_evenly(trials, len(coherences))
    # These refuse a trial that is too long, and so come before its steps are listed.
    means = {index: draw(float(coherences[index])) for index in dict.fromkeys(conditions.tolist())}
    return Session(p, task, coherences, means, conditions, perturbations(p, task, perturb), seed)
