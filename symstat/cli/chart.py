"""Draw a design chart: a family of curves, or labelled contours."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from symstat.api.design import chart
from symstat.cli.options import AXES, add_common, add_source, source_from
from symstat.core.errors import InputError

EXAMPLES = (
    "symstat chart portal.toml --get 'M(B,A)' --x L=4:10 --curves h=3,4,5 --output moment.pdf",
    "symstat chart portal.toml --get 'ux(B)' --x L=4:10 --y h=3:6 --output sway.png",
    "symstat chart strut.alpha --x a/l=0:2 --report alpha.html",
    "symstat chart derivations/charts/mid-spring.toml",
)


def configure(parser: ArgumentParser) -> None:
    parser.description = f"{__doc__}\n{AXES}"
    add_source(parser)
    add = parser.add_argument
    add("--x", metavar="AXIS", help="the horizontal axis")
    add("--curves", metavar="AXIS", help="draw a curve for each of its values")
    add("--y", metavar="AXIS", help="the vertical axis of a chart of contours")
    add("--levels", metavar="A,B,C", help="the contours to draw")
    add("--log", action="store_true", default=None, help="a logarithmic scale for the result")
    add("--limits", metavar="LOW:HIGH", help="the results to show")
    add("--label", action="append", metavar="TEXT", help="a name for each quantity in turn")
    add("--title", metavar="TEXT", help="in place of the source's title")
    files = ".pdf, .svg or .png; repeatable (default: the source's name with -chart.pdf, in this folder)"
    add("--output", action="append", default=[], metavar="FILE", help=files)
    add_common(parser, "report")


def run(arguments: Namespace) -> int:
    name = Path(arguments.source).name.removesuffix(".toml")
    outputs = arguments.output or ([] if arguments.report else [f"{name}-chart.pdf"])
    for path in outputs:
        if Path(path).suffix.lower() not in (".pdf", ".svg", ".png"):
            raise InputError(f"{path}: a chart's name must end in .pdf, .svg or .png.")
    drawn = chart(
        source_from(arguments),
        arguments.get,
        levels=arguments.levels and arguments.levels.split(","),
        limits=arguments.limits and arguments.limits.split(":"),
        labels=arguments.label,
        **{key: getattr(arguments, key) for key in ("x", "curves", "y", "log", "title")},
    )
    for path in outputs:
        drawn.save(path)
    if arguments.report:
        drawn.report(arguments.report)
    print("Wrote", ", ".join([*outputs, *filter(None, [arguments.report])]))
    return 0
