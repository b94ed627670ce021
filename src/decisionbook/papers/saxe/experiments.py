"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.papers.saxe import measures, model
from decisionbook.papers.saxe.observer import Observer, diffusion_curve
from decisionbook.papers.saxe.parameters import LEVELS, PRESETS, REWARDS, Parameters
from decisionbook.papers.saxe.simulation import COHERENCES, respond
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import Results
from decisionbook.runtime.run import Run

NOISELESS, NOISY = PRESETS.values()
SMOOTH = np.linspace(-0.5, 0.5, 400)  # an even count, which leaves out zero
MIXED_TESTS = (-0.48, -0.24, -0.12, -0.06, -0.03, -0.01, 0, 0.01, 0.03, 0.06, 0.12, 0.24, 0.48)
LONGER = (15, 150, 1500)
RATE_COSTS = (0.3, 1.0)
WEIGHT_DECAY = 0.3  # tuned on another seed, for SA7
SHOWN_LEVEL = LEVELS.index(0.24)  # as in the paper's Fig. 2


@cached
def optimum(parameters: Parameters = NOISELESS) -> Results:
    """The exact psychometric functions."""

    def knowing(p: Parameters, coherences: Any, rewards: tuple[int, int]) -> list[float]:
        return [Observer(c, p).psychometric(c, rewards)[0] for c in coherences]

    whole, mixed = np.linspace(-1, 1, 201), Observer(LEVELS, parameters)
    return {
        "whole": whole,
        "binomial": knowing(parameters, whole, (1, 1)),
        "diffusion": diffusion_curve(parameters, whole),
        "known": [knowing(parameters, SMOOTH, pair) for pair in REWARDS],
        "longer": [knowing(parameters.replace(samples=n), SMOOTH, (2, 1)) for n in LONGER],
        "mixed": [mixed.psychometric(SMOOTH, pair) for pair in REWARDS],
        "fixed": [np.ptp(Observer(c, parameters).rule((2, 1))) == 0 for c in COHERENCES],
        "rewards": [
            np.mean([Observer(c, parameters).expected_reward((2, 1)) for c in LEVELS]),
            mixed.expected_reward((2, 1)),
        ],
    }


@cached
def networks(run: Run, parameters: Parameters = NOISELESS) -> Results:
    """Five coherences by five seeds, for each way of training."""
    from decisionbook.papers.saxe.training import train

    noise = NOISY.model_dump(include={"synaptic_noise", "fast_noise", "slow_noise"})
    readings = {
        "noisy": parameters.replace(**noise),
        "noiseless": parameters,
        **{f"rate cost {cost:g}": parameters.replace(rate_cost=cost) for cost in RATE_COSTS},
        "weight decay": parameters.replace(weight_decay=WEIGHT_DECAY),
    }

    def examine(case: tuple[int, str]) -> list[measures.Examination]:
        p, seed = readings[case[1]], run.seed_for("networks", case[0])
        trained = train(p, [[level] for level in LEVELS], seed)
        return [
            measures.examine(p, w, Observer(level, p), 1000, run.seed_for("test", case[0], n))
            for n, (w, level) in enumerate(zip(trained, LEVELS, strict=True))
        ]

    seeds = range(run.scale(paper=5, quick=1))
    cases = list(product(seeds, readings))
    found = dict(zip(cases, parallel_map(examine, cases), strict=True))
    rows = [
        {
            "reading": name,
            "seed": seed,
            "level": level,
            **each.scores,
            **measures.census(each.units),
        }
        for (seed, name), examined in found.items()
        for level, each in zip(LEVELS, examined, strict=True)
    ]
    results: Results = {"networks": pd.DataFrame(rows)}
    for name in PRESETS:
        results[f"curves.{name}"] = [_join_curves(found[seed, name]) for seed in seeds]
    for name in (*PRESETS, "weight decay"):
        units = pd.concat(each.units for seed in seeds for each in found[seed, name])
        results[f"sample_weights.{name}"] = units[["u1", "u2", "gap"]].to_numpy()
    results["sample_units"] = _clearest([found[seed, "noiseless"][SHOWN_LEVEL] for seed in seeds])
    return results


def _join_curves(examined: list[measures.Examination]) -> np.ndarray:
    """REWARDS × COHERENCES, from a network for each level."""
    left, right = np.array([each.curves for each in examined]).T
    return np.hstack([left[:, ::-1], right])


def _clearest(examined: list[measures.Examination]) -> np.ndarray:
    """The integrator and the reverse integrator with the largest gap: 2 × REWARDS × sides × steps."""
    units = pd.concat((each.units for each in examined), ignore_index=True)
    courses = np.concatenate([each.courses for each in examined], axis=-1)
    gaps = (units["gap"][units["kind"] == kind] for kind in ("integrator", "reverse"))
    return np.array(
        [courses[..., gap.idxmax()] if len(gap) else np.nan * courses[..., 0] for gap in gaps]
    )


@cached
def mixed(run: Run, parameters: Parameters = NOISELESS) -> Results:
    """Five networks that meet all the coherences, and are never told which."""
    from decisionbook.papers.saxe.training import train

    observer, seed = Observer(LEVELS, parameters), run.seed_for("mixed test")
    trained, signed = (
        train(parameters, 5 * [LEVELS], run.seed_for("mixed")),
        np.repeat(MIXED_TESTS, 1000),
    )

    def curve(w: model.Weights, pair: tuple[int, int]) -> np.ndarray:
        _, o = respond(parameters, w, signed, np.tile(pair, (len(signed), 1)), seed)
        return (model.output(w, o[-1]) > 0).reshape(len(MIXED_TESTS), -1).mean(axis=1)

    return {
        "curves": [[curve(w, pair) for pair in REWARDS] for w in trained],
        "agreement": [
            measures.examine(parameters, w, observer, 200, seed).scores["agreement"]
            for w in trained
        ],
    }
