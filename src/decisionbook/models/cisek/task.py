"""Tasks as data, the inputs that they deliver, and Eq. 11."""

from functools import lru_cache
from types import MappingProxyType
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from decisionbook.errors import InputError
from decisionbook.models.cisek.parameters import PMD1, PMD3, UNITS, Parameters
from decisionbook.runtime.parameters import ParameterSet, quantity, resolve
from decisionbook.trials.tasks import check_rounding

COLOURS = ("red", "blue")
CRITERION = 0.1
PFC_REACH = 10  # units


class Target(ParameterSet):
    """A coloured spot in one of the 90 directions, seen from `on` to `off` (s).

    `position` is a unit from 0 to 89, and units are 4° apart. `colour` is "red" or "blue".

    >>> Target(position=30, colour="red").off
    1.5
    """

    position: int = Field(ge=0, lt=UNITS)
    colour: Literal["red", "blue"]
    on: float = quantity(0.5, "s", "when it appears", ge=0)
    off: float = quantity(1.5, "s", "when it vanishes", ge=0)


class Task(ParameterSet):
    """Targets, a cue that names a colour, and a GO signal that lasts to the end.

    `targets` is one or more of `Target`. Times are in seconds from the trial's start.

    >>> Task(targets=[Target(position=30, colour="red")], end=6.0).colours
    ['red']
    """

    targets: tuple[Target, ...] = Field(min_length=1)
    cue_on: float = quantity(2.5, "s", "when the cue appears", ge=0)
    cue_off: float = quantity(5.0, "s", "when it vanishes", ge=0)
    go: float = quantity(5.0, "s", "when GO comes", ge=0)
    end: float = quantity(5.7, "s", "when the trial ends", gt=0, le=100)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for name, on, off in self.spans:
            if not on <= off <= self.end:
                raise InputError(
                    f"{name} runs from {on:g} to {off:g} s, not within 0 to {self.end:g} s"
                )
        return self

    @property
    def spans(self) -> list[tuple[str, float, float]]:
        """What comes on, with its start and its end: each target, the cue, and GO."""
        targets = [("a target", target.on, target.off) for target in self.targets]
        return [*targets, ("the cue", self.cue_on, self.cue_off), ("GO", self.go, self.end)]

    @property
    def colours(self) -> list[str]:
        """Those that its targets have."""
        return [colour for colour in COLOURS if any(t.colour == colour for t in self.targets)]


def two_targets(shown: float, memory: float, cue: float) -> Task:
    """Half a second of rest, three periods of these lengths in seconds, and 0.7 s of GO."""
    off, cue_on, go, end = np.cumsum([0.5 + shown, memory, cue, 0.7]).round(9).tolist()
    targets = (
        Target(position=30, colour="red", off=off),
        Target(position=60, colour="blue", off=off),
    )
    return Task(targets=targets, cue_on=cue_on, cue_off=go, go=go, end=end)


TASKS = MappingProxyType(
    {
        "two-target": two_targets(shown=1.0, memory=1.0, cue=2.5),
        "one-target": Task(targets=(Target(position=30, colour="red"),)),
        "colour-first": Task(
            targets=(
                Target(position=30, colour="red", on=3.5, off=4.5),
                Target(position=60, colour="blue", on=3.5, off=4.5),
            ),
            cue_on=0.5,
            cue_off=3.0,
        ),
        "searched": two_targets(shown=1.1, memory=0.6, cue=2.1),
        "book": two_targets(shown=1.3, memory=0.7, cue=2.5),
    }
)


def task_for(p: Parameters, task: Task | str | None) -> Task:
    """The task that was given, or else the one that the parameters bring."""
    found = resolve(p.task_or("two-target") if task is None else task, TASKS, "task")
    for name, on, off in found.spans:
        steps = round(off / p.dt) - round(on / p.dt)
        check_rounding(name, off - on, steps * p.dt, p.dt)
    return found


def distance(one: np.ndarray | int, other: np.ndarray | int) -> np.ndarray:
    """Around the ring, in units."""
    return np.abs((np.subtract(one, other) + UNITS // 2) % UNITS - UNITS // 2)


class Inputs(NamedTuple):
    levels: np.ndarray  # distinct inputs × (PPC, red PFC, blue PFC, GO) × units
    schedule: np.ndarray  # which of them each step gets


def inputs(p: Parameters, task: Task, cue: str | None) -> Inputs:
    sizes = (p.target_input, p.target_width, p.pfc_target_input, p.pfc_cue_input)
    return _inputs(task, cue, p.dt, *sizes)


@lru_cache(16)
def _inputs(
    task: Task, cue: str | None, dt: float, peak: float, width: float, to_pfc: float, cued: float
) -> Inputs:
    events = [(on, off) for _, on, off in task.spans]
    fields = np.zeros((len(events), 4, UNITS))
    for field, target in zip(fields, task.targets, strict=False):
        away = distance(np.arange(UNITS), target.position)
        field[0] = peak * np.exp(-0.5 * (away / width) ** 2)
        field[1 + COLOURS.index(target.colour)] = to_pfc * (away <= PFC_REACH)
    if cue is not None:
        fields[-2, 1 + COLOURS.index(cue)] = cued
    fields[-1, 3] = 1
    on, off = np.round(np.array(events) / dt).T
    step = np.arange(round(task.end / dt))[:, None]
    distinct, schedule = np.unique((on <= step) & (step < off), axis=0, return_inverse=True)
    return Inputs(np.tensordot(distinct, fields, 1), schedule.ravel())


def can_be_scored(task: Task) -> bool:
    """Eq. 11 needs one red and one blue target, both seen before the cue."""
    early = all(target.on < task.cue_on for target in task.targets)
    return early and len(task.targets) == len(task.colours) == 2


def performance(
    p: Parameters, task: Task, cue: str, at_cue: np.ndarray, at_go: np.ndarray
) -> float:
    """Eq. 11, from activity (layers × units) when the cue and GO come.

    It is NaN for a task that cannot be scored, and if the numbers blew up.
    """
    if not (can_be_scored(task) and np.isfinite(at_cue).all() and np.isfinite(at_go).all()):
        return np.nan
    two_peaks, choice = contrasts(p, task, cue, at_cue, at_go)
    return two_peaks * choice


def contrasts(
    p: Parameters, task: Task, cue: str, at_cue: np.ndarray, at_go: np.ndarray
) -> tuple[float, float]:
    """Eq. 11's factors: for two peaks at the cue, and for the cued target's lead at GO."""
    place: dict[str, int] = {target.colour: target.position for target in task.targets}
    cued, other = place[cue], place[COLOURS[cue == "red"]]
    half = (place["blue"] - place["red"]) // 2
    planned, chosen = (np.maximum(x - p.threshold, 0).tolist() for x in (at_cue[PMD1], at_go[PMD3]))
    flanks = planned[place["red"] + half] + planned[(place["blue"] + half) % UNITS]
    two_peaks = _contrast(2 * planned[cued], flanks) * _contrast(2 * planned[other], flanks)
    return two_peaks, _contrast(chosen[cued], chosen[other])


def _contrast(high: float, low: float) -> float:
    return (high - low) / (high + low) if high > low else 0.0
