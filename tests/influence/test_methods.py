"""An influence line by each method, and Mohr's analogy against the exact line."""

import random
from itertools import pairwise

import pytest

import symstat
from symstat.analysis.influence.cause import under_cause
from symstat.analysis.influence.curve import curve
from symstat.analysis.influence.line import ExactLine
from symstat.analysis.influence.mohr import conjugate_beams, suits
from symstat.analysis.influence.release import release
from symstat.methods.force import solver as force
from symstat.model.quantity import standard_quantities
from symstat.model.reader import build_frame
from tests.influence.test_lines import BOOK, beam
from tests.influence.test_moving_load import ANGLE, PATH, braced_tables, some_quantities
from tests.sparse.frames import random_tables

METHODS = ["displacement", "static", "force", "cross", "kani"]


def released(tables, seed):
    for member in tables["members"]:
        member.pop("GAs", None)
    frame = build_frame(**tables)
    return [release(frame, quantity) for quantity in some_quantities(frame, random.Random(seed))[:10]]


def frames(seed):
    return braced_tables(seed) if seed % 3 == 2 else random_tables(seed, 1, 2, haunches=False)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_cause_as_loads_moves_the_nodes_as_the_cut_does(seed):
    for cut in released(frames(seed), seed):
        state = force.solve(under_cause(cut))
        for quantity in standard_quantities(cut.frame):
            ours, theirs = (float(s.value(quantity).expr()) for s in (state, cut.state))
            assert ours == pytest.approx(theirs, abs=1e-12), (cut.quantity, quantity)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_the_polygon_touches_the_line(seed):
    touched = 0
    for cut in released(frames(seed), seed):
        line = ExactLine(cut, PATH[:: -1 if seed % 2 else 1], ANGLE)
        assert suits(line)
        exact = curve(line, {})
        for conjugate in conjugate_beams(line, {}):
            for area, slopes in zip(conjugate.forces, pairwise(conjugate.slopes), strict=True):
                for x, slope, past in zip((area.start, area.end), slopes, (True, False), strict=True):
                    if area.start != area.end:
                        series, touched = exact.series_at(area.centroid), touched + 1
                        assert conjugate.ordinate(x, past) == pytest.approx(series(x), abs=1e-9)
                        assert slope == pytest.approx(series.deriv()(x), abs=1e-9), cut.quantity
    assert touched


def test_fictitious_forces_of_section_5_3():
    line = symstat.load(BOOK / "support-shear.toml").influence("V(2,3)", "1,2,3,4")._study.line
    forces = [
        area for conjugate in conjugate_beams(line, line.release.frame.values) for area in conjugate.forces
    ]
    assert [abs(area.size) for area in forces] == pytest.approx([0.0286, 0.1143, 0.1715], abs=1e-4)
    assert [area.centroid for area in forces] == pytest.approx([5 / 9, 35 / 9, 20 / 3])


def test_cross_with_a_sway_in_section_5_4():
    line = symstat.load(BOOK / "reaction.toml").influence("Ry(1)", "1,2,3", method="cross")
    shown = line.to_text(working=True)
    assert "-3*EI/8" in shown and "Run 1" in shown and "Mohr's analogy" in shown
    assert line._method._results.formula(standard_quantities(line._frame)[0]).expr == pytest.approx(
        -77000 / 8
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_the_line_in_symbols(method):
    line = beam("fixed", "roller", "roller", None).influence("moment(A,B,L/3)", "D,C,B,A", method=method)
    loaded = beam("fixed", "roller", "roller", None, loads=[{"member": ["A", "B"], "at": "L/2", "Fy": -1}])
    assert line.value("5*L/2", L=1) == pytest.approx(loaded.solve().value("moment(A,B,L/3)", L=1))
    assert line.to_dict()["method"] == method
    assert ("The static method" if method == "static" else "Mohr's analogy") in line.to_text(working=True)


def test_the_static_method_takes_a_section_in_symbols():
    shown = beam("pinned", "roller").influence("shear(A,B,s)", "A,B", method="static").to_text()
    assert "η = -xi/L" in shown and "η = (L - xi)/L" in shown


def test_a_coarse_iteration_says_how_far_it_is_from_the_line():
    model = symstat.load(BOOK / "support-moment.toml")
    shown = model.influence("M(2,3)", "1,2,3,4", method="cross", tolerance=500, order="3,2").to_text()
    assert "joint 3" in shown
    assert "Difference from the exact solution: at most" in shown


def test_shear_strain_leaves_the_analogy_out():
    line = beam("fixed", "roller", member={"GAs": "S"}).influence("Ry(B)", "A,B")
    assert "Mohr" not in line.to_text(working=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "crosss"}, "no method 'crosss'"),
        ({"method": "second-order"}, "no method"),
        ({"method": "static", "tolerance": 1}, "no option 'tolerance'"),
        ({"redundants": ["Rm(A)"]}, "belongs to: force"),
    ],
)
def test_bad_methods(options, message):
    with pytest.raises(symstat.InputError, match=message):
        beam("fixed", "roller").influence("Ry(B)", "A,B", **options)


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_bed_is_refused(method):
    model = beam("pinned", "roller", span=2, member={"EI": 1, "foundation": 4})
    with pytest.raises(symstat.MethodError, match="bed"):
        model.influence("Ry(B)", "A,B", method=method)


def test_cross_lets_rigid_members_give_way():
    line = beam("fixed", "roller", "pinned").influence("Rx(A)", "A,B,C", method="cross", direction="right")
    assert "limit of equal EA" in line.to_text(working=True)


def test_report(tmp_path):
    model = symstat.load(BOOK / "half-frame.toml")
    model.influence("moment(1,2,3)", "1,2,3", direction="right", method="force").report(
        tmp_path / "line.html"
    )
    assert "tangent polygon" in (tmp_path / "line.html").read_text()
