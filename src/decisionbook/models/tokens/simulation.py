"""Trials of the tokens task, as the usual table."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import check_count
from decisionbook.models.tokens import task
from decisionbook.models.tokens.deciders import DECIDERS, TIME
from decisionbook.models.tokens.parameters import DEFAULT_PRESET, PRESETS, Parameters
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.parameters import resolve
from decisionbook.runtime.seeds import derive_seed, generator
from decisionbook.trials.table import spread_evenly, trial_table

BLOCK = 250  # trials that run together; Sharma's model is a new network for each


class Stretch(NamedTuple):
    """Trials whose activity has not yet been read against a threshold."""

    jumps: np.ndarray  # trials × tokens
    activity: np.ndarray  # trials × TIME × (right, left)


def respond(p: Parameters, jumps: np.ndarray, seed: int) -> Stretch:
    exact = jumps.cumsum(axis=1) if p.feed == "lead" or p.model == "ideal" else jumps
    misread = exact + p.noise * generator(seed, "misreading").standard_normal(exact.shape)
    signal = np.pad(misread, ((0, 0), (1, 0)))  # nothing has jumped in the first interval
    return Stretch(jumps, DECIDERS[p.model](p, signal, seed))


def joined(stretches: Iterable[Stretch]) -> Stretch:
    return Stretch(*map(np.concatenate, zip(*stretches, strict=True)))


def decide(p: Parameters, stretch: Stretch) -> pd.DataFrame:
    right, left = stretch.activity[..., 0], stretch.activity[..., 1]
    over = (np.maximum(right, left) >= p.threshold) & (right != left)
    first, decided = over.argmax(axis=1), over.any(axis=1)
    choice = decided * np.sign(right - left)[np.arange(len(first)), first]
    rt = np.where(decided, TIME[first] + p.delay, np.nan).round(9)
    return trial_table(
        stretch.jumps.mean(axis=1).round(6),
        choice,
        0,
        rt=rt,
        lead=np.where(decided, choice * task.lead_at(stretch.jumps, rt), np.nan),
        jumps=["".join(row) for row in np.where(stretch.jumps > 0, "R", "L")],
    )


def blocks(jumps: np.ndarray, seed: int) -> list[tuple[np.ndarray, int]]:
    """The jumps and the seed of each block."""
    starts = range(0, len(jumps), BLOCK)
    return [(jumps[at : at + BLOCK], derive_seed(seed, "block", at)) for at in starts]


def simulate(
    parameters: Parameters | str = DEFAULT_PRESET,
    *,
    trials: int = 1000,
    seed: int = 0,
    jobs: int | None = None,
) -> pd.DataFrame:
    """A trial table that takes the five kinds of trial in turn.

    Args:
        parameters: A `Parameters`, or a preset's name. The default is "ideal-lead". There is no
            preset `book`, since the chapter compares them all.
        trials: How many, in all.
        seed: Fixes the tokens, the networks and the noise.
        jobs: How many cores to use; by default, all. It changes no result.

    Returns:
        A row a trial. `coherence` is the final rightward lead as a share of the 15 tokens, `lead`
        the chosen side's at the decision, and `jumps` the tokens' directions.
    """
    p = resolve(parameters, PRESETS)
    check_count("seed", seed, least=0)
    kinds = np.array(task.KINDS)[spread_evenly(trials, len(task.KINDS))]
    work = blocks(task.draw_jumps(kinds, seed), seed)
    tables = parallel_map(
        lambda block: decide(p, respond(p, *block)),
        work,
        jobs=jobs,
        total=len(work),
        label="tokens",
    )
    return pd.concat(tables, ignore_index=True).assign(kind=kinds)
