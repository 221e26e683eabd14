"""The mixed method of V. Simović (Građevinar 3/1967): each half by the method that has fewer unknowns there.

A frame of one bay and n storeys has 3n unknowns by either method. Its symmetric half does not sway, and
has n rotations. Its antisymmetric half has one force at each cut, and so n redundants.
"""

from __future__ import annotations

from functools import partial

from symstat.analysis.linear import displacement, displacement_working
from symstat.core.errors import MethodError, unless_given
from symstat.methods.force import solver as force
from symstat.methods.force import working as force_working
from symstat.methods.relaxation.locked import Unsuitable
from symstat.methods.symmetry import solver as symmetry
from symstat.methods.symmetry.axis import NotSymmetric
from symstat.model.frame import Frame
from symstat.results.base import Options, Results
from symstat.working.steps import Step, text

_BY_FORCES = text("The force method solves this half.")
_BY_DISPLACEMENTS = text("The displacement method solves this half.")


def solve(frame: Frame, options: Options) -> symmetry.ByHalves:
    solvers = partial(displacement.solve, options=options), partial(force.solve, options=options)
    try:
        return symmetry.solve(frame, *solvers)
    except NotSymmetric as fault:
        refusal = Unsuitable(fault.cause.rstrip("."), "force").of("simovic-mixed", frame)
        numeric = unless_given("numeric", "If only its [values] make it symmetric, add --numeric. ")
        raise MethodError(refusal.cause, advice=numeric * bool(frame.values) + refusal.advice) from None


def working(results: symmetry.ByHalves) -> list[Step]:
    return symmetry.working(results, _working)


def summary(results: symmetry.ByHalves) -> list[Step]:
    return symmetry.summary(results, _summary)


def _working(half: Results) -> list[Step]:
    if isinstance(half, force.ForceState):
        return [_BY_FORCES, *force_working.working(half)]
    assert isinstance(half, displacement.DisplacementState)
    return [_BY_DISPLACEMENTS, *displacement_working.working(half)]


def _summary(half: Results) -> list[Step]:
    if isinstance(half, force.ForceState):
        return [_BY_FORCES, *force_working.summary(half)]
    return [_BY_DISPLACEMENTS]
