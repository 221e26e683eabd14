"""Formulas as textbooks and lecture notes type them. The verdicts are model-labelled."""

import math
import random
from pathlib import Path

import mpmath
import pytest

import symstat
from symstat import verify_formula
from symstat.core.errors import InputError
from symstat.verification.reading.names import Vocabulary
from symstat.verification.reading.reader import read

CASES = Path(__file__).parent / "cases"


def on(model, quantity, **keys):
    return {"model": CASES / f"{model}.toml", "quantity": quantity, **keys}


def tip(quantity, **keys):
    return {"beam": "fixed-free", "loads": [{"node": "B", "Fy": "-P"}], "quantity": quantity, **keys}


MOMENT, PROP = on("propped", "M(A,B)"), on("propped", "Ry(B)")
SAG, LINE = on("propped", "deflection(A,B,L/2)"), on("point-load", "moment(A,B,x)")
CURVE = {"model": CASES / "propped.toml", "rename": {"v": "deflection(A,B,x)", "M": "moment(A,B,x)"}}

# fmt: off
FORMULAS = [
    (r"M_\mathrm{Ed,max} = \tfrac{1}{8} w L^2", MOMENT, "proved"),
    (r"M_{\rm fixed\ end} \coloneqq {wL^2 \over 8}", MOMENT, "proved"),
    (r"{M_{\max }} = \frac{{w{L^2}}}{8}", MOMENT, "proved"),
    (r"M^{\max}_{A \to B} = \frac{wL^2}{8}", MOMENT, "proved"),
    (r"\max |M| = \frac{wL^2}{8}", on("propped", "moment(A,B,0)"), "proved"),
    (r"\left|M_A\right|_{\max} = -\frac{wL^2}{8}", on("propped", "moment(A,B,0)"), "refuted"),
    (r"\left. M \right|_{x=0} = -\frac{wL^2}{8}", on("propped", "moment(A,B,0)"), "proved"),
    (r"\frac{dv}{dx}\Big|_{x=L} = \frac{wL^3}{48EI}", on("propped", "rot(B)"), "proved"),
    (r"\text{Fixing moment} = \frac{wL^2}{8}", MOMENT, "proved"),
    (r"\therefore\ (M_A)_1 = \frac{wL^2}{8}", MOMENT, "proved"),
    (r"\text{Support A:} \quad M = \frac{wL^2}{8} \quad \text{Ans.}", MOMENT, "proved"),
    (r"\text{twice } M = \frac{wL^2}{8}", MOMENT, "unreadable"),
    (r"2 M_A = \frac{wL^2}{8}", MOMENT, "unreadable"),
    (r"[K] = \frac{EA}{l}\begin{pmatrix}1&-1\\-1&1\end{pmatrix}",
     {"against": "member.stiffness_matrix", "dofs": [1, 4]}, "proved"),
    (r"EI\,\delta = -\frac{PL^3}{3}", tip("uy(B)"), "proved"),
    (r"EI\,\delta = -\frac{PL^3}{3}", tip("EI*uy(B)"), "proved"),
    (r"EI\,\delta = -\frac{PL^3}{3EI}", tip("uy(B)"), "refuted"),
    (r"EI \frac{d^2 y}{dx^2} = -P(L - x)", tip("moment(A,B,x)"), "proved"),
    (r"M_A = \underline{\underline{30 \text{ kNm}}}", MOMENT, "agrees"),
    (r"M_A = \frac{wL^2}{4} {\color{blue} - \frac{wL^2}{8}}", MOMENT, "proved"),
    (r"M_A = \frac{w}{8} \textcolor{red}{+ L^2}", MOMENT, "refuted"),
    (r"\frac{wL^2}{2\textcolor{red}{4}}", MOMENT, "refuted"),
    (r"\frac{wL^2}{2\mathbf{4}}", MOMENT, "unreadable"),
    (r"\frac{wL^2}{\phantom{2}8}", MOMENT, "proved"),
    (r"\overbrace{wL}^{W} \cdot \underbrace{\frac{L}{8}}_\text{lever arm}", MOMENT, "proved"),
    (r"\underbrace{wL}_{= 70} \frac{L}{8}", MOMENT, "unreadable"),
    (r"\underbrace{wL}_{L} \frac{L}{8}", MOMENT, "unreadable"),
    (r"\underbrace{L + L}_{\text{both}} \frac{wL}{16}", MOMENT, "unreadable"),
    (r"M \overset{\text{def}}{=} \frac{wL^2}{8} \stackrel{(3)}{=} 30", MOMENT, "agrees"),
    (r"M \overset{L = 3}{=} \frac{wL^2}{8}", MOMENT, "unreadable"),
    (r"M &= \frac{wL^2}{2} - \frac{3wL^2}{8} && \text{(by statics)} \\ &= \frac{wL^2}{8}", MOMENT, "proved"),
    (r"\frac{wL^2}{8} \quad \text{times two}", MOMENT, "unreadable"),
    (r"30 \quad \text{(in tonnes)}", MOMENT, "unreadable"),
    (r"\frac{1}{2} = 0.5% + 1", {}, "unreadable"),
    (r"R_B = \frac{3wL}{8} \downarrow", PROP, "refuted"),
    (r"R_B = \frac{3wL}{8} \rightarrow", PROP, "unreadable"),
    (r"R_B = \frac{3wL}{8} \quad \text{(nach unten)}", PROP, "unreadable"),
    (r"B_y = 22.5 \text{ kN (upward)}", PROP, "agrees"),
    (r"B_y = \boxed{22{,}5\,\mathrm{kN} \uparrow}", PROP, "agrees"),
    (r"\Delta_C = \frac{wL^4}{192EI} = 10\text{ mm}\downarrow", SAG, "agrees"),
    (r"\Delta_C = -0.01 \text{ m} = 10 \text{ mm} \downarrow", SAG, "agrees"),
    (r"\Delta_C = -\frac{wL^4}{192EI} \downarrow", SAG, "unreadable"),
    (r"\theta_B = \frac{PL^2}{2EI} \curvearrowright", tip("rot(B)"), "proved"),
    (r"M_A = \frac{wL^2}{8} \ \text{(sagging)}", MOMENT, "refuted"),
    (r"F_{AB} = P \;\text{(C)}", tip("N(A,B)", loads=[{"node": "B", "Fx": "-P"}]), "proved"),
    (r"F_{AB} = P \quad (T)", tip("N(A,B)", loads=[{"node": "B", "Fx": "-P"}]), "refuted"),
    (r"M = \frac{Pbx}{L}, \quad 0 < x < a, \text{ where } b = L - a", LINE, "proved"),
    (r"M = Pa\left(1 - \frac{x}{L}\right) \text{ for $a \leq x \leq L$}", LINE, "proved"),
    (r"M = \frac{P(L-a)x}{L} \qquad x \in [0, L]", LINE, "refuted"),
    (r"M = \frac{P(L-a)x}{L} \qquad x \in [0,a]", LINE, "proved"),
    (r"M = 17 P x \quad (x > 2L)", LINE, "unreadable"),
    (r"M = \frac{Pa(L-a)}{L} \quad \text{at } x = a", LINE, "proved"),
    (r"M = \frac{PL}{4} \text{ for } a = L/2", on("point-load", "moment(A,B,a)"), "proved"),
    (r"\delta = -\frac{wL^4}{192EI} \quad (x = L/2)", SAG, "proved"),
    (r"\delta = -\frac{wL^4}{192EI} \text{ at } x = L/3", SAG, "unreadable"),
    (r"M = \frac{wL^2}{8} \, < 5", MOMENT, "unreadable"),
    (r"\sqrt{u^2} = u \quad (-1 \le u \le 1)", {}, "refuted"),
    (r"\frac{P(L-a)}{L}x - P<x-a>^1", LINE, "proved"),
    (r"\frac{P(L-a)}{L}x - P\left<x-a\right>", LINE, "proved"),
    (r"\left\{\begin{array}{ll} Px(1 - a/L), & x \le a \\ Pa(1 - x/L), & x > a \end{array}\right.",
     LINE, "proved"),
    (r"\begin{cases} Px(1 - a/L) & \text{if } x < a \\ Pa(1 - x/L) & \text{else} \end{cases}",
     LINE, "proved"),
    (r"\begin{cases} Px(1 - a/L) & x < a \\ Pa(1 - x/L) & x > a/2 \end{cases}", LINE, "refuted"),
    (r"EI v''(x) = M(x)", CURVE, "proved"),
    (r"v'(L) = \frac{wL^3}{48EI}", CURVE, "proved"),
    (r"\left.\frac{dv}{dx}\right|_{x=L} = \frac{wL^3}{24EI}", CURVE, "refuted"),
    (r"\int_0^L \frac{M^2(x)}{2EI}\,dx = \frac{w^2L^5}{640EI}", CURVE, "proved"),
    (r"M(L - x) = 0", CURVE, "unreadable"),
    (r"\sin {k}{l} = l \sin k", {}, "unreadable"),
    (r"(x^3)'' = 6x", {}, "proved"),
    (r"\delta = \int\limits_0^L {\frac{{P{x^2}}}{{EI}}{\rm d}x} = \frac{PL^3}{3EI}", tip("-uy(B)"), "proved"),
    (r"\int_0^L \frac{Px^2\,dx}{EI} = \left[\frac{Px^3}{3EI}\right]_0^L", tip("-uy(B)"), "proved"),
    (r"\int_0^L \frac{P s^2}{EI} \mathrm{d}s = \frac{P}{EI}\frac{x^3}{3}\Big|_{x=0}^{x=L}",
     tip("-uy(B)"), "proved"),
    (r"\int_0^L \sin^2\frac{\pi x}{L}\,dx = \frac{L}{2}", {}, "proved"),
    (r"\int_0^{\pi/2} R^3 \sin^2\theta \, d\theta = \frac{\pi R^3}{4}", {}, "proved"),
    (r"\int_{-h/2}^{h/2} \int_0^b y^2 \,dz\,dy = \frac{bh^3}{12}", {}, "proved"),
    (r"\int_0^L \frac{dx}{1 + x/L} = L \ln 2", {}, "proved"),
    (r"\int_0^L \langle x - a \rangle \,dx = \frac{(L-a)^2}{2}", {"assume": "a < L"}, "proved"),
    (r"\int_0^L \langle x - a \rangle \,dx = \frac{(L-a)^2}{2}", {}, "refuted"),
    (r"\int_0^L M\,dx = \frac{Pa(L-a)}{2}",
     {"model": LINE["model"], "rename": {"M": "moment(A,B,x)"}}, "proved"),
    (r"\int_{-1}^{1} \frac{dx}{x^2} = -2", {}, "unreadable"),
    (r"\int x\,dx = \frac{x^2}{2}", {}, "unreadable"),
    (r"\sum_{i=1}^{3} k_i = k_1 + k_2 + k_3", {}, "proved"),
    (r"\sum_{i=1}^{2} (k_{i+1} - k_i) = k_3 - k_2", {}, "refuted"),
    (r"\sum_{k=1}^n k^2 = \frac{n(n+1)(2n+1)}{6}", {}, "proved"),
    (r"\sum_{i=1}^{2} a + i = 2a + 3", {}, "unreadable"),
    (r"(a \pm b)^2 = a^2 \pm 2ab + b^2", {}, "proved"),
    (r"(a \pm b)^2 = a^2 + 2ab + b^2", {}, "refuted"),
    (r"R_{A,B} = \frac{wL}{2} \pm \frac{wL}{8}", on("propped", ["Ry(A)", "Ry(B)"]), "proved"),
    (r"R_{A,B} = \frac{wL}{2} \mp \frac{wL}{8}", on("propped", ["Ry(A)", "Ry(B)"]), "refuted"),
    (r"M_A = \pm \frac{wL^2}{8}", MOMENT, "undecided"),
    (r"M_A = \qty{3.0e4}{\N\m}", MOMENT, "agrees"),
    (r"M_A = \num{30}\,\si{kN.m}", MOMENT, "agrees"),
    (r"M_A = \SI{30}{\kilo\newton\per\meter}", MOMENT, "refuted"),
    (r"\SI{1}{\mega\pascal} = \SI{1}{\newton\per\milli\metre\squared}", {}, "proved"),
    (r"R_B = \text{22}\text{.5 kN}", PROP, "agrees"),
    (r"R_B = \mathbf{22}.\mathbf{6}\;kN", PROP, "refuted"),
    (r"\delta = PL^3/3EI", tip("-uy(B)"), "proved"),
    (r"\delta = PL^3/2EI", tip("-uy(B)"), "refuted"),
    (r"\delta = PL^2/3EI", tip("-uy(B)"), "unreadable"),
    (r"R_B = 3/8 wL", PROP, "proved"),
    (r"M = wL/8L", MOMENT, "unreadable"),
    (r"M = wL^2/4(1 - 1/2)", MOMENT, "unreadable"),
]
# fmt: on


@pytest.mark.parametrize(("latex", "keys", "expected"), FORMULAS, ids=[row[0][:50] for row in FORMULAS])
def test_the_verdict(latex, keys, expected):
    verdict = verify_formula(latex, **keys)
    assert verdict.verdict == expected, verdict.to_text()
    assert "<math" in verdict._repr_html_() or expected == "unreadable"


def test_suggestions_are_sensible():
    assert "Did you mean" not in verify_formula(r"w \maximum", **MOMENT).explanation[0]
    assert 'rename = { p = "w" }' in verify_formula(r"\frac{pL^2}{8}", **MOMENT).explanation[0]
    assert r"""rename = { '\ell' = "L" }""" in verify_formula(r"\frac{w\ell^2}{8}", **MOMENT).explanation[0]
    assert "rename" not in verify_formula(r"\frac{FL}{8}", **MOMENT).explanation[0]


def test_integrals_agree_with_quadrature():
    chance = random.Random(0)
    functions = {
        r"x^2 |x - 1|": lambda x: x**2 * abs(x - 1),
        r"\langle x - 1 \rangle^0 \langle 2 - x \rangle^2": lambda x: (x > 1) * max(2 - x, 0) ** 2,
        r"x \cos(2x)": lambda x: x * mpmath.cos(2 * x),
        r"\frac{x}{(x + 3)^2}": lambda x: x / (x + 3) ** 2,
        r"\sqrt{x + 3}": lambda x: mpmath.sqrt(x + 3),
    }
    for latex, function in list(functions.items()) * 3:
        low, high = chance.sample(range(-2, 5), 2)
        value = read(rf"\int_{{{low}}}^{{{high}}} {latex} \,dx", Vocabulary(open=True)).sides[0].value
        steps = list(range(low, high, 1 if low < high else -1))
        assert float(value) == pytest.approx(float(mpmath.quad(function, [*steps, high]))), (latex, low, high)


TABLE = r"""
[defaults]
quantity = "M(A,B)"
loads = [{ member = ["A", "B"], qy = "-q" }]
rename = { '\ell' = "L", b = "L - a" }
values = { L = 4, q = 3, P = 1 }
assume = ["a < L"]

[[claims]]
beam = "fixed-fixed"
latex = '\frac{q\ell^2}{12} = 4'

[[claims]]
beam = "fixed-guided"
latex = 'q\ell^2/3'

[[claims]]
beam = "fixed-fixed"
loads = [{ at = "a", Fy = "-F" }]
rename = { P = "F" }
latex = '\frac{Pab^2}{\ell^2}'

[[claims]]
beam = "fixed-roller"
latex = '\frac{qb^2}{8}'

[[claims]]
model = "propped.toml"
supports = { A = "fixed" }
latex = '\frac{q\ell^2}{2} = 24'

[[claims]]
formula = "strut.alpha"
rename = {}
latex = '\frac{2l}{2l + a}'
"""


def test_a_table_of_beams_needs_no_model_file(tmp_path):
    (tmp_path / "propped.toml").write_text((CASES / "propped.toml").read_text())
    (tmp_path / "table.toml").write_text(TABLE)
    claims = symstat.verify(tmp_path / "table.toml")
    assert [c.verdict for c in claims] == ["agrees", "proved", "proved", "unreadable", "agrees", "proved"]
    assert [c.line for c in claims][:2] == [11, 15] and claims[0].file.endswith("table.toml")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"beam": "fixed"}, "two ends"),
        ({"beam": "fixed-rolle"}, "Did you mean 'roller'"),
        ({"beam": "fixed-free", "method": "third-order"}, "second-order"),
        ({"beam": "fixed-free", "axial": "first-order"}, "needs method"),
        ({"equals": "a", "loads": []}, "needs model or beam"),
    ],
)
def test_a_fault_in_the_new_keys(keys, said):
    with pytest.raises(InputError, match=said):
        verify_formula("a", **keys)


@pytest.mark.parametrize("method", ["second-order", "large-displacement"])
def test_the_method_chooses_the_analysis(method):
    """A cantilever under an axial and a slight lateral load has the moment H tan(kL)/k."""
    keys = tip("M(A,B)", loads=[{"node": "B", "Fx": -1, "Fy": -0.001}], set={"L": 1, "EI": 1})
    right = f"{0.001 * math.tan(1):.7f}"
    assert verify_formula(right, method=method, **keys).verdict == "agrees"
    assert verify_formula("0.0010000", method=method, **keys).verdict == "refuted"
    assert verify_formula(right, **keys).verdict == "refuted"


def test_numbers_do_not_settle_a_formula_with_symbols():
    keys = tip("M(A,B)", values={"P": 0.001, "L": 1, "EI": 1}, method="large-displacement")
    assert verify_formula("PL", **keys).verdict == "undecided"
    assert verify_formula("0.00100", **keys).verdict == "agrees"


def test_a_second_order_moment_line():
    keys = tip("moment(A,B,x)", loads=[{"node": "B", "Fx": -1, "Fy": -1}], set={"L": 1, "EI": 1})
    assert verify_formula(r"-\frac{\sin(1 - x)}{\cos 1}", method="second-order", **keys).passed
    assert verify_formula(r"x - 1", method="second-order", **keys).verdict == "refuted"
