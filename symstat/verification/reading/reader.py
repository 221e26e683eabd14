"""Read a printed formula: its label, its sides, and what had to be decided on the way."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr

from symstat.core.errors import InputError
from symstat.verification import numeric
from symstat.verification.reading import calls, pasted, tails, unit_text
from symstat.verification.reading.ambiguity import OpenSlash, check_differentials, check_unit_like, unit_like
from symstat.verification.reading.constructs import FullParser, bound_names, with_differentials
from symstat.verification.reading.cursor import NameCursor
from symstat.verification.reading.decoration import undress
from symstat.verification.reading.labels import LeftName, ends_in_value, find_label
from symstat.verification.reading.layout import END, RELATIONS, Token, in_indices, join_lines
from symstat.verification.reading.names import Spelling, UndeclaredLetter, Vocabulary, new_symbol, spell
from symstat.verification.reading.parser import EULER
from symstat.verification.reading.tokens import is_plain, scan
from symstat.verification.reading.tree import Tree, as_text, evaluate, free_symbols

MAX_LENGTH = 20_000
_LOG = "log is read as the natural logarithm."
_SLASH = "A product follows a slash. Of its readings, only this one has the right dimension."
_MOST_READINGS = 150


@dataclass(frozen=True, eq=False)
class Side:
    tree: Tree
    value: Expr  # or a matrix
    relation: str = "="  # to the side before it: "=" or "≈"


@dataclass(frozen=True)
class Reading:
    """`labels` are the names before the first formula, as the M_AB of M_AB = qL²/8. They are not judged."""

    labels: tuple[LeftName, ...]
    sides: tuple[Side, ...]
    notes: tuple[str, ...] = ()
    uses: tuple[calls.Use, ...] = ()
    letters: tuple[tuple[set[str], bool], ...] = ()  # as `unit_like` gives them, where none is declared
    orders: tuple[Tree, ...] = ()  # the ranges after it
    places: tuple[tuple[Tree, Tree], ...] = ()  # each name and its value, as in "at x = L/2"
    direction: str = ""
    met: frozenset[Spelling] = frozenset()  # every name that it uses

    @property
    def text(self) -> str:
        """The sides in the model file's syntax and our symbols."""
        first, *others = self.sides
        return as_text(first.tree) + "".join(f" {side.relation} {as_text(side.tree)}" for side in others)

    @property
    def in_full(self) -> str:
        """The same with the labels, the unit that ends a side, and what follows the last."""
        text = "".join(f" = {label}" for label in self.labels)
        for side in self.sides:
            unit = f" {unit_text.pretty(side.tree.parts[1].text)}" if side.tree.kind == "in" else ""
            text += f" {side.relation} {as_text(side.tree)}{unit}"
        after = [*map(as_text, self.orders), *(f"{as_text(a)} = {as_text(b)}" for a, b in self.places)]
        return text[3:] + f" ({self.direction})" * bool(self.direction) + "".join(f", {a}" for a in after)

    @cached_property
    def spellings(self) -> dict[Expr, Spelling]:
        """What each of the book's letters stands for, and the letter."""
        names = (node for side in self.sides for node in side.tree.walk() if node.spelling)
        return {node.value: node.spelling for node in names if node.spelling}


class Surroundings(NamedTuple):
    """What a claim knows that the letters of its formula do not tell."""

    first: Vocabulary  # what the first name before an = cannot be a label of
    later: Vocabulary  # and any further one
    fits: Callable[
        [Expr, Sequence[Expr]], bool
    ]  # whether a side has the dimension of the result, or of these


def read(
    text: str, vocabulary: Vocabulary, *, bare_value: bool = False, around: Surroundings | None = None
) -> Reading:
    r"""The formula, equation or chain in `text`. An `InputError` says why it cannot be read.

    >>> from sympy import Symbol
    >>> read(r"M_{AB} = \frac{q\ell^2}{8}", Vocabulary([Symbol("q"), Symbol("l")])).text
    'q*l**2/8'
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"it is longer than the limit of {MAX_LENGTH} characters")
    plain = is_plain(text)
    around = around or Surroundings(vocabulary, vocabulary, lambda side, others: False)
    text, remarks = undress(pasted.clean(text), plain)
    body, tail = tails.split(scan(text, vocabulary, plain, bare_value))
    if len(tokens := with_differentials(join_lines(body))) == 1:
        raise InputError("it is empty")
    labels: list[LeftName] = []
    rest, formula = tokens, _Formula(vocabulary, plain, tail, around)
    while label := find_label(rest, around.later if labels else around.first):
        labels.append(label)
        rest = rest[label.end :]
    reading = formula.read(rest, labels)
    used = {spelling.loose for spelling in reading.spellings.values()}
    if recurring := [label for label in labels if label.name.loose in used]:
        if all(label.is_value for label in recurring) and not formula.is_product(tokens):
            note = f"{recurring[0].name}(...) before the first = is read as a label, not as a product."
            reading = replace(reading, notes=(*reading.notes, note))
        else:  # a = 2a - a, where nothing is declared
            reading = formula.read(tokens, [])
    if not labels and ends_in_value(tokens, vocabulary) and not formula.is_product(tokens):
        raise InputError(
            "the bracket before the first = is ambiguous: a place along the member, or a factor. "
            r"Leave the left side out, or write \cdot"
        )
    _check_euler(reading)
    for remark in remarks:
        _check_remark(remark, vocabulary, used)
    unjudged = (f"The remark '{remark}' is not judged." for remark in tail.remarks)
    reading = replace(reading, notes=(*reading.notes, *unjudged))
    return replace(reading, notes=(*reading.notes, _LOG)) if re.search(r"\\log(?!_)", text) else reading


def _check_remark(remark: str, vocabulary: Vocabulary, used: set[Spelling]) -> None:
    """A remark at a brace may give what it spans a new name. Anything more would be a claim."""
    try:
        name = read_name(re.sub(r"^[\s=:]+", "", remark))
    except InputError:
        name = None
    if not name or len(name.letters.lstrip("Δ")) > 1 or name in vocabulary or name.loose in used:
        raise InputError(f"the remark '{remark}' at a brace is mathematics. Give it as a claim of its own")


@dataclass(frozen=True)
class _Formula:
    """All that its tokens are read with."""

    vocabulary: Vocabulary
    plain: bool
    tail: tails.FormulaTail
    around: Surroundings

    def read(self, tokens: list[Token], labels: list[LeftName]) -> Reading:
        try:
            return self._with_cuts(tokens, labels, [])[0]
        except OpenSlash as slash:
            if reading := self._by_dimension(tokens, labels):
                return replace(reading, notes=(*reading.notes, _SLASH))
            raise slash from None

    def _by_dimension(self, tokens: list[Token], labels: list[LeftName]) -> Reading | None:
        """The reading of its slashes that alone has the right dimension, unless nobody would read it so."""
        waiting: list[list[int]] = [[]]
        fitting: list[Reading | None] = []
        for _ in range(_MOST_READINGS):
            if not waiting:
                return fitting[0] if len(fitting) == 1 else None
            try:
                reading, slashed, is_strained = self._with_cuts(tokens, labels, cuts := waiting.pop())
            except OpenSlash as slash:
                waiting += [[*cuts, cut + 1] for cut in range(slash.factors)]
                continue
            others = [side.value for side in reading.sides if side not in slashed]
            if slashed and all(self.around.fits(side.value, others) for side in slashed):
                fitting.append(None if is_strained else reading)
        return None

    def _with_cuts(
        self, tokens: list[Token], labels: list[LeftName], cuts: list[int]
    ) -> tuple[Reading, list[Side], bool]:
        """The reading, the sides that took a cut, and whether one of the cuts is strained."""
        tail = self.tail
        if tail.is_otherwise:
            raise InputError("'otherwise' is read only in cases")
        numbers, notes = pasted.decimal_points(_numbers(tokens, *tail.orders, *tail.equations))
        bound = {name: new_symbol(name) for name in bound_names(tokens) if name not in self.vocabulary}
        parser = FullParser(tokens[:], self.vocabulary.including(bound), numbers, self.plain)
        places = _define(parser, tail.equations)
        orders = tuple(map(parser.order, tail.orders))
        parser.cuts = cuts[:]
        trees, relation = [], "≈" if any(label.relation == "≈" for label in labels) else "="
        while relation:
            left = len(parser.cuts)
            trees.append((parser.side(), relation, len(parser.cuts) < left))
            relation = parser.take(*RELATIONS)
        if parser.next.kind != "end":
            raise parser.stray()
        for tree, _, _ in trees:
            self._check(tree, parser, bound, places)
        letters = {use.letter.letters for use in parser.uses if use.letter not in self.vocabulary}
        for unit in (token.text for token in tokens if token.kind == "unit" and not token.upright):
            if all(letter in letters for letter in unit if letter.isalpha()):
                raise InputError(rf"{unit} is ambiguous: a unit, or a product. Write a unit in \text{{...}}")
        notes += parser.notes + _shapes(tree for tree, _, _ in trees)
        sides = tuple(Side(tree, evaluate(tree), relation) for tree, relation, _ in trees)
        by_side = tuple(unit_like(tokens)) if self.vocabulary.open and not self.vocabulary.words else ()
        reading = Reading(
            tuple(labels), sides, tuple(dict.fromkeys(notes)), tuple(parser.uses), by_side,
            orders, places, tail.direction, frozenset(parser.met),
        )  # fmt: skip
        return (
            reading,
            [side for side, (*_, cut) in zip(sides, trees, strict=True) if cut],
            parser.is_strained,
        )

    def _check(
        self, tree: Tree, parser: FullParser, bound: dict[Spelling, Expr], places: Sequence[tuple[Tree, Tree]]
    ) -> None:
        check_differentials(tree, self.vocabulary)
        parser.check_scopes(tree)
        for name, symbol in bound.items() if not self.vocabulary.open else ():
            if symbol in free_symbols(tree) and all(symbol != placed.value for placed, _ in places):
                raise InputError(f"{name} is not a declared symbol, and stands outside its limits")

    def is_product(self, tokens: list[Token]) -> bool:
        """Whether the w(L/2) before the first = is of the same degree in its symbols as the side after it."""
        try:
            first, second, *_ = (side.value for side in self.read(tokens, []).sides)
        except (InputError, ValueError):
            return False
        if first.is_Matrix or second.is_Matrix or second == 0:
            return False
        symbols = sorted((first / second).free_symbols, key=str)
        points = ({s: k * sympy.Rational(17 + 5 * n, 13) for n, s in enumerate(symbols)} for k in (1, 2))
        here, there = (numeric.sharp(first / second, point) for point in points)
        return bool(here.is_finite() and here.overlaps(there))


def _define(parser: FullParser, equations: list[list[Token]]) -> tuple[tuple[Tree, Tree], ...]:
    """Teach the parser the new letters of "where b = L - a". The others are put to a value, as in x = L/2."""
    places, waiting = [], equations[:]
    for tries_left in reversed(range(len(equations) ** 2 + 1)):
        if not waiting:
            break
        cursor = NameCursor([*waiting[0], END], parser.vocabulary)
        name = cursor.name()
        cursor.expect("=")
        is_new = name not in parser.vocabulary and not parser.vocabulary.open
        state = parser.tokens, parser.index, parser.depth
        try:
            value = parser.parsed(cursor.tokens[cursor.index : -1], parser.side)
        except UndeclaredLetter:  # a later one may define it
            if not tries_left:
                raise
            parser.tokens, parser.index, parser.depth = state
            waiting.append(waiting.pop(0))
            continue
        if is_new:
            is_defined = name != Spelling("x") and value.kind != "in"
            meaning = evaluate(value) if is_defined else new_symbol(name)
            parser.vocabulary = parser.vocabulary.including({name: meaning})
        if not (is_new and is_defined):
            places.append((parser.named(name), value))
        waiting.pop(0)
    return tuple(places)


def read_stiffness(label: LeftName, vocabulary: Vocabulary) -> Tree:
    """The EI that stands before a label."""
    parser = FullParser([END], vocabulary, {}, plain=False)
    return parser.parsed(list(label.stiffness), parser.product)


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


def _numbers(*parts: list[Token]) -> list[str]:
    """The numbers outside indices, where a comma separates."""
    marked = (pair for tokens in parts for pair in zip(tokens, in_indices(tokens), strict=True))
    return [token.text for token, is_index in marked if token.kind == "number" and not is_index]


@lru_cache(maxsize=1024)
def read_name(text: str) -> Spelling:
    """One name, as a key of `rename` gives it: in LaTeX, or as a model file would spell it."""
    if text.isidentifier() and text.isascii():
        return spell(text)
    vocabulary, plain = Vocabulary(open=True), is_plain(text)
    tokens = scan(undress(pasted.clean(text), plain)[0], vocabulary, plain)
    cursor = NameCursor(join_lines(tokens), vocabulary)
    name = cursor.name()
    if cursor.next.kind != "end":
        raise InputError(f"'{text}' is not one name")
    return name
