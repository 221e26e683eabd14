"""The coefficients of a relaxation as steps, in closed form."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from sympy import Expr, Float

from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.errors import listing
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.storeys import Storeys
from symstat.methods.relaxation.system import PSI, End, MomentForms, belongs, dot
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Results
from symstat.working import forms
from symstat.working.cells import cell, equations, fit_cells
from symstat.working.steps import Label, Step, equation, in_order, label, sentence, table, text, times

Source = Callable[[Dof, End], End | None]
"""From which end of a released joint a moment is carried to a distant end."""


def name(key: Dof | End) -> Label:
    """The letter of an end moment or a movement."""
    if isinstance(key, End):
        return label("M", key.title)
    return label("psi", key[0]) if key[1] == PSI else forms.dof_label(key)


def written(form: Linear, system: MomentForms) -> Expr:
    return forms.linear(form, {key: name(key) for key in system.forms if isinstance(key, tuple)})


def by_end(caption: str, columns: Mapping[str, Mapping[End, Rat]], results: Results) -> list[Step]:
    """Coefficients of member ends, each column under its letter."""
    ends = list(dict.fromkeys(end for column in columns.values() for end in column))
    exprs = {(base, end): forms.written(c) for base, column in columns.items() for end, c in column.items()}
    if not fit_cells(exprs.values()):
        named = {label(base, end.title): columns[base][end] for base, end in exprs}
        return [text(f"{caption}:"), *equations(named, results)]
    cells = {place: cell(expr, results) for place, expr in exprs.items()}
    rows = [[end.title, *(cells.get((base, end), "") for base in columns)] for end in ends]
    return [table(["End i,j", *(label(base, "i", "j") for base in columns)], rows, caption)] if ends else []


def stiffnesses(system: MomentForms) -> dict[End, Rat]:
    """The moment at each end of a joint for a unit rotation of that joint."""
    ends = (end for end in system.ends if (end.joint, ROT) in system.forms[end])
    return {end: system.forms[end][end.joint, ROT] for end in ends}


def shares(system: MomentForms) -> dict[End, Rat]:
    """The distribution factors."""
    totals = {joint: system.stiffness(joint) for joint in system.joints}
    return {end: a / totals[end.joint, ROT] for end, a in stiffnesses(system).items()}


def factors(system: MomentForms, results: Results, source: Source | None = None) -> Iterator[Step]:
    """Stiffnesses, distribution factors and carry-over factors."""
    if not system.joints:
        return
    yield sentence(
        "A unit rotation of joint i calls up the moment {} at its end i,j. That end balances the share {} of "
        "the joint's unbalanced moment, and carries {} times as much to the end j,i.",
        *(label(base, "i", "j") for base in ("a", "mu", "p")),
    )
    columns = {"a": stiffnesses(system), "mu": shares(system), "p": carry_overs(system)}
    yield from by_end("Stiffnesses, distribution factors and carry-over factors", columns, results)
    yield from _distant(system, results, source) if source else ()


def carry_overs(system: MomentForms) -> dict[End, Rat]:
    """The moment at each member's far end for a unit moment from the rotation of its near end."""
    return {
        end: far[end.joint, ROT] / a
        for end, a in stiffnesses(system).items()
        if (end.joint, ROT) in (far := system.forms.get(End(end.far, end.joint), Linear()))
    }


def _distant(system: MomentForms, results: Results, source: Source) -> list[Step]:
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
            targets.setdefault((start, expr), []).append(end.title)
    caption = "Carry-over factors to other members"
    if not fit_cells(ratios):
        named = {label("p", f"{at}→{end}"): ratios[expr] for (at, expr), to in targets.items() for end in to}
        return [text(f"{caption}:"), *equations(named, results)]
    rows = [[start, "; ".join(ends), cell(expr, results)] for (start, expr), ends in targets.items()]
    return [table(["From", "To", "Factor"], rows, caption)] if rows else []


def fixed_ends(system: MomentForms, results: Results, caption: str = "Fixed-end moments") -> list[Step]:
    moments = {end: system.forms[end][ONE] for end in system.ends if ONE in system.forms[end]}
    return by_end(caption, {"Mbar": moments}, results) or [text(f"{caption}: there are none.")]


def storey_equations(storeys: Storeys, results: Results) -> Iterator[Step]:
    """Each storey's columns, and its equation in their end moments."""
    members, system = results.frame.members, storeys.system
    for storey, columns in storeys.columns.items():
        names, reference = listing((members[m].name for m in columns), 20), members[storeys.reference[storey]]
        said = "Storey {} has the members {}. Its sway {} is the chord rotation of {}. Virtual work gives"
        yield sentence(said, storey[0], names, name(storey), reference.name)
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
    said = "In numbers, with the unbalance {} that the loads leave at the locked joints:"
    yield sentence(said, label("Mbar", "i"))
    for joint in joints:
        row = {name(key): relaxation.coupling[key].get(joint, 0.0) for key in joints}
        load = dot(relaxation.balances[joint], relaxation.fixed_end)
        yield equation(numeric_sum(row, load), 0)


def numeric_sum(terms: Mapping[Expr, float], constant: float) -> Expr:
    products = [times(Float(size), unknown) for unknown, size in terms.items() if size]
    return in_order([*products, *([Float(constant)] if constant else [])])
