"""The chapter's studies: the models that need no training, and the fits to pulses."""

from functools import partial

import numpy as np

from decisionbook.chapters.sharma.readings import INTEGRATOR
from decisionbook.chapters.side_by_side import made_up, patterns, real_pulses
from decisionbook.chapters.your_data.studies import effort, of_fits
from decisionbook.fitting.design import MODELS
from decisionbook.models import sharma, wang, wong_wang
from decisionbook.runtime.run import Run
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.studies import Plan, Unit, data_file, study

SEEDS = 5


@study("side-by-side-weights")
def weights(run: Run) -> Plan:
    """The weights of the four models that need no training. The other two are computed."""
    models = {  # with how often each meets every pattern, as its cost allows
        "Wong-Wang": (wong_wang.PRESETS["wong2006"], 12),
        "Wang": (wang.PRESETS["wang2002"], 3),
        "Sharma, Eq. 1": (INTEGRATOR, 25),
        "Sharma, slow leak": (sharma.PRESETS["slow-leak"], 12),
    }
    seeds = [
        run.seed_for("weighting", n) for n in range(run.scale(paper=SEEDS, quick=SEEDS, probe=1))
    ]
    return {
        name: [
            partial(patterns.circuit_weights, p, patterns.repeats(run, often), seed)
            for seed in seeds
        ]
        for name, (p, often) in models.items()
    }


@of_fits("side-by-side-recovery")
def recovery(run: Run) -> Plan:
    """The fits to made-up subjects with known values."""
    trials, plan = run.scale(paper=2000, quick=300, probe=40), {}
    for model, values in made_up.TRUTHS.items():
        subjects = run.scale(paper=30 if model == "wong-wang" else 200, quick=2, probe=1)
        seeds = (derive_seed(0, "pulses", model, number) for number in range(subjects))
        plan[model] = [
            partial(made_up.recover, model, values, trials, effort(run), s) for s in seeds
        ]
    return plan


@of_fits("side-by-side-monkeys")
def monkeys(run: Run) -> Plan:
    """The monkeys' weights, and the fits to their choices."""
    file, names = data_file(run, "pulses_monkeys.csv"), real_pulses.MONKEYS
    shapes = {
        name: np.mean(seeds, axis=0).round(4).tolist()
        for name, seeds in weights(Run()).by_reading().items()
    }
    del shapes["Wong-Wang"]  # which is fitted in full
    plan: dict[str, list[Unit]] = {
        "weights": [partial(real_pulses.monkey_weights, file, n) for n in names]
    }
    for model in MODELS:
        plan[model] = [partial(real_pulses.monkey_fit, file, n, model, effort(run)) for n in names]
    for model, shape in shapes.items():
        plan[model] = [partial(real_pulses.monkey_shape, file, n, shape) for n in names]
    return plan


@of_fits("side-by-side-people")
def people(run: Run) -> Plan:
    """The fits to the five people."""
    files = data_file(run, "waskom_trials.csv"), data_file(run, "waskom_pulses.csv")
    names = real_pulses.PEOPLE[: run.scale(paper=5, quick=5, probe=1)]
    return {"published": [partial(real_pulses.published_fit, *files, effort(run))]} | {
        model: [partial(real_pulses.person_fit, *files, name, model, effort(run)) for name in names]
        for model in (*MODELS, real_pulses.AT_REST)
    }
