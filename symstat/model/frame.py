"""A plane frame as immutable data. Every number is an exact SymPy expression."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from typing import Any

from sympy import Expr, Pow, S, Symbol

from symstat.core.errors import InputError, MethodError, suggestion
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Place
from symstat.core.text.expression import X
from symstat.core.text.infinity import as_words, limit, split_infinite
from symstat.core.text.plain import readable
from symstat.model.imperfections import Imperfection
from symstat.model.loads import Load, OnMember
from symstat.model.members import FIXED, FREE, Member, Support, unplaced
from symstat.model.names import carried
from symstat.model.spaces import PLANE, Space

__all__ = ["FIXED", "FREE", "Frame", "Member", "Ordering", "Support"]


@dataclass(frozen=True)
class Ordering:
    """One link of `assume`: excess > 0, or >= 0 when not strict."""

    excess: Expr
    strict: bool
    text: str
    place: Place = unplaced()


@dataclass(frozen=True)
class Frame:
    nodes: Mapping[str, tuple[Expr, ...]]
    members: tuple[Member, ...]
    supports: Mapping[str, Support]
    loads: tuple[Load, ...] = ()
    assume: tuple[Ordering, ...] = ()
    values: Mapping[Symbol, Expr] = field(default_factory=dict)
    combinations: Mapping[str, Mapping[str, Expr]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    title: str = ""
    place: Place = unplaced()
    inherited: frozenset[Symbol] = frozenset()
    """Symbols that stay positive although this part of a larger frame may use them only in loads."""
    partial_factors: Mapping[str, Expr] = field(default_factory=dict)
    names: Mapping[Symbol, Expr] = field(default_factory=dict)
    """The user's letters for parts of results, in order: each in the model's symbols and earlier names."""
    space: Space = PLANE
    flat: bool = False  # it was written with z = 0 and with nothing that leaves the plane

    @cached_property
    def positive(self) -> frozenset[Symbol]:
        """The symbols that stand anywhere but in a load's size."""
        placing = [load.positions for load in self.loads if isinstance(load, OnMember)]
        spread = [size for load in self.loads for size in load.vector if not size.is_Atom]
        exponents = [power.exp for q in spread for power in q.atoms(Pow) if power.base.has(X)]
        parts = (self.nodes, self.members, self.supports, self.partial_factors)
        return self.inherited | _symbols((parts, placing, exponents))

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return self.positive | _symbols((self.loads, self.combinations))

    @property
    def signed(self) -> frozenset[Symbol]:
        """The symbols used only as load sizes, which may take any sign."""
        return self.symbols - self.positive

    @property
    def cases(self) -> list[str]:
        return list(dict.fromkeys(load.case for load in self.loads if load.case is not None))

    @cached_property
    def ends(self) -> dict[tuple[str, str], tuple[int, bool]]:
        """For the nodes of each member in either order: its index, and whether they name it in reverse."""
        forwards = {(member.i, member.j): (index, False) for index, member in enumerate(self.members)}
        return {(j, i): (index, True) for (i, j), (index, _) in forwards.items()} | forwards

    def chord(self, index: int) -> tuple[Expr, ...]:
        """How far a member's second node lies from its first, along each axis."""
        first, second = (self.nodes[node] for node in self.members[index].nodes)
        return tuple(end - start for start, end in zip(first, second, strict=True))

    @cached_property
    def unusual(self) -> list[tuple[int, Member]]:
        """With their indices, the members that slide, curve, lie on a bed or go slack."""
        members = enumerate(self.members)
        return [(n, m) for n, m in members if m.slides != ((), ()) or m.bend or m.only or m.foundation]

    @property
    def is_plain(self) -> bool:
        """Whether it is a plane frame of straight members, with no bed and no bar that goes slack."""
        return not any(member.nature for member in self.members)

    def require_plain(self, analysis: str, advice: str = "Use --method displacement") -> None:
        """For what needs `is_plain`. `analysis` begins a sentence."""
        for member in self.members:
            if member.nature:
                needs = "a plane frame of straight members that are held at their ends alone, and never slack"
                cause = f"{analysis} needs {needs}, and member {member.name} {member.nature}"
                raise member.place.error(cause, MethodError, advice)

    def find_node(self, name: str) -> str:
        if name not in self.nodes:
            raise InputError(f"there is no node '{name}'. {suggestion(name, self.nodes)}")
        return name

    def find_member(self, i: str, j: str) -> tuple[int, bool]:
        """The index of the member between two nodes, and whether they name it in reverse."""
        if (i, j) in self.ends:
            return self.ends[i, j]
        raise InputError(f"there is no member between {self.find_node(i)} and {self.find_node(j)}")

    def substitute(self, mapping: Mapping[Symbol, Expr]) -> Frame:
        """The frame with symbols replaced by numbers or expressions, or in the limit of infinite ones."""
        if not mapping:
            return self
        for symbol, value in mapping.items():
            if symbol in self.positive and value.is_number and value.is_negative:
                raise InputError(f"{symbol} = {readable(value)} is negative, but only a load's size may be.")
        bare = replace(self, values={}, names={}, inherited=self.inherited.difference(mapping))
        settings, growing = split_infinite(mapping)
        frame = _substitute(bare, settings)
        frame = _in_the_limit(frame, growing) if growing else frame
        values = {s: v for s, v in self.values.items() if s in frame.symbols}
        return replace(frame, values=values, names=carried(self.names, mapping, frame.symbols))

    def numeric(self) -> Frame:
        """The frame with all of its `[values]` substituted."""
        return self.substitute(self.values)

    def under(self, case: str | None) -> Frame:
        """The frame with the loads of one case or combination alone; with all of them for None."""
        if case is None:
            return self
        if case not in self.combinations and case not in self.cases:
            hint = suggestion(case, [*self.combinations, *self.cases])
            raise self.place.error(f"there is no case or combination '{case}'. {hint}")
        factors: dict[str | None, Expr] = {**self.combinations.get(case, {case: S.One})}
        loads = [load.scaled(factors[load.case]) for load in self.loads if load.case in factors]
        loads += [flaw for flaw in self.imperfections if flaw.case is None]
        return replace(self, loads=tuple(loads), combinations={})

    @property
    def imperfections(self) -> list[Imperfection]:
        return [load for load in self.loads if isinstance(load, Imperfection)]

    def perfect(self) -> Frame:
        """The frame without its imperfections."""
        loads = tuple(load for load in self.loads if not isinstance(load, Imperfection))
        return replace(self, loads=loads) if len(loads) < len(self.loads) else self


def _in_the_limit(frame: Frame, growing: list[Symbol]) -> Frame:
    """A stiffness that grows without bound is rigid. All else must stay finite."""

    def stiffened(stiffness: Expr, place: Place) -> Expr:
        with place.blame():
            return FIXED if limit(stiffness, growing) in (FIXED, S.ComplexInfinity) else stiffness

    def member(old: Member) -> Member:
        EI, EA, GAs, i, j = (stiffened(k, old.place) for k in (old.EI, old.EA, old.GAs, *old.joints))
        pairs = zip((old.EI, old.EA), (EI, EA), old.grown, strict=True)
        bending, axial = (known if new is k else readable(k) for k, new, known in pairs)
        lateral = old.lateral and replace(
            old.lateral, EI=stiffened(old.lateral.EI, old.place), GJ=stiffened(old.lateral.GJ, old.place)
        )
        return replace(old, EI=EI, EA=EA, GAs=GAs, joints=(i, j), grown=(bending, axial), lateral=lateral)

    def support(old: Support) -> Support:
        return replace(old, stiffness=tuple(stiffened(k, old.place) for k in old.stiffness))

    def is_open(ordering: Ordering) -> bool:
        with ordering.place.blame():
            if (excess := limit(ordering.excess, growing)) is -FIXED:
                raise InputError(f"the assumption {ordering.text} does not hold at {as_words(growing)}")
        return not excess.is_infinite

    rigid = replace(
        frame,
        members=tuple(map(member, frame.members)),
        supports={node: support(old) for node, old in frame.supports.items()},
        assume=tuple(filter(is_open, frame.assume)),
    )
    return _substitute(rigid, dict.fromkeys(growing, FIXED))


def _symbols(data: object) -> frozenset[Symbol]:
    """The symbols anywhere in nested data. A frame may have thousands of members, so this walks quickly."""
    found: set[Symbol] = set()
    waiting = [data]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Expr):
            if not part.is_Number:
                found |= part.free_symbols
        elif isinstance(part, (tuple, list)):
            waiting += part
        elif isinstance(part, dict):
            waiting += part.values()
        elif hasattr(part, "__dataclass_fields__") and not isinstance(part, Place):
            waiting += vars(part).values()
    return frozenset(found) - {X}


def _substitute(data: Any, mapping: Mapping[Symbol, Expr], place: Place | None = None) -> Any:
    if isinstance(data, Expr):
        if data.is_Atom and mapping.get(data) is not FIXED:
            return mapping.get(data, data)
        with (place or Place()).blame():
            return substitute(data, mapping)
    if isinstance(data, tuple):
        return tuple(_substitute(part, mapping, place) for part in data)
    if isinstance(data, dict):
        return {key: _substitute(part, mapping, place) for key, part in data.items()}
    if is_dataclass(data) and not isinstance(data, Place | Space | type):
        place = getattr(data, "place", place)
        return replace(
            data, **{f.name: _substitute(getattr(data, f.name), mapping, place) for f in fields(data)}
        )
    return data
