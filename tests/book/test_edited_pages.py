"""An edit that only the page shows fails `check` and nbval."""

import re

import pytest

from tests.book.sabotage import CHAPTER, NOTEBOOK, PACKAGE

pytestmark = pytest.mark.slow

NBVAL = ("-m", "pytest", "--nbval", "--nbval-current-env", "--color=no", NOTEBOOK)


def test_edits_that_only_the_page_shows_are_each_named(copy):
    """Each of these once passed every check. They touch different outputs, so one run serves."""
    copy.edit(NOTEBOOK, '1000 * levels[\\"rt_correct\\"]', '100 * levels[\\"rt_correct\\"]')
    copy.edit(f"{CHAPTER}/prose.py", '(fits.loc["printed"])', '(fits.loc["wong2006"])')
    copy.edit(f"{PACKAGE}/plots/behaviour.py", "ERRORS = 10", "ERRORS = 1000")
    copy.edit(f"{CHAPTER}/figures.py", "Rate (Hz)", "Rate (kHz)")
    moved = copy.moved()
    for name in ("ww-first-look", "fig2", "main_model"):
        assert moved.pop(name) == f"{name} plots other values"
    assert re.search(r"alpha\$ = 7\.\d%.* is now .*alpha\$ = 6\.\d%", moved.pop("text"))
    assert [reason.split(" ", 1)[1] for reason in moved.values()] == ["looks otherwise"]


@pytest.mark.audit
def test_a_notebook_that_passes_its_model_another_value_moves_its_figures(copy):
    copy.edit(NOTEBOOK, '\\"ayers2008\\", **changes', '\\"ayers2008\\", non_decision_time=0.1')
    moved = copy.moved()
    assert {"ww-first-look", "fig2", "text"} <= set(moved)
    assert "fig4" not in moved  # a phase plane has no reaction times


def test_a_changed_verdict_or_quoted_number_fails_nbval(copy):
    copy.edit(f"{CHAPTER}/claims/report.py", "0.65 <= row", "0.69 <= row")
    copy.edit(f"{CHAPTER}/prose.py", '(fits.loc["printed"])', '(fits.loc["wong2006"])')
    output = copy.fails(*NBVAL)
    assert "claims.assess" in output and "prose.on_behaviour(" in output and "2 failed" in output


@pytest.mark.audit
def test_a_crashing_cell_fails_the_build_the_check_and_nbval(copy):
    copy.edit(NOTEBOOK, "figures.fig1()", "1 / 0")
    assert "ZeroDivisionError" in copy.fails("-m", "decisionbook", "build", "--only", "wong-wang")
    assert not (copy.root / "_build" / "html").exists()
    assert "ZeroDivisionError" in copy.moved()["text"]
    assert "ZeroDivisionError" in copy.fails(*NBVAL, "-x")
