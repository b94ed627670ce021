"""The figures notebook, as a student runs it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from decisionbook import saxe
from decisionbook.chapters.saxe import experiments, measures
from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter
from decisionbook.models.saxe import training
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.cache import entry_name, stand_in
from decisionbook.runtime.results import where
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import STAND_IN_VARIABLE
from tests.book.expecting import assert_exercise_is_checked, assert_truthful
from tests.book.running import Student

pytestmark = pytest.mark.slow

PRINTED, REBUILT = "the printed model", "the reconstruction"
READINGS = {PRINTED: "printed", f"{PRINTED}, noisy": "printed, noisy", REBUILT: "reconstructed"}
ONE_TRIAL = 0.0011  # of a thousand, which the verdicts' single precision may tip the other way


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
        return student.run_all()


@pytest.fixture(scope="module")
def judged(published):
    return experiments.networks(Run(), training=published["training"])


def plotted(page, label, **which):
    return where(plotted_table(page.figures[label]), **which)["y"].to_numpy()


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
    trainings = experiments.training, experiments.reconstructed_training, experiments.mixed_training
    calls = list(experiments.calls_behind({each.__name__: each(run, small) for each in trainings}))
    assert len(calls) == 4
    for train, arguments, value in calls:
        for trained, standing_in in zip(train(**arguments), value, strict=True):
            assert trained.parameters == standing_in.parameters
            assert_array_equal(trained.weights["recurrent"], standing_in.weights["recurrent"])


def test_the_verdicts_judge_the_optimum_that_is_drawn(page, names):
    optimum = experiments.optimum()
    assert_allclose(plotted(page, "sa-fig1", series="diffusion"), 100 * optimum.diffusion)
    assert_allclose(names["binomial"], optimum.binomial)
    assert_allclose(names["told"], optimum.known)
    assert_allclose(plotted(page, "sa-remedies", series="T = 1,500"), 100 * optimum.longer[-1])


@pytest.mark.parametrize("label", READINGS)
def test_the_verdicts_judge_the_choices_that_are_drawn(names, judged, label):
    choices, reading = names["choices"].loc[label], READINGS[label]
    for number, pair in enumerate(names["pairs"]):
        shares = choices["rightward"].xs("right {}, left {}".format(*pair), level="rewards")
        drawn = shares.droplevel("level").unstack("coherence").sort_index(axis=1)
        assert_allclose(drawn, judged.curves[reading][:5, number], atol=ONE_TRIAL)
    agreement = where(judged.networks, reading=reading)["agreement"][:25]
    assert_allclose(choices["optimal"].groupby(["repeat", "level"]).mean(), agreement, atol=3e-4)


@pytest.mark.parametrize("label", READINGS)
def test_the_verdicts_count_the_units_that_are_drawn(names, judged, label):
    units, reading = names["units"].loc[label], READINGS[label]
    drawn = np.column_stack([np.cos(units["angle"]), np.sin(units["angle"]), units["gap"]])
    assert_allclose(drawn, judged.weights[reading], atol=1e-4)
    rows = where(judged.networks, reading=reading)[:25]
    assert_array_equal(names["per_network"](label, "integrator"), rows["integrator"])
    assert_array_equal(names["per_network"](label, "reverse integrator"), rows["reverse"])
    assert names["opposed"][label].mean() == pytest.approx(measures.shares(rows)["opposed"])


def test_the_figures_plot_the_experiments_numbers(page, judged, published):
    richer = {"series": "right 2, left 1"}
    for panel, unit in zip("ab", judged.units, strict=True):
        assert_allclose(plotted(page, "sa-fig2", panel=panel, **richer), unit[1, 1], atol=1e-4)
    mixed = experiments.mixed(Run(), mixed_training=published["mixed_training"])
    for label, curves in {
        "sa-fig3": judged.curves["printed, noisy"][:5],
        "sa-remedies": mixed.curves,
    }.items():
        drawn = plotted(page, label, panel="b", **richer) / 100
        assert_allclose(drawn, curves[:, 1].mean(axis=0), atol=ONE_TRIAL)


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
