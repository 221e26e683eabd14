"""V. Simović's combined procedure (Građevinar 3/1967): a hinge at the foot, and its moment X as a redundant.

With the hinge, statics gives the strut's moment at its head, and what stands above it relaxes as a
half-frame of upright columns does. One run takes the loads and one takes X = 1. The foot must not turn:

    X delta_xx + delta_xv = 0

By the reduction theorem its rotation needs only the moments of the strut and the lowest beam.
"""

from __future__ import annotations

from typing import Any

from symstat.core.algebra.linear import Linear
from symstat.elements.beam import END, START
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.loop import Relaxation, Rules
from symstat.methods.relaxation.numbers import numbers
from symstat.methods.relaxation.procedure import Superposed
from symstat.methods.relaxation.simovic.direct import half_or_whole
from symstat.methods.relaxation.simovic.strut import HalfFrame, half_frame
from symstat.methods.relaxation.system import System, eliminate
from symstat.model.frame import Frame
from symstat.model.spaces import ROT
from symstat.results.base import Options, Results

REDUNDANT = "X"


class Combined(Superposed):
    def __init__(self, locked: Locked, options: Options) -> None:
        self.half = half_frame(locked)
        if self.half.foot in locked.pinned:
            raise Unsuitable(
                f"foot {self.half.foot.joint} is pinned, so it has no moment to release", "simovic"
            )
        if self.half.head not in self.half.system.balances[self.half.strut]:
            raise Unsuitable("the foot lies on the axis, so a hinge there makes a mechanism")
        system, self.foot_rotation = _hinged(locked, self.half)
        values = locked.frame.values
        relaxation = Relaxation(system, system.joints, values, Rules(options.order))
        trials = {REDUNDANT: relaxation.effect(REDUNDANT)}
        super().__init__(relaxation, trials, [numbers(self.foot_rotation, values)], options.tolerance)

    def details(self) -> dict[str, Any]:
        return {"redundant": self.factors[1]}


def _hinged(locked: Locked, half: HalfFrame) -> tuple[System, Linear]:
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
    compatible = eliminate(
        [form - Linear.of(one, end) for end, form in opened.items()], [gap, strut, (head.joint, ROT)]
    )
    forms[foot] = Linear.of(one, REDUNDANT)
    forms[head] = eliminate([system.balances[strut]], [head])[head].substitute(forms)
    sway = {strut: compatible[strut].substitute(forms)}
    forms = {key: form.substitute(sway) for key, form in forms.items()}
    balances = {key: form for key, form in system.balances.items() if key != strut}
    return System(forms, balances).freed(system.sways[1:]), compatible[gap]


def solve(frame: Frame, options: Options) -> Results:
    return half_or_whole(frame, options, "simovic-combined", Combined)
