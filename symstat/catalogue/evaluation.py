"""An entry with some of its symbols set."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy
from sympy import Expr, ImmutableMatrix, Symbol

from symstat.catalogue.entry import Entry
from symstat.catalogue.infinite import in_the_limit
from symstat.catalogue.roots import lowest_root
from symstat.catalogue.symbolic import elementwise, field_of
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.tidy import tidy
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import InputError, MethodError, SingularError
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item, Place
from symstat.core.text.expression import X
from symstat.core.text.infinity import as_words, is_infinity, split_infinite
from symstat.core.text.plain import readable
from symstat.model.values import read_settings


@dataclass(frozen=True)
class Evaluation:
    entry: Entry
    settings: Mapping[Symbol, Expr]
    expr: Expr | ImmutableMatrix
    notes: tuple[str, ...] = ()

    @property
    def unknown(self) -> Symbol | None:
        return self.entry.root.unknown if self.entry.root else None

    @cached_property
    def root(self) -> Expr | None:
        """An equation's lowest root, where the settings determine it."""
        if self.unknown is None or self.unknown in self.settings:
            return None
        values = _representative(self.entry, self.settings)
        return None if values is None else lowest_root(self.entry, values)

    @property
    def outcomes(self) -> list[tuple[Symbol, Expr]]:
        """What follows from the root, or from the unknown while that is open. Infinite ones are left out."""
        root = self.entry.root
        if root is None:
            return []
        known = {**self.settings} | ({} if self.root is None else {root.unknown: self.root})
        finite = [(name, expr.xreplace(known)) for name, expr in root.outcomes if not _at_pole(expr, known)]
        return [(name, expr if self.root is None else expr.evalf(15)) for name, expr in finite]

    @cached_property
    def value(self) -> float | list[list[float | None]] | None:
        """The number, the rows of numbers or the lowest root; None in place of what still holds a symbol."""
        if self.unknown is not None and self.unknown not in self.settings:
            return None if self.root is None else self._number(self.root)
        if self.expr.is_Matrix:
            return [[self._number(element) for element in row] for row in self.expr.tolist()]
        return self._number(self.expr)

    def _number(self, expr: Expr) -> float | None:
        return Formula(self.entry.name, expr).value({})


def _at_pole(expr: Expr, known: Mapping[Symbol, Expr]) -> bool:
    """Whether the terms of the denominator cancel, to the digits of a root."""
    terms = [term.xreplace(known) for term in sympy.Add.make_args(sympy.denom(expr))]
    return all(term.is_number for term in terms) and bool(abs(sum(terms)) <= 1e-25 * abs(terms[0]))


def evaluate(entry: Entry, given: Mapping[Any, object], option: str = "--set") -> Evaluation:
    """Substitute numbers or expressions, and refuse those that break an assumption."""
    entry, given = _shaped(entry, dict(given), option)
    settings, growing = split_infinite(read_settings(given, entry.symbols.keys(), option))
    _check(entry, settings)
    notes = [f"This is the limit at {as_words(growing)}."] if growing else []
    if growing:
        entry = in_the_limit(entry, settings, growing)
        settings = {symbol: value for symbol, value in settings.items() if not value.has(*growing)}
    expr = entry.expr
    for variable in entry.variables:
        if variable.removable is not None and settings.get(variable.symbol) == variable.removable:
            expr = sympy.limit(expr, variable.symbol, variable.removable)
            at = f"{variable.symbol} = {variable.removable}"
            notes.append(f"At {at} the formula is 0/0; this is its limit.")
    if settings or (growing and not entry.root):
        expr = elementwise(expr, lambda element: _substituted(entry, element, settings))
    return Evaluation(entry, settings, expr, tuple(notes))


def _shaped(entry: Entry, given: dict[str, object], option: str) -> tuple[Entry, dict[str, object]]:
    """The entry derived anew if its load is set to a function of x, and the other settings."""
    functions = {
        name: item
        for name, item in Item(given, Place(option)).entries().items()
        if not is_infinity(item.value) and item.expr().has(X)
    }
    for name, item in functions.items():
        if entry.shaped is None or name != entry.shaped.symbol.name:
            raise item.error(
                "x is the distance along a member. Only q in fixed_end.table and fixed_end.*.uniform.*, "
                "and M in product.table and product.rectangle.*, may be a function of it"
            )
        with item.place.blame():
            entry = entry.shaped.entry(item.expr())
            try:
                _ = entry.derived
            except NoClosedForm:
                raise MethodError(
                    f"No closed form was found for the integrals of {readable(item.expr())[:150]}. "
                    "In a model, 'symstat solve --quadrature' integrates it numerically."
                ) from None
    return entry, {name: value for name, value in given.items() if str(name) not in functions}


def _signed(entry: Entry, settings: Mapping[Symbol, Expr]) -> set[Symbol]:
    """The symbols that may take any sign once the settings are made."""
    groups: dict[bool, set[Symbol]] = {True: set(), False: set()}
    for variable in entry.variables:
        groups[variable.signed] |= settings.get(variable.symbol, variable.symbol).free_symbols
    return groups[True] - groups[False]


def _check(entry: Entry, settings: Mapping[Symbol, Expr]) -> None:
    for symbol, value in settings.items():
        whole = symbol in entry.symbols and entry.symbols[symbol].whole
        if whole and value.is_number and not value.is_Integer:
            raise InputError(f"{symbol} is a count, so it must be a whole number, not {readable(value)}.")
        if entry.root and symbol != entry.root.unknown and value.has(entry.root.unknown):
            raise InputError(f"{symbol} cannot be set in terms of the unknown, {entry.root.unknown}.")
    for condition in entry.conditions:
        used = sorted(condition.expr.free_symbols & settings.keys(), key=str)
        if used:
            margin = _replaced(entry, condition.expr, settings)
            field = field_of([margin], signed=_signed(entry, settings))
            forbidden = 0 if condition.relation == "!=" else -1
            if field.sign(field(margin)) == forbidden or condition.broken({s: settings[s] for s in used}):
                at = ", ".join(f"{symbol} = {readable(settings[symbol])[:40]}" for symbol in used)
                raise SingularError(f"{entry.name} has no value at {at}: {condition.otherwise}.")


def _replaced(entry: Entry, expr: Expr, settings: Mapping[Symbol, Expr]) -> Expr:
    try:
        return substitute(expr, settings)
    except InputError as error:
        raise SingularError(f"{entry.name} has no value at these settings: {error}.") from None


def _substituted(entry: Entry, expr: Expr, settings: Mapping[Symbol, Expr]) -> Expr:
    """A rational result is cancelled and factored again. One with functions keeps its form."""
    result = _replaced(entry, expr, settings)
    if result.is_number or result.atoms(sympy.Function, sympy.Float):
        return result
    margins = [limit.expr.xreplace(settings) for limit in entry.limits if limit.relation == ">="]
    try:
        return tidy(field_of([result], margins, _signed(entry, settings))(result))
    except InputError:
        raise SingularError(f"{entry.name} has no value at these settings: it divides by zero.") from None


def _representative(entry: Entry, settings: Mapping[Symbol, Expr]) -> dict[Symbol, Expr] | None:
    """Numbers for an equation's symbols. One that is left counts as 1 if it merely scales the equation."""
    unknown = entry.root.unknown if entry.root else None
    values = {symbol: settings.get(symbol, symbol) for symbol in entry.expr.free_symbols - {unknown}}
    left = set().union(*(value.free_symbols for value in values.values()))
    if left:
        equation = sympy.factor_terms(sympy.expand_mul(entry.expr.xreplace(values)))
        if not left.isdisjoint(equation.as_independent(unknown, as_Add=False)[1].free_symbols):
            return None
    ones = dict.fromkeys(left, sympy.S.One)
    return {symbol: value.xreplace(ones) for symbol, value in values.items()}
