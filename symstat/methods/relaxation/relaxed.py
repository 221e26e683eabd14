"""Carry out a relaxation method, and complete its end moments to every other quantity.

A symbol needs no value if it is a common factor, as EI is when every member has a multiple of it.
The iteration then runs with 1 in its place, and each result is multiplied by its unit.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sympy import Add, Expr, Function, Rational, S, factor_terms

from symstat.assembly import statics
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, MethodError, OrderError, SingularError, listing, suggestion
from symstat.core.text.plain import plain
from symstat.elements.beam import END, START
from symstat.methods.force.primary import require_stable
from symstat.methods.relaxation.locked import Locked, Unsuitable, structure_of, trial_values
from symstat.methods.relaxation.loop import Diverged
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.system import largest_moment, varying
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Options
from symstat.results.state import State

Method = Callable[[Locked, Options], Procedure]

_ROUNDING = 1e-9


def perform(frame: Frame, options: Options, name: str, method: Method, feet: Collection[str] = ()) -> Relaxed:
    """Run a method. Its coefficients are symbolic, unless the `[values]` make a special case of the frame.

    Pinned ends at the nodes in `feet` are relaxed like joints.
    """
    frame.require_plain("Distributing moments")
    check_order(frame, options)
    numeric = frame.numeric()
    require_stable(structure_of(numeric))
    try:
        at_values = Locked(replace(numeric, values=trial_values(numeric)), feet)
        unit, movement_units = _units(at_values)
        if frame.values:
            with suppress(OrderError, SingularError, Unsuitable):
                symbolic = Locked(replace(frame, values=trial_values(frame)), feet)
                if symbolic.shape == at_values.shape:
                    return Relaxed(frame, method(symbolic, options), at_values, unit, movement_units)
        return Relaxed(frame, method(at_values, options), at_values, unit, movement_units)
    except Unsuitable as refusal:
        raise refusal.of(name, frame) from None
    except Diverged as failure:
        advice = "Use --method displacement." if name == "cross" else "Use --method cross."
        raise Diverged(f"The {name} method does not converge: {failure}.", advice=advice) from None


def check_order(frame: Frame, options: Options) -> None:
    for position, node in enumerate(options.order):
        if node not in frame.nodes:
            raise InputError(f"The order names '{node}', which is no node. {suggestion(node, frame.nodes)}")
        if options.simultaneous and node in options.order[:position]:
            raise InputError(
                f"The order names joint {node} twice, but all joints are to be released at once."
            )


def _units(locked: Locked) -> tuple[Expr, dict[Dof, Expr]]:
    """The common factor of the moments and that of each movement, for a frame with its values put in."""
    system, missing = locked.system, sorted(locked.frame.symbols, key=str)
    if not missing:
        return S.One, dict.fromkeys(system.balances, S.One)

    def only(found: set[Expr]) -> Expr:
        if len(found) > 1 or any(unit.has(Add, Function) for unit in found):
            raise InputError(
                f"The iteration runs on numbers, but there is none for {listing(missing, 12)}. Give them in "
                "[values] or with --set; only a common factor may stay a symbol. "
                "For a closed form use --method displacement."
            )
        return found.pop() if found else S.One

    def factor(value: Rat) -> Expr:
        return only({factor_terms(value.expr()).as_independent(*missing, as_Add=False)[1]})

    forms = [system.forms[end] for end in system.ends]
    stiffness = {key: only({factor(form[key]) for form in forms if key in form}) for key in system.balances}
    loads = {factor(form[ONE]) for form in forms if ONE in form}
    for equation in map(system.equation, system.balances):
        lever = only({factor(c) / stiffness[key] for key, c in varying(equation).items()})
        loads |= {factor(equation[ONE]) / lever} if ONE in equation else set()
    moment = only(loads)
    return moment, {key: moment / unit for key, unit in stiffness.items()}


class Relaxed(State):
    """The moments are those of the table. Statics gives the other forces, and the releases the movements.

    `unit` is the common factor of the moments, and `sizes` holds that of each movement.
    """

    def __init__(
        self, frame: Frame, procedure: Procedure, at_values: Locked, unit: Expr, sizes: Mapping[Dof, Expr]
    ) -> None:
        self.procedure, self.unit = procedure, unit
        structure, kinematics, final = at_values.structure, at_values.kinematics, procedure.final

        def constant(key: Hashable, unit: Expr) -> Linear:
            return Linear.of(structure.field(Rational(repr(final.get(key, 0.0)))) * structure.field(unit))

        known = {dof: constant(dof, size) for dof, size in sizes.items()}
        known |= {dof: form.substitute(known) for dof, form in at_values.condensed.items()}
        motion = {dof: form.substitute(known) for dof, form in kinematics.motion.items()}
        forces = statics.elastic_forces(structure, motion)
        for index, basic in enumerate(forces):
            for end, b in zip(at_values.ends(index), (START, END), strict=True):
                if end in at_values.system.forms:
                    basic[b] = constant(end, self.unit)
        forces, notes = statics.complete(kinematics, forces, statics.unbalance(structure, motion, forces))
        named = dict.fromkeys(procedure.options.order)
        if idle := [node for node in named if (node, ROT) not in procedure.system.joints]:
            notes.append(f"The order names {listing(idle)}, where there is nothing to relax.")
        try:
            super().__init__(structure, motion, forces, None, notes, self._allowed_unbalance(at_values))
        except MethodError as failure:
            raise Diverged(f"rounding has spoilt it. {failure.cause.rstrip('.')}") from None
        self.frame = frame

    def _allowed_unbalance(self, locked: Locked) -> float:
        """What the tolerance can leave over, as a part of the largest force."""
        procedure = self.procedure
        lengths = [locked.number(axis.length) for axis in locked.structure.axes]
        lever = max(1.0, sum(lengths)) / min(filter(None, [1.0, *lengths]))
        left = procedure.tolerance * len(locked.system.ends) * len(procedure.runs) * lever
        return _ROUNDING + (left and left / max(largest_moment(procedure.final), procedure.tolerance))

    def formula(self, quantity: Quantity) -> Formula:
        found = super().formula(replace(quantity, at=quantity.at and quantity.at.xreplace(self.frame.values)))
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

    def details(self) -> dict[str, object]:
        return {"tolerance": self.procedure.tolerance, **self.work, **self.procedure.details()}
