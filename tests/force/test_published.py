"""The examples of Gidak and Šamec, Statički neodređeni sistemi, against their printed numbers.

Each model's comment says what was inferred, and why a printed number differs where it does.
"""

import tomllib

import numpy as np
import pytest
import sympy
from pytest import approx

import symstat
from symstat.core.text.expression import parse
from symstat.methods.force import solver as force
from symstat.model.reader import load_frame
from tests.force.frames import PUBLISHED, differences


def solved(name, *redundants):
    return symstat.load(PUBLISHED / f"{name}.toml").solve("force", redundants=redundants)


def same(expr, text):
    return sympy.cancel(expr - parse(text)) == 0


def delta(solution, i, j):
    """A coefficient, with the book's numbering."""
    gap = solution._results.compatibility.equations[i - 1]
    return gap.get(j - 1 if j else "1", solution._results.field.zero).expr()


def times_EI(solution, *indices, **values):
    return [float((delta(solution, *pair) * parse("EI")).expand().subs(values)) for pair in indices]


def held(name, support, *nodes):
    """The model with restraints added, as a relaxation begins."""
    tables = tomllib.loads((PUBLISHED / f"{name}.toml").read_text(encoding="utf-8"))
    tables["supports"] |= dict.fromkeys(map(str, nodes), support)
    return symstat.Model(**tables).solve("force")


MODELS = [
    path for path in sorted(PUBLISHED.glob("*.toml")) if "[supports]" in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_force_and_displacement_methods_agree(path):
    state, exact = force.solve(load_frame(path)), symstat.load(path).solve()._results
    assert differences(state, exact, inside=False) == []


def test_1_2_sinking_support():
    beam = solved("fixed-beam-settlement", "Rx(B)", "Rm(A)", "Rm(B)")
    assert same(delta(beam, 1, 1), "l/EA") and same(delta(beam, 2, 0), "-w/l")
    assert same(delta(beam, 2, 2), "l/(3*EI) + k/(GA*l)") and same(delta(beam, 2, 3), "-l/(6*EI) + k/(GA*l)")
    assert same(beam["Rm(A)"], "6*EI*GA*w/(GA*l^2 + 12*EI*k)")
    assert not same(beam["Rm(A)"], "6*EI*w/l^2 + GA*w/(2*k)")  # as transcribed
    assert same(sympy.limit(beam["Rm(B)"], parse("GA"), sympy.oo), "6*EI*w/l^2")


@pytest.mark.parametrize(("depth", "printed"), [(0.5, 1.34293e-5), (1.5, 5.25827e-7), (5, 2.29333e-8)])
def test_1_11_share_of_shear(depth, printed):
    beam = solved("fixed-beam-settlement", "Rx(B)", "Rm(A)", "Rm(B)")
    section = {"EI": 3e7 * 0.4 * depth**3 / 12, "GA": 1.25e7 * 0.4 * depth, "k": 1.2, "l": 5}
    assert float(delta(beam, 2, 2).subs(section)) == approx(printed, rel=5e-6)


def test_1_3_point_load():
    beam = solved("fixed-beam-point-load", "Rx(B)", "Rm(A)", "Rm(B)")
    printed = "P*a^3*b/(3*l^2*EI) + P*a^2*b^2/(3*l^2*EI) + P*a*b^2/(6*l*EI)"
    assert same(delta(beam, 3, 0), printed.replace("l", "(a + b)"))
    assert same(beam["Rm(A)"], "P*a*b^2/(a + b)^2") and same(beam["Rm(B)"], "-P*a^2*b/(a + b)^2")


def test_1_4_printed_product_takes_a_triangle_for_a_rectangle():
    frame = solved("half-frame", "Rm(A)")
    assert times_EI(frame, (1, 1), (1, 0)) == [5, 1000 - 200 * 4 / 2]
    assert (frame["Rm(A)"], frame["N(B,C)"]) == (-120, -50)


def test_1_5_tie():
    frame = solved("tied-portal", "Rm(A)", "moment(C,D,2.5)", "Rx(F)")
    printed = {
        (1, 1): "3.75/EI + 5/(16*EA)",
        (1, 2): "1/(3*EI) - 5/(8*EA)",
        (1, 3): "-10/(3*EI) - 5/(2*EA)",
        (2, 2): "19/(3*EI) + 5/(4*EA)",
        (2, 3): "-4/(3*EI) + 5/EA",
        (3, 3): "32/(3*EI) + 20/EA",
        (1, 0): "31.25/(3*EI) - 78.125/(4*EA)",
        (2, 0): "93.75/EI + 78.125/(2*EA)",
        (3, 0): "-125/(3*EI) + 156.25/EA",
    }
    for (i, j), text in printed.items():
        assert same(delta(frame, i, j) * (-1) ** (i, j).count(2), text)  # the book's X2 is hogging
    assert frame.value("Rm(A)") == approx(0.371, abs=5e-4)
    assert -frame.value("moment(C,D,2.5)") == approx(-14.48, abs=5e-3)
    assert frame.value("Rx(F)") == approx(2.016, abs=5e-4)


def test_1_6_moving_supports():
    frame = solved("moving-supports", "Ry(A)", "Rm(C)")
    exact = times_EI(frame, (1, 1), (1, 2), (2, 2), (1, 0), (2, 0), P=40, u=0, w=0)
    assert exact[:3] == approx([15.04, 7.06, 4.07], abs=5e-3) and exact[3:] == approx(
        [-994.5, -439.5], abs=0.05
    )
    assert same(delta(frame, 1, 0).subs("P", 0), "-w") and same(delta(frame, 2, 0).subs("P", 0), "u/4")

    def redundants(d11, d12, d22, d10, d20):
        return np.linalg.solve([[d11, d12], [d12, d22]], [68000 * 0.015 - d10, -68000 * 0.01 / 4 - d20])

    assert redundants(15.04, 7.06, 4.07, -994.5, -439.5) == approx([553.81, -894.44], abs=5e-3)
    assert redundants(*exact) == approx([frame.value("Ry(A)"), frame.value("Rm(C)")])
    assert redundants(*exact) == approx([553.81, -894.44], rel=0.01)


def test_1_7_heated_column():
    frame = solved("heated-column", "Rm(A)", "M(C,D)")
    assert times_EI(frame, (1, 1), (1, 2), (2, 2)) == approx([2, 3 / 2, 13 / 3])
    assert same(frame["Rm(A)"], "-9/154*EI*3*alpha_t*t_s") and same(frame["M(C,D)"], "6/77*EI*3*alpha_t*t_s")
    assert frame.value("Rm(A)") == approx(-5.961, abs=5e-4)
    assert frame.value("M(C,D)") == approx(6 / 77 * 68000 * 0.0015)  # 7.948; 7.978 as transcribed


def test_1_8_displacement_by_unit_load():
    frame = solved("unit-load", "Ry(A)", "Rm(F)")
    assert times_EI(frame, (1, 1), (1, 2), (2, 2)) == [36, 9, 6]
    assert (frame.value("Ry(A)"), frame.value("Rm(F)")) == approx((-83.84, 135.36))

    def ux(M):
        return (-135.36 * 3 * 3 / 2 + M * 2 * 3 + M * 3) / 90000 + 1.4e-4 * 3 + 0.015

    assert ux(116.4) == approx(0.02029, abs=5e-6)
    assert frame.value("ux(A)") == approx(ux(3 * 83.84 - 135.36))


def test_1_9_temperature_gradient():
    frame, kappa = solved("temperature-gradient", "M(B,D)", "M(B,C)"), "alpha_t*2*t/h"
    assert same(delta(frame, 1, 1), "5*l/(6*EI)") and same(delta(frame, 1, 2), "l/(2*EI)")
    assert same(frame["moment(B,C,0)"], f"-9/16*EI*{kappa}") and frame["M(B,D)"] == frame["M(B,C)"]
    assert same(frame["moment(B,A,0)"], f"-9/8*EI*{kappa}")


def test_3_2_printed_solution_has_one_wrong_coefficient():
    def solution(last):
        rows = [
            [17 / 6, 0, 3 / 4, 2 / 3],
            [0, 9 / 2, -3 / 4, 1],
            [3 / 4, -3 / 4, 3 / 4, 0],
            [2 / 3, 1, 0, last],
        ]
        return np.linalg.solve(rows, [52.5, 0, 0, 0])

    frame = solved("sway-frame")
    ours = [
        sign * frame.value(name, EI=1)
        for sign, name in ((1, "rot(2)"), (1, "rot(4)"), (-1, "uy(3)"), (1, "ux(2)"))
    ]
    assert solution(13 / 9) == approx([16695 / 556, -1575 / 556, -9135 / 278, -6615 / 556])
    assert solution(7 / 9) == approx(ours)


def test_3_3_inclined_column():
    frame = solved("inclined-column")
    assert frame["M(4,1)"] == 0 and same(frame["M(4,5)"], "P*a") and same(frame["M(2,5)"], "(P*a + M)*h/d")
    phi, u1, u = (frame[name] for name in ("rot(4)", "ux(1)", "ux(4)"))
    EI, M, b, d, h = sympy.symbols("EI M b d h")
    assert sympy.expand(M / 2 + 3 * EI / b * (phi - u / d) - frame["M(4,5)"]) == 0  # the printed M45
    assert sympy.expand(phi - u1 / h + u / h) == 0  # the printed M41


def test_3_4_three_hinged_frame_moves_without_force():
    frame = solved("three-hinged")
    assert all(frame[name] == 0 for name in frame if name[0] in "MNVR")
    assert same(frame["rot(3)"], "-90*(50*Delta_h + 1)/45000") and frame["rot(5)"] == -frame["rot(3)"]
    assert same(frame["ux(3)"], "22500*Delta_h/45000") and same(-frame["uy(4)"], "270*(50*Delta_h + 1)/45000")


def test_3_5_heated_tie():
    frame = solved("heated-tie")
    moved = [frame.value(name) for name in ("rot(3)", "rot(5)", "uy(4)")]
    assert moved == approx([-0.00274, 0.00326, -0.0090], abs=5e-6)
    assert frame.value("M(3,4)") == approx(45000 * (moved[0] - moved[2] / 3))  # the printed member equation
    assert frame.value("M(5,4)") == approx(11.60, abs=45000 * 5e-6)  # what the rotations' digits allow


def test_4_2_fixed_end_moments_and_first_steps():
    locked = held("braced-storeys", {"rot": "fixed"}, 4, 5, 8, 9)
    printed = {
        "1,4": 412.50, "4,1": 412.50, "2,5": 733.33, "5,2": 733.33, "3,6": 366.67, "9,10": -4.33,
        "8,9": 15.40, "9,8": 15.40, "4,5": 15.40, "5,4": 15.40, "5,6": -17.33, "7,6": 12.50,
        "4,8": -733.33, "8,4": -733.33, "5,9": -733.33, "9,5": -733.33,
    }  # fmt: skip
    assert {end: locked.value(f"M({end})") for end in printed} == approx(printed, abs=5.1e-3)
    assert (locked.value("Rm(9)"), locked.value("Rm(4)")) == approx((-722.26, -330.43), abs=6e-3)
    released = held("braced-storeys", {"rot": "fixed"}, 4, 5, 8)
    assert released.value("M(9,8)") - locked.value("M(9,8)") == approx(281.86, abs=5e-3)
    assert released.value("Rm(8)") == approx(-577.0, abs=0.05)


def test_4_3_restraining_force():
    frame = held("two-bays", {"ux": "fixed"}, 6)
    assert [frame.value(f"V({end})") < 0 for end in ("4,1", "5,2", "6,3")] == [True, True, False]
    assert -frame["Rx(6)"] == sympy.Rational(91, 6)  # printed 15.05, after a relaxation
    assert -frame.value("Rx(6)") == approx(15.05, rel=0.01)


def test_4_4_settlement():
    beam = solved("settlement")
    assert (beam["M(2,1)"], beam["M(3,2)"]) == (-380, 545)


def test_4_5_by_its_symmetric_half():
    frame = symstat.load(PUBLISHED / "heated-legs.toml").solve("force", symmetry=True)
    # The book's run of Cross, -12.03 + 3.0 β, with β = 3.23/1.5 = 2.15 where it prints 2.167.
    assert frame.value("uy(3)") == approx(2.15e-3) and frame.value("M(1,2)") == approx(-12.03 + 3.0 * 2.15)
    assert frame["M(2,3)"] == 0
