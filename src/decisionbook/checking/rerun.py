"""A chapter's experiments, run again and held against its baseline."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import arguments
from decisionbook.runtime import cache, experiments
from decisionbook.runtime.compare import differences
from decisionbook.runtime.results import Result
from decisionbook.runtime.run import Run


class Rerun:
    """Each experiment runs once, when it is first asked for."""

    def __init__(self, baseline: Baseline, run: Run, changes: Mapping[str, Any]) -> None:
        self.baseline, self.run, self.changes = baseline, run, changes
        self.results: dict[str, Result] = {}  # lacks an experiment that failed
        self._moved: dict[str, list[str]] = {}

    def moved(self, name: str) -> list[str]:
        """A line for each part of the experiment's result that moved, or of a result it builds on."""
        if name not in self._moved:
            self._moved[name] = self._compare(name)
        return self._moved[name]

    def stand_ins(self, folder: Path) -> Path | None:
        """Fill `folder`, so that a notebook gets the published form of each result that held.

        Its page can then be compared exactly, however this machine rounds. Where every result has
        the published bits, nothing is needed, and this gives None.
        """
        chapter = self.baseline.chapter
        held = {
            name: self.baseline.results[name]
            for name in chapter.experiments
            if not self.moved(name)
        }
        if not any(map(self._has_other_bits, held)):
            return None
        for name, published in held.items():
            experiment = chapter.experiments[name]
            usual = arguments(experiment, self.run, self.changes)
            experiments.stand_in(experiment, usual, published, folder)
        for function, given, value in chapter.calls_behind(held):
            cache.stand_in(cache.entry_name(function, given), value, folder)
        return folder

    def _compare(self, name: str) -> list[str]:
        chapter = self.baseline.chapter
        experiment = chapter.experiments[name]
        given, inherited = arguments(experiment, self.run, self.changes), []
        for source in chapter.needs(experiment):
            inherited += self.moved(source)
            if self._differs_by_rounding(source):
                given[source] = self.baseline.results[source]
        try:
            with cache.in_a_chapter():
                self.results[name] = experiment(**given)
        except Exception as error:  # what a change breaks, it has moved
            return [*inherited, f"{name} failed with {type(error).__name__}: {error}"]
        own = differences(self.results[name], self.baseline.results[name])
        return [*inherited, *(f"{name}: {line}" for line in own)]

    def _differs_by_rounding(self, name: str) -> bool:
        """Then the published result is handed on, so that its analysis can still be held tightly."""
        amplifies = self.baseline.results[name].amplifies_rounding
        return amplifies and not self.moved(name) and self._has_other_bits(name)

    def _has_other_bits(self, name: str) -> bool:
        return cache.checksum(self.results[name]) != cache.checksum(self.baseline.results[name])
