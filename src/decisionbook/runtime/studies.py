"""Studies: costly evidence that ships with the package, and is used only while it is current.

A study is a table of independent, seeded units, keyed by variant. It is current while today's plan
has the kept design, and the code that its units can reach has the kept stamp.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import update_wrapper
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from decisionbook.errors import InputError
from decisionbook.runtime import sources, stamps, study_files, units
from decisionbook.runtime.compare import differences
from decisionbook.runtime.rules import SOLVED, InDistribution, Rule
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.settings import DATA_VARIABLE, settings
from decisionbook.runtime.study_files import Kept, numbered
from decisionbook.runtime.units import Plan, Unit, Units
from decisionbook.runtime.variants import Table, Variant

__all__ = ["Plan", "Study", "Table", "Unit", "Variant", "data_file", "study"]

Results = dict[Variant, list[Any]]
UNCONFIRMED, WAITING = "unconfirmed", "waiting"
_RESULTS, _CALLS = "the results", "the units' functions"  # in a stamp, beside its files


class Fault(NamedTuple):
    """Why a kept study may not be used."""

    state: str  # "missing", "damaged", "stale", "unconfirmed" or "waiting"
    cause: str
    mend: str  # a command

    def __str__(self) -> str:
        cause = f": {self.cause}" if self.cause else ""
        return f"is {self.state}{cause}; run `{self.mend}`"


class Use(NamedTuple):
    """Where a study's numbers came from, for the page that shows them."""

    study: "Study"
    rough: list[Variant]  # those that were computed at a small size
    fault: Fault | None  # without one, rough variants have other parameters than were kept
    made_up: bool  # made-up trials stood in for other people's files


listeners: list[Callable[[Use], None]] = []


@contextmanager
def listening() -> Iterator[list[Use]]:
    """The uses of studies within this block."""
    uses: list[Use] = []
    listeners.append(listener := lambda use: uses.append(use))
    try:
        yield uses
    finally:
        listeners.remove(listener)


def data_file(run: Run, name: str) -> Path | None:
    """One of other people's files, as a unit's argument. A probe gets None, and makes up trials."""
    return None if isinstance(run, Probe) else settings().data / name


class Study:
    """Call it as its plan is called, to get the table.

    The plan's docstring tells readers which numbers it gives. `settings` are further values that
    count as design. `rule` holds recomputed units to the kept ones. Training amplifies a processor's
    rounding, so at full size a study of it is held by `whole` instead, applied to each variant. A
    fresh build leaves out an `optional` study whose files are absent, and gets an empty table.
    """

    def __init__(
        self,
        plan: Callable[..., Plan],
        name: str,
        settings: object = None,
        rule: Rule = SOLVED,
        whole: InDistribution | None = None,
        optional: bool = False,
    ) -> None:
        update_wrapper(self, plan)
        self.plan = plan
        self.name = name
        self.about = " ".join(str(plan.__doc__).split())
        self.settings = settings
        self.rule = rule
        self.whole = whole
        self.optional = optional
        self._module = Path(inspect.getfile(plan))
        sources.as_imported(self._module)
        self.file = self._module.with_name("kept") / f"{name}.npz"

    def __call__(self, run: Run, *given: Any) -> Table:
        run = Run() if isinstance(run, Probe) else run  # another study's probe builds on this one
        results, use = self._afresh(run, given) if settings().fresh else self._as_kept(run, given)
        for listener in list(listeners):
            listener(use)
        planned = self.units(run, *given)
        return Table({variant: results[variant] for variant in planned if results.get(variant)})

    def _afresh(self, run: Run, given: tuple[Any, ...]) -> tuple[Results, Use]:
        left_out = self.optional and self.missing_files()
        results = {} if left_out else self._compute(self.units(run, *given))
        return results, Use(self, [], None, made_up=False)

    def _as_kept(self, run: Run, given: tuple[Any, ...]) -> tuple[Results, Use]:
        """A variant is taken as kept only if it is asked for with the very same arguments."""
        usual = self._designs(self.units(Run()))
        asked = self._designs(self.units(Run(seed=run.seed), *given))
        same = [variant for variant, design in asked.items() if design == usual.get(variant)]
        fault = self.fault() if same else None
        results: Results = {}
        if same and not fault:
            kept = dict(zip(usual, self.read().results, strict=True))
            results = {variant: deepcopy(kept[variant]) for variant in same}
        rough = [variant for variant in asked if variant not in results]
        made_up = bool(rough and self.missing_files())
        if rough:
            small = self.units(Probe() if made_up else Run(profile="quick", seed=run.seed), *given)
            results |= self._compute({variant: small.get(variant, []) for variant in rough})
        return results, Use(self, rough, fault, made_up)

    def units(self, run: Run, *given: Any) -> Units:
        return units.by_variant(self.plan(run, *given))

    def read(self) -> Kept:
        return study_files.read(self.file)

    def fault(self, probe: bool = False) -> Fault | None:
        """None if it is current. A `probe` also notices what no stamp can, such as a new NumPy."""
        if inherited := self._fault_of_sources():
            return inherited
        try:
            kept = self.read()
        except Exception:
            return self._fault("damaged" if self.file.exists() else "missing")
        cause = self._change_of_design(kept) or (self._move_of_probe(kept) if probe else "")
        if cause:
            return self._fault("stale", cause)
        cause = self._change_of_code(kept)
        return self._fault(UNCONFIRMED, cause) if cause else None

    def keep(self) -> None:
        """Compute it whole, and write its files. Units that were finished come from the cache."""
        if inherited := self._fault_of_sources():
            raise InputError(f"the study {self.name} {inherited}")
        planned = self.units(Run())
        stamp = self._stamp_of_running_code()
        probe = self._compute(self.units(Probe()))
        results, seconds = units.compute(planned, self.name, self._module)
        study_files.write(self.file, self._designs(planned), results, probe, seconds)
        self._write_stamp(stamp)

    def confirm(self) -> Fault | None:
        """Renew the stamp if the probe holds, and a sample of the units does at full size."""
        stamp = self._stamp_of_running_code()
        fault = self.fault(probe=True)
        if not fault or fault.state != UNCONFIRMED:
            return fault
        if moved := self._moved(_first_of_each_function):
            return self._fault("stale", moved[0])
        self._write_stamp(stamp)
        return None

    def sample_size(self) -> int:
        """How many units `confirm` recomputes."""
        return sum(len(_first_of_each_function(some)) for some in self.units(Run()).values())

    def verify(self) -> Fault | None:
        """Compute it whole, and hold it against its file."""
        fault = self.fault(probe=True)
        if fault and fault.state != UNCONFIRMED:
            return fault
        moved = self._moved(lambda some: list(range(len(some))))
        return self._fault("stale", moved[0]) if moved else fault

    def missing_files(self) -> list[str]:
        needed = units.files(units.all_of(self.units(Run())))
        return sorted({path.name for path in needed if not path.is_file()})

    def require_files(self) -> None:
        if missing := self.missing_files():
            raise InputError(
                f"the study {self.name} needs {', '.join(missing)}; set {DATA_VARIABLE} to their "
                "folder, or give `study` it with --data (docs/studies.md says where to get them)"
            )

    def _fault(self, state: str, cause: str = "") -> Fault:
        option = "--confirm " if state == UNCONFIRMED else ""
        return Fault(state, cause, f"decisionbook study {option}{self.name}")

    def _fault_of_sources(self) -> Fault | None:
        """Its plan may build on other studies, whose rough numbers must not be kept."""
        with listening() as uses:
            self.plan(Run())
        for source, _, fault, _ in uses:
            if fault:
                return Fault(
                    WAITING, f"it builds on {source.name}, which is {fault.state}", fault.mend
                )
        return None

    def _change_of_design(self, kept: Kept) -> str:
        designs = self._designs(self.units(Run()))
        pairs = zip_longest(designs.items(), kept.designs, fillvalue=("a last variant", None))
        changed = [str(variant) for (variant, design), old in pairs if design != old]
        return f"the design of {', '.join(changed)} has changed" if changed else ""

    def _move_of_probe(self, kept: Kept) -> str:
        try:
            now = self._compute(self.units(Probe()))
            before = dict(zip(now, kept.probe, strict=True))
            moved = differences(numbered(now), numbered(before), self.rule)
        except Exception as error:
            moved = [f"it fails with {type(error).__name__}: {error}"]
        return f"its probe has moved ({moved[0]})" if moved else ""

    def _change_of_code(self, kept: Kept) -> str:
        before = study_files.read_stamp(self.file)
        if before.pop(_RESULTS, None) != kept.checksum:
            return "its results have no stamp"
        now = self._stamp()
        changed = [part for part in now | before if now.get(part) != before.get(part)]
        more = f" (and {len(changed) - 3} more)" if len(changed) > 3 else ""
        return (
            f"code that it runs has changed, in {', '.join(changed[:3])}{more}" if changed else ""
        )

    def _moved(self, choose: Callable[[list[Unit]], list[int]]) -> list[str]:
        """Recompute the units with the numbers that `choose` gives, and say how they differ."""
        chosen, before = {}, {}
        planned = self.units(Run()).items()
        for (variant, some), results in zip(planned, self.read().results, strict=True):
            numbers = choose(some)
            chosen[variant] = [some[number] for number in numbers]
            before[variant] = [results[number] for number in numbers]
        try:
            now = self._compute(chosen)
        except Exception as error:
            return [f"it fails with {type(error).__name__}: {error}"]
        if self.whole:
            return differences(now, before, self.whole)
        return differences(numbered(now), numbered(before), self.rule)

    def _designs(self, planned: Units) -> dict[Variant, str]:
        return {
            variant: units.as_text([self.settings, *map(units.arguments, some)])
            for variant, some in planned.items()
        }

    def _stamp(self) -> dict[str, str]:
        every = units.all_of(self.units(Run()))
        calls = stamps.digest("\n".join(map(units.signature, every)))
        return {_CALLS: calls} | stamps.stamp(every)

    def _stamp_of_running_code(self) -> dict[str, str]:
        if sources.is_edited(self._module):
            raise InputError("the source was edited after Python loaded it; start Python again")
        return self._stamp()

    def _write_stamp(self, stamp: Mapping[str, str]) -> None:
        study_files.write_stamp(self.file, {_RESULTS: self.read().checksum, **stamp})

    def _compute(self, planned: Units) -> Results:
        return units.compute(planned, self.name, self._module)[0]


def _first_of_each_function(some: list[Unit]) -> list[int]:
    functions = [unit.func for unit in some]
    return sorted({functions.index(function) for function in functions})


def study(name: str, **options: Any) -> Callable[[Callable[..., Plan]], Study]:
    """Make a `Study` of a plan, which takes a `Run` and perhaps the reader's parameters."""
    return lambda plan: Study(plan, name, **options)
