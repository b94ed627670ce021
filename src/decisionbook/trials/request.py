"""What the user asked of the reader."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from decisionbook.errors import InputError, check_choice
from decisionbook.trials import columns, expressions
from decisionbook.trials.files.source import Hints


def as_list(given: Any) -> list[str]:
    """One text, or several."""
    return (
        [str(each) for each in given]
        if isinstance(given, list | tuple | set)
        else [str(given)]
        if given is not None
        else []
    )


@dataclass(frozen=True)
class Request:
    """The arguments of `read_trials`, which says what they mean.

    `signed` is for a coherence that has a sign even if no value is negative. With `may_lack_levels`,
    a table without a coherence has one level; with `word_levels`, its levels are words.
    `shown_as_percent` names a workbook's columns whose cells hold 0.04 and show 4%.
    """

    column_names: Mapping[str, str] | None = None
    coherence_unit: str | None = None
    rt_unit: str | None = None
    constant_coherence: float | None = None
    positive_choice: str | None = None
    missing: Sequence[str] = ()
    subject: str | None = None
    min_rt: float | None = None
    max_rt: float | None = None
    encoding: str | None = None
    sheet: str | None = None
    header: bool = True
    where: Sequence[str] = ()
    derive: Sequence[str] | Mapping[str, str] = ()
    keep: Sequence[str] = ()
    trust: bool = False
    samples: str | None = None
    sample_duration: float | None = None
    sample_onsets: str | None = None
    signed: bool = False
    may_lack_levels: bool = False
    word_levels: bool = False
    shown_as_percent: Collection[str] = ()

    def __post_init__(self) -> None:
        for role in self.column_names or {}:
            check_choice("role of a column", role, columns.NAMES)
        for flag, limit in (("--min-rt", self.min_rt), ("--max-rt", self.max_rt)):
            if limit is not None and not 0 <= limit <= 100:
                raise InputError(f"{flag} needs a limit in seconds from 0 to 100, not {limit:g}")
        level = (self.column_names or {}).get("coherence", "none")
        if self.constant_coherence is not None and str(level).lower() != "none":
            raise InputError("give --coherence-column or --constant-coherence, and not both")
        if not self.samples and (self.sample_duration is not None or self.sample_onsets):
            raise InputError("--sample-duration and --sample-onsets need --samples")
        if self.samples and self.sample_duration is None:
            raise InputError("--samples needs --sample-duration, the length of one sample in s")
        scored = {"coherence", "correct", "stimulus"}.intersection(
            role for role, name in self.given.items() if name.lower() != "none"
        )
        if self.samples and (scored or self.constant_coherence is not None):
            raise InputError(
                "with --samples, their sum stands for the coherence and the correct side; "
                "name no other, and select trials with --where"
            )

    @cached_property
    def definitions(self) -> list[tuple[str, str]]:
        """Each derived column's name and expression."""
        if isinstance(self.derive, Mapping):
            return [(str(name), str(expression)) for name, expression in self.derive.items()]
        return [expressions.definition(text) for text in as_list(self.derive)]

    @cached_property
    def given(self) -> dict[str, str]:
        """By role, a column's name or "none".

        A derived column with a known name takes its role, unless a column that it does not replace
        was named for that.
        """
        named = {role: str(name) for role, name in (self.column_names or {}).items()}
        given = dict(named)
        for name, expression in self.definitions:
            role = columns.role_of(name)
            if role is None or name in named.values():
                continue
            if role not in named or columns.is_asked(
                named[role], expressions.mentioned(expression)
            ):
                given[role] = name
        return given if self.constant_coherence is None else given | {"coherence": "none"}

    def mentions(self, name: str) -> bool:
        """Whether a condition of --where uses this column."""
        return any(
            columns.is_asked(name, expressions.mentioned(text)) for text in as_list(self.where)
        )

    def naming(self, **names: str) -> "Request":
        """The same request, with these columns for these roles."""
        return replace(self, column_names={**(self.column_names or {}), **names})

    def codes(self, role: str | None = None) -> list[str]:
        """A 0 or 1 that marks no response is still a coherence, an accuracy or a stimulus."""
        codes = as_list(self.missing)
        return (
            codes if role in ("choice", "rt") else [c for c in codes if c.strip() not in ("0", "1")]
        )

    def hints(self, notes: list[str]) -> Hints:
        texts = [*as_list(self.where), *(expression for _, expression in self.definitions)]
        used = [name for text in texts for name in expressions.mentioned(text)]
        named = [
            name
            for role, name in self.given.items()
            if role != "subject" and name.lower() != "none"
        ]
        return Hints([*named, *used], self.header, self.trust, self.encoding, self.sheet, notes)
