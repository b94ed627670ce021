"""A trial table, checked, in the form that a fit uses."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.fitting import viewing
from decisionbook.fitting.cuts import Cuts, declared, evident
from decisionbook.fitting.design import Design
from decisionbook.fitting.pooling import check_one_subject
from decisionbook.fitting.viewing import LONGEST, USUAL_DURATION
from decisionbook.trials.samples import is_sampled, sample_columns
from decisionbook.trials.table import check_coherences, decided

FEWEST_TRIALS = 20
GIVEN = "given "  # before the name of a column that is carried along as it came
_MOST_CONDITIONS = 36


class Prepared(NamedTuple):
    """`table` has the correct `side`, the `coherence` signed by it, and `choice`.

    It also has any `rt`, `duration` or samples, and labels under each varied parameter.
    """

    table: pd.DataFrame
    declared: Cuts = Cuts()
    cuts: Cuts = Cuts()  # those, and any that only the times show
    outside: int = 0  # trials that failed the cuts which the fit was asked to make


def prepare(trials: pd.DataFrame, design: Design) -> Prepared:
    timed = isinstance(trials, pd.DataFrame) and "rt" in trials
    if decided(trials, "coherence", *["rt"] * (timed and not is_sampled(trials)), "correct").empty:
        raise InputError(f"a fit needs at least {FEWEST_TRIALS} trials with a response")
    if not timed and design.cuts != Cuts():
        raise InputError("--min-rt and --max-rt need reaction times; give --rt-column")
    kept = trials[~design.cuts.fail(trials["rt"])] if timed else trials
    if kept["correct"].isna().all():
        raise InputError(f"no trial with a response passes {design.cuts}; the cuts are in s")
    table = _choices(kept).join(_conditions(kept, design))
    if not design.pool:
        check_one_subject(kept, set(design.vary.values()))
    if is_sampled(kept):
        found = _with_samples(table, kept, design)
    elif timed:
        found = _with_times(table, kept, design)
    else:
        found = _with_durations(table, kept, design)
    return found._replace(outside=len(trials) - len(kept))


def _choices(trials: pd.DataFrame) -> pd.DataFrame:
    decided(trials, "choice")
    coherence = check_coherences(trials["coherence"])
    correct = trials["correct"].to_numpy(float, na_value=np.nan)
    choice = trials["choice"].to_numpy(float, na_value=np.nan)
    if np.isnan(choice[~np.isnan(correct)]).any():
        raise InputError("a trial that is correct or wrong needs a choice")
    side = np.where(np.isnan(correct), np.sign(coherence), choice * (2 * correct - 1))
    return pd.DataFrame(
        {
            "side": side,
            "coherence": side * np.abs(coherence) + 0.0,  # which turns -0 into 0
            "choice": np.where(np.isnan(correct), np.nan, choice),
        }
    )


def _conditions(trials: pd.DataFrame, design: Design) -> pd.DataFrame:
    table = pd.DataFrame(index=range(len(trials)))
    for name, column in design.vary.items():
        table[name] = _labels(trials, column)
        table[GIVEN + column] = trials[column].array
    return table


def _labels(trials: pd.DataFrame, column: str) -> np.ndarray:
    check_choice("column", column, [str(name) for name in trials])
    cells = trials[column]
    labels = cells.astype(str).str.strip().str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)
    if blank := (cells.isna() | (labels == "")).sum():
        raise InputError(f"{column} is blank on {blank:,} trials; leave them out with --where")
    return labels.to_numpy()


def _with_samples(table: pd.DataFrame, trials: pd.DataFrame, design: Design) -> Prepared:
    if design.urgency or design.drift_sd or design.deadline or design.duration:
        raise InputError(
            "--urgency, --drift-sd, --deadline and --duration do not go with --samples"
        )
    if "rt" in trials:
        viewing.check_samples_were_seen(trials)
    samples = sample_columns(trials).reset_index(drop=True)
    return Prepared(table.join(samples).dropna(subset="choice"))


def _with_times(table: pd.DataFrame, trials: pd.DataFrame, design: Design) -> Prepared:
    times = trials["rt"].to_numpy(float, na_value=np.nan)
    table = table.assign(rt=np.where(table["choice"].isna(), np.nan, times))
    _check_times(table["rt"], design)
    cuts = declared(trials, design.cuts)
    if cuts.max_rt is not None and design.deadline is None:
        # After a cut, the longest time does not tell when an undecided trial ended.
        table = table.dropna(subset="choice")
    return Prepared(table, cuts, evident(table, cuts))


def _check_times(times: pd.Series, design: Design) -> None:
    if times.min() <= 0 or times.max() > LONGEST:
        raise InputError(
            f"reaction times must be from 0 to {LONGEST} s; give --min-rt, --max-rt or --rt-unit"
        )
    if design.deadline is not None and not times.max() <= design.deadline < np.inf:
        raise InputError(f"deadline must be at least the longest reaction time, {times.max():g} s")
    if design.duration is not None:
        raise InputError("duration is for choices without times; add --rt-column none")


def _with_durations(table: pd.DataFrame, trials: pd.DataFrame, design: Design) -> Prepared:
    if design.urgency or design.deadline is not None:
        raise InputError("urgency and deadline need reaction times; give --rt-column")
    answered = table["choice"].notna().to_numpy()
    table, trials = table[answered], trials[answered]
    if design.duration is None:
        viewing.check_no_durations(trials)
    elif isinstance(design.duration, str):
        table = table.assign(duration=viewing.durations(trials, design.duration))
        table[GIVEN + design.duration] = trials[design.duration].array
    return Prepared(table)


def check_enough(table: pd.DataFrame, design: Design) -> None:
    """Refuse a fit that these prepared trials cannot support."""
    if table["choice"].count() < FEWEST_TRIALS:
        raise InputError(
            f"a fit needs at least {FEWEST_TRIALS} trials with a response, "
            f"and there are {table['choice'].count()}"
        )
    if design.asks_for("bias") and design.fix.get("bias") != 0 and not has_sides(table):
        raise InputError("a bias needs the side of each choice; these trials give only accuracy")
    sizes = table["coherence"].abs()
    if not sizes.any() and "rt" not in table and not design.asks_for("bias"):
        raise InputError("choices at zero coherence alone tell only a bias; give --bias")
    if (
        design.asks_for("exponent")
        and "exponent" not in design.fix
        and sizes[sizes > 0].nunique() < 2
    ):
        raise InputError("an exponent needs at least two coherences above zero")
    for name, column in design.vary.items():
        for label in table.groupby(name)["choice"].count().loc[lambda count: count == 0].index:
            raise InputError(f"no trial with {column} {label} has a response; use --where")
    if design.vary and (count := table.groupby(list(design.vary)).ngroups) > _MOST_CONDITIONS:
        raise InputError(
            f"varying makes {count:,} conditions, and {_MOST_CONDITIONS} is the most; "
            "bin the column with --derive, or fit groups apart with --by"
        )


def has_sides(table: pd.DataFrame) -> bool:
    """If the correct side never changes, choices are only accuracy under another name."""
    return table.dropna(subset="choice")["side"].nunique() > 1


def notes_on(trials: pd.DataFrame, prepared: Prepared, design: Design) -> Iterator[str]:
    """What became of the `trials` as they were prepared."""
    table = prepared.table
    doubts = {f"Warning: {text}" for text in trials.attrs.get("warnings", [])}
    yield from (note for note in trials.attrs.get("notes", []) if note not in doubts)
    for reason, count in trials.attrs.get("dropped", {}).items():
        yield f"Dropped {count:,} rows: {reason}."
    if prepared.outside:
        yield f"Left out {prepared.outside:,} trials that fail {design.cuts}."
    if unused := len(trials) - prepared.outside - len(table):
        mend = "; with --max-rt they count only if --deadline is given" * ("rt" in table)
        yield f"Left out {unused:,} trials without a response{mend}."
    for said, seen in zip(prepared.declared, prepared.cuts, strict=True):
        if said != seen:
            yield f"The times break off at {seen:.3g} s, so they are taken to have been cut there."
    if is_sampled(table):
        unused_times = " The reaction times are left unused." * ("rt" in trials)
        yield f"The choice is read as each trial's last sample ends.{unused_times}"
    elif "rt" not in table:
        duration = design.duration or USUAL_DURATION
        when = f"each trial's {duration}" if isinstance(duration, str) else f"{duration:g} s"
        yield (
            f"Without times, only sensitivity can be fitted: the choice is read after {when} "
            "(--duration), and gddm is the same as ddm."
        )
