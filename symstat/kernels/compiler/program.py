"""Straight-line programs: what every back end runs and every export prints.

A program holds no name of the user's, only numbered inputs, constants and operations. Equal steps are
made once, which is all that eliminating common subexpressions takes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from symstat.core.limits import checkpoint


class Function(NamedTuple):
    """What each target calls a function; empty where it has none. C and Python's `math` agree on `c`."""

    numpy: str
    c: str
    sheet: str
    mpmath: str


_PLAIN = ("sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_INVERSE = ("asin", "acos", "atan", "asinh", "acosh", "atanh")
FUNCTIONS = {
    **{name: Function(name, name, name.upper(), name) for name in _PLAIN},
    **{name: Function("arc" + name[1:], name, name.upper(), name) for name in _INVERSE},
    "log": Function("log", "log", "LN", "log"),
    "log1p": Function("log1p", "log1p", "", "log1p"),
    "abs": Function("absolute", "fabs", "ABS", "fabs"),
    "floor": Function("floor", "floor", "INT", "floor"),
    "pow": Function("power", "pow", "POWER", "power"),
    "min": Function("minimum", "fmin", "MIN", ""),
    "max": Function("maximum", "fmax", "MAX", ""),
    "besselj": Function("", "", "", "besselj"),
}

OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}


class Instruction(NamedTuple):
    """`operation` is one of these, or the name of a function.

    input, constant: `datum` is the input's number, or an exact number
    add, sub, mul, div, pow, neg, min, max
    pick: the second operand where the first is not negative, else the third
    """

    operation: str
    operands: tuple[int, ...] = ()
    datum: Any = None


@dataclass(frozen=True, eq=False)
class Program:
    steps: tuple[Instruction, ...]
    outputs: tuple[int, ...]
    polynomials: Mapping[int, tuple[int, Sequence[float]]] = field(default_factory=dict)
    """The steps that are polynomials in one earlier step, with their coefficients, the constant first."""

    @classmethod
    def of(cls, steps: Sequence[Instruction], places: Mapping[int, int], outputs: Iterable[int]) -> Program:
        """Of the steps that have `places`, renumbered so."""
        kept = (steps[index] for index in places)
        renumbered = (step._replace(operands=tuple(map(places.__getitem__, step.operands))) for step in kept)
        return cls(tuple(renumbered), tuple(places[index] for index in outputs))

    @cached_property
    def released(self) -> list[list[int]]:
        """For each step, the values that nothing needs after it."""
        last_use = {operand: index for index, step in enumerate(self.steps) for operand in step.operands}
        released: list[list[int]] = [[] for _ in self.steps]
        for operand in last_use.keys() - set(self.outputs):
            released[last_use[operand]].append(operand)
        return released

    @cached_property
    def most_alive(self) -> int:
        """The values that must be kept at one time."""
        return max(accumulate(1 - len(released) for released in self.released), default=0) + 1


@dataclass(slots=True, eq=False, repr=False)
class Value:
    """A value in a program that is being built. Arithmetic on it adds steps."""

    builder: Builder
    index: int
    number: Expr | None

    def __add__(self, other: Value) -> Value:
        if self.number == 0 or other.number == 0:
            return other if self.number == 0 else self
        return self.builder.apply("add", *sorted((self, other), key=lambda node: node.index))

    def __sub__(self, other: Value) -> Value:
        if self.number == 0 or other.number == 0:
            return -other if self.number == 0 else self
        return self.builder.apply("sub", self, other)

    def __neg__(self) -> Value:
        if self.number is not None:
            return self.builder.constant(-self.number)
        return self.builder.apply("neg", self)

    def __mul__(self, other: Value) -> Value:
        if self.number is not None and other.number is not None:
            return self.builder.constant(self.number * other.number)
        first, second = sorted((self, other), key=lambda node: (node.number is None, node.index))
        if first.number in (0, 1, -1):
            return first if first.number == 0 else second if first.number == 1 else -second
        return self.builder.apply("mul", first, second)

    def __truediv__(self, other: Value) -> Value:
        return self if other.number == 1 else self.builder.apply("div", self, other)

    def __abs__(self) -> Value:
        if self.number is not None:
            return self.builder.constant(abs(self.number))
        return self.builder.apply("abs", self)

    def __pow__(self, exponent: int) -> Value:
        """A whole power that is not negative, by squaring."""
        if exponent < 2:
            return self if exponent else self.builder.constant(1)
        if exponent % 2:
            return self ** (exponent - 1) * self
        half = self ** (exponent // 2)
        return half * half


class Builder:
    def __init__(self) -> None:
        self.steps: list[Instruction] = []
        self.polynomials: dict[int, tuple[int, Sequence[float]]] = {}
        self.in_turn: list[Value] = []  # values that are best computed in this order, if at all
        self._nodes: dict[Instruction, Value] = {}

    def _add(self, step: Instruction) -> Value:
        if step not in self._nodes:
            if len(self._nodes) % 2000 == 1999:
                checkpoint("compiling the kernel")
            number = step.datum if step.operation == "constant" else None
            self._nodes[step] = Value(self, len(self._nodes), number)
            self.steps.append(step)
        return self._nodes[step]

    def node(self, index: int) -> Value:
        return self._nodes[self.steps[index]]

    def input(self, position: int) -> Value:
        return self._add(Instruction("input", (), position))

    def constant(self, number: Expr | int | float) -> Value:
        return self._add(
            Instruction("constant", (), number if isinstance(number, Expr) else sympy.Rational(number))
        )

    def apply(self, operation: str, *operands: Value) -> Value:
        return self._add(Instruction(operation, tuple(node.index for node in operands)))

    def total(self, nodes: Iterable[Value]) -> Value:
        return sum(nodes, start=self.constant(0))

    def least(self, nodes: Iterable[Value]) -> Value:
        """The minimum, which is not a number if any of the nodes is not. That of no nodes is 1."""
        result, *others = list(dict.fromkeys(nodes)) or [self.constant(1)]
        for node in others:
            result = self.apply("min", result, node)
        return result

    def ancestors(self, outputs: Sequence[Value]) -> dict[int, int]:
        """The steps that the outputs need, numbered as late as possible so that few values are alive."""
        needed = self._walk(outputs)
        first = [node for node in self.in_turn if node.index in needed]
        return self._walk([*first, *outputs]) if first else needed

    def _walk(self, outputs: Sequence[Value]) -> dict[int, int]:
        steps, places = self.steps, dict[int, int]()
        pending = [node.index for node in reversed(outputs)]
        while pending:
            if missing := [operand for operand in steps[pending[-1]].operands if operand not in places]:
                pending += reversed(missing)
            else:
                places.setdefault(pending.pop(), len(places))
        return places

    def program(self, outputs: Sequence[Value], tests: Sequence[Value] = ()) -> Program:
        """`tests` are further outputs. Their steps come as early as they can, while a value is at hand."""
        steps, times = self.steps, self.ancestors(outputs)
        for index in self.ancestors(tests):
            times.setdefault(index, max(map(times.__getitem__, steps[index].operands), default=-1))
        places = {index: place for place, index in enumerate(sorted(times, key=times.__getitem__))}
        polynomials = {
            places[index]: (places[variable], coefficients)
            for index, (variable, coefficients) in self.polynomials.items()
            if index in places and variable in places
        }
        program = Program.of(steps, places, (node.index for node in (*outputs, *tests)))
        return replace(program, polynomials=polynomials)
