"""From a claim to its verdict."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.verification.claims import SIGNS, Claim, printed_text
from symstat.verification.findings import Outcome, Sentence, listed, undecided, worst
from symstat.verification.judging import qualifiers, units
from symstat.verification.judging.chain import check_denominators, check_integrals, judge_chain
from symstat.verification.judging.equations import judge_sides, substituted, with_critical_loads
from symstat.verification.judging.qualifiers import Assertion
from symstat.verification.library import Library
from symstat.verification.numeric import guarded, is_inexact, unguarded
from symstat.verification.reading.labels import LeftName
from symstat.verification.reading.names import Spelling, UndeclaredLetter, as_key
from symstat.verification.reading.reader import Reading, Side, check_together, read, read_stiffness
from symstat.verification.reading.tree import (
    Tree,
    as_text,
    constant,
    evaluate,
    free_symbols,
    has_unit,
    is_number,
)
from symstat.verification.recall import NamedResult, Recall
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
    named: Mapping[Spelling, NamedResult] = field(default_factory=dict)  # what its labels now stand for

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
    library, recall, judgements = Library(), Recall(), []
    for claim in claims:
        judgements.append(judgement := judge(claim, library, recall.mentioned(claim)))
        for name, result in judgement.named.items():
            recall.keep(name, result)
    return judgements


def judge(claim: Claim, library: Library, named: Mapping[Spelling, NamedResult] | None = None) -> Judgement:
    checkpoint(f"judging {claim.name}")
    if claim.fault:
        return Judgement(
            claim, Outcome("unreadable", ((f"It cannot be read: {claim.fault.rstrip('.')}.",),)), ""
        )
    judgements = [_judge_one(each, library, named or {}) for each in claim.alternatives()]
    judgement = _of_both_signs(claim, judgements) if judgements[1:] else judgements[0]
    return _noting(replace(judgement, claim=claim), [(note,) for note in claim.notes])


def _noting(judgement: Judgement, notes: Iterable[Sentence]) -> Judgement:
    findings = (*judgement.outcome.findings, *notes)
    return replace(judgement, outcome=replace(judgement.outcome, findings=findings))


def _weakest(judgements: list[Judgement]) -> Judgement:
    outcome = worst([judgement.outcome for judgement in judgements])
    first = next(judgement for judgement in judgements if judgement.outcome.verdict == outcome.verdict)
    return replace(first, outcome=outcome) if outcome.holds else first


def _of_both_signs(claim: Claim, both: list[Judgement]) -> Judgement:
    """Both must hold. One result cannot be both, so against that a formula that holds once is not refuted."""
    judgement, text = replace(_weakest(both), named={}), str(claim.printed.value)
    if judgement.outcome.verdict == "unreadable" or not SIGNS.search(text + str(claim.written(["equals"]))):
        return judgement
    if judgement.outcome.holds:
        return _noting(
            judgement, [("It holds with its upper signs, which are shown, and with its lower ones.",)]
        )
    signs = "lower" if both[0].outcome.holds else "upper"
    is_single = both[0].against == both[1].against != ""
    if is_single and any(each.outcome.holds for each in both):
        why = f"it is not the result with its {signs} signs, but is with the others. Give two quantities"
        return replace(judgement, outcome=undecided(why))
    if re.search(r"[0-9]\s*(?:\\pm|±)\s*[0-9.]", text) and is_single:
        return replace(judgement, outcome=undecided("its ± may be a tolerance. Give that as tolerance"))
    return _noting(judgement, [(f"This is with its {signs} signs.",)])


def _judge_one(claim: Claim, library: Library, named: Mapping[Spelling, NamedResult]) -> Judgement:
    """A chain that only inherits its model may be plain algebra, if each new letter is on two sides."""
    try:
        target = Target(claim, library.source(claim), named)
        judgement = _against(target)
    except Underivable as error:
        return Judgement(claim, Outcome("undecided", ((f"The result cannot be derived: {error}",),)), "")
    is_inherited = claim.inherited & {("model", ""), ("beam", "")}
    if judgement.reading or target.derived is not None or not is_inherited:
        return judgement
    algebra = _against(Target(claim, target.source, named, open=True))
    sides = (
        [free_symbols(side.tree) - target.symbols for side in algebra.reading.sides]
        if algebra.reading
        else []
    )
    is_closed = sides[1:] and all(sum(s in side for side in sides) > 1 for s in set().union(*sides))
    return algebra if is_closed or algebra.outcome.holds else judgement


def _against(target: Target) -> Judgement:
    claim = target.claim
    against = " of ".join(filter(None, (target.quantity, target.source.name)))
    derived = None if target.derived is None else unguarded(target.at_lowest(target.derived))
    judgement = Judgement(claim, Outcome("unreadable"), against, derived=derived)
    try:
        with _reading("It cannot be read"):
            reading = _read(target)
        others = []
        if "equals" in claim.keys:
            with _reading("Its 'equals' cannot be read"):
                others = [other := read(printed_text(claim.keys["equals"]), target.vocabulary)]
                if len(other.sides) > 1:
                    raise InputError("it is a chain, but should be one formula")
                if other.orders or other.places or other.direction:
                    raise InputError("a range, a place or a direction is read only after the formula itself")
            judgement = replace(judgement, against=other.text)
        with _reading("It cannot be read"):
            check_together(reading, *others)
        judgement, equals = replace(judgement, reading=reading), tuple(other.sides[0] for other in others)
        notes = target.adopt(name for each in (reading, *others) for name in each.met)
        named = [value for each in (reading, *others) for value in each.spellings]
        named += [
            *(side.value for side in (*equals, *reading.sides)),
            *(evaluate(v) for _, v in reading.places),
        ]
        target.situate([*named, *([] if target.derived is None else [target.derived])])
        with _reading("It cannot be judged"):
            judgement = replace(judgement, letters=target.letters(reading))
            result = equals[0].value if equals else target.derived
            claimed = Assertion(_with_label(reading, target, result), equals, target, tuple(notes))
            return _as_meant(judgement, claimed)
    except _Unreadable as error:
        return replace(judgement, outcome=Outcome("unreadable", ((str(error),),)))


def _read(target: Target) -> Reading:
    """If one letter and one symbol of the result are left over, and fit, the error proposes the rename."""
    text, bare = printed_text(target.claim.printed), "value" in target.claim.keys
    try:
        return read(text, target.vocabulary, bare_value=bare, around=target.around)
    except UndeclaredLetter as error:
        symbols = set() if target.derived is None else target.derived.free_symbols
        for symbol in sorted(symbols, key=str) if len(symbols) < 20 else ():
            with suppress(InputError):
                vocabulary = target.vocabulary.including({error.spelling: symbol})
                reading = read(text, vocabulary, around=target.around)
                others = (
                    vocabulary[name].free_symbols
                    for name in reading.met - {error.spelling}
                    if name in vocabulary
                )
                if symbols - set().union(*others) == {symbol} and target.fits(reading.sides[0].value):
                    advice = f'If it is {symbol}, give rename = {{ {as_key(error.spelling)} = "{symbol}" }}'
                    raise _Unreadable(InputError(error.cause, "It cannot be read", advice)) from None
        raise


def _as_meant(judgement: Judgement, claimed: Assertion) -> Judgement:
    """The first of its meanings in which it holds, or else the first of all."""
    judged = []
    for meant in qualifiers.meanings(claimed):
        each = [_of_case(judgement, case) for case in qualifiers.cases(meant)]
        judged.append(_noting(replace(_weakest(each), reading=claimed.reading), meant.notes))
        if judged[-1].outcome.holds:
            break
    chosen = judged[-1] if judged[-1].outcome.holds else judged[0]
    return replace(chosen, named=dict(_named(chosen, claimed))) if chosen.claim.is_marked else chosen


def _of_case(judgement: Judgement, case: Assertion) -> Judgement:
    target, source = copy(case.target), case.target.source
    if source.only_at_values and (target.quantity or any(is_inexact(side.value) for side in case.sides)):
        if any(free_symbols(side.tree) & source.symbols for side in case.sides):
            return replace(judgement, outcome=undecided("its method gives numbers only, and no closed form"))
        judged = _in_brackets(judgement, case.reading, list(case.equals), target)
        return _noting(judged, [("It is judged only at ", *listed(source.values), ".")])
    judged = _in_brackets(judgement, case.reading, list(case.equals), target)
    return judged if judged.outcome.holds else _noting(judged, case.notes)


def _named(judgement: Judgement, claimed: Assertion) -> Iterator[tuple[Spelling, NamedResult]]:
    """A label stands for the right result from here on. That of a mere chain, only if the chain holds."""
    target, reading, value = claimed.target, claimed.reading, judgement.derived
    if (
        value is None
        or value.is_Matrix
        or judgement.is_equation
        or any(n.is_magnitude for n in reading.labels)
    ):
        return
    nodes = [node for side in claimed.sides for node in side.tree.walk()]
    if target.derived is None and (
        not judgement.outcome.holds or any(n.kind in ("unit", "cases") for n in nodes)
    ):
        return
    for label in (label for label in reading.labels if label.is_plain and label.argument in ((), ("x",))):
        with suppress(InputError):
            scale = evaluate(read_stiffness(label, target.vocabulary)) if label.stiffness else 1
            is_function, is_value = bool(label.argument) or value.has(X), is_number(reading.sides[-1].tree)
            if not (label.argument and reading.places):
                result = guarded(value) / scale
                yield (
                    label.name,
                    NamedResult(result, tuple(target.conditions), target.claim, is_function, is_value),
                )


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
        check_integrals(side.tree, target.domain)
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
    return _noting(judgement, (*notes, *target.provisos()))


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


def _with_label(reading: Reading, target: Target, result: Expr | None) -> Reading:
    """A first side such as the M of M = Pa is a label too, if that symbol plays no part in the result.

    Where nothing is declared, so are the letters of FEM_AB or v^I.
    """
    first, *others = reading.sides
    results = [] if result is None else [result, target.at_lowest(result)]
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
    return replace(reading, labels=(*reading.labels, LeftName(label, 0, "=", False)), sides=tuple(others))


def _is_word(tree: Tree) -> bool:
    """Whether it is made of undeclared letters and their superscripts."""
    if tree.kind == "^":
        return _is_word(tree.parts[0]) and tree.parts[1].kind in ("name", "number")
    return (
        all(map(_is_word, tree.parts)) if tree.kind == "*" else tree.kind == "name" and tree.value.is_Symbol
    )


def _is_monomial(expr: Expr, unknown: Expr) -> bool:
    return not any(part.has(unknown) for part in expr.atoms(sympy.Add, sympy.Function))
