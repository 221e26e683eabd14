"""Derive an influence line, and find the worst position of moving loads."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from symstat.api.influence_methods import NAMES
from symstat.api.model import load
from symstat.cli.options import add_common, assignments, present

EXAMPLES = (
    "symstat influence beam.toml 'Ry(B)' --path A,B,C --output line.svg",
    "symstat influence beam.toml 'shear(A,B,L/3)' --path A,B,C --axles 120,80 --spacing 1.5 --uniform 9",
    "symstat influence beam.toml 'M(B,C)' --path A,B,C --uniform 9 --envelope --report beam.pdf",
    "symstat influence portal.toml 'Rm(A)' --path A,B --direction right",
    "symstat influence beam.toml 'V(B,C)' --path A,B,C --method cross --report beam.pdf",
)
_PASSED_ON = ("direction", "case", "numeric", "quadrature", "axles", "spacing", "one_way", "permanent")
_OF_METHOD = ("method", "tolerance", "order")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file")
    add("quantity", metavar="Q", help="a reaction, section force or displacement, such as 'moment(A,B,L/2)'")
    add("--path", required=True, metavar="A,B,C", help="the nodes that the unit force travels through")
    add("--direction", default="down", help="down (default), up, left, right, or degrees from the x axis")
    add("--method", default="displacement", metavar="NAME", help=f"of the working: {', '.join(NAMES)}")
    add_common(parser, "set", "numeric", "case", "json", "report")
    ordinate = "an ordinate, by distance along the path; repeatable"
    add("--at", action="append", default=[], metavar="X", help=ordinate)
    add("--axles", default="", metavar="P1,P2", help="a train of forces, the leading one first")
    add("--spacing", default="", metavar="D1,D2", help="the distances between the axles, or one for all")
    add("--one-way", action="store_true", help="the train heads only towards the end of the path")
    add("--uniform", metavar="W", help="a load per length, put wherever it does harm")
    add("--permanent", action="store_true", help="add the model's loads to the moving ones")
    add("--envelope", action="store_true", help="the worst moment, shear, ... at every section of the path")
    add("--output", metavar="FILE", help="draw the line, or the envelope, as .pdf, .svg or .png")
    add("--quadrature", action="store_true", help="integrate numerically where no closed form is found")
    add("--tolerance", type=float, metavar="T", help="where an iteration stops")
    add("--order", default="", metavar="A,B,C", help="relax the joints in this order")
    add("--redundant", action="append", default=[], metavar="Q", help="force: a redundant, such as 'Rm(A)'")
    add("--working", action="store_true", help="print the whole working")


def run(arguments: Namespace) -> int:
    line = load(arguments.model).influence(
        arguments.quantity,
        arguments.path,
        set=assignments(arguments.set),
        redundants=arguments.redundant,
        uniform=arguments.uniform or None,
        **{name: getattr(arguments, name) for name in _PASSED_ON + _OF_METHOD},
    )
    at, envelope = arguments.at, arguments.envelope
    saves = [partial(line.save, arguments.output, envelope=envelope)] if arguments.output else []
    present(
        arguments,
        lambda: line.to_dict(at=at, envelope=envelope),
        lambda: line.to_text(at=at, envelope=envelope, working=arguments.working),
        lambda path: line.report(path, envelope=envelope),
        *saves,
    )
    return 0
