"""An entry in the limit of symbols that are set to infinity."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy
from sympy import Expr, Symbol

from symstat.catalogue.entry import Entry, RootRange
from symstat.catalogue.roots import Values, first_root
from symstat.catalogue.symbolic import elementwise
from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError, SingularError
from symstat.core.text.arithmetic import substitute
from symstat.core.text.infinity import as_words, limit

_HUGE = sympy.Integer(10) ** 25


def in_the_limit(entry: Entry, settings: Values, growing: Collection[Symbol]) -> Entry:
    """The entry without the `growing` symbols. It stays general unless `settings` change its limit."""
    special = _limited(entry, settings, growing)
    with suppress(SingularError, InputError):
        general = _limited(entry, {s: value for s, value in settings.items() if value.has(*growing)}, growing)
        pairs = zip(*(e.expr if e.expr.is_Matrix else [e.expr] for e in (general, special)), strict=True)
        if all(sympy.cancel(substitute(first, settings) - second) == 0 for first, second in pairs):
            return general
    return special


def _limited(entry: Entry, settings: Values, growing: Collection[Symbol]) -> Entry:
    gone = {*growing, *(symbol for symbol, value in settings.items() if value.has(*growing))}
    root = entry.root
    if root and root.unknown in gone:
        raise InputError(f"{root.unknown} is the unknown of {entry.name}, so it cannot be infinite.")
    known = {symbol: value for symbol, value in settings.items() if not root or symbol != root.unknown}

    def tends_to(expr: Expr) -> Expr:
        return limit(substitute(expr, known), growing)

    def finite(expr: Expr) -> Expr:
        if (value := tends_to(expr)).is_infinite:
            raise InputError("it grows without bound")
        return value

    try:
        conditions = tuple(_conditions(entry, gone, known, growing))
        if root:
            outcomes = ((name, tends_to(expr)) for name, expr in root.outcomes)
            kept = tuple((name, expr) for name, expr in outcomes if not expr.is_infinite)
            before = replace(root, low=substitute(root.low, known), high=substitute(root.high, known))
            root = RootRange(root.unknown, finite(root.low), finite(root.high), kept)
            equation = substitute(entry.expr, known)
            expr = _leading(equation, growing)
            _check_root((equation, before), (expr, root), growing)
        else:
            expr = elementwise(entry.expr, finite)
    except InputError as error:
        raise SingularError(f"{entry.name} has no value at {as_words(growing)}: {error}.") from None
    derived = replace(entry.derived, expr=expr, root=root, limits=())
    variables = tuple(variable for variable in entry.variables if variable.symbol not in gone)
    return replace(entry, variables=variables, limits=conditions, derive=lambda: derived)


def _conditions(
    entry: Entry, gone: set[Symbol], known: Values, growing: Collection[Symbol]
) -> Iterator[Condition]:
    for condition in entry.conditions:
        if gone.isdisjoint(condition.expr.free_symbols):
            yield condition
            continue
        above, below = sympy.together(substitute(condition.expr, known)).as_numer_denom()
        margin = limit(above / below, growing)
        if margin == 0:  # it may come from either side
            margin = limit(above * below, growing)
        changed = replace(condition, expr=margin)
        unbounded = margin.is_infinite and (margin is sympy.oo or condition.relation == "!=")
        if not unbounded and (margin.is_infinite or changed.broken({})):
            raise InputError(condition.otherwise)
        if not margin.is_number:
            yield changed


def _leading(equation: Expr, growing: Collection[Symbol]) -> Expr:
    """The left side of an equation, divided by the highest power of each symbol before the limit is taken."""
    numerator = sympy.together(equation).as_numer_denom()[0]
    if not numerator.is_polynomial(*growing):
        raise InputError("the equation has no limit that can be found")
    polynomial = sympy.Poly(numerator, *growing)
    leading = polynomial.coeff_monomial(polynomial.degree_list())
    if leading == 0:
        raise InputError("the equation depends on which of them grows faster")
    return sympy.factor_terms(leading)


def _check_root(
    before: tuple[Expr, RootRange], after: tuple[Expr, RootRange], growing: Collection[Symbol]
) -> None:
    """Refuse a limit that loses the lowest root, as when a column between hinges becomes a mechanism."""
    equation, root = before
    others = equation.free_symbols.union(root.low.free_symbols, root.high.free_symbols) - {root.unknown}
    values = {symbol: _HUGE if symbol in growing else sympy.S.One for symbol in others}
    near, reached = (first_root(*pair, values) for pair in (before, after))
    if near is not None and (reached is None or abs(near - reached) > 1e-6 * abs(reached)):
        raise InputError("the lowest root tends to an end of its range, as that of a mechanism does")
