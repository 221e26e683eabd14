"""What a Winkler bed adds to the exact stiffness of a short segment.

With xi from -1 to 1 along the segment, its deflection obeys v'''' + r v'' + kappa v = 0, where r = rho/4 and
kappa = k (l/2)⁴/EI. On a short segment the power series of its even and its odd solutions reach the last
digit, whether the roots of that equation are real, complex or repeated.

By the reciprocal theorem the bed adds k times the integral of v0 v, where v0 is the deflection that the same
movement of the ends gives without the bed. So a soft bed is no difference of two large stiffnesses.
"""

from __future__ import annotations

import numpy as np

from symstat.analysis.buckling.energy import Segment
from symstat.core.algebra.linear import Linear
from symstat.core.numerics.arrays import Array
from symstat.model.spaces import Number

LONGEST = 4.0
"""The l (k/EI)^¼ up to which the series hold, given that |u| is below 2 pi."""
_TERMS = 20


def deformations(level: Linear, chord: Linear, bendings: tuple[Linear, ...], length: Number) -> list[Linear]:
    """The forms that `added` weighs: for each symmetry the `_movements` a and b, and a + b."""
    pairs = (level, bendings[0] * (-length / 4)), (chord * (length / 2), bendings[1] * (length / 4))
    return [form for a, b in pairs for form in (a, b, a + b)]


def added(segments: Segment[Array], beds: Array, factor: complex) -> Array:
    """The k of the `deformations` of one segment after another."""
    weights = []
    for odd in (0, 1):
        powers = 2 * np.arange(_TERMS) + odd
        products = 1 / (powers[:, None] + powers + 1)  # the mean of two powers of xi
        bare, bedded = (_movements(segments, k, factor, odd) for k in (0 * beds, beds))
        (aa, ab), (_, bb) = np.moveaxis(bare.swapaxes(1, 2) @ products @ bedded, 0, 2)
        weights += [aa - ab, bb - ab, ab]
    return (np.array(weights) * beds * segments.length).T.ravel()


def deflection(segment: Segment[float], bed: float, factor: float, sizes: list[float], xi: Array) -> Array:
    """At these xi, given the `sizes` of the segment's `deformations`."""
    one, total = Segment(*np.array([segment]).T), np.zeros(len(xi))
    for odd in (0, 1):
        series = _movements(one, np.array([bed]), factor, odd)[0] @ sizes[3 * odd : 3 * odd + 2]
        total += xi**odd * np.polyval(series[::-1], xi**2)
    return total


def _movements(segments: Segment[Array], beds: Array, factor: complex, odd: int) -> Array:
    """By segment and power of xi: the two deflections of one symmetry.

    In a the end at xi = 1 moves by 1 and turns with the chord. In b it stays, and its slope is 1.
    """
    r = segments.rho(np.asarray(factor))[:, None] / 4
    kappa = (beds * (segments.length / 2) ** 4 * segments.elasticity.bending)[:, None]
    powers = 2 * np.arange(_TERMS) + odd
    series = np.zeros((len(r), _TERMS, 2), r.dtype)
    series[:, :2] = np.eye(2)
    for k, n in enumerate(powers[:-2]):
        second = -r * series[:, k + 1] - kappa * series[:, k] / ((n + 1) * (n + 2))
        series[:, k + 2] = second / ((n + 3) * (n + 4))
    at_end = np.array([np.ones(_TERMS), powers - odd]) @ series
    return series @ np.linalg.inv(at_end)
