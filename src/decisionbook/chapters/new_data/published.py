"""Summaries of other people's data, a row for each person and condition.

The tokens task was recorded in Paul Cisek's laboratory (Cisek, Puskas & El-Murr 2009), and the
unequal rewards by Noorbaloochi, Sharon & McClelland (2015).

`python -m decisionbook.chapters.new_data.published FOLDER` recomputes the summaries into the current
folder, from your own copies of `tokens_trials.mat` and `payoff_trials.mat` in FOLDER.
"""

from pathlib import Path

import click
import numpy as np
import pandas as pd
from scipy.io import loadmat

from decisionbook.literature import published
from decisionbook.models.tokens.task import RANDOM, describe_trials, lead_at

FITTED, HELD_OUT = "fitted", "held out"
_TOKENS, _REWARDS = "cisek2009_tokens.csv", "noorbaloochi2015_rewards.csv"
_KINDS = {"x": RANDOM, "E": "easy", "A": "ambiguous", "C": "early for", "B": "early against"}
_BLOCKS = {20: "fast", 170: "slow"}  # ms between the jumps that follow a choice


def tokens() -> pd.DataFrame:
    """`describe_trials` by half, person, block ("fast", "slow" or "both") and kind."""
    return published("cisek2009-tokens")


def rewards() -> pd.DataFrame:
    """Trials (`n`) and rightward choices by half, person, `richer` side (-1, 0, 1) and `pixels`."""
    return published("noorbaloochi2015-rewards")


def compute_summaries(folder: Path) -> dict[str, pd.DataFrame]:
    return {
        _TOKENS: _summarise_tokens(_read(folder / "tokens_trials.mat", "trials")),
        _REWARDS: _summarise_rewards(_read(folder / "payoff_trials.mat", "trialdata")),
    }


def random_sequences(file: Path) -> np.ndarray:
    """The jumps of the first half's random trials, from the raw file. They are not fair coins'."""
    raw = _read(file, "trials")
    fitted = _people(raw["idSubject"])["half"] == FITTED
    return _jumps(raw[fitted & (raw["sClass"].map(_KINDS) == RANDOM)])


def _jumps(raw: pd.DataFrame) -> np.ndarray:
    return np.array([[2 * int(side) - 3 for side in row] for row in raw["sTokenDirs"]])


def _read(path: Path, name: str) -> pd.DataFrame:
    if not path.is_file():
        raise click.UsageError(f"there is no {path}")
    with path.open("rb") as file:
        return pd.DataFrame(loadmat(file, simplify_cells=True)[name])


def _people(ids: pd.Series) -> dict[str, np.ndarray]:
    person = ids.rank(method="dense").to_numpy(int)
    return {"half": np.where(person % 2, FITTED, HELD_OUT), "person": person}


def _summarise_tokens(raw: pd.DataFrame) -> pd.DataFrame:
    """`tDecision` is the movement's onset less the person's own time to react to a simple cue."""
    time = (raw["tDecision"] - raw["tClick"]).to_numpy() / 1000
    trials = pd.DataFrame(
        {
            **_people(raw["idSubject"]),
            "block": raw["nSpeedFast"].map(_BLOCKS),
            "kind": raw["sClass"].map(_KINDS),
            "rt": time,
            "correct": raw["nChoiceMade"] == raw["nCorrectChoice"],
            "lead": lead_at(_jumps(raw), time) * (2 * raw["nChoiceMade"].astype(int) - 3),
        }
    )[(raw["nChoiceMade"] > 0) & (time > 0)]
    trials = pd.concat([trials, trials.assign(block="both")])
    groups = trials.groupby(["half", "person", "block", "kind"])[["rt", "correct", "lead"]]
    return groups.apply(describe_trials).drop(columns="undecided").round(4).reset_index()


def _summarise_rewards(raw: pd.DataFrame) -> pd.DataFrame:
    trials = pd.DataFrame(
        {**_people(raw["subjID"]), "richer": raw["rewCol"], "pixels": raw["stimCol"]}
    ).assign(right=raw["respCol"] > 0)
    groups = trials.groupby(["half", "person", "richer", "pixels"])["right"]
    return groups.agg(n="size", right="sum").reset_index()


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def _main(folder: Path) -> None:
    for name, table in compute_summaries(folder).items():
        table.to_csv(name, index=False)


if __name__ == "__main__":
    _main()
