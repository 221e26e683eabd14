"""The root finder, against roots that are known beforehand and against SciPy's."""

import math

import mpmath
import numpy as np
import pytest
from scipy.optimize import brentq

from symstat.core.numerics.roots import crossings, root, roots


def counted(function):
    def counting(x):
        counting.calls += 1
        return function(x)

    counting.calls = 0
    return counting


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("function", "low", "high", "most_calls"),
    [
        (lambda u: math.sin(u) - u * math.cos(u), 3.2, 4.7, 15),
        (lambda x: math.exp(x) - 1e6, 0, 100, 50),
        (lambda x: x**9 - 1e-45, 1e-20, 3, 50),
        (lambda x: (x - 1) ** 3, 0.3, 1.1, 140),
        (lambda x: (x - 1) * (2 - x), 0.6, 2 - 1e-14, 50),
        (lambda x: math.copysign(abs(x - 0.7) ** 0.1, x - 0.7), 0, 1, 140),
    ],
)
def test_against_brent(function, low, high, most_calls, sign):
    counting = counted(lambda x: sign * function(x))
    expected = brentq(function, low, high, xtol=1e-300, maxiter=1000)
    assert root(counting, low, high) == pytest.approx(expected, rel=2e-15, abs=0)
    assert counting.calls <= most_calls


@pytest.mark.parametrize("place", [1e-250, 3e-7, 1.0, 7e200])
def test_a_function_that_knows_only_its_side(place):
    side = counted(lambda x: math.inf if x < place else -math.inf)
    assert root(side, 1e-300, 1e300, 1e-7) == pytest.approx(place, rel=1e-7, abs=0)
    assert side.calls < 40


def test_roots_on_the_ends_and_on_a_sample():
    assert root(lambda x: x, 0, 1) == pytest.approx(0, abs=1e-320)
    assert root(lambda x: 2 - x, 1, 2) == root(lambda x: x - 2, 2, 3) == 2
    assert crossings(lambda x: x - 3, [(x, x - 3) for x in range(6)]) == [3]


def test_a_tolerance_that_cannot_be_reached_gives_no_number():
    assert math.isnan(root(lambda x: x * x - 2, 1, 2, 1e-30))


def test_every_crossing_between_the_samples():
    samples = [(x, math.sin(x)) for x in np.linspace(0.1, 20, 30).tolist()]
    assert crossings(math.sin, samples) == pytest.approx([n * math.pi for n in range(1, 7)], rel=3e-16)


@pytest.mark.parametrize("digits", [30, 1000])
def test_many_digits(digits):
    with mpmath.workdps(digits + 10):
        tolerance, ends = mpmath.mpf(10) ** -digits, (mpmath.mpf("1e-400"), mpmath.mpf(4))
        assert abs(root(mpmath.sin, *ends, tolerance) / mpmath.pi - 1) < tolerance
        sine, arrays = np.frompyfunc(mpmath.sin, 1, 1), [np.array([end], object) for end in ends]
        (found,) = roots(lambda _: sine, arrays, [sine(array) for array in arrays], tolerance)
        assert abs(found / mpmath.pi - 1) < tolerance


def test_seeded_brackets_at_once():
    chance = np.random.default_rng(3)
    true, power = 10 ** chance.uniform(-30, 30, 500), chance.choice([-3, -1, 0.5, 1, 2, 7], 500)
    ends = true * 10 ** chance.uniform(-12, 0, 500), true * 10 ** chance.uniform(0, 12, 500)

    def among(places):
        return lambda x: (x / true[places]) ** power[places] - 1

    values = [among(np.arange(500))(end) for end in ends]
    np.testing.assert_allclose(roots(among, ends, values), true, rtol=2e-15)
    assert not len(roots(among, (true[:0], true[:0]), (true[:0], true[:0])))
