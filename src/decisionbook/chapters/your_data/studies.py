"""The chapter's studies: fits to real subjects, and to simulated ones with known values."""

from functools import partial

from decisionbook.chapters.your_data import bands, known_truths, real_data
from decisionbook.chapters.your_data.subjects import SPREAD, TRUTHS, Effort
from decisionbook.fitting import search
from decisionbook.fitting.design import MODELS
from decisionbook.runtime.rules import SIMULATED
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.studies import Plan, Unit, data_file, study

of_fits = partial(study, settings=(search.SETTINGS, SPREAD), rule=SIMULATED)
_FEW = 120  # trials of a probe's subject


def effort(run: Run) -> Effort:
    return run.scale(paper=Effort(1, False), quick=Effort(0.2, False), probe=Effort(0.01, True))


@of_fits("your-data-recovery")
def recovery(run: Run) -> Plan:
    """The fits to simulated subjects with known values."""

    def units(name: str, case: known_truths.Case) -> list[Unit]:
        count = run.scale(paper=case.subjects, quick=min(case.subjects // 4, 2), probe=1)
        case = case._replace(trials=_FEW) if isinstance(run, Probe) else case
        seeds = (derive_seed(0, "recovery", name, number) for number in range(count))
        return [partial(known_truths.recover, case, effort(run), seed) for seed in seeds]

    return {name: units(name, case) for name, case in known_truths.CASES.items()}


@of_fits("your-data-contest")
def contest(run: Run) -> Plan:
    """Every model's fit to every model's trials."""
    size = run.scale(paper=2400, quick=1200, probe=_FEW), effort(run)
    return {
        true: [
            partial(
                known_truths.contest, true, TRUTHS[true], *size, derive_seed(0, "contest", true, 0)
            )
        ]
        for true in MODELS
    }


@of_fits("your-data-bands")
def coverage(run: Run) -> Plan:
    """The ensembles' predictions for simulated subjects under a stimulation."""
    size = run.scale(
        paper=bands.Size(1100, 20, 10_000),
        quick=bands.Size(440, 5, 1000),
        probe=bands.Size(_FEW, 2, 100),
    )
    subjects = range(run.scale(paper=20, quick=1, probe=1))
    return {
        name: [
            partial(bands.band, usual, size, effort(run), derive_seed(0, "bands", name, number))
            for number in subjects
        ]
        for name, usual in bands.CIRCUITS.items()
    }


@of_fits("your-data-scores")
def scores(run: Run) -> Plan:
    """The fits to the monkeys, the person and the mouse."""
    return {
        name: [partial(real_data.scores, data_file(run, file), reading, options, effort(run))]
        for name, (file, reading, options) in real_data.SUBJECTS.items()
    }


@of_fits("your-data-instructions")
def instructions(run: Run) -> Plan:
    """The fits to the observers who were told to be fast or accurate."""
    file = data_file(run, "rr98-data")
    return {
        name: [
            partial(real_data.blocks, file, real_data.brightness(name), m, effort(run))
            for m in models
        ]
        for name, models in real_data.OBSERVERS.items()
    }
