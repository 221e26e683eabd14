"""An entry of the catalogue: what is known of a formula beforehand, and how to derive it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, ImmutableMatrix, Symbol

from symstat.core.algebra.formula import Condition
from symstat.working.steps import Figure, Step


class Dimension(NamedTuple):
    """Powers of force and length. A temperature counts as a number."""

    force: int = 0
    length: int = 0


NUMBER = Dimension()
LENGTH = Dimension(0, 1)
FORCE = Dimension(1, 0)
MOMENT = Dimension(1, 1)  # also a rotational stiffness
PER_LENGTH = Dimension(1, -1)  # a spread load, or a spring's stiffness
BENDING = Dimension(1, 2)


@dataclass(frozen=True)
class Variable:
    """A symbol of a formula. It is positive unless it is `signed` or `may_vanish`."""

    symbol: Symbol
    meaning: str
    dimension: Dimension | None = NUMBER  # None only in a function that the user gave
    signed: bool = False
    may_vanish: bool = False
    whole: bool = False  # a count
    removable: int | None = None  # a value at which the formula is 0/0 and its limit holds

    @property
    def conditions(self) -> tuple[Condition, ...]:
        if self.signed:
            return ()
        if self.may_vanish:
            return (Condition(self.symbol, ">=", f"{self.symbol} must not be negative"),)
        return tuple(Condition(self.symbol, sign, f"{self.symbol} must be positive") for sign in (">=", "!="))


@dataclass(frozen=True)
class RootRange:
    """The unknown of a characteristic equation. Its lowest root lies in low < unknown <= high."""

    unknown: Symbol
    low: Expr
    high: Expr  # either bound may hold the entry's other symbols
    outcomes: tuple[tuple[Symbol, Expr], ...] = ()  # what follows from the root, such as the critical load


@dataclass(frozen=True)
class Derived:
    """A scalar, a matrix, or with `root` the left side of a characteristic equation `expr = 0`."""

    expr: Expr | ImmutableMatrix
    working: Callable[[], Iterable[Step]]
    root: RootRange | None = None
    limits: tuple[Condition, ...] = ()  # those found on the way, such as a load below the critical one

    def then(self, expr: Expr, *steps: Step) -> Derived:
        """A further result, to which these steps lead on from this one's working."""
        return Derived(expr, lambda: (*self.working(), *steps))


Derive = Callable[[], Derived]
Result = tuple[Symbol, Dimension | None]
"""An entry's `symbol` and `dimension`."""


class Shaped(NamedTuple):
    """A variable that may be set to a function of x, and the entry derived anew for that function."""

    symbol: Symbol
    entry: Callable[[Expr], Entry]


@dataclass(frozen=True)
class Tabular:
    """The names of a table's rows and columns, and how its matrix of results is set."""

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    steps: Callable[[ImmutableMatrix], Iterable[Step]]


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    title: str
    symbol: Symbol  # what a book calls the result; for an equation, its unknown
    dimension: Dimension | None  # of `symbol`; None for a matrix whose entries differ
    variables: tuple[Variable, ...]  # with the unknown of an equation
    derive: Derive
    sketch: Callable[[], Figure]
    signs: str
    assumptions: tuple[str, ...]
    source: str
    limits: tuple[Condition, ...] = ()  # those assumptions that numbers can break
    shaped: Shaped | None = None
    tabular: Tabular | None = None
    approximate: bool = False

    @cached_property
    def derived(self) -> Derived:
        return self.derive()

    @property
    def expr(self) -> Expr | ImmutableMatrix:
        return self.derived.expr

    @property
    def root(self) -> RootRange | None:
        return self.derived.root

    @property
    def kind(self) -> str:
        """One of "scalar", "matrix" and "equation"."""
        return "equation" if self.root else "matrix" if self.expr.is_Matrix else "scalar"

    @property
    def symbols(self) -> dict[Symbol, Variable]:
        return {variable.symbol: variable for variable in self.variables}

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """Everything that numbers must satisfy: each variable's sign, then the `limits`."""
        signs = (condition for variable in self.variables for condition in variable.conditions)
        return (*signs, *self.limits, *self.derived.limits)

    @cached_property
    def working(self) -> tuple[Step, ...]:
        return tuple(self.derived.working())


@dataclass(frozen=True)
class Group:
    """What the entries of one system share. `prefix` starts their names, and `system` their titles."""

    prefix: str
    system: str
    sketch: Callable[[], Figure]
    signs: str
    assumptions: tuple[str, ...]
    source: str
    limits: tuple[Condition, ...] = ()

    def entry(
        self, name: str, title: str, result: Result, variables: Iterable[Variable], derive: Derive
    ) -> Entry:
        title = f"{self.system}: {title}" if self.system else title
        shared = self.sketch, self.signs, self.assumptions, self.source, self.limits
        symbol, dimension = result
        return Entry(f"{self.prefix}.{name}", title, symbol, dimension, tuple(variables), derive, *shared)
