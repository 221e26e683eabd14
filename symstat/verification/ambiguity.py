"""Factors side by side, and the readings of what is ambiguous."""

from __future__ import annotations

from dataclasses import replace

from symstat.errors import InputError
from symstat.verification.tokens import WIDE, Token
from symstat.verification.tree import Node, as_text


def product_of(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Node("*", tuple(factors))


def ambiguous(what: str, *readings: Node) -> InputError:
    return InputError(f"{what} is ambiguous: it may be {' or '.join(map(as_text, readings))}")


def check_neighbours(left: Node, right: Node, before: Token, token: Token, plain: bool, last: bool) -> None:
    """Refuse two adjacent factors that may not be a product. `token` starts the second, after `before`."""
    both = product_of([left, right])
    if token.kind == "number" and left.kind == "number":
        together = replace(left, text=left.text + token.text)
        raise ambiguous(f"{left.text} {token.text}", together, both)
    if token.kind == "number" and (left.kind == "name" or before.text == ")") and (plain or not token.gap):
        raise ambiguous("a number after a name or a bracket", Node("^", (left, right)), both)
    whole = [part.text.isdigit() for part in (left, *right.parts)]
    if token.text == "frac" and right.kind == "/" and all(whole):
        raise ambiguous("a whole number before a fraction", Node("+", (left, right)), both)
    if token.text == "(" and token.gap == WIDE and right.kind == "number" and last:
        raise InputError(f"({right.text}) at the end is ambiguous: an equation's number, or a factor")
