"""Second-order results in closed form: short functions of u = L sqrt(P/EI), or else stages.

With the axial forces of first order the equations are linear. Their solution is exact if it gives those
forces back; otherwise it is given only to one who asks for them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial

from sympy import Expr, S, Symbol

from symstat.analysis.amplified.axial import Prestress
from symstat.analysis.amplified.flaws import NUMBERS
from symstat.analysis.amplified.notation import WaveNotation
from symstat.analysis.amplified.stability import below_critical
from symstat.analysis.amplified.states import AsFractions, InStages
from symstat.analysis.buckling.symbolic.reduced import Varying
from symstat.analysis.nonlinear.start import APPROXIMATE, require_suited
from symstat.core.algebra import effort
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import MethodError, listing
from symstat.model.frame import FIXED, Frame
from symstat.model.quantity import ALONG, Quantity
from symstat.results.base import Piece, Results
from symstat.results.state import State

MOST_MEMBERS = 40
_MOST_WAVES, _MOST_UNKNOWNS, _WORK = 3, 8, 1_500_000  # with which fractions are tried
_MOST_TERMS = 150  # in a fraction that is written out


@dataclass(frozen=True)
class AmplifiedFormula(Formula):
    """Where an axial force vanishes it reads 0/0, and the frame is solved again without that force."""

    results: Amplified = field(kw_only=True, compare=False, repr=False)
    quantity: Quantity = field(kw_only=True)

    def value(self, values: Mapping[Symbol, Expr]) -> float | None:
        Formula(self.name, S.Zero, self.conditions).value(values)  # refuses what they break
        needed = [self.expr, *(c.expr for c in self.conditions if c.essential)]
        if not all(expr.free_symbols <= values.keys() for expr in needed):
            return None
        if not any(Condition(u, "!=", "").broken(values) for u in self.results.arguments):
            return Formula(self.name, self.expr).value(values)
        frame, at = self.results.frame, self.quantity.at
        known = {symbol: value for symbol, value in values.items() if symbol in frame.symbols}
        unloaded = Amplified(frame.substitute(known), True, self.results.in_numbers)
        return unloaded.formula(replace(self.quantity, at=at and at.xreplace(known))).value(values)


class Amplified(Results):
    """`in_numbers` solves a frame of numbers under first-order axial forces, for diagrams and extremes."""

    def __init__(self, frame: Frame, first_order: bool, in_numbers: Callable[[Frame], Results]) -> None:
        _refuse(frame)
        self.frame, self.in_numbers = frame, in_numbers
        try:
            self.prestress = prestress = Prestress(frame)
        except Varying as error:
            cause = f"second-order theory has no closed form, since {error.cause.partition('. ')[0]}"
            raise frame.place.error(cause, MethodError, NUMBERS) from None
        self.stages = prestress.stages
        self.stability = below_critical(prestress.setting)
        if any(condition.broken({}) for condition in self.stability):
            raise frame.place.error(self.stability[0].otherwise, MethodError)
        self.staged = InStages(prestress)
        self.changed = self.staged.changed()
        if self.changed and not first_order:
            raise frame.place.error(
                "second-order theory has no closed form, since the bending changes the axial force in "
                f"{listing(member.name for member in self.changed)}",
                MethodError,
                f"Use --axial first-order to neglect that. Or {NUMBERS.lower()}",
            )
        self.letters = WaveNotation(prestress.notation, [wave.u for wave in prestress.waves])
        self.notation, self.conditions = self.letters, (*prestress.conditions, *self.stability)
        self.arguments = [self.stages.close(wave.u) for wave in prestress.waves]
        self._formulas: dict[tuple[Quantity, bool], Formula] = {}
        self._solved_at = lru_cache(2)(lambda values: in_numbers(frame.substitute(dict(values))))

    @property
    def notes(self) -> list[str]:  # type: ignore[override]
        signs, members = self.prestress.signs, self.frame.members
        sides = {"compression": 1, "tension": -1, "both": 0}
        groups = {state: listing(name for name in signs if signs[name] == sides[state]) for state in sides}
        states = "".join(f", with {names} in {state}" for state, names in groups.items() if names)
        notes = [f"The formulas hold below the critical load{states}.", *[APPROXIMATE] * bool(self.changed)]
        forces = zip(members, self.prestress.forces, strict=True)
        if bars := [member.name for member, N in forces if member.bar and member.EI is FIXED and N]:
            notes.append(f"Bars without EI ({listing(bars)}) are taken not to buckle between their ends.")
        return list(dict.fromkeys([*self.prestress.setting.state.notes, *self.staged.notes, *notes]))

    def details(self) -> dict[str, object]:
        return {"axial_forces": "first-order" if self.changed else "exact"}

    @cached_property
    def _fractions(self) -> AsFractions | None:
        few = (
            len(self.prestress.waves) <= _MOST_WAVES
            and len(self.staged.equations.equilibrium) <= _MOST_UNKNOWNS
        )
        return effort.within(_WORK, partial(AsFractions, self.prestress)) if few else None

    def _is_short(self, quantity: Quantity) -> bool:
        """Whether it is to be had as a fraction. Along a member, the movement of its ends tells."""
        if self._fractions is None:
            return False
        ends = (quantity.nodes, quantity.nodes[::-1])
        telling = [Quantity(kind, nodes) for kind in ("M", "V") for nodes in ends]
        values = map(self._fractions.value, telling if quantity.kind in ALONG else [quantity])
        return all(value.size <= _MOST_TERMS for value in values)

    def _in_names(self, quantity: Quantity, short: bool) -> Formula:
        """With its u, and the names of any stages, as bare symbols."""
        if (quantity, short) not in self._formulas:
            state: State = self._fractions if short and self._fractions else self.staged
            own = state.formula(quantity)
            extra = tuple(c for c in own.conditions if c not in self.conditions)
            expr = own.expr if short else self._as_stage(own.expr, quantity)
            conditions = (*extra, *self.conditions) if extra else self.conditions
            self._formulas[quantity, short] = AmplifiedFormula(
                own.name, expr, conditions, results=self, quantity=quantity
            )
        return self._formulas[quantity, short]

    def _as_stage(self, expr: Expr, quantity: Quantity) -> Expr:
        """One name for a result in stages, so that its terms may cancel at no cost in digits."""
        if expr.is_Atom or not expr.free_symbols <= {*self.frame.symbols, *self.stages.definitions}:
            return expr
        book = self.staged.book
        return book.given(expr, self.prestress.name(quantity.kind, *quantity.nodes)).expr()

    def in_u(self, quantity: Quantity) -> Expr:
        """A result with its arguments by name."""
        return self._in_names(quantity, self._is_short(quantity)).expr

    def _closed(self, quantity: Quantity, short: bool) -> Formula:
        formula = self._in_names(quantity, short)
        return replace(formula, expr=self.stages.close(formula.expr))

    def formula(self, quantity: Quantity) -> Formula:
        if not self._is_short(quantity):
            return self._closed(quantity, False)
        formula, prestress = self._in_names(quantity, True), self.prestress
        lengths = {name: self.stages.written_out(name) for name in self.letters.lengths}
        arguments = {wave.u: self.stages.definitions[wave.u].xreplace(lengths) for wave in prestress.waves}
        expr = self.stages.close(formula.expr.xreplace(arguments))
        self.letters.forms[expr] = formula.expr
        return replace(formula, expr=expr)

    def at_hand(self, quantity: Quantity) -> Formula:
        """A kernel has series in one symbol. Unless that is the one force under the root, it must be u."""
        waves, signs = self.prestress.waves, {c.expr for c in self.conditions if c.relation == ">="}
        unity = waves[0].unity if len(waves) == 1 else None
        if unity is not None and unity.free_symbols - {waves[0].u} <= signs:
            return self.formula(quantity)
        return self._closed(quantity, self._is_short(quantity))

    def shown(self, quantities: Sequence[Quantity]) -> list[Formula]:
        closed = super().shown(quantities) if all(map(self._is_short, quantities)) else None
        return self.letters.readable(
            closed, lambda: [self._closed(quantity, False) for quantity in quantities]
        )

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        return self._solved_at(tuple(values.items())).pieces(kind, member, values)


def _refuse(frame: Frame) -> None:
    require_suited(frame, "Second-order analysis")
    if len(frame.members) > MOST_MEMBERS:
        cause = f"second-order theory is solved in symbols for at most {MOST_MEMBERS} members"
        raise frame.place.error(cause, MethodError, NUMBERS)
    for member in frame.members:
        if member.releases:
            cause = (
                f"second-order theory in symbols cannot take the {member.releases} of member {member.name}"
            )
            raise member.place.error(cause, MethodError, NUMBERS)
