"""Closed forms from the textbooks, jumps, rigid members, and Gidak and Šamec's chapter 5."""

import doctest
from pathlib import Path

import pytest
import sympy
from sympy import Rational

import symstat
from symstat.api import influence as api
from symstat.core.algebra.field import Field
from symstat.model.spaces import ROT, UX

BOOK = Path(__file__).parents[2] / "derivations" / "gidak-samec" / "influence"
x, L, s, EI = sympy.symbols("x L s EI")


def beam(*supports, span="L", member=(), **more):
    """Equal spans between nodes A, B, ...; a support of None leaves its node free."""
    names = "ABCDE"[: len(supports)]
    return symstat.Model(
        nodes={name: [f"{k}*{span}", 0] for k, name in enumerate(names)},
        members=[
            {"nodes": list(names[k : k + 2]), "EI": "EI", **dict(member)} for k in range(len(names) - 1)
        ],
        supports={name: kind for name, kind in zip(names, supports, strict=True) if kind},
        **more,
    )


def same(found, expected):
    return all(sympy.simplify(a.expr - b) == 0 for a, b in zip(found.pieces, expected, strict=True))


def test_simple_beam_at_a_section_in_symbols():
    model = beam("pinned", "roller")
    assert same(model.influence("moment(A,B,s)", "A,B"), [x * (L - s) / L, s * (L - x) / L])
    assert same(model.influence("shear(A,B,s)", "A,B"), [-x / L, 1 - x / L])
    assert same(model.influence("shear(A,B,s)", "B,A"), [x / L, x / L - 1])
    assert same(model.influence("rot(A)", "A,B"), [-x * (L - x) * (2 * L - x) / (6 * EI * L)])
    assert model.influence("deflection(A,B,s)", "A,B").value(2, s=2, L=4, EI=1) == pytest.approx(-64 / 48)


def test_two_spans():
    line = beam("pinned", "roller", "roller").influence("Ry(B)", ["A", "B", "C"])
    first = x * (3 * L**2 - x**2) / (2 * L**3)
    assert same(line, [first, first.subs(x, L - x)])
    assert line.value("3*L/2", L=4) == pytest.approx(11 / 16)
    assert line.value(1) is None
    with pytest.raises(symstat.SingularError, match="off the path"):
        line.value(9, L=4)


def test_a_force_on_the_section_lies_beyond_it():
    model = beam("pinned", "roller", span=4)
    assert model.influence("shear(A,B,1)", "A,B").value(1) == 0.75
    assert model.influence("shear(B,A,3)", "A,B").value(1) == -0.25


def test_sections_just_beside_a_support():
    model = beam("pinned", "roller", "roller", span=4)
    left, right, reaction = (model.influence(name, "A,B,C") for name in ("V(B,A)", "V(B,C)", "Ry(B)"))
    near = [4 - 1e-9, 4, 4 + 1e-9]
    assert [left.value(at) for at in near] == pytest.approx([-1, 0, 0], abs=1e-8)
    assert [right.value(at) for at in near] == pytest.approx([0, 0, 1], abs=1e-8)
    assert right.value(3) - left.value(3) == pytest.approx(reaction.value(3))


def test_a_force_on_a_free_end():
    line = beam("fixed", None, span=2).influence("V(B,A)", "A,B", axles=[7])
    assert (line.value(1.999), line.value(2)) == (0, 1)
    assert line.worst()[1][:5] == (7, 7, 0, 0, (2,))


def test_an_axially_rigid_beam_between_two_pins_takes_the_limit_of_equal_EA():
    rigid, elastic = (
        beam("pinned", "roller", "pinned", member=member).influence("Rx(A)", "A,B,C", direction="right")
        for member in ({}, {"EA": "EA"})
    )
    assert rigid.expr == elastic.expr
    assert same(rigid, [x / (2 * L) - 1, (x - L) / (2 * L)])
    assert "limit of equal EA" in rigid.notes[0]


@pytest.mark.parametrize("name", ["moment(A,B,L/3)", "Ry(B)", "V(B,C)", "N(A,B)"])
def test_a_rigid_continuous_beam_takes_the_limit_of_equal_EI(name):
    rigid, elastic = (
        beam("fixed", "roller", "pinned", member=member).influence(name, "A,B,C", direction=-45)
        for member in ({"EI": "rigid"}, {"EA": "EA"})
    )
    assert same(rigid, [piece.expr for piece in elastic.pieces])


def test_loads_in_symbols_through_the_line():
    loads = [
        {"member": ["A", "B"], "qy": ["-q", 0]},
        {"member": ["B", "C"], "at": "a", "Fy": "-P", "M": "C"},
        {"member": ["B", "C"], "qy": "-q*x^2/L^2"},
        {"member": ["A", "B"], "dT": "t"},
        {"node": "B", "uy": "-w"},
    ]
    model = beam("fixed", "roller", "roller", member={"alpha_t": "alpha", "depth": "d"}, loads=loads)
    solution = model.solve()
    for name in ("moment(A,B,s)", "Ry(C)", "rot(B)"):
        difference = model.influence(name, "A,B").effect - solution[name]
        assert Field()(difference) == 0


def test_a_haunch():
    def haunched(**more):
        return beam("fixed", "roller", span=4, member={"EI": "(2 - x/4)^3"}, **more)

    line = haunched().influence("M(A,B)", "A,B", uniform=1)
    under_force = haunched(loads=[{"member": ["A", "B"], "at": 1, "Fy": -1}]).solve()
    under_load = haunched(loads=[{"member": ["A", "B"], "qy": -1}]).solve()
    assert line.value(1) == pytest.approx(under_force.value("M(A,B)"), rel=1e-12)
    assert line.worst()[1].value == pytest.approx(under_load.value("M(A,B)"), rel=1e-11)


@pytest.mark.parametrize(
    ("name", "quantity", "path", "direction", "effect"),
    [
        ("support-moment", "M(2,3)", "1,2,3,4", "down", Rational(184, 15)),
        ("support-shear", "V(2,3)", "1,2,3,4", "down", Rational(372, 25)),
        ("reaction", "Ry(1)", "1,2,3", "down", 30),
        ("half-frame", "moment(1,2,3)", "1,2,3", "right", 30),
    ],
)
def test_the_books_examples(name, quantity, path, direction, effect):
    model = symstat.load(BOOK / f"{name}.toml")
    assert model.influence(quantity, path, direction=direction).effect == effect == model.solve()[quantity]


def test_the_books_movements():
    """The printed joint rotations of 5.2 and 5.5, and end moments of 5.3 and 5.4, under the unit cause."""

    def moved(name, quantity):
        return symstat.load(BOOK / f"{name}.toml").influence(quantity, "1,2")._study.line.release.state

    def unknowns(state, *dofs):
        return [state.solved.unknown(dof).expr() for dof in dofs]

    def moments(state, *ends):
        return [abs(float(state.solved.value(state.forces[m][1 + end]).expr() / EI)) for m, end in ends]

    assert unknowns(moved("support-moment", "M(2,3)"), ("2", ROT), ("3", ROT)) == [
        Rational(168, 315),
        Rational(6, 45),
    ]
    assert unknowns(moved("half-frame", "moment(1,2,3)"), ("2", ROT), ("2", UX)) == [
        Rational(1, 5),
        Rational(3, 5),
    ]
    assert moments(moved("support-shear", "V(2,3)"), (0, 0), (0, 1)) == pytest.approx(
        [0.0343, 0.0686], abs=5e-5
    )
    assert moments(moved("reaction", "Ry(1)"), (0, 0), (1, 1)) == [1 / 8, 1 / 8]


def test_a_kernel_of_the_line():
    line = beam("pinned", "roller", "roller").influence("shear(A,B,s)", "A,B,C")
    places = [0, 0.5, 1, 3, 4, 6.5]
    expected = [line.value(at, s=1, L=4) for at in places]
    assert line.kernel()(x=places, s=1, L=4) == pytest.approx(expected)


def test_docstrings():
    failed, tried = doctest.testmod(api)
    assert tried and not failed
