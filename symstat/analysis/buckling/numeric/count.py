"""The lowest critical factors by the count of Wittrick and Williams (1971).

    J(factor) = J0(factor) + the number of negative eigenvalues of K(factor)

J is the number of critical factors below a trial one, and J0 that of the segments with their ends clamped.
Since J >= J0, the N-th clamped factor bounds the N-th factor. Each segment is cut until none has a clamped
factor below that bound, which is exact. That leaves J0 = 0 and K without poles, and a mode in which no joint
moves is a mode of K like any other. Bisection on J then isolates every root, and Newton's method on the
energy of the modes, whose error is the square of theirs, gives the last digits.

A bed only raises the clamped factors, so the same cuts leave J0 = 0 on it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symstat.analysis.buckling.energy import MemberLine, Segment
from symstat.analysis.buckling.numeric import beds
from symstat.analysis.buckling.numeric.stiffness import Stiffness
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.roots import root
from symstat.core.text.digits import number
from symstat.model.frame import Frame

CLAMPED = 2 * math.pi
"""The u at which the symmetric stiffness has its first pole, and the period of the others."""

_ISOLATED = 1e-7  # the relative width at which bisection ends
_CLUSTER = 1e-4  # factors this close are refined together
_EQUAL = 1e-12
_MOST_ON_BED = 2000  # segments


class Root(NamedTuple):
    factor: float
    vector: Array  # the mode, in the coordinates of the Stiffness


def lowest_roots(
    frame: Frame, lines: Sequence[MemberLine[float]], wanted: int, tolerance: float
) -> tuple[Stiffness, list[Root]]:
    """The lowest `wanted` roots, or all there are, and the stiffness that they belong to.

    Newton's method ends with a relative step below `tolerance`.
    """
    top = _bound(lines, wanted)
    stiffness = Stiffness(frame, [_cut(line, top) for line in lines])
    counter = _Counter(stiffness, top)
    if top == math.inf:
        wanted = min(wanted, stiffness.unstable_chords())
    roots: list[Root] = []
    while len(roots) < wanted:
        checkpoint(f"finding critical factor {len(roots) + 1} of {wanted}")
        estimate = counter.isolate(len(roots) + 1)
        below, above = (counter(estimate * (1 + side * _CLUSTER)) for side in (-1, 1))
        roots += _refine(stiffness, estimate, above - below, len(roots) - below, tolerance)
    return stiffness, roots[:wanted]


def _bound(lines: Sequence[MemberLine[float]], wanted: int) -> float:
    """A factor just above the `wanted`-th root of the clamped segments.

    A segment has n roots up to the energy quotient of a wave 1 - cos on one of n equal parts. Without a bed
    that is its n-th symmetric root. On a bed, more and shorter waves may give less.
    """
    rows = [(*s, line.bed or 0) for line in lines for s in line.segments if s.EI and s.compression > 0]
    if not rows:
        return math.inf
    length, EI, shearing, compression, bed = np.array(rows).T
    of_bed = 3 * bed * length**4 / EI
    waves = np.maximum(np.arange(1, wanted + 1)[:, None], np.round(of_bed**0.25 / CLAMPED))
    rho = 1.01**2 * ((CLAMPED * waves) ** 2 + of_bed / (CLAMPED * waves) ** 2)
    return float(np.sort(Segment(length, EI, shearing, compression).factor_at(rho), None)[wanted - 1])


def _cut(line: MemberLine[float], top: float) -> MemberLine[float]:
    """On a bed the segments must also be short enough for its series, even in tension."""
    segments = []
    for segment in line.segments:
        bounded = segment.EI and (segment.compression > 0 or (line.bed and segment.compression))
        parts = math.sqrt(abs(segment.rho(top))) / (0.8 * CLAMPED) if bounded else 0.0
        if line.bed and segment.EI:
            parts = max(parts, segment.length * (line.bed / segment.EI) ** 0.25 / beds.LONGEST)
        if line.bed and parts > _MOST_ON_BED:
            raise MethodError(
                f"A member on a bed would need more than {_MOST_ON_BED} segments: its bed or its tension "
                "is too great for its EI, beside the compression in the frame."
            )
        count = int(parts) + 1
        segments += count * [segment._replace(length=segment.length / count)]
    return line._replace(segments=segments)


class _Counter:
    """J up to `top`. Every count is kept, since it brackets the later roots too."""

    def __init__(self, stiffness: Stiffness, top: float) -> None:
        self.stiffness, self.top = stiffness, top
        self.counts: dict[float, int] = {}

    def __call__(self, factor: float) -> int:
        factor = min(factor, self.top)
        if not 1e-200 < factor < 1e200:
            raise MethodError("The critical factors pass the range of floating point.")
        if factor not in self.counts:
            checkpoint("counting the critical factors")
            self.counts[factor] = self.stiffness.negatives(factor)
        return self.counts[factor]

    def isolate(self, count: int) -> float:
        """The factor at which J reaches `count`."""
        start = self.top if self.top < math.inf else 1.0
        high = min((factor for factor, n in self.counts.items() if n >= count), default=start)
        while self(high) < count:
            high *= 16
            if high > 16 * self.top:
                raise MethodError("The critical factors cannot be counted: rounding errors are too large.")
        low = max((factor for factor, n in self.counts.items() if n < count and factor < high), default=high)
        while self(low) >= count:
            high, low = low, low / 16
        return root(lambda factor: math.inf if self(factor) < count else -math.inf, low, high, _ISOLATED)


def _refine(stiffness: Stiffness, factor: float, size: int, place: int, tolerance: float) -> list[Root]:
    """The root at `place` in a cluster of `size`, with those after it that equal it.

    Inverse iteration finds the cluster's modes X. Then X' (K + step dK) X y = 0 gives Newton's step for each.
    Both matrices are summed from the deformations B X, so that nothing large cancels.
    """
    B, X = stiffness.B, np.random.default_rng(0).standard_normal((stiffness.size, max(size, 0)))
    for _ in range(6 if 0 <= place < size else 0):
        slopes, (solve, D) = stiffness.slopes(factor), stiffness.solver(factor)
        X = np.linalg.qr(solve(X))[0]
        for _ in range(2):
            X = np.linalg.qr(solve(D[:, None] * (B.T @ (slopes[:, None] * (B @ (D[:, None] * X))))))[0]
        d = B @ (D[:, None] * X)
        softening, Q = np.linalg.eigh(-d.T @ (slopes[:, None] * d))
        if softening[0] <= 0:
            break
        Q /= np.sqrt(softening)
        steps, Y = np.linalg.eigh(Q.T @ (d.T @ (stiffness.weights(factor)[:, None] * d)) @ Q)
        factor *= 1 + steps[place]
        if abs(steps[place]) < tolerance:
            equal = np.flatnonzero(abs(steps - steps[place]) < _EQUAL)
            modes = D[:, None] * _apart(X @ Q @ Y[:, equal])
            return [Root(float(factor), mode) for mode in modes.T[place - equal[0] :]]
    near = number(factor)
    raise MethodError(f"The critical factor near {near} cannot be refined: rounding errors are too large.")


def _apart(modes: Array) -> Array:
    """A basis of a multiple root's modes in which each rests where another is largest."""
    modes = modes.copy()
    for k in range(modes.shape[1]):
        row = abs(modes[:, k]).argmax()
        pivot = modes[:, k] / modes[row, k]
        modes -= np.outer(pivot, modes[row])
        modes[:, k] = pivot
    return modes
