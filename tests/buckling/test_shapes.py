"""Modes in symbols, and the energy quotient of a trial shape."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
import sympy

import symstat
from symstat import Model
from symstat.core.text.expression import parse
from tests.buckling.frames import column, random_portal, unit

BOOK = Path(__file__).parents[2] / "derivations" / "encyclopedia"


def test_the_modes_of_three_links():
    shapes = symstat.load(BOOK / "links-three.toml").buckle().shapes
    assert {at.rhs: nodes["C"][1] for at, nodes in shapes} == {parse("C*l/(3*P)"): -1, parse("C*l/P"): 1}


def chain(springs, lengths):
    names = "ABCDEF"[: len(lengths) + 1]
    return Model(
        nodes={name: ["+".join(["0", *lengths[:k]]), 0] for k, name in enumerate(names)},
        members=[{"nodes": [i, j], "type": "bar"} for i, j in zip(names, names[1:], strict=False)],
        supports={"A": "pinned"} | {name: {"uy": k} for name, k in zip(names[1:], springs, strict=True)},
        loads=[{"node": names[-1], "Fx": "-P"}],
    )


@pytest.mark.parametrize(
    ("springs", "lengths"), [("CC", "ll"), ("CD", "la"), ("CCC", "lll"), (["C", "D", "fixed"], "lla")]
)
def test_modes_in_symbols_are_those_of_the_numbers(springs, lengths):
    model = chain(springs, lengths)
    values = {symbol: 2 + k for k, symbol in enumerate(model.symbols.values())}
    numbers, shapes = model.set(values).buckle(), model.buckle().shapes
    for factor, mode in zip(numbers.factors, numbers.modes, strict=True):
        point = values | {sympy.Symbol("factor"): factor}
        (nodes,) = (nodes for at, nodes in shapes if abs((at.lhs - at.rhs).subs(point)) < 1e-7)
        moved = [float(uy.subs(point)) * mode["B"][1] for _, uy, _ in nodes.values()]
        assert moved == pytest.approx([uy for _, uy, _ in mode.values()], abs=1e-9)


@pytest.mark.parametrize(
    ("ends", "shape", "coefficient"),
    [
        ("pinned", "x*(L - x)", "12"),
        ("pinned", "a*sin(pi*x/L)", "pi^2"),
        ("pinned", "x*(L^3 - 2*L*x^2 + x^3)", "168/17"),
        ("cantilever", "x^2", "3"),
        ("cantilever", "B,A: (L - x)^2*(2*L + x)", "5/2"),
        ("clamped", "x^2*(L - x)^2", "42"),
    ],
)
def test_the_quotients_of_the_textbooks(ends, shape, coefficient):
    assert column(ends).buckle().quotient(shape) == parse(f"{coefficient}*EI/(P*L^2)")


def test_the_error_needs_no_values_where_it_is_the_same_for_all():
    found = column("pinned").buckle()
    assert found.to_dict(trial="x*(L - x)")["trial"]["error"] == pytest.approx(12 / math.pi**2 - 1)
    assert "21.6% above" in (text := found.to_text(trial="x*(L - x)")) and "unsafe" in text


def test_ritz_with_two_terms():
    found = column("cantilever").buckle().to_dict(trial="a*x^2 + b*x^3")["trial"]
    ones = dict.fromkeys(sympy.symbols("EI L P"), 1)
    assert float(parse(found["least"]["expr"]).subs(ones)) == pytest.approx((52 - 8 * 31**0.5) / 3)


def test_the_quotient_of_the_encyclopedia(cli, tmp_path):
    shape = ("--trial", "uy(B): v_1", "--trial", "uy(C): v_2", "--report", tmp_path / "links.tex")
    found = cli("buckle", BOOK / "links-three.toml", "--json", *shape).json["trial"]
    assert parse(found["quotient"]["expr"]) == parse("C*l*(v_1^2 + v_2^2)/(2*P*(v_1^2 - v_1*v_2 + v_2^2))")
    assert (found["least"]["expr"], found["error"]) == ("C*l/(3*P)", 0)
    assert found["parameters"] == pytest.approx({"v_1": 1, "v_2": -1})


def test_a_varying_force_and_a_column_of_several_members():
    heavy = symstat.load(BOOK / "heavy-cantilever.toml").buckle(modes=1)
    assert heavy.quotient("x^2*(6*H^2 - 4*H*x + x^2)") == parse("8*K/(G*H^2)")
    found = symstat.load(BOOK / "mid-spring.toml").buckle().quotient("sin(pi*x/L)")
    assert sympy.expand(found - parse("(pi^2*K/L^2 + 2*C*L/pi^2)/P")) == 0


def test_an_inclined_column_whose_members_run_both_ways():
    model = Model(
        nodes={"A": [0, 0], "B": [1.2, 1.6], "C": [3, 4]},
        members=[{"nodes": ["A", "B"], "EI": 7}, {"nodes": ["C", "B"], "EI": 7}],
        supports={"A": "fixed"},
        loads=[{"node": "C", "Fx": -0.6, "Fy": -0.8}],
    )
    assert model.buckle().quotient("x^2*(3*L - x)") == sympy.Rational(5 * 7, 2 * 25)


def test_without_a_closed_form_the_quotient_is_a_number():
    from scipy.integrate import quad

    found = unit(column("cantilever")).buckle().to_dict(trial="exp(x^2) - 1")["trial"]
    energy = quad(lambda x: ((2 + 4 * x * x) * np.exp(x * x)) ** 2, 0, 1)[0]
    assert found["value"] == pytest.approx(energy / quad(lambda x: (2 * x * np.exp(x * x)) ** 2, 0, 1)[0])


@pytest.mark.parametrize("seed", range(6))
def test_no_admissible_shape_gives_less_than_the_factor(seed):
    tables = random_portal(seed)
    tables["loads"] = [{"node": node, "Fy": -random.Random(seed).randint(4, 9)} for node in "BC"]
    terms = {"A,B": "a*x^2 + b*x^3 + c*x^4", "D,C": "d*x^2 + e*x^3"}
    found = Model(**tables).buckle(modes=1)
    one = found.to_dict(trial="ux(B): 1")["trial"]["error"]
    many = found.to_dict(trial=[f"{member}: {shape}" for member, shape in terms.items()])["trial"]["error"]
    assert one >= 0 and many >= 0


@pytest.mark.parametrize(
    ("ends", "shape", "said"),
    [
        ("pinned", "x^2", r"at B the deflection of A-B is L\*\*2, but .* demand 0"),
        ("cantilever", "x", "at A the slope of A-B is 1"),
        ("cantilever", "x^2 + a*x", "at A the slope of A-B is a"),
        ("pinned", "L/2 - abs(x - L/2)", "smooth"),
        ("pinned", "asin(sin(pi*x/L))", "smooth"),
        ("pinned", "x*(L - x)/(2*x - L)", "smooth"),
        ("pinned", "sin(pi*x/l)", "no symbol l"),
        ("pinned", "0", "is zero"),
        ("cantilever", "a*x^2 + b*x^2", "not independent"),
        ("pinned", "A,Z: x", "no node 'Z'"),
        ("pinned", "w = x", "out of place"),
        ("pinned", "M(A,B): 1", "no movement"),
        ("cantilever", ["x^2", "A,B: x^3"], "twice"),
        ("pinned", "", "cannot read"),
    ],
)
def test_a_wrong_shape_is_refused_by_place(ends, shape, said):
    with pytest.raises(symstat.InputError, match=f"^trial.*{said}"):
        column(ends).buckle().quotient(shape)


def test_a_shape_must_fit_the_joints(cases):
    spans = symstat.load(BOOK / "mid-spring.toml").buckle()
    with pytest.raises(symstat.InputError, match="at B the slope of B-C is -1, but .* demand 1"):
        spans.quotient(["A,B: x", "B,C: L/2 - x"])
    with pytest.raises(symstat.InputError, match="is rigid"):
        symstat.load(BOOK / "links-three.toml").buckle().quotient("x*(3*l - x)")
    with pytest.raises(symstat.InputError, match="no straight column"):
        symstat.load(cases / "portal-buckling.toml").buckle().quotient("x^2")
