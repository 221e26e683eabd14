"""End moments as forms in locked movements, with the equilibrium that frees each movement.

Every relaxation method is a choice of which movements stay locked. The stiffnesses, carry-overs and
fixed-end moments of the method are then the coefficients of these forms.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from symstat.core.algebra.linear import Key, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.model.spaces import ROT, Dof

PSI = 3
"""Beside UX, UY and ROT: (name, PSI) is the chord rotation of a storey."""
Vector = dict[Hashable, float]
"""End moments and movements, or the forces in locks, as numbers."""


class End(NamedTuple):
    """The end of a member at `joint`. With no `far` node it is the joint's rotational spring."""

    joint: str
    far: str = ""

    @property
    def title(self) -> str:
        return f"{self.joint},{self.far or 'spring'}"


def belongs(key: Hashable, movement: Dof) -> bool:
    """Whether it is an end, and the movement the rotation of its own joint."""
    return isinstance(key, End) and movement == (key.joint, ROT)


@dataclass(frozen=True)
class MomentForms:
    forms: Mapping[Hashable, Linear]
    """Each `End` moment and each movement, as a form in the locked movements. Loads are its constant term."""
    balances: Mapping[Dof, Linear]
    """For each locked movement the force in its lock, as a form in the keys of `forms`."""

    @property
    def ends(self) -> list[End]:
        return [key for key in self.forms if isinstance(key, End)]

    @property
    def joints(self) -> list[Dof]:
        return [movement for movement in self.balances if movement[1] == ROT]

    @property
    def sways(self) -> list[Dof]:
        return [movement for movement in self.balances if movement[1] != ROT]

    def effect(self, cause: Hashable) -> Linear:
        """What a unit movement calls up while the others stay locked. For `ONE`: the fixed-end state."""
        return Linear({key: form[cause] for key, form in self.forms.items() if cause in form})

    def equation(self, movement: Dof) -> Linear:
        """The force in a lock, as a form in the locked movements."""
        return self.balances[movement].substitute(self.forms)

    def stiffness(self, movement: Dof) -> Rat:
        return self.equation(movement)[movement]

    def freed(self, movements: Collection[Dof]) -> MomentForms:
        """The system in which these movements always take the values that empty their locks."""
        solved = eliminate([self.equation(movement) for movement in movements], movements)
        return MomentForms(
            {key: form.substitute(solved) for key, form in self.forms.items()},
            {movement: form for movement, form in self.balances.items() if movement not in movements},
        )

    def changed(self, old: Mapping[Dof, Linear], one: Rat) -> MomentForms:
        """The system in new movements, given the `old` ones as forms in them. Locks go by virtual work."""
        new = list(dict.fromkeys(movement for form in old.values() for movement in form))
        forms = {key: form.substitute(old) for key, form in self.forms.items()}
        balances = {movement: form for movement, form in self.balances.items() if movement not in old}
        for movement in new:
            forms[movement] = Linear.of(one, movement)
            moved = [(form[movement], self.balances[key]) for key, form in old.items() if movement in form]
            balances[movement] = balances.get(movement, Linear()) + Linear.combine(moved)
        return MomentForms(forms, balances)


def eliminate(equations: Collection[Linear], unknowns: Collection[Key]) -> dict[Key, Linear]:
    """The unknowns as forms in the other keys of the equations."""
    reducer = Reducer({key: rank for rank, key in enumerate(unknowns)}.get)
    for equation in equations:
        reducer.add(equation)
    return reducer.solved


def varying(form: Linear) -> Linear:
    """The form without its constant term."""
    return Linear({key: c for key, c in form.items() if isinstance(key, tuple)})


def dot(form: Vector, state: Vector) -> float:
    return math.fsum(coefficient * state.get(key, 0.0) for key, coefficient in form.items())


def combine(*terms: tuple[float, Vector]) -> Vector:
    """The sum of factor * vector."""
    total: Vector = {}
    for factor, vector in terms:
        for key, value in vector.items():
            total[key] = total.get(key, 0.0) + factor * value
    return total


def largest_moment(state: Vector) -> float:
    return max((abs(value) for key, value in state.items() if isinstance(key, End)), default=0.0)
