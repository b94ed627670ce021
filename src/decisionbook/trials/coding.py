"""From a lab's coding of choices, answers and accuracy to signed coherence, choice and correct."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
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


def accuracy(labels: pd.Series, answered: pd.Series) -> pd.Series:
    """+1 for correct and -1 for wrong."""
    found = set(labels[answered].dropna())
    if not found <= _ACCURACY.keys() or {"0", "-1"} <= found:
        raise InputError(
            f"column {labels.name!r} holds {sorted(found)[:6]}, not 1 and 0; name a code for no response "
            "with --missing, or another column (or none) with --correct-column"
        )
    return labels.map({label: _ACCURACY[label] for label in found}).astype(float)


def sides(
    labels: pd.Series, answered: pd.Series, positive: str | None, role: str
) -> tuple[dict[str, int], bool]:
    """The side of each label, and whether that is known or only taken from the alphabet."""
    found = sorted(set(labels[answered].dropna()))
    if len(found) > 2:
        raise InputError(
            f"column {labels.name!r} has {len(found)} values ({', '.join(found[:6])}) and not two; name a code "
            f"for no response with --missing, or another column (or none) with --{role}-column"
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
    notes: list[str],
) -> pd.DataFrame:
    """The columns `coherence`, `choice` and `correct`. Coherence is NaN where a trial cannot be scored."""
    signed, choice, sure = bool((coherence < 0).any()), None, False
    mapping: dict[str, int] = {}
    if "choice" in labels:
        mapping, sure = sides(labels["choice"], answered, positive, "choice")
        choice = labels["choice"].map(mapping).astype(float)
    side = np.sign(coherence).replace(0, np.nan) if signed else None
    if "correct" in labels:
        hit = accuracy(labels["correct"], answered)
        notes.append(f"Accuracy is column {labels['correct'].name!r}.")
        side, choice = _from_accuracy(hit, side, choice, mapping, notes)
    elif choice is None:
        raise InputError(
            "no column holds the choice or its accuracy; give --choice-column or --correct-column"
        )
    else:
        side = _answers(side, labels, answered, mapping, sure, notes)
        _check_above_chance(side * choice, coherence, labels["choice"], positive)
    if mapping:
        meanings = " and ".join(f"{label!r} is {sign:+d}" for label, sign in mapping.items())
        notes.append(f"Choice is column {labels['choice'].name!r}: {meanings}.")
    by_lot = side.isna() & (coherence == 0)
    if (by_lot & choice.notna()).any():
        notes.append("At zero coherence the correct side was drawn by lot.")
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
    notes: list[str],
) -> tuple[pd.Series, pd.Series]:
    """The correct side and the choice. Accuracy is trusted over the choice's coding."""
    if choice is None:
        if side is None:
            notes.append("No column gives the side, so +1 stands for the correct one.")
        side = pd.Series(1.0, hit.index) if side is None else side.fillna(1)
        return side, side * hit
    if side is None:
        return choice * hit, choice
    if (side * hit * choice).mean() < 0:
        mapping.update({label: -sign for label, sign in mapping.items()})
        choice = -choice
    if clashes := int((side * hit * choice < 0).sum()):
        notes.append(
            f"On {clashes:,} rows choice and sign contradict the accuracy, which was followed."
        )
    side = side.fillna(choice * hit)
    return side, (side * hit).fillna(choice).where(choice.notna())


def _answers(
    side: pd.Series | None,
    labels: Mapping[str, pd.Series],
    answered: pd.Series,
    mapping: dict[str, int],
    sure: bool,
    notes: list[str],
) -> pd.Series:
    """The correct side, from the coherence's sign or from the stimulus."""
    stimulus, name = labels.get("stimulus"), labels["choice"].name
    alike = stimulus is not None and set(stimulus.dropna()) <= mapping.keys()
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
            f"or --correct-column {name} if it codes accuracy"
        )
    own, known = (mapping, True) if alike else sides(stimulus, answered, None, "stimulus")
    if not known:
        raise InputError(
            f"the stimuli {list(own)} cannot be matched to the choices; give --correct-column"
        )
    notes.append(f"The correct side is column {stimulus.name!r}: {own}.")
    return stimulus.map(own).astype(float)


def _check_above_chance(
    hit: pd.Series, coherence: pd.Series, labels: pd.Series, positive: str | None
) -> None:
    scored = hit[coherence != 0].dropna()
    if positive is None and scored.sum() < -3 * np.sqrt(len(scored)):
        raise InputError(
            f"as coded, {(scored < 0).mean():.0%} of choices are wrong, so column {labels.name!r} may be "
            "reversed; say which value is positive with --positive-choice"
        )
