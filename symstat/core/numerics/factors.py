"""The one sparse factorisation."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from symstat.core.numerics.arrays import Array

_WIDEST_BAND = 20  # times the entries of K. Within it a band is about four times as fast as a sparse LU


class Singular(ArithmeticError):
    """A pivot is exactly zero."""


class Factors:
    """A square matrix, factorised once to solve it for many right sides.

    `pivoting` is the share of its column's largest entry below which a diagonal pivot is given up. With 0 the
    matrix must be symmetric. If it is `definite` too, Cholesky's method is used where its band is narrow.
    """

    def __init__(self, matrix: sparse.sparray, pivoting: float = 1.0, definite: bool = False) -> None:
        self._lu = None
        try:
            if not (definite and matrix.shape[0] and self._factorise_band(matrix.tocsr())):
                pivoting = 0.0 if definite else pivoting
                order = "COLAMD" if pivoting == 1 else "MMD_AT_PLUS_A"
                self._lu = splu(
                    sparse.csc_array(matrix), order, pivoting, options={"SymmetricMode": not pivoting}
                )
        except (RuntimeError, linalg.LinAlgError):
            raise Singular from None

    def _factorise_band(self, K: sparse.csr_array) -> bool:
        self._order = reverse_cuthill_mckee(K, symmetric_mode=True)
        self._places = places = np.empty_like(self._order)
        places[self._order] = np.arange(len(places))
        columns = places[K.indices]
        offsets = np.repeat(places, np.diff(K.indptr)) - columns
        width = offsets.max(initial=0) + 1
        if (width - 1) * K.shape[0] > _WIDEST_BAND * K.nnz:
            return False
        band, lower = np.zeros((K.shape[0], width)), np.flatnonzero(offsets >= 0)
        band.ravel()[columns[lower] * np.intp(width) + offsets[lower]] = K.data[lower]
        self._band = linalg.cholesky_banded(band.T, overwrite_ab=True, lower=True, check_finite=False)
        return True

    def solve(self, right: Array) -> Array:
        """For one right side, or for columns of them."""
        if self._lu is not None:
            return np.asarray(self._lu.solve(right))
        solution, _ = linalg.lapack.dpbtrs(self._band, right[self._order], lower=True)
        return np.asarray(solution[self._places])

    @cached_property
    def negatives(self) -> int | None:
        """How many eigenvalues of a symmetric matrix are negative (Sylvester); None if pivoting hides it."""
        if self._lu is None:
            return 0
        if not np.array_equal(self._lu.perm_r, self._lu.perm_c):
            return None
        return int(np.count_nonzero(~(self._lu.U.diagonal() > 0)))


def block_diagonal(blocks: Array) -> sparse.csr_array:
    """The matrix with one block for each member."""
    count, height, width = blocks.shape
    columns = np.repeat(np.arange(width * count).reshape(-1, width), height, axis=0)
    return sparse_rows(blocks.reshape(-1, width), columns, width * count)


def sparse_rows(entries: Array, columns: Array, width: int) -> sparse.csr_array:
    starts = entries.shape[1] * np.arange(len(entries) + 1, dtype=np.int32)
    parts = entries.flatten(), columns.astype(np.int32).ravel(), starts
    matrix = sparse.csr_array(parts, shape=(len(entries), width))
    matrix.eliminate_zeros()
    return matrix
