"""The lesson, as a student runs it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook import saxe
from decisionbook.chapters.saxe import experiments, measures
from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter
from decisionbook.models.saxe import training
from decisionbook.runtime.cache import entry_name, stand_in
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import STAND_IN_VARIABLE
from tests.book.expecting import assert_follows, assert_truthful
from tests.book.running import Student, plotted

pytestmark = pytest.mark.slow

PRINTED, REBUILT = "the printed model", "the reconstruction"


@pytest.fixture(scope="module")
def published():
    return Baseline(Chapter("saxe")).results


@pytest.fixture(scope="module")
def page(student, published, tmp_path_factory):
    """With the published weights, as under `check`. Any other training is an error."""
    folder = tmp_path_factory.mktemp("stand-ins")
    for function, given, value in experiments.calls_behind(published):
        stand_in(entry_name(function, given), value, folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(STAND_IN_VARIABLE, str(folder))
        patch.setattr(training, "train", lambda *_: pytest.fail("no stand-in for this training"))
        return student.run_all(profile="quick")


@pytest.mark.parametrize(
    ("label", "edit", "gone", "new"),
    [
        ("sa-fig1", ("rewards = (1, 1)", "rewards = (2, 1)"), "right 1, left 1", "right 2, left 1"),
        ("sa-fig1", ("changes = {}", "changes = {'prior': 0.6}"), PRINTED, "your model"),
        ("sa-fig2", ("coherence = 0.24", "coherence = 0.12"), "24%", "12%"),
        ("sa-fig4", ("width = 20", "width = 35"), "20°", "35°"),
        (
            "sa-fig3",
            ("(1, 2), (2, 2)]", "(3, 1), (2, 2), (1, 4)]"),
            "right 1, left 2",
            "right 1, left 4",
        ),
    ],
)
def test_the_words_follow_an_edit(student, page, names, label, edit, gone, new):
    assert_follows(student, page, label, edit, gone, new)


def test_our_code_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    trained = names["train"](saxe.preset("printed"))[0, 0.24]
    trial = trained.test(0.24, rewards=(1, 2), repeats=1).squeeze()
    activity, output = alone["run_network"](trained.weights, trial["samples"].values, 1, 2)
    assert_allclose(activity, trial["activity"])
    assert_allclose(output, trial["output"])
    samples = alone["draw_samples"](-0.1, 100_000, np.random.default_rng(0))
    exact = saxe.Observer(0.24).psychometric(-0.1, (2, 1))
    assert_allclose(alone["goes_right"](samples, 0.24, 2, 1).mean(), exact, atol=0.007)


def test_train_gives_the_weights_that_stand_in_for_it():
    run, small = Run(profile="quick"), saxe.preset(hidden=3, updates=10)
    calls = list(experiments.calls_behind({"training": experiments.training(run, small)}))
    assert len(calls) == 4
    for train, arguments, value in calls:
        for trained, standing_in in zip(train(**arguments), value, strict=True):
            assert trained.parameters == standing_in.parameters
            assert_array_equal(trained.weights["recurrent"], standing_in.weights["recurrent"])


def test_every_seed_of_the_full_lesson_has_a_stand_in(student):
    repeats = f"seed + size(paper={experiments.LESSON_REPEATS},"
    assert any(repeats in cell.source for cell in student.cells)


def test_the_lesson_draws_the_packages_optimum(page, names):
    optimum = experiments.optimum()
    assert_allclose(
        plotted(page, "sa-fig1", series="unbiased diffusion")[:, 1], 100 * optimum.diffusion
    )
    assert_allclose(names["binomial"], optimum.binomial)
    told = plotted(page, "sa-fig3", panel="a", series="right 2, left 1, exact")
    assert_allclose(told[:, 1], 100 * optimum.known[1])


def test_the_lesson_counts_units_as_the_verdicts_do(names):
    network = names["train"](saxe.preset("printed"))[0, 0.24]
    ours = names["describe_units"](network, network.test([-0.24, 0.24], repeats=200))
    theirs = measures.examine(
        network.parameters, network.weights, saxe.Observer(0.24), 200, 0
    ).units
    assert_allclose(ours["gap"], theirs["gap"], atol=1e-4)
    kinds = ours["kind"].replace({"reverse integrator": "reverse", "no motion": "none"})
    assert_array_equal(kinds, theirs["kind"])


@pytest.mark.parametrize(
    "changes",
    [
        {"hidden": 3, "updates": 10},
        {"hidden": 1, "updates": 10, "drift": 0, "diffusion": 0, "prior": 1, "samples": 4},
    ],
)
def test_a_changed_run_tells_the_truth(page, changes):
    changed = Student("saxe").run_all(profile="quick", changes=changes)
    assert_truthful(changed, page, PRINTED)
    assert_truthful(changed, page, REBUILT)
