"""An independent finite-element model: buckling modes, and the imperfect frame in large displacements.

It shares nothing with symstat. It takes a model with loads on nodes, in corotational cubic beams.
"""

from math import pi, sqrt

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve

ALPHA = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
PARTS = 4
STIFF = 1e8


def chi(slenderness, alpha=0.34):
    Phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return min(1, 1 / (Phi + sqrt(Phi**2 - slenderness**2)))


def column_check(member, N, factor):
    """6.3.1 for a member that buckles at `factor` times its compression N."""
    N_Rk = member["A"] * member["fy"]
    return N / (N_Rk * chi(sqrt(N_Rk / (factor * N)), ALPHA[member["curve"]]))


class Peer:
    def __init__(self, tables):
        self.members, number = tables["members"], {name: k for k, name in enumerate(tables["nodes"])}
        points, rows = [np.array(point, float) for point in tables["nodes"].values()], []
        for member in self.members:
            i, j = (number[name] for name in member["nodes"])
            rows.append([i, *range(len(points), len(points) + PARTS - 1), j])
            points += [points[i] + (points[j] - points[i]) * k / PARTS for k in range(1, PARTS)]
        self.points, self.rows = np.array(points), np.array(rows)
        self.ends = np.stack([self.rows[:, :-1], self.rows[:, 1:]], axis=2).reshape(-1, 2)
        self.dofs, self.size = (3 * self.ends[..., None] + np.arange(3)).reshape(-1, 6), 3 * len(points)
        for k, member in enumerate(self.members):
            for name, place in zip(
                member["nodes"], ((k * PARTS, 2), (k * PARTS + PARTS - 1, 5)), strict=True
            ):
                if member.get("type") == "bar" or name in member.get("hinges", ()):
                    self.dofs[place], self.size = self.size, self.size + 1
        self.springs, self.loads, held = np.zeros(self.size), np.zeros(self.size), []
        kinds = {"pinned": ("ux", "uy"), "fixed": ("ux", "uy", "rot"), "roller": ("uy",)}
        for name, support in tables["supports"].items():
            for key, k in (
                support if isinstance(support, dict) else dict.fromkeys(kinds[support], "fixed")
            ).items():
                dof = 3 * number[name] + ("ux", "uy", "rot").index(key)
                if k == "fixed":
                    held.append(dof)
                else:
                    self.springs[dof] = k
        for load in tables["loads"]:
            self.loads[3 * number[load["node"]] + np.arange(2)] += load.get("Fx", 0), load.get("Fy", 0)
        self.free = np.setdiff1d(self.dofs, held)
        self.EI, self.EA, A, W, fy = (
            np.repeat([STIFF if m.get(key, "rigid") == "rigid" else m[key] for m in self.members], PARTS)
            for key in ("EI", "EA", "A", "W_pl", "fy")
        )
        self.N_Rk, self.M_Rk = A * fy, W * fy

    def _state(self, points, u, N=None):
        """The nodal forces, the elastic and the geometric stiffness, and each element's N, M_i and M_j."""
        d, before = u[self.dofs], np.diff(points[self.ends], axis=1)[:, 0] @ [1, 1j]
        after = before + (d[:, 3:5] - d[:, :2]) @ [1, 1j]
        L, l, c, s, o = (
            abs(before),
            abs(after),
            (after / abs(after)).real,
            (after / abs(after)).imag,
            0 * d[:, 0],
        )
        along, across = np.array([-c, -s, o, c, s, o]).T, (np.array([s, -c, o, -s, c, o]) / l).T
        B = np.stack([along, np.eye(6)[2] - across, np.eye(6)[5] - across], axis=1)
        turns = d[:, [2, 5]] - np.angle(after / before)[:, None]
        k, g = np.zeros((2, len(L), 3, 3))
        k[:, 0, 0], k[:, 1:, 1:] = self.EA / L, np.multiply.outer(self.EI / L, [[4, 2], [2, 4]])
        N = self.EA * (l / L - 1) if N is None else N
        g[:, 1:, 1:] = np.multiply.outer(N * L / 30, [[4, -1], [-1, 4]])
        q = np.einsum("eab,eb->ea", k + g, np.column_stack([l - L, turns]))
        forces = np.bincount(self.dofs.ravel(), np.einsum("eav,ea->ev", B, q).ravel(), self.size)
        chord = (N * l)[:, None, None] * across[:, :, None] * across[:, None]
        K, G = (self._matrix(B.transpose(0, 2, 1) @ m @ B + extra) for m, extra in ((k, 0), (g, chord)))
        self._elastic = k @ B
        return forces + self.springs * u, K + sparse.diags_array(self.springs[self.free]), G, q

    def _matrix(self, blocks):
        places = np.repeat(self.dofs, 6, axis=1).ravel(), np.tile(self.dofs, 6).ravel()
        return sparse.csr_array((blocks.ravel(), places), (self.size, self.size))[self.free][:, self.free]

    def modes(self, count):
        """Each member's compression, and for the lowest modes the factor and the movements of the points."""
        u = np.zeros(self.size)
        K = self._state(self.points, u)[1]
        u[self.free] = spsolve(K, self.loads[self.free])
        N = np.einsum("ev,ev->e", self._elastic[:, 0], u[self.dofs])
        G, size = self._state(self.points, 0 * u, N)[2], len(self.free)
        values, vectors = linalg.eigh(-G.toarray(), K.toarray(), subset_by_index=(size - count, size - 1))
        shapes = np.zeros((count, self.size))
        shapes[:, self.free] = vectors.T[::-1]
        moved = shapes[:, : 3 * len(self.points)].reshape(count, -1, 3)[..., :2]
        return -N[::PARTS], [(1 / v, shape) for v, shape in zip(values[::-1], moved, strict=True) if v > 1e-6]

    def slopes(self, shape):
        """[member, element]: the rotations of the chords."""
        chords, moved = (np.diff(each[self.rows], axis=1) @ [1, 1j] for each in (self.points, shape))
        return (moved / chords).imag

    def lengths(self):
        return np.hypot(*(self.points[self.rows[:, -1]] - self.points[self.rows[:, 0]]).T)

    def bows(self, signs):
        """Half sines of the size that the buckling curves stand for in a pinned column."""
        shape = np.zeros_like(self.points)
        for member, row, sign, L in zip(self.members, self.rows, signs, self.lengths(), strict=True):
            if "curve" in member:
                slenderness = L / pi * sqrt(member["A"] * member["fy"] / member["EI"])
                e0 = ALPHA[member["curve"]] * max(slenderness - 0.2, 0) * member["W_pl"] / member["A"]
                dx, dy = (self.points[row[-1]] - self.points[row[0]]) / L
                shape[row] += np.outer(sign * e0 * np.sin(np.linspace(0, pi, PARTS + 1)), [-dy, dx])
        return shape

    def utilisation(self, flaw, steps=3):
        """The greatest N/N_Rk + M/M_Rk of the frame that is out of place by `flaw`; inf if it is unstable."""
        u = np.zeros(self.size)
        for step in range(1, steps + 1):
            for _ in range(40):
                forces, K, G, q = self._state(self.points + flaw, u)
                change = spsolve(K + G, (self.loads * step / steps - forces)[self.free])
                u[self.free] += change
                if abs(change).max() <= 1e-5 * abs(u).max():
                    break
            else:
                return np.inf
        try:
            linalg.cholesky((K + G).toarray())
        except linalg.LinAlgError:
            return np.inf
        return (abs(q[:, 0]) / self.N_Rk + abs(q[:, 1:]).max(axis=1) / self.M_Rk).max()
