"""The rows of the table of fixed-end forces. Each load is given in the words of a model file."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy
from sympy import Expr

from symstat.catalogue.entry import FORCE, LENGTH, MOMENT, PER_LENGTH, Variable
from symstat.catalogue.members.beam import SECTION, SPAN, Keys, beam, l
from symstat.catalogue.members.own import own_limits, own_variables
from symstat.core.algebra.formula import Condition
from symstat.core.text.expression import X
from symstat.core.text.plain import plain
from symstat.model.frame import Frame

q, q_i, q_j, a, b, c, d, P, M = sympy.symbols("q q_i q_j a b c d P M")
phi_i, phi_j, delta, alpha_t, dT, h = sympy.symbols("phi_i phi_j delta alpha_t dT h")

VARIABLES = (
    Variable(q, "load per length, downwards; its peak where it varies", PER_LENGTH, signed=True),
    Variable(q_i, "load per length at i, downwards", PER_LENGTH, signed=True),
    Variable(q_j, "load per length at j, downwards", PER_LENGTH, signed=True),
    Variable(P, "force, downwards", FORCE, signed=True),
    Variable(M, "couple, counter-clockwise", MOMENT, signed=True),
    Variable(phi_i, "rotation of the support i, counter-clockwise", signed=True),
    Variable(phi_j, "rotation of the support j, counter-clockwise", signed=True),
    Variable(delta, "settlement, downwards", LENGTH, signed=True),
    Variable(dT, "temperature of the bottom face less that of the top", signed=True),
    Variable(alpha_t, "coefficient of thermal expansion"),
    Variable(h, "depth of the section", LENGTH),
    Variable(a, "distance from i", LENGTH, may_vanish=True),
    Variable(b, "loaded length next to j", LENGTH, may_vanish=True),
    Variable(c, "loaded length", LENGTH, may_vanish=True),
    Variable(d, "length of each ramp", LENGTH, may_vanish=True),
)


@dataclass(frozen=True, eq=False)
class LoadCase:
    name: str
    title: str
    loads: tuple[Keys, ...]
    reach: Expr | None = None  # must not be more than the length
    section: Keys = field(default_factory=dict)
    own: Expr | None = None  # a user's function of x

    def frame(self, far: str = "fixed") -> Frame:
        return beam(far, self.loads, self.section)

    @property
    def variables(self) -> tuple[Variable, ...]:
        values = [value for keys in (*self.loads, self.section) for value in keys.values()]
        used = sympy.Tuple(*(v for v in sympy.flatten(values) if isinstance(v, Expr))).free_symbols
        imposed = self.section or any("node" in load for load in self.loads)
        sizes = [v for v in VARIABLES if v.symbol in used] if self.own is None else own_variables(self.own)
        return (*sizes, SPAN, SECTION) if imposed else (*sizes, SPAN)

    @property
    def limits(self) -> tuple[Condition, ...]:
        if self.reach is None:
            return () if self.own is None else own_limits(self.own)
        return (Condition(l - self.reach, ">=", f"{plain(self.reach)} must not be more than l"),)


def _on(**keys: object) -> Keys:
    return {"member": ["i", "j"], **keys}


def _over(start: Expr | int, end: Expr, intensity: Expr | list[Expr | int]) -> Keys:
    return _on(qy=intensity, **{"from": start, "to": end})


def own_load(function: Expr) -> LoadCase:
    return LoadCase("own", f"load q(x) = {plain(function)}", (_on(qy=-function),), own=function)


CASES = (
    LoadCase("uniform", "uniform load", (_on(qy=-q),)),
    LoadCase("partial_start", "partial load next to i", (_over(0, a, -q),), a),
    LoadCase("partial_end", "partial load next to j", (_over(l - b, l, -q),), b),
    LoadCase("partial", "partial load anywhere", (_over(a, a + c, -q),), a + c),
    LoadCase("triangle_rising", "triangular load, greatest at j", (_on(qy=[0, -q]),)),
    LoadCase("triangle_falling", "triangular load, greatest at i", (_on(qy=[-q, 0]),)),
    LoadCase(
        "triangle_peak",
        "triangular load, greatest at mid-span",
        (_over(0, l / 2, [0, -q]), _over(l / 2, l, [-q, 0])),
    ),
    LoadCase("trapezoid", "trapezoidal load", (_on(qy=[-q_i, -q_j]),)),
    LoadCase(
        "trapezoid_symmetric",
        "trapezoidal load with two ramps",
        (_over(0, d, [0, -q]), _over(d, l - d, -q), _over(l - d, l, [-q, 0])),
        2 * d,
    ),
    LoadCase("parabola", "parabolic load", (_on(qy=-4 * q * X * (l - X) / l**2),)),
    LoadCase("force", "point force", (_on(at=a, Fy=-P),), a),
    LoadCase("couple", "couple", (_on(at=a, M=M),), a),
    LoadCase("rotation_i", "rotation of the end i", ({"node": "i", "rot": phi_i},)),
    LoadCase("rotation_j", "rotation of the end j", ({"node": "j", "rot": phi_j},)),
    LoadCase("settlement_i", "settlement of the end i", ({"node": "i", "uy": -delta},)),
    LoadCase("settlement_j", "settlement of the end j", ({"node": "j", "uy": -delta},)),
    LoadCase("temperature", "temperature gradient", (_on(dT=dT),), section={"alpha_t": alpha_t, "depth": h}),
)
