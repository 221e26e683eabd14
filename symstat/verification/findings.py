"""What the judging of a formula finds, as sentences that hold the very expressions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import mpmath
from flint import arb
from sympy import Expr, Symbol

from symstat.core.text.digits import DIGITS, as_typed
from symstat.working.steps import Inline, assigned

Sentence = tuple[Inline, ...]

VERDICTS = ("proved", "agrees", "approximate", "undecided", "refuted", "unreadable")
"""From the best to the worst."""
HOLDING = VERDICTS[:3]


@dataclass(frozen=True)
class Outcome:
    verdict: str
    findings: tuple[Sentence, ...] = ()
    causes: Mapping[str, Sentence] = field(default_factory=dict)  # by kind, the likeliest first
    counterexample: Mapping[Symbol, Expr] | None = None
    error: float | None = None  # the worst relative error of a number or an approximation

    @property
    def holds(self) -> bool:
        return self.verdict in HOLDING


def worst(outcomes: list[Outcome]) -> Outcome:
    """The weakest of several outcomes, with the findings of all that are as weak."""
    last = max(outcomes, key=lambda outcome: (VERDICTS.index(outcome.verdict), outcome.error or 0))
    findings = (
        finding for outcome in outcomes if outcome.verdict == last.verdict for finding in outcome.findings
    )
    return Outcome(last.verdict, tuple(dict.fromkeys(findings)), last.causes, last.counterexample, last.error)


def listed(point: Mapping[Symbol, Expr]) -> list[Inline]:
    """a = 1, l = 2"""
    return assigned((symbol, as_typed(point[symbol])) for symbol in sorted(point, key=str))


def undecided(*why: Inline) -> Outcome:
    return Outcome("undecided", (("It is neither shown to hold nor to fail: ", *why, "."),))


def shown(*values: arb) -> list[str]:
    """Numbers to six digits, or to as many as it takes to tell them apart."""
    with mpmath.workdps(60):
        pairs = (map(int, value.mid().man_exp()) for value in values)
        numbers = [mpmath.mpf(0 if v.contains(0) else tuple(p)) for v, p in zip(values, pairs, strict=True)]
    for digits in (DIGITS, 9, 12, 18, 30, 55):
        texts = [mpmath.nstr(n, digits, min_fixed=-5, max_fixed=digits).removesuffix(".0") for n in numbers]
        if len(set(texts)) == len(texts):
            break
    return texts
