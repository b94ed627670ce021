"""A paper's claims, and the verdicts that follow from our measurements."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from decisionbook.runtime.variants import Filling

PRINTED = "printed"
SETTLED = 0.95  # of resamples, which must agree


class Verdict(StrEnum):
    REPLICATED = "replicated"
    WITH_CHANGES = "replicated with changes"
    NOT_REPLICATED = "not replicated"
    NOT_TESTABLE = "not testable"


@dataclass(frozen=True)
class Reconstruction:
    """A paper's one set of values and changes, under which all of its claims are judged."""

    paper: str  # as cited, such as "Wang 2002"
    name: str
    changes: tuple[str, ...]


class Finding(NamedTuple):
    """Whether one model meets a claim's criterion, and what was measured."""

    holds: bool
    measured: str


class _Sampled(Finding):
    support: float


def sampled(outcomes: ArrayLike, measured: str) -> Finding:
    """From a criterion's outcome on what was measured, and then on each of its `resampling`."""
    own, *others = np.asarray(outcomes).tolist()
    found = _Sampled(bool(own), measured)
    found.support = sum(others) / len(others)
    return found


def support(found: Finding) -> float:
    """The share of resamples in which a criterion holds."""
    return found.support if isinstance(found, _Sampled) else float(found.holds)


def at_the_line(found: Finding) -> bool:
    return (support(found) if found.holds else 1 - support(found)) < SETTLED


class Null(NamedTuple):
    """A model without the mechanism that a claim is about, held to the same criterion."""

    name: str
    finding: Finding


def findings(test: Callable[[str], Finding], *readings: str) -> dict[str, Finding]:
    """Apply one test to the printed model, and to the other readings named."""
    return {name: test(name) for name in (PRINTED, *readings)}


def judge(
    reconstruction: Reconstruction,
    nulls: Mapping[str, str],
    test: Callable[[str], Finding],
    null: str,
    *also: str,
) -> dict[str, Any]:
    """A `Claim`'s arguments from one test, put to every reading and to a null. `nulls` names it."""
    return {
        "reconstruction": reconstruction,
        "findings": findings(test, reconstruction.name, *also),
        "null": Null(nulls[null], test(null)),
    }


def spread(values: pd.Series, digits: int = 2) -> str:
    """The median and the range over networks or seeds."""
    middle, low, high = (f"{value:z.{digits}f}" for value in values.agg(["median", "min", "max"]))
    return f"{middle} ({low} to {high})"


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement, judged as printed, under the paper's reconstruction, and under a null."""

    id: str
    statement: str
    place: str
    published: str
    criterion: str
    figure: str  # the label of the figure or section that shows the evidence
    reconstruction: Reconstruction
    findings: Mapping[str, Finding] = field(default_factory=dict)  # other readings earn nothing
    null: Null | None = None
    tuned: bool = False  # a value of the reconstruction was tuned on this claim's own target
    blind: bool = False  # the criterion was written before any model had been run on it
    untestable: str = ""  # why nothing can be measured
    variations: Mapping[Filling, "Claim"] = field(default_factory=dict)  # those that bear on it

    def __post_init__(self) -> None:
        if self.untestable:
            if self.findings:
                raise ValueError(f"{self.id} has findings, so it cannot be untestable")
            return
        for reading in (PRINTED, self.reconstruction.name):
            if reading not in self.findings:
                raise ValueError(f"{self.id} needs a finding for the reading {reading!r}")
        if self.null is None:
            raise ValueError(f"{self.id} needs a null")

    @property
    def why_untestable(self) -> str:
        if self.null is not None and self.null.finding.holds:
            return f"The criterion shows nothing, since the null ({self.null.name}) meets it."
        return self.untestable

    @property
    def verdict(self) -> Verdict:
        if self.why_untestable:
            return Verdict.NOT_TESTABLE
        if self.findings[PRINTED].holds:
            return Verdict.REPLICATED
        if self.findings[self.reconstruction.name].holds:
            return Verdict.WITH_CHANGES
        return Verdict.NOT_REPLICATED

    def chance_of(self, verdict: Verdict) -> float:
        """The share of resamples that give it. The readings and the null are drawn apart."""
        if self.null is None:
            return float(verdict == self.verdict)
        printed, rebuilt = (support(self.findings[n]) for n in (PRINTED, self.reconstruction.name))
        testable = 1 - support(self.null.finding)
        return {
            Verdict.NOT_TESTABLE: 1 - testable,
            Verdict.REPLICATED: testable * printed,
            Verdict.WITH_CHANGES: testable * (1 - printed) * rebuilt,
            Verdict.NOT_REPLICATED: testable * (1 - printed) * (1 - rebuilt),
        }[verdict]

    @property
    def settled(self) -> bool:
        return self.chance_of(self.verdict) >= SETTLED

    def flips_under(self, filling: Filling) -> bool:
        """Chance must not explain it: hardly a resample of the variation gives this verdict."""
        other = self.variations[filling]
        return other.verdict != self.verdict and other.chance_of(self.verdict) <= 1 - SETTLED

    @property
    def turns_on(self) -> list[str]:
        return list(dict.fromkeys(each.gap for each in self.variations if self.flips_under(each)))

    @property
    def changes(self) -> tuple[str, ...]:
        """Those that the verdict rests on."""
        return self.reconstruction.changes if self.verdict == Verdict.WITH_CHANGES else ()

    @property
    def measurements(self) -> dict[str, str]:
        """What was measured, under a title for each reading and for the null."""
        lines = {self._title(name): found.measured for name, found in self.findings.items()}
        if self.null is not None:
            lines[f"Null ({self.null.name})"] = self.null.finding.measured
        return lines

    def _title(self, reading: str) -> str:
        if reading == self.reconstruction.name:
            return f"Reconstruction ({reading}{', tuned to this' if self.tuned else ''})"
        return "As printed" if reading == PRINTED else f"For comparison ({reading})"

    @property
    def measured(self) -> str:
        sentences = [f"{title}: {text}." for title, text in self.measurements.items()]
        if self.changes:
            sentences.append(f"The changes: {'; '.join(self.changes)}.")
        return " ".join([*sentences, self.why_untestable]).strip()

    def as_record(self) -> dict[str, Any]:
        texts = ("id", "statement", "place", "published", "measured", "criterion", "figure")
        name, holds = (self.null.name, bool(self.null.finding.holds)) if self.null else ("", None)
        judged = {**self.findings, **({"null": self.null.finding} if self.null else {})}
        return {key: getattr(self, key) for key in (*texts, "tuned", "blind")} | {
            "verdict": self.verdict.value,
            "settled": self.settled,
            "turns_on": self.turns_on,
            "at_the_line": [name for name, found in judged.items() if at_the_line(found)],
            "changes": list(self.changes),
            "paper": self.reconstruction.paper,
            "reconstruction": self.reconstruction.name,
            "readings": {name: bool(found.holds) for name, found in self.findings.items()},
            "null": {"name": name or "none", "holds": holds},
        }


class Tally(NamedTuple):
    """A paper's headline. A claim that is not testable counts for neither model."""

    claims: int
    untestable: int
    printed: int
    reconstructed: int
    tuned: int  # of `reconstructed`

    def __str__(self) -> str:
        tuned = f" We tuned it on {self.tuned} of those." if self.tuned else ""
        untestable = f" We cannot test {self.untestable} of the claims." if self.untestable else ""
        return (
            f"Of {self.claims} claim{'s' * (self.claims > 1)}, the model as printed meets {self.printed}, "
            f"and our reconstruction meets {self.reconstructed}.{tuned}{untestable}"
        )


def tally(records: Iterable[Mapping[str, Any]]) -> dict[str, Tally]:
    """Each paper's counts, from `Claim.as_record`."""
    papers: dict[str, list[Mapping[str, Any]]] = {}
    for record in records:
        papers.setdefault(record["paper"], []).append(record)
    return {paper: _count(claims) for paper, claims in papers.items()}


def _count(claims: list[Mapping[str, Any]]) -> Tally:
    testable = [claim for claim in claims if claim["verdict"] != Verdict.NOT_TESTABLE]
    earned = [claim for claim in testable if claim["readings"][claim["reconstruction"]]]
    return Tally(
        claims=len(claims),
        untestable=len(claims) - len(testable),
        printed=sum(claim["readings"][PRINTED] for claim in testable),
        reconstructed=len(earned),
        tuned=sum(claim["tuned"] for claim in earned),
    )


def caveats(record: Mapping[str, Any]) -> list[str]:
    """What is shown under a verdict. Records from released books lack the last two."""
    tuned = record["tuned"] and record["verdict"] == Verdict.WITH_CHANGES
    gaps = " and ".join(record.get("turns_on", ()))
    notes = {
        "tuned to this": tuned,
        "at the line": not record.get("settled", True),
        f"turns on {gaps}": gaps,
    }
    return [note for note, due in notes.items() if due]


@dataclass(frozen=True)
class Departure:
    """Something that we do otherwise than the paper, or chose where it is silent."""

    paper: str
    ours: str
    why: str


def badge(verdict: str, text: str | None = None) -> str:
    """HTML in the verdict's colour."""
    return f'<span class="verdict verdict-{verdict.replace(" ", "-")}">{text or verdict}</span>'
