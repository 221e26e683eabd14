"""Cross's moment distribution (1930), and Čališev's successive approximation of the rotations (1923).

A frame that sways takes the extended procedure: one run for the loads with every sway restrained, one for
a trial value of each sway, and the equations that make the forces in the restraints vanish.
"""

from __future__ import annotations

from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Relaxation, Rules
from symstat.methods.relaxation.numbers import combine, largest_moment
from symstat.methods.relaxation.procedure import Procedure, Single, Superposed
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.model.frame import Frame
from symstat.results.base import Options

TRIAL_MOMENT = 100.0
"""A trial sway is so large that this is its largest fixed-end moment."""


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "cross", distribute)


def distribute(locked: Locked, options: Options) -> Procedure:
    system = locked.system
    rules = Rules(options.order, options.simultaneous, balanced=not options.rotations)
    relaxation = Relaxation(system, system.joints, locked.frame.values, rules)
    if not system.sways:
        return Single(relaxation, options.tolerance)
    effects = {sway: relaxation.effect(sway) for sway in system.sways}
    trials = {sway: combine((TRIAL_MOMENT / largest_moment(unit), unit)) for sway, unit in effects.items()}
    restraints = [relaxation.balances[sway] for sway in system.sways]
    return Superposed(relaxation, trials, restraints, options.tolerance)
