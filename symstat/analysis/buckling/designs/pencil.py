"""A symbolic frame's energy as plain data, and the matrices that it gives for arrays of numbers.

    K(factor) = sum of weight(factor) * size * d d'

The weights are 1 for springs and unloaded members, -factor for chords, and two for each distinct segment.
The last axis of every array runs over the designs. Its numbers may be floats, complex or mpmath's.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sympy import Expr

from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.symbolic.reduced import Reduced
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.numerics.arrays import Array
from symstat.elements.beam_column.functions import series

Modal = Callable[[Array], tuple[Array, Array]]
CONSTANT, CHORD = 0, 1


class EnergyTerm(NamedTuple):
    """Its numbers are indices: of a weight, of an input, and for each entry of d a column and an input."""

    weight: int
    size: int
    entries: list[tuple[int, int]]


@dataclass(frozen=True)
class Pencil:
    inputs: list[Expr]  # everything that depends on the symbols
    terms: list[EnergyTerm]
    segments: list[list[int]]  # the inputs that make each distinct loaded Segment
    size: int

    def bent(self, inputs: Array) -> Segment:
        """The loaded segments as one, of arrays by segment and design."""
        return Segment(*inputs[np.array(self.segments, int).reshape(-1, 4).T])

    def matrices(self, inputs: Array) -> Array:
        """What each weight multiplies."""
        M = np.zeros((2 + 2 * len(self.segments), self.size, self.size, inputs.shape[1]), inputs.dtype)
        for weight, size, entries in self.terms:
            for row, first in entries:
                for column, second in entries:
                    M[weight, row, column] += inputs[size] * inputs[first] * inputs[second]
        return M

    def energies(self, inputs: Array, x: Array) -> Array:
        """What each weight multiplies in x' K x, summed from the deformations so that nothing cancels."""
        E = np.zeros((2 + 2 * len(self.segments), inputs.shape[1]), inputs.dtype)
        for weight, size, entries in self.terms:
            E[weight] += inputs[size] * sum(inputs[entry] * x[column] for column, entry in entries) ** 2
        return E


def weights(bent: Segment, factor: Array, modal: Modal) -> Array:
    return np.concatenate([[np.ones_like(factor), -factor], *bent.stiffness(*modal(bent.rho(factor)))])


def pencil(reduced: Reduced) -> Pencil:
    field, inputs = reduced.field, dict[Expr, int]()
    columns = {dof: column for column, dof in enumerate(reduced.unknowns)}

    def index(value: Rat) -> int:
        return inputs.setdefault(reduced.write(value), len(inputs))

    def terms(sizes: Sequence[tuple[int, Rat]], forms: Sequence[Linear]) -> list[EnergyTerm]:
        return [
            EnergyTerm(weight, index(size), [(columns[dof], index(c)) for dof, c in d.items()])
            for (weight, size), d in zip(sizes, forms, strict=True)
            if size and d
        ]

    loaded = [p.segment for p in reduced.parts if p.segment.EI is not None and p.segment.compression]
    segments = list(dict.fromkeys(tuple(map(index, segment)) for segment in loaded))
    found = terms([(CONSTANT, k) for k, _ in reduced.springs], [d for _, d in reduced.springs])
    for _, segment, *bendings, chord in reduced.parts:
        found += terms([(CHORD, segment.compression * segment.length)], [chord])
        if segment.EI is not None and segment.compression:
            first = 2 + segments.index(tuple(map(index, segment)))
            found += terms([(first, field.one), (first + len(segments), field.one)], bendings)
        elif segment.EI is not None:
            at_rest = segment.stiffness(*(field(coefficients[0]) for coefficients in series()))
            found += terms([(CONSTANT, k) for k in at_rest], bendings)
    return Pencil(list(inputs), found, [list(segment) for segment in segments], len(columns))
