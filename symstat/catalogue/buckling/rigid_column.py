"""A rigid column of m storeys, pinned at its foot, with a spring at every floor."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import Expr, S

from symstat.catalogue.buckling import links
from symstat.catalogue.buckling.linkage import (
    POTENTIAL,
    RIGID,
    SIGNS,
    SOURCE,
    P,
    Q,
    shortening,
    shortening_working,
)
from symstat.catalogue.buckling.links import AMPLIFICATION, CRITICAL, C, h
from symstat.catalogue.entry import FORCE, NUMBER, Derived, Entry, Row, Variable, from_rows
from symstat.catalogue.members.beam import drawing
from symstat.catalogue.symbolic import agreed, collected, neat, solved_for
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

m = sympy.Symbol("m")
j, v = label("j"), label("v")


def _over_floors(term: Expr) -> Expr:
    return sympy.Sum(term, (j, 1, m))


def _derive(amplified: bool) -> Derived:
    moved = j * v / m
    moments = in_order([_over_floors(C * moved * j * h), -P * v, -Q * m * h])
    potential = in_order([_over_floors(C * moved**2 / 2), -P * shortening(m * h, v / (m * h)), -Q * v])
    squares = neat(_over_floors(j**2).doit())

    def summed(expr: Expr) -> Expr:
        return sympy.Add(*expr.args).xreplace({s: s.function / j**2 * squares for s in expr.atoms(sympy.Sum)})

    balance = agreed(summed(moments) / (m * h), summed(potential).diff(v))
    stiffness = collected(balance.diff(v), [P])
    critical, displacement = solved_for(balance.diff(v), P), solved_for(balance, v)
    amplification = neat(displacement / displacement.xreplace({P: S.Zero}))

    def working() -> Iterator[Step]:
        yield Heading("By equilibrium", 2)
        yield text(
            "Let the top move by ", v, ", and so the floor ", j, " by ", moved, ". Moments about the foot:"
        )
        yield equation(moments, 0)
        yield equation(_over_floors(j**2), squares)
        yield text("Divided by the height ", m * h, ":")
        yield equation(stiffness * v, Q)
        yield Heading("By energy", 2)
        yield from shortening_working(m * h)
        yield equation(POTENTIAL, potential)
        yield equation(sympy.Derivative(POTENTIAL, v), in_order([stiffness * v, -Q]), 0)
        yield Heading("Bifurcation", 2)
        yield text("Without the side load, the column can lean only if the bracket is zero:")
        yield equation(CRITICAL, critical)
        if amplified:
            yield from links.amplification_working(v, displacement, amplification)
            usual = 1 / (1 - P / CRITICAL)
            agreed(amplification, usual.xreplace({CRITICAL: critical}))
            yield equation(AMPLIFICATION, usual)

    return (
        Derived(amplification, working, limits=links.below(critical))
        if amplified
        else Derived(critical, working)
    )


def _sketch() -> Figure:
    frame = build_frame(
        nodes={floor: [0, floor * h] for floor in range(4)},
        members=[{"nodes": [floor, floor + 1], "EI": "rigid"} for floor in range(3)],
        supports={0: "pinned", **{floor: {"ux": C} for floor in (1, 2, 3)}},
        loads=[{"node": 3, "Fx": Q, "Fy": -P}],
    )
    return figure(drawing(frame), caption="The rigid column, drawn for m = 3.")


def entries() -> list[Entry]:
    own = (links.SPRING, links.STOREY, Variable(m, "number of storeys", whole=True))
    critical, amplified = partial(_derive, False), partial(_derive, True)
    return from_rows(
        "links.rigid_column",
        "Rigid column of m storeys on springs",
        [
            Row("critical", "critical load", CRITICAL, FORCE, own, critical),
            Row(
                "amplification",
                "amplification of a side load",
                AMPLIFICATION,
                NUMBER,
                (links.LOAD, *own),
                amplified,
            ),
        ],
        sketch=_sketch,
        signs=SIGNS,
        assumptions=(RIGID,),
        source=f"{SOURCE}, equations 201 to 203",
    )
