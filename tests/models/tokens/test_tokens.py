from itertools import product

import numpy as np
import pytest

from decisionbook import InputError, simulate, summarise
from decisionbook.models.tokens import observer, task


def test_the_odds_are_those_of_counting_every_ending():
    endings = np.array(list(product((-1, 1), repeat=9))).sum(axis=1)
    leads = np.arange(-6, 7, 2)
    counted = [(lead + endings > 0).mean() for lead in leads]
    assert observer.chance_of_right(6, leads) == pytest.approx(counted)


def test_an_exact_observer_with_time_to_spare_never_errs_and_a_hurried_one_does():
    patient, hurried = (
        simulate("tokens", changes={"noise": 0, "cost": cost}, trials=500) for cost in (1e-6, 0.09)
    )
    assert patient["correct"].mean() == 1 > 0.8 > hurried["correct"].mean()
    assert hurried["rt"].mean() < patient["rt"].mean()


def test_an_exact_integrator_crosses_when_the_sum_says():
    changes = {"noise": 0, "delay": 0, "threshold": 0.499}
    easy = simulate("tokens", preset="integrator-lead", changes=changes, trials=10)
    # A lead of 1 from 0.2 s and of 2 from 0.4 s sum to 0.5 token·s at 0.55 s.
    assert easy.loc[easy["kind"] == "easy", ["rt", "lead"]].to_numpy().tolist() == 2 * [[0.55, 2]]


def test_the_early_kinds_differ_only_in_their_first_six_jumps():
    one, other = (task.draw_jumps(np.full(50, kind), 3) for kind in ("early for", "early against"))
    assert (one[:, :6] == -other[:, :6]).all() and (one[:, 6:] == other[:, 6:]).all()
    assert set(np.sign(one.sum(axis=1))) == {-1, 1}


@pytest.mark.parametrize("preset", ["wong-wang-lead", "urgency-jumps", "sharma-lead", "cisek-lead"])
def test_every_circuit_follows_an_easy_lead_and_gives_the_usual_table(preset):
    trials = simulate("tokens", preset=preset, trials=50)
    assert trials.loc[trials["kind"] == "easy", "correct"].mean() >= 0.8
    assert summarise(trials)["n"].sum() == 50


def test_the_task_has_no_coherence():
    with pytest.raises(InputError, match="no coherence"):
        simulate("tokens", coherence=0.1)
