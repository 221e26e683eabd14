"""Check printed formulas: those of claims files, or one against a catalogue entry or a model."""

from __future__ import annotations

import os
import shutil
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from symstat.api.verification import Verdict, Verification, verify, verify_formula
from symstat.cli.options import add_common, assignments, print_json
from symstat.core.errors import InputError
from symstat.report.terminal import inline
from symstat.report.writer import check_target
from symstat.verification import errata

EXAMPLES = (
    "symstat verify claims.toml --report errata.pdf",
    r"symstat verify --against strut.alpha '\frac{2\ell}{2\ell + a}'",
    r"symstat verify --model propped.toml --quantity 'M(A,B)' '\frac{p L^2}{8}' --rename p=q",
    r"symstat verify --equals '(l-a)^2/l' 'l - 2a + a^2/l'",
)

_OF_ONE_FORMULA = ("quantity", "rename", "set", "case", "assume", "range", "tolerance")
_IN_JSON = (
    "name", "source", "verdict", "passed", "read_as", "derived", "correction", "explanation", "causes",
    "counterexample", "error",
)  # fmt: skip


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="FILE|LATEX", help="claims files, or one formula in single quotes")
    target = parser.add_mutually_exclusive_group().add_argument
    target("--against", metavar="NAME", help="judge the formula against a catalogue entry")
    target("--model", metavar="MODEL", help="judge it against a quantity of a model or a net")
    target("--equals", metavar="LATEX", help="judge it against a second formula")
    add("--quantity", metavar="Q", help="such as 'M(A,B)', 'factor*P' or 'equation'")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add(
        "--rename", metavar="THEIRS=OURS", help="what a letter of the book stands for; repeatable", **repeated
    )
    add_common(parser, "set", "case")
    add("--assume", metavar="ORDERING", help="such as 'a < l/2'; repeatable", **repeated)
    add("--range", metavar="NAME=FROM:TO", help="where an approximation is claimed; repeatable", **repeated)
    add("--tolerance", metavar="T", help="a share such as 1%%, or an absolute error")
    add_common(parser, "json", "report")


def run(arguments: Namespace) -> int:
    if arguments.report:
        check_target(arguments.report)
    one = any(getattr(arguments, name) is not None for name in ("against", "model", "equals"))
    verification = _one_formula(arguments) if one else _files(arguments)
    if arguments.report:
        verification.report(arguments.report)
    if arguments.json:
        claims = [{key: getattr(verdict, key) for key in _IN_JSON} for verdict in verification]
        print_json({"claims": claims, "passed": verification.passed})
    else:
        blocks = ["\n".join(_lines(verdict)) for verdict in verification]
        print("\n\n".join(blocks if one else [*blocks, errata.tally(verification._judgements)]))
    return 0 if verification.passed else 1


def _files(arguments: Namespace) -> Verification:
    for name in _OF_ONE_FORMULA:
        if getattr(arguments, name):
            raise InputError(
                f"--{name} goes with --against, --model or --equals. In a file it is a claim's key."
            )
    for text in arguments.inputs:
        if not os.path.exists(text) and not text.endswith(".toml"):
            raise InputError(
                f"There is no file '{text[:80]}'. A formula needs --against, --model or --equals."
            )
    return verify(*arguments.inputs)


def _one_formula(arguments: Namespace) -> Verification:
    if len(arguments.inputs) > 1:
        raise InputError(f"Expected one formula, found {len(arguments.inputs)}. Put it in single quotes.")
    if arguments.model and not arguments.quantity and not arguments.rename:
        raise InputError("--model needs --quantity, such as --quantity 'M(A,B)'.")
    bounds = {name: text.split(":") for name, text in assignments(arguments.range, "--range").items()}
    if any(len(pair) != 2 for pair in bounds.values()):
        raise InputError("--range: expected NAME=FROM:TO, such as a=0:l/2.")
    passed_on = ("against", "model", "equals", "quantity", "case", "assume", "tolerance")
    verdict = verify_formula(
        arguments.inputs[0],
        rename=assignments(arguments.rename, "--rename"),
        set=assignments(arguments.set),
        range=bounds,
        **{name: getattr(arguments, name) for name in passed_on},
    )
    return Verification([(verdict.name, [verdict._judgement])])


def _lines(verdict: Verdict) -> Iterator[str]:
    """Sentences are wrapped. Formulas stay on one line, so that they can be copied."""
    judgement, width = verdict._judgement, max(24, shutil.get_terminal_size((100, 24)).columns)
    source = f" ({verdict.source})" if verdict.source else ""
    yield inline(f"{verdict.name}{source}: {errata.status(judgement)}")
    formulas = {"read as": judgement.reading.in_full if judgement.reading else "", "derived": verdict.derived}
    formulas["correct"] = verdict.correction
    yield from (
        inline(f"  {name}: {formula.replace('**', '^')}") for name, formula in formulas.items() if formula
    )
    for sentence in [*verdict.explanation, inline(judgement.claim.comment)]:
        yield from textwrap.wrap(
            sentence, width, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
        )
