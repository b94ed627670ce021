"""Running trials of the circuit on either back end."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.models.wong_wang.parameters import DEFAULT_PRESET, Parameters
from decisionbook.models.wong_wang.planning import SIZES, Plan
from decisionbook.models.wong_wang.starting import State
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.fitted import Fitted
from decisionbook.trials.perturbations import Perturb
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.sessions import Consecutive
from decisionbook.trials.stimuli import Stimulus
from decisionbook.trials.tasks import COHERENCES, Task

STREAMED_ROWS = 2**18


@dataclass(frozen=True)
class Recording:
    """Trials with their time courses, which are NaN once a trial has ended."""

    trials: pd.DataFrame  # the trial table
    time: np.ndarray  # s since stimulus onset
    rates: np.ndarray  # Hz over the read-out window: trials × time × pools
    gating: np.ndarray  # S: trials × time × pools
    decision_time: np.ndarray  # s; when each trial reached the threshold, or NaN


@cached_in_a_chapter
def simulate(
    parameters: Parameters | Fitted | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Any = None,
    sample_duration: float | None = None,
    task: Task | None = None,
    session: Consecutive | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    start: State | None = None,
    equations: str | None = None,
    constants: Mapping[str, Any] | None = None,
    race: Sequence[str] | None = None,
    seed: int = 0,
    backend: str | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table from the circuit.

    Args:
        parameters: A `Parameters`, a fit, or a preset's name. `book` is the chapter's model.
        trials: How many, in all. By default 1,000, or one for each row of `samples`.
        coherence: Signed fractions, over which the trials are spread evenly.
        samples: In place of those, trials × samples of signed coherence, or a table with samples.
            NaN ends a trial early, and by default the choice is read as its last sample ends.
        sample_duration: Of each sample in an array, in s.
        task: `ReactionTime()`, which adds a column `rt` in s, or `FixedDuration()`. By default
            it is the preset's.
        session: With `Consecutive(pause)`, each trial starts where the last one ended. The
            coherences are then shuffled, unless there is one for each trial.
        stimulus: `stimulus(time, coherence)` replaces the steady motion by any two inputs in Hz,
            such as `Parameters.input_rates` gives. `time` is an array, in s from onset. It is on
            from the onset to the task's delay. If it draws random numbers, each trial gets a draw.
        perturb: A list of `Stimulate`, with amounts in Hz of stimulus, and `Silence`.
        start: (S1, S2) as the trial begins; or a dict of any variables. By default, rest.
            It takes the place of the lead in a preset's task.
        equations: Your own edit of `EQUATIONS`. It must define s1, s2, r1 and r2, and may use the
            names of `Parameters`, with their units. input1 and input2 are the stimulus, and t
            counts from its onset. Noise whose size depends on a variable is read as Stratonovich's.
        constants: Values for any other names in it, with units from Brian2.
        race: The rates in it that race to the threshold; by default r1 and r2. The first two are
            the choices +1 and -1, and the table adds the name of each trial's `winner`.
        seed: Fixes all noise.
        backend: "fast" (Numba), which is the default; or "reference" (Brian2).
        jobs: How many cores to use; by default, all. It changes no result.

    >>> simulate("wong2006", trials=100, coherence=1.0)["choice"].unique().tolist()
    [1]
    """
    return run(None, **locals())


def record(
    parameters: Parameters | Fitted | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike = COHERENCES,
    samples: Any = None,
    sample_duration: float | None = None,
    task: Task | None = None,
    session: Consecutive | None = None,
    stimulus: Stimulus | None = None,
    perturb: Perturb = (),
    start: State | None = None,
    equations: str | None = None,
    constants: Mapping[str, Any] | None = None,
    race: Sequence[str] | None = None,
    seed: int = 0,
    backend: str | None = None,
    jobs: int | None = None,
) -> Recording:
    """The trials that `simulate` gives, with their time courses (16 bytes a trial and reading).

    The arguments are those of `simulate`, but there are 100 `trials` by default.

    >>> record(trials=3, coherence=0.128).rates.shape
    (3, 901, 2)
    """
    if trials is None and samples is None:
        trials = 100
    plan = Plan(**locals())
    table, decision_times, traces = plan.whole(record=True)
    gating = traces[..., len(plan.read) :][..., :2]
    return Recording(table, plan.reading_times, traces[..., :2], gating, decision_times)


def stream(**arguments: Any) -> Iterator[pd.DataFrame]:
    """The table of `simulate` in consecutive parts, so that memory does not grow with `trials`."""
    return (part.table for part in Plan(**arguments).parts(False, STREAMED_ROWS))


def run(recorder: Recorder | None, **arguments: Any) -> pd.DataFrame:
    """`simulate`, given all of its arguments, with the activity handed to any `recorder`."""
    plan = Plan(**arguments)
    if recorder is None:
        return plan.whole(record=False).table
    recorder.sample(plan.trials, plan.reading_times, SIZES, "Hz")
    table, recorder.decision_times, traces = plan.whole(record=True)
    every, first = slice(None), len(plan.read)
    recorder.put(every, traces[..., :2])
    recorder.put_course("gating", every, traces[..., first : first + 2])
    for column, name in enumerate(plan.traced, first):
        if plan.text and name in plan.text.others:
            recorder.put_own(name, traces[..., column])
    return table
