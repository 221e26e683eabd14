"""Expressions and model files: what is read, and the message for what is not."""

import contextlib
import random

import pytest
import sympy

import symstat
from symstat import InputError
from symstat.core.errors import SymstatWarning
from symstat.core.text.expression import parse
from symstat.core.text.plain import plain

a, b, L, EI = sympy.symbols("a b L EI")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1 + 1e-5", sympy.Rational(10001, 100000)),
        ("2L", 2 * L),
        ("3 EI/L²", 3 * EI / L**2),
        ("2EI", 2 * EI),
        ("−a·b⁻¹", -a / b),
        ("-a^2", -(a**2)),
        ("2^3^2", 512),
        ("a/b/2", a / (2 * b)),
        ("2(a + b)(a - b)", 2 * (a + b) * (a - b)),
        ("√(a² + b²)", sympy.sqrt(a**2 + b**2)),
        ("L*cos(π/6)", sympy.sqrt(3) * L / 2),
        ("EI₁", sympy.Symbol("EI_1")),
        ("lambda*Č", sympy.Symbol("lambda") * sympy.Symbol("Č")),
    ],
)
def test_expressions(text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,5", "comma is ambiguous"),
        ("1 000", "operator is missing"),
        ("a/2b", "ambiguous"),
        ("2½", "sum or a product"),
        ("sinn(a)", "Did you mean 'sin'"),
        ("(a + b", "missing"),
        ("a +", "ends where"),
        ("1/(a - a)", "divides by zero"),
        ("sqrt(-1)", "not a real number"),
        (r"\frac{a}{b}", "not LaTeX"),
        ("9^9^9", "limit"),
        ("((a + b)^99)^99", "limit"),
        ("exp(exp(exp(9)))", "limit"),
        ("12^0.123456789", "limit"),
        ("(-1)^(1e9 + x)", "positive base"),
        ("acosh(cot(log((1e999 + 1e-9)/1e999)))", "not a real number"),
        ("1e99999999", "limit"),
        ("(" * 500 + "a" + ")" * 500, "nested"),
        ("__import__('os').getcwd()", "no meaning"),
    ],
)
def test_bad_expressions(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


PIECES = [
    *"ab x+-*/^()., 0129²−·√½<=e_",
    "**",
    "sqrt(",
    "exp(",
    "log(",
    "tan(",
    "acos(",
    "pi",
    "1e9",
    "Piecewise((",
]


def fuzz(seed, count):
    chance, read = random.Random(seed), 0
    for _ in range(count):
        text = "".join(chance.choices(PIECES, k=chance.randint(1, 9)))
        try:
            expr = parse(text)
        except InputError:
            continue
        read += 1
        assert not expr.has(sympy.zoo, sympy.nan, sympy.I), text
        assert sympy.expand(parse(plain(expr)) - expr) == 0, text
    return read


def test_random_text_is_refused_or_read_and_printed_back():
    assert fuzz(0, 3000) > 100


@pytest.fixture
def portal(cases):
    return (cases / "portal.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('EI = "EI_b"', 'El = "EI_b"', "line 5, members #2, El: unknown key 'El'. Did you mean 'EI'?"),
        ('["D", "C"]', '["D", "Z"]', "line 6, members #3, nodes #2: there is no node 'Z'"),
        ('C = ["L", "h"]', 'C = [0, "h"]', "line 5, members #2: member B-C has zero length"),
        ('qy = "-q"', 'at = "2*L", Fy = "q"', "line 11, loads #2: the load at 2*L is off member B-C"),
        (
            'qy = "-q"',
            'qy = "q", from = "L/2", to = "L/3"',
            "line 11, loads #2: the load ends before it starts",
        ),
        ('"-q"', '"-q*"', "line 11, loads #2, qy: cannot read '-q*'"),
        ('qy = "-q"', "Fy = 1", "needs at"),
        ('qy = "-q"', "qy = 1, at = 2", "does not belong"),
        ('qy = "-q"', "T = 20", "needs alpha_t"),
        ('Fx = "H"', "ux = 1", "only where a support holds it"),
        ('member = ["B", "C"]', 'member = ["A", "C"]', "no member between A and C"),
        ('D = "fixed"', 'D = "fixd"', "line 22, supports, D: unknown choice 'fixd'. Did you mean 'fixed'?"),
        ('D = "fixed"', 'D = { ux = "fixd" }', 'expected "fixed", "free" or a spring'),
        ("EI_b = 45000", "EI_B = 45000", "there is no symbol 'EI_B'. Did you mean 'EI_b'?"),
        ("h = 4", 'h = "1,5"', "comma is ambiguous"),
        ("h = 4", "h = 1,5", "Write decimals with a point"),
        ("h = 4", "h = -4", "h must not be negative"),
        ("h = 4", "h = nan", "not a finite number"),
        ("A = [0, 0]", "A = [1,5, 2]", "decimal mark"),
        ("A = [0, 0]", 'A = ["x", 0]', "x is reserved"),
        ("A = [0, 0]", "A = [0, 0]\nZ = [1, 1]", "no member reaches node Z"),
        ('EI = "EI_b"', "EI = EI_b", "needs quotes"),
        ('EI = "EI_b"', r'EI = "\frac{EI}{2}"', r"\frac has turned into a control character"),
        ('EI = "EI_b"', r'EI = "\alpha"', "single quotes"),
        ("title =", "format = 2\ntitle =", "reads format 1"),
    ],
)
def test_one_message_names_the_place_and_the_cause(cli, tmp_path, portal, old, new, message):
    assert old in portal
    (tmp_path / "m.toml").write_text(portal.replace(old, new))
    run = cli("solve", tmp_path / "m.toml")
    assert (run.status, run.out) == (2, "")
    assert message in run.err and run.err.count("\n") == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, portal, encoding, line_end):
    text = portal.replace("Fixed-base", "Čvrsti").replace('"B"', '"Čvor"').replace("\nB =", "\nČvor =")
    text = text.replace('A = "fixed"', 'A = "Fixed"').replace('"-q"', "“–q”").replace("\n", line_end)
    (tmp_path / "m.toml").write_bytes(text.encode(encoding))
    with (
        pytest.warns(SymstatWarning, match="Windows-1250")
        if encoding == "cp1250"
        else contextlib.nullcontext()
    ):
        model = symstat.load(tmp_path / "m.toml")
    assert model.title == "Čvrsti portal frame"
    assert model.solve().value("M(Čvor,A)") == pytest.approx(-81 / 7)


def test_cyrillic_is_told_from_latin(tmp_path, portal):
    (tmp_path / "m.toml").write_bytes(portal.replace("Fixed-base portal frame", "Оквир").encode("cp1251"))
    with pytest.warns(SymstatWarning, match="Windows-1251"):
        assert symstat.load(tmp_path / "m.toml").title == "Оквир"


def test_a_declared_code_page_is_used(tmp_path, portal):
    (tmp_path / "m.toml").write_bytes(("# encoding: cp1253\n" + portal.replace("EI_b", "β")).encode("cp1253"))
    assert "β" in symstat.load(tmp_path / "m.toml").symbols


def test_a_value_may_be_written_in_terms_of_others(tmp_path, portal):
    (tmp_path / "m.toml").write_text(portal.replace("EI_b = 45000", 'EI_b = "ratio*EI_c"\nratio = 2.25'))
    assert symstat.load(tmp_path / "m.toml").solve().value("M(B,A)") == pytest.approx(-81 / 7)
