"""The critical factors of a frame of numbers, its modes, and its members' effective lengths."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from symstat.analysis.buckling.numeric.count import Root, lowest_roots
from symstat.analysis.buckling.numeric.loaded import LoadedMember, loaded_members
from symstat.analysis.buckling.numeric.modes import Mode, mode
from symstat.analysis.buckling.numeric.stiffness import Stiffness
from symstat.assembly import messages
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.text.digits import ROUGH, number
from symstat.model.frame import FIXED, Frame
from symstat.model.spaces import SPACE
from symstat.results.base import Results

MOST_MODES = 100
ACCURACY = 1e-8  # sought where members are subdivided
_EXACT = 1e-11  # the last step of Newton's method, after which the error is far smaller
LEAST_ACCURACY = 1e-3
MOST_DIVISIONS = 512


class Column(NamedTuple):
    """A compressed member at a critical factor."""

    force: float  # its largest compression
    length: float | None  # of the pinned column that buckles under that force; None for a rigid member
    ratio: float | None  # that length over its own


@dataclass(frozen=True)
class Critical:
    factors: tuple[float, ...]
    notes: tuple[str, ...]
    accuracy: float | None  # the estimated relative error of subdividing; None where nothing is approximated
    members: Sequence[LoadedMember]  # in space their second planes follow
    stiffness: Stiffness | None = None
    roots: Sequence[Root] = ()

    @cached_property
    def modes(self) -> list[Mode]:
        return [mode(self.stiffness, root) for root in self.roots] if self.stiffness else []

    def columns(self, mode: int = 0) -> dict[int, Column]:
        """The compressed `members` by index."""
        pressed = (pair for pair in enumerate(self.members) if pair[1].peak and self.factors)
        return {index: _column(member, self.factors[mode] * member.peak) for index, member in pressed}


def _column(member: LoadedMember, force: float) -> Column:
    """Of a haunch the least EI is taken, of a spire the greatest."""
    if member.EI is None:
        return Column(force, None, None)
    L = member.line.axis.length
    samples = (member.EI(L * k / 200) for k in range(201 if member.varies else 1))
    length = math.pi * math.sqrt((max(samples) if member.line.tip else min(samples)) / force)
    return Column(force, length, length / L)


def check_count(count: object, what: str = "modes", most: int = MOST_MODES) -> None:
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or not 1 <= count <= most:
        raise InputError(f"The number of {what} must be a whole number from 1 to {most}, not {count!r}.")


def refuse_slack(frame: Frame) -> None:
    for member in frame.members:
        if member.only or member.bend:
            raise member.place.error(
                f"buckling needs members that never go slack, and member {member.name} {member.nature}",
                MethodError,
                "Leave out the bars that are slack under these loads, and make the others plain bars",
            )


def critical(frame: Frame, modes: int = 1, linear: Results | None = None) -> Critical:
    """The lowest factors on all the loads, ascending, a multiple one repeated. Symbols take `[values]`.

    `linear` is the first-order solution of the frame of numbers, if it is at hand.
    """
    refuse_slack(frame)
    frame = frame.perfect().numeric()
    if frame.symbols:
        raise InputError(f"Critical factors need a number for {listing(sorted(frame.symbols, key=str))}.")
    members, notes = loaded_members(frame, linear)
    if not any(member.peak for member in members):
        return Critical((), (nothing_buckles(False), *notes), None, members)
    found = (_subdivided if any(member.varies for member in members) else _exact)(frame, members, modes)
    notes, factors = [*notes, *found.notes], found.factors
    if not factors:
        notes.insert(0, nothing_buckles(True))
    elif len(factors) < modes:
        only = f"only {len(factors)} critical factor{'s' * (len(factors) > 1)}"
        notes.append(f"The compressed members are rigid, so the structure has {only}.")
    notes += modelling_notes(frame, {index for index in range(len(frame.members)) if members[index].peak})
    return replace(found, factors=tuple(sorted(factors)), notes=tuple(notes))


def nothing_buckles(compressed: bool) -> str:
    if compressed:
        return "No factor makes the structure buckle: its compressed members are rigid and held."
    return "No member is in compression, so these loads cannot buckle the structure."


def scope_notes(frame: Frame) -> list[str]:
    """What the factors of this model leave out."""
    notes = {
        "Buckling is that of the perfect frame: the imperfections are left out.": frame.imperfections,
        messages.FLAT: frame.flat,
        "Only flexural buckling is found, about both axes. Torsional and lateral-torsional buckling are not "
        "included, and may come sooner.": frame.space is SPACE,
    }
    return [note for note, applies in notes.items() if applies]


def modelling_notes(frame: Frame, compressed: Collection[int]) -> Iterator[str]:
    """What the user may not expect of the model, given the indices of its compressed members."""
    members = [frame.members[index] for index in sorted(compressed)]
    if bars := [member.name for member in members if member.bar and member.EI is FIXED]:
        yield f"Compressed bars without EI ({listing(bars)}) are taken not to buckle between their ends."
    if sheared := [member.name for member in members if member.GAs is not FIXED]:
        yield f"Shear strain in {listing(sheared)} is included after Engesser."


def _exact(frame: Frame, members: Sequence[LoadedMember], modes: int, divisions: int = 1) -> Critical:
    """For members that are prismatic in so many `divisions`."""
    lines = [member.divided(divisions) for member in members]
    stiffness, roots = lowest_roots(frame, lines, modes, ACCURACY / 10 if divisions > 1 else _EXACT)
    return Critical(tuple(root.factor for root in roots), (), None, members, stiffness, roots)


def _subdivided(frame: Frame, members: Sequence[LoadedMember], modes: int) -> Critical:
    """Halve the segments again and again, and extrapolate as Romberg does: the error is even in their length.

    The error is estimated by the change that the last halving made.
    """
    row: list[np.ndarray] = []
    divisions, error = 2, math.inf
    while error > ACCURACY and divisions < MOST_DIVISIONS:
        divisions *= 2
        found = _exact(frame, members, modes, divisions)
        earlier, row = row, [np.array(found.factors)]
        if earlier and len(earlier[0]) == len(found.factors):
            for order, coarse in enumerate(earlier[:3], 1):
                row.append(row[-1] + (row[-1] - coarse) / (4**order - 1))
            error = np.max(abs(row[-1] / earlier[-1] - 1), initial=0) if len(earlier) > 1 else math.inf
    names = listing(
        dict.fromkeys(m.name for m, loaded in zip(cycle(frame.members), members) if loaded.varies)
    )
    if not error <= LEAST_ACCURACY:
        raise MethodError(
            f"The critical factors do not settle with {divisions} segments in {names}. "
            "Ask for fewer modes, or put nodes where the section or the axial force changes quickly."
        )
    accuracy = max(ACCURACY, 10.0 ** math.ceil(math.log10(error or ACCURACY)))
    note = (
        f"The section or the axial force varies along {names}: subdivided into {divisions} segments "
        f"and extrapolated, to a relative accuracy of {number(accuracy, ROUGH)}."
    )
    return replace(found, factors=tuple(row[-1].tolist()), notes=(note,), accuracy=accuracy)
