"""Compile SymPy expressions into the steps of a program, and watch the sums whose terms may cancel."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import MethodError, unless_given
from symstat.kernels.compiler import polynomials
from symstat.kernels.compiler.polynomials import Monomials
from symstat.kernels.compiler.program import FUNCTIONS, Builder, Value
from symstat.kernels.compiler.removable import Removable
from symstat.kernels.compiler.series import TaylorBranch
from symstat.kernels.compiler.terms import Base, Powers, Term, multiplied_out, split, times, without_common

_PLAIN_FRACTION = 10**6
_HUGE = 10**60  # larger coefficients are scaled down
_HIGH_DEGREE = 12  # beyond it a power of a stiffness may overflow


class Cancelling(NamedTuple):
    """A sum with terms of both signs."""

    size: Value  # the sum of their magnitudes
    short: bool  # a polynomial that cancels only where its true value is sensitive to the data
    rational: bool


class Lowering:
    """`positive` symbols are not negative; `nonzero` ones may divide.

    With `daring`, polynomials of high degree are scaled by any symbol, and have no value where it is zero.
    """

    def __init__(
        self,
        symbols: Sequence[Symbol],
        positive: Collection[Symbol] = (),
        nonzero: Collection[Symbol] = (),
        removables: Sequence[Removable] = (),
        epsilon: float = 2.0**-52,
        daring: bool = False,
    ) -> None:
        self.builder = Builder()
        self.positive, self.nonzero, self.daring, self.epsilon = positive, nonzero, daring, epsilon
        self.branches = [
            TaylorBranch(removable, self.builder, self.product, epsilon) for removable in removables
        ]
        self.cancelling: dict[Value, Cancelling] = {}
        self.definite: set[Value] = set()  # sums of a positive number and terms that are not negative
        self.bounded: dict[Value, None] = {}  # divisors and exponentials, whose overflow may not show
        self.pivots: dict[Value, None] = {}  # the divisors of staged results
        self._nodes = {symbol: self.builder.input(place) for place, symbol in enumerate(symbols)}
        self._sums: dict[Expr, Term] = {}

    def define(self, symbol: Symbol, node: Value) -> None:
        self._nodes[symbol] = node

    def value(self, expr: Expr) -> Value:
        return self.product(self.factors(expr))

    def factors(self, expr: Expr) -> Term:
        """An expression as a product, with what its sums share taken out of them and cancelled."""
        coefficient, powers = sympy.S.One, Powers()
        term = split(expr, self.positive)
        for base, power in term.powers.items():
            composite = isinstance(base, sympy.Add) and not base.is_number or self._moving([base])
            if power.denominator == 1 and composite:
                if base not in self._sums:
                    self._sums[base] = self._sum(base)
                inner = self._sums[base]
                coefficient *= inner.coefficient**power
                powers = times(powers, inner.powers, power)
            else:
                powers = times(powers, {base: power})
        return Term(term.coefficient * coefficient, powers)

    def base(self, base: Base) -> Value:
        """One base of a product."""
        if isinstance(base, Value):
            return base
        if base not in self._nodes:
            self._nodes[base] = self._atom(base)
        return self._nodes[base]

    def _moving(self, bases: Collection[Base]) -> list[TaylorBranch]:
        return [branch for branch in self.branches if not branch.removable.arguments.keys().isdisjoint(bases)]

    def product(self, term: Term) -> Value:
        """Symbols over sums, then the number, then the numerator's sums: products share the first steps."""
        one, size = self.builder.constant(1), abs(term.coefficient)
        over_sum = any(isinstance(base, Value) and power < 0 for base, power in term.powers.items())
        plain = max(size.p, size.q) < _PLAIN_FRACTION and not over_sum  # q*L*L/12 is then rounded once
        symbols, sums = [self.builder.constant(n if plain else 1) for n in (size.p, size.q)], [one, one]
        for base in sorted(term.powers, key=self._rank):
            sides = sums if isinstance(base, Value) else symbols
            sides[1 if term.powers[base] < 0 else 0] *= self._power(base, abs(Fraction(term.powers[base])))
        self.bounded |= {sides[1]: None for sides in (symbols, sums) if sides[1].number is None}
        result = symbols[0] / symbols[1] / sums[1] * (one if plain else self.builder.constant(size)) * sums[0]
        return -result if term.coefficient < 0 else result

    def _rank(self, base: Base) -> tuple[bool, bool, int]:
        """A fixed order of bases, with those last by which a ratio may divide."""
        return (isinstance(base, Symbol), base in self.nonzero, self.base(base).index)

    def _power(self, base: Base, power: Fraction | int) -> Value:
        node, (whole, rest) = self.base(base), divmod(power, 1)
        if not rest:
            return node ** int(whole)
        if node.number is not None:
            return self.builder.constant(node.number ** sympy.Rational(power))
        if rest.denominator == 2:
            return node ** int(whole) * self.builder.apply("sqrt", node)
        return self.builder.apply("pow", node, self.builder.constant(sympy.Rational(power)))

    def _sum(self, expr: Expr) -> Term:
        for branch in self.branches:
            base = branch.removable.base
            if base.is_Add and base in (expr, -expr):
                return Term(sympy.Integer(1 if expr == base else -1), {base: 1})
        parts = sympy.Add.make_args(expr)
        terms = [split(part, self.positive) for part in parts]
        if not any(term.is_nested for term in terms):
            return self._flat(expr, terms)
        terms = [self.factors(part) for part in parts]
        if self._moving(expr.atoms(sympy.Function)) and not self._apart(terms):
            return self.factors(multiplied_out(expr, {}))
        sizes = [self.product(Term(abs(coefficient), powers)) for coefficient, powers in terms]
        total = self.builder.constant(0)
        for term, size in sorted(zip(terms, sizes, strict=True), key=lambda pair: pair[0].coefficient.p < 0):
            total = total - size if term.coefficient < 0 else total + size
        rational = not expr.has(sympy.Function)
        self.cancelling[total] = Cancelling(self.builder.total(map(abs, sizes)), rational, rational)
        return Term(sympy.S.One, {total: 1})

    def _apart(self, terms: list[Term]) -> bool:
        """Whether each term has a load of its own and no pole, so that they need no common series."""
        small = {base for branch in self.branches for base in branch.removable.small}
        loads = {
            frozenset(b for b in term.powers if isinstance(b, Symbol) and b not in {*self.positive, *small})
            for term in terms
        }
        poles = any(term.powers.get(base, 0) < 0 for term in terms for base in small)
        return len(loads) == len(terms) and all(loads) and not poles

    def _flat(self, expr: Expr, terms: list[Term]) -> Term:
        """A sum of products of symbols, roots and functions."""
        branches = self._moving({base for term in terms for base in term.powers})
        shifted = {sympy.Dummy(): b.removable for b in branches if b.removable.base.is_Add}
        if shifted:
            shift = {removable.pivot: removable.pivot_at(dummy) for dummy, removable in shifted.items()}
            above, below = multiplied_out(expr, shift).as_numer_denom()
            divisor = split(below, self.positive)
            terms = []
            for coefficient, powers in (split(part, self.positive) for part in sympy.Add.make_args(above)):
                moved = {shifted[b].base: powers.pop(b) for b in list(powers) if b in shifted}
                powers = times(powers, moved)  # a root of the same base may be there already
                terms.append(Term(coefficient / divisor.coefficient, times(powers, divisor.powers, -1)))
        shared = Powers()
        if len(terms) > 1:
            shared, terms = without_common(terms)
        scale = sympy.S.One
        for function in [base for base in shared if self._moving([base])]:
            inner = self.factors(function ** sympy.Rational(shared.pop(function)))
            scale, shared = scale * inner.coefficient, times(shared, inner.powers)
        for branch in branches:
            small, terms = branch.divide(terms, [other.removable.pivot for other in self.branches])
            shared = times(shared, small)
        rest = self._polynomial(terms)
        return Term(scale * rest.coefficient, times(shared, rest.powers))

    def _polynomial(self, terms: list[Term]) -> Term:
        shared, terms = without_common(terms)
        if len(terms) == 1:
            return Term(terms[0].coefficient, shared)
        largest = max(abs(term.coefficient) for term in terms)
        scale = sympy.S.One if 1 < largest * _HUGE < _HUGE**2 else largest
        terms = [Term(coefficient / scale, powers) for coefficient, powers in terms]
        bases = list(dict.fromkeys(base for term in terms for base in term.powers))
        steps = {base: math.gcd(*(term.powers.get(base, 0).numerator for term in terms)) for base in bases}
        bases.sort(key=lambda base: (*self._rank(base)[:2], steps[base], self._rank(base)))
        high = self.daring and max(sum(term.powers.values()) for term in terms) > _HIGH_DEGREE
        ratios = polynomials.in_ratios(
            terms, bases, lambda b: b in self.nonzero or high and b in self.positive
        )
        factor, variables, monomials = ratios or ({}, *polynomials.in_variables(terms, bases))
        nodes = [self.product(Term(sympy.S.One, variable)) for variable in variables]
        total = polynomials.horner(self.builder, monomials, nodes)
        degrees = {exponents.get(0, 0): coefficient for coefficient, exponents in monomials}
        if len(nodes) == 1 and len(degrees) == len(monomials) > 2:
            coefficients = [float(degrees.get(degree, 0)) for degree in range(max(degrees) + 1)]
            self.builder.polynomials[total.index] = nodes[0].index, coefficients
        self._watch(total, variables, nodes, monomials)
        return Term(scale, times(times(shared, factor), {total: 1}))

    def _watch(self, total: Value, variables: list[Powers], nodes: list[Value], monomials: Monomials) -> None:
        """Note whether a polynomial's terms may cancel."""
        signed = [not all(map(self._is_positive, variable)) for variable in variables]
        negative = sum(1 for coefficient, _ in monomials if coefficient < 0)
        fewer = min(negative, len(monomials) - negative)
        if any(signed) or fewer:
            magnitudes = [abs(node) if either else node for node, either in zip(nodes, signed, strict=True)]
            size = polynomials.horner(self.builder, [(abs(c), e) for c, e in monomials], magnitudes)
            powers = [pair for variable in variables for pair in variable.items()]
            rational = all(isinstance(base, Symbol) and power.denominator == 1 for base, power in powers)
            short = rational and (len(monomials) < 4 or fewer < 2 and not any(signed))
            self.cancelling[total] = Cancelling(size, short, rational)
        elif not negative and not all(exponents for _, exponents in monomials):
            self.definite.add(total)

    def _is_positive(self, base: Base) -> bool:
        return isinstance(base, Expr) and bool(base in self.positive or base.is_number and base.is_positive)

    def _atom(self, expr: Expr) -> Value:
        apply, name = self.builder.apply, type(expr).__name__
        if expr.is_number:
            return self.builder.constant(expr)
        if expr.is_Add:
            return self.product(self._polynomial([split(part, self.positive) for part in expr.args]))
        if expr.is_Mul or expr.is_Pow and expr.exp.is_Rational:
            return self.value(expr)
        if isinstance(expr, sympy.Piecewise):
            result = self.value(expr.args[-1].expr)
            for piece, condition in reversed(expr.args[:-1]):
                result = self._choose(condition, self.value(piece), result)
            return result
        if expr.func is sympy.log and self.branches:
            argument, excess = self.value(expr.args[0]), self.value(sympy.factor(expr.args[0] - 1))
            near_one = argument - self.builder.constant(sympy.S.Half)
            return apply("pick", near_one, apply("log1p", excess), apply("log", argument))
        if name.lower() not in FUNCTIONS:
            raise MethodError(
                f"A kernel cannot evaluate {name}.",
                advice=unless_given("numeric", "Solve for the numbers themselves, with --numeric."),
            )
        result, *others = map(self.value, expr.args)
        for other in others:
            result = apply(name.lower(), result, other)
        if not others:
            result = apply(name.lower(), result)
        if name in ("exp", "sinh", "cosh"):
            self.bounded[result] = None
        return result

    def _choose(self, condition: Expr, yes: Value, no: Value) -> Value:
        if isinstance(condition, sympy.And | sympy.Or):
            both = isinstance(condition, sympy.And)
            for part in condition.args:
                yes, no = (self._choose(part, yes, no), no) if both else (yes, self._choose(part, yes, no))
            return yes if both else no
        left, right = map(self.value, condition.args)
        tests = {
            ">=": (left - right, yes, no),
            "<=": (right - left, yes, no),
            ">": (right - left, no, yes),
            "<": (left - right, no, yes),
            "==": (-abs(left - right), yes, no),
            "!=": (-abs(left - right), no, yes),
        }
        return self.builder.apply("pick", *tests[condition.rel_op])
