"""The working of Kani's method. His halves and thirds are conventions; the factors come from the members."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symstat.core.algebra.linear import ONE
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.distribution import (
    SHOWN_ROUNDS,
    Row,
    completion,
    end_table,
    filled,
    joint_loads,
    legend,
    outcome,
    shares,
)
from symstat.methods.relaxation.kani import Kani
from symstat.methods.relaxation.loop import Run
from symstat.methods.relaxation.numbers import Vector, combine
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.system import End, System, belongs
from symstat.model.spaces import ROT, Dof
from symstat.working.steps import Heading, Step, equation, in_order, label, text, times

_OWN, _SWAY = label("M'", "i", "j"), label("M''", "i", "j")


def working(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, Kani)
    system = procedure.storeys.system
    steps = [Heading("The locked frame"), *coefficients.locked_frame(results), Heading("Coefficients")]
    steps += coefficients.fixed_ends(system, results)
    steps += _rotation_factors(system, results)
    if system.sways:
        steps += [Heading("Storeys", 2), *coefficients.storey_equations(procedure.storeys, results)]
        steps += _sway_factors(system, results)
    return [*steps, Heading("Iteration"), *summary(results), completion()]


def _rotation_factors(system: System, results: Relaxed) -> Iterator[Step]:
    mu, far = label("mu", "i", "j"), times(label("c", "j", "i"), label("M'", "j", "i"))
    yield text(
        *(
            "The rotation contribution ",
            _OWN,
            " is half the moment that the rotation of joint i calls up at its ",
        ),
        *("end i,j, and the sway contribution ", _SWAY, " is the moment of the storey's sway there."),
    )
    yield equation(label("M", "i", "j"), in_order([label("Mbar", "i", "j"), 2 * _OWN, far, _SWAY]))
    yield text(
        *(
            "Joint i is balanced when each ",
            _OWN,
            " is its rotation factor ",
            mu,
            " times the joint's sum of ",
        ),
        *(label("Mbar", "i", "j"), ", ", far, " and ", _SWAY, ", less any moment on the joint."),
    )
    reaching = {end: 2 * p for end, p in coefficients.carry_overs(system).items()}
    columns = {"mu": {end: -share / 2 for end, share in coefficients.shares(system).items()}, "c": reaching}
    yield from coefficients.by_end("Rotation factors, and the weights at the far ends", columns, results)


def _sway_factors(system: System, results: Relaxed) -> Iterator[Step]:
    yield text(
        *("A storey r is balanced when each ", _SWAY, " is its sway factor ", label("nu", "i", "j")),
        *(" times the storey moment ", label("Mbar", "r"), " plus the storey's sum of "),
        *(times(label("t", "i", "j"), _OWN), "."),
    )
    own = coefficients.stiffnesses(system)
    for storey in system.sways:
        balance, force = system.balances[storey], system.equation(storey)
        weights = {}
        for end in (end for end in own if end in balance):
            member = [key for key in (end, End(end.far, end.joint)) if key in balance]
            turned = system.effect((end.joint, ROT))
            work = results.locked.field.dot((balance[key], turned[key]) for key in member if key in turned)
            weights[end] = -2 * work / (3 * own[end])
        effect = system.effect(storey)
        nu = {end: 3 * effect[end] / force[storey] for end in system.ends if end in effect}
        moment = -force.get(ONE, results.locked.field.zero) / 3
        yield from coefficients.equations({label("Mbar", "r" + storey[0]): moment}, results)
        yield from coefficients.by_end(
            f"Sway factors of storey {storey[0]}", {"nu": nu, "t": weights}, results
        )


def summary(results: Relaxed) -> list[Step]:
    run = results.procedure.runs[0]
    system, ends = run.relaxation.system, run.relaxation.system.ends
    states = run.states()
    counts = [n for n in range(1, len(states)) if n <= SHOWN_ROUNDS or n == len(states) - 1]
    steps = [legend(results, marked=False)]
    if counts and system.joints:
        rows: list[Row] = [([label("mu")], shares(run, -0.5)), ([label("Mbar")], run.start)]
        rows += [([f"Round {n}"], combine((0.5, _own(run, states[n])))) for n in counts]
        turning = [end for end in ends if (end.joint, ROT) in system.joints]
        steps += [end_table(turning, rows, "Rotation contributions", [2]), *joint_loads(run)]
    if counts and system.sways:
        rows = [([f"Round {n}"], _from(run, states[n], system.sways)) for n in counts]
        steps.append(end_table([end for end in ends if end in rows[0][1]], rows, "Sway contributions"))
    own = _own(run, run.final)
    far = combine((1.0, _from(run, run.final, system.joints)), (-1.0, own))
    rows = [
        ([label("Mbar")], run.start),
        ([2 * _OWN], own),
        (["Far end"], {end: size for end, size in far.items() if size}),
        *([([_SWAY], _from(run, run.final, system.sways))] if system.sways else []),
        ([label("M")], filled(run.final, ends)),
    ]
    return [*steps, end_table(ends, rows, "End moments", [len(rows) - 1]), outcome(results)]


def _from(run: Run, state: Vector, movements: Sequence[Dof]) -> Vector:
    """The moments that some of the movements call up."""
    return combine(*((state.get(key, 0.0), run.relaxation.effects[key]) for key in movements))


def _own(run: Run, state: Vector) -> Vector:
    """The moment at each end from the rotation of its own joint."""
    return {
        end: state.get(joint, 0.0) * size
        for joint in run.relaxation.system.joints
        for end, size in run.relaxation.effects[joint].items()
        if isinstance(end, End) and belongs(end, joint)
    }
