"""The working of Simović's combined procedure."""

from __future__ import annotations

from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.cross_working import superposition
from symstat.methods.relaxation.distribution import completion, distribution, legend, outcome
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.simovic.combined import REDUNDANT, Combined
from symstat.methods.relaxation.simovic.direct_working import by_halves, statics
from symstat.results.base import Results
from symstat.working import forms
from symstat.working.steps import Heading, Step, equation, label, text

_X = label("X")


def working(results: Results) -> list[Step]:
    return by_halves(results, "working", _working)


def summary(results: Results) -> list[Step]:
    return by_halves(results, "summary", _summary)


def _working(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, Combined)
    half, system = procedure.half, procedure.runs[0].relaxation.system
    steps = [Heading("The locked half-frame"), *coefficients.locked_frame(results), *statics(half)]
    steps += [
        Heading("A hinge at the foot"),
        text(
            "The moment ", name(half.foot), " is released, and is the redundant ", _X, ". Statics then gives"
        ),
        equation(name(half.head), forms.linear(system.forms[half.head], {REDUNDANT: _X})),
        text(
            "So the strut has no stiffness left. With the rotations counted from the beams' chords, "
            "the rest is a half-frame of upright columns."
        ),
        *coefficients.factors(system, results),
        *coefficients.fixed_ends(system, results, "Fixed-end moments with the joints free to move"),
        text(
            "By the reduction theorem, a unit moment on the simple beam of the strut and the lowest beam "
            "gives the rotation in the hinge:"
        ),
        equation(label("delta", "x"), written(procedure.foot_rotation, system)),
    ]
    return [*steps, Heading("Relaxation"), *_summary(results), completion()]


def _summary(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, Combined)
    loads, unit = procedure.runs
    ((from_loads, from_unit),) = procedure.forces([loads.final, unit.final])
    xv, xx = label("delta", "xv"), label("delta", "xx")
    return [
        legend(results),
        *distribution(loads, "The loads, with a hinge at the foot"),
        *distribution(unit, "A unit moment at the foot"),
        text("The two runs turn the hinge by ", xv, " and ", xx, ", but the foot is fixed:"),
        equation(xv, from_loads),
        equation(xx, from_unit),
        equation(_X, -xv / xx, procedure.factors[1]),
        superposition(procedure, ["Loads", "Unit moment"]),
        outcome(results),
    ]
