"""Units and codes come from all that was given, whichever rows are kept."""

import numpy as np
import pandas as pd
import pytest

from decisionbook import InputError, read_trials
from decisionbook.trials.carried import on_one_scale
from decisionbook.trials.reading import read_together

TRIAL = ["coherence", "choice", "correct", "rt"]


def ibl(lab):
    wheel = 1 - 2 * lab["choice"]
    return pd.DataFrame(
        {
            "contrastLeft": -lab["coh"].where(lab["coh"] < 0),
            "contrastRight": lab["coh"].where(lab["coh"] > 0),
            "choice": wheel,
            "feedbackType": np.where(wheel * lab["coh"] < 0, 1, -1),
            "rt": lab["rt"],
        }
    )


def scored(lab):
    return lab.assign(correct=((lab["coh"] > 0) == lab["choice"]).astype(int))


@pytest.mark.parametrize(
    ("shape", "where", "options"),
    [
        (ibl, "feedbackType == -1", {}),
        (ibl, "feedbackType == -1 or rt > 1", {}),
        (ibl, "contrastRight > 0", {}),
        (ibl, "choice == 1", {}),
        (lambda t: t, "choice == 0", {}),
        (lambda t: t, "coh < 0", {}),
        (lambda t: scored(t).assign(choice=1 - t["choice"]), "coh > 0", {}),
        (lambda t: t.assign(coh=t["coh"] * 40), "abs(coh) < 5", {}),
        (lambda t: t, "abs(coh) < 0.2", {"coherence_unit": "scaled"}),
        (
            lambda t: t,
            "abs(coh) < 0.2",
            {"coherence_unit": "scaled", "derive": "coherence=3 * coh"},
        ),
        (lambda t: t.assign(coh=t["coh"].abs(), dir=100 * t["coh"]), "dir > 5", {}),
    ],
)
def test_where_changes_no_trial(observer, shape, where, options):
    lab = shape(observer())
    expected = read_trials(lab, **options)[lab.eval(where)].reset_index(drop=True)
    pd.testing.assert_frame_equal(read_trials(lab, where=where, **options)[TRIAL], expected[TRIAL])


def test_a_code_that_is_left_out_has_no_say(observer):
    lab = observer()
    coded = pd.concat([lab, lab[:9].assign(coh=-999)], ignore_index=True)
    pd.testing.assert_frame_equal(read_trials(coded, where="coh != -999"), read_trials(lab))


def test_a_subject_who_may_be_in_another_unit_is_not_guessed_at(observer):
    lab = pd.concat(
        [observer(), observer().eval("coh = 100 * coh")], keys=[*"ab"], names=["subject"]
    )
    lab = lab.reset_index("subject")
    with pytest.raises(InputError, match='coherence_unit="fraction"'):
        read_trials(lab, subject="a")
    assert read_trials(lab, subject="a", coherence_unit="fraction")["coherence"].max() == 0.4


def test_held_out_trials_share_the_scale(observer, tmp_path):
    sources = [observer(), observer().query("abs(coh) < 0.2")]
    together = [groups[()] for groups in read_together(sources, [], coherence_unit="scaled")]
    assert [table["coherence"].max() for table in together] == [1, 0.25]
    fitted, held_out = (read_trials(each, coherence_unit="scaled") for each in sources)
    held_out.to_csv(tmp_path / "saved.csv", index=False)
    apart = on_one_scale(fitted, read_trials(tmp_path / "saved.csv"))
    pd.testing.assert_frame_equal(apart[1], together[1])
