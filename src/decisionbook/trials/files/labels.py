"""The names of a matrix's columns, where a file stores them in a variable beside it."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from decisionbook.trials.columns import distinct, is_wanted
from decisionbook.trials.files.source import Hints

_MOST_NAMES = 200


def named_columns(
    name: str, value: Any, beside: Mapping[Any, Any], hints: Hints
) -> dict[str, np.ndarray] | None:
    """The matrix `value` by column, if one variable `beside` it has a name for each.

    Someone who asks for a column by its number, as in `data.2`, gets the numbers.
    """
    if any(re.search(r"\.\d+$", asked) for asked in hints.asked) or not hints.header:
        return None
    matrix = _as_matrix(value)
    if matrix is None:
        return None
    fitting = {
        key: names
        for key, other in beside.items()
        if len(names := _as_names(other)) in matrix.shape
    }
    known = {k: v for k, v in fitting.items() if any(is_wanted(each, hints.asked) for each in v)}
    narrow = {k: v for k, v in fitting.items() if len(v) == min(matrix.shape)}
    if len(known or narrow) != 1:
        return None
    ((key, names),) = (known or narrow).items()
    if (note := f"The columns of {name!r} are named by {key!r}.") not in hints.notes:
        hints.notes.append(note)
    columns = matrix.T if len(names) == matrix.shape[1] else matrix
    return dict(zip(distinct(names), columns, strict=True))


def _as_matrix(value: Any) -> np.ndarray | None:
    if isinstance(value, list) and value and all(isinstance(row, list) for row in value):
        value = np.array(value, dtype=object)  # from JSON
    is_matrix = isinstance(value, np.ndarray) and value.ndim == 2 and min(value.shape) > 1
    return value if is_matrix else None


def _as_names(value: Any) -> list[str]:
    """From a list of texts, or one text with all of them; otherwise empty."""
    if isinstance(value, np.ndarray) and value.size <= _MOST_NAMES:
        value = value.squeeze().tolist()
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if isinstance(value, str):
        value = re.split(r"[,;\t]" if re.search(r"[,;\t]", value) else r"\s+", value.strip())
    if not (isinstance(value, list) and len(value) <= _MOST_NAMES):
        return []
    names = [each.decode(errors="replace") if isinstance(each, bytes) else each for each in value]
    are_names = all(isinstance(each, str) for each in names) and len(set(names)) == len(names)
    return [each.strip() for each in names] if are_names else []
