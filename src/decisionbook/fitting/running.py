"""A fit as the parameters, the task and the stimuli of the model that it is a fit of."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from decisionbook.errors import InputError
from decisionbook.fitting import circuit
from decisionbook.fitting.details import Details
from decisionbook.fitting.likelihood import LAPSE
from decisionbook.fitting.predictions import grouped
from decisionbook.fitting.problem import Condition, Problem
from decisionbook.fitting.sampling import FURTHER
from decisionbook.fitting.viewing import USUAL_DURATION
from decisionbook.models import diffusion
from decisionbook.trials.evidence import as_columns
from decisionbook.trials.responses import AsFitted
from decisionbook.trials.samples import is_sampled, sample_columns, sequences_of
from decisionbook.trials.tasks import COHERENCES, FixedDuration, ReactionTime, Task

_FEWEST_READINGS = 21  # in a trial, or its length could not be kept to within a twentieth


def parameters_of(details: Details, condition: Any) -> Any:
    problem = details.problem
    meant = _meant(problem, condition)[0]
    values = {"lapse": LAPSE} | problem.values_in(meant, details.best)
    if problem.clock:
        # The likelihood's own spread, which includes a little to smooth over the model's steps.
        spread = problem.model.time(values).sd
        values |= {"non_decision_sd": spread, "lapse_span": problem.clock.span}
    if problem.design.model != "wong-wang":
        return _diffusion(problem, values).bringing(_task(problem, meant, 0))
    strongest = np.nanmax(np.abs(sequences_of(meant.trials).evidence)) if _sampled(meant) else 1
    p = circuit.as_parameters(values, strongest)
    task = _task(problem, meant, _FEWEST_READINGS * p.slide)
    return (p if problem.clock else circuit.read_often(p)).bringing(task)


def arguments_of(details: Details, given: dict[str, Any], condition: Any) -> dict[str, Any]:
    """The arguments of the model's `simulate`, with the fit's stimuli where none are given."""
    problem, arguments = details.problem, dict(given)
    meant = _meant(problem, condition)
    _check_task(problem, meant, given)
    arguments |= _stimuli(meant, given)
    if problem.idle and (arguments["samples"] is not None or np.any(arguments["coherence"])):
        raise InputError("every fitted coherence was 0, so this fit knows nothing of any other")
    has_no_threshold = isinstance(given["task"], FixedDuration) or (
        given["task"] is None and given["samples"] is not None
    )
    if has_no_threshold and problem.design.model == "wong-wang":
        arguments["parameters"] = circuit.read_often(given["parameters"])
    return arguments


def _sampled(condition: Condition) -> bool:
    return is_sampled(condition.trials)


def _meant(problem: Problem, condition: Any) -> list[Condition]:
    """Conditions with one set of values. There are several if the trials' durations differ."""
    every = problem.conditions
    meant = [each for each in every if condition is None or _is_named(each, condition)]
    if meant and all(each.places == meant[0].places for each in meant):
        return meant
    if not every[0].labels:
        raise InputError("nothing varies in this fit; leave condition out")
    fault = "this fit has several conditions" if meant else f"no condition is {condition!r}"
    titles = ", ".join(repr(each.label) for each in meant or every)
    raise InputError(f"{fault}; give one of {titles} as the condition")


def _is_named(condition: Condition, name: Any) -> bool:
    """By a level, by a dict of columns and levels, or by its whole title."""
    labels = {column: _as_text(label) for column, label in condition.labels.items()}
    if isinstance(name, Mapping):
        return all(labels.get(column) == _as_text(level) for column, level in name.items())
    return bool(labels) and _as_text(name) in (condition.label, *labels.values())


def _as_text(level: Any) -> str:
    return re.sub(r"^(-?\d+)\.0$", r"\1", str(level).strip())


def _diffusion(problem: Problem, values: dict[str, float]) -> diffusion.Parameters:
    own: dict[str, Any] = {name: value for name, value in values.items() if name != "duration"}
    if problem.clock is None:
        own["bound"] = None
    if is_sampled(problem.trials):
        own["shift"] = own.pop("bias", 0)
    return diffusion.preset(problem.design.model, **own)


def _task(problem: Problem, condition: Condition, shortest: float) -> Task:
    clock, design = problem.clock, problem.design
    if _sampled(condition):
        return FixedDuration(duration=float(np.median(sequences_of(condition.trials).ends)))
    if clock is None:
        seconds = condition.given.get("duration", design.duration or USUAL_DURATION)
        return FixedDuration(duration=float(seconds))
    latest = clock.latest
    if clock.silent or design.deadline is not None:
        latest = min(latest or np.inf, clock.deadline)
    return AsFitted(
        timeout=max(latest or FURTHER * clock.deadline, shortest),
        min_rt=clock.earliest or 0,
        max_rt=latest,
        silent_lapses=clock.silent,
    )


def _check_task(problem: Problem, meant: list[Condition], given: Mapping[str, Any]) -> None:
    if problem.clock is None and isinstance(given["task"], ReactionTime):
        raise InputError(
            "no reaction times were fitted, so this fit has none; give a FixedDuration"
        )
    if len(meant) > 1 and given["task"] is None and given["samples"] is None:
        durations = ", ".join(f"{each.given['duration']:g}" for each in meant)
        raise InputError(
            f"the fitted trials last {durations} s; give one as the condition, or a FixedDuration"
        )


def _stimuli(meant: list[Condition], given: Mapping[str, Any]) -> dict[str, Any]:
    trials, samples = meant[0].trials, given["samples"]
    if samples is None and given["coherence"] is COHERENCES:
        if is_sampled(trials) and given.get("stimulus") is None:
            return {"samples": sample_columns(trials)}
        return {"coherence": grouped(trials["coherence"])[1]}
    if samples is None or is_sampled(samples) or not is_sampled(trials):
        return {}
    # As a table, since they are in the unit of the fitted samples, which may be no coherence.
    duration = given["sample_duration"] or sequences_of(trials).duration
    return {"samples": as_columns(samples, duration), "sample_duration": None}
