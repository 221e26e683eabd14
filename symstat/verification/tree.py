"""A formula as it was written: a tree, since SymPy would reorder it and work out its arithmetic."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce

import sympy
from sympy import Expr, ImmutableMatrix

from symstat.errors import InputError
from symstat.text.arithmetic import MAX_DIGITS, apply, power
from symstat.text.plain import plain
from symstat.verification.names import Spelling

RECIPROCALS = {"sec": "cos", "csc": "sin", "coth": "tanh"}


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` is one of number, name, constant, + (a sum), - (a negation), *, /, ^, call, matrix and row."""

    kind: str
    parts: tuple[Node, ...] = ()
    text: str = ""  # a number's digits, or a function's name
    value: Expr = None  # of a number, a name or a constant
    spelling: Spelling | None = None  # of a name

    def walk(self) -> Iterator[Node]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def swap(self, changes: Mapping[Node, Node]) -> Node:
        """The tree with some of its nodes replaced."""
        if self in changes or not self.parts:
            return changes.get(self, self)
        return replace(self, parts=tuple(part.swap(changes) for part in self.parts))


def constant(value: Expr) -> Node:
    return Node("constant", value=value)


def last_place(number: Node) -> Expr:
    """The size of a number's last printed digit."""
    return sympy.Integer(10) ** int(Decimal(number.text).as_tuple().exponent)


def evaluate(node: Node) -> Expr | ImmutableMatrix:
    """The tree as SymPy, within the limits of `text.expression`."""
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
    if node.kind == "call":
        value = apply(RECIPROCALS.get(node.text, node.text), _scalar(first))
        return power(value, sympy.S.NegativeOne) if node.text in RECIPROCALS else value
    if node.kind == "*":
        return reduce(_times, parts)
    if len({getattr(part, "shape", ()) for part in parts}) > 1:
        raise InputError("the terms of a sum are matrices of different shapes")
    return sum(others, first) if first.is_Matrix else sympy.Add(*parts)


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


def as_text(node: Node) -> str:
    """The tree in the model file's syntax and our symbols, with every product and bracket spelled out."""

    def inner(part: Node, *bracketed: str) -> str:
        compound = part.kind in ("name", "constant") and not (part.value.is_Symbol or _is_whole(part.value))
        text = as_text(part)
        return f"({text})" if part.kind in bracketed or (compound and part.value is not sympy.pi) else text

    kind, parts = node.kind, node.parts
    if node.value is not None:
        return node.text or plain(node.value)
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
        return "**".join(inner(part, "+", "-", "*", "/", "^") for part in parts)
    listed = ", ".join(as_text(part) for part in parts)
    if node.text in RECIPROCALS:
        return f"(1/{RECIPROCALS[node.text]}({listed}))"
    return f"{node.text}({listed})" if kind == "call" else f"[{listed}]"


def _is_whole(value: Expr) -> bool:
    return bool(value.is_Integer and value >= 0)
