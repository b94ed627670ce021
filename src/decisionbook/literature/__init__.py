"""Other people's numbers, each with its source."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple, overload

import pandas as pd

from decisionbook.errors import check_choice
from decisionbook.runtime.stamps import catalogue

_DATA = Path(__file__).parent / "data"
_DIGITISED = "Digitised from the figure by a model-written script."
_ROITMAN = "Computed from the data of Roitman & Shadlen (2002), J Neurosci 22:9475."
_SHARMA = "Sharma, Komer, Stewart & Eliasmith (2016), Proceedings of CogSci 38"
_MANTE = "Mante, Sussillo, Shenoy & Newsome (2013), Nature 503:78"


class _Entry(NamedTuple):
    file: str
    about: str
    source: str
    tidy: Callable[[pd.DataFrame], pd.DataFrame] = lambda table: table


def _in_seconds(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(t_ms=table["t_ms"] / 1000).rename(columns={"t_ms": "time"})


def _as_shares(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(p_plus=table["percent_right_or_green"] / 100)


def _as_paths(vertical: str) -> Callable[[pd.DataFrame], pd.DataFrame]:
    """Mante's choices 1 and 2 become +1 and -1."""
    return lambda table: _in_seconds(table).assign(
        choice=3 - 2 * table["choice"], x=table["choice_proj"], y=table[vertical]
    )


_ENTRIES = catalogue(
    {
        "roitman2002-behaviour": _Entry(
            "roitman2002_behaviour",
            "Two monkeys' accuracy and reaction times, pooled, in the layout of `summarise`.",
            _ROITMAN,
        ),
        "roitman2002-lip": _Entry(
            "roitman2002_lip_rates",
            "Mean LIP rates (Hz) in the reaction-time task, before correct choices of the target in "
            "the response field.",
            _ROITMAN,
        ),
        "roitman2002-lip-by-monkey": _Entry(
            "roitman2002_lip_by_monkey", "Those rates for each monkey, B and N.", _ROITMAN
        ),
        "roitman2002-delay": _Entry(
            "roitman2002_delay_rates",
            "Mean LIP rates (Hz) in the task with a delay, for choices in and out of the response field.",
            _ROITMAN,
        ),
        "roitman2002-delay-slopes": _Entry(
            "roitman2002_delay_slopes",
            "Those rates' slopes on coherence (Hz per 100%) in each half second, with 95% intervals.",
            _ROITMAN,
        ),
        "wong2006-times": _Entry(
            "wong2006_times",
            "The reduced model's mean reaction time (s) on correct trials.",
            f"Wong & Wang (2006), J Neurosci 26:1314, Fig. 3. {_DIGITISED}",
        ),
        "sharma2016-fig2": _Entry(
            "sharma2016_fig2_digitised",
            "One trial's decoded values, as means over 25 ms.",
            f"{_SHARMA}, Fig. 2. {_DIGITISED}",
            _in_seconds,
        ),
        "sharma2016-fig3": _Entry(
            "sharma2016_fig3_digitised",
            "The share of choices to the right or green (p_plus), for their model, monkey A and Mante's RNN.",
            f"{_SHARMA}, Fig. 3. {_DIGITISED}",
            _as_shares,
        ),
        "sharma2016-trajectories": _Entry(
            "sharma2016_fig4_fig5_digitised",
            "Their model's paths: x is the choice axis, and y the panel's other one.",
            f"{_SHARMA}, Figs 4 and 5. The markers were located by a model. {_DIGITISED}",
            _in_seconds,
        ),
        "mante2013-trajectories": _Entry(
            "mante2013_fig2_monkeyA_trajectories",
            "Monkey A's paths on correct trials: x is the choice axis, and y the panel's other one.",
            f"{_MANTE}, Fig. 2a-f. {_DIGITISED}",
            _as_paths("y_proj"),
        ),
        "mante2013-rnn": _Entry(
            "mante2013_rnn_timecourses",
            "Their trained network's paths: x is the choice axis, and y the colour's. Times are ±0.05 s.",
            f"{_MANTE}, Extended Data Fig. 9. {_DIGITISED}",
            _as_paths("colour_proj"),
        ),
        "cisek2006-table-s1": _Entry(
            "cisek2006_table_s1",
            "Each parameter's starting value, and the range in which the walk succeeded.",
            "Cisek (2006), J Neurosci 26:9761, supplement, Table S1.",
        ),
        "cisek2009-tokens": _Entry(
            "cisek2009_tokens",
            "People's accuracy and times (s) in the tokens task, by person, block and kind of trial.",
            "Computed from the data of Paul Cisek's laboratory (Cisek, Puskas & El-Murr 2009).",
        ),
        "noorbaloochi2015-rewards": _Entry(
            "noorbaloochi2015_rewards",
            "People's trials (n) and rightward choices under unequal rewards.",
            "Computed from the data of Noorbaloochi, Sharon & McClelland (2015).",
        ),
    }
)


@overload
def published() -> list[str]: ...
@overload
def published(name: str) -> pd.DataFrame: ...
def published(name: str | None = None) -> pd.DataFrame | list[str]:
    """A table of other people's numbers; without a `name`, the names of all of them.

    The table's `attrs["about"]` says what it holds, and `attrs["source"]` whom to credit.

    >>> published("cisek2006-table-s1").attrs["source"]
    'Cisek (2006), J Neurosci 26:9761, supplement, Table S1.'
    """
    if name is None:
        return list(_ENTRIES)
    check_choice("table", name, _ENTRIES)
    table = _read(name).copy()
    table.attrs = {"about": _ENTRIES[name].about, "source": _ENTRIES[name].source}
    return table


@cache
def _read(name: str) -> pd.DataFrame:
    return _ENTRIES[name].tidy(pd.read_csv(_DATA / f"{_ENTRIES[name].file}.csv", encoding="utf-8"))
