"""The lowest factor for arrays of designs."""

import pickle
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy

import symstat
from symstat import Model
from symstat.analysis.buckling.designs.lowest import LowestFactor
from tests.buckling.frames import column, foot, random_portal

ENCYCLOPEDIA = Path(__file__).parents[2] / "derivations" / "encyclopedia"
C, EI, EI_b, L, P, h = sympy.symbols("C EI EI_b L P h")
ONES = {EI: 1, L: 1, P: 1}


@pytest.fixture(scope="module")
def portal(cases):
    return LowestFactor(symstat.load(cases / "portal-buckling.toml")._frame)


def sway(ratio, height=1):
    """The root of u/tan u = -6 EI_b h/(EI_c L)."""
    bracket = (mpmath.pi / 2, mpmath.pi)
    root = mpmath.findroot(
        lambda u: u * mpmath.cos(u) + 6 * ratio * height * mpmath.sin(u), bracket, "anderson"
    )
    return (root / height) ** 2


def test_portal_broadcasts_and_pickles(portal):
    ratios, heights = np.geomspace(1e-6, 1e6, 13), np.array([[1.0], [2.5]])
    factors = portal({EI_b: ratios, h: heights})
    with mpmath.workdps(30):
        expected = [[float(sway(ratio, height)) for ratio in ratios] for height in (1, 2.5)]
    assert factors == pytest.approx(np.array(expected), rel=1e-13)
    assert np.array_equal(pickle.loads(pickle.dumps(portal))({EI_b: ratios, h: heights}), factors)


def test_blocks_join_up(portal):
    factors = portal({EI_b: np.linspace(0.1, 10, 20_000)})
    assert (np.diff(factors) > 0).all() and (np.diff(factors, 2) < 0).all()
    assert portal({EI_b: []}).shape == (0,)


def test_any_precision_and_derivatives(portal):
    with mpmath.workdps(50):
        assert abs(portal.precise({EI_b: 2}) / sway(2) - 1) < 1e-48
        slope = mpmath.diff(lambda height: sway(2, height), 1)
        assert abs(portal.precise({EI_b: 2}, h) / slope - 1) < 1e-45
    assert portal({EI_b: 2}, h) == pytest.approx(float(slope), rel=1e-12)


def test_lowest_branch_where_modes_cross():
    lowest = LowestFactor(symstat.load(ENCYCLOPEDIA / "mid-spring.toml")._frame)
    shares = np.array([0, 0.25, 0.5, 0.75, 1 - 3e-9, 1, 1 + 1e-9, 2, 1e9])
    factors = lowest({C: shares * 16 * np.pi**2}) / np.pi**2
    assert factors[:4] == pytest.approx([1, 1.798972, 2.570652, 3.307505], abs=5e-7)
    assert factors[4:] == pytest.approx([4 - 8e-9, 4, 4, 4, 4], rel=1e-12)
    slopes = lowest({C: np.array([0.999999, 1.000001]) * 16 * np.pi**2}, C)
    assert slopes == pytest.approx([1 / 6, 0], abs=1e-6)


def test_clamped_mode_crosses_a_sway():
    lowest = LowestFactor(column({"A": "fixed", "B": {"ux": "C", "rot": "fixed"}})._frame)
    values = ONES | {C: [0, 1e3, 1e12]}
    assert lowest(values) == pytest.approx(np.array([1, 4, 4]) * np.pi**2, rel=1e-12)
    assert lowest(values, EI)[1:] == pytest.approx(4 * np.pi**2, rel=1e-12)
    assert LowestFactor(column("clamped")._frame)(ONES, L) == pytest.approx(-8 * np.pi**2, rel=1e-12)


def test_rigid_links_and_designs_without_a_factor():
    lowest = LowestFactor(symstat.load(ENCYCLOPEDIA / "links-three.toml")._frame)
    factors = lowest({C: [3e-9, 3e9, 3, 3, 0, -1, np.nan], P: [1, 1, -1, 0, 1, 1, 1]})
    np.testing.assert_allclose(factors, [1e-9, 1e9, np.inf, np.inf, np.nan, np.nan, np.nan], rtol=1e-13)


def test_stiff_beside_soft():
    lowest = LowestFactor(column({"A": foot("C")}, EA="1e12*EI")._frame)
    stiffness = 10.0 ** np.arange(6, 22, 2)
    expected = 1 - 1 / (3 * stiffness) + 4 / (45 * stiffness**2)
    assert lowest(ONES | {C: 1, EI: stiffness}) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_random_frames_agree_with_the_count_and_with_mpmath(seed):
    tables = random_portal(seed, axial=seed % 2 == 0)
    tables["members"][0] |= {"EI": "EI", "GAs": 5000}
    tables["loads"].append({"node": "C", "Fx": "P"})
    model = Model(**tables)
    lowest, values = LowestFactor(model._frame), {EI: [20, 500, 1e5], P: [-8, 0, 30]}
    designs = [dict(zip(values, numbers, strict=True)) for numbers in zip(*values.values(), strict=True)]
    counted = [
        model.set({s.name: v for s, v in design.items()}).buckle(modes=1).factors[0] for design in designs
    ]
    assert lowest(values) == pytest.approx(counted, rel=1e-12)
    assert lowest(values, P)[0] == pytest.approx(float(lowest.precise(designs[0], P)), rel=1e-10)


def test_varying_force_is_subdivided_design_by_design():
    lowest = LowestFactor(symstat.load(ENCYCLOPEDIA / "heavy-cantilever.toml")._frame)
    assert lowest({sympy.Symbol("G"): [1, 2, -1]}) == pytest.approx([7.837347, 3.9186737, np.inf])
    with pytest.raises(symstat.MethodError, match="neither derivatives"):
        lowest({}, sympy.Symbol("H"))
