"""A study's plan, and computing its units."""

import inspect
import json
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeAlias

from decisionbook.runtime import storage
from decisionbook.runtime.cache import as_json, fetch, name_under, source_file
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.stamps import running_a_unit
from decisionbook.runtime.variants import Variant, as_variant

Unit: TypeAlias = "partial[Any]"  # one seeded call, whose arguments are all that defines it
Units = dict[Variant, list[Unit]]
Plan = Mapping[Variant, list[Unit]] | Mapping[str, list[Unit]]


def by_variant(plan: Plan) -> Units:
    """Without the variants that have no unit."""
    return {as_variant(key): list(units) for key, units in plan.items() if units}


def all_of(units: Units) -> list[Unit]:
    return [unit for some in units.values() for unit in some]


def arguments(unit: Unit) -> list[Any]:
    return [*unit.args, *unit.keywords.values()]


def signature(unit: Unit) -> str:
    """What `arguments` leaves out: the function, and the names of its keywords."""
    function = inspect.unwrap(unit.func)
    return " ".join([source_file(function).stem, function.__qualname__, *unit.keywords])


def as_text(values: list[Any]) -> str:
    """A file counts by its name, since its folder is the reader's."""
    return json.dumps(values, default=lambda v: v.name if isinstance(v, Path) else as_json(v))


def files(units: Iterable[Unit]) -> Iterator[Path]:
    return (value for unit in units for value in arguments(unit) if isinstance(value, Path))


def compute(units: Units, name: str, module: Path) -> tuple[dict[Variant, list[Any]], float]:
    """Their results, and the seconds that they took on one core. Each is cached, under the plan's `module`."""
    calls = all_of(units)
    if not calls:
        return {}, 0.0
    entries = [(name_under(module, name, _key(unit)), unit) for unit in calls]
    done = list(parallel_map(_cached_unit, entries, total=len(calls), label=name))
    values = (entry["value"] for entry in done)
    results = {variant: [next(values) for _ in some] for variant, some in units.items()}
    return results, sum(entry["seconds"] for entry in done)


def _key(unit: Unit) -> str:
    data = [sha256(path.read_bytes()).hexdigest() for path in files([unit])]
    return f"{signature(unit)} {as_text([*arguments(unit), *data])}"


def _cached_unit(entry: tuple[str | None, Unit]) -> dict[str, Any]:
    name, unit = entry
    return fetch(name, partial(_timed, unit))


def _timed(unit: Unit) -> dict[str, Any]:
    start = time.perf_counter()
    with running_a_unit():
        value = unit()
    return storage.as_stored({"value": value, "seconds": time.perf_counter() - start})
