"""How LaTeX, pasted Unicode and plain text are read."""

import pytest
import sympy

from symstat.core.errors import InputError
from symstat.core.text.expression import parse
from symstat.verification.reading.names import Vocabulary
from symstat.verification.reading.reader import read, read_name

OURS = sympy.symbols("q L l a b EI EI_c k k_10 k_ip gamma e d Delta_t alpha_t h u l_ij phi_1 x")
THEIRS = {r"\ell_{2,5}": "s", "M'_{10}": "Mp", r"\bar{M}_{i,j}": "Mb", r"C^\circ": "C0", r"\bar M^c": "Mc"}
BOOK = Vocabulary(OURS, {read_name(name): sympy.Symbol(ours) for name, ours in THEIRS.items()})
OPEN = Vocabulary(open=True)


def declared(names):
    return Vocabulary(sympy.symbols(names, seq=True))


@pytest.mark.parametrize(
    ("latex", "meant"),
    [
        (r"\frac{q L^2}{8}", "q*L^2/8"),
        (r"\frac{3EI}{\ell_{2,5} \cdot h}", "3*EI/(s*h)"),
        (r"\frac{E I_c}{h} + E \cdot I + (EI)_c + \mathit{EI}", "EI_c/h + 2*EI + EI_c"),
        (r"\bar{M}_{i,j} + \bar M_{ij} + {\bar M}_{ij} + \overline{M_{i,j}}", "4*Mb"),
        (r"M'_{10} + M_{10}' + M_{10}^{\prime} + M^\prime_{10} + M′₁₀", "5*Mp"),
        (r"C^\circ + C° + \bar{M}^{c}", "2*C0 + Mc"),
        (r"-\alpha_t \cdot \frac{\Delta t}{h} EI", "-alpha_t*Delta_t*EI/h"),
        (r"\gamma e d", "gamma*e*d"),
        (r"\frac{d}{dx}", "1/x"),
        (r"e^{x}", "e^x"),
        (r"a(l+a)", "a*(l + a)"),
        (r"\frac12 a + \frac 34 + \frac ab + \frac1{l}", "a/2 + 3/4 + a/b + 1/l"),
        (r"l^2_{ij} + l_{ij}^{2} + \ell_{i,j}^2", "3*l_ij^2"),
        (r"1{,}5 a + 1,5 b + 0,125", "1.5*a + 1.5*b + 0.125"),
        (r"68\,000 \cdot 0,0015", "102"),
        (r"3{,}5 \cdot 10^{-6}", "3.5e-6"),
        (r"\operatorname{tg} u + \mathrm{tg}(u) + \tg u + \text{tg}\,u", "4*tan(u)"),
        (r"\sin^2 kl \cos kl / \sin u", "sin(k*l)^2*cos(k*l)/sin(u)"),
        (r"\cos\frac{\pi}{k} + \sin 2u + \cos 60^\circ", "cos(pi/k) + sin(2*u) + 1/2"),
        (r"\sec u + \ln\left(\frac{a}{b}\right)", "1/cos(u) + log(a/b)"),
        (r"$\dfrac{a}{b}\,\left[a+b\right]\;\!\quad \Bigl\{ a \Bigr\}$.", "a^2*(a + b)/b"),
        (r"\[ \displaystyle {a \over b} \tag{3} \]", "a/b"),
        (r"\sqrt[3]{a} \sqrt2 \left| a-b \right|", "a^(1/3)*sqrt(2)*abs(a - b)"),
        (r"a^2b + a^{-1} - a^\frac12", "a^2*b + 1/a - sqrt(a)"),
        (r"a - -b \times -a", "a - a*b"),
        (r"k_ip k_10 \cdot 2", "2*k_ip*k_10"),
        ("γ·a²−b⁻¹ + k₁₀ φ₁ + √(a+b) + π", "gamma*a^2 - 1/b + k_10*phi_1 + sqrt(a + b) + pi"),
        ("M̄ᵢⱼ + 𝑞𝐿² + ∆t", "Mb + q*L^2 + Delta_t"),
        ("q*L^2/8", "q*L^2/8"),
        ("qL^2/8", "q*L^2/8"),
        ("6EI_ch/(EI L)", "6*EI_c*h/(EI*L)"),
        (
            "alpha_t*Delta_t/k_ip + sqrt(3)*pi + L**10 + sin(u)^2",
            "alpha_t*Delta_t/k_ip + sqrt(3)*pi + L^10 + sin(u)^2",
        ),
        ("a/b*l/h/2", "a*l/(2*b*h)"),
        ("-a^2 + 2^-1", "-a^2 + 1/2"),
    ],
)
def test_a_formula_is_read_as_it_is_meant(latex, meant):
    reading = read(latex, BOOK)
    assert sympy.expand(reading.sides[0].value - parse(meant)) == 0
    assert sympy.expand(parse(reading.text) - parse(meant)) == 0


@pytest.mark.parametrize(
    ("latex", "said"),
    [
        ("ql/2a", "q*l/(2*a) or (q*l/2)*a"),
        (r"2\frac{1}{2}", "2 + 1/2 or 2*(1/2)"),
        ("1 000", "1000 or"),
        ("1,500", "1.500 or 1500"),
        (r"\sin kl \cdot a", "sin(k*l)*a or sin(k*l*a)"),
        (r"\sin u / 2", "sin(u)/2 or sin(u/2)"),
        (r"\sin u\,a", "ambiguous"),
        (r"\sin^{-1} u", "inverse"),
        (r"\sin\left(u\right)^2", "ambiguous"),
        ("1/2 ql", "ambiguous"),
        ("qL2", "L**2 or L*2"),
        (r"\frac{L^10}{2}", "first digit"),
        (r"\frac123", "first digit"),
        ("{a+b}^2", "not printed"),
        ("a{a+b}", "not printed"),
        ("√2a", "sqrt(2*a) or sqrt(2)*a"),
        ("2e-3", "power of ten"),
        (r"a \quad (3)", "equation's number"),
        (r"a \pm b", "two formulas"),
        (r"a = b \\ l = h", "a claim of its own"),
        (r"a - \\ - b", "minus"),
        ("1, 5", "decimal comma"),
        (r"\frac{q \alpha_s}{8}", "α_s is not a declared symbol. Did you mean 'alpha_t'?"),
        (r"\frac{p L^2}{8}", "p is not a declared symbol"),
        (r"\gama", r"Did you mean '\gamma'?"),
        (r"q\delta = a", "δ is not a declared symbol"),
        (r"\input{a}", "not known"),
        (r"\frac{a}{b", "missing"),
        (r"\frac{1}{a-a}", "divides by zero"),
        (r"\sqrt{-1}", "not a real number"),
        (r"9^{9^9}", "limit"),
        ("(" * 200 + "a" + ")" * 200, "nested"),
        ("a+" * 20000, "longer"),
        (r"\begin{bmatrix} a & b \\ a \end{bmatrix}", "row 2"),
        ("", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause(latex, said):
    with pytest.raises(InputError) as error:
        read(latex, BOOK)
    assert said in str(error.value)


def test_EI_is_one_symbol_or_a_product_as_it_is_declared():
    assert read(r"\frac{EI}{L}", declared("EI L")).text == "EI/L"
    assert read(r"\frac{EI}{L}", declared("E I L")).text == "E*I/L"
    assert read("x/EI", declared("EI x")).text == "x/EI"
    with pytest.raises(InputError, match="ambiguous"):
        read("x/EI", declared("E I x"))
    with pytest.raises(InputError, match=r"EI or E\*I"):
        read(r"\frac{EI}{L}", declared("E I EI L"))
    assert read(r"\frac{\mathit{EI}}{E \cdot I}", declared("E I EI")).text == "EI/(E*I)"


def test_e_is_eulers_number_only_where_it_is_no_symbol():
    reading = read("e^{-x}", declared("x"))
    assert reading.sides[0].value == sympy.exp(-sympy.Symbol("x"))
    assert "Euler" in reading.notes[0]
    assert read("e^2 + e", OPEN).text == "e**2 + e"
    with pytest.raises(InputError, match="Euler"):
        read("e e^{x}", OPEN)


@pytest.mark.parametrize(
    "label",
    ["M_{AB}", r"\hat{M}_{2,3}", "M(A,B)", "ux(B)", "M(x=0)", r"\Delta T", r"\bar{M}_{i,j}^g", "M = X_1"],
)
def test_a_name_before_the_formula_is_a_label(label):
    reading = read(label + r" = \frac{qL^2}{8}", BOOK)
    assert reading.labels and reading.text == "q*L**2/8"


def test_without_declarations_a_name_that_recurs_is_no_label():
    assert read("a = 2a - a", OPEN).text == "a = 2*a - a"
    assert read("a(l+b) = al + ab", OPEN).text == "a*(l + b) = a*l + a*b"
    assert read(r"M_{t-t}(H) = \Delta t \ell", OPEN).text == "Deltat*l"


def test_a_chain_may_run_over_aligned_lines_and_end_in_a_unit():
    reading = read(r"\begin{aligned} M &= a + \\ &+ b \\ &\approx 21,875 \text{ kNm} \end{aligned}", BOOK)
    assert reading.text == "a + b ≈ 21.875"
    assert "decimal mark" in reading.notes[0] and reading.in_full == "M = a + b ≈ 21.875 kN·m"


def test_a_matrix_takes_a_factor():
    reading = read(r"\frac{EI}{L} \left[\begin{array}{cc} 4 & 2 \\ 2 & 4 \\ \end{array}\right]", BOOK)
    assert reading.sides[0].value == sympy.Matrix([[4, 2], [2, 4]]) * parse("EI/L")
