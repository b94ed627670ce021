"""The book's own studies are refused after an edit, or after damage."""

import re
from functools import partial

import pytest

from tests.book.sabotage import CHAPTER, PACKAGE

pytestmark = pytest.mark.slow
compiling = partial(pytest.param, marks=pytest.mark.audit)


@pytest.mark.parametrize(
    ("study", "file", "old", "new", "cause"),
    [
        compiling(
            "cisek-gates", "models/cisek/kernel.py", "float32(2.25)", "float32(2.5)", "probe"
        ),
        compiling(
            "wang-reversal", "models/wang/parameters.py", "0.165, 0.13]", "0.165, 0.1301]", "probe"
        ),
        ("wang-strong", "models/wang/parameters.py", "w_plus=1.715", "w_plus=1.716", "design"),
        (
            "sharma-nulls",
            "chapters/sharma/nulls.py",
            "[motion, ~motion]",
            "[motion, motion]",
            "probe",
        ),
        (
            "cisek-sobol",
            "chapters/cisek/studies.py",
            "paper=(16, 1024)",
            "paper=(16, 512)",
            "design",
        ),
    ],
)
def test_an_edit_that_only_a_study_would_show_makes_it_stale(copy, study, file, old, new, cause):
    copy.edit(f"{PACKAGE}/{file}", old, new)
    output = copy.fails("-m", "decisionbook", "study", study, "--verify")
    assert re.search(f"NOT current: it is stale: \\w+ {cause}", output)


def test_a_mean_made_a_median_passes_the_probe_but_not_the_stamp_nor_confirming(copy):
    rates = 'found["rates"][:, 9::10, 0]'
    copy.edit(f"{PACKAGE}/chapters/wang/studies.py", f"{rates}.mean(", f"np.median({rates}, ")
    ask = (
        "from decisionbook.chapters.wang import studies; exit(str(studies.recurrence.fault(True)))"
    )
    assert (
        "is unconfirmed: code that it runs has changed, in chapters/wang/studies.py"
        in copy.fails("-c", ask)
    )
    said = copy.fails("-m", "decisionbook", "study", "--confirm", "wang-recurrence")
    assert re.search(r"it is stale: .*\[rate\].*; run `decisionbook study wang-recurrence`", said)


def test_a_harmless_edit_fails_the_check_until_it_is_confirmed(copy):
    copy.edit(
        f"{CHAPTER}/studies.py", "{name: responses[name] for name in", "{k: responses[k] for k in"
    )
    copy.runs(0, "-m", "decisionbook", "study", "--confirm", "wong-wang-memory")
    reasons = copy.moved()["text"]
    assert "run `decisionbook study --confirm wong-wang-gaps`" in reasons
    assert "the study wong-wang-memory" not in reasons
    assert "the study wong-wang-behaviour" not in reasons


@pytest.mark.audit
def test_an_edit_to_a_model_makes_its_fit_stale_though_the_fitted_file_is_absent(copy):
    copy.edit(f"{PACKAGE}/models/tokens/simulation.py", "exact + p.noise", "exact + 1.5 * p.noise")
    ask = "from decisionbook.chapters.new_data.studies import fits; exit(str(fits.fault(True)))"
    assert "is stale: its probe has moved" in copy.fails("-c", ask)


@pytest.fixture
def damaged(copy):
    (copy.root / CHAPTER / "kept" / "wong-wang-memory.npz").write_bytes(b"damaged")
    return copy


def test_a_damaged_study_fails_the_check(damaged):
    assert "the study wong-wang-memory is damaged" in damaged.moved()["text"]


@pytest.mark.audit
def test_a_build_with_a_damaged_study_says_that_its_numbers_are_rough(damaged):
    damaged.runs(0, "-m", "decisionbook", "build", "--only", "wong-wang")
    front, page = (
        (damaged.root / "_build/html" / name).read_text(encoding="utf-8")
        for name in ("index.html", "book/wong-wang-verdicts.html")
    )
    assert "Some numbers are rough" in front
    assert [page.count(each) for each in ("Rough numbers", ">rough<", ">kept<")] == [1, 1, 2]
