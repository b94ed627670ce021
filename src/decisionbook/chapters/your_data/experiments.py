"""The chapter's experiments. Each returns the numbers behind its figures."""

from decisionbook.chapters.your_data import studies
from decisionbook.chapters.your_data.results import RealData, Recovery
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.run import Run

_USUAL = Run()


@experiment
def recovery(run: Run) -> Recovery:
    """The same for every seed."""
    return Recovery(
        estimates=studies.recovery(run).rows(reading="case", number="subject"),
        contest=studies.contest(run).rows(reading="truth", number="subject"),
    )


@experiment
def real_data(run: Run = _USUAL) -> RealData:
    return RealData(
        scores=studies.scores(run).rows(reading="subject"),
        instructions=studies.instructions(run).rows(reading="subject"),
    )
