"""Read a printed formula: its label, its sides, and what had to be decided on the way."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr

from symstat.errors import InputError
from symstat.model.quantity import DIMENSIONS
from symstat.verification import pasted
from symstat.verification.cursor import NameCursor
from symstat.verification.names import Spelling, Vocabulary, join, spell
from symstat.verification.parser import EULER, Parser
from symstat.verification.tokens import Token, is_plain, tokenize
from symstat.verification.tree import Node, as_text, evaluate

MAX_LENGTH = 20_000
_LOG = "log is read as the natural logarithm."


@dataclass(frozen=True)
class Side:
    tree: Node
    value: Expr  # or a matrix
    relation: str = "="  # to the side before it: "=" or "≈"


@dataclass(frozen=True)
class Reading:
    """`labels` are the names before the first formula, as the M_AB of M_AB = qL²/8. They are not judged."""

    labels: tuple[Spelling, ...]
    sides: tuple[Side, ...]
    notes: tuple[str, ...] = ()
    has_unit: bool = False

    @property
    def text(self) -> str:
        """The sides in the model file's syntax and our symbols."""
        first, *others = self.sides
        return as_text(first.tree) + "".join(f" {side.relation} {as_text(side.tree)}" for side in others)

    @cached_property
    def spellings(self) -> dict[Expr, Spelling]:
        """What each of the book's letters stands for, and the letter."""
        names = (node for side in self.sides for node in side.tree.walk() if node.spelling)
        return {node.value: node.spelling for node in names if node.spelling}


def read(text: str, vocabulary: Vocabulary, *, bare_value: bool = False) -> Reading:
    r"""The formula, equation or chain in `text`. An `InputError` says why it cannot be read.

    >>> from sympy import Symbol
    >>> read(r"M_{AB} = \frac{q\ell^2}{8}", Vocabulary([Symbol("q"), Symbol("l")])).text
    'q*l**2/8'
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"it is longer than the limit of {MAX_LENGTH} characters")
    plain = is_plain(text)
    text, units = pasted.strip_units(pasted.clean(text), typed=bare_value)
    tokens = tokenize(text, vocabulary, plain)
    if len(tokens) == 1:
        raise InputError("it is empty")
    labels, rest = [], tokens
    while label := _label(rest, vocabulary):
        labels.append(label[0])
        rest = rest[label[1] :]
    reading = _sides(rest[:], labels, units, vocabulary, plain)
    used = {spelling.loose for spelling in reading.spellings.values()}
    if any(label.loose in used for label in labels):  # a = 2a - a, where nothing is declared
        reading = _sides(tokens, [], units, vocabulary, plain)
    check_euler(reading)
    return replace(reading, notes=(*reading.notes, _LOG)) if r"\log" in text else reading


def _sides(
    tokens: list[Token], labels: list[Spelling], units: list[str], vocabulary: Vocabulary, plain: bool
) -> Reading:
    numbers, notes = pasted.decimal_points(_numbers(tokens))
    parser = Parser(tokens, vocabulary, numbers, plain)
    trees = [(parser.sum(), "=")]
    while relation := parser.take("=", "≈"):
        trees.append((parser.sum(), relation))
    if parser.next.kind != "end":
        raise parser.stray()
    notes += parser.notes + [f"The unit {unit} is neither checked nor converted." for unit in units]
    notes += _shapes(tree for tree, _ in trees)
    sides = tuple(Side(tree, evaluate(tree), relation) for tree, relation in trees)
    return Reading(tuple(labels), sides, tuple(dict.fromkeys(notes)), bool(units))


def _shapes(trees: Iterable[Node]) -> list[str]:
    """A note for each symbol that is written in two shapes, since a book may mean two things by ℓ and l."""
    shapes: dict[Spelling, set[str]] = {}
    for node in (node for tree in trees for node in tree.walk()):
        if node.spelling:
            shapes.setdefault(node.spelling.loose, set()).add(node.spelling.letters)
    return [
        f"{' and '.join(sorted(two))} are shapes of one letter." for two in shapes.values() if len(two) > 1
    ]


def check_euler(*readings: Reading) -> None:
    if any(EULER in r.notes for r in readings) and any(
        Spelling("e") in r.spellings.values() for r in readings
    ):
        raise InputError(
            r"""e is ambiguous: a symbol, or Euler's number. Write \exp, or declare symbols = ["e"]"""
        )


def _numbers(tokens: list[Token]) -> list[str]:
    """The numbers outside indices, where a comma separates."""
    numbers, depth = [], 0
    for before, token in zip([tokens[-1], *tokens], tokens, strict=False):
        if depth or before.text == "_":
            depth += (token.text == "{") - (token.text == "}")
        elif token.kind == "number":
            numbers.append(token.text)
    return numbers


def _label(tokens: list[Token], vocabulary: Vocabulary) -> tuple[Spelling, int] | None:
    """The undeclared name that stands alone before the first =, and the position after that sign.

    A product with a declared factor, such as EI δ, is no label: ignoring it would drop the factor.
    """
    cursor = NameCursor(tokens[:], vocabulary)
    try:
        run = cursor.letters()[0]
    except InputError:
        return None
    name, called, start = join(run), cursor.at("("), cursor.index
    if called:
        cursor.index = min(cursor.closing() + 1, len(tokens) - 1)
    if not cursor.take("=", "≈"):
        return None
    if called:
        inside = [token.text for token in cursor.tokens[start : cursor.index]]
        quantity = name.letters in DIMENSIONS and "," in inside
        if quantity or (name.letters in DIMENSIONS and name not in vocabulary and not vocabulary.open):
            return name, cursor.index
        if name in vocabulary or (vocabulary.open and {"+", "-"} & set(inside)):
            return None
    if name in vocabulary:
        return None
    if len(run) > 1 and run[0].letters != "Δ":
        pieces = [join(part) for cut in range(1, len(run)) for part in (run[:cut], run[cut:])]
        if vocabulary.open or any(piece in vocabulary for piece in pieces):
            return None
    if name.mark.isalpha() and (vocabulary.open or any(Spelling(mark) in vocabulary for mark in name.mark)):
        return None  # a power
    return name, cursor.index


def read_name(text: str) -> Spelling:
    """One name, as a key of `rename` gives it: in LaTeX, or as a model file would spell it."""
    if text.isidentifier() and text.isascii():
        return spell(text)
    vocabulary = Vocabulary(open=True)
    cursor = NameCursor(tokenize(pasted.clean(text), vocabulary, is_plain(text)), vocabulary)
    name = cursor.name()
    if cursor.next.kind != "end":
        raise InputError(f"'{text}' is not one name")
    return name
