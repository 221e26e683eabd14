"""Sample a curve finely where it is steep, and break it at poles and jumps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from symstat.core.numerics.arrays import Array

SAMPLES = 241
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
    spread = (
        max(high - low, 1e-9 * abs(middle)) if high > low else max(np.ptp(even), 1e-9 * abs(middle), 1e-300)
    )

    def steep(values: Array) -> Array:
        moved = abs(np.diff(np.arcsinh((values - middle) / spread))) > _STEP
        return moved | (np.isnan(values[:-1]) != np.isnan(values[1:]))

    for _ in range(_HALVINGS):
        marked = steep(y)
        places = np.flatnonzero(
            marked | np.roll(marked, 1) | np.roll(marked, -1)
        )  # a peak may hide in a step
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
        steps = np.outer(
            10.0 ** np.arange(np.floor(np.log10(low)) - 1, np.log10(high) + 2), [1, 2, 5]
        ).ravel()
        return float(steps[steps < low * 1.0001].max()), float(
            steps[steps > max(high * 0.9999, low * 1.01)].min()
        )
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    low, high = (0 if 0 < low < high / 5 else low), (0 if low / 5 < high < 0 else high)
    step = round_step((high - low) / 10)
    ends = np.array([np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6)]) * step
    hidden = [any((abs(part - end) < 1e-6 * step).sum() > SAMPLES / 10 for part in extents) for end in ends]
    return float(ends[0] - step * hidden[0]), float(ends[1] + step * hidden[1])  # no curve runs in the frame


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20, ... times a power of ten that is at least so large."""
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(size * power for size in (1, 2, 5, 10) if size * power >= least * (1 - 1e-9)))
