"""The names of a staged equation: each is defined once, and no letter is one of the model's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from enum import IntEnum

import sympy
from sympy import Expr, Symbol

from symstat.core.staging.notation import Notation, leaves

_BRIEF = 9  # symbols and numbers, up to which an expression needs no name
_MOST_FACTORS = 24  # in one line
_LETTERS = frozenset("P EI k u D s c a b e t g sigma gamma K R d Delta H C psi".split())  # noqa: SIM905


class NameGroup(IntEnum):
    SECTIONS, LINEAR, FORCES, MEMBERS, MATRIX, ELIMINATION = range(6)


class Definitions:
    """`groups` holds the names by what they define, and `owners` the members that a force is of.

    Those of the `linear` solution are adopted as they are needed.
    """

    def __init__(self, parameters: Iterable[Symbol], linear: Notation) -> None:
        self.notation = Notation(parameters)
        self.stages, self.linear = self.notation.stages, linear
        self.stages.reserve(name.name for name in linear.own)
        self.group = NameGroup.SECTIONS
        self.groups: dict[Symbol, int] = {}
        self.owners: dict[Symbol, dict[str, None]] = defaultdict(dict)
        spellings = (symbol.name.partition("_") for symbol in (*self.stages.parameters, *linear.own))
        self._taken = {stem for stem, _, index in spellings if index[:1].isdigit()}
        self._names: dict[tuple[str, Expr], Symbol] = {}
        self._adopted: dict[Symbol, Symbol] = {}
        self._met: set[tuple[Expr, int]] = set()

    def define(self, stem: str, index: object, expr: Expr) -> Symbol:
        """A new name. An empty index takes the next free one."""
        stem = next((s for s in (stem, f"{stem}bar", f"{stem}hat") if s not in self._taken), stem)
        name = self.stages.define(f"{stem}_{index}", expr)
        self.groups[name] = self.group
        return name

    def name(self, stem: str, index: object, expr: Expr) -> Symbol:
        """The name of an expression: the one that it has, or a new one."""
        if (stem, expr) not in self._names:
            self._names[stem, expr] = self.define(stem, index, expr)
        return self._names[stem, expr]

    def brief(self, stem: str, index: object, expr: Expr) -> Expr:
        """The expression, or its name if it is long or a root."""
        limit = _BRIEF // 2 if expr.has(sympy.Add) else _BRIEF
        if leaves(expr) <= limit and not (stem == "l" and expr.has(sympy.Pow)):
            return expr
        sign = -1 if expr.could_extract_minus_sign() else 1
        return sign * self.name(stem, index, sign * expr)

    def product(self, stem: str, factors: list[Expr]) -> Expr:
        """A product, in named parts where it would fill more than a line."""
        while len(factors) > _MOST_FACTORS:
            parts = (factors[k : k + _MOST_FACTORS] for k in range(0, len(factors), _MOST_FACTORS))
            factors = [self.define(stem, "", sympy.Mul(*part)) for part in parts]
        return sympy.Mul(*factors)

    def adopted(self, expr: Expr, group: int) -> Expr:
        """An expression in the names of the linear solution, whose definitions join the earliest group."""
        if (expr, group) not in self._met and expr.free_symbols & self.linear.stages.definitions.keys():
            self._met.add((expr, group))
            for name, definition in self.linear.stages.needed([expr]).items():
                if name not in self._adopted:
                    renamed = definition.xreplace(self._adopted)
                    self._adopted[name] = self.stages.define(self._spelling(name), renamed)
                self.groups[self._adopted[name]] = min(group, self.groups.get(self._adopted[name], group))
        return expr.xreplace(self._adopted)

    def _spelling(self, name: Symbol) -> str | Symbol:
        """The user's names stay. A letter that means something else here gets a 0, for the first order."""
        if name in self.linear.own:
            return name
        stem, mark, index = name.name.partition("_")
        return ("l" if name in self.linear.lengths else stem + "0" * (stem in _LETTERS)) + mark + index
