"""The `[names]` table."""

import pytest

from symstat.core.errors import InputError
from symstat.core.text.plain import plain
from tests.core.beams import beam


def model(**names):
    return beam({"at": "a", "Fy": "-P"}, springs={"B": "C"}, top={"names": names})


def written(model):
    return [(name.name, plain(expr)) for name, expr in model._frame.names.items()]


def test_names_keep_their_order_and_are_no_symbols():
    named = model(rho="C*L/EI", D="rho + 4", α="a/L")
    assert written(named) == [("rho", "C*L/EI"), ("D", "rho + 4"), ("α", "a/L")]
    assert set(named.symbols) == {"C", "EI", "L", "P", "a"}


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"L": "2*a"}, "names, L: L is already a symbol of the model"),
        ({"x": "a/L"}, "x is reserved"),
        ({"k": "x/L"}, "x is reserved"),
        ({"k": "C*l/EI"}, "no symbol 'l' in the model. Did you mean 'L'"),
        ({"k": "k + 1"}, "k is defined in terms of itself"),
        ({"k": "m", "m": "k"}, "k uses m, which follows it"),
        ({"pi": "a/L"}, "'pi' cannot be a name"),
        ({"sin": "a/L"}, "'sin' cannot be a name"),
        ({"2k": "a/L"}, "'2k' cannot be a name"),
        ({"k": [1]}, "expected a number or an expression"),
    ],
)
def test_a_faulty_name_is_refused(names, message):
    with pytest.raises(InputError, match=message):
        model(**names)


def test_substitution_carries_names_along():
    named = model(k="C*L/EI", D="k + 4", r="L/a", t="r + 1")
    assert written(named.set(L=2)) == [("k", "2*C/EI"), ("D", "k + 4"), ("r", "2/a"), ("t", "r + 1")]
    assert written(named.set(a=0)) == [("k", "C*L/EI"), ("D", "k + 4")]
    assert written(named.set(C="2*k*EI/L"))[0] == ("D", "2*k + 4")
