"""A formula as it was written: a tree, since SymPy would reorder it and work out its arithmetic."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce

import sympy
from sympy import Expr, ImmutableMatrix

from symstat.core.errors import InputError
from symstat.core.text.arithmetic import MAX_DIGITS, apply, power
from symstat.core.text.plain import plain
from symstat.verification.reading.names import Spelling
from symstat.verification.reading.unit_text import pretty

RECIPROCALS = {"sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}
_MOST_OPERATIONS = 1000


@dataclass(frozen=True, eq=False)
class Tree:
    """`kind` is one of number, name, constant, unit, + (a sum), - (a negation), *, /, ^, call, matrix, row,
    derivative (a formula and its variable), macaulay (a bracket and its power) and in (a side and its unit).
    """

    kind: str
    parts: tuple[Tree, ...] = ()
    text: str = ""  # a number's digits, a function's name, a unit, a derivative's order, or a bracket
    value: Expr = None  # of a number, a name, a constant or a unit
    spelling: Spelling | None = None  # of a name

    def walk(self) -> Iterator[Tree]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def swap(self, changes: Mapping[Tree, Tree]) -> Tree:
        """The tree with some of its nodes replaced."""
        if self in changes or not self.parts:
            return changes.get(self, self)
        parts = tuple([part.swap(changes) for part in self.parts])
        return self if parts == self.parts else replace(self, parts=parts)


def constant(value: Expr) -> Tree:
    return Tree("constant", value=value)


def has_unit(tree: Tree) -> bool:
    return any(node.kind == "unit" and node.text for node in tree.walk())


def is_number(tree: Tree) -> bool:
    """Whether it is written without symbols, even such as cancel."""
    return not any(node.value.free_symbols for node in tree.walk() if node.value is not None)


def last_place(number: Tree) -> Expr:
    """The size of a number's last printed digit."""
    return sympy.Integer(10) ** int(Decimal(number.text).as_tuple().exponent)


def evaluate(node: Tree) -> Expr | ImmutableMatrix:
    """The tree as SymPy, within the limits of `core.text.expression`."""
    if node.value is not None:
        return node.value
    if node.kind == "matrix":
        return ImmutableMatrix([[_scalar(evaluate(cell)) for cell in row.parts] for row in node.parts])
    first, *others = parts = [evaluate(part) for part in node.parts]
    if node.kind == "-":
        return -first
    if node.kind == "/":
        return _times(first, power(_scalar(others[0]), sympy.S.NegativeOne))
    if node.kind == "^":
        return power(*map(_scalar, parts))
    if node.kind == "derivative":
        return _derivative(_scalar(first), others[0], int(node.text))
    if node.kind == "macaulay":
        ramp = (_scalar(first) + _absolute(first)) / 2
        return ramp * power(first, others[0] - 1) if ramp != 0 else ramp
    if node.kind == "call" and node.text == "Abs":
        return _absolute(_scalar(first))
    if node.kind == "call":
        value = apply(RECIPROCALS.get(node.text, node.text), _scalar(first))
        return power(value, sympy.S.NegativeOne) if node.text in RECIPROCALS else value
    if node.kind in ("*", "in"):
        return reduce(_times, parts)
    if len({getattr(part, "shape", ()) for part in parts}) > 1:
        raise InputError("the terms of a sum are matrices of different shapes")
    return sum(others, first) if first.is_Matrix else sympy.Add(*parts)


def _absolute(value: Expr) -> Expr:
    """SymPy would take the symbols for complex numbers."""
    return sympy.Abs(value, evaluate=value.is_number)


def _derivative(value: Expr, variable: Expr, order: int) -> Expr:
    signs = {part: sympy.Dummy() for part in value.atoms(sympy.Abs)}
    if not variable.is_Symbol or any(part.args[0].has(sympy.Abs) for part in signs):
        raise InputError("this derivative cannot be taken")
    value = value.xreplace({part: sign * part.args[0] for part, sign in signs.items()})
    for _ in range(order):
        if sympy.count_ops(value) > _MOST_OPERATIONS:
            raise InputError(f"a derivative passes the limit of {_MOST_OPERATIONS} operations")
        value = value.diff(variable)
    return value.xreplace({sign: part / part.args[0] for part, sign in signs.items()})


def _scalar(value: Expr) -> Expr:
    if value.is_Matrix:
        raise InputError("a matrix stands where only a number or a formula can")
    return value


def _times(left: Expr, right: Expr) -> Expr:
    if left.is_Matrix and right.is_Matrix and left.cols != right.rows:
        raise InputError("the matrices of a product do not fit")
    product = left * right
    if any(max(abs(r.p), r.q).bit_length() > 7 * MAX_DIGITS for r in product.atoms(sympy.Rational)):
        raise InputError(f"a number has more than the limit of {MAX_DIGITS} digits")
    return product


def as_text(node: Tree) -> str:
    """The tree in the model file's syntax and our symbols, with every product and bracket spelled out."""

    def inner(part: Tree, *bracketed: str) -> str:
        compound = part.kind in ("name", "constant") and not (part.value.is_Symbol or _is_whole(part.value))
        text = as_text(part)
        return f"({text})" if part.kind in bracketed or (compound and part.value is not sympy.pi) else text

    kind, parts = node.kind, node.parts
    if kind == "unit":
        return f"[{pretty(node.text)}]"
    if node.value is not None:
        return node.text or plain(node.value)
    if kind == "in":
        return as_text(parts[0])
    if kind == "derivative":
        return f"diff({as_text(parts[0])}, {as_text(parts[1])}, {node.text})"
    if kind == "macaulay":
        return f"<{as_text(parts[0])}>**{inner(parts[1], '+', '-', '*', '/', '^')}"
    if kind == "+":
        rest = (
            f" - {inner(p.parts[0], '+', '-')}" if p.kind == "-" else f" + {inner(p, '+')}" for p in parts[1:]
        )
        return inner(parts[0], "+") + "".join(rest)
    if kind == "-":
        return "-" + inner(parts[0], "+", "-")
    if kind == "*":
        return "*".join(inner(part, "+", "-", "/") for part in parts)
    if kind == "/":
        return f"{inner(parts[0], '+', '/')}/{inner(parts[1], '+', '-', '*', '/')}"
    if kind == "^":
        return "**".join(inner(part, "+", "-", "*", "/", "^", "macaulay") for part in parts)
    listed = ", ".join(as_text(part) for part in parts)
    if node.text in RECIPROCALS:
        return f"(1/{RECIPROCALS[node.text]}({listed}))"
    return f"{node.text}({listed})" if kind == "call" else f"[{listed}]"


def _is_whole(value: Expr) -> bool:
    return bool(value.is_Integer and value >= 0)
