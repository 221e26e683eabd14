"""The names of a staged equation: each is defined once, and no letter is one of the model's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import sympy
from sympy import Expr, Symbol

from symstat.algebra.stages import Staged, Stages

_BRIEF = 9  # symbols and numbers, up to which an expression needs no name
_LONG = 16
_MOST_FACTORS = 24  # in one line


class Definitions:
    """`groups` holds the names by what they define, and `owners` the members that each serves."""

    def __init__(self, parameters: Iterable[Symbol]) -> None:
        self.stages = Stages(parameters)
        self.group = 0
        self.groups: dict[Symbol, int] = {}
        self.owners: dict[Symbol, dict[str, None]] = defaultdict(dict)
        spellings = (symbol.name.partition("_") for symbol in self.stages.parameters)
        self._stems = {stem for stem, _, index in spellings if index[:1].isdigit()}
        self._names: dict[tuple[str, Expr], Symbol] = {}
        self._roots: dict[Expr, Expr] = {}
        self._taken_over: dict[Symbol, Expr] = {}

    def define(self, stem: str, index: object, expr: Expr) -> Symbol:
        """A new name. An empty index takes the next free one."""
        stem = next((s for s in (stem, f"{stem}bar", f"{stem}hat") if s not in self._stems), stem)
        name = self.stages.define(f"{stem}_{index}", expr)
        self.groups[name] = self.group
        return name

    def name(self, stem: str, index: object, expr: Expr) -> Symbol:
        """The name of an expression: the one that it has, or a new one."""
        if (stem, expr) not in self._names:
            self._names[stem, expr] = self.define(stem, index, expr)
        return self._names[stem, expr]

    def brief(self, stem: str, index: object, expr: Expr) -> Expr:
        """The expression with its roots by name, or its own name if it is still long."""
        expr = self._rooted(expr)
        if _size(expr) <= _BRIEF:
            return expr
        return (
            -self.name(stem, index, -expr)
            if expr.could_extract_minus_sign()
            else self.name(stem, index, expr)
        )

    def length(self, index: object, expr: Expr) -> Expr:
        """A length, by name unless it is plain. Its root is written through that name from here on."""
        number, root = expr.as_coeff_Mul()
        if not (root.is_Pow and root.exp == sympy.S.Half):
            return self.brief("l", index, expr)
        name = self.name("l", index, expr)
        if root.base.is_Add:
            self._roots.setdefault(root.base, name / number)
        return name

    def result(self, expr: Expr) -> Expr:
        """A result of the linear solution, with its stages taken over and its long sums named."""
        staged = sorted(expr.atoms(Staged), key=lambda part: part.name.name)
        expr = self._rooted(expr.xreplace({part: self._take_over(part) for part in staged}))
        factors = (
            f.as_base_exp()[0] for term in sympy.Add.make_args(expr) for f in sympy.Mul.make_args(term)
        )
        sums = [base for base in factors if base.is_Add and _size(base) > _LONG]
        return expr.xreplace({part: self.name("S", "", part) for part in sums})

    def product(self, stem: str, factors: list[Expr]) -> Expr:
        """A product, in named parts where it would fill more than a line."""
        while len(factors) > _MOST_FACTORS:
            parts = (factors[k : k + _MOST_FACTORS] for k in range(0, len(factors), _MOST_FACTORS))
            factors = [self.define(stem, "", sympy.Mul(*part)) for part in parts]
        return sympy.Mul(*factors)

    def _take_over(self, staged: Staged) -> Expr:
        """Its definitions, with a 0 for the first order after each letter."""
        for name, expr in staged.stages.needed([staged.name]).items():
            if name not in self._taken_over:
                stem, _, index = name.name.partition("_")
                self._taken_over[name] = self.define(f"{stem}0", index, expr.xreplace(self._taken_over))
        return self._taken_over[staged.name]

    def _rooted(self, expr: Expr) -> Expr:
        powers = {
            p: self._roots[p.base] ** (2 * p.exp) for p in expr.atoms(sympy.Pow) if p.base in self._roots
        }
        return expr.xreplace(powers | {base: root**2 for base, root in self._roots.items()})


def _size(expr: Expr) -> int:
    return 1 if expr.is_Atom else sum(map(_size, expr.args))
