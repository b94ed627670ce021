"""Running trials, each on a network of its own, on either back end."""

from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.models.cisek import reference
from decisionbook.models.cisek.changes import SIZES, UNCHANGED, Changes, Transfer
from decisionbook.models.cisek.parameters import DEFAULT_PRESET, M1, PRESETS, UNITS, Parameters
from decisionbook.models.cisek.task import (
    COLOURS,
    TASKS,
    Task,
    distance,
    inputs,
    performance,
    task_for,
)
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator
from decisionbook.trials.perturbations import Perturb
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.table import outcomes, spread_evenly

_BLOCK = 64
_ON_TARGET = 7  # units: a reach further than this from every target is no choice


@dataclass(frozen=True)
class Recording:
    """One trial, at every time step."""

    time: np.ndarray  # s
    activity: np.ndarray  # X: time × LAYERS × units


class _Outcome(NamedTuple):
    performance: float
    reach: float = np.nan
    target: float = np.nan
    choice: int = 0
    rt: float = np.nan


def draw_network(seed: int) -> reference.Jitter:
    from decisionbook.models.cisek.kernel import normals
    from decisionbook.runtime.kernels.vector_random import stream_key

    lateral = len(reference.LATERAL) * UNITS
    bands = len(reference.PATHWAYS) * (2 * reference.REACH + 1)
    z = normals(stream_key(seed, "network"), (lateral + bands) * UNITS)
    return reference.Jitter(
        z[: lateral * UNITS].reshape(-1, UNITS, UNITS),
        z[lateral * UNITS :].reshape(len(reference.PATHWAYS), -1, UNITS),
    )


def frames(
    p: Parameters,
    task: Task,
    cue: str | None,
    seed: int,
    times: np.ndarray,
    backend: str = "fast",
    changes: Changes = UNCHANGED,
) -> np.ndarray:
    """Activity at ascending times. A seed fixes the network and the noise, whatever the cue."""
    from decisionbook.models.cisek import kernel

    back_end = kernel if backend == "fast" else reference
    kept = np.round(times / p.dt).astype(int)
    return back_end.run(p, draw_network(seed), inputs(p, task, cue), kept, seed, changes)


def score(p: Parameters, seed: int, cue: str = "red", task: Task = TASKS["two-target"]) -> float:
    """Eq. 11 on a task with two targets; NaN if the numbers blew up."""
    return performance(p, task, cue, *frames(p, task, cue, seed, np.array([task.cue_on, task.go])))


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    task: Task | str | None = None,
    cue: str | None = "red",
    perturb: Perturb = (),
    f: Transfer | None = None,
    g: Transfer | None = None,
    seed: int = 0,
    backend: str = "fast",
) -> Recording:
    """Every layer's activity through one trial.

    `cue` is "red", "blue", or None to leave it out. `seed` fixes the network and its noise, and
    `backend` is "fast" (Numba) or "reference" (NumPy). `f`, `g` and the rest are as for `simulate`.

    >>> record(task="one-target").activity.shape  # 5.7 s in steps of 10 ms, 7 layers, 90 units
    (571, 7, 90)
    """
    p = resolve(parameters, PRESETS)
    task = task_for(p, task)
    check_backend(backend)
    if cue is not None:
        check_choice("cue", cue, COLOURS)
    time, changes = _every_step(p, task), Changes.of(p, task, f, g, perturb, backend)
    return Recording(time, frames(p, task, cue, seed, time, backend, changes))


def _every_step(p: Parameters, task: Task) -> np.ndarray:
    return np.arange(round(task.end / p.dt) + 1) * p.dt


def trial_seeds(seed: int, trials: int) -> np.ndarray:
    """The first are the same however many are asked for."""
    return generator(seed, "trials").integers(2**63, size=trials)


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    task: Task | str | None = None,
    perturb: Perturb = (),
    f: Transfer | None = None,
    g: Transfer | None = None,
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table, with a new network for each trial. The cue names each colour in turn.

    Args:
        parameters: A `Parameters`, or a preset's name. `book` is the chapter's reconstruction.
        trials: How many, in all.
        task: A `Task`, or a name in `TASKS`. By default it is the preset's.
        perturb: A list of `Stimulate` and `Silence`, at times from the trial's start. An amount is
            added to a unit's E, or if it is negative to its I.
        f: Your own function of an array of outputs, in place of all of Eq. 9 in PMd.
        g: The same for Eq. 2's, in PPC. The fast back end interpolates both from tables.
        seed: Fixes the networks and their noise.
        backend: "fast" (Numba) or "reference" (NumPy).
        jobs: How many cores to use; by default, all. It changes no result.

    Returns:
        A row a trial. `choice` is +1 for a reach to a red target and -1 to a blue one. `rt` is the
        seconds from GO until an M1 unit passes `movement_threshold`, and `performance` is Eq. 11.
        `reach` is that unit, and `target` the position of the target within seven units of it. A
        reach to no target has no `choice`.

    >>> simulate(trials=4)["correct"].tolist()
    [1, 1, 1, 1]
    """
    return run(None, **locals())


def run(
    recorder: Recorder | None,
    parameters: Parameters | str,
    trials: int,
    task: Task | str | None,
    perturb: Perturb,
    f: Transfer | None,
    g: Transfer | None,
    seed: int,
    backend: str,
    jobs: int | None,
) -> pd.DataFrame:
    """`simulate`, with the activity handed to any `recorder`."""
    p = resolve(parameters, PRESETS)
    timing = task_for(p, task)
    check_backend(backend)
    cues = np.array(timing.colours)[spread_evenly(trials, len(timing.colours))]
    seeds, changes = trial_seeds(seed, trials), Changes.of(p, timing, f, g, perturb, backend)
    # The frames that a trial's outcome needs: at the cue, and from GO on.
    times, at_cue = _every_step(p, timing), round(min(timing.cue_on, timing.go) / p.dt)
    judged = np.append(at_cue, np.arange(round(timing.go / p.dt), len(times)))
    records = recorder is not None
    if recorder:
        recorder.sample(trials, times, SIZES, "")

    def one(number: int) -> tuple[_Outcome, np.ndarray | None]:
        cue, kept = str(cues[number]), times if records else times[judged]
        activity = frames(p, timing, cue, int(seeds[number]), kept, backend, changes)
        if records:
            return _outcome(p, timing, cue, activity[judged]), activity.reshape(1, len(times), -1)
        return _outcome(p, timing, cue, activity), None

    size = 1 if records else _BLOCK
    blocks = [range(start, min(start + size, trials)) for start in range(0, trials, size)]
    done = parallel_map(
        lambda block: [*map(one, block)], blocks, jobs=jobs, total=len(blocks), label="cisek"
    )
    found = np.empty((trials, len(_Outcome._fields)))
    for row, (outcome, activity) in enumerate(chain.from_iterable(done)):
        found[row] = outcome
        if recorder and activity is not None:
            recorder.put([row], activity)
    table = pd.DataFrame(found, columns=_Outcome._fields)
    scored = outcomes(table["choice"].to_numpy(), np.where(cues == "red", 1, -1))
    places = table[["reach", "target"]].astype("Int64")
    return pd.DataFrame({"cue": cues, **scored}).join([table[["rt", "performance"]], places])


def _outcome(p: Parameters, task: Task, cue: str, activity: np.ndarray) -> _Outcome:
    """From the frames at the cue and from GO on."""
    if not np.isfinite(activity[-1]).all():  # what blows up never recovers
        raise InputError("the activity blew up numerically; use less extreme parameters")
    scored, motor = performance(p, task, cue, activity[0], activity[1]), activity[1:, M1]
    moving = np.flatnonzero(motor.max(axis=1) >= p.movement_threshold)
    if not moving.size:
        return _Outcome(scored)
    reach = int(motor[moving[0]].argmax())
    nearest = min(task.targets, key=lambda target: int(distance(reach, target.position)))
    if distance(reach, nearest.position) > _ON_TARGET:
        return _Outcome(scored, reach)
    choice = 1 if nearest.colour == "red" else -1
    return _Outcome(scored, reach, nearest.position, choice, round(moving[0] * p.dt, 9))
