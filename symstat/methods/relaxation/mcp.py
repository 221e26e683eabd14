"""The modified Cross procedure (A. Stupar, Građevinar): one iteration for a frame that sways.

The joints are locked against rotation and left free to sway. Condensing each storey's sway gives the
stiffnesses, the fixed-end moments and the carry-overs, which now reach every column of the storey.
Unequal heights and hinges need nothing more. As in the paper, a pinned foot is relaxed like any joint.
"""

from __future__ import annotations

from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Relaxation, Rules
from symstat.methods.relaxation.procedure import Single
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.model.frame import FREE, Frame
from symstat.model.spaces import ROT
from symstat.results.base import Options


class Modified(Single):
    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        system = self.storeys.system.freed(self.storeys.system.sways)
        relaxation = Relaxation(system, system.joints, locked.frame.values, Rules(options.order))
        super().__init__(relaxation, options.tolerance)


def solve(frame: Frame, options: Options) -> Relaxed:
    feet = [node for node, support in frame.supports.items() if FREE not in support.stiffness[:ROT]]
    return perform(frame, options, "mcp", Modified, relaxed=feet)
