"""What the judging of a formula finds, as sentences that hold the very expressions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import mpmath
from sympy import Expr, Symbol

from symstat.derivation.steps import Inline, joined
from symstat.verification.numeric import Real

Sentence = tuple[Inline, ...]

VERDICTS = ("proved", "agrees", "approximate", "refuted", "unreadable")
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
    pairs = [(symbol, " = ", _short(point[symbol])) for symbol in sorted(point, key=str)]
    return [part for pair in joined(pairs) for part in (pair if isinstance(pair, tuple) else (pair,))]


def _short(value: Expr) -> Inline:
    return float(value) if value.is_Rational and (value.q > 12 or abs(value) > 1e6) else value


def shown(*values: Real) -> list[str]:
    """Numbers to six digits, or to as many as it takes to tell them apart."""
    for digits in (6, 9, 12, 18, 30, 55):
        texts = [
            mpmath.nstr(value, digits, min_fixed=-5, max_fixed=digits).removesuffix(".0") for value in values
        ]
        if len(set(texts)) == len(texts):
            break
    return texts


def percent(share: Real) -> str:
    return f"{float(100 * abs(share)):.3g}%" if abs(share) < 10 else "more than 1000%"
