"""V. Simović's combined procedure (Građevinar 3/1967): a hinge at the foot, and its moment X as a redundant.

With the hinge, statics gives the strut's moment at its head, and what stands above it relaxes as a
half-frame of upright columns does. One run takes the loads and one takes X = 1. The foot must not turn:

    X delta_xx + delta_xv = 0

By the reduction theorem its rotation needs only the moments of the strut and the lowest beam.
"""

from __future__ import annotations

from collections.abc import Iterator

from symstat.core.algebra.linear import Linear
from symstat.elements.beam import END, START
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.distribution import distribution
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.simovic.direct import half_or_whole
from symstat.methods.relaxation.simovic.strut import HalfFrame, half_frame
from symstat.methods.relaxation.system import MomentForms, eliminate
from symstat.model.frame import Frame
from symstat.model.spaces import ROT
from symstat.results.base import Options, Results
from symstat.working import forms
from symstat.working.steps import Heading, Step, equation, label, sentence, text

REDUNDANT, _X = "X", label("X")


def solve(frame: Frame, options: Options) -> Results:
    return half_or_whole(frame, options, "simovic-combined", Combined)


class Combined(Procedure):
    headings = "The locked half-frame", "Relaxation"

    def __init__(self, locked: Locked, options: Options) -> None:
        self.half = half = half_frame(locked)
        if half.foot in locked.pinned:
            raise Unsuitable(f"foot {half.foot.joint} is pinned, so it has no moment to release", "simovic")
        if half.head not in half.system.balances[half.strut]:
            raise Unsuitable("the foot lies on the axis, so a hinge there makes a mechanism")
        system, self.foot_rotation = _hinged(locked, half)
        relaxation = Relaxation(system, locked, options)
        super().__init__(relaxation, [relaxation.effect(REDUNDANT)], [relaxation.numbers(self.foot_rotation)])

    def details(self) -> dict[str, object]:
        return {"redundant": self.factors[1]}

    def derivation(self, results: Results) -> Iterator[Step]:
        half, system = self.half, self.system
        yield from (*half.steps(), Heading("A hinge at the foot"))
        said = "The moment {} is released, and is the redundant {}. Statics then gives"
        yield sentence(said, name(half.foot), _X)
        yield equation(name(half.head), forms.linear(system.forms[half.head], {REDUNDANT: _X}))
        yield text(
            "So the strut has no stiffness left. With the rotations counted from the beams' chords, "
            "the rest is a half-frame of upright columns."
        )
        yield from coefficients.factors(system, results)
        yield from coefficients.fixed_ends(system, results, "Fixed-end moments with the joints free to move")
        yield text(
            "By the reduction theorem, a unit moment on the simple beam of the strut and the lowest beam "
            "gives the rotation in the hinge:"
        )
        yield equation(label("delta", "x"), written(self.foot_rotation, system))

    def tables(self, brief: bool) -> Iterator[Step]:
        (loads, moment), xv, xx = self.runs, label("delta", "xv"), label("delta", "xx")
        ((from_loads, from_moment),) = self.forces([loads.final, moment.final])
        yield from distribution(loads, "The loads, with a hinge at the foot")
        yield from distribution(moment, "A unit moment at the foot")
        yield sentence("The two runs turn the hinge by {} and {}, but the foot is fixed:", xv, xx)
        yield from (
            equation(xv, from_loads),
            equation(xx, from_moment),
            equation(_X, -xv / xx, self.factors[1]),
        )
        yield self.sum_of_runs(["Loads", "Unit moment"])


def _hinged(locked: Locked, half: HalfFrame) -> tuple[MomentForms, Linear]:
    """The system with the hinge, and the rotation in the hinge as a form in three end moments.

    The joints' rotations are counted from the beams' chords, so the strut's sway bends nothing above it.
    """
    system, strut, foot, head, one = half.system, half.strut, half.foot, half.head, locked.field.one
    turned = {key: Linear({key: one, strut: size}) for key, size in half.turn.items() if key != strut}
    forms = {key: form.substitute(turned) for key, form in system.forms.items()}
    index, reverse = locked.frame.find_member(*foot)
    near, far = (END, START) if reverse else (START, END)
    stiffness, gap = locked.structure.laws[index].stiffness, (foot.joint, ROT)
    opened = {
        foot: forms[foot] + Linear.of(stiffness[near][near], gap),
        head: forms[head] + Linear.of(stiffness[far].get(near, locked.field.zero), gap),
        half.beams[0]: forms[half.beams[0]],
    }
    equations = [form - Linear.of(one, end) for end, form in opened.items()]
    compatible = eliminate(equations, [gap, strut, (head.joint, ROT)])
    forms[foot] = Linear.of(one, REDUNDANT)
    forms[head] = eliminate([system.balances[strut]], [head])[head].substitute(forms)
    sway = {strut: compatible[strut].substitute(forms)}
    forms = {key: form.substitute(sway) for key, form in forms.items()}
    balances = {key: form for key, form in system.balances.items() if key != strut}
    return MomentForms(forms, balances).freed(system.sways[1:]), compatible[gap]
