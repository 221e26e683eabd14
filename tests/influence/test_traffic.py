"""Worst positions and envelopes, against classical results and a search by small steps."""

import random

import numpy as np
import pytest
import sympy

from tests.influence.test_lines import beam


def test_two_axles_on_a_simple_beam():
    """The greatest moment of all is under an axle, with midspan halfway between it and the resultant."""
    line = beam("pinned", "roller", span=10).influence("M(A,B)", "A,B", axles=[60, 40], spacing=3)
    peak = max(line.envelope(), key=lambda bounds: bounds.greatest)
    assert peak.greatest == pytest.approx(100 * (5 - 0.6) ** 2 / 10, rel=1e-9)
    assert abs(peak.at - 5) == pytest.approx(0.6, abs=1e-4)


def test_an_axle_just_beside_the_section():
    model = beam("pinned", "roller", span=10)
    least, greatest = model.influence("shear(A,B,4)", "A,B", axles=[60, 40], spacing=[3]).worst()
    assert (least.value, *least.axles, least.side) == pytest.approx((-28, 4, 1, -1))
    assert (greatest.value, *greatest.axles, greatest.side) == pytest.approx((48, 4, 7, 0))
    one_way = model.influence("shear(A,B,4)", "A,B", axles=[60, 40], spacing=[3], one_way=True).worst()[1]
    assert (one_way.value, *one_way.axles) == pytest.approx((42, 7, 4))


def test_chequerboard_loading_of_three_spans():
    """The coefficients of continuous-beam tables."""
    model = beam("pinned", "roller", "roller", "roller", span=1)
    support = model.influence("moment(B,C,0)", "A,B,C,D", uniform=1)
    least, greatest = support.worst()
    assert (least.value, greatest.value) == pytest.approx((-7 / 60, 1 / 60))
    assert (least.loaded, greatest.loaded) == (((0, 2),), ((2, 3),))
    peak = max(support.envelope()[:22], key=lambda bounds: bounds.greatest)
    assert (peak.at, peak.greatest) == pytest.approx((0.45, 0.10125))


def test_a_pattern_may_end_inside_a_span():
    line = beam("pinned", "roller", "roller", span=1).influence("moment(A,B,0.9)", "A,B,C", uniform=1)
    ((start, end),) = line.worst()[1].loaded
    assert (start, end) == pytest.approx((np.sqrt(5 - 4 / 0.9), 1))


@pytest.mark.parametrize("seed", range(6))
def test_against_small_steps(seed):
    chance = random.Random(seed)
    model = beam("fixed", "roller", "roller", None, span=4, values={"EI": 3})
    name = ["moment(A,B,1)", "shear(B,C,1)", "V(C,D)", "Ry(B)", "uy(D)", "Rm(A)"][seed]
    axles, gaps = [chance.randint(1, 9) for _ in range(3)], [chance.choice([0.5, 1, 3, 4]) for _ in range(2)]
    line = model.influence(name, "A,B,C,D", axles=axles, spacing=gaps, uniform=2, numeric=True)
    function = sympy.lambdify("x", line.expr, "numpy")

    def eta(x):
        return np.where((x >= 0) & (x <= 12), function(x), 0)

    leads = np.arange(-9 * 4096, 21 * 4096) / 4096
    totals = [
        sum(P * eta(leads - k * d) for P, d in zip(axles, np.cumsum([0, *gaps]), strict=True))
        for k in (1, -1)
    ]
    ordinates = eta((np.arange(24_000) + 0.5) / 2000)
    for found, extreme, clip in zip(line.worst(), (np.min, np.max), (np.minimum, np.maximum), strict=True):
        assert found.of_axles == pytest.approx(extreme(totals), rel=1e-3, abs=1e-9)
        assert found.of_uniform == pytest.approx(2 * clip(ordinates, 0).sum() / 2000, rel=1e-5, abs=1e-9)
        places = np.array(found.axles) + found.side * 1e-9
        assert not found.axles or np.dot(axles, eta(places.round(11))) == pytest.approx(found.of_axles)


@pytest.mark.parametrize("path", ["A,B,C", "C,B,A"])
def test_an_envelope_with_permanent_loads_is_the_worst_at_each_section(path):
    model = beam("pinned", "roller", None, span=4, loads=[{"member": ["A", "B"], "at": 1.1, "Fy": -10}])
    traffic = {"axles": [3], "uniform": 2, "permanent": True}
    envelope = model.influence("V(A,B)", path, **traffic).envelope()
    (under_load,) = (bounds for bounds in envelope if round(bounds.at, 6) in (1.1, 2.9))
    for bounds in [*envelope[::14], envelope[21], under_load]:
        beside = (-1e-9, 1e-9) if bounds is under_load else (0,)
        lines = [
            model.influence(f"shear({bounds.i},{bounds.j},{bounds.at + step:.10f})", path, **traffic)
            for step in beside
        ]
        values = [found.value for line in lines for found in line.worst()]
        assert (bounds.least, bounds.greatest) == pytest.approx((min(values), max(values)))
