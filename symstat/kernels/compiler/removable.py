"""Find the removable singularities of formulas: where a function's argument vanishes and they read 0/0."""

from __future__ import annotations

import math
import random
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.limits import checkpoint
from symstat.kernels.compiler.terms import split

REACH = {
    **dict.fromkeys((sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh), Fraction(2)),
    **dict.fromkeys((sympy.tan, sympy.tanh), Fraction(1)),
    **dict.fromkeys((sympy.atan, sympy.atanh, sympy.asin, sympy.asinh), Fraction(3, 4)),
    sympy.log: Fraction(5, 8),  # of 1 + z
}
"""The functions that have a series branch, and the size of argument up to which it is used."""


class SmallArgument(NamedTuple):
    """A function's value is sign * f(z), and z = scale * powers vanishes with the small variable."""

    sign: int
    scale: Expr
    powers: dict[Expr, Fraction | int]


@dataclass(frozen=True, eq=False)
class Removable:
    """The formulas have a finite limit as `base`, which is linear in `pivot`, tends to zero."""

    base: Expr
    pivot: Symbol
    small: dict[Expr, Fraction | int]  # the series' variable t: a power of `base`, and what vanishes alike
    arguments: dict[Expr, SmallArgument]  # of the functions that move with t

    def degree(self, function: Expr) -> int:
        """The power of t in the function's argument."""
        return int(self.arguments[function].powers[self.base] / self.small[self.base])

    def pivot_at(self, base: Expr) -> Expr:
        """What the pivot is when `self.base` equals `base`."""
        return (base - self.base.xreplace({self.pivot: 0})) / self.base.diff(self.pivot)


def find(exprs: Sequence[Expr], others: Sequence[Expr], positive: Collection[Expr]) -> list[Removable]:
    """The singularities that `exprs` have, with the functions of `others` that move with them.

    No two of them share a function or a pivot, so their series do not disturb each other.
    """
    functions = {f for expr in (*exprs, *others) for f in expr.atoms(*REACH) if f.free_symbols}
    forms = {function: list(_arguments(function, positive)) for function in sympy.ordered(functions)}
    every = (form for own in forms.values() for form in own)
    bases = {base for form in every for base, power in form.powers.items() if power > 0}
    candidates = [_candidate(base, forms) for base in sympy.ordered(bases)]
    real = [c for c in candidates if c and any(_has_limit(expr, c) for expr in exprs)]
    found: list[Removable] = []
    for candidate in sorted(real, key=lambda c: -len(c.arguments)):
        twin = next((other for other in found if _alike(other, candidate)), None)
        if twin:
            twin.small.update(candidate.small)
        elif not any(_entangled(other, candidate) or _entangled(candidate, other) for other in found):
            found.append(candidate)
    return found


def _arguments(function: Expr, positive: Collection[Expr]) -> Iterator[SmallArgument]:
    """The ways to read a function as one of a small argument. log(A) is also -log(1/A)."""
    argument = function.args[0]
    readings = [(1, argument - 1), (-1, 1 / argument - 1)] if function.func is sympy.log else [(1, argument)]
    for sign, z in readings:
        yield SmallArgument(sign, *split(sympy.factor(z) if z.has(sympy.Add) else z, positive))


def _candidate(base: Expr, forms: dict[Expr, list[SmallArgument]]) -> Removable | None:
    """The pivot of `base` with which the most functions are power series in it."""
    options = []
    for pivot in sympy.ordered(base.free_symbols if base.is_Symbol or base.is_Add else ()):
        arguments = {
            function: form
            for function, every in forms.items()
            for form in reversed(every)
            if form.powers.get(base, 0) > 0
            and not any(part.has(pivot) for part in form.powers if part != base)
        }
        if arguments and base.diff(pivot).is_Rational:
            powers = [form.powers[base] for form in arguments.values()]
            top, bottom = math.gcd(*(p.numerator for p in powers)), math.lcm(*(p.denominator for p in powers))
            options.append(Removable(base, pivot, {base: Fraction(top, bottom)}, arguments))
    return max(options, key=lambda option: len(option.arguments), default=None)


def _has_limit(expr: Expr, candidate: Removable) -> bool:
    """Whether the expression is undefined where the base vanishes, yet stays bounded on the way there."""
    if not expr.has(*candidate.arguments):
        return False
    checkpoint("looking for removable singularities")
    chance = random.Random(0)
    symbols = sympy.ordered((expr.free_symbols | candidate.base.free_symbols) - {candidate.pivot})
    point = {symbol: sympy.Rational(chance.randint(1000, 2000), 997) for symbol in symbols}

    def at(base: Expr) -> Expr:
        return expr.xreplace({**point, candidate.pivot: candidate.pivot_at(base).xreplace(point)})

    if not at(sympy.S.Zero).has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return False
    near, nearer = (abs(at(sympy.Rational(1, 10**power)).evalf(5, maxn=3000)) for power in (8, 16))
    return bool(near.is_finite and nearer.is_finite and nearer <= 1.5 * near)


def _alike(one: Removable, other: Removable) -> bool:
    """Whether two symbols enter every argument as one product, as L and P do in L*sqrt(P/EI)."""
    return (
        one.arguments == other.arguments
        and other.base.is_Symbol
        and all(one.degree(function) == other.degree(function) for function in one.arguments)
    )


def _entangled(one: Removable, other: Removable) -> bool:
    return any(function.has(other.pivot) for function in one.arguments)
