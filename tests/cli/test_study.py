import json

import pytest

from decisionbook.chapters.wang import studies
from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.studies import DATA_VARIABLE

STUDIES = [each for name in chapter_names() for each in Chapter(name).studies]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("study cisek-walk", "did you mean 'cisek-walks'"),
        (
            "study wong-wang your-data-scores",
            "needs ibl_trials_df.csv, phs_ah.mat, roitman_rts.csv",
        ),
        ("study new-data --verify --data .", "needs tokens_trials.mat"),
        ("study --data absent", "no folder absent"),
        ("build --fresh", "needs"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, monkeypatch, line, cause):
    monkeypatch.delenv(DATA_VARIABLE, raising=False)
    assert cause in command(line, 2)


@pytest.mark.parametrize("kept", STUDIES, ids=lambda each: each.name)
def test_a_probe_has_a_unit_of_every_arm(kept):
    whole, probe = kept.plan(Run()), kept.plan(Probe())
    assert [arm for arm in whole if not probe.get(arm)] == []


def test_every_kept_file_is_a_studys():
    files = {path for name in chapter_names() for path in Chapter(name).folder.glob("kept/*")}
    assert files == {each.file for each in STUDIES}


@pytest.mark.slow
def test_every_study_is_current_and_together_they_are_small(command):
    found = json.loads(command("study --json"))
    assert [each["name"] for each in found if each["current"]] == [each.name for each in STUDIES]
    assert sum(each["bytes"] for each in found) < 4e6


@pytest.mark.slow
def test_a_study_is_computed_and_verified_and_a_lost_one_is_not(command, monkeypatch, tmp_path):
    shipped = studies.recurrence.read()
    monkeypatch.setattr(studies.recurrence, "file", tmp_path / "kept" / "one.npz")
    assert "it is missing" in command("study wang-recurrence --verify", 1)
    assert command("study wang-recurrence").split()[-1] == "current"
    assert studies.recurrence.read()["design"] == shipped["design"]
    assert command("study wang-recurrence --verify").split()[-1] == "verified"
