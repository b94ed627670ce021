"""Many trials of one task: checking what was asked for, seeding each trial, and their table."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.wang.parameters import BIN, PRESETS, Parameters
from decisionbook.models.wang.task import (
    Activity,
    Trial,
    decide,
    mean_inputs,
    perturbations,
    plan,
    sampled_inputs,
)
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.evidence import Samples, count_trials
from decisionbook.trials.perturbations import Perturb, Schedule
from decisionbook.trials.sessions import Consecutive, check_session, shuffled
from decisionbook.trials.stimuli import Stimulus, check_stimulus, trial_conditions
from decisionbook.trials.table import (
    MAX_HELD_TRIALS,
    check_coherences,
    spread_evenly,
    trial_table,
    with_final_choice,
)
from decisionbook.trials.tasks import FixedDuration, ReactionTime, Task, task_for


class Session(NamedTuple):
    """It holds a stimulus's values, and not its function, so that a notebook's own can be cached."""

    parameters: Parameters
    task: Task
    coherences: np.ndarray  # by condition
    means: dict[int, np.ndarray]  # by condition, from `mean_inputs`
    conditions: np.ndarray  # by trial
    perturbed: Schedule
    seed: int
    samples: pd.DataFrame | None = None  # their columns, by condition
    ends: np.ndarray | None = None  # s, by condition: of its last sample, if that ends the motion
    consecutive: Consecutive | None = None
    settling: float = 0  # s before the first of consecutive trials, whose own lead is the pause

    def trials(self, keeps_spikes: bool = False) -> Iterator[Trial]:
        for number, condition in enumerate(self.conditions):
            seed = derive_seed(self.seed, "trial", number, bits=63)
            trial = plan(self.parameters, self.task, 0, seed, self.means[condition])
            if self.ends is not None:
                spare = round((self.task.shown - self.ends[condition]) / BIN)
                bins = max(len(trial.input_rates) - spare, trial.onset + 1)
                trial = trial._replace(input_rates=trial.input_rates[:bins])
            yield trial._replace(perturbed=self.perturbed, keeps_spikes=keeps_spikes)

    def in_turn(
        self, run: Callable[[Trial], Activity], keeps_spikes: bool
    ) -> Iterator[tuple[Trial, Activity]]:
        """Consecutive trials. Their inhibition lowers the rate of both pools' input spikes."""
        assert self.consecutive
        p, seed = self.parameters, derive_seed(self.seed, "settling", bits=63)
        waiting = FixedDuration(duration=self.settling)
        nothing = np.full((round(self.settling / BIN), 2), np.nan)
        state = run(plan(p, waiting, 0, seed, nothing)._replace(hands_on=True)).state
        inhibition = 0.0
        for trial in self.trials(keeps_spikes):
            rates, middles = trial.input_rates, (np.arange(len(trial.input_rates)) + 0.5) * BIN
            taken = inhibition * self.consecutive.fading(middles)[:, None]
            rates[:, :2] = np.maximum(rates[:, :2] - taken, 0)
            activity = run(trial._replace(carried=state, hands_on=True))
            decision, state = decide(trial, activity.counts), activity.state
            elapsed, chose = decision.bins * BIN, decision.choice != 0
            inhibition = self.consecutive.next_inhibition(inhibition, elapsed, chose)
            yield trial, activity

    def table(self, decisions: np.ndarray) -> pd.DataFrame:
        """From each trial's `Decision`, as trials × fields."""
        choices, times, finals, _ = decisions.T
        table = trial_table(self.coherences[self.conditions], choices, self.seed)
        if isinstance(self.task, ReactionTime):
            table["rt"] = (times + self.parameters.non_decision_time).round(9)
            table = with_final_choice(table, finals.astype(int)) if self.task.after else table
        if self.samples is None:
            return table
        return table.join(self.samples.iloc[self.conditions].reset_index(drop=True))


def plan_session(
    parameters: Parameters | str,
    trials: int | None,
    coherence: ArrayLike,
    samples: Any,
    sample_duration: float | None,
    task: Task | None,
    session: Consecutive | None,
    stimulus: Stimulus | None,
    perturb: Perturb,
    seed: int,
) -> Session:
    p = resolve(parameters, PRESETS)
    sampled = Samples.of(samples, sample_duration, coherence, stimulus)
    task = sampled.task(p, task) if sampled else task_for(p, task)
    trials, settling = count_trials(trials, sampled), p.settle + task.lead
    check_session(session)
    check_count("trials", trials, most=MAX_HELD_TRIALS)
    if session:
        p, task = p.model_copy(update={"settle": 0.0}), task.replace(lead=session.pause)
    check_stimulus(stimulus, task)
    levels, draw = _conditions(p, task, sampled, coherence, stimulus, trials, session, seed)
    conditions = spread_evenly(trials, len(levels))
    # These refuse a trial that is too long, and so come before its steps are listed.
    means = {index: draw(index) for index in dict.fromkeys(conditions.tolist())}
    perturbed = perturbations(p, task, perturb)
    columns = sampled.columns if sampled else None
    ends = sampled.ends if sampled and isinstance(task, FixedDuration) else None
    chained = (session, settling) if session else (None, 0)
    return Session(p, task, levels, means, conditions, perturbed, seed, columns, ends, *chained)


def _conditions(
    p: Parameters,
    task: Task,
    sampled: Samples | None,
    coherence: ArrayLike,
    stimulus: Stimulus | None,
    trials: int,
    session: Consecutive | None,
    seed: int,
) -> tuple[np.ndarray, Callable[[int], np.ndarray]]:
    """Their coherences, and a function from a condition's number to its mean inputs."""
    if sampled:
        if np.nanmax(np.abs(sampled.sequences.evidence)) > 1:
            raise InputError("samples must be fractions from -1 to 1; scale the table's columns")
        return sampled.levels, partial(sampled_inputs, p, task, sampled)
    levels, at_coherence = check_coherences(coherence), partial(mean_inputs, p, task, stimulus)
    if session:
        levels = shuffled(levels, trials, seed)
    elif stimulus is not None:
        levels = trial_conditions(at_coherence, levels, trials)
    return levels, lambda condition: at_coherence(float(levels[condition]))
