"""Entries against the formulas and figures of the publications and of common tables."""

import pytest
import sympy

from symstat import formula
from symstat.core.text.expression import parse

PRINTED = {
    "strut.alpha": "2*l/(2*l + a)",
    "strut.beta": "2*(3*l^2 + 3*a*l + a^2)/(2*l^2 + a*l)",
    "strut.gamma": "a/l*(3*l + 2*a)/(2*l + a)",
    "strut.eta": "(3*a*l + 2*a^2)/(2*l^2*k_10)",
    "strut.nu": "-a*k_ip/(2*l*k_10)",
    "strut.chi": "-(l + a)/l",
    "strut.delta": "-a/3*(3*l + 2*a)/(2*l + a)*phi_1",
    "mcp.stiffness": "k*(4 - 3*k/K)",
    "mcp.carry_over": "(2*K - 3*k)/(4*K - 3*k)",
    "mcp.carry_over_storey": "-3*k_m/(4*K - 3*k)",
    "mcp.fixed_end": "Mbar + k/K*(H - Tbar)*h/2",
    "mcp.beam_stiffness": "4*k",
    "mcp.beam_carry_over": "1/2",
    "mcp.hinged.beam_stiffness": "3*k",
    "member.stiffness_fixed": "4*EI/l",
    "member.stiffness_pinned": "3*EI/l",
    "member.stiffness_guided": "EI/l",
    "member.stiffness_symmetric": "2*EI/l",
    "member.stiffness_antisymmetric": "6*EI/l",
    "member.carry_over_fixed": "1/2",
    "member.carry_over_pinned": "0",
    "member.carry_over_guided": "-1",
    "member.carry_over_symmetric": "-1",
    "member.carry_over_antisymmetric": "1",
    "member.stiffness_shear": "EI/l*(4 + 12*EI*k/(GA*l^2))/(1 + 12*EI*k/(GA*l^2))",
    "member.carry_over_shear": "(2 - 12*EI*k/(GA*l^2))/(4 + 12*EI*k/(GA*l^2))",
    "member.flexibility": "l/(3*EI) + k/(GA*l)",
    "member.sway_moment_shear": "6*EI*GA*w/(GA*l^2 + 12*EI*k)",
    "member.distribution_factor": "k/K",
    "fixed_end.fixed.triangle_rising.M_j": "-q*l^2/20",
    "fixed_end.fixed.partial_start.M_i": "q*a^2/(12*l^2)*(6*l^2 - 8*l*a + 3*a^2)",
    "fixed_end.fixed.partial_end.M_i": "q*b^3/(12*l^2)*(4*l - 3*b)",
    "fixed_end.fixed.couple.M_i": "M*(l - a)*(3*a - l)/l^2",
    "fixed_end.pinned.partial_start.M_i": "q*a^2*(2*l - a)^2/(8*l^2)",
    "fixed_end.pinned.triangle_rising.M_i": "7*q*l^2/120",
    "fixed_end.pinned.temperature.M_i": "3/2*alpha_t*dT/h*EI",
    "product.trapezoid.trapezoid": "l/6*(M_i*(2*m_i + m_j) + M_j*(m_i + 2*m_j))",
    "product.convex_rising.rising": "5/12*M*m*l",
    "product.concave_rising.falling": "M*m*l/12",
    "product.parabola.parabola": "8/15*M*m*l",
    "product.parabola.apex": "M*m*l/3*(1 + a/l*(1 - a/l))",
    "links.two_span.critical": "C*l/2",
    "links.two_span.amplification": "1/(1 - P/(C*l/2))",
    "links.three_span.critical": "C*l/3",
    "links.three_span.second": "C*l",
    "links.three_span.mode_first": "-1",
    "links.three_span.mode_second": "1",
    "links.three_storey.critical": "C/h",
    "links.three_storey.second": "3*C/h",
    "links.three_storey.mode_first": "1",
    "links.three_storey.equation": "h^2*P^2 - 4*h*C*P + 3*C^2",
    "links.cantilever.critical": "(3 - sqrt(5))*C/(2*h)",
    "links.cantilever.second": "(3 + sqrt(5))*C/(2*h)",
    "links.cantilever.equation": "(2*C - P*h)*(C - P*h) - C^2",
    "links.held_column.critical": "((1 + h/h_0)^2*C + (h/h_0)^2*C_0)/(h*(1 + h/h_0))",
    "links.rigid_column.critical": "(2*m + 1)*(m + 1)*C*h/6",
    "chain.rigid_ends.critical": "C*l/(2*(1 + cos(pi/m)))",
    "chain.one_elastic.critical": "C*l/(2*(1 + cos(2*pi/(2*m + 1))))",
    "chain.rigid_ends.threshold": "2*(1 + cos(pi/m))*pi^2*K/l^3",
    "chain.diagonal": "C_j - (N_j/l_j + N_k/l_k)",
    "chain.off_diagonal": "N_k/l_k",
    "chain.end_diagonal": "C_m - N_m/l_m",
    "mid_spring.threshold": "16*pi^2*K/L^3",
    "mid_spring.southwell": "pi^2*K/L^2 + C*L/4",
    "mid_spring.coefficient_linear": "1 + 3*r",
    "stayed.stiffness": "2*EA/H*sin(alpha)^2*cos(alpha)",
    "flexural_torsional.axis_x": "x_G/(1 - t_y/c)",
    "flexural_torsional.axis_y": "y_G/(1 - 1/c)",
    "euler.pinned.critical": "pi^2*EI/L^2",
    "euler.cantilever.length": "2",
    "euler.fixed.length": "1/2",
    "euler.fixed_guided.length": "1",
    "stability.s": "u*(sin(u) - u*cos(u))/(2 - 2*cos(u) - u*sin(u))",
    "stability.c": "(u - sin(u))/(sin(u) - u*cos(u))",
    "stability.s_hinged": "u^2*sin(u)/(sin(u) - u*cos(u))",
    "stability.s_tension": "u*(u*cosh(u) - sinh(u))/(2 - 2*cosh(u) + u*sinh(u))",
    "stability.c_tension": "(sinh(u) - u)/(u*cosh(u) - sinh(u))",
    "stability.s_hinged_tension": "u^2*sinh(u)/(u*cosh(u) - sinh(u))",
}


@pytest.mark.parametrize("name", PRINTED)
def test_formula_is_the_printed_one(name):
    assert sympy.cancel(formula(name).expr - parse(PRINTED[name])) == 0


def test_a_vertical_strut_gives_the_ordinary_half_frame():
    limits = {"alpha": 1, "beta": 3, "gamma": 0, "eta": 0, "nu": 0, "chi": -1, "delta": 0}
    assert {name: formula(f"strut.{name}", a=0).value for name in limits} == limits


def test_distribution_factors_of_simovics_example():
    sizes = {"a": 2, "l": 4, "k_10": "1.5/5.2", "k_12": "1/3", "k_1p": "3/4"}
    found = [formula(f"strut.mu_{ends}", sizes).value for ends in ("10", "12", "1p")]
    assert [round(factor, 3) for factor in found[:2]] == [0.068, 0.098]
    assert sum(found) == pytest.approx(1)  # the printed 0.834 is 1 less those two; unrounded it is 0.8348


@pytest.mark.parametrize(("depth", "percent"), [(0.5, 0.714853058), (2.5, 15.25423729), (5, 41.86046512)])
def test_share_of_shear_in_gidak_and_samecs_table(depth, percent):
    share = formula("member.shear_share_rectangle", E=3e7, G=1.25e7, k=1.2, l=5, h=depth).value
    assert 100 * share == pytest.approx(percent, abs=1e-8)


@pytest.mark.parametrize(
    ("chain", "loads"),
    [
        ("rigid_ends", [0.5, 0.3333, 0.2929, 0.2764, 0.2679]),
        ("one_elastic", [0.3820, 0.3080, 0.2831, 0.2716, 0.2652]),
    ],
)
def test_chains_of_two_to_six_links(chain, loads):
    found = [formula(f"chain.{chain}.critical", C=1, l=1, m=m).value for m in (2, 3, 4, 5, 6, 10**5)]
    assert found == pytest.approx([*loads, 0.25], abs=5.1e-5)


def test_mid_spring_lies_between_its_approximations():
    for r, expected in ((0.25, 1.798972), (0.5, 2.570652), (0.75, 3.307505)):
        names = ("coefficient_linear", "coefficient", "coefficient_southwell")
        line, exact, southwell = (formula(f"mid_spring.{name}", r=r).value for name in names)
        assert exact == pytest.approx(expected, abs=5e-7)
        assert line < exact < southwell


@pytest.mark.parametrize(
    ("name", "settings", "value"),
    [
        ("mid_spring.coefficient", {"r": 0}, 1),
        ("mid_spring.coefficient", {"r": 1}, 4),  # a double root
        ("mid_spring.coefficient", {"r": 50}, 4),
        ("heavy.equation", {}, 7.837347),
        ("heavy.critical", {"K": 8, "H": 2}, 2 * 7.837347),
        ("euler.fixed_pinned.critical", {"EI": 1, "L": 1}, 20.190729),
        ("links.cantilever.mode_first", {}, 0.618034),
        ("links.cantilever.mode_second", {}, -1.618034),
    ],
)
def test_printed_numbers(name, settings, value):
    assert formula(name, settings).value == pytest.approx(value, abs=1e-6)


def test_stiffness_matrices_of_the_textbooks():
    EI, EA, GA, k, l = sympy.symbols("EI EA GA k l")

    def timoshenko(phi):
        rows = [[12, 6 * l, -12, 6 * l], [6 * l, (4 + phi) * l**2, -6 * l, (2 - phi) * l**2]]
        rows += [[-12, -6 * l, 12, -6 * l], [6 * l, (2 - phi) * l**2, -6 * l, (4 + phi) * l**2]]
        return sympy.Matrix(rows) * EI / (l**3 * (1 + phi))

    across = [1, 2, 4, 5]
    for name, phi in (("stiffness_matrix", 0), ("stiffness_matrix_shear", 12 * EI * k / (GA * l**2))):
        K = formula(f"member.{name}").expr
        assert (K.extract(across, across) - timoshenko(phi)).applyfunc(sympy.cancel).is_zero_matrix
        assert list(K[0, :]) == list(-K[3, :]) == [EA / l, 0, 0, -EA / l, 0, 0]
    assert formula("member.bending_matrix").expr == timoshenko(0)
    arm = sympy.Matrix([1, l, -1])
    assert formula("member.bending_matrix_propped").expr == 3 * EI / l**3 * arm * arm.T
