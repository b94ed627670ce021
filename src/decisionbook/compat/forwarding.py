"""Importing the modules of `decisionbook.papers` from where they are now."""

import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from decisionbook.runtime.results import Result

_OLD = "decisionbook.papers."
_SPECIAL = ("__all__", "__getattr__")
# Any other module has its old name, in `models` or else in `chapters`.
_RENAMED = {
    r"sharma\.rnn": "mante_rnn",
    r"new_data(?=$|\.(parameters|task|deciders|observer|simulation)$)": "tokens",
    r"\.model$": ".reference",
    r"cisek\.protocol": "cisek.readings",
    r"cisek\.measures": "cisek.measures.single_trials",
    r"cisek\.(ranges|sensitivity|timing)": r"cisek.measures.\1",
    r"sharma\.measures": "sharma.measures.choices",
    r"sharma\.(likeness|population)": r"sharma.measures.\1",
    r"sharma\.probing": "sharma.measures.internals",
    r"side_by_side\.probes": "side_by_side.patterns",
    r"sharma\.(search|tuning|extension)$": "sharma.searches",
    r"wang\.search": "wang.studies",
}
# What released notebooks find in a module, and the chapter's file in `compat` now holds.
_RETIRED = {
    "cisek.claims": ("assess",),
    "cisek.experiments": ("search",),
    "cisek.prose": ("numbers", "on_walk", "readings_table", "search_table"),
    "new_data.prose": ("fits_table",),
    "saxe.claims": ("assess",),
    "saxe.prose": ("numbers",),
    "sharma.claims": ("assess",),
    "sharma.experiments": ("unstated", "variants"),
    "sharma.figures": ("errors", "targets"),
    "sharma.likeness": ("is_alike",),
    "sharma.prose": ("medians", "met", "numbers"),
    "wang.claims": ("assess",),
    "wang.prose": ("numbers",),
    "wong_wang.claims": ("assess",),
    "wong_wang.prose": ("numbers",),
}


def install() -> None:
    sys.meta_path.insert(0, _Forwarder())
    Result.__getitem__ = _part_at  # type: ignore[misc]


def _part_at(result: Result, key: str) -> Any:
    """Results were dicts at cd55dc2, with keys such as "rest.points"."""
    found: Any = result
    for name in re.sub("^(each|sample|note)_", "", key).split("."):
        found = (found.as_dict() if isinstance(found, Result) else found)[name]
    return found


def _homes(old: str) -> Iterator[ModuleSpec]:
    name = old.removeprefix(_OLD)
    for pattern, new in _RENAMED.items():
        name = re.sub(pattern, new, name)
    for folder in ("models", "chapters"):
        with suppress(ModuleNotFoundError):
            yield from filter(None, [find_spec(f"decisionbook.{folder}.{name}")])


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        home = next(_homes(name), None) if name.startswith(_OLD) else None
        if home is None:
            return None
        # `python -m` refuses a package, and `wang.claims` has become one.
        is_package = re.fullmatch(r"\w+(\.rnn)?", name.removeprefix(_OLD)) is not None
        return ModuleSpec(name, self, origin=home.origin, loader_state=home, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        spec: Any = module.__spec__
        home, old = import_module(spec.loader_state.name), spec.name.removeprefix(_OLD)
        names = {n: v for n, v in vars(home).items() if not n.startswith("__") or n in _SPECIAL}
        if spec.submodule_search_locations is not None:  # its own modules come through here
            names = {n: v for n, v in names.items() if not isinstance(v, ModuleType)}
        for name in _RETIRED.get(old, ()):
            names[name] = getattr(import_module(f"{__package__}.{old.partition('.')[0]}"), name)
        vars(module).update(names, __doc__=home.__doc__)

    def get_code(self, name: str) -> CodeType | None:
        """For `python -m`."""
        home, old = next(_homes(name)), name.removeprefix(_OLD)
        if old.endswith(".published"):
            return SourceFileLoader(home.name, str(home.origin)).get_code(home.name)
        return compile(f"from {__package__}.commands import run; run({old!r})", name, "exec")
