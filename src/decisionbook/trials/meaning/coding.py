"""From a lab's coding of choices, answers and accuracy to signed coherence, choice and correct."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials.columns import listing
from decisionbook.trials.log import Log
from decisionbook.trials.table import trial_table


def _signs(positive: str, negative: str) -> dict[str, int]:
    return dict.fromkeys(positive.split(), 1) | dict.fromkeys(negative.split(), -1)


_SIDES = _signs(
    "right r rightward rightarrow arrowright up upper upward true yes",
    "left l leftward leftarrow arrowleft down lower downward false no",
)
_ACCURACY = _signs(
    "1 true t yes y correct right hit wahr vrai",
    "0 -1 false f no n error incorrect wrong miss falsch faux",
)


def is_accuracy(labels: pd.Series) -> bool:
    """Whether most cells say right or wrong."""
    return bool(labels.dropna().isin(_ACCURACY).mean() > 0.7)


def hits(labels: pd.Series) -> pd.Series:
    return labels.map(_ACCURACY).astype(float) > 0


def agreement(correct: pd.Series, choice: pd.Series, stimulus: pd.Series) -> float:
    """The share of rows on which accuracy says whether the choice is the stimulus."""
    hit = correct.map(_ACCURACY).astype(float)
    known = hit.notna() & choice.notna() & stimulus.notna()
    return float(((choice == stimulus) == (hit > 0))[known].mean())


def accuracy(labels: pd.Series, answered: pd.Series) -> pd.Series:
    """+1 for correct and -1 for wrong."""
    found = set(labels[answered].dropna())
    if not found <= _ACCURACY.keys() or {"0", "-1"} <= found:
        raise InputError(
            f"column {labels.name!r} holds {listing(sorted(found), 6)}, not 1 and 0; name a code for no "
            "response with --missing, or another column (or none) with --correct-column, or recode it "
            "with --derive"
        )
    return labels.map({label: _ACCURACY[label] for label in found}).astype(float)


def sides(
    labels: pd.Series, answered: pd.Series, positive: str | None, role: str
) -> tuple[dict[str, int], bool]:
    """The side of each label, and whether that is known or only taken from the alphabet."""
    found = sorted(set(labels[answered].dropna()))
    if len(found) > 2:
        raise InputError(
            f"column {labels.name!r} has {len(found)} values ({listing(found, 6)}) and not two; name "
            f"a code for no response with --missing, or another column (or none) with --{role}-column, or "
            "select rows with --where"
        )
    if positive is not None and (positive in found or role == "choice"):
        if positive not in found and len(found) == 2:
            raise InputError(f"--positive-choice must be one of {found}, not {positive!r}")
        return {label: 1 if label == positive else -1 for label in found}, True
    if set(found) <= _SIDES.keys() and len({_SIDES[label] for label in found}) == len(found):
        return {label: _SIDES[label] for label in found}, True
    numbers = pd.to_numeric(pd.Series(found, found, object), errors="coerce")
    if len(found) == 2 and numbers.notna().all():
        return {numbers.idxmin(): -1, numbers.idxmax(): 1}, True
    return dict(zip(found, (1, -1) if len(found) == 1 else (-1, 1), strict=False)), False


def code(
    coherence: pd.Series,
    labels: Mapping[str, pd.Series],
    answered: pd.Series,
    positive: str | None,
    signed: bool,
    log: Log,
) -> pd.DataFrame:
    """The columns `coherence`, `choice` and `correct`. Coherence is NaN where a trial cannot be scored."""
    signed, sure = signed or bool((coherence < 0).any()), False
    choice: pd.Series = None
    mapping: dict[str, int] = {}
    if "choice" in labels:
        mapping, sure = sides(labels["choice"], answered, positive, "choice")
        choice = labels["choice"].map(mapping).astype(float)
    side = np.sign(coherence).replace(0, np.nan) if signed else None
    if "correct" in labels:
        hit = accuracy(labels["correct"], answered)
        log.note(f"Accuracy is column {labels['correct'].name!r}.")
        if side is None and "stimulus" in labels:
            side = _stimulus_sides(labels["stimulus"], answered, mapping, log)[0]
            side = side.mask(coherence == 0)  # where the reward may have been drawn by lot
        side, choice = _from_accuracy(hit, side, choice, mapping, positive, log)
    else:
        side = _answers(side, labels, answered, mapping, sure, log)
    if mapping:
        log.note(f"Choice is column {labels['choice'].name!r}: {_meanings(mapping)}.")
    by_lot = side.isna() & (coherence == 0)
    if (by_lot & choice.notna()).any():
        log.note("At zero coherence the correct side was drawn by lot.")
    unscored = side.isna() & choice.notna() & ~by_lot
    table = trial_table(
        side.fillna(0).to_numpy(copy=True), choice.fillna(0).to_numpy(), seed=0
    ).set_axis(side.index)
    value = coherence if signed else coherence * side.fillna(1)
    return table.assign(coherence=value.mask(unscored) + 0)


def _from_accuracy(
    hit: pd.Series,
    side: pd.Series | None,
    choice: pd.Series | None,
    mapping: dict[str, int],
    positive: str | None,
    log: Log,
) -> tuple[pd.Series, pd.Series]:
    """The correct side and the choice. Accuracy is trusted over the choice's coding."""
    if choice is None:
        log.sided = side is not None
        if side is None:
            log.note("No column gives the side, so +1 stands for the correct one.")
        side = pd.Series(1.0, hit.index) if side is None else side.fillna(1)
        return side, side * hit
    if side is None:
        log.note(
            "No column gives the correct side, so it was inferred from the response and its accuracy. "
            "If errors had to be corrected, that is wrong; give --stimulus-column and --choice-column none."
        )
        return choice * hit, choice
    if positive is None and (side * hit * choice).mean() < 0:
        mapping.update({label: -sign for label, sign in mapping.items()})
        choice = -choice
    _check_agreement(side * hit * choice, str(hit.name), log)
    side = side.fillna(choice * hit)
    return side, (side * hit).fillna(choice).where(choice.notna())


def _check_agreement(agreement: pd.Series, name: str, log: Log) -> None:
    clashes, rows = int((agreement < 0).sum()), int(agreement.count())
    fact = f"on {clashes:,} of {rows:,} rows the choice and the correct side contradict column {name!r}"
    if clashes >= max(3, 0.05 * rows):
        log.refuse(
            f"{fact}; if keys or sides change, give --by or --where, or else pass over the column "
            "at fault, as with --correct-column none or --choice-column none"
        )
    elif clashes:
        log.warn(f"{fact}, which was followed")


def _answers(
    side: pd.Series | None,
    labels: Mapping[str, pd.Series],
    answered: pd.Series,
    mapping: dict[str, int],
    sure: bool,
    log: Log,
) -> pd.Series:
    """The correct side, from the coherence's sign or from the stimulus."""
    stimulus, name = labels.get("stimulus"), labels["choice"].name
    alike = stimulus is not None and set(stimulus[answered].dropna()) <= mapping.keys()
    if not (sure or (alike and side is None)):
        raise InputError(
            f"column {name!r} holds {list(mapping)}; say which is positive with --positive-choice"
        )
    if side is not None:
        shown = stimulus.map(mapping).astype(float) if stimulus is not None and alike else None
        return side.fillna(shown) if shown is not None and (shown * side).min() > 0 else side
    if stimulus is None:
        raise InputError(
            f"coherence has no sign, so {name!r} cannot be scored; give --stimulus-column, "
            f"or --correct-column {name} if it codes accuracy, or sign it with --derive"
        )
    shown, known = _stimulus_sides(stimulus, answered, mapping, log)
    if not known:
        raise InputError(
            f"the stimuli in column {stimulus.name!r} cannot be matched to the choices; give "
            "--correct-column, or make one with --derive"
        )
    return shown


def _stimulus_sides(
    stimulus: pd.Series, answered: pd.Series, mapping: dict[str, int], log: Log
) -> tuple[pd.Series, bool]:
    """The side that each stimulus asks for, and whether that is known."""
    found = stimulus[answered].dropna().unique()
    numbers = pd.to_numeric(pd.Series(found, found, object), errors="coerce")
    if mapping and set(found) <= mapping.keys():
        own, known = mapping, True
    elif len(found) > 2 and numbers.notna().all() and numbers.min() < 0 < numbers.max():
        log.note(f"The correct side is the sign of column {stimulus.name!r}.")
        return stimulus.map(np.sign(numbers).replace(0, np.nan)).astype(float), True
    else:
        own, known = sides(stimulus, answered, None, "stimulus")
    log.note(f"The correct side is column {stimulus.name!r}: {_meanings(own)}.")
    return stimulus.map(own).astype(float), known


def _meanings(mapping: dict[str, int]) -> str:
    return " and ".join(f"{label!r} is {sign:+d}" for label, sign in mapping.items())
