"""A cantilever that buckles under its own weight, through Bessel's equation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import sympy
from sympy import S

from symstat.catalogue.buckling.column import column
from symstat.catalogue.buckling.functions import ELASTIC
from symstat.catalogue.buckling.linkage import SOURCE
from symstat.catalogue.entry import BENDING, FORCE, LENGTH, NUMBER, Derived, Entry, Group, RootRange, Variable
from symstat.catalogue.roots import first_root
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import agreed, integrated
from symstat.core.text.expression import X
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, sentence, text

k, K, H, G = sympy.symbols("k K H G")
CRITICAL = label("G", "cr")


@cache
def _characteristic() -> Derived:
    z, t, load = sympy.symbols("zeta t k", positive=True)
    theta, w = sympy.Function("vartheta")(z), sympy.Function("w")(t)
    balance = [K / H**2 * theta.diff(z, 2), G * z * theta]
    ode = sympy.expand(sympy.Add(*balance).xreplace({G: load * K / H**2}) * H**2 / K)

    # The argument of a Bessel function is the integral of the local wave number.
    wave_number = sympy.sqrt(ode.coeff(theta))
    argument = wave_number * z / (1 + z * wave_number.diff(z) / wave_number)
    trial = sympy.sqrt(z) * w
    second = trial
    for _ in range(2):
        second = second.diff(z) + second.diff(t) * argument.diff(z)
    in_t = sympy.expand((second + ode.coeff(theta) * trial).xreplace({load: load * (t / argument) ** 2}))
    bessel = sympy.expand(in_t * t**2 / in_t.coeff(w.diff(t, 2)))
    order = sympy.sqrt(t**2 - bessel.coeff(w))
    agreed(bessel.coeff(w.diff(t)), t)

    # Near the top J_n grows as t**n, and the slope must start from a constant, with no moment.
    starts = {n: _power(z, argument, n) for n in (-order, order)}
    (kept,) = (n for n, start in starts.items() if start.diff(z) == 0)
    left = sympy.besselj(kept, argument.xreplace({z: S.One, load: k}))

    def working() -> Iterator[Step]:
        yield Heading("The differential equation", 2)
        yield sentence(
            "Measure {} down from the top, and let {} be the slope of the axis. The weight above a section, "
            "{}, has a component across the axis, which is the shear force:",
            z * H,
            theta,
            G * z,
        )
        yield equation(in_order(balance), 0)
        yield equation(ode, 0)
        yield equation(k, G * H**2 / K)
        yield Heading("Bessel's equation", 2)
        yield text("Substitute")
        yield equation(theta, trial)
        yield equation(t, argument)
        yield text("which gives Bessel's equation of the order ", order, ":")
        yield equation(in_order(bessel.coeff(f) * f for f in (w.diff(t, 2), w.diff(t), w)), 0)
        solutions = (label(name) * sympy.besselj(n, t) for name, n in zip("AB", starts, strict=True))
        yield equation(theta, sympy.sqrt(z) * in_order(solutions))
        yield Heading("The ends", 2)
        yield sentence(
            "Near the top the two terms grow as {} and as {}. The top has no moment, so the slope's "
            "derivative is zero there and only the first term stays. At the foot, where {} = 1, the slope is "
            "zero:",
            starts[-order],
            starts[order],
            z,
        )
        yield equation(left, 0)

    return Derived(left, working, RootRange(k, S.Zero, _upper_bound(), ((CRITICAL, k * K / H**2),)))


def _power(z: sympy.Symbol, argument: sympy.Expr, order: sympy.Expr) -> sympy.Expr:
    """The power of z with which sqrt(z) J_order(argument) starts."""
    return z ** (S.Half + order * z * argument.diff(z) / argument)


def _upper_bound() -> sympy.Expr:
    """Rayleigh's quotient for a slope that meets both end conditions."""
    slope = 1 - X**2
    return integrated(slope.diff(X) ** 2, S.Zero, S.One) / integrated(X * slope**2, S.Zero, S.One)


def critical() -> Derived:
    found = _characteristic()
    root = found.root and first_root(found.expr, found.root, {})
    result = root * K / H**2
    said = text("The lowest root gives the critical weight:")
    return found.then(result, said, equation(CRITICAL, k * K / H**2, result))


def _sketch() -> Figure:
    frame = column("fixed", {}, K, H, {"member": ["A", "B"], "qy": -G / H})
    return figure(drawing(frame), caption="The cantilever under its weight G.")


def entries() -> Iterator[Entry]:
    sizes = (Variable(K, "bending stiffness EI", BENDING), Variable(H, "height", LENGTH))
    system, source = "Heavy cantilever under its own weight", f"{SOURCE}, the example after equation 154"
    assumptions = ELASTIC, "The whole weight G is spread evenly over the height."
    entry = Group("heavy", system, _sketch, "The weight G acts downwards.", assumptions, source).entry
    yield entry("critical", "critical weight", (CRITICAL, FORCE), sizes, critical)
    unknown = Variable(k, "G H²/K, with G the whole weight")
    yield entry("equation", "Bessel equation", (k, NUMBER), (unknown, *sizes), _characteristic)
