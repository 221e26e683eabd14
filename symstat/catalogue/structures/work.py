"""The integrals of the unit-load method, along a straight member or a curved one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S

from symstat.catalogue.entry import FORCE, LENGTH, PER_LENGTH, Variable
from symstat.catalogue.symbolic import integrated, neat
from symstat.core.text.expression import X
from symstat.working.steps import Equation, equation, in_order, label

P, q, R = sympy.symbols("P q R")
THETA = label("theta")
POINT = Variable(P, "force, downwards", FORCE, signed=True)
UNIFORM = Variable(q, "load per length, downwards", PER_LENGTH, signed=True)
RADIUS = Variable(R, "radius of the axis", LENGTH)

THEORY = "Linear elastic material, small displacements, equilibrium on the undeformed structure."
UNIT_LOADS = "The unit-load method"
OF_LOAD, OF_UNIT = label("delta", 10), label("delta", 11)


class WorkTerm(NamedTuple):
    """One integral of a sum."""

    integrand: Expr
    end: Expr
    over: Expr = X
    start: Expr = S.Zero


def summed(name: Expr, *terms: WorkTerm) -> tuple[Expr, Equation]:
    """The sum of the integrals, and the equation that shows it."""
    shown = [sympy.Integral(term.integrand, (term.over, term.start, term.end)) for term in terms]
    values = [integrated(term.integrand.xreplace({term.over: X}), term.start, term.end) for term in terms]
    total = sympy.Add(*values)
    return total, equation(name, in_order(shown), total)


def redundant(
    name: Expr, of_load: Sequence[WorkTerm], of_unit: Sequence[WorkTerm]
) -> tuple[Expr, list[Equation]]:
    """The force that closes a gap, from the integrals for that gap under the load and under a unit force."""
    (gap, first), (flexibility, second) = summed(OF_LOAD, *of_load), summed(OF_UNIT, *of_unit)
    size = neat(-gap / flexibility)
    return size, [first, second, equation(name, -OF_LOAD / OF_UNIT, size)]
