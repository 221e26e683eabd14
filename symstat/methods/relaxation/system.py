"""End moments as forms in locked movements, with the equilibrium that frees each movement.

Every relaxation method is a choice of which movements stay locked. The stiffnesses, carry-overs and
fixed-end moments of the method are then the coefficients of these forms.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from symstat.core.algebra.linear import Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.model.spaces import ROT, Dof

PSI = 3
"""Beside UX, UY and ROT: (name, PSI) is the chord rotation of a storey."""


class End(NamedTuple):
    """The end of a member at `joint`. With no `far` node it is the joint's rotational spring."""

    joint: str
    far: str = ""


def belongs(end: End, movement: Dof) -> bool:
    """Whether the movement is the rotation of the end's own joint."""
    return movement == (end.joint, ROT)


@dataclass(frozen=True)
class System:
    forms: Mapping[Any, Linear]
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

    def effect(self, cause: Any) -> Linear:
        """What a unit movement calls up while the others stay locked. For `ONE`: the fixed-end state."""
        return Linear({key: form[cause] for key, form in self.forms.items() if cause in form})

    def equation(self, movement: Dof) -> Linear:
        """The force in a lock, as a form in the locked movements."""
        return self.balances[movement].substitute(self.forms)

    def stiffness(self, movement: Dof) -> Rat:
        return self.equation(movement)[movement]

    def freed(self, movements: Collection[Dof]) -> System:
        """The system in which these movements always take the values that empty their locks."""
        solved = eliminate([self.equation(movement) for movement in movements], movements)
        return System(
            {key: form.substitute(solved) for key, form in self.forms.items()},
            {movement: form for movement, form in self.balances.items() if movement not in movements},
        )

    def changed(self, old: Mapping[Dof, Linear], one: Rat) -> System:
        """The system in new movements, given the `old` ones as forms in them. Locks go by virtual work."""
        new = list(dict.fromkeys(movement for form in old.values() for movement in form))
        forms = {key: form.substitute(old) for key, form in self.forms.items()}
        balances = {movement: form for movement, form in self.balances.items() if movement not in old}
        for movement in new:
            forms[movement] = Linear.of(one, movement)
            moved = [(form[movement], self.balances[key]) for key, form in old.items() if movement in form]
            balances[movement] = balances.get(movement, Linear()) + Linear.combine(moved)
        return System(forms, balances)


def eliminate(equations: Collection[Linear], unknowns: Collection[Any]) -> dict[Any, Linear]:
    """The unknowns as forms in the other keys of the equations."""
    reducer = Reducer({key: rank for rank, key in enumerate(unknowns)}.get)
    for equation in equations:
        reducer.add(equation)
    return reducer.solved


def varying(form: Linear) -> Linear:
    """The form without its constant term."""
    return Linear({key: c for key, c in form.items() if isinstance(key, tuple)})
