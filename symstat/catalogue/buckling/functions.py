"""The stability functions s and c, as `elements.beam_column` derives them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import Expr

from symstat.catalogue.entry import NUMBER, Derived, Entry, Group, Variable
from symstat.catalogue.members.beam import EI, SIGNS, span
from symstat.catalogue.setting import drawing
from symstat.elements.beam_column import closed_forms as beam_column
from symstat.elements.beam_column.closed_forms import XI, U
from symstat.working.figures import Mark
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, sentence, text

u, L, P = sympy.symbols("u L P")
s, c = label("s"), label("c")
DEFLECTION = sympy.Function("v")(XI)

BEAM_COLUMN = "The beam-column equation"
ELASTIC = (
    "Linear elastic, prismatic members that neither shorten nor strain in shear. Displacements are small, "
    "equilibrium holds in the displaced state, and loads keep their direction."
)


def plainly(expr: Expr) -> Expr:
    return expr.xreplace({U: u})


def equation_working(tension: bool = False, section: Expr = EI, length: Expr = L) -> Iterator[Step]:
    said = "Under the axial {} {}, with {} the distance along the member over {}, the deflection obeys"
    yield sentence(said, "tension" if tension else "compression", P, XI, length)
    yield equation(plainly(beam_column.differential_equation(DEFLECTION, tension)), 0)
    yield equation(u, length * sympy.sqrt(P / section))


def functions_working(tension: bool = False, section: Expr = EI, length: Expr = L) -> Iterator[Step]:
    yield Heading("The stability functions", 2)
    yield from equation_working(tension, section, length)
    yield sentence(
        "Keep both ends on the chord and turn the first by 1. The moment there is {} times a stiffness, and "
        "the deflection is measured in lengths of the member.",
        section / length,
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


def _function(index: int, tension: bool) -> Derived:
    return Derived(plainly(beam_column.s_and_c(tension)[index]), partial(functions_working, tension))


def _hinged(tension: bool) -> Derived:
    result = plainly(beam_column.hinged_stiffness(tension))
    said = sentence("A hinge at the far end releases the moment {}, of which {} times comes back:", s * c, c)
    shown = equation(label("s", "h"), in_order([s, -s * c**2]), result)
    return _function(0, tension).then(result, said, shown)


def _sketch(hinged: bool, tension: bool) -> Figure:
    supports = {"i": "roller", "j": "pinned" if hinged else "fixed"}
    frame = span(supports, [{"node": "i", "Fx": -P if tension else P}], length=L)
    return figure(drawing(frame, marks=[Mark("i", 2, label("varphi"))]), caption="The end i turns.")


def entries() -> Iterator[Entry]:
    for tension, state, ending in ((False, "compression", ""), (True, "tension", "_tension")):
        argument = Variable(u, f"L sqrt(P/EI), with P the {state}", may_vanish=True, removable=0)
        for name, symbol, title, derive in (
            ("s", s, "Stiffness s in EI/L, far end fixed", partial(_function, 0, tension)),
            ("c", c, "Carry-over factor c", partial(_function, 1, tension)),
            ("s_hinged", label("s", "h"), "Stiffness in EI/L, far end hinged", partial(_hinged, tension)),
        ):
            sketch = partial(_sketch, name == "s_hinged", tension)
            group = Group("stability", "", sketch, SIGNS, (ELASTIC,), BEAM_COLUMN)
            yield group.entry(name + ending, f"{title}, in {state}", (symbol, NUMBER), [argument], derive)
