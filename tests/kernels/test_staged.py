"""Kernels, derivatives, sweeps, charts and exports of results in stages."""

import pickle

import numpy as np
import pytest
import sympy

import symstat
from symstat.analysis.linear.sparse import solver as sparse
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.staging.stages import Staged, Stages
from symstat.kernels.backends import compiled, precise
from symstat.kernels.kernel import Kernel
from symstat.kernels.subject import Subject
from symstat.model.quantity import read_quantity
from symstat.results.base import Options
from tests.kernels.models import CASES, each_member
from tests.kernels.test_export import NEEDS_C, in_c, in_python, in_sheet
from tests.kernels.test_kernel import corner_moment

SOME = ["ux(n3_0)", "M(n0_0,n1_0)", "Ry(n0_1)", "moment(n1_0,n1_1,L/3)"]


def portal():
    return symstat.load(CASES / "portal.toml").solve(form="staged")


def shallow_truss():
    """Two bars from fixed points to (a, b). They are in line, and a mechanism, where b = 3*a."""
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["a", "b"], "C": [1, 3]},
        members=[{"nodes": [end, "B"], "type": "bar", "EA": "EA"} for end in "AC"],
        supports={"A": "pinned", "C": "pinned"},
        loads=[{"node": "B", "Fy": -1}],
        values={"a": 0.5, "b": 1, "EA": 100},
    ).solve(form="staged")


@pytest.mark.parametrize("backend", ["numpy", "numba", "mpmath"])
def test_the_portal_against_its_handbook_formula(backend, monkeypatch):
    monkeypatch.setattr(compiled, "MOST_STEPS", 10)  # read from a table, as a long program is
    kernel = portal().kernel("M(B,A)", backend=backend, gaps=True)
    assert kernel._subject.formulas[0].expr.has(Staged)
    h = np.linspace(-1, 5, 13 if backend == "mpmath" else 9001)
    np.testing.assert_allclose(kernel(h=h).astype(float)[h > 0], corner_moment(h[h > 0]), rtol=1e-9)
    assert np.isnan(kernel(h=h).astype(float)[h <= 0]).all()
    assert pickle.loads(pickle.dumps(kernel))(h=5) == kernel(h=5)


def test_against_the_sparse_solver():
    solution, chance = each_member(3, 2, EA=900_000, lean=0.5), np.random.default_rng(0)
    kernel = solution.kernel(SOME[:3])
    values = {name: round(chance.uniform(1e4, 9e4)) for name in kernel.symbols if name.startswith("EI")}
    frame = solution._frame.substitute({sympy.Symbol(name): sympy.Integer(v) for name, v in values.items()})
    floats = sparse.solve(frame.numeric(), Options())
    true = [floats.formula(read_quantity(name, frame)).value({}) for name in SOME[:3]]
    np.testing.assert_allclose(kernel(values), true, rtol=1e-9)


def contrasts(chance, count, storeys):
    """Stiffnesses that differ at random, in a few members only, or little by little up the frame."""
    size = len(storeys), count
    scattered = chance.uniform(-4, 4, size)
    few = np.where(chance.random(size) < 0.1, chance.uniform(0, 18, size), 0)
    graded = np.outer(storeys, chance.uniform(-2, 2, count))
    return 2e4 * 10 ** np.hstack([scattered, few, graded])


@pytest.mark.parametrize("options", [{}, {"EA": 900_000}, {"lean": 0.5, "settlement": 0.01}])
def test_seeded_contrasts_keep_their_digits(options):
    solution = each_member(6, 1, **options)
    members = solution._frame.members
    moments = [f"M({i},{j})" for member in members for i, j in (member.nodes, member.nodes[::-1])]
    EI = contrasts(np.random.default_rng(2), 8, [int(member.j[1]) for member in members])
    values = {member.EI: row for member, row in zip(members, EI, strict=True)}
    ours = np.array(solution.kernel(moments)(values))
    true = np.array(solution.kernel(moments, backend="mpmath", digits=15)(values), float)
    assert (abs(ours - true).max(axis=0) < 1e-9 * abs(true).max(axis=0)).all()


def test_a_member_beyond_thirty_digits_is_no_mechanism():
    solution = each_member(6, 1)
    stiff, stiffer = solution.kernel("ux(n6_0)")(EI_5=[1e20, 1e60])
    assert [stiff, stiffer] == pytest.approx([solution.value("ux(n6_0)", EI_5=10**20)] * 2, rel=1e-12)


def test_ordinary_designs_need_no_more_digits(monkeypatch):
    monkeypatch.setattr(Kernel, "_carefully", None)
    kernel = each_member(6, 1).kernel(["ux(n6_0)", "M(n0_0,n1_0)"])
    assert np.isfinite(kernel(EI_3=np.geomspace(1e3, 1e6, 50), h=[[3], [5]])).all()


def test_what_vanishes_by_symmetry_needs_no_mpmath(monkeypatch):
    monkeypatch.setattr(precise, "evaluate", None)
    kernel = each_member(3, 2).kernel("M(n0_1,n1_1)")
    equal = {name: 20000 for name in kernel.symbols if name.startswith("EI")}
    assert abs(kernel(equal, H=0, L=[5, 6.1])).max() < 1e-20


@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
@pytest.mark.parametrize(("a", "b"), [(0.5, 1.5), (0.1, 0.3), (0.7, 2.1)])
def test_a_vanishing_pivot_gives_a_message(backend, a, b):
    with pytest.raises(symstat.SingularError, match=f"a = {a}, b = {b}: .*mechanism"):
        shallow_truss().kernel("uy(B)", backend=backend)(a=a, b=[1, b])


def test_beside_a_vanishing_pivot_the_digits_are_kept():
    b = 1.5 + 2.0 ** -np.arange(1, 45, 4)
    exact = [sympy.Rational(value) for value in b]
    true = shallow_truss().kernel("uy(B)", backend="mpmath", digits=15)(b=exact).astype(float)
    np.testing.assert_allclose(shallow_truss().kernel("uy(B)")(b=b)[:6], true[:6], rtol=1e-10)
    np.testing.assert_allclose(
        shallow_truss().kernel("uy(B)")(b=b), true, rtol=1e-2
    )  # the decimal is rounded


def test_a_message_names_the_value_that_was_changed():
    with pytest.raises(symstat.SingularError, match="at h = 0"):
        each_member(3, 2).kernel(SOME[0])(h=0)


def test_a_haunch_in_stages_has_its_limit():
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [4, 3], "C": ["L", 3]},
        members=[{"nodes": ["A", "B"], "EI": "(1 + n*x/5)^3"}, {"nodes": ["B", "C"], "EI": 2}],
        supports={"A": "fixed", "C": "pinned"},
        loads=[{"member": ["A", "B"], "qy": -1}],
        values={"L": 9},
    )
    n = np.array([0, 1e-12, 1e-5, 0.01, 0.7, 3])
    staged, closed = (model.solve(form=form).kernel("M(A,B)")(n=n) for form in ("staged", "expanded"))
    np.testing.assert_allclose(staged, closed, rtol=1e-11)


def test_derivatives():
    symbols = sympy.symbols("h L EI_c EI_b H q")
    point = dict(zip(symbols, (4, 6, 20000, 45000, 10, 12), strict=True))
    kernel, formula = portal().kernel("M(B,A)"), corner_moment(*symbols)
    for first, second in zip(symbols, symbols[1:], strict=False):
        slope = kernel.derivative(first)
        assert slope() == pytest.approx(float(formula.diff(first).subs(point)), 1e-11)
        assert slope.derivative(second)() == pytest.approx(
            float(formula.diff(first, second).subs(point)), 1e-11
        )


def test_symbols_cancel_from_a_ratio():
    bare = symstat.Model._of(portal()._frame.substitute({sympy.Symbol("H"): sympy.S.Zero}))
    solution = bare.solve(form="staged")
    assert solution.kernel("M(B,A)/q").symbols == ("EI_b", "EI_c", "L", "h")
    table = symstat.sweep(solution, "-M(B,A)/(q*L^2)", over="k=EI_b*h/(EI_c*L)=0.1,1,10")
    k, moment = table.array().T
    np.testing.assert_allclose(moment, 1 / (6 * (k + 2)), rtol=1e-13)
    assert table._grid.kernel.symbols == ("k",)


def test_a_chart_sums_up_many_values(tmp_path):
    chart = symstat.chart(each_member(6, 2), "ux(n6_0)", x="h=3:5", values={"H": 5})
    notes = ["".join(map(str, line)) for line in chart._drawing.notes]
    assert "sequence of definitions" in notes[0]
    assert notes[1:] == ["with H = 5.0", "and the model's values for 32 symbols"]


@pytest.mark.parametrize("target", [in_python, pytest.param(in_c, marks=NEEDS_C), in_sheet])
def test_exports(tmp_path, target):
    solution = each_member(3, 1)
    kernel = solution.kernel(SOME)
    design = [float(solution._frame.values[sympy.Symbol(name)]) for name in kernel.symbols]
    np.testing.assert_allclose(target(tmp_path, solution, SOME)(*design), kernel(), rtol=1e-12)
    (tmp_path / "truss").mkdir()
    run = target(tmp_path / "truss", shallow_truss(), "uy(B)")
    assert run(100, 0.5, 1) == pytest.approx(shallow_truss().value("uy(B)")) and np.isnan(run(100, 0.7, 2.1))


def test_results_and_tests_share_the_definitions():
    solution = each_member(6, 1)
    one, all_ = (symstat.export(solution, [f"ux(n{s}_0)" for s in range(1, top)]) for top in (2, 7))
    assert len(all_) < 1.1 * len(one) < 1.1 * 3 * len(symstat.export(each_member(3, 1), "ux(n1_0)"))


def test_a_long_chain_meets_no_recursion_limit():
    a = sympy.Symbol("a")
    stages, last = Stages([a]), a
    for _ in range(2000):
        last = stages.define("c_", 2 - 1 / last)
    kernel = Kernel(Subject((Formula("f", stages.close(last)),), frozenset([a])), single=True)
    assert kernel(a=2) == pytest.approx(2002 / 2001, rel=1e-11)
    assert kernel.derivative("a")(a=2) == pytest.approx(1 / 2001**2, rel=1e-9)


def test_an_ordering_of_staged_values_is_tested():
    a, b = sympy.symbols("a b")
    stages = Stages([a, b])
    length = stages.close(stages.define("s", sympy.sqrt(a**2 + b**2)))
    formula = Formula("f", 1 / length, (Condition(length - 5, ">=", "the load is off the member"),))
    kernel = Kernel(Subject((formula,), frozenset([a, b])), single=True)
    np.testing.assert_allclose(kernel(a=[3, 6], b=[4, 8]), [0.2, 0.1])
    with pytest.raises(symstat.SingularError, match="a = 3, b = 3.9: the load is off"):
        kernel(a=3, b=3.9)


@pytest.mark.parametrize("form", [None, "staged"])
def test_an_order_that_values_settled_is_tested(form):
    solution = symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": 1}],
        supports={"A": "fixed", "B": "roller"},
        loads=[{"member": ["A", "B"], "at": at, "Fy": -1} for at in "ab"],
        values={"L": 6, "a": 1, "b": 4},
    ).solve(form=form)
    kernel = solution.kernel("moment(A,B,x)")
    assert kernel(x=3) == pytest.approx(solution.value("moment(A,B,x)", x=3))
    with pytest.raises(symstat.SingularError, match="at a = 4, b = 1"):
        kernel(a=4, b=1, x=3)


@pytest.mark.parametrize("name", ["gable-fixed", "gable-axial", "mansard"])
def test_inclined_members(name):
    solution = symstat.load(CASES / "inclined" / f"{name}.toml").solve()
    moments = [quantity for quantity in solution if quantity.startswith("M(")][:4]
    true = [solution.value(quantity) for quantity in moments]
    np.testing.assert_allclose(solution.kernel(moments)(), true, rtol=1e-11, atol=1e-11)
