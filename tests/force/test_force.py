"""The force method against the displacement method and textbook formulas."""

import random

import pytest
import sympy

import symstat
from symstat.analysis.linear import displacement
from symstat.assembly import statics
from symstat.core.errors import InputError, MechanismError, SymstatError
from symstat.core.text.expression import parse
from symstat.methods.force import solver as force
from symstat.model.quantity import standard_quantities
from symstat.model.reader import load_frame
from symstat.results.base import Options
from tests.force.frames import any_frame, beam, differences, portal


def same(expr, text):
    return sympy.cancel(expr - parse(text)) == 0


@pytest.mark.parametrize("seed", range(40))
def test_random_frames_meet_the_exact_solution(seed):
    frame = any_frame(seed)
    try:
        exact = displacement.solve(frame)
    except SymstatError as error:
        with pytest.raises(type(error)):
            force.solve(frame)
        return
    state = force.solve(frame)
    assert differences(state, exact) == []
    assert state.notes == exact.notes


@pytest.mark.parametrize("seed", [100, 101, 103, 105, 106, 108, 110])
def test_any_stable_choice_of_redundants_gives_the_same(seed):
    frame, chance = any_frame(seed), random.Random(seed)
    names = [str(q) for q in standard_quantities(frame) if q.kind[0] in "MNVR"]
    names += [f"{kind}({m.j},{m.i},1)" for m in frame.members for kind in ("moment", "shear", "axial")]
    chosen = []
    for name in chance.sample(names, 8):
        try:
            state = force.solve(frame, Options(redundants=(*chosen, name)))
            chosen.append(name)
        except (MechanismError, InputError):
            continue
    assert state.details()["redundants"][: len(chosen)] == chosen
    assert differences(state) == []


@pytest.mark.parametrize("name", ["portal", "inclined-strut", "two-storey-sway", "heated-legs", "settlement"])
def test_reference_models_in_symbols(cases, name):
    assert differences(force.solve(load_frame(cases / f"{name}.toml"))) == []


def test_no_stiffness_equation_is_formed(cases, monkeypatch):
    monkeypatch.delattr(statics, "elastic_forces")
    monkeypatch.delattr(statics, "unbalance")
    solution = symstat.load(cases / "portal-axial.toml").solve("force")
    assert solution.value("ux(3)") == pytest.approx(8.50238e-4, rel=1e-5)


def test_propped_cantilever_by_its_reaction():
    solution = beam("fixed", "roller", [{"qy": "-q"}]).solve("force", redundants=["Ry(B)"])
    (gap,) = solution._results.compatibility.equations
    assert same(gap[0].expr(), "L^3/(3*EI)") and same(gap["1"].expr(), "-q*L^4/(8*EI)")
    assert same(solution["Ry(B)"], "3*q*L/8") and same(solution["rot(B)"], "q*L^3/(48*EI)")


def test_determinate_frame_gets_displacements_by_unit_loads():
    solution = beam("fixed", None, [{"at": "L", "Fy": "-P"}], GAs="S").solve("force")
    assert solution._results.details() == {"degree": 0, "redundants": []}
    assert same(solution["uy(B)"], "-P*L^3/(3*EI) - P*L/S")


def test_diagram_of_zero_area():
    solution = beam("fixed", "fixed", [{"at": "L/2", "M": "M"}]).solve("force")
    assert same(solution["M(A,B)"], "M/4")


def test_closed_ring_has_inner_redundants():
    ring = symstat.Model(
        nodes={"A": [0, 0], "B": [0, "a"], "C": ["a", "a"], "D": ["a", 0]},
        members=[{"nodes": list(pair), "EI": "EI"} for pair in ("AB", "BC", "CD", "DA")],
        supports={"A": "pinned", "D": "roller"},
        loads=[{"member": list(pair), "qn": "p"} for pair in ("AB", "BC", "CD", "DA")],
    )
    solution = ring.solve("force")
    assert solution._results.details() == {"degree": 3, "redundants": ["M(A,B)", "M(B,A)", "M(C,B)"]}
    assert same(solution["moment(B,C,0)"], "p*a^2/12") and same(solution["N(B,C)"], "p*a/2")


def test_truss_cuts_a_bar():
    truss = symstat.Model(
        nodes={"O": [0, 0], "A": ["-h", "h"], "B": [0, "h"], "C": ["h", "h"]},
        members=[{"nodes": ["O", top], "type": "bar", "EA": "EA"} for top in "ABC"],
        supports=dict.fromkeys("ABC", "pinned"),
        loads=[{"node": "O", "Fy": "-P"}],
    )
    solution = truss.solve("force")
    assert solution._results.details()["redundants"] == ["N(O,C)"]
    assert solution.value("N(O,B)", P=1, h=1, EA=1) == pytest.approx(1 / (1 + 2 * 0.5**1.5))


@pytest.mark.parametrize("EI", ["EI*(1 + x/h)^3", "EI*(1 + x/h)"])
def test_haunch_in_closed_form(EI):
    model = portal(column={"EI": EI})
    ours, exact = model.solve("force"), model.solve()
    assert all(ours[name] == exact[name] for name in ("M(A,B)", "M(C,B)", "ux(B)"))


def test_roots_in_the_geometry_do_not_swell_the_formulas():
    members = [{"nodes": list(pair), "EI": "EI"} for pair in ("AB", "BC", "DC")]
    members.append({"nodes": ["A", "C"], "type": "bar", "EA": "EA"})
    model = portal(members=members, supports={"A": "fixed", "D": {"uy": "k", "angle": 30}})
    assert sympy.count_ops(model.solve("force")["M(B,A)"]) < 2 * sympy.count_ops(model.solve()["M(B,A)"])


def test_quadrature():
    model = portal(beam={"EI": "EI*(2 + sin(x))"}, values={"L": 6, "h": 4, "EI": 2, "q": 3, "H": 5})
    ours = model.solve("force", quadrature=True, redundants=["moment(B,C,L/2)"])
    assert ours.value("M(B,A)") == pytest.approx(model.solve(quadrature=True).value("M(B,A)"), rel=1e-9)


def test_rigid_members_leave_a_redundant_open():
    solution = beam("pinned", "pinned", [{"at": "L/3", "Fx": "P"}]).solve("force")
    assert solution._results.open and "limit of equal EA" in solution.notes[0]
    assert same(solution["Rx(A)"], "-2*P/3")


def test_heated_rigid_member_is_refused():
    with pytest.raises(InputError, match="infinite force. Give EA"):
        beam("pinned", "pinned", [{"T": 20}], alpha_t=1e-5).solve("force")


def test_too_few_redundants_are_completed():
    solution = portal().solve("force", redundants=["Rx(D)"])
    assert solution.notes == ["The degree of indeterminacy is 3, so Rm(A), Rm(D) had to be released too."]


@pytest.mark.parametrize(
    ("redundants", "error", "message"),
    [
        (
            ["Rx(A)", "Rx(D)"],
            MechanismError,
            r"Rx\(D\) released .* mechanism: .* from Rx\(A\). Rm\(A\) would do",
        ),
        (["Rm(A)", "Rm(D)", "Ry(D)"], MechanismError, "mechanism"),
        (["Rm(A)", "Rm(D)", "Rx(D)", "M(B,A)"], MechanismError, "is 3, but 4 redundants"),
        (["Rm(A)", "Rm(A)"], InputError, "named twice"),
        (["ux(B)"], InputError, "cannot be a redundant"),
        (["moment(B,C,x)"], InputError, "cannot be a redundant"),
        (["moment(B,C,s)"], InputError, "no symbol s"),
        (["moment(B,C,2*L)"], InputError, "off member"),
    ],
)
def test_bad_redundants(redundants, error, message):
    with pytest.raises(error, match=message):
        portal().solve("force", redundants=redundants)


def test_redundants_that_do_not_exist():
    with pytest.raises(MechanismError, match="statically determinate"):
        beam("pinned", "roller", []).solve("force", redundants=["Ry(B)"])
    with pytest.raises(InputError, match="released it already"):
        beam("fixed", "roller", []).solve("force", redundants=["Rm(B)"])


def test_mechanism_is_named():
    with pytest.raises(MechanismError, match="nodes A, B along x"):
        beam("roller", "roller", []).solve("force")


def test_command(cli, cases):
    run = cli("solve", cases / "portal.toml", "--method", "force", "--redundant", "N(B,C)", "--json")
    assert (run.json["degree"], run.json["redundants"][0]) == (3, "N(B,C)")
    assert run.json["results"] == cli("solve", cases / "portal.toml", "--json").json["results"]
    refused = cli("solve", cases / "settlement.toml", "--method", "force", "--redundant", "Rx(1)")
    assert refused.status == 2 and "primary system is a mechanism" in refused.err
