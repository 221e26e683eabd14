"""The members of a frame of numbers, with the axial forces of its linear solution, in floating point."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from sympy import Expr, S

from symstat.analysis.buckling.energy import MemberLine, Segment, require_steady_slides
from symstat.analysis.buckling.numeric.tips import Function, Tip, slender_tips
from symstat.analysis.linear import displacement, staged
from symstat.analysis.linear.staged import StagedState
from symstat.assembly.freedoms import loads_of
from symstat.assembly.loading import float_actions
from symstat.assembly.sizing import needs_floats
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.core.numerics.roots import crossings
from symstat.core.staging.stages import values_of
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import OnMember, SpreadLoad
from symstat.model.members import Lateral, Member
from symstat.model.quantity import Quantity
from symstat.model.spaces import SPACE, Axis, Triad
from symstat.results import naming
from symstat.results.base import Options, Piece, Results
from symstat.results.extremes import evaluator, extremes
from symstat.results.state import State

_NOISE = 1e-10  # of the largest axial force: what counts as none where the linear solution is not exact
_ROUNDED = 1e-14  # in a unit vector
_GRADING = 0.9  # the share by which the outermost parts of a stretch are shorter than the mean
_SAMPLES = 64  # along a stretch, in search of a change of sign


class ForceStretch(NamedTuple):
    """A part of a member between loads, where the axial force is smooth and keeps its sign."""

    start: float
    end: float
    compression: Function
    uniform: bool  # neither the force nor the section varies
    tip: Tip | None = None  # a slender one in which it ends, and from which its distances are then measured


@dataclass(frozen=True)
class LoadedMember:
    line: MemberLine[float]  # with no segments yet
    EI: Function | None  # None when rigid
    shearing: Function
    stretches: Sequence[ForceStretch]
    peak: float  # the largest compression

    def divided(self, divisions: int) -> MemberLine[float]:
        """Each stretch that varies in so many parts, with the force and the section of each part's middle.

        The parts shorten towards the ends, where a taper is steepest and tension leaves a thin bent layer.
        """
        if self.EI is None:
            length = self.line.axis.length
            work = sum(_integral(s.compression, s.start, s.end, s.uniform) for s in self.stretches)
            shear = _integral(self.shearing, 0, length, self.stretches[0].uniform)
            return self.line._replace(segments=[Segment(length, None, shear / length, work / length)])
        segments: list[Segment[float]] = []
        for start, end, compression, uniform, tip in self.stretches:
            count, grading = 1 if uniform else divisions, tip.grading(compression) if tip else 1
            even = (k / count for k in range(count + 1))
            shares = (t - _GRADING * math.sin(math.tau * t) / math.tau for t in even)
            cuts = (start + (end - start) * share**grading for share in shares)
            functions = (tip.EI, tip.shearing, compression) if tip else (self.EI, self.shearing, compression)
            parts = [Segment(b - a, *(f((a + b) / 2) for f in functions)) for a, b in pairwise(cuts)]
            segments += parts[::-1] if tip and not tip.first else parts
        return self.line._replace(segments=segments)

    @property
    def varies(self) -> bool:
        """Whether `divided` is an approximation."""
        return self.EI is not None and not all(stretch.uniform for stretch in self.stretches)


def to_float(expr: Expr) -> float:
    value = float(expr) if expr.is_Rational else float(expr.evalf(30, maxn=1000))
    if not (1e-100 < abs(value) < 1e100 or expr == 0 or (value == 0 and not expr.is_Rational)):
        raise MethodError("The model's numbers pass the range of floating point, 1e-100 to 1e100.")
    return value


def loaded_members(frame: Frame, linear: Results | None = None) -> tuple[list[LoadedMember], list[str]]:
    """The members of a frame without symbols, and the notes of its linear solution.

    In space their second planes follow, as in `MemberLine`.
    """
    tips = dict(slender_tips(frame))
    results = linear or axial_solution(frame)
    forces = _numbers(results, [Quantity("N", member.nodes) for member in frame.members])
    noise = 0.0 if results.exact and not isinstance(results, StagedState) else _NOISE * max(map(abs, forces))

    def force(quantity: Quantity) -> float:
        (value,) = _numbers(results, [quantity])
        return value if abs(value) > noise else 0.0

    require_steady_slides(frame, force)
    loads, members = loads_of(frame).on_members, []
    if frame.space is SPACE:
        axes: Sequence[Axis[float] | Triad[float]] = _triads(frame)
        pushed = {load.member for load in loads if _pushes(load, axes[load.member])}
    else:
        axes = [_axis(frame, index) for index in range(len(forces))]
        pushed = {q.member for q in loads if any(a.effect == "along" for a in float_actions(frame, q))}
    for row in range(len(forces) * len(frame.members[0].planes)):
        plane, index = divmod(row, len(forces))
        checkpoint(f"reading the axial force of member {index + 1} of {len(forces)}")
        member, N, tip = frame.members[index], forces[index], tips.get(index)
        bending, stretching, GAs = member.sections(plane).values()
        line = _line(member, axes[index], FIXED if tip else stretching)  # a free end slides without effect
        prismatic = not (bending.has(X) or GAs.has(X))
        if index in pushed:
            pieces = [piece for piece in results.pieces("axial", index, {}) if piece.end > piece.start]
            peak = -extremes(pieces)[0].value
            stretches = [s for piece in pieces for s in _stretches(piece, prismatic, noise)]
        else:
            peak = -N if abs(N) > noise else 0.0
            pieces = [Piece(0.0, line.axis.length, S.Zero)]
            stretches = [ForceStretch(0.0, line.axis.length, _constant(peak), prismatic)]
        if tip and not prismatic and member.EI is not FIXED:  # the stretch at the tip is read from there
            k, nodes = (0, member.nodes) if tip.first else (-1, member.nodes[::-1])
            compression = tip.compression(pieces[k].expr, -force(Quantity("N", nodes)))
            stretches[k] = ForceStretch(0.0, stretches[k].end - stretches[k].start, compression, False, tip)
            line = line._replace(tip=tip.node)
        EI = None if bending is FIXED else _function(bending)
        shearing = _constant(0.0) if GAs is FIXED else _function(1 / GAs)
        members.append(LoadedMember(line, EI, shearing, stretches, peak if peak > noise else 0.0))
    return members, list(results.notes)


def axial_solution(frame: Frame) -> Results:
    """The linear solution. Statics gives the forces in a spire, so it may be made rigid if need be."""
    try:
        return _linear(frame)
    except MethodError:
        if not (tips := dict(slender_tips(frame))):
            raise
    members = list(frame.members)
    for index in tips:
        members[index] = replace(members[index], EI=FIXED, EA=FIXED, GAs=FIXED)
    return _linear(replace(frame, members=tuple(members)))


def _linear(frame: Frame) -> Results:
    """The exact solution where it is cheap, since it tells a small force from none."""
    if any(member.foundation is not None for member in frame.members):
        with suppress(NoClosedForm):  # floating point takes no bed, and one fraction of its waves is long
            return staged.solve(frame, Options(), naming.notation(frame))
        return staged.solve(frame, Options(quadrature=True), naming.notation(frame))
    haunched = any(member.EI.has(X) or member.GAs.has(X) for member in frame.members)
    if not (haunched or frame.space is SPACE or needs_floats(frame, True)):
        with suppress(NoClosedForm):
            return displacement.solve(frame)
    return linear_in_floats(frame)


def linear_in_floats(frame: Frame) -> Results:
    from symstat.analysis.linear.sparse import solver as sparse

    try:
        return sparse.solve(frame)
    except MethodError as refusal:  # its stiffnesses may differ too much for floating point
        try:
            return displacement.solve(frame)
        except NoClosedForm:
            raise refusal from None


def _numbers(results: Results, quantities: Sequence[Quantity]) -> list[float]:
    if isinstance(results, StagedState):
        return [value or 0.0 for value in values_of([*map(results.formula, quantities)], {})]
    if isinstance(results, State):
        return [to_float(results.value(quantity).expr()) for quantity in quantities]
    return [float(results.formula(quantity).expr) for quantity in quantities]


def _axis(frame: Frame, index: int) -> Axis[float]:
    dx, dy = map(to_float, frame.chord(index))
    length = math.hypot(dx, dy)
    return Axis(length, dx / length, dy / length)


def _triads(frame: Frame) -> list[Triad[float]]:
    """Those of the sparse solver. A rounded zero is made exact, or it could pass for a constraint."""
    from symstat.assembly.arrays.members import Members

    ups = (m.lateral and Lateral(FIXED, FIXED, m.lateral.up) for m in frame.members)
    bare = tuple(Member(m.i, m.j, lateral=up) for m, up in zip(frame.members, ups, strict=True))
    with np.errstate(all="ignore"):
        rows = Members(replace(frame, members=bare, loads=()))
    directions = np.where(abs(rows.directions) > _ROUNDED, rows.directions, 0.0)[: len(bare)].tolist()
    pairs = zip(rows.length.tolist(), directions, strict=False)
    return [Triad(length, x[:3], y[:3], z[3:]) for length, (x, y, z) in pairs]


def _pushes(load: OnMember, axis: Axis[float] | Triad[float]) -> bool:
    """Whether a load may have a part along its member."""
    if not isinstance(load, SpreadLoad):
        return True
    if load.kind.is_global:
        return bool(axis.shares(SPACE.coordinates.index(load.kind.effect))[0])
    return load.kind.effect == "along"


def _line(member: Member, axis: Axis[float] | Triad[float], EA: Expr) -> MemberLine[float]:
    axial = None if EA is FIXED else 1 / _integral(_function(1 / EA), 0, axis.length, not EA.has(X))
    return MemberLine(axis, axial, (), bed=None if member.foundation is None else to_float(member.foundation))


def _stretches(piece: Piece, prismatic: bool, noise: float) -> Iterator[ForceStretch]:
    """A piece of the axial force, cut where it changes sign so that no compressed part is overlooked."""
    if not piece.expr.has(X):
        P = -to_float(piece.expr)
        yield ForceStretch(piece.start, piece.end, _constant(P if abs(P) > noise else 0.0), prismatic)
        return
    compression = evaluator(-piece.expr)
    grid = [piece.start + (piece.end - piece.start) * k / _SAMPLES for k in range(_SAMPLES + 1)]
    samples = [(x, compression(x)) for x in grid]
    small = max(noise, _NOISE * max(abs(P) for _, P in samples))
    zeros = crossings(compression, [(x, P) for x, P in samples if abs(P) > small])
    for start, end in pairwise([piece.start, *zeros, piece.end]):
        yield ForceStretch(start, end, compression, False)


def _constant(value: float) -> Function:
    return lambda x: value


def _function(expr: Expr) -> Function:
    return evaluator(expr) if expr.has(X) else _constant(to_float(expr))


def _integral(function: Function, start: float, end: float, uniform: bool) -> float:
    if uniform:
        return function(start) * (end - start)
    import mpmath

    return float(mpmath.quad(lambda x: function(float(x)), mpmath.linspace(start, end, 5)))
