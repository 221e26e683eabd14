"""`Rat`: a cancelled quotient of two flint polynomials in the generators of a `Field`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sympy import Expr

if TYPE_CHECKING:
    from symstat.core.algebra.field import Field

Poly = Any  # flint.fmpq_mpoly; unlike fmpz_mpoly, its factor() survives coefficients past 2**31


class Rat:
    """An exact rational function. Operands may be `Rat`s of the same field or integers.

    Its truth value and `==` respect every relation among the generators, hidden ones too
    (see `witness`); `proved_zero` is the purely algebraic test.
    """

    __slots__ = ("_denominator", "_numerator", "_ring", "field")

    def __init__(self, field: Field, numerator: Poly, denominator: Poly) -> None:
        """Wrap reduced, coprime parts with a monic denominator. For any others use `Field.ratio`."""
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

    def __eq__(self, other: object) -> bool:
        return not (self - other) if isinstance(other, Rat | int) else NotImplemented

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

    def __sub__(self, other: Rat | int) -> Rat:
        return self + -other

    def __rsub__(self, other: int) -> Rat:
        return -self + other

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

    def __rtruediv__(self, other: int) -> Rat:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Rat:
        if exponent < 0 and not self:
            raise ZeroDivisionError("division by an expression that is zero")
        numerator, denominator = self.parts[:: -1 if exponent < 0 else 1]
        self.field.afford_power(max(numerator, denominator, key=len), abs(exponent))
        return self.field.ratio(numerator ** abs(exponent), denominator ** abs(exponent))
