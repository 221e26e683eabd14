"""The working and the results of a cable net."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy
from sympy import Expr

from symstat.core.algebra.formula import Formula
from symstat.core.errors import SymstatError
from symstat.core.staging.stages import values_of
from symstat.core.text.digits import as_typed, rough
from symstat.nets.exact import ClosedForm
from symstat.nets.formfinding import FoundForm, find_form
from symstat.nets.iteration import PLAIN_STEPS, TOLERANCE
from symstat.nets.net import FORCE, LENGTH, CableNet
from symstat.nets.numeric import NetShape, is_mixed
from symstat.nets.output import unstressed_lengths
from symstat.nets.quantity import COORDINATES, REACTIONS, standard_quantities, unit
from symstat.working import results as shown
from symstat.working.figures import Caption, Drawing, Plot, Series
from symstat.working.forms import written
from symstat.working.steps import (
    Cell,
    Derivation,
    Heading,
    Inline,
    Ordered,
    Step,
    Table,
    Words,
    equation,
    figure,
    in_order,
    label,
    sentence,
    table,
    text,
    times,
)
from symstat.working.structure import numbers_for, units_named

_MOST_ROWS = 120
_MOST_WRITTEN_NODES = 6
_MOST_CLOSED_NODES = 12  # a larger net with numbers shows those alone
_FIRST_ROWS, _LATER_ROWS = 20, 20  # of an iteration's table
_MOST_NODES, _MOST_CABLES = 1, 6  # whose coordinates and densities the table follows
_GIVEN = {
    "q": "force density",
    "force": "target force",
    "length": "target length",
    "unstressed": "unstressed length",
}
_UNSTRESSED = label("l", 0, "i", "j")
_STRETCH = in_order([sympy.S.One, label("S", "i", "j") / label("EA")])


@dataclass(frozen=True)
class NetDrawing(Drawing):
    """A net in three dimensions, coloured by the size of the force."""

    painter = "net"

    net: CableNet
    shape: NetShape
    legend: Caption


def drawing(net: CableNet, shape: NetShape) -> NetDrawing:
    legend = ("Compression" if shape.forces.max() < 0 else "Force") + _bracketed("force", net)
    return NetDrawing(net, shape, legend + ", dashed in compression" * is_mixed(shape.forces))


def document(form: FoundForm, asked: Sequence[Formula] = ()) -> Derivation:
    steps = [*_describe(form.net), *working(form), Heading("Results"), *(text(note) for note in form.notes)]
    steps += [*_picture(form), *closed_forms(asked, form), *results(form)]
    return Derivation(form.net.title or "Cable net", tuple(steps), "Force density method")


def glance(form: FoundForm) -> list[Step]:
    """What a notebook shows."""
    return [*_picture(form), *summary(form), *results(form), *(text(note) for note in form.notes)]


def summary(form: FoundForm) -> list[Step]:
    within = (TOLERANCE, " of their size") if form.tolerance is None else float(form.tolerance)
    steps = f"{len(form.steps)} step{'s' * (len(form.steps) > 1)}"
    return [sentence("The targets are met to {} after {}.", within, steps)] if form.steps else []


def working(form: FoundForm) -> list[Step]:
    q, S, length, p = label("q", "i", "j"), label("S", "i", "j"), label("l", "i", "j"), label("F", "x", "i")
    steps: list[Step] = [
        Heading("Equilibrium"),
        text("The force density of a cable is its force over its length, and is negative in compression:"),
        equation(q, S / length),
        sentence(
            "So a cable pulls its node i along x with {}. At a free node these pulls and the load {} sum to "
            "zero, and likewise along y and z. For given densities the equations are linear, and the three "
            "coordinates share one matrix.",
            q * in_order([label("x", "j"), -label("x", "i")]),
            p,
        ),
    ]
    if form.closed and 0 < len(form.net.free) <= _MOST_WRITTEN_NODES:
        steps += _equations(form.closed)
    elif not form.steps:
        how = "eliminated exactly" if form.exact else "factorised once, in floating point"
        steps.append(text(f"The matrix of the {len(form.net.free)} free nodes was {how}."))
    squares = [in_order([label(axis, "j"), -label(axis, "i")]) ** 2 for axis in COORDINATES]
    steps += [text("The lengths and the forces follow from the coordinates:")]
    steps += [equation(length, sympy.sqrt(in_order(squares))), equation(S, times(q, length))]
    if form.net.stiffnesses.any():
        steps += [text("Hooke's law gives the unstressed length of a cable that has an EA:")]
        steps += [equation(_UNSTRESSED, length / _STRETCH)]
    return [*steps, *(_iteration(form) if form.steps else [])]


def _equations(closed: ClosedForm) -> Iterator[Step]:
    net, free = closed.net, closed.net.free.tolist()

    def place(node: int, k: int) -> Expr:
        if net.anchored[node]:
            return as_typed(net.pool[net.points[node, k]])
        return label(COORDINATES[k], net.names[node])

    for node in free:
        yield text(f"Node {net.names[node]}:")
        cables = [(c, net.ends[c].sum() - node) for c in np.flatnonzero((net.ends == node).any(axis=1))]
        for k in range(3):
            pulls = [
                _pull(as_typed(net.pool[net.sizes[cable]]), place(other, k), place(node, k))
                for cable, other in cables
            ]
            yield equation(in_order([*pulls, as_typed(net.pool[net.loads[node, k]])]), 0)
    zero = closed.field.zero
    D = sympy.ImmutableMatrix([[written(-closed.pulls[i].get(j, zero)) for j in free] for i in free])
    B = sympy.ImmutableMatrix([[written(closed.pulls[i].get(k, zero)) for k in COORDINATES] for i in free])
    system = sympy.Eq(times(label("D"), label("X")), label("B"), evaluate=False)
    said = "Collected, with a row for each free node and the columns x, y and z, this is {}, where"
    yield sentence(said, system)
    yield from (equation(label("D"), D), equation(label("B"), B))


def _pull(q: Expr, other: Expr, own: Expr) -> Expr:
    if q.could_extract_minus_sign():
        q, other, own = -q, own, other
    return sympy.Mul(q, sympy.UnevaluatedExpr(Ordered(other, -own, evaluate=False)), evaluate=False)


def closed_forms(formulas: Sequence[Formula], form: FoundForm) -> list[Step]:
    pairs = zip(formulas, values_of(formulas, form.net.values), strict=True)
    rows = [(Words(f.name), f.expr, value, unit(f.name.partition("(")[0], form.net)) for f, value in pairs]
    return shown.stated(rows, form.notation)


def results(form: FoundForm) -> list[Step]:
    """The closed forms where there are symbols, and tables where there are numbers."""
    net, steps = form.net, list[Step]()
    if form.exact and net.symbols and form.shape and len(net.free) > _MOST_CLOSED_NODES:
        steps.append(text("Every result has a closed form; --get and --json give them."))
    elif form.exact and net.symbols:
        steps += closed_forms(form.shown(list(standard_quantities(net))), form)
    return [*steps, *(_tables(net, form.shape) if form.shape else [])]


def _tables(net: CableNet, shape: NetShape) -> Iterator[Step]:
    if len(net.ends) > _MOST_ROWS:
        parts: list[Inline] = [f"The net has {len(net.names)} nodes and {len(net.ends)} cables."]
        for kind, column in (("force", shape.forces), ("length", shape.lengths)):
            least, greatest = (
                (float(column[index]), f" {unit(kind, net)}".rstrip(), f" ({net.cable_names([index])})")
                for index in (int(column.argmin()), int(column.argmax()))
            )
            parts += [f" The {kind}s run from ", *least, " to ", *greatest, "."]
        yield text(*parts, " For every number, use --json or write a CSV file.")
        return

    def header(first: str, kinds: Sequence[str]) -> list[Cell]:
        return [first, *(kind + _bracketed(kind, net) for kind in kinds)]

    if len(net.free):
        rows = [[net.names[node], *shape.points[node].tolist()] for node in net.free]
        yield table(header("Node", COORDINATES), rows, "Free nodes")
    numbers = np.column_stack([shape.densities, shape.lengths, shape.forces]).tolist()
    rows = [["-".join(net.cable_nodes(cable)), *row] for cable, row in enumerate(numbers)]
    kinds = ["density", "length", "force"]
    if net.stiffnesses.any():
        kinds.append("unstressed")
        rows = [[*row, size or ""] for row, size in zip(rows, unstressed_lengths(net, shape), strict=True)]
    yield table(header("Cable", kinds), rows, "Cables")
    rows = [[net.names[node], *shape.reactions[node].tolist()] for node in np.flatnonzero(net.anchored)]
    yield table(header("Anchor", REACTIONS), rows, "Reactions on the net")


def _bracketed(kind: str, net: CableNet) -> str:
    return f" [{unit(kind, net)}]" if unit(kind, net) else ""


def _describe(net: CableNet) -> Iterator[Step]:
    yield Heading("The net")
    yield text(
        f"Anchors: {len(net.names) - len(net.free)}. Free nodes: {len(net.free)}. Cables: {len(net.ends)}.",
        units_named(net.units),
    )
    if len(net.ends) <= _MOST_ROWS // 3:
        for caption, keys, indices, nodes in (
            ("Anchors", COORDINATES, net.points, np.flatnonzero(net.anchored)),
            ("Loads", ("Fx", "Fy", "Fz"), net.loads, np.flatnonzero(net.loads.any(axis=1))),
        ):
            rows = [[net.names[node], *(as_typed(net.pool[k]) for k in indices[node])] for node in nodes]
            yield from [table(["Node", *keys], rows, caption)] if rows else []
        yield _given_table(net)
    if net.values:
        yield sentence("Numbers are for {}.", numbers_for(net.values))


def _given_table(net: CableNet) -> Table:
    cables = range(len(net.ends))
    columns: dict[Cell, list[Cell]] = {
        "Cable": ["-".join(net.cable_nodes(cable)) for cable in cables],
        "Given": [_GIVEN[net.given(cable)] + ", in compression" * int(net.pushed[cable]) for cable in cables],
        "Size": [as_typed(net.pool[size]) for size in net.sizes],
    }
    if net.stiffnesses.any():
        columns[label("EA")] = [as_typed(net.pool[EA]) if EA else "" for EA in net.stiffnesses]
    return table(columns, zip(*columns.values(), strict=True), "Cables")


def _picture(form: FoundForm) -> list[Step]:
    if form.shape:
        return [figure(drawing(form.net, form.shape))]
    symbols = sorted(form.net.symbols, key=str)
    made_up = {
        s: sympy.Integer(1 + 3 * k % 7 if s in form.net.positive else 1) for k, s in enumerate(symbols)
    }
    net = replace(form.net, values={**made_up, **form.net.values})
    try:
        shape = find_form(net, numeric=True).shape
    except SymstatError:
        shape = None
    if shape is None:
        return [text("A drawing needs numbers in [values].")]
    remark = sentence("Drawn, for illustration, with {}.", numbers_for(net.values))
    return [remark, figure(drawing(net, shape))]


def _corrections(form: FoundForm) -> Iterator[Step]:
    q, S, length = (label(letter, "i", "j") for letter in ("q", "S", "l"))
    yield text(
        "A cable with a target starts with unit density. Each step solves the net, and its lengths and "
        "forces give the next densities. A bar marks the target."
    )
    if FORCE in form.net.kinds:
        yield equation(q, label("Sbar", "i", "j") / length, note="for a target force")
    if LENGTH in form.net.kinds:
        yield equation(q, S / label("lbar", "i", "j"), note="for a target length")
    if len(form.steps) > PLAIN_STEPS + 1:
        yield text(f"After step {PLAIN_STEPS} the corrections are taken in longer, implicit steps.")


def _iteration(form: FoundForm) -> Iterator[Step]:
    yield Heading("Iteration")
    if form.shape and is_mixed(form.shape.densities):
        yield text("Each step solves the net. Newton's method then corrects the densities that have targets.")
    else:
        yield from _corrections(form)
    if form.net.elastic.any():
        yield text("Where the unstressed length is given, the target length follows the force:")
        yield equation(label("lbar", "i", "j"), _UNSTRESSED * _STRETCH)
    errors = {
        name: [float(getattr(step, f"{name}_error")) for step in form.steps]
        for name, kind in (("force", FORCE), ("length", LENGTH))
        if kind in form.net.kinds
    }
    yield _steps_table(form, errors)
    series = [Series(list(enumerate(sizes, 1)), name, len(sizes) <= 60) for name, sizes in errors.items()]
    yield figure(Plot(series, "Step", "Largest departure from a target", log_y=True))
    yield from summary(form)


def _steps_table(form: FoundForm, errors: dict[str, list[float]]) -> Table:
    net, count = form.net, len(form.steps)
    shapes = [step.shape for step in form.steps if step.shape]
    columns: dict[Cell, list[float]] = {}
    if shapes and len(net.free) <= _MOST_NODES:
        for node in net.free:
            for k, axis in enumerate("xyz"):
                columns[label(axis, net.names[node])] = [shape.points[node, k] for shape in shapes]
    for cable in range(len(net.ends)) if len(net.ends) <= _MOST_CABLES else ():
        letter, name = ("l", "lengths") if net.kinds[cable] == LENGTH else ("S", "forces")
        nodes = net.cable_nodes(cable)
        columns[label(letter, *nodes)] = [getattr(shape, name)[cable] for shape in shapes]
    columns |= {f"{name} error": [rough(size) for size in sizes] for name, sizes in errors.items()}
    later = np.linspace(min(_FIRST_ROWS, count - 1), count - 1, _LATER_ROWS).round().astype(int)
    listed = sorted({*range(min(_FIRST_ROWS, count)), *later.tolist()})
    rows = tuple((str(k + 1), *(float(column[k]) for column in columns.values())) for k in listed)
    return Table(("Step", *columns), rows, "The steps" if len(listed) == count else "Some of the steps")
