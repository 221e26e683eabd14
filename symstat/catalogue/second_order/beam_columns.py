"""Single beam-columns, as second-order theory solves them in closed form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import sympy
from sympy import Expr, Symbol

from symstat.analysis.amplified import working
from symstat.analysis.amplified.solver import Amplified
from symstat.analysis.nonlinear.second_order import closed_forms
from symstat.catalogue.buckling import euler
from symstat.catalogue.buckling.column import ARGUMENT, HEIGHT, SECTION
from symstat.catalogue.buckling.functions import BEAM_COLUMN, ELASTIC, L, P, u
from symstat.catalogue.entry import (
    FORCE,
    LENGTH,
    MOMENT,
    PER_LENGTH,
    Derived,
    Dimension,
    Entry,
    Group,
    Variable,
)
from symstat.catalogue.members.beam import Keys, span
from symstat.catalogue.setting import drawing
from symstat.core.algebra.formula import Condition
from symstat.model.frame import Frame
from symstat.model.quantity import read_quantity
from symstat.working.steps import Figure, Heading, Step, Words, equation, figure, label, text

e, q, H, Q, A, W = sympy.symbols("e q H Q A W")
SIGNS = (
    "P is positive in compression. Other loads, deflections and moments are positive in the sense sketched."
)
THRUST = Variable(P, "axial compression", FORCE, may_vanish=True)
PINNED: Keys = {"i": "pinned", "j": "roller"}

_CLAMPED: Keys = {"i": "fixed", "j": {"uy": "fixed", "rot": "fixed"}}
_U = replace(ARGUMENT, may_vanish=True, removable=0)
_OFFSET = Variable(e, "eccentricity of P at both ends", LENGTH, signed=True)
_SPREAD = Variable(q, "uniform load", PER_LENGTH, signed=True)
_MIDDLE = Variable(Q, "load at midspan", FORCE, signed=True)
_TIP = Variable(H, "load across the tip", FORCE, signed=True)
_UNIFORM: Keys = {"member": ["i", "j"], "qy": -q}
_POINT: Keys = {"member": ["i", "j"], "at": L / 2, "Fy": -Q}
_MOMENT, _DEFLECTION = (label("M", "max"), MOMENT), (label("delta"), LENGTH)


@dataclass(frozen=True, eq=False)
class Strut:
    """A member from i to j under the compression P. It buckles as the Euler case of that name does."""

    supports: Keys
    loads: Sequence[Keys]
    buckles: str = "pinned"
    section: Keys | None = None

    @cached_property
    def frame(self) -> Frame:
        return span(self.supports, [{"node": "j", "Fx": -P}, *self.loads], self.section, L)

    @cached_property
    def results(self) -> Amplified:
        return closed_forms(self.frame)

    def sketch(self) -> Figure:
        return figure(drawing(self.frame), caption="The beam-column.")

    def result(self, quantity: str) -> Expr:
        expr = self.results.in_u(read_quantity(quantity, self.frame))
        return expr.xreplace({wave.u: u for wave in self.results.prestress.waves})

    def derived(self, name: Symbol, quantity: str, sign: int = 1) -> Derived:
        expr, critical = sign * self.result(quantity), euler.CASES[self.buckles].lowest

        def steps() -> Iterator[Step]:
            yield from (
                replace(s, level=2) if isinstance(s, Heading) else s for s in working.steps(self.results)
            )
            yield text("From these,")
            yield equation(name, sign * Words(quantity), expr)

        below = (
            Condition(critical - u, relation, f"u must be below {critical}") for relation in (">=", "!=")
        )
        return Derived(expr, steps, limits=tuple(below))


def _stress(strut: Strut, name: Symbol) -> Derived:
    moment = strut.derived(_MOMENT[0], "moment(i,j,L/2)")
    stress = P / A + moment.expr / W
    said = text("The outer fibre bears that moment and the axial force:")
    return replace(moment.then(stress, said, equation(name, stress)), limits=moment.limits)


def entries() -> Iterator[Entry]:
    def group(name: str, system: str, strut: Strut) -> Group:
        return Group(f"second_order.{name}", system, strut.sketch, SIGNS, (ELASTIC,), BEAM_COLUMN)

    def at_midspan(name: str, system: str, strut: Strut, *variables: Sequence[Variable]) -> Iterator[Entry]:
        results = (("moment", _MOMENT, 1), ("deflection", _DEFLECTION, -1))
        for (kind, result, sign), own in zip(results, variables, strict=True):
            derive = partial(strut.derived, result[0], f"{kind}(i,j,L/2)", sign)
            yield group(name, system, strut).entry(kind, f"{kind} at midspan", result, [*own, _U], derive)

    strut, system = Strut(PINNED, [{"node": "i", "M": -P * e}, {"node": "j", "M": P * e}]), "Eccentric column"
    yield from at_midspan("secant", system, strut, [THRUST, _OFFSET], [_OFFSET])
    section = Variable(A, "area", Dimension(0, 2)), Variable(W, "section modulus", Dimension(0, 3))
    variables = [THRUST, replace(_OFFSET, signed=False, may_vanish=True), *section, _U]
    result = label("sigma", "max"), Dimension(1, -2)
    derive = partial(_stress, strut, result[0])
    yield group("secant", system, strut).entry("stress", "the secant formula", result, variables, derive)

    strut = Strut({"i": "fixed"}, [{"node": "j", "Fy": -H}], "cantilever")
    entry = group("cantilever", "Compressed cantilever", strut).entry
    derive = partial(strut.derived, _MOMENT[0], "M(i,j)")
    yield entry("moment", "moment at the root", _MOMENT, [_TIP, HEIGHT, _U], derive)
    derive = partial(strut.derived, _DEFLECTION[0], "uy(j)", -1)
    yield entry("deflection", "deflection of the tip", _DEFLECTION, [_TIP, HEIGHT, SECTION, _U], derive)

    for name, load, size in (("uniform", _UNIFORM, _SPREAD), ("point", _POINT, _MIDDLE)):
        system = f"Pinned beam-column, {size.meaning}"
        yield from at_midspan(name, system, Strut(PINNED, [load]), [size, HEIGHT], [size, HEIGHT, SECTION])
        strut, fixed = Strut(_CLAMPED, [load], "fixed"), (label("Mbar", "i"), MOMENT)
        entry = group(name, f"Clamped beam-column, {size.meaning}", strut).entry
        derive = partial(strut.derived, fixed[0], "M(i,j)")
        yield entry("fixed_end", "fixed-end moment", fixed, [size, HEIGHT, _U], derive)
