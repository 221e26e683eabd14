"""The quantity under the model's loads, read from the movement of the unit cause.

Betti's theorem gives it as the work of the loads on that movement, plus the work of the movement's own
section forces on the imposed strains, less that of its reactions on the settlements.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from sympy import expand_mul

from symstat.analysis.influence.release import ReleasedFrame
from symstat.assembly.freedoms import summed
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.loading import exact_actions, on_node
from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.calculus.brackets import Brackets
from symstat.core.limits import checkpoint
from symstat.elements.beam import intensity
from symstat.model.loads import EFFECTS, STRAINS, Action, Load, NodeLoad, OnMember, Settlement, SpreadLoad
from symstat.model.quantity import END_FORCES

_WORKS_ON = dict(zip(EFFECTS, ("stretch", "deflection", "turn", "axial", "moment"), strict=True))
_OPENS = {"axial": "along", "shear": "across", "moment": "couples"}  # the load that works on a cut's jump


class Effect:
    """`shares` holds what each of the model's loads adds."""

    def __init__(self, release: ReleasedFrame) -> None:
        self._release, self._state = release, release.state
        # This refuses a misfit, or a moment on a pin.
        frame, quadrature = release.frame, self._state.structure.quadrature
        strains = (q for q in frame.loads if isinstance(q, SpreadLoad) and q.kind.effect in STRAINS)
        on_nodes = (load for load in frame.loads if not isinstance(load, OnMember))
        Kinematics(Structure(replace(frame, loads=(*on_nodes, *strains)), quadrature))
        self._function = cache(self._state.function)
        self.shares: list[Rat] = []
        geometry = self._state.structure.geometry
        known = len(geometry.conditions)
        conditions: list[Condition] = [*self._state.conditions]
        for load in release.frame.loads:
            checkpoint("evaluating the loads")
            with load.place.blame():
                self.shares.append(self._share(load))
        conditions += [*geometry.conditions[known:], *geometry.field.orders.conditions_of(release.dependent)]
        total = self._state.field.sum(self.shares)
        expr = release.write(tidy(total)) if self._state.exact else expand_mul(total.expr()).evalf(15)
        self.formula = Formula(str(release.quantity), expr, tuple(conditions))

    def _share(self, load: Load) -> Rat:
        state, field = self._state, self._state.field
        if isinstance(load, OnMember):
            actions = exact_actions(state.structure.geometry, load)
            return field.sum(self._work(load.member, action) for action in actions)
        if isinstance(load, Settlement):
            held = [r for r in state.structure.restraints if r.node == load.node]
            reactions = (state.solved.value(r.direction.substitute(state.reactions)) for r in held)
            return -field.dot(zip(reactions, map(field, load.movement), strict=True))
        assert isinstance(load, NodeLoad)  # the structure has refused any other
        return self._release.work_on_nodes(summed([load], field))

    def _work(self, index: int, action: Action[Rat]) -> Rat:
        release, geometry = self._release, self._state.structure.geometry
        if forces := on_node(geometry, index, action):
            return release.work_on_nodes(forces)
        function, length = self._function(_WORKS_ON[action.effect], index), geometry.axes[index].length
        if action.end is not None:
            return self._integral(intensity(action, length), function, length)
        if action.start and action.start != length:
            return action.first * release.value_at(function, action.start)
        return action.first * self._at_end(index, action, function)

    def _integral(self, load: Brackets, function: Brackets, length: Rat) -> Rat:
        """The integral of a product over the member."""

        def later(a: Rat, b: Rat) -> Rat:
            if not a or not b:
                return a or b
            return a if length.field.orders.compare(a - b, self._release.dependent, 1) > 0 else b

        products = ((later(a, b), f * g) for a, f in load.terms for b, g in function.terms)
        return Brackets.sum(products).integral(self._state.structure.quadrature).end(length)

    def _at_end(self, index: int, action: Action[Rat], function: Brackets) -> Rat:
        """The movement under a load beside a hinge, a spring or a sliding connection.

        An end force acts in the connection, outside that load; a section at the end lies inside it.
        """
        release, cut, position = self._release, self._release.cut, action.start
        value = function.end(position) if position else release.value_at(function, position)
        if cut and (cut.member, cut.position) == (index, position) and _OPENS[cut.kind] == action.effect:
            past_cut = (release.quantity.kind in END_FORCES) != bool(position)
            return value if past_cut else value - (-cut.size if cut.kind == "shear" else cut.size)
        return value
