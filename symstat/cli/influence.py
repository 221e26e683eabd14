"""Derive an influence line, and find the worst position of moving loads."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from sympy import Expr

from symstat.analysis.influence import working as shown
from symstat.analysis.influence.line import DIRECTIONS
from symstat.api.influence import InfluenceLine
from symstat.api.model import Model
from symstat.cli.options import add_common, assignments, print_json
from symstat.cli.results import written
from symstat.core.algebra.tidy import factored
from symstat.core.errors import InputError, MethodError, OrderError, listing
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item, Place
from symstat.core.text.expression import X
from symstat.core.text.plain import plain
from symstat.model.quantity import read_quantity
from symstat.model.reader import load_frame
from symstat.model.values import read_settings
from symstat.report import terminal
from symstat.report.writer import check_target
from symstat.working.steps import Heading, Step

EXAMPLES = (
    "symstat influence beam.toml 'Ry(B)' --path A,B,C --output line.svg",
    "symstat influence beam.toml 'shear(A,B,L/3)' --path A,B,C --axles 120,80 --spacing 1.5 --uniform 9",
    "symstat influence beam.toml 'M(B,C)' --path A,B,C --uniform 9 --envelope --report beam.pdf",
    "symstat influence portal.toml 'Rm(A)' --path A,B --direction right",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file")
    add("quantity", metavar="Q", help="a reaction, section force or displacement, such as 'moment(A,B,L/2)'")
    add("--path", required=True, metavar="A,B,C", help="the nodes that the unit force travels through")
    add("--direction", default="down", help="down (default), up, left, right, or degrees from the x axis")
    add_common(parser, "set", "numeric", "case", "json", "report")
    add(
        "--at",
        action="append",
        default=[],
        metavar="X",
        help="an ordinate, by distance along the path; repeatable",
    )
    add("--axles", default="", metavar="P1,P2", help="a train of forces, the leading one first")
    add("--spacing", default="", metavar="D1,D2", help="the distances between the axles, or one for all")
    add("--one-way", action="store_true", help="the train heads only towards the end of the path")
    add("--uniform", metavar="W", help="a load per length, put wherever it does harm")
    add("--permanent", action="store_true", help="add the model's loads to the moving ones")
    add("--envelope", action="store_true", help="the worst moment, shear, ... at every section of the path")
    add("--output", metavar="FILE", help="draw the line, or the envelope, as .pdf, .svg or .png")
    add("--quadrature", action="store_true", help="integrate numerically where no closed form is found")
    add("--working", action="store_true", help="print the whole working")


def run(arguments: Namespace) -> int:
    if arguments.report:
        check_target(arguments.report)
    line, ordinates = _line(arguments)
    with line._budget():
        output = (_as_json if arguments.json else _as_steps)(arguments, line, ordinates)
        if arguments.output:
            line.save(arguments.output, envelope=arguments.envelope)
        if arguments.report:
            line.report(arguments.report, envelope=arguments.envelope)
    if isinstance(output, dict):
        print_json(output)
    else:
        terminal.show(output)
    return 0


def _line(arguments: Namespace) -> tuple[InfluenceLine, dict[str, float]]:
    """--set reaches the symbols in the section, the loads and the positions too."""
    frame = load_frame(arguments.model)
    quantity = read_quantity(arguments.quantity, frame)
    section = set() if quantity.at is None else quantity.at.free_symbols - {X}
    settings = read_settings(assignments(arguments.set), frame.symbols | section)

    def given(text: str, option: str) -> Expr:
        return substitute(Item(text, Place(option)).expr(), settings)

    def constants(text: str, option: str) -> list[Expr]:
        return [substitute(given(part, option), frame.values) for part in text.split(",") if text.strip()]

    direction = arguments.direction
    if direction.strip().casefold().removeprefix("+") not in DIRECTIONS:
        direction = given(direction, "--direction")
    line = Model._of(frame.substitute(settings)).influence(
        str(quantity if quantity.at is None else replace(quantity, at=substitute(quantity.at, settings))),
        arguments.path,
        direction=direction,
        axles=constants(arguments.axles, "--axles"),
        spacing=constants(arguments.spacing, "--spacing"),
        uniform=arguments.uniform and substitute(given(arguments.uniform, "--uniform"), frame.values),
        **{
            name: getattr(arguments, name)
            for name in ("case", "numeric", "quadrature", "one_way", "permanent")
        },
    )
    ordinates = {}
    for text in arguments.at:
        value = line.value(position := substitute(given(text, "--at"), frame.values))
        if value is None:
            missing = sorted({*line._study.missing, *map(str, position.free_symbols)})
            raise InputError(f"--at {text}: an ordinate needs a number for {listing(missing)}.")
        ordinates[text.strip()] = value
    return line, ordinates


def _as_json(arguments: Namespace, line: InfluenceLine, ordinates: dict[str, float]) -> dict[str, Any]:
    study, notes = line._study, line.notes
    stretches = study.line.stretches
    shown_as: list[tuple[Expr, float | None]] = [
        (study.line.formula.expr, None),
        *((study.line.written(s.function), None) for s in stretches),
    ]
    try:
        shown_as.append((study.effect.formula.expr, study.effect.formula.value(study.frame.values)))
    except (OrderError, MethodError) as error:
        notes.append(f"The model's loads were not evaluated. {error}")
    entries, where = written([expr for expr, _ in shown_as], shown_as, study.line.release.solution.notation)
    effect = entries.pop() if len(entries) > 1 + len(stretches) else None
    whole, *pieces = ({key: entry[key] for key in ("expr", "latex", "short")} for entry in entries)
    content: dict[str, Any] = {
        "quantity": arguments.quantity.strip(),
        "path": study.line.path,
        **whole,
        "pieces": [
            {"member": [s.i, s.j], "from": plain(factored(s.start)), "to": plain(factored(s.end)), **piece}
            for s, piece in zip(stretches, pieces, strict=True)
        ],
        "ordinates": ordinates,
        "effect": effect,
        "where": where,
    }
    if study.traffic.moves:
        content["worst"] = dict(zip(("min", "max"), (found._asdict() for found in line.worst()), strict=True))
    if arguments.envelope:
        content["envelope"] = [bounds._asdict() for bounds in line.envelope()]
    return content | {"notes": notes}


def _as_steps(arguments: Namespace, line: InfluenceLine, ordinates: dict[str, float]) -> list[Step]:
    study = line._study
    steps: list[Step] = [Heading(study.frame.title)] if study.frame.title else []
    steps += [*(shown.working(study) if arguments.working else ()), *shown.line_steps(study)]
    steps += [shown.ordinates_table(ordinates)] if ordinates else []
    steps += shown.effect_steps(study, arguments.working) if study.frame.loads else []
    steps += shown.worst_steps(study) if study.traffic.moves else ()
    return [*steps, *([shown.envelope_table(study)] if arguments.envelope else [])]
