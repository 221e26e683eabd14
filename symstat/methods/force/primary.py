"""The primary system: the frame with its redundants released, solved by equilibrium alone.

The equilibrium of the nodes leaves as many forces open as the frame is indeterminate. Each redundant, a
quantity such as Rm(A), fixes one of them. A quantity that is fixed already cannot be released: what
remained would be a mechanism.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

from symstat.analysis.linear.displacement import refuse_free
from symstat.assembly.structure import Structure
from symstat.core.algebra.elimination import solve
from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, MechanismError, MethodError, listing
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL
from symstat.model.frame import Frame
from symstat.model.quantity import DIMENSIONS, Quantity, read_quantity
from symstat.results import along
from symstat.results.base import Options
from symstat.results.state import State

MEMBER, SUPPORT = "member", "support"
Force = tuple[str, int, int]
"""(MEMBER, its index, a basic force), or (SUPPORT, the index of a restraint, its axis)."""
Forces = dict[Force, Rat]
"""One state of equilibrium. Forces that are zero are left out."""


def deformations(structure: Structure) -> dict[Force, Linear]:
    """Every force of the frame, with the deformation that it works on as a form in the dofs."""
    found = {
        (MEMBER, index, basic): form
        for index in range(len(structure.laws))
        for basic, form in structure.deformations(index).items()
    }
    return found | {
        (SUPPORT, index, restraint.axis): -restraint.direction
        for index, restraint in enumerate(structure.restraints)
        if restraint.stiffness != 0
    }


def require_stable(structure: Structure) -> None:
    """Refuse a frame that can move while nothing deforms."""
    order = {dof: number for number, dof in enumerate(structure.dofs)}
    reducer, one = Reducer(order.get), structure.field.one
    for form in reversed(deformations(structure).values()):
        reducer.add(form)
    forms = {dof: reducer.solved.get(dof, Linear.of(one, dof)) for dof in structure.dofs}
    refuse_free(structure, forms, [dof for dof in structure.dofs if dof not in reducer.solved])


def flexibility(structure: Structure, force: Force) -> Linear:
    """The deformation on which a force works, as a form in the forces."""
    kind, index, basic = force
    if kind == MEMBER:
        law = structure.law(index)
        own = {b: Linear.of(structure.field.one, (MEMBER, index, b)) for b in law.basics}
        return law.between_nodes(basic).substitute(own)
    restraint = structure.restraints[index]
    spring = Linear.of(1 / restraint.stiffness, force) if restraint.stiffness else Linear()
    return spring - Linear.of(restraint.imposed)


def force_in(state: State, force: Force) -> Linear:
    """A force of a solved frame, as a form for its `solved`."""
    kind, index, basic = force
    if kind == MEMBER:
        return state.forces[index][basic]
    return state.structure.restraints[index].direction.substitute(state.reactions)


class Primary:
    """`forces` gives each force as a form in the loads (ONE), the redundants (0, 1, ...) and a unit load
    at each dof."""

    def __init__(self, frame: Frame, options: Options, unlike: Primary | None = None) -> None:
        """One that is to be `unlike` another shares its structure, and avoids its redundants."""
        for member in (member for member in frame.members if member.foundation is not None):
            cause = f"member {member.name} lies on a bed, so the force method would have countless redundants"
            raise member.place.error(cause, MethodError, "Use --method displacement")
        structure = unlike.structure if unlike else Structure(frame, options.quadrature)
        chosen = [read_quantity(name, frame) for name in options.redundants]
        if options.quadrature:
            chosen = [replace(q, at=q.at and q.at.xreplace(frame.values)) for q in chosen]
        require_stable(structure)
        self.structure: Structure = structure
        works, one = deformations(structure), structure.field.one
        self.degree = len(works) - len(structure.dofs)
        # Moments are left open for as long as possible, which keeps the forms short.
        ranks = {force: (force[0] == SUPPORT, force[2] == AXIAL, order) for order, force in enumerate(works)}
        self._reducer = Reducer(ranks.get)
        resisting = {
            dof: Linear({force: form[dof] for force, form in works.items() if dof in form})
            for dof in structure.dofs
        }
        for form in resisting.values():
            self._reducer.add(form)
        self._known = works.keys()
        self.redundants: list[Quantity] = []
        for quantity in chosen:
            if not self._release(quantity):
                raise self._refusal(quantity, len(chosen))
        for quantity in _others(unlike) if unlike else _candidates(structure.frame):
            if len(self.redundants) < self.degree:
                self._release(quantity)
        added = listing(self.redundants[len(chosen) :]) if chosen else ""
        note = f"The degree of indeterminacy is {self.degree}, so {added} had to be released too."
        self.notes = [note] if added else []
        loads, zero = structure.equivalent_loads(), structure.field.zero
        equations = [f - Linear.of(loads.get(d, zero)) - Linear.of(one, d) for d, f in resisting.items()]
        equations += [self.form(q) - Linear.of(one, number) for number, q in enumerate(self.redundants)]
        self.forces = _solved(structure, equations, ranks)

    def state(self, cause: Hashable) -> Forces:
        """The forces under the loads (ONE), a unit redundant (its number) or a unit load (its dof)."""
        return {force: form[cause] for force, form in self.forces.items() if cause in form}

    def details(self) -> dict[str, object]:
        return {"degree": self.degree, "redundants": [str(quantity) for quantity in self.redundants]}

    def _release(self, quantity: Quantity) -> bool:
        """Make the quantity the next redundant, unless equilibrium gives it already."""
        redundant = Linear.of(self.structure.field.one, len(self.redundants))
        released = self._reducer.add(self.form(quantity) - redundant) is None
        if released:
            self.redundants.append(quantity)
        return released

    def form(self, quantity: Quantity) -> Linear:
        """A quantity in the forces of the frame."""
        structure, kind = self.structure, quantity.kind
        if kind in (reactions := structure.frame.space.reactions):
            dof = (quantity.nodes[0], reactions.index(kind))
            restraints = enumerate(structure.restraints)
            form = {(SUPPORT, n, r.axis): r.direction[dof] for n, r in restraints if dof in r.direction}
            return Linear({force: share for force, share in form.items() if force in self._known})
        if not DIMENSIONS[kind][0] or quantity.at == X or quantity.is_overall:
            raise InputError(
                f"{quantity} cannot be a redundant. Name a reaction, or a moment, shear or axial force "
                "at one section, such as Rm(A), M(B,A), N(B,D) or moment(B,C,L/2)."
            )
        index, reverse = structure.frame.find_member(*quantity.nodes)
        element, law = structure.element(index), structure.law(index)
        basic = {b: Linear.of(structure.field(int(b in law.carried)), (MEMBER, index, b)) for b in law.basics}
        if quantity.at is None:
            return element.end_forces(reverse, basic)[kind]
        if strangers := quantity.at.free_symbols - structure.frame.symbols:
            raise InputError(f"The redundant {quantity}: the model has no symbol {min(map(str, strangers))}.")
        length = structure.axes[index].length
        along.within(quantity, length)
        shapes = element.shapes(kind, basic, {})
        return Linear.combine((along.value(shape, quantity, length, reverse), size) for size, shape in shapes)

    def _refusal(self, quantity: Quantity, count: int) -> Exception:
        if quantity in self.redundants:
            return InputError(f"The redundant {quantity} is named twice.")
        form = self.form(quantity)
        if not form.keys() - {ONE}:
            return InputError(f"{quantity} cannot be a redundant: the model has released it already.")
        others = [q for n, q in enumerate(self.redundants) if n in form.substitute(self._reducer.solved)]
        if not self.degree:
            cause, remedy = "the frame is statically determinate", "Leave out the redundants"
        elif count > self.degree:
            cause = f"the degree of indeterminacy is {self.degree}, but {count} redundants are named"
            remedy = "Name fewer"
        else:
            cause = f"equilibrium gives it {f'from {listing(others)}' if others else 'by itself'}"
            remedy = f"{next(filter(self._release, _candidates(self.structure.frame)))} would do in its place"
        released = f"With {quantity} released the primary system is a mechanism"
        return MechanismError(f"{released}: {cause}. {remedy}.")


def _solved(structure: Structure, rows: list[Linear], ranks: Mapping[Force, object]) -> dict[Force, Linear]:
    """Free of fractions where the geometry is rational. Elsewhere that would multiply all the lengths."""
    if not structure.field.related:
        solved = solve(structure.field, rows, list(ranks))
        return {force: solved.numerators[force] * (1 / solved.denominator) for force in ranks}
    # In axial forces per length the coefficients hold no root, so that their fractions cancel.
    scaled = {force: Linear.of(structure.field.one, force) for force in ranks}
    for index, axis in enumerate(structure.axes):
        scaled[MEMBER, index, AXIAL] *= axis.length
    reducer = Reducer(ranks.get)
    for equation in sorted(rows, key=len):
        reducer.add(equation.substitute(scaled))
    return {force: form.substitute(reducer.solved) for force, form in scaled.items()}


def _candidates(frame: Frame) -> Iterator[Quantity]:
    """What a person would release first: ties, then moments, since hinges keep the unit diagrams short."""
    yield from (Quantity("N", member.nodes) for member in reversed(frame.members) if member.bar)
    count, reactions = len(frame.space.coordinates), frame.space.reactions
    yield from (Quantity(kind, (node,)) for node in frame.supports for kind in reactions[count:])
    for member in frame.members:
        kinds = [("M", "Mz"), ("My", "")] if member.lateral else [("M", "")]
        for nodes in (member.nodes, member.nodes[::-1]):
            yield from (Quantity(kind, nodes, None, spelt) for kind, spelt in kinds)
    for node in reversed(list(frame.supports)):
        yield from (Quantity(kind, (node,)) for kind in reactions[:count])
    yield from (Quantity("T", member.nodes) for member in frame.members if member.lateral)
    yield from (Quantity("N", member.nodes) for member in frame.members)
    yield from (Quantity("V", member.nodes) for member in frame.members if member.bend)


def _others(primary: Primary) -> list[Quantity]:
    """What a check would release: support forces first, and last what `primary` has released."""
    frame = primary.structure.frame
    forces = frame.space.reactions[: len(frame.space.coordinates)]
    ordered = [*(Quantity(kind, (node,)) for node in frame.supports for kind in forces), *_candidates(frame)]
    return sorted(dict.fromkeys(ordered), key=primary.redundants.__contains__)
