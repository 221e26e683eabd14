"""Solve a plane frame in closed form."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from symstat.analysis.linear.exact import FORMS
from symstat.api.methods import METHODS
from symstat.api.model import Model
from symstat.api.solution import Solution
from symstat.cli.options import add_common, frame_from, print_json
from symstat.cli.results import written
from symstat.core.text.expression import X
from symstat.model.quantity import ALONG, read_quantity
from symstat.report import terminal
from symstat.report.writer import check_target
from symstat.working import results as shown
from symstat.working.steps import Heading, Step, text

EXAMPLES = (
    "symstat solve portal.toml",
    "symstat solve portal.toml --get 'M(B,A)' --get 'moment(B,C,x)' --set h=L/2",
    "symstat solve portal.toml --method cross --report cross.pdf",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file")
    add("--get", action="append", default=[], metavar="Q", help="a quantity, such as 'M(B,A)'; repeatable")
    add("--method", default="displacement", metavar="NAME", help=", ".join(METHODS))
    add_common(parser, "set", "numeric", "case", "json", "report")
    add("--form", choices=FORMS, help="one fraction for each result, or a sequence of short definitions")
    add("--exact", action="store_true", help="insist on exact arithmetic for a model of numbers")
    add("--working", action="store_true", help="print the method's whole working")
    add("--extremes", action="store_true", help="add each member's least and greatest M, V, N and deflection")
    add(
        "--symmetry",
        action="store_true",
        help="split the load and solve the symmetric and antisymmetric halves",
    )
    add("--quadrature", action="store_true", help="integrate numerically where no closed form is found")
    add("--tolerance", type=float, metavar="T", help="where an iteration stops")
    add("--order", default="", metavar="A,B,C", help="relax the joints in this order")
    add("--simultaneous", action="store_true", help="cross: relax all joints at once")
    add("--rotations", action="store_true", help="cross: iterate on rotations, as Calisev did")
    add("--redundant", action="append", default=[], metavar="Q", help="force: a redundant, such as 'Rm(A)'")
    add("--steps", type=int, metavar="N", help="large-displacement: the number of load steps")


def run(arguments: Namespace) -> int:
    frame = frame_from(arguments)
    wanted = [read_quantity(name, frame) for name in arguments.get]
    if arguments.report:
        check_target(arguments.report)
    switches = (
        "numeric",
        "symmetry",
        "quadrature",
        "tolerance",
        "simultaneous",
        "rotations",
        "steps",
        "form",
        "exact",
    )
    solution = Model._of(frame).solve(
        arguments.method,
        order=[name.strip() for name in arguments.order.split(",") if name.strip()],
        redundants=arguments.redundant,
        **{name: getattr(arguments, name) for name in switches},
    )
    with solution._budget():
        numbers_given = frame.symbols <= frame.values.keys()
        members = {q.nodes: None for q in wanted if q.at == X and numbers_given}
        if arguments.extremes:
            members = dict.fromkeys(member.nodes for member in frame.members)
        peaks = {
            (kind, nodes): solution.extremes(kind, *nodes)
            for nodes in members
            for kind in ALONG
            if arguments.extremes or any((q.kind, q.nodes, q.at) == (kind, nodes, X) for q in wanted)
            if solution._whole.has_finite(kind)
        }
        output = (_as_json if arguments.json else _as_steps)(arguments, solution, peaks)
        if arguments.report:
            solution.report(arguments.report, arguments.get)
        if isinstance(output, dict):
            print_json(output)
        else:
            terminal.show(output)
    return 0


def _as_json(arguments: Namespace, solution: Solution, peaks: shown.Peaks) -> dict[str, Any]:
    names = [name.strip() for name in arguments.get] or list(solution)
    pairs = shown.valued(solution._shown(names), solution._frame.values)
    exprs = [solution._stated(name).expr for name in names]
    entries, where = written(exprs, pairs, solution._whole.notation, solution._exact)
    content: dict[str, Any] = {
        "results": dict(zip(names, entries, strict=True)),
        "where": where,
        "method": arguments.method,
        "exact": solution._whole.exact,
        "notes": solution.notes,
    }
    if peaks:
        content["extremes"] = {
            f"{kind}({i},{j},x)": {"min": least._asdict(), "max": greatest._asdict()}
            for (kind, (i, j)), (least, greatest) in peaks.items()
        }
    return content | solution._whole.details()


def _as_steps(arguments: Namespace, solution: Solution, peaks: shown.Peaks) -> list[Step]:
    frame = solution._frame
    steps: list[Step] = [Heading(frame.title)] if frame.title and not arguments.get else []
    steps += solution._steps("working" if arguments.working else "summary")
    steps += shown.closed_forms(
        solution._shown(arguments.get), frame, solution._whole.notation, exact=solution._exact
    )
    steps += [shown.extremes_table(peaks, frame)] if peaks else []
    return [*steps, *solution._difference(), *(text("Note: ", note) for note in solution.notes)]
