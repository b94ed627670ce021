import numpy as np
import pytest

from decisionbook import InputError, Silence, Stimulate, record, simulate, wong_wang
from tests.models.small import SMALL, TARGETS, silence, stimulation

BACKENDS = ["fast", pytest.param("reference", marks=pytest.mark.slow)]
# Without noise of their own, or with noise that both back ends share, they agree value by value.
ALIKE = {
    "wong-wang": ({"sigma": 0, "window": 0, "timeout": 0.3}, 0.01),
    "sharma": ({}, 0.1),
    "mante-rnn": ({"unit_noise": 0, "input_noise": 0}, 0.01),
    "cisek": ({"eta": 0, "eta_pfc": 0}, 0.01),
    "saxe": ({}, 0.001),
}


def activity(model, *perturb, changes=None, **options):
    small = SMALL[model] | {"changes": SMALL[model].get("changes", {}) | (changes or {})}
    return record(model, **small, trials=2, perturb=perturb, **options)["activity"]


def late_in_the_span(model, found):
    population, _, (start, end) = TARGETS[model]
    late = (found["time"] > (start + end) / 2 - 1e-9) & (found["time"] < end - 1e-9)
    return found.sel(time=late, unit=found["population"] == population)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("model", SMALL)
def test_stimulation_raises_a_population_and_silence_overrules_it(model, backend):
    options = {"backend": backend, "changes": {"window": 0} if model == "wong-wang" else {}}
    plain, raised, silent = (
        late_in_the_span(model, activity(model, *perturb, **options))
        for perturb in ([], [stimulation(model)], [stimulation(model), silence(model)])
    )
    assert raised.mean() > plain.mean() + 0.25 * abs(plain).mean()
    assert plain.size > 0 and (abs(silent) < 1e-12).all()


@pytest.mark.parametrize("model", SMALL)
def test_nothing_changes_before_the_span_and_an_amount_of_zero_changes_nothing(model):
    population, _, span = TARGETS[model]
    plain = activity(model)
    before = {"trial": 0, "time": plain["time"] < span[0] - 0.006}
    np.testing.assert_array_equal(activity(model, stimulation(model))[before], plain[before])
    np.testing.assert_array_equal(activity(model, Stimulate(population, 0, span)), plain)


@pytest.mark.parametrize("model", [name for name in SMALL if name != "wong-wang"])
def test_some_units_alone_can_be_silenced(model):
    found = activity(model, stimulation(model), silence(model, units=[1, 2]))
    total = abs(late_in_the_span(model, found)).sum(["trial", "time"]).values
    assert (total[1:3] == 0).all() and total[0] + total[3:].sum() > 0


@pytest.mark.slow
@pytest.mark.parametrize("model", ALIKE)
def test_the_back_ends_agree_under_perturbation(model):
    changes, tolerance = ALIKE[model]
    population, amount, (start, end) = TARGETS[model]
    perturb = (
        Stimulate(population, amount / 3, (start, end)),
        Silence(population, (end, 2 * end), units=[0]),
    )
    plain = activity(model, changes=changes)
    fast, reference = (
        activity(model, *perturb, changes=changes, backend=each) for each in ("fast", "reference")
    )
    if model == "sharma":  # a spike may move to the next bin
        plain, fast, reference = (each.mean("time") for each in (plain, fast, reference))
    assert abs(fast - reference).mean() < tolerance * abs(fast - plain).mean()


@pytest.mark.slow
def test_wangs_back_ends_agree_on_the_size_of_a_stimulation():
    fast, reference = (
        late_in_the_span("wang", activity("wang", stimulation("wang"), backend=each)).mean()
        for each in ("fast", "reference")
    )
    assert float(fast) == pytest.approx(float(reference), rel=0.15)


def test_a_little_input_to_one_pool_shifts_choices_and_times_towards_it():
    plain, pushed = (
        wong_wang.simulate(trials=4000, coherence=0, perturb=[Stimulate("pool 1", amount, (0, 4))])
        for amount in (0, 2)
    )
    assert (pushed["choice"] == 1).mean() > (plain["choice"] == 1).mean() + 0.1
    times = pushed.groupby("choice")["rt"].mean()
    assert times[1] < plain["rt"].mean() < times[-1]


def test_stimulating_a_pool_is_the_same_as_more_stimulus():
    model, options = wong_wang.preset(), {"trials": 200, "coherence": 0}
    pushed = wong_wang.simulate(model, **options, perturb=Stimulate("pool 2", 4, during=(0, 4)))
    shown = wong_wang.simulate(model, **options, stimulus=lambda t, c: (model.mu0, model.mu0 + 4))
    assert pushed.equals(shown)


@pytest.mark.parametrize(("model", "trials", "strong"), [("wong-wang", 200, 80), ("wang", 4, 400)])
def test_a_weak_distractor_in_the_delay_is_resisted_and_a_strong_one_wins(model, trials, strong):
    def kept(amount):
        distractor = Stimulate("pool 2", amount, during=(1.2, 1.9))
        options = {"trials": trials, "coherence": 0.8, "changes": {"duration": 1, "delay": 1.2}}
        return simulate(model, preset="book", perturb=[distractor], **options)["correct"].mean()

    assert kept(5) > 0.9
    assert kept(strong) < 0.1


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_trial_ends_in_the_basin_in_which_it_starts(backend):
    model, task = wong_wang.preset("wong2006", sigma=0), wong_wang.FixedDuration(duration=0.3)
    options = {"trials": 1, "coherence": 0.064, "task": task, "backend": backend}
    found = record("wong-wang", preset=model, start=(0.1, 0.4), **options)
    np.testing.assert_allclose(found["gating"][0, 0], (0.1, 0.4), rtol=1e-6)
    assert found["choice"] == -1
    assert wong_wang.simulate(model, **options)["choice"].item() == 1


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: [Stimulate("pool 3", 1)], "pool 1"),
        (lambda: [Stimulate("pool 1", "much")], "must be a number"),
        (lambda: [Stimulate("pool 1", 1, (2, 1))], "a later end"),
        (lambda: [Stimulate("pool 1", 1, (500, 600))], "holds no step"),
        (lambda: [Silence("pool 1", units=[7])], "0 to 0"),
        (lambda: ["pool 1"], "list of Stimulate"),
    ],
)
def test_a_perturbation_that_would_do_nothing_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        wong_wang.simulate(trials=1, perturb=make())
