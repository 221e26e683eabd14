"""Floating point within 1e-12 of mpmath, which evaluates the formulas as they are written."""

import mpmath
import numpy as np
import pytest
import sympy

import symstat
from symstat.core.algebra.formula import Formula
from symstat.kernels.backends import precise
from symstat.kernels.kernel import Kernel
from symstat.kernels.subject import Subject
from tests.kernels.models import fixed_beam, storeys

SMALL = np.concatenate([[0], np.geomspace(1e-13, 0.1, 13), np.linspace(0.2, 3, 15)])


def agree(source, quantity, backend="numpy", slope=None, **values):
    quick, judge = (
        symstat.kernel(source, quantity, **options)
        for options in ({"backend": backend}, {"backend": "mpmath", "digits": 20})
    )
    if slope:
        quick, judge = quick.derivative(slope), judge.derivative(slope)
    results = quick(**values)
    np.testing.assert_allclose(results, judge(**values).astype(float), rtol=1e-12, atol=0)
    return results


@pytest.fixture
def floats_only(monkeypatch):
    """Fails if a float kernel had to ask mpmath, which would hide a missing series."""
    evaluate = precise.evaluate

    def judged_only(plan, numbers, digits):
        assert digits == 20, numbers
        return evaluate(plan, numbers, digits)

    monkeypatch.setattr(precise, "evaluate", judged_only)


@pytest.mark.parametrize(("name", "limit"), [("s", 4), ("c", 0.5), ("s_hinged", 3), ("s_tension", 4)])
def test_stability_functions_near_zero_force(floats_only, name, limit):
    assert agree(f"stability.{name}", None, u=SMALL)[0] == pytest.approx(limit, rel=1e-14)


def test_s_against_its_textbook_form_and_series():
    with mpmath.workdps(80):
        u = mpmath.mpf("0.001")
        s = u * (mpmath.sin(u) - u * mpmath.cos(u)) / (2 - 2 * mpmath.cos(u) - u * mpmath.sin(u))
        assert abs(symstat.kernel("stability.s", backend="mpmath")(u=0.001) - s) < 1e-49
    assert agree("stability.s", None, "numba", u=SMALL)[1] == pytest.approx(4, rel=1e-14)
    assert agree("stability.s", None, slope="u", u=SMALL)[3] == pytest.approx(-4 * SMALL[3] / 15, rel=1e-13)


def test_s_in_the_force_itself(floats_only):
    s = agree(symstat.formula("stability.s", u="L*sqrt(P/EI)"), None, L=2, EI=3, P=SMALL)
    assert s[0] == pytest.approx(4, rel=1e-14)


def test_tension_does_not_overflow():
    assert agree("stability.s_tension", None, u=[100, 800, 1e5])[-1] == pytest.approx(1e5 + 1)


@pytest.mark.parametrize(
    "EI", ["EI*(1 + n*x/L)^3", "EI*(1 - n*x/(4*L))^2", "EI*exp(n*x/L)", "EI*(1 + n*x^2/L^2)"]
)
def test_a_haunch_that_vanishes(floats_only, EI):
    assert agree(fixed_beam(EI), "M(A,B)", n=SMALL)[0] == pytest.approx(10 * 6**2 / 12, rel=1e-12)


def test_a_haunch_against_quadrature():
    def integral(power):
        return mpmath.quad(lambda x: x**power / (1 + 0.01 * x / 6) ** 3, [0, 6])

    a = [float(integral(power)) for power in range(4)]
    moment, _ = np.linalg.solve([[a[0], -a[1]], [a[1], -a[2]]], [-5 * a[2], -5 * a[3]])
    assert fixed_beam("EI*(1 + n*x/L)^3").kernel("M(A,B)")(n=0.01) == pytest.approx(moment, rel=1e-12)


def test_a_haunch_given_by_its_two_depths(floats_only):
    beam = fixed_beam("EI*(a + (b - a)*x/L)^3")
    assert agree(beam, "M(A,B)", a=2, b=np.concatenate([2 + SMALL, 2 - SMALL / 2]))[0] == pytest.approx(30)


def test_deflection_and_slope_of_a_haunch():
    beam = fixed_beam("EI*(1 + n*x/L)^3")
    middle = agree(beam, "deflection(A,B,x)", n=SMALL[::4, None], x=[0, 1e-4, 3, 5.99, 6])[0, 2]
    assert middle == pytest.approx(-10 * 6**4 / (384 * 2), rel=1e-12)
    agree(beam, "M(A,B)", slope="n", n=SMALL[::2])


def test_two_haunches_vanish_independently():
    beam = symstat.Model(
        nodes={"A": [0, 0], "B": [4, 0], "C": [8, 0]},
        members=[{"nodes": ["A", "B"], "EI": "(1 + m*x/4)^3"}, {"nodes": ["C", "B"], "EI": "(1 + n*x/4)^3"}],
        supports={"A": "pinned", "B": "roller", "C": "roller"},
        loads=[{"member": ["A", "B"], "qy": -1}],
    )
    assert agree(beam, "M(B,C)", m=SMALL[::4, None], n=SMALL[::5])[0, 0] == pytest.approx(1, rel=1e-12)


def test_a_true_pole_is_not_removed():
    truss = symstat.Model(
        nodes={"A": [0, 0], "B": ["cos(t)", "sin(t)"], "C": ["2*cos(t)", 0]},
        members=[{"nodes": ["A", "B"], "type": "bar"}, {"nodes": ["B", "C"], "type": "bar"}],
        supports={"A": "pinned", "C": "pinned"},
        loads=[{"node": "B", "Fy": -1}],
    ).solve()
    for quantity in ("N(A,B)", "Ry(A)"):
        with pytest.raises(symstat.SingularError, match="t = 0"):
            truss.kernel(quantity)(t=[0.5, 0])


def test_ten_storeys_in_si_and_in_millimetres(floats_only):
    frame = storeys(10)
    EI_b = 2e11 * 1e-4 * np.geomspace(1e-8, 1e8, 9)
    for quantity in ("M(A0,A1)", "ux(A10)"):
        agree(frame, quantity, EI_c=2e11 * 1e-4, EI_b=EI_b, h=3.5, L=6, q=3e4, H=1e4)
        agree(frame, quantity, EI_c=2e33, EI_b=EI_b * 1e26, h=3500, L=6000, q=30, H=1e4)
    agree(frame, "ux(A10)", slope="EI_b", EI_c=2e7, EI_b=EI_b, h=3.5, L=6, H=1e4)


def test_polynomials_in_one_ratio_as_arrays_and_one_by_one():
    """Arrays take a product of matrices, and single designs Horner's rule."""
    frame = storeys(3)
    kernel = frame.kernel([quantity for quantity in frame if quantity.startswith(("M(", "ux("))])
    EI_b, rest = np.geomspace(1e-3, 1e3, 20_001), {"EI_c": 1, "h": 3, "L": 5, "q": 2, "H": 30}
    single = np.transpose([kernel(EI_b=value, **rest) for value in EI_b[::2500]])
    np.testing.assert_allclose(np.array(kernel(EI_b=EI_b, **rest))[:, ::2500], single, rtol=1e-12)


def test_an_overflowing_divisor_does_not_give_zero():
    k = sympy.Symbol("k")
    kernel = Kernel(Subject((Formula("f", (1 + k**19) / (1 + k**20)),), frozenset([k])), single=True)
    assert kernel(k=1e16) == pytest.approx(1e-16, rel=1e-14, abs=0)


def test_seeded_expressions_that_cancel():
    a, b = sympy.symbols("a b")
    exprs = [
        sympy.expand((a - b) ** 9) + b**9 / 10**12,
        sympy.sqrt(a**2 + (a - b) ** 2) - a,
        (sympy.exp(a - b) - 1 - a + b) / (a - b) ** 2,
        sympy.cot(a - b) / (a - b) - 1 / (a - b) ** 2,
        sympy.atan(a * (a - b)) / (a - b) ** 3 - a / (a - b) ** 2,
    ]
    chance = np.random.default_rng(3)
    first = chance.integers(64, 256, 12) / 128
    second = first + 2.0 ** -chance.integers(1, 14, 12)  # short binary numbers are exact decimals
    for expr in exprs:
        results = Kernel(Subject((Formula("f", expr),), frozenset([a, b])), single=True)(a=first, b=second)
        points = ({a: sympy.Rational(x), b: sympy.Rational(y)} for x, y in zip(first, second, strict=True))
        np.testing.assert_allclose(results, [float(expr.xreplace(p).evalf(30)) for p in points], rtol=1e-12)
