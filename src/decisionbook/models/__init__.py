"""The models, a folder each, and running any of them by name. They know nothing of the book."""

import pkgutil
from collections.abc import Iterable, Mapping
from importlib import import_module
from inspect import signature
from types import ModuleType
from typing import Any

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.parameters import ParameterSet, resolve
from decisionbook.trials.recorder import Recorder
from decisionbook.trials.table import in_parts
from decisionbook.trials.tasks import TASK_VALUES, FixedDuration, changed_task, task_for

# The parameters whose place a reader's own function takes.
_REPLACED_BY = {
    "stimulus": ("mu0", "coherence_gain"),
    "feedback": ("keep", "gain", "gate_offset", "latch"),
    "f": ("f_baseline",),
}


def model_names() -> list[str]:
    return [module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__)]


def model_named(name: str) -> ModuleType:
    check_choice("model", name, model_names())
    return import_module(f"{__name__}.{name.replace('-', '_')}")


def simulate(
    model: str,
    *,
    preset: str | ParameterSet | None = None,
    changes: Mapping[str, Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """A trial table from the model of that name, as `decisionbook simulate` makes it.

    Args:
        model: "wong-wang", "wang", "sharma", "mante-rnn", "cisek", "saxe" or "tokens".
        preset: One of its `PRESETS`, or its `Parameters`. The default is `book`, its chapter's
            reconstruction, with the chapter's task.
        changes: New values for the preset's. For the motion task they may change its task too:
            `timeout`, or `duration` and `delay`; and `lead`.
        options: Any other argument of the model's own `simulate`, such as `trials` or `perturb`.

    >>> len(simulate("wong-wang", trials=22, changes={"sigma": 0.01}))
    22
    """
    return _simulation(model).simulate(**_arguments(model, preset, changes, options))


def record(
    model: str,
    *,
    preset: str | ParameterSet | None = None,
    changes: Mapping[str, Any] | None = None,
    trials: int = 10,
    spikes: bool = False,
    interval: float | None = None,
    **options: Any,
) -> Any:
    """The trials that `simulate` gives with the same seed, and every unit's activity in them.

    Args:
        model, preset, changes, options: As for `simulate`. The tokens task has no units to record.
        trials: How many. A recording that would not fit in memory is refused before it runs.
        spikes: For "wang" and "sharma", add `spike_time`, `spike_unit` and `spike_trial`.
        interval: The time between samples, which for spiking models is the width of their bins.
            By default it is 5 ms, or the model's own step if that is longer.

    Returns:
        An xarray `Dataset`. Its `activity` is by `trial`, `time` and `unit`, and is NaN once a trial
        has ended. `population` labels the units, and the trial table's columns label the trials.
        Trained networks add `weights`, `input_weights` and `output_weights`.

    >>> dict(record("cisek", trials=2).sizes)
    {'trial': 2, 'time': 571, 'unit': 630}
    """
    if not hasattr(model_named(model), "POPULATIONS"):
        raise InputError(f"{model} has no units to record; record the model that it runs")
    recorder = Recorder(interval, spikes)
    arguments = _arguments(model, preset, changes, {"trials": trials, **options})
    table = _simulation(model).run(recorder, **arguments)
    return recorder.dataset(table).assign_attrs(model=model)


def stream(
    model: str,
    *,
    preset: str | None = None,
    changes: Mapping[str, Any] | None = None,
    **options: Any,
) -> Iterable[pd.DataFrame]:
    """The table of `simulate`, in consecutive parts if the model is fast enough to fill memory."""
    simulation, arguments = _simulation(model), _arguments(model, preset, changes, options)
    return in_parts(getattr(simulation, "stream", simulation.simulate)(**arguments))


def _simulation(model: str) -> ModuleType:
    """A small model may be one file."""
    module = model_named(model)
    return import_module(f"{module.__name__}.simulation") if hasattr(module, "__path__") else module


def _arguments(
    model: str,
    preset: str | ParameterSet | None,
    changes: Mapping[str, Any] | None,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Every argument of the model's own `simulate`, with its defaults."""
    declared = signature(_simulation(model).simulate).parameters
    arguments = {name: each.default for name, each in declared.items()}
    for name in options:
        if name not in declared or name == "parameters":
            raise InputError(f"this model has no {name}; it takes {', '.join(list(declared)[1:])}")
    module = model_named(model)
    parameters = resolve(arguments["parameters"] if preset is None else preset, module.PRESETS)
    arguments |= options
    changes = dict(changes or {})
    if hasattr(module, "ReactionTime"):
        arguments["task"] = _take_task(parameters, changes, arguments)
    arguments["parameters"] = parameters.replace(**changes)
    _check_used(changes, arguments)
    return arguments


def _take_task(parameters: Any, changes: dict[str, Any], arguments: Mapping[str, Any]) -> Any:
    """The motion task, with those of the `changes` that are its own, which are taken out."""
    for name in changes:
        check_choice("parameter", name, [*type(parameters).model_fields, *TASK_VALUES])
    own = {name: changes.pop(name) for name in TASK_VALUES if name in changes}
    if own and arguments["task"] is not None:
        raise InputError("give the task's values in task or in changes, not in both")
    task = task_for(parameters, arguments["task"], started=arguments.get("start") is not None)
    return changed_task(task, own) if own else task


def _check_used(changes: Iterable[str], arguments: Mapping[str, Any]) -> None:
    """Refuse a change that the call would ignore."""
    overruled = dict.fromkeys(getattr(arguments["parameters"], "unused", ()), "this preset's model")
    for function, names in _REPLACED_BY.items():
        if arguments.get(function) is not None:
            overruled |= dict.fromkeys(names, f"your own {function}")
    if isinstance(arguments.get("task"), FixedDuration):
        overruled |= dict.fromkeys(("threshold", "non_decision_time"), "a task of fixed duration")
    for name in changes:
        if name in overruled:
            raise InputError(f"{name} has no effect with {overruled[name]}; leave it out")
