"""How large an expression grows when multiplied out. That must be known first: flint cannot be stopped."""

from __future__ import annotations

import math
from functools import lru_cache

import sympy
from sympy import Expr

MOST_TERMS = 1_000_000
Denominators = dict[Expr, int]  # each sum below the bar, with its power


@lru_cache(maxsize=4096)
def degree(expr: Expr) -> float:
    """A bound on the degree of the numerator and the denominator, where a function counts as a symbol."""
    if expr.is_Pow:
        return degree(expr.base) * (float(min(abs(expr.exp), 10**6)) if expr.exp.is_Rational else 1)
    if expr.is_Mul:
        return sum(map(degree, expr.args))
    if expr.is_Add:
        below = _terms(expr)[1]
        return max(map(degree, expr.args)) + sum(degree(base) * power for base, power in below.items())
    return 0 if expr.is_Rational else 1


def homogeneity(expr: Expr) -> Expr | None:
    """The n for which scaling all symbols by k > 0 scales the expression by kⁿ, if its form shows one."""
    if expr.is_Atom:
        return sympy.S.One if expr.is_Symbol else sympy.S.Zero
    parts = [homogeneity(part) for part in expr.args]
    if None in parts:
        return None
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        return sympy.Add(*parts) * (1 if expr.is_Mul else expr.exp)
    return parts[0] if len(set(parts)) == 1 and (expr.is_Add or parts[0] == 0) else None


def is_affordable(expr: Expr, most: int = MOST_TERMS) -> bool:
    """By the smaller of two bounds: all products of terms, and all monomials of the degree."""
    above, below = _terms(expr)
    if above + _product(below) <= most:
        return True
    roots = {power for power in expr.atoms(sympy.Pow) if not power.exp.is_Integer}
    letters = len(expr.free_symbols | expr.atoms(sympy.Function) | roots)
    return math.comb(letters + int(min(degree(expr), 10**6)), letters) <= most


@lru_cache(maxsize=4096)  # a continued fraction would otherwise take exponential time
def _terms(expr: Expr) -> tuple[int, Denominators]:
    if expr.is_Pow and expr.exp.is_Rational:
        (above, below), power = _terms(expr.base), math.ceil(min(abs(expr.exp), 10**4))
        if expr.exp < 0:
            return _raised(_product(below), power), ({expr.base: power} if above > 1 else {})
        return _raised(above, power), {base: times * power for base, times in below.items()}
    if not (expr.is_Add or expr.is_Mul):
        return 1, {}
    parts = [_terms(part) for part in expr.args]
    common: Denominators = {}
    for _, below in parts:
        for base, power in below.items():
            common[base] = max(common.get(base, 0), power) if expr.is_Add else common.get(base, 0) + power
    if expr.is_Mul:
        return min(math.prod(above for above, _ in parts), MOST_TERMS + 1), common
    whole = _product(common)
    return min(sum(above * whole // _product(below) for above, below in parts), MOST_TERMS + 1), common


def _raised(terms: int, power: int) -> int:
    return min(math.comb(terms + power - 1, power), MOST_TERMS + 1)


def _product(sums: Denominators) -> int:
    return math.prod(_raised(_terms(base)[0], power) for base, power in sums.items())
