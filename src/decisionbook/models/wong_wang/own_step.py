"""The source of a Numba step, from the update that Brian2 writes for a reader's equations.

Whatever is the same in every trial is worked out by Brian2's NumPy functions, in double precision,
and handed in. So new constants need no new step, and any function of time alone can be used.
"""

import ast
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from decisionbook.runtime.brian import brian2  # first, so that Brian2 loads in any thread

# isort: split
from brian2.equations.codestrings import Expression
from brian2.equations.equations import SUBEXPRESSION, SingleEquation
from brian2.parsing.sympytools import str_to_sympy, sympy_to_str

from decisionbook.errors import InputError
from decisionbook.runtime.kernels.vector_random import LANES

AWAKE = {"r1": "decisionbook_awake_r1", "r2": "decisionbook_awake_r2"}  # 0 while it is silenced
FUNCTIONS = {"abs": "absolute"} | {
    name: name
    for name in "clip cosh exp expm1 exprel log log10 log1p sign sinh sqrt tanh".split()  # noqa: SIM905
}
_INPUTS = ("input1", "input2")
_RANDOM = {"rand", "randn", "poisson"}
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_COMPARISONS = {
    ast.Lt: "less({0}, {1})",
    ast.Gt: "less({1}, {0})",
    ast.LtE: "(ONE - less({1}, {0}))",
    ast.GtE: "(ONE - less({0}, {1}))",
    ast.Eq: "(ONE - less({0}, {1}) - less({1}, {0}))",
    ast.NotEq: "(less({0}, {1}) + less({1}, {0}))",
}
_LARGEST_WHOLE_POWER = 16


class Source(NamedTuple):
    code: str  # defines `advance`, as `lanes.runner` takes it
    constants: list[str]  # Brian2's expressions for its `k`
    courses: list[str]  # and for the columns of its `inputs`, after the two pools'


def refusal(what: str) -> InputError:
    return InputError(f'the fast back end cannot take {what}; give backend="reference"')


def source_of(text: Any, variables: Sequence[str], read: Sequence[str]) -> Source:
    """`variables` and the rates that are `read` are in the order of their rows."""
    for name in sorted(text.equations.identifiers & _RANDOM):
        raise refusal(f"{name}(), though it takes noise as xi")
    update = _update(text.text, text.method, tuple(read))
    writer = _Writer(text, variables)
    lines = list(writer.statements(update, read))
    head = [f"k{n} = k[{n}]" for n in range(len(writer.constants))]
    each_step = [f"c{n} = inputs[step, {n}]" for n in range(2 + len(writer.courses))]
    code = [
        "def advance(k, state, streams, inputs, lanes):",
        *(f"    {line}" for line in head),
        "    for step in range(len(inputs)):",
        *(f"        {line}" for line in each_step),
        "        for i in range(0, lanes, WIDTH):",
        *(f"            {line}" for line in lines),
    ]
    return Source("\n".join(code), writer.constants, writer.courses)


@lru_cache(16)
def _update(text: str, method: str, read: tuple[str, ...]) -> list[tuple[str, str]]:
    """Brian2's assignments for one step. A variable's gives its change, and not its new value."""
    silenced = brian2.Equations([_silenced(each) for each in brian2.Equations(text).ordered])
    sums = "\n".join(f"ddecisionbook_sum_{n}/dt = {name} / dt : Hz" for n, name in enumerate(read))
    equations = silenced + brian2.Equations(sums)
    assignments = []
    for line in getattr(brian2.stateupdaters.explicit, method)(equations).splitlines():
        name, code = (part.strip() for part in line.split("=", 1))
        if name.startswith("_") and name[1:] in equations.diff_eq_names:
            code = sympy_to_str(str_to_sympy(code) - str_to_sympy(name[1:]))
        if name not in equations.diff_eq_names and "support_decisionbook_sum" not in name:
            assignments.append((name, code))
    return sorted(assignments, key=_order)


def _order(assignment: tuple[str, str]) -> tuple[int, str]:
    """Brian2 writes them in the order of a set, and a seed must give the same in every process."""
    name, _ = assignment
    stages = ("xi", "__x_support", "__g_support", "_")
    return next(n for n, start in enumerate(stages) if name.startswith(start)), name


def _silenced(equation: SingleEquation) -> SingleEquation:
    name, code = equation.varname, equation.expr.code
    if name in AWAKE and equation.type == SUBEXPRESSION:
        code = f"{AWAKE[name]} * ({code})"
    return SingleEquation(equation.type, name, equation.dim, equation.var_type, Expression(code))


class _Writer:
    """Writes each expression for vectors, and gathers the parts that are handed in."""

    def __init__(self, text: Any, variables: Sequence[str]) -> None:
        self.text, self.variables = text, variables
        self.by_lane = {*variables, *_INPUTS, "randn"}
        self.constants: list[str] = []
        self.courses: list[str] = []
        self.draws = 0

    def statements(self, update: list[tuple[str, str]], read: Sequence[str]) -> Iterator[str]:
        count = len(self.variables)
        own = count + len(read)
        for row, name in enumerate(self.variables):
            yield f"v_{name} = {_load(row)}"
        for pool, name in enumerate(_INPUTS):
            yield f"v_{name} = c{pool} + {_load(own + pool)}"
        assigned = [self._assignment(name, code) for name, code in update]
        for pair in range(0, self.draws, 2):
            yield f"z{pair}, z{pair + 1} = normal_pairs(streams, i, WIDTH)"
        yield from assigned
        for number in range(len(read)):
            yield _store(count + number, f"{_load(count + number)} + v__decisionbook_sum_{number}")
        for row, name in enumerate(self.variables):
            # Kahan's sum, since in float32 a slow variable's steps would be rounded away.
            yield f"change = v__{name} - {_load(own + 2 + row)}"
            yield f"new = v_{name} + change"
            yield _store(own + 2 + row, f"(new - v_{name}) - change")
            yield _store(
                row, f"new * {self._vector(_parse(AWAKE[name]))}" if name in AWAKE else "new"
            )

    def _assignment(self, name: str, code: str) -> str:
        written = self._vector(_parse(code))
        self.by_lane.add(name)
        return f"v_{name} = {written}"

    def _vector(self, node: ast.expr) -> str:
        written = self._write(node)
        return written if self._varies(node) else f"spread({written}, WIDTH)"

    def _varies(self, node: ast.expr) -> bool:
        return not _names(node).isdisjoint(self.by_lane)

    def _write(self, node: ast.expr) -> str:
        if not self._varies(node):
            return self._handed_in(node)
        match node:
            case ast.Name(name):
                return f"v_{name}"
            case ast.UnaryOp(ast.USub() | ast.Not() as sign, operand):
                return (
                    f"({'ONE' if isinstance(sign, ast.Not) else 'ZERO'} - {self._write(operand)})"
                )
            case ast.BinOp(base, ast.Pow(), exponent):
                return self._power(base, exponent)
            case ast.BinOp(left, ast.Div(), right) if not self._varies(right):
                inverse = ast.BinOp(ast.Constant(1), ast.Div(), right)
                return f"({self._write(left)} * {self._handed_in(inverse)})"
            case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
                return f"({self._write(left)} {_ARITHMETIC[type(operator)]} {self._write(right)})"
            case ast.Compare(left, [comparison], [right]):
                return _COMPARISONS[type(comparison)].format(self._write(left), self._write(right))
            case ast.BoolOp(ast.And(), truths):
                return f"({' * '.join(map(self._write, truths))})"
            case ast.BoolOp(ast.Or(), truths):
                return f"less(ZERO, {' + '.join(map(self._write, truths))})"
            case ast.Call(ast.Name("randn")):
                self.draws += 1
                return f"z{self.draws - 1}"
            case ast.Call(
                ast.Name("int"), [ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()) as truth]
            ):
                return self._write(truth)
            case ast.Call(ast.Name(name), arguments) if name in FUNCTIONS:
                return f"{FUNCTIONS[name]}({', '.join(map(self._vector, arguments))})"
        raise refusal(f"{ast.unparse(node):.80}, whose value differs between trials")

    def _power(self, base: ast.expr, exponent: ast.expr) -> str:
        """A whole power is a product, which also suits a base below 0."""
        if not self._varies(exponent) and "t" not in _names(exponent):
            power = float(self.text.evaluate(ast.unparse(exponent), {}))
            if power.is_integer() and abs(power) <= _LARGEST_WHOLE_POWER:
                product = " * ".join(["spread(ONE, WIDTH)", *[self._write(base)] * abs(int(power))])
                return f"({product})" if power >= 0 else f"(ONE / ({product}))"
        return f"exp({self._write(exponent)} * log({self._vector(base)}))"

    def _handed_in(self, node: ast.expr) -> str:
        changes = not _names(node).isdisjoint({"t", *AWAKE.values()})
        known, code = self.courses if changes else self.constants, ast.unparse(node)
        if code not in known:
            known.append(code)
        return f"c{2 + known.index(code)}" if changes else f"k{known.index(code)}"


def _parse(code: str) -> ast.expr:
    return ast.parse(code, mode="eval").body


def _names(node: ast.expr) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _load(row: int) -> str:
    return f"load(state, {row * LANES} + i, WIDTH)"


def _store(row: int, value: str) -> str:
    return f"store(state, {row * LANES} + i, {value})"
