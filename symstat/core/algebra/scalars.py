"""What the two kinds of exact number share: `Rat`, one fraction, and `Draft`, a short sum of names.

Linear forms, and the kinematics and statics that are built on them, ask no more of a number than this.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, Self, TypeVar

from flint import fmpq
from sympy import Expr


class Scalar(ABC):
    """It is false if it is zero. Operands are integers, or numbers of the same `Arithmetic`."""

    __slots__ = ()

    @abstractmethod
    def expr(self) -> Expr: ...

    @abstractmethod
    def __neg__(self) -> Self: ...

    @abstractmethod
    def __add__(self, other: Self | int) -> Self: ...

    @abstractmethod
    def __mul__(self, other: Self | int) -> Self: ...

    @abstractmethod
    def __pow__(self, exponent: int) -> Self: ...

    def __eq__(self, other: object) -> bool:
        return not (self - other) if isinstance(other, (type(self), int)) else NotImplemented

    def __sub__(self, other: Self | int) -> Self:
        return self + -other

    def __rsub__(self, other: int) -> Self:
        return -self + other

    def __rtruediv__(self, other: int) -> Self:
        return self**-1 * other


Number = TypeVar("Number", bound=Scalar)


class Arithmetic(ABC, Generic[Number]):
    """Makes numbers of one kind from SymPy's expressions."""

    zero: Number
    one: Number

    @abstractmethod
    def __call__(self, expr: Expr) -> Number: ...

    @abstractmethod
    def _number(self, number: fmpq) -> Number: ...

    @abstractmethod
    def _atom(self, expr: Expr) -> Number:
        """What is no fraction, sum, product or whole power."""

    def sum(self, terms: Iterable[Number]) -> Number:
        return sum(terms, self.zero)

    def _convert(self, expr: Expr) -> Number:
        if expr.is_Rational:
            return self._number(fmpq(expr.p, expr.q))
        if expr.is_Add:
            return self.sum(map(self, expr.args))
        if expr.is_Mul:
            return math.prod(map(self, expr.args), start=self.one)
        if expr.is_Pow and expr.exp.is_Integer:
            return self(expr.base) ** int(expr.exp)
        return self._atom(expr)
