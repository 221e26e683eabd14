"""Imports run one way, in the order of the table in docs/architecture.md."""

import ast
import re
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import symstat

ROOT = Path(__file__).parent.parent
TABLE = re.findall(
    r"^\| (`.*?`) \|", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"), re.MULTILINE
)
LAYERS = [name for row in TABLE for name in re.findall(r"`(\w+)`", row)]
DRAWING = {"matplotlib": {"report"}, "latex2mathml": {"report"}, "argparse": {"cli"}}
PEERS = {"Pynite", "anastruct", "compas", "compas_fd", "openseespy", "dask", "distributed"}


FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "symstat").rglob("*.py"))
}


@cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports():
    """Every (package, imported name, file) in the source, those in functions and for type checkers too."""
    for path in FILES.values():
        package = path.relative_to(ROOT / "symstat").parts[0].removesuffix(".py")
        for node in nodes(path):
            if isinstance(node, ast.Import):
                yield from ((package, alias.name, path) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                yield from ((package, f"{node.module}.{alias.name}", path) for alias in node.names)


def test_no_imports_run_in_a_circle():
    graph = {path: set() for path in FILES.values()}
    for _, name, path in imports():
        module = name if name in FILES else name.rpartition(".")[0]
        if module in FILES and name != "symstat.__version__":
            graph[path].add(FILES[module])
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)  # it raises on a circle


def test_no_two_classes_share_a_name():
    classes = (node for path in FILES.values() for node in nodes(path) if isinstance(node, ast.ClassDef))
    assert not [name for name, count in Counter(node.name for node in classes).items() if count > 1]


def test_few_lines_give_up_their_types():
    lines = (line for path in FILES.values() for line in path.read_text(encoding="utf-8").splitlines())
    assert sum(bool(re.search(r"\bAny\b", line)) for line in lines) <= 150


def test_no_package_imports_from_a_later_one():
    upward = [
        f"{path.relative_to(ROOT)} imports {module}"
        for package, module, path in imports()
        if module.startswith("symstat.") and not package.startswith("__") and module != "symstat.__version__"
        if LAYERS.index(module.split(".")[1]) > LAYERS.index(package)
    ]
    assert not upward


def test_libraries_stay_in_their_layer():
    for package, module, path in imports():
        library = module.split(".")[0]
        assert library not in PEERS and package in DRAWING.get(library, {package}), (
            f"{path} imports {library}"
        )


def test_no_text_is_sympified():
    for path in (ROOT / "symstat").rglob("*.py"):
        assert not re.search(r"\b(sympify|parse_expr)\(", path.read_text(encoding="utf-8")), path


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in symstat.__all__:
        assert getattr(symstat, name).__doc__ and re.search(rf"`(symstat\.)?{name}\b", manual), name
