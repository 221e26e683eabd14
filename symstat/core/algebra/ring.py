"""Polynomials over the rationals, in a list of generators that grows.

Symbols are generators. So is whatever is not rational in them: a root, a sine, a logarithm. A root or a sine
brings a relation (its square is a polynomial in earlier generators), by which every result is reduced. Where
generators may be related in ways that those relations miss, they are `suspect`, and zero is tested at high
precision as well.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cmp_to_key
from typing import TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr, Symbol

from symstat.core.algebra import effort
from symstat.core.algebra.witness import Witness
from symstat.core.limits import checkpoint

Poly: TypeAlias = fmpq_mpoly  # unlike fmpz_mpoly, its factor() survives coefficients past 2**31

# The cost of a product by its pairs of terms, at the favourable end: most pairs fall on the same monomial.
_PAIRS_PER_SECOND = 2e8
_PAIRS_PER_MEGABYTE = 1e6


@dataclass(eq=False)
class Generator:
    name: str  # in flint
    atom: Expr  # in SymPy
    square: Poly = None  # what its square equals, where it has a relation
    positive: bool = False
    suspect: bool = False
    stays: bool = False  # a root that is left below the line, where it cancels more surely

    @property
    def is_root(self) -> bool:
        """A square root that is independent of all others."""
        return self.square is not None and self.atom.is_Pow and not (self.suspect or self.stays)


class Ring(ABC):
    """Symbols are positive unless they are in `signed`."""

    def __init__(self, symbols: Iterable[Symbol], signed: Collection[Symbol]) -> None:
        self.signed = frozenset(signed)
        # Newest first: in lexicographic order a relation's leading term is then its generator's square.
        self.generators = [
            Generator(f"g{index}", symbol, positive=symbol not in self.signed)
            for index, symbol in enumerate(sorted(set(symbols), key=str) or [sympy.Dummy()])
        ]
        self.related: list[Generator] = []
        self.suspects: list[Generator] = []
        self.facts: list[Poly] = []  # each is positive
        self._by_atom = {generator.atom: generator for generator in self.generators}
        self._witnesses: dict[tuple[int, int], Witness] = {}  # the latest, by what it was made for
        self._renew()

    @abstractmethod
    def is_positive(self, expr: Expr) -> bool:
        """Whether that is known of an expression within a generator, such as the angle of a sine."""

    def _renew(self) -> None:
        self.ring = fmpq_mpoly_ctx.get(tuple(generator.name for generator in self.generators), "lex")
        self.unit = self.ring.constant(1)
        self._monomials: dict[tuple[int, ...], Expr] = {}
        self._relations = [
            (self.position(g), self.poly(g) ** 2 - self.lift(g.square)) for g in reversed(self.related)
        ]

    def _add(self, generator: Generator) -> None:
        self._by_atom[generator.atom] = generator
        self.generators.insert(0, generator)
        if generator.square is not None:
            self.related.append(generator)
        if generator.suspect:
            self.suspects.append(generator)
        self._renew()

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

    def reduce(self, poly: Poly) -> Poly:
        """`poly` with no square of a related generator left in it."""
        for position, relation in self._relations:
            if poly.degrees()[position] > 1:
                poly %= relation
        return poly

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
        used = self.used(poly)
        if not any(generator.suspect for generator in used):
            return False
        if (state := (len(self.generators), len(self.facts))) not in self._witnesses:
            atoms = {generator.name: generator.atom for generator in self.generators}
            self._witnesses = {state: Witness(atoms, [self.expr(fact) for fact in self.facts], self.signed)}
        return self._witnesses[state].vanishes(poly, constant=all(g.atom.is_number for g in used))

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
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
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


def _sum_of_distinct(terms: list[tuple[Expr, Expr]]) -> Expr:
    """What SymPy's Add makes of number * monomial, without its search for terms to merge."""
    constants = [number for number, monomial in terms if monomial is sympy.S.One]
    products = [
        monomial if number == 1 else sympy.Mul(number, *sympy.Mul.make_args(monomial), evaluate=False)
        for number, monomial in terms
        if monomial is not sympy.S.One
    ]
    return sympy.Add(*constants, *sorted(products, key=cmp_to_key(sympy.Basic.compare)), evaluate=False)
