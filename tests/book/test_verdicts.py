"""Each verdict follows the numbers: spoil them, and it is lost."""

from fnmatch import fnmatch
from importlib import import_module

import numpy as np
import pytest

from tests.book import baselines, chapters

# The claim, the results to spoil, the column if they are tables, and their new value or a function.
SPOILT = {
    "wong_wang": [
        ("WW1", "rest.points", "kind", "saddle"),
        ("WW2", "weak.points", "kind", "attractor"),
        ("WW3", "levels", "rt_correct", 0.5),
        ("WW3", "levels", "accuracy", lambda share: share.mask(share.between(0.8, 0.9), 0.6)),
        ("WW4", "weibull", "alpha", 0.056),
        ("WW4", "weibull", "beta", 1.56),
        ("WW5", "levels", "rt_error", lambda rt: rt - 0.1),
        ("WW6", "critical", "coherence", lambda coherence: coherence + 0.1),
        ("WW7", "kept", "kept", lambda kept: kept * 0.94),
        ("WW8", "epochs", "winner", np.negative),
        ("WW9", "areas", "area", lambda area: area.clip(upper=0.53)),
    ],
    "wang": [
        ("WA1", "each_delay", None, lambda rates: np.minimum(rates, 14.9)),
        ("WA2", "each_*.accuracy", None, lambda share: 0.5 + 0.7 * (share - 0.5)),
        ("WA3", "each_*.rt_correct", None, lambda rt: 2 * rt),
        ("WA4", "each_second_in", None, lambda rates: rates + 5),
        ("WA5", "each_weaker.rt_correct", None, lambda rt: 2 * rt),
        ("WA6", "each_effect.*", None, lambda effects: effects - [6, 0]),
        ("WA7", "each_shift.*", None, np.fliplr),
    ],
    "sharma": [
        ("SH1", "decoding", "colour", 0.89),
        ("SH2", "networks", "leak_colour", 0.21),
        ("SH3", "networks", "error", 8.4),
        ("SH4", "networks", "error", 7.2),
        ("SH5", "networks", "irrelevant", np.negative),
        ("SH6", "geometry", "context_cosine", 0.79),
        ("SH7", "geometry", "motion_cosine", 0.91),
        ("SH8", "geometry", "excursion_ratio", 0.49),
        ("SH10", "networks", "history", -0.21),
        ("SH11", "networks", "decay", 0.51),
    ],
    "cisek": [
        ("CI1", "passes", "blue", 0.94),
        ("CI2", "each_wide", "successes", 6300),
        ("CI3", "each_*", "dead_ends", 21),
        ("CI5", "each_ranges.*", None, lambda ranges: ranges / 100),
        ("CI6", "gates", "waits", 0.94),
        ("CI7", "gates", "pfc_peak", 0.06),
    ],
    "saxe": [
        ("SA1", "binomial", None, lambda curve: curve + 0.02),
        ("SA2", "networks", "agreement", 0.989),
        ("SA2", "networks", "reward", 0.979),
        ("SA3", "curves.noisy", None, lambda curves: curves[:, [0, 2, 1, 3]]),
        ("SA4", "curves.noisy", None, lambda curves: curves.clip(0.011, 0.989)),
        ("SA5", "networks", "integrator", 0),
        ("SA6", "networks", "reverse", 0),
        ("SA7", "networks", "opposed", lambda units: 0.79 * units),
    ],
}


def verdicts(paper, change=lambda name, result: result):
    def results_of(experiment):
        stored = baselines.stored_results(paper, experiment)
        return {name: change(name, result) for name, result in stored.items()}

    assess = import_module(f"decisionbook.papers.{paper}.claims").assess
    return {claim.id: claim.verdict for claim in chapters.feed(assess, results_of)}


@pytest.mark.parametrize(
    ("paper", "claim", "pattern", "column", "spoil"),
    [(paper, *case) for paper, cases in SPOILT.items() for case in cases],
)
def test_spoilt_numbers_lose_the_verdict(paper, claim, pattern, column, spoil):
    def change(name, result):
        if not fnmatch(name, pattern):
            return result
        if column is None:
            return spoil(result)
        if column in getattr(result, "columns", ()):
            result[column] = spoil(result[column]) if callable(spoil) else spoil
        return result

    assert verdicts(paper)[claim].startswith("replicated")
    assert verdicts(paper, change)[claim] == "not replicated"


def test_a_circuit_that_never_decides_in_time_gets_a_verdict_too():
    def undecided(name, result):
        return result.assign(winner=np.nan) if name == "epochs" else result

    assert verdicts("wong_wang", undecided)["WW8"] == "not replicated"
