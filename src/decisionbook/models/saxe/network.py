"""Single networks: training some, and looking inside one."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from decisionbook.errors import InputError, check_count
from decisionbook.models.saxe import reference
from decisionbook.models.saxe.parameters import DEFAULT_PRESET, LEVELS, PRESETS, REWARDS, Parameters
from decisionbook.models.saxe.simulation import MOST_NETWORKS, check_rewards, draw_samples
from decisionbook.runtime.cache import cached_in_a_chapter
from decisionbook.runtime.parameters import resolve
from decisionbook.trials.table import check_coherences

_MOST_MIXED = 6  # training meets any number of coherences up to this equally often
_MOST_BYTES = 8e9


class Network:
    """One network, from `train` or with weights of your own.

    `parameters` is a preset's name or a `Parameters`. `weights` has three arrays, each indexed
    [to, from]: "input" (units × 5), "recurrent" (units × units) and "output" (units). The inputs are
    a rightward sample, a leftward sample, the right reward, the left reward, and 1.

    >>> weights = {"input": [[1, -1, 0, 0, 0]], "recurrent": [[0]], "output": [1]}
    >>> Network(Parameters(hidden=1), weights).weights["input"].shape
    (1, 5)
    """

    def __init__(self, parameters: Parameters | str, weights: Mapping[str, ArrayLike]) -> None:
        self.parameters = resolve(parameters, PRESETS)
        self.weights = _check_weights(weights, self.parameters.hidden)

    def test(
        self,
        coherence: ArrayLike,
        *,
        rewards: ArrayLike = REWARDS,
        repeats: int = 1000,
        seed: int = 0,
    ) -> Any:
        """Run new trials, in double precision so that every processor makes the same choices.

        Args:
            coherence: Signed fractions, from -1 (left) to 1.
            rewards: Pairs of drops (right, left). Each pair meets the same samples and noise.
            repeats: How many trials at each coherence.
            seed: Fixes the samples and the noise.

        Returns:
            An xarray `Dataset`. `samples` (±1) is by `coherence`, `trial` and `sample`. `output`,
            whose sign is the choice, is by `rewards`, `coherence` and `trial`. `activity` is also by
            `time`, in steps from the motion's onset, and by `unit`.

        >>> (network,) = train(Parameters(hidden=3, updates=2), [0.12])
        >>> network.test([-0.12, 0.12], repeats=10)["activity"].shape
        (4, 2, 10, 25, 3)
        """
        import xarray as xr

        from decisionbook.models.saxe import precise

        p = self.parameters
        signed = check_coherences(coherence)
        pairs = check_rewards(rewards)
        check_count("repeats", repeats)
        time = np.arange(-p.lead, p.samples)
        shape = (len(pairs), len(signed), repeats)
        if 8.0 * len(pairs) * len(signed) * repeats * len(time) * (p.hidden + 5) > _MOST_BYTES:
            raise InputError(
                f"these trials would take over {_MOST_BYTES / 1e9:g} GB; ask for fewer repeats"
            )

        samples = draw_samples(p, np.repeat(signed, repeats), seed)
        offers = (np.tile(pair, (len(samples), 1)) for pair in pairs)
        inputs = np.array([reference.input_sequence(p, samples, offer) for offer in offers])
        activity = precise.run(p, self.weights, inputs, seed).swapaxes(1, 2)
        activity = activity.reshape(*shape, len(time), p.hidden)
        trials = ("rewards", "coherence", "trial")
        return xr.Dataset(
            {
                "samples": ((*trials[1:], "sample"), samples.reshape(*shape[1:], p.samples)),
                "activity": ((*trials, "time", "unit"), activity),
                "output": (trials, reference.output(self.weights, activity[..., -1, :])),
            },
            {
                "rewards": [f"right {right:g}, left {left:g}" for right, left in pairs],
                "coherence": signed,
                "time": time,
                "unit": np.arange(p.hidden),
            },
        )


@cached_in_a_chapter
def train(
    parameters: Parameters | str = DEFAULT_PRESET,
    levels: Iterable[ArrayLike] = LEVELS,
    *,
    seed: int = 0,
) -> list[Network]:
    """Train networks to follow the optimal rule, by back-propagation through time.

    The weights are cached. Training amplifies rounding, so another processor gives other weights.

    Args:
        parameters: A `Parameters`, or a preset's name.
        levels: For each network, the coherence (0 to 1) that it meets. An entry may also be a list
            of up to six, which that network meets in random order.
        seed: Fixes the starting weights and the training trials.

    Returns:
        A `Network` for each entry of `levels`.

    >>> len(train(Parameters(hidden=3, updates=2), [0.12, [0.03, 0.48]]))
    2
    """
    p = resolve(parameters, PRESETS)
    met = _check_levels(levels)
    check_count("seed", seed, least=0)
    from decisionbook.models.saxe import training

    return [Network(p, weights) for weights in training.train(p, met, seed)]


def _check_levels(levels: Iterable[ArrayLike]) -> list[list[float]]:
    if not np.iterable(levels):
        raise InputError(f"levels must be a list, such as [0.24], not {levels!r}")
    met = [check_coherences(entry).tolist() for entry in levels]
    if not 1 <= len(met) <= MOST_NETWORKS:
        raise InputError(f"each entry of levels trains a network; give 1 to {MOST_NETWORKS}")
    if max(map(len, met)) > _MOST_MIXED:
        raise InputError(f"a network can meet at most {_MOST_MIXED} coherences")
    if min(map(min, met)) < 0:
        raise InputError("levels must be from 0 to 1; every network meets both directions")
    return met


def _check_weights(weights: Mapping[str, ArrayLike], units: int) -> dict[str, np.ndarray]:
    shapes = {"input": (units, 5), "recurrent": (units, units), "output": (units,)}
    try:
        arrays = {name: np.array(values, dtype=float) for name, values in weights.items()}
    except (AttributeError, TypeError, ValueError):
        arrays = {}
    if {name: array.shape for name, array in arrays.items()} != shapes:
        raise InputError(f"with hidden={units}, weights must be arrays of the shapes {shapes}")
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise InputError("weights must be finite")
    return arrays
