"""An exact solution in the form that suits its size: one fraction for each result, or stages.

Every choice here is made by counting terms, never by the clock.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from flint import arb, ctx, fmpq
from sympy import Expr, Rational, Symbol

from symstat.analysis.linear.staged import StagedState
from symstat.assembly.sizing import is_beam_on_bed, numeric_roots
from symstat.assembly.structure import Structure
from symstat.core.algebra import effort
from symstat.core.algebra.balls import ball
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import ONE
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import shortest
from symstat.core.errors import MethodError
from symstat.core.staging.expansion import Expansion
from symstat.core.staging.notation import Notation
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.results import naming
from symstat.results.base import Piece, Results
from symstat.results.state import State

FORMS = ("expanded", "staged")

_QUICK_WORK, _PATIENT_WORK = 1_500_000, 20_000_000  # products of two terms: about 0.1 s and 2 s
_QUICK_ROOTS, _PATIENT_ROOTS = 3, 5  # n independent roots of numbers give sums of 2**n terms
_QUICK_MEMBERS, _PATIENT_MEMBERS = 250, 100  # the most for which so much work is tried
_FEW_ON_CURVES = 6  # redundants. A curved member has a short flexibility, but a long stiffness
_SHOWN_TERMS = 35  # for each result on average, if it is shown as one fraction
_MOST_TERMS = 1000  # in a fraction that is written out unasked: about 40,000 characters
_ALL_TERMS = 3000  # in all results together, beyond the first two of each: they take about 1 s to write


class Expanded:
    """A solution in stages, multiplied out. With `measured`, lengths that are numbers stay names as well."""

    def __init__(self, source: StagedState, measured: bool = False) -> None:
        self.source, structure, definitions = source, source.structure, source.stages.definitions
        names = {name for member in structure.members for name in member.length.expr().free_symbols}
        numbers = {name for name in names if measured and name in definitions and definitions[name].is_number}
        lengths = source.notation.lengths | numbers
        self.expansion = Expansion(
            source.notation, source.steps, structure.stiffnesses, lengths, source.frame.signed
        )

    def value(self, quantity: Quantity) -> Rat:
        return self.expansion.value(self.source.formula(quantity).expr)

    def formula(self, quantity: Quantity, conditions: tuple[Condition, ...]) -> Formula:
        """`conditions` stand for those that all results of the source share."""
        formula = self.source.formula(quantity)
        own = formula.conditions[len(self.source.conditions) :]
        return Formula(formula.name, self.expansion.expr(formula.expr), conditions + own)


class Exact(Results):
    """`as_fraction` and `in_stages` solve the frame by one method. Each runs only if it is needed.

    With `insist`, `as_fraction` runs whatever it costs, and its working is the one that is written.
    `by_forces` is the force method in stages, which finds a nearly determinate frame's fractions cheaply.
    """

    def __init__(
        self,
        frame: Frame,
        as_fraction: Callable[[], State],
        in_stages: Callable[[Notation], StagedState],
        form: str | None = None,
        insist: bool = False,
        by_forces: Callable[[Notation], StagedState] | None = None,
    ) -> None:
        self.frame, self.form, self._as_fraction, self._in_stages = frame, form, as_fraction, in_stages
        self._insist, self._by_forces = insist, by_forces
        self._roots = numeric_roots(frame)
        self._closed: State | None = None
        self._formulas: dict[Quantity, Formula] = {}
        asked = form == "expanded" and not self.notation.lengths and self._roots <= _QUICK_ROOTS
        cheap = form is None and is_beam_on_bed(frame)  # its sines make the count of terms far too high
        if insist or asked or cheap:
            self._closed = as_fraction()
        elif len(frame.members) <= _QUICK_MEMBERS:
            self._closed = self._attempt(_QUICK_WORK, _QUICK_ROOTS)
        self.first: State = self._closed or self.staged
        self.first.notation, self.first.whole = self.notation, self
        self.frame, self.exact, self.infinite = self.first.frame, self.first.exact, self.first.infinite

    def _attempt(self, work: int, roots: int) -> State | None:
        if self.form == "staged" or self._roots > roots or len(self.frame.positive) > naming.MOST_SYMBOLS:
            return None
        return effort.within(work, self._as_fraction)

    @property
    def notes(self) -> Sequence[str]:  # type: ignore[override]
        solved = (self._closed, vars(self).get("staged"))
        return list(dict.fromkeys(note for state in solved if state for note in state.notes))

    @cached_property
    def staged(self) -> StagedState:
        staged = self._in_stages(self.notation)
        if self._closed:
            _confirm(self._closed, staged)
        return staged

    def _multiplied_out(self, work: int) -> Expanded | None:
        """The stages as fractions: where a sloping length is best kept as a name, or the forces are few."""
        frame, many = self.frame, self._roots > _QUICK_ROOTS
        settled = self._closed and not self.notation.lengths
        if self.form == "staged" or not self.exact or settled and not self.notation.curved:
            return None
        large = many or len(frame.positive) > naming.MOST_SYMBOLS or len(frame.members) > _QUICK_MEMBERS
        if large:
            return Expanded(self.staged, many) if self.form and not settled else None
        structure, by_forces = self.staged.structure, self._by_forces
        reactions = sum(restraint.stiffness != 0 for restraint in structure.restraints)
        forces = reactions + sum(len(structure.law(m).carried) for m in range(len(frame.members)))
        degree = forces - len(structure.dofs)

        def of_forces() -> Expanded | None:
            if by_forces is None or any(member.foundation for member in frame.members):
                return None
            return effort.within(work, lambda: Expanded(by_forces(self.notation)))

        on_curves = self.notation.curved and degree <= _FEW_ON_CURVES
        if (found := of_forces() if on_curves else None) or settled:
            return found
        if self.form:
            return Expanded(self.staged)
        found = effort.within(work, lambda: Expanded(self.staged)) if self.notation.lengths else None
        return found or (of_forces() if not on_curves and 3 * degree < len(self.staged.names) else None)

    @cached_property
    def _expansion(self) -> Expanded | None:
        return self._multiplied_out(_QUICK_WORK)

    @cached_property
    def _patient(self) -> tuple[State | None, Expanded | None]:
        """One fraction at a higher price if need be, which a proof or a user's own algebra is glad of."""
        if self._closed or self._expansion:
            return self._closed, self._expansion
        if self.notation.lengths or self.notation.curved and self._by_forces:
            return None, self._multiplied_out(_PATIENT_WORK)
        large = len(self.frame.members) > _PATIENT_MEMBERS and self.frame.symbols
        closed = self._attempt(_QUICK_WORK if large else _PATIENT_WORK, _PATIENT_ROOTS)
        if closed:
            _confirm(closed, self.staged)
        return closed, None

    def _fractions(self, quantity: Quantity) -> list[tuple[Rat, State]]:
        """A quantity at one place as each fraction that is at hand, the smallest first."""
        found: list[tuple[Rat, State]] = []
        if self._expansion:
            found.append((self._expansion.value(quantity), self.staged))
        if self._closed and (not found or found[0][0].size > 2):
            found.append((self._closed.value(quantity), self._closed))
        return sorted(found, key=lambda pair: pair[0].size)

    def formula(self, quantity: Quantity) -> Formula:
        self.require_finite(quantity)
        if quantity not in self._formulas:
            closed, expansion = self._patient
            if closed and expansion and quantity.at is not None:
                expansion = None if closed.solved.denominator.size < 4 else expansion
            elif closed and expansion:
                expansion = None if self._fractions(quantity)[0][1] is closed else expansion
            elif expansion and not self.form and expansion.value(_at_end(quantity)).size > _MOST_TERMS:
                expansion = None
            state = closed or self.staged
            found = expansion.formula(quantity, state.conditions) if expansion else state.formula(quantity)
            self._formulas[quantity] = found
        return self._formulas[quantity]

    def at_hand(self, quantity: Quantity) -> Formula:
        return self.formula(quantity) if self._closed or self._expansion else self.staged.formula(quantity)

    def shown(self, quantities: Sequence[Quantity]) -> list[Formula]:
        """One fraction each if that is short enough to read, or shorter than the stages."""
        if self.form == "staged" and self.exact:
            return self.staged.shown(quantities)
        if self.form == "expanded" or not self.exact or self._closed and not self.frame.symbols:
            return super().shown(quantities)
        terms = min(_SHOWN_TERMS * (len(quantities) + 3), _ALL_TERMS + 2 * len(quantities))
        fractions = super().shown(quantities) if self._within(quantities, terms) else None
        return self.notation.readable(fractions, lambda: self.staged.shown(quantities))

    def _within(self, quantities: Sequence[Quantity], terms: int) -> bool:
        if not self._closed and not self._expansion:
            return False
        bedded = any(member.foundation for member in self.frame.members)  # its waves hide common factors
        for quantity in quantities:
            self.require_finite(quantity)
            fraction = self._fractions(_at_end(quantity))[0][0]
            terms -= len((shortest(fraction) if bedded else fraction).parts[0])
            if terms < 0:
                return False
        return True

    @cached_property
    def worked(self) -> State:
        """The solution whose working goes with the results as they are shown."""
        either = self._closed and self.frame.symbols and not self._insist
        shown = self.shown(self.quantities) if either else []
        staged = any(self.notation.is_staged(formula.expr) for formula in shown)
        return self.staged if staged or not self._closed else self._closed

    def as_state(self, structure: Structure) -> tuple[State, Callable[[Expr], Expr]]:
        """The solution on its exact structure, for further algebra, and how to write what comes of it.

        Where its fractions are long, the names of stages stand for them, or in a model of numbers decimals.
        """
        expansion = self._expansion
        if self.worked is self._closed and not expansion:
            if any(g.atom.free_symbols for g in self._closed.field.related):  # sines hide common factors
                expansion = effort.within(_QUICK_WORK, lambda: Expanded(self.staged))
            if not expansion:
                return self._closed, lambda expr: expr
        members, staged = range(len(self.frame.members)), self.staged
        if not self.frame.symbols:
            state = staged.put_into(structure, members, lambda number: Rational(number.evalf(40)))
            state.exact = False
            return state, lambda expr: expr
        state = staged.put_into(structure, members)
        state.conditions = (self._closed or staged).conditions
        moments = self.shown([quantity for quantity in self.quantities if quantity.kind == "M"])
        short = not any(self.notation.is_staged(formula.expr) for formula in moments)
        return state, expansion.expansion.expr if expansion and short else lambda expr: expr

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        return self.first.pieces(kind, member, values)

    def details(self) -> dict[str, object]:
        return self.first.details()


def _at_end(quantity: Quantity) -> Quantity:
    """What tells the size of a quantity: for one along a member, the end moment."""
    return Quantity("M", quantity.nodes) if quantity.at is not None else quantity


def _confirm(closed: State, staged: StagedState) -> None:
    """The two forms must be one solution: compare every movement and basic force at the drafts' point."""
    if not closed.exact:
        return
    pairs = [(closed.motion[dof], form) for dof, form in staged.motion.items() if dof in closed.motion]
    for ours, theirs in zip(closed.forces, staged.forces, strict=True):
        pairs += [(ours[b], theirs[b]) for b in ours]
    with ctx.workprec(600):
        point = {symbol: ball(value, {}) for symbol, value in staged.book.point.items()}
        atoms = (generator.atom for generator in closed.field.generators)
        balls = (ball(atom, point) if atom.free_symbols <= point.keys() else arb(0) for atom in atoms)
        numbers = [value.mid().fmpq() if value.is_finite() else fmpq(0) for value in balls]

        def number(value: Rat) -> arb:
            above, below = (arb(poly(*numbers)) for poly in value.parts)
            return above / below

        denominator = number(closed.solved.denominator)
        unknowns = {k: number(f[ONE]) / denominator for k, f in closed.solved.numerators.items() if ONE in f}
        unknowns[ONE] = arb(1)
        for form, drafted in pairs:
            terms = [number(c) * unknowns.get(key, 0) for key, c in form.items()]
            terms.append(-arb(str(staged.book.coerce(drafted.get(ONE, 0)).value)))
            if not abs(sum(terms)) * 10**60 < sum(map(abs, terms), arb(10) ** -60):
                raise MethodError("The stages fail their check against the closed form, so neither is shown.")
