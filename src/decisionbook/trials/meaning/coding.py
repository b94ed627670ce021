"""From a lab's coding of choices, answers and accuracy to signed coherence, choice and correct."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError
from decisionbook.trials.cells import Column
from decisionbook.trials.columns import in_expression, listing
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
_NUMERALS = {3: "three", 4: "four", 5: "five", 6: "six", 8: "eight"}


class Cells(NamedTuple):
    """The coherence and, by role, the labels of the rows to be coded; and both on all rows given."""

    coherence: pd.Series
    labels: Mapping[str, pd.Series]
    everywhere: Mapping[str, pd.Series]
    signed: bool
    positive: str | None


def is_accuracy(labels: pd.Series) -> bool:
    """Whether most cells say right or wrong."""
    return bool(labels.dropna().isin(_ACCURACY).mean() > 0.7)


def hits(labels: pd.Series) -> pd.Series:
    return labels.map(_ACCURACY).astype(float) > 0


def inversion(correct: Column) -> str:
    """Advice on turning a column of errors into accuracy."""
    name = in_expression(correct.name)
    errors = sorted(correct.names()[correct.labels().map(_ACCURACY) == -1].unique())
    formula = f"1 - {name}" if errors == ["0"] else f"{name} in {errors}"
    return f'if keys were reversed or the column marks errors, give --derive "correct={formula}"'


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
    found: list[str], name: str, positive: str | None, role: str
) -> tuple[dict[str, int], bool]:
    """The side of each label, and whether that is known or only taken from the alphabet."""
    if len(found) > 2:
        raise InputError(
            f"column {name!r} has {len(found)} values ({listing(found, 6)}), as if there were "
            f"{_NUMERALS.get(len(found), len(found))} alternatives, and only tasks with two are read; "
            f"name a code for no response with --missing, or another column with --{role}-column"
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


def _labels_in_use(cells: Cells, role: str, answered: pd.Series) -> list[str]:
    """Those of all rows given, if they are two sides or have signs; or else these rows' own."""
    every = set(cells.everywhere[role].dropna())
    has_others = len(cells.everywhere[role]) > len(answered)
    if has_others and (len(every) == 2 or (role == "stimulus" and _has_signs(every))):
        return sorted(every)
    return sorted(set(cells.labels[role][answered].dropna()))


def _has_signs(labels: set[str]) -> bool:
    numbers = pd.to_numeric(pd.Series([*labels], dtype=object), errors="coerce")
    return len(labels) > 2 and numbers.notna().all() and numbers.min() < 0 < numbers.max()


def code(cells: Cells, answered: pd.Series, log: Log) -> pd.DataFrame:
    """The columns `coherence`, `choice` and `correct`. Coherence is NaN where a trial cannot be scored."""
    coherence = cells.coherence
    labels = cells.labels
    mapping, sure = _choices(cells, answered)
    choice: pd.Series = labels["choice"].map(mapping).astype(float) if "choice" in labels else None
    side = np.sign(coherence).replace(0, np.nan) if cells.signed else None
    if "correct" in labels:
        hit = accuracy(labels["correct"], answered)
        log.note(f"Accuracy is column {hit.name!r}.")
        if side is None and "stimulus" in labels:
            side = _stimulus_sides(cells, answered, mapping, log)[0]
            side = side.mask(coherence == 0)  # where the reward may have been drawn by lot
        if choice is not None and side is not None and _is_reversed(cells, side, choice, mapping):
            mapping = {label: -sign for label, sign in mapping.items()}
            choice = -choice
        side, choice = _from_accuracy(hit, side, choice, log)
    else:
        side = _answers(side, cells, answered, mapping, sure, log)
        log.mends["reverse"] = _reversal(cells, mapping)
    if mapping:
        log.note(f"Choice is column {labels['choice'].name!r}: {_meanings(mapping)}.")
    by_lot = side.isna() & (coherence == 0)
    if (by_lot & choice.notna()).any():
        log.note("At zero coherence the correct side was drawn by lot.")
    unscored = side.isna() & choice.notna() & ~by_lot
    table = trial_table(
        side.fillna(0).to_numpy(copy=True), choice.fillna(0).to_numpy(), seed=0
    ).set_axis(side.index)
    value = coherence if cells.signed else coherence * side.fillna(1)
    return table.assign(coherence=value.mask(unscored) + 0)


def _choices(cells: Cells, answered: pd.Series) -> tuple[dict[str, int], bool]:
    if "choice" not in cells.labels:
        return {}, False
    found = _labels_in_use(cells, "choice", answered)
    return sides(found, str(cells.labels["choice"].name), cells.positive, "choice")


def _is_reversed(cells: Cells, side: pd.Series, choice: pd.Series, mapping: dict[str, int]) -> bool:
    """Correct trials show which choice is which side: these rows' own, or else all rows'."""
    if cells.positive is not None:
        return False
    votes = (side * choice)[hits(cells.labels["correct"])].dropna()
    if votes.empty and cells.signed:
        every = cells.everywhere
        agree = np.sign(every["coherence"]) * every["choice"].map(mapping).astype(float)
        votes = agree[hits(every["correct"])]
    return bool(votes.sum() < 0)


def _reversal(cells: Cells, mapping: dict[str, int]) -> str:
    """Advice on turning every error into a correct trial, where no column holds the accuracy."""
    names = {role: in_expression(str(each.name)) for role, each in cells.labels.items()}
    negative = next((label for label, sign in mapping.items() if sign < 0), "")
    stimulus = cells.labels.get("stimulus")
    if not cells.signed and stimulus is not None and stimulus.dropna().isin(mapping).all():
        unlike = f"{names['choice']} != {names['stimulus']}"
        return f'if the coding is reversed, give --derive "correct={unlike}" --stimulus-column none'
    return f'the coding may be reversed; if so, give --positive-choice "{negative}"'


def _from_accuracy(
    hit: pd.Series, side: pd.Series | None, choice: pd.Series | None, log: Log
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
            "No column gives the correct side, so it was inferred from the response and its accuracy."
        )
        return choice * hit, choice
    _check_agreement(side * hit * choice, str(hit.name), log)
    side = side.fillna(choice * hit)
    return side, (side * hit).fillna(choice).where(choice.notna())


def _check_agreement(agreement: pd.Series, name: str, log: Log) -> None:
    clashes, rows = int((agreement < 0).sum()), int(agreement.count())
    fact = f"on {clashes:,} of {rows:,} rows the choice and the correct side contradict column {name!r}"
    if clashes >= max(3, 0.05 * rows):
        log.refuse(
            f"{fact}; if keys or sides change, read the parts apart with --by, or pass over the column "
            "at fault, as with --correct-column none or --choice-column none"
        )
    elif clashes:
        log.warn(f"{fact}, which was followed")


def _answers(
    side: pd.Series | None,
    cells: Cells,
    answered: pd.Series,
    mapping: dict[str, int],
    sure: bool,
    log: Log,
) -> pd.Series:
    """The correct side, from the coherence's sign or from the stimulus."""
    stimulus = cells.labels.get("stimulus")
    name = cells.labels["choice"].name
    if side is None and stimulus is None:
        if cells.coherence.any():
            raise InputError(
                f"no column gives the correct side, so {name!r} cannot be scored; name a signed "
                "strength with --coherence-column or the side with --stimulus-column, or give "
                f'--correct-column "{name}" if it codes accuracy'
            )
        side = cells.coherence * np.nan  # at zero coherence there is none
    alike = stimulus is not None and set(stimulus[answered].dropna()) <= mapping.keys()
    if not (sure or (alike and side is None)):
        either = " or ".join(f'--positive-choice "{label}"' for label in mapping)
        raise InputError(
            f"column {name!r} holds {list(mapping)}; say which is positive, with {either}"
        )
    if side is not None:
        shown = stimulus.map(mapping).astype(float) if stimulus is not None and alike else None
        return side.fillna(shown) if shown is not None and (shown * side).min() > 0 else side
    shown, known = _stimulus_sides(cells, answered, mapping, log)
    if not known:
        raise InputError(
            f"the stimuli in column {shown.name!r} cannot be matched to the choices; give "
            "--correct-column, or make one with --derive"
        )
    return shown


def _stimulus_sides(
    cells: Cells, answered: pd.Series, mapping: dict[str, int], log: Log
) -> tuple[pd.Series, bool]:
    """The side that each stimulus asks for, and whether that is known."""
    stimulus = cells.labels["stimulus"]
    found = _labels_in_use(cells, "stimulus", answered)
    if mapping and set(found) <= mapping.keys():
        own, known = mapping, True
    elif _has_signs(set(found)):
        log.note(f"The correct side is the sign of column {stimulus.name!r}.")
        signs = np.sign(pd.to_numeric(pd.Series(found, found, object)))
        return stimulus.map(signs.replace(0, np.nan)).astype(float), True
    else:
        own, known = sides(found, str(stimulus.name), None, "stimulus")
    log.note(f"The correct side is column {stimulus.name!r}: {_meanings(own)}.")
    return stimulus.map(own).astype(float), known


def _meanings(mapping: dict[str, int]) -> str:
    return " and ".join(f"{label!r} is {sign:+d}" for label, sign in mapping.items())
