"""A function of x that the user gives in place of a constant."""

from __future__ import annotations

import sympy
from sympy import Expr

from symstat.catalogue.entry import Variable
from symstat.catalogue.members.beam import EI, l
from symstat.errors import InputError
from symstat.text.expression import X


def own_variables(function: Expr) -> tuple[Variable, ...]:
    """Its symbols besides x and l. One that merely scales a term may take any sign."""
    if function.has(EI):
        raise InputError("A function of x cannot use the name EI, which is the member's stiffness.")
    inside = set().union(*(part.free_symbols for part in function.atoms(sympy.Function, sympy.Pow)))
    return tuple(
        Variable(symbol, "a symbol of the given function", None, signed=symbol not in inside)
        for symbol in sorted(function.free_symbols - {X, l}, key=str)
    )
