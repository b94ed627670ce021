import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from decisionbook import InputError, describe, read_trials
from decisionbook.trials.files import text as text_formats

CLEAN = pd.DataFrame(
    {
        "coherence": [0.512, -0.128, 0.032, -0.512, 0.128, -0.032],
        "choice": [1, -1, -1, -1, 1, 1],
        "correct": [1, 1, 0, 1, 1, 0],
        "rt": [0.412, 0.655, 1.234, 0.398, 0.7, 0.981],
    }
)
SIDE = np.sign(CLEAN["coherence"]).astype(int)


def assert_clean(table):
    pd.testing.assert_frame_equal(table[list(CLEAN)].astype(float), CLEAN.astype(float))


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    path = tmp_path_factory.mktemp("trials") / "trials.txt"

    def write(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return path

    return write


@st.composite
def lab_tables(draw):
    """The same trials, under any usual names, units and codings."""

    def pick(*options):
        return draw(st.sampled_from(options))

    case, codes = (
        pick(str, str.upper, str.title),
        pick((-1, 1), (0, 1), (1, 2), ("left", "right"), ("L", "R")),
    )
    layout = pick("signed", "signed and accuracy", "accuracy", "stimulus")
    coherence = CLEAN["coherence"] if "signed" in layout else CLEAN["coherence"].abs()
    table = {
        pick("coh", "coherence", "motion_strength"): (coherence * pick(1, 100)).round(6),
        pick("choice", "response", "resp"): [codes[c > 0] for c in CLEAN["choice"]],
        pick("rt", "response_time", "RT_dec"): pick(
            CLEAN["rt"], (1000 * CLEAN["rt"]).round().astype(int)
        ),
        "remarque": "déjà",
    }
    if "accuracy" in layout:
        table[pick("correct", "accuracy")] = CLEAN["correct"].astype(pick(int, bool, float))
    if layout == "stimulus":
        table[pick("stimulus", "direction")] = [codes[side > 0] for side in SIDE]
    return pd.DataFrame(table)[draw(st.permutations(list(table)))].rename(columns=case)


@settings(max_examples=150)
@given(
    table=lab_tables(),
    dialect=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (" ", ".")]
    ),
    encoding=st.sampled_from(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac-roman"]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Expérience 3, session 2\n\n", "# choice and rt data\n"]),
    gap=st.integers(1, 7),
)
def test_ordinary_variants_give_the_clean_table(write, table, dialect, encoding, end, title, gap):
    lines = table.to_csv(index=False, sep=dialect[0], decimal=dialect[1]).splitlines()
    lines.insert(gap, "")
    read = read_trials(write((title + "\n".join(lines)).replace("\n", end), encoding))
    assert_clean(read)
    assert read.attrs["dropped"] == {}


@given(lab_tables())
def test_a_data_frame_reads_the_same_and_is_left_alone(table):
    before = table.copy()
    assert_clean(read_trials(table))
    pd.testing.assert_frame_equal(table, before)


@settings(max_examples=150)
@given(st.text('01.,;"\t\n -%eaé\0', max_size=40), st.integers(0, 90))
def test_damage_gives_a_table_or_a_clear_error(write, junk, at):
    text = CLEAN.to_csv(index=False)
    try:
        table = read_trials(write(text[:at] + junk + text[at:]))
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert table["coherence"].between(-1, 1).all()


def test_workbooks(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"About": ["A study", "of dots"]}).to_excel(book, sheet_name="About")
        CLEAN.to_excel(book, sheet_name="Trials", startrow=2)
    assert_clean(read_trials(tmp_path / "a.xlsx"))


@pytest.mark.parametrize("in_struct", [False, True])
def test_matlab_vectors(tmp_path, in_struct):
    vectors = {name: column.to_numpy(np.float32) for name, column in CLEAN.items()}
    savemat(tmp_path / "a.mat", {"rig": 3, **({"data": vectors} if in_struct else vectors)})
    assert_clean(read_trials(tmp_path / "a.mat"))


def test_thousands_separators_and_units_in_cells(write):
    times = ["412", "655", "1,234", "398", "700", "981"]
    table = CLEAN.assign(rt=times, coherence=CLEAN["coherence"].map("{:.1%}".format))
    assert_clean(read_trials(write(table.to_csv(index=False))))


def test_hddm_responses_code_accuracy():
    table = pd.DataFrame(
        {"subj_idx": 0, "coh": CLEAN["coherence"].abs(), "response": CLEAN["correct"]}
    )
    read = read_trials(table.assign(rt=CLEAN["rt"] * (2 * CLEAN["correct"] - 1)))
    assert read[["correct", "rt"]].to_dict("list") == CLEAN[["correct", "rt"]].to_dict("list")


def test_so_do_hssms():
    table = CLEAN.assign(participant_id=0, response=2 * CLEAN["correct"] - 1)
    read = read_trials(table[["participant_id", "response", "rt"]], constant_coherence=0.1)
    assert read["correct"].tolist() == CLEAN["correct"].tolist()


def test_a_zero_for_no_response_does_not_blank_the_errors():
    table = pd.concat([CLEAN, CLEAN[:1].assign(choice=0, correct=0)])
    assert_clean(read_trials(table, missing=["0"]).dropna())


def test_a_row_of_units_and_a_fence_are_not_trials(write):
    header, rows = CLEAN.to_csv(index=False).split("\n", 1)
    read = read_trials(write(f"```\n{header}\n-,side,-,s\n{rows}```\n"))
    assert_clean(read)
    assert read.attrs["dropped"] == {}


def test_dashes_for_units_padding_and_totals_change_nothing(write):
    header, rows = CLEAN.to_csv(index=False).split("\n", 1)
    read = read_trials(write(f"{header}\n-,-,-,-\n{rows[:-1]}\0\nTotal,0,4,4.38\n"))
    assert_clean(read)
    assert "2 rows are remarks, headers or totals: 2, 9." in read.attrs["notes"]


def test_every_row_is_accounted_for(write):
    more = "0.1,n/a,,\n0.1,0,0,-1\n,1,1,0.5\n0.1,1,1,\n0.1,1,1,9\n,,,\nEnd of data\n"
    trials = read_trials(write(CLEAN.to_csv(index=False) + more), max_rt=5)
    assert_clean(trials.dropna())
    assert (len(trials), list(trials.attrs["dropped"].values())) == (8, [1, 1, 1])
    assert (describe(trials)["trials"], describe(trials)["dropped"]) == (6, 5)


@pytest.mark.parametrize(
    ("table", "keyword", "mend"),
    [
        (
            CLEAN.rename(columns={"coherence": "x"}),
            '"coherence": ',
            {"column_names": {"coherence": "x"}},
        ),
        (CLEAN.assign(RT=1.0), '"rt": ', {"column_names": {"rt": "rt"}}),
        (
            CLEAN.assign(coherence=1000 * CLEAN["coherence"]),
            "coherence_unit=",
            {"coherence_unit": "permille"},
        ),
        (
            CLEAN.drop(columns="correct").assign(choice=list("jfffjj")),
            "positive_choice=",
            {"positive_choice": "J"},
        ),
        (
            pd.concat([CLEAN, CLEAN[:1].assign(choice=9, correct=9)]),
            "missing=",
            {"missing": ["9"]},
        ),
    ],
)
def test_an_ambiguity_names_the_keyword_that_settles_it(table, keyword, mend):
    with pytest.raises(InputError, match=keyword):
        read_trials(table)
    assert_clean(read_trials(table, **mend).dropna())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no trials"),
        ("coh,choice,rt\n", "no trials"),
        ("coh,choice,rt\n0.1,1,0.5\n0,2,1,0,6\n", "row 3 does not have"),
        ("coh choice rt\n0.1 1 0.5\n0.2 0.6\n", "row 3 does not have"),
        ("coh,correct,rt\n0.1,1,0.5\n0.2,1,fast\n", "row 3: 'fast'"),
        ("coh,correct,rt\n0.1,1,50\n0.2,1,60\n", "rt_unit="),
        ("coh,choice,rt\n0.1,1,0.5\n0.2,2,0.6\n", '"stimulus": '),
        ("coh,choice,rt\n" + 9 * "0.1,1,0.5\n-0.1,2,0.6\n", "may be reversed"),
    ],
)
def test_bad_files_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_trials(write(text))


def test_too_many_rows_are_refused_before_parsing(write, monkeypatch):
    monkeypatch.setattr(text_formats, "_delimited", None)
    with pytest.raises(InputError, match="5,000,000 rows"):
        read_trials(write("\n" * 5_001_000))


def test_real_files(external):
    csv = describe(read_trials(external / "roitman_rts.csv"))
    names = {"coherence": "x.3", "choice": "x.5", "correct": "x.6", "rt": "x.9"}
    assert csv == describe(
        read_trials(external / "T1RT.mat", column_names=names, coherence_unit="permille")
    )
    assert [round(1000 * level["mean_rt"]) for level in csv["levels"][1:]] == [
        806,
        758,
        675,
        542,
        423,
    ]
    confidence = describe(read_trials(external / "data_Zylberberg_2016.csv"))
    assert (confidence["trials"], confidence["dropped"]) == (5746, 14)
    bids = read_trials(
        external / "bakkour2019_events.tsv", coherence_unit="scaled", positive_choice="0"
    )
    assert describe(bids)["dropped"] == 2
    for name in ("data_Gherman_2018.csv", "cavanagh_theta_nn.csv"):
        with pytest.raises(InputError, match="no column holds the coherence"):
            read_trials(external / name)


@pytest.mark.parametrize(
    ("name", "options", "rows"),
    [
        ("phs_ah.mat", {}, 554),
        ("data_Gherman_2018.csv", {"constant_coherence": 0.1}, 9600),
        ("cavanagh_theta_nn.csv", {"constant_coherence": 0.1}, 3988),
        ("ibl_trials_df.csv", {"derive": "rt=feedback_times - stimOn_times"}, 500),
        (
            "rr98-data",
            {
                "header": False,
                "where": "c8 > 0 and c6 < 2",
                "derive": ["coherence=(c4 - 16) / 16", "choice=c6", "rt=c7"],
            },
            27912,
        ),
        (
            "payoff_trials.mat",
            {"derive": ["coherence=stimCol / 5", "choice=respCol", "rt=rtCol"]},
            70785,
        ),
        (
            "tokens_trials.mat",
            {
                "constant_coherence": 0.1,
                "missing": "0",
                "derive": [
                    "choice=nChoiceMade",
                    "stimulus=nCorrectChoice",
                    "rt=tDecision - tClick",
                ],
            },
            13765,
        ),
    ],
)
def test_each_real_file_has_a_way_through_and_loses_no_row(external, name, options, rows):
    found = describe(read_trials(external / name, **options))
    assert found["trials"] + found["dropped"] == rows
    assert found["trials"] > 0.95 * rows and found["levels"][-1]["accuracy"] > 0.65


def test_a_spreadsheets_error_in_the_first_column_is_no_comment(write):
    with pytest.raises(InputError, match="'#div/0!' in column 'coherence' is not a number"):
        read_trials(write("coherence,correct\n0.1,1\n#DIV/0!,1\n0.2,1\n"))
