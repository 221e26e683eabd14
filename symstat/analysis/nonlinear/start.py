"""Where both analyses begin: a perfect frame of numbers that is no mechanism, and its critical load."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symstat.analysis.buckling.numeric.critical import Critical, critical
from symstat.analysis.buckling.numeric.loaded import linear_in_floats
from symstat.analysis.buckling.numeric.tips import slender_tips
from symstat.analysis.nonlinear.beams import Beams, read_beams
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import number
from symstat.model.frame import FIXED, Frame
from symstat.model.quantity import Quantity
from symstat.results.base import Results

APPROXIMATE = (
    "The axial forces that act on the deflections are those of first order. Where the bending changes them, "
    "the results are approximate, and the frame may buckle sooner than they tell."
)


class Unstable(MethodError):
    """The frame has no stable equilibrium under its loads."""


@dataclass(frozen=True)
class Start:
    given: Frame  # with its symbols
    model: Beams
    linear: Results
    critical: Critical

    @cached_property
    def frame(self) -> Frame:
        """In numbers. Unlike that of the `model`, it has its imperfections."""
        return self.given.numeric() if self.given.imperfections else self.model.frame

    @property
    def factor(self) -> float | None:
        """The lowest critical factor of the loads, or None if they cannot buckle the frame."""
        return self.critical.factors[0] if self.critical.factors else None

    def first_order(self, quantity: Quantity) -> float:
        return float(self.linear.formula(quantity).expr)

    @cached_property
    def axial(self) -> Array:
        """The first-order axial force at each member's second end."""
        return np.array([self.first_order(Quantity("N", (m.j, m.i))) for m in self.model.frame.members])

    @property
    def notes(self) -> list[str]:
        pairs = zip(self.model.frame.members, self.critical.members, strict=True)
        bars = [member.name for member, loaded in pairs if member.bar and member.EI is FIXED and loaded.peak]
        straight = f"Compressed bars without EI ({listing(bars)}) are taken to stay straight."
        return [*self.linear.notes, *([straight] if bars else [])]

    def unstable(self, cause: str) -> Unstable:
        return Unstable(cause).at(self.given.place)

    @property
    def is_critical(self) -> bool:
        """Whether the load is at or above the critical one."""
        return self.factor is not None and self.factor <= 1 + 1e-9

    def require_stable(self) -> None:
        if self.factor is not None and self.is_critical:
            factor = f"the critical load factor is {number(self.factor)}"
            raise self.unstable(f"the load is at or above the critical one: {factor}")


def require_suited(frame: Frame, analysis: str) -> None:
    """Refuse what is not a plain frame, and name the method that comes nearest."""
    natures = [member for member in frame.members if member.nature]
    advice = "For first-order results, use --method displacement"
    if all(member.bend and not member.lateral for member in natures):
        advice = "Use --method large-displacement"
    elif all(member.lateral and not (member.bend or member.only) for member in natures):
        advice = "Use --method second-order"
    frame.require_plain(analysis, advice)


def start(frame: Frame, analysis: str) -> Start:
    require_suited(frame, analysis)
    numeric = frame.numeric()
    if numeric.symbols:
        raise InputError(
            f"{analysis} works with numbers, and {listing(sorted(numeric.symbols, key=str))} "
            f"{'have' if len(numeric.symbols) > 1 else 'has'} none. Use [values] or --set."
        )
    numeric = numeric.perfect()
    for _, tip in slender_tips(numeric):
        if tip.pointed:
            raise tip.member.place.error(
                f"member {tip.member.name} has no stiffness at its tip {tip.node}, which only the linear and "
                "the buckling analysis allow. Give the tip some stiffness, or end the member short of it",
                MethodError,
            )
    linear = linear_in_floats(numeric)
    return Start(frame, read_beams(numeric), linear, critical(numeric, linear=linear))
