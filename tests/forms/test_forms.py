"""Results are short on any frame, and every form of them is the same solution."""

import pickle
import re
import tomllib

import pytest
import sympy

import symstat
from symstat.analysis.linear.sparse import solver as sparse
from symstat.core.text.expression import parse
from symstat.core.text.plain import plain
from symstat.model.quantity import read_quantity
from tests.forms.frames import mixed_frame, polygon, storeys

INCLINED = [
    "arch-polygon", "frame-numbers", "gable-axial", "gable-fixed", "gable-skew", "leaning", "mansard",
    "storeys-each", "truss-crossed",
]  # fmt: skip
GABLE = "-q*L^2/48*(k*(8 + 15*phi) + phi*(6 - phi))/((k + phi)^2 + 4*k*(1 + phi + phi^2))"


@pytest.fixture(autouse=True)
def unfolded(monkeypatch):
    """Each equation is printed on one line."""
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture
def inclined(cases):
    return lambda name: cases / "inclined" / f"{name}.toml"


def tables(path, **more):
    return tomllib.loads(path.read_text(encoding="utf-8")) | more


def numbers(results, where, values):
    """The results at the values, by going through the definitions as a reader would."""
    known = {symbol: sympy.Float(value, 30) for symbol, value in values.items()}
    for name, expr in where.items():
        assert name not in known and expr.free_symbols <= known.keys()
        known[name] = expr.xreplace(known).evalf(30)
    return {name: float(expr.xreplace(known)) for name, expr in results.items()}


def assert_right(found, model):
    floats = sparse.solve(model._frame)
    expected = {name: float(floats.formula(read_quantity(name, model._frame)).expr) for name in found}
    assert found == pytest.approx(expected, rel=1e-8, abs=1e-9)


def letters(short):
    printed = (f"{name} = {plain(expr)} = -1.23456" for part in short for name, expr in part.items())
    return sum(map(len, printed)) / len(short.results)


@pytest.mark.parametrize("name", INCLINED)
def test_what_the_terminal_prints_is_short_and_right(cli, inclined, name):
    out, model = cli("solve", inclined(name)).out, symstat.load(inclined(name))
    lines = [line.split(" = ") for line in out.splitlines() if " = " in line and not line.startswith("Note")]
    results = {left: parse(right) for left, right, *_ in lines if "(" in left}
    where = {sympy.Symbol(left): parse(right) for left, right, *_ in lines if "(" not in left}
    assert list(results) == list(model.solve()) and len(out) <= 300 * len(results)
    floats = sparse.solve(model._frame)
    for quantity, value in numbers(results, where, model._frame.values).items():
        expected = float(floats.formula(read_quantity(quantity, model._frame)).expr)
        assert value == pytest.approx(expected, rel=1e-8 if where else 1e-5, abs=1e-9)


@pytest.mark.parametrize("name", ["gable-fixed", "leaning", "frame-numbers"])
def test_a_report_leaves_nothing_out(inclined, tmp_path, name):
    solution = symstat.load(inclined(name)).solve()
    solution.report(tmp_path / "report.tex")
    source = (tmp_path / "report.tex").read_text(encoding="utf-8")
    assert not re.search("too long|left out|more terms|too many", source)
    for quantity in solution if name != "frame-numbers" else ():
        assert quantity in source or not solution.value(quantity)


def test_the_gable_is_the_handbooks(cli, inclined):
    assert len(cli("solve", inclined("gable-fixed"), "--get", "M(A,B)").out) <= 220
    data = cli("solve", inclined("gable-fixed"), "--get", "M(A,B)", "--json").json
    where = {entry["name"]: parse(entry["expr"]) for entry in data["where"]}
    assert where == {"s": parse("sqrt(L^2/4 + f^2)"), "k": parse("EI_b*h/(EI_c*s)"), "phi": parse("f/h")}
    result = data["results"]["M(A,B)"]
    assert sympy.cancel(parse(result["short"]) - parse(GABLE)) == 0
    values = symstat.load(inclined("gable-fixed"))._frame.values
    assert (
        float(parse(result["expr"]).subs(values))
        == pytest.approx(result["value"])
        == pytest.approx(-134.824, abs=1e-3)
    )


def test_a_ratio_is_used_only_where_it_shortens(inclined):
    short = symstat.load(inclined("gable-fixed")).solve().short(["Ry(A)", "uy(B)"])
    assert short == ({"Ry(A)": parse("q*L/2"), "uy(B)": 0}, {})


def test_the_users_names_come_first(inclined):
    names = {
        "r": "sqrt(L^2 + 4*f^2)/2",
        "kappa": "EI_b*h/(EI_c*r)",
        "p": "f/h",
        "N": "(kappa + p)^2 + 4*kappa*(1 + p + p^2)",
        "unused": "L/h + 7",
    }
    short = symstat.Model(**tables(inclined("gable-fixed"), names=names)).solve().short("M(A,B)")
    assert {name.name: expr for name, expr in short.where.items()} == {
        n: parse(names[n]) for n in list(names)[:4]
    }
    assert sympy.expand(short.results["M(A,B)"] + parse("q*L^2*(kappa*(8 + 15*p) + p*(6 - p))/(48*N)")) == 0


def test_a_name_is_never_one_of_the_users_symbols(inclined):
    model = symstat.load(inclined("gable-fixed")).set(q="k", f="phi")
    short = model.solve().short(["M(A,B)", "deflection(B,C,s)"])
    assert not {name.name for name in short.where} & {*model.symbols, "s"}
    values = model._frame.values | dict(zip(sympy.symbols("k phi s"), (8, 2.5, 3), strict=True))
    expected = symstat.load(inclined("gable-fixed")).solve(numeric=True).value("deflection(B,C,3)")
    assert numbers(*short, values)["deflection(B,C,s)"] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["displacement", "force"])
def test_random_frames_are_short_and_agree_with_the_sparse_solver(seed, method):
    model = symstat.Model(**mixed_frame(seed))
    short = model.solve(method).short()
    assert_right(numbers(*short, model._frame.values), model)
    assert letters(short) <= 300


@pytest.mark.parametrize("seed", [1, 3, 5, 9, 11])
def test_the_expanded_and_the_staged_form_agree(seed):
    model, wanted = symstat.Model(**mixed_frame(seed)), ["M(F0,H0)", "ux(H0)"]
    for form in ("expanded", "staged"):
        solution = model.solve(form=form)
        short = solution.short(wanted)
        assert any(name.name.startswith("K_") for name in short.where) == (form == "staged")
        assert_right(numbers(*short, model._frame.values), model)
        assert_right({name: float(solution[name].xreplace(model._frame.values)) for name in wanted}, model)


def test_stages_give_functions_along_a_member_and_their_extremes(inclined):
    model = symstat.load(inclined("leaning"))
    staged, floats = model.solve(form="staged"), model.solve(numeric=True, exact=True)
    for quantity in ("moment(B,C,1)", "deflection(C,D,0.7)", "shear(D,C,1)", "rot(B,C)"):
        assert staged.value(quantity) == pytest.approx(floats.value(quantity), rel=1e-12)
    assert staged.value("moment(B,C,x)", x=1) == pytest.approx(floats.value("moment(B,C,1)"))
    for ours, theirs in zip(*(s.extremes("moment", "B", "C") for s in (staged, floats)), strict=True):
        assert ours == pytest.approx(theirs)


def test_a_symbol_for_each_member_grows_with_the_fill():
    sizes = []
    for count in (5, 10):
        model = symstat.Model(**storeys(count))
        solution = model.solve()
        short = solution.short()
        sizes.append(len(short.where))
    assert sizes[1] < 2.4 * sizes[0] and letters(short) <= 300
    assert_right(numbers(*short, model._frame.values), model)
    expr = pickle.loads(pickle.dumps(solution["ux(10_0)"]))
    assert expr.free_symbols == set(model.symbols.values())
    assert_right({"ux(10_0)": float(expr.subs(model._frame.values))}, model)


def test_a_staged_result_stands_alone_in_json_unless_it_is_vast(cli, cases, inclined):
    data = cli("solve", cases / "portal.toml", "--form", "staged", "--get", "M(B,A)", "--json").json
    closed = symstat.load(cases / "portal.toml").solve()["M(B,A)"]
    point = {symbol: sympy.prime(n + 1) for n, symbol in enumerate(sorted(closed.free_symbols, key=str))}
    assert parse(data["results"]["M(B,A)"]["expr"]).xreplace(point) == closed.xreplace(point)
    assert r"\frac" in data["results"]["M(B,A)"]["latex"]
    data = cli("solve", inclined("storeys-each"), "--form", "staged", "--get", "ux(n30)", "--json").json
    result = data["results"]["ux(n30)"]
    assert result["expr"] is result["latex"] is None and result["value"] > 0


@pytest.mark.parametrize("method", ["displacement", "force"])
def test_a_staged_mechanism_is_named(method):
    frame = storeys(2, 1)
    frame["supports"] = {"0_0": "roller", "0_1": "roller"}
    with pytest.raises(symstat.MechanismError, match="along x"):
        symstat.Model(**frame).solve(method, form="staged")


def test_a_pivot_that_vanishes_at_special_values_gives_a_message():
    """Two bars in line hold nothing, although the beam's moments stay finite in the general solution."""
    solution = symstat.Model(
        nodes={"A": [0, 0], "B": ["L", "f"], "C": ["2*L", 0], "D": ["3*L", "f"]},
        members=[{"nodes": ["A", "B"], "type": "bar"}, {"nodes": ["B", "C"], "type": "bar"},
                 {"nodes": ["B", "D"], "EI": "EI", "EA": "EA"}],
        supports={"A": "pinned", "C": "pinned", "D": "fixed"},
        loads=[{"member": ["B", "D"], "qy": "-q"}],
        values={"L": 3, "f": 1, "EI": 5, "EA": 50, "q": 2},
    ).solve(form="staged")  # fmt: skip
    assert solution.value("M(D,B)") == pytest.approx(-9)
    with pytest.raises(symstat.SingularError, match="f = 0"):
        solution.value("M(D,B)", f=0)


@pytest.mark.parametrize(
    "name", ["heated-legs", "settlement", "three-spans", "inclined-strut", "portal-axial"]
)
@pytest.mark.parametrize("method", ["displacement", "force"])
def test_stages_meet_the_closed_form_under_every_kind_of_load(cases, name, method):
    model = symstat.load(cases / f"{name}.toml")
    staged, closed = model.solve(method, form="staged"), model.solve()
    values = {symbol.name: 2 for symbol in model._frame.symbols - model._frame.values.keys()}
    for quantity in closed:
        assert staged.value(quantity, **values) == pytest.approx(closed.value(quantity, **values), abs=1e-12)
    assert staged.notes == closed.notes


def test_numbers_with_many_roots_go_to_floating_point_unless_told_not_to(cli, inclined):
    floats = cli("solve", inclined("frame-numbers"), "--get", "M(A,B)", "--json").json
    assert not floats["exact"] and "--exact" in floats["notes"][0]
    exact = symstat.load(inclined("frame-numbers")).solve(exact=True)
    assert not exact.notes and not exact["M(A,B)"].has(sympy.Float)
    assert float(exact["M(A,B)"]) == pytest.approx(floats["results"]["M(A,B)"]["value"], rel=1e-12)


def test_the_terminal_gives_an_exact_number_only_where_it_is_short(cli, cases):
    assert "= 359/15 = 23.9333" in cli("solve", cases / "three-spans.toml", "--get", "M(2,3)").out
    long = symstat.Model(**tables(cases / "inclined" / "gable-fixed.toml")).solve(numeric=True)
    assert long["M(A,B)"].has(sympy.sqrt(349)) and long.short("M(A,B)").results["M(A,B)"].is_Float


def test_a_form_belongs_to_the_exact_methods(cases):
    model = symstat.load(cases / "portal.toml")
    with pytest.raises(symstat.InputError, match="belongs to: displacement, stiffness, force"):
        model.solve("cross", form="staged")
    with pytest.raises(symstat.InputError, match="Did you mean 'staged'"):
        model.solve(form="stages")


def test_a_long_determinate_truss_keeps_its_plain_forces():
    bars = [[f"b{i}", f"b{i + 1}"] for i in range(6)] + [[f"t{i}", f"t{i + 1}"] for i in range(5)]
    bars += [[f"b{i + j}", f"t{i}"] for i in range(6) for j in (0, 1)]
    model = symstat.Model(
        nodes={f"b{i}": [f"{i}*a", 0] for i in range(7)} | {f"t{i}": [f"{i}*a + a/2", "h"] for i in range(6)},
        members=[{"nodes": ends, "type": "bar", "EA": f"EA_{n % 3}"} for n, ends in enumerate(bars)],
        supports={"b0": "pinned", "b6": "roller"},
        loads=[{"node": "b3", "Fy": "-P"}],
        values={"a": 3, "h": 2, "P": 5, "EA_0": 100, "EA_1": 200, "EA_2": 300},
    )
    short = model.solve().short()
    assert short.results["N(b0,b1)"] == parse("P*a/(4*h)") and short.results["N(b0,t0)"] == parse(
        "-P*s/(2*h)"
    )
    assert_right(numbers(*short, model._frame.values), model)


@pytest.mark.parametrize("closed", [False, True])
def test_a_long_chain_of_members_that_keep_their_length_stays_short(closed):
    model = symstat.Model(**polygon(20, closed))
    short = model.solve().short()
    assert_right(numbers(*short, model._frame.values), model.set(EI=20000, P=10))
    assert letters(short) <= 300


def test_the_report_tells_forces_among_the_unknowns_from_movements(tmp_path):
    symstat.Model(**polygon(11, False)).solve().report(tmp_path / "arch.html")
    assert "are forces in what does not deform" in (tmp_path / "arch.html").read_text(encoding="utf-8")


def test_a_roof_given_by_its_angle_has_no_abs_in_its_ratios(inclined):
    roof = tables(inclined("gable-fixed"))
    roof["nodes"]["C"][1] = "h + L*tan(alpha)/2"
    roof["values"]["alpha"] = roof["values"].pop("f") / 10
    short = symstat.Model(**roof).solve().short("M(A,B)")
    assert short.where and not any(expr.has(sympy.Abs) for part in short for expr in part.values())


def test_a_roof_with_no_rise_has_a_report(inclined, tmp_path):
    roof = tables(inclined("gable-fixed"))
    roof["values"]["f"] = 0
    symstat.Model(**roof).solve().report(tmp_path / "flat.html")
    assert "The plans give" in (tmp_path / "flat.html").read_text(encoding="utf-8")


def test_the_stiffness_method_gives_the_forces_that_keep_lengths_in_short_form(cli, inclined):
    out = cli("solve", inclined("gable-fixed"), "--method", "stiffness", "--working").out
    numbers = re.findall(r"^λ_\d = .* = (\S+)$", out, re.MULTILINE)
    assert list(map(float, numbers)) == pytest.approx([-72, -46.1509, -65.4212, -72], rel=1e-5)
    assert "too long" not in out


def test_a_users_ratio_is_not_undone_by_an_automatic_one(inclined):
    model = symstat.Model(**tables(inclined("gable-fixed"), names={"k": "EI_b*h/(EI_c*L)"}))
    short = model.solve().short()
    assert short.where[sympy.Symbol("k")] == parse("EI_b*h/(EI_c*L)")
    assert sum(expr.has(sympy.Symbol("EI_b")) for expr in short.where.values()) == 1


def test_stages_do_not_take_a_load_for_its_size(inclined):
    gable = tables(inclined("gable-fixed"), names={"m": "abs(q)*L^2/48"})
    solution = symstat.Model(**gable).solve(form="staged")
    assert solution.value("M(A,B)", q=-8) == pytest.approx(-solution.value("M(A,B)", q=8))
    gable["loads"] = [{"node": "B", "Fx": "abs(q)"}, {"node": "B", "Fx": "-q"}]
    with pytest.raises(symstat.SingularError, match="q >= 0"):
        symstat.Model(**gable).solve(form="staged").value("M(A,B)", q=-8)


@pytest.mark.parametrize("size", ["abs(P)", "sqrt(P^2)"])
def test_stages_with_the_size_of_a_load_hold_only_for_its_sign(size):
    frame = storeys(1, 1)
    frame["loads"] = [{"node": "1_0", "Fx": size}, {"node": "1_1", "Fx": "-P"}]
    frame["values"]["P"] = frame["values"].pop("H")
    solution = symstat.Model(**frame).solve(form="staged")
    assert solution.value("ux(1_0)") == 0
    with pytest.raises(symstat.SingularError, match="P >= 0"):
        solution.value("ux(1_0)", P=-1)
