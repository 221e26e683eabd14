"""What both forms of a characteristic equation start from: the energy in symbols, and the forces' signs."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import sympy
from sympy import Symbol

from symstat.analysis.buckling.symbolic.reduced import Reduced
from symstat.core.algebra.formula import Formula
from symstat.core.errors import listing
from symstat.core.staging.stages import values_of
from symstat.model.frame import Frame


@dataclass(frozen=True)
class Setting:
    unknown: Symbol  # the factor on all the loads
    reduced: Reduced
    signs: tuple[int | None, ...]  # of the compression in each of `reduced.parts`
    pushing: frozenset[Symbol]  # the loads that are taken to be positive

    @property
    def compressed(self) -> bool:
        return any(sign in (1, None) for sign in self.signs)

    @cached_property
    def idle(self) -> list[bool]:
        """Whether each part bends under a force that vanishes at the `[values]`, where its s is 0/0."""
        values = _forces(self.reduced)
        parts = zip(self.reduced.parts, self.signs, values, strict=True)
        return [part.segment.EI is not None and sign != 0 and value == 0 for part, sign, value in parts]

    @property
    def notes(self) -> list[str]:
        reduced = self.reduced
        if reduced.in_stages:  # no sign is drawn from them
            return []
        used = {g.atom for part in reduced.parts for g in reduced.field.used(*part.segment.compression.parts)}
        loads = sorted(used & self.pushing - reduced.frame.values.keys(), key=str)
        return (
            [f"{listing(loads)} {'are' if len(loads) > 1 else 'is'} taken to be positive."] if loads else []
        )


def setting(frame: Frame) -> Setting:
    """Raises `Varying` for a frame that has no stability functions."""
    pushing = _taken_positive(frame)
    reduced = Reduced(replace(frame, inherited=frame.positive | pushing))
    return Setting(load_factor(frame), reduced, tuple(_signs(reduced)), pushing)


def load_factor(frame: Frame) -> Symbol:
    """The symbol of the factor on all the loads."""
    return next(free_names({symbol.name for symbol in frame.symbols}, "factor"))


def free_names(taken: Collection[str], *letters: str) -> Iterator[Symbol]:
    names = (f"{letter}_{n}" if n else letter for n in count() for letter in letters)
    return (Symbol(name) for name in names if name not in taken)


def _taken_positive(frame: Frame) -> frozenset[Symbol]:
    """The loads act the way they are written, unless `[values]` or `assume` may say otherwise."""
    ordered = {symbol for ordering in frame.assume for symbol in ordering.excess.free_symbols}
    return frozenset(s for s in frame.signed - ordered if not frame.values.get(s, sympy.S.One).is_negative)


def _forces(reduced: Reduced) -> list[float | None]:
    """The compression of each part at the `[values]`, where they give one."""
    forces = [Formula("An axial force", reduced.write(part.segment.compression)) for part in reduced.parts]
    return values_of(forces, reduced.frame.values)


def _signs(reduced: Reduced) -> Iterator[int | None]:
    if reduced.in_stages:
        for part, value in zip(reduced.parts, _forces(reduced), strict=True):
            yield 0 if not part.segment.compression else None if not value else 1 if value > 0 else -1
        return
    for part in reduced.parts:
        sign = reduced.field.sign(part.segment.compression)
        if sign is None:
            value = reduced.field.evaluate(part.segment.compression, reduced.frame.values)
            sign = 1 if value.is_positive else -1 if value.is_negative else None
        yield sign
