"""Files that would give wrong numbers at exit 0. The right values were computed with pandas."""

import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parents[1] / "trials" / "cases" / "misleading"
ONE_LEVEL = "--constant-coherence 0.1"


@pytest.fixture
def run(command):
    def run(verb, line, status=0):
        printed = command(f"{verb} {shlex.quote(str(CASES))}/{line}", status)
        return json.loads(printed) if "--json" in line and not status else printed

    return run


def accuracies(found):
    return [round(level["accuracy"], 3) for level in found["levels"]]


@pytest.mark.parametrize(
    ("line", "trials"),
    [
        ("""padded_codes.csv --where "subject != '01'" --trust""", 30),
        ("""padded_codes.csv --where "subject != 1" --trust""", 30),
        ("""padded_codes.csv --where "subject not in ['01']" --trust""", 30),
        ("""padded_codes.csv --where "practice != 'True'" """, 50),
        ("""padded_codes.csv --where "not practice" """, 50),
        ("""eprime_blocks.txt --where "BlockType != 'Practice'" """, 48),
        ("filtered_frame.json", 50),
    ],
)
def test_a_filter_filters(run, line, trials):
    assert run("describe", f"{line} --json")["trials"] == trials


@pytest.mark.parametrize(
    ("line", "said", "unsaid"),
    [
        ("""padded_codes.csv --where "practice != 'Yes'" """, "can never match", "keeps"),
        ("""padded_codes.csv --where "rt < 9**9**9" """, "too large", "Traceback"),
        (f"never_scored.csv {ONE_LEVEL}", "'press.corr' is always 0", "1 - "),
        ("two_tasks.csv", "'part'", "--choice-column none"),
        (f"withheld_scored.csv {ONE_LEVEL}", "go/no-go", "Dropped"),
    ],
)
def test_a_refusal_names_the_cause_and_gives_no_harmful_advice(run, line, said, unsaid):
    refusal = run("describe", line, status=2)
    assert said in refusal and unsaid not in refusal


def test_not_is_logical(run):
    found = run("describe", """not_error.csv --derive "correct=not error" --json""")
    right = sum(level["n"] * level["accuracy"] for level in found["levels"])
    assert (found["trials"], round(right)) == (60, 54)


def test_breaks_are_not_errors(run):
    found = run("describe", f"screens_breaks.csv {ONE_LEVEL} --json")
    assert (found["trials"], accuracies(found)) == (160, [0.956])


def test_the_advice_on_go_no_go_counts_withheld_responses(run):
    flags = re.search(
        "give (--rt-column none --choice-column none)", run("describe", "withheld_scored.csv", 2)
    )
    found = run("describe", f"withheld_scored.csv {flags[1]} --json")
    assert (found["trials"], accuracies(found)) == (600, [0.843])


def test_lists_are_counted(run):
    flags = "click_lists.mat --choice-column wentright --derive"
    lengths = "coherence=(rightclicks.str.len() - leftclicks.str.len()) / 20"
    assert "are lists; use" in run("describe", f'{flags} "{lengths}"', status=2)
    found = run("describe", f'{flags} "{lengths.replace("str.len()", "count")}" --json')
    assert accuracies(found) == [0.736, 1]


def test_what_was_inferred_or_pooled_is_said(run):
    assert "3 subjects" in run("describe", "people_nr.csv")
    assert "count as one level" in run("describe", "one_level.csv")
    assert "side bias" not in run("describe", f"slight_bias.csv {ONE_LEVEL}")


def test_a_curve_that_tops_out(run):
    found = run("describe", "plateau.csv --json")
    truth = {"alpha": 0.08, "beta": 2, "lapse": 0.2}
    assert all(low < truth[name] < high for name, (low, high) in found["intervals"].items())
    assert found["weibull"]["alpha"] == pytest.approx(0.08, abs=0.01) and not found["warnings"]


@pytest.mark.slow
def test_slow_errors_are_warned_of_and_the_advice_mends_them(run):
    assert "Try --drift-sd" in run("fit", "varying_drift.csv --model ddm")
    found = run("fit", "varying_drift.csv --model ddm --drift-sd --json")
    for name, truth in {"drift": 10, "bound": 1, "drift_sd": 1.2}.items():
        low, high = found["intervals"][name]
        assert low < truth < high * 1.01, name
    assert not found["warnings"]


@pytest.mark.slow
def test_no_exponent_is_offered_at_one_level(run):
    printed = run("fit", f"one_level.csv {ONE_LEVEL} --model ddm")
    assert "does not fit" in printed and "--exponent" not in printed


def overall(found):
    accuracy = sum(level["n"] * level["accuracy"] for level in found["levels"]) / found["trials"]
    return found["trials"], round(accuracy, 3)


def test_labjs_has_its_times_its_timeouts_and_its_practice(run):
    assert "'sender' marks 10 rows as practice" in run("describe", "labjs.csv", status=2)
    main = """labjs.csv --where "sender == 'Dots Main'" """
    found = run("describe", f"{main} --json")
    assert overall(found) == (40, 0.9)
    assert found["levels"][0]["mean_rt"] == pytest.approx(0.647, abs=5e-4)
    printed = run("fit", f"{main} --rt-column duration --constant-coherence 0.2 --model ddm")
    assert "Fitted 48 trials" in printed and "8 of them count as no response" in printed
    assert "Dropped 8 rows: no response" in run("describe", "labjs.csv --trust")  # no crosses


def test_times_that_are_all_zero_are_named_with_advice_that_works(run):
    line = "zero-times.csv --stimulus-column Side"
    advice = re.search(r"'Slide.RT' are all 0; give (--rt-column none)", run("describe", line, 2))
    assert overall(run("describe", f"{line} {advice[1]} --json")) == (20, 0.85)


def test_a_matrix_takes_the_names_beside_it_unless_its_numbers_are_used(run):
    numbered = "--coherence-column data.1 --choice-column data.2 --rt-column data.4"
    for flags in ("", "--sheet data", numbered):
        assert overall(run("describe", f"labelled-matrix.mat {flags} --json")) == (40, 0.875)


def test_invalid_rows_are_warned_of(run):
    line = "invalid-rows.csv --samples 's_*' --sample-duration 0.2"
    assert "marks 20 rows" in run("describe", line)
    printed = run("describe", f'{line} --where "valid == 1"')
    assert "48.0% of choices are +1" in printed and "Warning" not in printed


@pytest.mark.slow
def test_a_fitted_circuits_printed_values_run_it_again(run, command):
    printed = run("fit", "fast-subject.csv")
    rows = dict(re.findall(r"^([a-z_0]+) +([\d.e-]+) ", printed, re.M))
    del rows["non_decision_sd"]
    by_hand = "--preset wong2006 " + " ".join(
        f"--set {name}={value}" for name, value in rows.items()
    )
    offered = re.search(r"^decisionbook (simulate .*)", printed, re.M)[1]
    for line in (offered, f"simulate wong-wang {by_hand} --out simulated.csv"):
        command(f"{line} --trials 4000 --coherence 0,0.064,0.128,0.512")
        medians = pd.read_csv("simulated.csv").groupby("coherence")["rt"].median()
        assert medians.tolist() == pytest.approx([0.627, 0.587, 0.537, 0.432], abs=0.02)
    assert len(json.loads(command(f"fixed-points {by_hand} --json"))) == 3


@pytest.mark.parametrize(
    ("name", "trials", "expected"),
    [
        ("jspsych-success.csv", 40, [0.8]),
        ("jspsych-success-bare.csv", 40, [0.8]),
        ("letters.mat", 60, [0.767, 1]),
        ("server-export.txt", 64, [0.812, 1]),
    ],
)
def test_these_need_no_flag(run, name, trials, expected):
    found = run("describe", f"{name} --json")
    assert (found["trials"], accuracies(found)) == (trials, expected)


@pytest.mark.parametrize(
    ("name", "trials"),
    [("mixed-precision.csv", 280), ("blank-only.csv", 250), ("posner-valid.csv", 40)],
)
def test_these_keep_every_trial(run, name, trials):
    assert run("describe", f"{name} --json")["trials"] == trials


@pytest.mark.parametrize(
    ("name", "advice", "expected"),
    [
        ("answer-key.csv", '--choice-column "pressed"', (120, 0.8)),
        ("practice-rows.csv", """--where "practice not in ['1']\"""", (120, 0.808)),
        ("deadline-as-time.csv", "--missing 1.5", (280, 0.804)),
    ],
)
def test_these_are_refused_with_their_mend(run, name, advice, expected):
    assert advice in run("describe", name, status=2)
    assert overall(run("describe", f"{name} {advice} --json")) == expected


def test_logarithms_are_not_signed_levels(run):
    line = "log-levels.csv --coherence-column log_contrast"
    advice = '--derive "coherence=10**log_contrast"'
    assert advice in run("describe", line, status=2)
    assert run("describe", f"{line} {advice} --json")["levels"][0]["coherence"] == 0.1


def test_percent_cells_are_read_as_shown_and_bare_fractions_under_that_name_are_refused(
    run, command
):
    found = run("describe", "percent-cells.xlsx --json")
    assert [level["coherence"] for level in found["levels"]] == [0.04, 0.08, 0.16, 0.32]
    pd.read_excel(CASES / "percent-cells.xlsx", engine="calamine").to_excel(
        "bare.xlsx", index=False
    )
    assert "its name says percent" in command("describe bare.xlsx", status=2)


def test_refusals_name_what_is_there(run):
    assert "--coherence-column" in run("describe", "unnamed-strength.csv", status=2)
    four = run("describe", "four-ways.csv --choice-column dirResponse", status=2)
    assert "four alternatives" in four and "--by" not in four
    bpod = run("describe", "bpod-many-states.mat", status=2)
    assert (
        "'SessionData.Custom.ChoiceLeft', 'SessionData.Custom.Rewarded'" in bpod and len(bpod) < 300
    )
    flags = "--choice-column Custom.ChoiceLeft --correct-column Custom.Rewarded"
    assert overall(run("describe", f"bpod-many-states.mat {flags} --json")) == (40, 0.8)
    assert "Is column 'valid' a condition?" in run("describe", "posner-valid.csv")


def test_a_corrected_key_is_not_taken_for_the_choice(run):
    advice = '--stimulus-column "trialcode" --choice-column none'
    assert advice in run("describe", "must_correct.csv", status=2)
    lab = pd.read_csv(CASES / "must_correct.csv")
    right = lab["correct"][lab["trialcode"] == "probe_right"]
    found = run("describe", f"must_correct.csv {advice} --json")["signed_levels"][1]
    assert (found["n"], found["p_plus"]) == (len(right), pytest.approx(right.mean()))
