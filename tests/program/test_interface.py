"""The public API as editors, type checkers and readers meet it, and the commands as a thin layer over it."""

import ast
import graphlib
import inspect
import os
import pickle
import re
import subprocess
import sys
import traceback
from pathlib import Path

import pytest

import symstat
from symstat.errors import InputError

PACKAGE = Path(symstat.__file__).parent
PUBLIC = {name: getattr(symstat, name) for name in symstat.__all__}
BELOW_THE_API = ("symstat.core.text", "symstat.core.errors", "symstat.core.limits", "symstat.report.writer")


def tree(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def imported(path):
    """The dotted name of all that a file imports, in functions and for type checkers too."""
    for node in ast.walk(tree(path)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def callables():
    """Every public function, method and property, by name."""
    for name, item in PUBLIC.items():
        if not inspect.isclass(item):
            yield name, item
        elif not issubclass(item, tuple | Exception):
            members = inspect.getmembers(item, lambda m: inspect.isfunction(getattr(m, "fget", m)))
            yield from ((f"{name}.{key}", getattr(m, "fget", m)) for key, m in members if key[0] != "_")


def test_a_type_checker_imports_what_run_time_does():
    names = [name.rpartition(".") for name in imported(PACKAGE / "__init__.py")]
    homes = {name: module for module, _, name in names if module.startswith(("symstat.api", "symstat.err"))}
    assert homes.keys() == PUBLIC.keys() and set(dir(symstat)) == {*PUBLIC, "__version__"}
    assert all(getattr(sys.modules[module], name) is PUBLIC[name] for name, module in homes.items())


def test_importing_the_package_loads_no_library():
    program = "import symstat, sys; print(*{'sympy', 'numpy'} & set(sys.modules), symstat.InputError)"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=PACKAGE.parent)
    assert run.stdout == "<class 'symstat.errors.InputError'>\n"


def test_every_argument_is_documented():
    for name, function in [*callables(), ("Model", symstat.Model), ("Net", symstat.Net)]:
        words = set(re.findall(r"\w+", function.__doc__ or ""))
        assert words and words | {"self"} >= inspect.signature(function).parameters.keys(), name


def test_every_class_that_is_returned_is_exported():
    foreign = {"None", "Any", "Array", "Expr", "Symbol", "Eq", "ImmutableMatrix"}
    for name, function in callables():
        classes = re.findall(r"\b[A-Z]\w+", inspect.signature(function).return_annotation)
        assert set(classes) <= PUBLIC.keys() | foreign, name


def test_errors_have_their_public_name_and_keep_their_fields():
    with pytest.raises(InputError) as caught:
        symstat.Model(nodes={"A": [0, 0]}, members=[])
    assert traceback.format_exception_only(caught.value)[0].startswith("symstat.errors.InputError: members: ")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.place, copy.cause, copy.advice) == ("members", "a model needs at least one member.", "")


@pytest.mark.parametrize("path", sorted(PACKAGE.glob("cli/*.py")), ids=lambda path: path.name)
def test_a_command_uses_only_public_members(path):
    for name in imported(path):
        if name.startswith("symstat.") and name != "symstat.__version__":
            assert name.startswith(("symstat.api.", "symstat.cli.", *BELOW_THE_API)) and "._" not in name
    for node in ast.walk(tree(path)):
        if isinstance(node, ast.Attribute) and re.match("_[^_]", node.attr):
            assert ast.unparse(node.value) in ("self", "super()"), ast.unparse(node)


def test_the_api_has_no_circle_of_imports():
    graph = {
        path.stem: {name.split(".")[2] for name in imported(path) if name.startswith("symstat.api.")}
        for path in PACKAGE.glob("api/*.py")
    }
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("solution") < order.index("model") < order.index("design")


PROGRAM = """\
from pathlib import Path
from typing import assert_type

import symstat
from symstat import Model, SymstatError, load

model = assert_type(load(Path("portal.toml")).set({"h": "L/2", "H": 0}, q=1.5), Model)
solution = assert_type(model.solve("cross", order="B,C"), symstat.Solution)
assert_type(solution.value("M(B,A)", L=4), float | None)
assert_type(solution.extremes("moment", "B", "C")[0].at, float)
assert_type(solution.short("M(B,A)"), symstat.ShortForms)
assert_type(solution.kernel("M(B,A)", gaps=True).derivative("L"), symstat.Kernel)
assert_type(solution.to_text(working=True), str)
assert_type(model.buckle().factors, list[float] | None)
assert_type(model.buckle().effective_lengths()["A", "B"], symstat.EffectiveLength)
assert_type(model.check(), symstat.Check)
assert_type(model.influence("Ry(A)", [1, 2], axles=[10, "P"]).worst()[1], symstat.Worst)
assert_type(symstat.kernel(model, ["M(B,A)", "ux(B)"]), symstat.Kernel)
assert_type(symstat.sweep(solution, "ux(B)", over="h=3:5"), symstat.Sweep)
assert_type(symstat.chart("strut.alpha", x=("a/l", [0, 1])), symstat.Chart)
assert_type(symstat.formula("strut.alpha", a=2), symstat.CatalogueFormula)
assert_type(symstat.verify("claims.toml")["Prop"], symstat.Verdict)
assert_type(symstat.load_net("net.toml").solve(), symstat.NetSolution)
assert_type(SymstatError().advice, str)
load(3)  # arg-type
model.solve(metod="cross")  # call-arg
model.buckle(modes="3")  # arg-type
solution.kernel("M(B,A)", digits="many")  # arg-type
solution.reports("portal.pdf")  # attr-defined
symstat.lod("portal.toml")  # attr-defined
"""

# Only the modules that hold public names are read, which takes seconds where all would take a minute.
SETTINGS = """\
[mypy]
follow_imports = skip
no_site_packages = True
ignore_missing_imports = True
[mypy-symstat,symstat.api.*,symstat.errors,symstat.core,symstat.core.errors,symstat.core.limits,{homes}]
follow_imports = silent
"""


def test_a_type_checker_sees_the_real_types(tmp_path):
    pytest.importorskip("mypy")
    homes = ",".join(sorted({item.__module__ for item in PUBLIC.values()} - {"symstat.errors"}))
    (tmp_path / "mypy.ini").write_text(SETTINGS.format(homes=homes))
    (tmp_path / "user.py").write_text(PROGRAM)
    environment = {**os.environ, "MYPYPATH": str(PACKAGE.parent)}
    command = [sys.executable, "-m", "mypy", "--cache-dir", os.devnull, "user.py"]
    run = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=environment)
    found = re.findall(r"^user.py:(\d+): error: .*\[(.*)\]$", run.stdout, re.MULTILINE)
    marks = [(str(number), line.partition("# ")[2]) for number, line in enumerate(PROGRAM.splitlines(), 1)]
    assert found == [mark for mark in marks if mark[1]], run.stdout + run.stderr
