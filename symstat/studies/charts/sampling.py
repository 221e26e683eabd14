"""What a chart shows: curves and grids, broken at poles and jumps, with round limits and levels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from symstat.core.numerics.arrays import Array

SAMPLES = 241
GRID_SAMPLES = 161
_LEVELS = 14
_HALVINGS = 30  # a step that still jumps at a billionth of its width is a break
_STEP = 0.03  # of the curve's usual spread
_MOST_SAMPLES = 20_000


class Sampled(NamedTuple):
    x: Array
    y: Array
    extent: Array  # the values that the chart should show: all of them, unless there is a pole


def sample(function: Callable[[Array], Array], x: Array, log: bool) -> Sampled:
    """Halve every step over which the curve moves far or ends, until none does or the step is a break."""
    y = function(x)
    even = y[np.isfinite(y)]
    if not even.size:
        return Sampled(x, y, even)
    low, middle, high = np.percentile(even, [10, 50, 90])
    spread = max(high - low if high > low else np.ptp(even), 1e-9 * abs(middle), 1e-300)

    def steep(values: Array) -> Array:
        moved = abs(np.diff(np.arcsinh((values - middle) / spread))) > _STEP
        return moved | (np.isnan(values[:-1]) != np.isnan(values[1:]))

    for _ in range(_HALVINGS):
        marked = steep(y)
        places = np.flatnonzero(marked | np.roll(marked, 1) | np.roll(marked, -1))  # a peak may hide in one
        if not places.size or len(x) > _MOST_SAMPLES:
            break
        between = np.sqrt(x[places] * x[places + 1]) if log else (x[places] + x[places + 1]) / 2
        x, y = np.insert(x, places + 1, between), np.insert(y, places + 1, function(between))
    breaks = np.flatnonzero(steep(y)) + 1 if len(x) <= _MOST_SAMPLES else np.empty(0, int)
    extent = y[np.isfinite(y)]
    if breaks.size and abs(extent - middle).max() > 1e3 * spread:
        extent = np.percentile(even, [4, 96])
    return Sampled(np.insert(x, breaks, x[breaks]), np.insert(y, breaks, np.nan), extent)


def limits_of(extents: Sequence[Array], log: bool) -> tuple[float, float] | None:
    """Round limits that hold the values, and zero if it is near. None if there is nothing to show."""
    values = np.concatenate(extents)
    values = values[values > 0] if log else values
    if not values.size:
        return None
    low, high = float(values.min()), float(values.max())
    if log:
        decades = 10.0 ** np.arange(np.floor(np.log10(low)) - 1, np.log10(high) + 2)
        steps = np.outer(decades, [1, 2, 5]).ravel()
        under, over = steps[steps < low * 1.0001], steps[steps > max(high * 0.9999, low * 1.01)]
        return float(under.max()), float(over.min())
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    low, high = (0 if 0 < low < high / 5 else low), (0 if low / 5 < high < 0 else high)
    step = _round_step((high - low) / 10)
    ends = np.array([np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6)]) * step
    hidden = [any((abs(part - end) < 1e-6 * step).sum() > SAMPLES / 10 for part in extents) for end in ends]
    return float(ends[0] - step * hidden[0]), float(ends[1] + step * hidden[1])  # no curve runs in the frame


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20, ... times a power of ten that is at least so large."""
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(size * power for size in (1, 2, 5, 10) if size * power >= least * (1 - 1e-9)))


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
            jump = abs(steps) > 20 * np.maximum(abs(before), abs(after))
            broken = (crossing | jump) & (abs(steps) > noise)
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
        step = _round_step((high - low) / (1.4 * _LEVELS))
        levels = step * np.arange(np.ceil(low / step), high / step)
    else:
        shares = np.percentile(values, np.linspace(4, 96, _LEVELS))
        steps = np.array([_round_step(max(gap / 2, 1e-6 * (high - low))) for gap in np.gradient(shares)])
        levels = np.round(shares / steps) * steps
    return sorted({float(f"{level:.12g}") + 0.0 for level in levels if values.min() < level < values.max()})
