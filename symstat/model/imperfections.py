"""A frame's departures from its drawn shape. They are written among its loads, but no factor scales them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from sympy import Expr, Integer, pi, sin

from symstat.core.text.document import Item, Place
from symstat.model.loads import Load, Role
from symstat.model.members import Entry, Member, unplaced
from symstat.model.parts import constant
from symstat.model.spaces import LENGTH, PURE

SHAPES = ("parabola", "sine")
KINDS = {"bow": ("member", "bow", "shape"), "sway": ("sway",), "mode": ("mode", "amplitude")}
"""The keys of each kind, by the one that tells it."""


class Imperfection(Load):
    sizes = "size"
    size: tuple[Expr]

    def scaled(self, factor: Expr) -> Self:
        return self


@dataclass(frozen=True)
class InitialBow(Imperfection):
    """The unstressed member departs from its chord by `size` at its middle, along local y."""

    member: int
    size: tuple[Expr]
    shape: str = SHAPES[0]
    case: str | None = None
    place: Place = unplaced()

    def deflection(self, xi: Expr) -> Expr:
        """Over `size`, at a share of the length."""
        return sin(pi * xi) if self.shape == "sine" else 4 * xi * (1 - xi)

    def _keys(self, members: Sequence[Member]) -> Entry:
        return {"member": list(members[self.member].nodes), "bow": self.size[0], "shape": self.shape}

    def title(self, members: Sequence[Member]) -> str:
        return f"bow of {members[self.member].name}"

    def roles(self) -> Iterator[Role]:
        yield self.size[0], LENGTH


@dataclass(frozen=True)
class InitialSway(Imperfection):
    """The whole frame leans towards +x by this angle."""

    size: tuple[Expr]
    case: str | None = None
    place: Place = unplaced()

    def _keys(self, members: Sequence[Member]) -> Entry:
        return {"sway": self.size[0]}

    def title(self, members: Sequence[Member]) -> str:
        return "sway imperfection"

    def roles(self) -> Iterator[Role]:
        yield self.size[0], PURE


@dataclass(frozen=True)
class InitialMode(Imperfection):
    """The frame has the shape of a buckling mode, counted from 1, whose largest ux or uy is `size`."""

    mode: int
    size: tuple[Expr]
    case: str | None = None
    place: Place = unplaced()

    def _keys(self, members: Sequence[Member]) -> Entry:
        return {"mode": Integer(self.mode), "amplitude": self.size[0]}

    def title(self, members: Sequence[Member]) -> str:
        return f"imperfection in mode {self.mode}"

    def roles(self) -> Iterator[Role]:
        yield self.size[0], LENGTH


def read_imperfection(item: Item, keys: Mapping[str, Item], member: int | None, case: str | None) -> Load:
    """`member` is the index of the member that the entry names, if it names one."""
    kind = "mode" if "amplitude" in keys else next(kind for kind in KINDS if kind in keys)
    for key in keys:
        if key not in KINDS[kind]:
            raise keys[key].error(
                f"'{key}' does not belong to a {kind}, which takes {', '.join(KINDS[kind])}"
            )
    if missing := [key for key in KINDS[kind] if key not in keys and key != "shape"]:
        raise item.error(f"a {kind} needs {missing[0]}")
    if member is not None:
        shape = keys["shape"].choice(SHAPES) if "shape" in keys else SHAPES[0]
        return InitialBow(member, (constant(keys["bow"]),), shape, case, item.place)
    if kind == "sway":
        return InitialSway((constant(keys["sway"]),), case, item.place)
    mode = constant(keys["mode"])
    if not (mode.is_Integer and mode > 0):
        raise keys["mode"].error("the mode is a whole number, counted from 1")
    return InitialMode(int(mode), (constant(keys["amplitude"]),), case, item.place)
