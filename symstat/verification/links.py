"""Judge one side of a formula against the result that it should equal."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from sympy import Expr, ImmutableMatrix, S

from symstat.errors import InputError, listing
from symstat.text.arithmetic import substitute
from symstat.verification import diagnosis, numeric, rounding
from symstat.verification.approximation import judge_range
from symstat.verification.findings import Outcome, Sentence, listed, percent, shown, worst
from symstat.verification.identity import Counterexample, compare
from symstat.verification.reading import Side
from symstat.verification.target import Target
from symstat.verification.tree import Node, as_text, constant, evaluate

PROVED = Outcome("proved")
_MOST_FLIPPED = 10  # rows of a matrix in which every choice of senses is tried


def judge_side(side: Side, derived: Expr, target: Target, rounded: bool) -> Outcome:
    """With `rounded`, a whole number too is judged to its printed digits."""
    for below in (node.parts[1] for node in side.tree.walk() if node.kind == "/"):
        is_sum = any(node.kind == "+" for node in below.walk())
        if is_sum and compare(evaluate(below), S.Zero, target.domain).proved:
            raise InputError(f"it divides by {as_text(below)}, which is zero")
    if side.value.is_Matrix or derived.is_Matrix:
        return _matrices(side, derived, target)
    return _scalars(
        side.tree, side.value, target.domain.settle(derived), target, rounded or side.relation == "≈"
    )


def _scalars(
    tree: Node, claimed: Expr, derived: Expr, target: Target, rounded: bool, explain: bool = True
) -> Outcome:
    is_number = not any(node.value.free_symbols for node in tree.walk() if node.value is not None)
    is_value = "value" in target.claim.keys
    comparison = compare(claimed, derived, target.domain)
    if comparison.proved and not (is_value and rounding.precision(tree, True)):
        return PROVED
    if is_number and not target.spans:
        if derived.free_symbols <= target.values.keys():
            return _number(tree, claimed, derived, target, rounded)
        if is_value and comparison.counterexample and not _is_constant(derived, target):
            missing = listing(sorted(derived.free_symbols - target.values.keys(), key=str))
            raise InputError(f"a value cannot be judged without numbers for {missing}. Give them in values")
        if _is_constant(derived, target):
            return _number(tree, claimed, derived.xreplace(next(target.domain.points(1))), target, rounded)
    if not (example := comparison.counterexample):
        if not comparison.points:
            raise InputError("it has no real value at any point tried")
        inexact = numeric.is_inexact(derived)
        why = "the result is known only numerically" if inexact else "no proof was found"
        return Outcome("agrees", ((f"It holds at the {comparison.points} points tried, but {why}.",),))
    tolerance = target.claim.tolerance
    if tolerance and not target.spans:
        if tolerance.relative and derived != 0 and _is_constant(claimed / derived, target):
            ratio = (claimed / derived).xreplace(next(target.domain.points(1)))
            near = rounding.judge_number(ratio, S.One, None, tolerance)
            finding = f"It is off by {percent(near.error)} everywhere; the tolerance is {tolerance}."
            return replace(near, findings=((finding,),), counterexample=None if near.holds else example.point)
        raise InputError(
            'an approximation needs its range as well as a tolerance: range = { a = [0, "l/2"] }'
        )
    if not tolerance and (fitted := rounding.rounded_coefficients(tree, derived, target.domain)):
        return fitted
    outcome = Outcome("refuted", (_disproof(example),), counterexample=example.point)
    if target.spans:
        ranged = judge_range(claimed, derived, target.spans, tolerance, target.wide, target.values)
        if tolerance:
            return ranged
        outcome = replace(outcome, findings=outcome.findings + ranged.findings, error=ranged.error)
    if not explain:
        return outcome
    return replace(
        outcome, causes=diagnosis.causes(tree, claimed, derived, target.domain, target.source.roles())
    )


def _is_constant(derived: Expr, target: Target) -> bool:
    """Whether its symbols cancel, as they do in a ratio of two moments."""
    value = numeric.at(derived, point := next(target.domain.points(1)))
    return value is not None and not compare(derived.xreplace(point), derived, target.domain).counterexample


def _number(tree: Node, claimed: Expr, derived: Expr, target: Target, rounded: bool) -> Outcome:
    values = {symbol: target.values[symbol] for symbol in derived.free_symbols}
    for condition in target.domain.conditions if values else ():
        if condition.broken(target.values):
            raise InputError(f"the result has no value at these numbers: {condition.otherwise}")
    half_place = rounding.precision(tree, rounded)
    outcome = rounding.judge_number(claimed, substitute(derived, values), half_place, target.claim.tolerance)
    if not values:
        return outcome
    where: Sentence = ("It is judged only at ", *listed(values), ".")
    return replace(
        outcome, findings=(*outcome.findings, where), counterexample=None if outcome.holds else values
    )


def _disproof(example: Counterexample) -> Sentence:
    where = ("At ", *listed(example.point), " it") if example.point else ("It",)
    if example.claimed is None:
        return (*where, f" has no real value, but should be {shown(example.derived)[0]}.")
    claimed, derived = shown(example.claimed, example.derived)
    return (*where, f" gives {claimed}, but should give {derived}.")


def _matrices(side: Side, derived: Expr, target: Target) -> Outcome:
    claimed = side.value
    shapes = [
        "a {}×{} matrix".format(*m.shape) if m.is_Matrix else "a single formula" for m in (claimed, derived)
    ]
    if shapes[0] != shapes[1]:
        return Outcome("refuted", ((f"It is {shapes[0]}, but should be {shapes[1]}.",),))
    outcomes = {}
    for i, j in product(*map(range, claimed.shape)):
        tree = side.tree.parts[i].parts[j] if side.tree.kind == "matrix" else constant(claimed[i, j])
        outcomes[i, j] = _scalars(tree, claimed[i, j], derived[i, j], target, rounded=False, explain=False)
    wrong = [place for place, outcome in outcomes.items() if not outcome.holds]
    if not wrong:
        return worst(list(outcomes.values()))
    names = {(i, j): f"({i + 1},{j + 1})" for i, j in wrong}
    count = "The wrong entry is" if len(wrong) == 1 else f"The {len(wrong)} wrong entries are"
    findings: list[Sentence] = [(f"{count} {', '.join(names.values())}, by row and column.",)]
    findings += [(f"Entry {names[p]} is ", claimed[p], ", but should be ", derived[p], ".") for p in wrong]
    first = outcomes[wrong[0]]
    findings += [(f"Entry {names[wrong[0]]}: ", *first.findings[0])]
    return Outcome(
        "refuted", tuple(findings), _matrix_causes(claimed, derived, wrong, target), first.counterexample
    )


def _matrix_causes(
    claimed: ImmutableMatrix, derived: ImmutableMatrix, wrong: list[tuple[int, int]], target: Target
) -> dict[str, Sentence]:
    def same(a: Expr, b: Expr) -> bool:
        return not compare(a, b, target.domain).counterexample

    causes: dict[str, Sentence] = {}
    filled = [(i, j) for i, j in product(*map(range, derived.shape)) if derived[i, j] != 0]
    if all(same(-claimed[place], derived[place]) for place in wrong):
        causes["term"] = ("wrong signs: each wrong entry is right in size.",)
        if wrong == filled:
            return dict([diagnosis.OPPOSITE])
        for senses in (
            product((1, -1), repeat=derived.rows)
            if derived.is_square and derived.rows <= _MOST_FLIPPED
            else ()
        ):
            if 2 * senses.count(-1) <= len(senses) and wrong == [
                (i, j) for i, j in filled if senses[i] != senses[j]
            ]:
                dofs = [sense * (index + 1) for index, sense in enumerate(senses)]
                return {
                    "sign": (
                        f"the opposite sign convention for some displacements: it holds with dofs = {dofs}.",
                    )
                }
    elif len(wrong) == 1:
        (place,) = wrong
        causes = diagnosis.causes(
            constant(claimed[place]), claimed[place], derived[place], target.domain, target.source.roles()
        )
    if derived.is_square and any(
        same(derived[i, j], derived[j, i]) and not same(claimed[i, j], claimed[j, i]) for i, j in wrong
    ):
        causes["symmetry"] = ("it is not symmetric, so no sign convention can make it right.",)
    return causes
