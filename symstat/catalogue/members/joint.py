"""Distribution factors: how the members at a joint share a moment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import MOMENT, NUMBER, Derived, Entry, Variable
from symstat.catalogue.members.beam import EI, FAR_ENDS, SIGNS, THEORY, drawing, l
from symstat.catalogue.members.stiffness import SPANS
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
    moments = {
        label("M", number): neat(stiffness[arm.far].xreplace({EI: arm.k, l: S.One}) * PHI)
        for number, arm in enumerate(arms, 1)
    }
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


def _entry(name: str, title: str, arms: Sequence[Arm], chosen: int, *variables: Variable) -> Entry:
    total = sympy.Add(*(arm.k for arm in arms))
    limit = (
        Condition(K - k, ">=", "K includes k, so it cannot be less")
        if total == K
        else Condition(total, "!=", "the joint needs at least one member")
    )
    return Entry(
        f"member.{name}",
        title,
        MU,
        NUMBER,
        variables,
        partial(_derive, arms, chosen),
        partial(_sketch, arms),
        SIGNS,
        (THEORY, "The joint turns but does not move. Its members are prismatic and rigidly connected."),
        "H. Cross's moment distribution",
        (limit,),
    )


def entries() -> Iterator[Entry]:
    yield _entry(
        "distribution_factor",
        "Distribution factor, all far ends fixed",
        (Arm("fixed", k), Arm("fixed", K - k)),
        0,
        Variable(k, "EI/length of the member", MOMENT),
        Variable(K, "sum of EI/length over all members at the joint", MOMENT),
    )
    arms = (Arm("fixed", k_1), Arm("pinned", k_2), Arm("guided", k_3))
    variables = [
        Variable(
            arm.k, f"EI/length, summed over the members with a {arm.far} far end", MOMENT, may_vanish=True
        )
        for arm in arms
    ]
    for index, arm in enumerate(arms):
        title = f"Distribution factor at a mixed joint, far end {arm.far}"
        yield _entry(f"distribution_factor_{arm.far}", title, arms, index, *variables)
