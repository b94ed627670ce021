"""Urgency, bias, samples and lapses, each against the same thing made by hand."""

import numpy as np
import pytest
from brian2 import nA

from decisionbook import InputError, describe, record, simulate, wong_wang

P = wong_wang.preset("wong2006", dt=0.001)
PULSES = np.array([[0.5, -0.2, 0.1], [-0.4, 0.3, np.nan]])


def test_urgency_bias_and_exponent_are_inputs():
    def by_hand(time, c):
        rates = P.input_rates(np.sign(c) * abs(c) ** 0.5 + 0.1)
        return rates[:, None] + np.minimum(600 * time, 150)

    added = P.replace(urgency=600, bias=0.1, exponent=0.5, threshold=35)
    own = wong_wang.simulate(P.replace(threshold=35), stimulus=by_hand, trials=110)
    assert own["rt"].median() > 0.25 and wong_wang.simulate(added, trials=110).equals(own)


def test_those_names_stay_free_in_a_readers_equations():
    text = wong_wang.EQUATIONS.replace("+ noise1 :", "+ noise1 + bias :")
    plane = wong_wang.PhasePlane(P, equations=text, constants={"bias": 0.01 * nA})
    first, second = plane.rates([0.1, 0.1])
    assert first > second


def test_lapses_and_the_spread_come_on_top_of_the_same_decisions():
    plain = wong_wang.simulate(P, trials=10_000, coherence=1)
    spread = wong_wang.simulate(P.replace(non_decision_sd=0.02), trials=10_000, coherence=1)
    assert (spread["rt"] - plain["rt"]).std() == pytest.approx(0.02, rel=0.03)
    lapsing = wong_wang.simulate(P.replace(lapse=0.2, lapse_span=5), trials=10_000, coherence=1)
    guesses = lapsing[lapsing["rt"] != plain["rt"]]
    found = len(guesses) / 10_000, guesses["correct"].mean(), guesses["rt"].mean()
    assert found == pytest.approx((0.2, 0.5, 2.5), rel=0.06)


@pytest.mark.parametrize("backend", ["fast", "reference"])
def test_each_trial_meets_its_own_samples_and_ends_with_them(backend):
    quiet = P.replace(sigma=0)
    found = wong_wang.record(quiet, samples=PULSES, sample_duration=0.1, backend=backend)
    for rates, pulses in zip(found.rates, PULSES, strict=True):
        shown = pulses[~np.isnan(pulses)]
        due = wong_wang.record(
            quiet,
            trials=1,
            task=wong_wang.FixedDuration(duration=0.1 * len(shown)),
            stimulus=lambda time, _, shown=shown: quiet.input_rates(
                shown[(10 * time + 1e-6).astype(int)]
            ),
        ).rates[0]
        np.testing.assert_allclose(rates[: len(due)], due, rtol=0.002)
        assert np.isnan(rates[len(due) :]).all()


def test_the_table_holds_the_samples_for_describe():
    pulses = np.random.default_rng(0).uniform(-0.5, 0.5, (1500, 4))
    table = simulate("wong-wang", preset=P, samples=pulses, sample_duration=0.25)
    np.testing.assert_array_equal(table.filter(regex=r"sample_\d"), pulses)
    first, *_, last = (each["weight"] for each in describe(table)["temporal_weights"])
    assert first > 3 * abs(last)
    assert record("wong-wang", samples=PULSES, sample_duration=0.1).sizes["trial"] == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sample_duration": None}, "need sample_duration"),
        ({"samples": None}, "needs samples"),
        ({"samples": 100 * PULSES}, "divide percentages"),
        ({"samples": PULSES[0]}, "trials × samples"),
        ({"samples": PULSES[:, ::-1]}, "is blank"),
        ({"coherence": 0.1}, "place of coherence"),
        ({"stimulus": lambda time, c: (1, 1)}, "place of a stimulus"),
        ({"task": wong_wang.FixedDuration(duration=1)}, "last 0.3 s"),
        ({"changes": {"threshold": 20}}, "no effect"),
    ],
)
def test_samples_that_cannot_be_run_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        simulate("wong-wang", **{"samples": PULSES, "sample_duration": 0.1} | options)
