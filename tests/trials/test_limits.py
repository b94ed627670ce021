"""Very wide tables, long names and labelled matrices."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from decisionbook import InputError, read_trials
from decisionbook.analysis.temporal_weights import _newton, regress
from decisionbook.trials.files import source

NAMES = ["coherence", "choice", "rt"]
MATRIX = np.column_stack([20 * [-0.5, 0.5], 20 * [-1, 1], np.cos(range(40)) / 4 + 0.6])


def test_too_many_samples_are_refused():
    table = pd.DataFrame(np.ones((3, 2001))).add_prefix("s_").assign(choice=1)
    with pytest.raises(InputError, match="2,000 is the most"):
        read_trials(table, samples="s_*", sample_duration=0.004)


def test_more_samples_than_trials_give_the_weights_of_the_whole_regression():
    rng = np.random.default_rng(0)
    evidence, plus = rng.choice([-1.0, 1.0], (20, 30)), rng.random(20)
    weights, curvature = _newton(np.column_stack([evidence, np.ones(20)]), plus)
    found = regress(evidence, plus)
    np.testing.assert_allclose(found.weights, weights[:-1], atol=1e-7)
    np.testing.assert_allclose(found.covariance, np.linalg.inv(curvature)[:-1, :-1], atol=1e-4)


def test_long_names_are_listed_so_that_they_differ():
    names = [f"{60 * 'a'}{middle}{60 * 'z'}" for middle in ("one", "two")]
    table = pd.DataFrame({"coherence": [0.1, 0.2], **dict.fromkeys(names, (0, 1))})
    with pytest.raises(InputError, match=r"no column holds the choice.*aonez.*atwoz"):
        read_trials(table)


@pytest.mark.parametrize(
    "variables",
    [
        {"data": MATRIX, "labels": np.array(NAMES)},
        {"data": MATRIX.T, "labels": np.array(NAMES, object)},
        {"data": MATRIX, "header": ", ".join(NAMES)},
        {"run": {"trials": MATRIX, "columns": np.array(NAMES, object), "who": "a b c"}},
    ],
    ids=["characters", "transposed", "one text", "in a struct"],
)
def test_names_beside_a_matlab_matrix_are_used(variables, tmp_path):
    savemat(tmp_path / "t.mat", variables)
    np.testing.assert_allclose(read_trials(tmp_path / "t.mat")[NAMES].to_numpy(float), MATRIX)


def test_and_so_are_those_in_npz_and_json(tmp_path):
    np.savez(tmp_path / "t.npz", data=MATRIX, names=NAMES)
    (tmp_path / "t.json").write_text(json.dumps({"fields": NAMES, "rows": MATRIX.tolist()}))
    for name in ("t.npz", "t.json"):
        np.testing.assert_allclose(read_trials(tmp_path / name)[NAMES].to_numpy(float), MATRIX)


@pytest.mark.parametrize("joint", ["+", " and ", "**"])
def test_an_expression_of_thousands_of_terms_is_refused(joint):
    table = pd.DataFrame(MATRIX, columns=NAMES)
    with pytest.raises(InputError, match="5,000 terms"):
        read_trials(table, derive={"rt": joint.join(5000 * ["rt"])})


def test_a_list_of_thousands_of_values_is_one_term():
    table = pd.DataFrame(MATRIX, columns=NAMES)
    assert len(read_trials(table, where=f"choice in {list(range(-5000, 5000))}")) == 40


def test_a_table_of_just_the_limit_is_read(observer, tmp_path, monkeypatch):
    observer(60).to_csv(tmp_path / "t.csv", index=False)
    monkeypatch.setattr(source, "MAX_ROWS", 60)
    assert len(read_trials(tmp_path / "t.csv")) == 60
    monkeypatch.setattr(source, "MAX_ROWS", 59)
    with pytest.raises(InputError, match="over 59 rows"):
        read_trials(tmp_path / "t.csv")


def test_the_limit_on_columns_is_named(tmp_path):
    pd.DataFrame(np.ones((3, 20_000))).add_prefix("pixel_").to_csv(tmp_path / "t.csv", index=False)
    with pytest.raises(InputError, match="20,000 columns, and the limit is 10,000"):
        read_trials(tmp_path / "t.csv")
