"""The chapter's studies: the choices and the memory of every reading."""

from functools import partial

from decisionbook.chapters.wong_wang import measures
from decisionbook.chapters.wong_wang.readings import (
    AMPA,
    APPENDIX,
    COIN,
    FILLINGS,
    MAIN_COIN,
    MAIN_PRINTED,
    MAIN_READINGS,
    MAIN_TEXT,
    NO_EXCITATION,
    NOISE_FIRST,
    REPORT,
    as_printed,
)
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.runtime.run import Run
from decisionbook.runtime.studies import Plan, Unit, Variant, study

SEEDS = 5
TIMED, DELAYED = "timed", "delayed"  # the protocols


def timed_size(run: Run) -> tuple[int, int]:
    """Trials a level, and their seed."""
    return run.scale(paper=20_000, quick=2000, probe=200), run.seed_for("behaviour")


def delayed_sizes(run: Run) -> list[tuple[int, int]]:
    each, seeds = run.scale(paper=(1000, SEEDS), quick=(100, SEEDS), probe=(20, 1))
    return [(each, run.seed_for("memory", number)) for number in range(seeds)]


@study("wong-wang-behaviour")
def behaviour(run: Run, parameters: Parameters = REPORT) -> Plan:
    """The choices and times of each reading, and of the nulls."""
    readings = {
        "printed": as_printed(parameters),
        "wong2006": APPENDIX,
        AMPA: MAIN_TEXT,
        "windowed": parameters,
        "coin": COIN,
        MAIN_PRINTED: MAIN_READINGS[MAIN_PRINTED],
        MAIN_COIN: MAIN_TEXT.replace(coherence_gain=0),
    }
    return {
        reading: [partial(measures.reaction_times, p, NOISE_FIRST, *timed_size(run))]
        for reading, p in readings.items()
    }


@study("wong-wang-memory")
def memory(run: Run, parameters: Parameters = REPORT) -> Plan:
    """The delayed responses of each reading, and of the null."""
    readings = {
        "printed": as_printed(parameters),
        "wong2006": APPENDIX,
        "no excitation": NO_EXCITATION,
        "windowed": parameters,
    }
    return {
        reading: [
            partial(measures.delayed_responses, p, NOISE_FIRST, *size)
            for size in delayed_sizes(run)
        ]
        for reading, p in readings.items()
    }


@study("wong-wang-gaps")
def gaps(run: Run) -> Plan:
    """The choices and the delayed responses, with one gap at a time filled otherwise."""
    both = {"printed": as_printed(REPORT), "wong2006": APPENDIX}
    plan: dict[Variant, list[Unit]] = {}
    for filling, (change, lead) in FILLINGS.items():
        for reading, p in (both | {AMPA: MAIN_TEXT}).items():
            plan[Variant(reading, TIMED, filling)] = [
                partial(measures.reaction_times, change(p), lead, *timed_size(run))
            ]
        for reading, p in (both | {"no excitation": NO_EXCITATION}).items():
            plan[Variant(reading, DELAYED, filling)] = [
                partial(measures.delayed_responses, change(p), lead, *size)
                for size in delayed_sizes(run)
            ]
    return plan
