"""A staged result behaves as the expression that it stands for."""

import pickle

import numpy as np
import pytest
import sympy
from flint import arb

import symstat
from symstat.core.algebra.balls import ball
from symstat.core.algebra.formula import Formula
from symstat.core.errors import SingularError
from symstat.core.staging.stages import Stages

a, b, c, t = sympy.symbols("a b c t")


@pytest.fixture
def pair():
    stages = Stages([a, b, c])
    s = stages.define("s", sympy.sqrt(a**2 + b**2))
    d = stages.define("d_", s - 5)
    result = stages.define("a", (a + s) / d)
    assert [name.name for name in stages.definitions] == ["s", "d_1", "a_1"]
    root = sympy.sqrt(a**2 + b**2)
    return stages.close(2 * result), 2 * (a + root) / (root - 5)


def test_it_is_a_function_of_the_symbols_that_it_needs(pair):
    staged, plain = pair
    assert staged.free_symbols == {a, b} and sympy.cancel(staged.doit() - plain) == 0
    for point in ({a: 1, b: 2}, {a: 1.5, b: 7}, {a: sympy.pi, b: sympy.Rational(1, 3)}):
        assert float(staged.subs(point)) == pytest.approx(float(plain.subs(point)), rel=1e-14)
    assert ball(staged, {a: arb(6), b: arb(8)}).contains(arb("32/5").mid())


def test_it_is_differentiated_by_the_chain_rule(pair):
    staged, plain = (expr.subs(b, a * t).diff(a).diff(t).subs({a: 2, t: 3}) for expr in pair)
    assert abs(staged.evalf(40) - plain.evalf(40)) < 1e-35


@pytest.mark.parametrize("module", ["numpy", "math", "mpmath", None])
def test_lambdify_takes_it(pair, module):
    staged, plain = (sympy.lambdify([a, b], expr, module) for expr in pair)
    assert np.isclose(float(staged(1.0, 2.0)), float(plain(1.0, 2.0)))


def test_it_survives_pickling(pair):
    assert float(pickle.loads(pickle.dumps(pair[0])).subs({a: 6, b: 8})) == 6.4


def test_a_vanishing_divisor_gives_a_message(pair):
    with pytest.raises(SingularError, match="a = 3, b = 4"):
        Formula("M", pair[0]).value({a: sympy.Integer(3), b: sympy.Integer(4)})


def test_pivots_that_converge_are_not_taken_for_one():
    """With stiff springs, the pivots of a long beam soon agree to hundreds of digits. With soft ones not."""
    nodes = [f"n{i}" for i in range(31)]
    model = symstat.Model(
        nodes={node: [f"{i}*L", 0] for i, node in enumerate(nodes)},
        members=[{"nodes": nodes[i : i + 2], "EI": "EI"} for i in range(30)],
        supports={node: {"ux": "fixed", "uy": "fixed", "rot": "k"} for node in nodes},
        loads=[{"node": "n30", "M": 1}],
        values={"L": 6, "EI": 1e4, "k": 1e12},
    )
    expected = model.set(k=1).solve(numeric=True).value("rot(n25)")
    assert model.solve(form="staged").value("rot(n25)", k=1) == pytest.approx(expected, rel=1e-12)
