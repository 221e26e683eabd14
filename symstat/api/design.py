"""Kernels, sweeps, charts and generated code, alike for a solved frame, a catalogue entry and a solved net."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symstat import limits
from symstat.api.subjects import subject_of
from symstat.kernels.kernel import Kernel


def kernel(
    source: Any,
    quantities: str | Sequence[str],
    *,
    backend: str = "numpy",
    digits: int | None = None,
    gaps: bool = False,
) -> Kernel:
    """Compile results for arrays of designs."""
    with limits.budget():
        subject = subject_of(source, quantities)
    return Kernel(subject, isinstance(quantities, str), backend, digits, gaps)
