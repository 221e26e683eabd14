"""Expressions as sums of products of powers: the form in which they are compiled."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from symstat.core.staging.stages import Staged
from symstat.kernels.compiler.program import Value

Base: TypeAlias = Expr | Value
"""A symbol, a sum, a function, an irrational number, or a value that is compiled already."""
Powers: TypeAlias = dict[Base, Fraction | int]
"""The exponent of each base."""


class Term(NamedTuple):
    coefficient: Expr  # a rational number
    powers: Powers

    @property
    def is_nested(self) -> bool:
        """Whether a sum is one of its factors."""
        return any(isinstance(b, sympy.Add) and power.denominator == 1 for b, power in self.powers.items())


def times(powers: Powers, other: Mapping[Base, Fraction | int], exponent: Fraction | int = 1) -> Powers:
    """powers * other**exponent."""
    product = dict(powers)
    for base, power in other.items():
        product[base] = product.get(base, 0) + power * exponent
    return {base: power for base, power in product.items() if power}


def split(expr: Expr, positive: Collection[Expr]) -> Term:
    """One product. The root of a product is taken factor by factor if all of them are `positive`."""
    coefficient, powers = sympy.S.One, Powers()
    for factor in sympy.Mul.make_args(expr):
        base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, sympy.S.One)
        power = exponent.p if exponent.q == 1 else Fraction(exponent.p, exponent.q)
        if factor.is_Rational or factor.is_Float:
            coefficient *= sympy.Rational(factor)
        elif base.is_Mul or base.is_Pow and base.exp.is_Rational:
            inner = split(base, positive)
            if exponent.q == 1 or inner.coefficient > 0 and all(part in positive for part in inner.powers):
                number = split(inner.coefficient**exponent, positive)
                coefficient *= number.coefficient
                powers = times(times(powers, inner.powers, power), number.powers)
            else:
                powers = times(powers, {base: power})
        else:
            powers = times(powers, {base: power})
    return Term(coefficient, powers)


def without_common(terms: Sequence[Term]) -> tuple[Powers, list[Term]]:
    """The least power of each base, and the terms divided by that, which have no negative power left."""
    bases = dict.fromkeys(base for term in terms for base in term.powers)
    shared = times({}, {base: min(term.powers.get(base, 0) for term in terms) for base in bases})
    return shared, [Term(coefficient, times(powers, shared, -1)) for coefficient, powers in terms]


def multiplied_out(expr: Expr, shift: Mapping[Expr, Expr]) -> Expr:
    """A sum over one denominator with its numerator expanded, after a `shift` of symbols.

    Functions and roots are left as they are.
    """
    roots = {power for power in expr.atoms(sympy.Pow) if not power.exp.is_Integer}
    hidden = {atom: sympy.Dummy() for atom in sympy.ordered(expr.atoms(sympy.Function) | roots)}
    shown = {dummy: atom for atom, dummy in hidden.items()}
    above, below = expr.xreplace(hidden).as_numer_denom()
    return sympy.expand(above.xreplace(shift)).xreplace(shown) / below.xreplace(shown)


def denominators(expr: Expr) -> list[Expr]:
    """The sums by which an expression divides, whatever the values. A piece of a function may not."""
    if isinstance(expr, sympy.Piecewise | Staged):
        return []
    found = [expr.base] if expr.is_Pow and expr.base.is_Add and expr.exp.is_negative else []
    return found + [part for argument in expr.args for part in denominators(argument)]


def with_plain_functions(expr: Expr) -> Expr:
    """The expression in the functions that every back end has."""
    rules = {
        sympy.cot: lambda u: sympy.cos(u) / sympy.sin(u),
        sympy.coth: lambda u: sympy.cosh(u) / sympy.sinh(u),
        sympy.sec: lambda u: 1 / sympy.cos(u),
        sympy.csc: lambda u: 1 / sympy.sin(u),
    }
    for function in {type(atom) for atom in expr.atoms(*rules)}:
        expr = expr.replace(function, rules[function])
    return expr
