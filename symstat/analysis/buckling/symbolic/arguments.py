"""The distinct arguments u of a frame's stability functions, and the axial forces behind them.

Forces in a simple ratio are written through one generator, so that they can cancel. A force that is not,
such as the thrust of an indeterminate frame, gets a generator of its own. That keeps its long formula out of
the determinant: it appears once, in the definition of its u.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from symstat.analysis.buckling.energy import Part, Segment
from symstat.analysis.buckling.symbolic.reduced import Reduced
from symstat.core.algebra.rational import Rat

_SIMPLE_BITS = 6  # in the numerator and the denominator of a simple ratio


@dataclass(frozen=True)
class Force:
    """At the critical state a segment's compression is `generator` times `share`."""

    generator: Rat  # the factor itself, or one that stands for `value`
    value: Rat  # a multiple of the factor
    share: Rat

    def scaled(self, segment: Segment) -> Segment:
        """The segment whose load factor is the generator."""
        return segment._replace(compression=self.share)


@dataclass(frozen=True)
class Argument:
    """The u that some segments share."""

    force: Force  # of the first of them
    tension: bool
    parts: dict[int, Part]  # by their index
    generator: Rat  # g = (u/2) cot(u/2); in tension (u/2) coth(u/2) - 1, which is positive

    @property
    def segment(self) -> Segment:
        return next(iter(self.parts.values())).segment

    @property
    def rho(self) -> Rat:
        """u², negative in tension, in the force's generator."""
        return self.force.scaled(self.segment).rho(self.force.generator)


def axial_forces(reduced: Reduced, factor: Rat, signs: list[int | None]) -> list[Force]:
    """One for each of `reduced.parts`, as `signs` has the sign of each one's compression."""
    field, known = reduced.field, list[Force]()

    def written(segment: Segment, sign: int | None) -> Force:
        P = segment.compression
        for other in known:
            if _simple(P * factor / (other.value * other.share)):
                return Force(other.generator, other.value, P * factor / other.value)
        if segment.EI is None or not P:
            return Force(factor, factor, P)
        if known:
            generator = field.adjoin(sympy.Dummy(), positive=bool(sign))
            known.append(Force(generator, factor * P * (sign or 1), field(sign or 1)))
        else:
            known.append(Force(factor, factor, P))
        return known[-1]

    segments = [part.segment for part in reduced.parts]
    order = sorted(range(len(segments)), key=lambda k: (segments[k].EI is None, segments[k].compression.size))
    forces = {k: written(segments[k], signs[k]) for k in order}
    return [forces[k] for k in range(len(segments))]


def _simple(ratio: Rat) -> bool:
    return ratio.size == 2 and ratio.parts[0].leading_coefficient().height_bits() <= _SIMPLE_BITS


def arguments(reduced: Reduced, factor: Rat, forces: list[Force], signs: list[int | None]) -> list[Argument]:
    """The distinct u of the segments that bend under an axial force, those in compression first."""
    found: list[Argument] = []
    for index, (part, force, sign) in enumerate(zip(reduced.parts, forces, signs, strict=True)):
        if part.segment.EI is not None and part.segment.compression:
            rho = part.segment.rho(factor)
            if same := next((other for other in found if other.segment.rho(factor) == rho), None):
                same.parts[index] = part
            else:
                generator = reduced.field.adjoin(sympy.Dummy(), positive=sign == -1)
                found.append(Argument(force, sign == -1, {index: part}, generator))
    return sorted(found, key=lambda argument: argument.tension)
