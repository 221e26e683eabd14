"""Kani's method (1949): rotation contributions at the joints and sway contributions in the storeys, in turn.

    M_ij = Mbar_ij + 2 M'_ij + M'_ji + M''_ij

The rotation contribution M'_ij is half the moment that turning joint i calls up at end ij, and the sway
contribution M''_ij is the moment of the storey's sway. Each round improves the totals themselves.
"""

from __future__ import annotations

from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Relaxation, Rules
from symstat.methods.relaxation.procedure import Single
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.model.frame import Frame
from symstat.results.base import Options


class Kani(Single):
    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        system, rules = self.storeys.system, Rules(options.order, balanced=False)
        relaxation = Relaxation(system, [*system.joints, *system.sways], locked.frame.values, rules)
        super().__init__(relaxation, options.tolerance)


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "kani", Kani)
