"""What only the notebook of cd55dc2 calls."""

import numpy as np
import pandas as pd

from decisionbook.chapters.saxe import claims, cohorts, experiments, measures
from decisionbook.chapters.saxe.experiments import MIXED_TESTS, SMOOTH
from decisionbook.chapters.saxe.readings import COSTLY, noisy
from decisionbook.chapters.saxe.results import Mixed, Networks, Optimum
from decisionbook.report.claims import PRINTED, Claim
from decisionbook.runtime.results import where

_WEIGHT_DECAY = 0.3  # of all weights, which that text discusses


def numbers(optimum: Optimum, networks: Networks, mixed: Mixed) -> dict[str, str]:
    found = {
        "gap": f"{np.abs(optimum.binomial - optimum.diffusion).max():.3f}",
        "fixed_below": f"{SMOOTH[optimum.known[1] > 1 - 1e-9].max(initial=0):.1%}",
        "mixed_at_zero": f"{mixed.curves[:, 1, MIXED_TESTS.index(0)].mean():.0%}",
        "mixed_agreement": f"{mixed.agreement.mean():.1%}",
        "mixed_reward": f"{optimum.rewards[1] / optimum.rewards[0]:.1%}",
    }
    names = {"quiet": PRINTED, "noisy": noisy(PRINTED), "cost": noisy(COSTLY)}
    groups = {short: where(networks.networks, reading=name) for short, name in names.items()}
    for short, rows in (groups | {"decay": _decayed(networks)}).items():
        shares = measures.shares(rows)
        found |= {
            f"agreement_{short}": f"{shares['agreement']:.1%}",
            f"reward_{short}": f"{shares['reward']:.1%}",
            f"reverse_{short}": f"{rows['reverse'].mean():.1f}",
            f"present_{short}": f"{shares['reverse']:.0%}",
            f"opposed_{short}": f"{shares['opposed']:.0%}",
        }
    return found


def _decayed(networks: Networks) -> pd.DataFrame:
    run, p = networks.run, networks.parameters.replace(weight_decay=_WEIGHT_DECAY)
    return pd.concat(
        cohorts.trained_and_tested(p, seed, cohorts.TEST_TRIALS, cohorts.test_seeds(run, n))[
            "scores"
        ]
        for n, seed in enumerate(cohorts.seeds(run))
    )


def assess(optimum: Optimum, networks: Networks, mixed: Mixed | None = None) -> list[Claim]:
    return claims.assess(
        optimum, networks, mixed or experiments.mixed(networks.run, networks.parameters)
    )
