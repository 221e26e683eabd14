"""A formula as it was written: a tree, since SymPy would reorder it and work out its arithmetic."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from itertools import pairwise

import sympy
from sympy import Expr, ImmutableMatrix, Symbol

from symstat.core.errors import InputError
from symstat.core.text.arithmetic import MAX_DIGITS, apply, power, substitute
from symstat.core.text.plain import plain
from symstat.verification.reading import calculus
from symstat.verification.reading.names import Spelling
from symstat.verification.reading.unit_text import pretty

RECIPROCALS = {"sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}
BINDING = ("integral", "sum", "between", "value")
"""The kinds whose parts are a formula, a variable that it loses, and one or two limits."""


@dataclass(frozen=True, eq=False)
class Tree:
    """`kind` is one of number, name, constant, unit, + (a sum), - (a negation), *, /, ^, call, matrix, row,
    derivative (a formula and its variable), macaulay (a bracket and its power) and in (a side and its unit).

    Or it is one of `BINDING`, where between is [f]_a^b or f|_a and value is v(a); or cases, whose parts are
    each a case (a formula and its orders); or order, a chain such as 0 ≤ x < a with its signs as `text`.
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
    return not free_symbols(tree)


def free_symbols(tree: Tree) -> set[Symbol]:
    """The symbols that it is written with, but for those that an integral or a sum binds."""
    if tree.value is not None:
        return set(tree.value.free_symbols)
    found = list(map(free_symbols, tree.parts))
    if tree.kind in BINDING:
        found[:2] = [found[0] - found[1]]
    return set().union(*found)


def links(order: Tree) -> list[tuple[Tree, Tree]]:
    """The lesser and the greater side of each link of an order."""
    pairs = zip(pairwise(order.parts), order.text, strict=True)
    return [(a, b) if sign in "<≤" else (b, a) for (a, b), sign in pairs]


def last_place(number: Tree) -> Expr:
    """The size of a number's last printed digit."""
    return sympy.Integer(10) ** int(Decimal(number.text).as_tuple().exponent)


def evaluate(node: Tree) -> Expr | ImmutableMatrix:
    """The tree as SymPy, within the limits of `core.text.expression`."""
    if node.value is not None:
        return node.value
    if node.kind == "matrix":
        return ImmutableMatrix([[_scalar(evaluate(cell)) for cell in row.parts] for row in node.parts])
    if node.kind == "cases":
        return _piecewise(node)
    first, *others = parts = [evaluate(part) for part in node.parts]
    if node.kind == "-":
        return -first
    if node.kind == "/":
        return _times(first, power(_scalar(others[0]), sympy.S.NegativeOne))
    if node.kind == "^":
        return power(*map(_scalar, parts))
    if node.kind == "derivative":
        return calculus.derivative(_scalar(first), others[0], int(node.text))
    if node.kind in BINDING:
        return _bound(node.kind, *map(_scalar, parts))
    if node.kind == "macaulay":
        ramp = (_scalar(first) + calculus.absolute(first)) / 2
        return ramp * power(first, others[0] - 1) if ramp != 0 else ramp
    if node.kind == "call" and node.text == "Abs":
        return calculus.absolute(_scalar(first))
    if node.kind == "call":
        value = apply(RECIPROCALS.get(node.text, node.text), _scalar(first))
        return power(value, sympy.S.NegativeOne) if node.text in RECIPROCALS else value
    if node.kind in ("*", "in"):
        return reduce(_times, parts)
    if len({getattr(part, "shape", ()) for part in parts}) > 1:
        raise InputError("the terms of a sum are matrices of different shapes")
    return sum(others, first) if first.is_Matrix else sympy.Add(*parts)


def _bound(kind: str, function: Expr, variable: Expr, *limits: Expr) -> Expr:
    if not variable.is_Symbol:
        raise InputError("only a symbol can vary between limits")
    if kind in ("integral", "sum"):
        return (calculus.integral if kind == "integral" else calculus.total)(function, variable, *limits)
    *lower, upper = (substitute(function, {variable: limit}) for limit in limits)
    return upper - sympy.Add(*lower)


def _piecewise(cases: Tree) -> Expr:
    """The first case that applies, or else the last. Overlaps and gaps are left to whoever judges it."""
    pieces = []
    for case in cases.parts:
        value, *orders = case.parts
        gaps = [_scalar(evaluate(b)) - _scalar(evaluate(a)) for order in orders for a, b in links(order)]
        applies = case is cases.parts[-1] or sympy.And(*(sympy.Ge(gap, 0) for gap in gaps))
        pieces.append((_scalar(evaluate(value)), applies))
    return sympy.Piecewise(*pieces)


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
    if kind == "order":
        later = (f" {sign} {as_text(part)}" for sign, part in zip(node.text, parts[1:], strict=True))
        return as_text(parts[0]) + "".join(later)
    if kind == "case":
        condition = " and ".join(map(as_text, parts[1:]))
        return as_text(parts[0]) + (f" if {condition}" if condition else " otherwise")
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
    if kind in (*BINDING, "cases"):
        return f"{'at' if len(parts) == 3 and kind in BINDING else kind}({listed})"
    if node.text in RECIPROCALS:
        return f"(1/{RECIPROCALS[node.text]}({listed}))"
    return f"{node.text}({listed})" if kind == "call" else f"[{listed}]"


def _is_whole(value: Expr) -> bool:
    return bool(value.is_Integer and value >= 0)
