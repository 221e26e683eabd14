"""Programs in about 30 digits and without overflow, on nothing but arrays of doubles.

A number is (high + low) * 2**exponent. The sums and products are Dekker's, which recover the rounding error
of a double exactly. A function is a Taylor series, or one Newton step from its value in doubles.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy import Expr

from symstat.core.limits import checkpoint, locked
from symstat.core.numerics.arrays import Array
from symstat.kernels.backends.blocks import bessel
from symstat.kernels.compiler.program import Program

EPSILON = 2.0**-90
"""What a step may lose. Arithmetic keeps 104 bits, and the functions somewhat fewer."""
BLOCK = 8192

_MOST_NUMBERS = 10**7  # alive at one time, of 20 bytes each
_OF_ZERO = -(2**29)  # an exponent below all others
_SPLITTER = 1.5 * 2**26  # adding it rounds a number below 1 to 26 bits
_LARGEST_ARGUMENT = 2e5
_REDUCING = {"exp", "pow", "sinh", "cosh", "tanh", "sin", "cos", "tan"}  # which lose digits past it


@dataclass(slots=True, eq=False)
class Wide:
    """An array of such numbers. `high` is zero, or from 1/2 to 1 in size."""

    high: Array
    low: Array
    exponent: Array

    @classmethod
    def of(cls, high: ArrayLike, low: Array | float = 0.0, exponent: Array | int = 0) -> Wide:
        """From two doubles of any size, of which the second is the smaller."""
        total = np.add(high, low)
        fraction, shift = np.frexp(total)
        rest = np.ldexp(low - (total - high), -shift)
        return cls(fraction, rest, np.where(fraction == 0, _OF_ZERO, shift + exponent))

    @property
    def double(self) -> Array:
        return np.ldexp(self.high, self.exponent)

    def __neg__(self) -> Wide:
        return Wide(-self.high, -self.low, self.exponent)

    def __abs__(self) -> Wide:
        return Wide(abs(self.high), self.low * np.sign(self.high), self.exponent)

    def __add__(self, other: Wide) -> Wide:
        exponent = np.maximum(self.exponent, other.exponent)
        mine, theirs = self.exponent - exponent, other.exponent - exponent
        a, b = np.ldexp(self.high, mine), np.ldexp(other.high, theirs)
        total = a + b
        part = total - a
        lost = (a - (total - part)) + (b - part)
        return Wide.of(total, lost + (np.ldexp(self.low, mine) + np.ldexp(other.low, theirs)), exponent)

    def __sub__(self, other: Wide) -> Wide:
        return self + -other

    def __mul__(self, other: Wide) -> Wide:
        product, lost = _product(self.high, other.high)
        lost += self.high * other.low + self.low * other.high
        return Wide.of(product, lost, self.exponent + other.exponent)

    def __truediv__(self, other: Wide) -> Wide:
        quotient = self.high / other.high
        product, lost = _product(quotient, other.high)
        rest = (self.high - product) - lost + (self.low - quotient * other.low)
        return Wide.of(quotient, rest / other.high, self.exponent - other.exponent)


def _product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded product and its error, from halves of 26 bits whose products are exact."""
    a_high, b_high = (a + _SPLITTER) - _SPLITTER, (b + _SPLITTER) - _SPLITTER
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


def _where(test: Array, yes: Wide, no: Wide) -> Wide:
    parts = (yes.high, no.high), (yes.low, no.low), (yes.exponent, no.exponent)
    return Wide(*(np.where(test, *pair) for pair in parts))


def _fraction(number: Fraction) -> Wide:
    exponent = number.numerator.bit_length() - number.denominator.bit_length()
    scaled = number / Fraction(2) ** exponent
    return Wide.of(float(scaled), float(scaled - Fraction(float(scaled))), exponent)


@lru_cache(maxsize=100_000)
@locked()
def _constant(number: Expr) -> Wide:
    close = number if number.is_Rational else number.evalf(40)
    if not close.is_real:
        return Wide.of(math.nan)
    return _fraction(Fraction(*map(int, sympy.Rational(close).as_numer_denom())))


_HALF, _ONE, _TWO = map(Wide.of, (0.5, 1.0, 2.0))
_LOG_2, _QUARTER_TURN = _constant(sympy.log(2)), _constant(sympy.pi / 2)
_OVER_FACTORIAL = [_fraction(Fraction(1, math.factorial(n))) for n in range(28)]


def _series(coefficients: Sequence[Wide], z: Wide) -> Wide:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * z + coefficient
    return total


def _sqrt(x: Wide) -> Wide:
    root = Wide.of(np.sqrt(np.ldexp(x.high, x.exponent % 2)), 0.0, x.exponent // 2)
    return _where(x.high == 0, x, (root + x / root) * _HALF)


def _exponentials(x: Wide) -> tuple[Wide, Wide]:
    """exp(x), and exp(x) - 1 with all its digits."""
    doublings = np.rint(x.double / math.log(2))
    rest = x - Wide.of(doublings) * _LOG_2
    excess = rest * _series(_OVER_FACTORIAL[1:22], rest)
    power = Wide.of(1.0, 0.0, doublings.astype(np.int32))
    return power * (_ONE + excess), power * excess + (power - _ONE)


def _log(x: Wide) -> Wide:
    guess = Wide.of(np.log(x.high) + x.exponent * math.log(2))
    error = x / _exponentials(guess)[0] - _ONE
    return guess + error - error * error * _HALF


def _log1p(x: Wide) -> Wide:
    guess = Wide.of(np.log1p(x.double))
    power, excess = _exponentials(guess)
    near = abs(x.double) < 0.5
    error = _where(near, x - excess, _ONE + x - power) / power
    return guess + error - error * error * _HALF


def _power(x: Wide, y: Wide) -> Wide:
    size = _exponentials(y * _log(_where(x.high == 0, _ONE, abs(x))))[0]
    return size * Wide.of(np.power(np.sign(x.high), y.double))


def _hyperbolic(x: Wide) -> tuple[Wide, Wide]:
    """sinh(x) and cosh(x)."""
    power, excess = _exponentials(abs(x))
    return (excess + excess / power) * Wide.of(np.sign(x.high) / 2), (power + _ONE / power) * _HALF


def _circular(x: Wide) -> tuple[Wide, Wide]:
    """sin(x) and cos(x)."""
    quarters = np.rint(x.double / (math.pi / 2))
    rest = x - Wide.of(quarters) * _QUARTER_TURN
    sine = rest * _series(_OVER_FACTORIAL[1::2], -rest * rest)
    cosine = _sqrt(_ONE - sine * sine)
    odd, sign = quarters % 2 == 1, Wide.of(np.where(quarters % 4 < 2, 1.0, -1.0))
    return sign * _where(odd, cosine, sine), sign * _where(odd, -sine, cosine)


def _atan(x: Wide) -> Wide:
    guess = Wide.of(np.arctan(x.double))
    sine, cosine = _circular(guess)
    return guess + (x * cosine - sine) / (cosine + x * sine)


def _asin(x: Wide) -> Wide:
    return _TWO * _atan(x / (_ONE + _sqrt((_ONE - x) * (_ONE + x))))


def _asinh(x: Wide) -> Wide:
    return Wide.of(np.sign(x.high)) * _log1p(abs(x) + x * x / (_ONE + _sqrt(_ONE + x * x)))


def _least(a: Wide, b: Wide) -> Wide:
    return _where(np.isnan(a.high) | ((a - b).high < 0), a, b)


_CALLS: dict[str, Callable[..., Wide]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "abs")},
    "div": operator.truediv,
    "min": _least,
    "max": lambda a, b: -_least(-a, -b),
    "pick": lambda test, yes, no: _where(test.high >= 0, yes, no),
    "floor": lambda x: Wide.of(np.floor(x.double)),
    "sqrt": _sqrt,
    "pow": _power,
    "exp": lambda x: _exponentials(x)[0],
    "log": _log,
    "log1p": _log1p,
    "sin": lambda x: _circular(x)[0],
    "cos": lambda x: _circular(x)[1],
    "tan": lambda x: operator.truediv(*_circular(x)),
    "sinh": lambda x: _hyperbolic(x)[0],
    "cosh": lambda x: _hyperbolic(x)[1],
    "tanh": lambda x: operator.truediv(*_hyperbolic(x)),
    "atan": _atan,
    "asin": _asin,
    "acos": lambda x: _TWO * _asin(_sqrt((_ONE - x) * _HALF)),
    "asinh": _asinh,
    "acosh": lambda x: _TWO * _asinh(_sqrt((x - _ONE) * _HALF)),
    "atanh": lambda x: Wide.of(np.sign(x.high) / 2) * _log1p(_TWO * abs(x) / (_ONE - abs(x))),
    "besselj": lambda order, x: Wide.of(bessel(order.double, x.double)),
}


def run(program: Program, inputs: Sequence[ArrayLike], size: int) -> tuple[Array, Array]:
    """What `blocks.run` gives, rounded to doubles at the end."""
    rows = np.empty((len(program.outputs), size))
    with np.errstate(all="ignore"):
        width = max(min(BLOCK, _MOST_NUMBERS // program.most_alive), 1)
        for start in range(0, size, width):
            block = slice(start, start + width)
            numbers = [np.asarray(values)[block] if np.ndim(values) else values for values in inputs]
            _run_block(program, numbers, rows[:, block])
    return rows[:-1], np.flatnonzero(~(rows[-1] >= 0))


def _run_block(program: Program, inputs: Sequence[ArrayLike], rows: Array) -> None:
    values: dict[int, Wide] = {}
    beyond = np.zeros(rows.shape[1], bool)
    for index, (operation, operands, datum) in enumerate(program.steps):
        if index % 2000 == 1999:
            checkpoint("evaluating designs in more digits")
        if operation == "input":
            values[index] = Wide.of(inputs[datum])
        elif operation == "constant":
            values[index] = _constant(datum)
        else:
            values[index] = _CALLS[operation](*map(values.__getitem__, operands))
        if operation in _REDUCING:
            beyond |= abs(values[operands[-1]].double) > _LARGEST_ARGUMENT
        for operand in program.released[index]:
            del values[operand]
    for row, index in zip(rows, program.outputs, strict=True):
        row[:] = values[index].double
    rows[-1, beyond] = -1
