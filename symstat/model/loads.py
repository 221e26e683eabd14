"""The kinds of load. Each says here, once, what it does; every analysis reads that and not the kind.

A load on a member lowers itself to `Action`s, in the numbers of whichever `Site` it is given.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, Protocol, Self

from sympy import Expr, S

from symstat.core.text.document import Place
from symstat.model.members import Entry, Member, copied, unplaced
from symstat.model.spaces import (
    FORCE,
    LENGTH,
    MOMENT,
    PURE,
    SPACE,
    Axis,
    Dimension,
    Number,
    Triad,
    space_of,
)

FORCES = ("along", "across", "couples")
STRAINS = ("strain", "curvature")
EFFECTS = (*FORCES, *STRAINS)
"""All that can be done to a member between its ends: the load terms of its differential equations."""
LATERAL = ("torque", "sideways", "side_couples")
"""In space, the `FORCES` of the member's second plane: see `Triad`."""

Role = tuple[Expr, Dimension]


def plane_of(effect: str) -> tuple[int, str]:
    """The plane of an effect, and its name there."""
    return (1, FORCES[LATERAL.index(effect)]) if effect in LATERAL else (0, effect)


class Action(NamedTuple, Generic[Number]):
    """One of `EFFECTS` on a member, in its own axes and measured from its first node.

    It runs evenly from `first` at `start` to `last` at `end`; either may also vary with x.
    Without an `end`, `first` is concentrated at `start`.
    """

    effect: str
    start: Number
    end: Number | None
    first: Number
    last: Number


class Site(Protocol[Number]):
    """A member as its loads see it, in one kind of number. It checks what that kind allows it to."""

    @property
    def axis(self) -> Axis[Number] | Triad[Number]:
        """On a curved member, that of its tangent, with the length of its chord."""

    @property
    def run(self) -> Number:
        """Its length along its curve."""

    def number(self, expr: Expr, reverse: bool = False) -> Number:
        """A size. With `reverse`, its x runs from the member's second node."""

    def position(self, expr: Expr) -> Number:
        """A distance that must lie on the member."""

    def projection(self, coordinate: int) -> Number:
        """The share of its length that is seen along a global axis."""

    def section(self, key: str, positive: bool = False) -> Number:
        """A number of the member, by its key."""


class Load:  # no ABC, which would make `isinstance` five times as slow
    sizes: ClassVar[str]
    """The field that holds what a factor multiplies."""
    case: str | None
    place: Place

    @property
    def vector(self) -> tuple[Expr, ...]:
        sizes: tuple[Expr, ...] = getattr(self, self.sizes)
        return sizes

    def changed(self, **fields: object) -> Self:
        return copied(self, fields)

    def resized(self, vector: Iterable[Expr]) -> Self:
        return self.changed(**{self.sizes: tuple(vector)})

    def scaled(self, factor: Expr) -> Self:
        return self.resized([factor * size for size in self.vector])

    def keys(self, members: Sequence[Member]) -> Entry:
        """Its entry in a model file."""
        return self._keys(members) | ({} if self.case is None else {"case": self.case})

    @abstractmethod
    def _keys(self, members: Sequence[Member]) -> Entry: ...

    @abstractmethod
    def title(self, members: Sequence[Member]) -> str:
        """Its name in tables and messages."""

    @abstractmethod
    def roles(self) -> Iterator[Role]:
        """Each of its expressions, with the dimension that it must have."""


class OnNode(Load):
    """Its `vector` has a size for each freedom of the node."""

    node: str


class OnMember(Load):
    member: int  # index into Frame.members
    reverse: bool  # distances run from the member's second node

    @property
    @abstractmethod
    def positions(self) -> tuple[Expr, ...]:
        """The distances that are given, in their order."""

    @property
    def variant(self) -> tuple[object, ...]:
        """What loads of one class share that differ in their numbers alone, and can be lowered as arrays."""
        return (self.reverse,)

    @abstractmethod
    def actions(self, site: Site[Number]) -> Iterator[Action[Number]]: ...

    def _ends(self, members: Sequence[Member]) -> Entry:
        return {"member": list(members[self.member].nodes[:: -1 if self.reverse else 1])}


@dataclass(frozen=True)
class NodeLoad(OnNode):
    node: str
    force: tuple[Expr, ...]
    case: str | None = None
    place: Place = unplaced()
    sizes = "force"

    def _keys(self, members: Sequence[Member]) -> Entry:
        return {"node": self.node, **_given(space_of(self.force).forces, self.force)}

    def title(self, members: Sequence[Member]) -> str:
        return f"load on node {self.node}"

    def roles(self) -> Iterator[Role]:
        return zip(self.force, space_of(self.force).dimensions(FORCE, MOMENT), strict=True)


@dataclass(frozen=True)
class Settlement(OnNode):
    node: str
    movement: tuple[Expr, ...]  # of the ground, in the support's own axes
    case: str | None = None
    place: Place = unplaced()
    sizes = "movement"

    def _keys(self, members: Sequence[Member]) -> Entry:
        return {"node": self.node, **_given(space_of(self.movement).movements, self.movement)}

    def title(self, members: Sequence[Member]) -> str:
        return f"settlement of node {self.node}"

    def roles(self) -> Iterator[Role]:
        return zip(self.movement, space_of(self.movement).dimensions(LENGTH, PURE), strict=True)


@dataclass(frozen=True)
class PointLoad(OnMember):
    member: int
    at: Expr
    force: tuple[Expr, ...]
    reverse: bool = False
    case: str | None = None
    place: Place = unplaced()
    sizes = "force"

    @property
    def positions(self) -> tuple[Expr, ...]:
        return (self.at,)

    def actions(self, site: Site[Number]) -> Iterator[Action[Number]]:
        local = site.axis.local([site.number(size) for size in self.force])
        at = site.position(self.at)
        at = site.axis.length - at if self.reverse else at
        for effect, size in zip(FORCES + LATERAL, local, strict=False):
            yield Action(effect, at, None, size, size)

    def _keys(self, members: Sequence[Member]) -> Entry:
        return {**self._ends(members), "at": self.at, **_given(space_of(self.force).forces, self.force)}

    def title(self, members: Sequence[Member]) -> str:
        return f"point load on {members[self.member].name}"

    def roles(self) -> Iterator[Role]:
        return zip(
            (self.at, *self.force), (LENGTH, *space_of(self.force).dimensions(FORCE, MOMENT)), strict=True
        )


@dataclass(frozen=True)
class Spread:
    """A kind of load that is spread along a member. Its size, `times` and `over` give its intensity."""

    effect: str  # one of `EFFECTS` or `LATERAL`, or a coordinate for a force along a global axis
    dimension: Dimension
    letter: str = ""  # its name in drawings, unless it is drawn as arrows
    times: str = ""  # a key of the member
    over: str = ""  # another, which must be positive
    total: bool = False  # its size is that for the member's whole length

    @property
    def needs(self) -> list[str]:
        return [key for key in (self.times, self.over) if key]

    @property
    def is_global(self) -> bool:
        return self.effect in SPACE.coordinates

    @property
    def is_sided(self) -> bool:
        """Whether its sign depends on the way in which its member runs."""
        return self.effect in ("along", "across", "curvature", "torque")


SPREADS = {
    "qx": Spread("x", (1, -1)),
    "qy": Spread("y", (1, -1)),
    "qz": Spread("z", (1, -1)),
    "qn": Spread("across", (1, -1)),
    "qt": Spread("along", (1, -1)),
    "m": Spread("couples", FORCE, "m"),
    "mt": Spread("torque", FORCE, "m_t"),
    "T": Spread("strain", PURE, "T", times="alpha_t"),
    "dT": Spread("curvature", PURE, "DeltaT", times="alpha_t", over="depth"),
    "misfit": Spread("strain", LENGTH, "Deltal", total=True),
}
"""By their keys in a model file."""
OUT_OF_PLANE = [key for key, kind in SPREADS.items() if kind.effect in ("z", *LATERAL)]


@dataclass(frozen=True)
class SpreadLoad(OnMember):
    member: int
    key: str  # in SPREADS
    q: tuple[Expr, ...]  # at its start and its end; equal for one value or an expression in X
    start: Expr = S.Zero
    end: Expr | None = None  # None: the far end of the member
    projected: bool = False
    reverse: bool = False
    case: str | None = None
    place: Place = unplaced()
    sizes = "q"

    @property
    def kind(self) -> Spread:
        return SPREADS[self.key]

    @property
    def positions(self) -> tuple[Expr, ...]:
        return (self.start,) if self.end is None else (self.start, self.end)

    @property
    def variant(self) -> tuple[object, ...]:
        return self.reverse, self.key, self.projected, self.end is None

    def actions(self, site: Site[Number]) -> Iterator[Action[Number]]:
        kind, axis = self.kind, site.axis
        start = site.position(self.start)
        end = axis.length if self.end is None else site.position(self.end)
        first, last = (site.number(size, self.reverse) for size in self.q)
        if self.reverse:
            start, end, first, last = axis.length - end, axis.length - start, last, first
        factor = one = site.number(S.One)
        if kind.times:
            factor = factor * site.section(kind.times)
        if kind.over:
            factor = factor / site.section(kind.over, positive=True)
        if kind.total:
            factor = factor / site.run
        shares = {kind.effect: one}
        if kind.is_global:
            coordinate = SPACE.coordinates.index(kind.effect)
            factor = factor * site.projection(coordinate) if self.projected else factor
            shares = dict(zip(("along", "across", "sideways"), axis.shares(coordinate), strict=False))
        for effect, share in shares.items():
            yield Action(effect, start, end, first * factor * share, last * factor * share)

    def _keys(self, members: Sequence[Member]) -> Entry:
        entry = {**self._ends(members), self.key: self.q[0] if self.q[0] == self.q[1] else list(self.q)}
        entry |= {"from": self.start} if self.start != 0 else {}
        entry |= {} if self.end is None else {"to": self.end}
        return entry | ({"projected": True} if self.projected else {})

    def title(self, members: Sequence[Member]) -> str:
        return f"{self.key} on {members[self.member].name}"

    def roles(self) -> Iterator[Role]:
        yield from ((size, self.kind.dimension) for size in self.q)
        yield from ((position, LENGTH) for position in self.positions)


def _given(keys: Sequence[str], sizes: Sequence[Expr]) -> Entry:
    """The sizes that are not zero; the first key, if all are."""
    return {key: size for key, size in zip(keys, sizes, strict=True) if size != 0} or {keys[0]: S.Zero}
