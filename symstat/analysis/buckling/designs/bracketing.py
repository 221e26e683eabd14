"""The lowest critical factor of many designs at once.

Below the lowest factor of the clamped segments the Wittrick-Williams count is that of the negative pivots
of K. So the lowest factor is where K ceases to be positive definite, or else that clamped factor. A bracket
keeps a count of 0 at its lower end, whichever mode is lowest. It is halved until it holds a single root,
and then closed by the rule of Anderson and Björck (1973) on the determinant.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from symstat.analysis.buckling.designs.pencil import CHORD, Modal, weights
from symstat.analysis.buckling.energy import Segment
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array

_GROWTHS = 11  # by 16 each, in search of a factor where only rigid members are compressed
_ROUNDS = 3000
_FALSI_ROUNDS = 24  # after these every other step halves the bracket


def factorise(K: Array) -> Array:
    """L D L' in place, with L below the diagonal. Returns the pivots."""
    for k in range(len(K) - 1):
        K[k + 1 :, k] /= np.where(K[k, k] == 0, 1, K[k, k])
        K[k + 1 :, k + 1 :] -= K[k + 1 :, k, None] * K[k, k + 1 :]
    return np.diagonal(K).T


def substitute(K: Array, right: Array) -> Array:
    """The solution for a matrix that `factorise` has passed over."""
    x = right.copy()
    for k in range(len(K)):
        x[k + 1 :] -= K[k + 1 :, k] * x[k]
    x /= np.diagonal(K).T
    for k in reversed(range(len(K))):
        x[k] -= (K[k + 1 :, k] * x[k + 1 :]).sum(0)
    return x


class Designs:
    """The matrices `M` of a Pencil with its loaded segments, for some designs."""

    def __init__(self, M: Array, bent: Segment, modal: Modal, at_rest: Array | None = None) -> None:
        self.M, self.bent, self.modal = M, bent, modal
        if at_rest is None:
            at_rest = factorise(self.stiffness(np.zeros(M.shape[-1], M.dtype)))
        self.at_rest = at_rest

    def only(self, places: Array) -> Designs:
        bent = Segment(*(array.take(places, -1) for array in self.bent))
        return Designs(self.M.take(places, -1), bent, self.modal, self.at_rest.take(places, -1))

    def stiffness(self, factor: Array) -> Array:
        return np.einsum("wijm,wm->ijm", self.M, weights(self.bent, factor, self.modal))

    def judge(self, factor: Array) -> tuple[Array, Array]:
        """The count, and the determinant over that at rest."""
        pivots = factorise(self.stiffness(factor)) / self.at_rest
        return len(pivots) - (pivots > 0).sum(0), pivots.prod(0)

    def start(self) -> Array:
        """A factor at which the chords' terms first match the stiffness at rest; inf if there are none."""
        softening = (abs(np.diagonal(self.M[CHORD]).T) / self.at_rest).max(0, initial=0)
        return np.where(softening > 0, 1 / np.where(softening > 0, softening, 1), np.inf)


def lowest(designs: Designs, top: Array, tolerance: Any) -> tuple[Array, Array]:
    """The factors, and where they are roots of K and not `top`, the clamped factor or inf."""
    open_ended = top == np.inf
    high = np.where(open_ended, designs.start(), top * (1 - tolerance / 8))
    idle = high == np.inf
    count, value = designs.judge(high := np.where(idle, 1, high))
    for _ in range(_GROWTHS):
        if len(growing := np.flatnonzero(open_ended & ~idle & (count == 0))):
            high[growing] *= 16
            count[growing], value[growing] = designs.only(growing).judge(high[growing])
    result, found = top.copy(), count > 0
    if len(places := np.flatnonzero(found)):
        single = (count == 1) & open_ended  # beside the pole at `top` the determinant is no guide
        result[places] = _close(designs.only(places), high[places], value[places], single[places], tolerance)
    return result, found


def _close(designs: Designs, high: Array, f_high: Array, single: Array, tolerance: Any) -> Array:
    result, places = np.full_like(high, np.nan), np.arange(len(high))
    low, f_low = np.zeros_like(high), np.ones_like(high)
    was_stable, streak = np.zeros(len(high), bool), np.zeros(len(high), int)
    for rounds in range(_ROUNDS):
        checkpoint("solving for the critical factors")
        width = high - low
        going = width > tolerance * high
        if 2 * np.count_nonzero(going) <= len(going):
            result[places], kept = low, np.flatnonzero(going)
            if not len(kept):
                break
            designs = designs.only(kept)
            places, low, high, width, f_low, f_high, single, was_stable, streak = (
                array[kept] for array in (places, low, high, width, f_low, f_high, single, was_stable, streak)
            )
        falsi = single & (f_low > f_high) & (rounds < _FALSI_ROUNDS or rounds % 2 == 0)
        step = np.where(
            falsi, width * f_low / np.where(falsi, f_low - f_high, 1), width / np.where(low > 0, 2, 3)
        )
        margin = np.minimum(tolerance * high / 2, width / 2)  # to step across a root that is all but reached
        trial = low + np.minimum(np.maximum(np.where(step == step, step, width / 2), margin), width - margin)
        count, value = designs.judge(trial)
        stable = count == 0
        replaced = np.where(stable, f_low, f_high)
        shrink = 1 - value / np.where(replaced == 0, 1, replaced)
        streak = np.where(falsi, streak + 1, 0)
        shrink = np.where((streak > 1) & (stable == was_stable), np.where(shrink > 0, shrink, 0.5), 1)
        low, f_low = np.where(stable, trial, low), np.where(stable, value, f_low * shrink)
        high, f_high = np.where(stable, high, trial), np.where(stable, f_high * shrink, value)
        single, was_stable = np.where(stable, single, count == 1), stable
    return result
