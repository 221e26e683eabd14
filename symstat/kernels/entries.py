"""Catalogue entries as the parts of a subject."""

from __future__ import annotations

import re
from dataclasses import replace

import sympy
from sympy import Expr, Symbol

from symstat.catalogue import index
from symstat.catalogue.entry import Entry
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import InputError
from symstat.core.text.expression import parse
from symstat.kernels.roots import RootEquation
from symstat.kernels.subject import Implicit, Operand
from symstat.working.steps import label

_DOTTED = re.compile(r"(?<![\w.])[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)+")


def usual_quantities(entry: Entry) -> list[str]:
    """The entry itself, or each element of a matrix, row by row."""
    if entry.kind != "matrix":
        return [entry.name]
    rows, columns = entry.expr.shape
    return [f"element({i + 1},{j + 1})" for i in range(rows) for j in range(columns)]


def combination(entry: Entry, text: str) -> tuple[Expr, dict[Symbol, Operand]]:
    """An expression in the entry's own letter, what follows from its root, and the names of any entries."""
    parts: dict[Symbol, Operand] = {}

    def stand_in(part: Operand) -> Symbol:
        known = next((dummy for dummy, other in parts.items() if other.formula == part.formula), None)
        parts[dummy := known or sympy.Dummy()] = part
        return dummy

    def named(call: str) -> Symbol:
        name = call.partition("(")[2][:-1]
        return stand_in(_whole(entry if name == entry.name else index.find(name)))

    calls = {"entry": named, "element": lambda call: stand_in(_element(entry, call))}
    expr = parse(_DOTTED.sub(r"entry(\g<0>)", text), calls)
    own = {}
    if entry.kind != "matrix":
        whole = _whole(entry)
        own[entry.symbol.name] = whole
        for name, outcome in entry.root.outcomes if entry.root else ():
            result = outcome.xreplace({entry.symbol: whole.formula.expr})
            formula = replace(whole.formula, name=name.name, expr=result)
            own[name.name] = whole._replace(formula=formula, label=name)
    variables = entry.symbols.keys() - ({entry.root.unknown} if entry.root else set())
    mine = [symbol for symbol in expr.free_symbols - variables if symbol.name in own]
    return expr.xreplace({symbol: stand_in(own[symbol.name]) for symbol in mine}), parts


def _conditions(entry: Entry) -> tuple[Condition, ...]:
    counts = (variable.symbol for variable in entry.variables if variable.whole)
    whole = (Condition(sympy.floor(m) - m, ">=", f"{m} is a count, so it must be whole") for m in counts)
    return (*entry.conditions, *whole)


def _whole(entry: Entry) -> Operand:
    if entry.kind == "matrix":
        raise InputError(f"{entry.name} is a matrix. Name one of its elements: element(2,3).")
    if entry.root is None:
        return Operand(Formula(entry.name, entry.expr, _conditions(entry)), entry.symbol)
    unknown, root = entry.root.unknown, Symbol(f"root of {entry.name}")  # no user's symbol has a space
    equation = RootEquation(entry.expr, unknown, entry.root.low, entry.root.high)
    conditions = tuple(replace(c, expr=c.expr.xreplace({unknown: root})) for c in _conditions(entry))
    implicit = Implicit(equation, equation.symbols, "the equation has no root there")
    return Operand(Formula(entry.name, root, conditions), entry.symbol, {root: implicit})


def _element(entry: Entry, call: str) -> Operand:
    if entry.kind != "matrix":
        raise InputError(f"{entry.name} is no matrix, so it has no {call[:40]}.")
    rows, columns = entry.expr.shape
    found = re.fullmatch(r"element\(([0-9]{1,3}),([0-9]{1,3})\)", "".join(call.split()))
    i, j = map(int, found.groups()) if found else (0, 0)
    if not (1 <= i <= rows and 1 <= j <= columns):
        raise InputError(f"{call[:40]}: {entry.name} has element(1,1) to element({rows},{columns}).")
    formula = Formula(f"element({i},{j})", entry.expr[i - 1, j - 1], _conditions(entry))
    return Operand(formula, label(entry.symbol.name.partition("_")[0], i, j))
