"""The name before the first =, which is shown and not judged."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.model.quantity import DIMENSIONS
from symstat.verification.reading import calls
from symstat.verification.reading.cursor import Cursor, NameCursor
from symstat.verification.reading.layout import CLOSERS, END, RELATIONS, Token, levels
from symstat.verification.reading.names import Spelling, Vocabulary, join


class LeftName(NamedTuple):
    name: Spelling
    end: int  # the position after its =
    relation: str
    is_value: bool  # of a function along a member, such as w(L/2), whatever else its letter stands for
    argument: tuple[str, ...] = ()  # what the bracket after it holds
    is_plain: bool = True  # whether it is that name itself, not its derivative, its maximum or the like
    is_magnitude: bool = False
    prefix: str = ""  # such as max
    stiffness: tuple[Token, ...] = ()  # the EI of EI v(x)

    @property
    def before(self) -> str:
        return self.prefix or "".join(t.text for t in self.stiffness if t.text not in ("{", "}", "*"))

    def __str__(self) -> str:
        name = f"|{self.name}|" if self.is_magnitude else str(self.name)
        return f"{self.before} {name}".lstrip()


def find_label(tokens: list[Token], vocabulary: Vocabulary) -> LeftName | None:
    """What stands before the first = if it only names the result, such as M_A, |M|, [K] or max w(x)."""
    outer = (place for place, depth in enumerate(levels(tokens)) if not depth)
    end = next((place for place in outer if tokens[place].text in RELATIONS), 0)
    if not end:
        return None
    head, count = tokens[:end], 0 if vocabulary.open else _stiffness(tokens[:end])
    if count and (label := _dressed(head[count:], vocabulary)) and label.name not in vocabulary:
        label = label._replace(stiffness=tuple(head[: count - (head[count - 1].text == "*")]))
    else:
        label = _dressed(head, vocabulary)
    return label and label._replace(end=end + 1, relation=tokens[end].text)


def _stiffness(head: list[Token]) -> int:
    """How many tokens an EI or an EA at the start takes, with its index and a dot."""
    texts = [token.text for token in head]
    count = next((n for n in (1, 2) if "".join(texts[:n]) in ("EI", "EJ", "EA")), 0)
    if count and texts[count : count + 2] == ["_", "{"] and "}" in texts[count:]:
        count = texts.index("}", count) + 1
    return count + (texts[count : count + 1] == ["*"]) if count else 0


def _dressed(head: list[Token], vocabulary: Vocabulary, depth: int = 0) -> LeftName | None:
    """A name within whatever says which of its values is meant. A factor or a sign is no such thing."""
    if not head or depth > 6:
        return None
    if label := _bare([*head, Token("operator", "="), END], vocabulary):
        return label if label.end == len(head) + 1 else None
    first, core = head[0], _unscripted(head)
    if first.kind == "words" and len(core) == 1:
        return LeftName(Spelling(first.text), 0, "=", False, is_plain=False)
    if first.text in ("max", "min", "∑", "Σ"):
        rest = head[1:]
        rest = rest[levels(rest).index(0, 2) + 1 :] if _is_script(rest) and first.text != "∑" else rest
        is_along = len(rest) == 1 and rest[0].text in calls.ALONG and first.kind == "operator"
        label = _dressed(rest, Vocabulary() if is_along and first.text != "∑" else vocabulary, depth + 1)
        return label and label._replace(is_plain=False, prefix=first.text.replace("∑", "Σ"))
    depths, is_scripted = levels(core), len(core) < len(head)
    if first.text == core[-1].text == "|" or (
        CLOSERS.get(first.text) == core[-1].text and depths.count(0) == 2 and first.text != "⟨"
    ):
        label = _dressed(core[1:-1], vocabulary, depth + 1)
        return label and label._replace(
            is_plain=label.is_plain and not is_scripted, is_magnitude=label.is_magnitude or first.text == "|"
        )
    if core[-1].text == "|" and is_scripted:
        label = _dressed(core[:-1], vocabulary, depth + 1)
        return label and label._replace(is_plain=False)
    return _derivative(head, vocabulary)


def _is_script(tokens: list[Token]) -> bool:
    return [token.text for token in tokens[:2]] == ["_", "{"] and 0 in levels(tokens)[2:]


def _unscripted(head: list[Token]) -> list[Token]:
    """Without the indices at its end. A power is no index."""
    depths = levels(head)
    outer = [place for place, depth in enumerate(depths) if not depth]
    start = outer[-2] if head[-1].text == "}" and outer[1:] else len(head) - 1
    sign = head[start - 1].text if start > 1 else ""
    is_power = any(token.kind == "number" or token.text == "-" for token in head[start:])
    return _unscripted(head[: start - 1]) if sign == "_" or (sign == "^" and not is_power) else head


def _derivative(head: list[Token], vocabulary: Vocabulary) -> LeftName | None:
    """The v of dv/dx or d²v/dx², with primes."""
    texts, outer = [token.text for token in head], [n for n, depth in enumerate(levels(head)) if not depth]
    if texts[0] != "frac" or len(outer) != 5 or "d" in vocabulary.words:
        return None
    above, below = head[2 : outer[2]], [text for text in texts[outer[3] :] if text not in ("{", "}")]
    order = below[3] if below[2:3] == ["^"] and len(below) == 4 else "1" * (len(below) == 2)
    if order not in ("1", "2", "3", "4") or below[0] not in ("d", "∂") or texts[2] != below[0]:
        return None
    skipped = 1 if order == "1" else 5 if texts[4] == "{" else 3
    label = _bare([*above[skipped:], Token("operator", "="), END], vocabulary)
    if not label or label.end != len(above[skipped:]) + 1 or label.name in vocabulary:
        return None
    return label._replace(is_plain=False, prefix=f"{below[0]}{order * (order != '1')}/{below[0]}{below[1]}")


def _bare(tokens: list[Token], vocabulary: Vocabulary) -> LeftName | None:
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
    is_value = placed and name.letters in calls.ALONG and not is_function
    label = LeftName(name, cursor.index, relation, is_value, tuple(token.text for token in inside if called))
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
    return vocabulary.is_function(name) or (name in vocabulary and vocabulary[name].has(X))
