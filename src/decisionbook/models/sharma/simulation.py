"""Running a session of consecutive trials on either back end."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.errors import InputError
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import (
    DEFAULT_PRESET,
    POPULATIONS,
    PRESETS,
    Parameters,
    Read,
)
from decisionbook.models.sharma.samples import ContextSamples
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.parallel import count_workers, progress
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator
from decisionbook.trials.evidence import count_trials
from decisionbook.trials.perturbations import Perturb, schedule
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.table import outcomes

SILENT = 0.01  # a read-out under this has had no spike for tens of milliseconds


class Stretch(NamedTuple):
    """Consecutive trials: their rows in the plan, and their `reference.Activity`."""

    rows: slice
    readout: np.ndarray
    counts: np.ndarray
    x4: np.ndarray


class Chunk(NamedTuple):
    """Some consecutive trials of a session. Times run on through the delay."""

    trials: pd.DataFrame
    counts: np.ndarray  # pfc's spikes: trials × neurons × bins
    readout: np.ndarray  # the decoded choice: trials × steps


@cached_in_a_chapter
def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike | None = None,
    samples: Mapping[str, Any] | None = None,
    sample_duration: float | None = None,
    perturb: Perturb = (),
    feedback: Callable[[np.ndarray], np.ndarray] | None = None,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table of one network's consecutive trials, spread evenly over the conditions.

    Args:
        parameters: A `Parameters`, or a preset's name. `book` is the chapter's reconstruction.
        trials: The length of the session. By default 1,000, or one for each row of `samples`.
        coherence: Signed fractions that replace the paper's levels of both features.
        samples: In place of those, a dict. Its `motion` and `colour` are arrays of trials × samples
            of signed coherence, and its `context` has "motion" or "colour" for each trial. They are
            shown in that order, and the stimulus lasts as long as they do.
        sample_duration: Of each sample, in s.
        perturb: A list of `Stimulate` and `Silence`, at times from each stimulus's onset. An amount
            is a current into each neuron, whose threshold is 1.
        feedback: Your own function, for what the recurrent connection computes. It gets an array
            whose last axis is context, motion, colour and choice, and returns one without that
            axis. It takes the place of `keep`, `gain`, `gate_offset` and `latch`.
        seed: Draws the network, the order of trials and any noise.
        backend: "fast" (Numba), or "reference" for Nengo's own simulator.
        jobs: Checked, but a session uses one core, since each trial affects the next.

    Returns:
        A row a trial: `coherence` (the relevant one), `choice` (+1 for right or green, else -1),
        `correct`, `context`, `motion` and `colour`. With `read="threshold"` there is also `rt`, in
        seconds. A trial that does not reach the threshold during its stimulus is undecided.
        With `read="share"` there is `share`, the part of the stimulus for which the read-out is
        positive, where silence counts half. `choice` is then the side with the larger part.

    Example:
        >>> list(simulate(PRESETS["printed"].replace(read="threshold"), trials=4))
        ['coherence', 'choice', 'correct', 'rt', 'context', 'motion', 'colour']
    """
    return run(None, **locals())


def run(
    recorder: Recorder | None,
    parameters: Parameters | str,
    trials: int | None,
    coherence: ArrayLike | None,
    samples: Mapping[str, Any] | None,
    sample_duration: float | None,
    perturb: Perturb,
    feedback: Callable[[np.ndarray], np.ndarray] | None,
    seed: int,
    backend: str,
    jobs: int | None,
) -> pd.DataFrame:
    """`simulate`, with the spikes handed to any `recorder`."""
    count_workers(jobs)
    session = _session(parameters, trials, coherence, samples, sample_duration, seed)
    p = session.parameters
    session.alter(perturb, feedback, counts_choice=recorder is not None)
    if recorder is None:
        return session.run(backend)
    recorder.count_spikes(len(session.planned), _step_times(p), _sizes(p))
    decided = []
    for stretch in session.activity(backend, 1):
        decided.append(session.decide(stretch))
        recorder.put_course("readout", stretch.rows, stretch.readout)
        for row, fired in enumerate(stretch.counts, stretch.rows.start):
            steps, units = np.nonzero(fired)
            recorder.put_spikes(row, steps, units, p.trial_steps)
    return session.table(decided)


def _session(
    parameters: Parameters | str,
    trials: int | None,
    coherence: ArrayLike | None,
    samples: Any,
    sample_duration: float | None,
    seed: int,
) -> "Session":
    p = resolve(parameters, PRESETS)
    sampled = ContextSamples.of(samples, sample_duration, coherence is not None)
    p = sampled.shown_to(p) if sampled else p
    return Session(p, count_trials(trials, sampled), coherence, seed, sampled)


def _step_times(p: Parameters) -> np.ndarray:
    return np.arange(p.trial_steps) * p.dt


def _sizes(p: Parameters) -> dict[str, int]:
    return dict(zip(POPULATIONS, (p.neurons, p.choice_neurons), strict=True))


def _check_feedback(feedback: Callable[[np.ndarray], np.ndarray], radius: float) -> None:
    """On the corners and the middle of the range that pfc represents."""
    states = radius * np.array(list(product((-1.0, 0, 1), repeat=4)))
    try:
        with np.errstate(all="ignore"):
            values = np.array([feedback(state) for state in states], dtype=float)
    except Exception as error:
        cause = " ".join(str(error).split())
        raise InputError(f"feedback raised {type(error).__name__}: {cause}") from error
    if values.size != len(states):
        raise InputError("feedback must return one number for context, motion, colour and choice")
    for state in states[~np.isfinite(values.ravel())][:1]:
        raise InputError(f"feedback is not finite at {state.tolist()}")


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int | None = None,
    coherence: ArrayLike | None = None,
    samples: Mapping[str, Any] | None = None,
    sample_duration: float | None = None,
    perturb: Perturb = (),
    feedback: Callable[[np.ndarray], np.ndarray] | None = None,
    seed: int = 0,
    backend: str = "fast",
    bin_width: float = 0.01,
) -> Iterator[Chunk]:
    """The trials of `simulate` with their spikes, a chunk at a time, so that memory stays flat.

    Args:
        parameters, trials, coherence, samples, sample_duration: As for `simulate`.
        perturb, feedback, seed, backend: As for `simulate`.
        bin_width: Of the spike counts, in seconds. Bins run on through the delay.

    Returns:
        A `Chunk` for each run of trials: their table, pfc's spike counts and the decoded choice.

    Example:
        >>> next(record("printed", trials=2, bin_width=0.05)).counts.shape
        (2, 1000, 30)
    """
    p = resolve(parameters, PRESETS)
    if not (isinstance(bin_width, Real) and p.dt <= bin_width <= 0.5):
        raise InputError(f"bin_width must be a number from dt to 0.5 s, not {bin_width}")
    bin_steps = round(bin_width / p.dt)
    if not np.isclose(bin_steps * p.dt, bin_width):
        raise InputError(
            f"bin_width must be a whole number of this model's steps of {p.dt:g} s, "
            f"not {bin_width:g}"
        )
    check_backend(backend)
    session = _session(p, trials, coherence, samples, sample_duration, seed)
    session.alter(perturb, feedback)
    return session.chunks(backend, bin_steps)


def network(parameters: Parameters | str, stimuli: pd.DataFrame, *, seed: int = 0) -> Any:
    """The model as a Nengo network, to probe, to extend and to run in Nengo's own simulator.

    Args:
        parameters: A `Parameters`, or a preset's name. Those for a session, which are `noise`,
            `lapse`, `block`, `read` and `threshold`, are no part of a network.
        stimuli: A row a trial, as in `simulate`'s table: `context` ("motion" or "colour"), and the
            signed coherences `motion` and `colour`. They are shown in turn from time 0, each
            followed by the delay. After the last there is no input.
        seed: Draws the neurons, which are those of `simulate` with that seed.

    Returns:
        A `nengo.Network`, with the ensembles `pfc` and `choice` and the nodes `stimulus` and
        `output`. Simulate it with the parameters' `dt`.

    Example:
        >>> trial = pd.DataFrame({"context": ["motion"], "motion": [0.15], "colour": [-0.5]})
        >>> network("book", trial).pfc.n_neurons
        1000
    """
    from decisionbook.models.sharma import reference

    p = resolve(parameters, PRESETS)
    task.check_stimuli(stimuli)
    coherences = stimuli[list(task.FEATURES)].to_numpy(float)
    return reference.network(p, seed, _inputs(p, stimuli["context"], coherences))


def _inputs(p: Parameters, context: pd.Series, coherences: np.ndarray) -> np.ndarray:
    """What pfc is given, as trials × (context, motion, colour), with any axis of samples between."""
    cue = np.where(context == "motion", p.cue, -p.cue)
    motion, colour = p.input_scale * coherences.T
    return np.array(np.broadcast_arrays(cue, motion, colour)).T.copy()


class Session:
    """A network, and the stimuli and lapses of its trials."""

    def __init__(
        self,
        p: Parameters,
        trials: int,
        coherence: ArrayLike | None,
        seed: int,
        sampled: ContextSamples | None = None,
    ) -> None:
        self.parameters, self.seed = p, seed
        rng = generator(seed, "noise")
        if sampled:
            self.planned, shown = sampled.plan(trials)
            seen = shown + rng.normal(0, p.noise, (trials, 1, 2))
        else:
            levels = (task.MOTION, task.COLOUR) if coherence is None else (coherence, coherence)
            self.planned = task.plan(trials, *levels, seed, p.block)
            seen = self.planned[list(task.FEATURES)].to_numpy() + rng.normal(
                0, p.noise, (trials, 2)
            )
        self.inputs = _inputs(p, self.planned["context"], seen)
        self.guesses = rng.choice([-1, 1], trials) * (rng.random(trials) < p.lapse)
        self.moments = generator(seed, "moments").integers(p.stimulus_steps, size=trials)
        self.extras: tuple[Any, ...] = ()

    def alter(
        self,
        perturb: Perturb,
        feedback: Callable[[np.ndarray], np.ndarray] | None,
        counts_choice: bool = False,
    ) -> None:
        """Set the fields of `reference.Extras`."""
        p = self.parameters
        if p.read != "threshold" and p.threshold != Parameters().threshold:
            raise InputError(f'threshold has no effect with read="{p.read}"; set read="threshold"')
        if feedback is not None:
            _check_feedback(feedback, p.radius)
        self.extras = feedback, schedule(perturb, _sizes(p), _step_times(p)), counts_choice

    def run(self, backend: str = "fast") -> pd.DataFrame:
        return self.table([self.decide(each) for each in self.activity(backend, 0)])

    def chunks(self, backend: str, bin_steps: int) -> Iterator[Chunk]:
        # Scored as if every choice were +1, to fix the correct side once for the whole session.
        always_plus = task.score(self.planned, np.ones(len(self.planned)), self.seed)
        rewarded = 2 * always_plus["correct"].to_numpy(int) - 1
        for stretch in self.activity(backend, bin_steps):
            decided, rows = self.decide(stretch), always_plus.iloc[stretch.rows]
            judged = outcomes(decided.pop("choice"), rewarded[stretch.rows])
            table = rows[["coherence"]].assign(**judged, **decided).join(rows[list(self.planned)])
            yield Chunk(table, stretch.counts.swapaxes(1, 2), stretch.readout)

    def activity(
        self, backend: str, bin_steps: int, counted: int | None = None
    ) -> Iterator[Stretch]:
        """Spikes are counted in bins of `bin_steps`, until `counted` trials have been."""
        check_backend(backend)
        from decisionbook.models.sharma import kernel, reference

        rows, back_end = slice(0, 0), kernel if backend == "fast" else reference
        given = (self.inputs, bin_steps, counted, reference.Extras(*self.extras))
        with progress("sharma", len(self.inputs)) as bar:
            for activity in back_end.run(self.parameters, self.seed, *given):
                rows = slice(rows.stop, rows.stop + len(activity.readout))
                yield Stretch(rows, *activity)
                bar.update(len(activity.readout))

    def decide(self, stretch: Stretch, read: Read | None = None) -> dict[str, np.ndarray]:
        """The column `choice`, and `rt` or `share` if this way of reading gives one."""
        p, guesses = self.parameters, self.guesses[stretch.rows]
        read = read or p.read
        if read == "share":
            share = np.where(guesses != 0, (1 + guesses) / 2, share_of_time(p, stretch.readout))
            return {"choice": np.sign(share - 0.5).astype(int), "share": share}
        step = reading_step(p, read, stretch.readout, self.moments[stretch.rows])
        value = stretch.readout[np.arange(len(step)), step]
        choice = np.where(guesses != 0, guesses, np.sign(value).astype(int))
        if read != "threshold":
            return {"choice": choice}
        reached = np.abs(value) >= p.threshold
        return {"choice": choice * reached, "rt": np.where(reached, (step + 1) * p.dt, np.nan)}

    def table(self, decided: list[dict[str, np.ndarray]]) -> pd.DataFrame:
        """From what `decide` gave for each stretch of the session."""
        columns = {name: np.concatenate([each[name] for each in decided]) for name in decided[0]}
        return task.score(self.planned, columns.pop("choice"), self.seed, **columns)


def share_of_time(p: Parameters, readout: np.ndarray) -> np.ndarray:
    """The part of each stimulus for which the read-out is positive. Silence counts half."""
    shown = readout[:, : p.stimulus_steps]
    return 0.5 + ((shown > SILENT).mean(axis=1) - (shown < -SILENT).mean(axis=1)) / 2


def reading_step(p: Parameters, read: Read, readout: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """The step of each trial at which the read-out is read."""
    if read == "random":
        return moments
    due = np.zeros((len(readout), p.stimulus_steps), bool)
    if read == "threshold":
        due = np.abs(readout[:, : p.stimulus_steps]) >= p.threshold
    due[:, -1] = True  # the stimulus ends
    return due.argmax(axis=1)


def sharma_readout(
    p: Parameters, coherence: np.ndarray, period: float, rest: int, seed: int
) -> np.ndarray:
    """The decoded choice (trials × steps) in the motion context, from trials × periods.

    One network runs the trials in turn, with `rest` empty periods after each.
    """
    from decisionbook.models.sharma import kernel

    trials, shown = coherence.shape
    inputs = np.zeros((trials, shown + rest, 3))
    inputs[:, :shown, 0], inputs[:, :shown, 1] = p.cue, p.input_scale * coherence
    p = p.replace(duration=period, delay=0)  # the kernel sees each period as a trial
    parts = kernel.run(p, seed, inputs.reshape(-1, 3), 0)
    readout = np.concatenate([part.readout for part in parts])
    return readout.reshape(trials, -1)[:, : shown * p.trial_steps]
