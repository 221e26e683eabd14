"""From a claim to its verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr

from symstat.derivation.steps import joined
from symstat.errors import InputError
from symstat.limits import checkpoint
from symstat.verification import rounding
from symstat.verification.claims import Claim, printed_text
from symstat.verification.diagnosis import find_slip
from symstat.verification.findings import Outcome, Sentence, worst
from symstat.verification.identity import compare
from symstat.verification.library import Library
from symstat.verification.links import judge_side
from symstat.verification.printed import as_printed
from symstat.verification.reading import Reading, Side, check_euler, read
from symstat.verification.roots import judge_equation
from symstat.verification.target import Target
from symstat.verification.tree import Node, as_text, evaluate


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    outcome: Outcome
    against: str  # in words
    reading: Reading | None = None
    derived: Expr | None = None  # what the formula should be; for an equation, its left side
    is_equation: bool = False
    letters: Mapping[Expr, Expr] = field(default_factory=dict)  # the book's, for our symbols

    @property
    def passed(self) -> bool:
        return self.claim.met_by(self.outcome.verdict)


class _Unreadable(Exception):
    """Stops one claim, where an `InputError` would stop them all."""


@contextmanager
def _reading(what: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = what + str(error)
        raise _Unreadable(message if message.endswith((".", "?")) else message + ".") from None
    except RecursionError:
        raise _Unreadable(what + "its functions are nested too deeply.") from None


def judge_all(claims: Iterable[Claim]) -> list[Judgement]:
    library = Library()
    return [judge(claim, library) for claim in claims]


def judge(claim: Claim, library: Library) -> Judgement:
    checkpoint(f"judging {claim.name}")
    target = Target(claim, library.source(claim))
    against = " of ".join(filter(None, (target.quantity, target.source.name)))
    derived = None if target.derived is None else target.at_lowest(target.derived)
    judgement = Judgement(claim, Outcome("unreadable"), against, derived=derived)
    try:
        with _reading("It cannot be read: "):
            reading = read(printed_text(claim.printed), target.vocabulary, bare_value="value" in claim.keys)
        judgement = replace(judgement, reading=reading)
        if "equals" in claim.keys:
            with _reading("Its 'equals' cannot be read: "):
                other = _one_side(read(printed_text(claim.keys["equals"]), target.vocabulary), reading)
            target.derived, judgement = other.value, replace(judgement, against=as_text(other.tree))
        target.situate([*reading.spellings, *([] if target.derived is None else [target.derived])])
        with _reading("It cannot be judged: "):
            return _judged(replace(judgement, letters=target.letters(reading)), reading, target)
    except _Unreadable as error:
        return replace(judgement, outcome=Outcome("unreadable", ((str(error),),)))


def _one_side(other: Reading, reading: Reading) -> Side:
    check_euler(reading, other)
    if len(other.sides) > 1:
        raise InputError("it is a chain, but should be one formula")
    return other.sides[0]


def _judged(judgement: Judgement, reading: Reading, target: Target) -> Judgement:
    reading = _with_label(reading, target)
    sides, derived = list(reading.sides), target.derived
    judgement = replace(judgement, reading=reading)
    if (equation := target.equation) and derived == equation.unknown:
        sides = _with_critical_loads(reading, target)
        holding = [side.value.has(equation.unknown) for side in sides]
        if (
            len(sides) > 1
            and holding[0]
            and not any(holding[1:])
            and _is_monomial(sides[0].value, equation.unknown)
        ):
            derived = sides.pop(0).value  # kL = 4.493 speaks of the lowest root
        elif any(holding):
            return replace(
                judgement, outcome=_equation(sides, target), derived=_left_side(target), is_equation=True
            )
    sides = [_substituted(side, target.at_lowest) for side in sides]
    outcome, derived = _chain(sides, None if derived is None else target.at_lowest(derived), reading, target)
    return replace(judgement, outcome=outcome, derived=derived)


def _with_label(reading: Reading, target: Target) -> Reading:
    """A first side such as the M of M = Pa is a label too, if that symbol plays no part in the result."""
    first, *others = reading.sides
    if target.derived is None or not others or not first.tree.spelling or not first.value.is_Symbol:
        return reading
    results = [target.derived, target.at_lowest(target.derived)]
    if any(expr.has(first.value) for expr in (*results, *(side.value for side in others))):
        return reading
    return replace(reading, labels=(*reading.labels, first.tree.spelling), sides=tuple(others))


def _is_monomial(expr: Expr, unknown: Expr) -> bool:
    return not any(part.has(unknown) for part in expr.atoms(sympy.Add, sympy.Function))


def _with_critical_loads(reading: Reading, target: Target) -> list[Side]:
    """The sides, in which a load means its critical value if they form an equation without the factor."""
    sides, equation = list(reading.sides), target.equation
    values = [side.value for side in sides]
    if not equation or reading.labels or any(v.is_Matrix or v.has(equation.unknown) for v in values):
        return sides
    is_equation = len(sides) == 2 and compare(values[0], equation.lowest, target.domain).counterexample
    if target.quantity != "equation" and not is_equation:
        return sides
    critical = {load: equation.unknown * load for load in target.source.signed if target.quantity}
    return [_substituted(side, lambda expr: expr.xreplace(critical)) for side in sides]


def _substituted(side: Side, change: Callable[[Expr], Expr]) -> Side:
    names = {node: replace(node, value=change(node.value)) for node in side.tree.walk() if node.spelling}
    return replace(side, tree=side.tree.swap(names), value=change(side.value))


def _equation(sides: list[Side], target: Target) -> Outcome:
    equation = target.equation
    if equation is None or equation.expr is None:
        raise InputError("this model has no characteristic equation in closed form. Claim its factor")
    if len(sides) > 2 or any(side.value.is_Matrix for side in sides):
        raise InputError("a characteristic equation has two sides, or one that equals zero, and no matrix")
    tree = Node("+", (sides[0].tree, *(Node("-", (side.tree,)) for side in sides[1:])))
    outcome = judge_equation(evaluate(tree), equation, target.domain)
    if outcome.holds or outcome.causes:
        return outcome

    def is_right(claimed: Expr) -> bool:
        return judge_equation(claimed, equation, target.domain).holds

    symbols, root = equation.expr.free_symbols - {equation.unknown}, {equation.unknown: equation.lowest}
    slip = find_slip(tree, sympy.S.Zero, symbols, target.domain, root, is_right)
    return replace(outcome, causes=dict([slip])) if slip else outcome


def _left_side(target: Target) -> Expr | None:
    return target.equation and target.equation.expr


def _chain(sides: list[Side], derived: Expr | None, reading: Reading, target: Target) -> tuple[Outcome, Expr]:
    """Each side is held against the result, or else against the first side that is no rounded number.

    So the first side that fails is the far end of the first link that breaks.
    """
    numbered = list(enumerate(sides, 1))
    if derived is None:
        if len(sides) < 2:
            raise InputError(
                "there is nothing to compare it with. Give model and quantity, formula, or equals"
            )
        anchor = next((pair for pair in numbered if not rounding.precision(pair[1].tree, False)), numbered[0])
        numbered.remove(anchor)
        derived = anchor[1].value
    rounded = "value" in target.claim.keys or reading.has_unit
    outcomes = []
    for number, side in numbered:
        outcomes.append(outcome := judge_side(side, derived, target, rounded))
        if not outcome.holds and len(sides) > 1:
            return replace(outcome, findings=(_broken_link(sides, number), *outcome.findings)), derived
    return worst(outcomes), derived


def _broken_link(sides: list[Side], number: int) -> Sentence:
    """Names the link that ends at a side, counted from 1. Matrices are too long to repeat."""
    pair = [side for side in sides[max(number - 2, 0) : number] if not side.value.is_Matrix]
    shown = joined((as_printed(side.tree) for side in pair), " = ")
    if number == 1:
        return ("The chain breaks at its start: its first side is not the result.",)
    return (f"The first link that breaks is link {number - 1}", *([": ", *shown] if shown else []), ".")
