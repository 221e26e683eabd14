"""Reports of space frames, curved members and beds: their equations hold, and their drawings are to scale."""

import math

import pytest
import sympy

import symstat
from symstat.report.drawing import render
from symstat.working import layout
from symstat.working.steps import Equation, Figure, Label, Times
from symstat.working.tracks import on_paper, tracks, view
from tests.structures.models import on_circle, space_frame


def one_member(end, member, supports, *loads):
    return symstat.Model(
        nodes={"A": [0] * len(end), "B": end},
        members=[{"nodes": ["A", "B"], "EI": 900, **member}],
        supports=supports,
        loads=[load if "node" in load else {"member": ["A", "B"], **load} for load in loads],
    )


def arch():
    loads = {"at": 3, "Fy": -10}, {"qy": -2, "projected": True}
    return one_member([6, 0], {"arc": {"rise": 3}}, {"A": "fixed", "B": "pinned"}, *loads)


def balcony():
    member = {"GJ": 400, "arc": {"rise": 3}, "up": [0, 0, 1]}
    return one_member([6, 0, 0], member, {"A": "fixed", "B": {"uy": "fixed"}}, {"qy": -2})


def grillage():
    return symstat.Model(
        nodes={"A": [0, 0, 0], "B": [4, 0, 0], "C": [4, 0, 3]},
        members=[{"nodes": list(pair), "EI_z": 900, "EI_y": 500, "GJ": 400} for pair in ("AB", "CB")],
        supports={"A": "fixed", "C": {"uy": 300, "ux": "fixed"}},
        loads=[{"member": ["A", "B"], "qy": -2, "qz": 1, "mt": 1}, {"node": "B", "Mx": 3}],
    )


def footing(length=2):
    return one_member([length, 0], {"foundation": 3600}, {"A": {"ux": "fixed"}}, {"at": length / 2, "Fy": -1})


def drawings(result):
    return [d for step in result._derivation().steps if isinstance(step, Figure) for d in step.drawings]


def result_named(name):
    """The quantity that a letter of the working stands for, if there is one."""
    letter, _, index = name.partition("_")
    if letter == "varphi":
        return "rot{}({})".format(*index.rpartition(",")[::2])
    if letter in ("u", "v", "w"):
        return f"u{'xyz'['uvw'.index(letter)]}({index})"
    return f"{letter}({index})" if letter in ("M", "Mz", "My", "T", "N") else None


@pytest.mark.parametrize(
    ("model", "method"),
    [(model, method) for model in (arch, balcony, grillage) for method in ("displacement", "force")]
    + [(footing, "displacement")],
)
def test_the_printed_equations_hold_for_the_results_of_another_method(model, method):
    solution, other = model().solve(method, form="expanded"), model().solve("stiffness")
    steps = [step.sides for step in solution._steps("working") if isinstance(step, Equation)]
    known, checked = {}, 0

    def number(side):
        side = sympy.sympify(side).replace(Times, sympy.Mul)
        for name in side.free_symbols - known.keys():
            known[name] = other.value(result_named(name.name) if isinstance(name, Label) else name.name)
        return float(side.xreplace(known))

    for left, right, *_ in steps:
        if left.is_Symbol and left not in known and not (isinstance(left, Label) and result_named(left.name)):
            known[left] = number(right)
        else:
            assert number(left) == pytest.approx(number(right), rel=1e-4, abs=2e-4), (left, right)
            checked += 1
    assert checked >= 2


@pytest.mark.parametrize("method", ["displacement", "stiffness", "force"])
@pytest.mark.parametrize("model", [arch, grillage])
def test_every_output_is_written(model, method, tmp_path):
    solution = model().solve(method)
    solution.report(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text().count("<svg") >= 6
    assert "Vereshchagin" not in solution.to_text(working=True) and solution.to_dict()["results"]


def test_a_space_frame_with_every_kind_of_load_is_drawn():
    sketch, *_ = found = drawings(symstat.Model(**space_frame(2)).solve())
    assert render(sketch, "png").startswith(b"\x89PNG")
    letters = [drawing.title[0].name for drawing in found if drawing.diagram]
    assert letters == ["M_z", "M_y", "T", "N", "V_y", "V_z"]


def test_diagrams_that_are_zero_are_left_out():
    assert [d.title[0].name for d in drawings(balcony().solve()) if d.diagram] == ["M_y", "T", "V_z"]


def test_a_cantilever_has_its_moment_on_the_tension_side_in_either_plane():
    for kind, force in (("moment", [0, -1, 0]), ("moment_y", [0, 0, -1]), ("moment_y", [0, 0, 1])):
        load = {"node": "B", **dict(zip(("Fx", "Fy", "Fz"), force, strict=True))}
        results = one_member([2, 0, 0], {"GJ": 1}, {"A": "fixed"}, load).solve()._whole
        data, (track,) = layout.diagram(results, kind, {}), tracks(results.frame, {})
        ordinate = track.axes[data.axis] * data.side * data.curves[0][0][1]
        assert ordinate == pytest.approx(-2 * on_paper(force, view(results.frame, {})))


def test_a_track_follows_its_arc_in_even_steps():
    (track,) = tracks(one_member([8, 6], {"arc": {"rise": -4}}, {"A": "fixed"})._frame, {})
    assert track.point(2.5) == pytest.approx(complex(*on_circle((0, 0), (8, 6), -4)(0.25)))
    points = track.outline()
    steps = [abs(b - a) for a, b in zip(points, points[1:], strict=False)]
    assert max(steps) < 1.05 * min(steps)


@pytest.mark.parametrize("model", [arch, balcony, grillage, footing])
def test_the_displaced_shape_ends_at_the_displaced_nodes(model):
    solution = model().solve()
    frame, shape = solution._frame, layout.deflected(solution._whole, {})
    for member, curve in zip(frame.members, shape.curves.values(), strict=True):
        for node, (_, ux, uy) in zip(member.nodes, (curve[0], curve[-1]), strict=True):
            moved = on_paper(
                [solution.value(f"u{a}({node})") for a in frame.space.coordinates], view(frame, {})
            )
            assert complex(ux, uy) == pytest.approx(moved, abs=1e-9)


def test_a_long_bed_is_drawn_as_the_infinite_beam():
    for x, moment in layout.diagram(footing(60).solve()._whole, "moment", {}).curves[0]:
        z = abs(x - 30)  # beta is 1
        assert moment == pytest.approx(math.exp(-z) * (math.cos(z) - math.sin(z)) / 4, abs=1e-9)


@pytest.mark.parametrize(("model", "quantity"), [(arch, "Rx(A)"), (footing, "moment(A,B,1)")])
def test_an_influence_line_is_reported(model, quantity, tmp_path):
    line = model().influence(quantity, "A,B")
    line.report(tmp_path / "line.html")
    (points,) = line._glance()[-1].drawings[0].curves
    for x, eta in points[5::60]:
        assert eta == pytest.approx(line.value(x))
    assert (tmp_path / "line.html").read_text().count("<svg") >= 3  # the structure, its movement, the line
