"""Carry out a relaxation method, and complete its end moments to every other quantity."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from sympy import Expr, Rational

from symstat.assembly import statics
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import Linear
from symstat.core.errors import InputError, MethodError, OrderError, SingularError, listing, suggestion
from symstat.core.text.plain import plain
from symstat.elements.beam import END, START
from symstat.methods.force.statics import require_stable
from symstat.methods.relaxation.locked import Locked, Unsuitable, structure_of
from symstat.methods.relaxation.loop import Diverged
from symstat.methods.relaxation.numbers import largest_moment, number, trial_values, units
from symstat.methods.relaxation.procedure import Procedure
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT
from symstat.results.base import Options
from symstat.results.state import State

Method = Callable[[Locked, Options], Procedure]

_ROUNDING = 1e-9


def perform(
    frame: Frame, options: Options, name: str, method: Method, relaxed: Collection[str] = ()
) -> Relaxed:
    """Run a method. Its coefficients are symbolic, unless the `[values]` make a special case of the frame."""
    check_order(frame, options)
    numeric = frame.numeric()
    require_stable(structure_of(numeric))
    try:
        at_values = Locked(replace(numeric, values=trial_values(numeric)), relaxed)
        scale = units(at_values)
        if frame.values:
            with suppress(OrderError, SingularError, Unsuitable):
                symbolic = Locked(replace(frame, values=trial_values(frame)), relaxed)
                if symbolic.shape == at_values.shape:
                    return Relaxed(frame, options, symbolic, method(symbolic, options), at_values, scale)
        return Relaxed(frame, options, at_values, method(at_values, options), at_values, scale)
    except Unsuitable as refusal:
        raise refusal.of(name, frame) from None
    except Diverged as failure:
        instead = "displacement" if name == "cross" else "cross"
        raise Diverged(
            f"The {name} method does not converge: {failure}.", advice=f"Use --method {instead}."
        ) from None


def check_order(frame: Frame, options: Options) -> None:
    for position, node in enumerate(options.order):
        if node not in frame.nodes:
            raise InputError(f"The order names '{node}', which is no node. {suggestion(node, frame.nodes)}")
        if node in options.order[:position]:
            raise InputError(f"The order names joint {node} twice.")


class Relaxed(State):
    """The moments are those of the table. Statics gives the other forces, and the releases the movements.

    `locked` is the frame that the coefficients came from, and `unit` the common factor of the moments.
    """

    def __init__(
        self,
        frame: Frame,
        options: Options,
        locked: Locked,
        procedure: Procedure,
        at_values: Locked,
        scale: tuple[Expr, dict[Any, Expr]],
    ) -> None:
        self.options, self.locked, self.procedure = options, locked, procedure
        self.unit, movement_units = scale
        structure, kinematics, final = at_values.structure, at_values.kinematics, procedure.final

        def constant(key: Any, unit: Expr) -> Linear:
            return Linear.of(structure.field(Rational(repr(final.get(key, 0.0)))) * structure.field(unit))

        known = {dof: constant(dof, unit) for dof, unit in movement_units.items()}
        known |= {dof: form.substitute(known) for dof, form in at_values.condensed.items()}
        motion = {dof: form.substitute(known) for dof, form in kinematics.motion.items()}
        forces = statics.elastic_forces(structure, motion)
        for index, basic in enumerate(forces):
            for end, b in zip(at_values.ends(index), (START, END), strict=True):
                if end in at_values.system.forms:
                    basic[b] = constant(end, self.unit)
        forces, notes = statics.complete(kinematics, forces, statics.unbalance(structure, motion, forces))
        if idle := [node for node in options.order if (node, ROT) not in locked.system.joints]:
            notes.append(f"The order names {listing(idle)}, where there is nothing to relax.")
        try:
            super().__init__(structure, motion, forces, None, notes, self._allowed_unbalance(at_values))
        except MethodError as failure:
            raise Diverged(f"rounding has spoilt it. {failure.cause.rstrip('.')}") from None
        self.frame = frame

    def _allowed_unbalance(self, locked: Locked) -> float:
        """What the tolerance can leave over, as a part of the largest force."""
        procedure = self.procedure
        lengths = [number(axis.length, locked.frame.values) for axis in locked.structure.axes]
        lever = max(1.0, sum(lengths)) / min(filter(None, [1.0, *lengths]))
        left = procedure.tolerance * len(locked.system.ends) * len(procedure.runs) * lever
        return _ROUNDING + (left and left / max(largest_moment(procedure.final), procedure.tolerance))

    def formula(self, quantity: Quantity) -> Formula:
        if quantity.at is None:
            return super().formula(quantity)
        found = super().formula(replace(quantity, at=quantity.at.xreplace(self.frame.values)))
        return replace(found, name=str(quantity))

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """The numbers hold for the `[values]` that the iteration ran on, and for no others."""
        cause = "the iteration ran with {} = {}. Set the new value in the model and solve again"
        fixed = [
            Condition(excess, ">=", cause.format(symbol, plain(value)))
            for symbol, value in self.frame.values.items()
            for excess in (symbol - value, value - symbol)
        ]
        return (*fixed, *self.structure.geometry.conditions)

    @property
    def work(self) -> dict[str, int]:
        runs = self.procedure.runs
        rounds, releases = sum(len(run.rounds) for run in runs), sum(run.releases for run in runs)
        return {"runs": len(runs), "rounds": rounds, "releases": releases}

    def details(self) -> dict[str, Any]:
        return {"tolerance": self.procedure.tolerance, **self.work, **self.procedure.details()}
