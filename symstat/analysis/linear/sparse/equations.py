"""Solve an `Assembly`: K u = F, with a Lagrange multiplier for each independent constraint.

The forces are corrected until they balance (iterative refinement), so their accuracy does not suffer from
being differences of large displacements. Self-stresses of rigid members are settled as in `statics`.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from scipy import sparse

from symstat.assembly import messages
from symstat.assembly.arrays.assembly import Assembly
from symstat.assembly.kinematics import RESISTED
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.factors import Factors, Singular, block_diagonal
from symstat.core.numerics.rank import Rank
from symstat.model.frame import Member

TOLERANCE = 1e-9
"""What may be left out of balance, as a share of the largest force."""
LEAST_ACCURACY = 1e-6
"""What rounding may do to the forces, likewise."""
_CORRECTIONS = 30
_PENALTY = 1e7  # times a typical stiffness
_FEW_CONSTRAINTS = 200
_EPSILON = float(np.finfo(float).eps)


def ill_conditioned() -> MethodError:
    return MethodError(
        "Floating point cannot solve this frame accurately: its stiffnesses differ too much, or it is "
        "nearly a mechanism.",
        advice='Write "rigid" or "fixed" in place of a very large stiffness, or solve without --numeric.',
    )


class Constrained:
    """K u + G' m = f and G u = g.

    With `penalty`, the constraints give a little, like stiff springs. The matrix then stays definite and as
    sparse as K, and correcting the solution closes their gaps (the augmented Lagrangian method).
    """

    def __init__(self, K: sparse.csr_array, G: sparse.csr_array, penalty: bool = False) -> None:
        self._G, self._penalty = G, penalty
        try:
            if not G.shape[0]:
                self._factors = Factors(K, definite=True)
                return
            diagonal = K.diagonal()
            self._size = float(np.median(diagonal[diagonal > 0])) if (diagonal > 0).any() else 1.0
            if penalty:
                self._factors = Factors(K + _PENALTY * self._size * (G.T @ G), definite=True)
            else:
                self._factors = Factors(sparse.block_array([[K, self._size * G.T], [self._size * G, None]]))
        except Singular:
            raise ill_conditioned() from None

    def solve(self, f: Array, g: Array) -> tuple[Array, Array]:
        """u and m."""
        if not len(g):
            return self._factors.solve(f), g
        if self._penalty:
            u = self._factors.solve(f + _PENALTY * self._size * (g @ self._G))
            return u, _PENALTY * self._size * (self._G @ u - g)
        solution = self._factors.solve(np.concatenate([f, self._size * g]))
        return solution[: len(f)], self._size * solution[len(f) :]


class SparseEquations:
    """`motion` holds all dofs and `forces` all basic forces, in the units of the assembly."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self.notes = assembly, list[str]()
        self._k, self._B = block_diagonal(assembly.stiffness), assembly.compatibility[:, assembly.free]
        self._P = self._G = independent = assembly.constraints
        self.kept = np.zeros(0, int)
        """The constraints that repeat no others."""
        if len(assembly.rigid_members):
            self._G = assembly.constraints @ self._B
            self.kept = Rank(self._G.T.tocsr()).independent
            self._P, independent = assembly.constraints[self.kept], self._G[self.kept]
        self._sums = self._B.T.tocsr()  # from basic forces to the forces on the free dofs
        K = self._sums @ (self._k @ self._B)
        if assembly.springs.any():
            K += sparse.diags_array(assembly.springs[assembly.free])
        self.entries = K.nnz
        stiffnesses = np.concatenate([self._k.diagonal(), assembly.springs])
        self._softest = stiffnesses[stiffnesses > 0].min() if stiffnesses.any() else 0.0
        checkpoint("factorising the stiffness matrix")
        self.motion, self.forces = self._solve(K, independent)
        self.largest = self._largest(assembly.loads, self.motion, self.forces)
        """The size against which forces are judged."""
        self._check_rounding()
        if len(self.kept) < self._G.shape[0]:
            self._check_fit()
            for order in range(len(RESISTED)):
                self._settle(order)

    def _solve(self, K: sparse.csr_array, G: sparse.csr_array) -> tuple[Array, Array]:
        causes = self.assembly.loads, self.assembly.initial, self.assembly.ground
        if len(self.kept) > _FEW_CONSTRAINTS:
            with suppress(MethodError):  # the multipliers take longer, but bear far more
                self.factors = Constrained(K, G, penalty=True)
                return self._respond(*causes)
        self.factors = Constrained(K, G)
        return self._respond(*causes)

    def _largest(self, loads: Array, u: Array, s: Array) -> float:
        return float(max(abs(loads).max(), abs(s).max(), self._softest * abs(u).max()))

    def _respond(self, loads: Array, initial: Array, ground: Array) -> tuple[Array, Array]:
        assembly, free = self.assembly, self.assembly.free
        u = ground.copy()
        s = self._k @ (assembly.compatibility @ u - initial)
        for _ in range(_CORRECTIONS):
            unbalance = (loads - assembly.springs * (u - ground))[free] - self._sums @ s
            gaps = self._P @ (initial - assembly.compatibility @ u)
            du, multipliers = self.factors.solve(unbalance, gaps)
            ds = self._k @ (self._B @ du) + (multipliers @ self._P if len(multipliers) else 0)
            u[free] += du
            s += ds
            settled = abs(du).max(initial=0) <= TOLERANCE * max(abs(u).max(), abs(initial).max())
            still = abs(du).max(initial=0) * abs(self._k.data).max(initial=0)
            largest = self._largest(loads, u, s)
            if abs(ds).max() <= TOLERANCE * largest and (settled or still <= _EPSILON * 1e3 * largest):
                return u, s
        # Rigid members may carry the loads alone, as in a funicular arch. Then u is nothing but rounding.
        if len(gaps) and abs(ds).max() <= TOLERANCE * largest:
            rounding = np.random.default_rng(0).standard_normal(len(free)) * _EPSILON * 1e3 * largest
            if abs(u).max() <= abs(self.factors.solve(rounding, 0 * gaps)[0]).max():
                return 0 * u, s
        raise ill_conditioned()

    def _check_rounding(self) -> None:
        """Refuse where rounding, taken as a random misfit of the members, would call up large forces."""
        assembly = self.assembly
        noise = _EPSILON * (abs(assembly.compatibility) @ abs(self.motion) + abs(assembly.initial))
        if (abs(self._k) @ noise).max() > LEAST_ACCURACY * self.largest:
            misfit = noise * np.random.default_rng(0).standard_normal(len(noise))
            _, forces = self._respond(assembly.loads, assembly.initial + misfit, assembly.ground)
            if abs(forces - self.forces).max() > LEAST_ACCURACY * self.largest:
                raise ill_conditioned()

    def _check_fit(self) -> None:
        assembly = self.assembly
        gaps = assembly.constraints @ (assembly.compatibility @ self.motion - assembly.initial)
        imposed = max(abs(assembly.ground).max(), abs(assembly.constraints @ assembly.initial).max())
        if not imposed or abs(gaps).max() <= TOLERANCE * imposed + 1e3 * _EPSILON * abs(self.motion).max():
            return
        involved = np.append(self.kept, abs(gaps).argmax())
        involved = involved[self._in_self_stress(self._G[involved])]
        lacking = assembly.lacking[involved]
        raise messages.misfit(
            self._members(involved[lacking == lacking.min()]), list(RESISTED)[lacking.min()]
        )

    def _members(self, constraints: Array) -> list[Member]:
        return [self.assembly.frame.members[m] for m in np.unique(self.assembly.rigid_members[constraints])]

    @staticmethod
    def _in_self_stress(G: sparse.csr_array) -> Array:
        """Which of these constraints can carry force without any load."""
        rank = Rank(G.T.tocsr())
        state = abs(rank.null_vector(np.random.default_rng(0).uniform(1, 2, len(rank.dependent))))
        return np.asarray(state > TOLERANCE * state.max(initial=0))

    def _settle(self, order: int) -> None:
        """Add the self-stress that leaves the least complementary energy in what lacks one stiffness.

        What lacks a later one in `RESISTED` takes part at no cost.
        """
        assembly, chosen = self.assembly, self.assembly.lacking == order
        if not chosen.any():
            return
        rows = np.flatnonzero(assembly.lacking >= order)
        rows = rows[self._in_self_stress(self._G[rows])]
        costly, helping = rows[chosen[rows]], rows[~chosen[rows]]
        if not len(costly):
            return
        rows = np.concatenate([costly, helping[Rank(self._G[helping].T.tocsr()).independent]])
        flexibility, initial = assembly.members.twins()
        F = block_diagonal(flexibility / assembly.basic_scale[:, None] / assembly.basic_scale[:, :, None])
        P, G = assembly.constraints[rows], self._G[rows]
        counted = sparse.diags_array(chosen[rows].astype(float)) @ P
        balance = G[:, Rank(G).independent].T
        gaps = counted @ (F @ self.forces + (initial / assembly.basic_scale).ravel())
        state, _ = Constrained(counted @ F @ counted.T, balance).solve(-gaps, np.zeros(balance.shape[0]))
        self.forces += P.T @ state
        self.largest = self._largest(assembly.loads, self.motion, self.forces)
        self.notes.append(messages.undetermined(self._members(costly), list(RESISTED)[order]))
