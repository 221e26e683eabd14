"""Claims files, also as people save them, the command and the errata sheet."""

import shutil
import subprocess
import sys

import pytest

import symstat

PROPPED = """
members = [{ nodes = ["A", "B"], EI = "EI" }]
loads = [{ member = ["A", "B"], qy = "-q", case = "dead" }, { node = "B", M = "M", case = "couple" }]
nodes = { A = [0, 0], B = ["L", 0] }
supports = { A = "fixed", B = "roller" }
values = { q = 12, L = 5, M = 0 }
"""
ON_PROPPED = 'model = "propped.toml"\nquantity = "M(A,B)"\ncase = "dead"\n'
CLAIMS = rf"""
[[claims]]
name = "Jednostrano upeta greda, Šamec & Čališev 100%"
{ON_PROPPED}latex = '\frac{{q L^2}}{{8}}'

[[claims]]
formula = "strut.alpha"
latex = '\frac{{2\ell}}{{2\ell + a}}'
rename = {{ '\ell' = "l" }}

[[claims]]
equals = '\frac{{(l-a)^2}}{{l}}'
latex = 'l - 2a + a²/l'

[[claims]]
{ON_PROPPED}value = "37.5"

[[claims]]
{ON_PROPPED}latex = 'M_{{AB}} = \frac{{q \ell}}{{8}}'
rename = {{ '\ell' = "L" }}
expect = "Refuted"
"""
VERDICTS = ["proved", "proved", "proved", "agrees", "refuted"]


@pytest.fixture
def claims(tmp_path):
    (tmp_path / "propped.toml").write_text(PROPPED)

    def write(content, name="claims.toml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def verdicts(run):
    return [claim["verdict"] for claim in run.json["claims"]]


def test_a_file_in_json(cli, claims):
    run = cli("verify", claims(CLAIMS), "--json")
    assert run.status == 0 and verdicts(run) == VERDICTS
    first = run.json["claims"][0]
    assert (first["read_as"], first["derived"]) == ("q*L**2/8", "L**2*q/8")
    assert r"\ell^{2}" in run.json["claims"][4]["correction"]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("²", "^2").encode("cp1250"),
        lambda text: text.replace('"strut.alpha"', "“strut.alpha”").replace("l - 2a", "l − 2·a").encode(),
        lambda text: text.replace('"37.5"', '"37,5 kNm"').encode(),
        lambda text: text.replace('"37.5"', "37.50").encode(),
    ],
)
def test_files_as_people_save_them(cli, claims, save):
    run = cli("verify", claims(save(CLAIMS)), "--json")
    assert verdicts(run) == VERDICTS
    assert "Šamec & Čališev" in run.json["claims"][0]["name"]


def test_an_unreadable_claim_does_not_stop_the_others(cli, claims):
    broken = (
        f'[[claims]]\n{ON_PROPPED}latex = "\\frac{{qL^2}}{{8}}"\n[[claims]]\n{ON_PROPPED}latex = "qL/2L"\n'
    )
    run = cli("verify", claims(broken + CLAIMS), "--json")
    assert run.status == 1 and verdicts(run) == ["unreadable", "unreadable", *VERDICTS]
    assert "single quotes" in run.json["claims"][0]["explanation"][0]


def test_a_misprint_that_holds_after_all_fails(cli, claims):
    run = cli("verify", claims("[[claims]]\nequals = 'a + a'\nlatex = '2a'\nexpect = 'refuted'"))
    assert run.status == 1 and "proved, but expected refuted" in run.out


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ('value = "37.50"', "agrees"),
        ('value = "38"', "agrees"),
        ('value = "37.4"', "refuted"),
        ('value = "3.75e1"', "agrees"),
        ('value = "37.8"\ntolerance = "1%"', "agrees"),
        ('value = "37.9"\ntolerance = "1 %"', "refuted"),
        ('value = "37.9"\ntolerance = 0.5', "agrees"),
        ('value = "12.5"\nvalues = { q = 4 }', "agrees"),
        ('value = "0.125"\nset = { q = 1, L = 1 }', "agrees"),
        ('value = "1,500"', "unreadable"),
        ("latex = '38'", "refuted"),
        ("latex = 'q L^2/8'\nset = { L = '2*h' }", "proved"),
        ("latex = 'q h^2/2'\nset = { L = '2*h' }", "proved"),
    ],
)
def test_values_tolerances_and_settings(claims, keys, verdict):
    assert symstat.verify(claims(f"[[claims]]\n{ON_PROPPED}{keys}"))[0].verdict == verdict


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("[[claims]]\nlatx = 'a'", "line 2, claims #1, latx: unknown key 'latx'. Did you mean 'latex'?"),
        ("[[claims]]\nequals = 'a'", "either latex"),
        ("[[claims]]\nlatex = 'a'\nequals = 'a'\nformula = 'strut.alpha'", "one thing"),
        ("[[claims]]\nlatex = 'a'\nformula = 'strut.alfa'", "Did you mean 'strut.alpha'?"),
        ("[[claims]]\nlatex = 'a'\nmodel = 'none.toml'\nquantity = 'M(A,B)'", "none.toml: cannot be read"),
        ("[[claims]]\nlatex = 'a'\nmodel = 'propped.toml'\nquantity = 'M(A,C)'", "no node 'C'"),
        (f"[[claims]]\nlatex = 'a'\n{ON_PROPPED}rename = {{ a = 'l' }}", "no symbol 'l'. Did you mean 'L'?"),
        (f"[[claims]]\nlatex = 'q'\n{ON_PROPPED}values = {{ l = 1 }}", "no symbol 'l'"),
        (f"[[claims]]\nlatex = 'q'\n{ON_PROPPED}set = {{ l = 1 }}", "no symbol 'l'"),
        (f"[[claims]]\nlatex = 'q'\n{ON_PROPPED}tolerance = '1,5%'", "comma"),
        (f"[[claims]]\nlatex = 'q'\n{ON_PROPPED}range = {{ L = [1,5, 2] }}", "decimal mark"),
        (f"[[claims]]\nlatex = 'q'\n{ON_PROPPED}assume = ['L < 1', 'L > 2']", "assumptions"),
        ('[[claims]]\nequals = "a"\nlatex = "\\sqrt{a^2}"', "single quotes"),
        ("claims = []", "no claim"),
        (PROPPED, "this is a model"),
    ],
)
def test_a_fault_of_the_file_names_its_place(cli, claims, content, said):
    run = cli("verify", claims(content))
    assert run.status == 2 and run.out == ""
    assert "claims.toml" in run.err and said in run.err


def test_one_formula(cli, claims):
    assert cli("verify", "--against", "strut.chi", r"-\frac{l+a}{l}").status == 0
    model = ("--model", claims("").with_name("propped.toml"), "--quantity", "M(A,B)", "--set", "M=0")
    run = cli("verify", *model, r"\frac{p\ell^2}{12}", "--rename", "p=q", "--rename", r"\ell=L")
    assert run.status == 1 and "read as: q*L^2/12" in run.out and "constant factor" in run.out
    near = cli("verify", "--equals", r"\sin u", "u", "--range", "u=0:0.2", "--tolerance", "1%", "--json")
    assert verdicts(near) == ["approximate"]
    assert cli("verify", claims(CLAIMS), "--set", "q=1").status == 2
    assert "--against" in cli("verify", r"\frac{qL^2}{8}").err


def test_the_python_interface(claims):
    verification = symstat.verify(claims(CLAIMS))
    assert verification and len(verification) == 5
    assert verification["Claim 5"].causes == ["power", "dimension"]
    assert "<math" in verification._repr_html_()
    assert not symstat.verify_formula("a", equals="b")


def test_one_errata_sheet_for_several_files(cli, claims, tmp_path):
    hostile = claims(
        "title = '<b>Other</b>'\n[[claims]]\nequals = 'a'\nlatex = '\\input{secret}<script>'", "b.toml"
    )
    assert cli("verify", claims(CLAIMS), hostile, "--report", tmp_path / "errata.html").status == 1
    page = (tmp_path / "errata.html").read_text()
    assert "6 claims" in page and "Other" in page and "<script>" not in page and "<b>Other" not in page
    if not shutil.which("pdflatex") or not shutil.which("pdftotext"):
        pytest.skip("needs TeX and poppler")
    assert cli("verify", claims(CLAIMS), hostile, "--report", tmp_path / "errata.pdf").status == 1
    text = subprocess.run(["pdftotext", tmp_path / "errata.pdf", "-"], capture_output=True, text=True).stdout
    assert "It should read" in text and "wrong power" in text and "input{secret}" in text


def test_pint_is_imported_only_for_a_unit():
    script = "import sys, symstat; symstat.verify_formula('2a = a + a'); assert 'pint' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
