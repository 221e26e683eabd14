"""The end forces of a restrained member, by the force method on the simply supported one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import sympy
from sympy import Expr, S, Symbol

from symstat.assembly.structure import Structure
from symstat.catalogue.members.beam import EI, ENDS, M_I, M_J, PHI_I, PHI_J, PSI, flexibility, l
from symstat.catalogue.members.load_cases import LoadCase
from symstat.catalogue.symbolic import solved
from symstat.core.algebra.tidy import tidy
from symstat.core.text.expression import X
from symstat.elements.beam import END, START
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, UY
from symstat.results import along
from symstat.working.steps import Heading, Step, equation, in_order, label, text

V_I, V_J = label("V", "i"), label("V", "j")
FORCES = (M_I, M_J, V_I, V_J)
_TAU, _SIMPLE = ({b: label(letter, end) for b, end in ENDS.items()} for letter in ("tau", "T"))

_STORIES = {
    "fixed": "The supports prescribe both rotations and the chord:",
    "pinned": "The pin carries no moment and leaves the rotation at j free:",
    "guided": "The guide carries no shear and leaves the chord free to turn:",
}


class Restrained:
    """One load on the member: the simple span's response, from which each kind of far end follows."""

    def __init__(self, case: LoadCase) -> None:
        structure = Structure(case.frame())
        self.law = law = structure.laws[0]
        self.field = structure.field
        moved = {(r.node, r.axis): r.imposed for r in structure.restraints}
        self.imposed = {
            PHI_I: tidy(moved["i", ROT]),
            PHI_J: tidy(moved["j", ROT]),
            PSI: tidy((moved["j", UY] - moved["i", UY]) / law.length),
        }
        last = law.loaded.shear.end(law.length)
        self.shears = {START: tidy(last - law.loading.across.end(law.length)), END: tidy(last)}
        self.turns = {b: tidy(law.loaded.deformation[b]) for b in ENDS}
        self._solutions: dict[str, dict[Symbol, Expr]] = {}

    def conditions(self, far: str) -> dict[Symbol, Expr]:
        free, unloaded = {"pinned": (PHI_J, M_J), "guided": (PSI, V_J)}.get(far, (None, None))
        held = {name: value for name, value in self.imposed.items() if name != free}
        return held | ({} if unloaded is None else {unloaded: S.Zero})

    def equations(self) -> list[tuple[Expr, Expr]]:
        """Compatibility at each end, then equilibrium, each as its two sides."""
        sides = [
            (phi - PSI, [flexibility(self.law, b, START) * M_I, flexibility(self.law, b, END) * M_J, _TAU[b]])
            for b, phi in zip(ENDS, (PHI_I, PHI_J), strict=True)
        ]
        sides += [(V, [_SIMPLE[b], (M_I + M_J) / l]) for b, V in zip(ENDS, (V_I, V_J), strict=True)]
        return [(left, in_order(terms)) for left, terms in sides]

    def solution(self, far: str) -> dict[Symbol, Expr]:
        """The four end forces, and whichever movement the far end leaves free."""
        if far not in self._solutions:
            given = self.conditions(far)
            unknowns = [name for name in (*self.imposed, *FORCES) if name not in given]
            general = solved([(left - right).xreplace(given) for left, right in self.equations()], unknowns)
            loaded = {_TAU[b]: self.turns[b] for b in ENDS} | {_SIMPLE[b]: self.shears[b] for b in ENDS}
            found = {name: tidy(self.field(value.xreplace(loaded))) for name, value in general.items()}
            self._solutions[far] = given | found
        return self._solutions[far]

    def load_working(self) -> Iterator[Step]:
        law = self.law
        yield Heading("The load on the simply supported member", 2)
        if law.loaded.moment:
            yield text("Equilibrium gives the shear at the ends and the bending moment:")
            yield from (equation(_SIMPLE[b], self.shears[b]) for b in ENDS)
            quantity = Quantity("moment", ("i", "j"), X)
            yield equation(label("M", 0), along.whole(law.loaded.moment, quantity, law.length, False, tidy))
            curvature = label("M", 0) / EI
        else:
            yield text("No force acts on the span, so the simply supported member is free of stress:")
            yield equation(*_SIMPLE.values(), 0)
            if not law.loading.curvature:
                yield equation(*_TAU.values(), 0, note="the rotations of its ends from the chord")
                return
            curvature = label("kappa")
            yield text("The warmer face lengthens, which curves the member by")
            yield equation(curvature, tidy(law.loading.curvature.end(law.length)))
        yield text("Its ends turn from the chord by")
        for b, end in ENDS.items():
            yield equation(_TAU[b], sympy.Integral(label("m", end) * curvature, (X, 0, l)), self.turns[b])

    def equations_working(self) -> Iterator[Step]:
        yield Heading("Compatibility and equilibrium", 2)
        yield text(
            *("Add the end moments. With the supports turned by ", PHI_I, " and ", PHI_J),
            *(" and the chord by ", PSI, ", the rotations must fit and the shears must balance the moments:"),
        )
        yield from (equation(*sides) for sides in self.equations())

    def far_end_working(self, far: str) -> Iterator[Step]:
        given = self.conditions(far)
        yield Heading(f"Far end {far}", 2)
        yield text(_STORIES[far])
        yield from (equation(name, value) for name, value in given.items())
        yield text("The four equations then give")
        yield from (equation(name, value) for name, value in self.solution(far).items() if name not in given)


restrained = cache(Restrained)
