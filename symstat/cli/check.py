"""Check a steel frame in its plane by EN 1993-1-1. The exit status is 1 if a check fails."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.api.eurocode import FORMS
from symstat.cli.options import add_common, model_from, present

EXAMPLES = (
    "symstat check steel-portal.toml",
    "symstat check steel-portal.toml --imperfections geometry --report check.pdf",
    "symstat check hall.toml --case ULS --json",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file with [units] and sections")
    add("--case", metavar="NAME", help="one combination or load case (default: each combination)")
    forms = "as equivalent loads (default), in the geometry, or shaped as the buckling modes"
    add("--imperfections", choices=list(FORMS), default="loads", help=forms)
    add("--plastic", action="store_true", help="take the bows and the limit on alpha_cr for plastic analysis")
    add_common(parser, "set", "numeric", "json", "report")


def run(arguments: Namespace) -> int:
    options = {name: getattr(arguments, name) for name in ("case", "numeric", "imperfections", "plastic")}
    result = model_from(arguments).check(**options)
    present(arguments, result.to_dict, result.to_text, result.report)
    return 0 if result.passed else 1
