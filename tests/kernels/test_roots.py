"""Roots of characteristic equations, and a frame's critical factor, behind the kernel's interface."""

import pickle

import mpmath
import numpy as np
import pytest

import symstat
from symstat.catalogue import index
from tests.kernels.models import CASES

EQUATIONS = [
    "column.braced",
    "column.sway",
    "alignment.braced",
    "alignment.sway",
    "portal.fixed.braced",
    "portal.pinned.sway",
    "links.cantilever.equation",
    "mid_spring.equation",
]


@pytest.mark.parametrize("name", EQUATIONS)
def test_seeded_designs_against_the_catalogue(name):
    kernel, chance = symstat.kernel(name), np.random.default_rng(5)
    values = {symbol: 10 ** chance.uniform(-4, 4, 5) for symbol in kernel.symbols}
    for variable in index.find(name).variables:
        if variable.may_vanish and variable.symbol.name == kernel.symbols[0]:
            values[variable.symbol.name][0] = 0
    roots = [symstat.formula(name, {s: v[i] for s, v in values.items()}).value for i in range(5)]
    np.testing.assert_allclose(kernel(values), roots, rtol=1e-12)


def test_a_second_root_just_past_the_range():
    assert symstat.kernel("column.sway")(C_A=0, C_B=1e-16, EI=1, L=1) == pytest.approx(1e-8, rel=1e-12, abs=0)


def test_the_lowest_branch_where_modes_cross():
    k = symstat.kernel("mid_spring.coefficient")(r=[0, 0.25, 0.5, 0.75, 1, 1.5, 100])
    np.testing.assert_allclose(k, [1, 1.798972, 2.570652, 3.307505, 4, 4, 4], atol=6e-7)


def test_close_and_double_roots_of_the_cubic():
    t_z = 0.5 + np.array([-0.1, -1e-4, -1e-9, 0, 1e-9, 1e-4, 0.1])
    c = symstat.kernel("flexural_torsional.cubic")(t_y=0.5, t_z=t_z, x_G=0, y_G=0, r=1)
    np.testing.assert_allclose(c, np.minimum(t_z, 0.5), rtol=1e-12)


def test_the_cubic_against_eigenvalues():
    t_y, t_z, x, y = np.random.default_rng(1).uniform([0.1, 0.1, -0.6, -0.6], [3, 3, 0.6, 0.6], (40, 4)).T
    c = symstat.kernel("flexural_torsional.cubic")(t_y=t_y, t_z=t_z, x_G=x, y_G=y, r=1)
    for i in range(40):
        geometric = np.array([[1, 0, y[i]], [0, 1, x[i]], [y[i], x[i], 1]])
        lowest = np.linalg.eigvals(np.linalg.solve(geometric, np.diag([1, t_y[i], t_z[i]]))).real.min()
        assert c[i] == pytest.approx(lowest, rel=1e-11)


def test_many_digits_and_what_follows_from_the_root():
    u = symstat.kernel("euler.fixed_pinned.equation", backend="mpmath", digits=100)()
    with mpmath.workdps(120):
        assert abs(mpmath.tan(u) - u) < 1e-97 and abs(u**2 - 20.190729) < 1e-6
    assert symstat.kernel("mid_spring.coefficient", "P_cr")(r=0, K=2, L=1) == pytest.approx(2 * np.pi**2)


def test_many_digits_of_a_polynomial_and_beside_the_end_of_the_range():
    def precise(name, **values):
        return symstat.kernel(name, backend="mpmath", digits=300)(**values)

    P = precise("links.cantilever.equation", C=1, h=1)
    u = precise("portal.pinned.braced", EI_b="1e-40", EI_c=1, h=1, L=1)
    with mpmath.workdps(350):
        assert abs(P - (3 - mpmath.sqrt(5)) / 2) < 1e-299
        assert abs(precise("euler.fixed.equation") - 2 * mpmath.pi) < 1e-298
        assert u > mpmath.pi and abs(u**2 / (1 - u * mpmath.cot(u)) * 10**40 + 2) < 1e-255


@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
def test_derivative_of_a_root(backend):
    kernel = pickle.loads(pickle.dumps(symstat.kernel("alignment.sway", "pi/u", backend=backend)))
    above, below = (float(kernel(G_A=1 + step, G_B=2)) for step in (1e-5, -1e-5))
    assert float(kernel.derivative("G_A")(G_A=1, G_B=2)) == pytest.approx((above - below) / 2e-5, rel=1e-8)


def test_a_frame_factor_against_the_catalogue():
    frame, EI_b = symstat.load(CASES / "portal-buckling.toml").solve(), np.geomspace(0.01, 100, 9)
    kernel = pickle.loads(pickle.dumps(frame.kernel("factor")))
    other = symstat.kernel("portal.fixed.sway", "u^2")
    ones = {"EI_b": EI_b, "EI_c": 1, "h": 1, "L": 1}
    np.testing.assert_allclose(kernel(EI_b=EI_b), other(**ones), rtol=1e-12)
    np.testing.assert_allclose(kernel.derivative("L")(EI_b=EI_b), other.derivative("L")(**ones), rtol=1e-10)
    assert float(frame.kernel("factor", backend="mpmath", digits=20)()) == pytest.approx(7.379154, abs=1e-6)
    with pytest.raises(symstat.SingularError, match="P = -1.*do not buckle"):
        kernel(P=[1, -1])
