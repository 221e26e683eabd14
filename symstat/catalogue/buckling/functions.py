"""The stability functions s and c, as `stability.beam_column` derives them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import Expr, S

from symstat.catalogue.entry import NUMBER, Derived, Entry, Variable
from symstat.catalogue.members.beam import EI, SIGNS, drawing
from symstat.elements.beam_column import closed_forms as beam_column
from symstat.elements.beam_column.closed_forms import XI, U
from symstat.model.reader import build_frame
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

u, L, P = sympy.symbols("u L P")
s, c = label("s"), label("c")
DEFLECTION = sympy.Function("v")(XI)

ELASTIC = (
    "Linear elastic, prismatic members that neither shorten nor strain in shear. Displacements are small, "
    "equilibrium holds in the displaced state, and loads keep their direction."
)


def plainly(expr: Expr) -> Expr:
    return expr.xreplace({U: u})


def equation_working(tension: bool = False, section: Expr = EI, length: Expr = L) -> Iterator[Step]:
    yield text(
        *("Under the axial ", "tension " if tension else "compression ", P, ", with ", XI, " the distance"),
        *(" along the member over ", length, ", the deflection obeys"),
    )
    yield equation(plainly(beam_column.differential_equation(DEFLECTION, tension)), 0)
    yield equation(u, length * sympy.sqrt(P / section))


def functions_working(tension: bool = False, section: Expr = EI, length: Expr = L) -> Iterator[Step]:
    yield Heading("The stability functions", 2)
    yield from equation_working(tension, section, length)
    yield text(
        *("Keep both ends on the chord and turn the first by 1. The moment there is ", section / length),
        " times a stiffness, and the deflection is measured in lengths of the member.",
    )
    names = label("s", "s"), label("s", "a")
    stories = ("If the second end turns by -1, the shape is symmetric:", "If it turns by 1, antisymmetric:")
    for story, name, state in zip(stories, names, beam_column.bending(tension), strict=True):
        yield text(story)
        yield equation(DEFLECTION, plainly(state.deflection))
        yield equation(name, plainly(state.stiffness))
    near, far = beam_column.end_moments(*names)
    yield text(
        "The mean of the two states leaves the second end at rest. So the stiffness and carry-over are"
    )
    definitions = (sympy.factor(near), sympy.factor(far / near))
    for name, definition, value in zip((s, c), definitions, beam_column.s_and_c(tension), strict=True):
        yield equation(name, definition, plainly(value))


def _derive(name: str, tension: bool) -> Derived:
    if name != "s_hinged":
        return Derived(
            plainly(beam_column.s_and_c(tension)[name == "c"]), partial(functions_working, tension)
        )
    result = plainly(beam_column.end_stiffness(S.Zero, None, tension)[0])

    def working() -> Iterator[Step]:
        yield from functions_working(tension)
        yield text(
            "A hinge at the far end releases the moment ", s * c, ", of which ", c, " times comes back:"
        )
        yield equation(label("s", "h"), in_order([s, -s * c**2]), result)

    return Derived(result, working)


def _sketch(hinged: bool, tension: bool) -> Figure:
    frame = build_frame(
        nodes={"i": [0, 0], "j": [L, 0]},
        members=[{"nodes": ["i", "j"], "EI": EI}],
        supports={"i": "roller", "j": "pinned" if hinged else "fixed"},
        loads=[{"node": "i", "Fx": -P if tension else P}],
    )
    return figure(drawing(frame, marks=[Mark("i", 2, label("varphi"))]), caption="The end i turns.")


def entries() -> Iterator[Entry]:
    for tension in (False, True):
        state = "tension" if tension else "compression"
        argument = Variable(u, f"L sqrt(P/EI), with P the {state}", may_vanish=True, removable=0)
        for name, symbol, title in (
            ("s", s, "Stiffness s in EI/L, far end fixed"),
            ("c", c, "Carry-over factor c"),
            ("s_hinged", label("s", "h"), "Stiffness in EI/L, far end hinged"),
        ):
            yield Entry(
                f"stability.{name}{'_tension' if tension else ''}",
                f"{title}, in {state}",
                symbol,
                NUMBER,
                (argument,),
                partial(_derive, name, tension),
                partial(_sketch, name == "s_hinged", tension),
                SIGNS,
                (ELASTIC,),
                "The beam-column equation",
            )
