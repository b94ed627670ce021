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
from tests.book.expecting import assert_exercise_is_checked, assert_truthful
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


def test_our_code_runs_alone_and_the_package_agrees(student, names):
    exec(student.tagged("from-nothing")[0], alone := {})
    trained = names["networks"][PRINTED, 0, 0.24]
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
    repeats = f"repeats = range(run.scale(paper={experiments.LESSON_REPEATS},"
    assert any(repeats in cell.source for cell in student.cells)


def test_the_lesson_draws_the_packages_optimum(page, names):
    optimum = experiments.optimum()
    assert_allclose(plotted(page, "sa-fig1", series="diffusion")[:, 1], 100 * optimum.diffusion)
    assert_allclose(names["binomial"], optimum.binomial)
    assert_allclose(names["told"], optimum.known)


def test_the_lesson_counts_units_as_the_verdicts_do(names):
    network = names["networks"][PRINTED, 0, 0.24]
    ours = names["describe_units"](network, network.test([-0.24, 0.24], repeats=200))
    theirs = measures.examine(
        network.parameters, network.weights, saxe.Observer(0.24), 200, 0
    ).units
    assert_allclose(ours["gap"], theirs["gap"], atol=1e-4)
    kinds = ours["kind"].replace({"reverse integrator": "reverse", "no motion": "none"})
    assert_array_equal(kinds, theirs["kind"])


@pytest.mark.parametrize(
    ("number", "mistakes"),
    [
        (1, [("(1 - if_leftward)", "if_leftward"), ("left * ", ""), (" / 2", "")]),
        (2, [("right * prior", "right * 0.5"), ("np.array(levels)", "0.24"), ("np.sum", "np.max")]),
        (3, [("[:, 4] +=", "[:, 4] -="), ("inputs[unit] *= -1", ""), ("[:, 4]", "[:, 3]")]),
    ],
)
def test_an_exercise_tells_right_from_wrong(student, page, number, mistakes):
    assert_exercise_is_checked(student, number, *mistakes)


def test_the_solutions_say_what_is_so(student, page):
    lines = student.answer(1, student.solution(1)).strip().splitlines()[1:]
    gains = [float(line.split()[2]) - float(line.split()[-1]) for line in lines]
    assert gains[0] > gains[1] > gains[2] > 0
    student.run(student.solution(2))
    unbiased = [student.names["mixed_rule"](n, 1, 2, prior=2 / 3) for n in range(16)]
    assert unbiased == [n >= 8 for n in range(16)]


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
