"""`[values]` settles an order that the assumptions leave open."""

import pytest

from symstat.core.errors import InputError, MethodError, SingularError
from symstat.core.text.expression import parse
from symstat.core.text.plain import readable
from tests.core.beams import beam, chain, same

HAUNCH = "EI*(1 + (n - 1)*(2*x/L - 1)^2)^3"


def two_loads(**values):
    loads = ({"at": "a", "Fy": "-P"}, {"at": "b", "Fy": "-2*P"})
    return beam(*loads, left="pinned", right="roller", top={"values": {"L": 10, "P": 1, "EI": 1, **values}})


def overhang(**top):
    points = {"A": [0, 0], "B": [0.3, 0], "C": ["L", 0]}
    return chain(points, {"A": "fixed"}, [{"member": ["B", "C"], "qy": "-q"}], **top)


@pytest.mark.parametrize(
    ("L", "order", "other", "sign"), [(5.5, "0.3 < L", 0.1, 1), (0.1, "L < 0.3", 5.5, -1)]
)
def test_a_length(L, order, other, sign):
    solution = overhang(values={"L": L, "q": 1, "EI": 1}).solve()
    assert same(solution["Ry(A)"], f"{sign}*q*(L - 0.3)")
    assert solution.notes == [
        f"The order {order}, on which the length of member B-C depends, is taken from [values]."
    ]
    with pytest.raises(SingularError, match=f"derived for {order}"):
        solution.value("Ry(A)", L=other)


def test_a_kernel_tests_the_order():
    kernel = overhang(values={"L": 5.5, "q": 1, "EI": 1}).solve().kernel("Ry(A)")
    assert kernel(L=[2.3, 4.3]) == pytest.approx([2, 4])
    with pytest.raises(SingularError, match=r"at L = 0\.1: it was derived for 0\.3 < L"):
        kernel(L=[2.3, 0.1])


def test_without_values_or_on_the_border_a_length_is_refused():
    with pytest.raises(InputError, match=r'assume = \["0.3 < L"\] or assume = \["L < 0.3"\]'):
        overhang().solve()
    with pytest.raises(InputError, match="makes them equal"):
        overhang(values={"L": 0.3}).solve()


@pytest.mark.parametrize("B", [["3*(a - b)", "4*(a - b)"], ["5*abs(a - b)", 0], ["5*(a - b)*(c - b)/b", 0]])
def test_lengths_of_other_forms(B):
    load = {"member": ["A", "B"], "qy": -1}
    model = chain({"A": [0, 0], "B": B}, {"A": "fixed"}, [load])
    values = {name: {"a": 1, "b": 2, "c": 4, "EI": 1}[name] for name in model.symbols}
    solution = chain({"A": [0, 0], "B": B}, {"A": "fixed"}, [load], values=values).solve()
    assert solution.value("Ry(A)") == 5
    assert "Abs" not in str(solution["Ry(A)"])


@pytest.mark.parametrize("a", [1, 2, 3])
def test_a_projection(a):
    load = {"member": ["A", "B"], "qy": -1, "projected": True}
    model = chain({"A": [2, 0], "B": ["a", 3]}, {"A": "fixed"}, [load], values={"a": a})
    assert model.solve().value("Ry(A)") == abs(a - 2)


@pytest.mark.parametrize(("a", "b"), [(2, 7), (7, 2), (5, 5)])
def test_sections_and_loads_agree_with_the_model_of_numbers(a, b):
    general, numeric = two_loads(a=a, b=b).solve(), two_loads(a=a, b=b).solve(numeric=True)
    assert not general.notes
    for kind in ("shear", "moment", "deflection"):
        for ends, at, number in (("A,B", "a", a), ("B,A", "L-a", 10 - a), ("A,B", 5, 5), ("B,A", "L/2", 5)):
            assert general.value(f"{kind}({ends},{at})") == numeric.value(f"{kind}({ends},{number})")
        for x in (1, 6, 9):
            assert general.value(f"{kind}(A,B,x)", x=x) == numeric.value(f"{kind}(A,B,{x})")
    assert any(("b < a" if b < a else "a < b" if a < b else "a <= b") in note for note in general.notes)


def test_a_section_order_binds_only_its_own_quantity():
    solution = two_loads(a=7, b=2).solve()
    assert solution.value("shear(A,B,a)") == pytest.approx(-0.1)
    assert solution.value("Ry(B)", b=8) == pytest.approx(2.3)
    assert solution.value("moment(A,B,a)", b=7) == pytest.approx(6.3)
    for b in (7, 8):  # the shear jumps, so on the border it has the other formula
        with pytest.raises(SingularError, match="derived for b < a"):
            solution.value("shear(A,B,a)", b=b)


@pytest.mark.parametrize("name", ["shear(A,B,5)", "shear(B,A,5)", "moment(A,B,5)"])
@pytest.mark.parametrize("a", [2, 5, 8])
def test_the_effect_of_an_influence_line(name, a):
    model = beam({"at": "a", "Fy": -1}, {"qy": -1, "to": "a"}, top={"values": {"a": a, "L": 10, "EI": 1}})
    line = model.influence(name, "A,B")
    assert float(line.effect.subs({"a": a, "L": 10})) == pytest.approx(model.solve(numeric=True).value(name))
    assert "taken from [values]" in line.notes[0]


def test_an_integral_asks_for_the_order_that_it_lacks():
    with pytest.raises(MethodError, match=r'assume = \["1 < n"\] or assume = \["n < 1"\]'):
        beam({"qy": "-q"}, EI=HAUNCH).solve()
    with pytest.raises(MethodError, match="makes them equal"):
        beam({"qy": "-q"}, EI=HAUNCH, top={"values": {"n": 1}}).solve()


@pytest.mark.parametrize(
    ("text", "shown"),
    [("L - 0.3", "L - 0.3"), ("L/2", "L/2"), ("1/3", "1/3"), ("4.242640687119286", "4.242640687119286"),
     ("1234/9999", "0.1234123412"), ("3*sqrt(2)", "4.242640687"), ("-0.15*a/b", "-0.15*a/b"),
     ("1e-9", "1e-9")],
)  # fmt: skip
def test_decimals_in_messages(text, shown):
    assert readable(parse(text)) == shown
    assert parse(readable(parse(text), exact=True)) == parse(text)
