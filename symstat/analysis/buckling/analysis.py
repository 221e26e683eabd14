"""A whole buckling analysis: the numbers where there are values, and the equation in the form that suits."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy import Expr

from symstat.analysis.buckling.factor import closed_form
from symstat.analysis.buckling.numeric.critical import (
    Critical,
    check_count,
    critical,
    modelling_notes,
    nothing_buckles,
    refuse_slack,
    scope_notes,
)
from symstat.analysis.buckling.numeric.modes import Mode
from symstat.analysis.buckling.staged.equation import Determinant
from symstat.analysis.buckling.staged.layout import in_numbers, in_symbols
from symstat.analysis.buckling.symbolic.characteristic import Characteristic, expand
from symstat.analysis.buckling.symbolic.determinant import TooLong
from symstat.analysis.buckling.symbolic.reduced import Varying, require_prismatic, varying_force
from symstat.analysis.buckling.symbolic.setting import Setting
from symstat.analysis.buckling.symbolic.shapes import ModeShape, mode_shapes
from symstat.assembly.sizing import needs_floats
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import LimitError, MechanismError, MethodError, SymstatError, listing
from symstat.core.text.plain import plain
from symstat.model.frame import Frame

_MOST_TESTED_TERMS = 400
_READABLE_TERMS = 60
_READABLE = 300  # characters in a branch or an argument
_EXACT_FORCE = 100  # characters, beyond which a model of numbers has its determinant in floating point


@dataclass(frozen=True)
class Attempt:
    """The forms of the equation that were found. There is a `determinant` unless `expanded` can be read."""

    setting: Setting | None = None
    expanded: Characteristic | None = None
    determinant: Determinant | None = None
    notes: tuple[str, ...] = ()


class Analysis:
    """The equation is derived when first asked for, unless it is all there is to give."""

    def __init__(self, frame: Frame, modes: int) -> None:
        check_count(modes)
        refuse_slack(frame)
        self._scope_notes = scope_notes(frame)
        self.frame = frame = frame.perfect()
        self.missing = sorted(frame.symbols - frame.values.keys(), key=str)
        self.critical: Critical | None = None if self.missing else critical(frame, modes)
        if self.missing:
            try:
                self.attempt = self._exactly()
            except MethodError as error:
                raise frame.place.error(
                    f"there is no characteristic equation, since {_cause(error)}. For the critical factors "
                    f"give numbers for {listing(self.missing)}, in [values] or with --set",
                    MethodError,
                ) from None

    @cached_property
    def attempt(self) -> Attempt:
        if not self.critical or not self.critical.factors:
            return Attempt()
        try:
            require_prismatic(self.frame)
            for member, loaded in zip(self.frame.members, self.critical.members, strict=True):
                if loaded.varies:
                    raise varying_force(member)
            try:
                return self._in_numbers() if needs_floats(self.frame, True) else self._exactly()
            except (LimitError, TooLong):
                raise
            except SymstatError as error:
                return self._in_numbers(f"It holds only for the values given, since {_cause(error)}.")
        except (Varying, TooLong) as error:
            return Attempt(notes=(f"There is no characteristic equation, since {_cause(error)}.",))

    def _exactly(self) -> Attempt:
        given, expanded = Setting(self.frame), None
        if self.critical and any(c.broken(self.frame.values) for c in given.conditions):
            raise MethodError("the general one is singular at these values")
        with suppress(TooLong):
            expanded = expand(given)
        if expanded and _readable(expanded) and not any(given.idle):
            return Attempt(given, expanded, None, tuple(expanded.notes))
        if not self.frame.symbols and not _plain_forces(given):
            return replace(self._in_numbers(), expanded=expanded)
        determinant = Determinant(in_symbols(given)) if given.compressed else None
        return Attempt(given, expanded, determinant, tuple(given.notes))

    def _in_numbers(self, *notes: str) -> Attempt:
        assert self.critical
        note = " ".join(["The equation's numbers are in floating point.", *notes])
        return Attempt(determinant=Determinant(in_numbers(self.frame, self.critical)), notes=(note,))

    @property
    def expanded(self) -> Characteristic | None:
        """The equation multiplied out and split into branches, where that is in reach."""
        found = self.attempt.expanded
        return found if found and found.branches else None

    @property
    def determinant(self) -> Determinant | None:
        """The equation in stages, where the other form is out of reach or too long to read."""
        return self.attempt.determinant

    @property
    def shown(self) -> Characteristic | Determinant | None:
        return self.determinant or self.expanded

    @property
    def factors(self) -> tuple[float, ...] | None:
        """None while a symbol has no number."""
        return self.critical.factors if self.critical else None if self.shown else ()

    @cached_property
    def lowest(self) -> Expr | None:
        """The lowest factor in the symbols, where one expression gives it for all their values."""
        return closed_form(self.frame, self.expanded) if self.expanded else None

    @property
    def modes(self) -> list[Mode]:
        return self.critical.modes if self.critical else []

    @cached_property
    def shapes(self) -> list[ModeShape]:
        """The modes in symbols, of a system of links whose equation can be read."""
        return mode_shapes(self.expanded) if self.expanded and not self.determinant else []

    @property
    def notes(self) -> list[str]:
        given, notes = self.attempt.setting, list(self.critical.notes if self.critical else ())
        if not self.critical and given:
            notes += [] if self.factors is None else [nothing_buckles(given.compressed)]
            pairs = zip(given.parts, given.signs, strict=True)
            notes += modelling_notes(self.frame, {part.member for part, sign in pairs if sign in (1, None)})
        notes += [note for note in (given.state.notes if given else ()) if note not in notes]
        notes += [*self.attempt.notes, *(note for note in self._scope_notes if note not in notes)]
        if self.factors is None:
            notes.append(f"For the critical factors and modes give numbers for {listing(self.missing)}.")
        return notes

    @cached_property
    def roots_of(self) -> list[str]:
        """For each factor, the numbers of the branches that change sign there, as they are printed."""
        branches = self.expanded.branches if self.expanded and not self.determinant else ()
        if len(branches) < 2 or sum(branch.terms for branch in branches) > _MOST_TESTED_TERMS:
            branches = ()
        return [
            ", ".join(f"({n})" for n, branch in enumerate(branches, 1) if self._crosses(branch.in_u, factor))
            for factor in self.factors or ()
        ]

    def _crosses(self, in_u: Expr, factor: float) -> bool:
        assert self.expanded
        signs = []
        for beside in (factor * (1 - 1e-11), factor * (1 + 1e-11)):
            values = {**self.frame.values, self.expanded.unknown: sympy.Float(beside, 50)}
            values |= {u: value.xreplace(values).evalf(50) for u, value in self.expanded.arguments.items()}
            signs.append(in_u.xreplace(values).evalf(30).is_positive)
        return signs[0] != signs[1]


def _plain_forces(reduced: Setting) -> bool:
    forces = (part.segment.compression.expr() for part in reduced.parts)
    return not reduced.in_stages and all(len(plain(force)) <= _EXACT_FORCE for force in forces)


def _readable(found: Characteristic) -> bool:
    if sum(branch.terms for branch in found.branches) > _READABLE_TERMS * len(found.branches):
        return False
    lines = (*(branch.in_u for branch in found.branches), *found.arguments.values())
    return not found.branches or all(len(plain(line)) <= _READABLE for line in lines)


def _cause(error: SymstatError) -> str:
    if isinstance(error, MechanismError):
        return "for other values of its symbols the structure is a mechanism"
    if isinstance(error, NoClosedForm):
        return "an integral along a member has no closed form"
    text = str(error).rstrip(".")
    return text[:1].lower() + text[1:] if text.startswith("The ") else text
