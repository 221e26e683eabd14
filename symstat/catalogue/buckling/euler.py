"""The Euler cases: a prismatic column between ideal supports."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import sympy
from sympy import Expr, ImmutableMatrix, S, pi

from symstat.analysis.buckling.symbolic.branches import Branch
from symstat.catalogue.buckling import column as common
from symstat.catalogue.buckling import functions
from symstat.catalogue.buckling.column import CRITICAL, LENGTH_FACTOR
from symstat.catalogue.buckling.functions import BEAM_COLUMN, ELASTIC, L, plainly, u
from symstat.catalogue.entry import FORCE, NUMBER, Derived, Entry, Group, RootRange
from symstat.catalogue.members.beam import EI, Keys
from symstat.catalogue.roots import first_root
from symstat.catalogue.setting import drawing
from symstat.catalogue.symbolic import coefficients, collected, neat
from symstat.elements.beam_column.closed_forms import XI, basis
from symstat.model.frame import FIXED, Frame
from symstat.working.steps import Figure, Heading, Step, equation, figure, in_order, label, text

_CONSTANTS = [label("A", n) for n in range(1, 5)]


def _general_solution() -> list[Expr]:
    return [A * plainly(function) for A, function in zip(_CONSTANTS, basis(), strict=True)]


@dataclass(frozen=True, eq=False)
class Case:
    title: str
    foot: str
    head: Keys

    @cached_property
    def frame(self) -> Frame:
        return common.column(self.foot, self.head)

    @cached_property
    def branches(self) -> tuple[Branch, ...]:
        return common.branches(self.frame)

    @property
    def root(self) -> RootRange:
        """Clamping both ends bounds the root: at 2 pi if the head is held and the foot fixed, else at pi."""
        high = 2 * pi if self.foot == "fixed" and "ux" in self.head else pi
        return RootRange(u, S.Zero, high, common.outcomes())

    @property
    def left(self) -> Expr:
        return sympy.Mul(*(branch.in_u for branch in self.branches))

    @cached_property
    def lowest(self) -> Expr:
        """In closed form where the branch that holds it has one."""
        number = first_root(self.left, self.root, {})
        closed = (sympy.sqrt(neat(load * L**2 / EI)) for branch in self.branches for load in branch.roots)
        return next((value for value in closed if abs(value - number) < 1e-20), number)

    def _conditions(self) -> Iterator[tuple[str, Expr]]:
        """What is zero at each end, in the general solution."""
        v = sympy.Add(*_general_solution())
        for node, place in (("A", 0), ("B", 1)):
            support = self.frame.supports.get(node)
            held, _, clamped = (k is FIXED for k in support.stiffness) if support else (False,) * 3
            shear = v.diff(XI, 3) + u**2 * v.diff(XI)
            across = ("deflection", v) if held else ("horizontal force", shear)
            turning = ("slope", v.diff(XI)) if clamped else ("moment", v.diff(XI, 2))
            yield from ((f"no {what} at {node}", value.subs(XI, place)) for what, value in (across, turning))

    def working(self) -> Iterator[Step]:
        yield Heading("The deflection", 2)
        yield from functions.equation_working()
        yield text("The general solution is")
        yield equation(functions.DEFLECTION, in_order(_general_solution()))
        yield Heading("The supports", 2)
        conditions = dict(self._conditions())
        yield text("Each end gives two conditions:")
        for what, left in conditions.items():
            yield equation(collected(left, _CONSTANTS), 0, note=f"({what})")
        matrix = ImmutableMatrix([coefficients(left, _CONSTANTS)[:-1] for left in conditions.values()])
        determinant = neat(matrix.det(method="berkowitz"))
        yield text("The column can bend only if the determinant of the coefficients vanishes:")
        yield equation(determinant, 0)
        yield text("For positive ", u, " that leaves", " two families of modes:" if self.branches[1:] else "")
        for branch in self.branches:
            common.check_factor(branch, determinant)
            yield from common.branch_working(branch)

    def sketch(self) -> Figure:
        return figure(drawing(self.frame), caption=f"The column, {self.title}.")

    def characteristic(self) -> Derived:
        return Derived(self.left, self.working, self.root)

    def outcome(self, name: Expr) -> Derived:
        definition = dict(self.root.outcomes)[name]
        result = definition.xreplace({u: self.lowest})
        result = result.evalf(30) if self.lowest.is_Float else result

        def working() -> Iterator[Step]:
            yield from self.working()
            yield text("The lowest root is")
            yield equation(u, self.lowest)
            if name == LENGTH_FACTOR:
                yield text("A pinned column of the length ", name * L, " buckles under the same load, where")
            yield equation(name, definition, result)

        return Derived(result, working)


CASES = {
    "pinned": Case("pinned at both ends", "pinned", {"ux": "fixed"}),
    "cantilever": Case("fixed and free", "fixed", {}),
    "fixed": Case("fixed at both ends", "fixed", {"ux": "fixed", "rot": "fixed"}),
    "fixed_pinned": Case("fixed and pinned", "fixed", {"ux": "fixed"}),
    "fixed_guided": Case("fixed and guided", "fixed", {"rot": "fixed"}),
}


def pinned_load(section: Expr, length: Expr) -> Expr:
    return CASES["pinned"].outcome(CRITICAL).expr.xreplace({EI: section, L: length})


def entries() -> Iterator[Entry]:
    sizes = (common.SECTION, common.HEIGHT)
    for name, case in CASES.items():
        load, length = (partial(case.outcome, outcome) for outcome in (CRITICAL, LENGTH_FACTOR))
        system = f"Euler column, {case.title}"
        entry = Group(f"euler.{name}", system, case.sketch, common.SIGNS, (ELASTIC,), BEAM_COLUMN).entry
        yield entry("critical", "critical load", (CRITICAL, FORCE), sizes, load)
        yield entry("length", "effective length factor", (LENGTH_FACTOR, NUMBER), (), length)
        variables = (common.ARGUMENT, *sizes)
        yield entry("equation", "characteristic equation", common.UNKNOWN, variables, case.characteristic)
