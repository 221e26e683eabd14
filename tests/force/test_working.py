"""What the reports of the force method and of symmetry show must itself be right."""

import pytest
import sympy

import symstat
from symstat.core.errors import MechanismError
from symstat.methods.force import solver as force
from symstat.methods.force import working as shown
from symstat.working.steps import Equation, Figure, Heading, Table, Text, Times, label
from tests.force.frames import PUBLISHED, any_frame, beam, portal


def plain(expr):
    """An expression of the working as ordinary SymPy."""
    if isinstance(expr, float) or not expr.args:
        return sympy.S(expr)
    kind = sympy.Mul if isinstance(expr, Times) else sympy.Add if expr.is_Add else expr.func
    return kind(*map(plain, expr.args))


def section(steps, title):
    start = steps.index(Heading(title)) + 1
    length = next((n for n, step in enumerate(steps[start:]) if isinstance(step, Heading)), len(steps))
    return steps[start : start + length]


def only(kind, steps):
    return [step for step in steps if isinstance(step, kind)]


def table_sums(table):
    """The sum of the products under each name, once each product is checked against its factors."""
    sums, name = {}, None
    for first, _, _, area, ordinate, stiffness, product in table.rows:
        name = first or name
        if ordinate != "none":
            assert float(area * ordinate / (stiffness or 1)) == pytest.approx(float(product))
        sums[name] = sums.get(name, 0) + float(product)
    return sums


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 8, 11])
def test_every_line_of_the_working_holds(seed):
    state = force.solve(any_frame(seed))
    steps = shown.working(state)
    X = {label("X", n + 1): state.value(q).expr() for n, q in enumerate(state.primary.redundants)}
    deltas = {e.sides[0]: float(plain(e.sides[1])) for e in only(Equation, section(steps, "Coefficients"))}
    for name, total in table_sums(*only(Table, section(steps, "Coefficients"))).items():
        assert total == pytest.approx(deltas[name], abs=1e-12)
    for line in only(Equation, section(steps, "Compatibility") + section(steps, "End moments")):
        left, right = (plain(side).xreplace(X) for side in (line.sides[-2], line.sides[-1]))
        if not left.free_symbols:
            assert float(left) == pytest.approx(float(right), abs=1e-9)
    for check in only(Table, section(steps, "Deformation check")):
        for column in list(zip(*check.rows, strict=True))[1:]:
            assert float(sum(column[:-1])) == pytest.approx(0, abs=1e-9) and column[-1] == 0
    last = section(steps, "Displacements by unit loads")
    found = {line.sides[0]: line.sides[-1] for line in only(Equation, last)}
    for name, total in table_sums(*only(Table, last)).items():
        assert total == pytest.approx(float(found[name]))


def test_products_and_unit_diagram_of_a_propped_cantilever():
    L, EI, q = sympy.symbols("L EI q")
    steps = beam("fixed", "roller", [{"qy": "-q"}]).solve("force")._steps("working")
    (table,) = only(Table, section(steps, "Coefficients"))
    assert [row[3:] for row in table.rows] == [
        (-L / 2, -sympy.Rational(2, 3), EI, L / (3 * EI)),
        (q * L**3 / 12, -sympy.Rational(1, 2), EI, -q * L**3 / (24 * EI)),
    ]
    loaded, unit = only(Figure, section(steps, "Diagrams of the primary system"))[0].drawings
    assert [content for _, _, content in loaded.diagram.labels] == [q * L**2 / 8]
    assert (unit.diagram.curves[0][0][1], unit.diagram.curves[0][-1][1]) == pytest.approx((-1, 0))
    assert unit.frame.supports["A"].stiffness[2] == 0


def test_values_at_which_only_the_primary_system_is_a_mechanism():
    model = portal(
        nodes={"A": [0, 0], "B": [0, "h"], "C": ["L", "h"], "D": ["L", "h - k"]},
        values={"L": 6, "h": 4, "k": 4, "EI": 1, "q": 2, "H": 1},
    )
    chosen = ["Rm(A)", "Rm(D)", "Ry(D)"]
    with pytest.raises(MechanismError):
        model.solve("force", redundants=chosen, numeric=True)
    solution = model.solve("force", redundants=chosen)
    assert solution.value("M(B,A)") == model.solve().value("M(B,A)")
    assert solution.extremes("moment", "B", "C") == model.solve().extremes("moment", "B", "C")
    assert any("none is drawn" in str(step.parts) for step in only(Text, solution._steps("working")))


def test_symmetry_wraps_the_working_of_each_half():
    steps = portal().solve("force", symmetry=True)._steps("working")
    titles = [step.text for step in only(Heading, steps) if step.level == 1]
    assert titles == [
        "Symmetry",
        "The symmetric half",
        "The antisymmetric half",
        "Superposition of the halves",
    ]
    assert steps.count(Heading("Compatibility", 2)) == 2
    assert len(steps[-1].rows) == 6
    assert all(sympy.cancel(first + second - total) == 0 for _, first, second, total in steps[-1].rows)


def test_report(tmp_path):
    model = symstat.load(PUBLISHED / "fixed-beam-settlement.toml")
    model.solve("force", symmetry=True).report(tmp_path / "beam.html")
    page = (tmp_path / "beam.html").read_text(encoding="utf-8")
    assert all(word in page for word in ("Vereshchagin", "reduction theorem", "Deformation check", "<svg"))
    assert "Every end moment is identical" in page
