"""The errors that users see, each a single line."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral

# Text in single quotes is the user's. A flag's value is in double quotes, a number, or none.
_FLAG = re.compile(
    r"""(?<!\w)'[^']*'(?!\w)|(?<![\w-])--(?P<flag>[a-z][a-z-]*[a-z])"""
    r"""(?: (?P<value>"[^"]*"|-?\d+(?:\.\d+)?(?:e[-+]\d+)?|none)(?!\w))?"""
)
_SWITCHES = (
    *("pool", "trust", "force"),
    *("bias", "exponent", "lapse", "drift-sd", "urgency", "any-regime"),
)
_SPELLINGS = {"no-header": "header=False", "by-subject": 'groupby("subject")'}


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend."""


class BuildError(RuntimeError):
    """A notebook or the site failed to build."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest that is."""
    names = list(known)
    near = get_close_matches(str(name).lower(), names, n=1)
    hint = f" (did you mean {near[0]!r}?)" if near else ""
    return InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(names)}")


def check_choice(kind: str, name: object, known: Iterable[str]) -> None:
    names = list(known)
    if name not in names:
        raise unknown(kind, name, names)


def check_count(name: str, value: object, least: int = 1, most: int | None = None) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    if most is not None and int(value) > most:
        raise InputError(f"{name} must be at most {most:,}, not {value!r}; split the run")


def in_keywords(text: str) -> str:
    """Advice that was written for the command line, as someone in Python would follow it.

    >>> print(in_keywords('give --max-rt 2.5, --rt-column none or --derive "rt=b - a", or --trust'))
    give max_rt=2.5, column_names={"rt": "none"} or derive="rt=b - a", or trust=True
    """
    return _FLAG.sub(_as_keyword, text).replace("} column_names={", ", ")


@contextmanager
def advising_keywords() -> Iterator[None]:
    """Decorates a function that only Python users call, so that its refusals name no flags."""
    try:
        yield
    except InputError as error:
        error.args = (in_keywords(str(error)),)
        raise


def _as_keyword(found: re.Match[str]) -> str:
    flag = found["flag"]
    if flag is None:
        return found[0]
    value = '"none"' if found["value"] == "none" else found["value"] or ""
    if flag.endswith("-column"):
        role = flag.removesuffix("-column")
        return f'column_names={{"{role}": {value or "..."}}}'
    if flag == "by":
        return f"where= on each value of {value or 'a column'}"
    if flag in _SWITCHES:
        value = value or "True"
    return _SPELLINGS.get(flag, f"{flag.replace('-', '_')}={value}")
