"""The one root finder: it closes a bracket around a change of sign, in floats, mpmath's numbers or arrays.

A bracket has 0 <= low <= high, and the function is positive at one end of it only. A step is that of
regula falsi, by the rule of Anderson and Björck (1973). Where the values are no guide the bracket is halved,
over many decades at its geometric mean, so that a small root gets as many digits as a large one.

A function that knows only on which side it is, as a count does, returns inf or -inf.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np

from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array

EPSILON = 2.0**-52
"""As a tolerance, it closes a bracket to neighbouring floats."""
_ROUNDS = 3000
_FALSI_ROUNDS = 24  # after these every other step halves the bracket
_WIDE = 4  # the ratio of its ends beyond which a bracket is halved at its geometric mean

_Numbers = TypeVar("_Numbers", float, Array)


def root(function: Callable[[float], float], low: float, high: float, tolerance: float = EPSILON) -> float:
    """The change of sign in one bracket, to a relative `tolerance`; nan if that cannot be reached."""
    f_low = function(low)
    bracket = _Bracket(low, high, f_low, function(high), f_low > 0, 0)
    for done in range(_ROUNDS):
        if not bracket.is_open(tolerance):
            return (bracket.low + bracket.high) / 2
        bracket.narrow(function, tolerance, done)
    return math.nan


def crossings(function: Callable[[float], float], samples: Iterable[tuple[float, float]]) -> list[float]:
    """A root between each two neighbours among the ascending samples (x, value) that differ in sign."""
    return [root(function, a, b) for (a, left), (b, right) in pairwise(samples) if (left > 0) != (right > 0)]


def roots(
    among: Callable[[Array], Callable[[Array], Array]],
    ends: tuple[Array, Array],
    values: tuple[Array, Array],
    tolerance: float = EPSILON,
) -> Array:
    """What `root` gives, for many brackets at once, from their `ends` and the function's `values` there.

    `among(places)` is the function for the brackets with these numbers: closed ones are dropped on the way.
    """
    result, places = np.full_like(ends[0], np.nan), np.arange(len(ends[0]))
    bracket, function = _Bracket(*ends, *values, values[0] > 0, np.zeros_like(places)), among(places)
    with np.errstate(all="ignore"):
        for done in range(_ROUNDS):
            is_open = bracket.is_open(tolerance)
            if 2 * np.count_nonzero(is_open) <= len(places):
                result[places] = np.where(is_open, np.nan, (bracket.low + bracket.high) / 2)
                if not len(kept := np.flatnonzero(is_open)):
                    break
                bracket = _Bracket(*(field[kept] for field in vars(bracket).values()))
                places, function = places[kept], among(places[kept])
            bracket.narrow(function, tolerance, done)
    return result


@dataclass
class _Bracket(Generic[_Numbers]):
    low: _Numbers
    high: _Numbers
    f_low: _Numbers
    f_high: _Numbers
    falls: _Numbers  # whether the function is positive at the lower end
    moved: _Numbers  # the end that regula falsi has just moved: -1, 1, or 0 after a halving

    def is_open(self, tolerance: float) -> _Numbers:
        width = self.high - self.low
        return (width > tolerance * self.high) & (width / 4 > 0)  # towards a root at 0 it underflows

    def narrow(self, function: Callable[[_Numbers], _Numbers], tolerance: float, done: int) -> None:
        """Take one more step after `done` of them."""
        checkpoint("closing in on a root")
        low, high, f_low, f_high = self.low, self.high, self.f_low, self.f_high
        width, drop = high - low, abs(f_low - f_high)
        wide = (low > 0) & (high > _WIDE * low)
        in_turn = done < _FALSI_ROUNDS or done % 2 == 0
        falsi = _where(wide, False, (drop > 0) & (drop < math.inf) & in_turn)
        half = _where(wide, low**0.5 * high**0.5 - low, width / _where(low > 0, 2, 3))
        step = abs(f_low) / _where(falsi, drop, 1) * width
        least = _where(width > tolerance * high, tolerance * high, width) / 2  # to step across a near root
        step = _where(step < least, least, _where(step > width - least, width - least, step))
        trial = low + _where(falsi, step, half)
        value = function(trial)
        before = (value > 0) == self.falls
        moved, replaced = _where(before, -1, 1) * falsi, _where(before, f_low, f_high)
        gain = 1 - value / _where(replaced == 0, 1, replaced)
        shrink = _where(moved * self.moved > 0, _where(gain > 0, gain, 0.5), 1)  # the end that stays again
        self.low, self.f_low = _where(before, trial, low), _where(before, value, f_low * shrink)
        self.high, self.f_high = _where(before, high, trial), _where(before, f_high * shrink, value)
        self.moved = moved


def _where(test: _Numbers, yes: _Numbers | float, no: _Numbers | float) -> _Numbers:
    """`np.where`, which for one bracket would take far longer than the step itself."""
    if isinstance(test, np.ndarray):
        return np.where(test, yes, no)
    return yes if test else no
