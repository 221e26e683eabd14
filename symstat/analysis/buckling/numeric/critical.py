"""The critical factors of a frame of numbers, its modes, and its members' effective lengths."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from symstat.analysis.buckling.numeric.count import Root, lowest_roots
from symstat.analysis.buckling.numeric.loaded import LoadedMember, loaded_members
from symstat.analysis.buckling.numeric.modes import Mode, mode
from symstat.analysis.buckling.numeric.stiffness import Stiffness
from symstat.analysis.polygon import FEWEST_PIECES, Polygon, Polygons
from symstat.assembly import messages
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.text.digits import ROUGH, number
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import SpreadLoad
from symstat.model.spaces import SPACE
from symstat.results.base import Results

MOST_MODES = 100
ACCURACY = 1e-8  # sought where members are subdivided
_EXACT = 1e-11  # the last step of Newton's method, after which the error is far smaller
LEAST_ACCURACY = 1e-3
MOST_DIVISIONS = 512
_OF_CURVES = 1e-6  # the accuracy sought for curved members
_MOST_PIECES = 256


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
    polygon: Polygon | None = None  # where members are curved: what the stiffness is of

    @cached_property
    def modes(self) -> list[Mode]:
        found = [mode(self.stiffness, root) for root in self.roots] if self.stiffness else []
        return [shape.joined(self.polygon) for shape in found] if self.polygon else found

    def columns(self, mode: int = 0) -> dict[int, Column]:
        """The compressed straight `members` by index."""
        given = self.polygon.original.members if self.polygon else ()
        return {
            index: _column(member, self.factors[mode] * member.peak)
            for index, member in enumerate(self.members)
            if member.peak and self.factors and not (given and given[index % len(given)].bend)
        }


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
        if member.only:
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
    found = _curved(frame, modes) if any(m.bend for m in frame.members) else _straight(frame, modes, linear)
    notes, factors, members = list(found.notes), found.factors, found.members
    if not factors:
        notes.insert(0, nothing_buckles(any(member.peak for member in members)))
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


def _straight(frame: Frame, modes: int, linear: Results | None) -> Critical:
    members, notes = loaded_members(frame, linear)
    if not any(member.peak for member in members):
        return Critical((), tuple(notes), None, members)
    found = (_subdivided if any(member.varies for member in members) else _exact)(frame, members, modes)
    return replace(found, notes=(*notes, *found.notes))


def _exact(frame: Frame, members: Sequence[LoadedMember], modes: int, divisions: int = 1) -> Critical:
    """For members that are prismatic in so many `divisions`."""
    lines = [member.divided(divisions) for member in members]
    stiffness, roots = lowest_roots(frame, lines, modes, ACCURACY / 10 if divisions > 1 else _EXACT)
    return Critical(tuple(root.factor for root in roots), (), None, members, stiffness, roots)


def _subdivided(frame: Frame, members: Sequence[LoadedMember], modes: int) -> Critical:
    varying = (member.name for member, loaded in zip(cycle(frame.members), members) if loaded.varies)
    names = listing(dict.fromkeys(varying))
    found, divisions = _extrapolated(
        partial(_exact, frame, members, modes), 4, MOST_DIVISIONS, ACCURACY, names
    )
    note = (
        f"The section or the axial force varies along {names}: subdivided into {divisions} segments "
        f"and extrapolated, to a relative accuracy of {number(found.accuracy or ACCURACY, ROUGH)}."
    )
    return replace(found, notes=(note,))


def _curved(frame: Frame, modes: int) -> Critical:
    """The limit of its polygons, whose straight pieces are exact."""
    polygons, solved = Polygons(frame), list[list[LoadedMember]]()
    names = listing(member.name for member in frame.members if member.bend)

    def solve(pieces: int) -> Critical:
        polygon = polygons(pieces)
        found = _straight(polygon.frame, modes, polygon.linear())
        solved.append(list(_as_in_original(found.members, polygon)))
        return replace(found, polygon=polygon)

    found, pieces = _extrapolated(solve, FEWEST_PIECES, _MOST_PIECES, _OF_CURVES, names)
    members = [
        replace(fine, peak=max(fine.peak + (fine.peak - coarse.peak) / 3, 0.0))
        for coarse, fine in zip(*solved[-2:], strict=True)
    ]
    if not found.factors:
        return replace(found, members=members, accuracy=None)
    notes = [
        f"The curve of {names} is subdivided into {pieces} straight pieces or more, and extrapolated to a "
        f"relative accuracy of {number(found.accuracy or _OF_CURVES, ROUGH)}. It has no effective length.",
        "The deflection before buckling is left out, so a shallow arch may snap through sooner.",
    ]
    on_curves = (q for q in frame.loads if isinstance(q, SpreadLoad) and frame.members[q.member].bend)
    if any(load.key in ("qn", "qt") for load in on_curves):
        notes.append(
            "Loads along and normal to a curve keep their direction. A pressure that follows it, as a "
            "fluid's does, may buckle it sooner."
        )
    return replace(found, members=members, notes=(*found.notes, *notes))


def _as_in_original(members: Sequence[LoadedMember], polygon: Polygon) -> Iterator[LoadedMember]:
    """Those of a polygon, with its most compressed piece standing for each curved member."""
    for first in range(0, len(members), len(polygon.frame.members)):
        for index, member in enumerate(polygon.original.members):
            pieces = polygon.chains[index].members if member.bend else [index]
            yield max((members[first + piece] for piece in pieces), key=lambda piece: piece.peak)


def _extrapolated(
    solve: Callable[[int], Critical], first: int, most: int, sought: float, names: str
) -> tuple[Critical, int]:
    """Halve the segments again and again, and extrapolate as Romberg does: the error is even in their length.

    The error is estimated by the change that the last halving made. Gives the last number of segments too.
    """
    row: list[np.ndarray] = []
    divisions, error = first // 2, math.inf
    while error > sought and divisions < most:
        try:
            found = solve(2 * divisions)
        except MethodError:  # so fine a mesh may be beyond floating point
            if error > LEAST_ACCURACY:
                raise
            break
        divisions *= 2
        earlier, row = row, [np.array(found.factors)]
        if earlier and len(earlier[0]) == len(found.factors):
            for order, coarse in enumerate(earlier[:3], 1):
                row.append(row[-1] + (row[-1] - coarse) / (4**order - 1))
            error = np.max(abs(row[-1] / earlier[-1] - 1), initial=0) if len(earlier) > 1 else math.inf
    if not error <= LEAST_ACCURACY:
        raise MethodError(
            f"The critical factors do not settle with {divisions} segments in {names}. "
            "Ask for fewer modes, or put nodes where the section or the axial force changes quickly."
        )
    accuracy = max(sought, found.accuracy or 0, 10.0 ** math.ceil(math.log10(error or sought)))
    return replace(found, factors=tuple(row[-1].tolist()), accuracy=accuracy), divisions
