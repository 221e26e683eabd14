"""Prepare a grid of values for contours: gaps along poles, and levels that can be read."""

from __future__ import annotations

import numpy as np

from symstat.core.numerics.arrays import Array
from symstat.studies.charts.curves import round_step

SAMPLES = 161
_LEVELS = 14


def without_poles(z: Array) -> Array:
    """The grid with nan on both sides of each step across a pole or a jump, where every level would cross.

    Across a pole the values leap against the slope on either side, and further; across a jump they move
    far more than on either side.
    """
    result = z.copy()
    noise = 1e-6 * np.ptp(np.nanpercentile(z, [10, 90])) + 1e-9 * np.nanmedian(abs(z))
    for source, target in ((z, result), (z.T, result.T)):
        steps = np.diff(source, axis=0)
        padded = np.pad(steps, ((1, 1), (0, 0)), constant_values=np.nan)
        before, after = padded[:-2], padded[2:]
        beside = np.fmax(abs(before), abs(after))
        with np.errstate(all="ignore"):
            against = ~(steps * before >= 0) & ~(steps * after >= 0) & (abs(steps) > beside)
            crossing = against & (source[:-1] * source[1:] < 0)
            broken = (crossing | (abs(steps) > 20 * np.maximum(abs(before), abs(after)))) & (
                abs(steps) > noise
            )
        target[:-1][broken] = target[1:][broken] = np.nan
    return result


def levels_of(z: Array, log: bool) -> list[float]:
    """Round levels: evenly spaced, unless that would crowd most of the contours into a corner."""
    values = z[z > 0] if log else z[np.isfinite(z)]
    if not values.size:
        return []
    low, lower, upper, high = np.percentile(values, [0.5, 20, 80, 99.5])
    if high - low <= 1e-9 * abs(high):
        return []
    if log:
        decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
        sizes = [1] if len(decades) > 7 else [1, 2, 5] if len(decades) > 3 else [1, 1.5, 2, 3, 4, 5, 7]
        levels = np.outer(decades, sizes).ravel()
    elif upper - lower > (high - low) / 4:
        step = round_step((high - low) / (1.4 * _LEVELS))
        levels = step * np.arange(np.ceil(low / step), high / step)
    else:
        shares = np.percentile(values, np.linspace(4, 96, _LEVELS))
        steps = np.array([round_step(max(gap / 2, 1e-6 * (high - low))) for gap in np.gradient(shares)])
        levels = np.round(shares / steps) * steps
    return sorted({float(f"{level:.12g}") + 0.0 for level in levels if values.min() < level < values.max()})
