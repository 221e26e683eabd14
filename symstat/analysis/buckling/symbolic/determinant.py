"""The determinant of a frame's stiffness, cleared of poles, as a product of polynomials.

Both stability functions of a segment are rational in the factor and in g = (u/2) cot(u/2), which enters the
ring as a generator. The force in each spring and each bending is kept as an unknown, with its law
denominator * force = numerator * deformation. So no entry has a pole, and the determinant comes out
multiplied by the denominators, whose roots are those of the clamped segments.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cache

import sympy
from sympy import Expr

from symstat.analysis.buckling.symbolic.angles import Angle, Force
from symstat.analysis.buckling.symbolic.reduced import Reduced
from symstat.core.algebra import effort, elimination
from symstat.core.algebra.field import Field
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Fractions, Poly, Rat
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.elements.beam_column.closed_forms import U, bending, in_tangent
from symstat.model.frame import FREE

MOST_PRODUCTS = 700  # of sines and cosines that the expanded determinant may hold
MOST_TERMS = 10_000  # before factoring, which cannot be interrupted
MOST_WORK = 2_000_000  # products of two terms
_DEAR_BITS = 100  # of a coefficient, with which a product counts once more

_G, _RHO = sympy.Dummy("g"), sympy.Dummy("rho")


class TooLong(MethodError):
    """The expanded equation would be of no use to anybody."""


def affordable(compute: Callable[[], effort.Result], work: int = MOST_WORK) -> effort.Result:
    """What `compute` gives, unless it takes more than so many products of two terms."""
    if (result := effort.within(work, compute)) is None:
        raise TooLong("multiplying it out would take millions of terms")
    return result


def determinant(reduced: Reduced, forces: list[Force], angles: list[Angle]) -> list[tuple[Poly, int]]:
    """The irreducible factors with their multiplicities. Roots of the geometry are left unreduced."""
    # A member that is hinged at both ends buckles by itself.
    coupled = [sum(member.joints != (FREE, FREE) for member in angle.members) for angle in angles]
    if math.prod(2 * count + 1 for count in coupled) > MOST_PRODUCTS:
        raise TooLong(f"with {len(angles)} different arguments u it would have many thousands of terms")
    field = reduced.field
    functions = {index: _functions(field, angle) for angle in angles for index in angle.parts}
    laws = reduced.laws(functions, [force.generator * force.share for force in forces])
    equations: dict[Hashable, Linear] = {dof: Linear() for dof in reduced.unknowns}
    for number, (k, deformation) in enumerate(laws):
        if k:
            above, below = map(field.ratio, k.parts)
            equations[number] = Linear.of(below, number) - deformation * above
            for dof, share in deformation.items():
                equations[dof][number] = share
    rows = {key: cleared(field, equation) for key, equation in equations.items()}
    bits = (c.height_bits() for row in rows.values() for poly in row.values() for c in poly.coeffs())

    def eliminated() -> list[Poly]:
        return [elimination.determinant(field, [rows[key] for key in keys], keys) for keys in _blocks(rows)]

    found = []
    for poly in affordable(eliminated, MOST_WORK // (1 + max(bits, default=0) // _DEAR_BITS)):
        if len(poly) > MOST_TERMS:
            raise TooLong(f"it would have more than {MOST_TERMS} terms")
        checkpoint("factoring the characteristic equation")
        found += [(part, int(multiplicity)) for part, multiplicity in poly.factor()[1]]
    return found


def _blocks(equations: Mapping[Hashable, Mapping[Hashable, Poly]]) -> Iterator[list[Hashable]]:
    """The sets of unknowns that no equation links. The pattern of the equations is symmetric."""
    left = dict(equations)
    while left:
        block = [next(iter(left))]
        for key in block:
            block += [other for other in left.pop(key) if other not in block]
        yield block


def cleared(field: Fractions, equation: Linear) -> dict[Hashable, Poly]:
    """The equation times the common denominator of its coefficients."""
    common = field.lcm(c.parts[1] for c in equation.values())
    return {key: c.parts[0] * (common / c.parts[1]) for key, c in equation.items()}


@cache
def _in_g() -> list[Expr]:
    """The two stability functions in g and rho. They hold in tension too, where g = (u/2) coth(u/2)."""
    return [in_tangent(state.stiffness, U / (2 * _G)).subs(U, sympy.sqrt(_RHO)) for state in bending()]


def _functions(field: Field, angle: Angle) -> list[Rat]:
    g, rho = angle.generator + angle.tension, angle.rho

    def value(poly: Expr) -> Rat:
        terms = sympy.Poly(poly, _G, _RHO).terms()
        return field.sum(field(c) * g**i * rho**j for (i, j), c in terms)

    return [value(above) / value(below) for above, below in map(sympy.fraction, _in_g())]
