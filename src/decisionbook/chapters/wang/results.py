"""What the chapter's experiments return.

A `reading` of Wang's network is "printed" or "stronger" (the reconstruction), and one of the 2007
model is a key of `pulse_task.READINGS`. Nulls are named where they occur. The kernel gives the
same spikes on every processor, so its results are held as tightly as any others.
"""

import numpy as np
import pandas as pd

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import SOLVED, Ignored, InDistribution

_OWN_NOISE = "Brian2 draws its own noise, which differs between its targets and versions"


def steady_rates(rates: np.ndarray) -> np.ndarray:
    """The two large pools' mean rates in Hz, which hardly depend on how the decision goes."""
    return rates[:, 2:].mean(axis=0)


# Half as much again as they ranged over 80 draws of the noise, with the same inputs.
_ANY_NOISE = InDistribution(steady_rates, (1.2, 3.3), _OWN_NOISE)


class BrianTrial(Result):
    time: np.ndarray = part("s since the motion's onset", SOLVED)
    inputs: np.ndarray = part("Hz of Poisson input to each cell: time × POOLS", SOLVED)
    voltages: np.ndarray = part("mV of each cell at the start", SOLVED)
    rates: np.ndarray = part("Hz: time × POOLS", _ANY_NOISE)
    spikes: pd.DataFrame = part(
        "Of a few cells of each pool: time, pool, cell", Ignored(_OWN_NOISE)
    )


class Behaviour(Result):
    """Both networks and their null, "coin"; the reduced models and theirs, "no excitation"."""

    levels: pd.DataFrame = part("The table of `summarise` for each reading")
    weibull: pd.DataFrame = part("By reading: alpha, beta, and their _low and _high; NaN if no fit")
    histograms: pd.DataFrame = part("The printed network's decisions, by coherence and time (s)")


class Guesses(Result):
    """The printed network at zero coherence."""

    trials: pd.DataFrame = part("The choice (0 if a tie), and pool 1's excess of input spikes")


class Stimuli(Result):
    """The printed network, where the `reading` is the stimulus: usual, steady or lopsided."""

    levels: pd.DataFrame = part("The table of `summarise` for each reading")
    weibull: pd.DataFrame = part("By reading: alpha, beta, and their _low and _high; NaN if no fit")
    ramps: pd.DataFrame = part("The usual one's chosen and other pool, by coherence, choice, time")


class Durations(Result):
    """By reading, and by the motion's duration and the delay after it, in s."""

    levels: pd.DataFrame = part("The table of `summarise`")
    weibull: pd.DataFrame = part("Alpha, beta, and their _low and _high; NaN if no fit")


class Recurrence(Result):
    """The delayed response at 51.2%, where the `role` of w+ is "weak", "usual" or "strong"."""

    time: np.ndarray = part("s since the motion's onset", SOLVED)
    courses: np.ndarray = part("Pool 1's mean rate in Hz: (reading, role) as in `trials` × time")
    trials: pd.DataFrame = part("By reading, role and w_plus: the table of `measures.delay_trials`")


class Convergence(Result):
    trials: pd.DataFrame = part("As printed, by step (ms): the table of `measures.delay_trials`")


class StrongRecurrence(Result):
    """Choices with w+ = 1.8."""

    levels: pd.DataFrame = part("The table of `summarise` for each reading")
    weibull: pd.DataFrame = part("By reading: alpha, beta, and their _low and _high; NaN if no fit")


class Reversal(Result):
    """By reading: trials, and the share that chose the first direction.

    The null is "integrator". A reading that ends in `readings.EARLY` is read after a short delay.
    """

    by_time: pd.DataFrame = part("Reversed to -6.4% at the time `when`, in s")
    by_strength: pd.DataFrame = part("Reversed after 1 s, to the coherence -`strength`")


class Rounding(Result):
    table: pd.DataFrame = part("By g_gaba (nS): the delay rate (Hz), and slow and fast times (s)")


class BriansExample(Result):
    time: np.ndarray = part("s since the motion's onset", SOLVED)
    rates: np.ndarray = part("Pool 1's, in Hz: trials × time; no trials if it was left out")


class Pulses(Result):
    """The null of the behaviour is "diffusion", and that of the saddle is "coin"."""

    effects: pd.DataFrame = part("By reading, seed and sign: percent correct, and time in ms")
    shifts: pd.DataFrame = part("By reading, seed and onset (s): the shift in % coherence")
    saddles: pd.DataFrame = part("By reading: stable and unstable time (s), at 12.8%", SOLVED)


class Search(Result):
    rates: pd.DataFrame = part("By w_plus: the winner's rate in the delay, in Hz")
    w_plus: float = part("At which that is the published rate")
    residual: float = part("Hz from the targets, which gives the published saddle of 2007", SOLVED)
