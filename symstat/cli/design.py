"""The arguments that `chart`, `sweep` and `export` share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.api.request import Named
from symstat.cli.options import add_common, assignments

AXES = """
An axis is a symbol or a ratio with its values:
  h=3:5        a range          h=3:5:41       with 41 values    h=3,4,5    a list
  a/l=0:2      a ratio          h=0.1:10:log   logarithmic       k=EI_b*h/(EI_c*L)=0:5   a named ratio
"""


def add_source(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="a model, net or chart file, or a catalogue entry")
    parser.add_argument(
        "--get",
        action="append",
        metavar="Q",
        help="a quantity or an expression of quantities, such as 'M(B,A)/(q*L^2)'; repeatable",
    )
    add_common(parser, "set", "case")
    parser.add_argument(
        "--numeric", action="store_true", help="substitute [values] before solving, but for the axes' symbols"
    )


def source_from(arguments: Namespace) -> Named:
    return Named(arguments.source, assignments(arguments.set), arguments.case, arguments.numeric)
