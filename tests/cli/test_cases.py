"""Made-up trials in the shapes of real labs' files. The expected values were computed with pandas."""

import json
import shlex
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "trials" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.fixture
def describe(command):
    def run(line, status=0):
        printed = command(f"describe {shlex.quote(str(CASES))}/{line}", status)
        return json.loads(printed) if "--json" in line and not status else printed

    return run


def assert_matches(found, expected):
    assert found["trials"] == expected["trials"]
    assert found["levels"] == [pytest.approx(level, abs=1e-4) for level in expected["levels"]]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_is_read_right(describe, case):
    found, expected = describe(f"{case['file']} {case['flags']} --json"), case["describe"]
    if "trials" in expected:
        assert_matches(found, expected)
    else:
        assert found.keys() == expected.keys()
        for key in expected:
            assert_matches(found[key], expected[key])


@pytest.mark.parametrize(
    "line",
    [
        "hddm_stim_coded.csv",
        "ibl_clock_times.csv --derive 'rt=response_times - stimOn_times'",
    ],
)
def test_raw_exports_need_no_column_flags(describe, line):
    assert_matches(describe(f"{line} --json"), EXPECTED[0]["describe"])


@pytest.mark.parametrize(
    ("line", "cause", "flag"),
    [
        (
            "headerless.txt --coherence-column 0.1 --correct-column 1 --rt-column 0.862",
            "looks like a trial",
            "--no-header",
        ),
        ("ibl_clock_times.csv", "clock", '--derive "rt=response_times - stimOn_times"'),
        ("midpoint.csv", "one correct side", "--derive"),
        (
            "choice_as_accuracy.csv --correct-column choice",
            "no better than chance",
            "--stimulus-column",
        ),
        (
            "hddm_stim_coded.csv --stimulus-column none",
            "no better than chance",
            "--stimulus-column",
        ),
        ("error_column.csv --correct-column Error", "below chance", "--derive"),
        ("below_chance.csv", "below chance", "--derive"),
        ("trailing_commas.csv --positive-choice 0", "below chance", "--positive-choice"),
        ("rt_999.csv", "looks like a code", "--missing 999"),
    ],
)
def test_a_misreading_is_refused_unless_trusted(describe, line, cause, flag):
    refusal = describe(line, status=2)
    assert cause in refusal and flag in refusal and "--trust" in refusal
    if "headerless" not in line:
        warnings = [row for row in describe(f"{line} --trust").splitlines() if "Warning" in row]
        assert cause in " ".join(warnings)


def test_an_eprime_log(describe):
    found = describe("eprime_log.txt --json")
    assert found["trials"] == 5
    assert found["levels"][0] == {
        "coherence": 0.05,
        "n": 2,
        "accuracy": 1,
        "mean_rt": pytest.approx((0.528 + 1.195) / 2),
    }


def test_counts_are_called_counts(describe):
    assert "counts by level" in describe("counts.csv", status=2)


def test_levels_that_are_words(describe):
    assert "--by" in describe("text_levels.csv", status=2)
    found = describe(
        "text_levels.csv --constant-coherence 0.1 --correct-column response --by difficulty --json"
    )
    accuracy = {word: each["levels"][0]["accuracy"] for word, each in found.items()}
    assert accuracy == {"hard": 0.5625, "medium": 0.8125, "easy": 1}
    assert "the response codes accuracy" in describe("text_levels.csv --by difficulty")


def test_a_coded_time_makes_a_trial_undecided(describe):
    assert "give --missing -999" in describe("rt_minus999.csv")
    coded = describe("rt_minus999.csv --missing -999")
    assert "rows: no response" in coded and "positive time" not in coded


def test_instructions_are_not_timeouts_and_practice_is_pointed_out(describe):
    line = "psychopy_instruction_rows.csv --constant-coherence 0.1"
    assert "rows as practice" in describe(line, status=2)
    printed = describe(f"{line} --trust")
    assert "Dropped 6 rows: not a trial" in printed
    assert "no response" not in printed


def test_subjects_with_their_own_keys_are_read_apart(describe):
    found = describe("keys_by_subject.csv --by-subject --json")
    assert found["1"] == describe("keys_by_subject.csv --subject 1 --json")
    assert found["2"]["trials"] == 24


def test_a_side_bias_is_shown(describe):
    levels = describe("side_bias.csv --json")["signed_levels"]
    assert levels[0] == {"coherence": -0.12, "n": 10, "p_plus": 0.5}
    assert [level["p_plus"] for level in levels] == [0.5, 0.7, 0.7, 1, 1, 1]
    printed = describe("side_bias.csv")
    assert "81.7% of choices are +1" in printed and "That is a side bias" in printed
    assert "bias" not in describe("trailing_commas.csv")


@pytest.mark.slow
def test_a_subject_that_cannot_be_fitted_costs_the_others_nothing(command):
    line = f"fit {shlex.quote(str(CASES))}/one_bad_subject.csv --model ddm --by-subject"
    found = json.loads(command(f"{line} --json"))
    assert found["s2"] is None and found["s1"]["parameters"]
    assert "No result for subject s2: a fit needs at least 20" in command(line)
