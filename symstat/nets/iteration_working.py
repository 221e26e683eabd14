"""The steps of a net's iteration: the rule, the table and the convergence plot."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from symstat.core.text.digits import rough
from symstat.nets.formfinding import Form
from symstat.nets.iteration import PLAIN_STEPS, TOLERANCE
from symstat.nets.net import FORCE, LENGTH
from symstat.working.figures import Plot, Series
from symstat.working.steps import Cell, Heading, Step, Table, equation, figure, label, text

_FIRST_ROWS, _LATER_ROWS = 20, 20
_MOST_NODES, _MOST_CABLES = 1, 6  # whose coordinates and densities the table follows


def iteration_summary(form: Form) -> list[Step]:
    within = (TOLERANCE, " of their size") if form.tolerance is None else (float(form.tolerance),)
    count = len(form.steps)
    return [text("The targets are met to ", *within, f" after {count} step{'s' * (count > 1)}.")]


def iteration_steps(form: Form) -> Iterator[Step]:
    q, S, length = (label(letter, "i", "j") for letter in ("q", "S", "l"))
    yield Heading("Iteration")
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
    errors = {
        name: [float(getattr(step, f"{name}_error")) for step in form.steps]
        for name, kind in (("force", FORCE), ("length", LENGTH))
        if kind in form.net.kinds
    }
    yield _table(form, errors)
    series = [Series(list(enumerate(sizes, 1)), name, len(sizes) <= 60) for name, sizes in errors.items()]
    yield figure(Plot(series, "Step", "Largest departure from a target", log_y=True))
    yield from iteration_summary(form)


def _table(form: Form, errors: dict[str, list[float]]) -> Table:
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
