"""The sways of a frame as the chord rotations of its storeys, each with its equation of storey shear."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from symstat.core.algebra.linear import Linear, Reducer
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.system import PSI, MomentForms
from symstat.model.spaces import Dof


@dataclass(frozen=True)
class Storeys:
    system: MomentForms  # its sways are the storeys, from the lowest
    reference: dict[Dof, int]  # the member whose chord rotation is the storey's
    columns: dict[Dof, list[int]]  # the members that turn with each storey


def by_chords(locked: Locked, candidates: Sequence[int]) -> Storeys:
    """Take as the sways the chord rotations of the first candidates that are independent."""
    sways, one = locked.system.sways, locked.field.one
    rank = {sway: position for position, sway in enumerate(sways)}.get
    trial = Reducer(rank)
    chosen = [m for m in candidates if trial.add(locked.chords[m]) is None]
    chosen.sort(key=lambda m: max(map(locked.level, locked.frame.members[m].nodes)))
    reference = {(str(count), PSI): m for count, m in enumerate(chosen, 1)}
    reducer = Reducer(rank)
    for storey, m in reference.items():
        reducer.add(locked.chords[m] - Linear.of(one, storey))
    system = locked.system.changed(reducer.solved, one)
    system = system.freed([sway for sway in sways if sway not in reducer.solved])
    balances = {movement: system.balances[movement] for movement in (*system.joints, *reference)}
    turning = {m: psi.substitute(reducer.solved) for m, psi in locked.chords.items()}
    columns = {storey: [m for m, psi in turning.items() if storey in psi] for storey in reference}
    return Storeys(MomentForms(system.forms, balances), reference, columns)


def rectangular(locked: Locked) -> Storeys:
    """The storeys of a frame whose sways turn only upright columns, or only level beams."""
    locked.refuse_stretching()
    axes, members = locked.structure.axes, locked.frame.members
    for m in locked.chords:
        if axes[m].cos and axes[m].sin:
            raise Unsuitable(f"member {members[m].name} is inclined, and turns as the frame sways")
    shortest_first = sorted(locked.chords, key=lambda m: locked.number(axes[m].length))
    storeys = by_chords(locked, shortest_first)
    for turning in storeys.columns.values():
        upright = {bool(axes[m].sin): members[m].name for m in turning}
        if len(upright) > 1:
            raise Unsuitable(f"one sway turns both column {upright[True]} and beam {upright[False]}")
    return storeys
