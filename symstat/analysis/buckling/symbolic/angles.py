"""From polynomials in g = (u/2) cot(u/2) to entire functions in the sines and cosines of u."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from flint.utils.flint_exceptions import DomainError
from sympy import Expr, Symbol

from symstat.analysis.buckling.symbolic.arguments import Argument
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.ring import Generator


def generator_of(value: Rat) -> Generator:
    (generator,) = value.field.used(value.parts[0])
    return generator


def degree(poly: Poly, value: Rat) -> int:
    """The degree of a polynomial in the generator that `value` is."""
    field = value.field
    return int(field.lift(poly).degrees()[field.position(generator_of(value))])


def powers(poly: Poly, value: Rat) -> dict[int, Rat]:
    """The coefficients of a polynomial by the power of the generator that `value` is."""
    field, found = value.field, {}
    rest = field.lift(poly)
    for n in range(degree(poly, value) + 1):
        rest, coefficient = divmod(rest, value.parts[0])
        if coefficient:
            found[n] = field.ratio(coefficient)
    return found


def expanded(poly: Poly, value: Rat, power: Callable[[int], Rat]) -> Poly:
    """The numerator that is left when each power of a generator is replaced by `power` of its exponent."""
    return value.field.dot((c, power(n)) for n, c in powers(poly, value).items()).parts[0]


class Angle:
    """An argument with its name, and its sines and cosines as free generators."""

    def __init__(self, argument: Argument, symbol: Symbol, earlier: Sequence[Angle]) -> None:
        self.argument, self.symbol, field = argument, symbol, argument.rho.field
        self.square = -argument.rho if argument.tension else argument.rho
        even, odd = (sympy.cosh, sympy.sinh) if argument.tension else (sympy.cos, sympy.sin)
        self.C, self.S, self.cos, self.sin = (
            field.adjoin(f(angle), positive=argument.tension)
            for angle in (symbol / 2, symbol)
            for f in (even, odd)
        )
        self.own = self.u = field.adjoin(symbol, positive=True)
        for other in earlier:  # a rational multiple of another u is written as such, so that it can cancel
            if ratio := _square_root(field, self.square / other.square):
                self.u = ratio * other.u
                break
        self.base: Angle = next(a for a in (*earlier, self) if degree(self.u.parts[0], a.own))

    def cleared(self, poly: Poly) -> Poly:
        """`poly` times the power of sin(u/2) that removes its poles; in the whole angle where it is even."""
        argument = self.argument
        d = degree(poly, argument.generator)
        if argument.tension:
            poly = expanded(poly, argument.generator, lambda n: (argument.generator - 1) ** n)
        return expanded(poly, argument.generator, lambda n: self._power(n) / 2**n * self._product(n, d - n))

    def _power(self, n: int) -> Rat:
        return self.u ** (n % 2) * self.square ** (n // 2)

    def _product(self, cosines: int, sines: int) -> Rat:
        if (cosines + sines) % 2:
            return self.C**cosines * self.S**sines
        CC, SS = (1 + self.cos) / 2, (self.cos - 1 if self.argument.tension else 1 - self.cos) / 2
        return CC ** (cosines // 2) * SS ** (sines // 2) * (self.sin / 2) ** (sines % 2)

    def squared(self, factor: Rat) -> Rat:
        """u² in the factor and the model's symbols."""
        return self.argument.segment.rho(factor) * (-1 if self.argument.tension else 1)

    def raised(self, poly: Poly) -> Poly:
        """`poly` with the generator of this angle's force in terms of its u²."""
        force = self.argument.force
        inverse = force.scaled(self.argument.segment).factor_at(
            self.own**2 * (-1 if self.argument.tension else 1)
        )
        return expanded(poly, force.generator, inverse.__pow__)

    def lowered(self, poly: Poly) -> Poly:
        """`poly` with each u² in terms of its force's generator."""
        return expanded(poly, self.own, self._power) if degree(poly, self.own) > 1 else poly

    @property
    def waves(self) -> list[Rat]:
        return [self.C, self.S, self.cos, self.sin]

    def occurs(self, poly: Poly) -> bool:
        return any(degree(poly, wave) for wave in self.waves)


def _square_root(field: Fractions, value: Rat) -> Rat | None:
    """The positive root of a perfect square."""
    above, below = value.parts
    try:
        root = field.ratio((above * below).sqrt(), below)
    except (DomainError, ValueError):
        return None
    sign = field.sign(root)
    return root * sign if sign else None


def summed_angles(expr: Expr) -> Expr:
    """Products of sines and cosines as functions of sums of angles, where that makes fewer terms."""
    from sympy.simplify.fu import TR8

    start = expr = sympy.expand(expr)
    for _ in range(3):
        expr = sympy.expand(TR8(expr))
    return expr if len(sympy.Add.make_args(expr)) < len(sympy.Add.make_args(start)) else start
