"""Which way a built network's choice moves: its line attractor, and its selection vector."""

import numpy as np
import pandas as pd

from decisionbook.errors import check_count
from decisionbook.models.sharma.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.runtime.parameters import resolve

CHOICES = np.linspace(-0.8, 0.8, 33)
_NUDGE = 0.1  # of coherence


def flow(parameters: Parameters | str = DEFAULT_PRESET, *, seed: int = 0) -> pd.DataFrame:
    """How fast the choice changes along its own axis, from the neurons' tuning curves, with no spikes.

    Args:
        parameters, seed: As for `simulate`, whose neurons these are.

    Returns:
        A row for each `context` and `choice`. `drift` is the choice's speed without evidence, which
        is 0 on a line attractor. `motion` and `colour` are what a coherence of 1 would add to it:
        the selection vector's product with each input. All three are in 1/s.

    >>> push = flow("integrator").groupby("context")["motion"].mean()
    >>> bool(push["motion"] > 5 * abs(push["colour"]))
    True
    """
    from nengo.builder.ensemble import get_activities

    from decisionbook.models.sharma import reference

    check_count("seed", seed, least=0)
    p = resolve(parameters, PRESETS)
    net, model = reference.built(p, seed)

    def speed(cue: float, motion: float, colour: float) -> np.ndarray:
        inputs = [cue, p.input_scale * motion, p.input_scale * colour]
        states = np.column_stack([np.tile(inputs, (len(CHOICES), 1)), CHOICES])
        rates = get_activities(model.params[net.pfc], net.pfc, states)
        return (rates @ model.params[net.recurrent].weights[0] - CHOICES) / p.tau

    def in_context(context: str, cue: float) -> pd.DataFrame:
        pushes = {
            "motion": (speed(cue, _NUDGE, 0) - speed(cue, -_NUDGE, 0)) / (2 * _NUDGE),
            "colour": (speed(cue, 0, _NUDGE) - speed(cue, 0, -_NUDGE)) / (2 * _NUDGE),
        }
        drift = speed(cue, 0, 0)
        return pd.DataFrame({"context": context, "choice": CHOICES, "drift": drift, **pushes})

    return pd.concat([in_context("motion", p.cue), in_context("colour", -p.cue)], ignore_index=True)
