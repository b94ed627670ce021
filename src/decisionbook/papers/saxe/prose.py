"""The numbers that the chapter's text quotes."""

import numpy as np

from decisionbook.papers.saxe.experiments import MIXED_TESTS, RATE_COSTS, SMOOTH
from decisionbook.runtime.results import Results


def numbers(optimum: Results, networks: Results, mixed: Results) -> dict[str, str]:
    groups = networks["networks"].groupby("reading")
    mean, present = groups.mean(), groups["reverse"].agg(lambda count: (count > 0).mean())
    cost = f"rate cost {RATE_COSTS[-1]:g}"
    found = {
        "gap": f"{np.abs(optimum['binomial'] - optimum['diffusion']).max():.3f}",
        "fixed_below": f"{SMOOTH[optimum['known'][1] > 1 - 1e-9].max():.1%}",
        "mixed_at_zero": f"{mixed['curves'][:, 1, MIXED_TESTS.index(0)].mean():.0%}",
        "mixed_agreement": f"{mixed['agreement'].mean():.1%}",
        "mixed_reward": f"{optimum['rewards'][1] / optimum['rewards'][0]:.1%}",
    }
    for short, name in (
        ("quiet", "noiseless"),
        ("noisy", "noisy"),
        ("cost", cost),
        ("decay", "weight decay"),
    ):
        row = mean.loc[name]
        found |= {
            f"agreement_{short}": f"{row['agreement']:.1%}",
            f"reward_{short}": f"{row['reward']:.1%}",
            f"reverse_{short}": f"{row['reverse']:.1f}",
            f"present_{short}": f"{present[name]:.0%}",
            f"opposed_{short}": f"{row['opposed'] / row['carrying']:.0%}",
        }
    return found
