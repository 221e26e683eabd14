"""The characteristic equation of a frame, its critical load factors, modes and effective lengths."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.cli.options import add_common, model_from, present

EXAMPLES = (
    "symstat buckle portal.toml",
    "symstat buckle portal.toml --modes 6 --set EI_b=2*EI_c --report buckling.pdf",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file")
    add("--modes", type=int, default=3, metavar="N", help="how many factors to find (default 3)")
    add_common(parser, "set", "numeric", "case", "json", "report")


def run(arguments: Namespace) -> int:
    model = model_from(arguments)
    result = model.buckle(modes=arguments.modes, case=arguments.case, numeric=arguments.numeric)
    present(arguments, result.to_dict, result.to_text, result.report)
    return 0
