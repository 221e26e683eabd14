"""Put numbers or expressions for a subject's symbols, and cancel those that drop out."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import sympy
from sympy import Expr, Symbol
from sympy.core.relational import Relational

from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import InputError, SingularError
from symstat.core.text.arithmetic import substitute
from symstat.kernels.roots import RootEquation
from symstat.kernels.subject import Implicit, Subject, expressions, is_staged, normalised, positive_symbols

_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


def settled(subject: Subject, settings: Mapping[Symbol, Expr]) -> Subject:
    """The subject after `--set`. A number at which a formula reads 0/0 is kept as a value instead."""
    if not settings:
        return subject
    exprs = expressions(subject.formulas)
    numbers = {symbol: value for symbol, value in settings.items() if value.is_number}
    kept = numbers if any(_undefined(expr, settings) for expr in exprs) else {}
    subject = _with_signs(subject, settings)
    result = substituted(subject, {s: value for s, value in settings.items() if s not in kept})
    return replace(result, values={**result.values, **kept}, settings={**subject.settings, **settings})


def _with_signs(subject: Subject, settings: Mapping[Symbol, Expr]) -> Subject:
    """A new symbol that is set for a positive one is positive, as it is in a model."""
    positive = positive_symbols(*subject.formulas)
    new = set().union(*(value.free_symbols for s, value in settings.items() if s in positive)) - positive
    signs = [Condition(s, ">=", f"{s} must not be negative") for s in sorted(new - subject.symbols, key=str)]
    formulas = tuple(replace(f, conditions=(*f.conditions, *signs)) for f in subject.formulas)
    return replace(subject, formulas=formulas)


def _undefined(expr: Expr, settings: Mapping[Symbol, Expr]) -> bool:
    if expr.free_symbols.isdisjoint(settings):
        return False
    try:
        return bool(substitute(expr, settings).has(*_UNDEFINED))
    except InputError:
        return True


def substituted(subject: Subject, mapping: Mapping[Symbol, Expr], free: Collection[Symbol] = ()) -> Subject:
    """Symbols that were positive are taken to stay so, but for those in `free`, which are tested."""
    if not mapping:
        return subject
    positive = positive_symbols(*subject.formulas) - set(free)
    changed: dict[Condition, tuple[Condition, ...]] = {}
    formulas = []
    for formula in subject.formulas:
        fresh = tuple(condition for condition in formula.conditions if condition not in changed)
        Formula(formula.name, sympy.S.Zero, fresh).value(mapping)  # refuses what they break
        for condition in fresh:
            changed[condition] = _condition(condition, mapping, positive)
        conditions = tuple(dict.fromkeys(new for old in formula.conditions for new in changed[old]))
        result = Formula(formula.name, _in_pieces(formula.expr, mapping, positive), conditions)
        if result.expr.has(*_UNDEFINED):
            raise SingularError(f"{formula.name} has no value at these settings: it divides by zero.")
        formulas.append(result if result.expr == formula.expr else normalised(result))
    brought = set().union(*(value.free_symbols for value in mapping.values()))
    return replace(
        subject,
        formulas=tuple(formulas),
        symbols=frozenset(subject.symbols - mapping.keys() | brought),
        values={symbol: value for symbol, value in subject.values.items() if symbol not in mapping},
        implicit={s: _implicit(implicit, mapping) for s, implicit in subject.implicit.items()},
    )


def _essence(expr: Expr, positive: Collection[Symbol]) -> tuple[Expr, list[Symbol]]:
    """The expression without its factors that are powers of positive symbols, and those symbols."""
    signs = tuple(Condition(symbol, ">=", "") for symbol in positive)
    factors = sympy.Mul.make_args(sympy.factor_terms(normalised(Formula("", expr, signs)).expr))
    rest = sympy.Mul(*(factor for factor in factors if factor.as_base_exp()[0] not in positive))
    coefficient, bare = rest.as_coeff_Mul()
    return bare * sympy.sign(coefficient), [b for f in factors if (b := f.as_base_exp()[0]) in positive]


def _in_pieces(expr: Expr, mapping: Mapping[Symbol, Expr], positive: Collection[Symbol]) -> Expr:
    """The substitution, with x <= a becoming x/L <= a/L so that L drops out of a piecewise function."""
    relations = {}
    for relation in expr.atoms(Relational):
        if not relation.free_symbols.isdisjoint(mapping):
            excess, _ = _essence((relation.lhs - relation.rhs).xreplace(mapping), positive)
            smaller = sympy.Add(*(t for t in sympy.Add.make_args(excess) if t.could_extract_minus_sign()))
            relations[relation] = relation.func(excess - smaller, -smaller)
    return expr.xreplace({**mapping, **relations})


def _condition(
    condition: Condition, mapping: Mapping[Symbol, Expr], positive: Collection[Symbol]
) -> tuple[Condition, ...]:
    """So a <= L becomes a/L <= 1, which can be tested although L has no number."""
    if condition.expr.free_symbols.isdisjoint(mapping):
        return (condition,)
    expr = condition.expr.xreplace(mapping)
    if condition.essential and is_staged(expr):  # or it would ask for symbols that have dropped out of it
        expr = normalised(Formula("", expr, tuple(Condition(symbol, ">=", "") for symbol in positive))).expr
    rest, symbols = (expr, []) if expr.is_number or is_staged(expr) else _essence(expr, positive)
    if replace(condition, expr=rest).broken({}):
        raise SingularError(f"There is no value at these settings: {condition.otherwise}.")
    parts = [rest, *symbols] if condition.relation == "!=" else [rest]
    return tuple(replace(condition, expr=part) for part in parts if not part.is_number)


def _implicit(implicit: Implicit, mapping: Mapping[Symbol, Expr]) -> Implicit:
    solver = implicit.solver
    if not isinstance(solver, RootEquation) or mapping.keys().isdisjoint(solver.symbols):
        return implicit._replace(arguments=tuple(a.xreplace(mapping) for a in implicit.arguments))
    factors = (_cleared(factor.xreplace(mapping), solver.unknown) for factor in solver.factors)
    low, high = (bound.xreplace(mapping) for bound in (solver.low, solver.high))
    equation = RootEquation(sympy.Mul(*factors), solver.unknown, low, high)
    return implicit._replace(solver=equation, arguments=equation.symbols)


def _cleared(factor: Expr, unknown: Symbol) -> Expr:
    """A factor of an equation without what merely scales it."""
    above = sympy.factor_terms(sympy.expand_mul(factor).as_numer_denom()[0])
    rest = above.as_independent(unknown, as_Add=False)[1]
    return sympy.collect(sympy.expand(rest), unknown) if rest.is_polynomial(unknown) else rest
