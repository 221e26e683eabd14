"""From a claim to its verdict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.verification.claims import Claim, printed_text
from symstat.verification.findings import Outcome, Sentence
from symstat.verification.judging import units
from symstat.verification.judging.chain import check_denominators, judge_chain
from symstat.verification.judging.equations import judge_sides, substituted, with_critical_loads
from symstat.verification.library import Library
from symstat.verification.numeric import unguarded
from symstat.verification.reading.names import Spelling
from symstat.verification.reading.reader import Reading, Side, check_together, read
from symstat.verification.reading.tree import Tree, as_text, constant, evaluate, has_unit
from symstat.verification.sources import Underivable
from symstat.verification.target import Target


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
def _reading(what: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _Unreadable(error.at(what)) from None
    except RecursionError:
        raise _Unreadable(InputError("its functions are nested too deeply", what)) from None


def judge_all(claims: Iterable[Claim]) -> list[Judgement]:
    library = Library()
    return [judge(claim, library) for claim in claims]


def judge(claim: Claim, library: Library) -> Judgement:
    checkpoint(f"judging {claim.name}")
    try:
        target = Target(claim, library.source(claim))
    except Underivable as error:
        return Judgement(claim, Outcome("undecided", ((f"The result cannot be derived: {error}",),)), "")
    against = " of ".join(filter(None, (target.quantity, target.source.name)))
    derived = None if target.derived is None else unguarded(target.at_lowest(target.derived))
    judgement = Judgement(claim, Outcome("unreadable"), against, derived=derived)
    try:
        with _reading("It cannot be read"):
            reading = read(printed_text(claim.printed), target.vocabulary, bare_value="value" in claim.keys)
        others = []
        if "equals" in claim.keys:
            with _reading("Its 'equals' cannot be read"):
                others = [read(printed_text(claim.keys["equals"]), target.vocabulary)]
                if len(others[0].sides) > 1:
                    raise InputError("it is a chain, but should be one formula")
            target.derived, judgement = others[0].sides[0].value, replace(judgement, against=others[0].text)
        with _reading("It cannot be read"):
            check_together(reading, *others)
        judgement = replace(judgement, reading=reading)
        named = [value for each in (reading, *others) for value in each.spellings]
        target.situate([*named, *([] if target.derived is None else [target.derived])])
        with _reading("It cannot be judged"):
            judgement = replace(judgement, letters=target.letters(reading))
            return _in_brackets(judgement, _with_label(reading, target), [o.sides[0] for o in others], target)
    except _Unreadable as error:
        return replace(judgement, outcome=Outcome("unreadable", ((str(error),),)))


def _in_brackets(judgement: Judgement, reading: Reading, equals: list[Side], target: Target) -> Judgement:
    """[x - a] is taken for Macaulay's bracket and [a - x] is not. To hold only otherwise is ambiguous."""
    sides, other = [*equals, *reading.sides], {}
    for node in (node for side in sides for node in side.tree.walk() if node.text in ("[", r"\{")):
        is_plain = node.kind == "+"
        other[node] = Tree("macaulay", (node, constant(sympy.S.One))) if is_plain else replace(node, kind="^")
    judged = _in_units(judgement, reading, equals, target)
    if judged.outcome.holds or not other:
        return judged
    trees = [side.tree.swap(other) for side in sides]
    plain = [replace(side, tree=tree, value=evaluate(tree)) for side, tree in zip(sides, trees, strict=True)]
    reading = replace(reading, sides=tuple(plain[len(equals) :]))
    if _in_units(judgement, reading, plain[: len(equals)], target).outcome.holds:
        raise InputError(
            f"[{as_text(next(iter(other.values())).parts[0])}] is ambiguous: whether the claim holds depends "
            r"on whether it is Macaulay's bracket. Write ( ) or \langle \rangle"
        )
    return judged


def _in_units(judgement: Judgement, reading: Reading, equals: list[Side], target: Target) -> Judgement:
    """Units are checked and converted first, and then play no further part."""
    judgement, sides = replace(judgement, reading=reading), [*equals, *reading.sides]
    notes: list[Sentence] = []
    for side in sides:
        check_denominators(side.tree, target.domain)
    if any(has_unit(side.tree) for side in sides):
        try:
            sides, notes, target.guessed_units = units.convert(
                sides, target.source.units, target.dimension(), target.dimension
            )
        except units.Mismatch as mismatch:
            causes = {"dimension": ("units of different dimension.",)}
            return replace(judgement, outcome=Outcome("refuted", (mismatch.args,), causes))
    target.derived = sides[0].value if equals else target.derived
    judgement = _judged(judgement, replace(reading, sides=tuple(sides[len(equals) :])), target)
    findings = (*judgement.outcome.findings, *notes, *target.provisos())
    return replace(judgement, outcome=replace(judgement.outcome, findings=findings))


def _judged(judgement: Judgement, reading: Reading, target: Target) -> Judgement:
    sides, derived = list(reading.sides), target.derived
    is_labelled = bool(reading.labels)
    if (equation := target.equation) and derived == equation.unknown:
        sides = with_critical_loads(reading, target)
        holding = [side.value.has(equation.unknown) for side in sides]
        leads = len(sides) > 1 and holding[0] and not any(holding[1:])
        if leads and _is_monomial(sides[0].value, equation.unknown):
            derived, is_labelled = sides.pop(0).value, True  # kL = 4.493 speaks of the lowest root
        elif any(holding):
            outcome = judge_sides(sides, target)
            return replace(judgement, outcome=outcome, derived=equation.expr, is_equation=True)
    sides = [substituted(side, target.at_lowest) for side in sides]
    derived = None if derived is None else target.at_lowest(derived)
    outcome, derived = judge_chain(sides, derived, target, is_labelled)
    return replace(judgement, outcome=outcome, derived=unguarded(derived))


def _with_label(reading: Reading, target: Target) -> Reading:
    """A first side such as the M of M = Pa is a label too, if that symbol plays no part in the result.

    Where nothing is declared, so are the letters of FEM_AB or v^I.
    """
    first, *others = reading.sides
    results = [] if target.derived is None else [target.derived, target.at_lowest(target.derived)]
    is_name = first.tree.spelling and first.value.is_Symbol
    is_word = (
        not target.source.declares
        and not is_name
        and _is_word(first.tree)
        and first.value.free_symbols.isdisjoint({*target.values, *map(Symbol, target.vocabulary.words)})
    )
    if not others or not (results or others[1:]) or not (is_word or (is_name and results)):
        return reading
    if any(expr.has(*first.value.free_symbols) for expr in (*results, *(side.value for side in others))):
        return reading
    label = first.tree.spelling or Spelling(as_text(first.tree).replace("**", "^").replace("*", ""))
    return replace(reading, labels=(*reading.labels, label), sides=tuple(others))


def _is_word(tree: Tree) -> bool:
    """Whether it is made of undeclared letters and their superscripts."""
    if tree.kind == "^":
        return _is_word(tree.parts[0]) and tree.parts[1].kind in ("name", "number")
    return (
        all(map(_is_word, tree.parts)) if tree.kind == "*" else tree.kind == "name" and tree.value.is_Symbol
    )


def _is_monomial(expr: Expr, unknown: Expr) -> bool:
    return not any(part.has(unknown) for part in expr.atoms(sympy.Add, sympy.Function))
