import os
import re
import subprocess
import sys

import numpy as np
import pytest

from decisionbook import InputError, cisek, record, sharma, wong_wang
from decisionbook.models.wong_wang import EQUATIONS, FixedDuration, PhasePlane, ReactionTime

QUIET = wong_wang.preset("wong2006", sigma=0)
BRIEF = {"preset": QUIET, "trials": 1, "coherence": 0.256, "task": FixedDuration(duration=0.2)}
WEAKER = EQUATIONS.replace("j_cross * s2", "share * j_cross * s2").replace(
    "j_cross * s1", "share * j_cross * s1"
)
COARSE = QUIET.replace(dt=5e-4)
THIRD_RATE = "1 / (d * exprel(-d * (a * x3 - b)))"


def driven(drive, *lines):
    """Pool 1 gets so many pA more."""
    return EQUATIONS.replace("+ noise1 :", f"+ noise1 + ({drive}) * pA :") + "\n".join(lines)


def with_third_pool(rate, *lines, share=2):
    return re.sub(r"(\+ noise.) :", r"\1 - j_cross * s3 :", EQUATIONS) + "\n".join(
        [
            f"ds3/dt = -s3 / tau_s + (1 - s3) * gamma * {rate} : 1",
            f"x3 = j_self * s3 - j_cross * (s1 + s2) + i0 + {share} * j_ext * input1 : amp",
            *lines,
        ]
    )


def one_trial(text, lead=0, **options):
    """In Brian2, which compiles nothing. `test_own_kernel.py` holds the fast back end to it."""
    task = FixedDuration(duration=0.2, lead=lead)
    options = BRIEF | {"preset": COARSE, "task": task, "backend": "reference"} | options
    return record("wong-wang", **options, equations=text).isel(trial=0)


@pytest.mark.slow
def test_each_text_gives_what_the_kernel_gives_for_the_same_change():
    for share in (1, 1.5):
        own = record("wong-wang", **BRIEF, equations=WEAKER, constants={"share": share})
        kernel = record("wong-wang", **BRIEF, changes={"j_cross": share * QUIET.j_cross})
        np.testing.assert_allclose(own["activity"], kernel["activity"], rtol=2e-3)


@pytest.mark.slow
def test_a_new_variable_is_recorded_and_acts():
    from brian2 import nA, second

    text = EQUATIONS.replace("+ noise1 :", "+ noise1 - g * fatigue :")
    text += "dfatigue/dt = (s1 - fatigue) / tau_a : 1"
    constants = {"g": 0.05 * nA, "tau_a": 0.1 * second}
    tired = record("wong-wang", **BRIEF, equations=text, constants=constants)
    assert tired["activity"][0, -1, 0] < 0.8 * record("wong-wang", **BRIEF)["activity"][0, -1, 0]
    assert tired["fatigue"].dims == ("trial", "time")
    with pytest.raises(InputError, match="only slow variables"):
        PhasePlane(QUIET, equations=text, constants=constants)


def test_a_text_has_the_phase_plane_of_the_same_change():
    own = PhasePlane(QUIET, coherence=0.1, equations=WEAKER, constants={"share": 1.2})
    known = PhasePlane(QUIET.replace(j_cross=1.2 * QUIET.j_cross), coherence=0.1)
    for one, other in zip(own.fixed_points(), known.fixed_points(), strict=True):
        np.testing.assert_allclose(one.state, other.state, atol=1e-6)
        np.testing.assert_allclose(one.eigenvalues, other.eigenvalues, rtol=1e-4)


@pytest.mark.parametrize(
    ("drive", "lines", "worth"),
    [
        ("int(s1 > -1) + int(s2 > -1)", [], 2),
        ("-int(s1 > -1 and not s2 > 2) - int(s1 > 2 or s2 > 2)", [], -1),
        ("int(2.7) + floor(-0.5) + clip(9, 0, 1)", [], 2),
        ("ms / dt + timestep(ms, dt)", [], 4),
        ("0 * z + 1", ["z = randn() + rand() + poisson(1) : 1 (constant over dt)"], 1),
    ],
)
def test_a_trial_and_the_phase_plane_read_a_text_alike(drive, lines, worth):
    text, plain = driven(drive, *lines), driven(worth)
    states = [(0.1, 0.2), (0.6, 0.1)]
    flows = [PhasePlane(COARSE, equations=each).flow(states) for each in (text, plain)]
    np.testing.assert_allclose(*flows)
    np.testing.assert_allclose(one_trial(text)["activity"], one_trial(plain)["activity"], rtol=1e-5)


def test_noise_does_not_decide_which_variables_are_slow():
    noisy = EQUATIONS.replace("* r1 : 1", "* r1 + 0.01 * xi_3 / sqrt(second) : 1")
    assert len(PhasePlane(QUIET, equations=noisy).fixed_points()) == 3
    tiring = driven("-w", "dw/dt = (s1 - w) / second + xi_3 / sqrt(second) : 1")
    with pytest.raises(InputError, match="only slow variables"):
        PhasePlane(QUIET, equations=tiring)


@pytest.mark.parametrize(("lead", "start"), [(0.3, 0.1), (0.05, 0), (0, 0)])
def test_t_counts_from_onset(lead, start):
    pushed = one_trial(driven(f"20 * int(t >= {start} * second)"), lead)["activity"]
    usual = one_trial(EQUATIONS, lead)["activity"]
    differs = (abs(pushed - usual) > 1e-4).any("unit")
    assert differs.idxmax() == pytest.approx(start + 0.005)


def test_every_variable_is_recorded():
    lines = [
        "dw/dt = xi_3 / sqrt(second) : 1",
        "gap = s1 - s2 : 1",
        "dspikes_1/dt = r1 : 1",
        "delapsed/dt = 1 : second",
    ]
    found = one_trial(driven(0, *lines))
    assert found["w"][0] == 0 and found["w"].std() > 0
    np.testing.assert_allclose(found["gap"], -found["gating"].diff("unit")[:, 0], atol=1e-7)
    np.testing.assert_allclose(found["elapsed"], found["time"], atol=1e-7)
    last_window = found["spikes_1"][-1] - found["spikes_1"][-11]
    assert last_window / 0.05 == pytest.approx(found["activity"][-1, 0].item(), rel=1e-4)


@pytest.mark.parametrize("name", ["activity", "gating", "time", "choice"])
def test_a_name_that_a_recording_has_is_refused_there(name):
    with pytest.raises(InputError, match=f"its own {name}; rename"):
        one_trial(driven(0, f"{name} = s1 : 1"))


@pytest.mark.parametrize(
    ("text", "task"),
    [
        (with_third_pool("r3", f"r3 = {THIRD_RATE} : Hz"), FixedDuration(duration=0.3)),
        (with_third_pool("other", f"other = {THIRD_RATE} : Hz"), ReactionTime(timeout=1)),
        (with_third_pool(THIRD_RATE), FixedDuration(duration=0.3)),
    ],
    ids=["r3", "another name", "no name"],
)
def test_a_third_pool_that_wins_is_refused(text, task):
    with pytest.raises(InputError, match="third pool"):
        one_trial(text, task=task)


@pytest.mark.parametrize(
    "text",
    [
        with_third_pool("r3", f"r3 = {THIRD_RATE} : Hz", share=0),
        driven("-0.01 * r3 / Hz", "r3 = 20 * Hz + 30 * Hz * (s1 + s2) : Hz"),
        driven(0, "total = r1 + r2 : Hz", "slack = 50 * Hz - r1 : Hz"),
    ],
    ids=["a pool that loses", "inhibitory cells", "read-outs"],
)
def test_other_rates_leave_the_choice_to_the_two_pools(text):
    assert one_trial(text)["choice"] == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("j_self * s1", "j_slef * s1", "j_slef"),
        ("-s1 / tau_s", "-s1", "s1"),
        ("* r1 : 1", "* r1", "cannot be read"),
        ("(1 - s1)", "(1 - s1", "cannot be read"),
        ("j_ext * input2", "j_ext * input1", "input2"),
        ("r2 = 1", "rate2 = 1", "r2"),
        ("+ noise1 :", "+ randn() * nA :", "constant over dt"),
        ("+ noise1 :", "+ int(0 < s1 < 1) * nA :", "single comparisons"),
        ("+ noise1 :", "+ int(s1 and s2) * nA :", "cannot be"),
        ("+ noise1 :", "- int(s1 > 0.01) * nA :", "switch"),
    ],
)
def test_a_mistake_gets_one_line_that_names_it(old, new, words):
    assert old in EQUATIONS
    with pytest.raises(InputError, match=words) as raised:
        wong_wang.simulate(trials=1, equations=EQUATIONS.replace(old, new))
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"race": ["r1", "r2"]}, "give equations too"),
        ({"equations": EQUATIONS, "race": ["r1", "s2"]}, "rate"),
        ({"equations": EQUATIONS, "race": ["r1", "r1"]}, "different rates"),
        ({"equations": EQUATIONS, "constants": {"spare": 1}}, "do not use"),
        ({"constants": {"share": 1}}, "equations"),
        ({"equations": driven("N"), "constants": {"N": 3}}, "already has a meaning"),
    ],
)
def test_an_argument_that_would_be_ignored_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        wong_wang.simulate(trials=1, **options)


def cisek_activity(**options):
    options = {
        "preset": "book",
        "task": "book",
        "changes": {"eta": 0, "eta_pfc": 0},
        "trials": 1,
    } | options
    return record("cisek", **options)["activity"]


def test_ciseks_own_functions_change_both_back_ends_alike():
    changed = {"f": lambda y: 0.15 + y**2, "g": lambda y: y / (0.5 + y)}
    fast, reference = (cisek_activity(backend=each, **changed) for each in ("fast", "reference"))
    assert abs(fast - reference).max() < 0.01
    for name, function in changed.items():
        assert abs(cisek_activity(**{name: function}) - cisek_activity()).max() > 0.1


def test_ciseks_printed_functions_change_nothing():
    written = cisek_activity(f=lambda y: 1 / (0.3 + np.exp(-4 * (y - 1.3))) + 0.15)
    assert abs(written - cisek_activity()).max() < 0.01
    with pytest.raises(InputError, match="f is not finite"):
        cisek.simulate(trials=1, f=lambda y: np.nan * y)


def test_sharmas_feedback_can_attend_to_the_other_feature():
    def swapped(x):
        context, motion, colour = x[..., 0], x[..., 1], x[..., 2]
        return (1 - context) * motion + (1 + context) * colour

    def in_conflict(**options):
        table = sharma.simulate(sharma.preset("untuned", neurons=400), trials=144, **options)
        return table[table["motion"] * table["colour"] < 0]["correct"].mean()

    assert in_conflict(feedback=swapped) < 0.35 < 0.65 < in_conflict()
    assert in_conflict(feedback=lambda x: swapped(x * [-1, 1, 1, 1])) == in_conflict()
    with pytest.raises(InputError, match="feedback"):
        in_conflict(feedback=lambda x: x)


@pytest.mark.slow
def test_a_seed_gives_brian2_the_same_noise_in_every_process():
    program = (
        "from decisionbook import wong_wang as w; task = w.FixedDuration(duration=0.02); "
        "print(w.record(trials=1, task=task, backend='reference').rates[0, -1])"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": each}
        )
        for each in "13"
    }
    assert len(printed) == 1
