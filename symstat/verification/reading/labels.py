"""The name before the first =, which is shown and not judged."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.model.quantity import DIMENSIONS
from symstat.verification.reading import calls
from symstat.verification.reading.cursor import Cursor, NameCursor
from symstat.verification.reading.layout import RELATIONS, Token
from symstat.verification.reading.names import Spelling, Vocabulary, join


class LeftName(NamedTuple):
    name: Spelling
    end: int  # the position after its =
    relation: str
    is_value: bool  # of a function along a member, such as w(L/2), whatever else its letter stands for


def find_label(tokens: list[Token], vocabulary: Vocabulary) -> LeftName | None:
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
    inside = cursor.tokens[start + 1 : cursor.index - 1]
    if not (relation := cursor.take(*RELATIONS)):
        return None
    texts = {token.text for token in inside}
    placed = called and calls.is_argument(inside)
    is_function = _is_function(name, vocabulary)
    label = LeftName(name, cursor.index, relation, placed and name.letters in calls.ALONG and not is_function)
    if label.is_value:
        return label
    if called:
        quantity = name.letters in DIMENSIONS and "," in texts
        if quantity or (name.letters in DIMENSIONS and name not in vocabulary and not vocabulary.open):
            return label
        if vocabulary.open and not calls.is_place(inside):
            return None
    if name in vocabulary:
        return None
    if len(run) > 1 and run[0].letters != "Δ":
        pieces = [join(part) for cut in range(1, len(run)) for part in (run[:cut], run[cut:])]
        if vocabulary.open or any(piece in vocabulary for piece in pieces):
            return None
    is_power = vocabulary.open or any(Spelling(mark) in vocabulary for mark in name.mark)
    return None if name.mark.isalpha() and is_power and not cursor.is_upper_index else label


def ends_in_value(tokens: list[Token], vocabulary: Vocabulary) -> bool:
    """Whether the first side ends as EI w(L/2) does, where nothing says what function w is."""
    cursor = Cursor(tokens, vocabulary)
    for place, (before, token) in enumerate(pairwise(tokens), 1):
        cursor.index = place
        if token.text in RELATIONS:
            break
        is_along = before.text in calls.ALONG and token.text == "("
        if is_along and not _is_function(Spelling(before.text), vocabulary):
            inside, after = tokens[cursor.index + 1 : cursor.closing()], tokens[cursor.closing() + 1 :]
            if after and after[0].text in RELATIONS and calls.is_argument(inside):
                return True
    return False


def _is_function(name: Spelling, vocabulary: Vocabulary) -> bool:
    return name in vocabulary and vocabulary[name].has(X)
