"""One member against textbook formulas and against direct quadrature."""

import mpmath
import pytest
import sympy

from symstat import InputError, MethodError
from tests.core.beams import beam, chain, same

Q, P = {"qy": "-q"}, {"at": "a", "Fy": "-P"}
HEAT = {"alpha_t": "alpha", "depth": "d"}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (
            lambda: beam(Q),
            {"M(A,B)": "q*L^2/12", "V(B,A)": "-q*L/2", "deflection(A,B,L/2)": "-q*L^4/(384*EI)"},
        ),
        (lambda: beam(Q, hinges=["B"]), {"M(A,B)": "q*L^2/8", "rot(B,A)": "q*L^3/(48*EI)", "rot(B)": "0"}),
        (lambda: beam({"qy": [0, "-q"]}), {"M(A,B)": "q*L^2/30", "M(B,A)": "-q*L^2/20", "Ry(B)": "7*q*L/20"}),
        (lambda: beam({**Q, "to": "a"}, right="roller"), {"M(A,B)": "q*a^2*(2*L - a)^2/(8*L^2)"}),
        (lambda: beam(P), {"M(A,B)": "P*a*(L-a)^2/L^2", "deflection(A,B,a)": "-P*a^3*(L-a)^3/(3*EI*L^3)"}),
        (lambda: beam({"at": "a", "M": "C"}), {"M(A,B)": "C*(L - a)*(3*a - L)/L^2"}),
        (lambda: beam({"qy": "-q*sin(pi*x/L)"}), {"M(A,B)": "2*q*L^2/pi^3"}),
        (lambda: beam({"qy": "-q*(x/L)^n"}, right=None), {"Rm(A)": "q*L^2/(n + 2)"}),
        (lambda: beam({"qy": "-q*exp(k*x)"}, right=None), {"Ry(A)": "q*(exp(k*L) - 1)/k"}),
        (lambda: beam({"dT": "t"}, **HEAT), {"M(A,B)": "EI*alpha*t/d", "deflection(A,B,x)": "0"}),
        (lambda: beam({"dT": "t"}, right=None, **HEAT), {"uy(B)": "alpha*t*L^2/(2*d)"}),
        (lambda: beam({"T": "t"}, EA="EA", **HEAT), {"N(A,B)": "-EA*alpha*t"}),
        (
            lambda: beam({"node": "B", "uy": "-w"}, GAs="GA/k"),
            {"V(A,B)": "12*EI*GA*w/(L*(GA*L^2 + 12*EI*k))"},
        ),
        (lambda: beam(P, right=None, GAs="S"), {"deflection(A,B,a)": "-P*a^3/(3*EI) - P*a/S"}),
        (lambda: beam({"node": "A", "rot": "t"}), {"M(A,B)": "4*EI*t/L", "M(B,A)": "2*EI*t/L"}),
        (lambda: beam(Q, springs={"A": "C", "B": "C"}), {"M(A,B)": "q*L^2/12/(1 + 2*EI/(C*L))"}),
        (lambda: beam(Q, right={"uy": "k"}), {"Ry(B)": "3*q*L/8/(1 + 3*EI/(k*L^3))"}),
        (lambda: beam(Q, right={"uy": "fixed", "angle": 30}, left="pinned"), {"Rx(B)": "-q*L/2*tan(pi/6)"}),
        (lambda: beam(P, right=None, EI="rigid", springs={"A": "C"}), {"uy(B)": "-P*a*L/C"}),
        (lambda: beam(Q, right="roller", EI="rigid", GAs="S"), {"M(A,B)": "0"}),
        (
            lambda: beam({"qx": "p"}, right=None, EA="EA"),
            {"ux(B)": "p*L^2/(2*EA)", "axial(A,B,x)": "p*(L - x)"},
        ),
        (lambda: beam({"node": "B", "Fx": "F"}, right=None, EA="EA*(1 + x/L)"), {"ux(B)": "F*L*log(2)/EA"}),
    ],
)
@pytest.mark.parametrize("method", ["displacement", "stiffness"])
def test_textbook_formulas(model, expected, method):
    solution = model().solve(method)
    for quantity, formula in expected.items():
        assert same(solution[quantity], formula), (quantity, solution[quantity])


def propped_reaction(stiffness, moment):
    """The prop's force on a cantilever of length 3, by the unit-load integral."""
    return mpmath.quad(lambda x: moment(x) * (3 - x) / stiffness(x), [0, 3]) / mpmath.quad(
        lambda x: (3 - x) ** 2 / stiffness(x), [0, 3]
    )


@pytest.mark.parametrize(
    ("written", "stiffness"),
    [
        ("EI*(1 + n*x/L)^3", lambda x: (1 + 0.7 * x / 3) ** 3),
        ("EI*(1 + n*(1 - x/L)^2)^3", lambda x: (1 + 0.7 * (1 - x / 3) ** 2) ** 3),
        ("EI*n*(1 - (x/L)^2/2)^3", lambda x: (1 - (x / 3) ** 2 / 2) ** 3),
    ],
)
def test_haunches_in_closed_form(written, stiffness):
    solution = beam(Q, right="roller", EI=written).solve()
    expected = propped_reaction(stiffness, lambda x: (3 - x) ** 2)
    assert solution.value("Ry(B)", L=3, n=0.7, q=2, EI=5) == pytest.approx(float(expected), rel=1e-12)
    assert not solution["Ry(B)"].has(sympy.Float)


def test_without_closed_form_it_says_so_and_integrates_on_request():
    model = beam(Q, right="roller", EI="EI*(2 + sin(x))", top={"values": {"L": 3}})
    with pytest.raises(MethodError, match="no closed form.*--quadrature"):
        model.solve()
    solution = model.solve(quadrature=True)
    expected = propped_reaction(lambda x: 2 + mpmath.sin(x), lambda x: (3 - x) ** 2)
    assert solution.value("Ry(B)", q=2) == pytest.approx(float(expected), rel=1e-10)
    assert "numerically" in solution.notes[0]


def test_a_stepped_stiffness_is_that_of_two_members():
    top, ends = {"values": {"L": 1}}, {"left": "pinned", "right": "roller"}
    stepped = beam({"qy": -1}, EI="Piecewise((2, x < 0.3), (1, True))", top=top, **ends).solve(
        quadrature=True
    )
    loads = [{"member": pair, "qy": -1} for pair in (["A", "M"], ["M", "B"])]
    points, stiffness = {"A": [0, 0], "M": [0.3, 0], "B": [1, 0]}, {0: {"EI": 2}, 1: {"EI": 1}}
    exact = chain(points, {"A": "pinned", "B": "roller"}, loads, stiffness).solve()
    deepest, highest = stepped.extremes("deflection", "B", "A")
    assert deepest == pytest.approx(exact.extremes("deflection", "B", "M")[0], rel=1e-9)
    assert highest.value == 0


def test_a_load_without_closed_form_is_integrated_on_request():
    solution = beam({"qy": "-exp(-x^2)"}, right=None, top={"values": {"L": 3, "EI": 1}}).solve(
        quadrature=True
    )
    tip = -mpmath.quad(lambda a: mpmath.exp(-(a**2)) * a**2 * (9 - a) / 6, [0, 3])
    assert solution.value("uy(B)") == pytest.approx(float(tip), rel=1e-10)


@pytest.mark.parametrize("stiffness", ["-EI", "0", "EI*(1 - 2*x/L)", "EI*(x - L/3)^2", "EI*x"])
def test_a_stiffness_must_be_positive(stiffness):
    with pytest.raises(InputError, match="EI must be positive"):
        beam(Q, EI=stiffness).solve()


def test_extremes_with_their_positions():
    solution = beam(Q, right="roller", top={"values": {"L": 8, "q": 1, "EI": 1}}).solve()
    least, greatest = solution.extremes("moment", "A", "B")
    assert least == pytest.approx((-8, 0))
    assert greatest == pytest.approx((9 * 64 / 128, 5))
    deepest, _ = solution.extremes("deflection", "B", "A")
    assert deepest.at == pytest.approx(8 * (1 + 33**0.5) / 16)
    assert deepest.value == pytest.approx(-(8**4) * (39 + 55 * 33**0.5) / 65536)
