"""Reading a lab's trial table: gather cells, select rows, score them, and check the result."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from decisionbook.errors import InputError, advising_keywords, in_keywords
from decisionbook.trials import carried, selecting
from decisionbook.trials.cells import Column
from decisionbook.trials.files.stacking import FILE, Source, gather
from decisionbook.trials.log import Log
from decisionbook.trials.meaning import checks, marks
from decisionbook.trials.meaning.scoring import REASON, score
from decisionbook.trials.request import Request, as_list
from decisionbook.trials.samples import split_off

MOST_GROUPS = 1000
Groups: TypeAlias = dict[tuple[str, ...], pd.DataFrame | InputError]
_Joined: TypeAlias = dict[str, pd.DataFrame | InputError]  # by the values joined with commas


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

    >>> lab = pd.DataFrame({"Coh (%)": [-12.8, 51.2], "Resp": ["left", "left"], "RT": [640, 410]})
    >>> read_trials(lab).to_dict("list")
    {'coherence': [-0.128, 0.512], 'choice': [-1, -1], 'correct': [1, 0], 'rt': [0.64, 0.41]}
    >>> read_trials(lab, where="RT > 500").attrs["dropped"]
    {'left out by --where': 1}
    """
    arguments = dict(locals())
    del arguments["source"]
    table = _read(source, Request(**arguments))
    for kind in ("notes", "warnings"):
        table.attrs[kind] = [in_keywords(text) for text in table.attrs[kind]]
    return table


def _read(source: Source, request: Request) -> pd.DataFrame:
    (kept, left_out), request, log = _select(source, request)
    return _finish(_interpret(kept, request, log), len(left_out), request, log)


def read_groups(source: Source, by: Sequence[str], **options: Any) -> Groups:
    """What `read_trials` gives for each group, or why it cannot, keyed by the values of `by`.

    Units and codes are inferred from all groups together, which have more to go by. If that fails,
    as where subjects use different keys, each group is read apart. Without `by` the key is ().
    """
    if not by:
        return {(): _read(source, Request(**options))}
    (kept, left_out), request, log = _select(source, Request(**options), by)
    names = [selecting.column_for(kept, name, "--by", request) for name in by]
    keys = _keys(kept, names)
    if keys.nunique() > MOST_GROUPS:
        raise InputError(f"--by makes {keys.nunique():,} groups; choose columns with few values")
    absent = _keys(left_out, names).value_counts() if set(names) <= set(left_out) else pd.Series()
    if stray := len(left_out) - absent.reindex(keys.unique()).sum():
        log.note(f"{stray:,.0f} rows that --where left out are in no group.")
    try:
        together = _interpret(kept, request, joint := log.copy(), {" --by ".join(by): keys})
    except InputError as error:
        log.warn(f"each group was read apart, because together {str(error).partition('; ')[0]}")
        groups = _read_apart(kept, keys, absent, request, log)
    else:
        groups = _each(
            together,
            keys,
            lambda key, rows: _finish(rows, int(absent.get(key, 0)), request, joint.copy()),
        )
    first_rows = kept[~keys.duplicated()]
    values = zip(*(Column(first_rows[name]).names() for name in names), strict=True)
    return {each: groups[",".join(each)] for each in values}


def _read_apart(
    raw: pd.DataFrame, keys: pd.Series, absent: pd.Series, request: Request, log: Log
) -> _Joined:
    def read(key: str, rows: pd.DataFrame) -> pd.DataFrame:
        own = log.copy()
        return _finish(_interpret(rows, request, own), int(absent.get(key, 0)), request, own)

    groups = _each(raw, keys, read)
    # Groups that are each too small to show a fault may still show it together.
    if tables := [table for table in groups.values() if isinstance(table, pd.DataFrame)]:
        checks.accuracy(pd.concat(tables, ignore_index=True), log.copy())
    return groups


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


def _select(
    source: Source, request: Request, by: Sequence[str] = ()
) -> tuple[selecting.Selection, Request, Log]:
    log = Log(request.trust)
    selection = selecting.select(gather(source, request.hints(log.notes)), request, log)
    if (by or request.keep) and not request.samples:
        request = selecting.with_word_levels(
            selection.kept, [*by, *as_list(request.keep)], request, log
        )
    if request.may_lack_levels and not request.samples:
        request = selecting.with_one_level(selection.kept, request, log)
    if len(selection.left_out):
        request = selecting.with_lost_sign(selection, request)
    return selection, request, log


def _keys(raw: pd.DataFrame, names: Sequence[str]) -> pd.Series:
    first, *rest = (Column(raw[name]).names() for name in names)
    keys = first.str.cat(rest, sep=",") if rest and len(raw) else first
    if keys.nunique() < len(pd.concat([first, *rest], axis=1).drop_duplicates()):
        raise InputError("--by: commas in the values give two groups one name; use one column")
    return keys


def _interpret(
    raw: pd.DataFrame, request: Request, log: Log, groups: Mapping[str, pd.Series] | None = None
) -> pd.DataFrame:
    """A row for each of `raw`, checked as a whole and in its subjects, files and `groups`."""
    rest, scoring, samples = split_off(raw, request, log) if request.samples else (raw, request, [])
    table, parts = score(rest, scoring, log).join(samples), dict(groups or {})
    table = carried.with_cuts(table, raw, request)
    if (subjects := selecting.subjects(raw, request, log)) is not None:
        table["subject"] = subjects.replace("(blank)", "").astype(str)
        parts.setdefault("subject", subjects)
    if FILE in raw and isinstance(raw.index[0], str):  # several files were stacked
        parts.setdefault(FILE, raw[FILE])
        table[FILE] = raw[FILE].astype(str)
    for name in as_list(request.keep):
        if name not in table:
            table[name] = (
                Column(raw[selecting.column_for(raw, name, "keep", request)]).names().astype(str)
            )
    used = table[REASON].isna()
    checks.accuracy(table[used], log)
    for kind, labels in parts.items():
        checks.parts(table[used], kind, labels[used], log)
    marks.mention(rest[used], log)
    return table


def _finish(table: pd.DataFrame, left_out: int, request: Request, log: Log) -> pd.DataFrame:
    dropped = {"left out by --where": left_out} if left_out else {}
    dropped |= table[REASON].value_counts(sort=False).to_dict()
    table = table[table[REASON].isna()].drop(columns=REASON).reset_index(drop=True)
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
