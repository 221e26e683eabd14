"""A function along a row of elements: its value at one place, and polynomials that stand for it.

`curve` has a row of values at the Chebyshev points for each element, and `extents` its start and end.
"""

from __future__ import annotations

import numpy as np
import sympy
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import ArrayLike
from sympy import Float

from symstat.core.numerics import chebyshev
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import COUNT, ENDS, POINTS
from symstat.core.text.expression import X
from symstat.results.base import Piece


def at(curve: Array, extents: Array, places: ArrayLike, side: float = 0.0) -> Array:
    """The values at these places, each read in the element that holds place + side."""
    places = np.asarray(places)
    element = np.searchsorted(extents[:-1, 1], places + side)
    start, end = extents[element].T
    return chebyshev.interpolate(curve[element], (places - start) / (end - start))


def polynomials(curve: Array, extents: Array, tolerance: float, noise: float) -> list[Piece]:
    """The lowest polynomial within `tolerance`, drawn through the ends; else those of each half."""
    start, end = extents[0, 0], extents[-1, 1]
    whole = Chebyshev(chebyshev.series(at(curve, extents, start + (end - start) * POINTS)), (start, end))
    places = extents[:, :1] + np.diff(extents) * POINTS
    fits = (whole.cutdeg(degree) for degree in range(COUNT))
    fit = next((fit for fit in fits if abs(fit(places) - curve).max() <= tolerance), whole)
    if len(curve) > 1 and fit is whole:
        halves = (slice(len(curve) // 2), slice(len(curve) // 2, None))
        return [
            piece for half in halves for piece in polynomials(curve[half], extents[half], tolerance, noise)
        ]
    first, last = curve[0] @ ENDS[:, 0] - fit(start), curve[-1] @ ENDS[:, 1] - fit(end)
    shares = (fit.convert((start, end), Polynomial, (0, 1)) + [first, last - first]).coef
    x = X - Float(start, 30) if start else X
    terms = (
        Float(c, 30) / Float(end - start, 30) ** n * x**n
        for n, c in enumerate(shares.tolist())
        if abs(c) > noise
    )
    return [Piece(float(start), float(end), sympy.Add(*terms))]
