"""What both forms of a characteristic equation start from: the energy in symbols, and the forces' signs."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import count

from sympy import S, Symbol

from symstat.analysis.buckling.symbolic.reduced import Reduced
from symstat.core.algebra.formula import Formula
from symstat.core.errors import listing
from symstat.core.staging.stages import values_of
from symstat.model.frame import Frame


class Setting(Reduced):
    """The loads act the way they are written, unless `[values]` or `assume` may say otherwise.

    `unknown` is the factor on them all, and `signs` has that of the compression in each of the `parts`.
    """

    def __init__(self, frame: Frame) -> None:
        self._pushing = pushing(frame)
        super().__init__(replace(frame, inherited=frame.positive | self._pushing))
        self.unknown = load_factor(frame)
        self.signs = [self._sign(index) for index in range(len(self.parts))]
        self.compressed = any(sign in (1, None) for sign in self.signs)

    @cached_property
    def _at_values(self) -> list[float | None]:
        """The compression of each part at the `[values]`, where they give one."""
        forces = [Formula("An axial force", self.write(part.segment.compression)) for part in self.parts]
        return values_of(forces, self.frame.values)

    def _sign(self, index: int) -> int | None:
        P = self.parts[index].segment.compression
        if self.in_stages:
            value = self._at_values[index]
            return 0 if not P else None if not value else 1 if value > 0 else -1
        if (sign := self.field.sign(P)) is not None:
            return sign
        exact = self.field.evaluate(P, self.frame.values)
        return 1 if exact.is_positive else -1 if exact.is_negative else None

    @property
    def idle(self) -> list[bool]:
        """Whether each part bends under a force that vanishes at the `[values]`, where its s is 0/0."""
        parts = zip(self.parts, self.signs, self._at_values, strict=True)
        return [part.segment.EI is not None and sign != 0 and value == 0 for part, sign, value in parts]

    @property
    def notes(self) -> list[str]:
        parts = () if self.in_stages else self.parts  # no sign is drawn from stages
        used = {g.atom for part in parts for g in self.field.used(*part.segment.compression.parts)}
        loads = sorted(used & self._pushing - self.frame.values.keys(), key=str)
        verb = "are" if len(loads) > 1 else "is"
        return [f"{listing(loads)} {verb} taken to be positive."] if loads else []


def pushing(frame: Frame) -> set[Symbol]:
    """The load symbols that are taken to be positive."""
    ordered = {symbol for ordering in frame.assume for symbol in ordering.excess.free_symbols}
    return {symbol for symbol in frame.signed - ordered if not frame.values.get(symbol, S.One).is_negative}


def load_factor(frame: Frame) -> Symbol:
    """The symbol of the factor on all the loads."""
    return next(free_names({symbol.name for symbol in frame.symbols}, "factor"))


def free_names(taken: Collection[str], *letters: str) -> Iterator[Symbol]:
    names = (f"{letter}_{n}" if n else letter for n in count() for letter in letters)
    return (Symbol(name) for name in names if name not in taken)
