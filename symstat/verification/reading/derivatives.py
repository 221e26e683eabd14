"""Read d/dx as a derivative, which is then taken."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy

from symstat.core.errors import InputError
from symstat.verification.reading.ambiguity import NO_DERIVATIVE, product_of
from symstat.verification.reading.cursor import CLOSERS
from symstat.verification.reading.names import Spelling
from symstat.verification.reading.tree import Node, evaluate

if TYPE_CHECKING:
    from symstat.verification.reading.parser import Parser

_HIGHEST_ORDER = 6


def read_derivative(parser: Parser) -> Node | None:
    r"""After \frac: {d}{dx} and what follows it, or {d^2 (...)}{dx^2}. None for a plain fraction."""
    start, tokens = parser.index, parser.tokens[:]
    below = min(parser.closing() + 1, len(tokens) - 1)
    above, under = tokens[start + 1 :][:2], tokens[below + 1 :][:2]
    if not (parser.at("{") and tokens[below].text == "{" and len(under) == 2 and under[1].kind == "letter"):
        return None
    if above[0].text not in ("d", "∂") or above[0].text != under[0].text or above[1].text == "_":
        return None
    is_symbol = Spelling(above[0].text) in parser.vocabulary and not above[0].upright
    if is_symbol and under[1].text != "x":
        return None
    parser.index += 2
    order = evaluate(parser.exponent()) if parser.take("^") else sympy.S.One
    operand = None if parser.take("}") else parser.enclosed("}")
    parser.index += 2
    variable = parser.enclosed("}")
    variable, power = (
        (variable.parts[0], evaluate(variable.parts[1])) if variable.kind == "^" else (variable, 1)
    )
    if not operand and variable.kind == "name" and parser.starts_factor():
        operand = _operand(parser)
    if (not operand and is_symbol) or variable.kind == "+":
        parser.index, parser.tokens = start, tokens
        return None
    sound = variable.kind == "name" and variable.value.is_Symbol and power == order
    if not (
        operand and sound and order in range(1, _HIGHEST_ORDER + 1) and evaluate(operand).has(variable.value)
    ):
        raise InputError(NO_DERIVATIVE)
    return Node("derivative", (operand, variable), str(order))


def _operand(parser: Parser) -> Node:
    """What d/dx acts on: a bracket, or the factors that follow it."""
    bracketed, factors = parser.at(*CLOSERS), parser.adjacent()
    if parser.at("*", "/") or (bracketed and factors[1:]):
        raise InputError("it is ambiguous how far the derivative reaches. Put all of that in one bracket")
    return product_of(factors)
