"""Distribution factors: how the members at a joint share a moment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.catalogue.entry import MOMENT, NUMBER, Derived, Entry, Group, Variable
from symstat.catalogue.members.beam import FAR_ENDS, SIGNS, THEORY
from symstat.catalogue.members.stiffness import SPANS
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import neat, solved_for
from symstat.core.algebra.formula import Condition
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

k, K, k_1, k_2, k_3 = sympy.symbols("k K k_1 k_2 k_3")
MU, PHI, M = label("mu"), label("varphi"), label("M")


class Arm(NamedTuple):
    far: str
    k: Expr


def sharing(moments: dict[Symbol, Expr], turn: Symbol, share: Symbol, name: Symbol) -> Derived:
    """The part of a joint's moment that one of its members takes, each of `moments` being in `turn`."""
    rotation = solved_for(sympy.Add(*moments.values()) - M, turn)
    result = neat(moments[share].xreplace({turn: rotation}) / M)

    def working() -> Iterator[Step]:
        yield Heading("Equilibrium of the joint", 2)
        yield text("A moment ", M, " turns the joint by ", turn, ". The members resist it together:")
        yield from (equation(symbol, moment) for symbol, moment in moments.items())
        yield equation(in_order(moments), M)
        yield equation(turn, rotation)
        yield text("The distribution factor is the member's part of the moment:")
        yield equation(name, share / M, result)

    return Derived(result, working)


def _derive(arms: Sequence[Arm], chosen: int) -> Derived:
    stiffness = {arm.far: SPANS[arm.far].stiffness().expr for arm in arms}
    moments = {label("M", n): neat(SPANS[arm.far].restraint(arm.k) * PHI) for n, arm in enumerate(arms, 1)}
    shared = sharing(moments, PHI, label("M", chosen + 1), MU)

    def working() -> Iterator[Step]:
        yield Heading("The members", 2)
        yield text("Each member's rotational stiffness follows from its far end:")
        for far, value in stiffness.items():
            yield equation(label("S"), value, note=f"member.stiffness_{far}")
        if len(arms) == 2:
            yield text("Member 1 is the one in question, and member 2 stands for all the others.")
        yield from shared.working()

    return Derived(shared.expr, working)


def _sketch(arms: Sequence[Arm]) -> Figure:
    places = {"1": [-4, 0], "2": [0, -3], "3": [4, 0]}
    ends = dict(zip(places, arms, strict=False))
    frame = build_frame(
        nodes={"i": [0, 0], **{name: places[name] for name in ends}},
        members=[{"nodes": ["i", name], "EI": 1} for name in ends],
        supports={name: "pinned" if arm.far == "pinned" else FAR_ENDS[arm.far] for name, arm in ends.items()},
        loads=[{"node": "i", "M": "M"}],
    )
    labels = {index: arm.k for index, arm in enumerate(arms)}
    return figure(drawing(frame, dimensions=False, member_labels=labels), caption="A moment on the joint i.")


def _group(arms: Sequence[Arm], limit: Condition) -> Group:
    held = "The joint turns but does not move. Its members are prismatic and rigidly connected."
    source = "H. Cross's moment distribution"
    return Group("member", "", partial(_sketch, arms), SIGNS, (THEORY, held), source, (limit,))


def entries() -> Iterator[Entry]:
    arms = [Arm("fixed", k), Arm("fixed", K - k)]
    group = _group(arms, Condition(K - k, ">=", "K includes k, so it cannot be less"))
    sizes = [
        Variable(k, "EI/length of the member", MOMENT),
        Variable(K, "sum of EI/length over all members at the joint", MOMENT),
    ]
    title = "Distribution factor, all far ends fixed"
    yield group.entry("distribution_factor", title, (MU, NUMBER), sizes, partial(_derive, arms, 0))

    arms = [Arm("fixed", k_1), Arm("pinned", k_2), Arm("guided", k_3)]
    group = _group(arms, Condition(k_1 + k_2 + k_3, "!=", "the joint needs at least one member"))
    meaning = "EI/length, summed over the members with a {} far end"
    sizes = [Variable(arm.k, meaning.format(arm.far), MOMENT, may_vanish=True) for arm in arms]
    for index, (far, _) in enumerate(arms):
        name, title = f"distribution_factor_{far}", f"Distribution factor at a mixed joint, far end {far}"
        yield group.entry(name, title, (MU, NUMBER), sizes, partial(_derive, arms, index))
