"""Exported code is compiled and run, and must give what the kernel gives."""

import csv
import ctypes
import io
import math
import re
import runpy
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import symstat
from symstat.api.request import Request
from symstat.kernels.compiler.program import Instruction, Program
from symstat.kernels.export import c as export_c
from symstat.kernels.export.c_names import function_name
from symstat.kernels.export.routine import routine
from symstat.kernels.export.spelling import identifiers
from tests.kernels.models import CASES, fixed_beam, portal, propped

NEEDS_C = pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")


def in_python(folder, source, quantities):
    symstat.export(source, quantities, path=folder / "made.py")
    function = runpy.run_path(str(folder / "made.py"))["evaluate"]
    names = identifiers(symstat.kernel(source, quantities).symbols)

    def run(*numbers):
        try:
            return function(**dict(zip(names, numbers, strict=True)))
        except ValueError:
            return math.nan

    return run


def in_c(folder, source, quantities):
    symstat.export(source, quantities, path=folder / "made.c")
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, "made.c", "-o", "made.so", "-lm"], cwd=folder, check=True)
    function = ctypes.CDLL(str(folder / "made.so")).evaluate

    def run(*numbers):
        if not isinstance(quantities, list):
            function.restype = ctypes.c_double
            return function(*map(ctypes.c_double, numbers))
        results = (ctypes.c_double * len(quantities))()
        assert function(*map(ctypes.c_double, numbers), results) == math.isnan(results[0])
        return list(results)

    return run


def in_sheet(folder, source, quantities):
    """A spreadsheet's arithmetic is Python's, once its functions are given."""
    text = symstat.export(source, quantities, language="sheet")
    cells = [row[1] for row in csv.reader(io.StringIO(text))]
    assert max(map(len, cells)) < 8192
    functions = {
        "IF": np.where,
        "AND": lambda *a: all(a),
        "NA": lambda: np.nan,
        "MIN": min,
        "MAX": max,
        "LN": np.log,
    }
    functions |= {name.upper(): getattr(np, name) for name in ("abs", "sin", "cos", "sqrt")}

    def run(*numbers):
        known = dict(enumerate(map(np.float64, numbers), 1))

        def cell(row):
            if row not in known:
                code = re.sub(r"B([0-9]+)", r"cell(\1)", cells[row - 1].removeprefix("="))
                known[row] = eval(code, {**functions, "cell": cell})  # noqa: S307
            return known[row]

        with np.errstate(all="ignore"):
            count = len(quantities) if isinstance(quantities, list) else 1
            return np.squeeze([cell(len(numbers) + 1 + row) for row in range(count)])

    return run


def check(run, kernel, designs):
    for design in designs:
        expected = kernel(dict(zip(kernel.symbols, design, strict=True)))
        np.testing.assert_allclose(run(*design), expected, rtol=2e-12)


FORMULAS = {
    "portal": (
        portal,
        ["M(B,A)", "ux(B)"],
        [(3, 2, -10, 6, 4, 12), (3, 2, 10, -6, 4, 12), (3, 0, 1, 6, 4, 1)],
    ),
    "pieces": (propped, "shear(A,B,x)", [(6, 5, 2, 1), (6, 5, 2, 3), (6, 5, 2, 7), (6, 5, 7, 1)]),
    "series": (lambda: "stability.s", None, [(0,), (1e-6,), (1.9,), (2.1,), (5,), (-1,)]),
    "haunch": (lambda: fixed_beam("EI*(1 + n*x/L)^3"), "M(A,B)", [(6, n, 10) for n in (0, 1e-5, 0.3, 4)]),
    "names": (lambda: propped("lambda*double", "γ*v1", "M_PI", "E*I*č*sin_"), "rot(B)", [range(9, 0, -1)]),
}


@pytest.mark.parametrize("case", FORMULAS)
@pytest.mark.parametrize("target", [in_python, pytest.param(in_c, marks=NEEDS_C), in_sheet])
def test_formulas(tmp_path, target, case):
    source, quantities, designs = FORMULAS[case]
    kernel = symstat.kernel(source(), quantities, gaps=True)
    check(target(tmp_path, source(), quantities), kernel, designs)


@pytest.mark.parametrize(
    ("name", "quantity", "designs"),
    [
        ("alignment.braced", "pi/u", [(0, 0), (0.1, 0.3), (1, 50), (-1, 1)]),
        ("mid_spring.coefficient", None, [(0,), (0.5,), (1,), (2,)]),
        ("euler.fixed_pinned.equation", None, [()]),
        ("flexural_torsional.cubic", None, [(1, 2, 0.7, 0.2, 0.3), (1, 0.5, 0.5, 0, 0), (1, 2, 3, 0, 0)]),
    ],
)
@pytest.mark.parametrize("target", [in_python, pytest.param(in_c, marks=NEEDS_C)])
def test_roots(tmp_path, target, name, quantity, designs):
    check(target(tmp_path, name, quantity), symstat.kernel(name, quantity, gaps=True), designs)


def test_python_has_the_values_as_defaults_and_says_what_is_wrong(cli, tmp_path):
    made = tmp_path / "portal.py"
    cli(
        "export",
        CASES / "portal.toml",
        "--get",
        "M(B,A)",
        "--set",
        "h=L/2",
        "--name",
        "corner",
        "--output",
        made,
    )
    corner = runpy.run_path(str(made))["corner"]
    assert corner() == pytest.approx(portal().value("M(B,A)", h=3))
    with pytest.raises(ValueError, match="L must not be negative"):
        corner(L=-1)


@pytest.mark.parametrize("target", [in_python, pytest.param(in_c, marks=NEEDS_C), in_sheet])
def test_text_stays_text(tmp_path, target):
    model = symstat.Model(
        title='=1+1 */ """ \\\n raise SystemExit ??/ Čvor /*',
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": 1}],
        supports={"A": "fixed"},
        loads=[{"node": "B", "Fy": -1}],
    )
    assert target(tmp_path, model, "-M(A,B)")(3) == -3
    rows = csv.reader(io.StringIO(symstat.export(model, "-M(A,B)", language="sheet")))
    assert not any(row[0].startswith(tuple("=+-@")) for row in rows)


@NEEDS_C
@pytest.mark.parametrize("flags", [[], ["-D_GNU_SOURCE"], ["-std=c99", "-pedantic"]])
def test_every_name_of_the_c_library_compiles(flags):
    def cc(code, *options):
        done = subprocess.run(
            ["cc", *flags, *options, "-xc", "-"], input=code, text=True, capture_output=True
        )
        assert not done.stderr, done.stderr[:2000]
        return done.stdout

    headers = ("math", "stdlib", "stdio", "string", "ctype", "fenv", "wchar", "wctype", "strings")
    text = cc("".join(f"#include <{header}.h>\n" for header in headers), "-E", "-dD", "-P")
    words = {"gamma", "erf", "round", "y0", "j1", "cexp", "fork", *re.findall(r"\b[A-Za-z]\w*", text)}
    made = routine(Request("stability.s", None, None).resolve()[1], "f")
    made = replace(made, program=Program((Instruction("input", (), 0),), (0,)), tests=[])
    names = {identifiers([word])[0] for word in words}
    functions = {function_name(name): replace(made, name=name, inputs=[name]) for name in names}
    assert len(functions) > 500
    cc("".join(map(export_c.write, functions.values())), "-Wall", "-fsyntax-only")


@pytest.mark.parametrize("name", ["gamma", "y0", "round", "sqrt", "abs", "map", "math", "NAN", "isfinite"])
def test_a_library_name_for_the_function_and_a_symbol(tmp_path, name):
    source = symstat.formula("stability.s", u="j1*erf*y0*gamma")
    code = symstat.export(source, name=name, path=tmp_path / "made.py")
    called, arguments = re.search(r"def (\w+)\(\*, (.*)\)", code).groups()
    assert called.rstrip("_") == name
    function = runpy.run_path(str(tmp_path / "made.py"))[called]
    assert function(**dict.fromkeys(arguments.split(", "), 1)) == pytest.approx(3.8648827015)
    if shutil.which("cc"):
        assert f"double {name}_(" in symstat.export(source, name=name, path=tmp_path / "made.c")
        subprocess.run(
            ["cc", "-Werror", "-shared", "-fPIC", "made.c", "-o", "made.so", "-lm"], cwd=tmp_path, check=True
        )
        function = ctypes.CDLL(str(tmp_path / "made.so"))[name + "_"]
        function.restype = ctypes.c_double
        assert function(*[ctypes.c_double(1)] * 4) == pytest.approx(3.8648827015)


def test_names_are_distinct_and_legal():
    names = identifiers(["lambda", "λ", "Δ", "č", "c", "int", "v2", "1", "Ж", "sqrt"])
    assert names == ["lambda_", "lambda__", "Delta", "c", "c_", "int_", "v2_", "s1", "u416", "sqrt_"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["alignment.sway", "--language", "sheet"], "cannot find the root"),
        ([CASES / "portal-buckling.toml", "--get", "factor"], "no closed form to export"),
        (["strut.alpha", "--output", "alpha.f90"], "must end in .py, .c or .csv"),
        (["strut.alpha", "--language", "pyton"], "Did you mean 'python'"),
        (["strut.alpha", "--set", "l=-1"], "l must be positive"),
        (["strut.alfa"], "Did you mean 'strut.alpha'"),
        ([CASES / "portal.toml"], "Name a quantity"),
    ],
)
def test_refusals(cli, arguments, message):
    result = cli("export", *arguments)
    assert result.status == 2 and message in result.err
