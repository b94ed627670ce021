"""Fits to evidence that changes within a trial."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, exprel, ndtr

from decisionbook import InputError, describe, fit, read_trials, wong_wang
from decisionbook.chapters.side_by_side import made_up, real_pulses
from decisionbook.chapters.your_data.subjects import Effort
from decisionbook.fitting.circuit import as_parameters
from decisionbook.fitting.kernel import rough_rectify
from decisionbook.fitting.model import Noise
from decisionbook.fitting.sequences import Integrator, SequenceCircuit
from decisionbook.trials.samples import Sequences, sequences_of
from tests.cli.conftest import command  # noqa: F401

PULSES = {"samples": "pulse_*", "sample_duration": 0.15}
NAN = np.nan
GAPPED = Sequences(
    np.array([[0.5, -1, 0.2], [-0.3, 0.6, NAN]]), np.array([[0, 0.5, 0.7], [0, 0.2, NAN]]), 0.2
)


@pytest.fixture(scope="module")
def leaky():
    return made_up.subject("gddm", {"drift": 4, "leak": 2.5}, 3000, 0)


def chances(model, values, effort=1):
    return model.solve(values, GAPPED, Noise(0, 0, effort)).mass[:, 1, 0]


def test_the_perfect_integrator_ignores_gaps():
    z = 2 * np.nansum(GAPPED.evidence, axis=1) * np.sqrt(0.2 / np.array([3, 2]))
    np.testing.assert_allclose(chances(Integrator(GAPPED, False), {"drift": 2}), ndtr(z))


@pytest.mark.parametrize("leak", [-3, 2])
def test_a_leak_follows_its_equation_through_gaps(leak):
    expected = []
    for evidence, onsets, end in zip(GAPPED.evidence, GAPPED.onsets, GAPPED.ends, strict=True):
        mean = variance = 0
        for time in np.arange(5e-5, end, 1e-4):
            on = (onsets <= time) & (time < onsets + 0.2)
            mean += 1e-4 * (2 * evidence[on].sum() - leak * mean)
            variance += 1e-4 * (on.sum() - 2 * leak * variance)
        expected.append(ndtr(mean / np.sqrt(variance)))
    found = chances(Integrator(GAPPED, True), {"drift": 2, "leak": leak})
    np.testing.assert_allclose(found, expected, atol=1e-3)


def test_the_rough_rate_function_keeps_its_bound():
    currents = np.linspace(-80, 80, 16_001, dtype=np.float32)
    found = [rough_rectify(current) for current in currents]
    np.testing.assert_allclose(found, 1 / exprel(-currents.astype(float)), rtol=0, atol=1e-3)
    assert min(found) > 0


@pytest.mark.parametrize("gap_input", [0, 12])
def test_the_circuit_chooses_as_the_model_does(gap_input):
    values = {"mu0": 25, "coherence_gain": 0.3, "sigma": 0.02}
    found = chances(SequenceCircuit(GAPPED), values | {"gap_input": gap_input}, effort=8)
    circuit = as_parameters(values)
    for row, chance in enumerate(found):

        def stimulus(time, _, row=row):
            since = time[:, None] - GAPPED.onsets[row] + 1e-9
            on = (since >= 0) & (since < 0.2)
            shown = circuit.input_rates(on @ np.nan_to_num(GAPPED.evidence[row]))
            return np.where(on.any(axis=1), shown, gap_input)

        task = wong_wang.FixedDuration(duration=GAPPED.ends[row])
        trials = wong_wang.simulate(
            circuit, trials=20_000, coherence=0, task=task, stimulus=stimulus
        )
        assert chance == pytest.approx((trials["choice"] > 0).mean(), abs=0.02)


def test_weights_and_their_errors_are_those_of_the_regression():
    rng, truth = np.random.default_rng(0), np.linspace(1.2, 0.1, 11)
    evidence = rng.normal(size=(8000, 1)) + rng.normal(size=(8000, 11))
    evidence[::2, 8:] = NAN
    plus = rng.random(8000) < expit(0.3 + np.nan_to_num(evidence) @ truth)
    table = pd.DataFrame(evidence, columns=[f"Pulse_{n}" for n in range(11)]).assign(
        choice=1 * plus
    )
    found = pd.DataFrame(describe(read_trials(table[sorted(table)], **PULSES))["temporal_weights"])
    z = (found["weight"] - truth) / found["standard_error"]
    assert found["sample"].tolist() == list(range(1, 12))
    assert z.abs().max() < 3 and 0.5 < z.std() < 1.6


def test_weights_that_the_trials_do_not_fix_are_none(leaky):
    found = describe(read_trials(leaky.assign(pulse_2=leaky["pulse_1"]), **PULSES))
    assert [row["weight"] is None for row in found["temporal_weights"]] == 2 * [True] + 5 * [False]


def test_the_wrong_model_is_warned_of_and_the_right_one_recovers(leaky):
    trials = read_trials(leaky.assign(rt=0.5 + np.arange(3000) % 7 / 10), **PULSES)
    perfect, right = (fit(trials[::2], model, test=trials[1::2]) for model in ("ddm", "gddm"))
    assert any("temporal weights" in line and 'model="gddm"' in line for line in perfect.warnings)
    assert not right.warnings and any("times are left unused" in note for note in right.notes)
    assert right.intervals["leak"][0] < 2.5 < right.intervals["leak"][1]
    gain, error = right.advantage_over(perfect)
    assert gain > 3 * error
    table = right.temporal_weights()
    assert ((table["weight"] - table["model_weight"]).abs() < 3 * table["standard_error"]).all()


def test_the_unit_of_the_samples_changes_only_the_drift(leaky):
    scaled = leaky.assign(**(1000 * leaky.filter(like="pulse")))
    small, large = (fit(read_trials(each, **PULSES), "gddm", bias=True) for each in (leaky, scaled))
    assert large.nll_per_trial == pytest.approx(small.nll_per_trial)
    assert 1000 * large.parameters["drift"] == pytest.approx(small.parameters["drift"], rel=1e-3)


def test_a_table_that_was_saved_keeps_its_samples(leaky, tmp_path):
    trials = read_trials(leaky, **PULSES)
    trials.to_csv(tmp_path / "t.csv", index=False)
    assert (
        sequences_of(pd.read_csv(tmp_path / "t.csv")).evidence == sequences_of(trials).evidence
    ).all()


def spoilt(table, **cells):
    table = table.astype(object)
    table.loc[5, list(cells)] = list(cells.values())
    return table


ONSETS = {f"time_{n}": 0.5 * n for n in range(1, 8)}


@pytest.mark.parametrize(
    ("spoil", "options", "cause"),
    [
        (lambda t: t, {"samples": "frame_*"}, "matches no column"),
        (lambda t: t, {"sample_duration": None}, "needs sample_duration="),
        (lambda t: t, {"sample_duration": 150}, "in seconds"),
        (lambda t: t, {"samples": None}, "need samples="),
        (lambda t: t, {"sample_onsets": "pulse_*"}, "both match"),
        (lambda t: t, {"constant_coherence": 0.1}, "their sum stands"),
        (lambda t: t.drop(columns="choice"), {}, "side of each choice"),
        (lambda t: spoilt(t, pulse_3=None), {}, "'pulse_3' is blank"),
        (lambda t: spoilt(t, **dict.fromkeys(t.filter(like="pulse"))), {}, "'pulse_1' is blank"),
        (lambda t: spoilt(t, pulse_3="left"), {}, "'left' in column 'pulse_3' is not a number"),
        (lambda t: t.assign(choice=-t["choice"]), {}, "below chance"),
        (lambda t: t.assign(time_1=0), {"sample_onsets": "time_*"}, "but 1 of onsets"),
        (
            lambda t: spoilt(t.assign(**ONSETS), time_2=None),
            {"sample_onsets": "time_*"},
            "no onset",
        ),
        (
            lambda t: spoilt(t.assign(**ONSETS), time_2=0.55),
            {"sample_onsets": "time_*"},
            "comes before",
        ),
        (
            lambda t: t.assign(**{k: 1000 * v for k, v in ONSETS.items()}),
            {"sample_onsets": "time_*"},
            "in seconds",
        ),
    ],
)
def test_bad_samples_get_a_clear_error(leaky, spoil, options, cause):
    with pytest.raises(InputError, match=cause):
        read_trials(spoil(leaky[:300]), **PULSES | options)


@pytest.mark.slow
def test_the_command_takes_every_option(command, leaky, tmp_path):  # noqa: F811
    table = leaky.assign(day=np.arange(3000) % 4 // 2)
    table[:600:2].to_csv("fit.csv", index=False)
    table[1:600:2].to_csv("test.csv", index=False)
    flags = "--samples 'pulse_*' --sample-duration 0.15 --json"
    assert len(json.loads(command(f"describe fit.csv {flags}"))["temporal_weights"]) == 7
    more = "--bias --lapse --by day --test test.csv --against gddm --report fit.html --out fits.csv"
    for found in json.loads(command(f"fit fit.csv {flags} {more}")).values():
        assert {"mu0", "bias", "lapse"} <= set(found["parameters"])
        assert (
            found["against"]["standard_error"] > 0 and found["temporal_weights"][0]["model_weight"]
        )
    assert "weight on the choice" in (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert "do not go with --samples" in command(f"fit fit.csv {flags} --urgency", 2)


def test_waskom_and_kianis_likelihood(external):
    files = (external / f"waskom_{name}.csv" for name in ("trials", "pulses"))
    found = real_pulses.published_fit(*files, Effort(1, False))
    assert found == pytest.approx({"log_likelihood": -4839.35, "sigma": 0.4703}, abs=0.005)


def test_the_monkeys_weights(external):
    found = real_pulses.monkey_weights(external / "pulses_monkeys.csv", "P")["weight"]
    np.testing.assert_allclose(
        found / found.sum(), [0.221, 0.181, 0.11, 0.103, 0.109, 0.125, 0.15], atol=0.001
    )
