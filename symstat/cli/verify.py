"""Check printed formulas: those of manuscripts and claims files, or one against an entry or a model."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from functools import partial

from symstat.api.verification import SUFFIXES, Verdict, Verification, verify, verify_formula
from symstat.cli.options import add_common, assignments, present
from symstat.core.errors import InputError

EXAMPLES = (
    "symstat verify chapter.tex",
    "symstat verify claims.toml --report errata.pdf",
    r"symstat verify --against strut.alpha '\frac{2\ell}{2\ell + a}'",
    r"symstat verify --model propped.toml --quantity 'M(A,B)' '\frac{p L^2}{8}' --rename p=q",
    r"symstat verify --equals '(l-a)^2/l' 'l - 2a + a^2/l'",
)

_OF_ONE_FORMULA = ("quantity", "rename", "set", "case", "assume", "range", "tolerance")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "inputs",
        nargs="+",
        metavar="FILE|LATEX",
        help="manuscripts (.tex, .md, .ipynb), claims files, or one formula in single quotes",
    )
    target = parser.add_mutually_exclusive_group().add_argument
    target("--against", metavar="NAME", help="judge the formula against a catalogue entry")
    target("--model", metavar="MODEL", help="judge it against a quantity of a model or a net")
    target("--equals", metavar="LATEX", help="judge it against a second formula")
    add("--quantity", metavar="Q", help="such as 'M(A,B)', 'factor*P' or 'equation'")
    repeated = partial(add, action="append", default=[])
    repeated("--rename", metavar="THEIRS=OURS", help="what a letter of the book stands for; repeatable")
    add_common(parser, "set", "case")
    repeated("--assume", metavar="ORDERING", help="such as 'a < l/2'; repeatable")
    repeated("--range", metavar="NAME=FROM:TO", help="where an approximation is claimed; repeatable")
    add("--tolerance", metavar="T", help="a share such as 1%%, or an absolute error")
    add_common(parser, "json", "report")


def run(arguments: Namespace) -> int:
    one = any(getattr(arguments, name) is not None for name in ("against", "model", "equals"))
    result = _one_formula(arguments) if one else _files(arguments)
    present(arguments, result.to_dict, result.to_text, result.report)
    return 0 if result.passed else 1


def _files(arguments: Namespace) -> Verification:
    for name in _OF_ONE_FORMULA:
        if getattr(arguments, name):
            raise InputError(
                f"--{name} goes with --against, --model or --equals. In a file it is a claim's key."
            )
    for text in arguments.inputs:
        if not os.path.exists(text) and not text.endswith(SUFFIXES):
            raise InputError(
                f"There is no file '{text[:80]}'. A formula needs --against, --model or --equals."
            )
    return verify(*arguments.inputs)


def _one_formula(arguments: Namespace) -> Verdict:
    if len(arguments.inputs) > 1:
        raise InputError(f"Expected one formula, found {len(arguments.inputs)}. Put it in single quotes.")
    if arguments.model and not arguments.quantity and not arguments.rename:
        raise InputError("--model needs --quantity, such as --quantity 'M(A,B)'.")
    bounds = {name: text.split(":") for name, text in assignments(arguments.range, "--range").items()}
    if any(len(pair) != 2 for pair in bounds.values()):
        raise InputError("--range: expected NAME=FROM:TO, such as a=0:l/2.")
    passed_on = ("against", "model", "equals", "quantity", "case", "assume", "tolerance")
    return verify_formula(
        arguments.inputs[0],
        rename=assignments(arguments.rename, "--rename"),
        set=assignments(arguments.set),
        range=bounds,
        **{name: getattr(arguments, name) for name in passed_on},
    )
