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
from decisionbook.trials.tasks import TASK_VALUES, ReactionTime, task_from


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
        preset: One of its `PRESETS`, or its `Parameters`. By default it is the model's own default,
            and not `book`, which is its chapter's reconstruction.
        changes: New values for the preset's. For the motion task they may set the task too:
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
    start = resolve(preset or arguments["parameters"], model_named(model).PRESETS)
    changes = dict(changes or {})
    if isinstance(arguments.get("task"), ReactionTime):
        for name in changes:
            check_choice("parameter", name, [*type(start).model_fields, *TASK_VALUES])
        if (task := task_from(changes)) and "task" in options:
            raise InputError("give the task's values in task or in changes, not in both")
        arguments["task"] = task or arguments["task"]
    return arguments | dict(options) | {"parameters": start.replace(**changes)}
