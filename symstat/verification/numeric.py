"""Expressions as balls at a point. What a comparison of balls says is certain, or it says nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache

import sympy
from flint import arb, ctx, fmpq
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.printing.printer import Printer

from symstat.core.algebra.balls import ball, middle
from symstat.core.staging.stages import Stage, Staged

Values = dict[Symbol, Expr]
Point = Mapping[Symbol, Expr | arb]

BITS = 256
MOST_BITS = 40_000
INEXACT = 1e-9  # the relative error that a result of floating-point arithmetic may have
_PRECISE = 1e-26  # the same for a root that was found to 30 digits


class Measured(sympy.Function):
    """A number that was found numerically. SymPy would subtract a bare one, and so forget its error."""

    is_extended_real = True

    def _eval_ball(self, value: arb) -> arb:
        return value

    def _eval_evalf(self, prec: int) -> Expr:
        return self.args[0]

    def _sympystr(self, printer: Printer) -> str:
        return str(printer._print(self.args[0]))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return self._sympystr(printer) + (f"^{{{exp}}}" if exp else "")

    @classmethod
    def _should_evalf(cls, argument: Expr) -> int:
        return -1


def guarded(expr: Expr) -> Expr:
    return expr.xreplace({number: Measured(number) for number in expr.atoms(sympy.Float)})


def unguarded(expr: Expr) -> Expr:
    return expr.xreplace({number: number.args[0] for number in expr.atoms(Measured)})


def computed(name: str, symbols: Sequence[Symbol], function: Callable[[Values], Expr | None]) -> Expr:
    """A quantity with no closed form, as a function of the symbols. `function` gives None for no value."""

    @lru_cache(maxsize=512)
    def solve(*values: Expr) -> Expr | None:
        return function(dict(zip(symbols, values, strict=True)))

    def evaluate(_: Expr, *balls: arb) -> arb:
        sharp = all(value.is_finite() and value.rel_accuracy_bits() > 100 for value in balls)
        found = solve(*map(exact, balls)) if sharp else None
        return (
            arb.nan() if found is None else _widened(sympy.Float(found, 30) if found.is_Rational else found)
        )

    if symbols:
        return sympy.Function(name, _eval_ball=evaluate)(*symbols)
    found = solve()
    return sympy.nan if found is None else found


def is_inexact(expr: Expr) -> bool:
    """Whether it holds a number that was found numerically, so that nothing can be proved of it."""
    return bool(expr.has(sympy.Float, AppliedUndef, sympy.Integral))


def is_opaque(expr: Expr) -> bool:
    """Whether it holds a function that can be evaluated, at some cost, but not looked into."""
    return bool(expr.has(AppliedUndef, Staged))


@lru_cache(maxsize=512)
def parts(expr: Expr) -> tuple[Expr, ...]:
    """The distinct parts of an expression, each after its own parts."""
    found: dict[Basic, None] = {}

    def visit(part: Basic) -> None:
        if part not in found:
            for inner in part.args:
                visit(inner)
            found[part] = None

    visit(expr)
    return tuple(part for part in found if isinstance(part, Expr) and not isinstance(part, Stage))


def at(expr: Expr, point: Point) -> arb:
    """The value at flint's present precision. It is not finite where there may be no real value."""
    return evaluated(expr, point)[expr]


def evaluated(expr: Expr, point: Point) -> dict[Expr, arb]:
    """The values of all the parts."""
    known: dict[Expr, arb] = {}
    for part in parts(expr):
        if part.is_Symbol:
            value = point[part]
            known[part] = value if isinstance(value, arb) else at(value, {})
        elif part.is_Float:
            known[part] = _widened(part)
        elif _is_odd_root(part) and known[part.base] < 0:
            known[part] = (-1) ** (part.exp.p % 2) * (-known[part.base]) ** known[part.exp]
        else:
            known[part] = ball(part, known)
    return known


def _widened(number: Expr) -> arb:
    value = ball(number, {})
    return value * arb(1, _PRECISE if number._prec > 96 else INEXACT)


def _is_odd_root(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Rational and expr.exp.q > 1 and expr.exp.q % 2)


def sharp(expr: Expr, point: Point, bits: int = 80) -> arb:
    """The value with so many bits right, if more precision can give that."""
    for precision in (BITS, 6 * BITS, 36 * BITS):
        with ctx.workprec(precision):
            value = at(expr, point)
        if value.is_finite() and (value.rel_accuracy_bits() >= bits or is_inexact(expr)):
            break
    return value


def sign(value: arb) -> int:
    """1 or -1 where that is certain, else 0."""
    return (value > 0) - (value < 0) if value.is_finite() else 0


def demands(expr: Expr) -> Iterator[Expr]:
    """What must not be negative for the expression to be real. Pieces are not looked into."""
    within = {inner for part in parts(expr) if part.is_Piecewise for inner in parts(part)}
    for part in parts(expr):
        if part in within:
            continue
        if part.is_Pow and not part.exp.is_Integer and not _is_odd_root(part) or part.func is sympy.log:
            yield part.args[0]
        elif part.func in (sympy.asin, sympy.acos, sympy.atanh):
            yield 1 - part.args[0] ** 2
        elif part.func is sympy.acosh:
            yield part.args[0] - 1


def is_unreal(expr: Expr, point: Point) -> bool:
    """Whether it certainly has no real value here."""
    known = evaluated(expr, point)
    whole = {part.base for part in known if part.is_Pow and known[part.exp].contains_integer()}
    roots = {part.base for part in known if part.is_Pow and not known[part.exp].contains_integer()}
    return any(ball(demand, known) < 0 for demand in demands(expr) if demand not in whole - roots)


def is_zero(expr: Expr, point: Point) -> bool | None:
    """False if it is certainly not zero, True if it is zero far below its smallest part, else None.

    So the precision follows the range of the parts: a term of 1e-300, or the 1 - tanh 500 that hides in a
    sum, is never taken for nothing.
    """
    with ctx.workprec(BITS):
        known = evaluated(expr, point)
    if sign(known[expr]) or known[expr].is_zero():
        return bool(known[expr].is_zero())
    sizes = [_size(value) for value in known.values() if sign(value)] or [0.0]
    steep = (known[p.args[0]] for p in known if p.func in (sympy.tanh, sympy.coth) and sign(known[p.args[0]]))
    spread = max(*sizes, 0) - min(*sizes, 0) + 3 * sum(float(abs(value)) for value in steep)
    if is_inexact(expr):
        terms = [known[term] for term in sympy.Add.make_args(expr)]
        tight = known[expr].is_finite() and known[expr].rad() < 1e-6 * sum(map(arb.abs_upper, terms))
        return True if tight else None
    lost = max((staged.stages.lost_bits for staged in known if isinstance(staged, Staged)), default=0)
    bits = 2 * BITS + 12 * spread + 4 * lost
    with ctx.workprec(int(min(bits, MOST_BITS))):
        value = at(expr, point)
    if sign(value):
        return False
    return True if value.is_finite() and bits < MOST_BITS and value.rad() < arb(2) ** -int(bits / 2) else None


def _size(value: arb) -> float:
    """The binary logarithm of its size, roughly."""
    mantissa, exponent = value.mid().man_exp()
    return float(max(-MOST_BITS, min(MOST_BITS, int(exponent) + mantissa.bit_length())))


def fraction(value: arb) -> fmpq:
    """The middle of a ball. One that is absurdly small or large is taken as 0 or as 2**MOST_BITS."""
    if abs(size := _size(value)) == MOST_BITS:
        return fmpq(0) if size < 0 else fmpq(2) ** MOST_BITS * sign(value.mid())
    return value.mid().fmpq()


def rational(value: fmpq) -> Expr:
    return sympy.Rational(int(value.p), int(value.q))


def exact(value: arb, digits: int = 36) -> Expr:
    """A ball as the fraction of its first digits."""
    return sympy.Rational(str(sympy.Float(middle(value), digits))) if sign(value) else sympy.S.Zero


def simplest(low: fmpq, high: fmpq) -> fmpq:
    """The fraction with the smallest denominator from `low` to `high`, by their continued fractions."""
    wholes = []
    while low.ceil() > high:
        wholes.append(whole := low.floor())
        low, high = 1 / (high - whole), 1 / (low - whole)
    result = fmpq(low.ceil())
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result
