"""A chapter's experiments and figures, found by their place so that a new one is checked unasked."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import decisionbook.chapters
from decisionbook.errors import InputError
from decisionbook.report.book import book_source
from decisionbook.report.records import VERDICTS
from decisionbook.runtime.experiments import is_experiment
from decisionbook.runtime.results import Result
from decisionbook.runtime.run import Run
from decisionbook.runtime.sources import PACKAGE
from decisionbook.runtime.studies import Study

Function = Callable[..., Any]
Call = tuple[Function, Mapping[str, Any], Any]  # a cached function, its arguments, and its value


def chapter_names() -> list[str]:
    return [
        module.name.replace("_", "-")
        for module in pkgutil.iter_modules(decisionbook.chapters.__path__)
    ]


class Chapter:
    """Its package may leave out any of `experiments`, `figures` and `studies`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.folder: Path = PACKAGE / "chapters" / name.replace("-", "_")
        self.package = f"decisionbook.chapters.{self.folder.name}"
        both = (book_source() / "book" / f"{name}{end}.ipynb" for end in ("", VERDICTS))
        self.notebooks = [path for path in both if path.stem == name or path.is_file()]
        self.experiments = self._experiments()
        self.figures = {
            name: function
            for name, function in self._functions("figures").items()
            if hasattr(function, "__wrapped__")  # by `styled`
        }

    @property
    def studies(self) -> list[Study]:
        return [value for value in self._names("studies").values() if isinstance(value, Study)]

    def calls_behind(self, results: Mapping[str, Result]) -> Iterable[Call]:
        """The public calls that give other bits on other machines, with their values in `results`."""
        declared = self._names("experiments").get("calls_behind")
        return declared(results) if declared else ()

    def module(self, name: str) -> Any:
        return import_module(f"{self.package}.{name}")

    def _experiments(self) -> dict[str, Function]:
        functions = self._functions("experiments")
        for name, function in functions.items():
            if _returns_result(function) and not is_experiment(function):
                raise InputError(
                    f"{self.package}.experiments.{name} returns a Result that nothing would check; "
                    "mark it @experiment, or start its name with an underscore"
                )
        return {name: function for name, function in functions.items() if is_experiment(function)}

    def _functions(self, module: str) -> dict[str, Function]:
        """The public ones that it defines itself."""
        return {
            name: value
            for name, value in self._names(module).items()
            if inspect.isfunction(value)
            and value.__module__ == f"{self.package}.{module}"
            and not name.startswith("_")
        }

    def _names(self, module: str) -> dict[str, Any]:
        return vars(self.module(module)) if find_spec(f"{self.package}.{module}") else {}

    def needs(self, function: Function) -> list[str]:
        """The experiments after which a function's arguments are named."""
        return [name for name in inspect.signature(function).parameters if name in self.experiments]

    def behind(self, figure: str) -> list[str]:
        """The experiments that a figure shows; none, if the notebook draws it by itself."""
        return self.needs(self.figures[figure]) if figure in self.figures else []

    def feed(self, function: Function, results: Mapping[str, Any]) -> Any:
        """Call a figure, or `assess`."""
        return function(**{name: results[name] for name in self.needs(function)})


def _returns_result(function: Function) -> bool:
    returned = inspect.signature(function, eval_str=True).return_annotation
    return isinstance(returned, type) and issubclass(returned, Result)


def arguments(experiment: Function, run: Run, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Those that the chapter's notebook would pass, given its `changes`."""
    declared, given = inspect.signature(experiment).parameters, dict[str, Any]()
    if "run" in declared:
        given["run"] = run
    if "parameters" in declared:
        given["parameters"] = declared["parameters"].default.replace(**changes)
    return given
