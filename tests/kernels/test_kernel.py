"""The kernel's interface: broadcasting, back ends, conditions, derivatives and pickling."""

import pickle
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import symstat
from symstat.core.algebra.formula import Condition, Formula
from symstat.kernels.backends.blocks import BLOCK
from symstat.kernels.kernel import Kernel
from symstat.kernels.subject import Subject
from tests.kernels.models import ROOT, portal, propped

BACKENDS = ["numpy", "numba", "mpmath"]


def corner_moment(h=4, L=6, EI_c=20000, EI_b=45000, H=10, q=12):
    """Kleinlogel's formula for the fixed-base portal."""
    k = EI_b * h / (EI_c * L)
    return H * h / 2 * 3 * k / (6 * k + 1) - q * L**2 / (6 * (k + 2))


@pytest.mark.parametrize("backend", BACKENDS)
def test_broadcasts_and_takes_the_rest_from_values(backend):
    kernel = portal().kernel(["M(B,A)", "ux(B)"], backend=backend)
    h, L = np.array([3.0, 4, 5])[:, None], np.array([5.0, 6])
    moment, sway = kernel(h=h, L=L)
    assert moment.shape == sway.shape == (3, 2)
    np.testing.assert_allclose(moment.astype(float), corner_moment(h, L), rtol=1e-13)
    assert float(sway[1, 1]) == pytest.approx(portal().value("ux(B)"), rel=1e-14)


@pytest.mark.parametrize("backend", ["numpy", "numba"])
def test_many_blocks_with_gaps(backend):
    h = np.random.default_rng(0).uniform(-0.1, 5, 9 * BLOCK + 77)
    moment, _ = portal().kernel(["M(B,A)", "ux(B)"], backend=backend, gaps=True)(h=h)
    np.testing.assert_allclose(moment, np.where(h > 0, corner_moment(h), np.nan), rtol=1e-10)


def test_results_that_are_equal_constant_or_an_input_have_their_own_arrays():
    first, second, zero, height = portal().kernel(["M(B,A)", "M(B,A)", "ux(A)", "h"])(h=[3, 4])
    first[:] = 0
    np.testing.assert_allclose(second, corner_moment(np.array([3, 4])))
    assert zero.tolist() == [0, 0] and height.tolist() == [3, 4]


def test_one_quantity_one_design_and_none():
    kernel = portal().kernel("M(B,A)")
    assert isinstance(kernel(), float) and kernel(h=Fraction(7, 2)) == pytest.approx(corner_moment(3.5))
    assert kernel(h=[]).shape == (0,)
    assert kernel.names == ("M(B,A)",) and kernel.symbols == ("EI_b", "EI_c", "H", "L", "h", "q")


def test_mpmath_at_any_precision():
    exact = corner_moment(Fraction(41, 10), H=Fraction(1, 3))
    value = portal().kernel("M(B,A)", backend="mpmath", digits=300)(h=4.1, H="1/3")
    with mpmath.workdps(320):
        assert abs(value * exact.denominator / exact.numerator - 1) < mpmath.mpf(10) ** -300
    assert mpmath.mp.dps == 15


@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"a": [1, 7]}, "M.A,B. has no value at L = 6, a = 7: the load at a is off member A-B"),
        ({"a": -1}, "at a = -1: a must not be negative"),
        ({"a": 0, "L": 0}, "at L = 0: .*singular"),
        ({"a": 1, "EI": 0}, "at EI = 0"),  # the moment does not hold EI, but the beam is a mechanism
    ],
)
def test_broken_conditions_name_the_values(backend, values, message):
    with pytest.raises(symstat.SingularError, match=message):
        propped().kernel("M(A,B)", backend=backend)(**{"L": 6, "P": 1, **values})


def test_an_ordering_holds_to_rounding():
    kernel = propped(at="a + b").kernel("Ry(B)")
    assert kernel(L=0.3, a=0.1, b=0.2, P=1) == pytest.approx(1)
    with pytest.raises(symstat.SingularError):
        kernel(L=0.3, a=0.1, b=0.2000001, P=1)


def test_a_pole_is_found_through_rounding():
    with pytest.raises(symstat.SingularError, match="at L = 0.3, a = 0.1: .*singular"):
        propped().kernel("M(A,B)/(L - 3*a)")(L=0.3, a=0.1, P=1)


def test_a_square_that_must_vanish():
    h = sympy.Symbol("h")
    formula = Formula("f", h, (Condition(-((h - 4) ** 2), ">=", "h must be 4"),))
    kernel = Kernel(Subject((formula,), frozenset([h])), single=True, gaps=True)
    np.testing.assert_equal(kernel(h=[4, 5]), [4, np.nan])


def test_a_gap_belongs_to_its_own_quantity():
    end, inner = propped().kernel(["M(A,B)", "moment(A,B,x)"], gaps=True)(L=6, a=3, P=16, x=[3, 7])
    np.testing.assert_allclose([end, inner], [[18, 18], [15, np.nan]])


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ({"EIb": 1}, symstat.InputError, "no symbol 'EIb'. Did you mean 'EI_b'"),
        ({"h": [1, 2], "L": [1, 2, 3]}, symstat.InputError, "do not broadcast"),
        ({"h": 1j}, symstat.InputError, "The value of h"),
        ({"h": "L"}, symstat.InputError, "The value of h"),
        ({"h": None}, symstat.InputError, "The value of h"),
        ({"h": [[1], [1, 2]]}, symstat.InputError, "The value of h"),
        ({"q": [1, np.nan]}, symstat.SingularError, "at q = nan: that is not a finite number"),
    ],
)
def test_bad_values(values, error, message):
    with pytest.raises(error, match=message):
        portal().kernel("M(B,A)")(**values)


def test_bad_requests(monkeypatch):
    with pytest.raises(symstat.InputError, match="needs a value for P, a"):
        propped().kernel("M(A,B)")(L=6)
    with pytest.raises(symstat.InputError, match="Did you mean 'numba'"):
        portal().kernel("M(B,A)", backend="numb")
    with pytest.raises(symstat.InputError, match="Name a quantity"):
        portal().kernel([])
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(symstat.InputError, match=r"\.\[fast\]"):
        portal().kernel("M(B,A)", backend="numba")


@pytest.mark.parametrize("backend", BACKENDS)
def test_any_name_is_a_symbol(backend):
    kernel = propped("lambda", "γ", "N", "E*I*č").kernel("M(A,B)", backend=backend)
    assert float(kernel({"lambda": 6}, γ=3, N=16)) == pytest.approx(18)


def test_derivatives():
    symbols = sympy.symbols("h L EI_c EI_b H q")
    point = dict(zip(symbols, (4, 6, 20000, 45000, 10, 12), strict=True))
    kernel, formula = portal().kernel("M(B,A)"), corner_moment(*symbols)
    for symbol in symbols:
        assert kernel.derivative(symbol.name)() == pytest.approx(
            float(formula.diff(symbol).subs(point)), 1e-13
        )
    mixed = float(formula.diff(*symbols[:2]).subs(point))
    assert kernel.derivative("h").derivative("L")() == pytest.approx(mixed, 1e-13)


def test_the_derivative_of_a_piecewise_moment_is_the_shear():
    values = {"L": 6, "a": 2, "P": 5, "x": [0, 1, 3, 6]}
    slope = propped().kernel("moment(A,B,x)").derivative("x")
    np.testing.assert_allclose(slope(**values), propped().kernel("shear(A,B,x)")(**values), rtol=1e-14)


@pytest.mark.parametrize("backend", BACKENDS)
def test_pickles(backend):
    kernel = portal().kernel(["M(B,A)", "ux(B)"], backend=backend)
    assert kernel(h=5) == pickle.loads(pickle.dumps(kernel))(h=5)


def test_a_pickle_of_another_version_is_refused(monkeypatch):
    pickled = pickle.dumps(symstat.kernel("strut.alpha"))
    monkeypatch.setattr(symstat, "__version__", "99.0")
    monkeypatch.delattr("symstat.kernels.subject.Subject")  # as if its classes had moved
    with pytest.raises(symstat.InputError, match="pickled by symstat .*, and this is 99.0. Make it anew"):
        pickle.loads(pickled)


def test_catalogue_entries_and_their_expressions():
    assert symstat.kernel(symstat.formula("strut.alpha", l=4))(a=2) == pytest.approx(0.8)
    assert symstat.kernel("strut.alpha", "alpha + strut.beta")(a=0, l=1) == pytest.approx(4)
    assert symstat.kernel("member.bending_matrix", "element(2,2)")(EI=3, l=2) == pytest.approx(6)
    assert len(symstat.kernel("member.bending_matrix")(EI=3, l=2)) == 16
    with pytest.raises(symstat.SingularError, match="m = 2.5: m is a count"):
        symstat.kernel("chain.rigid_ends.critical")(m=2.5, C=1, l=1)


def test_nets_and_influence_lines():
    net = symstat.Net(
        nodes={"A": [0, 0, 0], "B": ["L", 0, 0], "C": []},
        anchors=["A", "B"],
        cables=[{"nodes": ["A", "C"], "q": "q"}, {"nodes": ["C", "B"], "q": "q"}],
        loads=[{"node": "C", "Fz": "-P"}],
    )
    assert net.solve().kernel("z(C)/P")(q=[1, 2]).tolist() == [-0.5, -0.25]
    assert symstat.kernel(ROOT / "derivations/gidak-samec/nets/one-node.toml", "z(5)")() == 0.75
    line = symstat.Model._of(propped()._frame).influence("Ry(B)", ["A", "B"])
    np.testing.assert_allclose(symstat.kernel(line)(L=2, x=[0, 1, 2]), [0, 5 / 16, 1])
