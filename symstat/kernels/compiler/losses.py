"""Where an elimination loses digits.

A bound that is carried through every step grows exponentially, although the error does not. But in a
stiffness or flexibility matrix the error of an entry is bounded by those of the two pivots beside it, and
sound pivots give a sound solution. So each pivot takes on the worst that the pivots before it have lost, and
the other steps of the elimination are not watched. The results, and the forces between them and the
solution, are each compared with their own terms.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symstat.kernels.compiler.program import Builder, Value

_SUMS = ("add", "sub")
_PRODUCTS = ("mul", "div", "neg", "abs", "sqrt")


class _Factors(NamedTuple):
    """What a value is made of, as the numbers of steps."""

    above: frozenset[int]  # the sums that multiply it
    below: frozenset[int]  # the sums that divide it
    signs: frozenset[int]  # the values whose signs give its own


class Losses:
    """`pivots` and `sums` give each watched sum its size: its error is the rounding of a number so large."""

    def __init__(self, builder: Builder, divisors: Iterable[Value], values: Sequence[Value]) -> None:
        self.builder, self.pivots, self.sums = builder, dict[Value, Value](), dict[Value, Value]()
        self._sizes: dict[tuple[int, bool], Value] = {}
        self._factors: dict[int, _Factors] = {}
        order = builder.ancestors(values)
        for index in order:
            self._factors[index] = self._factorised(index)
        pivots = self._sums_in(node for node in divisors if node.index in order)
        watched = self._sums_in(values) | self._forces(order, pivots)
        for index in order:
            if index in pivots:
                self.pivots[builder.node(index)] = self._size(index, carried=True)
            elif index in watched:
                self.sums[builder.node(index)] = self._size(self._but_one_term(index), carried=False)

    @property
    def kept(self) -> Value:
        """The least share of its size that a pivot has."""
        return self.builder.least(abs(pivot) / size for pivot, size in self.pivots.items())

    def _factorised(self, index: int) -> _Factors:
        operation, operands, datum = self.builder.steps[index]
        above, below = frozenset([index] if operation in _SUMS else []), frozenset[int]()
        for place, operand in enumerate(operands if operation in _PRODUCTS else ()):
            up, down, _ = self._factors[operand]
            up, down = (down, up) if operation == "div" and place else (up, down)
            above, below = above | up, below | down
        if operation in ("mul", "div"):
            return _Factors(above, below, self._factors[operands[0]].signs ^ self._factors[operands[1]].signs)
        positive = operation == "constant" and datum.is_positive
        return _Factors(above, below, frozenset([] if positive else [index]))

    def _sums_in(self, products: Iterable[Value]) -> set[int]:
        return {index for node in products for index in self._factors[node.index].above}

    def _forces(self, order: Iterable[int], pivots: set[int]) -> set[int]:
        """The whole sums that rest on a pivot, lead to none, and have no term that one divides."""
        after, eliminating, whole = set(pivots), set[int](), set[int]()
        for index in order:
            operation, operands, _ = self.builder.steps[index]
            if not after.isdisjoint(operands):
                after.add(index)
            if operation not in _SUMS:
                whole.update(step for step in operands if self.builder.steps[step].operation in _SUMS)
            elif any(operand in eliminating or self._factors[operand].below & pivots for operand in operands):
                eliminating.add(index)
        leading = self.builder.ancestors(list(map(self.builder.node, pivots)))
        return (whole & after) - eliminating - leading.keys()

    def _but_one_term(self, index: int) -> int:
        """A sum without one of its terms, since it takes two large ones to cancel."""
        first, second = self.builder.steps[index].operands
        single = [self.builder.steps[operand].operation not in _SUMS for operand in (first, second)]
        return first if single[1] else second if single[0] else index

    def _size(self, top: int, carried: bool) -> Value:
        """The largest of a sum's terms. If `carried`, each is enlarged by what its pivot has lost."""
        steps, sizes, waiting = self.builder.steps, self._sizes, [top]
        while waiting:
            operation, operands, _ = steps[index := waiting[-1]]
            if (index, carried) in sizes:
                waiting.pop()
            elif operation not in _SUMS:
                sizes[index, carried] = self._term(index, carried)
            elif missing := [operand for operand in operands if (operand, carried) not in sizes]:
                waiting += missing
            else:
                sizes[index, carried] = self.builder.apply("max", *(sizes[o, carried] for o in operands))
        return sizes[top, carried]

    def _term(self, index: int, carried: bool) -> Value:
        """A term of a pivot is mostly a square over an earlier pivot, and then has no sign to lose."""
        size, (_, below, signs) = self.builder.node(index), self._factors[index]
        pivots = [divisor for divisor in below if self.builder.node(divisor) in self.pivots]
        if carried and pivots:
            pivot = self.builder.node(max(pivots))  # which has taken on the losses of the others
            size, signs = size * (self.pivots[pivot] / pivot), signs ^ {pivot.index}
        return abs(size) if signs else size
