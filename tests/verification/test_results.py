"""Claims against results in stages, results that rest on an order, and results that cannot be had."""

import pytest

import symstat
from symstat import verify_formula
from symstat.core.errors import InputError


def span(supports=None, **tables):
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI"}],
        supports=supports or {"A": "pinned", "B": "roller"},
        loads=[{"member": ["A", "B"], "at": "a", "Fy": "-P"}],
        **tables,
    )


@pytest.fixture(scope="module")
def storeys(cases, tmp_path_factory):
    """Verdicts on a frame with a symbol for each of 15 members. Its truths are those of equilibrium."""
    feet = 'rename = { R_0 = "Rx(n00)", R_1 = "Rx(n01)", M_0 = "M(n00,n10)", M_1 = "M(n10,n00)" }'
    claims = {
        "shear": 'quantity = "Rx(n00) + Rx(n01) + Rx(n02)"\nlatex = "-H"',
        "other feet": f'quantity = "Rx(n02)"\nlatex = "-H - R_0 - R_1"\n{feet}',
        "line": f'quantity = "moment(n00,n10,x)"\nlatex = "-M_0 + (M_0 + M_1) x/h"\n{feet}',
        "slip": f'quantity = "Rx(n02)"\nlatex = "-H - R_0 - R_1 (1 + 10^(-40))"\n{feet}',
        "guess": 'quantity = "M(n00,n10)"\nlatex = "H h/6"',
        "number": 'quantity = "Rx(n00) + Rx(n01) + Rx(n02)"\nvalue = "-10.00"',
    }
    model = (cases / "inclined" / "storeys-each.toml").as_posix()
    path = tmp_path_factory.mktemp("claims") / "claims.toml"
    path.write_text("".join(f'[[claims]]\nname = "{k}"\nmodel = "{model}"\n{v}\n' for k, v in claims.items()))
    return symstat.verify(path)


def test_a_result_in_stages_accepts_and_refutes(storeys, tmp_path):
    assert all(storeys[name].passed for name in ("shear", "other feet", "line", "number"))
    assert storeys["slip"].verdict == storeys["guess"].verdict == "refuted"
    assert "in stages" in storeys["shear"].explanation[0] and len(storeys["guess"].derived) < 400
    storeys.report(tmp_path / "errata.html")
    assert "Staged" not in (tmp_path / "errata.html").read_text()


def test_a_number_in_stages_is_judged_to_any_digits(cases):
    arch = {"model": cases / "inclined" / "arch-polygon.toml", "quantity": "Ry(n0) + Ry(n10)"}
    assert verify_formula("50", **arch).passed
    assert verify_formula("50 + 10^{-30}", **arch).verdict == "refuted"


def test_an_order_from_the_values_bounds_the_verdict():
    keys = {"model": span(values={"L": 4, "a": 3, "P": 1}), "quantity": "moment(A,B,L/2)"}
    past = verify_formula("P (L - a)/2", **keys)
    assert (
        past.verdict == "proved" and "only where" in past.explanation[0] and "L/2 < a" in past.explanation[0]
    )
    example = verify_formula("P a/2", **keys).counterexample
    assert 2 * example["a"] > example["L"]
    assert verify_formula("P a/2", values={"a": 1}, **keys).verdict == "proved"


@pytest.mark.parametrize(
    "keys", [{"assume": "a < L/2"}, {"range": {"a": [0, "L/2"]}}, {"range": {"a/L": [0, 0.4]}}]
)
def test_a_claims_order_reaches_the_solver_and_overrules_the_values(keys):
    verdict = verify_formula("P a/2", model=span(values={"L": 4, "a": 3}), quantity="moment(A,B,L/2)", **keys)
    assert verdict.verdict == "proved" and not verdict.explanation


@pytest.mark.parametrize("bounds", [["L/2", "L/2"], ["L", "L/2"], [2, 1]])
def test_an_empty_range_says_so(bounds):
    with pytest.raises(InputError, match="range is empty"):
        verify_formula("P/2", model=span(), quantity="Ry(B)", range={"a": bounds}, tolerance="1%")


def test_a_claim_that_cannot_be_derived_does_not_stop_the_others(cli, tmp_path):
    text = 'members = [{ nodes = ["A", "B"], EI = "EI" }]\nnodes = { A = [0, 0], B = ["L", 0] }\n'
    text += 'loads = [{ member = ["A", "B"], at = "a", Fy = "-P" }]\n'
    (tmp_path / "beam.toml").write_text(text + 'supports = { A = "pinned", B = "roller" }')
    (tmp_path / "loose.toml").write_text(text + 'supports = { A = "pinned" }')
    asked = [("beam", "moment(A,B,L/2)"), ("loose", "Ry(A)"), ("beam", "factor"), ("beam", "Ry(B)")]
    claims = (
        f'[[claims]]\nmodel = "{name}.toml"\nquantity = "{what}"\nlatex = "P a/L"\n' for name, what in asked
    )
    (tmp_path / "claims.toml").write_text("".join(claims))
    run = cli("verify", tmp_path / "claims.toml", "--json", "--report", tmp_path / "errata.html")
    assert run.status == 1 and [c["verdict"] for c in run.json["claims"]] == ["undecided"] * 3 + ["proved"]
    assert "assume" in run.json["claims"][0]["explanation"][0]


def test_what_the_settings_wipe_out_is_named():
    keys = {"model": span(), "quantity": "Ry(A)"}
    assert "Both sides vanish" in verify_formula("7 P a", set={"P": 0}, **keys).explanation[0]
    assert "Both sides vanish" in verify_formula("0", set={"P": 0}, **keys).explanation[0]
    partly = verify_formula("P + 7 P a", set={"a": 0}, **keys)
    assert partly.verdict == "proved" and "7*P*a vanishes" in partly.explanation[0]


def test_one_family_must_be_the_lowest_at_every_stiffness():
    """A column with a spring at mid-height buckles in two half-waves only above a threshold."""
    column = symstat.Model(
        nodes={"A": [0, 0], "B": [0, "L"], "C": [0, "2*L"]},
        members=[{"nodes": ["A", "B"], "EI": "EI"}, {"nodes": ["B", "C"], "EI": "EI"}],
        supports={"A": "pinned", "B": {"ux": "10^7*k"}, "C": {"ux": "fixed"}},
        loads=[{"node": "C", "Fy": "-P"}],
    )
    keys = {"model": column, "quantity": "factor"}
    assert verify_formula(r"\sin u = 0", **keys).verdict == "refuted"
    assert verify_formula(r"\sin u = 0", assume="2*pi^2*EI/L^3 < 10^7*k", **keys).verdict == "proved"
    assert verify_formula(r"\sin u = 0", assume="1.99*pi^2*EI/L^3 < 10^7*k", **keys).verdict == "refuted"


def test_a_stepped_column_has_two_angles():
    column = symstat.Model(
        nodes={"A": [0, 0], "B": [0, "a"], "C": [0, "a + b"]},
        members=[{"nodes": ["A", "B"], "EI": "EI_1"}, {"nodes": ["B", "C"], "EI": "EI_2"}],
        supports={"A": "fixed"},
        loads=[{"node": "C", "Fy": "-P"}],
    )
    keys = {"model": column, "quantity": "equation", "rename": {"k_1": "sqrt(P/EI_1)", "k_2": "sqrt(P/EI_2)"}}
    assert verify_formula(r"\tan(k_1 a) \tan(k_2 b) = k_2/k_1", **keys).verdict == "proved"
    assert verify_formula(r"\tan(k_1 a) \tan(k_2 b) = k_1/k_2", **keys).verdict == "refuted"


@pytest.mark.parametrize(
    ("latex", "quantity", "holds"),
    [
        ("0", "M(n0,n1)", True),
        ("65", "-M(n65,n66)", True),
        ("65 + 10^{-5}", "-M(n65,n66)", False),
        ("x", "moment(n0,n1,x)", True),
        ("1.001 x", "moment(n0,n1,x)", False),
    ],
)
def test_the_noise_of_floating_point_refutes_nothing(latex, quantity, holds):
    beam = symstat.Model(
        nodes={f"n{i}": [i, 0] for i in range(131)},
        members=[{"nodes": [f"n{i}", f"n{i + 1}"], "EI": 1000} for i in range(130)],
        supports={"n0": "pinned", "n130": "roller"},
        loads=[{"node": "n65", "Fy": -2}],
    )
    assert verify_formula(latex, model=beam, quantity=quantity).passed == holds


def test_a_number_of_the_model_is_not_rounded():
    """If the position 1.1 were taken as rounded, its interval would cover the wrong slope."""
    cantilever = symstat.Model(
        nodes={"A": [0, 0], "B": [3.2, 1.7]},
        members=[{"nodes": ["A", "B"], "EI": "EI"}],
        supports={"A": "fixed"},
        loads=[{"member": ["A", "B"], "at": 1.1, "Fy": "-P"}],
    )
    keys = {"model": cantilever, "quantity": "moment(A,B,x)"}
    assert verify_formula(r"-0.883 P \langle 1.1 - x \rangle", **keys).verdict == "agrees"
    assert verify_formula(r"-0.884 P \langle 1.1 - x \rangle", **keys).verdict == "refuted"
    assert verify_formula(r"-0.883 P [1.1 - x]", **keys).verdict == "unreadable"
