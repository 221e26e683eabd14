"""Solve a frame in closed form."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.api.methods import FORMS, METHODS
from symstat.api.model import check_quantities
from symstat.cli.options import add_common, model_from, present

EXAMPLES = (
    "symstat solve portal.toml",
    "symstat solve portal.toml --get 'M(B,A)' --get 'moment(B,C,x)' --set h=L/2",
    "symstat solve portal.toml --method cross --report cross.pdf",
)
_PASSED_ON = (
    "method", "case", "numeric", "symmetry", "quadrature", "tolerance", "order", "simultaneous", "rotations",
    "steps", "form", "exact", "axial",
)  # fmt: skip


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file")
    add("--get", action="append", default=[], metavar="Q", help="a quantity, such as 'M(B,A)'; repeatable")
    add("--method", default="displacement", metavar="NAME", help=", ".join(METHODS))
    add_common(parser, "set", "numeric", "case", "json", "report")
    add("--form", choices=FORMS, help="one fraction for each result, or a sequence of short definitions")
    add("--exact", action="store_true", help="insist on exact arithmetic for a model of numbers")
    add("--working", action="store_true", help="print the method's whole working")
    add("--extremes", action="store_true", help="add each member's least and greatest forces and deflection")
    halves = "split the load and solve the symmetric and antisymmetric halves"
    add("--symmetry", action="store_true", help=halves)
    add("--quadrature", action="store_true", help="integrate numerically where no closed form is found")
    add("--tolerance", type=float, metavar="T", help="where an iteration stops")
    add("--order", default="", metavar="A,B,C", help="relax the joints in this order")
    add("--simultaneous", action="store_true", help="cross: relax all joints at once")
    add("--rotations", action="store_true", help="cross: iterate on rotations, as Calisev did")
    add("--redundant", action="append", default=[], metavar="Q", help="force: a redundant, such as 'Rm(A)'")
    add("--axial", choices=["first-order"], help="second-order: keep the axial forces of first order")
    add("--steps", type=int, metavar="N", help="large-displacement: the number of load steps")


def run(arguments: Namespace) -> int:
    model, wanted = model_from(arguments), arguments.get
    check_quantities(model, wanted)
    options = {name: getattr(arguments, name) for name in _PASSED_ON}
    solution = model.solve(redundants=arguments.redundant, **options)
    present(
        arguments,
        lambda: solution.to_dict(wanted, extremes=arguments.extremes),
        lambda: solution.to_text(wanted, extremes=arguments.extremes, working=arguments.working),
        lambda path: solution.report(path, wanted),
    )
    return 0
