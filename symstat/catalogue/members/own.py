"""A function of x that the user gives in place of a constant."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr

from symstat.catalogue.entry import Variable
from symstat.catalogue.members.beam import EI, l
from symstat.catalogue.symbolic import field_of, neat
from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.core.text.plain import plain

_SAMPLES = 16


def own_variables(function: Expr) -> tuple[Variable, ...]:
    """Its symbols besides x and l. One that merely scales a term may take any sign."""
    if function.has(EI):
        raise InputError("a function of x cannot use the name EI, which is the member's stiffness")
    inside = set().union(*(part.free_symbols for part in function.atoms(sympy.Function, sympy.Pow)))
    return tuple(
        Variable(symbol, "a symbol of the given function", None, signed=symbol not in inside)
        for symbol in sorted(function.free_symbols - {X, l}, key=str)
    )


def own_limits(function: Expr) -> tuple[Condition, ...]:
    """What keeps it finite: no divisor may vanish or change its sign along the member.

    An antiderivative would step over a pole and give a finite, wrong result.
    """
    otherwise = f"{plain(function)[:80]} must be finite from x = 0 to l"
    limits: list[Condition] = []
    for divisor in _divisors(function):
        samples = [divisor.xreplace({X: l * step / _SAMPLES}) for step in range(_SAMPLES + 1)]
        for product in (samples[0] * sample for sample in samples[1:]):
            field = field_of([product])
            sign = sympy.sign(product.evalf()) if product.is_number else field.sign(field(product))
            if sign is None:
                limits += [Condition(product, relation, otherwise) for relation in (">=", "!=")]
            elif sign != 1:
                raise InputError(otherwise)
    return tuple(limits)


def _divisors(function: Expr) -> Iterator[Expr]:
    for part in function.atoms(sympy.Pow, sympy.log, sympy.tan, sympy.cot):
        if part.func in (sympy.tan, sympy.cot):
            found = (sympy.cos if part.func is sympy.tan else sympy.sin)(*part.args)
        elif part.func is sympy.log or part.exp.is_negative:
            found = part.args[0] if part.args[0].atoms(sympy.Function) else neat(part.args[0])
        else:
            continue
        yield from (base for f in sympy.Mul.make_args(found) if (base := _base(f)).has(X))


def _base(factor: Expr) -> Expr:
    return factor.base if factor.is_Pow and factor.exp.is_Integer else factor
