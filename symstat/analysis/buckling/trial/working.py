"""The energy quotient of a trial shape as steps."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr

from symstat.analysis.buckling.trial.quotient import EnergyQuotient
from symstat.analysis.buckling.trial.reader import parameters_of
from symstat.core.errors import listing
from symstat.core.text.digits import as_typed, percent, rounded
from symstat.model.frame import FIXED, Frame
from symstat.working.steps import Step, Words, assigned, equation, label, sentence, text

BOUND = "The quotient is an upper bound of the lowest critical factor, so it errs on the unsafe side."


def steps(found: EnergyQuotient, frame: Frame, factor: Expr, worked: bool) -> Iterator[Step]:
    """With `worked`, the energy and the work too."""
    U, W = label("U"), label("W")
    yield text("The trial shape meets the supports and the joints:")
    yield from (equation(Words(str(given.quantity)), as_typed(given.expr)) for given in found.trial)
    if sum(given.quantity.at is not None for given in found.trial) < len(frame.members):
        yield text("The rest of the frame follows it with the least strain energy.")
    if any(member.GAs is not FIXED for member in frame.members):
        yield text("It has no shear strain, which raises the quotient.")
    if worked:
        curvature, slope, P = label("w''"), label("w'"), label("P")
        said = (
            "The strain energy {} is the integral of {} along the members, plus that of the springs and of "
            "stretching. The work {} of the loads as given is the integral of {}, with {} the compression."
        )
        yield sentence(said, U, label("EI") * curvature**2 / 2, W, P * slope**2 / 2, P)
        yield from (equation(U, rounded(found.energy)), equation(W, rounded(found.work)))
    yield text("The work of the loads equals the strain energy at")
    names = sorted({name for given in found.trial for name in parameters_of(given.expr, frame)}, key=str)
    numbers = [] if found.value is None else [found.value]
    if found.expr.has(*names):
        yield equation(factor, rounded(found.expr))
        free = f"Free, since the model has no such symbol: {listing(names)}."
        if found.least is not None or numbers:
            where = [" for ", *assigned(found.best.items())] if found.best else []
            yield text(free, " The quotient is least", *where, ":")
            yield _result(factor, found.least, numbers)
        else:
            yield text(free, " The least quotient needs numbers.")
    else:
        yield _result(factor, found.expr, numbers)
    yield text(_error(found), BOUND)


def _result(factor: Expr, expr: Expr | None, numbers: list[float]) -> Step:
    if expr is None or expr.is_Float:
        return equation(factor, numbers[0] if numbers else expr)
    sides = [rounded(expr), *([] if expr.is_Integer else numbers)]
    return equation(factor, *sides, relation="≈" if expr.has(sympy.Float) else "=")


def _error(found: EnergyQuotient) -> str:
    if found.error is None:
        return ""
    return f"That is {percent(found.error)} above the exact factor. " if found.error else "That is exact. "
