"""The steps that every relaxation begins with: the locked frame, and its coefficients in closed form."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sympy import Expr, Float

from symstat.analysis.linear.displacement_working import reduced
from symstat.assembly.kinematics import Kinematics
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.errors import SingularError, listing
from symstat.methods.relaxation.locked import structure_of
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.numbers import dot
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.storeys import Storeys
from symstat.methods.relaxation.system import PSI, End, System, belongs
from symstat.model.spaces import ROT, Dof
from symstat.working import forms, layout
from symstat.working.figures import FrameDrawing, Mark
from symstat.working.results import size, stated
from symstat.working.scheme import sway_figures
from symstat.working.steps import Cell, Label, Step, equation, figure, in_order, label, table, text, times

Source = Callable[[Dof, End], End | None]
"""From which end of a released joint a moment is carried to a distant end."""

_CELL_NODES = 30  # longer closed forms are set as equations


def indices(end: End) -> tuple[str, str]:
    return end.joint, end.far or "spring"


def name(key: Any) -> Label:
    """The letter of an end moment or a movement."""
    if isinstance(key, End):
        return label("M", *indices(key))
    return label("psi", key[0]) if key[1] == PSI else forms.dof_label(key)


def written(form: Linear, system: System) -> Expr:
    return forms.linear(form, {key: name(key) for key in system.forms})


def locked_frame(results: Relaxed) -> Iterator[Step]:
    """What is cut off and condensed, the sways, and the joints that are locked."""
    locked = results.locked
    yield from reduced(replace(locked.reduction, pinned=tuple(locked.pinned)))
    if locked.guided:
        nodes = listing(node for node, _ in locked.guided)
        yield text(
            f"The shear is known in the sliding clamp at {nodes}, so that translation is condensed too."
        )
    if locked.system.sways:
        yield from sway_figures(Kinematics(structure_of(locked.reduction.frame)))
    if not locked.system.joints:
        yield text("No joint is left to turn, so there is nothing to distribute.")
        return
    yield text(f"Locked against rotation: {listing((node for node, _ in locked.system.joints), 40)}.")
    marks = [Mark(*joint, name(joint)) for joint in locked.system.joints]
    yield figure(
        FrameDrawing(replace(results.frame, loads=()), layout.drawing_values(results.frame), marks=marks)
    )


def value_of(expr: Expr, results: Relaxed) -> float | None:
    with suppress(SingularError):
        return Formula("", expr).value(results.frame.values)
    return None


def cell(expr: Expr, results: Relaxed) -> Cell:
    """A closed form and its number, or the number alone."""
    value = value_of(expr, results)
    if value is None:
        return expr
    return (expr, " = ", value) if expr.free_symbols else value


def equations(named: Mapping[Expr, Rat], results: Relaxed) -> list[Step]:
    exprs = {key: forms.written(value) for key, value in named.items()}
    return stated(
        ((key, e, value_of(e, results), "") for key, e in exprs.items()), results.notation, ratios=False
    )


def by_end(caption: str, columns: Mapping[str, Mapping[End, Rat]], results: Relaxed) -> list[Step]:
    """Coefficients of member ends, each column under its letter."""
    ends = list(dict.fromkeys(end for column in columns.values() for end in column))
    exprs = {(base, end): forms.written(c) for base, column in columns.items() for end, c in column.items()}
    if any(size(expr) > _CELL_NODES for expr in exprs.values()):
        named = {label(base, *indices(end)): columns[base][end] for base, end in exprs}
        return [text(f"{caption}:"), *equations(named, results)]
    rows = [
        [
            ",".join(indices(end)),
            *(cell(exprs[b, end], results) if (b, end) in exprs else "" for b in columns),
        ]
        for end in ends
    ]
    return [table(["End i,j", *(label(base, "i", "j") for base in columns)], rows, caption)] if ends else []


def stiffnesses(system: System) -> dict[End, Rat]:
    """The moment at each end of a joint for a unit rotation of that joint."""
    ends = (end for end in system.ends if (end.joint, ROT) in system.forms[end])
    return {end: system.forms[end][end.joint, ROT] for end in ends}


def shares(system: System) -> dict[End, Rat]:
    """The distribution factors."""
    totals = {joint: system.stiffness(joint) for joint in system.joints}
    return {end: a / totals[end.joint, ROT] for end, a in stiffnesses(system).items()}


def factors(system: System, results: Relaxed, source: Source | None = None) -> Iterator[Step]:
    """Stiffnesses, distribution factors and carry-over factors."""
    if not system.joints:
        return
    a, mu, p = (label(base, "i", "j") for base in ("a", "mu", "p"))
    yield text(
        *("A unit rotation of joint i calls up the moment ", a, " at its end i,j. That end balances the "),
        *(
            "share ",
            mu,
            " of the joint's unbalanced moment, and carries ",
            p,
            " times as much to the end j,i.",
        ),
    )
    columns = {"a": stiffnesses(system), "mu": shares(system), "p": carry_overs(system)}
    yield from by_end("Stiffnesses, distribution factors and carry-over factors", columns, results)
    yield from _distant(system, results, source) if source else ()


def carry_overs(system: System) -> dict[End, Rat]:
    """The moment at each member's far end for a unit moment from the rotation of its near end."""
    return {
        end: far[end.joint, ROT] / a
        for end, a in stiffnesses(system).items()
        if (end.joint, ROT) in (far := system.forms.get(End(end.far, end.joint), Linear()))
    }


def _distant(system: System, results: Relaxed, source: Source) -> list[Step]:
    """The carry-overs to members that do not meet at the released joint."""
    ratios: dict[Expr, Rat] = {}
    targets: dict[tuple[str, Expr], list[str]] = {}
    for joint in system.joints:
        effect = system.effect(joint)
        for end in (end for end in system.ends if end in effect and joint[0] not in end):
            origin = source(joint, end)
            if origin and origin in effect:
                start, ratio = ",".join(origin), effect[end] / effect[origin]
            else:
                start, ratio = f"all of {joint[0]}", effect[end] / system.stiffness(joint)
            ratios[expr := forms.written(ratio)] = ratio
            targets.setdefault((start, expr), []).append(",".join(indices(end)))
    caption = "Carry-over factors to other members"
    if any(size(expr) > _CELL_NODES for expr in ratios):
        named = {label("p", f"{at}→{end}"): ratios[expr] for (at, expr), to in targets.items() for end in to}
        return [text(f"{caption}:"), *equations(named, results)]
    rows = [[start, "; ".join(ends), cell(expr, results)] for (start, expr), ends in targets.items()]
    return [table(["From", "To", "Factor"], rows, caption)] if rows else []


def fixed_ends(system: System, results: Relaxed, caption: str = "Fixed-end moments") -> list[Step]:
    moments = {end: system.forms[end][ONE] for end in system.ends if ONE in system.forms[end]}
    return by_end(caption, {"Mbar": moments}, results) or [text(f"{caption}: there are none.")]


def storey_equations(storeys: Storeys, results: Relaxed) -> Iterator[Step]:
    """Each storey's columns, and its equation in their end moments."""
    members, system = results.frame.members, storeys.system
    for storey, columns in storeys.columns.items():
        names = listing((members[m].name for m in columns), 20)
        yield text(
            *(f"Storey {storey[0]} has the members {names}. Its sway ", name(storey)),
            f" is the chord rotation of {members[storeys.reference[storey]].name}. Virtual work gives",
        )
        yield equation(written(-system.balances[storey], system), 0)


def joint_equations(relaxation: Relaxation) -> Iterator[Step]:
    """The equations that a relaxation solves, with each end's stiffness standing apart; then in numbers."""
    system, joints = relaxation.system, relaxation.system.joints
    for joint in joints:
        own = [system.forms[end] for end in system.ends if belongs(end, joint)]
        sums = {key: in_order(forms.written(form[key]) for form in own if key in form) for key in joints}
        if any(total.free_symbols for total in sums.values()):
            terms = [times(total, name(key)) for key, total in sums.items()]
            yield equation(in_order([*terms, label("Mbar", joint[0])]), 0)
    yield text(
        "In numbers, with the unbalance ", label("Mbar", "i"), " that the loads leave at the locked joints:"
    )
    for joint in joints:
        row = {name(key): relaxation.coupling[key].get(joint, 0.0) for key in joints}
        load = dot(relaxation.balances[joint], relaxation.fixed_end)
        yield equation(numeric_sum(row, load), 0)


def numeric_sum(terms: Mapping[Expr, float], constant: float) -> Expr:
    products = [times(Float(size), unknown) for unknown, size in terms.items() if size]
    return in_order([*products, *([Float(constant)] if constant else [])])
