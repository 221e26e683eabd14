"""Rigid links in a line, held by springs: their equations by equilibrium and again by energy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import sympy
from sympy import Expr, ImmutableMatrix, S, Symbol

from symstat.catalogue.entry import RootRange
from symstat.catalogue.symbolic import agreed, coefficients, collected, neat, solved_for
from symstat.model.frame import FIXED, Frame
from symstat.model.reader import build_frame
from symstat.working.steps import Heading, Step, equation, in_order, label, text

P, Q = sympy.symbols("P Q")
THETA, POTENTIAL = label("vartheta"), label("Pi")

SOURCE = "Tehnička enciklopedija XII"
SIGNS = "Axial forces are positive in compression. A side load is positive along the displacements v."
RIGID = "The links are rigid and the springs linear. Rotations are small, and loads keep their direction."


def shortening(length: Expr, rotation: Expr) -> Expr:
    """What a turned link loses of its projection, length (1 - cos), to the second order."""
    return length * (1 - sympy.cos(THETA)).diff(THETA, 2).subs(THETA, 0) * rotation**2 / 2


def shortening_working(length: Expr) -> Iterator[Step]:
    yield Heading("By energy", 2)
    yield text("A link that turns by ", THETA, " lets its axial force advance by")
    yield equation(length * (1 - sympy.cos(THETA)), shortening(length, THETA), relation="≈")


@dataclass(frozen=True)
class Linkage:
    """Each link bears the name of its second node."""

    nodes: Sequence[str]
    lengths: Sequence[Expr]
    lateral: Sequence[Expr]  # the spring at each node, or FIXED
    rotational: Sequence[Expr] = ()  # at each link's first node; the first of them is against the ground
    forces: Sequence[Expr] = ()  # in each link; P throughout if left out
    loaded: str = ""  # the node with the side load Q
    upright: bool = False

    @cached_property
    def v(self) -> dict[str, Symbol]:
        """The lateral displacement of each node that can move."""
        return {n: label("v", n) for n, k in zip(self.nodes, self.lateral, strict=True) if k is not FIXED}

    @property
    def _springs(self) -> dict[str, Expr]:
        return {n: k for n, k in zip(self.nodes, self.lateral, strict=True) if n in self.v}

    @property
    def _links(self) -> list[tuple[str, str, Expr, Expr]]:
        forces = self.forces or [P] * len(self.lengths)
        return list(zip(self.nodes, self.nodes[1:], self.lengths, forces, strict=False))

    @cached_property
    def rotations(self) -> dict[str, Expr]:
        return {j: (self.v.get(j, 0) - self.v.get(i, 0)) / length for i, j, length, _ in self._links}

    @cached_property
    def _kinks(self) -> dict[str, tuple[Expr, Expr]]:
        """The stiffness and the rotation of each rotational spring."""
        turns = (neat(after - before) for before, after in pairwise([S.Zero, *self.rotations.values()]))
        springs = zip(self.nodes, self.rotational, turns, strict=False)
        return {node: (k, turn) for node, k, turn in springs if k != 0}

    @cached_property
    def _moments(self) -> dict[Symbol, Expr]:
        return {label("M", node): k * turn for node, (k, turn) in self._kinks.items()}

    @cached_property
    def _shears(self) -> dict[Symbol, Expr]:
        """The lateral force on each link's second end, from the link's balance of moments."""
        M = {node: label("M", node) for node in self._kinks}
        return {
            label("T", j): in_order([(M.get(i, 0) - M.get(j, 0)) / length, -N * self.rotations[j]])
            for i, j, length, N in self._links
        }

    def _balance(self, node: str) -> Expr:
        before = [label("T", j) for _, j, _, _ in self._links if j == node]
        after = [-label("T", j) for i, j, _, _ in self._links if i == node]
        load = [-Q] if node == self.loaded else []
        return in_order([self._springs[node] * self.v[node], *before, *after, *load])

    @cached_property
    def potential(self) -> Expr:
        terms = [k * self.v[node] ** 2 / 2 for node, k in self._springs.items()]
        terms += [k * turn**2 / 2 for k, turn in self._kinks.values()]
        terms += [-N * shortening(length, self.rotations[j]) for _, j, length, N in self._links]
        return in_order([*terms, -Q * self.v[self.loaded] if self.loaded else S.Zero])

    @cached_property
    def equations(self) -> dict[str, Expr]:
        """For each node that moves, the left side of its equation, on which both methods agree."""
        potential = sympy.Add(*self.potential.args)
        balances = {n: self._balance(n).xreplace(self._shears).xreplace(self._moments) for n in self.v}
        return {node: agreed(potential.diff(v), balances[node]) for node, v in self.v.items()}

    @property
    def stiffness(self) -> ImmutableMatrix:
        rows = (coefficients(left, list(self.v.values()))[:-1] for left in self.equations.values())
        return ImmutableMatrix([[sympy.expand(element) for element in row] for row in rows])

    @property
    def root(self) -> RootRange:
        """No critical load exceeds the one at which a single node loses its own stiffness."""
        return RootRange(P, S.Zero, solved_for(self.stiffness[0], P))

    def working(self, nodes: Sequence[str] = ()) -> Iterator[Step]:
        """Both methods, for the equations of these nodes or of all."""
        shown = {node: collected(self.equations[node], list(self.v.values())) for node in nodes or self.v}
        yield Heading("By equilibrium", 2)
        yield text("Displace the nodes sideways. Each link, named after its second node, turns by")
        yield from (equation(label("vartheta", j), turn) for j, turn in self.rotations.items())
        if self._moments:
            yield text("A rotational spring resists the difference of the rotations on its two sides:")
            yield from (equation(name, moment) for name, moment in self._moments.items())
        yield text("Moments on each displaced link give the lateral force that its second end needs:")
        yield from (equation(name, shear) for name, shear in self._shears.items())
        yield text("The lateral forces on a node balance:")
        yield from (equation(self._balance(node), 0) for node in shown)
        yield text("In the displacements:")
        yield from (equation(left, 0) for left in shown.values())
        yield from shortening_working(self.lengths[-1])
        yield text("The potential is the energy in the springs less the work of the loads:")
        yield equation(POTENTIAL, self.potential)
        yield text("It is stationary in equilibrium, which gives the same:")
        for node, left in shown.items():
            yield equation(sympy.Derivative(POTENTIAL, self.v[node]), left, 0)

    def frame(self, side_load: bool = True) -> Frame:
        """The same system as a model."""
        along, across = ("y", "x") if self.upright else ("x", "y")
        places = [sympy.Add(*self.lengths[:count]) for count in range(len(self.nodes))]
        springs = dict(zip(self.nodes[1:], self.rotational[1:], strict=False))
        members: list[dict[str, object]] = [
            {"nodes": [i, j], "EI": "rigid"}
            | ({"springs": {i: springs.get(i, 0)}} if i != self.nodes[0] else {})
            for i, j, _, _ in self._links
        ]
        supports: dict[str, dict[str, object]] = {
            node: {f"u{across}": "fixed" if k is FIXED else k}
            for node, k in zip(self.nodes, self.lateral, strict=True)
            if k != 0
        }
        foot = {f"u{along}": "fixed", "rot": self.rotational[0] if self.rotational else 0}
        supports[self.nodes[0]] = supports.get(self.nodes[0], {}) | foot
        forces = [N for *_, N in self._links]
        steps = zip(self.nodes[1:], pairwise([*forces, S.Zero]), strict=True)
        loads = [{"node": node, f"F{along}": after - N} for node, (N, after) in steps if after != N]
        loads += [{"node": self.loaded, f"F{across}": Q}] if self.loaded and side_load else []
        points = {n: [0, at] if self.upright else [at, 0] for n, at in zip(self.nodes, places, strict=True)}
        return build_frame(nodes=points, members=members, supports=supports, loads=loads)
