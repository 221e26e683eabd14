"""Coordinates in which rigid parts vanish and very stiff ones cost no digits.

Summed into one matrix, a stiff member's terms round away those of a soft spring at the same node. So the
deformations of the stiff parts, the stiffest first, are made coordinates themselves, each in place of one
displacement. A stiff part then adds nothing to the rows that soft parts alone hold. A rigid part is the
limit: its coordinate is zero.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from symstat.analysis.buckling.energy import Inner, Unknown
from symstat.core.algebra.linear import Linear
from symstat.core.limits import checkpoint
from symstat.model.spaces import ROT, Number, Space

Coordinate = Unknown | int
Form = dict[Coordinate, float]
_CANCELLED = 1e-12  # a sum below this share of its terms is zero


class Coordinates:
    """The `constraints` are kept at zero. Pivots are compared as if a translation had the size `length`."""

    def __init__(self, constraints: Iterable[Linear], length: float, space: Space) -> None:
        self._length, self._space = length, space
        self._solved: dict[Coordinate, Form] = {}
        self._holders: dict[Coordinate, set[Coordinate]] = defaultdict(set)  # the solved ones that hold a key
        for constraint in constraints:
            self.adopt(constraint, None)

    def size(self, dof: Unknown) -> float:
        turns = dof.axis == ROT if isinstance(dof, Inner) else self._space.turns(dof[1])
        return 1.0 if turns else self._length

    def express(self, form: Linear) -> Form:
        """A form in the displacements as one in the coordinates."""
        return _substitute(form, self._solved)

    def adopt(self, form: Linear, name: int | None) -> None:
        """Make the form the coordinate `name`, or zero for None, unless earlier ones already settle it."""
        checkpoint("reducing the constraints")
        rest = self.express(form)
        free = [key for key in rest if not isinstance(key, int)]
        if not free:
            return
        pivot = max(free, key=lambda key: (abs(rest[key]) * self.size(key), -len(self._holders[key])))
        weight = rest.pop(pivot)
        solution = {key: -c / weight for key, c in rest.items()}
        if name is not None:
            solution[name] = 1 / weight
        changed = [pivot, *self._holders.pop(pivot)]
        for key in changed:
            self._solved[key] = _substitute(self._solved.get(key, {pivot: 1.0}), {pivot: solution})
        for key in solution:
            self._holders[key].update(changed)


def _substitute(form: Mapping[Coordinate, Number], forms: Mapping[Coordinate, Form]) -> Form:
    total: Form = {}
    for key, coefficient in form.items():
        for inner, share in forms.get(key, {key: 1.0}).items():
            term = coefficient * share
            total[inner] = total.get(inner, 0.0) + term
            if abs(total[inner]) <= _CANCELLED * abs(term):
                del total[inner]
    return total
