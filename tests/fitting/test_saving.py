import json

import pandas as pd
import pytest

from decisionbook import InputError, fit, load_fit, read_trials, simulate
from decisionbook.chapters.side_by_side import made_up
from decisionbook.chapters.your_data.subjects import TRUTH, synthetic


def with_conditions():
    trials = simulate("ddm", trials=440).assign(day=pd.to_datetime(220 * ["2020", "2021"]))
    trials.loc[trials["rt"] > 1.5, ["choice", "correct", "rt"]] = pd.NA
    options = {"vary": {"bound": "day"}, "min_rt": 0.35, "bias": True}
    return fit(trials[:300], "ddm", test=trials[300:], **options)


def with_samples():
    lab = made_up.subject("ddm", made_up.TRUTHS["ddm"], 100, 0)
    return fit(read_trials(lab, samples="pulse_*", sample_duration=0.15), "gddm")


def at_a_limit():
    trials = simulate("ddm", trials=220, changes={"drift": 0}).drop(columns="rt")
    return fit(trials.assign(choice=-trials["choice"], correct=1 - trials["correct"]), "ddm")


def circuit():
    held = {name: value for name, value in TRUTH.items() if name != "sigma"}
    return fit(synthetic(TRUTH, 220, 0), fix=held)


@pytest.mark.parametrize("make", [with_conditions, with_samples, at_a_limit, circuit])
def test_a_loaded_fit_is_the_saved_one(make, tmp_path):
    saved, path = make(), tmp_path / "fit.json"
    saved.save(path)
    json.loads(path.read_bytes(), parse_constant=pytest.fail)
    loaded = load_fit(path)
    assert loaded == saved and loaded.ensemble(2) == saved.ensemble(2)
    assert loaded.table().equals(saved.table())
    assert loaded.predictions().equals(saved.predictions())
    options = {"condition": "2021-01-01"} if make is with_conditions else {}
    assert simulate(loaded, **options).equals(simulate(saved, **options))
    if saved.test_nll_per_trial:
        assert loaded.advantage_over(saved).difference == 0


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    path = tmp_path_factory.mktemp("fit") / "fit.json"
    with_conditions().save(path)
    return path.read_text(encoding="utf-8")


def test_another_programs_layout_changes_nothing(text, tmp_path):
    whole = json.loads(text, parse_float=lambda n: int(float(n)) if n.endswith(".0") else float(n))
    (tmp_path / "a.json").write_text(text, encoding="utf-8")
    again = json.dumps(whole, indent=4, sort_keys=True).replace("\n", "\r\n")
    (tmp_path / "b.json").write_text(again, encoding="utf-16")
    first, second = load_fit(tmp_path / "a.json"), load_fit(tmp_path / "b.json")
    assert first == second and first.predictions().equals(second.predictions())


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:-200], "damaged"),
        (lambda text: "", "no saved fit"),
        (lambda text: "[" * 100_000, "no saved fit"),
        (lambda text: '{"format": "other"}', "no saved fit"),
        (lambda text: text.replace('"drift": ', '"drift": 1', 1), "checksum"),
        (lambda text: text.replace('"bic"', '"bik"'), "checksum"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "upgrade"),
    ],
)
def test_a_damaged_or_newer_file_gets_one_line(text, spoil, words, tmp_path):
    (tmp_path / "fit.json").write_text(spoil(text), encoding="utf-8")
    with pytest.raises(InputError, match=words) as refusal:
        load_fit(tmp_path / "fit.json")
    assert "\n" not in str(refusal.value)


def test_saving_replaces_only_an_earlier_fit(tmp_path):
    fitted, path = at_a_limit(), tmp_path / "mine.json"
    path.write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="force=True"):
        fitted.save(path)
    fitted.save(path, force=True)
    fitted.save(path)
    assert load_fit(path) == fitted
