"""--where, --derive, --by and several files."""

import pandas as pd
import pytest

from decisionbook import InputError, describe, read_trials
from decisionbook.trials.reading import read_groups


@pytest.fixture
def lab(observer):
    return observer(60).assign(phase=12 * ["warm"] + 48 * ["main"], block=[*"12"] * 30)


def test_rows_of_another_task_have_no_say(lab):
    odd = lab.astype(object)
    odd.loc[:11, ["coh", "choice", "rt"]] = [80, "space", "long"]
    read = read_trials(odd, where="phase == 'main'", derive="rt=rt * 1")
    pd.testing.assert_frame_equal(read, read_trials(lab[12:]))
    assert read.attrs["dropped"] == {"left out by --where": 12}


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("block == 1", 30),
        ("phase in ['main'] and not block > 1", 24),
        ("phase.str.startswith('m') & (`RT (s)` > 0)", 48),
        ("abs(coh) > 0.07", 40),
        ("loop.n >= 50", 10),
        ("hard", 20),
        ("coh > 0", 30),
        ("status != 'timeout'", 59),
    ],
)
def test_conditions(lab, where, rows):
    lab = lab.rename(columns={"rt": "RT (s)"}).assign(
        **{"loop.n": lab.index}, status=["timeout"] + 59 * [""]
    )
    assert len(read_trials(lab, where=where, derive={"hard": "abs(coh) < 0.07"})) == rows


def test_a_blank_is_not_derived_into_an_error():
    lab = pd.DataFrame({"coh": 0.1, "score": [2, 2, None, 1]})
    read = read_trials(lab, derive="correct=score == 2")
    assert read["correct"].tolist() == [1, 1, pd.NA, 0]


def test_a_code_is_not_derived_into_a_time(lab):
    lab = lab.assign(start=1, end=(lab.pop("rt") + 1).mask(lab.index == 3, -99))
    read = read_trials(lab, derive="rt=end - start", missing="-99")
    assert read.index[read["choice"].isna()].tolist() == [3]


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("where", "phase = 'main'", "compare with =="),
        ("where", "phase == main", "no column is called 'main'"),
        ("where", "phase == 'Main'", "can never match, since 'phase' holds .*'main'"),
        ("where", "rt", "true or false"),
        ("where", "rt >", "cannot be evaluated"),
        ("where", "", "cannot be evaluated"),
        ("where", "phase > 1", "'warm' in column 'phase' is not a number"),
        ("where", "@table", "cannot be evaluated"),
        ("derive", "rt", "NAME=EXPRESSION"),
        ("derive", "rt == 1", "NAME=EXPRESSION"),
        ("derive", "x=[1, 2]", "one value a row"),
        ("derive", "x=rt\ny=rt", "cannot be evaluated"),
        ("derive", "rt=rt / 0", "not a number"),
    ],
)
def test_a_bad_expression_gets_one_clear_line(lab, option, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read_trials(lab, **{option: text})
    assert "\n" not in str(refusal.value)


def test_names_and_cells_are_never_evaluated(lab, tmp_path):
    code = f"rt.to_csv({str(tmp_path / 'ran')!r})"
    read = read_trials(lab.assign(**{code: 1, "note": code}), where=f"note != '' and `{code}` == 1")
    assert len(read) == 60 and not (tmp_path / "ran").exists()


def test_more_columns_can_be_kept(lab):
    read = read_trials(lab.assign(drug=[1.0, None] * 30), keep=["Phase", "drug"])
    assert (read["Phase"][0], read["drug"][:2].tolist()) == ("warm", ["1", "(blank)"])


def test_groups_account_for_every_row(lab):
    groups = read_groups(lab, ["block"], where="phase == 'main'")
    assert {k: (len(t), describe(t)["dropped"]) for k, t in groups.items()} == {
        ("1",): (24, 6),
        ("2",): (24, 6),
    }


def test_a_group_shares_the_unit_and_sign_that_all_show(lab):
    groups = read_groups(lab.assign(coh=lab["coh"].replace({0.05: 0.008}) * 100), ["coh"])
    assert set(groups["0.8",]["coherence"]) == {0.008}


def test_a_miscoded_group_costs_the_others_nothing(observer):
    lab = observer().assign(monkey=180 * ["B"] + 60 * ["N"])
    lab.loc[180:, "choice"] = 1 - lab["choice"]
    groups = read_groups(lab, ["subject"])
    assert len(groups["B",]) == 180 and "below chance" in str(groups["N",])


def test_small_groups_do_not_hide_a_misreading(observer):
    lab = observer(60).assign(coh=lambda t: t["coh"].abs(), subject=lambda t: t.index // 6)
    with pytest.raises(InputError, match="no better than chance"):
        read_groups(lab, ["subject"], column_names={"correct": "choice"})


@pytest.fixture
def folder(lab, tmp_path):
    lab[:24].to_csv(tmp_path / "a.csv", index=False)
    lab[24:].rename(columns=str.upper).iloc[:, ::-1].to_csv(tmp_path / "b.tsv", sep="\t")
    for name in ("README.txt", "a.log", ".hidden.csv", "notes.txt"):
        (tmp_path / name).write_text("All went well, on 3 days\nand more, too")
    return tmp_path


def test_a_folder_or_a_list_is_stacked_by_name(lab, folder):
    read = read_trials(folder)
    assert read.pop("file").value_counts().to_dict() == {"a.csv": 24, "b.tsv": 36}
    pd.testing.assert_frame_equal(read, read_trials(lab))
    assert "Passed over 3 files" in " ".join(read.attrs["notes"])
    assert list(read_groups([folder / "b.tsv", folder / "a.csv"], ["file"])) == [
        ("b.tsv",),
        ("a.csv",),
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda t: t.rename(columns={"choice": "response"}),
            "c.csv has no values in column 'choice'",
        ),
        (lambda t: t.assign(rt=1000 * t["rt"]), "file 'c.csv' seem to be in another unit"),
        (lambda t: t.assign(rt="slow"), "row 2 of c.csv"),
    ],
)
def test_files_that_differ_are_refused_together(lab, folder, change, message):
    change(lab[:6]).to_csv(folder / "c.csv", index=False)
    with pytest.raises(InputError, match=message):
        read_trials(folder)


def test_a_file_is_not_counted_twice(folder):
    with pytest.raises(InputError, match="given 2 times"):
        read_trials([folder, folder / "a.csv"])
