"""Find the shape of a cable net by the force density method."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from symstat.api.net import Net, NetSolution, check_output, load_net
from symstat.cli.options import add_common, assignments, print_json
from symstat.cli.results import written
from symstat.model.values import read_settings
from symstat.nets import working as shown
from symstat.nets.iteration import STEPS, TOLERANCE
from symstat.nets.quantity import read_quantity
from symstat.report import terminal
from symstat.report.writer import check_target
from symstat.working.results import valued
from symstat.working.steps import Heading, Step, text

EXAMPLES = (
    "symstat formfind net.toml",
    "symstat formfind net.toml --get 'z(5)' --get 'force(1,5)' --report net.pdf",
    "symstat formfind saddle.toml --numeric --output saddle.obj --output saddle.png",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("net", metavar="NET", help="a net file")
    kinds = "x(A), y(A), z(A), length(i,j), force(i,j), density(i,j), Rx(A), Ry(A) or Rz(A); repeatable"
    add("--get", action="append", default=[], metavar="Q", help=kinds)
    add_common(parser, "set", "numeric", "json", "report")
    files = "write the shape as .obj or .csv, or draw it as .pdf, .svg or .png; repeatable"
    add("--output", action="append", default=[], metavar="FILE", help=files)
    add("--working", action="store_true", help="print the equations and the table of steps")
    within = f"how far a force or length may be from its target (default: {TOLERANCE:g} of the target)"
    add("--tolerance", type=float, metavar="T", help=within)
    add("--steps", type=int, metavar="N", help=f"the most steps of the iteration (default {STEPS})")


def run(arguments: Namespace) -> int:
    data = load_net(arguments.net)._net
    data = data.substitute(read_settings(assignments(arguments.set), data.symbols))
    for name in arguments.get:
        read_quantity(name, data)
    for path in arguments.output:
        check_output(path)
    if arguments.report:
        check_target(arguments.report)
    solution = Net._of(data).solve(
        numeric=arguments.numeric, tolerance=arguments.tolerance, steps=arguments.steps
    )
    with solution._budget():
        output = (_as_json if arguments.json else _as_steps)(arguments, solution)
        for path in arguments.output:
            solution.save(path)
        if arguments.report:
            solution.report(arguments.report, arguments.get)
    if isinstance(output, dict):
        print_json(output)
    else:
        terminal.show(output)
    return 0


def _as_json(arguments: Namespace, solution: NetSolution) -> dict[str, Any]:
    net, form = solution._net, solution._form
    content: dict[str, Any] = {"nodes": {name: [None] * 3 for name in net.names}}
    content |= {key: [None] * len(net.ends) for key in ("forces", "lengths", "densities")}
    if form.shape:
        content = {key: getattr(solution, key).tolist() for key in content if key != "nodes"}
        content = {"nodes": solution.nodes, **content}
    names = [name.strip() for name in arguments.get] or (list(solution) if solution._exact else [])
    pairs = valued(solution._shown(names), net.values)
    entries, where = written([solution._formula(name).expr for name in names], pairs, form.notation)
    return content | {
        "results": dict(zip(names, entries, strict=True)),
        "where": where,
        "steps": solution.steps,
        "errors": [{"force": step.force_error, "length": step.length_error} for step in form.steps],
        "exact": solution._exact,
        "notes": solution.notes,
    }


def _as_steps(arguments: Namespace, solution: NetSolution) -> list[Step]:
    net, form = solution._net, solution._form
    steps: list[Step] = [Heading(net.title)] if net.title and not arguments.get else []
    steps += shown.working(form) if arguments.working else shown.summary(form)
    asked = solution._shown(arguments.get)
    steps += shown.closed_forms(asked, form) if asked else shown.results(form)
    return [*steps, *(text("Note: ", note) for note in solution.notes)]
