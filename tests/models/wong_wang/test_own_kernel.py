"""A reader's equations on the fast back end, held to Brian2. Each text takes seconds to compile."""

import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from brian2 import nA, second
from scipy.stats import ks_2samp

from decisionbook import Consecutive, InputError, Silence, Stimulate, record, summarise, wong_wang
from decisionbook.models.wong_wang import EQUATIONS, FixedDuration, ReactionTime, own_kernel
from decisionbook.models.wong_wang.own_equations import Text

pytestmark = pytest.mark.slow

P = wong_wang.preset("wong2006", dt=5e-4)
QUIET = P.replace(sigma=0)
TIRING = re.sub(r"\+ noise(.) :", r"+ noise\1 - strength * fatigue\1 :", EQUATIONS) + "".join(
    f"dfatigue{n}/dt = (s{n} - fatigue{n}) / tau_fatigue : 1\nload{n} = r{n} + input{n} : Hz\n"
    for n in "12"
)
TIRED = {"equations": TIRING, "constants": {"strength": 0.02 * nA, "tau_fatigue": 0.5 * second}}
THREE = re.sub(r"(\+ noise.) :", r"\1 - j_cross * s3 :", EQUATIONS) + """
ds3/dt = -s3 / tau_s + (1 - s3) * gamma * r3 : 1
r3 = 1 / (d * exprel(-d * (a * x3 - b))) : Hz
x3 = j_self * s3 - j_cross * (s1 + s2) + i0 + j_ext * (input1 + input2) / 2 + noise3 : amp
dnoise3/dt = -noise3 / tau_noise + sigma * xi_3 / sqrt(tau_noise) : amp
lead1 = r1 - r2 : Hz
lead2 = r2 - r1 : Hz
"""  # fmt: skip
FORMULAS = [
    "exp(-40 * s1) * 1e3 + expm1(s1) + log(s1 + 0.01) + log10(s1 + 2) + log1p(s1 / 9) + sqrt(s1)",
    "tanh(9 * s1 - 2) + sinh(s1) + cosh(s1) + abs(s1 - 0.2) + sign(s1 - 0.2) + clip(s1, 0.15, 0.2)",
    "(s1 - 1)**3 + (s1 + 1)**-2 + (s1 + 1)**1.5 + 2**s1 + (s1 + 1)**s2",
    "int(s1 > 0.15 and not s2 >= 0.5) + int(s1 <= 0.12 or t > 0.25 * second) + int(s1 != s2)",
    "sin(9 * t / second) * s1 + floor(t / (0.1 * second)) + int(t >= 0.1 * second)",
]


def both(**options):
    return (record("wong-wang", **options, backend=each) for each in ("fast", "reference"))


def assert_alike(fast, brian):
    assert set(fast.variables) == set(brian.variables)
    for name in [*fast.data_vars, "choice", "decision_time"]:
        np.testing.assert_allclose(fast[name], brian[name], rtol=1e-3, atol=1e-15, err_msg=name)


@pytest.mark.parametrize(
    "protocol",
    [
        {"task": ReactionTime(timeout=1, lead=0.1, after=0.1), "coherence": [0.5, -0.2]},
        {"samples": [[0.5, -0.2, 0.1], [-0.4, 0.3, np.nan]], "sample_duration": 0.0525},
        {"task": FixedDuration(duration=0.3), "coherence": 0.1, "start": {"fatigue1": 0.5}},
        {
            "task": ReactionTime(timeout=1),
            "coherence": [0.5, -0.5],
            "session": Consecutive(0.2, 60),
        },
    ],
)
def test_without_noise_every_variable_follows_brians(protocol):
    perturb = [Silence("pool 2", (0.0201, 0.0401)), Stimulate("pool 1", 5, (0.0501, 0.0801))]
    assert_alike(*both(preset=QUIET, trials=2, **TIRED, **protocol, perturb=perturb))


def test_each_function_and_a_very_slow_variable_follow_brians():
    lines = [f"dw{n}/dt = ({each} - w{n}) / (0.05 * second) : 1" for n, each in enumerate(FORMULAS)]
    text = "\n".join([EQUATIONS, *lines, "dslow/dt = 1e-5 * Hz : 1"])
    options = {"coherence": 0.3, "task": FixedDuration(duration=0.4), "start": {"slow": 1}}
    fast, brian = both(preset=QUIET, trials=1, equations=text, **options)
    for name in [f"w{n}" for n in range(len(FORMULAS))]:
        np.testing.assert_allclose(fast[name], brian[name], atol=1e-4, rtol=1e-4, err_msg=name)
    assert fast["slow"][0, -1] - 1 == pytest.approx(4e-6, rel=0.05)


def test_with_noise_choices_and_times_are_distributed_as_brians():
    fast, brian = both(
        preset=P, trials=1500, coherence=0.064, task=ReactionTime(timeout=2), **TIRED
    )
    assert fast["correct"].mean() == pytest.approx(brian["correct"].mean().item(), abs=0.04)
    assert ks_2samp(fast["rt"], brian["rt"], nan_policy="omit").pvalue > 0.01
    assert fast["noise1"][:, 0].std() == pytest.approx(0.02e-9 / 2**0.5, rel=0.06)
    assert fast["noise1"][:, 20].std() == pytest.approx(
        brian["noise1"][:, 20].std().item(), rel=0.08
    )


def test_noise_that_depends_on_a_variable_is_stratonovichs_and_a_rate_may_be_a_variable():
    """Then log w is a random walk with no drift, where Itô's would fall by a half a second."""
    text = re.sub(r"r(.) = (.*) : Hz", r"dr\1/dt = (\2 - r\1) / (2 * ms) : Hz", EQUATIONS)
    own = {"equations": text + "dw/dt = w * xi_3 / sqrt(second) : 1", "start": {"w": 1}}
    options = {"coherence": 0.3, "task": FixedDuration(duration=0.5), "preset": QUIET, **own}
    found = record("wong-wang", trials=4000, **options)
    assert np.log(found["w"][:, -1]).mean() == pytest.approx(0, abs=0.04)
    assert np.log(found["w"][:, -1]).var() == pytest.approx(0.5, rel=0.08)
    fast, brian = both(trials=1, perturb=[Silence("pool 1", (0.1001, 0.2001))], **options)
    np.testing.assert_allclose(fast["activity"], brian["activity"], rtol=1e-3, atol=1e-4)


@pytest.mark.parametrize("backend", ["fast", "reference"])
def test_three_pools_give_a_true_table(backend):
    options = {"equations": THREE, "coherence": 0, "trials": 450, "backend": backend}
    table = wong_wang.simulate(P.replace(mu0=50), race=["r1", "r2", "r3"], **options)
    np.testing.assert_allclose(table["winner"].value_counts(normalize=True), 3 * [1 / 3], atol=0.07)
    assert table["choice"].equals(table["winner"].map({"r1": 1, "r2": -1}).astype("Int64"))
    third = table[table["winner"] == "r3"]
    assert third["rt"].notna().all() and (third["correct"] == 0).all()
    assert summarise(table)["accuracy"].item() == pytest.approx(1 / 3, abs=0.07)


def test_an_unnamed_third_pool_that_wins_is_refused_with_the_mend():
    with pytest.raises(InputError, match=r"third pool \(r3\).*race="):
        wong_wang.simulate(P.replace(mu0=50), equations=THREE, coherence=0, trials=100)


def test_a_rule_of_ones_own_ends_the_trial():
    options = {"preset": QUIET.replace(threshold=8), "coherence": [0.4, -0.4], "trials": 2}
    fast, brian = both(equations=THREE, race=["lead1", "lead2"], **options)
    assert_alike(fast, brian)
    assert fast["winner"].values.tolist() == ["lead1", "lead2"]
    gap = abs(fast["activity"].diff("unit")[:, :, 0])
    np.testing.assert_allclose(gap["time"].where(gap >= 8).min("time"), fast["decision_time"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("dw/dt = (sin(s1) - w) / second : 1", r"sin\(s1\)"),
        ("dw/dt = (s1 % 0.1 - w) / second : 1", "s1"),
        ("z = randn() : 1 (constant over dt)", "randn"),
    ],
)
def test_what_the_generator_cannot_take_names_the_mend(line, words):
    options = {"equations": EQUATIONS + line, "trials": 1, "task": FixedDuration(duration=0.02)}
    with pytest.raises(InputError, match=rf'{words}.*backend="reference"'):
        wong_wang.simulate(P, **options)
    assert len(wong_wang.simulate(P, **options, backend="reference")) == 1


def test_a_blow_up_is_refused():
    with pytest.raises(InputError, match="blew up"):
        own = TIRED["constants"] | {"strength": -1e3 * nA}
        wong_wang.simulate(
            P, equations=TIRING, constants=own, trials=5, start=(0.9, 0.1), task=FixedDuration()
        )


def test_a_text_is_compiled_once_and_a_seed_gives_the_same_in_any_process_and_on_any_cores():
    options = {"trials": 2100, "task": FixedDuration(duration=0.3), **TIRED}
    table = wong_wang.simulate(P, **options)
    compiled = own_kernel._kernel.cache_info().misses
    slower = TIRED["constants"] | {"strength": 0.5 * nA}
    assert not wong_wang.simulate(P.replace(j_self=0.3), **options | {"constants": slower}).equals(
        table
    )
    assert own_kernel._kernel.cache_info().misses == compiled
    program = (
        "import pickle, sys, numba.core.dispatcher as d; from decisionbook import wong_wang;"
        "d._FunctionCompiler.compile = None; p, options, table = pickle.load(sys.stdin.buffer);"
        "assert wong_wang.simulate(p, **options, jobs=1).equals(table)"
    )
    subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps((P, options, table)), check=True
    )


def test_a_text_can_be_sent_to_a_cluster():
    text = Text(P, *TIRED.values())
    assert pickle.loads(pickle.dumps(text)).at_rest() == text.at_rest()
