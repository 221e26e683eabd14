"""V. Simović's direct procedure for a symmetric frame on inclined struts (Građevinar 3/1967).

The joints of the half-frame are locked against rotation and left free to move. Releasing the lowest one
lifts all the others, so it carries moments over to every beam.

A whole frame is halved: the symmetric half does not sway and goes to Cross's method.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from symstat.methods.relaxation.cross import distribute
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.loop import Relaxation, Rules
from symstat.methods.relaxation.procedure import Procedure, Single
from symstat.methods.relaxation.relaxed import Method, check_order, perform
from symstat.methods.relaxation.simovic.strut import SLIDING_CLAMP, half_frame, outline
from symstat.methods.symmetry import solver as symmetry
from symstat.methods.symmetry.axis import NotSymmetric
from symstat.model.frame import FREE, Frame
from symstat.model.spaces import ROT
from symstat.results.base import Options, Results


class Direct(Single):
    def __init__(self, locked: Locked, options: Options) -> None:
        self.half = half_frame(locked)
        if self.half.strut not in self.half.system.equation(self.half.strut):
            raise Unsuitable("with this lean of the strut its equation does not fix the sway")
        system = self.half.system.freed(self.half.system.sways)
        relaxation = Relaxation(system, system.joints, locked.frame.values, Rules(options.order))
        super().__init__(relaxation, options.tolerance)


def solve(frame: Frame, options: Options) -> Results:
    return half_or_whole(frame, options, "simovic", Direct)


def half_or_whole(frame: Frame, options: Options, name: str, method: Method) -> Results:
    """Run a method on a half-frame, or on the antisymmetric half of a frame that has two feet."""

    def on_half(locked: Locked, options: Options) -> Procedure:
        if not locked.guided:
            return method(locked, options)
        outline(locked, SLIDING_CLAMP)
        return distribute(locked, options)

    def solve_half(half: Frame) -> Results:
        order = tuple(node for node in options.order if node in half.nodes)
        return perform(half, replace(options, order=order), name, on_half)

    check_order(frame, options)
    if sum(FREE not in support.stiffness[:ROT] for support in frame.supports.values()) < 2:
        return solve_half(frame)
    with suppress(NotSymmetric):
        return symmetry.solve(frame, solve_half)
    try:
        return symmetry.solve(frame.numeric(), solve_half)  # its [values] may make it symmetric
    except NotSymmetric as fault:
        raise Unsuitable(f"it is no half-frame, and {fault.cause.rstrip('.')}").of(name, frame) from None
