"""Frozen parameters with units and bounds."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationError

from decisionbook.errors import InputError, check_choice, unknown

_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
# What the quantities of Brian2, Pint, Neo, Astropy and unyt have, and plain numbers lack.
_MARKS_OF_UNITS = ("dimensions", "units", "unit", "unit_quantity")


def quantity(default: float | str | None, unit: str, meaning: str, **bounds: Any) -> Any:
    """A field with a unit. `bounds` are any of gt, ge, lt and le."""
    return Field(default, description=meaning, json_schema_extra={"unit": unit}, **bounds)


def without_units(name: str, value: Any, unit: str) -> Any:
    """A quantity of Brian2's as a number in `unit`. Taken as it is, 0.02 nA would be 2e-11."""
    if not any(hasattr(type(value), mark) for mark in _MARKS_OF_UNITS):
        return value
    if unit and type(value).__module__.startswith("brian2."):
        import brian2

        sizes = {"1": 1, "s": brian2.second, "Hz": brian2.Hz, "nA": brian2.nA, "nS": brian2.nS}
        above, _, below = unit.partition("/")
        size = sizes.get(above, 1) / sizes.get(below, 1)
        if brian2.have_same_dimensions(value, size):
            return value / size
    wanted = f"a plain number, in {unit}" if unit else "a plain number, with no unit"
    raise InputError(f"{name} must be {wanted}, not {' '.join(str(value).split()):.60}")


class ParameterSet(BaseModel):
    """Values that are checked when made and never change after."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    # Fields that came after some studies were kept. At its default, each does what was done before.
    LATER: ClassVar[tuple[str, ...]] = ()

    def __init__(self, /, **values: Any) -> None:
        for name in values.keys() & type(self).model_fields:
            values[name] = without_units(name, values[name], self.unit(name))
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise self._explain(error.errors()[0]) from None

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some values changed."""
        return type(self)(**{**self.model_dump(), **changes})

    def identity(self) -> dict[str, Any]:
        """What tells these values from others, in a study's design and in the cache."""
        fields = type(self).model_fields
        unused = {name for name in self.LATER if getattr(self, name) == fields[name].default}
        return self.model_dump(exclude=unused)

    @classmethod
    def unit(cls, name: str) -> str:
        extra = cls.model_fields[name].json_schema_extra
        return str(extra["unit"]) if isinstance(extra, dict) else ""

    @classmethod
    def _explain(cls, problem: Mapping[str, Any]) -> InputError:
        context = problem.get("ctx", {})
        if "error" in context:
            return InputError(str(context["error"]))
        name, value = problem["loc"][0], problem["input"]
        if problem["type"] == "missing":
            return InputError(f"{cls.__name__} needs {name}")
        if problem["type"] == "extra_forbidden":
            return unknown("parameter", name, cls.model_fields)
        for bound, words in _BOUNDS.items():
            if bound in context:
                limit = f"{context[bound]:g} {cls.unit(name)}".strip()
                return InputError(f"{name} must be {words} {limit}, not {value}")
        expected = problem["msg"].partition(" should ")[2].split(", unable")[0]
        return InputError(f"{name} must {expected or 'be valid'}, not {value!r}")


class ParametersWithTask(ParameterSet):
    """A model's values, which bring a task for any call that names none. `replace` keeps it."""

    _task: Any = PrivateAttr(None)

    def bringing(self, task: Any) -> Self:
        """A copy that brings this task."""
        copy = self.model_copy()
        copy._task = task
        return copy

    def task_or(self, default: Any) -> Any:
        """The task that these values bring, or else `default`."""
        return self._task or default

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some values changed."""
        return super().replace(**changes).bringing(self._task)

    def __eq__(self, other: object) -> bool:
        """Two models are the same if their values are, whatever tasks they bring."""
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(self))


P = TypeVar("P", bound=ParameterSet)


def resolve(given: P | str, presets: Mapping[str, P], kind: str = "preset") -> P:
    """The parameters themselves, or the preset of that name."""
    if isinstance(given, type(next(iter(presets.values())))):
        return given
    check_choice(kind, given, presets)
    return presets[str(given)]
