"""Series branches: a sum whose terms cancel as t tends to zero, divided by its power of t beforehand.

Let the sum vanish like t**k. Its Taylor terms below t**k add up to nothing, so each monomial in t and the
functions may be replaced by its tail, (monomial - those terms)/t**k. Near zero a tail is a power series;
further out it is the monomial over t**k, since the dropped terms cancel. Tails of products follow from

    tail_k(f g) = tail_k(f) g + sum over i < k of f_i tail_(k-i)(g),

so each function needs one Horner chain, and several small variables need no more branches than one.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Collection, Sequence
from functools import cache

import mpmath
import sympy
from sympy import Expr, Symbol

from symstat.kernels.compiler.program import Builder, Value
from symstat.kernels.compiler.removable import REACH, Removable
from symstat.kernels.compiler.terms import Base, Powers, Term, times

HIGHEST_ORDER = 48

Monomial = tuple[int, tuple[Expr, ...]]
"""A power of t, and the functions that multiply it, each as often as its exponent says."""


@cache
def _taylor(function: type[sympy.Function], degree: int) -> Expr:
    """The coefficient of z**degree in function(z), or in log(1 + z)."""
    if function is sympy.log:
        return sympy.log.taylor_term(degree - 1, sympy.S.One) if degree else sympy.S.Zero
    return function.taylor_term(degree, sympy.S.One)


class TaylorBranch:
    """The series of one small variable in one program. `node` compiles a product."""

    def __init__(
        self, removable: Removable, builder: Builder, node: Callable[[Term], Value], epsilon: float
    ) -> None:
        self.removable, self.builder, self.node, self.epsilon = removable, builder, node, epsilon
        self._tails: dict[tuple[tuple[Expr, ...], int], Value] = {}

    def divide(self, terms: Sequence[Term], pivots: Collection[Symbol]) -> tuple[Powers, list[Term]]:
        """The power of t that divides the sum of the terms, and the terms of the quotient."""
        parts = [self._separate(term) for term in terms]
        order = self._order(parts, pivots)
        if not order:
            return {}, list(terms)
        leaves = {monomial: self._leaf(monomial, order) for monomial, _ in parts}
        quotient = [Term(rest.coefficient, times(rest.powers, {leaves[m]: 1})) for m, rest in parts]
        return times({}, self.removable.small, order), quotient

    def _separate(self, term: Term) -> tuple[Monomial, Term]:
        base, small = self.removable.base, self.removable.small
        power = term.powers.get(base, 0) // small[base]
        moving = {f: math.floor(term.powers[f]) for f in self.removable.arguments if f in term.powers}
        functions = tuple(function for function, count in moving.items() for _ in range(count))
        rest = times(times(term.powers, moving, -1), small, -power)
        return (power, functions), Term(term.coefficient, rest)

    def _slope(self, function: Expr) -> Term:
        """w in the argument z = w t**degree."""
        _, scale, powers = self.removable.arguments[function]
        return Term(scale, times(powers, self.removable.small, -self.removable.degree(function)))

    def _coefficient(self, function: Expr, degree: int) -> Expr:
        return self.removable.arguments[function].sign * _taylor(function.func, degree)

    def _order(self, parts: Sequence[tuple[Monomial, Term]], pivots: Collection[Symbol]) -> int:
        """The lowest power of t that survives, from the series at a random point in 120 digits."""
        chance = random.Random(0)

        @cache
        def number(base: Base) -> mpmath.mpf:
            if isinstance(base, Value) or base.is_Symbol or base.has(*pivots):
                return 1 + mpmath.ldexp(chance.getrandbits(60), -60)  # independent of all else
            value = base.xreplace({s: sympy.Float(number(s), 120) for s in sympy.ordered(base.free_symbols)})
            return value._to_mpmath(400)

        def size(term: Term) -> mpmath.mpf:
            powers = (number(b) ** (mpmath.mpf(p.numerator) / p.denominator) for b, p in term.powers.items())
            return mpmath.fprod(powers) * term.coefficient.p / term.coefficient.q

        @cache
        def series(functions: tuple[Expr, ...], power: int) -> mpmath.mpf:
            if not functions or power < 0:
                return int(power == 0)
            step, w = self.removable.degree(functions[0]), size(self._slope(functions[0]))
            coefficients = (self._coefficient(functions[0], i) for i in range(power // step + 1))
            return mpmath.fsum(
                w**i * c.p / c.q * series(functions[1:], power - i * step) for i, c in enumerate(coefficients)
            )

        with mpmath.workdps(120):
            sizes = [(monomial, size(rest)) for monomial, rest in parts]
            for order in range(HIGHEST_ORDER):
                shares = [rest * series(functions, order - power) for (power, functions), rest in sizes]
                if abs(mpmath.fsum(shares)) > 1e-90 * mpmath.fsum(shares, absolute=True):
                    return order
        return 0

    def _plain(self, powers: Powers) -> Value:
        return self.node(Term(sympy.S.One, powers))

    def _product(self, functions: tuple[Expr, ...]) -> Value:
        return self._plain({function: functions.count(function) for function in functions})

    def _leaf(self, monomial: Monomial, order: int) -> Value:
        power, functions = monomial
        t, builder = self._plain(self.removable.small), self.builder
        if power >= order:
            return t ** (power - order) * self._product(functions)
        near = builder.least(
            builder.constant(sympy.Rational(REACH[function.func])) - abs(self.node(Term(scale, powers)))
            for function, (_, scale, powers) in self.removable.arguments.items()
        )
        divisor = builder.apply("pick", near, builder.constant(1), t)  # no branch ever divides by zero
        far = self._product(functions) / divisor ** (order - power)
        return builder.apply("pick", near, self._tail(functions, order - power), far)

    def _tail(self, functions: tuple[Expr, ...], order: int) -> Value:
        if not functions:
            return self.builder.constant(0)
        if (functions, order) not in self._tails:
            first, rest = functions[0], functions[1:]
            step, w = self.removable.degree(first), self.node(self._slope(first))
            kept = -(-order // step)  # the first power of z that is left
            t = self._plain(self.removable.small)
            own = w**kept * t ** (kept * step - order) * self._remainder(first, kept)
            crossed = (
                self.builder.constant(self._coefficient(first, i)) * w**i * self._tail(rest, order - i * step)
                for i in range(kept)
            )
            self._tails[functions, order] = self.builder.total([own * self._product(rest), *crossed])
        return self._tails[functions, order]

    def _remainder(self, function: Expr, degree: int) -> Value:
        """The function's series from z**degree on, over z**degree. Lower degrees continue one chain."""
        z = self.node(Term(*self.removable.arguments[function][1:]))
        reach = float(REACH[function.func])

        def size(i: int) -> float:
            return max(abs(float(_taylor(function.func, j))) * reach**j for j in (i, i + 1))

        start = 8 * (degree // 8 + 1)  # rounded up, so that neighbouring degrees share their steps
        last = start
        while size(last) > self.epsilon / 4 * size(start):
            last += 1
        value = self.builder.constant(0)
        for i in range(last, degree - 1, -1):
            value = value * z + self.builder.constant(self._coefficient(function, i))
        return value
