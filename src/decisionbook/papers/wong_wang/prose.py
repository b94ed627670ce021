"""The numbers and small tables that the chapter's text quotes."""

import pandas as pd

from decisionbook.papers.wong_wang import claims
from decisionbook.papers.wong_wang.published import monkey_behaviour
from decisionbook.runtime.results import Results, where


def critical_table(bifurcations: Results) -> pd.DataFrame:
    table = bifurcations["critical"]
    vanishes = table["coherence"].map(claims.describe_critical)
    return pd.DataFrame({"With": table["reading"], "The losing attractor vanishes": vanishes})


def numbers(
    behaviour: Results, planes: Results, bifurcations: Results, basins: Results, memory: Results
) -> dict[str, str]:
    areas = where(basins["areas"], reading="printed")["area"]
    found = {
        **_behaviour_numbers(behaviour),
        "rest_rate": f"{planes['rest.points']['rate'].min():.1f}",
        "memory_rate": f"{planes['rest.points']['rate'].max():.0f}",
        "memory_rate_2006": f"{bifurcations['wong2006.mu0']['rate'].iloc[0]:.0f}",
        "critical": f"{bifurcations['critical']['coherence'].iloc[-1]:.1%}",
        "area_full": f"{areas.iloc[-1]:.0%}",
    }
    for name in ("printed", "wong2006"):
        points = bifurcations[f"{name}.mu0_points"]
        found[f"mu0_{name}"] = " and ".join(f"{point:.2f}" for point in points[:2])
    for name, reading in (("", "printed"), ("_window", "printed, windowed"), ("_2006", "wong2006")):
        first, second = claims.epoch_slopes(memory, reading).mean().iloc[:2]
        found |= {f"slope_early{name}": f"{first:.1f}", f"slope_late{name}": f"{second:.1f}"}
    return found


def _behaviour_numbers(behaviour: Results) -> dict[str, str]:
    def levels(reading: str) -> pd.DataFrame:
        return where(behaviour["levels"], reading=reading).reset_index()

    ours, fits = levels("printed"), behaviour["weibull"].set_index("reading")
    gap = 1000 * (monkey_behaviour()["rt_correct"] - ours["rt_correct"])
    sooner = levels("seed 0")["rt_correct"] - levels("instantaneous")["rt_correct"]
    return {
        "trials": f"{ours['n'].min():,}",
        "undecided": f"{ours['undecided'].sum():,}",
        "alpha": f"{fits.loc['printed', 'alpha']:.1%}",
        "beta": f"{fits.loc['printed', 'beta']:.2f}",
        "alpha_2006": f"{fits.loc['wong2006', 'alpha']:.1%}",
        "alpha_instantaneous": f"{fits.loc['instantaneous', 'alpha']:.1%}",
        "sooner": f"{1000 * sooner.mean():.0f}",
        "monkey_gap": f"{gap.min():.0f} to {gap.max():.0f}",
    }
