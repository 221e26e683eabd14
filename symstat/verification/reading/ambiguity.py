"""Factors side by side, and the readings of what is ambiguous."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

from symstat.core.errors import InputError
from symstat.verification.reading.layout import RELATIONS, WIDE, Token
from symstat.verification.reading.names import Spelling, Vocabulary
from symstat.verification.reading.tree import Tree, as_text
from symstat.verification.reading.unit_text import WORDS

NO_DERIVATIVE = (
    "d/d is ambiguous: a derivative of something that is not given, "
    'or a symbol d, as symbols = ["d"] would say'
)


def product_of(factors: list[Tree]) -> Tree:
    return factors[0] if len(factors) == 1 else Tree("*", tuple(factors))


def ambiguous(what: str, *readings: Tree) -> InputError:
    return InputError(f"{what} is ambiguous: it may be {' or '.join(map(as_text, readings))}")


class OpenSlash(InputError):
    """Several factors follow a slash, and nothing has said how many of them lie below it."""

    factors = 0


def last_factor(tree: Tree) -> Tree:
    return last_factor(tree.parts[-1]) if tree.kind in ("-", "*") else tree


def check_neighbours(left: Tree, right: Tree, before: Token, token: Token, plain: bool, last: bool) -> None:
    """Refuse two adjacent factors that may not be a product. `token` starts the second, after `before`."""
    both = product_of([left, right])
    left = last_factor(left) if before.text == "}" else left  # braces are not printed
    if token.kind == "number" and left.kind == "number":
        together = replace(left, text=left.text + token.text)
        raise ambiguous(f"{left.text} {token.text}", together, both)
    if token.kind == "number" and (left.kind == "name" or before.text == ")") and (plain or not token.gap):
        raise ambiguous("a number after a name or a bracket", Tree("^", (left, right)), both)
    whole = [part.kind == "number" and part.text.isdigit() for part in (left, *right.parts)]
    if token.text == "frac" and right.kind == "/" and all(whole):
        raise ambiguous("a whole number before a fraction", Tree("+", (left, right)), both)
    if token.text == "(" and token.gap >= WIDE and right.kind == "number" and last:
        raise InputError(f"({right.text}) at the end is ambiguous: an equation's number, or a factor")


def check_differentials(tree: Tree, vocabulary: Vocabulary) -> None:
    """Refuse a quotient of two products that start with an undeclared d, which no engineer cancels."""
    for node in tree.walk():
        if node.spelling and node.spelling.letters == "∂":
            raise InputError(r"∂ is read only in a derivative such as \frac{\partial}{\partial x}")
        if node.kind == "/" and node.parts[1].kind == "*" and Spelling("d") not in vocabulary:
            above, below = ([n.spelling for n in part.walk() if n.spelling] for part in node.parts)
            leading = above[:1] if below[1:2] not in ([Spelling(letter)] for letter in "xyzt") else above
            if below[1:] and below[0] == Spelling("d") and Spelling("d") in leading:
                raise InputError(NO_DERIVATIVE)


def unit_like(tokens: list[Token]) -> list[tuple[set[str], bool]]:
    """For each side its letters, and whether they stand as a unit would: upright or spaced, after numbers."""
    found = []
    for is_relation, group in groupby(tokens, lambda token: token.text in RELATIONS):
        side = list(group)
        letters = [token for token in side if token.kind == "letter" and token.text != "π"]
        word = "".join(token.text for token in letters)
        closing = [token for token in side if token.kind != "end"][-len(letters) :] == letters
        spaced = closing and word in WORDS and letters[0].gap and side[0] is not letters[0]
        upright = letters and all(token.upright for token in letters) and side[0].kind != "letter"
        found += [] if is_relation else [({token.text for token in letters}, bool(spaced or upright))]
    return found


def check_unit_like(sides: list[tuple[set[str], bool]]) -> None:
    """Refuse the s of 30/2 = 15 s, which is no factor if the other sides do not have it."""
    for place, (letters, is_unit_like) in enumerate(sides):
        others = [other for other, _ in sides[:place] + sides[place + 1 :]]
        if is_unit_like and others and (alone := letters.difference(*others)):
            raise InputError(
                f"{min(alone)} is ambiguous: a symbol, or a unit. "
                r"Write a unit of force, length or angle in \text{...}, or declare the name in symbols"
            )
