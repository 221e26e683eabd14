"""A whole buckling analysis: the numbers where there are values, and the equation where it is in reach."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr

from symstat import limits
from symstat.algebra.calculus import NoClosedForm
from symstat.errors import LimitError, MechanismError, MethodError, SymstatError, listing
from symstat.mechanics.sizing import MOST_EXACT_NODES
from symstat.model.frame import Frame
from symstat.stability.characteristic import Characteristic, expand, unexpanded
from symstat.stability.critical import (
    NO_COMPRESSION,
    NO_FACTOR,
    Critical,
    check_modes,
    critical,
    modelling_notes,
)
from symstat.stability.determinant import refuse_many
from symstat.stability.factor import EQUATION_SECONDS, closed_form

_FEW_MEMBERS = 10  # up to these the report's unexpanded matrix is worth the symbolic solution
_MOST_TESTED_TERMS = 400


@dataclass(frozen=True)
class Attempt:
    setting: Characteristic | None = None  # there even where it could not be expanded
    expanded: bool = False
    failure: str = ""


class Analysis:
    """The equation is derived when first asked for, within `seconds`, unless it is all there is to give."""

    def __init__(self, frame: Frame, modes: int, seconds: float | None = None) -> None:
        check_modes(modes)
        self.frame, self._seconds = frame, seconds or EQUATION_SECONDS
        self.missing = sorted(frame.symbols - frame.values.keys(), key=str)
        self.critical: Critical | None = None if self.missing else critical(frame, modes)
        if self.missing:
            try:
                self.attempt = Attempt(expand(unexpanded(frame)), True)
            except MethodError as error:
                raise frame.place.error(
                    f"there is no characteristic equation, since {_cause(error)}. For the critical factors "
                    f"give numbers for {listing(self.missing)}, in [values] or with --set",
                    MethodError,
                ) from None

    @cached_property
    def attempt(self) -> Attempt:
        if self.critical and not self.critical.factors:
            return Attempt()
        setting = None
        try:
            with limits.budget(self._seconds):
                self._foresee()
                setting = unexpanded(self.frame)
                if any(c.broken(self.frame.values) for c in setting.reduced.state.conditions):
                    return Attempt(failure="the general one is singular at these values. Use --numeric")
                return Attempt(expand(setting), True)
        except LimitError:
            failure = (
                f"it is out of reach in {self._seconds:g} s. Fix symbols with --set, or raise --time-limit"
            )
        except MechanismError:
            failure = "for other values of its symbols the structure is a mechanism. Use --numeric"
        except SymstatError as error:
            failure = _cause(error)
        return Attempt(setting, False, failure)

    def _foresee(self) -> None:
        """Spare a larger frame its symbolic solution, where the numbers show too many different u."""
        sharing = defaultdict(list)
        for index, member in enumerate(self.critical.members if self.critical else ()):
            for segment in () if member.varies else member.segments(1):
                if segment.EI is not None and segment.compression:
                    sharing[f"{segment.compression * segment.length**2 / segment.EI:.9g}"].append(index)
        if len(self.frame.members) > _FEW_MEMBERS and len(self.frame.nodes) <= MOST_EXACT_NODES:
            refuse_many(self.frame, sharing.values())

    @property
    def equation(self) -> Characteristic | None:
        setting = self.attempt.setting
        return setting if setting and setting.branches else None

    @property
    def factors(self) -> tuple[float, ...] | None:
        """None while a symbol has no number."""
        return self.critical.factors if self.critical else None if self.equation else ()

    @cached_property
    def lowest(self) -> Expr | None:
        """The lowest factor in the symbols, where one expression gives it for all their values."""
        return closed_form(self.frame, self.equation) if self.equation else None

    @property
    def notes(self) -> list[str]:
        attempt, notes = self.attempt, list(self.critical.notes if self.critical else ())
        if not self.critical and attempt.setting:
            notes += [] if self.equation else [NO_FACTOR if attempt.setting.compressed else NO_COMPRESSION]
            pairs = zip(attempt.setting.reduced.parts, attempt.setting.signs, strict=True)
            pressed = {part.member for part, sign in pairs if sign in (1, None)}
            notes += [*attempt.setting.reduced.state.notes, *modelling_notes(self.frame, pressed)]
        if attempt.failure:
            notes.append(f"There is no characteristic equation, since {attempt.failure}.")
        notes += attempt.setting.notes if attempt.setting and attempt.expanded else ()
        if self.factors is None:
            notes.append(f"For the critical factors and modes give numbers for {listing(self.missing)}.")
        return notes

    @cached_property
    def families(self) -> list[list[int]]:
        """For each factor, the numbers of the branches that change sign there."""
        branches = self.equation.branches if self.equation else ()
        factors = self.factors or ()
        if len(branches) < 2 or sum(branch.terms for branch in branches) > _MOST_TESTED_TERMS:
            return [[1] * (len(branches) == 1) for _ in factors]
        return [[n for n, b in enumerate(branches, 1) if self._crosses(b.in_u, f)] for f in factors]

    def _crosses(self, in_u: Expr, factor: float) -> bool:
        assert self.equation
        signs = []
        for side in (-1, 1):
            values = {
                **self.frame.values,
                self.equation.unknown: sympy.Float(factor * (1 + side * 1e-11), 50),
            }
            values |= {u: value.xreplace(values).evalf(50) for u, value in self.equation.arguments.items()}
            signs.append(in_u.xreplace(values).evalf(30).is_positive)
        return signs[0] != signs[1]


def _cause(error: SymstatError) -> str:
    if isinstance(error, NoClosedForm):
        return "an integral along a member has no closed form"
    text = str(error).rstrip(".")
    return text[:1].lower() + text[1:] if text.startswith("The ") else text
