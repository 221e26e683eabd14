"""The unfavourable directions of the imperfections, 5.3.1(3), found without trying every set of signs.

For given axial forces second-order theory is linear, so one factorisation gives the moment that each bow
adds at each section. A member is worst off when every bow adds to its moment at its governing section.
Members whose wishes do not conflict share one arrangement.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symstat.eurocode.imperfections import Bow, imperfection
from symstat.eurocode.steel import Steel
from symstat.limits import checkpoint
from symstat.stability.nonlinear.chebyshev import ENDS, Array
from symstat.stability.nonlinear.system import DV
from symstat.stability.second_order import SecondOrder

DIVISIONS = 8
_RIVAL = 0.95  # a section this near to the worst one is tried as well, since the sections are only sampled
_NEGLIGIBLE = 5e-5  # of utilisation: bows that together add less may point either way


@dataclass(frozen=True)
class Arrangement:
    sway: int  # 1 towards +x, -1 towards -x, 0 for a frame without height
    bows: tuple[int, ...]  # the sign of each
    members: frozenset[int]  # those that it was chosen for


class _Wish(NamedTuple):
    utilisation: float
    member: int
    sway: int
    signs: Array
    matters: Array


def arrangements(swayed: Mapping[int, SecondOrder], bows: Sequence[Bow], steel: Steel) -> list[Arrangement]:
    """`swayed` holds the solutions without bows by direction of sway, each member in `DIVISIONS` elements."""
    wishes = [wish for sway, results in swayed.items() for wish in _wishes(sway, results, bows, steel)]
    wishes.sort(key=lambda wish: -round(wish.utilisation, 10))
    worst = {wish.member: wish.utilisation for wish in reversed(wishes)}
    groups: list[tuple[_Wish, set[int]]] = []
    for wish in (wish for wish in wishes if wish.utilisation >= _RIVAL * worst[wish.member]):
        for shared, members in groups:
            if shared.sway == wish.sway and (shared.signs == wish.signs)[shared.matters & wish.matters].all():
                shared.signs[wish.matters], shared.matters[wish.matters] = wish.signs[wish.matters], True
                members.add(wish.member)
                break
        else:
            groups.append((wish, {wish.member}))
    return [
        Arrangement(wish.sway, tuple(wish.signs.tolist()), frozenset(members)) for wish, members in groups
    ]


def _wishes(sway: int, results: SecondOrder, bows: Sequence[Bow], steel: Steel) -> Iterator[_Wish]:
    """For each member and each sense of bending: its worst section, and the signs that make it so."""
    added = _influence(results, bows)
    for member, section in steel.sections.items():
        checkpoint("choosing the directions of the imperfections")
        N, M = ((results.curve(kind, member) @ ENDS).ravel() for kind in ("axial", "moment"))
        shares = added[results.mesh.of(member)].reshape(len(M), len(bows)) / section.M_Rk
        for sense in (1, -1):
            totals = abs(N) / section.N_Rk + sense * M / section.M_Rk + abs(shares).sum(axis=1)
            crests = (np.diff(totals, prepend=-np.inf) > 1e-9) & (totals >= _RIVAL * totals.max())
            crests &= totals >= np.append(totals[2:], [-np.inf] * 2)
            for place in {int(totals.argmax()), *np.flatnonzero(crests)}:
                share, matters = shares[place], np.zeros(len(bows), bool)
                order = np.argsort(abs(share))
                matters[order] = np.cumsum(abs(share[order])) > _NEGLIGIBLE
                yield _Wish(float(totals[place]), member, sway, np.where(sense * share < 0, -1, 1), matters)


def _influence(results: SecondOrder, bows: Sequence[Bow]) -> Array:
    """[element, end, bow]: the bending moment that a bow adds, taken as a polygon through the mesh's nodes."""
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
    moments = (results.step.respond(right) if bows else right)[system.basic[:, 1:]]
    return np.asarray(moments * np.array([-1, 1])[:, None])
