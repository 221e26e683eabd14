"""The half-frame on an inclined strut: the coefficients of Simović's moment distribution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.entry import LENGTH, MOMENT, NUMBER, Derived, Dimension, Entry, Variable
from symstat.catalogue.frames.strut_routes import DELTA, M_01, M_10, State, a, k_10, l, locked, phi_1, turned
from symstat.catalogue.members.beam import THEORY, drawing, moments_by_k
from symstat.catalogue.members.joint import sharing
from symstat.catalogue.members.stiffness import SPANS
from symstat.catalogue.symbolic import neat
from symstat.model.reader import build_frame
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, label, text

k_12, k_1p, k_ip = sympy.symbols("k_12 k_1p k_ip")
M_12, M_1P, M_IP = (label("M", ends) for ends in ("12", "1p", "ip"))

GEOMETRY = (
    Variable(a, "horizontal projection of the strut", LENGTH, may_vanish=True),
    Variable(l, "length of a half-beam", LENGTH),
)
STRUT = Variable(k_10, "EI/length of the strut", MOMENT)
COLUMN = Variable(k_12, "EI/length of the column above the joint 1", MOMENT, may_vanish=True)
FIRST_BEAM = Variable(k_1p, "EI/length of the first half-beam", MOMENT)
UPPER_BEAM = Variable(k_ip, "EI/length of the half-beam at the joint i", MOMENT)


def _beam_moment(k: Symbol, rotation: Expr) -> Expr:
    """The moment on a half-beam, whose joint turns and sinks while its roller stays."""
    return moments_by_k(k, rotation, S.Zero, DELTA / l, hinged=True)[0]


_MOMENTS: dict[Symbol, tuple[str, Callable[[], Expr]]] = {
    M_1P: ("The first half-beam turns with the joint and sinks with it:", lambda: _beam_moment(k_1p, phi_1)),
    M_IP: (
        "Every joint sinks alike, which bends a half-beam at a locked joint:",
        lambda: _beam_moment(k_ip, S.Zero),
    ),
}


def _vertical(name: Symbol, result: Expr) -> Iterator[Step]:
    yield Heading("A vertical column", 2)
    yield text("With ", a, " = 0 the strut stands upright, and the joints do not sink:")
    yield equation(name, neat(result.xreplace({a: S.Zero})))


def _coefficient(name: Symbol, definition: Expr, state: Callable[[], State]) -> Derived:
    """`definition` in the state that the two routes find."""
    found = state()
    beams = {moment: _MOMENTS[moment][1]() for moment in _MOMENTS if definition.has(moment)}
    result = neat(definition.xreplace(beams).xreplace(found.values))

    def working() -> Iterator[Step]:
        yield from found.working()
        if definition != name:
            yield Heading("The coefficient", 2)
            for moment, value in beams.items():
                yield text(_MOMENTS[moment][0])
                yield equation(moment, neat(value), neat(value.xreplace(found.values)))
            yield text("By its definition,")
            yield equation(name, definition, result)
        yield from _vertical(name, result)

    return Derived(result, working)


def _distribution(name: Symbol, moment: Symbol) -> Derived:
    state, guided = turned(), SPANS["guided"].stiffness().expr
    moments = {
        M_10: state.values[M_10],
        M_12: guided.xreplace({Symbol("EI"): k_12, l: S.One}) * phi_1,
        M_1P: neat(_beam_moment(k_1p, phi_1).xreplace(state.values)),
    }
    shared = sharing(moments, phi_1, moment, name)

    def working() -> Iterator[Step]:
        yield from state.working()
        yield text("The column 1-2 sways freely and carries no shear, like a member with a guided end.")
        yield text(_MOMENTS[M_1P][0])
        yield equation(M_1P, neat(_beam_moment(k_1p, phi_1)))
        yield from shared.working()
        yield from _vertical(name, shared.expr)

    return Derived(shared.expr, working)


def _sketch() -> Figure:
    h = Symbol("h")
    frame = build_frame(
        nodes={0: [0, 0], 1: [a, h], 2: [a, 2 * h], "p": [a + l, h], "p2": [a + l, 2 * h]},
        members=[{"nodes": ends, "EI": 1} for ends in ([0, 1], [1, 2], [1, "p"], [2, "p2"])],
        supports={0: "fixed", "p": "roller", "p2": "roller"},
    )
    labels = dict(enumerate((k_10, k_12, k_1p, k_ip)))
    picture = drawing(frame, {a: 2, l: 4, h: 3}, member_labels=labels, marks=[Mark("1", 2, phi_1)])
    return figure(picture, caption="The half-frame. Any number of storeys may stand on the joint 1.")


def entries() -> Iterator[Entry]:
    entry = partial(
        Entry,
        sketch=_sketch,
        signs="End moments act on the members and, like φ₁, are positive counter-clockwise. "
        "δ₁ is positive downwards.",
        assumptions=(
            THEORY,
            "The half-frame is the antisymmetric half of a symmetric frame: each half-beam ends on a roller.",
            "Members are prismatic and do not change their length. Only the lowest column leans, inwards.",
            "The strut's foot is fixed.",
        ),
        source="V. Simović, Građevinar 3/1967, reprinted in 1/2014",
    )
    for name, title, definition, state, dimension, others in (
        ("alpha", "Stiffness factor α of the inclined strut", M_10 / (k_10 * phi_1), turned, NUMBER, ()),
        ("beta", "Stiffness factor β of the first half-beam", M_1P / (k_1p * phi_1), turned, NUMBER, ()),
        ("gamma", "Moment in an upper half-beam per φ₁, γ", M_IP / (k_ip * phi_1), turned, NUMBER, ()),
        (
            "eta",
            "Carry-over η to an upper half-beam",
            M_IP / (k_ip * M_10),
            turned,
            Dimension(-1, -1),
            (STRUT,),
        ),
        (
            "nu",
            "Fixed-end moment of a half-beam per M₁₀, ν",
            M_IP / M_10,
            locked,
            NUMBER,
            (STRUT, UPPER_BEAM),
        ),
        ("chi", "Carry-over χ from the strut's head to its foot", M_01 / M_10, turned, NUMBER, ()),
    ):
        derive = partial(_coefficient, label(name), definition, state)
        yield entry(f"strut.{name}", title, label(name), dimension, (*GEOMETRY, *others), derive)
    yield entry(
        "strut.delta",
        "Vertical movement δ₁ of the joints when the joint 1 turns",
        DELTA,
        LENGTH,
        (*GEOMETRY, Variable(phi_1, "rotation of the joint 1", signed=True)),
        partial(_coefficient, DELTA, DELTA, turned),
    )
    for ends, member in (("10", "strut"), ("12", "column"), ("1p", "half-beam")):
        yield entry(
            f"strut.mu_{ends}",
            f"Distribution factor of the {member} at the joint 1",
            label("mu", ends),
            NUMBER,
            (*GEOMETRY, STRUT, COLUMN, FIRST_BEAM),
            partial(_distribution, label("mu", ends), label("M", ends)),
        )
