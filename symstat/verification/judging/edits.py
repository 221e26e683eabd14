"""The slips of a pen: single changes to a printed formula, of which one may make it right."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Symbol

from symstat.core.errors import InputError
from symstat.verification import numeric
from symstat.verification.findings import Sentence
from symstat.verification.numeric import Point
from symstat.verification.reading.printed import as_printed
from symstat.verification.reading.tree import RECIPROCALS, Tree, constant, evaluate

_POWERS = (2, 3, 4, 1, 0, -1)


class Edit(NamedTuple):
    kind: str
    changes: Mapping[Tree, Tree]
    sentence: Sentence


class Trials:
    """Trees at one point. What an edit leaves alone is not worked out again, and SymPy is kept out of it."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self.known: dict[Tree, arb] = {}

    def __call__(self, node: Tree) -> arb:
        if node not in self.known:
            self.known[node] = self._value(node)
        return self.known[node]

    def _value(self, node: Tree) -> arb:
        if node.value is not None or node.kind == "derivative":
            try:
                return numeric.at(evaluate(node), self.point)
            except InputError:
                return arb.nan()
        first, *others = map(self, node.parts)
        if node.kind == "call":
            value = getattr(first, {**RECIPROCALS, "Abs": "__abs__"}.get(node.text, node.text))()
            return 1 / value if node.text in RECIPROCALS else value
        if node.kind in ("^", "macaulay"):
            return arb(0) if node.kind == "macaulay" and first < 0 else first ** others[0]
        if node.kind in ("-", "/"):
            return first / others[0] if others else -first
        return sum(others, first) if node.kind == "+" else math.prod(others, start=first)


def candidates(
    tree: Tree, symbols: Collection[Symbol], signed: Collection[Symbol], value_of: Trials, goal: arb
) -> Iterator[Edit]:
    """Every single slip, the likeliest kinds first. `goal` is the right value at the point of `value_of`."""
    nodes = list(tree.walk())
    names: dict[Symbol, list[Tree]] = {}
    for node in nodes:
        if node.kind == "name" and node.value.is_Symbol:
            names.setdefault(node.value, []).append(node)
    for symbol in (symbol for symbol in names if symbol in signed):
        changes = dict.fromkeys(names[symbol], constant(-symbol))
        yield Edit("sign", changes, ("the opposite sign convention for ", symbol, "."))
    for a, b in combinations(names, 2):
        changes = dict.fromkeys(names[a], constant(b)) | dict.fromkeys(names[b], constant(a))
        yield Edit("swap", changes, ("two symbols swapped: ", a, " and ", b, "."))
    for term in (term for node in nodes if node.kind == "+" for term in node.parts):
        yield Edit("term", {term: Tree("-", (term,))}, ("the wrong sign on the term ", as_printed(term), "."))
    yield from _powers(nodes)
    for symbol, uses in names.items():
        for other in (other for other in symbols if other != symbol):
            for chosen in [uses, *([use] for use in uses if len(uses) > 1)]:
                where = "one " if len(chosen) < len(uses) else ""
                sentence = (f"the wrong symbol: {where}", symbol, " should be ", other, ".")
                yield Edit("symbol", dict.fromkeys(chosen, constant(other)), sentence)
    exponents = {part for node in nodes if node.kind == "^" for part in node.parts[1].walk()}
    for node in (node for node in nodes if node.kind == "number" and node not in exponents):
        if right := _coefficient(tree, node, value_of, goal):
            said = (f"a wrong coefficient: {node.text} should be ", right, ".")
            yield Edit("coefficient", {node: constant(right)}, said)


def _powers(nodes: list[Tree]) -> Iterator[Edit]:
    bases = {node.parts[0] for node in nodes if node.kind == "^"}
    for node in nodes:
        if node.kind == "^" or (node.kind in ("name", "+") and node not in bases):
            base = node.parts[0] if node.kind == "^" else node
            was, value = evaluate(node), evaluate(base)
            for exponent in _POWERS if value.free_symbols else ():
                right = Tree("^", (base, constant(sympy.Integer(exponent))))
                mend = (" should be ", value**exponent, ".") if exponent else (" should not be there.",)
                yield Edit("power", {node: right}, ("a wrong power: ", was, *mend))


def _coefficient(tree: Tree, node: Tree, value_of: Trials, goal: arb) -> sympy.Expr | None:
    """The simple fraction that must stand for a number, from a Möbius map through three trials."""
    trials = [sympy.Rational(t, 7) for t in (5, 11, 23)]
    t1, t2, t3 = (arb(t.p) / t.q for t in trials)
    y1, y2, y3 = (value_of(tree.swap({node: constant(t)})) for t in trials)
    ratio = (goal - y1) * (y2 - y3) * (t2 - t1) / ((goal - y3) * (y2 - y1) * (t2 - t3))
    value = (t1 - ratio * t3) / (1 - ratio)
    if not 1e-6 < value < 1e9:
        return None
    return sympy.Rational(Fraction(float(value)).limit_denominator(1000))
