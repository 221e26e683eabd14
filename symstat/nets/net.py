"""A cable net as immutable data.

A large net repeats a few numbers many times. So each exact expression is held once, in `pool`, and arrays
of indices say where it stands.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sympy import Expr, S, Symbol

from symstat.core.errors import InputError, MechanismError, MethodError, SymstatError, listing, suggestion
from symstat.core.numerics.arrays import Array
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Place
from symstat.core.text.plain import readable

GIVEN = ("q", "force", "length")
"""What a cable may be given: its force density, or a target."""
DENSITY, FORCE, LENGTH = range(3)
EITHER_SIGN = "must be positive, or negative for compression"


class Pool(dict[Expr, int]):
    """Numbers the expressions of a net as they are met. Index 0 is zero."""

    def __init__(self) -> None:
        super().__init__({S.Zero: 0})

    def index(self, expr: Expr) -> int:
        return self.setdefault(expr, len(self))


@dataclass(frozen=True, eq=False)
class CableNet:
    pool: tuple[Expr, ...]
    names: tuple[str, ...]  # of the nodes
    anchored: Array  # for each node, whether it is an anchor
    points: Array  # for each node, three indices into the pool; zero for a free node
    loads: Array  # likewise
    ends: Array  # for each cable, the numbers of its two nodes
    kinds: Array  # for each cable, DENSITY, FORCE or LENGTH
    sizes: Array  # for each cable, an index into the pool
    stiffnesses: Array  # likewise for its EA; zero if it has none
    elastic: Array  # for each cable, whether its given length is the unstressed one
    pushed: Array  # for each cable, whether it reaches its given length in compression
    values: Mapping[Symbol, Expr] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    title: str = ""
    notes: tuple[str, ...] = ()
    place: Place = field(default_factory=Place)

    def symbols_in(self, indices: Array) -> frozenset[Symbol]:
        used = np.flatnonzero(np.bincount(indices.ravel()))
        return frozenset().union(*(self.pool[index].free_symbols for index in used))

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset().union(*(expr.free_symbols for expr in self.pool if not expr.is_Number))

    @cached_property
    def positive(self) -> frozenset[Symbol]:
        """The symbols of the cables and the anchors, unless `[values]` makes them negative."""
        used = frozenset().union(*map(self.symbols_in, (self.sizes, self.stiffnesses, self.points)))
        return frozenset(symbol for symbol in used if not self.values.get(symbol, S.One).is_negative)

    @property
    def signed(self) -> frozenset[Symbol]:
        return self.symbols - self.positive

    @cached_property
    def free(self) -> Array:
        return np.flatnonzero(~self.anchored)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def _cables(self) -> dict[frozenset[int], int]:
        return {frozenset(ends): index for index, ends in enumerate(self.ends.tolist())}

    def find_node(self, name: str) -> int:
        if name not in self._numbers:
            raise InputError(f"there is no node '{name}'. {suggestion(name, self.names)}")
        return self._numbers[name]

    def find_cable(self, i: str, j: str) -> int:
        ends = frozenset((self.find_node(i), self.find_node(j)))
        if ends not in self._cables:
            raise InputError(f"there is no cable between {i} and {j}")
        return self._cables[ends]

    def cable_nodes(self, index: int) -> tuple[str, str]:
        i, j = self.ends[index]
        return self.names[i], self.names[j]

    def cable_names(self, indices: Iterable[int]) -> str:
        """Such as "cables 1-5, 2-5"."""
        names = ["-".join(self.cable_nodes(index)) for index in indices]
        return f"cable{'s' * (len(names) > 1)} {listing(names)}"

    def given(self, cable: int) -> str:
        """The key of the cable's size."""
        return "unstressed" if self.elastic[cable] else str(GIVEN[self.kinds[cable]])

    def substitute(self, mapping: Mapping[Symbol, Expr]) -> CableNet:
        """The net with symbols replaced by numbers or expressions."""
        if not mapping:
            return self
        with self.place.blame():
            net = replace(self, pool=tuple(substitute(expr, mapping) for expr in self.pool))
        return replace(net, values={s: v for s, v in self.values.items() if s in net.symbols})

    def numeric(self) -> CableNet:
        return self.substitute(self.values)

    def check(self) -> None:
        """Refuse a size that no cable can have, and a part that hangs on no anchor."""
        measured = self.kinds == LENGTH
        self._check_sizes(self.sizes, ~measured, either_sign=True)
        self._check_sizes(self.sizes, measured)
        self._check_sizes(self.stiffnesses, self.stiffnesses > 0, "EA")
        links = sparse.coo_array((np.ones(len(self.ends)), self.ends.T), (len(self.names),) * 2)
        _, part = connected_components(links, directed=False)
        if len(loose := np.flatnonzero(~np.isin(part, part[self.anchored]))):
            raise self.place.error(
                f"no chain of cables ties {self.node_names(loose)} to an anchor. "
                "Add a cable, or name one of them in anchors",
                MechanismError,
            )

    def _check_sizes(self, sizes: Array, among: Array, key: str = "", either_sign: bool = False) -> None:
        for index in np.flatnonzero(np.bincount(sizes[among])):
            size = self.pool[index].xreplace(self.values)
            general = size.xreplace({s: Symbol(s.name, positive=True) for s in size.free_symbols})
            if (abs(general) if either_sign else general).is_positive is False:
                cable = int(np.argmax(among & (sizes == index)))
                raise (self.place / "cables" / cable).error(
                    f"{self.cable_names([cable])} has {key or self.given(cable)} = {readable(size)}, "
                    f"which {EITHER_SIGN if either_sign else 'must be positive'}"
                )

    def node_names(self, nodes: Iterable[int]) -> str:
        """Such as "nodes 5, 6"."""
        names = [self.names[node] for node in nodes]
        return f"node{'s' * (len(names) > 1)} {listing(names)}"

    def singular(self, nodes: Iterable[int]) -> SymstatError:
        return self.place.error(
            f"the system is singular: the densities in tension and in compression cancel at "
            f"{self.node_names(nodes)}, so the net has no one shape",
            MethodError,
            "Change one of the densities there",
        )

    def collapsed(self, cables: Iterable[int]) -> SymstatError:
        return self.place.error(
            f"nothing keeps the ends of {self.cable_names(cables)} apart, so the net collapses there to "
            "zero length. Add a cable or a load that pulls the other way, or move an anchor",
            MechanismError,
        )
