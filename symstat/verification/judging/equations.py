"""A claim that is a characteristic equation: its loads, its rounding and its likely slip."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import sympy
from sympy import Expr

from symstat.core.errors import InputError
from symstat.verification.findings import Outcome, undecided
from symstat.verification.judging import rounding
from symstat.verification.judging.diagnosis import find_slip
from symstat.verification.proving.identity import compare
from symstat.verification.proving.roots import judge_equation
from symstat.verification.reading.reader import Reading, Side
from symstat.verification.reading.tree import Tree, evaluate
from symstat.verification.target import Target


def with_critical_loads(reading: Reading, target: Target) -> list[Side]:
    """The sides, in which a load means its critical value if they form an equation without the factor."""
    sides, equation = list(reading.sides), target.equation
    values = [side.value for side in sides]
    if not equation or reading.labels or any(v.is_Matrix or v.has(equation.unknown) for v in values):
        return sides
    is_equation = len(sides) == 2 and compare(values[0], equation.lowest, target.domain).counterexample
    if target.quantity != "equation" and not is_equation:
        return sides
    critical = {load: equation.unknown * load for load in target.source.signed if target.quantity}
    return [substituted(side, lambda expr: expr.xreplace(critical)) for side in sides]


def substituted(side: Side, change: Callable[[Expr], Expr]) -> Side:
    names = {node: replace(node, value=change(node.value)) for node in side.tree.walk() if node.spelling}
    return replace(side, tree=side.tree.swap(names), value=change(side.value))


def judge_sides(sides: list[Side], target: Target) -> Outcome:
    equation = target.equation
    assert equation is not None
    if len(sides) > 2 or any(side.value.is_Matrix for side in sides):
        raise InputError("a characteristic equation has two sides, or one that equals zero, and no matrix")
    tree = Tree("+", (sides[0].tree, *(Tree("-", (side.tree,)) for side in sides[1:])))
    outcome = judge_equation(evaluate(tree), equation, target.domain)
    if outcome.holds or outcome.causes or equation.expr is None:
        return outcome

    def is_right(claimed: Expr) -> bool:
        return judge_equation(claimed, equation, target.domain, only_if_proved=True).holds

    if (loose := target.loosen(tree)).box:
        numbers = rounding.constants(equation.expr)
        numbers |= {a / b for a in numbers for b in numbers} if len(numbers) < 20 else set()
        if any(map(is_right, rounding.exact_readings(loose, numbers))):
            return Outcome("agrees", (("It is the true equation to its printed digits.",),))
        at_lowest = replace(loose, expr=target.at_lowest(loose.expr))
        printed = replace(at_lowest, expr=at_lowest.printed, box={})
        points = list(target.domain.points(4))
        if not all(rounding.reaches_zero(printed, point) for point in points) and all(
            rounding.reaches_zero(at_lowest, point) is not False for point in points
        ):
            return undecided("its printed digits allow the lowest root, but it is not the true equation")
    if outcome.verdict != "refuted":
        return outcome
    symbols, root = equation.expr.free_symbols - {equation.unknown}, {equation.unknown: equation.lowest}
    slip = find_slip(
        tree, sympy.S.Zero, symbols, target.domain, root, dict(outcome.counterexample or {}), is_right
    )
    return replace(outcome, causes=dict([slip])) if slip else outcome
