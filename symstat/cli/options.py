"""The options and the output that commands share."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

from symstat.core.errors import InputError

if TYPE_CHECKING:  # each command imports only the part of the API that it uses
    from symstat.api.model import Model
    from symstat.api.request import Named

AXES = """
An axis is a symbol or a ratio with its values:
  h=3:5        a range          h=3:5:41       with 41 values    h=3,4,5    a list
  a/l=0:2      a ratio          h=0.1:10:log   logarithmic       k=EI_b*h/(EI_c*L)=0:5   a named ratio
"""


def add_common(parser: ArgumentParser, *names: str) -> None:
    """Add the named common options: set, numeric, case, json, report."""
    add = parser.add_argument
    if "set" in names:
        meaning = "substitute a number or an expression before solving; repeatable"
        add("--set", action="append", default=[], metavar="NAME=VALUE", help=meaning)
    if "numeric" in names:
        add("--numeric", action="store_true", help="substitute all of [values] before solving")
    if "case" in names:
        add("--case", metavar="NAME", help="one load case or combination (default: all loads together)")
    if "json" in names:
        add("--json", action="store_true", help="print one JSON object and nothing else")
    if "report" in names:
        add("--report", metavar="FILE", help="write the typeset working: .tex, .pdf or .html")


def add_source(parser: ArgumentParser) -> None:
    """Add the arguments that `chart`, `sweep` and `export` share."""
    add = parser.add_argument
    add("source", metavar="SOURCE", help="a model, net or chart file, or a catalogue entry")
    meaning = "a quantity or an expression of quantities, such as 'M(B,A)/(q*L^2)'; repeatable"
    add("--get", action="append", metavar="Q", help=meaning)
    add_common(parser, "set", "case")
    add("--numeric", action="store_true", help="substitute [values] before solving, except on the axes")
    parser.add_argument("--method", metavar="NAME", help="second-order, in place of the linear analysis")
    parser.add_argument("--axial", choices=["first-order"], help="second-order: keep these axial forces")


def assignments(texts: Iterable[str], option: str = "--set") -> dict[str, str]:
    """NAME=VALUE pairs as a dictionary of unread text."""
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{option} {text}: expected NAME=VALUE.")
        if pairs.setdefault(name.strip(), value) != value:
            raise InputError(f"{option} {text}: {name.strip()} is set twice.")
    return pairs


def model_from(arguments: Namespace) -> Model:
    """The model in `arguments.model`, after --set."""
    from symstat.api.model import load

    return load(arguments.model).set(assignments(arguments.set))


def source_from(arguments: Namespace) -> Named:
    from symstat.api.request import Named

    analysis = {key: value for key in ("method", "axial") if (value := getattr(arguments, key))}
    return Named(arguments.source, assignments(arguments.set), arguments.case, arguments.numeric, analysis)


def json_text(data: Mapping[str, object]) -> str:
    return json.dumps(data, indent=2, allow_nan=False)


def present(
    arguments: Namespace,
    data: Callable[[], Mapping[str, object]],
    text: Callable[[], str],
    report: Callable[[str], None],
    *saves: Callable[[], None],
) -> None:
    """Print a result's data or its text, as --json says. If that can be made, write its files first."""
    output = json_text(data()) if arguments.json else text()
    for save in saves:
        save()
    if arguments.report:
        report(arguments.report)
    print(output)
