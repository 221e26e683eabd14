"""The quantities of a whole member or structure, from any `Results`: extremes, their places, and energy."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Dummy, Expr, Float, Rational, S, Symbol, Tuple

from symstat.core.algebra.formula import Formula
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import InfiniteError, InputError, MethodError, OrderError, listing
from symstat.core.staging.stages import staged_parts
from symstat.core.text.expression import X
from symstat.model.quantity import PEAKS, Quantity
from symstat.results.base import Results
from symstat.results.deciding import Decider
from symstat.results.energy import Store
from symstat.results.extremes import Extreme, extremes
from symstat.results.peaks import peak
from symstat.results.stretches import Functions, Reader

Values = Mapping[Symbol, Expr]


@dataclass(frozen=True)
class NotedFormula(Formula):
    notes: tuple[str, ...] = ()


def formula(results: Results, quantity: Quantity, read: Reader | None = None) -> NotedFormula:
    """`read` gives the results in the form that is wanted. A model of numbers always has an answer."""
    frame, read, name = results.frame, read or results.formula, str(quantity)
    try:
        if frame.symbols or results.exact and all(member.foundation is None for member in frame.members):
            found = _closed(results, quantity, read, frame.values)
            if frame.symbols or not any(staged_parts(found.expr)):
                return found
    except NoClosedForm as error:
        if frame.symbols:
            advice = "Give its symbols numbers: --numeric or --set, or set in a claim"
            raise NoClosedForm(
                f"No closed form was found for {name}: {error.cause}.", advice=advice
            ) from None
    value = number(results, quantity, {})
    return NotedFormula(name, Float(value, 15) if value else S.Zero)


def brief(results: Results, quantity: Quantity, staged: Reader | None) -> NotedFormula:
    """As it is best read. Squares of long fractions are shorter in the end forces that `staged` names."""
    frame = results.frame
    found = formula(results, quantity, lambda part: results.shown([part])[0])
    point = {**_any_numbers(frame.symbols), **frame.values}  # there both forms choose the same peak
    if staged is None or not frame.symbols or any(condition.broken(point) for condition in found.conditions):
        return found
    with suppress(OrderError, NoClosedForm):
        (form,) = results.notation.readable([found], lambda: [_closed(results, quantity, staged, point)])
        return replace(found, expr=form.expr)
    return found


def _closed(results: Results, quantity: Quantity, read: Reader, values: Values) -> NotedFormula:
    """`values` decide the orders."""
    frame, name = results.frame, str(quantity)
    if quantity.kind == "energy":
        if frame.positive and not results.exact:
            raise NoClosedForm("the method has worked in numbers")
        found = Store(frame, quantity, read).formula()
        return NotedFormula(name, found.expr if results.exact else found.expr.evalf(15), found.conditions)
    (kind, sense, is_place), (index, reverse) = PEAKS[quantity.kind], frame.find_member(*quantity.nodes)
    _require_finite(results, kind, quantity.nodes)
    reading = Functions(frame, [index], read)
    stretches = reading.stretches(kind, index)
    decider = Decider(replace(frame, values=values), reading, name)
    value, place = peak(stretches, sense, decider, results.exact)
    if reverse:
        length = stretches[-1].end
        place = factored(length) - place if place.has(Float) else factored(length - reading.field(place))
    conditions = (*reading.conditions, *decider.conditions)
    return NotedFormula(name, place if is_place else value, conditions, decider.notes)


def number(results: Results, quantity: Quantity, values: Values) -> float | None:
    """It is searched for at these very values, so no order binds it. None while a symbol has none."""
    frame = results.frame
    if quantity.kind == "energy":
        if not frame.symbols <= values.keys():
            return formula(results, quantity).value(values)
        _require_regular(results, frame.members[0].nodes, values)
        return Store(frame, quantity, results.at_hand).number(results, values)
    kind, sense, is_place = PEAKS[quantity.kind]
    if lacking(results, kind, quantity.nodes, values):
        try:
            return formula(results, quantity).value(values)
        except (NoClosedForm, OrderError):
            return None
    return bounds(results, kind, quantity.nodes, values)[sense > 0][is_place]


def bounds(results: Results, kind: str, nodes: tuple[str, ...], values: Values) -> tuple[Extreme, Extreme]:
    """The least and the greatest value on a member, each with its distance from the first of `nodes`."""
    index, reverse = results.frame.find_member(*nodes)
    require(lacking(results, kind, nodes, values))
    _require_regular(results, nodes, values)
    _require_finite(results, kind, nodes)
    pieces = results.pieces(kind, index, {**_any_numbers(results.frame.symbols), **values})
    least, greatest = (e._replace(at=pieces[-1].end - e.at) if reverse else e for e in extremes(pieces))
    return least, greatest


def require(missing: Iterable[Symbol]) -> None:
    if names := sorted(missing, key=str):
        raise InputError(f"Extremes need a number for {listing(names)}.")


def lacking(results: Results, kind: str, nodes: tuple[str, ...], values: Values) -> set[Symbol]:
    """The symbols without a value on which a function along a member depends. A common EI cancels."""
    frame = results.frame
    if not (missing := set(frame.symbols - values.keys())):
        return missing
    index = frame.find_member(*nodes)[0]
    try:
        function = results.at_hand(Quantity(kind, frame.members[index].nodes, X))
    except (OrderError, MethodError):
        return missing
    expr = Tuple(function.expr, *(c.expr for c in function.conditions if c.essential))
    parts, point = set(staged_parts(expr)), _any_numbers(frame.symbols)
    outer = Tuple(expr.xreplace({part: Dummy() for part in parts}), *frame.chord(index)).free_symbols

    def moves(part: Expr, symbol: Symbol) -> bool:
        here, there = (part.xreplace(point | {symbol: point[symbol] * k}).evalf(50) for k in (1, S(9) / 8))
        return not (here.is_Number and there.is_Number and abs(here - there) <= 1e-40 * abs(here))

    return {symbol for symbol in missing if symbol in outer or any(moves(part, symbol) for part in parts)}


def _any_numbers(symbols: Iterable[Symbol]) -> dict[Symbol, Expr]:
    return {
        symbol: Rational(random.Random(symbol.name).randint(10**6, 2 * 10**6), 10**6) for symbol in symbols
    }


def _require_regular(results: Results, nodes: tuple[str, ...], values: Values) -> None:
    results.at_hand(Quantity("M", nodes)).value(values)


def _require_finite(results: Results, kind: str, nodes: tuple[str, ...]) -> None:
    if not results.has_finite(kind) and set(nodes) & {q.nodes[0] for q in results.infinite}:
        name = "-".join(nodes)
        raise InfiniteError(f"The deflection of member {name} has no extremes: its tip moves infinitely far.")
