"""Pairs of doubles against mpmath, and kernels from several threads."""

import threading
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest

import symstat
from symstat.core import limits
from symstat.kernels.backends import precise, wide
from symstat.kernels.compiler.program import FUNCTIONS
from tests.kernels.models import fixed_beam, portal

CHANCE = np.random.default_rng(0)
SMALL = np.concatenate([CHANCE.uniform(-1, 1, 30), [0, 1e-200, -1e-20, 1e-9, 1 - 1e-12, -1 + 1e-12]])
ANY = np.concatenate([SMALL, CHANCE.uniform(-40, 40, 30), [1, -1, 1500.5, -900.25]])
POSITIVE = np.concatenate([abs(ANY[ANY != 0]), [1e300]])
ARGUMENTS = {
    **dict.fromkeys(["exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asinh", "abs"], ANY),
    **dict.fromkeys(["asin", "acos", "atanh"], SMALL),
    **dict.fromkeys(["sqrt", "log"], POSITIVE),
    "log1p": np.concatenate([SMALL, POSITIVE]),
    "acosh": 1 + POSITIVE,
}


def exactly(number):
    parts = np.broadcast_arrays(number.high, number.low, number.exponent)
    return [mpmath.ldexp(mpmath.mpf(high) + low, int(power)) for high, low, power in zip(*parts, strict=True)]


def agree(ours, true):
    for found, wanted in zip(exactly(ours), true, strict=True):
        assert abs(found - wanted) <= wide.EPSILON * abs(wanted), wanted


@pytest.mark.parametrize("name", ARGUMENTS)
def test_functions(name):
    with mpmath.workdps(60), np.errstate(all="ignore"):
        true = map(getattr(mpmath, FUNCTIONS[name].mpmath), ARGUMENTS[name])
        agree(wide._CALLS[name](wide.Wide.of(ARGUMENTS[name])), true)


def test_arithmetic_far_beyond_the_range_of_a_double():
    a, b = (wide.Wide.of(row) / wide.Wide.of(3.0) for row in 10 ** CHANCE.uniform(-300, 300, (2, 50)))
    with mpmath.workdps(60):
        pairs = list(zip(exactly(a), exactly(b), strict=True))
        agree(a * a * a / b + b * b, [x**3 / y + y * y for x, y in pairs])
        agree(wide._CALLS["pow"](a, wide.Wide.of(0.25)), [x**0.25 for x, _ in pairs])
    assert wide._CALLS["pow"](wide.Wide.of([-2.0, 0.0]), wide.Wide.of(3.0)).double.tolist() == [-8, 0]


def test_many_haunches_need_no_mpmath(monkeypatch):
    beam, n = fixed_beam("EI*(1 + n*x/L)^3"), CHANCE.uniform(0, 2, 20_000)
    true = beam.kernel("M(A,B)", backend="mpmath", digits=20)(n=n[:50]).astype(float)
    monkeypatch.setattr(precise, "evaluate", None)
    monkeypatch.setattr(np, "longdouble", np.float64)
    np.testing.assert_allclose(beam.kernel("M(A,B)")(n=n)[:50], true, rtol=1e-12)
    assert symstat.kernel("stability.s_tension")(u=5000) == pytest.approx(5000 * 4999 / 4998, rel=1e-14)


def test_only_mpmath_waits_for_the_lock():
    kernel, n = fixed_beam("EI*(1 + n*x/L)^3").kernel("M(A,B)"), np.linspace(0, 2, 500)
    expected, tension = kernel(n=n), symstat.kernel("stability.s_tension")
    tension(u=1000)
    with ThreadPoolExecutor(2) as pool:
        with limits.locked():
            np.testing.assert_array_equal(pool.submit(kernel, n=n).result(60), expected)
            slow = pool.submit(tension, u=1e7)
            with pytest.raises(TimeoutError):
                slow.result(0.2)
        assert slow.result(60) == pytest.approx(1e7 + 1)


def test_one_kernel_from_several_threads():
    kernel, together = portal().kernel(["M(B,A)", "ux(B)"], gaps=True), threading.Barrier(4)
    designs = CHANCE.uniform(-1, 5, (4, 30_000))

    def run(h):
        together.wait()
        return kernel(h=h)

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(run, designs))
    np.testing.assert_array_equal(found, [kernel(h=h) for h in designs])
