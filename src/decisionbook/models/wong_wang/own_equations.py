"""A reader's own text of the equations: checked by Brian2, and evaluated without noise in NumPy."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from decisionbook.runtime.brian import running  # first, so that Brian2 loads in any thread

# isort: split
import brian2
import numpy as np
from brian2.codegen.generators import NumpyCodeGenerator
from brian2.core.functions import DEFAULT_CONSTANTS, DEFAULT_FUNCTIONS
from brian2.core.namespace import DEFAULT_UNITS
from brian2.parsing.rendering import NumpyNodeRenderer
from scipy.integrate import LSODA

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.equations import EQUATIONS
from decisionbook.models.wong_wang.parameters import Parameters

_UNITS = {"": 1, "s": brian2.second, "Hz": brian2.Hz, "nA": brian2.nA}
_UNITS |= {"Hz/nA": brian2.Hz / brian2.nA, "nA/Hz": brian2.nA / brian2.Hz}
_PARAMETERS = set(Parameters.model_fields) - set(Parameters.LATER)  # those act outside the text
_GIVEN = ("input1", "input2")  # Hz: each pool's stimulus
_NEEDED = {"s1": 1, "s2": 1, "r1": brian2.Hz, "r2": brian2.Hz}
_BUILT_IN = {*DEFAULT_FUNCTIONS, *DEFAULT_CONSTANTS, *DEFAULT_UNITS, *_GIVEN, "t", "dt"}
_OURS = "decisionbook_"  # starts each name that a trial adds to the text
_SETTLING = 100  # s without a stimulus, after which a circuit is taken to be at rest
_MOST_STEPS = 20_000  # of that, which must cover a second at least
_MOMENT = 1e-12  # s
_WRITTEN_BY_BRIAN = ("dt", "sqrt", "exp", "abs", "e")  # in an update, whatever the text has
_MEAN_DRAWS = {"rand": lambda: 0.5, "randn": lambda: 0.0, "poisson": lambda mean: mean}


class _Rehearsal(brian2.NeuronGroup):
    def __del__(self) -> None:
        """Where the text is refused, Brian2 would also warn that this was never run."""


class Text:
    """Equations with their constants. A mistake in them is an `InputError` of one line."""

    def __init__(self, p: Parameters, text: str, constants: Mapping[str, Any] | None) -> None:
        if not (isinstance(text, str) and isinstance(constants or {}, Mapping)):
            raise InputError("equations must be text, and constants a dict, as in EQUATIONS")
        self.text, self._given = text, (p, text, constants)
        with blaming_the_equations("read"):
            self.equations = brian2.Equations(text)
        self.namespace = _namespace(p, self.equations, constants or {})
        self._check_names()
        with blaming_the_equations("run"):
            self.method = "heun" if self.equations.stochastic_type == "multiplicative" else "euler"
            self._take_a_step(p.dt)
        self.variables = sorted(self.equations.diff_eq_names)
        self.others = sorted(self.equations.names - set(_NEEDED))
        self._code = {each.varname: _compiled(each.expr.code) for each in self.equations.ordered}
        self._numbers = _as_numbers(self.namespace | {"dt": p.dt}, self.equations)

    def __reduce__(self) -> tuple[Any, ...]:
        """Compiled code cannot be sent to a cluster, so a worker reads the text again."""
        return Text, self._given

    def evaluate(self, code: str, known: Mapping[str, Any]) -> Any:
        """An expression of the text's constants, and of the names that are `known`."""
        with np.errstate(all="ignore"):
            return eval(_compiled(code), self._numbers | dict(known))

    def has_usual_noise(self, name: str) -> bool:
        usual = brian2.Equations(EQUATIONS)[name].expr
        return name in self.variables and self.equations[name].expr == usual

    def values(self, state: Mapping[str, Any], inputs: Any, time: float = 0) -> dict[str, Any]:
        """Every name's, in SI units and without noise. A subexpression in `state` is held there."""
        given = {**state, **dict(zip(_GIVEN, inputs, strict=True)), "t": time}
        known = self._numbers | {name: np.asarray(each, float) for name, each in given.items()}
        with np.errstate(all="ignore"):
            for name, code in self._code.items():  # each comes after those that it uses
                if name not in known:
                    known[name] = eval(code, known)
        return known

    def changes(self, names: Any, values: dict[str, Any]) -> np.ndarray:
        """These variables' rates of change at some `values`, on the last axis."""
        with np.errstate(all="ignore"):
            return _stacked([eval(self._code[name], values) for name in names], values)

    def rates(self, state: Mapping[str, Any], inputs: Any, time: float = 0) -> np.ndarray:
        """In Hz, with the pools on the last axis."""
        values = self.values(state, inputs, time)
        return _stacked([values["r1"], values["r2"]], values)

    def just_before(self, start: float) -> float:
        """The time of a trial's rest, or its `start` if the text has no value earlier, as sqrt(t)."""
        changes = self._changes_at(dict.fromkeys(self.variables, 0.0), start - _MOMENT)
        return start - _MOMENT if np.isfinite(changes).all() else start

    def at_rest(self, time: float = 0) -> dict[str, float]:
        """Where the variables settle. A clock or a running sum never does, and is held at 0."""
        sums = [name for name in self.variables if name not in self.drivers(name)]
        rest = self.settled({}, time)
        moving = np.abs(self._changes_at(rest, time)) > 1e-6 * np.abs(list(rest.values()))
        restless = set(sums).intersection(np.compress(moving, self.variables))
        return self.settled(dict.fromkeys(restless, 0.0), time) if restless else rest

    def settled(self, held: Mapping[str, float], time: float) -> dict[str, float]:
        """Where the variables go from zero, without a stimulus or noise, while some are `held`."""

        def named(values: np.ndarray) -> dict[str, float]:
            return dict(zip(self.variables, values.tolist(), strict=True)) | dict(held)

        def change(_elapsed: float, values: np.ndarray) -> np.ndarray:
            return self._changes_at(named(values), time) * free

        free = np.array([name not in held for name in self.variables])
        path = LSODA(change, 0, np.zeros(len(free)), _SETTLING, rtol=1e-9, atol=1e-18)
        for _ in range(_MOST_STEPS):
            if path.status == "running" and np.isfinite(path.y).all():
                path.step()
        if path.status == "failed" or not np.isfinite(path.y).all():
            raise InputError(
                f"without a stimulus, at t = {round(time, 9):g} s, these equations blow up or have "
                "no value, so no trial can start; check their signs, and that t may be below 0"
            )
        if path.t < 1:
            raise InputError(
                "without a stimulus these equations keep flipping at a switch, so they have no "
                "rest to start from; make the switch smooth, as with tanh"
            )
        return named(path.y)

    def _changes_at(self, state: Mapping[str, float], time: float) -> np.ndarray:
        return self.changes(self.variables, self.values(state, (0, 0), time))

    def drivers(self, name: str) -> set[str]:
        """The variables and inputs on which a variable's rate of change depends, noise apart."""
        substituted = dict(self.equations.get_substituted_expressions())
        drift, _ = substituted[name].split_stochastic()
        return drift.identifiers & {*self.variables, *_GIVEN}

    def _check_names(self) -> None:
        equations = self.equations
        for name, unit in _NEEDED.items():
            if name not in equations or equations[name].dim != brian2.get_dimensions(unit):
                raise InputError(
                    f"the equations must define {name}, in {'Hz' if 'r' in name else 1}"
                )
        for name in sorted({"s1", "s2"} & equations.subexpr_names):
            raise InputError(f"the equations must give d{name}/dt")
        for name in sorted(equations.parameter_names):
            raise InputError(f"{name} has no equation; give it one, or give it in constants")
        for name in _GIVEN:
            if name not in equations.identifiers:
                raise InputError(f"the equations must use {name}, which is a pool's stimulus in Hz")
        for name in sorted(equations.names | equations.identifiers):
            if name.startswith(_OURS):
                raise InputError(f"names that start with {_OURS} are taken; rename {name}")
        known = _BUILT_IN | equations.stochastic_variables | set(self.namespace)
        for name in sorted(equations.identifiers - known):
            raise InputError(f"the equations use {name}, which is not defined; add it to constants")

    def _take_a_step(self, dt: float) -> None:
        """So that what Brian2 cannot run has no phase plane either."""
        given = brian2.Equations("\n".join(f"{name} : Hz" for name in _GIVEN))
        step = dt * brian2.second
        with running(None, 0), np.errstate(all="ignore"):
            group = _Rehearsal(
                1, self.equations + given, method=self.method, namespace=self.namespace, dt=step
            )
            brian2.Network(group).run(step, namespace={})


@contextmanager
def blaming_the_equations(verb: str) -> Iterator[None]:
    """Give Brian2's words on one line, without the mark that it draws under a fault."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Brian2's have no base of their own
        cause = error.__cause__ if isinstance(error, brian2.BrianObjectException) else error
        words = re.sub(r"\s+\^?\s*", " ", str(cause)).strip()[:400]
        raise InputError(f"the equations cannot be {verb}: {words}") from None


def _namespace(p: Parameters, equations: Any, constants: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that the text uses, with their units, and the reader's constants."""
    for name, value in constants.items():
        if name in _PARAMETERS:
            raise InputError(f"{name} is one of the model's parameters; change it there")
        if name not in equations.identifiers:
            raise InputError(f"the equations do not use the constant {name}")
        if name in {*_BUILT_IN, *equations.stochastic_variables, "i", "N", "t_in_timesteps"}:
            raise InputError(f"{name} already has a meaning in equations; rename that constant")
        if not (np.ndim(value) == 0 and np.issubdtype(np.asarray(value).dtype, np.number)):
            raise InputError(f"the constant {name} must be one number, with its unit from Brian2")
    used = sorted(equations.identifiers & _PARAMETERS - {"dt"})
    return {name: getattr(p, name) * _UNITS[p.unit(name)] for name in used} | dict(constants)


@lru_cache(1000)
def _compiled(code: str) -> Any:
    """By Brian2's own translation, so that `and`, `not` and the rest mean what they do in a trial."""
    return compile(NumpyNodeRenderer().render_expr(code), "equations", "eval")


def _as_numbers(namespace: Mapping[str, Any], equations: Any) -> dict[str, Any]:
    numbers = {name: each.value for name, each in DEFAULT_CONSTANTS.items()}
    numbers |= DEFAULT_UNITS | dict(namespace) | dict.fromkeys(equations.stochastic_variables, 0)
    names: dict[str, Any] = {"logical_not": np.logical_not}
    for name in {*equations.identifiers, *_WRITTEN_BY_BRIAN}:
        if name in DEFAULT_FUNCTIONS:
            names[name] = DEFAULT_FUNCTIONS[name].implementations[NumpyCodeGenerator].get_code(None)
        elif name in numbers:
            names[name] = np.float64(numbers[name])
    return names | _MEAN_DRAWS


def _stacked(columns: list[Any], values: Mapping[str, Any]) -> np.ndarray:
    """One that is constant still has a value for each state."""
    *whole, _ = np.broadcast_arrays(*columns, values["s1"])
    return np.stack(whole, axis=-1).astype(float)
