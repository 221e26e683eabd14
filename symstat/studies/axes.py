"""The axes of a sweep or a chart: a symbol or a ratio, and the values that it runs through."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError, listing
from symstat.core.limits import locked
from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import parse
from symstat.core.text.plain import plain
from symstat.core.text.tokens import tokenize
from symstat.kernels.kernel import float_array
from symstat.kernels.subject import Subject
from symstat.kernels.substitution import substituted
from symstat.model.values import find_symbol

POINTS = 21
"""The values in a range that does not say how many."""
MOST_POINTS = 10**10

_FORMS = "write it like h=3:5, a/l=0:2:41, k=EI_b*h/(EI_c*L)=0.1:10:log or h=3,4,5"


@dataclass(frozen=True, eq=False)
class SweptAxis:
    expr: Expr
    order: tuple[Symbol, ...]  # the symbols of `expr` as they were written
    name: Symbol | None = None  # the user's letter for a ratio
    ends: tuple[Expr, Expr] = (sympy.S.Zero, sympy.S.One)
    count: int | None = None
    log: bool = False
    listed: Array | None = None

    @property
    def title(self) -> str:
        return plain(self.name or self.expr).replace("**", "^").replace(" ", "")

    @property
    def variable(self) -> Symbol:
        """What stands for the axis in the formulas."""
        return self.name or (self.expr if self.expr.is_Symbol else Symbol(self.title))

    @property
    def size(self) -> int:
        return len(self.listed) if self.listed is not None else self.count or POINTS

    @locked()
    def at(self, places: Array) -> Array:
        """The values with these numbers. Those of a range are not stored, and 0.3 is the float 0.3."""
        if self.listed is not None:
            return self.listed[places]
        (low, high), last = self.ends, self.size - 1
        if self.log:
            exponents = (math.log10(low) * (last - places) + math.log10(high) * places) / last
            return np.select([places == 0, places == last], [float(low), float(high)], 10.0**exponents)
        scale = math.lcm(low.q, high.q) if low.is_Rational and high.is_Rational else 1
        scale = scale if scale < 10**12 else 1
        return (float(low * scale) * (last - places) + float(high * scale) * places) / (scale * float(last))

    @property
    def values(self) -> Array:
        return self.at(np.arange(self.size))


def read_axis(given: object) -> SweptAxis:
    """An axis from text, or from a pair of its expression and its values."""
    if isinstance(given, str) and "=" in given:
        what, _, values = given.rpartition("=")
    elif isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[0], str):
        what, values = given
    else:
        raise InputError(f"An axis needs its values: {_FORMS}. Found {str(given)[:60]!r}.")
    try:
        return _with_values(_variable(what), values)
    except InputError as error:
        raise error.at(f"Axis {what.strip()[:60]}") from None


def _variable(text: str) -> SweptAxis:
    letter, named, ratio = text.rpartition("=")
    expr, name = parse(ratio), parse(letter) if named else None
    if expr.is_number or name is not None and not name.is_Symbol:
        raise InputError(f"expected a symbol or a ratio of symbols; {_FORMS}")
    written = dict.fromkeys(Symbol(token.text) for token in tokenize(ratio))
    return SweptAxis(expr, tuple(symbol for symbol in written if symbol in expr.free_symbols), name)


def _with_values(axis: SweptAxis, values: object) -> SweptAxis:
    if isinstance(values, str) and ":" not in values:
        values = [float(constant(part)) for part in values.split(",")]
    if not isinstance(values, str):
        listed = float_array(axis.variable, values)
        if listed.ndim != 1 or not listed.size or not np.isfinite(listed).all():
            raise InputError("expected a flat list of finite numbers")
        return replace(axis, listed=listed)
    parts = [part.strip() for part in values.split(":")]
    log = parts[-1].casefold() == "log"
    numbers = [constant(part) for part in (parts[:-1] if log else parts)]
    if len(numbers) not in (2, 3):
        raise InputError(f"a range is FROM:TO, then perhaps :COUNT and :log; {_FORMS}")
    low, high, *count = numbers
    if count and not (count[0].is_Integer and 2 <= count[0] <= MOST_POINTS):
        raise InputError(f"the third number is the count of values, a whole number from 2 to {MOST_POINTS:,}")
    if float(low) == float(high) or log and not min(low, high) > 0:
        raise InputError("the ends of a range must differ, and be positive if it is logarithmic")
    return replace(axis, ends=(low, high), count=int(count[0]) if count else None, log=log)


def constant(text: str) -> Expr:
    """A number such as 0.5, 1/3 or 2*pi."""
    value = parse(text)
    if not value.is_number or not abs(value) < 1e290:
        raise InputError(f"{text.strip()[:40]} is not a number that a float can hold")
    return value


def along(subject: Subject, axes: Sequence[SweptAxis]) -> Subject:
    """The subject in the axes' variables. Of a ratio's symbols, the first that is still free varies."""
    variables = [axis.variable for axis in axes]
    if len(set(variables)) < len(axes):
        raise InputError(f"An axis is given twice: {listing(axis.title for axis in axes)}.")
    mapping: dict[Symbol, Expr] = {}
    for axis in sorted(axes, key=lambda axis: axis.variable != axis.expr):
        try:
            if axis.variable != axis.expr:
                pivot, value = _solved(axis, subject, mapping, variables)
                mapping = {s: old.xreplace({pivot: value}) for s, old in mapping.items()} | {pivot: value}
            elif axis.variable in subject.settings:
                raise InputError("it is set to a value too")
            else:
                find_symbol(axis.variable.name, subject.symbols)
        except InputError as error:
            raise error.at(f"Axis {axis.title}") from None
    result = substituted(subject, mapping, variables)
    if missing := sorted(result.needed - result.values.keys() - set(variables), key=str):
        raise InputError(
            f"{listing((f.name for f in result.formulas), 3)} also depends on {listing(missing)}. "
            f"Give a number (--set {missing[0]}=1; values in Python), or a ratio in which it cancels."
        )
    return result


def _solved(
    axis: SweptAxis, subject: Subject, mapping: dict[Symbol, Expr], variables: Sequence[Symbol]
) -> tuple[Symbol, Expr]:
    """A symbol of the ratio, in terms of the axis's variable and the other symbols."""
    if axis.variable in subject.symbols or axis.variable in subject.settings:
        raise InputError(f"{axis.variable} is a symbol already; give the ratio another name")
    for symbol in axis.order:
        find_symbol(symbol.name, subject.symbols | subject.settings.keys())
    expr = axis.expr.xreplace(subject.settings).xreplace(mapping)
    for pivot in sorted((*axis.order, *sorted(expr.free_symbols, key=str)), key=subject.held.__contains__):
        if pivot in variables or pivot in subject.settings or not expr.has(pivot):
            continue
        rest, moving = expr.as_independent(pivot, as_Add=False)
        base, exponent = moving.as_base_exp()
        slope = base.diff(pivot)
        if exponent.is_Rational and not slope.has(pivot):
            return pivot, ((axis.variable / rest) ** (1 / exponent) - base.xreplace({pivot: 0})) / slope
    raise InputError("none of its symbols is left to vary, or it cannot be solved for one")
