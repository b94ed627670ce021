"""Evidence that changes within a trial: reading its columns, and finding them in a trial table."""

import re
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials import columns
from decisionbook.trials.cells import Column
from decisionbook.trials.log import Log
from decisionbook.trials.meaning.roles import Roles
from decisionbook.trials.request import Request

DURATION, _SUM = "sample_duration", "sum of the samples"
_SHORTEST, _LONGEST = 0.004, 60  # s: a sample, and a trial
MOST_SAMPLES = 2000  # a trial; the regression on them costs their cube
GAP = 0.5  # of a sample's duration; the circuit takes a shorter pause for jitter in the log
_JITTER = 0.25  # of a sample's duration, by which a logged onset may come early


class Sequences(NamedTuple):
    """Trials × samples, with NaN after a trial's end. Onsets are in s from the first sample's."""

    evidence: np.ndarray
    onsets: np.ndarray
    duration: float

    @property
    def ends(self) -> np.ndarray:
        return np.nanmax(self.onsets, axis=1) + self.duration


def is_sampled(trials: object) -> bool:
    return isinstance(trials, pd.DataFrame) and DURATION in trials and "sample_1" in trials


def sample_columns(trials: pd.DataFrame) -> pd.DataFrame:
    return trials.filter(regex=rf"^((sample|onset)_\d+|{DURATION})$")


def sequences_of(trials: pd.DataFrame) -> Sequences:
    """From the columns `sample_1`, `sample_2` and on, `sample_duration`, and any `onset_1` and on."""
    evidence, onsets = (trials[_matching(trials, f"{kind}_[0-9]*")] for kind in ("sample", "onset"))
    if evidence.shape[1] > MOST_SAMPLES:
        raise InputError(f"a trial may have {MOST_SAMPLES:,} samples; average neighbouring ones")
    if trials[DURATION].nunique(dropna=False) != 1:
        raise InputError(f"{DURATION} must be the same on every trial")
    try:
        return _checked(
            evidence.astype(float), onsets.astype(float), float(trials[DURATION].iloc[0])
        )
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("samples, their onsets and their duration must be numbers") from None


def level_of(totals: Any) -> Any:
    """What stands for the coherence of trials with these sums of samples: tenths of the largest."""
    largest = np.nanmax(np.abs(totals)) or 1
    return np.sign(totals) * np.ceil(10 * np.abs(totals) / largest) / 10


def _matching(table: pd.DataFrame, pattern: str) -> list[str]:
    """In natural order, where 2 comes before 10."""
    names = [name for name in table if fnmatchcase(str(name).lower(), pattern.lower())]
    return sorted(
        names, key=lambda name: re.sub(r"\d+", lambda run: run[0].zfill(20), name.lower())
    )


def _checked(evidence: pd.DataFrame, onsets: pd.DataFrame, duration: float) -> Sequences:
    def refuse(faults: np.ndarray, table: pd.DataFrame, words: str) -> None:
        for row, column in np.argwhere(faults)[:1]:
            raise InputError(f"row {table.index[row]}: column {table.columns[column]!r} {words}")

    if not _SHORTEST <= duration <= _LONGEST:
        raise InputError(f"--sample-duration is in seconds, from {_SHORTEST} to {_LONGEST}")
    shown = evidence.notna().to_numpy()
    needed = np.logical_or.accumulate(shown[:, ::-1], axis=1)[:, ::-1] | (
        np.arange(shown.shape[1]) == 0
    )
    advice = "only a trial's last samples may be; write 0 for no evidence, or use --where"
    refuse(needed & ~shown, evidence, f"is blank, and {advice}")
    refuse(np.isinf(evidence.to_numpy()), evidence, "is infinite")
    times = np.broadcast_to(duration * np.arange(shown.shape[1]), shown.shape)
    if onsets.shape[1]:
        if onsets.shape[1] != shown.shape[1]:
            raise InputError(
                f"there are {shown.shape[1]} columns of samples, but {onsets.shape[1]} of onsets"
            )
        times = onsets.to_numpy() - onsets.to_numpy()[:, :1]
        refuse(shown & ~np.isfinite(onsets.to_numpy()), onsets, "has no onset for its sample")
        early = np.diff(times, prepend=-np.inf) < (1 - _JITTER) * duration
        refuse(
            shown & early, onsets, f"comes before the sample of {duration:g} s before it has ended"
        )
    late = f"ends over {_LONGEST} s into its trial; onsets and the duration are in seconds"
    refuse(shown & (times + duration > _LONGEST), evidence, late)
    return Sequences(evidence.to_numpy(), np.where(shown, times, np.nan), duration)


def split_off(
    raw: pd.DataFrame, request: Request, log: Log
) -> tuple[pd.DataFrame, Request, pd.DataFrame]:
    """The other columns with the samples' sum, the request that scores by it, and the samples."""
    evidence, onsets = (
        _numbers(raw, pattern, flag, request)
        for pattern, flag in (
            (request.samples, "--samples"),
            (request.sample_onsets, "--sample-onsets"),
        )
    )
    if both := evidence.columns.intersection(onsets.columns).tolist():
        raise InputError(f"--samples and --sample-onsets both match {columns.listing(both, 3)}")
    rest = raw.drop(columns=[*evidence, *onsets])
    if (choice := Roles(rest, request).one("choice")) is None:
        raise InputError(
            "--samples needs the side of each choice; give --choice-column, or --derive it"
        )
    used = evidence.notna().any(axis=1) | ~choice.blank()  # other rows are no trials
    found = _checked(evidence[used], onsets[used], request.sample_duration or 0)
    total = evidence.sum(axis=1).round(9).where(used)
    if not total.abs().max():
        raise InputError(
            f"the samples in {columns.listing(evidence, 3)} add up to 0 on every trial"
        )
    log.note(
        f"The samples are columns {evidence.columns[0]!r} to {evidence.columns[-1]!r}, of "
        f"{found.duration:g} s each. Their sum stands for the coherence, in tenths of the largest "
        "sum, and for the correct side."
    )
    roles = {"coherence": _SUM, "choice": choice.name, "correct": "none", "stimulus": "none"}
    plain = replace(request, samples=None, sample_duration=None, sample_onsets=None)
    scoring = replace(plain.naming(**roles), coherence_unit="fraction", signed=True)
    parts = {"sample": found.evidence} | ({"onset": found.onsets} if onsets.shape[1] else {})
    table = pd.DataFrame(
        {f"{kind}_{n}": cells for kind, part in parts.items() for n, cells in enumerate(part.T, 1)},
        raw.index[used],
    )
    return (
        rest.assign(**{_SUM: level_of(total)}),
        scoring,
        table.assign(**{DURATION: found.duration}),
    )


def _numbers(raw: pd.DataFrame, pattern: str | None, flag: str, request: Request) -> pd.DataFrame:
    names = _matching(raw, pattern) if pattern else []
    if pattern and not names:
        raise InputError(f"{flag} {pattern!r} matches no column; there are {columns.on_offer(raw)}")
    if len(names) > MOST_SAMPLES:
        raise InputError(
            f"{flag} matches {len(names):,} columns, and {MOST_SAMPLES:,} is the most; "
            "average neighbouring samples into fewer and longer ones"
        )
    cells = raw[names]
    with suppress(InputError):  # as one long column, since each costs milliseconds
        numbers = Column(pd.Series(cells.to_numpy().ravel()), request.codes()).numbers()
        return pd.DataFrame(numbers.to_numpy().reshape(cells.shape), raw.index, names)
    by_name = {name: Column(raw[name], request.codes()).numbers() for name in names}  # says where
    return pd.DataFrame(by_name, raw.index)
