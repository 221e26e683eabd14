"""Tell whether a polynomial in suspect generators, such as cos(pi/9) or log(4), is zero after all.

Each generator is rounded at two precisions and the polynomial evaluated exactly at both. A true
value comes out the same twice; a hidden zero leaves rounding noise, which does not.
"""

from __future__ import annotations

import random
from collections.abc import Collection, Mapping, Sequence

import sympy
from flint import fmpq, fmpq_mpoly
from sympy import Expr, Symbol

_POINTS = 16  # a zero must show at all of them: Abs(a - b) - (a - b) vanishes at every second one
_PRECISIONS = ((30, 60), (200, 400))
_TRIES = 60


class Witness:
    """`atoms` are what the generators stand for, by their names. Each of the `facts` is positive."""

    def __init__(self, atoms: Mapping[str, Expr], facts: Sequence[Expr], signed: Collection[Symbol]) -> None:
        self.atoms, self.facts, self.signed = atoms, facts, signed
        self.points: dict[int, dict[Symbol, Expr]] = {}
        self.rounded: dict[tuple[int, int], list[fmpq]] = {}

    def vanishes(self, poly: fmpq_mpoly, constant: bool) -> bool:
        for point in range(1 if constant else _POINTS):
            for precisions in _PRECISIONS:
                coarse, fine = (poly(*self._generators(point, digits)) for digits in precisions)
                if fine and abs(coarse - fine) * 10**6 < abs(fine):
                    return False
        return True

    def _generators(self, point: int, digits: int) -> list[fmpq]:
        if point not in self.points:
            self.points[point] = self._draw(random.Random(point))
        if (point, digits) not in self.rounded:
            floats = {symbol: value.evalf(digits + 10) for symbol, value in self.points[point].items()}
            self.rounded[point, digits] = [
                _rounded(atom.xreplace(floats), digits, f"{name} {point}")
                for name, atom in self.atoms.items()
            ]
        return self.rounded[point, digits]

    def _draw(self, chance: random.Random) -> dict[Symbol, Expr]:
        """Random numbers for the symbols: within the assumptions if such turn up."""
        symbols = sorted(set().union(*(atom.free_symbols for atom in self.atoms.values())), key=str)
        for _ in range(_TRIES):
            point = {
                symbol: sympy.Rational(int(10 ** chance.uniform(5, 6.7)), 1_000_003)
                * (chance.choice((1, -1)) if symbol in self.signed else 1)
                for symbol in symbols
            }
            floats = {symbol: value.evalf() for symbol, value in point.items()}
            if all(fact.xreplace(floats).evalf().is_positive for fact in self.facts):
                break
        return point


def _rounded(value: Expr, digits: int, seed: str) -> fmpq:
    if not value.is_Rational:
        parts = [] if value.has(sympy.Integral) else value.evalf(digits).as_real_imag()
        if not parts or not all(part.is_Number and part.is_finite for part in parts):
            return fmpq(random.Random(seed).randrange(10**6, 10**7), 10**6)  # related to nothing
        value = sympy.Rational(parts[0] + parts[1])
    return fmpq(value.p, value.q)
