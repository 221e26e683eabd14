"""Kani's method (1949): rotation contributions at the joints and sway contributions in the storeys, in turn.

    M_ij = Mbar_ij + 2 M'_ij + M'_ji + M''_ij

The rotation contribution M'_ij is half the moment that turning joint i calls up at end ij, and the sway
contribution M''_ij is the moment of the storey's sway. Each round improves the totals themselves.
His halves and thirds are conventions; the factors come from the members.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symstat.core.algebra.linear import ONE
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.distribution import SHOWN_ROUNDS, Row, end_table, joint_loads, shares, summed
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.methods.relaxation.system import End, MomentForms, Vector, combine
from symstat.model.frame import Frame
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Options, Results
from symstat.working.steps import Heading, Step, equation, in_order, joined, label, sentence, times

_OWN, _SWAY = label("M'", "i", "j"), label("M''", "i", "j")


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "kani", Kani)


class Kani(Procedure):
    headings = "The locked frame", "Iteration"

    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        on_totals = replace(options, rotations=True)
        super().__init__(Relaxation(self.storeys.system, locked, on_totals, sways=True))

    def derivation(self, results: Results) -> Iterator[Step]:
        yield from (Heading("Coefficients"), *coefficients.fixed_ends(self.system, results))
        yield from _rotation_factors(self.system, results)
        if self.system.sways:
            yield from (Heading("Storeys", 2), *coefficients.storey_equations(self.storeys, results))
            yield from _sway_factors(self.system, results)

    def tables(self, brief: bool) -> Iterator[Step]:
        run, ends, joints, sways = self.runs[0], self.system.ends, self.system.joints, self.system.sways
        states = run.states()
        shown = {
            f"Round {n}": states[n]
            for n in range(1, len(states))
            if n <= SHOWN_ROUNDS or n == len(run.rounds)
        }
        if shown and joints:
            rows: list[Row] = [([label("mu")], shares(run, -0.5)), ([label("Mbar")], run.start)]
            rows += [([title], combine((0.5, self._own(state)))) for title, state in shown.items()]
            turning = [end for end in ends if (end.joint, ROT) in joints]
            yield from (end_table(turning, rows, "Rotation contributions", [2]), *joint_loads(run))
        if shown and sways:
            rows = [([title], self._from(state, sways)) for title, state in shown.items()]
            yield end_table([end for end in ends if end in rows[0][1]], rows, "Sway contributions")
        own = self._own(run.final)
        far = {end: M for end, M in combine((1.0, self._from(run.final, joints)), (-1.0, own)).items() if M}
        rows = [([label("Mbar")], run.start), ([2 * _OWN], own), (["Far end"], far)]
        rows += [([_SWAY], self._from(run.final, sways))] if sways else []
        yield summed(ends, rows, run.final, "End moments")

    def _from(self, state: Vector, movements: Sequence[Dof]) -> Vector:
        """The moments that some of the movements call up."""
        return combine(*((state.get(key, 0.0), self.relaxation.effects[key]) for key in movements))

    def _own(self, state: Vector) -> Vector:
        """The moment at each end from the rotation of its own joint."""
        turned = {joint: self._from(state, [joint]) for joint in self.system.joints}
        return {end: M[end] for end in self.system.ends if end in (M := turned.get((end.joint, ROT), {}))}


def _rotation_factors(system: MomentForms, results: Results) -> Iterator[Step]:
    fixed, far = label("Mbar", "i", "j"), times(label("c", "j", "i"), label("M'", "j", "i"))
    yield sentence(
        "The rotation contribution {} is half the moment that the rotation of joint i calls up at its end "
        "i,j, and the sway contribution {} is the moment of the storey's sway there.",
        _OWN,
        _SWAY,
    )
    yield equation(label("M", "i", "j"), in_order([fixed, 2 * _OWN, far, _SWAY]))
    yield sentence(
        "Joint i is balanced when each {} is its rotation factor {} times the joint's sum of {} and {}, less "
        "any moment on the joint.",
        _OWN,
        label("mu", "i", "j"),
        joined([fixed, far]),
        _SWAY,
    )
    reaching = {end: 2 * p for end, p in coefficients.carry_overs(system).items()}
    columns = {"mu": {end: -share / 2 for end, share in coefficients.shares(system).items()}, "c": reaching}
    yield from coefficients.by_end("Rotation factors, and the weights at the far ends", columns, results)


def _sway_factors(system: MomentForms, results: Results) -> Iterator[Step]:
    yield sentence(
        "A storey r is balanced when each {} is its sway factor {} times the storey moment {} plus the "
        "storey's sum of {}.",
        _SWAY,
        label("nu", "i", "j"),
        label("Mbar", "r"),
        times(label("t", "i", "j"), _OWN),
    )
    own = coefficients.stiffnesses(system)
    for storey in system.sways:
        balance, force, effect = system.balances[storey], system.equation(storey), system.effect(storey)
        field, weights = force[storey].field, {}
        for end in (end for end in own if end in balance):
            turned, member = system.effect((end.joint, ROT)), (end, End(end.far, end.joint))
            work = field.dot((balance[e], turned[e]) for e in member if e in balance and e in turned)
            weights[end] = -2 * work / (3 * own[end])
        nu = {end: 3 * effect[end] / force[storey] for end in system.ends if end in effect}
        moment, caption = -force.get(ONE, field.zero) / 3, f"Sway factors of storey {storey[0]}"
        yield from coefficients.equations({label("Mbar", "r" + storey[0]): moment}, results)
        yield from coefficients.by_end(caption, {"nu": nu, "t": weights}, results)
