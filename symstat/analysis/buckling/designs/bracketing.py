"""The lowest critical factor of many designs at once.

Below the lowest factor of the clamped segments the Wittrick-Williams count is that of the negative pivots
of K. So the lowest factor is where K ceases to be positive definite, or else that clamped factor. A bracket
keeps a count of 0 at its lower end, whichever mode is lowest. Once it holds a single root, the determinant
guides the search.
"""

from __future__ import annotations

import numpy as np

from symstat.analysis.buckling.designs.pencil import CHORD, Modal, weights
from symstat.analysis.buckling.energy import Segment
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.roots import roots

_GROWTHS = 11  # by 16 each, in search of a factor where only rigid members are compressed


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

    def __init__(self, M: Array, bent: Segment[Array], modal: Modal, at_rest: Array | None = None) -> None:
        self.M, self.bent, self.modal = M, bent, modal
        self.at_rest = factorise(self._unloaded()) if at_rest is None else at_rest

    def _unloaded(self) -> Array:
        return self.stiffness(np.zeros(self.M.shape[-1], self.M.dtype))

    def sound(self, share: float) -> Array:
        """Whether each pivot at rest keeps this share of its diagonal term."""
        return np.asarray((self.at_rest > share * abs(np.diagonal(self._unloaded()).T)).all(0))

    def only(self, places: Array) -> Designs:
        """The designs with these ascending numbers."""
        if len(places) == self.M.shape[-1]:
            return self
        bent = Segment(*(array.take(places, -1) for array in self.bent if array is not None))
        return Designs(self.M.take(places, -1), bent, self.modal, self.at_rest.take(places, -1))

    def stiffness(self, factor: Array) -> Array:
        return np.einsum("wijm,wm->ijm", self.M, weights(self.bent, factor, self.modal))

    def judge(self, factor: Array) -> Array:
        """The determinant over that at rest, which is positive below the lowest root. -inf past the next."""
        pivots = factorise(self.stiffness(factor)) / self.at_rest
        count, value = len(pivots) - (pivots > 0).sum(0), pivots.prod(0)
        stable = np.where(value > 0, value, np.inf)  # the product may underflow
        return np.where(count == 0, stable, np.where(count == 1, value, -np.inf))

    def start(self) -> Array:
        """A factor at which the chords' terms first match the stiffness at rest; inf if there are none."""
        softening = (abs(np.diagonal(self.M[CHORD]).T) / self.at_rest).max(0, initial=0)
        return np.where(softening > 0, 1 / np.where(softening > 0, softening, 1), np.inf)


def lowest(designs: Designs, top: Array, tolerance: float) -> tuple[Array, Array]:
    """The factors, and where they are roots of K and not `top`, the clamped factor or inf."""
    open_ended = top == np.inf
    high = np.where(open_ended, designs.start(), top * (1 - tolerance / 8))
    idle = high == np.inf
    value = designs.judge(high := np.where(idle, 1, high))
    for _ in range(_GROWTHS):
        if len(growing := np.flatnonzero(open_ended & ~idle & (value > 0))):
            high[growing] *= 16
            value[growing] = designs.only(growing).judge(high[growing])
    result, found = top.copy(), ~(value > 0)
    places, high = np.flatnonzero(found), high[found]
    last = np.where(open_ended, value, -np.inf)[found]  # beside the pole at `top` the determinant is no guide
    ends, values = (np.zeros_like(high), high), (np.ones_like(high), last)
    result[found] = roots(lambda among: designs.only(places[among]).judge, ends, values, tolerance)
    return result, found
