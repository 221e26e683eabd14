"""Reports: well formed, within the page, and with users' text kept as text."""

import shutil
import subprocess
import xml.etree.ElementTree as ET

import pytest
import sympy

import symstat
from symstat.core.text.expression import parse
from symstat.core.text.files import atomic
from symstat.report import html, pdf, terminal
from symstat.report.fitting import Fitter
from symstat.report.mathematics import latex, upright
from symstat.working.steps import Derivation, Table, Words, equation, label, sentence, table, text, times

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
TITLE = r"Čvor_1 & 50% <b> $x$ \input{a} #~^"
NODE = r"<i>$\x_{&"


@pytest.fixture(scope="module")
def awkward():
    """Every kind of support and load, under names that mean something to TeX and to HTML."""
    return symstat.Model(
        title=TITLE,
        nodes={"A": [0, 0], NODE: [0, "h"], "C": [4, "h + 3"], "D": [8, "h"], "E": [8, 0], "F": [10, "h"]},
        members=[
            {"nodes": ["A", NODE], "EI": "Č", "alpha_t": 1e-5, "depth": 0.3},
            {"nodes": [NODE, "C"], "EI": "Č", "hinges": ["C"]},
            {"nodes": ["C", "D"], "EI": "Č", "springs": {"D": "Č"}},
            {"nodes": ["D", "E"], "EI": "Č"},
            {"nodes": ["D", "F"], "EI": "rigid"},
            {"nodes": [NODE, "D"], "type": "bar"},
        ],
        supports={
            "A": {"ux": "fixed", "uy": "fixed", "rot": "Č"},
            "E": {"uy": "fixed", "ux": "Č", "angle": 90},
        },
        loads=[
            {"member": ["A", NODE], "qx": ["gamma", 0]},
            {"member": ["A", NODE], "dT": 20},
            {"member": [NODE, "C"], "qy": -4, "projected": True},
            {"member": ["D", "E"], "at": 1.5, "Fx": -3},
            {"node": "F", "Fy": -5, "M": 3},
            {"node": "A", "uy": -0.01},
        ],
        units={"force": "k$N_<", "length": "m%"},
    )


def pdf_text(content):
    return subprocess.run(
        ["pdftotext", "-", "-"], input=content, capture_output=True, check=True
    ).stdout.decode()


@needs_tex
@pytest.mark.parametrize("method", ["displacement", "stiffness"])
def test_pdf_keeps_text_as_text_and_stays_on_the_page(awkward, method):
    content, log = pdf.typeset(awkward.solve(method)._derivation([f"moment(A,{NODE},x)"]))
    assert "Overfull" not in log and "Missing character" not in log
    assert "\\write18 enabled" not in log
    if shutil.which("pdftotext"):
        assert TITLE[1:-3] in pdf_text(content)


def test_html_is_well_formed_and_self_contained(awkward, tmp_path):
    awkward.solve().report(tmp_path / "r.html")
    source = (tmp_path / "r.html").read_text(encoding="utf-8")
    root = ET.fromstring(source.removeprefix("<!DOCTYPE html>\n"))
    tags = {element.tag.rpartition("}")[2] for element in root.iter()}
    assert root.find(".//h1").text == TITLE
    assert {"math", "mfrac", "svg", "table"} <= tags and not tags & {"b", "i", "script", "img", "link"}
    assert NODE in [element.text for element in root.iter("mtext")]
    assert not [e.text for e in root.iter("mi") if e.text and e.text.startswith("\\")]
    headings = [element.text for element in root.iter("h2")]
    assert headings == ["The structure", "Unknowns", "Fixed-end moments", "Member equations", "Equilibrium",
                        "Solution", "Results", "Diagrams"]  # fmt: skip
    assert "The overhang D-F is statically determinate" in source and "are condensed" in source


@needs_tex
def test_the_tex_file_compiles_where_it_is_written(cases, tmp_path):
    symstat.load(cases / "three-spans.toml").solve().report(tmp_path / "my report.tex")
    command = ["pdflatex", "-no-shell-escape", "-interaction=batchmode", "-halt-on-error", "my report.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


LONG = sympy.expand(parse("(a + 2*b_1 + 3*EI_c + gamma)^5"))


@needs_tex
def test_long_equations_and_wide_tables_fit_without_scaling():
    fraction = sympy.Symbol("q") * LONG / (LONG + 1)
    wide = Table(
        ("", *(label("M", k, k + 1) for k in range(30))), (("sum", *(-1234.567 * k for k in range(30))),)
    )
    steps = (
        equation(label("M"), LONG),
        equation(label("M"), fraction + 1, 1.5),
        equation(label("K"), sympy.ImmutableMatrix(3, 3, lambda i, j: (LONG + i) / (j + 1))),
        equation(label("M"), sympy.Rational(3**400, 2**600)),
        table(["Words", "Formula"], [["some words " * 30, fraction]]),
        text("A name: ", "x" * 300),
        wide,
    )
    source_log = pdf.typeset(Derivation("Long", steps))[1]
    assert "Overfull" not in source_log
    fitter = Fitter(upright)
    assert len(fitter.equation(steps[0])[0]) > 5
    first, *definitions = fitter.equation(steps[1])
    assert len(first) == 1 and len(definitions) == 2 and set(fitter.names) == {LONG, LONG + 1}
    assert max(map(len, terminal.render([wide, steps[0]], width=60).splitlines())) <= 60


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (parse("a - 1/b"), r"a - \frac{1}{b}"),
        (parse("-q*L^2/8"), r"- \frac{q\, L^{2}}{8}"),
        (parse("E*I*gamma*lambda"), r"E\, I\, \gamma\, \lambda"),
        (label("Mbar", "A", "B_1"), r"\bar{M}_{A,\text{B\_1}}"),
        (label("M'", 10), r"M^{\prime}_{10}"),
        (sympy.Symbol("DeltaT"), r"\Delta T"),
        (times(parse("a + b"), label("varphi", 1)), r"\left(a + b\right) \varphi_{1}"),
        (times(parse("-2/h"), label("u")), r"- \frac{2}{h}\, u"),
        (1.5e-7, r"1.5 \cdot 10^{-7}"),
    ],
)
def test_latex(expr, expected):
    assert latex(expr) == expected


def test_the_terminal_shows_no_control_characters():
    assert terminal.render([text("a\x1b[2Jb"), equation(Words("c\x07"), 1)]) == "a [2Jb\nc  = 1"


def test_notebooks_get_drawings_and_mathematics(cases):
    model = symstat.load(cases / "portal.toml")
    assert "<svg" in model._repr_html_()
    shown = model.solve()._repr_html_()
    assert shown.count("<svg") == 5 and "<mfrac>" in shown
    assert "&lt;script&gt;" in html.fragment([equation(Words("<script>"), 0)])


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "r.html").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "r.html") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("r.html", "old")]


def test_without_tex_a_pdf_is_refused_at_once(cli, cases, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = cli("solve", cases / "portal.toml", "--report", tmp_path / "r.pdf")
    assert run.status == 2 and "needs pdflatex" in run.err and not list(tmp_path.iterdir())


def test_a_sentence_takes_mathematics_lists_and_users_braces():
    said = sentence("{} is {} at {}.", label("M", "A"), ("about ", 1.5), "node {}")
    assert said.parts == (label("M", "A"), " is ", "about ", 1.5, " at ", "node {}", ".")
    with pytest.raises(ValueError):
        sentence("{} and {}", "one")
