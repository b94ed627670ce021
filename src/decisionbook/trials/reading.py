"""Reading a lab's trial table: gather cells, select rows, score them, and check the result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from decisionbook.errors import InputError, advising_keywords, in_keywords
from decisionbook.trials import carried, columns, selecting
from decisionbook.trials.cells import Column
from decisionbook.trials.files.stacking import FILE, Source, gather, naming_source
from decisionbook.trials.log import Log
from decisionbook.trials.meaning import checks, marks, timing
from decisionbook.trials.meaning.scoring import REASON, score
from decisionbook.trials.request import Request, as_list
from decisionbook.trials.samples import split_off

MOST_GROUPS = 1000
Groups: TypeAlias = dict[tuple[str, ...], pd.DataFrame | InputError]
_Joined: TypeAlias = dict[str, pd.DataFrame | InputError]  # by the values joined with commas


class _Rows(NamedTuple):
    """A source's rows: those kept, those that --where left out, and all others that were given."""

    kept: pd.DataFrame
    left_out: pd.DataFrame
    others: pd.DataFrame
    request: Request
    log: Log


@advising_keywords()
def read_trials(
    source: Source,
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
    header: bool = True,
    where: Sequence[str] = (),
    derive: Sequence[str] | Mapping[str, str] = (),
    keep: Sequence[str] = (),
    trust: bool = False,
    samples: str | None = None,
    sample_duration: float | None = None,
    sample_onsets: str | None = None,
) -> pd.DataFrame:
    """A trial table from `source`: a file, a list of files, a folder or a DataFrame.

    - `column_names` maps any of coherence, rt, choice, correct, stimulus and subject to a column's
      name, or to "none". `constant_coherence`, a fraction, stands in for a column.
    - `coherence_unit` is fraction, percent, permille or scaled, and `rt_unit` is s or ms.
    - `positive_choice` is the response that positive coherence asks for.
    - `missing` lists codes for no value.
    - `subject`, `min_rt` and `max_rt` (in s), and the conditions in `where` select rows.
      Units and codes are inferred from all rows, whichever are selected.
    - `derive` lists new columns as "NAME=EXPRESSION". Expressions are code, so write them yourself.
    - `keep` lists more columns to carry along, as text.
    - `encoding`, `sheet` and `header` say how to open the file.
    - `trust` accepts, with a warning, data that look misread.
    - `samples`, such as "pulse_*", matches columns of signed evidence that changes within a trial.
      Each lasts `sample_duration` seconds. They follow one another, unless `sample_onsets` matches
      columns of their times in s.

    Trials without a response keep their rows, and cuts on time become the columns `min_rt` and
    `max_rt`, which a fit allows for. The result's `attrs["notes"]` says what was inferred,
    `attrs["warnings"]` what is in doubt, and `attrs["dropped"]` counts the rows left out, by reason.
    `attrs["source"]` names the file.

    >>> lab = pd.DataFrame({"Coh (%)": [-12.8, 51.2], "Resp": ["left", "left"], "RT": [640, 410]})
    >>> read_trials(lab).to_dict("list")
    {'coherence': [-0.128, 0.512], 'choice': [-1, -1], 'correct': [1, 0], 'rt': [0.64, 0.41]}
    >>> read_trials(lab, where="RT > 500").attrs["dropped"]
    {'left out by --where': 1}
    """
    arguments = dict(locals())
    del arguments["source"]
    table = _whole(_select(source, Request(**arguments)))
    for kind in ("notes", "warnings"):
        table.attrs[kind] = [in_keywords(text) for text in table.attrs[kind]]
    if name := _name_of(source):
        table.attrs["source"] = name
    return table


def _name_of(source: Source) -> str:
    """Without its folder, since it may end up on a page."""
    if isinstance(source, pd.DataFrame):
        return source.attrs.get("source", "")
    paths = [source] if isinstance(source, str | PathLike) else source
    return columns.listing([Path(path).name for path in paths], 3)


def read_groups(source: Source, by: Sequence[str], **options: Any) -> Groups:
    """What `read_trials` gives for each group, or why it cannot, keyed by the values of `by`.

    Units and codes are inferred from all groups together, which have more to go by. If that fails,
    as where subjects use different keys, each group is read apart. Without `by` the key is ().
    """
    return read_together([source], by, **options)[0]


def read_together(sources: Sequence[Source], by: Sequence[str], **options: Any) -> list[Groups]:
    """`read_groups` for each source, such as fitted and held-out trials, in the units of all."""
    selected = []
    for source in sources:
        with naming_source(source):
            selected.append(_select(source, Request(**options), by))
    found: list[Groups] = []
    for source, rows in zip(sources, selected, strict=True):
        beside = [
            part for each in selected if each is not rows for part in (each.kept, each.others)
        ]
        rows = rows._replace(others=_joined([rows.others, *beside]))
        with naming_source(source):
            found.append(_groups(rows, by) if by else {(): _whole(rows)})
    return found


def _joined(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    filled = [part.astype(object) for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else parts[0]


def _whole(rows: _Rows) -> pd.DataFrame:
    return _finish(_interpret(rows), len(rows.left_out), rows.log)


def _groups(rows: _Rows, by: Sequence[str]) -> Groups:
    names = [selecting.column_for(rows.kept, name, "--by", rows.request) for name in by]
    keys = _keys(rows.kept, names)
    if keys.nunique() > MOST_GROUPS:
        raise InputError(f"--by makes {keys.nunique():,} groups; choose columns with few values")
    absent = _keys(rows.left_out, names).value_counts()
    if stray := len(rows.left_out) - absent.reindex(keys.unique()).sum():
        rows.log.note(f"{stray:,.0f} rows that --where left out are in no group.")
    joint = rows.log.copy()
    try:
        together = _interpret(rows._replace(log=joint), names, {'" --by "'.join(by): keys})
    except InputError as error:
        cause = str(error).partition("; ")[0]
        rows.log.warn(f"each group was read apart, because together {cause}")
        groups = _read_apart(rows, names, absent)
    else:
        groups = _each(
            together, keys, lambda key, own: _finish(own, int(absent.get(key, 0)), joint.copy())
        )
    first_rows = rows.kept[~keys.duplicated()]
    values = zip(*(Column(first_rows[name]).names() for name in names), strict=True)
    return {each: groups[",".join(each)] for each in values}


def _read_apart(rows: _Rows, names: Sequence[str], absent: pd.Series) -> _Joined:
    keys = _keys(rows.kept, names)
    other_keys = _keys(rows.others, names)

    def read(key: str, kept: pd.DataFrame) -> pd.DataFrame:
        own = rows._replace(kept=kept, others=rows.others[other_keys == key], log=rows.log.copy())
        return _finish(_interpret(own, names), int(absent.get(key, 0)), own.log)

    groups = _each(rows.kept, keys, read)
    # Groups that are each too small to show a fault may still show it together.
    if tables := [table for table in groups.values() if isinstance(table, pd.DataFrame)]:
        checks.accuracy(pd.concat(tables, ignore_index=True), rows.log.copy())
    return dict(zip(groups, carried.on_one_scale(*groups.values()), strict=True))


def _each(
    table: pd.DataFrame, keys: pd.Series, read: Callable[[str, pd.DataFrame], pd.DataFrame]
) -> _Joined:
    groups: _Joined = {}
    for key, rows in table.groupby(keys.to_numpy(), sort=False):
        try:
            groups[key] = read(key, rows)
        except InputError as error:
            groups[key] = error
    return groups


def _select(source: Source, request: Request, by: Sequence[str] = ()) -> _Rows:
    log = Log(request.trust)
    hints = request.hints(log.notes)
    selection = selecting.select(gather(source, hints), request, log)
    request = replace(request, shown_as_percent=hints.shown_as_percent)
    if (by or request.keep) and not request.samples:
        request = selecting.with_word_levels(
            selection.kept, [*by, *as_list(request.keep)], request, log
        )
    if request.may_lack_levels and not request.samples:
        request = selecting.with_one_level(selection.kept, request, log)
    return _Rows(*selection, request, log)


def _keys(raw: pd.DataFrame, names: Sequence[str]) -> pd.Series:
    """Each row's group. Rows that lack a column of `names` are in none."""
    if not set(names) <= set(raw):
        return pd.Series(None, raw.index, object)
    first, *rest = (Column(raw[name]).names() for name in names)
    keys = first.str.cat(rest, sep=",") if rest and len(raw) else first
    if keys.nunique() < len(pd.concat([first, *rest], axis=1).drop_duplicates()):
        raise InputError("--by: commas in the values give two groups one name; use one column")
    return keys


def _interpret(
    rows: _Rows, by: Sequence[str] = (), groups: Mapping[str, pd.Series] | None = None
) -> pd.DataFrame:
    """A row for each that is kept, checked as a whole and in its subjects, files and `groups`."""
    raw, _, others, request, log = rows
    rest, scoring, samples = split_off(raw, request, log) if request.samples else (raw, request, [])
    table = score(rest, others, scoring, log).join(samples)
    table = carried.with_scale(carried.with_cuts(table, raw, request), raw)
    parts = dict(groups or {})
    if (subjects := selecting.subjects(raw, request)) is not None:
        table["subject"] = subjects.replace("(blank)", "").astype(str)
        parts.setdefault("subject", subjects)
    if stacked := FILE in raw and isinstance(raw.index[0], str):
        parts.setdefault(FILE, raw[FILE])
        table[FILE] = raw[FILE].astype(str)
    durations = [] if "rt" in table else filter(columns.is_duration, rest)
    for name in [*as_list(request.keep), *durations]:
        if name not in table:
            column = selecting.column_for(raw, name, "keep", request)
            table[name] = Column(raw[column]).names().astype(str)
    used = table[REASON].isna()
    marks.check(rest[used & table["choice"].notna()], [*by, *as_list(request.keep)], log)
    checks.accuracy(table[used], log)
    for kind, labels in parts.items():
        checks.parts(table[used], kind, labels[used], log)
    if stacked and FILE not in by:
        checks.copies(table[used], raw[FILE][used], log)
    return table


def _finish(table: pd.DataFrame, left_out: int, log: Log) -> pd.DataFrame:
    reasons = table[REASON]
    if "rt" in table and not log.trust:
        strays = timing.strays(table["rt"].where(reasons.isna()))
        reasons = reasons.mask(strays, "a time far beyond all the rest")
    dropped = {"left out by --where": left_out} if left_out else {}
    dropped |= reasons.value_counts(sort=False).to_dict()
    table = table[reasons.isna()].drop(columns=REASON).reset_index(drop=True)
    if not table["choice"].notna().any():
        raise InputError(
            f"no trial with a response is left (dropped: {dropped or 'none'}); "
            "if a column is at fault, pass over it as with --choice-column none"
        )
    checks.low_accuracy(table, log)
    if (silent := table["choice"].isna().mean()) > 0.25:
        log.warn(f"{silent:.0%} of trials have no response; if they are not trials, see --where")
    if "subject" in table and (count := table["subject"].nunique()) > 1:
        log.note(f"There are {count} subjects (see --subject and --by-subject).")
    table.attrs = {
        "notes": [*log.notes, *(f"Warning: {text}" for text in log.warnings)],
        "warnings": log.warnings,
        "dropped": dropped,
        "sided": log.sided,
    }
    return table
