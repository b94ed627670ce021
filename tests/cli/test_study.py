import json
import shutil
from pathlib import Path

import pytest

from decisionbook.chapters.wang import studies
from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.settings import DATA_VARIABLE
from decisionbook.runtime.study_files import stamp_file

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
        ("study --verify --confirm", "give one of them"),
        ("build --fresh", "needs"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, monkeypatch, line, cause):
    monkeypatch.delenv(DATA_VARIABLE, raising=False)
    assert cause in command(line, 2)


@pytest.mark.parametrize("kept", STUDIES, ids=lambda each: each.name)
def test_a_probe_has_a_unit_of_every_variant(kept):
    assert list(kept.units(Probe())) == list(kept.units(Run()))


def test_every_kept_file_is_a_studys():
    files = {path for name in chapter_names() for path in Chapter(name).folder.glob("kept/*")}
    assert files == {file for each in STUDIES for file in (each.file, stamp_file(each.file))}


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
    assert studies.recurrence.read().designs == shipped.designs
    assert command("study wang-recurrence --verify").split()[-1] == "verified"
    stamp_file(studies.recurrence.file).unlink()
    assert "run `decisionbook study --confirm wang-recurrence`" in command(
        "study wang-recurrence --verify", 1
    )
    assert "confirmed, on all of its units" in command("study --confirm wang-recurrence")


def test_without_its_files_a_study_stays_unconfirmed_and_says_what_it_needs(
    command, monkeypatch, tmp_path
):
    monkeypatch.delenv(DATA_VARIABLE, raising=False)
    example = studies.brians_example
    monkeypatch.setattr(example, "file", Path(shutil.copy(example.file, tmp_path)))
    monkeypatch.setattr("decisionbook.checking.studies.chapter_names", lambda: ["wang"])
    monkeypatch.setattr(Chapter, "studies", [example])
    assert "with --data for Wang_2002.py" in command("study --confirm", 1)
    assert "needs Wang_2002.py" in command("study --confirm wang-brian-example", 2)
