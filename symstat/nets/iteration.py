"""Find the densities that give target forces and lengths (Gidak and Šamec, 6.3).

From unit densities, each step solves the net and then corrects them:

    q = target force / length        q = force / target length

That converges linearly, and slowly on a large net. After `PLAIN_STEPS` the corrections are
therefore taken as a flow and followed in ever longer implicit steps, which end as Newton's method.

An elastic cable's target length is its unstressed one, stretched by its present force. A net that is all in
compression goes as its hanging image does. Where tension meets compression the corrections may lead away
from the shape, so Newton's method is used from the start. Elastic struts take it after the plain steps.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symstat.core.errors import MethodError, SymstatError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import CLOSE, number
from symstat.nets.net import DENSITY, FORCE, LENGTH
from symstat.nets.numeric import COLLAPSED, NetShape, NetSystem, is_mixed

TOLERANCE = 1e-8
"""Of each target, where no tolerance is given."""
STEPS = 500
PLAIN_STEPS = 60
_LONGEST_SPAN = 1e8
_RUNAWAY = 1e8  # a density that has changed by this factor is on its way to zero or infinity
_FEW_CABLES = 12
_RESOLVED = 1e-12  # of a length: floating point tells no smaller elongation
_LONGEST_STEP = 0.5  # of Newton's method, in log q and in strain

_CAUSES = {
    (FORCE, 1): "the force in {} outweighs what acts against it, and the length collapses to zero",
    (FORCE, -1): "the force in {} is too small for what acts on it, and the length grows without end",
    (LENGTH, 1): "the length of {} is too short to reach, and the force grows without end",
    (LENGTH, -1): "the length of {} is too long, and the force falls to zero",
}


@dataclass(frozen=True)
class NetStep:
    force_error: float  # the largest departure from a target force
    length_error: float
    shape: NetShape | None  # kept for a small net


def iterate(system: NetSystem, tolerance: float | None, most: int) -> tuple[NetShape, list[NetStep]]:
    """Stop where no force or length is further than `tolerance` from its target. `q` holds sizes alone."""
    net, signs = system.net, np.where(system.net.pushed, -1.0, np.sign(system.sizes))
    mixed, struts = is_mixed(signs), (net.pushed & net.elastic).any()
    forced, measured = net.kinds == FORCE, net.kinds == LENGTH
    q, steps, span = _start(system, signs), list[NetStep](), 4.0
    start, least = q, np.zeros(len(q))  # a slack cable rests at its least density: it may yet be pulled taut
    for count in range(1, most + 1):
        checkpoint(f"iterating, step {count}")
        shape = system.solve(signs * q)
        if count == 1 and not shape.lengths.min() > COLLAPSED * shape.lengths.max():
            shape = system.checked(system.solve(signs * (q := _uneven(q, forced | measured))))
        targets = np.where(net.elastic, system.sizes * shape.stretches, system.sizes)
        allowed = _allowed(system, shape, tolerance)
        errors = abs(np.where(forced, shape.forces, shape.lengths) - targets) * (forced | measured)
        kept = shape if len(q) <= _FEW_CABLES else None
        steps.append(NetStep(errors[forced].max(initial=0), errors[measured].max(initial=0), kept))
        if (errors <= allowed).all():
            return system.checked(shape), steps
        ratio = np.select([forced, measured], [targets / shape.forces, shape.lengths / targets], 1.0)
        resting = measured & (q <= least) & (ratio < 1)
        if resting.any() and (resting | (errors <= allowed)).all():
            break
        if newton := mixed or (struts and count > PLAIN_STEPS):
            ratio = _newton(system, shape, np.log(ratio))
        elif count > PLAIN_STEPS and np.isfinite(np.log(ratio)).all():
            ratio, span = _stride(system, shape, np.log(ratio), np.where(resting, DENSITY, net.kinds), span)
        q = np.maximum(q * ratio, least)
        if count == 1 and not newton:
            start, least = q, np.where(measured, q / _RUNAWAY, 0)
        if not (abs(np.log(q / start)) <= np.log(2 * _RUNAWAY)).all():
            raise _lost(system, errors > allowed) if newton else _unreachable(system, q / start)
    if resting.any():
        raise _unreachable(system, np.where(resting, 0, 1))
    raise _unfinished(system, shape, targets, errors / allowed, most)


def _start(system: NetSystem, signs: Array) -> Array:
    """Unit densities. With both signs the rarer one starts small, and no round numbers can cancel them."""
    given, sizes = system.net.kinds == DENSITY, abs(system.sizes)
    if not is_mixed(signs):
        return np.where(given, sizes, 1.0)
    usual = signs == (1 if signs.sum() >= 0 else -1)
    scale = sizes[given].mean() if given.any() else 1.0
    return np.where(given, sizes, scale * np.where(usual, np.pi, 1 / np.pi) / 2)


def _allowed(system: NetSystem, shape: NetShape, tolerance: float | None) -> Array:
    """An elastic cable's length must be so close that the force of its law is within the tolerance too."""
    sizes = abs(system.sizes)
    allowed = TOLERANCE * sizes if tolerance is None else np.full(len(sizes), tolerance)
    of_force = TOLERANCE * abs(shape.forces) if tolerance is None else tolerance
    by_law = sizes * np.maximum(of_force * shape.compliances, _RESOLVED)
    return np.where(system.net.elastic, np.minimum(allowed, by_law), allowed)


def _uneven(q: Array, targeted: Array) -> Array:
    """Another start, where equal densities happen to put two nodes on one point."""
    return np.where(targeted, q * (1 + np.arange(len(q)) / len(q)), q)


def _implicit(
    system: NetSystem, shape: NetShape, correction: Array, kinds: Array, span: float, definite: bool = True
) -> tuple[Array, Array]:
    """The change of log q in a backward Euler step over `span` plain ones, and the strains that it causes.

    With c the plain correction and e the strain, the change is span (c + sense e)/(1 + span own). `own` is
    how much of a change the correction loses by itself: all of it for a target force, none for a target
    length, and for an elastic cable the share of its length that is elongation.
    """
    own = np.where(kinds == FORCE, 1.0, system.net.elastic * (1 - 1 / shape.stretches))
    sense = np.where(kinds == FORCE, -1.0, 1 - own)
    gain = span / (1 + span * own) * (kinds != DENSITY)
    strains = system.strains(shape, gain * correction, gain * sense, definite)
    return gain * (correction + sense * strains), strains


def _stride(
    system: NetSystem, shape: NetShape, correction: Array, kinds: Array, span: float
) -> tuple[Array, float]:
    """The factors on q that stand for about `span` plain steps, and the span to try next."""
    while True:
        checkpoint("iterating")
        change, _ = _implicit(system, shape, correction, kinds, span)
        if abs(change).max() <= 0.75:
            return 1 + change, min(3 * span, _LONGEST_SPAN)
        if span < 1:
            return np.exp(correction), 1.0
        span /= 4


def _newton(system: NetSystem, shape: NetShape, correction: Array) -> Array:
    """The factors on q. A step that strains little cannot leap over densities that are singular."""
    if not np.isfinite(correction).all():
        raise _lost(system, ~np.isfinite(correction))
    change, strains = _implicit(system, shape, correction, system.net.kinds, _LONGEST_SPAN, definite=False)
    return np.asarray(np.exp(change / max(1, abs(np.append(change, strains)).max() / _LONGEST_STEP)))


def _lost(system: NetSystem, missed: Array) -> SymstatError:
    return system.net.place.error(
        f"no shape was found that meets the targets of {system.net.cable_names(np.flatnonzero(missed))}",
        MethodError,
        "Change the targets, or give those cables densities",
    )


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


def _unfinished(system: NetSystem, shape: NetShape, targets: Array, excess: Array, most: int) -> SymstatError:
    net, worst = system.net, int(excess.argmax())
    what, reached = ("force", shape.forces) if net.kinds[worst] == FORCE else ("length", shape.lengths)
    missed = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > 1)]
    return net.place.error(
        f"the targets of {net.cable_names(missed)} are not reached in {most} step{'s' * (most > 1)}. The "
        f"{what} of the first is {number(reached[worst], CLOSE)} for {number(targets[worst], CLOSE)}",
        MethodError,
        "Change the targets, or raise --steps or --tolerance",
    )
