"""The locked frame cause by cause: the plan of each imposed movement, and the fixed-end moments."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from symstat.assembly.kinematics import Kinematics
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, MethodError
from symstat.model.frame import Frame
from symstat.model.loads import Load, Settlement, SpreadLoad
from symstat.results.base import Results
from symstat.working import forms, layout
from symstat.working.cells import cell, equations, fit_cells
from symstat.working.plans import plan_drawing, plan_tables
from symstat.working.poles import DisplacementPlan
from symstat.working.scheme import hinged, imposed_movement
from symstat.working.steps import Step, figure, label, table, text

_LOADS, _TOGETHER = "loads", "imposed movements"
_STRAINS = {"T": "temperature", "dT": "temperature difference", "misfit": "misfit"}


class LockedState(NamedTuple):
    """A frame with its unknowns held at zero."""

    kinematics: Kinematics
    moments: Mapping[str, Rat]  # those that are not zero, by their end, "i,j"


def _cause(load: Load) -> str:
    if isinstance(load, SpreadLoad):
        return _STRAINS.get(load.key, _LOADS)
    return "settlement" if isinstance(load, Settlement) else _LOADS


def by_cause(frame: Frame, lock: Callable[[Frame], LockedState]) -> dict[str, LockedState]:
    """The frame locked under each cause alone. Nothing for a frame that has only loads."""

    def apart(names: list[str]) -> dict[str, LockedState]:
        loads: dict[str, list[Load]] = {}
        for name, load in zip(names, frame.loads, strict=True):
            loads.setdefault(name, []).append(load)
        parts = {
            name: replace(frame, loads=tuple(own), inherited=frame.positive) for name, own in loads.items()
        }
        return {name: lock(part) for name, part in parts.items()}

    names = [_cause(load) for load in frame.loads]
    if set(names) <= {_LOADS}:
        return {}
    for grouped in (names, [name if name == _LOADS else _TOGETHER for name in names]):
        with suppress(InputError, MethodError):  # one cause may make room in a rigid member for another
            return apart(grouped)
    return {}


def cause_steps(states: Mapping[str, LockedState], results: Results) -> Iterator[Step]:
    for name, state in states.items():
        if movement := imposed_movement(state.kinematics):
            plan = DisplacementPlan(state.kinematics.structure, movement)
            if plan.discs:
                held = ", while its sways are held" if state.kinematics.sways else ""
                yield text(f"The hinged scheme follows the {name} as a mechanism of rigid discs{held}.")
                values = layout.drawing_values(results.frame)
                yield figure(plan_drawing(plan, hinged(plan.structure.frame), values, f"Plan for the {name}"))
                yield from plan_tables(plan, results)
    columns = {name: state.moments for name, state in states.items() if state.moments}
    if len(columns) > 1:
        yield from _moments(columns, results)


def _moments(columns: Mapping[str, Mapping[str, Rat]], results: Results) -> Iterator[Step]:
    exprs = {(name, end): forms.written(M) for name, column in columns.items() for end, M in column.items()}
    if not fit_cells(exprs.values()):
        for name, column in columns.items():
            yield text(f"Fixed-end moments from the {name}:")
            yield from equations({label("Mbar", end): M for end, M in column.items()}, results)
        return
    cells = {place: cell(expr, results) for place, expr in exprs.items()}
    ends = dict.fromkeys(end for _, end in exprs)
    rows = [[end, *(cells.get((name, end), "") for name in columns)] for end in ends]
    caption = "Fixed-end moments by cause, with every joint and sway held"
    yield table(["End i,j", *(name.capitalize() for name in columns)], rows, caption)
