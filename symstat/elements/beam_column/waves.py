"""Write fractions in exp(k x) as a handbook does: in sines of u, or under tension in hyperbolic functions.

Exponentials are free generators, so their fractions cancel and factor in one way only. Each factor is then
divided by the exponential of its middle, which pairs its terms into cosines and sines.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import sympy
from sympy import Expr, I, S, Symbol

from symstat.core.algebra.balls import ball
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.ring import Generator
from symstat.core.algebra.tidy import factored, tidy
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.core.staging.notation import leaves

PARTS = 12
"""A wave's generator spans this fraction of u, so that halves, thirds and quarters are powers of it."""

_QUOTIENTS = {sympy.cos: (sympy.sin, sympy.tan), sympy.cosh: (sympy.sinh, sympy.tanh)}


class Wave(NamedTuple):
    """In the field `step` stands for u/PARTS, and in compression for i times that."""

    step: Symbol
    u: Symbol
    tension: bool
    unity: Expr | None = None  # a product that equals 1, such as P L²/(EI u²), with the force above the line


class WaveWriter:
    """Sums are turned so that they are positive at the `point`, where every u is small."""

    def __init__(self, field: Fractions, waves: Sequence[Wave], point: Mapping[Symbol, Expr]) -> None:
        self.field, self.waves = field, waves
        self._steps = {wave.step: wave.u * (1 if wave.tension else I) / PARTS for wave in waves}
        self._point = {**point, **{wave.u: S.Half for wave in waves}}
        self._written: dict[str, tuple[Expr, Expr]] = {}

    def moving(self, value: Rat) -> list[Generator]:
        """The generators in a value that hold some u."""
        return [generator for generator in self.field.used(*value.parts) if generator.atom.has(*self._steps)]

    def write(self, value: Rat, loads: Collection[Symbol]) -> Expr:
        """One factored term for each product of those `loads` that stand only above the line."""
        field, (above, below) = self.field, value.parts
        loads = set(loads).difference(generator.atom for generator in field.used(below))
        if not self.moving(value):
            return tidy(value, loads)
        groups = field.collect(above, [g for g in field.used(above) if g.atom in loads])
        terms = [field.ratio(load * rest, below) for load, rest in groups]
        return sympy.Add(*(self._term(term) for term in terms))

    def _term(self, value: Rat) -> Expr:
        checkpoint("writing the results in sines and cosines")
        field, plain, number = self.field, self.field.one, S.One
        powers: dict[Expr, int] = Counter()
        for poly, side in zip(value.parts, (1, -1), strict=True):
            for factor, times in self._factors(field.lift(poly)):
                if self.moving(field.ratio(factor)):
                    content, base = self._in_sines(factor)
                    number *= content ** (side * times)
                    powers[base] += side * times
                else:
                    plain *= field.ratio(factor) ** (side * times)
        number *= _in_whole_angles(powers)
        term = sympy.Mul(number, factored(plain), *(base**power for base, power in _in_tangents(powers)))
        if term.has(I):
            raise MethodError("A result could not be written in real sines and cosines, so it is not shown.")
        for unity in (wave.unity for wave in self.waves if wave.unity is not None):
            forces = sympy.numer(unity).free_symbols & field.signed
            ways = (way for way in (term * unity, term / unity) if not sympy.denom(way).has(*forces))
            term = min([*ways, term], key=leaves)
        return term

    def _factors(self, poly: Poly) -> Iterator[tuple[Poly, int]]:
        """Those that are each real or imaginary, with no sine split into functions of its fractions."""
        field = self.field
        waving = [g.atom.has(*self._steps) and not g.atom.is_Symbol for g in field.generators]
        columns = list(zip(*poly.monoms(), strict=True))
        lows = [min(column) if wave else 0 for column, wave in zip(columns, waving, strict=True)]
        strides = [
            math.gcd(*(int(n - low) for n in column)) or 1 if wave else 1
            for column, low, wave in zip(columns, lows, waving, strict=True)
        ]
        content, found = (poly / field.ring.term(1, lows)).deflate(strides).factor()
        yield field.ring.constant(content), 1
        sines, mixed = [], field.unit
        for factor, times in ((factor.inflate(strides), int(times)) for factor, times in found):
            if all(wave or not degree for degree, wave in zip(factor.degrees(), waving, strict=True)):
                sines += [factor] * times
            elif self._in_sines(factor)[1].has(I):
                mixed *= factor**times
            else:
                yield factor, times
        yield from ((factor, 1) for factor in (*_merged(sines), mixed))

    def _in_sines(self, factor: Poly) -> tuple[Expr, Expr]:
        """A number, and a function of the u. The same denominators recur in many results."""
        if (key := str(factor)) not in self._written:
            self._written[key] = self._upright(self._centred(factor))
        return self._written[key]

    def _centred(self, poly: Poly) -> Expr:
        """The polynomial over the exponential of its middle, multiplied out in cosines and sines."""
        field = self.field
        moving = [g for g in self.moving(field.ratio(poly)) if not g.atom.is_Symbol]
        groups = field.collect(poly, moving)
        angles = {}  # for each generator: its wave, its angle over u, and its middle power
        for generator in moving:
            wave = next(wave for wave in self.waves if generator.atom.has(wave.step))
            powers = [int(monomial.degrees()[field.position(generator)]) for monomial, _ in groups]
            share = field(generator.atom.args[0] / wave.step) / PARTS
            angles[generator] = wave, share, [2 * n - min(powers) - max(powers) for n in powers]
        terms = []
        for number, (_, size) in enumerate(groups):
            shares: dict[Wave, Rat] = defaultdict(lambda: field.zero)
            for wave, share, doubled in angles.values():
                shares[wave] += share * doubled[number] / 2
            halves = [self._exponential(wave, share) for wave, share in shares.items()]
            sizes = sympy.Add.make_args(field.expr(size).xreplace(self._steps))
            terms += [sympy.Mul(*parts) for parts in product(sizes, *halves)]
        return sympy.Add(*terms)

    def _upright(self, total: Expr) -> tuple[Expr, Expr]:
        """A number, and what is left of a sum, with one term for each product of functions."""
        content, total = total.as_content_primitive(clear=True) if total.is_Add else (S.One, total)
        terms = sympy.Add.make_args(total)
        unit = I if all(term.has(I) for term in terms) else S.One
        if len(terms) == 1:
            number, base = (total / unit).as_coeff_Mul()
            return unit * number, base
        unit *= self._sign([term / unit for term in terms])
        groups: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for term in terms:
            size, functions = (term / unit).as_independent(sympy.Function, as_Add=False)
            groups[functions] += size
        return content * unit, sympy.Add(*(sympy.factor_terms(size) * f for f, size in groups.items()))

    def _exponential(self, wave: Wave, share: Rat) -> tuple[Expr, Expr]:
        """The even and the odd part of the exponential of so much of u."""
        sign = self._sign([share.expr()])
        angle = wave.u * factored(share * sign)
        if wave.tension:
            return sympy.cosh(angle), sign * sympy.sinh(angle)
        return sympy.cos(angle), sign * I * sympy.sin(angle)

    def _sign(self, terms: list[Expr]) -> int:
        """That of their sum at the point. A position that is no symbol of the model lies near the start."""
        symbols = set().union(*(term.free_symbols for term in terms))
        point = {symbol: ball(self._point.get(symbol, S(1) / 997), {}) for symbol in symbols}
        return -1 if sum(ball(term, point) for term in terms) < 0 else 1


def _merged(factors: list[Poly]) -> list[Poly]:
    """With any two multiplied whose product is no longer, as a sine and its cosine are."""
    for (i, first), (j, second) in combinations(enumerate(factors), 2):
        if len(first * second) <= min(len(first), len(second)):
            return _merged([first * second, *(f for n, f in enumerate(factors) if n not in (i, j))])
    return factors


def _in_whole_angles(powers: dict[Expr, int]) -> Expr:
    """Write sin² as 1 - cos where the other factors have twice its angle. Returns the number that is left."""
    number = S.One
    for sine in [
        base for base, power in powers.items() if power == 2 and base.func in (sympy.sin, sympy.sinh)
    ]:
        doubled = 2 * sine.args[0]
        if any(f.args[0] == doubled for base in powers for f in base.atoms(sympy.Function)):
            del powers[sine]
            powers[1 - sympy.cos(doubled) if sine.func is sympy.sin else sympy.cosh(doubled) - 1] += 1
            number /= 2
    return number


def _in_tangents(powers: dict[Expr, int]) -> list[tuple[Expr, int]]:
    """With each cosine below the line divided into a factor above, whose terms each have it or its sine."""
    for cosine in [base for base, power in powers.items() if power < 0 and base.func in _QUOTIENTS]:
        sine, tangent = (function(*cosine.args) for function in _QUOTIENTS[cosine.func])
        for base in [base for base, power in powers.items() if power > 0]:
            terms = (sympy.Mul.make_args(term) for term in sympy.Add.make_args(base))
            if powers[cosine] < 0 and all((sine in parts) != (cosine in parts) for parts in terms):
                powers[base] -= 1
                powers[cosine] += 1
                powers[base.xreplace({sine: tangent, cosine: S.One})] += 1
    return list(powers.items())
