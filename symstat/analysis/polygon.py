"""A frame of numbers with each curved member replaced by straight pieces.

The corners lie on the curve, with one wherever a load acts, starts or ends. A piece has the section of its
middle, and its two corners share its spread forces. So the error is even in the length of the pieces, and
results can be extrapolated. All loads keep their direction, also those that were given normal to the curve.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from sympy import Expr, Rational, S, asin

from symstat.assembly.freedoms import loads_of
from symstat.assembly.geometry import Geometry
from symstat.assembly.loading import exact_actions
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, MechanismError, MethodError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, Frame, Member
from symstat.model.imperfections import InitialBow
from symstat.model.loads import FORCES, LATERAL, Action, Load, NodeLoad, OnMember, PointLoad, SpreadLoad
from symstat.model.spaces import Axis, Triad
from symstat.results.base import Results
from symstat.results.extremes import evaluator

FEWEST_PIECES = 8
_SAME = 1e-9  # of a member: places that are nearer than this share a corner
_SHORT = 1e-3  # of a member: a stretch below this stays one piece
_ON_PIECES = {"couples": "m", "strain": "T", "curvature": "dT"}  # with alpha_t = depth = 1


class Polyline(NamedTuple):
    """What stands for a curved member, from its first node to its second."""

    members: list[int]
    stations: list[float]  # of the corners, along its chord
    shares: list[float]  # the same as shares of the curve, evenly spaced from one border to the next
    borders: list[int]  # the corners at its ends, and where a load acts, starts or ends
    share: Expr  # in x


@dataclass(frozen=True)
class Polygon:
    """The nodes and the straight members of the original keep their names and their indices in `frame`."""

    original: Frame
    frame: Frame
    chains: Mapping[int, Polyline]  # by the index of the curved member

    def linear(self) -> Results:
        """Its first-order solution. A faulty model is refused in the names of the original."""
        from symstat.analysis.linear.sparse import solver as sparse

        try:
            return sparse.solve(self.frame.perfect())
        except (InputError, MechanismError, MethodError):
            sparse.solve(self.original.perfect())
            raise


class Polygons:
    """The polygons of one frame of numbers."""

    def __init__(self, frame: Frame) -> None:
        self.frame, loads = frame, loads_of(frame.perfect()).on_members
        for member in frame.members:
            if member.foundation is not None:
                cause = f"curved members cannot be subdivided beside the bed of member {member.name}"
                raise member.place.error(cause, MethodError, "Put springs in its place")
        for flaw in frame.imperfections:
            if isinstance(flaw, InitialBow) and frame.members[flaw.member].bend:
                advice = "Change its rise, or give a mode and its amplitude"
                raise flaw.place.error("a curved member takes no bow", MethodError, advice)
        curved = (index for index, member in enumerate(frame.members) if member.bend)
        self._curves = {n: _Curve(frame, n, [load for load in loads if load.member == n]) for n in curved}

    def __call__(self, pieces: int) -> Polygon:
        """With so many `pieces` in a curved member, a multiple of the fewest, or more between its loads."""
        frame, chains = self.frame, {}
        nodes, members = dict(frame.nodes), list(frame.members)
        loads = [q for q in frame.loads if not (isinstance(q, OnMember) and q.member in self._curves)]
        for index, curve in self._curves.items():
            member, (shares, borders) = curve.member, curve.shares(pieces // FEWEST_PIECES)
            checkpoint(f"subdividing member {member.name}")
            stations, corners = [curve.station(share) for share in shares], [member.i]
            for k, x in enumerate(stations[1:-1], 1):
                name = f"{member.name}:{k}"
                while name in nodes:
                    name += "'"
                nodes[name] = curve.corner(x)
                corners.append(name)
            corners.append(member.j)
            middles = [curve.station((a + b) / 2) for a, b in pairwise(shares)]
            members[index], *others = curve.pieces(corners, stations, middles)
            numbers = [index, *range(len(members), len(members) + len(others))]
            chains[index] = Polyline(numbers, stations, shares, borders, curve.share)
            members += others
            loads += curve.loads(chains[index], corners, middles)
        return Polygon(frame, replace(frame, nodes=nodes, members=tuple(members), loads=tuple(loads)), chains)


class _Acting(NamedTuple):
    """An `Action` in floats, per length of the curve."""

    load: OnMember
    effect: str
    start: float
    end: float | None
    size: Callable[[float], float]


class _Curve:
    """One curved member. A share of it is one of its angle if it is an arc, and else of its chord."""

    def __init__(self, frame: Frame, index: int, loads: Sequence[OnMember]) -> None:
        self.member = member = frame.members[index]
        self._origin, self._size = frame.nodes[member.i], len(frame.space.freedoms)
        ends = {member.i: (S.Zero,) * len(self._origin), member.j: frame.chord(index)}
        geometry = Geometry(Frame(ends, (member,), {}, place=frame.place, space=frame.space))
        (chord,), (course,) = geometry.chords, geometry.courses
        assert course
        self._length = L = _float(chord.length)
        self.axis: Axis[float] | Triad[float]
        if isinstance(chord, Axis):
            self.axis = Axis(L, _float(chord.cos), _float(chord.sin))
        else:
            self.axis = Triad(L, *([*map(_float, unit)] for unit in (chord.x, chord.y, chord.z)))
        self._half_angle = course.radius and math.asin(min(1, L / abs(2 * _float(course.radius))))
        self.share = X / chord.length.expr()
        if half := self._half_angle:
            self.share = (1 + asin((2 * self.share - 1) * math.sin(half)) / half) / 2
        self._point = [evaluator(part.expr()) for part in course.point]
        self._rate = evaluator(course.rate.expr())
        self._actions: list[_Acting] = []
        for load in loads:
            with load.place.blame():
                actions = exact_actions(geometry, load.changed(member=0))
                self._actions += [_acting(load, action, course.rate) for action in actions]

    def station(self, share: float) -> float:
        if half := self._half_angle:
            share = (1 + math.sin(half * (2 * share - 1)) / math.sin(half)) / 2
        return share * self._length

    def shares(self, divisions: int) -> tuple[list[float], list[int]]:
        """Those of the corners, and which of them are borders."""
        places = {x for action in self._actions for x in (action.start, action.end) if x is not None}
        inner = sorted(share for share in map(evaluator(self.share), places) if share < 1 - _SAME)
        cuts = [0.0, *(b for a, b in pairwise([0.0, *inner]) if b - a > _SAME), 1.0]
        shares, borders = [0.0], [0]
        for a, b in pairwise(cuts):
            count = math.ceil(FEWEST_PIECES * (b - a) - _SAME) * divisions if b - a > _SHORT else 1
            shares += [a + (b - a) * k / count for k in range(1, count + 1)]
            borders.append(len(shares) - 1)
        return shares, borders

    def _vector(self, along: float, across: float) -> list[float]:
        return self.axis.total([along, across, *[0.0] * (self._size - 2)])[: len(self._origin)]

    def corner(self, x: float) -> tuple[Expr, ...]:
        offset = self._vector(*(part(x) for part in self._point))
        return tuple(start + _exact(part) for start, part in zip(self._origin, offset, strict=True))

    def _steps(self, stations: Sequence[float]) -> list[tuple[float, float]]:
        """The chords of the pieces, in the member's axes."""
        inner = ([part(x) for part in self._point] for x in stations[1:-1])
        return [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise([[0.0, 0.0], *inner, [self._length, 0.0]])]

    def pieces(self, corners: list[str], stations: list[float], middles: list[float]) -> Iterator[Member]:
        member, last = self.member, len(middles) - 1
        assert member.bend
        for k, (x, (along, across)) in enumerate(zip(middles, self._steps(stations), strict=True)):
            EI, EA, GAs = (_at(stiffness, x) for stiffness in member.sections().values())
            if member.bend.secant:
                EI *= _exact(self._rate(x) / abs(self._vector(1.0, 0.0)[0]))
            if lateral := member.lateral:
                up = tuple(map(_exact, self._vector(-across, along)))
                lateral = replace(lateral, EI=_at(lateral.EI, x), GJ=_at(lateral.GJ, x), up=up)
            joints = member.joints[0] if k == 0 else FIXED, member.joints[1] if k == last else FIXED
            yield Member(
                corners[k], corners[k + 1], EI, EA, GAs, joints,
                alpha_t=S.One, depth=S.One, place=member.place, lateral=lateral,
            )  # fmt: skip

    def loads(self, chain: Polyline, corners: list[str], middles: list[float]) -> Iterator[Load]:
        lengths = [math.hypot(*step) for step in self._steps(chain.stations)]
        for load, effect, start, end, size in self._actions:
            case, place = load.case, load.place
            if end is None:
                k = min(range(len(corners)), key=lambda k: abs(chain.stations[k] - start))
                force, at_end = self._force(effect, size(start)), k in (0, len(middles))
                if effect == "couples" and at_end:  # a hinge may keep it from the node
                    yield PointLoad(chain.members[-1 if k else 0], S.Zero, force, bool(k), case, place)
                else:
                    yield NodeLoad(corners[k], force, case, place)
                continue
            for k in (k for k, x in enumerate(middles) if start < x < end):
                if key := _ON_PIECES.get(effect):
                    yield SpreadLoad(
                        chain.members[k], key, (_exact(size(middles[k])),) * 2, case=case, place=place
                    )
                else:
                    half = self._force(effect, size(middles[k]) * lengths[k] / 2)
                    yield from (NodeLoad(node, half, case, place) for node in corners[k : k + 2])

    def _force(self, effect: str, size: float) -> tuple[Expr, ...]:
        local = [size * (effect == other) for other in (FORCES + LATERAL)[: self._size]]
        return tuple(map(_exact, self.axis.total(local)))


def _acting(load: OnMember, action: Action[Rat], rate: Rat) -> _Acting:
    effect, start, end, first, last = action
    if end is None:
        return _Acting(load, effect, _float(start), None, evaluator(first.expr()))
    along = (X - start.expr()) / (end - start).expr()
    size = (first / rate).expr() + ((last - first) / rate).expr() * along
    return _Acting(load, effect, _float(start), _float(end), evaluator(size))


def _float(value: Rat) -> float:
    return float(value.expr().evalf(30))


def _exact(value: float) -> Expr:
    return Rational(*float(value).as_integer_ratio())


def _at(stiffness: Expr, x: float) -> Expr:
    return _exact(float(stiffness.xreplace({X: _exact(x)}))) if stiffness.has(X) else stiffness
