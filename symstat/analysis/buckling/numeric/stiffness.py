"""The exact stiffness matrix of a frame of numbers as a function of the load factor: K = B' diag(k) B."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, cast

import numpy as np

from symstat.analysis.buckling.energy import MemberLine, Segment, chord_of, energy
from symstat.analysis.buckling.numeric import beds
from symstat.analysis.buckling.numeric.coordinates import Coordinates, Form
from symstat.analysis.buckling.numeric.loaded import to_float
from symstat.core.algebra.linear import Linear
from symstat.core.errors import MethodError
from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import number
from symstat.elements.beam_column.functions import modal
from symstat.model.frame import Frame
from symstat.model.spaces import Dof, Number

if TYPE_CHECKING:  # SciPy is slow to import, and a small frame does without it
    from scipy.sparse import csr_array

    from symstat.core.numerics.factors import Factors

_STIFF = 1e6  # times the softest part: from here on a deformation becomes a coordinate
_SHORT = 1e-4  # of the mean length of a member's segments
_DENSE = 60  # unknowns, up to which dense matrices are quicker
_STEP = 1e-30  # the imaginary step that gives dk/dfactor


class Stiffness:
    """The rows of B are the springs, the symmetric and antisymmetric bendings, the beds and the chords."""

    def __init__(self, frame: Frame, lines: Sequence[MemberLine[float]]) -> None:
        self.frame, self.lines, self.energy = frame, lines, energy(frame, lines, to_float)
        self.length = statistics.median(line.axis.length for line in lines)
        springs, parts = self.energy.springs, self.energy.parts
        bent = [part for part in parts if part.segment.EI is not None]
        self._springs = np.array([k for k, _ in springs])
        self._bent = Segment(*np.array([part.segment for part in bent]).reshape(-1, 4).T)
        self._chords = np.array([-part.segment.compression * part.segment.length for part in parts])
        elastic = [*(d for _, d in springs), *(part.bendings[k] for k in (0, 1) for part in bent)]
        self.on_beds = {
            n: beds.deformations(level, parts[n].chord, parts[n].bendings, parts[n].segment.length)
            for n, level in self.energy.levels.items()
        }
        self._bedded = Segment(*np.array([parts[n].segment for n in self.on_beds]).reshape(-1, 4).T)
        self._beds = np.array([lines[parts[n].member].bed for n in self.on_beds])
        elastic += [form for forms in self.on_beds.values() for form in forms]
        self._coordinates = Coordinates(self.energy.constraints, self.length, frame.space)
        ranked = sorted((pair for pair in self._ranked() if pair[0]), key=lambda pair: -pair[0])
        for name, (rank, form) in enumerate(ranked):
            if rank > _STIFF * ranked[-1][0]:
                self._coordinates.adopt(form, name)
        rows = [self._coordinates.express(form) for form in (*elastic, *(part.chord for part in parts))]
        self._columns = {key: n for n, key in enumerate(dict.fromkeys(key for row in rows for key in row))}
        self.size = len(self._columns)
        self.B = self._matrix(rows)
        self._squares, self._at_rest = (self.B * self.B).T, abs(self.weights(0.0))

    def _ranked(self) -> Iterator[tuple[float, Linear]]:
        """The deformations that may be stiff, each with its stiffness as a moment per rotation.

        Once a member's end rotations are coordinates, its inner movements are measured from them, and only
        a very short segment can be stiff beside its neighbours.
        """
        for k, d in self.energy.springs:
            yield k * max(abs(cast(float, c)) * self._coordinates.size(dof) for dof, c in d.items()) ** 2, d
        for line in self.lines:
            if line.bed:  # it may be the softest part, and needs no coordinate of its own
                yield line.bed * line.axis.length**3, Linear()
        stiffest = [max(s.EI or 0 for s in line.segments) for line in self.lines]
        for index, (line, EI, ends) in enumerate(zip(self.lines, stiffest, self.energy.ends, strict=True)):
            if EI:
                rank = EI / line.axis.length * max(1, self.length / line.axis.length) ** 2
                yield from ((rank, end) for end in ends)
                if line.bed:  # or its compression would round away what a soft bed adds
                    yield rank, chord_of(self.frame, index, line, 1.0).movement()[1]
        for member, segment, bendings, _, _ in self.energy.parts:
            line = self.lines[member]
            short = segment.length * len(line.segments) < _SHORT * line.axis.length
            if short and segment.EI and segment.EI / segment.length > stiffest[member] / line.axis.length:
                yield from ((segment.EI / segment.length, bending) for bending in bendings)

    def _matrix(self, rows: Sequence[Form]) -> Array | csr_array:
        columns = [self._columns[key] for row in rows for key in row]
        places = [r for r, row in enumerate(rows) for _ in row], columns
        entries = [c for row in rows for c in row.values()]
        if self.size > _DENSE:
            from scipy.sparse import csr_array

            return csr_array((entries, places), shape=(len(rows), self.size))
        matrix = np.zeros((len(rows), self.size))
        matrix[places] = entries
        return matrix

    def weights(self, factor: complex) -> Array:
        """k for each row of B."""
        bending = self._bent.stiffness(*modal(self._bent.rho(factor)))
        bedding = beds.added(self._bedded, self._beds, factor) if self.on_beds else np.zeros(0)
        return np.concatenate([self._springs, *bending, bedding, factor * self._chords])

    def slopes(self, factor: float) -> Array:
        """The derivative of k by the logarithm of the factor."""
        return self.weights(factor * (1 + _STEP * 1j)).imag / _STEP

    def scaled(self, weights: Array) -> tuple[Array | csr_array, Array]:
        """D K D, whose diagonal is 1 before its terms cancel, and the diagonal of D."""
        D = 1 / np.sqrt(self._squares @ (abs(weights) + self._at_rest))
        return (self.B.T @ (self.B * weights[:, None])) * D * D[:, None], D

    def negatives(self, factor: float) -> int:
        """The number of negative eigenvalues of K, by Sylvester's law of inertia where it is sparse."""
        if self.size <= _DENSE:
            return int(np.count_nonzero(np.linalg.eigvalsh(self.scaled(self.weights(factor))[0]) < 0))
        return self._factorised(factor, pivoting=0)[0].negatives or 0

    def solver(self, factor: float) -> tuple[Callable[[Array], Array], Array]:
        """A solver of D K D, which may be all but singular, and the diagonal of D."""
        if self.size <= _DENSE:
            K, D = self.scaled(self.weights(factor))
            values, Q = np.linalg.eigh(K)
            values = np.where(abs(values) < 1e-17, 1e-17, values)
            return lambda right: Q @ (Q.T @ right / values[:, None]), D
        lu, D = self._factorised(factor, pivoting=0.1)
        return lu.solve, D

    def _factorised(self, factor: float, pivoting: float) -> tuple[Factors, Array]:
        """At the factor, or next to it where a pivot is exactly zero."""
        from symstat.core.numerics.factors import Factors, Singular

        for nudge in (0, 1e-14, 1e-12, 1e-10, 1e-8):
            K, D = self.scaled(self.weights(factor * (1 - nudge)))
            with suppress(Singular):
                factors = Factors(K, pivoting)
                if pivoting or factors.negatives is not None:
                    return factors, D
        raise MethodError(f"The stiffness matrix cannot be factorised near the factor {number(factor)}.")

    def unstable_chords(self) -> int:
        """How many factors there are when no member bends under compression: the count at infinity."""
        chords = self.B[len(self._at_rest) - len(self._chords) :]
        scale = (chords * chords).T @ abs(self._chords)
        chords = chords[:, np.flatnonzero(scale)] / np.sqrt(scale[scale > 0])
        geometric = chords.T @ (chords * self._chords[:, None])
        values = np.linalg.eigvalsh(geometric if self.size <= _DENSE else geometric.toarray())
        return int(np.count_nonzero(values < -1e-11))

    def value(self, form: Mapping[Dof, Number], vector: Array) -> float:
        """A form in the displacements, for a vector of coordinates."""
        terms = self._coordinates.express(Linear(form).substitute(self.energy.followers))
        return float(sum(c * vector[self._columns[key]] for key, c in terms.items()))
