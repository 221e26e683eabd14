"""The distinct arguments u of a frame's stability functions, and the axial forces behind them.

Forces in a simple ratio are written through one generator, so that they can cancel. A force that is not,
such as the thrust of an indeterminate frame, gets a generator of its own. That keeps its long formula out of
the determinant: it appears once, in the definition of its u.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy
from flint.utils.flint_exceptions import DomainError
from sympy import Symbol

from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.symbolic.setting import Setting, free_names
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.algebra.ring import Generator

_SIMPLE_BITS = 6  # in the numerator and the denominator of a simple ratio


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


class Force(NamedTuple):
    """At the critical state a segment's compression is `generator` times `share`."""

    generator: Rat  # the factor itself, or one that stands for `value`
    value: Rat  # a multiple of the factor
    share: Rat

    def scaled(self, segment: Segment[Rat]) -> Segment[Rat]:
        """The segment whose load factor is the generator."""
        return segment._replace(compression=self.share)


def axial_forces(reduced: Setting, factor: Rat) -> list[Force]:
    """One for each of `reduced.parts`."""
    field, known = reduced.field, list[Force]()

    def written(segment: Segment[Rat], sign: int | None) -> Force:
        P = segment.compression
        for other in known:
            if _simple(P * factor / (other.value * other.share)):
                return Force(other.generator, other.value, P * factor / other.value)
        if not segment.bends_under_force:
            return Force(factor, factor, P)
        if known:
            generator = field.adjoin(sympy.Dummy(), positive=bool(sign))
            known.append(Force(generator, factor * P * (sign or 1), field(sign or 1)))
        else:
            known.append(Force(factor, factor, P))
        return known[-1]

    segments = [part.segment for part in reduced.parts]
    order = sorted(range(len(segments)), key=lambda k: (segments[k].EI is None, segments[k].compression.size))
    forces = {k: written(segments[k], reduced.signs[k]) for k in order}
    return [forces[k] for k in range(len(segments))]


def _simple(ratio: Rat) -> bool:
    return ratio.size == 2 and ratio.parts[0].leading_coefficient().height_bits() <= _SIMPLE_BITS


class Angle:
    """The u that some `parts` share, by their indices. Its sines and cosines are free generators.

    Its own `generator` is g = (u/2) cot(u/2); in tension it is (u/2) coth(u/2) - 1, which is positive.
    """

    def __init__(
        self, reduced: Setting, parts: list[int], force: Force, symbol: Symbol, earlier: Sequence[Angle]
    ) -> None:
        self.parts, self.force, self.symbol, field = parts, force, symbol, reduced.field
        self.members = [reduced.frame.members[reduced.parts[index].member] for index in parts]
        self.segment, self.tension = reduced.parts[parts[0]].segment, reduced.signs[parts[0]] == -1
        self.generator = field.adjoin(sympy.Dummy(), positive=self.tension)
        self.rho = force.scaled(self.segment).rho(force.generator)
        self.square = -self.rho if self.tension else self.rho
        even, odd = (sympy.cosh, sympy.sinh) if self.tension else (sympy.cos, sympy.sin)
        waves = (f(angle) for angle in (symbol / 2, symbol) for f in (even, odd))
        self.waves = [field.adjoin(wave, positive=self.tension) for wave in waves]
        self.C, self.S, self.cos, self.sin = self.waves
        self.own = self.u = field.adjoin(symbol, positive=True)
        for other in earlier:  # a rational multiple of another u is written as such, so that it can cancel
            if ratio := _square_root(field, self.square / other.square):
                self.u = ratio * other.u
                break
        self.base: Angle = next(a for a in (*earlier, self) if degree(self.u.parts[0], a.own))

    def cleared(self, poly: Poly) -> Poly:
        """`poly` times the power of sin(u/2) that removes its poles; in the whole angle where it is even."""
        d = degree(poly, self.generator)
        if self.tension:
            poly = expanded(poly, self.generator, lambda n: (self.generator - 1) ** n)
        return expanded(poly, self.generator, lambda n: self._power(n) / 2**n * self._product(n, d - n))

    def _power(self, n: int) -> Rat:
        return self.u ** (n % 2) * self.square ** (n // 2)

    def _product(self, cosines: int, sines: int) -> Rat:
        if (cosines + sines) % 2:
            return self.C**cosines * self.S**sines
        CC, SS = (1 + self.cos) / 2, (self.cos - 1 if self.tension else 1 - self.cos) / 2
        return CC ** (cosines // 2) * SS ** (sines // 2) * (self.sin / 2) ** (sines % 2)

    def squared(self, factor: Rat) -> Rat:
        """u² in the factor and the model's symbols."""
        return self.segment.rho(factor) * (-1 if self.tension else 1)

    def raised(self, poly: Poly) -> Poly:
        """`poly` with the generator of this angle's force in terms of its u²."""
        inverse = self.force.scaled(self.segment).factor_at(self.own**2 * (-1 if self.tension else 1))
        return expanded(poly, self.force.generator, inverse.__pow__)

    def lowered(self, poly: Poly) -> Poly:
        """`poly` with each u² in terms of its force's generator."""
        return expanded(poly, self.own, self._power) if degree(poly, self.own) > 1 else poly

    def occurs(self, poly: Poly) -> bool:
        return any(degree(poly, wave) for wave in self.waves)


def angles_of(reduced: Setting, factor: Rat, forces: list[Force]) -> list[Angle]:
    """Those of the segments that bend under an axial force, the compressed ones first."""
    segments = enumerate(part.segment for part in reduced.parts)
    rhos = {index: segment.rho(factor) for index, segment in segments if segment.bends_under_force}
    sharing: dict[int, list[int]] = {}
    for index, rho in rhos.items():
        sharing.setdefault(next(k for k in (*sharing, index) if rhos[k] == rho), []).append(index)
    stems = {symbol.name.split("_")[0] for symbol in reduced.frame.symbols}
    letter, angles = next(free_names(stems, "u", "v", "w")).name.replace("_", ""), list[Angle]()
    for number, first in enumerate(sorted(sharing, key=lambda k: reduced.signs[k] == -1), 1):
        symbol = Symbol(f"{letter}_{number}" if len(sharing) > 1 else letter)
        angles.append(Angle(reduced, sharing[first], forces[first], symbol, angles))
    return angles


def _square_root(field: Fractions, value: Rat) -> Rat | None:
    """The positive root of a perfect square."""
    above, below = value.parts
    try:
        root = field.ratio((above * below).sqrt(), below)
    except (DomainError, ValueError):
        return None
    sign = field.sign(root)
    return root * sign if sign else None
