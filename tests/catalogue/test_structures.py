"""The entries on space frames, arches and beds, against the elements that solve the same structures."""

from functools import cache

import pytest

import symstat
from symstat.catalogue import index
from tests.kernels.models import ROOT

NUMBERS = {"P": 7, "q": 3, "R": 2.5, "L": 6, "f": 1.5, "a": 2, "b": 3.5, "h": 4, "alpha": 0.8, "k": 75}
NUMBERS |= {"EI": 300, "EI_1": 200, "EI_2": 500, "GJ": 170, "EA": 900, "beta": 0.5}
MODELS = {
    "space.bent_cantilever": ("space/bent-cantilever", None, -1, "uy(C)"),
    "space.quarter_circle": ("space/quarter-circle", None, -1, "uy(B)"),
    "space.grillage.share": ("space/grillage", None, 2, "Ry(A)"),
    "space.grillage.deflection": ("space/grillage", None, -1, "uy(O)"),
    "space.tripod": ("space/tripod", None, -1, "uy(D)"),
    "space.balcony.middle_moment": ("space/balcony", "uniform", 1, "moment_y(A,B,R)"),
    "space.balcony.wall_moment": ("space/balcony", "uniform", 1, "moment_y(A,B,0)"),
    "space.balcony.wall_torsion": ("space/balcony", "uniform", 1, "T(A,B)"),
    "arch.semicircle.crown": ("arches/semicircle", "crown", 1, "Rx(A)"),
    "arch.semicircle.uniform": ("arches/semicircle", "snow", 1, "Rx(A)"),
    "arch.segment.crown": ("arches/segment", None, 1, "Rx(A)"),
    "arch.parabola.crown": ("arches/parabola", "point", 1, "Rx(A)", {"a": 3}),
    "arch.parabola.point": ("arches/parabola", "point", 1, "Rx(A)"),
    "arch.parabola.uniform": ("arches/parabola", "snow", 1, "Rx(A)"),
    "arch.ring.moment": ("arches/ring", None, 1, "moment(C,D,0)"),
    "arch.ring.side_moment": ("arches/ring", None, 1, "moment(B,C,0)"),
    "arch.ring.shortening": ("arches/ring", None, -1, "uy(C)"),
    "arch.ring.widening": ("arches/ring", None, 2, "ux(D)"),
    "bed.infinite.deflection": ("beds/free-beam", "middle", -1, "deflection(A,B,L/2)", {"L": 80}),
    "bed.infinite.moment": ("beds/free-beam", "middle", 1, "moment(A,B,L/2)", {"L": 80}),
    "bed.semi_infinite.deflection": ("beds/free-beam", "end", -1, "uy(A)", {"L": 80}),
    "bed.free.deflection": ("beds/free-beam", "middle", -1, "deflection(A,B,L/2)"),
    "bed.free.moment": ("beds/free-beam", "middle", 1, "moment(A,B,L/2)"),
    "bed.free.end_deflection": ("beds/free-beam", "middle", -1, "uy(A)"),
}


@cache
def solved(model, case):
    return symstat.load(ROOT / "derivations" / f"{model}.toml").solve(case=case)


def numbers_for(symbols):
    return {symbol.name: NUMBERS[symbol.name] for symbol in symbols}


@pytest.mark.parametrize(
    "name", [name for family in ("space", "arch", "bed") for name in index.family(family)]
)
def test_an_entry_is_the_result_of_its_model(name):
    model, case, factor, quantity, *changed = MODELS[name]
    solution = solved(model, case)
    numbers = numbers_for(solution[quantity].free_symbols) | dict(*changed)
    expected = factor * solution.value(quantity, **numbers)
    assert symstat.formula(name, **numbers_for(index.find(name).symbols)).value == pytest.approx(expected)


def test_a_flat_circle_has_the_thrust_of_a_parabola():
    flat = symstat.formula("arch.segment.crown", P=1, R=1, alpha=1e-6).value
    assert flat == pytest.approx(symstat.formula("arch.parabola.crown", P=1, L=2e-6, f=0.5e-12).value)


@pytest.mark.parametrize(
    ("name", "values"), [("arch.segment.crown", {"alpha": 2}), ("arch.parabola.point", {"a": 3, "L": 2})]
)
def test_numbers_outside_the_arch_are_refused(name, values):
    with pytest.raises(symstat.SingularError, match="must"):
        symstat.formula(name, **values)
