"""Kani's factors, and the iteration that runs on them.

The contributions of a joint or a storey are each a factor times one sum: its fixed moment, plus the
contributions of the others, each with a weight.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Iteration, Relaxation
from symstat.methods.relaxation.system import End, MomentForms, Vector, varying
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Options

_ROUNDING = 8 * sys.float_info.epsilon


class Contribution(NamedTuple):
    """M' at an end if the movement is its joint's rotation, and M'' if it is a storey's sway."""

    movement: Dof
    end: End


@dataclass(frozen=True)
class KaniRule:
    """How one joint or storey is balanced."""

    factors: dict[End, Rat]  # mu, or nu
    fixed: Rat
    weights: Linear  # by contribution: c and 1 at a joint, t in a storey
    further: Linear  # the terms that Kani's frames lack, as from a column that passes through two storeys


def unit_contributions(system: MomentForms) -> dict[Contribution, Rat]:
    """Each contribution for a unit value of its movement."""
    found = {
        Contribution((end.joint, ROT), end): a / 2 for end, a in coefficients.stiffnesses(system).items()
    }
    for storey in system.sways:
        effect = system.effect(storey)
        found |= {Contribution(storey, end): effect[end] for end in system.ends if end in effect}
    return found


def kani_rules(system: MomentForms) -> dict[Dof, KaniRule]:
    units, rules = unit_contributions(system), {}
    in_movements = {part: Linear.of(size, part.movement) for part, size in units.items()}
    carriers = {part.movement: Linear.of(1 / size, part) for part, size in reversed(units.items())}
    for lock in (*system.joints, *system.sways):
        force = system.equation(lock)
        field = force[lock].field
        # A joint's sum is its unbalance, and a storey's is minus a third of the force in its lock.
        scale = field.one if lock[1] == ROT else -field.one / 3
        weights = (_joint_weights if lock[1] == ROT else _storey_weights)(system, lock, units)
        others = (varying(force) - Linear.of(force[lock], lock)) * scale
        further = (others - weights.substitute(in_movements)).substitute(carriers)
        factors = {
            part.end: -size / (scale * force[lock]) for part, size in units.items() if part.movement == lock
        }
        rules[lock] = KaniRule(factors, force.get(ONE, field.zero) * scale, weights, further)
    return rules


def _joint_weights(system: MomentForms, joint: Dof, units: Mapping[Contribution, Rat]) -> Linear:
    weights = Linear()
    for part, size in units.items():
        near = part.end if part.movement[1] != ROT else End(part.end.far, part.end.joint)
        if near.joint == joint[0] and part.movement in system.forms.get(near, ()):
            weights[part] = system.forms[near][part.movement] / size
    return weights


def _storey_weights(system: MomentForms, storey: Dof, units: Mapping[Contribution, Rat]) -> Linear:
    """From the work that a joint's rotation does through both ends of its column."""
    balance, weights = system.balances[storey], Linear()
    for part, size in units.items():
        if part.movement[1] == ROT and part.end in balance:
            ends = (end for end in (part.end, End(part.end.far, part.end.joint)) if end in balance)
            work = size.field.dot(
                (balance[e], system.forms[e].get(part.movement, size.field.zero)) for e in ends
            )
            weights += Linear.of(-work / (3 * size), part)
    return weights


class KaniRelaxation(Relaxation):
    """A release sets the contributions by the `rules`. The movement is what their change amounts to."""

    def __init__(self, system: MomentForms, locked: Locked, options: Options) -> None:
        super().__init__(system, locked, options, sways=True)
        self.rules = kani_rules(system)
        self._units = self.numbers(Linear(unit_contributions(system)))
        self._factors = {
            lock: {Contribution(lock, end): locked.number(factor) for end, factor in rule.factors.items()}
            for lock, rule in self.rules.items()
        }
        self._sums = {
            lock: self.numbers(Linear.of(rule.fixed) + rule.weights + rule.further)
            for lock, rule in self.rules.items()
        }
        self.contributions: Vector = {}

    def run(self, start: Vector, tolerance: float | None) -> Iteration:
        self.contributions = {ONE: 1.0}
        return super().run(start, tolerance)

    def _amount(self, key: Dof, unbalance: float) -> float:
        terms = [weight * self.contributions.get(part, 0.0) for part, weight in self._sums[key].items()]
        factors, total = self._factors[key], sum(terms)
        largest = max(factors, key=lambda part: abs(factors[part]))
        change = factors[largest] * total - self.contributions.get(largest, 0.0)
        if abs(change) <= _ROUNDING * abs(factors[largest]) * sum(map(abs, terms)):
            return 0.0
        self.contributions.update((part, factor * total) for part, factor in factors.items())
        return change / self._units[largest]
