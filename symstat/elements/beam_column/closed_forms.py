"""The stability functions in closed form, derived from the beam-column equation.

    EI v'''' + P v'' = 0        or, with xi = x/L and u = L sqrt(|P|/EI),        v'''' ± u² v'' = 0

The upper sign holds in compression. A member whose ends stay on its chord bends in two independent ways,
symmetric (single curvature) and antisymmetric (double curvature) about its middle. Each has one stiffness,
and every other function follows from those two. Lengths are in units of L and stiffnesses in units of EI/L.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

import sympy
from sympy import Expr, S, Symbol

from symstat.elements.equations import Elasticity
from symstat.model.spaces import Number

U = Symbol("u", positive=True)
XI = Symbol("xi", real=True)


@dataclass(frozen=True)
class Bending:
    """The member with its first end turned by 1, and its second by -1 (symmetric) or 1 (antisymmetric)."""

    deflection: Expr  # from the chord, in U and XI
    stiffness: Expr  # the moment on the first end, in U and the functions of U/2


def differential_equation(v: Expr, tension: bool = False) -> Expr:
    """The left side of the beam-column equation for a function of XI."""
    N, moment = U**2 if tension else -(U**2), v.diff(XI, 2)
    return moment.diff(XI, 2) - Elasticity(S.One, S.Zero, S.Zero).square(N) * moment


@cache
def basis(tension: bool = False, origin: Expr = S.Zero) -> tuple[Expr, ...]:
    """Four independent solutions, from the roots r of the trial exp(r xi): even and odd about `origin`."""
    r, z = sympy.Dummy(), XI - origin
    characteristic = sympy.Poly(differential_equation(sympy.exp(r * XI), tension).subs(XI, 0), r)
    (repeats,), pair = characteristic.terms_gcd()
    highest, _, constant = pair.all_coeffs()
    square = -constant / highest
    even, odd = (sympy.cosh, sympy.sinh) if square.is_positive else (sympy.cos, sympy.sin)
    angle = sympy.sqrt(abs(square)) * z
    return (*(z**power for power in range(repeats)), even(angle), odd(angle))


@cache
def bending(tension: bool = False) -> tuple[Bending, Bending]:
    """The symmetric and the antisymmetric state. Each is fitted to v(0) = 0 and v'(0) = 1."""
    solutions, states = basis(tension, S.Half), []
    for f, g in (solutions[0::2], solutions[1::2]):
        v = g * f.subs(XI, 0) - f * g.subs(XI, 0)
        slope, curvature = (v.diff(XI, order).subs(XI, 0) for order in (1, 2))
        states.append(Bending(v / slope, sympy.together(-curvature / slope)))
    return states[0], states[1]


def end_moments(symmetric: Number, antisymmetric: Number) -> tuple[Number, Number]:
    """s and s c: the moments at the near and the far end, for a unit rotation of the near end alone."""
    return (antisymmetric + symmetric) / 2, (antisymmetric - symmetric) / 2


@cache
def s_and_c(tension: bool = False) -> tuple[Expr, Expr]:
    """The stiffness s and the carry-over factor c, in U, as textbooks print them."""
    s, sc = end_moments(*(state.stiffness for state in bending(tension)))
    return _in_whole_angle(s, tension), _in_whole_angle(sc / s, tension)


@cache
def hinged_stiffness(tension: bool = False) -> Expr:
    """That of a member whose far end is hinged, which releases the moment s c there."""
    s, sc = end_moments(*(state.stiffness for state in bending(tension)))
    return _in_whole_angle(s - sc**2 / s, tension)


def in_tangent(expr: Expr, tangent: Expr, tension: bool = False) -> Expr:
    """A function that is homogeneous in the sine and the cosine of U/2, in their quotient `tangent`."""
    even, odd = (sympy.cosh, sympy.sinh) if tension else (sympy.cos, sympy.sin)
    return sympy.factor(expr.xreplace({odd(U / 2): tangent, even(U / 2): S.One}))


def _in_whole_angle(expr: Expr, tension: bool) -> Expr:
    """A quotient of two quadratics in tan(u/2), through the sine and the cosine of u."""
    T = sympy.Dummy()
    even, odd, sign = (sympy.cosh, sympy.sinh, -1) if tension else (sympy.cos, sympy.sin, 1)
    doubled = (1 + even(U), odd(U), sign * (1 - even(U)))  # 2 cos², 2 sin cos and 2 sin² of u/2
    above, below = (
        sympy.expand(sum(c * doubled[power] for (power,), c in sympy.Poly(part, T).terms()))
        for part in sympy.fraction(in_tangent(expr, T, tension))
    )
    return upright(above / below, {U})


def upright(expr: Expr, arguments: Collection[Symbol]) -> Expr:
    """`expr` factored, with each sum in the `arguments` alone turned so that it starts out positive."""
    small, sign, factors = dict.fromkeys(arguments, S.Half), 1, []
    for factor in sympy.Mul.make_args(sympy.factor(expr)):
        base, power = factor.as_base_exp()
        turned = base.is_Add and base.free_symbols <= small.keys() and base.xreplace(small).evalf() < 0
        factors.append((-base) ** power if turned else factor)
        sign *= (-1) ** power if turned else 1
    return sympy.Mul(sign, *factors)
