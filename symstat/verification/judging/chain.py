"""Judge the sides of a chain a = b ≈ c: name the first link that breaks, and what was left untested."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from sympy import Expr

from symstat.core.errors import InputError
from symstat.verification.findings import Outcome, Sentence, worst
from symstat.verification.judging.links import ChainLink
from symstat.verification.judging.matrices import judge_matrices
from symstat.verification.judging.rounding import Loose
from symstat.verification.proving import pieces
from symstat.verification.proving.domain import Domain
from symstat.verification.proving.identity import is_nothing
from symstat.verification.reading.calculus import taken_as_positive
from symstat.verification.reading.printed import as_printed
from symstat.verification.reading.reader import Side
from symstat.verification.reading.tree import BINDING, Tree, as_text, evaluate, has_unit, is_number
from symstat.verification.target import Target
from symstat.working.steps import joined


def judge_chain(
    sides: Sequence[Side], derived: Expr | None, target: Target, labelled: bool
) -> tuple[Outcome, Expr]:
    """Each side is held against the result, or else against the most exact of the sides.

    So the first side that fails is the far end of the first link that breaks.
    """
    anchor = None
    if derived is None:
        anchor = _anchor(sides, target)
        derived, result = sides[anchor].value, _as_anchor(sides, anchor, target)
    else:
        result = Loose(derived if derived.is_Matrix else pieces.settle(derived, target.domain))
    outcomes: dict[int, Outcome] = {}
    for place in (place for place in range(len(sides)) if place != anchor):
        ends = sorted((place, -1 if anchor is None else anchor))
        between = sides if anchor is None and not labelled else sides[ends[0] + 1 : ends[1] + 1]
        near = any(side.relation == "≈" for side in between)
        outcomes[place] = outcome = _judge(sides, place, result, outcomes, target, near)
        if not outcome.holds and len(sides) > 1:
            broken = [_broken_link(sides, place)] if outcome.verdict == "refuted" else []
            return replace(outcome, findings=(*broken, *outcome.findings)), derived
    outcome = worst(list(outcomes.values()))
    return _unless_vacuous(outcome, sides, result.printed, target) if outcome.holds else outcome, derived


def check_denominators(tree: Tree, domain: Domain) -> None:
    for below in (node.parts[1] for node in tree.walk() if node.kind == "/"):
        if not any(node.kind == "+" for node in below.walk()):
            continue
        value = evaluate(below)
        parts = pieces.pieces([value], domain.including(value.free_symbols))
        for (piece,), part in islice(parts, pieces.MOST_PIECES):
            if part.has_points and is_nothing(piece, part):
                where = "" if piece == value else " in part of the domain"
                raise InputError(f"it divides by {as_text(below)}, which is zero{where}")


def check_integrals(tree: Tree, domain: Domain) -> None:
    """Refuse an integral that was worked out for positive symbols, where one of them need not be."""
    bound = {node.parts[1].value for node in tree.walk() if node.kind in BINDING}
    for node in (node for node in tree.walk() if node.kind == "integral"):
        if doubtful := taken_as_positive(*map(evaluate, node.parts)) & (domain.signed | bound):
            raise InputError(f"its integral depends on the sign of {min(map(str, doubtful))}")


def _anchor(sides: Sequence[Side], target: Target) -> int:
    if len(sides) < 2:
        raise InputError("there is nothing to compare it with. Give model and quantity, formula, or equals")

    def roughness(place: int) -> tuple[bool, bool, bool]:
        loose = _as_anchor(sides, place, target)
        return not sides[place].value.free_symbols, bool(loose.box), bool(loose.box) and not loose.carried

    return min(range(len(sides)), key=roughness)


def _as_anchor(sides: Sequence[Side], place: int, target: Target) -> Loose:
    """A whole number that starts a chain is given, not rounded."""
    return target.loosen(sides[place].tree, whole=place > 0 and _is_rounded(sides[place]))


def _is_rounded(side: Side) -> bool:
    """Whether even a whole number stands for its printed digits."""
    return side.relation == "≈" or has_unit(side.tree)


def _judge(
    sides: Sequence[Side], place: int, result: Loose, earlier: dict[int, Outcome], target: Target, near: bool
) -> Outcome:
    """A side may also be what the rounded side before it works out to. After ≈, each = must still hold."""
    side = sides[place]
    link = ChainLink(side.tree, target.loosen(side.tree, _is_rounded(side)), result, target, near)
    outcome = _of_link(link)
    if place - 1 not in earlier or target.claim.tolerance:
        return outcome
    previous = target.loosen(sides[place - 1].tree, _is_rounded(sides[place - 1]))
    step = replace(link, derived=previous, near=side.relation == "≈")
    if is_number(sides[place - 1].tree) and not is_number(side.tree):
        step = replace(step, tree=sides[place - 1].tree, claimed=previous, derived=link.claimed)
    if not outcome.holds and previous.box and earlier[place - 1].verdict == "agrees":
        if _of_link(replace(link, derived=Loose(previous.printed), near=False)).holds:
            return Outcome("agrees", (("It carries on the rounding of the side before it.",),))
        return outcome
    is_rough = result.box or "approximate" in (outcome.verdict, earlier[place - 1].verdict)
    stepped = _of_link(step) if outcome.holds and is_rough else outcome
    return outcome if stepped.holds else stepped


def _of_link(link: ChainLink) -> Outcome:
    is_matrix = link.claimed.expr.is_Matrix or link.derived.expr.is_Matrix
    return judge_matrices(link) if is_matrix else link.judge()


def _broken_link(sides: Sequence[Side], place: int) -> Sentence:
    """Names the link that ends at a side. Matrices are too long to repeat."""
    if not place:
        return ("The chain breaks at its start: its first side is not the result.",)
    pair = [side for side in sides[place - 1 : place + 1] if not side.value.is_Matrix]
    shown = joined((as_printed(side.tree) for side in pair), f" {sides[place].relation} ")
    return (f"The first link that breaks is link {place}", *([": ", *shown] if shown else []), ".")


def _unless_vacuous(outcome: Outcome, sides: Sequence[Side], result: Expr, target: Target) -> Outcome:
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


def _terms(tree: Tree) -> Sequence[Tree]:
    return tree.parts if tree.kind == "+" else _terms(tree.parts[0]) if tree.kind in ("-", "in") else [tree]


def _wiped_out(tree: Tree, target: Target) -> Iterator[Tree]:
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
