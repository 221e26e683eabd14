"""Charts: their data, their gaps and labels, their files, and the gallery."""

import io
import shutil
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imread

import symstat
from symstat.report.drawing import caption, render
from symstat.report.painters import chart as painter
from tests.kernels.models import CASES, ROOT, portal, propped

GALLERY = ROOT / "derivations" / "charts"


def drawing(*arguments, **options):
    return symstat.chart(*arguments, **options)._drawing


def gaps(curve):
    return curve.x[np.isnan(curve.y)]


def notes(drawn):
    return " ".join(map(caption, drawn.notes))


def test_a_family_with_its_labels_formula_and_fixed_values():
    drawn = drawing(portal(), "M(B,A)/(q*L^2)", x="L=4:10", curves="h=3,4,5", values={"H": 20})
    assert [caption(curve.label) for curve in drawn.curves] == ["$h$ = 3", "$h$ = 4", "$h$ = 5"]
    assert drawn.curves[2].y[-1] == pytest.approx(portal().value("M(B,A)", L=10, h=5, H=20) / 1200)
    assert r"\frac{M_{B,A}}" in notes(drawn) and "$H$ = 20" in notes(drawn) and "$h$ =" not in notes(drawn)


def test_poles_are_gaps_and_do_not_set_the_scale():
    drawn = drawing("stability.s", ["s", "1/(u - 3.01)^2"], x="u=0:8")
    np.testing.assert_allclose(gaps(drawn.curves[0]), 2 * np.pi, atol=1e-7)
    np.testing.assert_allclose(gaps(drawn.curves[1]), 3.01, atol=1e-7)
    assert all(len(gaps(curve)) for curve in drawn.curves) and max(map(abs, drawn.y.limits)) < 200


def test_a_jump_is_a_gap_and_a_steep_curve_is_none():
    (shear,) = drawing(propped(), "shear(A,B,x)/P", x="x/L=0:1", curves="a/L=0.37").curves
    assert gaps(shear) == pytest.approx([0.37], abs=1e-9)
    steep = drawing("strut.alpha", "atan(1e4*(a - 1))", x="a=0:3")
    assert not len(gaps(steep.curves[0])) and steep.y.limits[1] > np.pi / 2


def test_a_curve_runs_to_the_edge_of_its_assumptions():
    (curve,) = drawing(propped(), "Ry(B)/P", x="a/L=0:1.37").curves
    assert curve.x[np.isfinite(curve.y)].max() == pytest.approx(1, abs=1e-9)


def test_contours_do_not_cross_a_pole():
    surface = drawing(portal(), "1/M(B,A)", x="H=0:60", y="h=2:8").surface
    assert (
        not (surface.z[1:] * surface.z[:-1] < 0).any()
        and not (surface.z[:, 1:] * surface.z[:, :-1] < 0).any()
    )
    assert np.isnan(surface.z).mean() < 0.03 and len(surface.levels) > 6
    assert not np.isnan(drawing(portal(), "M(B,A)", x="H=0:60", y="h=2:8").surface.z).any()


def test_labels_lie_on_their_curves_and_apart():
    drawn = drawing(portal(), "M(B,A)", x="L=4:10", curves="h=3:6:7")
    figure = Figure(figsize=painter.size(drawn, 6.5))
    FigureCanvasAgg(figure)
    painter.paint(drawn, figure)
    (axes,) = figure.axes
    centres = {t.get_text().strip(): axes.transAxes.transform(t.get_position()) for t in axes.texts}
    for own, curve in enumerate(drawn.curves):
        paths = (axes.transData.transform(np.column_stack([c.x, c.y])) for c in drawn.curves)
        assert np.argmin([np.hypot(*(path - centres[caption(curve.label)]).T).min() for path in paths]) == own
    assert min(np.hypot(*(a - b)) for a, b in combinations(centres.values(), 2)) > 12


def test_it_is_grey_and_its_text_stays_text():
    title = r"Čvor_1 & 50% <b> $\frac{$"
    drawn = drawing(
        propped("λ", "a_č"), "moment(A,B,x)/(P*λ)", x="x/λ=0:1", curves="a_č/λ=0.3,0.6", title=title
    )
    picture = imread(io.BytesIO(render(drawn, "png", 4)))
    assert np.ptp(picture[..., :3], axis=2).max() == 0 and picture[..., 0].min() == 0


def test_files_and_a_report(cli, tmp_path):
    outputs = [part for suffix in ("pdf", "svg") for part in ("--output", tmp_path / f"alpha.{suffix}")]
    result = cli(
        "chart", "strut.alpha", "--x", "a/l=0.1:10:log", "--log", *outputs, "--report", tmp_path / "r.html"
    )
    assert result.status == 0, result.err
    assert (tmp_path / "alpha.pdf").read_bytes().startswith(b"%PDF") and "<svg" in (
        tmp_path / "alpha.svg"
    ).read_text()
    report = (tmp_path / "r.html").read_text("utf-8")
    assert report.index("Derivation") < report.index("Design chart") < report.rindex("<svg")


def at(curve, x):
    return np.interp(x, curve.x, curve.y)


@pytest.mark.parametrize(
    ("name", "x", "expected"),
    [
        ("strut", 1, [2 / 3, 14 / 3, 5 / 3, 5 / 2, -1 / 2]),
        ("mcp", 0.5, [2.5, 0.2, -1.2]),
        ("portal-moments", 1, [1 / 36, 1 / 18, 5 / 72]),
        ("portal-sway-moments", 1, [2 / 7, 3 / 14]),
        ("mid-spring", 0.5, [2.570652, 2.5, 3]),
        ("flexural-torsional", 1, [1, 1 / 1.2, 1 / 1.4]),
        ("grillage", 1, [4 / 5, 2 / 3, 1 / 2, 1 / 3, 1 / 5]),
        ("arch", np.pi / 2, [1 / (2 * np.pi), 25 / 128]),
        ("bed", np.pi, [1 / np.tanh(np.pi / 2), 0, 1 / np.tanh(np.pi / 2)]),
    ],
)
def test_the_gallery(name, x, expected):
    drawn = drawing(GALLERY / f"{name}.toml")
    assert [at(curve, x) for curve in drawn.curves][: len(expected)] == pytest.approx(expected, abs=2e-4)
    assert drawn.notes and "too long" not in notes(drawn)


def test_the_braced_chart_satisfies_the_alignment_equation():
    surface = drawing(GALLERY / "effective-length-braced.toml").surface
    G_A, G_B, u = surface.x, surface.y[:, None], np.pi / surface.z
    left = G_A * G_B / 4 * u**2 + (G_A + G_B) / 2 * (1 - u / np.tan(u)) + 2 * np.tan(u / 2) / u
    assert abs(left - 1).max() < 1e-8 and 0.5 < surface.z.min() < surface.z.max() < 1


def test_the_sway_chart_satisfies_the_alignment_equation():
    for curve in drawing(GALLERY / "effective-length-sway.toml").curves:
        G_A, G_B, u = curve.x, curve.label[-1], np.pi / curve.y
        np.testing.assert_allclose((G_A * G_B * u**2 - 36) / (6 * (G_A + G_B)), u / np.tan(u), atol=1e-9)
        assert curve.y.min() > 1


def test_flags_override_the_file_and_the_default_name(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("chart", GALLERY / "mcp.toml", "--limits", "-1:1").out == "Wrote mcp-chart.pdf\n"
    assert drawing(GALLERY / "mcp.toml", x="k/K=0:0.5").x.limits == (0, 0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'model = "portal.toml"\nx = "h=1:2"\ncurve = "L=1"',
            "line 3, curve: unknown key 'curve'. Did you mean",
        ),
        ('model = "portal.toml"\nquantities = "M(B,A)"\nx = "h=1"', "from 2 to"),
        ('model = "portal.toml"\nquantities = "M(B,A)"\nx = "h=1:"', "line 3, x: Axis h"),
        ('model = "portal.toml"\nquantities = "M(B,E)"\nx = "h=1:2"', "line 2, quantities: Quantity M(B,E)"),
        ('model = "portal.toml"\nquantities = "M(B,A)"\nx = "h=-2:-1"', "h must not be negative"),
        ('model = "portal.toml"\nquantities = "M(B,A)"\nx = "h=1:2"\nlog = true', "nothing to draw"),
        ('model = "portal.toml"\nquantities = "M(B,A)"\nx = "h=1:2"\ny = "L=1:2"\nlevels = [99]', "No level"),
        (
            'model = "portal.toml"\nquantities = "M(B,A)"\nx = "h=1:2"\ncurves = "L=1:2:1e9"',
            "at most 40 curves",
        ),
        ('model = "absent.toml"\nquantities = "M(B,A)"\nx = "h=1:2"', "absent.toml: cannot be read"),
        ('formula = "strut.alfa"\nx = "a=1:2"', "line 1, formula: The catalogue has no formula"),
        ('formula = "strut.alpha"\nx = "a/l=1:2"\nlimits = [2, 1]', "must ascend"),
        ('x = "h=1:2"', "exactly one of"),
    ],
)
def test_bad_chart_files(cli, tmp_path, text, message):
    shutil.copy(CASES / "portal.toml", tmp_path)
    (tmp_path / "chart.toml").write_text(text)
    result = cli("chart", tmp_path / "chart.toml", "--output", tmp_path / "chart.png")
    assert result.status == 2 and message in result.err and not (tmp_path / "chart.png").exists()
