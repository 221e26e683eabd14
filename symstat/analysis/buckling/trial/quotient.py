"""The factor at which the work of the loads on a trial shape equals its strain energy (Rayleigh).

No admissible shape gives less than the lowest critical factor. With parameters the least quotient is the
lowest root of det(U - factor W) = 0 (Ritz).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import mpmath
import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.factor import lowest_root
from symstat.analysis.buckling.numeric.loaded import axial_solution
from symstat.analysis.buckling.symbolic.angles import degree
from symstat.analysis.buckling.symbolic.branches import branch
from symstat.analysis.buckling.symbolic.determinant import TooLong, affordable, cleared
from symstat.analysis.buckling.symbolic.setting import pushing
from symstat.analysis.buckling.trial.forms import Key, Rows, TrialForms
from symstat.analysis.buckling.trial.reader import Prescribed, parameters_of, read_trial
from symstat.analysis.linear import displacement
from symstat.assembly.sizing import needs_floats
from symstat.assembly.structure import Structure
from symstat.core.algebra import elimination
from symstat.core.algebra.linear import ONE
from symstat.core.algebra.rational import Fractions, Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import InputError, MethodError, SingularError, listing
from symstat.core.text.arithmetic import substitute
from symstat.core.text.plain import plain
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.working.layout import drawing_values

MOST_PARAMETERS = 12
_READABLE = 400  # characters in the quotient, beyond which it is given for the values
_MOST_WORK = 500_000  # products of two terms
_DIGITS = 50
_NOISE = 1e-10


@dataclass(frozen=True)
class EnergyQuotient:
    trial: Sequence[Prescribed]
    energy: Expr
    work: Expr  # of the loads as they are given
    expr: Expr  # their quotient, in the model's symbols and the parameters
    least: Expr | None  # over the parameters, where one expression gives it
    value: float | None  # that for the [values]
    best: Mapping[Symbol, float]  # the parameters that give the value
    error: float | None = None  # relative to the lowest critical factor


def quotient(analysis: Analysis, texts: Sequence[str], option: str) -> EnergyQuotient:
    """`option` is the place of the `texts` in a message."""
    frame = analysis.frame
    frame.require_plain("A trial shape", f"Leave out {option}")
    trial = read_trial(texts, frame, option)
    if len({name for given in trial for name in parameters_of(given.expr, frame)}) > MOST_PARAMETERS:
        raise InputError(f"a shape may have at most {MOST_PARAMETERS} free parameters", option)
    if analysis.factors == ():
        raise MethodError(f"there is no critical factor to estimate. {analysis.notes[0]}", option)
    found = None
    with suppress(NoClosedForm, TooLong, SingularError):
        found = (
            None if needs_floats(frame) else affordable(lambda: _exactly(frame, trial, option), _MOST_WORK)
        )
    if not analysis.missing and (not found or len(plain(found.expr)) > _READABLE):
        found = _in_numbers(frame, trial, option)
    if not found:
        advice = f"Give numbers for {listing(analysis.missing)}, in [values] or with --set"
        raise MethodError("no closed form of the quotient was found", option, advice)
    return replace(found, trial=trial, error=_error(analysis, found))


def _exactly(frame: Frame, trial: Sequence[Prescribed], option: str) -> EnergyQuotient:
    state = displacement.solve(replace(frame, inherited=frame.positive | pushing(frame)))
    if any(condition.broken(frame.values) for condition in state.conditions):
        raise SingularError("the general solution is singular at these values")
    forms = TrialForms(state.structure, trial)
    forces = [state.value(Quantity("N", member.nodes[::-1])) for member in frame.members]
    U, W = forms.matrices(forces, lambda entry: entry)
    found = _of_matrices(frame, forms, U, W, option)
    return replace(found, least=_least(frame, state.field, U, W)) if len(U) > 1 else found


def _in_numbers(frame: Frame, trial: Sequence[Prescribed], option: str) -> EnergyQuotient:
    numeric, shapes = frame.numeric(), []
    for given in trial:
        with given.place.blame():
            shapes.append(given._replace(expr=substitute(given.expr, frame.values)))
    forms, linear = TrialForms(Structure(numeric, quadrature=True), shapes), axial_solution(numeric)

    def rounded(number: Expr) -> Rat:
        return forms.field(sympy.Rational(number.evalf(_DIGITS)))

    forces = [rounded(linear.formula(Quantity("N", m.nodes[::-1])).expr) for m in frame.members]
    found = _of_matrices(numeric, forms, *forms.matrices(forces, lambda c: rounded(c.expr())), option)
    energy, work = (sympy.expand(part).evalf(15) for part in (found.energy, found.work))
    least = sympy.Float(found.value, 15)
    return replace(
        found, energy=energy, work=work, expr=energy / work if len(forms.keys) > 1 else least, least=least
    )


def _of_matrices(frame: Frame, forms: TrialForms, U: Rows, W: Rows, option: str) -> EnergyQuotient:
    field, keys = forms.field, forms.keys
    if not keys:
        raise InputError("the shape is zero", option)
    if elimination.solve(field, list(U.values()), keys).free:
        raise InputError("the terms of the shape are not independent: some parameters make it zero", option)
    sizes = {key: field.one if key == ONE else field(key) for key in keys}
    energy, work = (
        field.sum(c * sizes[row] * sizes[column] for row in keys for column, c in matrix[row].items()) / 2
        for matrix in (U, W)
    )
    known = frame.symbols <= frame.values.keys()
    lowest = _lowest(field, U, W, frame.values) if known else None
    if known and not lowest or field.sign(work) in (0, -1):
        raise InputError("the loads do no positive work on this shape, so it bounds no factor", option)
    value, best = lowest or (None, {})
    expr = factored(energy / work)
    return EnergyQuotient(
        (), factored(energy), factored(work), expr, expr if len(keys) == 1 else None, value, best
    )


def _lowest(
    field: Fractions, U: Rows, W: Rows, values: Mapping[Symbol, Expr]
) -> tuple[float, dict[Symbol, float]] | None:
    """The least positive quotient and its parameters, the first term that counts being 1."""
    keys: list[Key] = list(U)

    def numbers(rows: Rows) -> mpmath.matrix:
        entries = [[field.evaluate(rows[r].get(c, field.zero), values) for c in keys] for r in keys]
        return mpmath.matrix([[entry.evalf(_DIGITS) for entry in row] for row in entries])

    with mpmath.workdps(_DIGITS):
        try:
            inverse = mpmath.cholesky(numbers(U), tol=0) ** -1
        except (ValueError, TypeError, ZeroDivisionError):
            raise SingularError("The trial shape has no quotient at the values given.") from None
        reciprocals, vectors = mpmath.eigsy(inverse * numbers(W) * inverse.T)
        if reciprocals[len(keys) - 1] <= _NOISE * abs(reciprocals[0]):
            return None
        vector = list(inverse.T * vectors[:, len(keys) - 1])
        vector = [size if abs(size) > _NOISE**2 * max(map(abs, vector)) else 0 for size in vector]
        first = next(size for size in vector if size)
        best = {key: float(size / first) for key, size in zip(keys, vector, strict=True) if key != ONE}
        determined = len(keys) > 1 and (ONE not in keys or vector[keys.index(ONE)])
        return float(1 / reciprocals[len(keys) - 1]), best if determined else {}


def _least(frame: Frame, field: Fractions, U: Rows, W: Rows) -> Expr | None:
    """The lowest root of det(U - factor W), where one expression gives it for all values of the symbols."""
    factor = field.adjoin(sympy.Dummy(), positive=True)
    rows = [cleared(field, U[key] - W[key] * factor) for key in U]
    determinant = field.reduce(field.lift(elimination.determinant(field, rows, list(U))))
    polys = [poly for poly, _ in determinant.factor()[1] if degree(poly, factor)]
    branches = [branch(p, 1, factor, (), sympy.Dummy()) for p in polys if not field.sign(field.ratio(p))]

    def sample() -> tuple[dict[Symbol, Expr], float] | None:
        values = drawing_values(frame)
        lowest = _lowest(field, U, W, values)
        return (values, lowest[0]) if lowest else None

    least = lowest_root(branches, field, sample)
    return least if least is not None and len(plain(least)) <= _READABLE else None


def _error(analysis: Analysis, found: EnergyQuotient) -> float | None:
    """For the [values], or else for all values where the quotient is a multiple of the exact factor."""
    noise = _NOISE
    if analysis.critical and found.value is not None:
        ratio, noise = found.value / analysis.critical.factors[0], analysis.critical.accuracy or noise
    elif found.least is not None and analysis.lowest is not None:
        multiple = sympy.factor_terms(found.least / analysis.lowest)
        if not multiple.is_number:
            return None
        ratio = float(multiple)
    else:
        return None
    return ratio - 1 if abs(ratio - 1) > noise else 0.0
