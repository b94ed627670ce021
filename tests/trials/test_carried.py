import pandas as pd

from decisionbook import read_trials


def test_cuts_are_columns_that_survive_a_file_and_only_tighten(observer, tmp_path):
    assert list(read_trials(observer(), max_rt=1))[4:] == ["max_rt"]
    cut = read_trials(observer(), min_rt=0.4, max_rt=1)
    cut.to_csv(tmp_path / "cut.csv", index=False)
    pd.testing.assert_frame_equal(read_trials(tmp_path / "cut.csv"), cut)
    again = read_trials(tmp_path / "cut.csv", min_rt=0.5, max_rt=2)
    assert (set(again["min_rt"]), set(again["max_rt"])) == ({0.5}, {1})


def test_a_labs_own_column_of_that_name_is_no_cut(observer):
    assert "max_rt" not in read_trials(read_trials(observer()).assign(max_rt=0.7))
