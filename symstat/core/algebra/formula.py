"""A closed form together with where it holds: what kernels, charts and claims are made from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import SingularError, listing
from symstat.core.text.digits import number

DIGITS = 30


@dataclass(frozen=True)
class Condition:
    """`expr relation 0` must hold; `otherwise` says what is wrong if it does not."""

    expr: Expr
    relation: str  # ">=" or "!="; a formula holds on the boundary of an ordering unless it has a pole there
    otherwise: str
    by_values: bool = False  # it is an order that was taken from [values]
    essential: bool = False  # its symbols need numbers, even for a formula that does not hold them

    def broken(self, values: Mapping[Symbol, Expr]) -> bool:
        """Whether these exact values break it. With a symbol left over they do not."""
        value = with_numbers(self.expr, values)
        if not value.is_number:
            return False
        result = _real(value)
        return result is None or bool(result == 0 if self.relation == "!=" else result < 0)


@dataclass(frozen=True)
class Formula:
    name: str
    expr: Expr
    conditions: tuple[Condition, ...] = ()

    def value(self, values: Mapping[Symbol, Expr]) -> float | None:
        """The number at exact `values`, or None while a symbol has none. Never inf or nan."""
        for condition in self.conditions:
            if condition.broken(values):
                raise self._singular(condition.expr, values, condition.otherwise)
        if not self.expr.free_symbols <= values.keys():
            return None
        result = _real(with_numbers(self.expr, values))
        if result is None:
            raise self._singular(self.expr, values, "its general formula is singular there")
        if abs(result) > 1e308:
            raise self._singular(self.expr, values, "it is too large for a floating-point number")
        return float(result)

    def _singular(self, expr: Expr, values: Mapping[Symbol, Expr], cause: str) -> SingularError:
        used = sorted(expr.free_symbols & values.keys(), key=str)
        settings = listing(f"{symbol} = {number(float(values[symbol]))}" for symbol in used)
        at = f" at {settings}" if used else ""
        return SingularError(f"{self.name} has no value{at}: {cause}.")


def with_numbers(expr: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """`expr` at exact values. A long decimal enters an exponent rounded: SymPy would seek its exact root."""
    if expr.is_Atom:
        return values.get(expr, expr)
    exponents = set().union(*(power.exp.free_symbols for power in expr.atoms(sympy.Pow))) & values.keys()
    if long := [s for s in exponents if values[s].is_Rational and max(values[s].q, abs(values[s].p)) > 1000]:
        values = {**values, **{symbol: values[symbol].evalf(3 * DIGITS) for symbol in long}}
    return expr.xreplace(values)


def _real(value: Expr) -> Expr | None:
    """A constant as a real number, or None if it is infinite or complex.

    A zero hidden in radicals evaluates to noise, which two precisions tell from a small number.
    """
    if value.is_Rational or value.is_Float:
        return value
    try:
        coarse, fine = (value.evalf(digits, maxn=20 * digits) for digits in (DIGITS, 2 * DIGITS))
    except ZeroDivisionError:
        return None
    if not (fine.is_real and fine.is_finite and coarse.is_real):
        return None
    if abs(fine - coarse) <= 1e-10 * abs(fine):
        return fine if fine else sympy.S.Zero
    return sympy.S.Zero if abs(fine) < abs(coarse) else None
