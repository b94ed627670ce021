import gzip

import numpy as np
import pytest

from decisionbook import InputError, read_trials


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a copy.csv", lambda lab, path: lab.to_csv(path, index=False)),
        ("a copy.json", lambda lab, path: lab.to_json(path, orient="records")),
        ("autosave.csv", lambda lab, path: lab[:25].to_csv(path, index=False)),
    ],
)
def test_trials_that_two_files_hold_do_not_count_twice(observer, tmp_path, name, write):
    observer(60).to_csv(tmp_path / "a.csv", index=False)
    observer(60, seed=1).to_csv(tmp_path / "b.csv", index=False)
    write(observer(60), tmp_path / name)
    with pytest.raises(InputError, match="would count twice") as refusal:
        read_trials(tmp_path)
    assert len(read_trials(tmp_path, where=str(refusal.value).split('"')[1])) == 120


def test_the_ibls_latest_revision_replaces_its_files(observer, tmp_path):
    lab = observer(60)
    for name in lab:
        np.save(tmp_path / f"_ibl_trials.{name}.npy", lab[name])
    for day in (2, 1):
        (revision := tmp_path / f"#2024-01-0{day}#").mkdir()
        np.save(revision / "_ibl_trials.rt.npy", lab["rt"] + day)
    assert read_trials(tmp_path)["rt"].tolist() == pytest.approx(list(lab["rt"] + 2))


def test_bids_gives_its_events_by_subject(observer, tmp_path):
    for seed in (1, 2):
        (folder := tmp_path / f"sub-0{seed}" / "func").mkdir(parents=True)
        stem = f"sub-0{seed}_task-dots"
        observer(30, seed).to_csv(folder / f"{stem}_events.tsv", sep="\t", index=False)
        (folder / f"{stem}_bold.nii.gz").write_bytes(gzip.compress(b"\x5c\1\0\0\7\0\3"))
        (folder / f"{stem}_physio.tsv.gz").write_bytes(gzip.compress(9 * b"1\t2\n"))
    assert read_trials(tmp_path)["subject"].value_counts().to_dict() == {"01": 30, "02": 30}
