"""A fit is of one subject: mixed times have long tails that no one of them has."""

from collections.abc import Collection

import pandas as pd
from scipy.stats import kruskal

from decisionbook.errors import InputError
from decisionbook.trials import columns

_FEWEST = 50  # trials of a file, for its fast times to be known
_APART = 0.1  # s, between files' 10th percentiles
_POOL = "or pool them on purpose with --pool"


def check_one_subject(trials: pd.DataFrame, varied: Collection[str]) -> None:
    """In each condition. The columns that are `varied` make the conditions."""
    for _, rows in trials.groupby(list(varied), observed=True) if varied else [((), trials)]:
        for name in _naming_subjects(trials):
            if (count := len(set(rows[name].dropna()) - {""})) > 1:
                raise InputError(
                    f"column {name!r} names {count:,} subjects, and one fit of them all describes "
                    f"none; fit each apart with --by-subject, {_POOL}"
                )
        if "subject" not in rows and {"file", "rt"} <= set(rows):
            _check_files(rows.dropna(subset="rt"))


def _naming_subjects(trials: pd.DataFrame) -> list[str]:
    """A column whose values hardly repeat numbers the trials."""
    if "subject" in trials:
        return ["subject"]
    names = [name for name in trials if columns.may_name_people(str(name))]
    return [name for name in names if 2 * trials[name].nunique() <= len(trials)]


def _check_files(trials: pd.DataFrame) -> None:
    """Files may be one subject's sessions, but hardly if their times are far apart."""
    groups = trials["rt"].astype(float).groupby(trials["file"].to_numpy())
    files = [times for _, times in groups if len(times) >= _FEWEST]
    fast = [times.quantile(0.1) for times in files]
    if files and max(fast) - min(fast) > _APART and kruskal(*files).pvalue < 0.001:
        raise InputError(
            f"the files differ as subjects do, with fast responses at {min(fast):.2f} s in one and "
            f'{max(fast):.2f} s in another; read each apart with --by "file", {_POOL}'
        )
