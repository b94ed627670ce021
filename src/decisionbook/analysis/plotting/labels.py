"""Text that Matplotlib shows as it was typed, and the way back from it."""

import re

import numpy as np

_UNSEEN = "\N{ZERO WIDTH SPACE}"  # a legend leaves out a label that starts with an underscore
# As in Markdown, a formula has no space just inside its dollars, and no digit after them.
_FORMULA = r"\$(?P<formula>[^\s$](?:[^$]*[^\s$\\])?)\$(?!\d)"
_DOLLARS = re.compile(rf"\\\$|{_FORMULA}|\$")


def literal(value: object) -> str:
    """A value from someone's table, in which no character has a special meaning."""
    if isinstance(value, float | np.floating):
        return f"{float(str(value)):.15g}"  # through text, or a float32 would gain digits
    text = str(value).replace("$", r"\$")
    return _UNSEEN + text if text.startswith("_") else text


def with_formulas(label: str) -> str:
    """A label in which "$w_+$" is a formula, and "$5 or $10" is money."""
    return _DOLLARS.sub(lambda found: found[0] if found["formula"] else r"\$", label)


def as_typed(label: str) -> str:
    """The text of either kind of label. A formula loses its dollars."""
    return _DOLLARS.sub(lambda found: found["formula"] or "$", label).replace(_UNSEEN, "")


def heading(column: object) -> str:
    """A column's name, for an axis. One with capitals of its own, such as "pH", keeps them."""
    name = str(column)
    return literal(name.capitalize() if name.islower() else name)
