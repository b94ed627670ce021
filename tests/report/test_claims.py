import pytest

from decisionbook import InputError
from decisionbook.report import notebook
from decisionbook.report.claims import Claim, Finding


def claim(*findings, **more):
    texts = dict.fromkeys(["id", "statement", "place", "published", "criterion", "figure"], "x")
    return Claim(findings=findings, **texts | more)


@pytest.mark.parametrize(
    ("printed", "changed", "verdict"),
    [
        (True, True, "replicated"),
        (True, False, "replicated"),
        (False, True, "replicated with changes"),
        (False, False, "not replicated"),
    ],
)
def test_the_verdict_follows_the_findings(printed, changed, verdict):
    judged = claim(Finding(printed, "1"), Finding(changed, "2", ("a gain of 2",)))
    assert judged.verdict == verdict
    assert judged.measured == "As printed: 1. With a gain of 2: 2"


def test_a_claim_without_findings_needs_a_reason():
    assert claim(untestable="no data").verdict == "not testable"
    with pytest.raises(ValueError, match="findings or a reason"):
        claim()


def test_text_stays_text_in_the_table(monkeypatch):
    shown = []
    monkeypatch.setattr(notebook, "display", lambda data, **_: shown.append(data))
    notebook.show_verdicts([claim(Finding(True, "<b>"), statement="r > 0.9")])
    assert "&lt;b&gt;" in shown[0]["text/html"]
    assert shown[0]["text/plain"] == "x: replicated"


def test_a_misspelt_papermill_parameter_is_refused():
    notebook.refuse_unknown_parameters(["", "seed = 0", "# Parameters\nseed = 1\n"])
    with pytest.raises(InputError, match="did you mean 'seed'"):
        notebook.refuse_unknown_parameters(["", "seed = 0", "# Parameters\nsead = 1\n"])
