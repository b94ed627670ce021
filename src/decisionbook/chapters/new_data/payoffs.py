"""Saxe & Herbach's observers, given each person's sensitivity.

Curves are shares of rightward choices, as people × RICHER × PIXELS.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from decisionbook.chapters.new_data import published
from decisionbook.chapters.saxe.results import Cohort
from decisionbook.models.saxe.observer import Observer
from decisionbook.models.saxe.parameters import Parameters
from decisionbook.models.saxe.reference import output
from decisionbook.models.saxe.simulation import respond
from decisionbook.runtime.seeds import derive_seed

RICHER, PIXELS = (-1, 0, 1), np.array([-5, -2, 2, 5])
TRAINED_RATIO = 2.0  # the only one that the networks have met
RATIOS = np.geomspace(1, 4, 81)
# With the paper's 15 samples, the smallest step of the rule is larger than people's whole shift.
FINE = Parameters(samples=1501)

Curves = Callable[[float], np.ndarray]
"""From the payoff ratio."""


def people() -> tuple[np.ndarray, np.ndarray]:
    """Their curves, and whether each person is held out."""
    table = published.rewards().sort_values(["person", "richer", "pixels"])
    curves = (table["right"] / table["n"]).to_numpy().reshape(-1, len(RICHER), len(PIXELS))
    return curves, (table.groupby("person")["half"].first() == published.HELD_OUT).to_numpy()


def coherences(curves: np.ndarray) -> np.ndarray:
    """People × PIXELS: those at which the model is as sensitive as each is under equal rewards."""
    slopes = np.polyfit(PIXELS, ndtri(curves[:, RICHER.index(0)]).T, 1)[0]
    return np.outer(slopes, PIXELS) * FINE.diffusion / (FINE.drift * np.sqrt(FINE.viewing_time))


def payoffs(ratio: float) -> list[tuple[float, float]]:
    """(right, left) for each of RICHER."""
    return [(1, ratio), (1, 1), (ratio, 1)]


def observers(signed: np.ndarray, knows_strength: bool) -> Curves:
    cells = [
        [(Observer(c if knows_strength else row[row > 0], FINE), c) for c in row] for row in signed
    ]

    def curves(ratio: float) -> np.ndarray:
        return np.array(
            [
                [[each.psychometric(c, pair)[0] for each, c in row] for pair in payoffs(ratio)]
                for row in cells
            ]
        )

    return curves


def networks(cohort: Cohort, signed: np.ndarray, trials: int, seed: int) -> np.ndarray:
    """The mean curves of networks for mixed coherences, with `trials` of each a point."""
    p = Parameters()
    rewards = np.array(payoffs(TRAINED_RATIO))[:, None, None]
    coherence = np.broadcast_to(signed[:, None, :, None], (len(signed), 3, len(PIXELS), trials))
    offered = np.broadcast_to(rewards, (*coherence.shape, 2)).reshape(-1, 2)

    def choices(number: int) -> np.ndarray:
        w = cohort.network(number)
        _, activity = respond(p, w, coherence.ravel(), offered, derive_seed(seed, number))
        return (output(w, activity[-1]) > 0).reshape(coherence.shape)

    return np.mean([choices(number) for number in range(len(cohort.last_loss))], axis=(0, -1))


def shifts(curves: np.ndarray) -> np.ndarray:
    """People × PIXELS: how much more often the richer side is chosen than without a reason."""
    return (curves[:, -1] - curves[:, 0]) / 2


def shape(curves: np.ndarray) -> np.ndarray:
    """Each person's shift at 2 pixels minus that at 5, in z-scores."""
    moved = shifts(ndtri(curves.clip(1e-3, 1 - 1e-3)))
    return moved[:, np.abs(PIXELS) == 2].mean(axis=1) - moved[:, np.abs(PIXELS) == 5].mean(axis=1)


def fit_ratio(model: Curves, observed: np.ndarray) -> float:
    """By least squares on the mean shifts."""
    gaps = [(shifts(model(ratio)) - shifts(observed)).mean(axis=0) for ratio in RATIOS]
    return float(RATIOS[np.argmin(np.square(gaps).sum(axis=1))])


def earnings(curves: np.ndarray, ratio: float) -> np.ndarray:
    """Each person's mean reward on the trials with unequal rewards."""
    unequal = np.array(payoffs(ratio))[[0, -1], :, None]
    right = curves[:, [0, -1]]
    return np.where(PIXELS > 0, unequal[:, 0] * right, unequal[:, 1] * (1 - right)).mean(
        axis=(1, 2)
    )
