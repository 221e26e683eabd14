"""`Rat`, a cancelled quotient of two polynomials, and the `Fractions` that it is one of."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import NamedTuple

from flint import fmpq
from sympy import Expr, Symbol

from symstat.core.algebra import effort, signs, surds
from symstat.core.algebra.formula import with_numbers
from symstat.core.algebra.orders import Orders
from symstat.core.algebra.ring import Generator, Poly, Ring
from symstat.core.algebra.scalars import Arithmetic, Scalar
from symstat.core.errors import InputError
from symstat.core.text.plain import readable

_PAIRS_PER_GCD_TERM = 30


class Rat(Scalar):
    """An exact rational function. Operands may be `Rat`s of the same field or integers.

    Its truth value and `==` respect every relation among the generators, hidden ones too
    (see `witness`); `proved_zero` is the purely algebraic test.
    """

    __slots__ = ("_denominator", "_numerator", "_ring", "field")

    def __init__(self, field: Fractions, numerator: Poly, denominator: Poly) -> None:
        """Wrap reduced, coprime parts with a monic denominator. For any others use `Fractions.ratio`."""
        self.field, self._ring = field, field.ring
        self._numerator, self._denominator = numerator, denominator

    @property
    def parts(self) -> tuple[Poly, Poly]:
        """Numerator and denominator in the field's present ring, which grows with each new generator."""
        if self._ring is not self.field.ring:
            self._numerator, self._denominator = map(self.field.lift, (self._numerator, self._denominator))
            self._ring = self.field.ring
        return self._numerator, self._denominator

    @property
    def proved_zero(self) -> bool:
        return bool(self._numerator.is_zero())

    @property
    def size(self) -> int:
        """The number of terms."""
        return len(self._numerator) + len(self._denominator)

    def expr(self) -> Expr:
        """As SymPy, expanded. `tidy.tidy` gives the form a person would write."""
        numerator, denominator = self.parts
        return self.field.expr(numerator) / self.field.expr(denominator)

    def __repr__(self) -> str:
        return str(self.expr())

    def __bool__(self) -> bool:
        if self._numerator.is_zero():
            return False
        return not (self.field.suspects and self.field.vanishes(self.parts[0]))

    def __neg__(self) -> Rat:
        numerator, denominator = self.parts
        return Rat(self.field, -numerator, denominator)

    def __add__(self, other: Rat | int) -> Rat:
        a, b = self.parts
        if isinstance(other, int):
            return Rat(self.field, a + other * b, b) if other else self
        if not isinstance(other, Rat):
            return NotImplemented
        c, d = other.parts
        if not a or not c:
            return self if a else other
        if b == d:
            return Rat(self.field, a + c, b) if b.is_one() else self.field.ratio(a + c, b)
        common = b.gcd(d)
        return self.field.ratio(a * (d / common) + c * (b / common), b * (d / common))

    __radd__ = __add__

    def __mul__(self, other: Rat | int) -> Rat:
        a, b = self.parts
        if isinstance(other, int):
            return Rat(self.field, a * other, b) if other else self.field.zero
        if not isinstance(other, Rat):
            return NotImplemented
        c, d = other.parts
        if not a or not c:
            return self.field.zero
        if not d.is_one() and not (common := a.gcd(d)).is_one():
            a, d = a / common, d / common
        if not b.is_one() and not (common := c.gcd(b)).is_one():
            c, b = c / common, b / common
        return self.field.ratio(a * c, b * d) if self.field.related else Rat(self.field, a * c, b * d)

    __rmul__ = __mul__

    def __truediv__(self, other: Rat | int) -> Rat:
        if isinstance(other, int):
            numerator, denominator = self.parts
            return Rat(self.field, numerator / other, denominator)
        return self * other**-1

    def __pow__(self, exponent: int) -> Rat:
        if exponent < 0 and not self:
            raise ZeroDivisionError("division by an expression that is zero")
        numerator, denominator = self.parts[:: -1 if exponent < 0 else 1]
        self.field.afford_power(max(numerator, denominator, key=len), abs(exponent))
        return self.field.ratio(numerator ** abs(exponent), denominator ** abs(exponent))


class Arc(NamedTuple):
    """The root of a quadratic in x, and an angle whose slope is `rate` over that root."""

    root: Generator
    angle: Generator
    rate: Rat


class Fractions(Ring, Arithmetic[Rat]):
    """The quotients of a ring's polynomials. `assume` and `orders` add orderings.

    What is done with them asks no more than this. To make some, take a `Field`, which reads any expression.
    """

    def __init__(
        self,
        symbols: Iterable[Symbol] = (),
        signed: Collection[Symbol] = (),
        values: Mapping[Symbol, Expr] | None = None,
    ) -> None:
        super().__init__(symbols, signed)
        self.orders = Orders(self, values or {})
        self._converted: dict[Expr, Rat] = {}
        # What a curved member knows of itself: sines with their angles, squares with their roots, its `Arc`.
        self.arcsines: list[tuple[Rat, Rat]] = []
        self.roots: list[tuple[Rat, Rat]] = []
        self.arcs: list[Arc] = []
        # Kept for `tidy`, since denominators recur.
        self.factorisations: dict[Hashable, list[tuple[Poly, tuple[Expr, list[Expr]]]]] = {}
        self.zero, self.one = self(0), self(1)

    def adjoin(
        self, atom: Expr, square: Poly | None = None, *, positive: bool = False, suspect: bool = False
    ) -> Rat:
        """The generator that stands for `atom`, added if it is new."""
        if atom not in self._by_atom:
            self._add(Generator(f"g{len(self.generators)}", atom, square, positive, suspect))
        return Rat(self, self.poly(self._by_atom[atom]), self.unit)

    def __call__(self, expr: Expr | int) -> Rat:
        """A SymPy expression as an element of the field."""
        if isinstance(expr, int):
            return self._number(expr)
        if expr not in self._converted:
            try:
                self._converted[expr] = self._convert(expr)
            except ZeroDivisionError:
                raise InputError(f"{readable(expr)} divides by zero") from None
        return self._converted[expr]

    def define(self, name: Expr, value: Rat) -> None:
        """Let a name stand for a value in what is converted from now on."""
        self._converted[name] = value

    def _number(self, number: fmpq | int) -> Rat:
        return Rat(self, self.ring.constant(number), self.unit)

    def ratio(self, numerator: Poly, denominator: Poly | None = None) -> Rat:
        """The quotient of two polynomials, reduced and cancelled."""
        numerator = self.reduce(self.lift(numerator))
        if denominator is None or not numerator:
            return Rat(self, numerator, self.unit)
        denominator = self.reduce(self.lift(denominator))
        effort.spend(_PAIRS_PER_GCD_TERM * (len(numerator) + len(denominator)))
        if self.related:
            numerator, denominator = surds.cancel(self, numerator, denominator)
            numerator, denominator = surds.rationalize(self, numerator, denominator)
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

    def sign(self, value: Rat) -> int | None:
        """1, -1 or 0 where the assumptions decide it, else None."""
        return signs.of_quotient(self, *value.parts)

    def is_positive(self, expr: Expr) -> bool:
        return self.sign(self(expr)) == 1

    def assume(self, excess: Rat) -> bool:
        """Take `excess` not to be negative. False, and nothing changes, if it is known to be."""
        return signs.assume(self, *excess.parts)

    def evaluate(self, value: Rat, values: Mapping[Symbol, Expr]) -> Expr:
        """`value` as SymPy with numbers for some symbols. Rational ones go in inside flint, which is fast."""
        numbers = {
            self._by_atom[symbol].name: fmpq(number.p, number.q)
            for symbol, number in values.items()
            if number.is_Rational and symbol in self._by_atom
        }
        numerator, denominator = (with_numbers(self.expr(poly.subs(numbers)), values) for poly in value.parts)
        return numerator / denominator
