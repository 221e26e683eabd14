"""Find the shape of a cable net or a funicular vault by the force density method."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from symstat.api.net import STEPS, TOLERANCE, check_output, check_quantities, load_net
from symstat.cli.options import add_common, assignments, present

EXAMPLES = (
    "symstat formfind net.toml",
    "symstat formfind net.toml --get 'z(5)' --get 'force(1,5)' --report net.pdf",
    "symstat formfind saddle.toml --numeric --output saddle.obj --output saddle.png",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("net", metavar="NET", help="a net file")
    of_cables = "length(i,j), force(i,j), density(i,j), unstressed(i,j)"
    kinds = f"x(A), y(A), z(A), {of_cables}, Rx(A), Ry(A) or Rz(A); repeatable"
    add("--get", action="append", default=[], metavar="Q", help=kinds)
    add_common(parser, "set", "numeric", "json", "report")
    files = "write the shape as .obj or .csv, or draw it as .pdf, .svg or .png; repeatable"
    add("--output", action="append", default=[], metavar="FILE", help=files)
    add("--working", action="store_true", help="print the equations and the table of steps")
    within = f"how far a force or length may be from its target (default: {TOLERANCE:g} of the target)"
    add("--tolerance", type=float, metavar="T", help=within)
    add("--steps", type=int, metavar="N", help=f"the most steps of the iteration (default {STEPS})")


def run(arguments: Namespace) -> int:
    net, wanted = load_net(arguments.net).set(assignments(arguments.set)), arguments.get
    check_quantities(net, wanted)
    for path in arguments.output:
        check_output(path)
    solution = net.solve(numeric=arguments.numeric, tolerance=arguments.tolerance, steps=arguments.steps)
    present(
        arguments,
        lambda: solution.to_dict(wanted),
        lambda: solution.to_text(wanted, working=arguments.working),
        lambda path: solution.report(path, wanted),
        *(partial(solution.save, path) for path in arguments.output),
    )
    return 0
