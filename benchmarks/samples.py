"""The circuit's likelihood of each trial's own pulses, against PyDDM solving each trial's own drift."""

import logging
from functools import partial
from time import process_time

import numpy as np

from benchmarks.measure import Comparison, alternate, seconds, size
from decisionbook import fit, read_trials
from decisionbook.chapters.side_by_side.made_up import PULSES, TRUTHS, subject
from decisionbook.chapters.side_by_side.patterns import PERIOD
from decisionbook.fitting.model import Noise
from decisionbook.fitting.sequences import SequenceCircuit
from decisionbook.trials.samples import sequences_of

TRUTH, PEERS_TRIALS = TRUTHS["wong-wang"], size(100, 2)


def with_pyddm(evidence: np.ndarray) -> None:
    """On PyDDM's default grid, with its compiled solver."""
    import pyddm

    pyddm.set_log_level(logging.ERROR)
    model = pyddm.gddm(
        drift=lambda t, pulses: 4 * pulses[min(int(t / PERIOD), PULSES - 1)],
        bound=1,
        conditions=["pulses"],
        T_dur=PULSES * PERIOD,
    )
    for pulses in evidence:
        model.solve({"pulses": tuple(pulses)})


def compare() -> list[Comparison]:
    trials = read_trials(
        subject("wong-wang", TRUTH, size(10_000, 60), 0), samples="pulse_*", sample_duration=PERIOD
    )
    seen = sequences_of(trials[:5000])
    solve = partial(SequenceCircuit(seen).solve, TRUTH, seen, Noise(0, 0))
    solve()  # compiles the kernel
    ours, theirs = alternate(
        lambda: seconds(solve) / len(seen.evidence),
        lambda: seconds(partial(with_pyddm, seen.evidence[:PEERS_TRIALS])) / PEERS_TRIALS,
    )
    fits = []
    for count in size((2500, 5000, 10_000), (60,)):
        start = process_time()
        fit(trials[:count], jobs=1)
        fits.append(f"{process_time() - start:.0f} s for {count:,} trials")
    note = f"a whole fit, in CPU time: {', '.join(fits)}"
    return [
        Comparison("circuit, with samples", "PyDDM", "trial's likelihood", ours, theirs, 50, note)
    ]
