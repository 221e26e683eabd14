"""Members whose stiffness vanishes at a free tip."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jv

import symstat
from symstat import Model


def spire(m, n, reverse=False, top=(0, 1), **member):
    """Of length 1, with EI = d^m at d from the tip. Its weight is d^(n - 1), or 1 on the tip for n = 0."""
    d, nodes = ("x", ["B", "A"]) if reverse else ("(1 - x)", ["A", "B"])
    weight = {"member": nodes, "qy": f"-{d}^({n} - 1)"} if n else {"node": "B", "Fy": -1}
    return Model(
        nodes={"A": [0, 0], "B": list(top)},
        members=[{"nodes": nodes, "EI": f"{d}^({m})", **member}],
        supports={"A": "fixed"},
        loads=[weight],
    )


def bessel_factors(m, n, count):
    """(d^m θ')' + factor d^n θ/n = 0 has the solution d^((1 - m)/2) J(2 sqrt(factor/n) d^(p/2)/p)."""
    m, n = (float(Fraction(power)) for power in (m, n))
    p = n - m + 2
    order = (m - 1) / p
    grid = np.linspace(0.1, 30, 300)
    changes = np.flatnonzero(np.diff(np.sign(jv(order, grid))))[:count]
    zeros = [brentq(lambda z: jv(order, z), grid[k], grid[k + 1]) for k in changes]
    return [(n or 1) * (zero * p / 2) ** 2 for zero in zeros]


@pytest.mark.parametrize(
    ("m", "n", "reverse"),
    [(4, 3, False), (4, 3, True), (1, 0, False), ("3/2", 0, True), (6, 5, False), ("1/3", "3/2", True)],
)
def test_factors_are_zeros_of_bessel_functions(m, n, reverse):
    assert spire(m, n, reverse).buckle(modes=2).factors == pytest.approx(bessel_factors(m, n, 2), rel=1e-8)


def test_cone_under_its_own_weight():
    result = spire(4, 3, EA="(1 - x)^2").buckle(modes=1)
    assert result.factors == pytest.approx([30.52985], abs=5e-6)
    assert result.effective_lengths()["A", "B"].length == pytest.approx(math.pi * math.sqrt(3 / 30.52985))


@pytest.mark.parametrize("reverse", [False, True])
def test_leaning_spire_moves_across_its_axis(reverse):
    result = spire(4, 3, reverse, top=(0.6, 0.8)).buckle(modes=1)
    ux, uy, rot = result.modes[0]["B"]
    assert result.factors == pytest.approx([30.52985 / 0.8], abs=1e-5)
    assert (ux, uy) == pytest.approx((1, -0.75)) and rot < 0


def test_spire_of_irrational_length():
    d = "(1 - x/sqrt(2))"
    model = Model(
        nodes={"A": [0, 0], "B": [1, 1]},
        members=[{"nodes": ["A", "B"], "EI": f"{d}^4"}],
        supports={"A": "fixed"},
        loads=[{"member": ["A", "B"], "qy": f"-{d}^2"}],
    )
    assert model.buckle(modes=1).factors == pytest.approx([30.52985 / 2], abs=1e-5)


def mast(EI):
    """A portal with a heavy mast on one corner."""
    members = [{"nodes": list(ends), "EI": 40, "EA": 9000} for ends in ("AB", "BC", "DC")]
    return Model(
        nodes={"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0], "T": [0, 8]},
        members=[*members, {"nodes": ["T", "B"], "EI": EI, "springs": {"B": 200}}],
        supports={"A": "fixed", "D": "pinned"},
        loads=[{"member": ["T", "B"], "qy": "-x/5"}, {"member": ["T", "B"], "at": 3, "Fy": -1}],
    )


def test_a_point_is_the_limit_of_a_blunt_tip():
    pointed, blunt = (mast(EI).buckle(modes=1) for EI in ("x^2", "x^2 + 0.001"))
    assert pointed.factors == pytest.approx(blunt.factors, rel=3e-4)
    for node, movement in pointed.modes[0].items():
        assert movement == pytest.approx(blunt.modes[0][node], abs=2e-3)


@pytest.mark.parametrize(("m", "n"), [(2, 0), (4, 1)])
def test_tip_that_has_no_lowest_mode(m, n):
    with pytest.raises(symstat.MethodError, match="A-B is too slender at its tip B"):
        spire(m, n).buckle()


@pytest.mark.parametrize("method", ["second-order", "large-displacement"])
def test_nonlinear_analyses_refuse_a_point(method):
    with pytest.raises(symstat.MethodError, match="B-A has no stiffness at its tip B"):
        spire(4, 3, reverse=True).solve(method)
