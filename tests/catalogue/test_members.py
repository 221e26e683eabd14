"""Member entries against the general solver, the reciprocal theorem and numerical integration."""

import math
import random

import numpy as np
import pytest
import sympy
from scipy.integrate import quad

from symstat import Model, formula
from symstat.analysis.linear import stiffness
from symstat.catalogue.members.beam import FAR_ENDS
from symstat.catalogue.members.load_cases import CASES
from symstat.catalogue.members.products import M_SHAPES, UNIT_SHAPES
from symstat.model.quantity import Quantity

FORCES = {"M_i": ("M", "ij"), "M_j": ("M", "ji"), "V_i": ("V", "ij"), "V_j": ("V", "ji")}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_fixed_end_forces_equal_those_of_the_matrix_method(case):
    row = formula("fixed_end.table").expr[CASES.index(case), :]
    cells = iter(row)
    for far in FAR_ENDS:
        free = {"pinned": "rot", "guided": "uy"}.get(far)
        loads = tuple(load for load in case.loads if not (load.get("node") == "j" and free in load))
        state = stiffness.solve(type(case)(case.name, "", loads, section=case.section).frame(far))
        for force, (kind, nodes) in FORCES.items():
            found = formula(f"fixed_end.{far}.{case.name}.{force}").expr
            assert state.field(found) == state.value(Quantity(kind, tuple(nodes)))
            assert found == next(cells)


L = 5.0
UNIT_TURN = {  # the deflection when the end i turns by 1
    "fixed": lambda x: x * (1 - x / L) ** 2,
    "pinned": lambda x: x * (L - x) * (2 * L - x) / (2 * L**2),
    "guided": lambda x: x - x**2 / (2 * L),
}


@pytest.mark.parametrize("far", UNIT_TURN)
@pytest.mark.parametrize(
    ("load", "settings", "q"),
    [
        ("partial", {"q": 3, "a": 1, "c": 2.5}, lambda x: 3.0 * (1 < x < 3.5)),
        ("partial_end", {"q": 3, "b": 1.5}, lambda x: 3.0 * (x > 3.5)),
        ("triangle_falling", {"q": 3}, lambda x: 3 * (1 - x / L)),
        ("triangle_peak", {"q": 3}, lambda x: 3 * (1 - abs(2 * x / L - 1))),
        ("trapezoid", {"q_i": -1, "q_j": 4}, lambda x: x - 1),
        ("trapezoid_symmetric", {"q": 3, "d": 1}, lambda x: 3 * min(x, 1, L - x)),
        ("parabola", {"q": 3}, lambda x: 3 * (1 - (2 * x / L - 1) ** 2)),
        ("uniform", {"q": "p*sin(pi*x/l)", "p": -2}, lambda x: -2 * math.sin(math.pi * x / L)),
        ("uniform", {"q": "3*sqrt(x/l)"}, lambda x: 3 * (x / L) ** 0.5),
    ],
)
def test_a_fixed_end_moment_is_the_work_on_a_unit_rotation(far, load, settings, q):
    moment = formula(f"fixed_end.{far}.{load}.M_i", settings, l=L).value
    work = quad(lambda x: q(x) * UNIT_TURN[far](x), 0, L, points=[1, 2.5, 3.5, 4])[0]
    assert moment == pytest.approx(work, rel=1e-8)


def test_the_table_takes_a_function_too():
    table = formula("fixed_end.table", q="q_0*x/l").expr
    rising = formula("fixed_end.table", q="q_0").expr[
        [case.name for case in CASES].index("triangle_rising"), :
    ]
    assert table == rising


def test_products_equal_their_numerical_integrals():
    chance = random.Random(3)
    numbers = {name: chance.uniform(-2, 3) for name in ("M", "M_i", "M_j", "m", "m_i", "m_j")}
    numbers |= {"a": 1.5, "l": L}
    table = formula("product.table", numbers).value

    def function(shape):
        return sympy.lambdify(sympy.Symbol("x"), shape.function.subs(numbers), "math")

    units = [function(shape) for shape in UNIT_SHAPES]
    for row, M in zip(table, map(function, M_SHAPES), strict=True):
        integrals = [quad(lambda x, M=M, m=m: M(x) * m(x), 0, L, points=[1.5])[0] for m in units]
        assert row == pytest.approx(integrals)


def test_a_product_takes_a_function():
    assert formula("product.rectangle.rising", M="M_0*sin(pi*x/l)", m=1).expr == sympy.sympify("M_0*l/pi")
    assert formula("product.table", M="M*x/l").expr == formula("product.table").expr[1, :]


@pytest.mark.parametrize("r", [0.4, 1, 1 + 1e-9, 2.5])
def test_haunch_against_numerical_flexibilities(r):
    m = (lambda x: x / L - 1, lambda x: x / L)
    flexibility = [
        [quad(lambda x, f=f, g=g: f(x) * g(x) / (7 * (1 + (r - 1) * x / L) ** 3), 0, L)[0] for f in m]
        for g in m
    ]
    (near, far), _ = np.linalg.inv(flexibility)
    assert formula("member.stiffness_haunch", EI=7, l=L, r=r).value == pytest.approx(near)
    assert formula("member.carry_over_haunch", r=r).value == pytest.approx(far / near)


def test_semi_rigid_ends_by_condensing_two_springs():
    sizes = {"EI": 7, "l": L, "EA": 90}
    whole = np.zeros((8, 8))  # the nodes' six displacements, then the member's own end rotations
    own = [0, 1, 6, 3, 4, 7]
    whole[np.ix_(own, own)] = formula("member.stiffness_matrix", sizes).value
    for ends, C in (([2, 6], 3.0), ([5, 7], 11.0)):
        whole[np.ix_(ends, ends)] += C * np.array([[1, -1], [-1, 1]])
    condensed = whole[:6, :6] - whole[:6, 6:] @ np.linalg.solve(whole[6:, 6:], whole[6:, :6])
    assert np.allclose(formula("member.stiffness_matrix_semi_rigid", sizes, C_i=3, C_j=11).value, condensed)
    springs = {"EI": 7, "l": L, "C_i": 3, "C_j": 11}
    assert formula("member.stiffness_semi_rigid", springs).value == pytest.approx(condensed[2, 2])
    ratio = condensed[5, 2] / condensed[2, 2]
    assert formula("member.carry_over_semi_rigid", springs).value == pytest.approx(ratio)
    propped = formula("member.stiffness_matrix_propped", sizes).value
    assert np.allclose(formula("member.stiffness_matrix_semi_rigid", sizes, C_i=1e14, C_j=0).value, propped)


def test_distribution_factors_share_a_moment_as_the_solver_does():
    solution = Model(
        nodes={"i": [0, 0], 1: [-1, 0], 2: [0, -1], 3: [1, 0]},
        members=[{"nodes": ["i", n], "EI": f"k_{n}"} for n in (1, 2, 3)],
        supports={1: "fixed", 2: "pinned", 3: {"rot": "fixed"}},
        loads=[{"node": "i", "M": 1}],
    ).solve()
    for n, far in enumerate(FAR_ENDS, 1):
        assert sympy.cancel(formula(f"member.distribution_factor_{far}").expr - solution[f"M(i,{n})"]) == 0
