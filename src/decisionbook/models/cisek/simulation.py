"""Running trials, each on a network of its own, on either back end."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.models.cisek import reference
from decisionbook.models.cisek.parameters import DEFAULT_PRESET, M1, PRESETS, UNITS, Parameters
from decisionbook.models.cisek.task import COLOURS, TASKS, Task, distance, inputs, performance
from decisionbook.runtime.backends import check_backend
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import generator
from decisionbook.trials.table import outcomes, spread_evenly

_BLOCK = 64
_ON_TARGET = 7  # units: a reach further than this from every target is no choice


@dataclass(frozen=True)
class Recording:
    """One trial, at every time step."""

    time: np.ndarray  # s
    activity: np.ndarray  # X: time × LAYERS × units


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
    p: Parameters, task: Task, cue: str | None, seed: int, times: np.ndarray, backend: str = "fast"
) -> np.ndarray:
    """Activity at ascending times. A seed fixes the network and the noise, whatever the cue."""
    from decisionbook.models.cisek import kernel

    run = kernel.run if backend == "fast" else reference.run
    kept = np.round(times / p.dt).astype(int)
    return run(p, draw_network(seed), inputs(p, task, cue), kept, seed)


def score(p: Parameters, seed: int, cue: str = "red", task: Task = TASKS["two-target"]) -> float:
    """Eq. 11 on a task with two targets; NaN if the numbers blew up."""
    return performance(p, task, cue, *frames(p, task, cue, seed, np.array([task.cue_on, task.go])))


def record(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    task: Task | str = "two-target",
    cue: str | None = "red",
    seed: int = 0,
    backend: str = "fast",
) -> Recording:
    """Every layer's activity through one trial of `task`: a `Task`, or a name in `TASKS`.

    `cue` is "red", "blue", or None to leave it out. `seed` fixes the network and its noise, and
    `backend` is "fast" (Numba) or "reference" (NumPy).

    >>> record(task="one-target").activity.shape  # 5.7 s in steps of 10 ms, 7 layers, 90 units
    (571, 7, 90)
    """
    p, task = resolve(parameters, PRESETS), resolve(task, TASKS, "task")
    check_backend(backend)
    if cue is not None:
        check_choice("cue", cue, COLOURS)
    time = np.arange(round(task.end / p.dt) + 1) * p.dt
    return Recording(time, frames(p, task, cue, seed, time, backend))


def trial_seeds(seed: int, trials: int) -> np.ndarray:
    """The first are the same however many are asked for."""
    return generator(seed, "trials").integers(2**63, size=trials)


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    task: Task | str = "two-target",
    seed: int = 0,
    backend: str = "fast",
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table of `trials` rows, each on a new network. The cue names each colour in turn.

    `task` is a `Task` or a name in `TASKS`; each preset was tuned for one ("book" and "searched"
    for their namesakes). `backend` is "fast" (Numba) or "reference" (NumPy). `jobs` limits the cores in use,
    and changes no result.

    `choice` is +1 for a reach to a red target and -1 to a blue one. `rt` is the seconds from GO
    until an M1 unit passes `movement_threshold`, and `performance` is Eq. 11.

    >>> simulate("book", task="book", trials=4)["correct"].tolist()
    [1, 1, 1, 1]
    """
    p, task = resolve(parameters, PRESETS), resolve(task, TASKS, "task")
    check_backend(backend)
    cues = np.array(task.colours)[spread_evenly(trials, len(task.colours))]
    seeds = trial_seeds(seed, trials)

    def block(start: int) -> list[tuple[int, float, float]]:
        numbers = range(start, min(start + _BLOCK, trials))
        return [_trial(p, task, str(cues[n]), int(seeds[n]), backend) for n in numbers]

    starts = range(0, trials, _BLOCK)
    blocks = parallel_map(block, starts, jobs=jobs, total=len(starts), label="cisek")
    choice, rt, scores = np.concatenate(list(blocks)).T
    judged = outcomes(choice, np.where(cues == "red", 1, -1))
    return pd.DataFrame({"cue": cues, **judged, "rt": rt, "performance": scores})


def _trial(
    p: Parameters, task: Task, cue: str, seed: int, backend: str
) -> tuple[int, float, float]:
    after_go = np.arange(round(task.go / p.dt), round(task.end / p.dt) + 1) * p.dt
    activity = frames(p, task, cue, seed, np.append(min(task.cue_on, task.go), after_go), backend)
    if not np.isfinite(activity[-1]).all():  # what blows up never recovers
        raise InputError("the activity blew up numerically; use less extreme parameters")
    scored, motor = performance(p, task, cue, activity[0], activity[1]), activity[1:, M1]
    moving = np.flatnonzero(motor.max(axis=1) >= p.movement_threshold)
    if moving.size:
        away = [distance(motor[moving[0]].argmax(), target.position) for target in task.targets]
        if min(away) <= _ON_TARGET:
            colour = task.targets[int(np.argmin(away))].colour
            return (1 if colour == "red" else -1), round(moving[0] * p.dt, 9), scored
    return 0, np.nan, scored
