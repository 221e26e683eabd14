"""What kernels, sweeps, charts and exports are made of, whatever its source."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import mpmath
import sympy
from flint import arb
from numpy.typing import ArrayLike
from sympy import Dummy, Expr, Symbol

from symstat.core.algebra.balls import ball, refined
from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.tidy import tidy
from symstat.core.errors import InputError, MethodError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.staging.stages import staged_parts

_KNOWN_TO_FIELD = (sympy.log, sympy.exp, sympy.Abs)
_LONGEST_NORMALISED = 20_000  # operations; bringing more over one denominator takes longer than it is worth
_BITS = 160


class Solver(Protocol):
    """A number with no closed form, such as a root. It is nan or inf where it does not exist."""

    @property
    def symbols(self) -> Sequence[Symbol]: ...

    def __call__(self, values: Mapping[Symbol, ArrayLike], wrt: Symbol | None = None) -> Array:
        """The number for arrays of values, or its derivative with respect to `wrt`."""

    def precise(self, values: Mapping[Symbol, Expr], wrt: Symbol | None = None) -> mpmath.mpf:
        """The same for one design, at mpmath's working precision."""


class Implicit(NamedTuple):
    """A stand-in's value: what `solver` gives when its symbols equal `arguments`."""

    solver: Solver
    arguments: tuple[Expr, ...]
    missing: str  # why it may have no value
    wrt: Symbol | None = None


class Operand(NamedTuple):
    """One quantity in an expression of quantities."""

    formula: Formula
    label: Expr
    implicit: Mapping[Symbol, Implicit] = {}
    unit: str = ""


@dataclass(frozen=True)
class Subject:
    formulas: tuple[Formula, ...]
    symbols: frozenset[Symbol]  # all that may be given a value, whether or not the formulas hold them
    values: Mapping[Symbol, Expr] = field(default_factory=dict)
    implicit: Mapping[Symbol, Implicit] = field(default_factory=dict)  # stand-ins in the formulas
    labels: tuple[Expr, ...] = ()  # how each formula is called on a page
    settings: Mapping[Symbol, Expr] = field(default_factory=dict)  # what was substituted
    title: str = ""
    unit: str = ""
    held: frozenset[Symbol] = frozenset()  # given a value for this chart, so that a ratio varies another

    @classmethod
    def of(cls, exprs: Iterable[Expr], symbols: Iterable[Symbol]) -> Subject:
        """Bare expressions, with no names and no conditions."""
        return cls(tuple(Formula("", expr) for expr in exprs), frozenset(symbols))

    @property
    def needed(self) -> set[Symbol]:
        """The symbols on which the formulas depend."""
        exprs = [formula.expr for formula in self.formulas]
        exprs += [condition.expr for condition in stated_conditions(self.formulas) if condition.essential]
        exprs += [argument for implicit in self.implicit.values() for argument in implicit.arguments]
        return set().union(*(expr.free_symbols for expr in exprs)) - self.implicit.keys()

    def derivative(self, symbol: Symbol) -> Subject:
        """The partial derivatives. A root's own derivative becomes one more stand-in."""
        implicit, rates = dict(self.implicit), {symbol: sympy.S.One}
        for stand_in, known in self.implicit.items():
            for own, argument in zip(known.solver.symbols, known.arguments, strict=True):
                if argument.has(symbol):
                    if known.wrt is not None:
                        raise MethodError("A root of a characteristic equation has first derivatives only.")
                    implicit[slope := sympy.Dummy()] = known._replace(wrt=own)
                    rates[stand_in] = rates.get(stand_in, 0) + slope * argument.diff(symbol)
        formulas = []
        for formula in self.formulas:
            expr = sympy.Add(*(differentiate(formula.expr, s) * rate for s, rate in rates.items()))
            formulas.append(normalised(Formula(f"d({formula.name})/d({symbol})", expr, formula.conditions)))
        return replace(self, formulas=tuple(formulas), implicit=implicit, labels=(), unit="")


def combined(text: str, expr: Expr, parts: Mapping[Symbol, Operand]) -> Operand:
    """An expression of quantities as one formula, which holds where all of them do."""
    if expr in parts:
        own = parts[expr].formula
        return parts[expr]._replace(formula=Formula(text, own.expr, own.conditions))
    conditions = stated_conditions(part.formula for part in parts.values())
    formula = Formula(text, expr.xreplace({s: part.formula.expr for s, part in parts.items()}), conditions)
    if formula.expr.has(sympy.zoo, sympy.nan):
        raise InputError(f"{text[:80]} divides by a quantity that is zero.")
    implicit = {s: implicit for part in parts.values() for s, implicit in part.implicit.items()}
    return Operand(normalised(formula), expr.xreplace({s: part.label for s, part in parts.items()}), implicit)


def differentiate(expr: Expr, symbol: Symbol) -> Expr:
    """The derivative of a real expression."""
    if expr.has(sympy.Abs, sympy.Min, sympy.Max):
        expr = expr.replace(sympy.Abs, lambda u: sympy.Piecewise((u, u >= 0), (-u, True)))
        extreme = sympy.Min | sympy.Max
        expr = expr.replace(lambda e: isinstance(e, extreme), lambda e: e.rewrite(sympy.Piecewise))
    return expr.diff(symbol)


def is_staged(expr: Expr) -> bool:
    return next(staged_parts(expr), None) is not None


def stated_conditions(formulas: Iterable[Formula]) -> tuple[Condition, ...]:
    """Each condition once. The formulas of a large frame share one tuple of a thousand."""
    shared = {id(formula.conditions): formula.conditions for formula in formulas}
    return tuple(dict.fromkeys(condition for conditions in shared.values() for condition in conditions))


def expressions(formulas: Sequence[Formula]) -> list[Expr]:
    """Those of the formulas and of their conditions."""
    return [*(f.expr for f in formulas), *(c.expr for c in stated_conditions(formulas))]


def positive_symbols(*formulas: Formula) -> set[Symbol]:
    return {c.expr for c in stated_conditions(formulas) if c.relation == ">=" and c.expr.is_Symbol}


def normalised(formula: Formula) -> Formula:
    """The formula with whatever cancels exactly cancelled, so that it does not in floating point."""
    expr = formula.expr
    signed = expr.free_symbols - positive_symbols(formula)
    if is_staged(expr):
        return replace(formula, expr=_without_idle_symbols(expr, signed))

    def cancelled(part: Expr) -> Expr:
        if isinstance(part, sympy.Piecewise):
            return sympy.Piecewise(*((cancelled(piece), where) for piece, where in part.args))
        if part.has(sympy.Float, sympy.Integral) or sympy.count_ops(part) > _LONGEST_NORMALISED:
            return part
        # The field would rewrite sin(2*u) and sin(u)**2, so such a function stays whole.
        functions = sympy.ordered(part.atoms(sympy.Function, sympy.Min, sympy.Max))
        hidden = {f: sympy.Dummy() for f in functions if not isinstance(f, _KNOWN_TO_FIELD)}
        bare = part.xreplace(hidden)
        result = tidy(Field(bare.free_symbols, {*signed, *hidden.values()})(bare), signed)
        return result.xreplace({dummy: f.func(*map(cancelled, f.args)) for f, dummy in hidden.items()})

    folded = sympy.piecewise_fold(expr) if expr.has(sympy.Piecewise) else expr
    try:
        return replace(formula, expr=cancelled(folded))
    except InputError as error:
        raise InputError(f"{formula.name} has no value: {error}.") from None


def _without_idle_symbols(expr: Expr, signed: Collection[Symbol]) -> Expr:
    """The expression with 1 for each symbol that makes no difference at a random point, to 45 digits.

    So q and L drop out of a staged M/(q*L**2). Only a symbol that the user's expression or a substitution has
    brought in is tried. One point says nothing of a function in pieces, which stays as it is.
    """
    parts = set(staged_parts(expr))
    outer = expr.xreplace(dict.fromkeys(parts, Dummy()))
    changed = {value for part in parts for symbol, value in part.bindings.items() if value != symbol}
    symbols = expr.free_symbols
    tried = sorted(symbols & outer.free_symbols.union(*(value.free_symbols for value in changed)), key=str)
    if not tried or any(e.has(sympy.Piecewise, sympy.Abs, sympy.Min, sympy.Max) for e in (outer, *changed)):
        return expr
    point = {s: arb((1 + random.Random(s.name).random()) * (-1 if s in signed else 1)) for s in symbols}
    lost = max(part.stages.lost_bits for part in parts)

    def value(ones: Collection[Symbol]) -> arb:
        checkpoint("looking for symbols that cancel")
        return refined(lambda: ball(expr, point | dict.fromkeys(ones, arb(1))), _BITS, lost)

    general, idle = value(()), list[Symbol]()
    for symbol in tried if general.rel_accuracy_bits() >= _BITS else ():
        if abs(value([*idle, symbol]) - general) <= abs(general) * 2.0 ** (10 - _BITS):
            idle.append(symbol)
    return expr.xreplace(dict.fromkeys(idle, sympy.S.One))
