"""Member loads as arrays. Loads that differ in their numbers alone are lowered together, as one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np
from sympy import Expr

from symstat.core.numerics.arrays import Array, real, reals
from symstat.model.loads import Action, OnMember
from symstat.model.members import Member
from symstat.model.spaces import Axis, Triad

_NEAR = 1e-12  # of a length: nearer than this to an end, floats cannot tell on which side a load is


class ArraySite:
    """A `Site` for a list of members. It gives nan for what varies along a member, or is wrong."""

    def __init__(
        self, members: Sequence[Member], indices: list[int], axes: Axis[Array] | Triad[Array]
    ) -> None:
        self._members, self._indices = members, indices
        self.run, chosen = axes.length[indices], np.array(indices)
        self.axis: Axis[Array] | Triad[Array]
        if isinstance(axes, Axis):
            self.axis = Axis(self.run, axes.cos[chosen], axes.sin[chosen])
        else:
            self.axis = Triad(
                self.run, *([part[chosen] for part in unit] for unit in (axes.x, axes.y, axes.z))
            )

    def number(self, expr: Expr | list[Expr], reverse: bool = False) -> Array:
        return reals(expr) if isinstance(expr, list) else np.full(len(self._indices), real(expr))

    def position(self, expr: Expr | list[Expr]) -> Array:
        return self.number(expr)

    def projection(self, coordinate: int) -> Array:
        return np.linalg.norm(self.axis.shares(coordinate)[1:], axis=0)

    def section(self, key: str, positive: bool = False) -> Array:
        values = reals([getattr(self._members[index], key) for index in self._indices])
        return np.where(values > 0, values, np.nan) if positive else values


def array_actions(
    loads: Sequence[OnMember], members: Sequence[Member], axes: Axis[Array] | Triad[Array]
) -> Iterator[tuple[Array, Action[Array]]]:
    """Actions with the members that they act on. `first` is nan where only exact arithmetic can tell."""
    groups: dict[object, list[OnMember]] = {}
    for load in loads:
        groups.setdefault((type(load), load.variant), []).append(load)
    for group in groups.values():
        indices = [load.member for load in group]
        site = ArraySite(members, indices, axes)
        for action in _stacked(group).actions(site):
            start, end = action.start / site.axis.length, action.end
            if end is None:
                inside = (start > _NEAR) & (start < 1 - _NEAR)
            else:
                inside = (start >= -_NEAR) & (action.start < end) & (end / site.axis.length <= 1 + _NEAR)
            action = action._replace(first=np.where(inside, action.first, np.nan))
            if action.first.any() or action.last.any():
                yield np.array(indices), action


def _stacked(loads: list[OnMember]) -> OnMember:
    """One load that has a list in place of each expression."""
    columns: dict[str, object] = {}
    for name, value in vars(loads[0]).items():
        if isinstance(value, tuple):
            rows = list(map(attrgetter(name), loads))
            columns[name] = tuple([row[k] for row in rows] for k in range(len(value)))
        elif isinstance(value, Expr):
            columns[name] = list(map(attrgetter(name), loads))
    return loads[0].changed(**columns)
