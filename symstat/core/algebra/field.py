"""The field of rational functions in which a problem is solved.

Symbols are generators of a polynomial ring over the rationals. So is whatever is not rational in them:
a root, a sine, a logarithm. A root or a sine brings a relation (its square is a polynomial in earlier
generators), by which every result is reduced. Where generators may be related in ways that those
relations miss, they are `suspect`, and zero is tested at high precision as well.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cmp_to_key
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Expr, Symbol

from symstat.core.algebra import effort, irrational, signs
from symstat.core.algebra.formula import with_numbers
from symstat.core.algebra.orders import Orders
from symstat.core.algebra.rational import Poly, Rat
from symstat.core.algebra.witness import Witness
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.core.text.plain import readable

# The cost of a product by its pairs of terms, at the favourable end: most pairs fall on the same monomial.
_PAIRS_PER_SECOND = 2e8
_PAIRS_PER_MEGABYTE = 1e6
_PAIRS_PER_GCD_TERM = 30


@dataclass(eq=False)
class Generator:
    name: str  # in flint
    atom: Expr  # in SymPy
    square: Poly = None  # what its square equals, where it has a relation
    positive: bool = False
    suspect: bool = False

    @property
    def is_root(self) -> bool:
        """A square root that is independent of all others."""
        return self.square is not None and self.atom.is_Pow and not self.suspect


class Field:
    """Symbols are positive unless they are in `signed`; `assume` and `orders` add orderings.

    >>> field = Field()
    >>> a, h = sympy.symbols("a h")
    >>> field(sympy.sqrt(4 * a**2 + 4 * h**2)) ** 2 == 4 * field(a**2 + h**2)
    True
    """

    def __init__(
        self,
        symbols: Iterable[Symbol] = (),
        signed: Collection[Symbol] = (),
        values: Mapping[Symbol, Expr] | None = None,
    ) -> None:
        self.signed = frozenset(signed)
        # Newest first: in lexicographic order a relation's leading term is then its generator's square.
        self.generators = [
            Generator(f"g{index}", symbol, positive=symbol not in self.signed)
            for index, symbol in enumerate(sorted(set(symbols), key=str) or [sympy.Dummy()])
        ]
        self.related: list[Generator] = []
        self.suspects: list[Generator] = []
        self.facts: list[Poly] = []  # each is positive
        self.orders = Orders(self, values or {})
        self._by_atom = {generator.atom: generator for generator in self.generators}
        self._converted: dict[Expr, Rat] = {}
        self.factorisations: dict[Any, list[Any]] = {}  # kept for `tidy`, since denominators recur
        self._witness = Witness(self)
        self._renew()
        self.zero, self.one = self(0), self(1)

    def _renew(self) -> None:
        self.ring = fmpq_mpoly_ctx.get(tuple(generator.name for generator in self.generators), "lex")
        self.unit = self.ring.constant(1)
        self._monomials: dict[tuple[int, ...], Expr] = {}
        self._relations = [
            (self.position(g), self.poly(g) ** 2 - self.lift(g.square)) for g in reversed(self.related)
        ]

    def adjoin(
        self, atom: Expr, square: Poly | None = None, *, positive: bool = False, suspect: bool = False
    ) -> Rat:
        """The generator that stands for `atom`, added if it is new."""
        generator = self._by_atom.get(atom)
        if generator is None:
            generator = Generator(f"g{len(self.generators)}", atom, square, positive, suspect)
            self._by_atom[atom] = generator
            self.generators.insert(0, generator)
            self.related += [generator] if square is not None else []
            self.suspects += [generator] if suspect else []
            self._renew()
        return Rat(self, self.poly(generator), self.unit)

    def position(self, generator: Generator) -> int:
        return int(self.ring.variable_to_index(generator.name))

    def poly(self, generator: Generator) -> Poly:
        return self.ring.gen(self.position(generator))

    def lift(self, poly: Poly) -> Poly:
        """A polynomial from before the ring last grew, in the present ring."""
        return poly if poly.context() is self.ring else poly.project_to_context(self.ring)

    def used(self, *polys: Poly) -> list[Generator]:
        """The generators that occur in any of the polynomials."""
        degrees = zip(*(self.lift(poly).degrees() for poly in polys), strict=True)
        return [g for g, powers in zip(self.generators, degrees, strict=False) if max(powers) > 0]

    def __call__(self, expr: Expr | int) -> Rat:
        """A SymPy expression as an element of the field."""
        if isinstance(expr, int):
            return Rat(self, self.ring.constant(expr), self.unit)
        if expr not in self._converted:
            try:
                self._converted[expr] = self._convert(expr)
            except ZeroDivisionError:
                raise InputError(f"{readable(expr)} divides by zero") from None
        return self._converted[expr]

    def define(self, name: Symbol, value: Rat) -> None:
        """Let a name stand for a value in what is converted from now on."""
        self._converted[name] = value

    def _convert(self, expr: Expr) -> Rat:
        if expr.is_Rational:
            return Rat(self, self.ring.constant(fmpq(expr.p, expr.q)), self.unit)
        if expr.is_Symbol:
            return self.adjoin(expr, positive=expr not in self.signed)
        if expr.is_Add:
            return self.sum(map(self, expr.args))
        if expr.is_Mul:
            return math.prod(map(self, expr.args), start=self.one)
        if expr.is_Pow and expr.exp.is_Integer:
            return self(expr.base) ** int(expr.exp)
        return irrational.convert(self, expr)

    def reduce(self, poly: Poly) -> Poly:
        """`poly` with no square of a related generator left in it."""
        for position, relation in self._relations:
            if poly.degrees()[position] > 1:
                poly %= relation
        return poly

    def ratio(self, numerator: Poly, denominator: Poly | None = None) -> Rat:
        """The quotient of two polynomials, reduced and cancelled."""
        numerator = self.reduce(self.lift(numerator))
        if denominator is None or not numerator:
            return Rat(self, numerator, self.unit)
        denominator = self.reduce(self.lift(denominator))
        effort.spend(_PAIRS_PER_GCD_TERM * (len(numerator) + len(denominator)))
        if self.related:
            numerator, denominator = irrational.cancel(self, numerator, denominator)
            numerator, denominator = irrational.rationalize(self, numerator, denominator)
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        return Rat(self, numerator / common, denominator / common)

    def sum(self, terms: Iterable[Rat]) -> Rat:
        return self.dot((term, self.one) for term in terms)

    def dot(self, pairs: Iterable[tuple[Rat, Rat]]) -> Rat:
        """The sum of products, over one denominator and cancelled once."""
        products = [(left.parts, right.parts) for left, right in list(pairs)]
        denominators = [b * d for (_, b), (_, d) in products]
        common = self.lcm(denominators)
        total = self.ring.constant(0)
        for ((a, _), (c, _)), denominator in zip(products, denominators, strict=True):
            share = common / denominator
            effort.spend(len(common) * len(denominator))
            self.afford_product(a, share, "adding fractions")
            total += a * share * c
        return self.ratio(total, common)

    def lcm(self, polys: Iterable[Poly]) -> Poly:
        multiple = self.unit
        for poly in polys:
            if not poly.is_one():
                multiple *= poly / poly.gcd(multiple)
        return multiple

    def vanishes(self, poly: Poly) -> bool:
        """Whether a polynomial, reduced or not, is zero for what its generators stand for."""
        poly = self.reduce(self.lift(poly))
        if not poly or not self.suspects or len(poly) == 1:
            return not poly
        return any(generator.suspect for generator in self.used(poly)) and self._witness.vanishes(poly)

    def sign(self, value: Rat) -> int | None:
        """1, -1 or 0 where the assumptions decide it, else None."""
        if not value:
            return 0
        numerator, denominator = (signs.sign(self, poly) for poly in value.parts)
        return numerator and denominator and numerator * denominator

    def assume(self, excess: Rat) -> bool:
        """Take `excess` not to be negative. False, and nothing changes, if it is known to be."""
        known = self.sign(excess)
        if known is None:
            self.facts.append(signs.essence(self, *excess.parts))
        return known != -1

    def afford_product(self, left: Poly, right: Poly, doing: str) -> None:
        """Stop before a multiplication that would pass the budget, since flint cannot be interrupted."""
        pairs = len(left) * len(right)
        effort.spend(pairs)
        checkpoint(doing, seconds=pairs / _PAIRS_PER_SECOND, megabytes=pairs / _PAIRS_PER_MEGABYTE)

    def afford_power(self, poly: Poly, exponent: int) -> None:
        if exponent > 2 and len(poly) > 1:
            terms = min(
                math.comb(len(poly) + exponent - 1, exponent),
                math.prod(int(degree) * exponent + 1 for degree in poly.degrees()),
            )
            checkpoint("expanding a power", megabytes=min(terms, 10**18) * (50 + exponent) / 1e6)

    def collect(self, poly: Poly, generators: Collection[Generator]) -> list[tuple[Poly, Poly]]:
        """`poly` as pairs of a monomial in `generators` and its coefficient, a polynomial in the others."""
        mask = [generator in generators for generator in self.generators]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = {}
        for powers, coefficient in self.lift(poly).terms():
            inside = tuple(p if chosen else 0 for p, chosen in zip(powers, mask, strict=True))
            groups.setdefault(inside, {})[powers] = coefficient
        monomials = [self.ring.term(1, powers) for powers in groups]
        return [
            (m, self.ring.from_dict(terms) / m) for m, terms in zip(monomials, groups.values(), strict=True)
        ]

    def expr(self, poly: Poly) -> Expr:
        """A polynomial as SymPy."""
        terms = []
        for powers, coefficient in self.lift(poly).terms():
            monomial = self._monomials.get(powers)
            if monomial is None:
                factors = (g.atom ** int(p) for g, p in zip(self.generators, powers, strict=True) if p)
                monomial = self._monomials[powers] = sympy.Mul(*factors)
            terms.append((sympy.Rational(int(coefficient.p), int(coefficient.q)), monomial))
        if len(terms) < 2 or not all(generator.atom.is_Symbol for generator in self.used(poly)):
            return sympy.Add(*(number * monomial for number, monomial in terms))
        return _sum_of_distinct(terms)

    def evaluate(self, value: Rat, values: Mapping[Symbol, Expr]) -> Expr:
        """`value` as SymPy with numbers for some symbols. Rational ones go in inside flint, which is fast."""
        numbers = {
            self._by_atom[symbol].name: fmpq(number.p, number.q)
            for symbol, number in values.items()
            if number.is_Rational and symbol in self._by_atom
        }
        numerator, denominator = (with_numbers(self.expr(poly.subs(numbers)), values) for poly in value.parts)
        return numerator / denominator


def _sum_of_distinct(terms: list[tuple[Expr, Expr]]) -> Expr:
    """What SymPy's Add makes of number * monomial, without its search for terms to merge."""
    constants = [number for number, monomial in terms if monomial is sympy.S.One]
    products = [
        monomial if number == 1 else sympy.Mul(number, *sympy.Mul.make_args(monomial), evaluate=False)
        for number, monomial in terms
        if monomial is not sympy.S.One
    ]
    return sympy.Add(*constants, *sorted(products, key=cmp_to_key(sympy.Basic.compare)), evaluate=False)
