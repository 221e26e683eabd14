"""A linear method's results for the bars that the numbers leave taut, and the inequalities that say so."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, Symbol

from symstat.analysis.slack.bars import bars_of, margins, measure, named, released, sense
from symstat.analysis.slack.search import slack_set, undecided
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import InputError, MechanismError, MethodError, listing
from symstat.core.staging.stages import staged_parts, values_of, written_out
from symstat.core.text.expression import X
from symstat.core.text.plain import plain, readable
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import STRAINS, OnMember, SpreadLoad
from symstat.model.quantity import Quantity
from symstat.results.base import Piece, Results

Solve = Callable[[Frame], Results]

_LONGEST_CLEARED = 300  # operations in an inequality that is brought over one denominator
_LONGEST_QUOTED = 120  # characters of one in a message


class Inequality(NamedTuple):
    """While `expr` is not negative, the bar stays as it is."""

    bar: int
    state: str  # "slack" or "taut"
    expr: Expr


class SlackResults(Results):
    """`linear` are the results of the frame in which the `slack` bars slide."""

    def __init__(self, frame: Frame, slack: frozenset[int], solve: Solve) -> None:
        self.slack, self.linear, self._solve = slack, solve(released(frame, slack)), solve
        self.frame = frame if self.linear.frame.symbols else frame.numeric()
        self.exact, self.infinite = self.linear.exact, self.linear.infinite
        self.notation, self._remarks = self.linear.notation, list[str]()

    @property
    def notes(self) -> list[str]:  # type: ignore[override]
        slack = f"{named(self.frame, self.slack)} {'are' if len(self.slack) > 1 else 'is'}"
        note = f"At these numbers {slack if self.slack else 'no bar is'} slack."
        note += " The formulas hold only while the same bars are." if self.inequalities else ""
        note += " Results for different loads must not be added."
        return [*self.linear.notes, *self._remarks, note]

    def remark(self, note: str) -> None:
        self._remarks.append(note)

    @cached_property
    def _margins(self) -> dict[int, Expr]:
        """A rigid bar that is slack with no gap has instead the force that it would take, reversed."""
        members, bars = self.frame.members, bars_of(self.frame)
        shown = self.linear.shown([measure(members[bar], bar in self.slack) for bar in bars])
        found = {bar: sense(members[bar]) * formula.expr for bar, formula in zip(bars, shown, strict=True)}
        for bar in sorted(self.slack):
            if found[bar] == 0 and members[bar].EA is FIXED:
                taut = self._solve(released(self.frame, self.slack - {bar}))
                found[bar] = -sense(members[bar]) * written_out(
                    taut.formula(measure(members[bar], False)).expr
                )
        return found

    def wrong(self) -> list[int]:
        """The bars whose margins are negative at the model's numbers."""
        if not self.exact:
            found = margins(self.frame.numeric(), self.slack)
            least = {bar: found.least_gap if bar in self.slack else found.least_force for bar in found.of}
            return [bar for bar, margin in found.of.items() if margin < -least[bar]]
        values = values_of([Formula("", margin) for margin in self._margins.values()], self.frame.values)
        return [bar for bar, value in zip(self._margins, values, strict=True) if value and value < 0]

    @cached_property
    def inequalities(self) -> list[Inequality]:
        """Those that other numbers could break."""
        if not self.frame.symbols:
            return []
        cleared = {bar: _cleared(margin, self.frame) for bar, margin in self._margins.items()}
        return [
            Inequality(bar, "slack" if bar in self.slack else "taut", expr)
            for bar, expr in cleared.items()
            if expr.free_symbols
        ]

    @cached_property
    def _conditions(self) -> tuple[Condition, ...]:
        found: dict[Expr, Condition] = {}
        for bar, state, expr in self.inequalities:
            otherwise = f"it was derived with bar {self.frame.members[bar].name} {state}"
            short = not any(staged_parts(expr)) and len(text := readable(expr, exact=True)) <= _LONGEST_QUOTED
            otherwise += f", which needs {text} >= 0" if short else ", as that is at [values]"
            found.setdefault(expr, Condition(expr, ">=", otherwise, by_values=True, essential=True))
        return tuple(found.values())

    def _limited(self, formula: Formula) -> Formula:
        return replace(formula, conditions=(*formula.conditions, *self._conditions))

    def formula(self, quantity: Quantity) -> Formula:
        return self._limited(self.linear.formula(quantity))

    def at_hand(self, quantity: Quantity) -> Formula:
        return self._limited(self.linear.at_hand(quantity))

    def shown(self, quantities: Sequence[Quantity]) -> list[Formula]:
        return list(map(self._limited, self.linear.shown(quantities)))

    @property
    def worked(self) -> Results:
        return self.linear.worked

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        return self.linear.pieces(kind, member, values)

    def details(self) -> dict[str, object]:
        members, short = (
            self.frame.members,
            self.notation.shorten([found.expr for found in self.inequalities]),
        )
        inequalities = [
            {"bar": list(members[found.bar].nodes), "state": found.state, "short": plain(expr)}
            for found, expr in zip(self.inequalities, short.exprs, strict=True)
        ]
        bars = [list(members[bar].nodes) for bar in sorted(self.slack)]
        where = [{"name": name.name, "expr": plain(expr)} for name, expr in short.where.items()]
        return self.linear.details() | {"slack": {"bars": bars, "inequalities": inequalities, "where": where}}


def solve(frame: Frame, by_method: Solve) -> Results:
    """The results `by_method`, which is linear, of any frame."""
    if not bars_of(frame):
        return by_method(frame)
    _require_decidable(frame)
    slack, seen = slack_set(frame.numeric()), set[frozenset[int]]()
    results = SlackResults(frame, slack, by_method)
    while wrong := results.wrong():  # by less than floating point shows, or since a bar is rigid
        seen.add(results.slack)
        if (slack := results.slack ^ {wrong[0]}) in seen:
            raise undecided(frame)
        try:
            results = SlackResults(frame, slack, by_method)
        except (MechanismError, InputError):
            raise undecided(frame) from None
    return results


def refuse(frame: Frame, analysis: str, advice: str) -> None:
    """For what adds up the effects of loads, if a bar can go slack."""
    for member in (frame.members[bar] for bar in bars_of(frame)):
        cause = f"bar {member.name} can go slack, so the effects of loads do not add up, as {analysis} needs"
        raise member.place.error(cause, MethodError, advice)


def _require_decidable(frame: Frame) -> None:
    for load in frame.loads:
        strains = isinstance(load, SpreadLoad) and load.kind.effect in STRAINS
        if isinstance(load, OnMember) and (member := frame.members[load.member]).only and not strains:
            cause = f"bar {member.name} can go slack, so it takes no force between its ends"
            raise load.place.error(cause, MethodError, "Put the load on its nodes")
    if missing := sorted(frame.symbols - frame.values.keys(), key=str):
        cause = f"numbers decide which bars are slack, and there is none for {listing(missing)}"
        raise frame.place.error(cause, InputError, "Give them in [values]: the results stay symbolic")


def _cleared(margin: Expr, frame: Frame) -> Expr:
    """The margin over one denominator, less the factors that are certainly positive."""
    if any(staged_parts(margin)) or sympy.count_ops(margin) > _LONGEST_CLEARED:
        return margin
    signs = {symbol: Dummy(positive=True) for symbol in frame.positive - {X}}
    factors = sympy.Mul.make_args(sympy.factor_terms(sympy.together(margin)))
    return sympy.Mul(*(factor for factor in factors if not factor.xreplace(signs).is_positive))
