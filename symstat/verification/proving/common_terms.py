"""Rewrite two formulas in the same roots and angles, so that algebra can cancel their difference."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import sympy
from sympy import Dummy, Expr, Pow

from symstat.verification.proving.domain import Domain

_WAVES = (sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh)
_LARGEST_MULTIPLE = 8


def in_common_terms(sides: Sequence[Expr], domain: Domain) -> Sequence[Expr]:
    """A positive symbol under a fourth root, as on a bed, becomes the fourth power of a new one."""
    roots = (p for side in sides for p in side.atoms(Pow) if p.exp.is_Rational and p.exp.q == 4)
    symbols = set().union(*(root.base.free_symbols for root in roots)).difference(domain.signed)
    powers = {symbol: Dummy(symbol.name, positive=True) ** 4 for symbol in sorted(symbols, key=str)}
    return _in_common_angles([side.xreplace(powers) for side in sides]) if powers else sides


def _in_common_angles(sides: Sequence[Expr]) -> list[Expr]:
    """Beside a function of u/2, those of u are written in u/2."""
    alike: dict[Expr, list[Expr]] = defaultdict(list)
    for wave in sympy.ordered(set().union(*(side.atoms(*_WAVES) for side in sides))):
        alike[wave.args[0].as_coeff_Mul(rational=True)[1]].append(wave)
    changes, step = {}, Dummy()
    for angle, waves in alike.items():
        shares = [wave.args[0].as_coeff_Mul(rational=True)[0] for wave in waves]
        unit = sympy.gcd_list(shares)
        for wave, share in zip(waves, shares, strict=True):
            if abs(share / unit) <= _LARGEST_MULTIPLE:
                expanded = sympy.expand_trig(wave.func(share / unit * step))
                changes[wave] = expanded.xreplace({step: unit * angle})
    return [side.xreplace(changes) for side in sides]
