"""The mpmath back end: the formulas as they are written, in as many digits as their cancellation needs.

It uses no series, so it can judge the other back ends. Each run is repeated with every sum disturbed in
its last bits (Vignes's stochastic arithmetic), and the precision doubles until the two agree.
"""

from __future__ import annotations

import operator
import random
from collections.abc import Callable, Sequence
from functools import lru_cache

import mpmath
import sympy
from mpmath import mpf
from sympy import Expr, Symbol

from symstat.kernels.compiler.plan import ROUNDING, Plan
from symstat.kernels.compiler.program import FUNCTIONS, Program
from symstat.kernels.compiler.series import HIGHEST_ORDER

MOST_EXTRA_BITS = 30_000

_CALLS: dict[str, Callable[..., mpf]] = {
    **{name: getattr(mpmath, function.mpmath) for name, function in FUNCTIONS.items() if function.mpmath},
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg")},
    "div": lambda a, b: a / b if b else mpmath.nan,
    "min": min,
    "max": max,
}


def evaluate(plan: Plan, numbers: Sequence[Expr], digits: int) -> tuple[list[mpf], list[bool]]:
    """Each formula at exact numbers (nan where it has no value), and whether each condition holds."""
    point, count = dict(zip(plan.symbols, numbers, strict=True)), len(plan.exprs)
    singular = [found for found in plan.removables if any(b.xreplace(point) == 0 for b in found.small)]
    results = _settled(plan.literal, _beside(plan, point, digits) if singular else numbers, digits)
    if singular:
        nearer = _settled(plan.literal, _beside(plan, point, 2 * digits), digits)
        results[:count] = map(_limit, results[:count], nearer[:count])
    if any(map(mpmath.isnan, results)) and plan.shifted:
        results, nearer = (_settled(plan.shifted, [*numbers, _step(n * digits)], digits) for n in (1, 2))
        results[:count] = map(_limit, results[:count], nearer[:count])
    tests = zip(plan.conditions, plan.tests, results[count:], strict=True)
    holds = [
        bool(abs(value) > 0 if condition.relation == "!=" else value >= 0 or value >= -_noise(expr, point))
        for condition, expr, value in tests
    ]
    return results[:count], holds


def _noise(expr: Expr, point: dict[Symbol, Expr]) -> float:
    """The rounding of a sum's terms, within which an ordering holds as it does in floating point."""
    sizes = (abs(term.xreplace(point)) for term in sympy.Add.make_args(expr))
    return ROUNDING * float(sum(size for size in sizes if size.is_finite))


def _step(digits: int) -> Expr:
    return sympy.Rational(1, 10 ** (2 * digits + 40))


def _beside(plan: Plan, point: dict[Symbol, Expr], digits: int) -> list[Expr]:
    """The design moved off its removable singularities, by too little to show in `digits` digits."""
    moved, step = dict(point), _step(digits)
    for found in plan.removables:
        for base in found.small:
            if base.xreplace(moved) == 0:
                moved[base if base.is_Symbol else found.pivot] += step
    return list(moved.values())


def _limit(near: mpf, nearer: mpf) -> mpf:
    if abs(nearer) < 1e-3 * abs(near):
        return mpf(0)
    return nearer if abs(nearer - near) <= 1e-3 * abs(near) else mpmath.nan


def _settled(program: Program, numbers: Sequence[Expr], digits: int) -> list[mpf]:
    """The outputs to `digits` digits.

    A sum that vanishes like t**k costs k times the bits of t. An output that has not settled in more
    bits than that is zero if it is still shrinking, and else singular.
    """
    finest = max((max(abs(n.p), n.q).bit_length() for n in numbers if n.is_Rational), default=0)
    bits = int(3.33 * digits) + 80
    enough = 4 * bits + min(HIGHEST_ORDER * finest, MOST_EXTRA_BITS)
    # Noise over noise can look like a number, so the divisors and the functions' arguments must settle too.
    sensitive = {step.operands[-1] for step in program.steps if step.operation in ("div", *FUNCTIONS)}
    results: dict[int, mpf] = {}
    before: list[mpf] = []
    while len(results) < len(program.outputs):
        with mpmath.workprec(bits):
            choices: list[bool] = []
            plain, shaken = (_run(program, numbers, choices, shake) for shake in (False, True))
            sound = all(abs(plain[i] - shaken[i]) <= 1e-6 * abs(plain[i]) for i in sensitive)
            for place, index in enumerate(program.outputs if sound or bits > enough else ()):
                a, b = plain[index], shaken[index]
                if abs(a - b) <= mpf(10) ** (-digits - 3) * abs(a):
                    results.setdefault(place, a)
                elif bits > enough:
                    shrinking = abs(b) < mpmath.ldexp(abs(before[index]), -bits // 8)
                    results.setdefault(place, mpf(0) if shrinking else mpmath.nan)
        before, bits = shaken, 2 * bits
    return [results[place] for place in range(len(program.outputs))]


@lru_cache(maxsize=100_000)
def _number(number: Expr, bits: int) -> mpf:
    value = number._to_mpmath(bits, allow_ints=False)
    return value if isinstance(value, mpf) else mpmath.nan


def _run(program: Program, numbers: Sequence[Expr], choices: list[bool], shake: bool) -> list[mpf]:
    """Each step's value. A plain run records which pieces it takes, and a shaken one follows it."""
    bits, chance, recorded = mpmath.mp.prec, random.Random(0), iter(choices)
    values: list[mpf] = []
    for operation, operands, datum in program.steps:
        arguments = [values[operand] for operand in operands]
        if not operands:
            value = _number(numbers[datum] if operation == "input" else datum, bits)
        elif operation == "pick":
            if not shake:
                choices.append(arguments[0] >= 0)
            value = arguments[1] if (next(recorded) if shake else choices[-1]) else arguments[2]
        else:
            if shake and operation not in ("mul", "div", "neg"):
                arguments[-1] += mpmath.ldexp(arguments[-1] * chance.randint(16, 64), -bits)
            try:
                value = _CALLS[operation](*arguments)
            except (ArithmeticError, ValueError):
                value = mpmath.nan
        values.append(value if isinstance(value, mpf) and not mpmath.isinf(value) else mpmath.nan)
    return values
