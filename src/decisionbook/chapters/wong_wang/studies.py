"""The chapter's studies: the readings and nulls that its figures do not show."""

from functools import partial
from typing import Any

import pandas as pd

from decisionbook.chapters.wong_wang import measures
from decisionbook.chapters.wong_wang.readings import (
    APPENDIX,
    COIN,
    NO_EXCITATION,
    REPORT,
    diffusion_trials,
)
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.runtime.run import Run
from decisionbook.runtime.studies import Plan, study
from decisionbook.trials.tasks import LEVELS

SEEDS = 5


def timed_trials(run: Run) -> int:
    """For each level and seed."""
    return run.scale(paper=10_000, quick=1000, probe=200)


def delayed_trials(run: Run) -> int:
    return run.scale(paper=1000, quick=100, probe=20)


def _circuit(p: Parameters, each: int, seed: int) -> dict[str, pd.DataFrame]:
    return measures.psychometrics(measures.reaction_times(p, each, seed))


def _diffusion(each: int, seed: int) -> dict[str, pd.DataFrame]:
    return measures.psychometrics(diffusion_trials(LEVELS, each, seed))


@study("wong-wang-behaviour")
def behaviour(run: Run, parameters: Parameters = REPORT) -> Plan:
    """In the verdicts, the choices and times of the nulls and of the smoothed read-out."""
    size = timed_trials(run), run.seed_for("behaviour", 0)
    return {
        "windowed": [partial(_circuit, parameters, *size)],
        "coin": [partial(_circuit, COIN, *size)],
        "diffusion": [partial(_diffusion, *size)],
    }


def _delayed(p: Parameters, each: int, seed: int) -> dict[str, Any]:
    found = measures.delayed_responses(p, each, seed)
    return {name: found[name] for name in ("kept", "epochs")}


@study("wong-wang-memory")
def memory(run: Run, parameters: Parameters = REPORT) -> Plan:
    """The delayed responses of every reading but the printed one, which the figure shows."""
    readings = {"wong2006": APPENDIX, "no excitation": NO_EXCITATION, "windowed": parameters}
    seeds = [run.seed_for("memory", number) for number in range(SEEDS)]
    seeds = seeds[: run.scale(paper=SEEDS, quick=SEEDS, probe=1)]
    return {
        name: [partial(_delayed, p, delayed_trials(run), seed) for seed in seeds]
        for name, p in readings.items()
    }
