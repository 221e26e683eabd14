"""The one rule for showing a number, in every medium."""

import random

import pytest
import sympy

from symstat.core.text.digits import ALONE, as_print, as_typed, percent, rough, rounded
from symstat.core.text.expression import parse
from symstat.core.text.plain import readable
from symstat.report.mathematics import latex
from symstat.report.terminal import inline
from symstat.verification.findings import listed
from symstat.working.structure import numbers_for


@pytest.mark.parametrize("typed", ["4.5", "0.25", "0.35", "-12.125", "1/3", "22/7", "3000"])
def test_a_given_number_is_shown_as_typed_everywhere(typed):
    value, a = parse(typed), sympy.Symbol("a")
    assert readable(value) == typed
    assert inline(tuple(numbers_for({a: value}))) == inline(tuple(listed({a: value}))) == f"a = {typed}"
    assert "/" in typed or latex(as_typed(value)) == typed


@pytest.mark.parametrize("typed", ["L/2", "3*L/8", "0.35*L", "L/3", "sqrt(L^2 + 6.25)"])
def test_only_a_plain_share_of_a_symbol_stays_a_fraction(typed):
    assert inline(as_typed(parse(typed))) == typed


def test_a_fraction_becomes_a_decimal_where_it_is_long():
    assert inline(rounded(parse("997/991"), ALONE)) == "997/991"
    assert inline(rounded(parse("1000/991"), ALONE)) == "1.00908"
    assert inline(rounded(parse("7*q/5760"))) == "7*q/5760"
    assert inline(rounded(parse("q*sin(1234567891*u/987654321)"))) == "q*sin(1.25*u)"


def test_a_measured_length_is_one_decimal():
    assert inline(as_typed(parse("sqrt(5.75^2 + 0.637^2)"))) == "5.78518"
    assert inline(as_typed(parse("sqrt(18)"))) == "3*sqrt(2)"


def test_rounding_keeps_the_value():
    chance, a = random.Random(0), sympy.Symbol("a")
    for _ in range(50):
        first, second = (sympy.Rational(chance.getrandbits(chance.randint(2, 70)) + 1, 8000) for _ in "12")
        expr = first * a + sympy.sqrt(second + a**2) / 7
        for shown in (rounded(expr), rounded(expr, ALONE), as_typed(expr)):
            assert float(shown.subs(a, 2)) == pytest.approx(float(expr.subs(a, 2)), rel=1e-9)


def test_decimals():
    assert (as_print(-1 / 3), as_print(-0.0), as_print(2.1e8)) == ("−0.333333", "0", None)
    assert (rough(0.012345), percent(-0.012345)) == (0.0123, "1.23%")
