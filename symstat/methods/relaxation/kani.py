"""Kani's method (1949): rotation contributions at the joints and sway contributions in the storeys, in turn.

    M_ij = Mbar_ij + 2 M'_ij + M'_ji + M''_ij

The rotation contribution M'_ij is half the moment that turning joint i calls up at end ij, and the sway
contribution M''_ij is the moment of the storey's sway. Each round improves the totals themselves.
His halves and thirds are conventions; the factors come from the members. The working prints the very
rules that the iteration runs on.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.contributions import Contribution, KaniRelaxation, KaniRule
from symstat.methods.relaxation.distribution import SHOWN_ROUNDS, Row, end_table, joint_loads, shares, summed
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.methods.relaxation.system import Vector, combine
from symstat.model.frame import Frame
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Options, Results
from symstat.working import forms
from symstat.working.cells import equations
from symstat.working.steps import Heading, Label, Step, equation, in_order, joined, label, sentence, times

_OWN, _SWAY = label("M'", "i", "j"), label("M''", "i", "j")


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "kani", Kani)


class Kani(Procedure):
    headings = "The locked frame", "Iteration"

    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        on_totals = KaniRelaxation(self.storeys.system, locked, replace(options, rotations=True))
        self.rules = on_totals.rules
        super().__init__(on_totals)

    def derivation(self, results: Results) -> Iterator[Step]:
        yield from (Heading("Coefficients"), *coefficients.fixed_ends(self.system, results))
        yield from _rotation_factors({joint: self.rules[joint] for joint in self.system.joints}, results)
        if self.system.sways:
            yield from (Heading("Storeys", 2), *coefficients.storey_equations(self.storeys, results))
            yield from _sway_factors({storey: self.rules[storey] for storey in self.system.sways}, results)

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


def _rotation_factors(rules: Mapping[Dof, KaniRule], results: Results) -> Iterator[Step]:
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
    mu = {end: factor for rule in rules.values() for end, factor in rule.factors.items()}
    c = {
        part.end: size
        for rule in rules.values()
        for part, size in rule.weights.items()
        if part.movement in rules
    }
    yield from coefficients.by_end(
        "Rotation factors, and the weights at the far ends", {"mu": mu, "c": c}, results
    )
    for joint, rule in rules.items():
        yield from _further(f"joint {joint[0]}", rule)


def _sway_factors(rules: Mapping[Dof, KaniRule], results: Results) -> Iterator[Step]:
    yield sentence(
        "A storey r is balanced when each {} is its sway factor {} times the storey moment {} plus the "
        "storey's sum of {}.",
        _SWAY,
        label("nu", "i", "j"),
        label("Mbar", "r"),
        times(label("t", "i", "j"), _OWN),
    )
    for storey, rule in rules.items():
        columns = {"nu": rule.factors, "t": {part.end: weight for part, weight in rule.weights.items()}}
        yield from equations({label("Mbar", "r" + storey[0]): rule.fixed}, results)
        yield from coefficients.by_end(f"Sway factors of storey {storey[0]}", columns, results)
        yield from _further(f"storey {storey[0]}", rule)


def _further(place: str, rule: KaniRule) -> Iterator[Step]:
    if rule.further:
        names = {part: _contribution(part) for part in rule.further}
        yield sentence("The sum of {} also takes {}.", place, forms.linear(rule.further, names))


def _contribution(part: Contribution) -> Label:
    """A sway contribution is named with its storey, since an end may have one from each of two."""
    if part.movement[1] == ROT:
        return label("M'", part.end.title)
    return label("M''", part.end.title, "r" + part.movement[0])
