"""A reader's own text of the equations: checked by Brian2, and evaluated without noise in NumPy."""

import re
from collections.abc import Mapping
from typing import Any

from decisionbook.runtime.brian import running  # first, so that Brian2 loads in any thread

# isort: split
import brian2
import numpy as np
from brian2.core.functions import DEFAULT_CONSTANTS, DEFAULT_FUNCTIONS
from brian2.core.namespace import DEFAULT_UNITS
from brian2.equations.equations import SUBEXPRESSION
from scipy.integrate import solve_ivp
from scipy.special import exprel

from decisionbook.errors import InputError
from decisionbook.models.wong_wang.parameters import Parameters

_UNITS = {"": 1, "s": brian2.second, "Hz": brian2.Hz, "nA": brian2.nA}
_UNITS |= {"Hz/nA": brian2.Hz / brian2.nA, "nA/Hz": brian2.nA / brian2.Hz}
_GIVEN = ("input1", "input2")  # Hz: each pool's stimulus
_NEEDED = {"s1": 1, "s2": 1, "r1": brian2.Hz, "r2": brian2.Hz}
_SETTLING = 100  # s without a stimulus, after which a circuit is taken to be at rest


class Text:
    """Equations with their constants. A mistake in them is an `InputError` of one line."""

    def __init__(self, p: Parameters, text: str, constants: Mapping[str, Any] | None) -> None:
        if not (isinstance(text, str) and isinstance(constants or {}, Mapping)):
            raise InputError("equations must be text, and constants a dict, as in EQUATIONS")
        try:
            self.equations = brian2.Equations(text)
        except Exception as error:  # Brian2's have no base of their own
            raise InputError(f"the equations cannot be read: {_cause(error)}") from None
        self.variables = [name for name, _ in self.equations.get_substituted_expressions()]
        self.namespace = _namespace(p, self.equations, constants or {})
        self.method = "heun" if self.equations.stochastic_type == "multiplicative" else "euler"
        self._check_names()
        self._check_in_brian2()
        expressions = self.equations.get_substituted_expressions(include_subexpressions=True)
        self._code = {name: compile(each.code, name, "eval") for name, each in expressions}
        self.slow = [n for n in self.variables if not self.equations[n].expr.stochastic_variables]
        self._numbers = _as_numbers(self.namespace, self.equations)

    def evaluate(self, name: str, state: Mapping[str, Any], inputs: Any) -> np.ndarray:
        """A variable's rate of change, or a subexpression's value, in SI units and without noise."""
        known = {**self._numbers, **state, **dict(zip(_GIVEN, inputs, strict=True))}
        with np.errstate(over="ignore"):
            return np.asarray(eval(self._code[name], known), dtype=float)

    def rates(self, state: Mapping[str, Any], inputs: Any) -> np.ndarray:
        """In Hz, with the pools on the last axis."""
        each = (state[r] if r in state else self.evaluate(r, state, inputs) for r in ("r1", "r2"))
        return np.stack(np.broadcast_arrays(*each), axis=-1)

    def at_rest(self) -> dict[str, float]:
        """Where the variables settle from zero, without a stimulus or noise."""

        def change(_time: float, values: np.ndarray) -> list[Any]:
            state = dict(zip(self.variables, values, strict=True))
            return [self.evaluate(name, state, (0, 0)) for name in self.variables]

        start = np.zeros(len(self.variables))
        with np.errstate(all="ignore"):
            path = solve_ivp(change, (0, _SETTLING), start, method="LSODA", rtol=1e-9, atol=1e-18)
        if not (path.success and np.isfinite(path.y[:, -1]).all()):
            raise InputError("without a stimulus these equations blow up, so no trial can start")
        return dict(zip(self.variables, path.y[:, -1].tolist(), strict=True))

    def _check_names(self) -> None:
        equations = self.equations
        for name, unit in _NEEDED.items():
            if name not in equations or equations[name].dim != brian2.get_dimensions(unit):
                raise InputError(
                    f"the equations must define {name}, in {'Hz' if 'r' in name else 1}"
                )
        for name in ("s1", "s2"):
            if equations[name].type == SUBEXPRESSION:
                raise InputError(f"the equations must give d{name}/dt")
        for name in sorted(equations.parameter_names):
            raise InputError(f"{name} has no equation; give it one, or give it in constants")
        for name in _GIVEN:
            if name not in equations.identifiers:
                raise InputError(f"the equations must use {name}, which is a pool's stimulus in Hz")
        builtin = {*DEFAULT_FUNCTIONS, *DEFAULT_CONSTANTS, *DEFAULT_UNITS, *_GIVEN, "t", "dt"}
        noises = equations.stochastic_variables
        for name in sorted(equations.identifiers - builtin - noises - set(self.namespace)):
            raise InputError(f"the equations use {name}, which is not defined; add it to constants")

    def _check_in_brian2(self) -> None:
        try:
            given = brian2.Equations("\n".join(f"{name} : Hz" for name in _GIVEN))
            group = brian2.NeuronGroup(1, self.equations + given, namespace=self.namespace)
            group._network = "none"  # or Brian2 warns that the group was never run
            with running(None, 0):
                group.equations.check_units(group, run_namespace={})
        except Exception as error:
            raise InputError(f"the equations cannot be run: {_cause(error)}") from None


def _namespace(p: Parameters, equations: Any, constants: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that the text uses, with their units, and the reader's constants."""
    for name, value in constants.items():
        if name in Parameters.model_fields:
            raise InputError(f"{name} is one of the model's parameters; change it there")
        if name not in equations.identifiers:
            raise InputError(f"the equations do not use the constant {name}")
        if not (np.ndim(value) == 0 and np.issubdtype(np.asarray(value).dtype, np.number)):
            raise InputError(f"the constant {name} must be one number, with its unit from Brian2")
    used = sorted(equations.identifiers & set(Parameters.model_fields) - {"dt"})
    return {name: getattr(p, name) * _UNITS[p.unit(name)] for name in used} | dict(constants)


def _as_numbers(namespace: Mapping[str, Any], equations: Any) -> dict[str, Any]:
    names: dict[str, Any] = {name: getattr(np, name, None) for name in DEFAULT_FUNCTIONS}
    names |= {"exprel": exprel, "int": np.trunc, "t": 0.0, "dt": 0.0}
    names |= {name: each.value for name, each in DEFAULT_CONSTANTS.items()}
    names |= {name: float(value) for name, value in (DEFAULT_UNITS | dict(namespace)).items()}
    return names | dict.fromkeys(equations.stochastic_variables, 0.0)


def _cause(error: BaseException) -> str:
    """Brian2's words, on one line and without the mark that it draws under a fault."""
    return re.sub(r"\s+\^?\s*", " ", str(error)).strip()[:400]
