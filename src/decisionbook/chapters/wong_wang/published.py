"""Published values, and summaries of the monkeys of Roitman & Shadlen (2002).

`python -m decisionbook.chapters.wong_wang.published FOLDER` recomputes the summaries into the
current folder, from your own copies of `roitman_rts.csv` and `T1RT.mat` in FOLDER, and those of the
task with a delay if FOLDER has `roitman_fixed_b.tar.gz` and `roitman_fixed_n.tar.gz` too.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from scipy.io import loadmat

from decisionbook.analysis.psychometrics import summarise
from decisionbook.chapters.wong_wang import delayed_neurons
from decisionbook.literature import published

# Wong & Wang (2006), the Weibull fit to their Fig. 3.
REDUCED_ALPHA, REDUCED_BETA = 0.072, 1.25
REDUCED_TIMES = dict(published("wong2006-times").to_numpy().tolist())  # s, by coherence
PITCHFORKS = (7, 47)  # Hz of μ0: the text on its Fig. 10
# Wang (2002), Fig. 5B: the spiking network, which the report calls the full model.
FULL_ALPHA, FULL_BETA = 0.084, 1.6

_BEHAVIOUR, _RATES = "roitman2002_behaviour.csv", "roitman2002_lip_rates.csv"
_MONKEYS_RATES = "roitman2002_lip_by_monkey.csv"
_DELAY_RATES, _DELAY_SLOPES = "roitman2002_delay_rates.csv", "roitman2002_delay_slopes.csv"
_BIN = 40  # ms
# The burst before a saccade and the dip after the dots start are not integration.
_BEFORE_SACCADE, _AFTER_ONSET = 100, 200  # ms


def monkey_delay_rates() -> pd.DataFrame:
    """Mean LIP rates (Hz) in the task with a delay, for choices in and out of the response field."""
    return published("roitman2002-delay")


def monkey_delay_slopes() -> pd.DataFrame:
    """Their slopes on coherence in each half second, for both monkeys pooled."""
    return published("roitman2002-delay-slopes")


def compute_summaries(folder: Path) -> dict[str, pd.DataFrame]:
    trials = pd.read_csv(folder / "roitman_rts.csv").rename(columns={"coh": "coherence"})
    stored = loadmat(folder / "T1RT.mat")
    monkey = np.array([name.item()[0].upper() for name in stored["f"].ravel()])  # of its file
    by_monkey = {name: _rate_table(stored, monkey == name) for name in np.unique(monkey)}
    summaries = {
        _BEHAVIOUR: summarise(trials).round(5),
        _RATES: _rate_table(stored, np.ones(len(monkey), bool)),
        _MONKEYS_RATES: pd.concat(by_monkey, names=["monkey"]).reset_index("monkey"),
    }
    if any((folder / name).exists() for name in delayed_neurons.ARCHIVES):
        delayed = delayed_neurons.read_trials(folder)
        summaries[_DELAY_RATES] = delayed_neurons.mean_rates(delayed).round(3)
        summaries[_DELAY_SLOPES] = delayed_neurons.slopes(delayed).round(3)
    return summaries


def _rate_table(stored: Any, among: np.ndarray) -> pd.DataFrame:
    columns = ["aligned_to", "coherence", "time", "rate"]
    return pd.DataFrame(_mean_rates(stored, among), columns=columns).round(3)


def _mean_rates(stored: Any, among: np.ndarray) -> Iterator[tuple[str, float, float, float]]:
    level, _, target, correct, onset, saccade = stored["x"].astype(float).T[2:8]
    # At zero coherence reward was by lot, so every choice of the target counts.
    chosen = among & (target == 1) & ((correct == 1) | (level == 0))
    for tenths in np.unique(level):
        rows = np.flatnonzero(chosen & (level == tenths))
        spikes = [stored["s"][row, 0].ravel().astype(float) for row in rows]
        start, end = onset[rows], saccade[rows]
        for name, zero, first, last, edges in (
            ("onset", start, start, end - _BEFORE_SACCADE, np.arange(0, 1200, _BIN)),
            ("saccade", end, start + _AFTER_ONSET, end, np.arange(-800, 1, _BIN)),
        ):
            counts = [
                np.histogram(s - z, edges - 0.5)[0] for s, z in zip(spikes, zero, strict=True)
            ]
            inside = (edges[:-1] >= (first - zero)[:, None]) & (edges[1:] <= (last - zero)[:, None])
            for i in np.flatnonzero(inside.mean(axis=0) >= 0.5):
                rate = 1000 / _BIN * np.array(counts)[inside[:, i], i].mean()
                yield name, tenths / 1000, (edges[i] + _BIN / 2) / 1000, rate


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def _main(folder: Path) -> None:
    """FOLDER needs roitman_rts.csv and T1RT.mat, and may have both roitman_fixed_*.tar.gz."""
    try:
        summaries = compute_summaries(folder)
    except FileNotFoundError as error:
        raise click.UsageError(f"{error}; see --help for the files that FOLDER needs") from None
    for name, table in summaries.items():
        table.to_csv(name, index=False)


if __name__ == "__main__":
    _main()
