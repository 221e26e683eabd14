"""An influence line along a path: the unit cause's movement in the direction of the travelling force."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import sympy
from sympy import Expr, Symbol

from symstat.analysis.influence.release import ReleasedFrame
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored, tidy
from symstat.core.calculus.evaluation import at, defined_at
from symstat.core.errors import suggestion
from symstat.core.limits import checkpoint
from symstat.core.text.document import Item, Place
from symstat.core.text.expression import X
from symstat.model.frame import Frame

DIRECTIONS = {"down": -90, "up": 90, "right": 0, "left": 180, "-y": -90, "y": 90, "x": 0, "-x": 180}
"""In degrees from the x axis, counter-clockwise."""


@dataclass(frozen=True)
class LinePart:
    """A smooth part of the line on member i-j. `start`, `end` and the x of `function` run from i."""

    i: str
    j: str
    offset: Rat  # of node i along the path
    start: Rat
    end: Rat
    function: Rat


def read_path(path: str | Sequence[str | int], frame: Frame) -> tuple[str, ...]:
    """The nodes that the force travels through, each joined to the next by a member."""
    names = Item(path.split(",") if isinstance(path, str) else path, Place("The path"))
    nodes = tuple(item.name() for item in names.items(shape="a list of nodes"))
    if len(nodes) < 2:
        raise names.error("it needs at least two nodes, such as A,B,C")
    with names.place.blame():
        members = [frame.find_member(*pair)[0] for pair in pairwise(nodes)]
    if len(set(members)) < len(members):
        raise names.error("it runs along one member twice")
    return nodes


def read_direction(direction: object, frame: Frame) -> Expr:
    """The angle of the unit force in degrees."""
    item = Item(direction, Place("The direction"))
    if (word := item.word().removeprefix("+")) in DIRECTIONS:
        return sympy.Integer(DIRECTIONS[word])
    angle = item.expr()
    if not angle.free_symbols <= frame.symbols:
        hint = suggestion(str(direction), list(DIRECTIONS)[:4])
        raise item.error(f"expected down, up, left, right or an angle in degrees. {hint}")
    return angle


class ExactLine:
    """`borders` are where the stretches begin and end along the path; `ordinates` are the values there."""

    def __init__(self, release: ReleasedFrame, path: Sequence[str], angle: Expr) -> None:
        self.release, self.path, self.angle = release, tuple(path), angle
        self.field = field = release.state.field
        self._exact = release.state.exact
        self._staged = release.state is not release.solution.first
        self.direction = [field(f(angle * sympy.pi / 180)) for f in (sympy.cos, sympy.sin)]
        self.stretches: list[LinePart] = []
        self.borders, self.ordinates = [field.zero], [self._at_node(path[0])]
        self.stations = [field.zero]
        """Where the path's nodes are along it."""
        for i, j in pairwise(path):
            checkpoint(f"writing the line on member {i}-{j}")
            self._add_member(i, j)

    def _at_node(self, node: str) -> Rat:
        return self.release.work_on_nodes({(node, axis): size for axis, size in enumerate(self.direction)})

    def _add_member(self, i: str, j: str) -> None:
        release, field, offset = self.release, self.field, self.stations[-1]
        index, reverse = release.frame.find_member(i, j)
        axis, moved = release.state.structure.axes[index], release.state.function
        L, (along, across) = axis.length, axis.to_local(*self.direction)
        function = moved("stretch", index) * along + moved("deflection", index) * across
        first = field.sum(term for start, term in function.terms if not start)
        parts = [(field.zero, L, first)]
        for section, term in function.terms:  # at most one lies inside the member
            if section and section != L:
                parts = [(field.zero, section, first), (section, L, first + term)]
                self.borders.append(offset + (L - section if reverse else section))
                self.ordinates.append(release.value_at(function, section))
        if reverse:
            parts = [(L - end, L - start, at(f, L - field(X))) for start, end, f in reversed(parts)]
        self.stretches += [LinePart(i, j, offset, *part) for part in parts]
        self.stations.append(offset + L)
        self.borders.append(offset + L)
        self.ordinates.append(self._at_node(j))

    def written(self, value: Rat) -> Expr:
        """In closed form, or in decimals after quadrature."""
        if self._exact:
            return self.release.write(tidy(value) if self._staged else factored(value))
        terms = sympy.Add.make_args(sympy.expand_mul(value.expr(), deep=False))
        return sympy.Add(*(size.evalf(15) * shape for size, shape in (t.as_independent(X) for t in terms)))

    def _equal(self, first: Rat | None, second: Rat) -> bool:
        """Stages and decimals do not cancel in the field, so they are compared at a generic point."""
        if first is None or not self._staged or first == second:
            return first is not None and first == second
        point = self.release.solution.staged.book.point
        a, b = (self.field.evaluate(value, point).evalf(60) for value in (first, second))
        return bool(abs(a - b) <= 1e-30 * max(1, abs(a)))

    @cached_property
    def jumps(self) -> list[tuple[Rat, Rat, Rat | None, Rat | None]]:
        """Each border at which the line jumps, the ordinate there, and the limits before and past it."""
        before = [None, *(at(stretch.function, stretch.end) for stretch in self.stretches)]
        after = [*(at(stretch.function, stretch.start) for stretch in self.stretches), None]
        rows = zip(self.borders, self.ordinates, before, after, strict=True)
        return [row for row in rows if not all(side is None or self._equal(side, row[1]) for side in row[2:])]

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        """The symbols on which the line depends, besides x."""
        parts = [*self.borders, *self.ordinates, *(stretch.function for stretch in self.stretches)]
        used = self.field.used(*(poly for part in parts for poly in part.parts))
        return frozenset().union(*(generator.atom.free_symbols for generator in used)) - {X}

    @cached_property
    def formula(self) -> Formula:
        """The whole line, with x the distance along the path."""
        first, x = self.stretches[0], self.field(X)
        begins = self._equal(defined_at(first.function, first.start), self.ordinates[0])
        pieces = [] if begins else [(self.ordinates[0], X <= 0)]
        ends = zip(self.stretches, self.borders[1:], self.ordinates[1:], strict=True)
        for stretch, border, ordinate in ends:
            closed = self._equal(defined_at(stretch.function, stretch.end), ordinate)
            condition = (sympy.Le if closed else sympy.Lt)(X, factored(border))  # else the next part holds it
            pieces.append((at(stretch.function, x - stretch.offset), condition))
        pieces[-1:] = [(pieces[-1][0], True)] if closed else [pieces[-1], (ordinate, True)]
        expr = sympy.Piecewise(*((self.written(value), condition) for value, condition in pieces))
        margins = (X, factored(self.borders[-1]) - X)
        on_path = [Condition(margin, ">=", "the force is off the path") for margin in margins]
        return Formula("eta", expr, (*self.release.state.conditions, *on_path))
