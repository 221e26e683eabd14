"""What must hold for every entry."""

import random

import mpmath
import pytest
import sympy

from symstat.catalogue import index, presentation
from symstat.catalogue.evaluation import evaluate
from symstat.core.text.expression import parse
from symstat.core.text.plain import plain
from symstat.report import terminal
from symstat.working.steps import Equation, Figure
from tests.catalogue import manual


@pytest.mark.parametrize("family", index.FAMILIES)
def test_symbols_are_declared_and_dimensions_agree(family):
    """A change of units must scale a result by its dimension, and must leave an equation's roots alone."""
    chance = random.Random(family)
    for entry in index.family(family).values():
        assert entry.expr.free_symbols <= entry.symbols.keys(), entry.name
        if entry.kind == "matrix":
            continue
        ratios = []
        for _ in range(2):
            numbers = {symbol: sympy.Float(chance.uniform(1.1, 1.9), 30) for symbol in entry.symbols}
            scaled = {s: numbers[s] * _unit(variable.dimension) for s, variable in entry.symbols.items()}
            before, after = (float(entry.expr.xreplace(values)) for values in (numbers, scaled))
            if entry.root:
                ratios.append(after / before)
            else:
                assert after == pytest.approx(before * _unit(entry.dimension)), entry.name
        assert ratios[:1] == pytest.approx(ratios[1:]), entry.name


def _unit(dimension):
    return 3.0**dimension.force * 7.0**dimension.length


@pytest.mark.parametrize("family", index.FAMILIES)
def test_the_working_arrives_at_the_result(family):
    for entry in index.family(family).values():
        if family == "fixed_end" and not entry.name.endswith(("table", "M_i")):
            continue
        equations = [step for step in entry.working if isinstance(step, Equation)]
        assert equations, entry.name
        if entry.kind == "scalar":
            assert any(_equal(step.sides[-1], entry.expr) for step in equations), entry.name


def _equal(shown, result):
    if shown.is_Matrix:
        return False
    return shown == result or (shown.free_symbols == result.free_symbols and (shown - result).expand() == 0)


@pytest.mark.parametrize("family", index.FAMILIES)
def test_a_document_has_its_sketch_and_can_be_printed(family):
    entries = list(index.family(family).values())
    for entry in entries[:: 1 + len(entries) // 30]:
        steps = presentation.document(evaluate(entry, {})).steps
        assert any(isinstance(step, Figure) for step in steps)
        shown = terminal.render(steps)
        assert "Dummy" not in shown
        assert all(variable.meaning.split()[0] in shown for variable in entry.variables)


def test_results_read_back_in_the_model_files_syntax():
    for entry in index.entries():
        if entry.kind != "matrix" and not entry.expr.has(sympy.Float, sympy.besselj):
            assert (parse(plain(entry.expr)) - entry.expr).expand() == 0, entry.name


def test_the_manual_page_is_up_to_date():
    assert manual.PATH.read_text(encoding="utf-8") == manual.page(), "run: python -m tests.catalogue.manual"


def test_the_manual_page_prints_only_right_digits():
    with mpmath.workdps(30):
        u = mpmath.findroot(lambda u: mpmath.tan(u) - u, 4.49)
        assert f"`{mpmath.nstr(u**2, 15)}*EI/L^2`" in manual.PATH.read_text(encoding="utf-8")
