"""The displacement method under known axial forces: in stages, and where it is cheap as fractions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from sympy import Expr, S, Symbol

from symstat.analysis.amplified.axial import Prestress
from symstat.analysis.linear.displacement import Equations
from symstat.assembly import messages, statics
from symstat.assembly.typical import nearby
from symstat.core.algebra.elimination import Solved
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.staging.drafts import Draft, Workbook
from symstat.core.staging.stepwise import solve_symmetric
from symstat.elements.beam import END, START, MemberLaw
from symstat.elements.beam_column.law import TURN, BeamColumnLaw
from symstat.model.members import Member, copied
from symstat.model.quantity import Quantity
from symstat.model.spaces import Dof
from symstat.results import checks
from symstat.results.state import State

_LETTERS = ("ux", "uy", "phi")


class _Deflected(State):
    """Its formulas hold the names of the arguments u, and those of stages, as bare symbols."""

    prestress: Prestress

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        return tuple(self.structure.geometry.conditions)

    def write(self, value: Rat) -> Expr:
        return self.prestress.writer.write(value, self.field.signed - {w.u for w in self.prestress.waves})


class AsFractions(_Deflected):
    def __init__(self, prestress: Prestress) -> None:
        self.prestress, equations = prestress, Equations(prestress.structure)
        solved = equations.solve()
        forces, notes = statics.complete(equations.kinematics, equations.members, equations.residual)
        super().__init__(prestress.structure, equations.kinematics.motion, forces, solved, notes)

    def check(self, tolerance: float | None) -> None:
        """The nodes alone: the balance of the whole would need the deflected lever arms."""
        for place, form in checks.node_balances(self):
            if self.solved.scaled(form):
                raise messages.out_of_balance(place)


class InStages(_Deflected):
    """Every function of u in the member equations gets a name, and so does every step of their solution.

    The drafts are valued at arbitrary u, so nothing here rests on what the u stand for.
    """

    def __init__(self, prestress: Prestress) -> None:
        self.prestress, self.field, given = prestress, prestress.field, prestress.structure
        arguments = nearby({wave.u: S.Half for wave in prestress.waves})
        self.book = Workbook(prestress.stages, {**prestress.point, **arguments})
        self.coefficients: dict[Expr, Symbol] = {}
        laws = [self._named(*pair) for pair in zip(given.frame.members, given.laws, strict=True)]
        self.equations = equations = Equations(copied(given, {"laws": laws}))
        values = self._solve(equations.equilibrium)
        motion = {dof: form.substitute(values) for dof, form in equations.kinematics.motion.items()}
        forces = [{b: form.substitute(values) for b, form in basic.items()} for basic in equations.members]
        for member, basic in zip(given.frame.members, forces, strict=True):
            for b, nodes in ((START, member.nodes), (END, member.nodes[::-1])):
                moment = self.draft(basic[b].get(ONE, self.field.zero))
                basic[b] = self._constant(self.book.name(moment, prestress.name("M", *nodes)))
        forces, notes = statics.complete(
            equations.kinematics, forces, statics.unbalance(given, motion, forces)
        )
        super().__init__(given, motion, forces, Solved(self.field.one, {}), notes)

    def check(self, tolerance: float | None) -> None:
        for place, form in checks.node_balances(self):
            if self.draft(self.solved.value(form)):
                raise messages.out_of_balance(place)

    def draft(self, value: Rat) -> Draft:
        return self.book(self.prestress.notation.with_lengths(factored(value)))

    def _constant(self, draft: Rat) -> Linear:
        return Linear.of(self.prestress.number(draft.expr()))

    def _named(self, member: Member, law: MemberLaw) -> MemberLaw:
        if not isinstance(law, BeamColumnLaw):
            return law
        stiffness = {}
        for b, form in law.stiffness.items():
            nodes = member.nodes[::-1] if b == END else member.nodes
            stiffness[b] = Linear({key: self._coefficient(law, nodes, b, key, c) for key, c in form.items()})
        return copied(law, {"stiffness": stiffness})

    def _coefficient(self, law: MemberLaw, nodes: Sequence[str], b: int, key: int | str, value: Rat) -> Rat:
        """s and t are the near and the far end moment of a unit rotation, in units of EI/L."""
        prestress, unit, letter = self.prestress, self.field.one, "Mbar" if key == ONE else "g"
        moving = prestress.writer.moving(value)
        if all(generator.atom.is_Symbol for generator in moving) and not (moving and law.shearing):
            return prestress.number(self.write(value)) if moving else value
        if b == TURN:
            letter = "Gbar" if key == ONE else "g"
        elif key in (START, END):
            unit, letter = 1 / (law.bending * law.length), "s" if key == b else "t"
        expr = self.write(value / unit)
        if expr not in self.coefficients and -expr in self.coefficients:
            return -prestress.number(self.coefficients[-expr]) * unit
        if expr not in self.coefficients:
            self.coefficients[expr] = prestress.stages.define(prestress.name(letter, *nodes), expr)
        return prestress.number(self.coefficients[expr]) * unit

    def _solve(self, equilibrium: Mapping[Dof, Linear]) -> dict[Dof, Linear]:
        rows = {
            dof: Linear({key: draft for key, c in row.items() if (draft := self.draft(c))})
            for dof, row in equilibrium.items()
        }
        names = {(node, axis): self.prestress.name(_LETTERS[axis], node) for node, axis in rows}
        values = solve_symmetric(self.book, rows, names).values
        return {dof: self._constant(form.get(ONE, self.book.zero)) for dof, form in values.items()}

    def changed(self) -> list[Member]:
        """The members whose axial force is not that of first order, and has a slope to act on."""
        found, prestress = [], self.prestress
        for index, member in enumerate(self.frame.members):
            turns = self.equations.kinematics.chord_rotation(index) or prestress.slopes[index]
            law, N = self.structure.laws[index], self.value(Quantity("N", member.nodes[::-1]))
            if (turns or law.bending or law.loading.curvature) and self.draft(N - prestress.forces[index]):
                found.append(member)
        return found
