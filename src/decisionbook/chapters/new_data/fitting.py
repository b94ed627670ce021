"""Fitting the models to the first half's random trials, outside the build.

`python -m decisionbook.chapters.new_data.fitting FOLDER [MODEL...]` repeats it, in about ten CPU
minutes for all, and rewrites those models' rows of `data/tokens_fits.csv`. The models see the sequences
that the people saw, from your own copy of `tokens_trials.mat` in FOLDER.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path

import click
import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.stats import qmc

from decisionbook.chapters.new_data import published
from decisionbook.chapters.new_data.published import FITS
from decisionbook.models.tokens import task
from decisionbook.models.tokens.parameters import Parameters
from decisionbook.models.tokens.simulation import Stretch, blocks, decide, joined, respond
from decisionbook.runtime.results import where
from decisionbook.runtime.seeds import derive_seed, generator

MEASURES = ["accuracy", *task.QUANTILES, "lead"]
_NOISE, _DELAY, _GAIN = (0.05, 4), (0.005, 1), (0.02, 3)
# Each model's free values, with the range in which each is searched on a log scale.
FREE: dict[str, dict[str, tuple[float, float]]] = {
    "ideal": {"cost": (0.001, 0.2), "noise": _NOISE, "delay": _DELAY},
    "integrator": {"threshold": (0.1, 6), "noise": _NOISE, "delay": _DELAY},
    "wong-wang": {"gain": _GAIN, "noise": _NOISE, "drive": (0.02, 1.2), "threshold": (3, 35)},
    "urgency": {"gain": _GAIN, "noise": _NOISE, "drive": (0.02, 1.2), "urgency": (0.5, 60)},
    "sharma": {"gain": (0.005, 1), "noise": _NOISE, "threshold": (0.1, 1.6), "delay": _DELAY},
    "cisek": {"gain": (0.05, 20), "noise": _NOISE, "drive": (0.1, 3), "threshold": (0.5, 1.2)},
}
_SEED = derive_seed(0, "tokens fit")  # no part of the chapter uses it
_TRIALS = {"ideal": 4000, "integrator": 4000, "sharma": 500, "cisek": 250}
_STARTS, _STEPS = 32, 70
_BLOCK_FACTORS = 2 ** np.array([0.03, 0.06, 0.12, 0.25, 0.5, 1])

Trials = Callable[[Parameters], pd.DataFrame]


def misfit(trials: pd.DataFrame, block: str) -> float:
    """The RMS distance from the people's mean, in units of the SD between people."""
    people = where(published.tokens(), half=published.FITTED, block=block, kind=task.RANDOM)
    gaps = task.describe_trials(trials)[MEASURES] - people[MEASURES].mean()
    return float(np.sqrt(((gaps / people[MEASURES].std()) ** 2).mean()))


def simulator(sequences: np.ndarray) -> Trials:
    """The same sequences and the same noise at every call."""

    @lru_cache(2)
    def responses(p: Parameters) -> Stretch:
        jumps = generator(_SEED).choice(sequences, _TRIALS.get(p.model, 500))
        return joined(respond(p, *block) for block in blocks(jumps, _SEED))

    # The threshold and the delay only read the activity, so one simulation serves them all.
    return lambda p: decide(p, responses(p.replace(threshold=0, delay=0)))


def _search(cost: Callable[[np.ndarray], float], limits: np.ndarray) -> np.ndarray:
    """The best of evenly spread starts, improved by Nelder and Mead's method."""
    starts = qmc.scale(qmc.Sobol(len(limits), rng=0).random(_STARTS), *limits.T)
    start = min(starts, key=cost)
    inward = 0.15 * np.ptp(limits, axis=1) * np.where(start < limits.mean(axis=1), 1, -1)
    options = {"maxfev": _STEPS, "initial_simplex": np.vstack([start, start + np.diag(inward)])}
    return minimize(cost, start, method="Nelder-Mead", bounds=limits, options=options).x


def fit(trials: Trials, model: str, feed: str) -> Parameters:
    start = Parameters().replace(
        model=model, feed=feed, **({"threshold": 0} if model == "ideal" else {})
    )

    def at(logs: np.ndarray) -> Parameters:
        values = (float(f"{value:.4g}") for value in np.exp(logs))
        return start.replace(**dict(zip(FREE[model], values, strict=True)))

    limits = np.log(list(FREE[model].values()))
    return at(_search(lambda logs: misfit(trials(at(logs)), "both"), limits))


def fit_blocks(trials: Trials, p: Parameters) -> dict[str, Parameters]:
    """The one value that, set apart for fast and slow blocks, fits the two best."""

    def best(name: str) -> tuple[float, dict[str, Parameters]]:
        factors = [1, *_BLOCK_FACTORS, *1 / _BLOCK_FACTORS]
        options = [p.replace(**{name: float(f"{getattr(p, name) * k:.4g}")}) for k in factors]
        tables = [trials(option) for option in options]
        costs = {block: [misfit(table, block) for table in tables] for block in ("fast", "slow")}
        chosen = {block: options[np.argmin(each)] for block, each in costs.items()}
        return sum(min(each) ** 2 for each in costs.values()), chosen

    return min((best(name) for name in FREE[p.model] if name != "delay"), key=lambda x: x[0])[1]


def _rows(trials: Trials, model: str) -> Iterator[dict[str, object]]:
    feeds = ("lead",) if model == "ideal" else ("lead", "jumps")
    found = [(p := fit(trials, model, feed), "both", misfit(trials(p), "both")) for feed in feeds]
    entry = min(found, key=lambda each: each[2])[0]
    found += [
        (p, block, misfit(trials(p), block)) for block, p in fit_blocks(trials, entry).items()
    ]
    for p, block, cost in found:
        yield {**p.model_dump(), "block": block, "misfit": round(cost, 3)}


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("models", nargs=-1, type=click.Choice(list(FREE)))
def _main(folder: Path, models: tuple[str, ...]) -> None:
    trials = simulator(published.random_sequences(folder))
    for model in models or FREE:
        rows = pd.DataFrame(_rows(trials, model))
        click.echo(rows.to_string(index=False))
        table = pd.concat([pd.read_csv(FITS).query("model != @model"), rows])
        order = table["model"].map(list(FREE).index).argsort(kind="stable")
        table.iloc[order].to_csv(FITS, index=False)


if __name__ == "__main__":
    _main()
