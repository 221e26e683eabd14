"""Check a steel frame in its plane by EN 1993-1-1. The exit status is 1 if a check fails."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.api.model import Model
from symstat.cli.options import add_common, frame_from, print_json
from symstat.eurocode.combination import FORMS
from symstat.eurocode.working import summary
from symstat.report import terminal
from symstat.report.writer import check_target

EXAMPLES = (
    "symstat check steel-portal.toml",
    "symstat check steel-portal.toml --imperfections geometry --report check.pdf",
    "symstat check hall.toml --case ULS --json",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file with [units] and sections")
    add(
        "--case",
        dest="combination",
        metavar="NAME",
        help="one combination or load case (default: each combination)",
    )
    add(
        "--imperfections",
        choices=list(FORMS),
        default="loads",
        help="as equivalent loads (default), in the geometry, or shaped as the buckling modes",
    )
    add("--plastic", action="store_true", help="take the bows and the limit on alpha_cr for plastic analysis")
    add_common(parser, "set", "numeric", "json", "report")


def run(arguments: Namespace) -> int:
    frame = frame_from(arguments)
    if arguments.report:
        check_target(arguments.report)
    result = Model._of(frame).check(
        case=arguments.combination, imperfections=arguments.imperfections, plastic=arguments.plastic
    )
    if arguments.report:
        result.report(arguments.report)
    if arguments.json:
        names = ("passed", "utilisation", "combinations", "not_checked", "notes")
        print_json({name: getattr(result, name) for name in names})
    else:
        terminal.show(summary(result._verification))
    return 0 if result.passed else 1
