"""The numeric factors, modes and effective lengths."""

from math import pi, sqrt
from pathlib import Path

import mpmath
import numpy as np
import pytest

import symstat
from benchmarks.harness import regular_frame
from symstat import Model
from symstat.analysis.buckling.numeric import stiffness
from symstat.analysis.buckling.numeric.critical import critical
from tests.buckling.frames import HELD, column, foot, meshed_factors, random_portal, unit

ENCYCLOPEDIA = Path(__file__).parents[2] / "derivations" / "encyclopedia"
TAN = [float(mpmath.findroot(lambda u: mpmath.tan(u) - u, start)) for start in (4.49, 7.725, 10.904)]


def twelve(values):
    return pytest.approx(values, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("ends", "roots"),
    [
        ("pinned", [pi * n for n in range(1, 13)]),
        ("cantilever", [pi / 2, 3 * pi / 2, 5 * pi / 2]),
        ("propped", TAN),
        ("clamped", [2 * pi, 2 * TAN[0], 4 * pi, 2 * TAN[1], 6 * pi]),
        ("guided", [pi, 2 * pi, 3 * pi]),
    ],
)
def test_euler_cases(ends, roots):
    result = unit(column(ends)).buckle(modes=len(roots))
    assert result.factors == twelve([u**2 for u in roots])
    assert result.effective_lengths()["A", "B"] == twelve((roots[0] ** 2, pi / roots[0], pi / roots[0]))


def test_portal(cases):
    model = symstat.load(cases / "portal-buckling.toml")
    sway = [mpmath.findroot(lambda u: u / mpmath.tan(u) + 6, start) ** 2 for start in (2.7, 5.5)]
    result = model.buckle()
    assert result.factors[::2] == twelve([float(root) for root in sway])
    assert result.factors[1] == pytest.approx(25.182, abs=5e-4)
    first, second, _ = result.modes
    assert first["B"] == pytest.approx(first["C"]) and first["B"][0] == pytest.approx(1)
    assert second["B"][0] == 0 and second["B"][2] == pytest.approx(-second["C"][2])


def test_steel_portal(cases):
    result = symstat.load(cases / "steel-portal.toml").buckle()
    assert result.factors == pytest.approx([4.8011, 49.95, 60.74], rel=1e-4)
    lengths = result.effective_lengths()
    assert [lengths[ends].length for ends in (("A", "B"), ("D", "C"))] == pytest.approx(
        [19.38, 18.42], rel=2e-3
    )


@pytest.mark.parametrize("seed", range(16))
def test_none_missed_and_none_invented_beside_a_mesh(seed):
    tables = random_portal(seed)
    assert Model(**tables).buckle(modes=5).factors == pytest.approx(meshed_factors(tables, 5), rel=1e-3)


@pytest.mark.parametrize(("share", "expected"), [(1, 1.798972), (2, 2.570652), (3, 3.307505)])
def test_mid_spring_column(share, expected):
    model = symstat.load(ENCYCLOPEDIA / "mid-spring.toml").set(C=f"{4 * share}*pi^2")
    assert model.buckle(modes=1).factors[0] / pi**2 == pytest.approx(expected, abs=5e-7)


def test_double_root_is_repeated_and_a_near_one_resolved():
    model = symstat.load(ENCYCLOPEDIA / "mid-spring.toml")
    double = model.set(C="16*pi^2").buckle()
    assert double.factors[:2] == twelve([4 * pi**2] * 2) and double.factors[2] > 50
    assert double.modes[0] != double.modes[1]
    low, high = model.set(C="16*pi^2*(1 - 3e-10)").buckle(modes=2).factors
    assert high == twelve(4 * pi**2) and 1 - low / high == pytest.approx(2e-10, rel=1e-3)


def test_truss_bars_buckle_with_no_joint_moving():
    bar = {"type": "bar", "EI": 1}
    model = Model(
        nodes={"A": [0, 0], "B": [3, 4], "C": [6, 0]},
        members=[{"nodes": list(ends), **bar} for ends in ("AB", "BC", "AC")],
        supports={"A": "pinned", "C": "roller"},
        loads=[{"node": "B", "Fy": -1.6}],
    )
    found = critical(model._frame, 4)
    assert found.factors == twelve([pi**2 / 25] * 2 + [4 * pi**2 / 25] * 2)
    assert {mode.kind for mode in found.modes} == {"no joint moves"}
    assert set(found.columns()) == {0, 1}
    for mode in found.modes[:2]:  # each bar alone
        assert sum(np.abs(np.array(curve)[:, 1:]).max() > 1e-6 for curve in mode.curves.values()) == 1


@pytest.mark.parametrize("member", [{}, {"GAs": 15}])
def test_mode_shapes_are_the_sines(member):
    for n, mode in enumerate(critical(unit(column("pinned", **member))._frame, 3).modes, 1):
        s, ux, _ = np.transpose(mode.curves[0])
        sine = np.sin(n * pi * s)
        assert ux * np.sign(ux[1]) == pytest.approx(sine / abs(sine).max(), abs=1e-9)


@pytest.mark.parametrize("EI", [1e4, 1e7, 1e10, 1e16, 1e30])
def test_stiff_column_on_a_soft_spring_keeps_its_digits(EI):
    factors = unit(column({"A": foot(1)}, EI=EI, EA=EI * 1e3)).buckle(modes=2).factors
    with mpmath.workdps(60):
        first = mpmath.findroot(lambda f: (u := mpmath.sqrt(f / EI)) * mpmath.tan(u) * EI - 1, 1)
        second = mpmath.findroot(lambda u: u * mpmath.tan(u) - 1 / mpmath.mpf(EI), mpmath.pi) ** 2 * EI
    assert factors == twelve([float(first), float(second)])


@pytest.mark.parametrize("seed", range(3))
def test_stiff_closed_frame_on_soft_springs_is_the_rigid_one(seed):
    tables = random_portal(seed, axial=False)
    tables["members"] = [{"nodes": list(ends), "EI": "K", "EA": "K"} for ends in ("AB", "BC", "CD", "DA")]
    tables["supports"] = {"A": {"ux": 1, "uy": 2}, "D": {"uy": 3}}
    tables["loads"] = [{"node": "B", "Fy": -1}]
    stiff = Model(**tables).set(K=1e18).buckle(modes=1).factors
    (x, _), height = tables["nodes"]["A"], 4
    assert stiff == twelve([2 * 3 / (2 + 3) * (5 - x) ** 2 / height])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("links-two", [1 / 2]),
        ("links-three", [1 / 3, 1]),
        ("links-pinned-column", [1, 3]),
        ("links-cantilever", [(3 - sqrt(5)) / 2, (3 + sqrt(5)) / 2]),
    ],
)
def test_rigid_links_have_few_factors(name, expected):
    result = symstat.load(ENCYCLOPEDIA / f"{name}.toml").buckle(modes=4)
    assert result.factors == twelve(expected)
    assert f"only {len(expected)} critical factor" in result.notes[0]
    assert sorted(float(root.subs(dict.fromkeys("lhCP", 1))) for root in result.roots) == twelve(expected)


def test_heavy_cantilever_is_subdivided_to_the_stated_accuracy():
    result = symstat.load(ENCYCLOPEDIA / "heavy-cantilever.toml").buckle(modes=2)
    zeros = [mpmath.findroot(lambda z: mpmath.besselj(-1 / 3, z), start) for start in (1.9, 5)]
    assert result.accuracy == 1e-8
    assert result.factors == pytest.approx([float(9 * z**2 / 4) for z in zeros], rel=1e-8)
    assert "subdivided" in result.notes[0] and "1e-08" in result.notes[0]
    assert result.equation is None and "axial force of member A-B varies" in result.notes[1]


def test_haunch():
    """With EI growing as the fourth power of the distance, P = pi² sqrt(EI_1 EI_2)/L²."""
    result = unit(column("pinned", EI="EI*(1 + x/L)^4")).buckle(modes=1)
    assert result.factors == pytest.approx([4 * pi**2], rel=result.accuracy)
    assert result.effective_lengths()["A", "B"].ratio == pytest.approx(0.5)


def test_short_compressed_part_is_not_overlooked():
    """Only the lowest hundredth is compressed. Far from the top the mode is an Airy function."""
    loads = [{"member": ["A", "B"], "qy": -1}, {"node": "B", "Fy": 0.99}]
    result = unit(column("cantilever", loads)).buckle(modes=1)
    assert result.factors == pytest.approx([float(-mpmath.airyaizero(1) / 0.01) ** 3], rel=result.accuracy)


def test_stiff_heavy_column_on_a_soft_spring():
    result = unit(column({"A": foot(1)}, [{"member": ["A", "B"], "qy": -1}], EI=1e20)).buckle(modes=2)
    assert result.factors[0] == pytest.approx(2, rel=1e-8) and result.factors[1] > 1e20


def test_load_just_beside_a_node():
    result = unit(column("cantilever", [{"member": ["A", "B"], "at": "1 - 1e-13", "Fy": -1}])).buckle(modes=1)
    assert result.factors == twelve([pi**2 / 4])


def test_load_inside_a_member_acts_as_on_a_node():
    inside = column("propped", [{"member": ["B", "A"], "at": 0.3, "Fy": -2}, {"node": "B", "Fy": -1}])
    on_node = Model(
        nodes={"A": [0, 0], "M": [0, 0.7], "B": [0, 1]},
        members=[{"nodes": list(ends), "EI": 1} for ends in ("AM", "MB")],
        supports={"A": "fixed", "B": HELD},
        loads=[{"node": "M", "Fy": -2}, {"node": "B", "Fy": -1}],
    )
    result = unit(inside).buckle()
    assert result.factors == twelve(on_node.buckle().factors) and result.accuracy is None


def test_heavy_rigid_column():
    result = unit(column({"A": foot(1)}, [{"member": ["A", "B"], "qy": [0, -2]}], EI="rigid")).buckle()
    assert result.factors == twelve([1.5]) and result.accuracy is None  # a unit weight at 2/3 of the height


def test_shear_after_engesser():
    result = unit(column("pinned", GAs=10)).buckle()
    assert result.factors == twelve([1 / (1 / (n * pi) ** 2 + 1 / 10) for n in (1, 2, 3)])
    assert "Engesser" in result.notes[0]
    P = unit(column("propped", GAs=10)).buckle().factors[0]
    u = sqrt(P / (1 - P / 10))
    assert np.tan(u) == pytest.approx(u * (1 - P / 10), rel=1e-10)
    with pytest.raises(symstat.MethodError, match="GAs"):
        unit(column("pinned", EI="rigid", GAs=10)).buckle()


def test_heating_is_a_load():
    model = column({"A": "fixed", "B": "fixed"}, [{"member": ["A", "B"], "T": 10}], EA=1000, alpha_t=1e-3)
    assert unit(model).buckle(modes=1).factors == twelve([4 * pi**2 / 10])


def test_sparse_and_dense_counts_agree(monkeypatch):
    frame = Model(**regular_frame(4, 2, h=3, L=6, EI_c=2e4, EI_b=3e4, q=10, H=1, EA=2e6))._frame
    found = []
    for limit in (0, 1000):
        monkeypatch.setattr(stiffness, "_DENSE", limit)
        found.append(critical(frame, 6).factors)
    assert found[0] == twelve(found[1])


def test_large_frame_with_rigid_beams_has_its_storey_modes():
    """Each storey sways alone, as a guided column under the load above it."""
    tables = regular_frame(20, 5, h=3, L=6, EI_c=9, EI_b="rigid")
    tables["loads"] = [{"node": f"{s}_{b}", "Fy": -1} for s in range(1, 21) for b in range(6)]
    result = Model(**tables).buckle(modes=4)
    assert result.factors == twelve([pi**2 / storeys for storeys in (20, 19, 18, 17)])
    below, above = (result.equation.subs(result.unknown, pi**2 / 20 * side) for side in (0.999, 1.001))
    assert below * above < 0


def test_large_stiff_frame_on_a_soft_spring():
    model = Model(
        nodes={k: [0, k] for k in range(51)},
        members=[{"nodes": [k, k + 1], "EI": 1e18, "EA": 1e18} for k in range(50)],
        supports={0: foot(50)},
        loads=[{"node": 50, "Fx": 0.1, "Fy": -1}],
    )
    assert model.buckle(modes=1).factors == twelve([1])


def test_nothing_to_buckle():
    pulled = unit(column("cantilever", [{"node": "B", "Fy": 1, "Fx": 1}])).buckle()
    assert pulled.factors == [] and "No member is in compression" in pulled.notes[0]
    held = unit(column("pinned", EI="rigid")).buckle()
    assert held.factors == [] and "rigid and held" in held.notes[0]


def test_tension_that_cancels_compression_invents_no_factor():
    model = Model(
        nodes={"A": [0, 0], "B": [0.3, 0.7], "C": [0.6, 1.4]},
        members=[{"nodes": list(ends), "type": "bar", "EA": 1} for ends in ("AB", "BC")],
        supports={"A": "pinned", "B": {"ux": 1, "uy": 1}, "C": "pinned"},
        loads=[{"node": "B", "Fx": -3, "Fy": -7}],
    )
    assert model.buckle().factors == []
