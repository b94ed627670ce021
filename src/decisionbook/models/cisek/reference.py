"""The reference back end: Eqs 1-10 in NumPy. Weight matrices are indexed [j, i], from j to i."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import exprel

from decisionbook.models.cisek.changes import UNCHANGED, Changes
from decisionbook.models.cisek.parameters import (
    LAYERS,
    M1,
    PMD1,
    PMD2,
    PMD3,
    PPC,
    UNITS,
    Parameters,
)
from decisionbook.models.cisek.task import PFC_REACH, Inputs, distance
from decisionbook.runtime.seeds import generator
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.perturbations import Schedule

REACH = 2  # units, of the connections between layers
LATERAL = (PPC, PMD1, PMD2, PMD3, M1)
PATHWAYS = (
    (PMD1, PPC),
    (PPC, PMD1),
    (PMD2, PMD1),
    (PMD1, PMD2),
    (PMD3, PMD2),
    (PMD2, PMD3),
    (M1, PMD3),
    (PMD3, M1),
)
_UNIT = np.arange(UNITS)
DISTANCE = distance(_UNIT[:, None], _UNIT)


class Jitter(NamedTuple):
    """The standard normals that make one network differ from the next."""

    lateral: np.ndarray  # LATERAL × j × i
    pathways: np.ndarray  # PATHWAYS × (j - i + REACH) × i


def f(x: np.ndarray, baseline: float = 0.3, power: float = 0.0) -> np.ndarray:
    """Eq. 9: PMd's lateral signal. Or a power of x, scaled to meet Eq. 9 at 0 and at 1."""
    if power:
        at_rest, at_one = f(np.array([0, 1]), baseline)
        return at_rest + (at_one - at_rest) * x**power
    return 1 / (0.3 + np.exp(-4 * (x - 1.3))) + baseline


def g(x: np.ndarray) -> np.ndarray:
    """Eq. 2: PPC's lateral signal."""
    return x**0.6


def lateral_kernel(p: Parameters, away: np.ndarray) -> np.ndarray:
    """Eq. 3, at a distance in units."""
    d = p.sigma * away * (360 / UNITS if p.degrees else 1)
    return p.kappa * (np.exp(-(d**2) / 2) - 0.4 * np.exp(-(d**2) / 8)) / np.sqrt(2 * np.pi) - p.rho


def taper(p: Parameters, away: np.ndarray, reach: int) -> np.ndarray:
    """Weights fall linearly, to zero beyond `reach`."""
    return np.maximum(1 - away / (reach + 1), 0) / (reach + 1 if p.normalise else 1)


def by_layer(p: Parameters) -> np.ndarray:
    """α, β, γ, the SD of a step's noise, Γ and the gain of I, each for the seven layers."""
    most = [p.alpha, p.beta, p.gamma, p.eta, p.threshold]
    pfc = [p.alpha_pfc, p.beta_pfc, p.gamma_pfc, p.eta_pfc, p.threshold_pfc]
    ppc = [p.alpha, p.beta_ppc or p.beta, p.gamma, p.eta, p.threshold_ppc]
    values = np.array([ppc, pfc, pfc, most, most, most, most]).T
    values[3] = np.sqrt(values[3] * p.noise_step / p.dt)  # the same diffusion at any dt
    return np.vstack([values, values[2] if p.gain_inhibition else np.ones(len(LAYERS))])


class Network:
    def __init__(self, p: Parameters, jitter: Jitter, changes: Changes = UNCHANGED) -> None:
        self.p = p
        self.f = changes.f or partial(f, baseline=p.f_baseline, power=p.f_power)
        self.g = changes.g or g
        kernels = lateral_kernel(p, DISTANCE) * (1 + p.kernel_jitter * jitter.lateral)
        self.kernels = {
            layer: kernel * (1 if layer == M1 else p.lateral_gain)
            for layer, kernel in zip(LATERAL, kernels, strict=True)
        }
        band = np.clip((_UNIT[:, None] - _UNIT + REACH) % UNITS, 0, 2 * REACH)
        self.w = {
            pair: (p.w_ppc if PPC in pair else p.w)
            * taper(p, DISTANCE, REACH)
            * (1 + p.weight_jitter * z[band, _UNIT])
            for pair, z in zip(PATHWAYS, jitter.pathways, strict=True)
        }
        self.w_pfc = p.w_pfc * taper(p, DISTANCE, PFC_REACH)

    def lateral(self, layer: int, signal: np.ndarray) -> np.ndarray:
        """Excitation and inhibition from within a layer."""
        kernel = self.kernels[layer]
        if self.p.rectify == "kernel":
            return np.array([signal @ np.maximum(kernel, 0), signal @ np.maximum(-kernel, 0)])
        total = signal @ kernel
        return np.maximum([total, -total], 0)

    def drive(self, y: np.ndarray, shown: np.ndarray) -> np.ndarray:
        """E and I of every layer, as 2 × layers × units."""
        p, w = self.p, self.w
        ppc, red, blue, pmd1, pmd2, pmd3, m1 = y
        seen, seen_red, seen_blue, go = shown
        bias = self.w_pfc * (red**2 + blue**2)[:, None]
        gate = (bias.sum(axis=0) if p.pool_pfc else bias) + p.omega  # Eq. 8
        layers = [
            0.5 * self.lateral(PPC, self.g(ppc)),  # Eq. 2
            [0.1 * seen_red, 0.1 * blue],  # Eq. 4
            [0.1 * seen_blue, 0.1 * red],
            self.lateral(PMD1, self.f(pmd1)),  # Eqs 5-7
            self.lateral(PMD2, self.f(pmd2)),
            self.lateral(PMD3, self.f(pmd3)),
            2.25 * self.lateral(M1, m1**2),  # Eq. 10
        ]
        both = np.array(layers).swapaxes(0, 1)
        excitation = both[0]
        excitation[PPC] += seen + pmd1 @ w[PMD1, PPC]
        excitation[PMD1] += ppc @ (w[PPC, PMD1] * gate) + pmd2 @ w[PMD2, PMD1]
        excitation[PMD2] += pmd1 @ w[PMD1, PMD2] + pmd3 @ w[PMD3, PMD2]
        excitation[PMD3] += pmd2 @ w[PMD2, PMD3] + m1 @ w[M1, PMD3]
        excitation[M1] += go * (pmd3 @ w[PMD3, M1])
        return both


@never_in_a_study
def run(
    p: Parameters,
    jitter: Jitter,
    inputs: Inputs,
    kept: np.ndarray,
    seed: int,
    changes: Changes = UNCHANGED,
) -> np.ndarray:
    """Activity after each of the ascending step counts in `kept`, as frames × layers × units.

    Eq. 1 is solved exactly over a step with E and I held still. Unlike Euler's step, that keeps
    activity between 0 and β (noise apart) however strong the drive.
    """
    network, rng = Network(p, jitter, changes), generator(seed, "noise")
    alpha, beta, gamma, noise, threshold, gamma_i = by_layer(p)[..., None]
    states = [np.zeros((len(LAYERS), UNITS))]
    for step, level in enumerate(inputs.schedule[: kept[-1]]):
        x = states[-1]
        excitation, inhibition = network.drive(np.maximum(x - threshold, 0), inputs.levels[level])
        added, silent = _perturbation(changes.perturbed, step)
        excitation = excitation + np.maximum(added, 0)
        inhibition = gamma_i * (inhibition + np.maximum(-added, 0))
        theta = noise * rng.standard_normal(x.shape)
        change = -alpha * x + (beta - x) * gamma * excitation - x * inhibition + theta  # Eq. 1
        span = exprel(-p.dt * (alpha + gamma * excitation + inhibition))
        states.append(np.where(silent, 0, x + p.dt * change * span))
    return np.array([states[step] for step in kept])


def _perturbation(perturbed: Schedule, step: int) -> tuple[Any, Any]:
    """What is added to each unit's input, and whether it is silent, as layers × units."""
    if not perturbed.active:
        return 0.0, False
    level = perturbed.level[step]
    return perturbed.added[level].reshape(-1, UNITS), perturbed.silent[level].reshape(-1, UNITS)
