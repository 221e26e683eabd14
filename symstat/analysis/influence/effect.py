"""The quantity under the model's loads, read from the movement of the unit cause.

Betti's theorem gives it as the work of the loads on that movement, plus the work of the movement's own
section forces on the thermal strains, less that of its reactions on the settlements.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from sympy import expand_mul

from symstat.analysis.influence.movement import (
    dependent,
    integral,
    member_movement,
    slope,
    value_at,
    work_on_node,
)
from symstat.analysis.influence.release import Release
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.loading import point_load, spread_load, temperature
from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.limits import checkpoint
from symstat.model.frame import Load, NodeLoad, PointLoad, Settlement, SpreadLoad


class Effect:
    """`shares` holds what each of the model's loads adds."""

    def __init__(self, release: Release) -> None:
        self._release, self._state = release, release.state
        checked = tuple(load for load in release.frame.loads if not isinstance(load, PointLoad | SpreadLoad))
        quadrature = self._state.structure.quadrature
        # This refuses a misfit, or a moment on a pin.
        Kinematics(Structure(replace(release.frame, loads=checked), quadrature))
        self._movement = cache(lambda index: member_movement(release, index))
        self.shares: list[Rat] = []
        geometry = self._state.structure.geometry
        known = len(geometry.conditions)
        conditions: list[Condition] = [*self._state.conditions]
        for load in release.frame.loads:
            checkpoint("evaluating the loads")
            with load.place.blame():
                self.shares.append(self._share(load))
        conditions += [*geometry.conditions[known:], *geometry.field.orders.conditions_of(dependent(release))]
        total = self._state.field.sum(self.shares)
        expr = release.write(tidy(total)) if self._state.exact else expand_mul(total.expr()).evalf(15)
        self.formula = Formula(str(release.quantity), expr, tuple(conditions))

    def _share(self, load: Load) -> Rat:
        release, state, field = self._release, self._state, self._state.field
        geometry = state.structure.geometry
        if isinstance(load, NodeLoad):
            return work_on_node(release, load.node, [field(size) for size in load.force])
        if isinstance(load, Settlement):
            held = [r for r in state.structure.restraints if r.node == load.node]
            reactions = (state.solved.value(r.direction.substitute(state.reactions)) for r in held)
            return -field.dot(zip(reactions, map(field, load.movement), strict=True))
        if isinstance(load, PointLoad):
            return self._at_point(load)
        if isinstance(load, SpreadLoad):
            loading, movement = (
                spread_load(geometry, load, state.structure.quadrature),
                self._movement(load.member),
            )
            pairs = [(slope(loading.along), movement.along), (slope(loading.across), movement.across)]
        else:
            loading = temperature(geometry, load)
            forces = (state.function(kind, load.member) for kind in ("axial", "moment"))
            pairs = list(zip((loading.strain, loading.curvature), forces, strict=True))
        return field.sum(integral(release, *pair, geometry.axes[load.member].length) for pair in pairs)

    def _at_point(self, load: PointLoad) -> Rat:
        release, field = self._release, self._state.field
        loading, on_nodes = point_load(self._state.structure.geometry, load)
        movement = self._movement(load.member)
        shares = [work_on_node(release, node, force) for node, force in on_nodes.items()]
        for sizes, function in zip((loading.along, loading.across, loading.couples), movement, strict=True):
            for position, size in sizes.terms:
                turn = self._end_turn(load.member, position) if on_nodes else None
                shares.append(size * (value_at(release, function, position) if turn is None else turn))
        return field.sum(shares)

    def _end_turn(self, index: int, position: Rat) -> Rat:
        """The turn under a couple beside a hinge or a spring.

        An end moment M acts in the connection, outside that couple; a section at the end lies inside it.
        """
        release, cut = self._release, self._release.cut
        turn = self._movement(index).turn
        value = turn.end(position) if position else value_at(release, turn, position)
        if cut and (cut.member, cut.kind) == (index, "moment") and cut.position == position:
            past_kink = (release.quantity.kind == "M") != bool(position)
            return value if past_kink else value - cut.size
        return value
