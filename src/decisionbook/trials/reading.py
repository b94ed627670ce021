"""Reading a lab's trial table."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.trials import coding, columns, formats, units
from decisionbook.trials.cells import Column
from decisionbook.trials.table import check_coherences


def read_trials(
    source: str | PathLike[str] | pd.DataFrame,
    *,
    column_names: Mapping[str, str] | None = None,
    coherence_unit: str | None = None,
    rt_unit: str | None = None,
    constant_coherence: float | None = None,
    positive_choice: str | None = None,
    missing: Sequence[str] = (),
    subject: str | None = None,
    min_rt: float | None = None,
    max_rt: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """A trial table from CSV, TSV, spaced text, a workbook, a MATLAB file or a DataFrame.

    `column_names` maps any of coherence, rt, choice, correct, stimulus and subject to a column's
    name; the other options are the command line's flags. Trials without a response keep their rows.
    The result's `attrs["notes"]` says what was inferred, and `attrs["dropped"]` counts the rows
    that were left out, by reason.

    >>> lab = pd.DataFrame({"Coh (%)": [-12.8, 51.2], "Resp": ["left", "left"], "RT": [640, 410]})
    >>> read_trials(lab).to_dict("list")
    {'coherence': [-0.128, 0.512], 'choice': [-1, -1], 'correct': [1, 0], 'rt': [0.64, 0.41]}
    """
    reading = (column_names, coherence_unit, rt_unit, constant_coherence, positive_choice, missing)
    table, notes = _read(source, *reading, encoding, sheet)
    return _finish(_of_subject(table, subject, notes), notes, min_rt, max_rt)


def read_groups(
    source: Path,
    by_subject: bool,
    subject: str | None,
    min_rt: float | None,
    max_rt: float | None,
    **reading: Any,
) -> dict[str, pd.DataFrame]:
    """What `read_trials` gives for each subject, or for all under the key "", from one reading."""
    table, notes = _read(source, **reading)
    if not by_subject:
        return {"": _finish(_of_subject(table, subject, notes), notes, min_rt, max_rt)}
    _check_subjects(table)
    groups = (table if subject is None else _of_subject(table, subject, notes)).groupby(
        "subject", sort=False
    )
    return {name or "(blank)": _finish(rows, notes, min_rt, max_rt) for name, rows in groups}


def _read(
    source: str | PathLike[str] | pd.DataFrame,
    column_names: Mapping[str, str] | None,
    coherence_unit: str | None,
    rt_unit: str | None,
    constant_coherence: float | None,
    positive_choice: str | None,
    missing: Sequence[str],
    encoding: str | None,
    sheet: str | None,
) -> tuple[pd.DataFrame, list[str]]:
    given, notes = dict(column_names or {}), list[str]()
    for role in given:
        check_choice("role of a column", role, columns.NAMES)
    if constant_coherence is not None:
        given["coherence"] = "none"
    raw = (
        source
        if isinstance(source, pd.DataFrame)
        else formats.load(Path(source), given, encoding, sheet, notes)
    )
    formats.check_size(len(raw))
    cells = _select(raw, given, notes)
    codes = [missing] if isinstance(missing, str) else [str(code) for code in missing]
    # A 0 or 1 that marks no response is still a coherence, an accuracy or a stimulus.
    others = [code for code in codes if code.strip() not in ("0", "1")]
    found = {
        role: Column(cells[role], codes if role in ("choice", "rt") else others) for role in cells
    }
    if "coherence" in found:
        coherence = units.coherence(found["coherence"], coherence_unit, notes)
    elif constant_coherence is not None:
        coherence = pd.Series(
            abs(check_coherences(constant_coherence)[0]), next(iter(cells.values())).index
        )
    else:
        raise InputError(
            f"no column holds the coherence (there are {columns.listing(list(map(str, raw.columns)))}); "
            "give --coherence-column, or --constant-coherence if it never varies"
        )
    rt = units.seconds(found["rt"], rt_unit, notes) if "rt" in found else None
    table = _assemble(coherence, rt, found, positive_choice, notes)
    if "subject" in cells:
        table["subject"] = _subjects(cells["subject"])
    return table, notes


def _select(raw: pd.DataFrame, given: Mapping[str, str], notes: list[str]) -> dict[str, pd.Series]:
    """Each role's column, without empty rows, remarks and repeated headers."""
    names = [str(name) for name in raw.columns]
    places = columns.assign(names, given)
    if not places:
        raise InputError(
            f"no column has a known name (there are {columns.listing(names)}); "
            "give --coherence-column, --choice-column and --rt-column"
        )
    raw = raw if raw.index.is_unique else raw.reset_index(drop=True)
    filled = sum(_filled(raw.iloc[:, n]) for n in range(len(names)))
    first = next(iter(places.values()))
    lone = raw[filled == 1].astype(str).stack().dropna()
    remarks = lone[
        lone.str.contains(r"[^\W\d_]{3}|^\W{3}") & (lone.str.lower() != "nan")
    ].index.get_level_values(0)
    top = raw[filled > 0][:1].astype(str)
    if not any(char.isdigit() for cell in top.to_numpy().flat for char in str(cell)):
        remarks = remarks.append(top.index)  # a second header row, such as of units
    other = raw.index.isin(remarks) | (raw.iloc[:, first].astype(object) == names[first])
    if other.any():
        notes.append(f"{other.sum():,} rows are remarks or headers, and are not trials.")
    raw = raw[(filled > 0) & ~other]
    if raw.empty:
        raise InputError("the table has no trials; it needs a row a trial under its column names")
    return {role: raw.iloc[:, place].rename(names[place]) for role, place in places.items()}


def _filled(column: pd.Series) -> pd.Series:
    return (column.notna() & ~column.isin(["", " "])).astype(int)


def _is_hddm(found: Mapping[str, Column]) -> bool:
    names = {role: column.name.lower() for role, column in found.items()}
    return (names.get("subject"), names.get("choice"), names.get("correct")) == (
        "subj_idx",
        "response",
        None,
    )


def _assemble(
    coherence: pd.Series,
    rt: pd.Series | None,
    found: Mapping[str, Column],
    positive: str | None,
    notes: list[str],
) -> pd.DataFrame:
    labels = {
        role: found[role].labels() for role in ("choice", "correct", "stimulus") if role in found
    }
    if _is_hddm(found) and rt is not None:
        if ((rt < 0) == (labels["choice"] == "0")).all():  # HDDM may flip the times of errors
            rt = rt.abs()
        two_stimuli = "stimulus" in labels and labels["stimulus"].nunique() <= 2
        if not two_stimuli and not (coherence < 0).any():
            labels = {"correct": labels["choice"]}
            notes.append("The layout is HDDM's, where the response codes accuracy.")
    answered = coherence.notna() & (True if rt is None else rt > 0)
    if positive is not None:
        positive = Column(pd.Series([positive])).labels()[0]
    table = coding.code(coherence, labels, answered, positive, notes)
    if rt is None:
        notes.append("No column holds reaction times (--rt-column names one).")
        return table
    if "choice" not in labels:  # a miss that was scored as an error
        table.loc[~(rt > 0) & (table["correct"].fillna(0) == 0), ["choice", "correct"]] = pd.NA
    return table.assign(rt=rt.where(table["choice"].notna()))


def _subjects(cells: pd.Series) -> pd.Series:
    names = {
        cell: "" if pd.isna(cell) else str(cell).strip().removesuffix(".0")
        for cell in cells.unique()
    }
    return cells.map(names).fillna("").astype(str)


def _check_subjects(table: pd.DataFrame) -> None:
    if "subject" not in table:
        raise InputError("no column names the subjects; give --subject-column")


def _of_subject(table: pd.DataFrame, subject: str | None, notes: list[str]) -> pd.DataFrame:
    if subject is None:
        if "subject" in table and (count := table["subject"].nunique()) > 1:
            notes.append(f"There are {count} subjects (see --subject and --by-subject).")
        return table
    _check_subjects(table)
    check_choice("subject", str(subject), table["subject"].unique())
    return table[table["subject"] == str(subject)]


def _finish(
    table: pd.DataFrame, notes: list[str], min_rt: float | None, max_rt: float | None
) -> pd.DataFrame:
    faults = {"no coherence or no correct side": table["coherence"].isna()}
    if "rt" in table:
        faults["a response without a positive time"] = table["choice"].notna() & ~(table["rt"] > 0)
    for flag, limit, sign in (("--min-rt", min_rt, -1), ("--max-rt", max_rt, 1)):
        if limit is not None:
            if "rt" not in table or not 0 <= limit <= 100:
                raise InputError(
                    f"{flag} needs reaction times, and a limit in seconds from 0 to 100"
                )
            faults[f"a time beyond {flag}"] = sign * (table["rt"] - limit) >= 0
    dropped, kept = {}, pd.Series(True, table.index)
    for reason, rows in faults.items():
        dropped[reason], kept = int((rows & kept).sum()), kept & ~rows
    dropped = {reason: count for reason, count in dropped.items() if count}
    if not table["choice"][kept].notna().any():
        raise InputError(
            f"no trial with a response is left (dropped: {dropped or 'none'}); "
            "if a column is empty, pass over it as with --choice-column none"
        )
    table = table[kept].reset_index(drop=True)
    table.attrs = {"notes": notes, "dropped": dropped}
    return table
