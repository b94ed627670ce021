"""Summaries of the LIP neurons of Roitman & Shadlen (2002) in the task with a delay."""

import tarfile
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from scipy.io import loadmat

ARCHIVES = ("roitman_fixed_b.tar.gz", "roitman_fixed_n.tar.gz")
_BINS = np.arange(-200, 2001, 100)  # ms from the motion's onset
_EPOCHS = np.arange(0, 2001, 500)
_SHORTEST_MOTION = 1000  # ms; a few of monkey B's trials have half of that
_FEWEST_TRIALS, _FEWEST_LEVELS = 8, 3  # for one neuron's slope


def read_trials(folder: Path) -> pd.DataFrame:
    """Correct trials, and all at zero coherence. Times are in ms from the motion's onset."""
    trials = pd.concat(each for name in ARCHIVES for each in _files(folder / name))
    scored = (trials["correct"] == 1) | (trials["coherence"] == 0)
    return trials[scored & (trials["motion_ends"] >= _SHORTEST_MOTION)].reset_index(drop=True)


def _files(archive: Path) -> Iterator[pd.DataFrame]:
    with tarfile.open(archive) as packed:
        for member in packed:
            if member.name.endswith(".mat") and (file := packed.extractfile(member)):
                yield _trials(Path(member.name).stem, file.read())


def _trials(name: str, content: bytes) -> pd.DataFrame:
    """Files of one day that have the target in one place are taken to be of one neuron."""
    about, numbers, cells = loadmat(BytesIO(content), simplify_cells=True)["data"]
    table = pd.DataFrame(numbers.astype(float), columns=about["trialfields"][0])
    # Spikes are on the events' clock. `atim`, beside them, is only where the eye's trace starts:
    # adding it would put the neurons' response to the targets before the targets appear.
    neuron = f"{name[:4]} {table['t1x'].iloc[0]:g} {table['t1y'].iloc[0]:g}"
    table = table[table["ston"].notna()]
    spikes = [
        np.atleast_1d(cells[n][0]).astype(float) - onset for n, onset in table["ston"].items()
    ]
    return pd.DataFrame(
        {
            "monkey": name[0].upper(),
            "neuron": neuron,
            "coherence": table["coh"] / 1000,
            "choice": table["trgchoice"].map({1: "in", 2: "out"}),
            "correct": table["correct"],
            "motion_ends": table["stoff"] - table["ston"],
            "go": table["fpoff"] - table["ston"],
            "spikes": pd.Series(spikes, table.index, object),
        }
    ).dropna()


def _rates(trials: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    """A row for each trial and each bin that ends before its GO, with the bin's `start` in s."""
    counts = np.array([np.histogram(each, edges - 0.5)[0] for each in trials["spikes"]])
    trial, place = np.nonzero(edges[1:] <= trials["go"].to_numpy()[:, None])
    rates = 1000 * counts[trial, place] / np.diff(edges)[place]
    return trials.iloc[trial].assign(start=edges[place] / 1000, rate=rates)


def mean_rates(trials: pd.DataFrame) -> pd.DataFrame:
    """Hz, as the mean of neurons' means, for as long as half of a monkey's neurons have trials."""
    keys = ["monkey", "choice", "coherence", "start"]
    by_neuron = _rates(trials, _BINS).groupby([*keys, "neuron"])["rate"].mean()
    table = by_neuron.groupby(keys).agg(rate="mean", neurons="size").reset_index()
    most = table.groupby(keys[:-1])["neurons"].transform("max")
    table.insert(3, "time", table.pop("start") + np.diff(_BINS)[0] / 2000)
    return table[table["neurons"] >= most / 2].reset_index(drop=True)


def slopes(trials: pd.DataFrame) -> pd.DataFrame:
    """Of rate on coherence, in Hz per 100%: the mean over neurons, and its 95% interval."""
    groups = _rates(trials, _EPOCHS).groupby(["choice", "start", "neuron"])
    by_neuron = groups[["coherence", "rate"]].apply(_slope).dropna()
    table = by_neuron.groupby(["choice", "start"]).agg(slope="mean", error="sem", neurons="size")
    reach = table.pop("error") * stats.t.ppf(0.975, table["neurons"] - 1)
    table = table.assign(low=table["slope"] - reach, high=table["slope"] + reach)
    return table.reset_index().rename(columns={"start": "epoch"})


def _slope(rows: pd.DataFrame) -> float:
    if len(rows) < _FEWEST_TRIALS or rows["coherence"].nunique() < _FEWEST_LEVELS:
        return np.nan
    return np.polyfit(rows["coherence"], rows["rate"], 1)[0]
