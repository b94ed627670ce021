"""Studies: costly evidence that ships with the package, and is used only while it is current.

A study is a table of independent, seeded units, grouped in arms. Its file holds their results, its
design (every unit's arguments) and a probe (the same plan, tiny). It is current if today's plan has
that design and today's code gives that probe. No name of a function or file enters either, so a
refactoring keeps it.
"""

import inspect
import json
import os
import time
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from functools import cache, partial, update_wrapper
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from decisionbook.errors import InputError
from decisionbook.runtime import storage
from decisionbook.runtime.cache import as_json, checksum, fetch
from decisionbook.runtime.compare import differences
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.rules import SOLVED, InDistribution, Rule
from decisionbook.runtime.run import Probe, Run
from decisionbook.runtime.sources import fingerprint

FRESH_VARIABLE = "DECISIONBOOK_FRESH"  # if set, no kept study is used
DATA_VARIABLE = "DECISIONBOOK_EXTERNAL_DATA"  # the folder of other people's files

Plan = Mapping[str, list[partial[Any]]]  # by arm, a call for each unit
Table = dict[str, list[Any]]  # by arm, what each unit gave: a number, array, table or dict of those


class Use(NamedTuple):
    """Where a study's numbers came from, for the page that shows them."""

    study: "Study"
    rough: list[str]  # the arms that were computed at a small size
    fault: str  # of the kept study; without one, rough arms have other parameters
    made_up: bool  # made-up trials stood in for other people's files


listeners: list[Callable[[Use], None]] = []


def data_file(run: Run, name: str) -> Path | None:
    """One of other people's files, as a unit's argument. A probe gets None, and makes up trials."""
    return None if isinstance(run, Probe) else Path(os.environ.get(DATA_VARIABLE, ""), name)


class Study:
    """Call it as its plan is called, to get the table.

    The plan's docstring tells readers which numbers it gives. `settings` are constants that the
    probe is too small to meet, and count as design. `rule` holds the probe. A study of training,
    which amplifies a processor's rounding, is verified by `whole`, applied to each arm. A fresh
    build leaves out an `optional` study whose files are absent, and gets an empty table.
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
        self.plan, self.name, self.about = plan, name, " ".join(str(plan.__doc__).split())
        self.settings, self.rule, self.whole, self.optional = settings, rule, whole, optional
        module = Path(inspect.getfile(plan))
        self.file, self.source = module.with_name("kept") / f"{name}.npz", fingerprint(module)

    def __call__(self, run: Run, *given: Any) -> Table:
        """An arm is taken as kept only if it is asked for with the very same arguments."""
        run = Run() if isinstance(run, Probe) else run  # another study's probe builds on this one
        if os.environ.get(FRESH_VARIABLE):
            left_out = self.optional and self.missing_files()
            return {} if left_out else self._compute(self.plan(run, *given))[0]
        usual = self._design(self.plan(Run()))
        asked = self._design(self.plan(Run(seed=run.seed), *given))
        same = [arm for arm in asked if asked[arm] == usual.get(arm)]
        fault = self._fault(usual) if same else ""
        table = _as_table(deepcopy(self.read()["units"])) if same and not fault else {}
        rough = [arm for arm in asked if fault or arm not in same]
        made_up = bool(rough and self.missing_files())
        if rough:
            small = self.plan(Probe() if made_up else Run(profile="quick", seed=run.seed), *given)
            table |= self._compute({arm: small[arm] for arm in rough})[0]
        for listener in listeners:
            listener(Use(self, rough, fault, made_up))
        return {arm: table[arm] for arm in asked}

    def fault(self) -> str:
        """Why the kept study may not be used; empty if it is current."""
        return self._fault(self._design(self.plan(Run())))

    def _fault(self, design: Mapping[str, str]) -> str:
        try:
            kept = self.read()
        except Exception:
            return "is damaged" if self.file.exists() else "is missing"
        if edited := [
            a for a in {**design, **kept["design"]} if design.get(a) != kept["design"].get(a)
        ]:
            return f"is stale: the design of {', '.join(edited)} has changed"
        try:
            moved = differences(self._probe(), kept["probe"], self.rule)
        except Exception as error:
            moved = [f"it fails with {type(error).__name__}: {error}"]
        return f"is stale: its probe has moved ({moved[0]})" if moved else ""

    def read(self) -> dict[str, Any]:
        return _unsealed(self.file, sha256(self.file.read_bytes()).digest())

    def keep(self) -> None:
        """Compute it whole, and write its file. Units that were finished come from the cache."""
        plan, probe = self.plan(Run()), self._probe()
        table, seconds = self._compute(plan)
        study = {"design": self._design(plan), "probe": probe, "units": _numbered(table)}
        study = storage.unflatten(storage.flatten(study | {"seconds": seconds}))
        self.file.parent.mkdir(exist_ok=True)
        sealed = storage.flatten({"study": study, "checksum": checksum(study)})
        storage.save(self.file, storage.packed(sealed))

    def verify(self) -> list[str]:
        """Compute it whole, and give a line for each difference from its file."""
        kept, now = self.read()["units"], self._compute(self.plan(Run()))[0]
        if self.whole is None:
            return differences(_numbered(now), kept, self.rule)
        return differences(now, _as_table(kept), self.whole)

    def missing_files(self) -> list[str]:
        return sorted({path.name for path in _files(self.plan(Run())) if not path.is_file()})

    def require_files(self) -> None:
        if missing := self.missing_files():
            raise InputError(
                f"the study {self.name} needs {', '.join(missing)}; set {DATA_VARIABLE} to their "
                "folder, or give `study` it with --data (docs/studies.md says where to get them)"
            )

    def _design(self, plan: Plan) -> dict[str, str]:
        return {
            arm: _as_text([self.settings, *map(_arguments, units)]) for arm, units in plan.items()
        }

    def _probe(self) -> dict[str, Any]:
        return _numbered(self._compute(self.plan(Probe()))[0])

    def _compute(self, plan: Plan) -> tuple[Table, float]:
        """Also the seconds that its units took, each on one core."""
        units = [unit for arm in plan.values() for unit in arm]
        work = partial(_run, self.name, self.source)
        done = list(parallel_map(work, units, total=len(units), label=self.name)) if units else []
        values = (each["value"] for each in done)
        table = {arm: [next(values) for _ in calls] for arm, calls in plan.items()}
        return table, sum(each["seconds"] for each in done)


def study(name: str, **options: Any) -> Callable[[Callable[..., Plan]], Study]:
    """Make a `Study` of a plan, which takes a `Run` and perhaps the reader's parameters."""
    return lambda plan: Study(plan, name, **options)


def headings(table: Table) -> list[str]:
    """Of arms that are named "heading | rest"."""
    return list(dict.fromkeys(arm.partition(" | ")[0] for arm in table))


def under(table: Table, heading: str) -> Table:
    """The arms named "heading | rest", by the rest of their names."""
    start = f"{heading} | "
    return {arm.removeprefix(start): units for arm, units in table.items() if arm.startswith(start)}


@cache
def _unsealed(file: Path, _digest: bytes) -> dict[str, Any]:
    """Unpacking takes up to a second, so it is redone only if the file's bytes change."""
    stored = storage.load(file)
    if stored["checksum"] != checksum(stored["study"]):
        raise ValueError(f"{file} was edited")
    return stored["study"]


def _run(name: str, source: str, unit: partial[Any]) -> dict[str, Any]:
    def timed() -> dict[str, Any]:
        start = time.perf_counter()
        value = unit()
        return {"value": value, "seconds": time.perf_counter() - start}

    key = sha256(f"{source} {unit.func.__name__} {_as_text(_arguments(unit))}".encode())
    for path in _files({"": [unit]}):
        key.update(path.read_bytes())
    return fetch(f"{name}-{key.hexdigest()[:24]}.npz", timed)


def _arguments(unit: partial[Any]) -> list[Any]:
    return [*unit.args, *unit.keywords.values()]


def _as_text(values: list[Any]) -> str:
    return json.dumps(values, default=lambda v: v.name if isinstance(v, Path) else as_json(v))


def _files(plan: Plan) -> Iterator[Path]:
    units = (unit for arm in plan.values() for unit in arm)
    return (value for unit in units for value in _arguments(unit) if isinstance(value, Path))


def _numbered(table: Table) -> dict[str, dict[int, Any]]:
    """Storage and comparison look inside dicts, and take a list for an array."""
    return {arm: dict(enumerate(units)) for arm, units in table.items()}


def _as_table(numbered: Mapping[str, Mapping[int, Any]]) -> Table:
    return {arm: list(units.values()) for arm, units in numbered.items()}
