"""The unfavourable directions of the imperfections, 5.3.1(3), found without trying every set of signs.

For given axial forces second-order theory is linear, so one factorisation gives the moment that each bow
adds at each section. A member is worst off when every bow adds to its moment at its governing section.
Members whose wishes do not conflict share one arrangement. In a large frame the less strained ones take the
nearest arrangement, and what the bows that point the wrong way would add is added to their moment.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symstat.analysis.nonlinear.second_order import SecondOrder
from symstat.analysis.nonlinear.system import DV
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import ENDS
from symstat.eurocode.imperfections import Bow, imperfection
from symstat.eurocode.shapes import Overall
from symstat.eurocode.steel import Steel

DIVISIONS = 8
_MOST = 5  # arrangements for each direction of sway
_NEAREST = 4  # bows that load one brace together: two spans on either side of it
_RIVAL = 0.95  # a section this near to the worst one is tried as well, since the sections are only sampled
_NEGLIGIBLE = 5e-5  # of utilisation: bows that together add less may point either way


@dataclass(frozen=True)
class Arrangement:
    overall: Overall
    bows: tuple[int, ...]  # the sign of each
    members: Mapping[int, float]
    """Those that it was chosen for, each with the moment that turning its other bows could still add."""


class _Wish(NamedTuple):
    """A section and a sense of bending, with every bow against it."""

    utilisation: float
    member: int
    overall: Overall
    shares: Array  # what each bow adds to the utilisation

    @property
    def signs(self) -> Array:
        return np.where(self.shares < 0, -1, 1)

    @property
    def matters(self) -> Array:
        order, matters = np.argsort(abs(self.shares)), np.zeros(len(self.shares), bool)
        matters[order] = np.cumsum(abs(self.shares[order])) > _NEGLIGIBLE
        return matters

    def shortfall(self, signs: Array) -> float:
        return float((abs(self.shares) - self.shares * signs).sum())


@dataclass
class _Group:
    signs: Array
    settled: Array
    wishes: list[_Wish]


def arrangements(
    swayed: Mapping[Overall, SecondOrder], bows: Sequence[Bow], steel: Steel
) -> list[Arrangement]:
    """`swayed` holds the solutions without bows by direction of sway, each member in `DIVISIONS` elements."""
    wishes = [wish for overall, results in swayed.items() for wish in _wishes(overall, results, bows, steel)]
    wishes.sort(key=lambda wish: -round(wish.utilisation, 10))
    worst = {wish.member: wish.utilisation for wish in reversed(wishes)}
    groups: dict[Overall, list[_Group]] = {}
    for wish in wishes:
        if wish.utilisation >= _RIVAL * worst[wish.member]:
            _join(groups.setdefault(wish.overall, []), wish)
    found = []
    for overall, group in ((key, each) for key, listed in groups.items() for each in listed):
        members: dict[int, float] = {}
        for wish in group.wishes:
            missing = wish.shortfall(group.signs)
            moment = missing * steel.sections[wish.member].M_Rk if missing > 1e-9 else 0.0
            members[wish.member] = max(moment, members.get(wish.member, 0.0))
        found.append(Arrangement(overall, tuple(group.signs.tolist()), members))
    return found


def compressions(results: SecondOrder, bows: Sequence[Bow]) -> Array:
    """Each member's, when the bows that push it most are added to `results`. That is what loads a brace."""
    shares = np.sort(abs(_influence(results, bows)[results.mesh.first[:-1], 0]))
    greatest = [-results.bounds("axial", member)[0] for member in range(len(shares))]
    return np.asarray(greatest + shares[:, -_NEAREST:].sum(axis=1))


def _join(groups: list[_Group], wish: _Wish) -> None:
    """Put a wish into a group that can meet it, a new one while there is room, or else the nearest."""
    signs, matters = wish.signs, wish.matters
    group = next((g for g in groups if (g.signs == signs)[g.settled & matters].all()), None)
    if group is None and len(groups) < _MOST:
        groups.append(group := _Group(signs, matters, []))
    elif group is None:
        group = min(groups, key=lambda g: wish.shortfall(np.where(g.settled, g.signs, signs)))
    group.signs = np.where(matters & ~group.settled, signs, group.signs)
    group.settled = group.settled | matters
    group.wishes.append(wish)


def _wishes(overall: Overall, results: SecondOrder, bows: Sequence[Bow], steel: Steel) -> Iterator[_Wish]:
    """For each member and each sense of bending, the crests of its utilisation."""
    added = _influence(results, bows)[:, 1:]
    for member, section in steel.sections.items():
        checkpoint("choosing the directions of the imperfections")
        N, M = (_at_nodes(results.curve(kind, member) @ ENDS) for kind in ("axial", "moment"))
        shares = _at_nodes(added[results.mesh.of(member)]) / section.M_Rk
        for sense in (1, -1):
            totals = abs(N) / section.N_Rk + sense * M / section.M_Rk + abs(shares).sum(axis=1)
            pairs = totals.reshape(-1, 2).max(axis=1)
            around = np.pad(pairs, 1, constant_values=-np.inf)
            crests = np.flatnonzero((pairs > around[:-2] + 1e-9) & (pairs >= around[2:]))
            places = (2 * k + totals[2 * k : 2 * k + 2].argmax() for k in crests)
            for place in {int(totals.argmax()), *places}:
                yield _Wish(float(totals[place]), member, overall, sense * shares[place])


def _at_nodes(values: Array) -> Array:
    """[element, end, ...] with the first two axes made one."""
    return values.reshape(2 * len(values), *values.shape[2:])


def _influence(results: SecondOrder, bows: Sequence[Bow]) -> Array:
    """[element, force, bow]: the N and the end moments that a bow adds, as a polygon through the nodes."""
    system, mesh, model = results.system, results.mesh, results.model
    flaw = imperfection(model, 0.0, [(bow, 1) for bow in bows])
    axial = results.field.axial.mean(axis=1)
    right = np.zeros((system.size + system.self_stresses.shape[1], len(bows)))
    for column, bow in enumerate(bows):
        rows = np.zeros((len(mesh.length), 7))
        for index in bow.run.members:
            elements, (i, j) = mesh.of(index), model.frame.members[index].nodes
            offset, xi = (flaw.shifts[j] - flaw.shifts[i]) @ model.normal(index), mesh.xi[elements]
            slope = (offset + 4 * flaw.rises[index] * (1 - xi.sum(axis=1))) / model.length(index)
            rows[elements, DV] = axial[elements] * slope
        right[: system.size, column] = -system.gather(rows)
    forces = (results.step.respond(right) if bows else right)[system.basic]
    return np.asarray(forces * np.array([1, -1, 1])[:, None])
