"""The simulated diffusion, against formulas."""

import numpy as np
import pytest
from scipy.special import ndtr

from decisionbook import InputError, Silence, Stimulate, diffusion, record, simulate

FIXED = diffusion.FixedDuration(duration=0.5)


def plus(table):
    return (table["choice"].dropna() == 1).mean()


def test_choices_and_mean_times_are_the_known_ones():
    values = {"drift": 5, "bound": 0.6, "non_decision_time": 0.2}
    table = simulate("ddm", changes=values, coherence=0.2, trials=40_000)
    assert plus(table) == pytest.approx(1 / (1 + np.exp(-2 * 0.6)), abs=0.007)
    assert table["rt"].mean() == pytest.approx(0.2 + 0.6 * np.tanh(0.6), abs=0.004)


@pytest.mark.parametrize("leak", [0, 3, -3])
def test_without_a_bound_the_choice_is_a_normal_variables_sign(leak):
    values = {"drift": 5, "bound": None, "leak": leak, "shift": 0.3}
    table = simulate("gddm", changes=values, coherence=0.2, task=FIXED, trials=20_000)
    mean = -np.expm1(-leak * 0.5) / leak if leak else 0.5
    variance = -np.expm1(-leak) / (2 * leak) if leak else 0.5
    assert plus(table) == pytest.approx(ndtr(mean / np.sqrt(variance) + 0.3), abs=0.01)


def test_a_path_goes_from_its_start_to_the_bound_of_its_choice():
    values = {"bound": 1, "collapse": 1, "bias": 0.2, "non_decision_time": 0.25}
    found = record("gddm", changes=values, interval=0.001, trials=22)
    paths = found["activity"].isel(unit=0)
    last = paths.isel(time=paths.count("time") - 1)
    np.testing.assert_allclose(paths[:, 0], 0.2)
    np.testing.assert_allclose(last, found["choice"] * np.exp(-last["time"]), rtol=1e-5)
    np.testing.assert_allclose(found["rt"], last["time"] + 0.25, atol=0.001)
    assert (simulate("gddm", changes=values, trials=22)["rt"] == found["rt"].values).all()


def test_the_back_ends_and_any_number_of_cores_give_the_same_trials():
    options = {"changes": {"leak": 1, "drift_sd": 1, "lapse": 0.2}, "trials": 22}
    table = simulate("gddm", **options)
    assert table.equals(simulate("gddm", backend="reference", **options))
    assert table.equals(simulate("gddm", jobs=1, **options))
    assert not table.equals(simulate("gddm", seed=1, **options))


def test_a_stimulation_is_a_drift_and_a_silence_a_wait():
    pushed = simulate("ddm", coherence=0, perturb=Stimulate("evidence", 2), trials=50)
    assert pushed["rt"].equals(simulate("ddm", coherence=0.2, trials=50)["rt"])
    held = simulate("ddm", coherence=1, perturb=Silence("evidence", (0, 1)), trials=50)
    assert held["rt"].min() > 1.3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"changes": {"leak": 1}}, "use gddm"),
        ({"changes": {"bias": 1}}, "share of the bound"),
        ({"changes": {"bound": None}}, "no reaction times"),
        ({"changes": {"shift": 1}}, "forced choice"),
        ({"changes": {"lead": 0.5}}, "no lead"),
        ({"changes": {"duration": 1, "non_decision_sd": 0.1}}, "no effect"),
        ({"perturb": Stimulate("pool 1", 1)}, "evidence"),
        ({"condition": "a"}, "no condition"),
    ],
)
def test_what_diffusion_cannot_do_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        simulate("ddm", **options)
