"""Linear forms, and their reduction one equation at a time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

from symstat.core.algebra.rational import Rat
from symstat.core.limits import checkpoint

ONE = "1"
"""The key of a form's constant term."""
Key = TypeVar("Key", bound=Hashable)


class Linear(dict[Any, Rat]):
    """A sum of coefficient * unknown, by the unknown's key. As an equation it equals zero.

    No coefficient is zero, and the operators leave their operands alone.
    """

    @staticmethod
    def of(value: Rat, key: Hashable = ONE) -> Linear:
        return Linear({key: value} if value else {})

    @staticmethod
    def combine(terms: Iterable[tuple[Rat | int, Mapping[Key, Rat]]]) -> Linear:
        """The sum of factor * form."""
        total = Linear()
        for factor, form in terms:
            if not factor:
                continue
            for key, coefficient in form.items():
                term = coefficient * factor
                if key not in total:
                    total[key] = term
                elif summed := total[key] + term:
                    total[key] = summed
                else:
                    del total[key]
        return total

    def __add__(self, other: Linear) -> Linear:
        return Linear.combine(((1, self), (1, other)))

    def __sub__(self, other: Linear) -> Linear:
        return Linear.combine(((1, self), (-1, other)))

    def __neg__(self) -> Linear:
        return self * -1

    def __mul__(self, factor: Rat | int) -> Linear:
        return Linear.combine(((factor, self),))

    def substitute(self, forms: Mapping[Key, Linear]) -> Linear:
        """This form with each key in `forms` replaced by that form."""
        if not any(key in forms for key in self):
            return self
        kept = {key: coefficient for key, coefficient in self.items() if key not in forms}
        return Linear.combine([(1, kept), *((c, forms[key]) for key, c in self.items() if key in forms)])


class Reducer:
    """Gauss-Jordan elimination for sparse equations with small coefficients, such as constraints.

    `rank` orders the keys: an equation is solved for its highest, and never for one ranked None.
    `solved` holds each eliminated key as a form in the keys that remain.
    """

    def __init__(self, rank: Callable[[Any], Any]) -> None:
        self.rank = rank
        self.solved: dict[Any, Linear] = {}

    def pivot(self, candidates: Mapping[Key, Rat]) -> Key:
        return max(candidates, key=self.rank)

    def add(self, equation: Linear) -> Linear | None:
        """Use the equation. If no unknown is left in it, return what is left, which ought to be zero."""
        checkpoint("reducing the constraints")
        rest = equation.substitute(self.solved)
        unknowns = {key: c for key, c in rest.items() if self.rank(key) is not None}
        if not unknowns:
            return rest
        pivot = self.pivot(unknowns)
        solution = {pivot: Linear({key: c for key, c in rest.items() if key != pivot}) * (-1 / rest[pivot])}
        for key, form in self.solved.items():
            if pivot in form:
                self.solved[key] = form.substitute(solution)
        self.solved |= solution
        return None
