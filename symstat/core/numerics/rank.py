"""The rank of a large sparse matrix whose entries are of order one.

A frontal QR factorisation that drops a column once nothing is left of it (Heath, 1982). The columns are
ordered to a narrow band and taken in blocks, each by a dense QR with pivoting. Unlike the pivots of the
normal equations, this does not square the condition number.
"""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array

NEGLIGIBLE = 1e-10
_BLOCK = 48
_CLEAR = 0.1  # an entry above this is a safe pivot
_MOST_ROUNDS = 1000
_CROWDED = 200  # a column with more entries than this goes last, or it would widen the band


class Rank:
    """`independent` and `dependent` are column numbers."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._count, core = matrix.shape[1], _core(matrix)
        self._order = order = core[_band_order(matrix[:, core])]
        rows = sparse.csr_array(matrix[:, order])
        rows.eliminate_zeros()
        rows.sort_indices()
        filled = np.flatnonzero(np.diff(rows.indptr))
        leading = rows.indices[rows.indptr[filled]]
        rows, leading = rows[filled[np.argsort(leading, kind="stable")]], np.sort(leading)
        self._steps: list[tuple[Array, Array, Array]] = []  # pivot columns, other columns, their rows of R
        front, active = np.zeros((0, 0)), np.zeros(0, int)
        for first in range(0, len(order), _BLOCK):
            block = np.arange(first, min(first + _BLOCK, len(order)))
            new = rows[slice(*np.searchsorted(leading, [first, first + _BLOCK]))]
            columns = np.unique(np.concatenate([block, active, new.indices]))
            shape = (len(front) + new.shape[0], len(columns))
            checkpoint("finding what can move", megabytes=shape[0] * shape[1] * 24e-6)
            dense = np.zeros(shape)
            dense[: len(front), np.searchsorted(columns, active)] = front
            below = len(front) + np.repeat(np.arange(new.shape[0]), np.diff(new.indptr))
            dense[below, np.searchsorted(columns, new.indices)] = new.data
            active = columns[len(block) :]
            front = self._eliminate(dense, block, active)
        kept = np.ones(self._count, bool)
        kept[order] = False
        for pivots, _, _ in self._steps:
            kept[order[pivots]] = True
        self.independent, self.dependent = np.flatnonzero(kept), np.flatnonzero(~kept)

    def _eliminate(self, dense: Array, block: Array, later: Array) -> Array:
        """Factorise the block's columns. Returns what is left of the rows, in the later columns."""
        if not len(dense):
            return dense[:, len(block) :]
        dense = np.asarray(np.linalg.qr(dense, mode="r"))
        top, rest = dense[: len(block)], dense[len(block) :, len(block) :]
        Q, R, pivots = linalg.qr(top[:, : len(block)], pivoting=True, check_finite=False)
        rank = int((abs(np.diag(R)) > NEGLIGIBLE).sum())
        turned = Q.T @ top[:, len(block) :]
        if rank:
            others = np.concatenate([block[pivots[rank:]], later])
            self._steps.append((block[pivots[:rank]], others, np.hstack([R[:rank], turned[:rank]])))
        return np.vstack([turned[rank:], rest])

    def null_vector(self, sizes: Array) -> Array:
        """The null vector that has these sizes in the first dependent columns, and zero in the other ones."""
        whole = np.zeros(self._count)
        whole[self.dependent[: len(sizes)]] = sizes
        vector = whole[self._order]
        for pivots, others, R in reversed(self._steps):
            rank = len(pivots)
            vector[pivots] = linalg.solve_triangular(R[:, :rank], -R[:, rank:] @ vector[others])
        whole[self._order] = vector
        return whole


def _core(matrix: sparse.csr_array) -> Array:
    """The columns that may be dependent. One that stands alone in a row is not, and frees others in turn.

    That settles a frame of storeys from its roof downwards, with no factorisation.
    """
    left, sizes = np.ones(matrix.shape[1]), abs(matrix)
    present, clear = (sizes > 0).astype(float), (sizes > _CLEAR).T.astype(float).tocsr()
    for _ in range(_MOST_ROUNDS if matrix.shape[1] > _BLOCK else 0):
        settled = (clear @ (present @ left == 1) > 0) & (left > 0)
        if not settled.any():
            break
        left[settled] = 0
    return np.flatnonzero(left)


def _band_order(matrix: sparse.csr_array) -> Array:
    if matrix.shape[1] <= _BLOCK:
        return np.arange(matrix.shape[1])
    crowded = np.bincount(matrix.indices, minlength=matrix.shape[1]) > _CROWDED
    pattern = abs(matrix) @ sparse.diags_array((~crowded).astype(float))
    order: Array = reverse_cuthill_mckee(sparse.csr_array(pattern.T @ pattern), symmetric_mode=True)
    return np.concatenate([order[~crowded[order]], order[crowded[order]]])
