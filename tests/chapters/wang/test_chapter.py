import pytest

from decisionbook.analysis.plotting import style
from decisionbook.chapters.wang import claims, prose
from decisionbook.checking.chapters import Chapter, arguments
from decisionbook.runtime.run import Run
from tests.book.spoiling import baseline

OF_THE_NETWORK = (
    *("behaviour", "recurrence", "convergence", "strong_recurrence", "reversal"),
    *("guesses", "stimuli", "durations"),
)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_a_network_that_never_fires_gives_figures_and_verdicts_that_say_so():
    chapter = Chapter("wang")
    changes = {"neurons": 100, "background": 0, "settle": 0.05}
    results = dict(baseline("wang").results)
    for name in OF_THE_NETWORK:
        experiment = chapter.experiments[name]
        results[name] = experiment(**arguments(experiment, Run(profile="quick"), changes))
    for figure in chapter.figures.values():
        if set(chapter.needs(figure)) & set(OF_THE_NETWORK):
            assert style.png(chapter.feed(figure, results))
    judged = {claim.id: claim for claim in chapter.feed(claims.assess, results)}
    for name in ("WA2", "WA3", "WA5", "WA8"):
        assert "never decides" in judged[name].findings["printed"].measured
    assert judged["WA4"].verdict == "not testable"
    assert "never decides" in prose.timing(results["behaviour"])["wong2006"]
    assert set(prose.steps_table(results["convergence"])["Decision (ms)"]) == {"–"}
    assert prose.excess(results["guesses"], 1) == "undefined"
    assert prose.threshold_after(results["durations"], "printed", 1) == "undetermined"
