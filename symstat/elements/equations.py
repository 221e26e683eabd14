"""The differential equations of a member, in any kind of number. Every element is derived from these.

    N' = -p          T' = q          M' = V - m          V = T + N v'
    u' = N/EA + strain          phi' = M/EI + curvature          v' = phi - V/GAs

p, q and m are the loads along the member, across it and as couples. T is the force across the undeformed
axis and V that across the deflected one, which strains the section in shear, as Engesser took it. In
first-order theory they are the same.
"""

from __future__ import annotations

from typing import Generic, NamedTuple

from symstat.model.spaces import Force, Number


class Elasticity(NamedTuple, Generic[Number]):
    """1/EI, 1/EA and 1/GAs: zero where rigid. A force may be of any type that they can multiply."""

    bending: Number
    stretching: Number
    shearing: Number

    def strain(self, N: Force, imposed: Force) -> Force:
        """u'."""
        return N * self.stretching + imposed

    def curvature(self, M: Force, imposed: Force) -> Force:
        """phi'."""
        return M * self.bending + imposed

    def slip(self, V: Force) -> Force:
        """phi - v'."""
        return V * self.shearing

    def softening(self, N: Number) -> Number:
        """It reaches zero when the compression reaches GAs, where the section buckles in shear."""
        return self.slip(N) + 1

    def shear(self, T: Number, phi: Number, N: Number) -> Number:
        """V, from V = T + N (phi - slip)."""
        return (T + N * phi) / self.softening(N)

    def square(self, N: Number) -> Number:
        """M''/M of an unloaded prismatic member under a constant N: the rate of V for a unit moment."""
        return N * self.bending / self.softening(N)
