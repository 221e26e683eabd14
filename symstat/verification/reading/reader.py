"""Read a printed formula: its label, its sides, and what had to be decided on the way."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy import Expr

from symstat.core.errors import InputError
from symstat.verification import numeric
from symstat.verification.reading import calls, pasted, unit_text
from symstat.verification.reading.ambiguity import check_differentials, check_unit_like, unit_like
from symstat.verification.reading.cursor import NameCursor
from symstat.verification.reading.labels import LeftName, ends_in_value, find_label
from symstat.verification.reading.layout import RELATIONS, Token
from symstat.verification.reading.names import Spelling, Vocabulary, spell
from symstat.verification.reading.parser import EULER, TreeParser
from symstat.verification.reading.tokens import is_plain, tokenize
from symstat.verification.reading.tree import Tree, as_text, evaluate

MAX_LENGTH = 20_000
_LOG = "log is read as the natural logarithm."


@dataclass(frozen=True, eq=False)
class Side:
    tree: Tree
    value: Expr  # or a matrix
    relation: str = "="  # to the side before it: "=" or "≈"


@dataclass(frozen=True)
class Reading:
    """`labels` are the names before the first formula, as the M_AB of M_AB = qL²/8. They are not judged."""

    labels: tuple[Spelling, ...]
    sides: tuple[Side, ...]
    notes: tuple[str, ...] = ()
    uses: tuple[calls.Use, ...] = ()
    letters: tuple[tuple[set[str], bool], ...] = ()  # as `unit_like` gives them, where none is declared

    @property
    def text(self) -> str:
        """The sides in the model file's syntax and our symbols."""
        first, *others = self.sides
        return as_text(first.tree) + "".join(f" {side.relation} {as_text(side.tree)}" for side in others)

    @property
    def in_full(self) -> str:
        """The same with the labels, and with the unit that ends a side."""
        text = "".join(f" = {label}" for label in self.labels)
        for side in self.sides:
            unit = f" {unit_text.pretty(side.tree.parts[1].text)}" if side.tree.kind == "in" else ""
            text += f" {side.relation} {as_text(side.tree)}{unit}"
        return text[3:]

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
    tokens = tokenize(pasted.clean(text), vocabulary, plain, bare_value)
    if len(tokens) == 1:
        raise InputError("it is empty")
    labels, rest = [], tokens
    while label := find_label(rest, vocabulary):
        labels.append(label)
        rest = rest[label.end :]
    reading = _sides(rest[:], labels, vocabulary, plain)
    used = {spelling.loose for spelling in reading.spellings.values()}
    if recurring := [label for label in labels if label.name.loose in used]:
        if all(label.is_value for label in recurring) and not _is_product(tokens, vocabulary, plain):
            note = f"{recurring[0].name}(...) before the first = is read as a label, not as a product."
            reading = replace(reading, notes=(*reading.notes, note))
        else:  # a = 2a - a, where nothing is declared
            reading = _sides(tokens, [], vocabulary, plain)
    if not labels and ends_in_value(tokens, vocabulary) and not _is_product(tokens, vocabulary, plain):
        raise InputError(
            "the bracket before the first = is ambiguous: a place along the member, or a factor. "
            r"Leave the left side out, or write \cdot"
        )
    _check_euler(reading)
    return replace(reading, notes=(*reading.notes, _LOG)) if re.search(r"\\log(?!_)", text) else reading


def _sides(tokens: list[Token], labels: list[LeftName], vocabulary: Vocabulary, plain: bool) -> Reading:
    numbers, notes = pasted.decimal_points(_numbers(tokens))
    parser = TreeParser(tokens, vocabulary, numbers, plain)
    trees = [(parser.side(), "≈" if any(label.relation == "≈" for label in labels) else "=")]
    while relation := parser.take(*RELATIONS):
        trees.append((parser.side(), relation))
    if parser.next.kind != "end":
        raise parser.stray()
    for tree, _ in trees:
        check_differentials(tree, vocabulary)
    letters = {use.letter.letters for use in parser.uses if use.letter not in vocabulary}
    for unit in (token.text for token in tokens if token.kind == "unit" and not token.upright):
        if all(letter in letters for letter in unit if letter.isalpha()):
            raise InputError(rf"{unit} is ambiguous: a unit, or a product. Write a unit in \text{{...}}")
    notes += parser.notes + _shapes(tree for tree, _ in trees)
    sides = tuple(Side(tree, evaluate(tree), relation) for tree, relation in trees)
    names, undeclared = tuple(label.name for label in labels), vocabulary.open and not vocabulary.words
    by_side = tuple(unit_like(tokens)) if undeclared else ()
    return Reading(names, sides, tuple(dict.fromkeys(notes)), tuple(parser.uses), by_side)


def _is_product(tokens: list[Token], vocabulary: Vocabulary, plain: bool) -> bool:
    """Whether the w(L/2) before the first = is of the same degree in its symbols as the side after it."""
    try:
        first, second, *_ = (side.value for side in _sides(tokens[:], [], vocabulary, plain).sides)
    except (InputError, ValueError):
        return False
    if first.is_Matrix or second.is_Matrix or second == 0:
        return False
    symbols = sorted((first / second).free_symbols, key=str)
    points = ({s: k * sympy.Rational(17 + 5 * n, 13) for n, s in enumerate(symbols)} for k in (1, 2))
    here, there = (numeric.sharp(first / second, point) for point in points)
    return bool(here.is_finite() and here.overlaps(there))


def _shapes(trees: Iterable[Tree]) -> list[str]:
    """A note for each symbol that is written in two shapes, since a book may mean two things by ℓ and l."""
    shapes: dict[Spelling, set[str]] = {}
    for node in (node for tree in trees for node in tree.walk()):
        if node.spelling:
            shapes.setdefault(node.spelling.loose, set()).add(node.spelling.letters)
    return [
        f"{' and '.join(sorted(two))} are shapes of one letter." for two in shapes.values() if len(two) > 1
    ]


def check_together(*readings: Reading) -> None:
    """Refuse what is ambiguous in the light of the whole claim."""
    _check_euler(*readings)
    check_unit_like([side for reading in readings for side in reading.letters])
    calls.check(use for reading in readings for use in reading.uses)


def _check_euler(*readings: Reading) -> None:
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
