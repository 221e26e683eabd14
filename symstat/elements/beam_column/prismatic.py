"""The prismatic member under a constant axial force: its fixed-end moments, and its state in closed form.

With xi = x/L and rho = P L²/EI the beam-column equation reads v'''' + rho v'' = q L⁴/EI.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
import sympy
from sympy import Expr, Float, Symbol

from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import X
from symstat.elements.beam_column.closed_forms import XI
from symstat.elements.beam_column.functions import SERIES_BELOW, modal, series
from symstat.elements.equations import Elasticity

RHO = Symbol("rho")
MODAL = sympy.symbols("k_s k_a")
"""The symmetric and the antisymmetric stiffness, s (1 - c) and s (1 + c)."""


@cache
def fixed_end_forms() -> tuple[Expr, ...]:
    """The fixed-end moment at i, over q L², for a uniform load q and for one that runs from q to -q.

    A particular solution, which has v'' = q/rho, rests on the chord with some end rotation and end moment.
    The moment that turns its ends back is the stability function of the same symmetry.
    """
    forms = []
    for load, stiffness in zip((1, 1 - 2 * XI), MODAL, strict=True):
        curvature = sympy.Poly(load, XI)
        v = curvature.integrate().integrate()
        rotation = v.diff().eval(0) - v.eval(1)
        forms.append(sympy.factor((-curvature.eval(0) - stiffness * rotation) / RHO))
    return tuple(forms)


@cache
def _compiled() -> tuple[Callable[..., tuple[Array, ...]], Array]:
    """The forms, and the coefficients of their Taylor series in rho."""
    expansions = (sympy.Poly(terms[::-1], RHO).as_expr() for terms in series())
    near_zero = dict(zip(MODAL, expansions, strict=True))
    expanded = (sympy.expand(form.xreplace(near_zero)) for form in fixed_end_forms())
    taylor = [sympy.Poly(form, RHO).all_coeffs() for form in expanded]
    return sympy.lambdify((RHO, *MODAL), fixed_end_forms(), "math"), np.array(taylor, float)


def fixed_end(rho: Array) -> Array:
    """`fixed_end_forms` as two columns of numbers. Near rho = 0 they cancel, so their series stand in."""
    (closed, taylor), small = _compiled(), abs(rho) < SERIES_BELOW
    result = np.empty((len(rho), 2))
    result[small] = np.transpose([np.polyval(terms, rho[small]) for terms in taylor])
    result[~small] = np.transpose(closed(rho[~small], *modal(rho[~small])))
    return result


class PrismaticStretch:
    """Part of a member on which M'' = square M + load, under a force N that is not zero and a linear load."""

    def __init__(self, section: Elasticity[float], N: float, extent: Array, loads: Array) -> None:
        numbers = (*extent, section.square(N), *loads)  # with digits to spare: under a small N terms cancel
        self.start, self.end, self.square, self.load_i, self.load_j = (Float(n, 30) for n in numbers)
        self.section, self.load = section, self.line(self.load_i, self.load_j)

    def line(self, first: Expr, last: Expr) -> Expr:
        return first + (last - first) * (X - self.start) / (self.end - self.start)

    def moment(self, M_i: float, slope_i: float, M_j: float) -> Expr:
        """In tension each exponential decays from its own end, so a slender tie keeps its digits."""
        k, x, l = sympy.sqrt(abs(self.square)), X - self.start, self.end - self.start
        particular = -self.load / self.square
        first, last = M_i + self.load_i / self.square, M_j + self.load_j / self.square
        if self.square < 0:
            sine = (slope_i - particular.diff(X)) / k
            return particular + first * sympy.cos(k * x) + sine * sympy.sin(k * x)
        decay = sympy.exp(-k * l)
        near, far = ((a - decay * b) / (1 - decay**2) for a, b in ((first, last), (last, first)))
        return particular + near * sympy.exp(-k * x) + far * sympy.exp(k * (x - l))

    def deflection(self, moment: Expr, curvature: float, ends: tuple[float, float]) -> Expr:
        """The solution of v'' = M/EI + curvature. The integrals of M follow from its own equation."""
        twice = sympy.Poly(self.load, X).integrate().integrate().as_expr()
        v = self.section.curvature((moment - twice) / self.square, curvature * X**2 / 2)
        return v + self.line(ends[0] - v.subs(X, self.start), ends[1] - v.subs(X, self.end))

    def tidy(self, expr: Expr, noise: float) -> Expr:
        """With like terms collected, and without the powers of x that are only rounding noise."""
        terms = sympy.Add.make_args(sympy.expand_mul(expr, deep=False))
        return sympy.Add(*(t for t in terms if not t.is_polynomial(X) or abs(t.subs(X, self.end)) > noise))
