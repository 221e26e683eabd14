"""Functions along a member in Macaulay's brackets: each term counts from its start onwards.

Integrals and values at the far end need no ordering of the starts, so loads at unrelated symbolic
positions can be solved. Only a value between them has to ask.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import at
from symstat.core.calculus.integrals import antiderivative


@dataclass(frozen=True)
class Brackets:
    terms: tuple[tuple[Rat, Rat], ...] = ()  # (start, function of x), no two with one start

    @staticmethod
    def of(function: Rat, start: Rat | None = None) -> Brackets:
        return Brackets.sum([(function.field.zero if start is None else start, function)])

    @staticmethod
    def sum(terms: Iterable[tuple[Rat, Rat]]) -> Brackets:
        merged: list[tuple[Rat, Rat]] = []
        for start, function in terms:
            index = next((index for index, (other, _) in enumerate(merged) if other == start), None)
            if index is None:
                merged.append((start, function))
            else:
                merged[index] = (start, merged[index][1] + function)
        return Brackets(tuple(term for term in merged if term[1]))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Brackets) -> Brackets:
        return Brackets.sum(self.terms + other.terms) if self and other else self or other

    def __sub__(self, other: Brackets) -> Brackets:
        return self + other * -1

    def __mul__(self, factor: Rat | int) -> Brackets:
        """The product with a constant or a smooth function of x."""
        return Brackets(tuple((start, function * factor) for start, function in self.terms) if factor else ())

    def frozen(self) -> Brackets:
        """Each term as a step, of the size that it has at its start."""
        return Brackets.sum((start, at(function, start)) for start, function in self.terms)

    def integral(self, quadrature: bool = False) -> Brackets:
        """The integral from 0 to x."""
        primitives = [(start, antiderivative(function, quadrature)) for start, function in self.terms]
        return Brackets(tuple((start, primitive - at(primitive, start)) for start, primitive in primitives))

    def end(self, length: Rat) -> Rat:
        """The value at the far end, past every start."""
        return at(length.field.sum(function for _, function in self.terms), length)
