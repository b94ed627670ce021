"""The models, a folder each, and running any of them by name. They know nothing of the book."""

import pkgutil
from collections.abc import Iterable, Mapping
from importlib import import_module
from inspect import signature
from types import ModuleType
from typing import Any

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.fitted import Fitted
from decisionbook.runtime.parameters import ParameterSet, resolve
from decisionbook.trials.evidence import Samples
from decisionbook.trials.provenance import attributes
from decisionbook.trials.recorder import Recorder, resampled
from decisionbook.trials.table import in_parts
from decisionbook.trials.tasks import TASK_VALUES, FixedDuration, Task, changed_task, task_for

_DIFFUSION = ("ddm", "gddm")  # two presets of one folder
# The parameters whose place a reader's own function takes.
_REPLACED_BY = {
    "stimulus": ("mu0", "coherence_gain", "bias", "exponent"),
    "feedback": ("keep", "gain", "gate_offset", "latch"),
    "f": ("f_baseline",),
}
_OF_TIMES = ("threshold", "non_decision_time", "non_decision_sd", "lapse_span")


def model_names() -> list[str]:
    folders = [module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__)]
    return [*(name for name in folders if name != "diffusion"), *_DIFFUSION]


def model_named(name: str) -> ModuleType:
    check_choice("model", name, model_names())
    folder = "diffusion" if name in _DIFFUSION else name.replace("-", "_")
    return import_module(f"{__name__}.{folder}")


def simulate(
    model: str | Fitted,
    *,
    preset: str | ParameterSet | None = None,
    changes: Mapping[str, Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """A trial table from the model of that name, or from a fit, as `decisionbook simulate` makes it.

    Args:
        model: "wong-wang", "wang", "sharma", "mante-rnn", "cisek", "saxe", "tokens", "ddm" or
            "gddm". Or a fit, which brings its own values, task, and coherences or samples.
        preset: One of its `PRESETS`, or its `Parameters`. The default is `book`, its chapter's
            reconstruction, with the chapter's task.
        changes: New values for the preset's. For the motion task they may change its task too:
            `timeout`, or `duration` and `delay`; and `lead`.
        options: Any other argument of the model's own `simulate`, such as `trials` or `perturb`.
            For a fit with `vary`, `condition` names the level to run.

    >>> len(simulate("wong-wang", trials=22, changes={"sigma": 0.01}))
    22
    """
    return _simulation(model).simulate(**_arguments(model, preset, changes, options))


def record(
    model: str | Fitted,
    *,
    preset: str | ParameterSet | None = None,
    changes: Mapping[str, Any] | None = None,
    trials: int | None = None,
    spikes: bool = False,
    interval: float | None = None,
    **options: Any,
) -> Any:
    """The trials that `simulate` gives with the same seed, and every unit's activity in them.

    Args:
        model, preset, changes, options: As for `simulate`. The tokens task has no units to record.
        trials: How many; by default 10, or one for each row of `samples`. A recording that would
            not fit in memory is refused before it runs.
        spikes: For "wang" and "sharma", add `spike_time`, `spike_unit` and `spike_trial`.
        interval: The time between samples, which for spiking models is the width of their bins.
            By default it is 5 ms, or the model's own step if that is longer. A fit's steps are
            seldom round, so its activity is interpolated at any interval that is given.

    Returns:
        An xarray `Dataset`. Its `activity` is by `trial`, `time` and `unit`, and is NaN once a trial
        has ended. `population` labels the units, and the trial table's columns label the trials.
        So does `decision_time`, when a threshold was reached. `attrs` has all that made it.
        Trained networks add `weights`, `input_weights` and `output_weights`.

    >>> dict(record("cisek", trials=2).sizes)
    {'trial': 2, 'time': 571, 'unit': 630}
    """
    name = _name_of(model)
    if not hasattr(model_named(name), "POPULATIONS"):
        raise InputError(f"{name} has no units to record; record the model that it runs")
    if trials is None and options.get("samples") is None:
        trials = 10
    is_resampled = isinstance(model, Fitted) and interval is not None
    recorder = Recorder(None if is_resampled else interval, spikes)
    arguments = _arguments(model, preset, changes, {"trials": trials, **options})
    table = _simulation(model).run(recorder, **arguments)
    if "task" in arguments and not isinstance(arguments["task"], Task):  # a name, or none
        arguments["task"] = _simulation(model).task_for(arguments["parameters"], arguments["task"])
    recording = recorder.dataset(table, go=getattr(arguments.get("task"), "go", 0))
    recording.attrs = attributes(name, arguments | {"interval": interval})
    return resampled(recording, interval) if is_resampled else recording


def stream(
    model: str | Fitted,
    *,
    preset: str | None = None,
    changes: Mapping[str, Any] | None = None,
    **options: Any,
) -> Iterable[pd.DataFrame]:
    """The table of `simulate`, in consecutive parts if the model is fast enough to fill memory."""
    simulation, arguments = _simulation(model), _arguments(model, preset, changes, options)
    return in_parts(getattr(simulation, "stream", simulation.simulate)(**arguments))


def _name_of(model: str | Fitted) -> str:
    return model.model if isinstance(model, Fitted) else model


def _simulation(model: str | Fitted) -> ModuleType:
    """A small model may be one file."""
    module = model_named(_name_of(model))
    return import_module(f"{module.__name__}.simulation") if hasattr(module, "__path__") else module


def _arguments(
    model: str | Fitted,
    preset: str | ParameterSet | None,
    changes: Mapping[str, Any] | None,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Every argument of the model's own `simulate`, with its defaults."""
    declared = signature(_simulation(model).simulate).parameters
    arguments = {name: each.default for name, each in declared.items()}
    options, changes = dict(options), dict(changes or {})
    condition = options.pop("condition", None) if isinstance(model, Fitted) else None
    for name in options:
        if name not in declared or name == "parameters":
            raise InputError(f"this model has no {name}; it takes {', '.join(list(declared)[1:])}")
    arguments |= options
    arguments["parameters"] = _parameters(model, preset, condition, arguments["parameters"])
    if isinstance(model, Fitted):
        arguments = model.as_arguments(arguments, condition)
    if hasattr(model_named(_name_of(model)), "ReactionTime"):
        arguments["task"] = _take_task(changes, arguments)
    arguments["parameters"] = arguments["parameters"].replace(**changes)
    _check_used(changes, arguments)
    return arguments


def _parameters(
    model: str | Fitted, preset: str | ParameterSet | None, condition: Any, usual: str
) -> Any:
    if isinstance(model, Fitted):
        if preset is not None:
            raise InputError("a fit has its own values; leave preset out, or give changes")
        return model.as_parameters(condition)
    if preset is None:
        preset = model if model in _DIFFUSION else usual
    return resolve(preset, model_named(model).PRESETS)


def _take_task(changes: dict[str, Any], arguments: Mapping[str, Any]) -> Any:
    """The motion task, with those of the `changes` that are its own, which are taken out."""
    parameters = arguments["parameters"]
    for name in changes:
        check_choice("parameter", name, [*type(parameters).model_fields, *TASK_VALUES])
    own = {name: changes.pop(name) for name in TASK_VALUES if name in changes}
    if own and arguments["task"] is not None:
        raise InputError("give the task's values in task or in changes, not in both")
    samples = Samples.of(*map(arguments.get, ("samples", "sample_duration", "coherence")))
    usual = samples.task if samples and not own.keys() & {"timeout", "after"} else task_for
    task = usual(parameters, arguments["task"], arguments.get("start") is not None)
    return changed_task(task, own) if own else task


def _check_used(changes: Iterable[str], arguments: Mapping[str, Any]) -> None:
    """Refuse a change that the call would ignore."""
    overruled = dict.fromkeys(getattr(arguments["parameters"], "unused", ()), "this preset's model")
    for function, names in _REPLACED_BY.items():
        if arguments.get(function) is not None:
            overruled |= dict.fromkeys(names, f"your own {function}")
    if isinstance(arguments.get("task"), FixedDuration):
        overruled |= dict.fromkeys(_OF_TIMES, "a task of fixed duration")
    if arguments.get("samples") is None:
        overruled["gap_input"] = "a steady stimulus"
    else:
        overruled |= dict.fromkeys(("duration", "block"), "samples, which set that")
    for name in changes:
        if name in overruled:
            raise InputError(f"{name} has no effect with {overruled[name]}; leave it out")
