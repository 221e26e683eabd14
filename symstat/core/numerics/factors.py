"""Factorise K u + G' m = f, G u = g once, to solve it for many right sides."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from symstat.core.errors import MethodError, SymstatError
from symstat.core.numerics.arrays import Array

_WIDEST_BAND = 20  # times the entries of K. Within it a band is about four times as fast as a sparse LU


class Factors:
    """K is positive definite where G has no rows."""

    def __init__(self, K: sparse.csr_array, G: sparse.csr_array) -> None:
        self._count, self._size, self._lu = K.shape[0], 1.0, None
        try:
            if G.shape[0]:
                diagonal = K.diagonal()
                self._size = size = float(np.median(diagonal[diagonal > 0])) if (diagonal > 0).any() else 1.0
                self._lu = splu(sparse.block_array([[K, size * G.T], [size * G, None]], format="csc"))
            elif not self._count or not self._factorise_band(K):
                self._lu = splu(sparse.csc_array(K), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except (RuntimeError, linalg.LinAlgError):
            raise ill_conditioned() from None

    def _factorise_band(self, K: sparse.csr_array) -> bool:
        """Cholesky's method, if the unknowns can be ordered to a narrow band."""
        self._order = reverse_cuthill_mckee(K, symmetric_mode=True)
        self._places = places = np.argsort(self._order)
        columns = places[K.indices]
        offsets = np.repeat(places, np.diff(K.indptr)) - columns
        if offsets.max(initial=0) * self._count > _WIDEST_BAND * K.nnz:
            return False
        band, lower = np.zeros((offsets.max(initial=0) + 1, self._count), order="F"), offsets >= 0
        band[offsets[lower], columns[lower]] = K.data[lower]
        self._band = linalg.cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
        return True

    def solve(self, f: Array, g: Array) -> tuple[Array, Array]:
        """u and m."""
        if self._lu is None:
            u = linalg.cho_solve_banded((self._band, True), f[self._order], check_finite=False)
            return u[self._places], g
        solution = self._lu.solve(np.concatenate([f, self._size * g]))
        return solution[: self._count], self._size * solution[self._count :]


def ill_conditioned() -> SymstatError:
    return MethodError(
        "Floating point cannot solve this frame accurately: its stiffnesses differ too much, or it is "
        'nearly a mechanism. Write "rigid" or "fixed" in place of a very large stiffness, '
        "or solve without --numeric."
    )


def block_diagonal(blocks: Array) -> sparse.csr_array:
    """The matrix with one block for each member."""
    count, height, width = blocks.shape
    columns = np.repeat(np.arange(width * count).reshape(-1, width), height, axis=0)
    return sparse_rows(blocks.reshape(-1, width), columns, width * count)


def sparse_rows(entries: Array, columns: Array, width: int) -> sparse.csr_array:
    starts = entries.shape[1] * np.arange(len(entries) + 1)
    matrix = sparse.csr_array((entries.flatten(), columns.flatten(), starts), shape=(len(entries), width))
    matrix.eliminate_zeros()
    return matrix
