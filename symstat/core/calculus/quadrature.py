"""Numerical integration from 0 to x, for the integrals that have no closed form."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import sympy
from sympy import Expr

from symstat.core.errors import MethodError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable

T = sympy.Dummy("t")
"""The variable of every `Integral`."""
ACCURACY = 1e-10


@lru_cache(maxsize=256)
def integrator(integrand: Expr) -> Callable[[float], float]:
    """The integral of an expression in `T`, as a function of its upper limit."""
    from scipy.integrate import quad

    function, kinks = sympy.lambdify(T, integrand, "math"), _kinks(integrand)

    def integral(end: float) -> float:
        options = {"points": [t for t in kinks if 0 < t < end] or None, "limit": 400, "full_output": 1}
        try:
            value, error, *_ = quad(function, 0, end, epsabs=0, epsrel=1e-13, **options)
            size = abs(value)
            if not error <= ACCURACY * size:  # its parts may cancel
                size = quad(lambda t: abs(function(t)), 0, end, **options)[0]
        except (ArithmeticError, ValueError, TypeError):
            value, error, size = math.nan, math.nan, 0.0
        if not error <= ACCURACY * size:
            raise MethodError(
                f"The integral of {readable(integrand.xreplace({T: X}))[:150]} does not converge."
            )
        return float(value)

    return integral


def integrated(expr: Expr) -> Expr:
    """`expr` with a number for each `Integral` that ends at one."""
    ends = {part: part.limits[0][2] for part in expr.atoms(sympy.Integral)}
    numbers = {part: integrator(part.function)(float(end)) for part, end in ends.items() if end.is_number}
    return expr.xreplace({part: sympy.Rational(number) for part, number in numbers.items()})


def _kinks(integrand: Expr) -> list[float]:
    """Where an Abs or a Piecewise with a linear argument changes branch, which quadrature might step over."""
    switches = [part.args[0] for part in integrand.atoms(sympy.Abs)]
    switches += [part.lhs - part.rhs for part in integrand.atoms(sympy.core.relational.Relational)]
    slopes = [(switch, switch.diff(T)) for switch in switches]
    linear = [(switch, slope) for switch, slope in slopes if slope.is_number and slope != 0]
    return sorted({float(-switch.subs(T, 0) / slope) for switch, slope in linear})
