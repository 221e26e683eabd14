"""A symbolic frame's energy as plain data, and the matrices that it gives for arrays of numbers.

    K(factor) = sum of weight(factor) * size * d d'

The weights are 1 for springs and unloaded members, -factor for chords, and two for each distinct segment.
The last axis of every array runs over the designs. Its numbers may be floats, complex or mpmath's.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from sympy import Expr

from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.symbolic.reduced import Reduced
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.numerics.arrays import Array
from symstat.elements.beam_column.functions import at_rest

Modal = Callable[[Array], tuple[Array, Array]]
CONSTANT, CHORD = 0, 1


class EnergyTerm(NamedTuple):
    """Its numbers are indices: of a weight, of an input, and for each entry of d a column and an input."""

    weight: int
    size: int
    entries: list[tuple[int, int]]


class Pencil:
    """`inputs` has all that depends on the symbols, and `segments` those of each distinct loaded one."""

    def __init__(self, reduced: Reduced) -> None:
        field, inputs = reduced.field, dict[Expr, int]()
        columns = {dof: column for column, dof in enumerate([*reduced.unknowns, *reduced.elongations])}
        self.size, self.terms = len(columns), list[EnergyTerm]()

        def index(value: Rat) -> int:
            return inputs.setdefault(reduced.write(value), len(inputs))

        def add(weight: int, size: Rat, d: Linear) -> None:
            if size and d:
                self.terms.append(EnergyTerm(weight, index(size), [(columns[k], index(d[k])) for k in d]))

        parts = enumerate(part.segment for part in reduced.parts)
        loaded = {k: tuple(index(n) for n in s if n is not None) for k, s in parts if s.bends_under_force}
        self.segments = list(dict.fromkeys(loaded.values()))
        for k, d in reduced.springs:
            add(CONSTANT, k, d)
        for number, (_, segment, bendings, chord, _) in enumerate(reduced.parts):
            add(CHORD, segment.compression * segment.length, chord)
            for kind, d in enumerate(bendings):
                if number in loaded:
                    add(2 + kind * len(self.segments) + self.segments.index(loaded[number]), field.one, d)
                elif segment.EI is not None:
                    add(CONSTANT, segment.stiffness(*map(field, at_rest()))[kind], d)
        self.inputs = list(inputs)

    def bent(self, inputs: Array) -> Segment[Array]:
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


def weights(bent: Segment[Array], factor: Array, modal: Modal) -> Array:
    return np.concatenate([[np.ones_like(factor), -factor], *bent.stiffness(*modal(bent.rho(factor)))])
