import numpy as np
import pytest

from decisionbook.chapters.cisek import search
from decisionbook.chapters.cisek.measures import single_trials, timing
from decisionbook.chapters.cisek.readings import BY_HAND, SEARCHED, protocol_for
from decisionbook.models.cisek import TASKS, preset, record
from decisionbook.models.cisek.parameters import M1, PMD3

MODEL, TASK = preset("searched"), TASKS["searched"]


def test_a_winner_counts_only_at_the_cued_target():
    red, blue = TASK.targets
    swapped = TASK.replace(targets=[red.replace(colour="blue"), blue.replace(colour="red")])
    assert single_trials.waits_then_wins(MODEL, single_trials.motor_response(MODEL, 0, TASK))
    assert not single_trials.waits_then_wins(MODEL, single_trials.motor_response(MODEL, 0, swapped))


def test_the_correct_target_stays_alone_until_go():
    task = timing.precued((10, 30, 50), 30, together=1.3, alone=0.1)
    assert [target.off - target.on for target in task.targets] == pytest.approx([1.3, 1.4, 1.3])
    assert task.go == task.targets[1].off


def test_a_reaction_time_is_m1s_first_crossing_after_go():
    task = timing.precued([10], 10, 1.3, 0.1)
    trial = record(MODEL, task=task, cue=None, seed=3)
    crossed = trial.time[(trial.activity[:, M1] >= 1.5).any(axis=1)][0]
    found = timing.reactions(MODEL, [10], 1.3, 0.1, [3])
    assert found.iloc[0, :2].tolist() == [pytest.approx(crossed - task.go), True]


def test_a_decision_time_is_pmd3s_first_crossing_after_the_cue():
    trial = record(MODEL, task=TASK, seed=3)
    crossed = trial.time[(trial.activity[:, PMD3] >= 0.75).any(axis=1)][0]
    assert timing.decisions(MODEL, TASK, [3])["time"].item() == pytest.approx(crossed - TASK.cue_on)
    assert np.isnan(timing.decisions(preset("reconstructed"), TASK, [3])["time"].item())


def test_each_preset_keeps_the_timing_that_it_was_tuned_with():
    assert protocol_for(preset("reconstructed", omega=0.3)) == BY_HAND
    assert protocol_for(MODEL.replace(pool_pfc=False)) == SEARCHED


def test_the_reconstruction_clears_the_searchs_hurdles():
    frozen = search.Candidate(MODEL, TASK, SEARCHED.step_rule, SEARCHED.step_size)
    assert search.task_loss(search.attempts(frozen, range(100, 300), dt=0.01)) <= 0.03


def test_the_search_asks_for_a_decision_between_the_cue_and_go():
    trials = {0: (1, 0.5, 0.8), 1: (0, 0.5, 0.8), 0.25: (1, 1.0, 1.7), 0.3: (1, 0.2, 0.45)}
    assert [search.task_loss(np.array([t])) for t in trials.values()] == pytest.approx(list(trials))
