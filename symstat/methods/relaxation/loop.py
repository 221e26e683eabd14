"""The one relaxation loop: release a lock, let its movement empty it, lock it again, and go on.

Joint by joint this is Gauss and Seidel's iteration on the equations of the displacement method, and with
all joints at once it is Jacobi's. It stops after a round in which every moment carried over is below
the tolerance (Stupar's rule).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from symstat.core.algebra.linear import ONE, Linear
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.core.text.digits import ROUGH, number
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.system import End, MomentForms, Vector, belongs, combine, dot, largest_moment
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Options

MOST_ROUNDS = 5000
RELATIVE_TOLERANCE = 1e-9
"""Of the largest moment. What is left when the slowest iteration stops is then still below 1e-6 of it."""
_CANCELLED = 1e-5  # moments that cancel to less than this part of the fixed-end ones count as this large
_DIVERGED = 1e12


class Diverged(MethodError):
    """The iteration grows, or is too slow."""


class Release(NamedTuple):
    movement: Dof
    unbalance: float
    amount: float  # of the movement


def default_tolerance(largest: float, at_start: float) -> float:
    return RELATIVE_TOLERANCE * max(largest, _CANCELLED * at_start)


class Relaxation:
    """The coefficients of a system as numbers. Its joints are released, and with `sways` its storeys too.

    A round takes the joints in the options' order; then the others, the largest unbalance first; then the
    storeys. Unless it iterates on `rotations`, the last round carries nothing to joints that it has balanced.

    An order that comes back to a joint begins a new round there. Each of those rounds but the last takes only
    the joints that are named, and the last one's order holds from then on.
    """

    def __init__(self, system: MomentForms, locked: Locked, options: Options, sways: bool = False) -> None:
        self.system, self.locked, self.options = system, locked, options
        self.movements = movements = system.joints + system.sways if sways else system.joints
        self.balances = {key: self.numbers(form) for key, form in system.balances.items()}
        self.effects = {key: self.effect(key) for key in movements}
        self.fixed_end = self.effect(ONE) | {ONE: 1.0}
        # How a unit movement changes the force in each lock, its own included.
        self.coupling: dict[Dof, dict[Dof, float]] = {
            key: {
                lock: dot(self.balances[lock], effect)
                for lock in movements
                if not effect.keys().isdisjoint(self.balances[lock])
            }
            for key, effect in self.effects.items()
        }
        self.stiffness = {key: self.coupling[key].get(key, 0.0) for key in movements}
        self._orders: list[list[Dof]] = [[]]
        for joint in (key for node in options.order if (key := (node, ROT)) in movements):
            self._orders += [[]] if joint in self._orders[-1] else []
            self._orders[-1].append(joint)
        self._carried = {
            key: largest_moment({end: M for end, M in effect.items() if not belongs(end, key)})
            for key, effect in self.effects.items()
        }

    def effect(self, cause: object) -> Vector:
        return self.numbers(self.system.effect(cause))

    def numbers(self, form: Linear) -> Vector:
        return {key: self.locked.number(coefficient) for key, coefficient in form.items()}

    def run(self, start: Vector, tolerance: float | None) -> Iteration:
        """Relax from a locked state, until the moments carried over are below the tolerance."""
        unbalance = {key: dot(self.balances[key], start) for key in self.movements}
        state, first = dict(start), max(map(abs, unbalance.values()), default=0.0)
        at_start = max(largest_moment(start), first)
        run = Iteration(self, start, tolerance or default_tolerance(at_start, at_start))
        while any(unbalance.values()):
            checkpoint(f"relaxing, round {len(run.rounds) + 1}")
            if not all(self.stiffness.values()) or max(map(abs, unbalance.values())) > _DIVERGED * first:
                raise Diverged(f"the unbalanced moments grow without bound (round {len(run.rounds)})")
            releases = list(self._round(unbalance, len(run.rounds)))
            run.rounds.append(releases)
            state = combine((1.0, state), *((r.amount, self.effects[r.movement]) for r in releases))
            run.tolerance = tolerance or default_tolerance(largest_moment(state), at_start)
            carried = max(abs(r.amount) * self._carried[r.movement] for r in releases)
            if carried < run.tolerance and len(releases) == len(self.movements):
                run.cut_short = not self.options.rotations
                break
            if len(run.rounds) >= MOST_ROUNDS:
                left = f"it still carries over {number(carried, ROUGH)}"
                allowed = f"the tolerance is {number(run.tolerance, ROUGH)}"
                raise Diverged(f"after {MOST_ROUNDS} rounds {left}, and {allowed}")
        run.final = combine((1.0, start), *((1.0, change) for *_, change in run.changes()))
        return run

    def _amount(self, key: Dof, unbalance: float) -> float:
        """The movement that empties a lock."""
        return -unbalance / self.stiffness[key]

    def _round(self, unbalance: dict[Dof, float], done: int) -> Iterator[Release]:
        """Release the locks of the round after so many, and keep `unbalance` up to date."""
        seen = dict(unbalance) if self.options.simultaneous else unbalance
        last = len(self._orders) - 1
        given = list(self._orders[min(done, last)])
        joints = [key for key in self.movements if key[1] == ROT and key not in given and done >= last]
        storeys = [key for key in self.movements if key[1] != ROT]
        while waiting := given or joints or storeys:
            by_size = waiting is joints and not self.options.simultaneous
            key = max(joints, key=lambda joint: abs(seen[joint])) if by_size else waiting[0]
            waiting.remove(key)
            release = Release(key, seen[key], self._amount(key, seen[key]))
            for lock, stiffness in self.coupling[key].items():
                unbalance[lock] += -release.unbalance if lock == key else stiffness * release.amount
            yield release


@dataclass
class Iteration:
    """One iteration. `start` and `final` hold end moments and movements, and `ONE` where the loads act."""

    relaxation: Relaxation
    start: Vector
    tolerance: float
    rounds: list[list[Release]] = field(default_factory=list)
    cut_short: bool = False  # its last carry-overs to balanced joints are left out
    final: Vector = field(default_factory=dict)

    @property
    def releases(self) -> int:
        return sum(map(len, self.rounds))

    @property
    def largest(self) -> float:
        return max(largest_moment(self.start), largest_moment(self.final))

    def changes(self) -> Iterator[tuple[int, Release, Vector]]:
        """For each release: the number of its round, and what it adds to the moments and movements."""
        relaxation = self.relaxation
        for count, releases in enumerate(self.rounds, 1):
            last = self.cut_short and count == len(self.rounds)
            done = {r.movement for r in releases} if last and relaxation.options.simultaneous else set()
            for release in releases:
                change: Vector = {
                    key: release.amount * size
                    for key, size in relaxation.effects[release.movement].items()
                    if not (isinstance(key, End) and (key.joint, ROT) in done)
                    or belongs(key, release.movement)
                }
                done |= {release.movement} if last else set()
                yield count, release, change

    def states(self) -> list[Vector]:
        """The state at the start and after each round."""
        states = [self.start]
        for count, _, change in self.changes():
            if count == len(states):
                states.append(dict(states[-1]))
            for key, size in change.items():
                states[-1][key] = states[-1].get(key, 0.0) + size
        return states
