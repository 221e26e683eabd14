"""The exact algebra against SymPy and against sampling."""

import random

import pytest
import sympy

from symstat.core.algebra.elimination import solve
from symstat.core.algebra.field import Field
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.tidy import tidy
from symstat.core.staging.notation import abbreviate
from symstat.core.text.expression import parse

a, b, c = SYMBOLS = sympy.symbols("a b c")
POINT = {a: sympy.Rational(7, 5), b: sympy.Rational(3, 11), c: sympy.Rational(13, 3)}
ENTRIES = {
    "symbols": [0, 0, 0, 1, -2, a, 1 / b, a + c, b / (a + 1)],
    "roots of numbers": [0, 0, 1, sympy.sqrt(2), 1 + sympy.sqrt(3), sympy.sqrt(6) / 5, -3],
    "mixed": [
        0,
        0,
        1,
        a,
        sympy.sqrt(a**2 + b**2),
        sympy.sin(c),
        1 / sympy.cos(c),
        sympy.sqrt(2),
        sympy.log(a),
    ],
}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ENTRIES)
def test_elimination_against_sympy(kind, seed):
    chance, field = random.Random(seed), Field(SYMBOLS)
    matrix = sympy.Matrix(5, 6, lambda i, j: chance.choice(ENTRIES[kind]) + 2 * (j == (2 * i) % 5))
    rows = [
        Linear({key: field(e) for key, e in zip([*range(5), ONE], row, strict=True) if e != 0})
        for row in matrix.tolist()
    ]
    solved = solve(field, rows, range(5))
    numbers = matrix.subs(POINT).evalf(40)
    expected = numbers[:, :5].LUsolve(-numbers[:, 5])
    for key in range(5):
        assert abs(tidy(solved.unknown(key)).subs(POINT).evalf(40) - expected[key]) < 1e-25


@pytest.mark.parametrize(
    ("text", "zero", "proved"),
    [
        ("sqrt(4*a^2 + 4*b^2) - 2*sqrt(a^2 + b^2)", True, True),
        ("sqrt(a^2 + 2*a*b + b^2) - a - b", True, True),
        ("sqrt(a*b/c) - sqrt(a*c)*sqrt(b)/c", True, True),
        ("sin(a + b) - sin(a)*cos(b) - cos(a)*sin(b)", True, True),
        ("tan(a)^2 + 1 - 1/cos(a)^2", True, True),
        ("sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)", True, False),
        ("log(a*b) - log(a) - log(b)", True, False),
        ("sqrt((a - b)^2) - (a - b)", False, False),
        ("log(6) - log(2) - log(3) + 1e-45", False, False),
    ],
)
def test_zero_respects_relations(text, zero, proved):
    value = Field(SYMBOLS)(parse(text))
    assert (not value, value.proved_zero) == (zero, proved)


def test_a_claimed_sign_is_never_contradicted_by_sampling():
    chance, decided = random.Random(1), 0
    points = [
        dict(zip(SYMBOLS, sorted(10 ** chance.uniform(-2, 2) for _ in range(3)), strict=True))
        for _ in range(25)
    ]
    terms = [a, b, c, a * b, c**2, sympy.sqrt(a**2 + b**2), sympy.sqrt(2) * a, a**2 / b]
    field = Field(SYMBOLS)
    assert field.assume(field(b - a)) and field.assume(field(c - b)) and not field.assume(field(a - c))
    for _ in range(150):
        expr = sum(
            chance.choice([-2, -1, 1, 2]) * term for term in chance.sample(terms, chance.randint(2, 3))
        )
        if sign := field.sign(field(expr)):
            decided += 1
            assert all(sign * expr.xreplace(point) > 0 for point in points), expr
    assert decided > 50


def test_polynomials_reach_sympy_in_its_own_form():
    expr = sympy.expand(parse("(a - 2*b^2 + a*c/3 + 1)^5 - a^5 + b"))
    assert Field(SYMBOLS)(expr).expr().args == expr.args


def test_abbreviations_stand_for_what_they_replace():
    long = "(a^3 + 2*a*b*sqrt(a^2 + b^2) + 5*b*c^2 + 7*c^3)"
    exprs = [parse(f"a/{long}"), parse(f"s*(a^2 + b^2)^(3/2)/{long}")]
    names, short = abbreviate(exprs)
    assert list(map(str, names)) == ["s_1", "D"]
    for name, meaning in reversed(names.items()):
        short = [expr.subs(name, meaning) for expr in short]
    assert short == exprs
