"""The displacement method in stages, and the results of any method that is worked in drafts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symstat.analysis.linear.displacement import refuse_free
from symstat.assembly import messages, statics
from symstat.assembly.drafted import StagedStructure
from symstat.assembly.kinematics import Constraint, Kinematics
from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import ONE, Key, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.errors import unless_given
from symstat.core.limits import checkpoint
from symstat.core.staging.drafts import Draft, Workbook
from symstat.core.staging.notation import Notation
from symstat.core.staging.stages import staged_parts
from symstat.core.staging.stepwise import PivotingReducer, Steps, solve_joints, solve_symmetric
from symstat.core.text.plain import readable
from symstat.elements.beam import AXIAL
from symstat.model.frame import FIXED, Frame
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, UX, UY, Dof
from symstat.results import checks
from symstat.results.base import Options, Piece
from symstat.results.state import Known, State

GEOMETRY, FORCES = "Geometry", "Forces"
_LETTERS = {"ux": "u", "uy": "v", "uz": "w", "rot": "phi", "rotx": "phix", "roty": "phiy", "rotz": "phiz"}
_MOST_TIED = 4  # terms in a constraint that is solved for a movement, once some movement has twice as many


class StagedState(State):
    """`motion` and `forces` are constants. `steps` found the unknowns, which `names` spells."""

    structure: StagedStructure
    steps: Steps
    names: dict[Dof | int, str]

    def __init__(
        self,
        structure: StagedStructure,
        motion: Mapping[Dof, Linear],
        forces: statics.Forces,
        notes: Sequence[str],
        divisors: Iterable[Expr],
    ) -> None:
        self.structure, self.frame, self.field = structure, structure.frame, structure.field
        self.book, self.stages = structure.book, structure.notation.stages
        self.notation = structure.notation
        self.motion = {dof: named(self.book, form, dof_name(structure, dof)) for dof, form in motion.items()}
        self.forces = named_forces(structure, forces)
        self._notes, self.infinite = list(notes), structure.infinite
        self.exact = not structure.approximate
        self._divisors = [*divisors, *(pivot.expr() for pivot in self.steps.last_pivots)]
        self._formulas: dict[Quantity, Formula] = {}
        self._spans: dict[int, State] = {}
        for place, form in checks.node_balances(self):
            checkpoint("checking equilibrium")
            if form:
                raise messages.out_of_balance(place)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        divisors = (checks.regular(self.stages.close(expr)) for expr in self._divisors)
        numeric = unless_given("numeric", ". Use --numeric")
        signs = (
            Condition(self.stages.close(expr), ">=", f"its stages hold for {readable(expr)} >= 0{numeric}")
            for expr in self.book.signs
        )
        own = (c for c in dict.fromkeys((*signs, *divisors)) if not c.expr.is_number)
        return (*self.structure.conditions, *own)

    def draft(self, quantity: Quantity) -> Draft:
        """A quantity at a node or a member's end, as one name."""
        name = self.structure.name(_LETTERS.get(quantity.kind, quantity.kind), *quantity.nodes)
        return self.book.name(self.form(quantity).get(ONE, self.book.zero), name)

    def formula(self, quantity: Quantity) -> Formula:
        self.require_finite(quantity)
        if quantity not in self._formulas:
            conditions = self.conditions
            if quantity.at is not None or quantity.kind == "rot" and len(quantity.nodes) == 2:
                found = self._span(self.frame.find_member(*quantity.nodes)[0]).formula(quantity)
                expr, conditions = found.expr, (*conditions, *found.conditions)
            else:
                expr = self.stages.close(self.draft(quantity).expr())
            expr = expr if self.exact else expr.evalf(15)
            self._formulas[quantity] = Formula(str(quantity), expr, conditions)
        return self._formulas[quantity]

    def put_into(
        self, exact: Structure, members: Iterable[int], write: Callable[[Expr], Expr] | None = None
    ) -> State:
        """This solution on an exact structure of these members. Without `write`, a name is a generator."""

        def constant(form: Linear) -> Linear:
            expr = self.stages.close(form[ONE].expr()) if form else sympy.S.Zero
            for staged in staged_parts(expr) if write is None else ():
                exact.field.adjoin(staged)
                exact.field.signed |= {staged}  # so that each gets a term of its own, as a load does
            return Linear.of(exact.field(write(expr) if write else expr))

        motion = {dof: constant(self.motion.get(dof, Linear())) for dof in exact.dofs}
        forces = [{b: constant(form) for b, form in self.forces[m].items()} for m in members]
        return _Given(exact, motion, forces)

    def _span(self, index: int) -> State:
        """One member with the forces and movements found for its ends, to read what happens between them."""
        if index not in self._spans:
            part = self.structure.alone.structure(index)
            self.structure.parts.append(part)  # for the orders that it may take from [values]
            self._spans[index] = self.put_into(part, [index])
        return self._spans[index]

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        return self._span(member).pieces(kind, 0, values)


class _Given(Known):
    """Its constants hold staged results."""

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        pieces = super().pieces(kind, member, values)
        numbers = {s: sympy.Rational(s.evalf(30)) for piece in pieces for s in staged_parts(piece.expr)}
        return [piece._replace(expr=piece.expr.xreplace(numbers)) for piece in pieces]


def dof_name(structure: StagedStructure, dof: Dof) -> str:
    return structure.name(_LETTERS[structure.frame.space.movements[dof[1]]], dof[0])


def named(book: Workbook, constant: Linear, name: str) -> Linear:
    return Linear.of(book.name(constant.get(ONE, book.zero), name))


def named_forces(structure: StagedStructure, forces: statics.Forces) -> statics.Forces:
    """Each basic force as one name. The moments are named first."""
    found = []
    for index, basics in enumerate(forces):
        names, order = structure.element(index).names, sorted(basics, key=lambda b: b == AXIAL)
        sizes = {b: named(structure.book, basics[b], structure.name(*names[b])) for b in order}
        found.append(dict(sorted(sizes.items())))
    return found


def congruent(pairs: Iterable[tuple[Linear, Linear]], unknowns: Iterable[Key]) -> dict[Key, Linear]:
    """For each unknown, the work of all responses on its share in their deformations: Bᵀ(k B)."""
    terms: dict[Key, list[tuple[Rat, Linear]]] = {unknown: [] for unknown in unknowns}
    for deformation, response in pairs:
        for unknown in deformation.keys() - {ONE}:
            terms[unknown].append((deformation[unknown], response))
    return {unknown: Linear.combine(parts) for unknown, parts in terms.items()}


def kinematics_of(structure: StagedStructure) -> Kinematics:
    """The gaps are followed only where constraints repeat each other, since they fill every form."""
    kinematics = Kinematics(structure, PivotingReducer, gaps=False)
    return Kinematics(structure, PivotingReducer) if kinematics.self_stresses else kinematics


def _loosened(structure: StagedStructure) -> tuple[Kinematics, dict[Dof, Linear], dict[int, Linear]]:
    """The kinematics, the movements in a few unknowns each, and the constraints left over as equations.

    Along an arch that keeps its length, each joint would follow all before it, and no coefficient be zero.
    """
    book, divisors = structure.book, dict(structure.book.divisors)
    kinematics = kinematics_of(structure)
    if all(len(form) <= 2 * _MOST_TIED for form in kinematics.motion.values()):
        return kinematics, kinematics.motion, {}
    book.divisors = divisors
    reducer, left = PivotingReducer(kinematics.ranks.get), {}
    for gap, constraint in enumerate(kinematics.constraints):
        if gap in kinematics.self_stresses:
            continue
        if len(constraint.form.substitute(reducer.solved)) > _MOST_TIED:
            left[gap] = constraint.form
        else:
            reducer.add(constraint.form)
    motion = {dof: reducer.solved.get(dof, Linear.of(book.one, dof)) for dof in kinematics.motion}
    return kinematics, motion, {gap: form.substitute(motion) for gap, form in left.items()}


def _force_name(structure: StagedStructure, constraint: Constraint) -> str | None:
    if constraint.member is None or AXIAL not in (constraint.pattern or ()):
        return None
    return structure.name("N", *structure.frame.members[constraint.member].nodes[::-1])


class StagedDisplacements(StagedState):
    def __init__(self, structure: StagedStructure) -> None:
        book = structure.book
        stiffnesses = [structure.law(index).stiffness for index in range(len(structure.laws))]
        book.section = GEOMETRY
        self.kinematics, motion, left = _loosened(structure)
        motion = {dof: _brief(structure, form) for dof, form in motion.items()}
        members = range(len(structure.laws))
        chords = [_chord(structure, index, motion) for index in members]
        divisors = dict(book.divisors)
        deformations = [_deformations(structure, index, motion, *chords[index]) for index in members]
        pairs = [
            (form, stiffness[b].substitute(own))
            for stiffness, own in zip(stiffnesses, deformations, strict=True)
            for b, form in own.items()
        ]
        stretches = [(r.stretch.substitute(motion), r.stiffness) for r in structure.restraints if r.stiffness]
        pairs += [(stretch, stretch * stiffness) for stretch, stiffness in stretches]
        pairs += [(motion[dof], Linear.of(-load)) for dof, load in structure.equivalent_loads().items()]
        unknowns = sorted(
            (dof for dof in motion if dof in motion[dof]),
            key=lambda dof: not structure.frame.space.turns(dof[1]),
        )
        self.names = {dof: dof_name(structure, dof) for dof in unknowns}
        for gap, form in left.items():
            pairs += [(form, Linear.of(book.one, gap)), (Linear.of(book.one, gap), form)]
            self.names[gap] = _force_name(structure, self.kinematics.constraints[gap]) or f"X_{gap}"
        self.steps = solve_symmetric(book, congruent(pairs, self.names), self.names)
        book.divisors.clear()
        motion = {dof: form.substitute(self.steps.values) for dof, form in motion.items()}
        refuse_free(structure, motion, self.steps.free)
        forces, notes = self._forces(structure, motion, chords)
        atoms = [book.atoms[atom] for atom in (*divisors, *book.divisors)]
        super().__init__(structure, motion, forces, notes, atoms)

    def _forces(
        self, structure: StagedStructure, motion: Mapping[Dof, Linear], chords: list[tuple[Linear, Linear]]
    ) -> tuple[statics.Forces, list[str]]:
        """The member equations give the elastic forces; the joints' balance, one after another, the rest."""
        structure.book.section = FORCES
        values, constraints = self.steps.values, self.kinematics.constraints
        forces = []
        for index, (member, chord) in enumerate(zip(structure.frame.members, chords, strict=True)):
            elongation, psi = (form.substitute(values) for form in chord)
            psi = _brief(structure, psi, structure.name("psi", *member.nodes))
            deformations = _deformations(structure, index, motion, elongation, psi)
            forces.append({b: f.substitute(deformations) for b, f in structure.law(index).stiffness.items()})
        forces = named_forces(structure, forces)
        rows = statics.unbalance(structure, motion, forces)
        names = {}
        for gap, constraint in enumerate(constraints):
            if gap not in self.kinematics.self_stresses:
                names[gap] = _force_name(structure, constraint) or "c_"
                for dof in constraint.form.keys() - {ONE}:
                    rows[dof] = Linear({**rows[dof], gap: constraint.form[dof]})
        supports = (c.form for c in constraints if c.member is None)
        held = {dof for form in supports if len(form.keys() - {ONE}) == 1 for dof in form}
        rows = {dof: row for dof, row in rows.items() if dof not in held and row.keys() - {ONE}}
        carried = solve_joints(structure.book, rows, names).values
        return statics.with_constraints(self.kinematics, forces, carried)


def _brief(structure: StagedStructure, form: Linear, name: str = "c_") -> Linear:
    """The form with a name for each coefficient that is a sum."""
    return Linear({key: structure.book.name(c, name) if c.size > 1 else c for key, c in form.items()})


def _chord(structure: StagedStructure, index: int, motion: Mapping[Dof, Linear]) -> tuple[Linear, Linear]:
    """A member's elongation and the rotation of its chord, in the unknowns."""
    member, drafted = structure.frame.members[index], structure.members[index]
    if member.lateral:
        return Linear(), Linear()  # `_deformations` does without them
    elongation, psi = structure.chord(index)
    elongation = elongation.substitute(motion)
    if member.EA is FIXED and drafted.dx and drafted.dy and not member.own_dofs:
        # One component then tells how the chord turns.
        du, dv = (motion[member.j, axis] - motion[member.i, axis] for axis in (UX, UY))
        if drafted.dx.value.copy_abs() > drafted.dy.value.copy_abs():
            psi = (dv - elongation * drafted.axis.sin) * (1 / drafted.dx)
        else:
            psi = (elongation * drafted.axis.cos - du) * (1 / drafted.dy)
    else:
        psi = psi.substitute(motion)
    return _brief(structure, elongation), _brief(structure, psi)


def _deformations(
    structure: StagedStructure, index: int, motion: Mapping[Dof, Linear], elongation: Linear, psi: Linear
) -> dict[int, Linear]:
    if structure.lateral or structure.frame.members[index].foundation is not None:
        return {b: _brief(structure, f.substitute(motion)) for b, f in structure.deformations(index).items()}
    turns = [motion.get((node, ROT), Linear()) for node in structure.frame.members[index].nodes]
    return structure.in_plane(index).deformed(elongation, psi, turns)


def solve(frame: Frame, options: Options, notation: Notation) -> StagedDisplacements:
    return StagedDisplacements(StagedStructure(frame, notation, options.quadrature))
