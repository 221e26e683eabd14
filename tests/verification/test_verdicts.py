"""Verdicts, counterexamples and causes for single formulas."""

import pytest
import sympy

import symstat
from symstat import verify_formula
from symstat.core.text.expression import parse


def beam(far, loads, **tables):
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "E*I"}],
        supports={"A": "fixed", **({"B": far} if far else {})},
        loads=loads,
        **tables,
    )


UNIFORM = [{"member": ["A", "B"], "qy": "-q"}]
PROPPED = beam("roller", UNIFORM, values={"q": 12, "L": 5})
POINT = beam("fixed", [{"member": ["A", "B"], "at": "a", "Fy": "-P"}])


@pytest.mark.parametrize(
    ("latex", "equals", "verdict"),
    [
        (r"l - 2a + \frac{a^2}{l}", r"\frac{(l-a)^2}{l}", "proved"),
        (r"\sin 2u", r"2 \sin u \cos u", "proved"),
        (r"\frac{1}{\sqrt{2} - 1}", r"\sqrt2 + 1", "proved"),
        (r"\sqrt{a^2}", "a", "proved"),
        (r"\ln(ab)", r"\ln a + \ln b", "agrees"),
        (r"\arctan a + \arctan\frac{1}{a}", r"\frac{\pi}{2}", "agrees"),
        (r"\sqrt{(l-a)^2}", "l - a", "refuted"),
        (r"|a - 5000|", "5000 - a", "refuted"),
        (r"\sqrt{a - b}\sqrt{a - l}", r"\sqrt{(a - b)(a - l)}", "refuted"),
        (r"a + 10^{-300}", "a", "refuted"),
        (r"\sin u + 10^{-90} u", r"\sin u", "refuted"),
        (r"a + (a-1)(a-2)(a-3)(a-4)", "a", "refuted"),
        (r"\frac{355}{113} a", r"\pi a", "refuted"),
        (r"3.14 a", r"\pi a", "agrees"),
        (r"3.15 a", r"\pi a", "refuted"),
        (r"0.33 a + 0.667 b", r"\frac{a + 2b}{3}", "agrees"),
        (r"0.33 a + 0.666 b", r"\frac{a + 2b}{3}", "refuted"),
        (r"0.1 a", r"\frac{a}{8}", "refuted"),
        (r"1.50 a", r"1.5 a + 10^{-6} b", "refuted"),
        (r"(a+b+c+d+f)^{150}", r"(f+a)^{150}", "refuted"),
        (
            r"(a+b+c+d+f+g)^{60}",
            r"(a+b+c+d+f+g)^{58} (a+b+c+d+f+g+1)(a+b+c+d+f+g-1) + (a+b+c+d+f+g)^{58}",
            "agrees",
        ),
        (r"\frac{a}{\sin^2 u + \cos^2 u - 1}", "a", "unreadable"),
        ("a", r"\frac{a}{\sin^2 u + \cos^2 u - 1}", "unreadable"),
        (r"a^{b^{c^{d}}}", r"a^{b^{c}}", "refuted"),
    ],
)
def test_only_an_exact_identity_is_proved(latex, equals, verdict):
    assert verify_formula(latex, equals=equals).verdict == verdict


def test_assumptions_count_in_proofs_and_in_counterexamples():
    assert verify_formula(r"\sqrt{(l-a)^2}", equals="l - a", assume="a < l").verdict == "proved"
    assert (
        verify_formula(r"\frac{P a |L-a|^3}{L^2 (L-a)}", model=POINT, quantity="M(A,B)").verdict == "proved"
    )
    assert verify_formula(r"\frac{|q| L^2}{8}", model=PROPPED, quantity="M(A,B)").counterexample["q"] < 0
    narrow = verify_formula("a", equals="b", assume=["1000 < a < 1001", "b > 3*a"]).counterexample
    assert 1000 < narrow["a"] < 1001 and narrow["b"] > 3 * narrow["a"]


def test_a_counterexample_is_small_and_real():
    verdict = verify_formula(r"\frac{P a^2 (L-a)}{L^2}", model=POINT, quantity="M(A,B)")
    point = {sympy.Symbol(name): value for name, value in verdict.counterexample.items()}
    assert all(isinstance(value, int) and 0 < value < 10 for value in point.values())
    assert verdict.counterexample["a"] < verdict.counterexample["L"]
    assert parse(verdict.read_as).subs(point) != parse(verdict.derived).subs(point)


@pytest.mark.parametrize(
    ("latex", "cause", "said"),
    [
        (r"-\frac{P a b^2}{L^2}", "sign", "opposite sign convention"),
        (r"\frac{P a b^2}{2 L^2}", "factor", "it is 1/2 times"),
        (r"\frac{P a b^2}{L^3}", "power", "L^3 should be L^2"),
        (r"\frac{P a (L-a)}{L^2}", "power", "a wrong power"),
        (r"\frac{P L (a-L)^2}{a^2}", "swap", "L and a"),
        (r"\frac{P a (L^2 + 2aL + a^2)}{L^2}", "term", "wrong sign on the term 2*a*L"),
        (r"\frac{P a (L^2 - 3aL + a^2)}{L^2}", "coefficient", "3 should be 2"),
        (r"\frac{P a (L^2 - 2aL + L^2)}{L^2}", "symbol", "one L should be a"),
        (r"\frac{P a (L^2 - 5a - L)}{L^2}", "dimension", "is length²"),
        (r"\frac{P L}{8}", "special case", "a = L/2"),
    ],
)
def test_the_likely_cause_is_named(latex, cause, said):
    verdict = verify_formula(latex, model=POINT, quantity="M(A,B)", rename={"b": "L - a"})
    assert verdict.verdict == "refuted"
    assert verdict.causes[0] == cause
    assert said in " ".join(verdict.explanation)


def test_special_cases_at_zero_and_at_infinity():
    assert "special case: a = 0" in " ".join(verify_formula("3", against="strut.beta").explanation)
    stiff = verify_formula(r"\frac{6 EI w}{l^2}", against="member.sway_moment_shear")
    assert "GA → ∞" in " ".join(stiff.explanation)


def test_dimensions_are_inferred_for_a_product_and_not_from_bare_numbers(cases):
    tip = beam(None, UNIFORM)
    assert "dimension" in verify_formula(r"-\frac{q L^4}{8E I + L}", model=tip, quantity="uy(B)").causes
    assert "dimension" not in verify_formula(r"-\frac{q L^4}{6 E I}", model=tip, quantity="uy(B)").causes
    mixed = verify_formula("a + l^2", model=cases / "inclined-strut.toml", quantity="M(0,1)")
    assert mixed.verdict == "refuted" and "dimension" not in mixed.causes


def test_the_correction_is_in_the_books_letters():
    verdict = verify_formula(
        r"\frac{p \ell^2}{12}", model=PROPPED, quantity="M(A,B)", rename={"p": "q", r"\ell": "L"}
    )
    assert verdict.derived == "L**2*q/8"
    assert "L" not in verdict.correction and "q" not in verdict.correction
    assert verify_formula(verdict.correction, equals=r"\frac{p \ell^2}{8}").verdict == "proved"
    rigid = verify_formula(
        r"\frac{q L^4}{K}", model=beam(None, UNIFORM), quantity="uy(B)", rename={"K": "E*I"}
    )
    assert verify_formula(rigid.correction, equals=r"-\frac{q L^4}{8K}").verdict == "proved"


def test_swapped_letters_can_be_renamed():
    swapped = {"a": "l", "l": "a"}
    assert verify_formula(r"\frac{2a}{2a + l}", against="strut.alpha", rename=swapped).verdict == "proved"


@pytest.mark.parametrize(
    ("latex", "verdict", "said"),
    [
        (r"M = \frac{qL^2}{8} = \frac{12 \cdot 5^2}{8} = 37{,}5", "agrees", "only at L = 5, q = 12"),
        (r"\frac{qL^2}{8} = \frac{qL}{2} \frac{L}{4} = \frac{qL^2}{6} = qL", "refuted", "is link 2"),
        (r"\frac{qL^2}{8} = 37.6", "refuted", "is link 1"),
        (r"\frac{qL^2}{4} = \frac{qL^2}{8}", "refuted", "at its start"),
        (r"L = \frac{qL^2}{8}", "refuted", "at its start"),
        (r"\frac{25 q}{8}", "refuted", "should give"),
    ],
)
def test_chains_name_the_first_link_that_breaks(latex, verdict, said):
    result = verify_formula(latex, model=PROPPED, quantity="M(A,B)")
    assert result.verdict == verdict
    assert said in " ".join(result.explanation)


def test_a_function_along_a_member_is_judged_on_the_piece_assumed():
    left = r"\frac{P (L-a)^2 ((L + 2a) x - aL)}{L^3}"
    assert verify_formula(left, model=POINT, quantity="moment(A,B,x)", assume="x < a").verdict == "proved"
    example = verify_formula(left, model=POINT, quantity="moment(A,B,x)").counterexample
    assert example["a"] < example["x"] < example["L"]


def test_matrices_name_their_wrong_entries_and_a_reversed_sense():
    def judged(rows, **keys):
        latex = rf"\frac{{3EI}}{{l^3}} \begin{{pmatrix}} {rows} \end{{pmatrix}}"
        return verify_formula(latex, against="member.bending_matrix_propped", **keys)

    assert judged(r"1 & l & -1 \\ l & l^2 & -l \\ -1 & -l & 1").verdict == "proved"
    wrong = judged(r"1 & l & -1 \\ l & l & -l \\ -1 & -l & 2")
    assert "(2,2), (3,3)" in wrong.explanation[0]
    down = r"1 & -l & -1 \\ -l & l^2 & l \\ -1 & l & 1"
    assert judged(down).causes == ["sign"]
    assert judged(down, dofs=[-1, 2, -3]).verdict == "proved"
    assert "should be a 3×3" in judged("1 & l").explanation[0]


def test_an_approximation_gets_its_worst_error():
    peak = verify_formula("1", equals="1 + a(1 - a)", range={"a": [0, 0.9]}, tolerance="25%")
    assert peak.verdict == "approximate" and peak.error == pytest.approx(0.2, rel=1e-8)
    ratio = {"against": "strut.alpha", "range": {"a/l": [0, 0.2]}}
    assert verify_formula(r"1 - \frac{a}{2l}", tolerance="1.1%", **ratio).error == pytest.approx(0.01)
    beyond = verify_formula(r"1 - \frac{a}{2l}", tolerance="0.9%", **ratio)
    assert beyond.verdict == "refuted" and beyond.counterexample["a"] == 0.2 * beyond.counterexample["l"]
    assert verify_formula(r"\frac{2l}{2l + a}", tolerance="1%", **ratio).verdict == "proved"
    assert verify_formula(r"1 - \frac{a}{2l}", **ratio).verdict == "refuted"


@pytest.mark.parametrize(
    ("latex", "equals", "bounds", "verdict"),
    [
        ("u", r"\sin u", [0, 0.2], "approximate"),
        ("u", r"\sin u", [-0.3, 0.1], "refuted"),
        (r"\pi - u", r"\sin u", [3, "pi"], "approximate"),
        (
            r"4 - \frac{2u^2}{15}",
            r"\frac{u(\sin u - u\cos u)}{2 - 2\cos u - u \sin u}",
            [0, 2],
            "approximate",
        ),
        ("u + 10^{-5}", "u", [0, 1], "refuted"),
        (r"1 + \frac{10^{-7}}{u - 0.3137}", "1", [0, 1], "refuted"),
        (r"1 + \frac{u}{10^{-3} + 10^{5} u^2}", "1", [0, 1000], "refuted"),
    ],
)
def test_zeros_poles_and_narrow_peaks_in_a_range_are_found(latex, equals, bounds, verdict):
    assert verify_formula(latex, equals=equals, range={"u": bounds}, tolerance="1%").verdict == verdict


def test_an_approximation_must_say_where_it_holds():
    unranged = verify_formula("1", against="strut.alpha", range={"a": [0, 1]}, tolerance="5%")
    assert unranged.verdict == "unreadable" and "depends on l" in unranged.explanation[0]
    assert "range" in verify_formula("1 - a/l", against="strut.alpha", tolerance="5%").explanation[0]


def test_a_net_is_a_model_too():
    net = symstat.Net(
        nodes={"A": [0, 0, 0], "B": ["L", 0, 0], "C": []},
        anchors=["A", "B"],
        cables=[{"nodes": ["A", "C"], "q": "q_1"}, {"nodes": ["C", "B"], "q": "q_2"}],
        loads=[{"node": "C", "Fz": "-P"}],
    )
    assert verify_formula(r"-\frac{P}{q_1 + q_2}", model=net, quantity="z(C)").verdict == "proved"
    force = r"\frac{q_1}{q_1 + q_2} \sqrt{q_2^2 L^2 + P^2}"
    assert verify_formula(force, model=net, quantity="force(A,C)").verdict == "proved"
    assert verify_formula(r"\frac{q_1 L}{q_1 + q_2}", model=net, quantity="x(C)").causes[0] == "swap"
    assert "dimension" in verify_formula(r"\frac{P}{q_1 + L}", model=net, quantity="z(C)").causes
