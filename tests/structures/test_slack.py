"""Bars that take only tension or only compression."""

import itertools
import random
import runpy
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import symstat
from symstat.errors import InputError, MechanismError, MethodError, SingularError
from tests.structures.models import same

ROOT = Path(__file__).parents[2]
SLACK = ROOT / "derivations" / "slack"
STARTER = ROOT / "symstat" / "cli" / "starters" / "bracing.toml"


def tables(path):
    return {k: v for k, v in tomllib.loads(path.read_text(encoding="utf-8")).items() if k != "format"}


def slack_in(solution, quantity):
    return {"".join(ends) for ends in solution.to_dict(quantity)["slack"]["bars"]}


def truss(seed, dimensions):
    """Three free nodes, with three bars more than they need. Up to seven can go slack, and some misfit."""
    chance = random.Random(seed)
    free, ground = "ABC", "UVW"
    nodes = {name: [chance.randint(-900, 900) / 100 for _ in range(dimensions)] for name in free + ground}
    pairs = [pair for pair in itertools.combinations(nodes, 2) if pair[0] in free]
    members = [
        {"nodes": list(pair), "type": "bar", "EA": chance.choice([1, 3, 10, 100]) * 1000}
        for pair in chance.sample(pairs, 3 * dimensions + 3)
    ]
    for member in members[: chance.randint(4, 7)]:
        member["only"] = chance.choice(["tension", "tension", "compression"])
    loads = [{"node": n, **{f"F{c}": chance.uniform(-9, 9) for c in "xyz"[:dimensions]}} for n in free]
    loads += [
        {"member": m["nodes"], "misfit": chance.uniform(-0.02, 0.02)} for m in chance.sample(members, 3)
    ]
    supports = {node: "pinned" for member in members for node in member["nodes"] if node in ground}
    nodes = {name: point for name, point in nodes.items() if name in free or name in supports}
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def by_brute_force(model):
    """The bars' forces from each set of slack bars that is stable and consistent; and whether any balance."""
    members, points = model["members"], {name: np.array(p) for name, p in model["nodes"].items()}
    B, k = np.zeros((len(members), len(points), len(points["A"]))), np.zeros(len(members))
    for row, member in enumerate(members):
        chord = points[member["nodes"][1]] - points[member["nodes"][0]]
        k[row] = member["EA"] / np.linalg.norm(chord)
        for node, sign in zip(member["nodes"], (-1, 1), strict=True):
            B[row, list(points).index(node)] = sign * chord / np.linalg.norm(chord)
    B = B[:, :3].reshape(len(members), -1)
    F = np.array([size for load in model["loads"][:3] for key, size in load.items() if key != "node"])
    misfits = {tuple(load["member"]): load["misfit"] for load in model["loads"][3:]}
    misfit = np.array([misfits.get(tuple(member["nodes"]), 0) for member in members])
    sense = np.array([{"tension": 1, "compression": -1}.get(member.get("only"), 0) for member in members])
    found = []
    for states in itertools.product(*([1, 0] if s else [1] for s in sense)):
        taut = np.array(states)
        if np.linalg.matrix_rank(B[taut == 1]) == len(F):
            u = np.linalg.solve(B.T @ ((k * taut)[:, None] * B), F + B.T @ (k * taut * misfit))
            N = k * (B @ u - misfit)
            if (sense * N * (2 * taut - 1) >= -1e-9).all():
                found.append(N * taut)
    bounds = [(0 if s > 0 else None, 0 if s < 0 else None) for s in sense]
    return found, linprog(np.zeros(len(k)), A_eq=B.T, b_eq=F, bounds=bounds).success


@pytest.mark.parametrize("dimensions", [2, 3])
def test_seeded_trusses_against_all_sets(dimensions):
    outcomes = []
    for seed in range(60):
        model = truss(seed, dimensions)
        found, balances = by_brute_force(model)
        if found:
            solution = symstat.Model(**model).solve(numeric=True)
            forces = [solution.value("N({},{})".format(*member["nodes"])) for member in model["members"]]
            assert forces == pytest.approx(found[0], rel=1e-6, abs=1e-7), seed
        else:
            assert not balances, seed
            with pytest.raises(MechanismError):
                symstat.Model(**model).solve(numeric=True)
        outcomes.append(bool(found))
    assert 10 < sum(outcomes) < 50


@pytest.mark.parametrize("options", [{}, {"method": "stiffness"}, {"method": "force"}, {"form": "staged"}])
def test_crossed_ties_that_gravity_compresses(options):
    """Both are compressed in the linear solution, and without both the panel is a mechanism."""
    model = tables(STARTER) | {"values": tables(STARTER)["values"] | {"H": 1}}
    plain = [{key: value for key, value in member.items() if key != "only"} for member in model["members"]]
    linear = symstat.Model(**model | {"members": plain}).solve()
    assert linear.value("N(A,C)") < 0 and linear.value("N(D,B)") < 0
    solution = symstat.Model(**model).solve(**options)
    assert same(solution["N(A,C)"], "H*sqrt(a^2 + h^2)/a")
    assert solution["N(D,B)"] == solution["N(B,D)"] == solution["axial(D,B,x)"] == 0
    with pytest.raises(SingularError, match="bar A-C taut"):
        solution.value("N(D,B)", H=-1)


@pytest.mark.parametrize("form", [None, "staged"])
@pytest.mark.parametrize("path", [STARTER, SLACK / "panel.toml", SLACK / "prop.toml", SLACK / "portal.toml"])
def test_a_kernel_has_values_just_where_the_same_bars_are_slack(path, form):
    model, chance = symstat.load(path), random.Random(1)
    solution, values = model.solve(form=form), tables(path)["values"]
    kernel, inside = solution.kernel("uy(B) + ux(B)", gaps=True), []
    for _ in range(12):
        numbers = {s: round(value * chance.uniform(0.3, 2), 3) for s, value in values.items()}
        numbers |= {s: numbers[s] * chance.choice([1, 1, 0.25, -1]) for s in ("H", "q") if s in numbers}
        anew = model.set(numbers).solve()
        inside.append(slack_in(anew, "ux(B)") == slack_in(solution, "ux(B)"))
        expected = anew.value("uy(B)") + anew.value("ux(B)") if inside[-1] else np.nan
        assert kernel(numbers) == pytest.approx(expected, nan_ok=True)
    assert any(inside) and not all(inside)


def test_exported_code_tests_symbols_that_the_formula_does_not_hold(tmp_path):
    symstat.export(symstat.load(SLACK / "panel.toml"), "N(A,C)", path=tmp_path / "tie.py")
    names = runpy.run_path(str(tmp_path / "tie.py"))
    assert names["evaluate"](H=40, N_0=10, a=4, h=3) == pytest.approx(50)
    with pytest.raises(ValueError, match="bar D-B slack"):
        names["evaluate"](H=40, N_0=30, a=4, h=3)


def test_rigid_ties_are_the_limit_of_equal_stiffness():
    model = tables(SLACK / "panel.toml")
    members = [{key: value for key, value in member.items() if key != "EA"} for member in model["members"]]
    members[3].pop("only")  # so that only the bar that is slack can tell which way the load acts
    model |= {"members": members, "loads": model["loads"][:1], "values": {"a": 4000, "h": 3000, "H": 7}}
    solution = symstat.Model(**model).solve()
    assert same(solution["N(A,C)"], "H*sqrt(a^2 + h^2)/a")
    with pytest.raises(SingularError, match="bar D-B slack"):
        solution.value("N(A,C)", H=-7)
    equal = model | {"members": [member | {"EA": 3} for member in members]}
    rigid, elastic = (symstat.Model(**each).set(H=-8).solve().value("N(D,B)") for each in (model, equal))
    assert rigid == pytest.approx(elastic) and rigid > 0


def test_a_margin_too_small_for_floating_point():
    model = symstat.load(SLACK / "panel.toml")
    for load, slack in (("16 - 10^-14", set()), ("16 + 10^-14", {"DB"})):
        assert slack_in(model.set(H=load).solve(), "ux(B)") == slack


def test_mechanisms_are_named():
    with pytest.raises(MechanismError, match=r"bars A-C, D-B slack.*nodes B, C along x.*in balance"):
        symstat.load(STARTER).set(H=0).solve()
    model = tables(STARTER)
    with pytest.raises(MechanismError, match=r"bar D-B slack.*nodes B, C along x"):
        symstat.Model(**model | {"members": model["members"][:3] + model["members"][4:]}).solve()
    assert symstat.load(STARTER).set(H=0, P=0).solve()["ux(B)"] == 0  # either way a tie would stretch


def test_a_combination_is_solved_as_one_loading():
    loads = [{"node": "B", "Fx": 30, "case": "W"}, {"node": "C", "Fx": -10, "case": "E"}]
    model = tables(STARTER) | {"loads": loads, "combinations": {"both": {"W": 1, "E": 1}}}
    model = symstat.Model(**model | {"values": {"a": 4, "h": 3, "EA": 9000, "EA_d": 700}})
    forces = [model.solve(case=case).value("N(A,C)") for case in ("W", "E", "both")]
    assert forces == pytest.approx([37.5, 0, 25])


def test_a_beam_on_a_bed_lifts_off_its_prop():
    model = tables(SLACK / "prop.toml")
    model["members"][0]["foundation"] = 50
    bare = symstat.Model(**model | {"members": model["members"][:1], "loads": model["loads"][:1]} | {
        "nodes": {"A": [0, 0], "B": ["L", 0]}, "supports": {"A": "fixed"}, "values": {"L": 4, "EI": 8000}
    })  # fmt: skip
    lifted = symstat.Model(**model).set(q=-10).solve()
    assert lifted.value("uy(B)") == pytest.approx(bare.solve().value("uy(B)", q=-10))
    assert symstat.Model(**model).solve().value("uy(B)") == pytest.approx(-0.01)


def test_a_guyed_mast_in_space_keeps_its_symbols():
    anchors = {"E": ["a", 0, 0], "W": ["-a", 0, 0], "N": [0, 0, "-a"], "S": [0, 0, "a"]}
    solution = symstat.Model(
        nodes={"F": [0, 0, 0], "T": [0, "h", 0], **anchors},
        members=[{"nodes": ["F", "T"], "type": "bar"}]
        + [{"nodes": [name, "T"], "type": "bar", "EA": "EA", "only": "tension"} for name in anchors],
        supports=dict.fromkeys(["F", *anchors], "pinned"),
        loads=[{"node": "T", "Fx": "P", "Fz": "Q"}],
        values={"a": 5, "h": 12, "EA": 1000, "P": 3, "Q": -2},
    ).solve()
    assert slack_in(solution, "ux(T)") == {"ET", "NT"}
    assert same(solution["N(S,T)"], "-Q*sqrt(a^2 + h^2)/a")
    assert {found["short"] for found in solution.to_dict("ux(T)")["slack"]["inequalities"]} == {"P", "-Q"}


def test_what_cannot_be_done_is_refused():
    model = symstat.load(SLACK / "portal.toml")
    for attempt in (
        lambda: model.solve("cross"),
        lambda: model.solve(symmetry=True),
        lambda: model.influence("M(A,B)", "B,C"),
    ):
        with pytest.raises(MethodError, match="do not add up"):
            attempt()
    with pytest.raises(MethodError, match="slack"):
        model.solve().value("factor")
    with pytest.raises(InputError, match="none for EA, EI, H, h"):
        symstat.Model(**tables(SLACK / "portal.toml") | {"values": {"L": 6}}).solve()
    with pytest.raises(MethodError, match="no force between its ends"):
        symstat.Model(
            **tables(SLACK / "portal.toml") | {"loads": [{"member": ["A", "C"], "qy": "-H"}]}
        ).solve()


def test_the_design_chart():
    """A fixed portal's sway stiffness is 24 EI/h^3 (1 + 6k)/(4 + 6k), with k = h/L."""
    for curve in symstat.chart(ROOT / "derivations" / "charts" / "crossed-ties.toml")._drawing.curves:
        L = float(curve.label[-1])
        portal, tie = 24 * (L + 6) / (4 * L + 6), curve.x * L**2 / (1 + L**2) ** 1.5
        np.testing.assert_allclose(curve.y, tie / (tie + portal), rtol=1e-9)


def test_claims_say_where_they_were_judged(cli):
    run = cli("verify", SLACK / "claims.toml")
    assert run.status == 0
    assert "derived with bar D-B slack" in " ".join(run.out.split())


@pytest.mark.parametrize("keys", ['assume = ["H < 0"]', "values = { H = -40 }", "values = { N_0 = 30 }"])
def test_a_claim_is_not_proved_for_another_set(cli, tmp_path, keys):
    claim = f"model = '{SLACK / 'panel.toml'}'\nquantity = 'N(D,B)'\nlatex = '0'\n{keys}\n"
    (tmp_path / "claims.toml").write_text(f"[[claims]]\nname = 'Tie'\n{claim}", encoding="utf-8")
    run = cli("verify", tmp_path / "claims.toml")
    assert run.status == 1 and "Tie: proved" not in run.out
