"""What a release promises: its JSON for the worked files, its signatures and its flags.

Run in a checkout of a release, `python PATH/tests/release/record.py NAME` writes NAME.json beside this file.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import random
import sys
import tomllib
from pathlib import Path

from sympy import Float

WORDING = ("latex", "notes")
HERE = Path(__file__).resolve().parent

PORTAL, CASES = "tests/cases/portal.toml", "tests/cases/"
RUNS = [
    *(["solve", PORTAL, "--method", method] for method in ("stiffness", "force", "cross", "kani", "mcp")),
    *(["solve", PORTAL, "--method", method] for method in ("all", "second-order", "large-displacement")),
    ["solve", PORTAL, "--symmetry", "--extremes"],
    ["solve", PORTAL, "--get", "moment(B,C,x)", "--get", "deflection(B,C,L/2)", "--get", "rot(B,C)"],
    ["solve", CASES + "inclined-strut.toml", "--method", "simovic"],
    ["buckle", CASES + "portal-buckling.toml"],
    ["buckle", "derivations/encyclopedia/mid-spring.toml"],
    ["influence", PORTAL, "M(B,A)", "--path", "B,C", "--axles", "10,20", "--spacing", "1", "--at", "2"],
    ["formula", "strut.beta"],
    ["verify", "--against", "strut.alpha", "2l/(2l + a)"],
]


def runs():
    """Those above, and the plain solution of every frame and net."""
    yield from RUNS
    for path in sorted([*Path("tests/cases").glob("*.toml"), *Path("derivations").rglob("*.toml")]):
        keys = tomllib.loads(path.read_text(encoding="utf-8"))
        if "members" in keys or "cables" in keys:
            yield ["solve" if "members" in keys else "formfind", path.as_posix()]


def output(arguments):
    from symstat.cli.main import main

    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main([*arguments, "--json"])
    return {"status": status, "json": json.loads(printed.getvalue() or "null", object_hook=_reduced)}


def _reduced(entry):
    """Words may change, and of a formula, which may take another form, only one value is kept."""
    return {
        key: "" if key in WORDING else _sample(value) if key in ("expr", "short") else value
        for key, value in entry.items()
    }


def _sample(text):
    from symstat.core.text.expression import parse

    expr = parse(text)
    point = {symbol: Float(random.Random(symbol.name).uniform(1, 2), 40) for symbol in expr.free_symbols}
    return abs(complex(expr.xreplace(point).evalf(30)) + 1)


def parameters(function):
    """Each parameter's name, kind and default."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def signatures():
    """Of the public functions, and of the public members of what they return. None marks a property."""
    import symstat

    portal = symstat.load(PORTAL)
    net = symstat.load_net("derivations/gidak-samec/nets/one-node.toml")
    samples = {
        "Model": portal,
        "Solution": portal.solve(),
        "Buckling": portal.buckle(),
        "Check": symstat.load("derivations/markic/steel-portal.toml").check(),
        "InfluenceLine": portal.influence("Ry(A)", "B,C"),
        "Net": net,
        "NetSolution": net.solve(),
        "formula()": symstat.formula("strut.beta"),
        "kernel()": symstat.kernel(portal, "Ry(A)"),
        "verify_formula()": symstat.verify_formula("2l/(2l + a)", against="strut.alpha"),
    }
    public = {name: getattr(symstat, name) for name in symstat.__all__}
    found = {name: parameters(item) if inspect.isfunction(item) else None for name, item in public.items()}
    for owner, sample in samples.items():
        for name in (name for name in dir(sample) if not name.startswith("_")):
            method = inspect.isfunction(getattr(type(sample), name, None))
            found[f"{owner}.{name}"] = parameters(getattr(sample, name)) if method else None
    return found


def flags():
    found = {}
    for command in importlib.import_module("symstat.cli.main").COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"symstat.cli.{command}").configure(parser)
        found[command] = sorted(parser._option_string_actions)
    return found


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    lines = [json.dumps({"run": run, **output(run)}, ensure_ascii=False) for run in runs()]
    head = json.dumps({"signatures": signatures(), "flags": flags()})[:-1]
    (HERE / f"{sys.argv[1]}.json").write_text(head + ', "runs": [\n' + ",\n".join(lines) + "\n]}\n", "utf-8")
