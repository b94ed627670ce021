"""A second, independent set of seeds must give every settled verdict again."""

import pytest

from decisionbook.checking.chapters import Chapter, arguments
from decisionbook.report.claims import at_the_line
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import FRESH_VARIABLE
from tests.book.spoiling import claims

pytestmark = pytest.mark.audit


def outcomes(claim):
    """Each finding that the counts rest on."""
    judged = ("printed", claim.reconstruction.name)
    return {name: found for name, found in claim.findings.items() if name in judged}


@pytest.mark.parametrize("name", ["wong-wang", "wang", "sharma", "cisek", "saxe"])
def test_every_settled_verdict_and_finding_comes_again(name, monkeypatch):
    monkeypatch.setenv(FRESH_VARIABLE, "1")  # so that every study has its full size
    chapter, published = Chapter(name), claims(name)
    assess = chapter.module("claims").assess
    experiments = {need: chapter.experiments[need] for need in chapter.needs(assess)}
    results = {need: each(**arguments(each, Run(seed=1), {})) for need, each in experiments.items()}
    moved = []
    for again in chapter.feed(assess, results):
        first = published[again.id]
        print(
            again.id,
            first.verdict,
            first.settled,
            "|",
            again.verdict,
            again.settled,
            again.measured,
        )
        if first.settled and again.verdict != first.verdict:
            moved.append(f"{again.id} is {again.verdict}")
        for reading, found in outcomes(first).items():
            if not at_the_line(found) and again.findings[reading].holds != found.holds:
                moved.append(f"{again.id}, {reading}: {again.findings[reading].measured}")
    assert moved == []
