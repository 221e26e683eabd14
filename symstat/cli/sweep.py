"""Tabulate results at every combination of the axes' values, as CSV or a LaTeX table."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from symstat.api.design import sweep
from symstat.api.sweep import BACKENDS, check_table
from symstat.cli.options import AXES, add_source, source_from
from symstat.core import limits

EXAMPLES = (
    "symstat sweep portal.toml --get 'M(B,A)' --get 'ux(B)' --over L=4:10:7 --over h=3,4,5",
    "symstat sweep strut.alpha --over a/l=0:2:11 --output alpha.tex",
    "symstat sweep derivations/charts/mid-spring.toml --output mid-spring.csv",
)


def configure(parser: ArgumentParser) -> None:
    parser.description = f"{__doc__}\n{AXES}"
    add_source(parser)
    add = parser.add_argument
    add("--over", action="append", default=[], metavar="AXIS", help="repeatable; the last one runs fastest")
    add("--output", metavar="FILE", help=".csv or .tex (default: CSV on standard output)")
    add("--digits", type=int, metavar="N", help="significant digits of the results (default: 15, in LaTeX 4)")
    add("--backend", default="numpy", metavar="NAME", help=", ".join(BACKENDS))
    add("--progress", action="store_true", help="show the progress bar even outside a terminal")


def run(arguments: Namespace) -> int:
    if arguments.output:
        check_table(arguments.output)
    progress = arguments.progress or sys.stderr.isatty() and bool(arguments.output or not sys.stdout.isatty())
    source = source_from(arguments)
    table = sweep(source, arguments.get, over=arguments.over, backend=arguments.backend, progress=progress)
    if progress:
        limits.listener.set(lambda message: None)  # the bar speaks instead
    if arguments.output:
        table.save(arguments.output, digits=arguments.digits)
        print(f"Wrote {len(table):,} designs to {arguments.output}")
    else:
        table.write(sys.stdout, digits=arguments.digits)
    return 0
