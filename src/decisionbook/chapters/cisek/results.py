"""What the chapter's experiments return.

The kernel's arithmetic is the same on every processor, and a walk depends on it only through
success or failure, so even whole walks are held to the default rule.
"""

import numpy as np
import pandas as pd

from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import Close

SHARES = Close(span=1)
COUNTS = Close(0.0)  # a walk either repeats or goes its own way


class Controls(Result):
    networks: int = part("in each row of the tables")
    passes: pd.DataFrame = part("reading; shares that pass: red, blue, both; pmd3 at GO", SHARES)
    forms: pd.DataFrame = part("as `passes`, for each reading and form of f", SHARES)
    gates: pd.DataFrame = part("reading; shares of trials: waits, pfc_peak, ppc_peak", SHARES)


class WalkSet(Result):
    """Walks of one kind. Counts are scaled to 10,000 simulations, whatever a walk's length."""

    counts: pd.DataFrame = part(
        "a row a walk: simulations, successes, dead_ends (after the first success), "
        "false_starts (dead-ends before it), blow_ups",
        COUNTS,
    )
    ranges: np.ndarray = part("log₁₀ of values that succeeded: walks × (least, most) × WALKED")


class Walks(Result):
    sets: dict[str, WalkSet] = part("by the kinds in `studies.WALKS`")
    audit: pd.DataFrame = part(
        "reading; shares of its successes that pass on a new network: again, strict, and fine "
        "(again, at 5 ms)",
        SHARES,
    )


class StepSizes(Result):
    counts: pd.DataFrame = part(
        "a row a walk with steps of a fixed size: step_size, and the counts of a `WalkSet`", COUNTS
    )


class Fenced(Result):
    tried: pd.DataFrame = part(
        "a row a protocol, best first: model, step, restart, and the columns of `fenced.ranked`"
    )
    sets: dict[str, WalkSet] = part("new walks of the chosen protocol: book, no cue and coin")
    passes: pd.DataFrame = part("as `Controls.passes`, for the chosen protocol's model", SHARES)
    ceilings: dict[str, WalkSet] = part("more of its walks, by the ceiling on `fenced.CAPPED`")


class Sweeps(Result):
    shares: pd.DataFrame = part(
        "parameter, value, others (one of `robustness.OTHERS`), share that pass under both cues"
    )


class Sensitivity(Result):
    sobol: pd.DataFrame = part("factor; indices: first, total, first_error, total_error")


class ReactionTimes(Result):
    """Tables of reading, condition, trials, timed, correct (counts), mean and sd (s)."""

    numbers: pd.DataFrame = part("from GO to the reach, by the number of targets")
    spans: pd.DataFrame = part("from GO to the reach, by the targets' layout")
    cues: pd.DataFrame = part("from the cue to the decision, by the cue's strength")
    decision_times: np.ndarray = part("s, of the reconstruction: CUE_SHARES × trials")


class Search(Result):
    finalists: pd.DataFrame = part(
        "best first: the reading, inputs and timing; the means of a `search.Attempt`; the shares "
        "that meet each demand; and the columns of `search.ranked`"
    )
    tried: int = part("candidates, in all")
