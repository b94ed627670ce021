"""Each check is seen to refuse a misreading, and to let honest data through."""

import numpy as np
import pandas as pd
import pytest

from decisionbook import InputError, read_trials


def hits(lab):
    return ((lab["coh"] > 0) == lab["choice"]).astype(int)


def every(lab, n):
    return lab.index % n == 0


FAULTS = {
    "no better than chance": lambda t: t.assign(coh=t["coh"].abs(), correct=t["choice"]).drop(
        columns="choice"
    ),
    "below chance": lambda t: t.assign(correct=1 - hits(t)),
    "contradict": lambda t: t.assign(
        correct=hits(t), choice=t["choice"].where(t.index < 160, 1 - t["choice"])
    ),
    "clock": lambda t: t.assign(rt=(t["rt"] + 3).groupby(t.index // 60).cumsum()),
    "time 999 .* code": lambda t: t.assign(rt=t["rt"].mask(t.index == 5, 999)),
    "999 in .*8 rows.* code": lambda t: t.assign(
        rt=(1000 * t["rt"]).round().mask(every(t, 30), 999)
    ),
    "time 77 .* code": lambda t: t.assign(rt=t["rt"].mask(every(t, 30), 77)),
    "negative": lambda t: t.assign(rt=t["rt"].mask(every(t, 5), -t["rt"])),
    "median time": lambda t: t.rename(columns={"rt": "rt (ms)"}),
    "subject '3' is below chance": lambda t: t.assign(
        subject=t.index // 60, choice=t["choice"].where(t.index < 180, 1 - t["choice"])
    ),
    "subject '0' seem to be in another unit": lambda t: t.assign(
        subject=t.index // 60, coh=t["coh"].where(t.index < 60, 100 * t["coh"])
    ),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_refused_and_if_trusted_is_a_warning(observer, cause):
    lab = FAULTS[cause](observer())
    with pytest.raises(InputError, match=f"{cause}.*trust=True"):
        read_trials(lab)
    assert (
        pd.Series(read_trials(lab, trust=True).attrs["warnings"])
        .str.contains(cause, case=False)
        .any()
    )


def test_accuracy_that_dips_in_the_middle_is_refused(observer):
    lab = observer(1200)
    with pytest.raises(InputError, match="accuracy falls"):
        read_trials(pd.DataFrame({"coh": 0.5 + lab["coh"], "correct": hits(lab)}))


def test_accuracy_is_held_against_a_stimulus_written_like_the_choices(observer):
    lab = observer()
    lab = lab.assign(coh=lab["coh"].abs(), stimulus=1 * (lab["coh"] > 0), correct=hits(lab))
    assert not read_trials(lab).attrs["warnings"]
    with pytest.raises(InputError, match="contradict"):
        read_trials(lab.assign(correct=lab["correct"].mask(every(lab, 7), 0)))
    unrelated = read_trials(lab.assign(stimulus=lab.index // 120))
    assert '{"correct": "none"}' in unrelated.attrs["warnings"][0]


def test_a_code_among_fractions_does_not_make_them_percentages(observer):
    with pytest.raises(InputError, match="99 among fractions"):
        read_trials(observer().replace({"coh": {0.05: 99}}))


@pytest.mark.parametrize("trials", [3, 8, 20, 60, 2000])
def test_honest_observers_pass_at_any_size(observer, trials):
    for seed in range(8):
        lab = observer(trials, seed)
        assert len(read_trials(lab.assign(rt=(1000 * lab["rt"]).round()))) == trials


def test_a_weak_observer_passes_with_a_warning():
    correct = np.arange(1000) % 50 < 31
    assert (
        "only 620 of 1,000"
        in read_trials(pd.DataFrame({"coh": 0.1, "correct": correct})).attrs["warnings"][0]
    )


def test_times_beyond_max_rt_raise_no_doubt(observer):
    read = read_trials(FAULTS["time 77 .* code"](observer()), max_rt=5)
    assert (read.attrs["warnings"], set(read["max_rt"])) == ([], {5})


@pytest.mark.parametrize(
    "more",
    [
        lambda t: {"direction": t.index % 7, "stimulus": t.index % 5},
        lambda t: {"outcome": t.index % 9 * 2.5},
        lambda t: {"RT": t["rt"], "latency": "x"},
        lambda t: {"instructions.rt": None},
        lambda t: {"gaze": [[1, 2]] * len(t), "date": pd.Timestamp(0)},
    ],
)
def test_a_column_that_is_not_needed_causes_no_refusal(observer, more):
    lab = observer()
    pd.testing.assert_frame_equal(read_trials(lab.assign(**more(lab))), read_trials(lab))


def test_all_columns_that_may_name_the_subjects_tell_them_apart(observer):
    lab = observer().assign(subject=120 * [1, 2], participant=80 * [*"abc"], animal="monkey")
    assert read_trials(lab)["subject"].nunique() == 6
