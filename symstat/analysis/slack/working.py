"""Which bars are slack, and the inequalities under which they stay so."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Expr

from symstat.analysis.slack.bars import bars_of, named
from symstat.analysis.slack.solver import SlackResults
from symstat.working.steps import Heading, Step, equation, table, text

_MOST_LISTED = 80
_CRITERION = (
    "The numbers decide which bars are slack. The force in a taut bar must have the sign that the bar can "
    "take. The nodes of a slack bar must not lie further apart than it is long, or, if it takes only "
    "compression, closer together."
)


def slack_steps(results: SlackResults, linear: Sequence[Step], whole: bool) -> list[Step]:
    """The `linear` method's steps, with the inequalities. The `whole` working has the bars' states too."""
    inequalities = list(_inequalities(results))
    if not whole:
        return [*linear, *inequalities, text("The results are then")] if inequalities else list(linear)
    closing = [Heading("Where the results hold"), *inequalities] if inequalities else []
    return [*_states(results), *linear, *closing]


def _states(results: SlackResults) -> Iterator[Step]:
    frame, bars = results.frame, bars_of(results.frame)
    yield Heading("Slack bars")
    yield text(_CRITERION)
    if len(bars) <= _MOST_LISTED:
        members = ((frame.members[bar], "slack" if bar in results.slack else "taut") for bar in bars)
        yield table(["Bar", "Takes only", "State"], ([m.name, m.only, state] for m, state in members))
    if results.slack:
        yield text("In what follows, a slack bar slides at its second node, and so takes no force.")


def _inequalities(results: SlackResults) -> Iterator[Step]:
    bars: dict[Expr, dict[str, list[int]]] = {}
    for bar, state, expr in results.inequalities:
        bars.setdefault(expr, {}).setdefault(state, []).append(bar)
    if not bars:
        return
    short = results.notation.shorten(list(bars))
    yield text("The same bars are slack while")
    for expr, states in zip(short.exprs, bars.values(), strict=True):
        note = "; ".join(f"{named(results.frame, own)} {state}" for state, own in states.items())
        yield equation(expr, 0, relation="≥", note=f"({note})")
    if short.where:
        yield text("where")
        yield from (equation(name, expr) for name, expr in short.where.items())
