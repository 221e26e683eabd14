"""Find the densities that give target forces and lengths (Gidak and Šamec, 6.3).

From unit densities, each step solves the net and then corrects them:

    q = target force / length        q = force / target length

That converges linearly, and slowly on a large net. After `PLAIN_STEPS` the corrections are
therefore taken as a flow and followed in ever longer implicit steps, which end as Newton's method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symstat.core.errors import MethodError, SymstatError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import CLOSE, number
from symstat.nets.net import DENSITY, FORCE, LENGTH
from symstat.nets.numeric import COLLAPSED, NetShape, NetSystem

TOLERANCE = 1e-8
"""Of each target, where no tolerance is given."""
STEPS = 500
PLAIN_STEPS = 60
_LONGEST_SPAN = 1e8
_RUNAWAY = 1e8  # a density that has changed by this factor is on its way to zero or infinity
_FEW_CABLES = 12

_CAUSES = {
    (FORCE, 1): "the force in {} outweighs what pulls against it, and the length collapses to zero",
    (FORCE, -1): "the force in {} is too small for what pulls on it, and the length grows without end",
    (LENGTH, 1): "the length of {} is too short to reach, and the force grows without end",
    (LENGTH, -1): "the length of {} is too long to be taut, and the force falls to zero",
}


@dataclass(frozen=True)
class NetStep:
    force_error: float  # the largest departure from a target force
    length_error: float
    shape: NetShape | None  # kept for a small net


def iterate(system: NetSystem, tolerance: float | None, most: int) -> tuple[NetShape, list[NetStep]]:
    """Stop where no force or length is further than `tolerance` from its target."""
    net, targets = system.net, system.sizes
    forced, measured = net.kinds == FORCE, net.kinds == LENGTH
    allowed = TOLERANCE * targets if tolerance is None else tolerance
    q, steps, span = np.where(net.kinds == DENSITY, targets, 1.0), list[NetStep](), 4.0
    start, least = q, np.zeros(len(q))  # a slack cable rests at its least density: it may yet be pulled taut
    for count in range(1, most + 1):
        checkpoint(f"iterating, step {count}")
        shape = system.solve(q)
        if count == 1 and not shape.lengths.min() > COLLAPSED * shape.lengths.max():
            shape = system.checked(system.solve(q := _uneven(q, forced | measured)))
        errors = abs(np.where(forced, shape.forces, shape.lengths) - targets) * (forced | measured)
        kept = shape if len(q) <= _FEW_CABLES else None
        steps.append(NetStep(errors[forced].max(initial=0), errors[measured].max(initial=0), kept))
        if (errors <= allowed).all():
            return system.checked(shape), steps
        ratio = np.select([forced, measured], [targets / shape.forces, shape.lengths / targets], 1.0)
        resting = measured & (q <= least) & (ratio < 1)
        if resting.any() and (resting | (errors <= allowed)).all():
            break
        if count > PLAIN_STEPS and np.isfinite(np.log(ratio)).all():
            ratio, span = _stride(system, shape, np.log(ratio), np.where(resting, DENSITY, net.kinds), span)
        q = np.maximum(q * ratio, least)
        if count == 1:
            start, least = q, np.where(measured, q / _RUNAWAY, 0)
        if not (abs(np.log(q / start)) <= np.log(2 * _RUNAWAY)).all():
            raise _unreachable(system, q / start)
    if resting.any():
        raise _unreachable(system, np.where(resting, 0, 1))
    raise _unfinished(system, shape, errors / allowed, most)


def _uneven(q: Array, targeted: Array) -> Array:
    """Another start, where equal densities happen to put two nodes on one point."""
    return np.where(targeted, 1 + np.arange(len(q)) / len(q), q)


def _stride(
    system: NetSystem, shape: NetShape, correction: Array, kinds: Array, span: float
) -> tuple[Array, float]:
    """The factors on q that stand for about `span` plain steps, and the span to try next.

    With c the plain correction and e the strain that the change itself causes, a backward Euler step changes
    q by the share span (c + e) for a target length, and span (c - e)/(1 + span) for a target force.
    """
    sense = np.select([kinds == FORCE, kinds == LENGTH], [-1, 1])
    while True:
        checkpoint("iterating")
        gain = np.where(kinds == FORCE, span / (1 + span), span) * abs(sense)
        change = gain * (correction + sense * system.strains(shape, gain * correction, gain * sense))
        if abs(change).max() <= 0.75:
            return 1 + change, min(3 * span, _LONGEST_SPAN)
        if span < 1:
            return np.exp(correction), 1.0
        span /= 4


def _unreachable(system: NetSystem, growth: Array) -> SymstatError:
    """`growth` is the factor by which each density has changed."""
    drift = np.nan_to_num(np.log(growth), posinf=1e3, neginf=-1e3)
    net, running = system.net, abs(drift) > min(abs(drift).max(), np.log(_RUNAWAY)) / 2
    causes = [
        cause.format(net.cable_names(cables))
        for (kind, sense), cause in _CAUSES.items()
        if len(cables := np.flatnonzero(running & (net.kinds == kind) & (np.sign(drift) == sense)))
    ]
    return net.place.error(f"the targets cannot be reached: {'; '.join(causes)}", MethodError)


def _unfinished(system: NetSystem, shape: NetShape, excess: Array, most: int) -> SymstatError:
    net, worst = system.net, int(excess.argmax())
    what, reached = ("force", shape.forces) if net.kinds[worst] == FORCE else ("length", shape.lengths)
    missed = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > 1)]
    return net.place.error(
        f"the targets of {net.cable_names(missed)} are not reached in {most} step{'s' * (most > 1)}. The "
        f"{what} of the first is {number(reached[worst], CLOSE)} for {number(system.sizes[worst], CLOSE)}",
        MethodError,
        "Change the targets, or raise --steps or --tolerance",
    )
