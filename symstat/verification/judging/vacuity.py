"""Claims that hold only because both sides vanish."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sympy import Expr

from symstat.verification.findings import Outcome, Sentence
from symstat.verification.proving.identity import is_nothing
from symstat.verification.reading.printed import as_printed
from symstat.verification.reading.reader import Side
from symstat.verification.reading.tree import Node, evaluate, is_number
from symstat.verification.target import Target


def unless_vacuous(outcome: Outcome, sides: Sequence[Side], result: Expr, target: Target) -> Outcome:
    """A term that the settings wipe out could be anything. If that is all of a side, nothing was tested."""
    notes: list[Sentence] = []
    for tree in (side.tree for side in sides if target.source.settings and not side.value.is_Matrix):
        terms = [term for term in _terms(tree) if term.value != 0 or term.spelling]
        lost = [product for term in terms for product in _wiped_out(term, target)]
        if lost and all(term in lost for term in terms):
            return Outcome("undecided", (("Both sides vanish with these settings, so nothing was tested.",),))
        notes += [
            ("With these settings ", as_printed(term), " vanishes, so it was not tested.") for term in lost
        ]
    if not result.is_Matrix and not notes:
        values = target.values if is_number(sides[-1].tree) else {}
        terms = [term for side in sides for term in _terms(side.tree)]
        is_plain = result == 0 and not target.source.settings and all(term.kind == "number" for term in terms)
        if not is_plain and all(e.xreplace(values) == 0 for e in (result, *map(evaluate, terms))):
            notes.append(("Both sides vanish here, so this says nothing of the formula elsewhere.",))
    return replace(outcome, findings=(*outcome.findings, *dict.fromkeys(notes)))


def _terms(tree: Node) -> Sequence[Node]:
    return tree.parts if tree.kind == "+" else _terms(tree.parts[0]) if tree.kind in ("-", "in") else [tree]


def _wiped_out(tree: Node, target: Target) -> Iterator[Node]:
    """The largest products that are zero, because the settings make one of their factors so."""
    factors, waiting = [], [tree]
    while waiting:
        node = waiting.pop()
        inner = (
            node.parts if node.kind == "*" else node.parts[:1] if node.kind in ("/", "^", "-", "in") else ()
        )
        waiting += inner
        factors += [] if inner else [node]
    if any(target.is_set(factor) and is_nothing(evaluate(factor), target.domain) for factor in factors):
        yield tree
    else:
        yield from (lost for factor in factors for part in factor.parts for lost in _wiped_out(part, target))
