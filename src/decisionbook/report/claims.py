"""A paper's claims, and the verdicts that follow from our measurements."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import pandas as pd


class Verdict(StrEnum):
    REPLICATED = "replicated"
    WITH_CHANGES = "replicated with changes"
    NOT_REPLICATED = "not replicated"
    NOT_TESTABLE = "not testable"


@dataclass(frozen=True)
class Finding:
    """A measurement under one reading of the paper. With no `changes`, that is as printed."""

    holds: bool
    measured: str
    changes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"With {'; '.join(self.changes)}: {self.measured}" if self.changes else self.measured


def spread(values: pd.Series, digits: int = 2) -> str:
    """The median and the range over networks or seeds."""
    middle, low, high = (f"{value:z.{digits}f}" for value in values.agg(["median", "min", "max"]))
    return f"{middle} ({low} to {high})"


def by_reading(
    table: pd.DataFrame,
    test: Callable[[pd.DataFrame], tuple[bool, str]],
    changes: Mapping[str, tuple[str, ...]],
) -> tuple[Finding, ...]:
    """A finding for each `reading` in the table, in the order of `changes`."""
    groups = dict(tuple(table.groupby("reading")))
    results = ((test(groups[name]), named) for name, named in changes.items() if name in groups)
    return tuple(Finding(bool(holds), text, named) for (holds, text), named in results)


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement with findings, or with the reason why it cannot be tested."""

    id: str
    statement: str
    place: str
    published: str
    criterion: str
    figure: str  # the label of the figure or section that shows the evidence
    findings: tuple[Finding, ...] = ()
    untestable: str = ""

    def __post_init__(self) -> None:
        if bool(self.findings) == bool(self.untestable):
            raise ValueError(f"{self.id} needs either findings or a reason for having none")

    @property
    def verdict(self) -> Verdict:
        if self.untestable:
            return Verdict.NOT_TESTABLE
        if not any(finding.holds for finding in self.findings):
            return Verdict.NOT_REPLICATED
        return Verdict.WITH_CHANGES if self.changes else Verdict.REPLICATED

    @property
    def changes(self) -> tuple[str, ...]:
        """The fewest changes under which the claim holds."""
        return min((f.changes for f in self.findings if f.holds), key=len, default=())

    @property
    def measurements(self) -> list[str]:
        """A line for each reading."""
        compared = any(finding.changes for finding in self.findings)
        return [
            f"As printed: {f}" if compared and not f.changes else str(f) for f in self.findings
        ] or [self.untestable]

    @property
    def measured(self) -> str:
        return ". ".join(self.measurements)

    def as_record(self) -> dict[str, Any]:
        names = ("id", "statement", "place", "published", "measured", "criterion", "figure")
        fields = {name: getattr(self, name) for name in names}
        return {**fields, "verdict": self.verdict.value, "changes": list(self.changes)}


@dataclass(frozen=True)
class Departure:
    """Something that we do otherwise than the paper, or chose where it is silent."""

    paper: str
    ours: str
    why: str


def badge(verdict: str, text: str | None = None) -> str:
    """HTML in the verdict's colour."""
    return f'<span class="verdict verdict-{verdict.replace(" ", "-")}">{text or verdict}</span>'
